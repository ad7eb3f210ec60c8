"""An import accounts for every row that differs from what was sent."""

import shutil
import subprocess

import pandas as pd
import pytest

from curation.model.errors import CurationWarning
from tests.workspace.sample import ATRIUM, BOB, BRAIN, EYE, HEART, LEFT_ATRIUM, relations
from tests.workspace.workbooks import returned


def said(step):
    return {(one.topic.about, one.curator, one.answer, one.comment) for one in step.decisions}


def test_colleagues_who_return_the_same_file_name_are_different_people(ws, tmp_path):
    answers = {"Ben": "accept", "Cem": "accept", "Dee": "reject"}
    paths = []
    for name, verdict in answers.items():
        (tmp_path / name).mkdir()
        edits = {"heart": {"verdict": verdict, "comment": "sure"}, "eye": {"your_name": name}}
        paths.append(returned(ws, tmp_path / name / "work.xlsx", edits))
    for path in paths:
        ws.import_verdicts(path)
    assert [(one.curator, one.comment) for one in ws.review(HEART).decisions] == [(name, "sure") for name in answers]
    assert ws.import_verdicts(shutil.copy(paths[0], tmp_path / "work (1).xlsx")) is None


def test_without_a_name_the_answers_tell_people_apart_and_the_file_name_does_not(ws, tmp_path):
    with pytest.warns(CurationWarning, match="does not say who answered"):
        ws.import_verdicts(returned(ws, tmp_path / "a.xlsx", {"heart": {"verdict": "accept"}}))
        path = returned(ws, tmp_path / "a.xlsx", {"heart": {"verdict": "accept"}, "eye": {"verdict": "reject"}})
        ws.import_verdicts(path)
    assert len({one.curator for one in ws.review(HEART).decisions}) == 2
    assert ws.import_verdicts(shutil.copy(path, tmp_path / "a (1).xlsx")) is None


@pytest.mark.parametrize("hidden_column", [True, False])
def test_the_senders_words_stay_the_senders(ws, tmp_path, hidden_column):
    ws.decide([HEART, BRAIN, EYE], "accept", comment="my reason")
    with pytest.warns(CurationWarning, match="no verdict or comment was filled in"):
        assert ws.import_verdicts(returned(ws, tmp_path / "a.xlsx", hidden_column=hidden_column)) is None
    edits = {
        "heart": {"verdict": "reject"},
        "brain": {"comment": lambda mine: f"{mine}; but see the atlas"},
        "left atrium": {"predicate_id": "skos:broadMatch"},
    }
    step = ws.import_verdicts(returned(ws, tmp_path / "b.xlsx", edits, hidden_column=hidden_column), curator=BOB)
    assert said(step) == {
        (HEART, BOB, "reject", ""),
        (BRAIN, BOB, "remark", "but see the atlas"),
        (LEFT_ATRIUM, BOB, "broad", ""),
    }
    assert [one.comment for one in ws.review(BRAIN).remarks] == ["but see the atlas"]


def untidy(ws, path):
    edits = {"eye": {"object_label": "eyeball"}, "brain": {"my notes": "look again"}}
    added = [
        {"subject_id": "MOUSE:0013", "object_id": "FISH:0015"},
        {"subject_id": "MOUSE:9999", "object_id": "FISH:0015", "comment": "a typing error"},
        {"in_words": "I stopped at row 20."},
    ]
    return returned(ws, path, edits, added, deleted=["heart"])


def check_untidy(ws, table):
    preview = ws.preview(lambda: ws.import_verdicts(table, curator=BOB))
    notes = " ".join(preview.notes)
    assert ("were edited (row" in notes, "1 row that was sent is missing" in notes) == (True, True)
    assert (notes.count("row "), "left out 1 verdict on terms" in notes) == (3, True)
    comments = {one.comment for one in preview.apply().decisions}
    assert {"my_notes: look again", "I stopped at row 20."} < comments
    assert any(comment.endswith("a typing error") for comment in comments)
    assert {ATRIUM, HEART} <= relations(ws.alignment).keys()


def test_added_deleted_and_stray_rows_are_all_accounted_for(ws, tmp_path):
    check_untidy(ws, untidy(ws, tmp_path / "a.xlsx"))


def test_also_through_pandas(ws, tmp_path):
    check_untidy(ws, pd.read_excel(untidy(ws, tmp_path / "a.xlsx")))


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("ending", ["xlsx", "csv"])
def test_also_as_libreoffice_saves_it(ws, tmp_path, ending):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    kind = "csv:Text - txt - csv (StarCalc):44,34,76" if ending == "csv" else ending  # 76 is UTF-8
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", tmp_path / "saved"]
    subprocess.run([*command, untidy(ws, tmp_path / "a.xlsx")], check=True, capture_output=True, timeout=300)
    check_untidy(ws, tmp_path / "saved" / f"a.{ending}")


def test_other_spellings_of_headings_and_numbers_lose_no_name_and_are_no_edits(ws, tmp_path):
    frame = pd.read_excel(returned(ws, tmp_path / "a.xlsx", {"heart": {"verdict": "reject", "your_name": "Ben"}}))
    frame.columns = [name.title().replace("_", "") for name in frame.columns]
    frame.to_csv(tmp_path / "a.csv", sep=";", decimal=",", index=False)
    preview = ws.preview(lambda: ws.import_verdicts(tmp_path / "a.csv"))
    assert (said(preview.step), preview.notes) == ({(HEART, "Ben", "reject", "")}, ())
