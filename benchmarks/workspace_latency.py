"""How long a curator waits: for each call, for reopening beside matching, and for a cancel to take effect."""

import argparse
import json
import shutil
import sys
import tempfile
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import curation
from benchmarks.curation_curves import oracle
from benchmarks.support import measure, pairs, print_table
from curation.model.progress import reporting, silent
from curation.workspace import Workspace

ROUNDS = 200
CALLS = ("next", "preview", "decide", "undo")
Seconds = tuple[float, float]
"""Wall and CPU."""

_MATCH = """
import sys, time
start = time.perf_counter()
import curation
alignment = curation.match(*map(curation.load, sys.argv[1:3]), xrefs=False)
print([time.perf_counter() - start, time.process_time()])
curation.Workspace.create(sys.argv[3], alignment)
"""
_LOAD = "import sys, curation; list(map(curation.load, sys.argv[1:]))"
_REOPEN = "import sys, curation; ws = curation.Workspace.open(sys.argv[1]); ws.alignment; ws.review(ws.next()).reason"


def clocks() -> np.ndarray:
    return np.array([time.perf_counter(), time.process_time()])


def both(seconds: Seconds | np.ndarray, digits: int) -> str:
    return f"{seconds[0]:,.{digits}f} ({seconds[1]:,.{digits}f})"


def matched(name: str, folder: Path) -> tuple[Path, Seconds]:
    """A copy of the pair's new workspace, and what matching took with nothing cached."""
    pair, path, timing = pairs()[name], folder / f"{name}.curation", folder / f"{name}.json"
    if not path.exists():
        with tempfile.TemporaryDirectory() as cache:
            command = [sys.executable, "-c", _MATCH, pair.source, pair.target, path]
            timing.write_text(measure(command, {"XDG_CACHE_HOME": cache}).output)
    return Path(shutil.copy(path, folder / f"{name}-copy.curation")), tuple(json.loads(timing.read_text()))


def waits(ws: Workspace, reference: Path) -> dict[str, list[np.ndarray]]:
    """`decide` and `undo` include working out what is then set aside; `next`, learning from the last answer."""
    answer = oracle(curation.read_alignment(reference, ws.source, ws.target))
    found = defaultdict(list)

    @contextmanager
    def timed(name: str) -> Iterator[None]:
        start = clocks()
        yield
        found[name].append(clocks() - start)

    for number in range(ROUNDS):
        with timed("next"):
            mapping = ws.next()
        assert mapping is not None
        for verdict in ("accept", "reject"):
            with timed("preview"):
                _ = ws.preview(mapping, verdict).summary
        with timed("decide"):
            ws.decide(mapping, answer(mapping))
            _ = ws.contested
        if number % 2:
            with timed("undo"):
                ws.undo()
                _ = ws.contested
            ws.redo()
    return found


def calls_row(name: str, folder: Path) -> list[object]:
    pair, (path, matching) = pairs()[name], matched(name, folder)
    measure([sys.executable, "-c", _LOAD, pair.source, pair.target])  # as after an earlier day's work
    with reporting(silent):
        ws = Workspace.open(path)
        size, times = len(ws.alignment), waits(ws, pair.reference)
    reopening = np.array(measure([sys.executable, "-c", _REOPEN, path])[:2])
    cells = (both(1000 * np.percentile(times[call], 95, axis=0), 0) for call in CALLS)
    return [name, size, *cells, both(reopening, 1), both(reopening / matching, 2)]


def silence(work: Callable[[], object]) -> tuple[np.ndarray, np.ndarray]:
    """The whole time, and the longest between two reports of progress: a cancel takes effect at a report."""
    moments = [clocks()]
    with reporting(lambda *_: moments.append(clocks())):
        work()
    moments.append(clocks())
    return moments[-1] - moments[0], np.diff(moments, axis=0).max(axis=0)


def long_steps(path: Path, folder: Path) -> dict[str, Callable[[], object]]:
    opened: list[Workspace] = []
    return {
        "open, to the first question": lambda: (opened.append(Workspace.open(path)), opened[0].next()),
        "create": lambda: Workspace.create(folder / "new.curation", opened[0].alignment),
        "first search": lambda: opened[0].search("acid"),
        "accept every mapping, to the next question": lambda: (
            opened[0].decide(opened[0].alignment, "accept"),
            opened[0].next(),
        ),
        "one more answer, to the next question": lambda: (
            opened[0].decide(opened[0].next(), "reject"),
            opened[0].next(),
        ),
        "export": lambda: opened[0].export(folder / "out.sssom.tsv"),
        "open again": lambda: Workspace.open(path).next(),
    }


def long_rows(name: str, folder: Path) -> Iterator[list[object]]:
    with tempfile.TemporaryDirectory() as scratch:
        for title, work in long_steps(matched(name, folder)[0], Path(scratch)).items():
            yield [title, *(both(seconds, 1) for seconds in silence(work))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pairs", nargs="*", default=["Anatomy", "Uberon-ZFA", "ChEBI"])
    parser.add_argument("--keep", type=Path, help="a folder that keeps the workspaces, so that a pair is matched once")
    parser.add_argument("--long", action="store_true", help="time the long steps, and how soon they can be cancelled")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        folder = options.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        print("Wall time, with CPU time in brackets\n")
        if options.long:
            for name in options.pairs:
                print_table([name, "s", "longest without a report, s"], long_rows(name, folder))
        else:
            header = ["Pair", "mappings", *(f"{call}, ms" for call in CALLS), "reopening, s", "as a share of matching"]
            print_table(header, (calls_row(name, folder) for name in options.pairs))


if __name__ == "__main__":
    main()
