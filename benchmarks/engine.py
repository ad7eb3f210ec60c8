"""The reasoner and the conflict engine on Uberon and ZFA, as shares of ELK's CPU time; and how their cost grows.

    python -m benchmarks.engine [commands] [workspace] [shapes] [scale] [--before CHECKOUT] [--unjudged]

With no argument it runs them all. The ontologies have been read before, but nothing has been reasoned about, except
where a workspace is reopened. `--before` also runs "scale" in another checkout; `--unjudged` leaves out ELK's verdicts.
"""

import argparse
import shutil
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np

import curation
from benchmarks.generate import generate
from benchmarks.shapes import SHAPES
from benchmarks.support import ONTOCURATE, Pair, Run, measure, pairs, print_table, shared, unsatisfiable
from curation.model.progress import reporting, silent

Rows = Iterator[Sequence[object]]
PARTS = "commands", "workspace", "shapes", "scale"
_SEEDS, _SHUFFLED, _QUEUE_ITEMS = range(1, 6), 30, 50
_CREATE = "import sys, curation as c; c.Workspace.create(sys.argv[1], c.match(*map(c.load, sys.argv[2:]), xrefs=False))"
_REOPEN = (
    "import sys, curation; ws = curation.Workspace.open(sys.argv[1]); "
    "first = ws.violations.of_kind('unsatisfiable')[0]; first.sentences(); ws.plans(first)[0].summary"
)


def shuffled(alignment: curation.Alignment, seed: int) -> curation.Alignment:
    random, mappings = Random(seed), list(alignment)
    places = random.sample(range(len(mappings)), _SHUFFLED)
    objects = [mappings[place].object for place in places]
    random.shuffle(objects)
    for place, wrong in zip(places, objects, strict=True):
        mappings[place] = replace(mappings[place], object=wrong)
    return alignment.with_mappings(mappings)


def run(folder: Path, command: Sequence[object], *, remembering: bool = False) -> Run:
    if not remembering:
        shutil.rmtree(folder / "ontocurate" / "reasoning", ignore_errors=True)
    return measure(command, {"XDG_CACHE_HOME": str(folder)}, allowed=(0, 1) if "check" in command else (0,))


def commands(pair: Pair, folder: Path, elk: float, judged: bool) -> Rows:
    ontologies, out = pair[:2], folder / "out.rdf"

    def row(name: str, *arguments: object) -> Sequence[object]:
        done = run(folder, [*ONTOCURATE, *arguments])
        repaired = arguments[0] in ("repair", "match")
        left = len(unsatisfiable("elk", "--no-abox", *ontologies, out)) if repaired and judged else ""
        return (
            name,
            f"{done.cpu:.1f}",
            f"{done.cpu / elk:.2f}",
            len(curation.read_alignment(out)) if repaired else "",
            left,
        )

    yield row("check", "check", *pair)
    yield row("repair", "repair", *pair, "-o", out)
    for seed in _SEEDS:
        wrong = curation.export(shuffled(curation.read_alignment(pair.reference), seed), folder / "wrong.rdf")
        yield row(f"repair, {_SHUFFLED} objects shuffled, seed {seed}", "repair", *ontologies, wrong, "-o", out)
    yield row("match --no-xrefs", "match", *ontologies, "--no-xrefs", "-o", out)
    yield row("integrate --alignment", "integrate", *ontologies, "--alignment", pair.reference, "-o", folder / "o.owl")


def workspace(pair: Pair, folder: Path, elk: float) -> Rows:
    path = folder / "work.curation"
    run(folder, [sys.executable, "-c", _CREATE, path, *pair[:2]])
    for name, remembering in (("with an empty cache", False), ("as it was left", True)):
        seconds = run(folder, [sys.executable, "-c", _REOPEN, path], remembering=remembering).cpu
        yield f"reopening {name}, to the first conflict's plans", f"{seconds:.1f}", f"{seconds / elk:.2f}"
    ws = curation.Workspace.open(path)
    in_conflict = dict.fromkeys(one for cause in ws.violations.of_kind("unsatisfiable") for one in cause.mappings)
    times: dict[str, list[tuple[float, float]]] = {"queue items": [], "rejections inside conflicts": []}

    def preview(mapping: curation.Mapping, verdict: str) -> tuple[float, float]:
        start = time.process_time()
        shown = ws.preview(mapping, verdict)
        _ = shown.set_aside, shown.returned
        first = time.process_time() - start
        _ = shown.summary
        return first, time.process_time() - start

    times["rejections inside conflicts"] += (preview(mapping, "reject") for mapping in in_conflict)
    for _ in range(_QUEUE_ITEMS):
        if (mapping := ws.next()) is not None:
            times["queue items"] += (preview(mapping, verdict) for verdict in ("accept", "reject"))
            ws.decide(mapping, "accept")
    for name, seconds_each in times.items():
        for part, column in zip(("first answer", "whole"), np.transpose(seconds_each), strict=True):
            middle, high = np.percentile(column, (50, 95))
            yield f"preview of {len(column)} {name}, {part}: median, 95th percentile", f"{middle:.3f}, {high:.3f}", ""


def shapes() -> Rows:
    for name, (_, size) in SHAPES.items():
        small, large = (measure([sys.executable, "-m", "benchmarks.shapes", name, n]) for n in (size, 10 * size))
        growth = f"{large.cpu / small.cpu:.1f}", f"{large.megabytes / small.megabytes:.1f}"
        yield name, f"{size:,}, {10 * size:,}", f"{small.cpu:.1f}, {large.cpu:.1f}", round(large.megabytes), *growth


def scale(folder: Path, before: Path | None) -> Rows:
    made = generate(folder / "made", 340_000, 130_000)
    for number, checkout in enumerate(filter(None, (Path(__file__).parents[1], before))):
        command = [sys.executable, "-P", *ONTOCURATE[1:], "integrate", made.source, made.target, "-o", folder / "o.owl"]
        done = measure(command, {"XDG_CACHE_HOME": str(folder / f"cache{number}"), "PYTHONPATH": str(checkout)})
        yield "before" if number else "this", round(done.cpu), round(done.megabytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--before", type=Path)
    parser.add_argument("--unjudged", action="store_true")
    options = parser.parse_args()
    parts, pair = options.parts or PARTS, pairs()["Uberon-ZFA"]
    if not set(parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    with tempfile.TemporaryDirectory() as name, reporting(silent), warnings.catch_warnings(action="ignore"):
        folder = Path(name)
        if {"commands", "workspace"} & set(parts):
            elk = measure([sys.executable, shared() / "tools" / "owl", "elk", "--no-abox", *pair]).cpu
            print(f"ELK takes {elk:.0f} CPU seconds.\n")
            run(
                folder,
                [sys.executable, "-c", "import sys, curation; list(map(curation.load, sys.argv[1:]))", *pair[:2]],
            )
        if "commands" in parts:
            header = "Command", "CPU s", "Share of ELK", "Mappings kept", "ELK finds after"
            print_table(header, commands(pair, folder, elk, not options.unjudged))
        if "workspace" in parts:
            print_table(("Workspace", "CPU s", "Share of ELK"), workspace(pair, folder, elk))
        if "shapes" in parts:
            print_table(("Shape", "Sizes", "CPU s", "MB", "Growth of time", "Growth of memory"), shapes())
        if "scale" in parts:
            print_table(("Integration of 340,000 and 130,000 classes", "CPU s", "MB"), scale(folder, options.before))


if __name__ == "__main__":
    main()
