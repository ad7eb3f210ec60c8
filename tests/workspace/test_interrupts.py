"""An interrupt at any moment leaves the file, and the object that was working on it, as before or as after."""

import random
import shutil
import sys
from contextlib import suppress

import pytest

from curation.workspace import Workspace
from tests.workspace.sample import BLOOD, BOB, BRAIN, HEART, STRUCTURE, VENTRICLE

MOMENTS = 10


def calls_made(act, interrupt_at=None):
    """Run `act`, counting its calls of built-in functions, and press Ctrl-C at one of them."""
    count = 0

    def watch(frame, event, function):
        nonlocal count
        if event == "c_call" and function.__name__ != "__exit__":  # Python lets no signal in before a lock's release
            count += 1
            if count == interrupt_at:
                raise KeyboardInterrupt

    with suppress(KeyboardInterrupt):
        sys.setprofile(watch)
        try:
            act()
        finally:
            sys.setprofile(None)
    return count


def seen(ws):
    return len(ws.history), ws.alignment, ws.violations.unsatisfiable, ws.next(), ws.changes


ACTS = {
    "decide": lambda ws: (ws.decide([BLOOD, VENTRICLE], "accept"), ws.next()),
    "preview": lambda ws: ws.preview(BLOOD, "accept").to_frame(),
    "undo": lambda ws: (ws.undo(), ws.alignment),
    "merge": lambda ws: ws.merge(ws.path.with_name("theirs")),
    "move": lambda ws: ws.move(target=ws.path.with_name("newer.ttl"), candidates=ws.proposals),
}


@pytest.mark.parametrize("name", ACTS)
def test_an_interrupt_leaves_the_workspace_whole(ws, tmp_path, name):
    def fresh():
        return Workspace.open(shutil.copy(ws.path, tmp_path / "copy"))

    ws.decide(STRUCTURE, "reject")
    Workspace.open(shutil.copy(ws.path, tmp_path / "theirs"), curator=BOB).decide([HEART, BRAIN], "reject")
    fish = (tmp_path / "zebrafish.ttl").read_text(encoding="utf-8")
    (tmp_path / "newer.ttl").write_text(fish.replace('"heart"', '"fish heart"'), encoding="utf-8")
    act, finished = ACTS[name], fresh()
    act(finished)
    outcomes = seen(ws), seen(finished)

    counted = fresh()
    for moment in random.Random(1).sample(range(1, calls_made(lambda: act(counted))), MOMENTS):
        interrupted = fresh()
        calls_made(lambda: act(interrupted), moment)  # noqa: B023
        assert seen(interrupted) == seen(Workspace.open(interrupted.path))
        assert seen(interrupted) in outcomes
