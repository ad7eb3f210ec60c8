import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import curation

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))


def test_the_notebooks_run_under_nbval(tmp_path):
    """On copies, since they write beside themselves."""
    for notebook in NOTEBOOKS:
        shutil.copy(notebook, tmp_path)
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTEST", "ONTOCURATE"))}
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env", "--nbval-cell-timeout=600", "-q"]
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr

    sample = curation.sample()
    repaired = curation.read_alignment(tmp_path / "results" / "repaired.sssom.tsv", sample.source, sample.target)
    assert len(repaired) >= len(sample) - 2
    assert not curation.detect(repaired).unsatisfiable


def test_the_notebooks_hold_no_output():
    for notebook in NOTEBOOKS:
        assert not any(cell.get("outputs") for cell in json.loads(notebook.read_bytes())["cells"]), notebook.name
