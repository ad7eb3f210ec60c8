"""The manual's recipe for a new job works, with no other change to the code."""

import re
from pathlib import Path
from unittest.mock import patch

import pytest

from curation import UsageError, Workspace, read_alignment
from curation.workspace.jobs import JOBS
from tests.widgets.screen import Screen
from tests.workspace.sample import HEART
from widgets import ExportPanel

PAGE = Path(__file__).parents[2] / "docs" / "architecture.md"


def test_the_recipe_for_a_job(tmp_path, alignment):
    recipe = re.search(r"### A job.*?```py\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)[1]
    with patch.dict(JOBS):
        exec(recipe, {})
        Workspace.create(tmp_path / "work", alignment, job="screening").decide(HEART, "accept")
        ws = Workspace.open(tmp_path / "work")
        assert [one.pair for one in read_alignment(ws.export(tmp_path / "out.sssom.tsv")[0])] == [HEART]
        assert ws.table(status="queued").total == len(alignment) - 1
        assert Screen(ExportPanel(ws)).texts(".oc-card h4") == ["The alignment", "Your records, translated"]


@pytest.mark.parametrize("job", ["sheet", "none"])
def test_a_job_that_does_not_fit_is_refused(tmp_path, alignment, job):
    with pytest.raises(UsageError, match="no job for this input"):
        Workspace.create(tmp_path / "work", alignment, job=job)
