"""A column of free text, mapped to terms, reviewed, and written back."""

import csv
import datetime
import shutil

import openpyxl
import pandas as pd
import pytest

import curation
from curation.cli import main
from curation.model.builder import from_axioms
from curation.model.errors import CurationWarning, UsageError, WriteError
from curation.model.values import value_iri
from tests.workspace.workbooks import returned

SHEET = curation.sample_path("tissues.csv")


@pytest.fixture(scope="module")
def mouse():
    return curation.sample().source


@pytest.fixture(scope="module")
def diseases(tmp_path_factory):
    path = tmp_path_factory.mktemp("terms") / "diseases.csv"
    path.write_text(
        "id,label,synonym,parent,xref,obsolete,replaced by\n"
        "D:1,carcinoma,,,,,\nD:2,pharynx carcinoma,,D:1,ICD:C14,,\nD:3,small cell lung carcinoma,SCLC,D:1,,,\n"
        "D:4,recurrent small cell lung carcinoma,,D:3,,,\nD:5,anemia,,,,,\nD:6,old anemia,,,,yes,D:5\n"
        "D:7,renal cell carcinoma,,D:1,,,\n"
    )
    return curation.load(path)


@pytest.mark.parametrize(
    ("value", "term", "relation"),
    [
        ("PHARYNX_CARCINOMA", "D:2", "exact"),
        ("carcinoma, pharynx", "D:2", "exact"),
        ("pharnyx carcinoma", "D:2", "exact"),
        ("Anaemia, unspecified", "D:5", "exact"),
        ("carcinoma NOS", "D:1", "exact"),
        ("recurrent SCLC", "D:4", "exact"),
        ("Renal cell carcinoma (RCC)", "D:7", "exact"),
        ("Other anaemias", "D:5", "broad"),
        ("sickle cell anaemia", "D:5", "broad"),
        ("D:3", "D:3", "exact"),
        ("d:6", "D:5", "exact"),
        ("ICD:C14", "D:2", "close"),
    ],
)
def test_a_value_as_people_type_it(diseases, value, term, relation):
    row = curation.annotate(pd.DataFrame({"dx": [value]}), diseases).to_frame().iloc[0]
    assert (row.dx_id, row.dx_relation) == (term, relation)


def test_a_near_twin_is_no_exact_match_and_a_threshold_blanks_it(diseases):
    table = pd.DataFrame({"dx": ["non-small cell lung carcinoma", "anemia"]})
    assert curation.annotate(table, diseases).to_frame().dx_relation[0] != "exact"
    result = curation.annotate(table, diseases, threshold=0.6)
    assert result.to_frame().dx_id.notna().tolist() == [False, True]
    assert value_iri(table.dx[0]) in {one.subject for one in result.alignment.runners_up}


def test_a_frame_comes_back_as_it_was(mouse):
    values = ["liver", None, "N/A", " liver ", "?", "qqqq", 7]
    table = pd.DataFrame({"n": range(7), "tissue": values}, index=list("abcdeff"))
    before, result = table.copy(), curation.annotate(table, mouse, column="Tissue")
    frame = result.to_frame()
    pd.testing.assert_frame_equal(frame[["n", "tissue"]], before)
    pd.testing.assert_frame_equal(table, before)
    assert frame.tissue_label.fillna("").tolist() == ["liver", "", "", "liver", "", "", ""]
    assert result.summary == "1 of 3 values in “tissue” have a term, which covers 2 of 7 rows"


def test_the_first_ontology_is_preferred_and_a_branch_confines(mouse):
    fish, table = curation.sample().target, pd.DataFrame({"t": ["liver", "swim bladder"]})
    for ontologies, first in (([mouse, fish], "MOUSE_0040"), ([fish, mouse], "FISH_0034")):
        frame = curation.annotate(table, ontologies).to_frame()
        assert (frame.t_id[0], frame.t_label[1]) == (first, "swim bladder")
    confined = curation.annotate(pd.DataFrame({"t": ["ventricle"]}), [fish, mouse], under="MOUSE_0012")
    assert [confined.alignment.label(one.object) for one in confined.alignment] == ["heart ventricle"]


