import shutil

import pytest

from curation.formats.alignments import read_alignment
from curation.formats.loading import load
from curation.samples import sample_path
from curation.workspace import Workspace
from tests.workspace.sample import ALICE


@pytest.fixture
def alignment(tmp_path):
    """The sample, read from copies that a test may move or change."""
    source, target = (load(shutil.copy(sample_path(name), tmp_path)) for name in ("mouse.ttl", "zebrafish.ttl"))
    return read_alignment(sample_path("mouse-zebrafish.sssom.tsv"), source, target)


@pytest.fixture
def ws(tmp_path, alignment):
    return Workspace.create(tmp_path / "work.curation", alignment, curator=ALICE)
