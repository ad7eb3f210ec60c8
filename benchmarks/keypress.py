"""Time from a key to its answer on the screen, in real JupyterLab and Chromium: a verdict, and steps in Browse.

The clock runs in the browser, from the key's event to the first frame after the kernel's answer is shown.
"""

import argparse
import random
import statistics
import tempfile
from pathlib import Path

import curation
from benchmarks.support import pairs, print_table, shared
from curation.model import Alignment
from curation.model.builder import from_axioms
from tests.widgets.lab import running_lab

_STOPWATCH = """(root) => {
    window.timings = [];
    const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    const until = (holds) => new Promise((resolve) => {
        if (holds()) return resolve();
        const observer = new MutationObserver(() => holds() && resolve(observer.disconnect()));
        observer.observe(root, { attributes: true });
    }).then(painted);
    root.addEventListener("keydown", async ({ timeStamp }) => {
        const timing = {};
        await until(() => root.ariaBusy === "false");
        timing.answer = performance.now() - timeStamp;
        window.timings.push(timing);
        await until(() => root.dataset.complete === "true");
        timing.previews = performance.now() - timeStamp;
    });
}"""


def timed(lab, key, wait_for="previews"):
    lab.page.evaluate("timings.length = 0")
    lab.page.keyboard.press(key)
    lab.page.wait_for_function(f"timings[0]?.{wait_for}")
    return lab.page.evaluate("timings[0]")


def open_desk(lab, alignment):
    path = curation.Workspace.create(lab.new_folder() / "work.curation", alignment).path
    lab.open(f"import curation, widgets\nwidgets.Workbench(curation.Workspace.open({str(path)!r}, curator='Ada'))")
    lab.click("Full window")
    lab.panel.evaluate(_STOPWATCH)


def verdicts(lab, name, presses):
    """An impatient curator presses again as soon as the mapping is there."""
    lab.tab("Review")
    patient = [timed(lab, "aar"[number % 3]) for number in range(presses)]
    hasty = [timed(lab, "aar"[number % 3], "answer") for number in range(presses)]
    lab.settle()
    yield name, "a verdict, to the next mapping", [one["answer"] for one in patient]
    yield name, "the same, pressing again at once", [one["answer"] for one in hasty]
    yield name, "a verdict, to all seven previews", [one["previews"] for one in patient]


def reveals(lab, name, terms):
    """Selecting a search's hit reveals its partner in the other tree. Enter reveals the hit in its own, too."""
    lab.tab("Browse")
    lab.press("/", *"acid", "Escape")
    yield name, "revealing a term's partner", [timed(lab, "j")["answer"] for _ in terms]
    times = []
    for term in terms:
        lab.press("Escape", "/")
        lab.page.keyboard.insert_text(term.id)
        times.append(timed(lab, "Enter")["answer"])
        assert lab.panel.locator("[data-list=left] [aria-selected] .oc-text").inner_text() == term.label
    yield name, "a search, and revealing its hit in both trees", times


def openings(lab, name, presses):
    lab.tab("Browse")
    lab.press("Home", "ArrowLeft")
    times = []
    for _ in range(presses):
        times.append(timed(lab, "ArrowRight")["answer"])
        assert lab.panel.locator("[data-list=left] > div").bounding_box()["height"] > 5000 * 20
        lab.press("ArrowLeft")
    yield name, "opening a branch of 5,000", times


def measure(lab, presses):
    open_desk(lab, curation.match(*map(curation.load, pairs()["Anatomy"][:2])))
    yield from verdicts(lab, "Anatomy", presses)

    wide = from_axioms("wide", [("SubClassOf", f"urn:wide:{number}", "urn:wide:top") for number in range(5000)])
    open_desk(lab, Alignment(wide, curation.sample().target, ()))
    yield from openings(lab, "Generated", presses)

    folder = shared() / "data" / "chebi"
    new, old = (curation.load(folder / f"chebi-{year}.obo.gz") for year in (2026, 2017))
    open_desk(lab, curation.read_alignment(folder / "reference.sssom.tsv.gz", new, old, curated=False))
    yield from verdicts(lab, "ChEBI", presses)
    yield from reveals(lab, "ChEBI", random.Random(0).sample(list(new.terms()), presses))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--presses", type=int, default=40)
    with tempfile.TemporaryDirectory() as folder, running_lab(Path(folder)) as lab:
        lab.page.set_viewport_size({"width": 1440, "height": 900})
        series = list(measure(lab, parser.parse_args().presses))
        assert not lab.problems, lab.problems
    print_table(
        ("Data", "Step", "Median, ms", "95th percentile, ms"),
        (
            (*step, round(statistics.median(times)), round(statistics.quantiles(times, n=20)[-1]))
            for *step, times in series
        ),
    )


if __name__ == "__main__":
    main()