@pytest.mark.parametrize(
    ("columns", "column", "said"),
    [
        (["a", "b"], None, "Say which column to map. t.csv has: a, b"),
        (["a", "b"], "c", "No column is called “c”. t.csv has: a, b"),
        (["a", "a"], "a", "2 columns are called"),
        (["a", "a_id"], "a", "already has the column “a_id”"),
    ],
)
def test_a_refusal_names_the_columns(mouse, tmp_path, columns, column, said):
    (path := tmp_path / "t.csv").write_text(",".join(columns) + "\nx,y\n")
    with pytest.raises(UsageError, match=said):
        curation.annotate(path, mouse, column=column)


def test_a_text_file_keeps_every_byte(mouse, tmp_path):
    lines = ["\ufeffMy samples", "id;tissue;note", '007; liver ;"two\r\nlines"', "", "008;=1+1", '009;"eye";x']
    (path := tmp_path / "in.csv").write_bytes("\r\n".join(lines).encode())
    result = curation.annotate(path, mouse, column="tissue")
    written = result.write(tmp_path / "out.csv").read_bytes().decode()
    assert written.startswith("\ufeffMy samples\r\nid;tissue;note;tissue_id;tissue_label;")
    assert '\r\n007; liver ;"two\r\nlines";MOUSE_0040;liver;exact;0.' in written
    assert '\r\n\r\n008;=1+1;;;;;\r\n009;"eye";x;MOUSE_0033;eye;exact;0.' in written
    assert result.to_frame()[["id", "tissue"]].to_numpy().tolist() == [
        ["007", " liver "],
        ["008", "=1+1"],
        ["009", "eye"],
    ]
    with pytest.warns(CurationWarning, match="holds only the table"):
        sheet = openpyxl.load_workbook(result.write(tmp_path / "out.xlsx")).active
    assert [(cell.value, cell.data_type) for cell in sheet[3][:2]] == [("008", "s"), ("=1+1", "s")]
    with pytest.raises(WriteError, match="it is the table itself"):
        result.write(path)


def test_a_workbook_keeps_its_types_formulas_and_other_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["notes", "=1+1"])
    sheet = book.create_sheet("samples")
    for row in (["id", "tissue", "taken"], ["007", "liver", datetime.datetime(2024, 3, 1)], [], [8, "=eye", None]):
        sheet.append(row)
    sheet["B4"].data_type = "s"
    book.save(tmp_path / "in.xlsx")
    mouse, out = curation.sample_path("mouse.ttl"), tmp_path / "out.xlsx"
    assert main(["annotate", str(tmp_path / "in.xlsx"), str(mouse), "--column", "tissue", "-o", str(out)]) == 0
    book = openpyxl.load_workbook(out)
    assert (book.worksheets[0]["B1"].value, book.worksheets[0]["B1"].data_type) == ("=1+1", "f")
    rows = [row[:5] for row in book["samples"].iter_rows(values_only=True)]
    assert rows[1:] == [
        ("007", "liver", datetime.datetime(2024, 3, 1), "MOUSE_0040", "liver"),
        (None,) * 5,
        (8, "=eye", None, "MOUSE_0033", "eye"),
    ]
    assert book["samples"]["B4"].data_type == "s"


@pytest.fixture
def ws(mouse, tmp_path):
    result = curation.annotate(shutil.copy(SHEET, tmp_path), mouse, column="tissue")
    curation.Workspace.create(tmp_path / "w.curation", result)
    (tmp_path / SHEET.name).unlink()
    return curation.Workspace.open(tmp_path / "w.curation", curator="Ada")


def test_values_may_share_a_term_and_the_queue_weighs_their_rows(ws):
    assert not ws.violations
    table = pd.DataFrame({"t": ["ventricle", *["VENTRICLE"] * 9]})
    weighed = curation.Workspace.create(ws.path.with_name("x"), curation.annotate(table, ws.target))
    row = weighed.review(weighed.next())
    assert (row.subject_label, row.reason.endswith("9 rows hold this value.")) == ("VENTRICLE", True)


