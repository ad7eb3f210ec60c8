"""Each notebook works on the sample, and on a user's files when only its first code cell is changed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd

import curation
from curation.model.values import value_iri

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
CHECKED = "nbval-check-output"


def run_under_nbval(folder):
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTEST", "ONTOCURATE"))}
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env", "--nbval-cell-timeout=600", "-q"]
    run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    return folder / "results"


def test_on_the_sample_they_print_what_they_show_and_decide_nothing(tmp_path):
    """On copies, since they write beside themselves."""
    for notebook in NOTEBOOKS:
        shutil.copy(notebook, tmp_path)
    results = run_under_nbval(tmp_path)
    assert [len(curation.Workspace.open(path).history) for path in results.glob("*.curation")] == [0] * 5
    assert (results / "mouse-frog.sssom.tsv").read_bytes() == curation.sample_path("mouse-frog.sssom.tsv").read_bytes()


def test_on_other_files_they_save_that_users_results(data, tmp_path):
    cmt, edas, conf = (str(data / "conference" / f"{name}.owl") for name in ("cmt", "edas", "confOf"))
    sets = [str(data / "incoherent" / f"GMap-{pair}.rdf") for pair in ("cmt-edas", "cmt-confOf", "confOf-edas")]
    theirs, sheet = str(data / "incoherent" / "FCA_Map-cmt-edas.rdf"), tmp_path / "people.xlsx"
    pd.DataFrame({"Role": ["Reviewers", "author; administrator", "chair"]}).to_excel(sheet, index=False)
    (tmp_path / "meals.csv").write_text("Dish,Drink\nsoup,tea\nsoup,tea\nsoup;bread,\n")
    shutil.copy(sets[0], tmp_path / "lab.v2.rdf")
    own = {
        "02": {"SOURCE": cmt, "TARGET": edas, "ALIGNMENT": theirs},
        "03": {"KNOWLEDGE_BASE": cmt, "NEW": edas},
        "04": {"SOURCE": cmt, "TARGET": edas, "BACKGROUND": conf},
        "05": {"STATEMENTS": "meals.csv", "CONFIG": {"dimensions": {"meal": {"components": ["Dish", "Drink"]}}}},
        "06": {"SOURCE": cmt, "TARGET": None, "SET": "lab.v2.rdf"},
        "07": {"SHEET": sheet.name, "COLUMN": "role", "ONTOLOGY": cmt},
        "08": {"ONTOLOGIES": [cmt, conf, edas], "SETS": sets},
    }
    for path in NOTEBOOKS[1:]:
        notebook = nbformat.read(path, 4)
        first, *others = (cell for cell in notebook.cells if cell.cell_type == "code")
        first.source += "".join(f"\n{name} = {value!r}" for name, value in own[path.name[:2]].items())
        for cell in others:
            cell.metadata.pop("tags", None)
        nbformat.write(notebook, tmp_path / path.name)
    (tmp_path / "results").mkdir()
    earlier = curation.annotate(sheet, curation.load(cmt))
    curation.Workspace.create(tmp_path / "results" / "people-Role.curation", earlier).no_match(value_iri("chair"))

    results, pair = run_under_nbval(tmp_path), (curation.load(cmt), curation.load(edas))
    assert not curation.detect(
        curation.read_alignment(results / "FCA_Map-cmt-edas-repaired.sssom.tsv", *pair)
    ).unsatisfiable
    assert set(pair[0]) < set(curation.load(results / "cmt-with-edas.owl"))
    assert len(curation.read_alignment(results / "cmt-edas-species.sssom.tsv", *pair)) > 5
    assert "owl:sameAs" in (results / "meals-links.sssom.tsv").read_text()
    assert len(curation.read_alignment(results / "lab.v2.sssom.tsv")) == len(curation.read_alignment(sets[0]))
    assert pd.read_excel(results / "people-Role.xlsx").Role_relation.tolist() == ["exact", "exact|exact", "no match"]
    assert len(pd.read_csv(results / "cmt-confOf-edas-crosswalk.csv")) > 5


def test_only_the_cells_that_are_compared_hold_output():
    for path in NOTEBOOKS[1:]:
        cells = nbformat.read(path, 4).cells
        assert (
            [cell for cell in cells if cell.get("outputs")]
            == [cell for cell in cells if CHECKED in cell.metadata.get("tags", ())]
            != []
        )
