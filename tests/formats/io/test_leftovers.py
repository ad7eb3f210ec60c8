"""Writes that are killed, or that have no room to begin."""

import errno
import os
import sqlite3
import subprocess
import sys

import pytest

import curation
from curation import Workspace, WorkspaceError
from curation.formats.io.atomic import replacing

KILLED = """
import os
from curation.formats.io.atomic import replacing
from curation.workspace.storage.store import Store
with replacing("a [1].tsv"), replacing("other.tsv"), Store("work.curation").creating():
    os._exit(1)
"""


def test_the_next_write_removes_what_a_killed_one_left(tmp_path):
    subprocess.run(
        [sys.executable, "-c", KILLED], cwd=tmp_path, env=os.environ | {"PYTHONPATH": curation.__path__[0] + "/.."}
    )
    assert len(list(tmp_path.glob(".*.part"))) == 3
    curation.export(curation.sample(), tmp_path / "a [1].tsv")
    Workspace.create(tmp_path / "work.curation", curation.sample())
    assert [path.name[:7] for path in tmp_path.glob(".*")] == [".other."]


def test_a_write_that_is_still_going_on_is_left_alone(tmp_path):
    with replacing(tmp_path / "a") as first:
        with replacing(tmp_path / "a") as second:
            second.write(b"second")
        first.write(b"first")
    assert (tmp_path / "a").read_bytes() == b"first"


@pytest.mark.parametrize("is_told", [True, False])
def test_a_read_only_folder(tmp_path, monkeypatch, is_told):
    """Root may write anywhere, so the refusals are mocked. A network drive may not tell of them beforehand."""

    def refuse(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    sample, connect = curation.sample(), sqlite3.connect
    monkeypatch.setattr(os, "access", lambda *_: not is_told)
    monkeypatch.setattr(os, "unlink", refuse)
    monkeypatch.setattr(sqlite3, "connect", lambda *_, **__: connect(tmp_path / "absent" / "file"))
    with pytest.raises(WorkspaceError, match="read-only" if is_told else "cannot be opened"):
        Workspace.create(tmp_path / "work.curation", sample)
