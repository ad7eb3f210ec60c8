"""Time from a verdict key to the next mapping on screen, in real JupyterLab and Chromium, on Anatomy.

The clock runs in the browser, from the key's event to the first frame after the page has changed.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from benchmarks.support import pairs, print_table
from tests.widgets.lab import running_lab

_STOPWATCH = """(root) => {
    window.timings = [];
    const sentence = () => root.querySelector(".oc-last")?.textContent + root.querySelector(".oc-sentence").textContent;
    const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    const until = (holds) => new Promise((resolve) => {
        if (holds()) return resolve();
        const observer = new MutationObserver(() => holds() && resolve(observer.disconnect()));
        observer.observe(root, { subtree: true, childList: true, characterData: true, attributes: true });
    }).then(painted);
    root.addEventListener("keydown", async ({ timeStamp }) => {
        const before = sentence(), timing = {};
        await until(() => sentence() !== before);
        timing.mapping = performance.now() - timeStamp;
        window.timings.push(timing);
        await until(() => !root.querySelector(".oc-pending"));
        timing.previews = performance.now() - timeStamp;
    });
}"""


def measure(lab, presses, *, patient):
    """Milliseconds for each press. An impatient curator presses again as soon as the mapping is there."""
    lab.page.evaluate("timings.length = 0")
    for number in range(presses):
        lab.page.keyboard.press("aar"[number % 3])
        lab.page.wait_for_function(f"timings[{number}]?.{'previews' if patient else 'mapping'}")
    lab.settle()
    return lab.page.evaluate("timings")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--presses", type=int, default=100)
    presses, (source, target, _) = parser.parse_args().presses, pairs()["Anatomy"]
    with tempfile.TemporaryDirectory() as folder, running_lab(Path(folder)) as lab:
        lab.open(
            "import curation\nfrom widgets import Workbench\n"
            f"alignment = curation.match(curation.load({str(source)!r}), curation.load({str(target)!r}))\n"
            "ws = curation.Workspace.create('anatomy.curation', alignment)",
            "Workbench(ws)",
        )
        lab.tab("Review")
        lab.panel.evaluate(_STOPWATCH)
        patient, hasty = measure(lab, presses, patient=True), measure(lab, presses, patient=False)
        assert lab.value("len(ws.history)") == 2 * presses and not lab.problems
    series = {
        "the next mapping": [timing["mapping"] for timing in patient],
        "the next mapping, pressing again at once": [timing["mapping"] for timing in hasty],
        "all seven of its previews": [timing["previews"] for timing in patient],
    }
    print_table(
        ("From the key to", "Presses", "Median, ms", "95th percentile, ms"),
        (
            (name, presses, round(statistics.median(times)), round(statistics.quantiles(times, n=20)[-1]))
            for name, times in series.items()
        ),
    )


if __name__ == "__main__":
    main()
