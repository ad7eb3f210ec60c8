"""Make the manual's screenshots, in docs/images/, by working through the sample in real JupyterLab."""

import argparse
import re
import tempfile
from pathlib import Path

from tests.widgets.lab import running_lab

IMAGES = Path(__file__).parents[1] / "docs" / "images"

_RELATIONS = """
import curation, widgets
widgets.ReconciliationPanel(curation.reconcile(*map(curation.sample_path, ["relations.ttl", "relations.json"])))
"""


def photograph(lab, name):
    lab.page.mouse.move(0, 0)
    lab.page.screenshot(path=IMAGES / f"{name}.png")
    print(f"docs/images/{name}.png", flush=True)


def tour(lab):
    lab.open("from widgets import Workbench\nWorkbench()")
    lab.click("Full window")
    photograph(lab, "start")

    lab.fill("Who is working? Your name or ORCID", "Ada")
    lab.click("Try the sample")
    lab.arrive("Overview")
    photograph(lab, "overview")
    lab.tab("Conflicts")
    photograph(lab, "workbench")
    lab.press("a")
    lab.tab("Review")
    lab.press("/", *"blood", "Escape")
    photograph(lab, "review")
    lab.press("c")
    lab.tab("One-to-many")
    photograph(lab, "one-to-many")
    lab.press("a", "a")
    lab.tab("Browse")
    lab.click("Unmapped")
    lab.click_row("heart ventricle")
    lab.click("ventricle")
    photograph(lab, "browse")
    lab.press("a")
    lab.tab("Patterns")
    lab.click_row("digestive tract")
    lab.click(re.compile(r"^U \("))
    photograph(lab, "patterns")
    lab.tab("Integrate")
    lab.click("Work out the merge")
    lab.click_row("pancreas")
    photograph(lab, "integrate")
    lab.tab("History")
    photograph(lab, "history")
    lab.tab("Export")
    photograph(lab, "export")

    lab.set_theme("dark")
    lab.tab("Conflicts")
    lab.click(re.compile("^Loops"))
    photograph(lab, "dark")
    lab.set_theme("light")

    lab.tab("Start")
    lab.click("Try a sample of three ontologies")
    lab.arrive("Overview")
    lab.tab("Conflicts")
    lab.click(re.compile("^Collisions"))
    photograph(lab, "collision")
    lab.tab("Start")
    lab.click("Map a sheet's column")
    lab.click("Try the sample")
    lab.arrive("Overview")
    lab.tab("Review")
    photograph(lab, "sheet")

    lab.open(_RELATIONS)
    lab.click("Full window")
    photograph(lab, "reconciliation")


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    with tempfile.TemporaryDirectory() as folder, running_lab(Path(folder)) as lab:
        lab.page.set_viewport_size({"width": 1280, "height": 720})
        tour(lab)
        assert not lab.problems, lab.problems


if __name__ == "__main__":
    main()
