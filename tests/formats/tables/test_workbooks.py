"""A workbook comes back whole, with the new columns where a person would put them."""

import csv
import re
import shutil
import subprocess
import zipfile

import openpyxl
import pytest
from openpyxl.worksheet.table import Table

import curation
from curation.cli import main
from curation.model.builder import from_axioms
from curation.model.errors import CurationWarning, LimitError, UsageError

MOUSE = curation.sample().source
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:openpyxl")


def saved(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewritten(path, change, part="xl/worksheets/sheet1.xml"):
    own = parts(path)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in own.items():
            archive.writestr(name, change(content.decode()) if name == part else content)
    return path


def rows_of(sheet):
    return [list(row) for row in sheet.iter_rows(values_only=True)]


@pytest.fixture
def mapped(shared, tmp_path):
    def run(name, column="tissue", ontology=MOUSE):
        given = shared / "cases" / "workbooks" / f"{name}.xlsx"
        out = curation.annotate(given, ontology, column=column).write(tmp_path / given.name)
        before, after = parts(given), parts(out)
        assert before.keys() == after.keys()
        return out, sorted(name for name in before if before[name] != after[name])

    return run


def test_only_the_worksheet_changes_and_formulas_keep_their_results(mapped):
    out, changed = mapped("chart-and-text-box")
    assert changed == ["xl/worksheets/sheet1.xml"]
    assert b"<xm:sqref>F8</xm:sqref>" in parts(out)[changed[0]]
    assert [row[3] for row in rows_of(openpyxl.load_workbook(out, data_only=True).active)[1:]] == [2, 4, 6]


@pytest.mark.parametrize(("name", "heading"), [("note-merged", "F1"), ("header-merged", "E1")])
def test_the_new_columns_stand_after_merged_cells(mapped, name, heading):
    assert openpyxl.load_workbook(mapped(name)[0]).active[heading].value == "tissue_id"


def test_a_merge_to_the_last_row_costs_nothing(mapped):
    out, (changed,) = mapped("merged-to-the-last-row", "label")
    assert re.search(rb'r="O2"[^/]*>liver<', parts(out)[changed])


def test_each_row_of_a_merged_value_gets_its_term(mapped):
    assert [row[3] for row in rows_of(openpyxl.load_workbook(mapped("vertical")[0]).active)[1:]] == [
        "liver",
        "liver",
        "heart",
    ]


def test_the_new_columns_are_visible_and_inside_the_table(mapped):
    columns = openpyxl.load_workbook(mapped("hidden-columns")[0]).active.column_dimensions.values()
    assert [(one.min, one.max, one.hidden) for one in columns] == [(3, 6, False), (7, 16384, True)]
    sheet = openpyxl.load_workbook(mapped("excel-table")[0]).active
    table = sheet.tables["Table1"]
    assert (table.ref, table.autoFilter.ref, table.column_names) == ("A1:F3", "A1:F3", rows_of(sheet)[0])


def test_a_formula_is_its_result_also_in_what_was_written(mapped):
    out, _ = mapped("formula-column")
    frame = curation.annotate(out, MOUSE, column="tissue").to_frame()
    assert frame[["tissue", "tissue_label"]].fillna("").to_numpy().tolist() == [["heart", "heart"], ["", ""]]


def test_every_worksheet_with_the_column_is_mapped_but_not_a_codebook(mapped):
    out, changed = mapped("two-sites", "diagnosis")
    assert changed == ["xl/workbook.xml", "xl/worksheets/sheet2.xml", "xl/worksheets/sheet3.xml"]
    assert openpyxl.load_workbook(out)["Site B"].auto_filter.ref == "A1:J4"
    with pytest.warns(CurationWarning, match="“Codebook” was left alone"):
        assert mapped("codebook-first", "diagnosis")[1][1:] == ["xl/worksheets/sheet3.xml", "xl/worksheets/sheet4.xml"]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_finds_the_chart_the_results_and_the_filter(mapped, tmp_path):
    files = [mapped("chart-and-text-box")[0], mapped("excel-table")[0], mapped("two-sites", "diagnosis")[0]]
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "fods", "--outdir", tmp_path, *files], check=True)
    chart, table, sites = (path.with_suffix(".fods").read_text() for path in files)
    assert "<chart:chart" in chart and re.search(r'formula="of:=\[\.C4]\*2"[^>]*value="6"', chart)
    assert 'target-range-address="Sheet1.A1:Sheet1.F3"' in table
    assert "<chart:chart" in sites and "Site B&apos;.J4" in sites


