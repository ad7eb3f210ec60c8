"""Kill a process while it decides, and let two decide at once: is every decision in the file?"""

import multiprocessing
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count, cycle, islice, pairwise
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import NamedTuple

from benchmarks.support import print_table
from curation.samples import sample
from curation.workspace import Workspace

KILLS, DECISIONS_EACH = 200, 1000
_LONGEST_RUN_SECONDS = 0.02


class Kills(NamedTuple):
    returned: int
    lost: int
    mid_write: int
    """Kills that left a transaction to roll back."""


def decide(path: Path, name: str, how_many: int | None, parent: Connection) -> None:
    """The child: once told to start, decide, and send each decision's comment after it has returned."""
    ws = Workspace.open(path, curator=name)
    parent.send("ready")
    parent.recv()
    for number, mapping in islice(zip(count(), cycle(ws.proposals)), how_many):
        ws.decide(mapping, ("accept", "reject", "unsure")[number % 3], comment=f"{name}/{number}")
        parent.send(f"{name}/{number}")


def ready_child(path: Path, name: str, how_many: int | None = None) -> tuple[BaseProcess, Connection]:
    # A fork server spares each child its imports.
    context = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
    context.set_forkserver_preload(["curation.workspace"])
    ours, theirs = context.Pipe()
    child = context.Process(target=decide, args=(path, name, how_many, theirs))
    child.start()
    theirs.close()
    ours.recv()
    return child, ours


def sent(pipe: Connection) -> Iterator[str]:
    with pipe, suppress(EOFError, ConnectionError):
        while True:
            yield pipe.recv()


def comments(path: Path) -> list[str]:
    return [step.decisions[0].comment for step in Workspace.open(path).history]


def killed(folder: Path, kills: int) -> Kills:
    path, moments = Workspace.create(folder / "killed.curation", sample()).path, random.Random(1)
    returned, lost, mid_write = set[str](), set[str](), 0
    for number in range(kills):
        child, pipe = ready_child(path, f"run{number}")
        pipe.send("start")
        returned.update(pipe.recv() for _ in range(moments.randrange(3)))
        time.sleep(moments.uniform(0, _LONGEST_RUN_SECONDS))
        child.kill()
        child.join()
        returned.update(sent(pipe))
        mid_write += Path(f"{path}-journal").exists()
        lost |= returned.difference(comments(path))
    return Kills(len(returned), len(lost), mid_write)


def at_once(folder: Path, each: int) -> list[str]:
    """The comments in the file, in order."""
    path = Workspace.create(folder / "shared.curation", sample()).path
    children = [ready_child(path, name, each) for name in ("one", "two")]
    for _, pipe in children:
        pipe.send("start")
    with ThreadPoolExecutor() as threads:  # a child stops when its pipe is full
        list(threads.map(list, (sent(pipe) for _, pipe in children)))
    for child, _ in children:
        child.join()
    return comments(path)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        kills, logged = killed(Path(folder), KILLS), at_once(Path(folder), DECISIONS_EACH)
    turns = sum(one[:3] != other[:3] for one, other in pairwise(logged))
    rows = [
        (f"{KILLS} kills, {kills.mid_write} of them inside a write", kills.returned, kills.returned - kills.lost),
        (f"two processes at once, changing turns {turns:,} times", 2 * DECISIONS_EACH, len(set(logged))),
    ]
    print_table(("Trial", "decisions", "found in the file"), rows)


if __name__ == "__main__":
    main()
