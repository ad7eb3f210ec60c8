"""Kill a process while it decides, and let two decide at once: is every decision in the file?"""

import random
import subprocess
import sys
import tempfile
import time
from itertools import count, cycle, islice, pairwise
from pathlib import Path
from typing import NamedTuple

from benchmarks.support import print_table
from curation.samples import sample
from curation.workspace import Workspace

KILLS, DECISIONS_EACH = 200, 1000
_LONGEST_RUN_SECONDS = 0.05


class Kills(NamedTuple):
    returned: int
    lost: int
    mid_write: int
    """Kills that left a transaction to roll back."""


def decide(path: str, name: str, how_many: int | None) -> None:
    """The child: once told to start, decide, and print each decision's comment after it has returned."""
    ws = Workspace.open(path, curator=name)
    print("ready", flush=True)
    sys.stdin.readline()
    for number, mapping in islice(zip(count(), cycle(ws.proposals)), how_many):
        ws.decide(mapping, ("accept", "reject", "unsure")[number % 3], comment=f"{name}/{number}")
        print(f"{name}/{number}", flush=True)


def ready_child(path: Path, name: str, how_many: int | None = None) -> "subprocess.Popen[str]":
    code = f"from benchmarks.workspace_durability import decide; decide({str(path)!r}, {name!r}, {how_many})"
    child = subprocess.Popen(
        [sys.executable, "-c", code],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        cwd=Path(__file__).parents[1],
    )
    assert child.stdout and child.stdout.readline() == "ready\n"
    return child


def start(child: "subprocess.Popen[str]") -> None:
    assert child.stdin
    child.stdin.write("\n")
    child.stdin.flush()


def comments(path: Path) -> list[str]:
    return [step.decisions[0].comment for step in Workspace.open(path).history]


def killed(folder: Path, kills: int) -> Kills:
    path, moments = Workspace.create(folder / "killed.curation", sample()).path, random.Random(1)
    returned, lost, mid_write = set[str](), set[str](), 0
    for number in range(kills):
        child = ready_child(path, f"run{number}")
        start(child)
        time.sleep(moments.uniform(0, _LONGEST_RUN_SECONDS))
        child.kill()
        returned.update(child.communicate()[0].split("\n")[:-1])
        mid_write += Path(f"{path}-journal").exists()
        lost |= returned.difference(comments(path))
    return Kills(len(returned), len(lost), mid_write)


def at_once(folder: Path, each: int) -> list[str]:
    """The comments in the file, in order."""
    path = Workspace.create(folder / "shared.curation", sample()).path
    children = [ready_child(path, name, each) for name in ("one", "two")]
    for child in children:
        start(child)
    for child in children:
        child.communicate()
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