def test_worksheets_are_named_and_chosen(tmp_path, capsys):
    path = saved(
        tmp_path / "in.xlsx", A=[["tissue", "n"], ["liver", 1]], B=[["Site B"], ["n", "Tissue"], [2, "eye"]], C=[["x"]]
    )
    result = curation.annotate(path, MOUSE, column="tissue")
    assert "in “tissue” of the worksheets “A” and “B”" in result.summary
    assert result.to_frame().iloc[:, [0, 1, 2, 4]].to_numpy().tolist() == [
        ["A", "liver", 1, "liver"],
        ["B", "eye", 2, "eye"],
    ]
    command = ["annotate", str(path), str(curation.sample_path("mouse.ttl")), "--column", "tissue"]
    assert main([*command, "--sheet", "b", "-o", str(tmp_path / "out.xlsx")]) == 0
    assert "of the worksheet “B”" in capsys.readouterr().out
    assert [sheet.max_column for sheet in openpyxl.load_workbook(tmp_path / "out.xlsx")] == [2, 6, 1]
    for sheet, said in (("D", "No worksheet is called “D”. in.xlsx has: A, B, C"), (["A", "C"], "“C” has no column")):
        with pytest.raises(UsageError, match=said):
            curation.annotate(path, MOUSE, column="tissue", sheet=sheet)


def test_a_code_is_what_its_cell_shows(shared, tmp_path):
    case = shared / "cases" / "formatted-codes"
    result = curation.annotate(case / "sheet.xlsx", curation.load(case / "activities.csv"))
    rows = list(csv.reader(result.write(tmp_path / "out.csv").read_text().splitlines()))
    assert [row[:3] for row in rows[1:]] == [
        ["41.10", "41.10", "Making of paper kites"],
        ["0710", "0710", "Cutting of reeds"],
    ]
    sheet = openpyxl.load_workbook(result.write(tmp_path / "out.xlsx")).active
    assert [(row[0].number_format, row[1].value) for row in sheet.iter_rows(min_row=2)] == [
        ("0.00", "41.10"),
        ("0000", "0710"),
    ]


@pytest.mark.parametrize(
    ("number", "format", "shown"),
    [
        (7, "000", "007"),
        (12345, "000", "12345"),
        (1.5, "000.00", "001.50"),
        (0.5, "0.00", "0.50"),
        (12345, "000\\-000", "012-345"),
        (3.1, '"C"00.0', "C03.1"),
        (3.1, "00.0#", "03.1"),
        (0.8765, "0.00", "0.8765"),
        (0.5, "0%", "0.5"),
        (45352, "yyyy-mm-dd", "2024-03-01"),
    ],
)
def test_number_formats(tmp_path, number, format, shown):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"] = "code", number
    book.active["A2"].number_format = format
    book.save(tmp_path / "in.xlsx")
    values = curation.annotate(tmp_path / "in.xlsx", MOUSE).alignment.source
    assert [term.label for term in values.terms()] == [shown]


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: xml.replace("><", ">\n<").replace('"', "'"),
        lambda xml: re.sub(r'(<row r="(\d)".*?)</row>', r'\1<c r="C\2" s="0"/><c r="Z\2" s="0"/></row>', xml),
    ],
    ids=["no places", "a prefix", "indented", "empty cells"],
)
def test_other_writers_xml_is_patched_too_and_text_stays_text(tmp_path, change):
    label = "<b>=é_x0041_ & 肝\x01"
    ontology = from_axioms("odd", labels={"http://example.org/liver": label})
    path = rewritten(saved(tmp_path / "in.xlsx", A=[["code", "n"], ["http://example.org/liver", "é肝"]]), change)
    out = curation.annotate(path, ontology, column="code").write(tmp_path / "out.xlsx")
    assert rows_of(openpyxl.load_workbook(out).active)[1][1:5] == [
        "é肝",
        "liver",
        "<b>=é_x005F_x0041_ & 肝_x0001_",  # openpyxl does not undo the escapes
        "exact",
    ]


