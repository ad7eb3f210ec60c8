"""The reasoner and all that rests on it, as shares of the last release's CPU time in the same run.

    python -m benchmarks.engine [classify] [cards] [commands] [scale] [rows] [networks] [shapes] [--unjudged]

With no argument it runs them all. The files have been parsed before, and the kernel compiled, but nothing else is
remembered. `--unjudged` leaves out ELK.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from benchmarks import network
from benchmarks.generate import generate
from benchmarks.shapes import SHAPES
from benchmarks.support import ONTOCURATE, Run, last_release, measure, pairs, print_table, shared, unsatisfiable
from curation.logic.compiling import warm_up
from curation.model.progress import reporting, silent

Rows = Iterator[Sequence[object]]
PARTS = "classify", "cards", "commands", "scale", "rows", "networks", "shapes"
_TIMED = Path(__file__).with_name("timed.py")
_LOAD = "import sys, curation; list(map(curation.load, sys.argv[1:]))"
_COMPILE = "from curation.logic.compiling import warm_up; warm_up().result()"


class Checkouts:
    """Runs the same thing in this checkout and in the last release, each with a cache of its own."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._roots = folder, (Path(__file__).parents[1], last_release(folder))

    def run(self, parsed: Sequence[Path], *arguments: object, times: int = 1) -> list[Run]:
        """Of each, the quickest of some runs, which alternate."""
        runs: list[list[Run]] = [[], []]
        for _ in range(times):
            for number, root in enumerate(self._roots):
                cache = self.folder / f"cache{number}"
                environment = {"XDG_CACHE_HOME": str(cache), "PYTHONPATH": str(root)}
                measure([sys.executable, "-P", "-c", _LOAD, *parsed], environment)
                shutil.rmtree(cache / "ontocurate" / "reasoning", ignore_errors=True)
                finds = int(not {"check", "audit"}.isdisjoint(arguments))
                runs[number].append(measure([sys.executable, "-P", *arguments], environment, (0, finds)))
        return [min(each, key=lambda run: run.cpu) for each in runs]


def row(work: str, now: float, before: float, floor: object = "", note: str = "") -> Sequence[object]:
    return work, f"{now:,.3g}", f"{before:,.3g}", f"{now / before:.2f}", floor, note


def classify(both: Checkouts, judged: bool) -> Rows:
    pair, repaired, note = pairs()["Uberon-ZFA"], both.folder / "repaired.rdf", ""
    measure([*ONTOCURATE, "repair", *pair, "-o", repaired])
    if judged:
        command = [sys.executable, shared() / "tools" / "owl", "elk", "--no-abox", "--time", *pair[:2], repaired]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        note = f"ELK: {done.stderr.strip().splitlines()[-1]}; {done.stdout.splitlines()[0]}"
    runs = [
        [json.loads(run.output) for run in both.run(pair[:2], _TIMED, "classify", *pair[:2], repaired)]
        for _ in range(3)
    ]
    once, whole = np.min(runs, axis=0).T
    yield row("Classifying Uberon-ZFA, with reasons", *once, 0.15, note)
    yield row("The same from the ontologies: indexing, and their own clashes too", *whole)


def cards(both: Checkouts, _: bool) -> Rows:
    for name in ("Uberon-ZFA", "Mondo-DOID"):
        times = [json.loads(run.output) for run in both.run(pairs()[name][:2], _TIMED, "cards", *pairs()[name])]
        for what, percent in (("median", 50), ("95th percentile", 95)):
            yield row(f"A card on {name}, {what}", *np.percentile(times, percent, axis=1), "0.10")


def commands(both: Checkouts, judged: bool) -> Rows:
    def cpu(parsed: Sequence[Path], *arguments: object, times: int = 1) -> list[float]:
        return [run.cpu for run in both.run(parsed, *ONTOCURATE[1:], *arguments, times=times)]

    pair, anatomy, out = pairs()["Uberon-ZFA"], pairs()["Anatomy"][:2], both.folder / "out.rdf"
    yield row("`check` on Uberon-ZFA", *cpu(pair[:2], "check", *pair), 0.5)
    times = cpu(pair[:2], "repair", *pair, "-o", out)
    measure([*ONTOCURATE, "repair", *pair, "-o", out])
    left = f"ELK then finds {len(unsatisfiable('elk', '--no-abox', *pair[:2], out))}" if judged else ""
    yield row("`repair` on Uberon-ZFA", *times, note=left)
    merging = "integrate", *pair[:2], "--alignment", pair.reference, "-o", both.folder / "merged.owl"
    yield row("`integrate --alignment` on Uberon-ZFA", *cpu(pair[:2], *merging), 0.25)
    yield row("`match` on Anatomy", *cpu(anatomy, "match", *anatomy, "-o", out, times=5), 1.15)


def scale(both: Checkouts, _: bool) -> Rows:
    files = generate(both.folder / "made", 340_000, 130_000)[:2]
    now, before = both.run(files, *ONTOCURATE[1:], "integrate", *files, "-o", both.folder / "merged.owl")
    yield row("`integrate` on 340,000 and 130,000 classes", now.cpu, before.cpu, 0.5)
    yield row("Its peak memory, in GB", now.megabytes / 1024, before.megabytes / 1024, 1)


def rows(both: Checkouts, _: bool) -> Rows:
    pair = pairs()["ChEBI"]
    for step in ("first_next", "workbook", "report"):
        runs = both.run(pair[:2], _TIMED, step, *pair)
        yield row(f"On ChEBI's 108,000 rows: {step}", *(json.loads(run.output)[0] for run in runs), 0.5)
    yield row("The report's peak memory, in GB", *(run.megabytes / 1024 for run in runs), 0.5)
    fixing = "audit", pair.reference, *pair[:2], "--fix", "-o", both.folder / "fixed.sssom.tsv"
    yield row("`audit --fix`", *(run.cpu for run in both.run(pair[:2], *ONTOCURATE[1:], *fixing)), 0.5)


def shapes() -> Rows:
    for name, (_, size) in SHAPES.items():
        small, large = (measure([sys.executable, "-m", "benchmarks.shapes", name, n]) for n in (size, 10 * size))
        growth = f"{large.cpu / small.cpu:.1f}", f"{large.megabytes / small.megabytes:.1f}"
        yield name, f"{size:,}, {10 * size:,}", f"{small.cpu:.1f}, {large.cpu:.1f}", round(large.megabytes), *growth


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--unjudged", action="store_true")
    options = parser.parse_args()
    if not set(parts := options.parts or PARTS) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    measure([sys.executable, "-c", _COMPILE])
    if "shapes" in parts:  # First, since a process's peak memory is at least that of the one that started it.
        print_table(("Shape", "Sizes", "CPU s", "MB", "Growth of time", "Growth of memory"), shapes())
    warm_up().result()
    with tempfile.TemporaryDirectory() as folder, reporting(silent), warnings.catch_warnings(action="ignore"):
        if compared := [part for part in (classify, cards, commands, scale, rows) if part.__name__ in parts]:
            both = Checkouts(Path(folder))
            found = (one for part in compared for one in part(both, not options.unjudged))
            print_table(("Work", "CPU s", "Last release", "Share", "Floor", ""), found)
        if "networks" in parts:
            print_table(("Work on 4.4 times the rows", "Growth; the floor is 6"), network.growth(Path(folder)))


if __name__ == "__main__":
    main()
