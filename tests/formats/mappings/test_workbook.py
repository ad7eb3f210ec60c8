import shutil
import subprocess
import zipfile

import openpyxl
import pytest

from curation import CurationWarning, LimitError, ReadError, export, read_alignment
from tests.formats.mappings.helpers import ORGANS, A, B, read


@pytest.fixture
def workbook(tmp_path):
    return export(read_alignment(ORGANS), tmp_path / "review.xlsx")


def give_verdicts(path):
    book = openpyxl.load_workbook(path)
    sheet = book["mappings"]
    sheet["B2"], sheet["B5"], sheet["C5"] = "Accept", "reject", "not in mice"
    book.save(path)


def assert_as_before_but_for_verdicts(path):
    with pytest.warns(CurationWarning, match="2 rows .* verdict"):
        back = read_alignment(path)
    original = read_alignment(ORGANS)
    assert dict(back[0].columns)["verdict"] == "accept"
    assert set(back[3].columns) - set(original[3].columns) == {("verdict", "reject"), ("comment", "not in mice")}
    assert (back[1:3], back[4:], back.metadata) == (original[1:3], original[4:], original.metadata)


def test_it_has_sentences_labels_a_frozen_header_and_a_drop_down(workbook):
    sheet = openpyxl.load_workbook(workbook)["mappings"]
    assert [cell.value for cell in sheet[1][:5]] == ["in_words", "verdict", "comment", "your_name", "subject_id"]
    assert sheet["A4"].value == "“left atrium” is narrower than “atrium”"
    assert sheet.freeze_panes == "A2"
    choices, _ = sheet.data_validations.dataValidation
    assert (str(choices.sqref), choices.formula1) == (
        "B2:B12",
        '"accept,reject,unsure,exact,broad,narrow,close,related"',
    )


def test_no_label_is_a_formula_and_no_identifier_a_number(workbook):
    header, *rows = openpyxl.load_workbook(workbook)["mappings"].rows
    cells = [
        cell
        for row in rows
        for title, cell in zip(header, row, strict=True)
        if cell.value and title.value != "confidence"
    ]
    assert {"=SUM(A1:A2)", "007", "1-2"} <= {cell.value for cell in cells}
    assert {(cell.data_type, cell.number_format) for cell in cells} == {("s", "@")}


def test_verdicts_come_back(workbook):
    give_verdicts(workbook)
    assert_as_before_but_for_verdicts(workbook)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_it_reads_back_after_libreoffice_has_saved_it(workbook, tmp_path):
    give_verdicts(workbook)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "saved", workbook]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    saved = tmp_path / "saved" / workbook.name
    assert b"LibreOffice" in zipfile.ZipFile(saved).read("docProps/app.xml")
    assert_as_before_but_for_verdicts(saved)
    assert openpyxl.load_workbook(saved)["mappings"].data_validations.count == 2


def test_a_table_on_a_later_worksheet_with_dates_and_a_label_taken_for_a_formula(tmp_path):
    import datetime

    book = openpyxl.Workbook()
    book.active.append(["Notes for the team"])
    sheet = book.create_sheet("Data")
    sheet.append(["subject_id", "predicate_id", "object_id", "object_label", "mapping_date"])
    sheet.append([A + "1", "skos:exactMatch", B + "1", "=heart", datetime.datetime(2024, 2, 1)])
    book.save(tmp_path / "theirs.xlsx")
    with pytest.warns(CurationWarning, match="Only the worksheet “Data”"):
        (mapping,) = read_alignment(tmp_path / "theirs.xlsx")
    assert dict(mapping.columns) == {"object_label": "=heart", "mapping_date": "2024-02-01"}


def test_a_workbook_that_unpacks_without_end_is_refused(workbook):
    with zipfile.ZipFile(workbook, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet3.xml", b" " * 30_000_000)
    with pytest.raises(LimitError, match="unpacks"):
        read_alignment(workbook)


def test_a_cut_workbook_is_refused(workbook):
    with pytest.raises(ReadError, match="cut off"):
        read(workbook.read_bytes()[:-200])
