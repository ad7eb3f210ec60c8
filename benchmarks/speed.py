"""Time whole `ontocurate match` processes and LogMap's in turn: `python -m benchmarks.speed [PAIR...] [--runs 3]`.

Each of our runs starts with an empty cache. LogMap is left out on ChEBI, where it takes 13 GB and does not finish.
"""

import argparse
import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.support import ONTOCURATE, Pair, f1, measure, owl, pairs, print_table

TOO_LARGE_FOR_LOGMAP = {"ChEBI"}
BARE_PARSE = """
import gzip, sys
for name in sys.argv[1:]:
    with (gzip.open if name.endswith(".gz") else open)(name, "rb") as file:
        if ".obo" in name:
            pieces = (line.decode().partition(": ") for line in file)
        else:
            import pyoxigraph
            pieces = pyoxigraph.parse(file, pyoxigraph.RdfFormat.RDF_XML, base_iri="urn:base", lenient=True)
        for _ in pieces:
            pass
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def ours(pair: Pair, output: Path) -> Cost:
    with tempfile.TemporaryDirectory() as cache:
        run = measure([*ONTOCURATE, "match", pair.source, pair.target, "-o", output], {"XDG_CACHE_HOME": cache})
    return Cost(run.wall, run.megabytes)


def logmap(pair: Pair, output: Path) -> Cost:
    figures = json.loads(owl("logmap", pair.source, pair.target, output))
    return Cost(figures["wall"], figures["mb"])


def compare(name: str, pair: Pair, runs: int, folder: Path) -> Iterator[tuple[object, ...]]:
    matchers = {"ontocurate": ours} if name in TOO_LARGE_FOR_LOGMAP else {"ontocurate": ours, "LogMap": logmap}
    rounds = [[match(pair, folder / f"{system}.rdf") for system, match in matchers.items()] for _ in range(runs)]
    for system, costs in zip(matchers, zip(*rounds, strict=True), strict=True):
        seconds, megabytes = (median(figures) for figures in zip(*costs, strict=True))
        yield name, system, f"{seconds:.1f}", round(megabytes), f"{f1(folder / f'{system}.rdf', pair.reference):.3f}"
    if len(matchers) > 1:
        ratios = [(own.seconds / peer.seconds, own.megabytes / peer.megabytes) for own, peer in rounds]
        yield name, "ontocurate ÷ LogMap", *(f"{median(column):.2f}" for column in zip(*ratios, strict=True)), ""
    floor = measure([sys.executable, "-c", BARE_PARSE, pair.source, pair.target])
    yield name, "bare parse", f"{floor.wall:.1f}", round(floor.megabytes), ""


def by_stage(pair: Pair, folder: Path) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-m", "benchmarks.stages", pair.source, pair.target, folder / "staged.rdf"]
        return json.loads(measure(command, {"XDG_CACHE_HOME": cache}).output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pairs", nargs="*", metavar="PAIR", help=f"any of {', '.join(pairs())}")
    parser.add_argument("--runs", type=int, default=3, help="paired runs, of which the median is shown")
    arguments = parser.parse_args()
    chosen = {name: pairs()[name] for name in arguments.pairs or ("Anatomy", "FMA-NCI", "ChEBI")}
    with tempfile.TemporaryDirectory() as folder:
        rows = (row for name, pair in chosen.items() for row in compare(name, pair, arguments.runs, Path(folder)))
        print_table(("Pair", "Process", "Wall s", "Peak MB", "F1"), rows)
        stages = [by_stage(pair, Path(folder)) for pair in chosen.values()]
    print()
    names = dict.fromkeys(name for seconds in stages for name in seconds)
    rows = ((name, *(f"{seconds.get(name, 0):.2f}" for seconds in stages)) for name in names)
    print_table(("Seconds by stage", *chosen), rows)


if __name__ == "__main__":
    main()