def test_cells_beside_a_table_are_told(tmp_path):
    book = openpyxl.load_workbook(saved(tmp_path / "in.xlsx", A=[["tissue"], ["liver", None, "a note"]]))
    book.active.add_table(Table(displayName="T", ref="A1:A2"))
    book.save(tmp_path / "in.xlsx")
    with pytest.warns(CurationWarning, match="cells beside the table"):
        out = curation.annotate(tmp_path / "in.xlsx", MOUSE, column="tissue").write(tmp_path / "out.xlsx")
    assert rows_of(openpyxl.load_workbook(out).active)[1][2:5] == ["a note", "MOUSE_0040", "liver"]


def test_a_formula_without_a_result_is_not_read_as_words(tmp_path):
    path = saved(tmp_path / "in.xlsx", A=[["tissue"], ['=LOWER("LIVER")'], ["eye"]])
    with pytest.warns(CurationWarning, match="1 formula has no result yet"):
        assert curation.annotate(path, MOUSE).to_frame().tissue_label.fillna("").tolist() == ["", "eye"]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ('<row><c r="XFD1"><v>1</v></c></row>' * 1000, "more than the limit of 15,000,000 cells"),
        ("<a>" * 100_000 + "</a>" * 100_000, "nested deeper"),
    ],
    ids=["far cells", "deep"],
)
def test_a_small_workbook_that_would_fill_the_memory_is_refused(tmp_path, rows, said):
    path = rewritten(
        saved(tmp_path / "in.xlsx", A=[["tissue"]]), lambda xml: xml.replace("</sheetData>", rows + "</sheetData>")
    )
    with pytest.raises(LimitError, match=said):
        curation.annotate(path, MOUSE)


def test_a_workbook_that_unpacks_to_too_much_is_refused(tmp_path):
    path = saved(tmp_path / "in.xlsx", A=[["id", "label"], ["A:1", "a"]])
    with pytest.raises(LimitError, match="unpacks to more than the limit of 1,000 bytes"):
        curation.load(path, limits=curation.Limits(workbook_bytes=1000))


def test_a_codebook_with_no_header_of_its_own_is_left_alone(tmp_path):
    about = [["Our study"], ["tissue", "the organ sampled"], ["Age", "in years"]]
    path = saved(tmp_path / "study.xlsx", About=about, Samples=[["tissue", "age"], ["heart", 3]])
    with pytest.warns(CurationWarning, match="“About” was left alone"):
        assert curation.annotate(path, MOUSE, column="tissue").to_frame().tissue_label.tolist() == ["heart"]


def test_the_new_columns_do_not_join_another_table_beside_the_data(tmp_path):
    book = openpyxl.load_workbook(path := saved(tmp_path / "in.xlsx", Data=[["tissue", None, "key"], ["eye", None, 1]]))
    book.active.add_table(Table(displayName="Samples", ref="A1:A2"))
    book.active.add_table(Table(displayName="Legend", ref="C1:C2"))
    book.save(path)
    with pytest.warns(CurationWarning, match="cells beside the table"):
        out = curation.annotate(path, MOUSE, column="tissue").write(tmp_path / "out.xlsx")
    assert openpyxl.load_workbook(out).active.tables["Legend"].ref == "C1:C2"
