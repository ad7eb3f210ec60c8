"""On real data, whatever a key would act on is in sight, with what decides it and with its buttons."""

import re
import warnings

import pytest

import curation
from tests.widgets.lab import unreadable
from tests.widgets.sample import CELL

pytestmark = pytest.mark.xdist_group("in view")

SIZES = {"width": 1440, "height": 900}, {"width": 1280, "height": 720}
SMALLEST_TEXT = 7.5
"""In pixels, of a term in a picture."""

_HIDDEN = """(root, selectors) => selectors.filter((selector) => {
    const isInSight = (element) => {
        const { left, right, top, bottom } = element.getBoundingClientRect();
        const x = (left + right) / 2, y = (top + bottom) / 2;
        const edges = [[x, top + 2], [x, bottom - 2], [left + 2, y], [right - 2, y]];
        return edges.every((point) => element.contains(document.elementFromPoint(...point)));
    };
    const found = [...root.querySelectorAll(selector)];
    return !found.length || !found.every(isInSight);
})"""
_OF_A_MAPPING = [
    ".oc-heading h2",
    ".oc-heading .oc-confidence",
    ".oc-own h4",
    ".oc-candidate:is([data-key='1'], [data-key='2'], [aria-pressed=true])",
    ".oc-verdict > button",
    "[data-keep]",
    ".oc-list [aria-selected]",
]
_OF_A_CASE = [
    ".oc-heading h2",
    ".oc-graph",
    ".oc-plan[aria-pressed=true] .oc-lead",
    ".oc-foreseen h3",
    ".oc-bar button",
    ".oc-list [aria-selected]",
]


@pytest.fixture
def desk(lab):
    """Opens a workspace on the proposals, filling the window."""

    def opened(make):
        path = lab.new_folder() / "work.curation"
        with warnings.catch_warnings(action="ignore"):
            curation.Workspace.create(path, make())
        ws = f"curation.Workspace.open({str(path)!r}, curator='Ada')"
        lab.open(f"import curation, widgets\n(bench := widgets.Workbench({ws}))")
        lab.click("Full window")

    return opened


def in_each_size(lab):
    for size in SIZES:
        lab.page.set_viewport_size(size)
        lab.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        yield size


def check(lab, selectors):
    assert lab.panel.evaluate(_HIDDEN, selectors) == [], lab.panel.locator("h2").first.inner_text()


def review(lab, count, search):
    lab.tab("Review")
    for _ in in_each_size(lab):
        bar, before = lab.panel.locator(".oc-accept > button").bounding_box(), lab.value("len(bench.workspace.history)")
        for number in range(count):
            check(lab, _OF_A_MAPPING)
            if number % 10 == 3:
                lab.press("m", *"seen", "Enter")
                check(lab, _OF_A_MAPPING)
            if number % 10 == 6:
                lab.press("f", *search, "Enter")
                # That picks a term which nobody proposed, and so has no confidence.
                check(lab, [one for one in _OF_A_MAPPING if "confidence" not in one])
            assert lab.panel.locator(".oc-accept > button").bounding_box() == bar
            lab.press("r" if number % 10 == 6 else "aar"[number % 3])
        assert lab.value("len(bench.workspace.history)") == before + count
        lab.press("/", *search, "Enter")
        check(lab, _OF_A_MAPPING)
        lab.click("Clear")
        lab.value(f"[bench.workspace.undo().id for _ in range({count})]")
        lab.value("bench.go('Review', {})")
        lab.settle()


def step_through(lab, count=10):
    for _ in in_each_size(lab):
        lab.press("Home")
        for number in range(count):
            assert f" {number + 1} of " in lab.panel.locator(".oc-tools h3").inner_text()
            for keys in (["1"], ["2", "m", "x", "Enter"]):
                lab.press(*keys)
                check(lab, _OF_A_CASE)
                assert not unreadable(lab.drawn())
                assert (
                    14 * lab.panel.locator(".oc-graph").evaluate("(graph) => graph.network.getScale()") >= SMALLEST_TEXT
                )
            lab.press("j")


def test_a_hundred_mappings_and_ten_conflicts_and_choices(lab, desk, data):
    desk(lambda: curation.match(*(curation.load(data / "obo" / name) for name in ("ma.obo", "zfa.obo"))))
    review(lab, 100, "bone")
    lab.tab("Conflicts")
    lab.click(re.compile("^New parents"))
    step_through(lab)
    lab.tab("Integrate")
    lab.click("Work out the merge")
    step_through(lab)


def test_thirty_values_of_a_sheet(lab, desk, data):
    values = data / "values"
    desk(lambda: curation.annotate(values / "ukbb-efo.csv", curation.load(values / "efo.obo.gz"), column="value"))
    review(lab, 30, "disease")


def test_the_impossible_classes_and_ten_groups(lab, desk, data):
    ontologies = (curation.load(data / "anatomy" / name) for name in ("mouse.owl", "human.owl"))
    desk(lambda: curation.read_alignment(data / "incoherent" / "FCA_Map-mouse-human.rdf", *ontologies))
    lab.tab("Conflicts")
    step_through(lab, 3)
    lab.tab("One-to-many")
    step_through(lab)


def test_ten_collisions(lab, desk, data):
    desk(lambda: curation.match(*(curation.load(data / "obo" / f"{name}.obo") for name in ("ma", "zfa", "emapa"))))
    lab.tab("Conflicts")
    lab.click(re.compile("^Collisions"))
    step_through(lab)


def test_the_verdicts_stand_in_one_row_in_a_cell_of_a_small_window(lab):
    lab.page.set_viewport_size(SIZES[1])
    lab.open(CELL)
    for title in ("Review", "Browse"):
        lab.tab(title)
        lab.panel.evaluate("(root) => root.scrollIntoView()")
        check(lab, [".oc-tabs", ".oc-verdict > button", ".oc-status"])
        assert len({one.bounding_box()["y"] for one in lab.panel.locator(".oc-verdict").all()}) == 1
    lab.press("/", *"heart ventricle", "Enter")
    taken = lab.panel.locator(".oc-candidate", has_text="mapped to another").first
    assert taken.locator(".oc-names").bounding_box()["width"] > 120