def review(ws):
    (proposed,) = ws.partners(value_iri("ventricle"))
    other = next(row.mapping for row in ws.review(proposed).rivals if "ventricle" in row.object_label)
    assert "reject 1 proposal for the same value" in ws.preview(other, "accept").summary
    ws.decide(other, "accept")
    ws.decide((value_iri("liver"), "MOUSE_0040"), "accept")
    ws.no_match(value_iri("tail tip"))
    return ws.target.label(other.object)


def test_the_sheet_comes_out_with_the_decisions(ws):
    chosen = review(ws)
    frame = ws.sheet.to_frame().set_index("sample")
    assert frame.loc["012", ["tissue_label", "tissue_confidence"]].tolist() == [chosen, 1]
    assert (frame.tissue_relation["014"], len(frame)) == ("no match", 14)


def test_next_month_only_new_values_are_asked(ws, tmp_path):
    chosen = review(ws)
    ws.decide(ws.table().unreviewed(), "accept")
    (first,) = ws.export(tmp_path / "march.sssom.tsv")
    rows = list(csv.DictReader((line for line in first.read_text().splitlines() if line[0] != "#"), delimiter="\t"))
    assert {(row.get("subject_id", ""), row["subject_type"]) for row in rows} == {("", "rdfs literal")}

    april = pd.DataFrame({"tissue": ["Ventricle", "tail tip", "liver", "retina"]})
    result = curation.annotate(april, ws.target, known=first)
    assert result.to_frame().tissue_label.fillna("").tolist() == [chosen, "", "liver", "retina"]
    later = curation.Workspace.create(tmp_path / "april.curation", result, curator="Ada")
    later = curation.Workspace.open(later.path)
    assert {row.subject_label for row in later.table(status="queued")} == {"retina"}
    later.decide((value_iri("retina"), "MOUSE_0034"), "accept")
    labels = {
        dict(one.columns)["subject_label"]
        for one in curation.read_alignment(later.export(tmp_path / "april.sssom.tsv")[0])
    }
    assert labels == {row["subject_label"] for row in rows} | {"retina", "Ventricle"}


def test_an_unanswered_value_keeps_its_proposal_and_its_runners_up_next_month(ws, tmp_path):
    table = pd.DataFrame({"tissue": ["ventricle"]})
    fresh = curation.annotate(table, ws.target).alignment
    march = curation.export(fresh, tmp_path / "march.sssom.tsv")
    again = curation.annotate(table, ws.target, known=march).alignment
    assert fresh.runners_up
    assert [one.pair for one in again] == [one.pair for one in fresh]
    assert again.runners_up == fresh.runners_up


def test_a_colleague_answers_in_a_workbook(ws, tmp_path):
    ws.import_verdicts(returned(ws, tmp_path / "w.xlsx", {"cerebelum": {"verdict": "accept"}}), curator="Ben")
    assert [row.subject_label for row in ws.table(status="accepted")] == ["cerebelum"]


def test_an_empty_column_is_told(mouse):
    with pytest.warns(CurationWarning, match="holds no values"):
        assert curation.annotate(pd.DataFrame({"t": [None, "N/A"]}), mouse).to_frame().t_id.isna().all()
    assert not curation.annotate(pd.DataFrame({"t": ["%%", "liver"]}), from_axioms("none")).alignment


def test_on_curated_diagnoses_it_beats_text2term(data):
    """text2term 4.6 gets 0.684 of these right. The weights have seen them: benchmarks/values.py has unseen figures."""
    ncit = curation.load(data / "disease" / "ncit.obo.gz")
    frame = curation.annotate(data / "values" / "cbioportal-ncit.csv", ncit, column="value").to_frame()
    assert (
        sum(found in answer.split("|") for found, answer in zip(frame.value_id, frame.answer, strict=True)) / len(frame)
        >= 0.789
    )
