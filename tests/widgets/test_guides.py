"""The tutorial can be followed, and what the guides print in bold is on the screen."""

import re
import shutil
from pathlib import Path

import pytest

import curation
from tests.widgets.screen import text_of
from widgets import Workbench

DOCS = Path(__file__).parents[2] / "docs"
KEYS = {"Z", "?", "/", "Esc", "A", "C", "F"}
DRAWN_BY_THE_BROWSER = {"Cancel"}
ON_REAL_DATA = {"Decide together…"}
"""No two candidates of the sample differ by the same words; test_review.py presses this."""


@pytest.fixture
def bench(tmp_path, monkeypatch, show):
    """A workbench that remembers the words of every button, tab, box and heading that it has been asked to show."""
    shutil.copytree(curation.sample_path("mouse.ttl").parent, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    bench = Workbench()
    bench.seen = set()

    def look(title):
        screen = show(bench.panels[title])
        page = screen.page
        bench.seen |= {*bench.panels, *map(text_of, page.select("button, summary, option"))}
        bench.seen |= {text.strip() for one in page.select("button b, button span, label, h3") for text in one.strings}
        return screen

    bench.look = look
    yield bench
    bench.close()


def follow_the_tutorial(bench):
    bench.look("Start").click("Try the sample")
    overview = bench.look("Overview")
    assert "0 of 34 reviewed7 impossible classes" in overview.text
    overview.click("Go to Conflicts")
    assert "2 impossible classes" in bench.look("Conflicts").click("Apply plan 1")
    review = bench.look("Review")
    review.fill(search="blood")
    assert review.heading == "“blood” is the same as “blood”"
    review.press("c")
    assert "0 impossible classes" in review.text
    groups = bench.look("One-to-many")
    for term in ("kidney", "atrium"):
        assert f"Choose a planMake each narrower than “{term}”" in groups.text
        groups.press("a")
    unmapped = bench.look("Browse")
    unmapped.click("^Unmapped")
    unmapped.click("heart ventricle")
    unmapped.click("^ventricle$")
    assert "Accepted: “heart ventricle” is the same as “ventricle”" in unmapped.click("^Accept")
    export = bench.look("Export")
    export.click("Download the alignment")
    assert list(export.downloads) == ["sample.sssom.tsv"]


def visit_the_other_jobs(bench):
    bench.look("History")
    bench.look("Conflicts").click("^New parents")
    bench.look("Conflicts")
    bench.look("Integrate").click("Work out the merge")
    bench.look("Integrate")
    unmapped = bench.look("Browse")
    unmapped.click("stomach")
    unmapped.click("^No match")
    unmapped.fill(search="stomach")
    bench.look("Browse")
    jobs = {
        "Take up a": [{"alignment": "mouse-frog.sssom.tsv", "target": "frog.obo"}],
        "Map a sheet": [{"sheet": "tissues.csv", "ontology": "mouse.ttl"}, {"column": "tissue"}],
    }
    for job, steps in jobs.items():
        bench.look("Start").click(job)
        start = bench.look("Start")
        for fields in steps:
            start.fill(**fields)
        start.click("^Start$")
        bench.look("Overview")
        bench.look("Export")
    start = bench.look("Start")
    start.click("Translate a column")
    start.fill(table="tissues.csv", via="mouse-zebrafish.sssom.tsv")
    start.fill(codes="tissue", to="FISH")
    start.click("^Start$")
    bench.look("Start").click("^Cancel")
    for button in ("Take up a", "Add another set", "Add another ontology"):
        start.click(button)
    start.fill(source="mouse.ttl", target="zebrafish.ttl", further0="frog.obo")
    start.fill(alignment="mouse-zebrafish.sssom.tsv", set0="zebrafish-frog.sssom.tsv")
    start.click("^Start$")
    bench.look("Export")


def follow_the_guide_to_networks(bench):
    start = bench.look("Start")
    start.click("Match ontologies")
    start.click("Try a sample of three ontologies")
    conflicts = bench.look("Conflicts")
    assert "4 collisions" in conflicts.click("^Collisions")
    assert "“retina” and “lens”, which mouse keeps apart" in conflicts.heading
    text = conflicts.click("Apply plan 1")
    assert "Remove the mapping that “retina” (zebrafish) is the same as “eye lens” (frog)" in text
    assert "3 collisions" in text
    bench.look("Review")
    assert "What is set aside is left out of them too" in bench.look("Export").text


def test_the_guides_name_what_is_on_the_screen(bench):
    follow_the_tutorial(bench)
    visit_the_other_jobs(bench)
    follow_the_guide_to_networks(bench)
    for name in ("tutorial", "linking", "mapping-sets", "sheets", "networks", "integration", "translate", "panels"):
        text = " ".join((DOCS / f"{name}.md").read_text(encoding="utf-8").split())
        assert (
            set(re.findall(r"\*\*(.+?)\*\*", text)) - bench.seen - KEYS - DRAWN_BY_THE_BROWSER - ON_REAL_DATA == set()
        ), name


@pytest.mark.parametrize(("job", "shown"), [("Take up a", "mouse-frog.sssom.tsv"), ("Map a sheet", "tissues.csv")])
def test_each_job_has_its_sample(bench, job, shown):
    start = bench.look("Start")
    start.click(job)
    start.click("Try the sample")
    assert shown in bench.look("Export").text
