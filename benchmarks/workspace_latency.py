"""How long a curator waits, and how long reopening takes beside matching. Name pairs to run only those."""

import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import curation
from benchmarks.curation_curves import oracle
from benchmarks.support import measure, pairs, print_table
from curation.workspace import Workspace

ROUNDS = 200
CALLS = ("next", "preview", "decide", "undo")
_REOPEN = "import sys, curation; ws = curation.Workspace.open(sys.argv[1]); ws.alignment; ws.next()"
_MATCH = "import sys, curation; curation.match(*map(curation.load, sys.argv[1:]), xrefs=False)"


def waits(ws: Workspace, reference: Path) -> dict[str, list[tuple[float, float]]]:
    """Wall and CPU seconds of each call. `decide` and `undo` include working out what is then set aside."""
    answer = oracle(curation.read_alignment(reference, ws.source, ws.target))
    found = defaultdict(list)

    @contextmanager
    def timed(name: str) -> Iterator[None]:
        wall, cpu = time.perf_counter(), time.process_time()
        yield
        found[name].append((time.perf_counter() - wall, time.process_time() - cpu))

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


def row(name: str) -> list[object]:
    pair = pairs()[name]
    with tempfile.TemporaryDirectory() as folder:
        alignment = curation.match(curation.load(pair.source), curation.load(pair.target), xrefs=False)
        ws = Workspace.create(Path(folder, "work.curation"), alignment)
        times = waits(ws, pair.reference)
        matching = measure([sys.executable, "-c", _MATCH, pair.source, pair.target], {"XDG_CACHE_HOME": folder})
        reopening = measure([sys.executable, "-c", _REOPEN, ws.path], {"XDG_CACHE_HOME": folder})
    cells = ("{:.0f} ({:.0f})".format(*1000 * np.percentile(times[call], 95, axis=0)) for call in CALLS)
    share = f"{reopening.wall / matching.wall:.2f} ({reopening.cpu / matching.cpu:.2f})"
    return [name, len(alignment), *cells, f"{reopening.wall:.1f} ({reopening.cpu:.1f})", share]


def main() -> None:
    print(f"95th percentiles in ms over {ROUNDS} answers; wall time, with CPU time in brackets\n")
    header = ["Pair", "mappings", *CALLS, "reopen to the first question, s", "as a share of matching"]
    print_table(header, map(row, sys.argv[1:] or ("Anatomy", "Uberon-ZFA", "ChEBI")))


if __name__ == "__main__":
    main()
