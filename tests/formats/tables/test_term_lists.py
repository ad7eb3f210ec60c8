import csv

import openpyxl
import pytest

from curation.formats.loading import load, load_bytes
from curation.model.errors import CurationWarning, ReadError
from tests.formats.helpers import SAMPLES, content, written


def table(text):
    return load_bytes(text.encode(), "my list.csv")


@pytest.fixture(scope="module")
def rows():
    return list(csv.reader((SAMPLES / "organs.csv").read_text(encoding="utf-8").splitlines()))


def test_identifiers_labels_synonyms_and_parents():
    organs = load(SAMPLES / "organs.csv")
    assert (organs["ORG:2"].label, organs["ORG:2"].synonyms) == ("heart", ("cor", "cœur"))
    assert [term.label for term in organs["ORG:4"].parents] == ["organ", "gland"]
    assert organs["ORG:1"].definition == "A part, with a job."
    assert organs.reading.unused == {"checked_by": 1}


@pytest.mark.parametrize("separator", ["\t", ";"])
def test_as_a_spreadsheet_saves_it(rows, separator):
    lines = [separator.join(f" {cell} " for cell in row) for row in [[name.upper() for name in rows[0]], *rows[1:]]]
    with pytest.warns(CurationWarning, match="above the header"):
        found = load_bytes("\r\n\r\n".join(["My organs", *lines, ""]).encode("utf-16"), "organs.txt")
    assert content(found) == content(load(SAMPLES / "organs.csv"))


def test_a_workbook(rows, tmp_path):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    workbook.save(tmp_path / "organs.xlsx")
    assert content(load(tmp_path / "organs.xlsx")) == content(load(SAMPLES / "organs.csv"))


def test_plain_codes_parents_by_label_and_repeated_rows():
    found = table("Code,Term,Synonym 1,Synonym 2,Parent\n007,NA,,,\nA/1,b,x; y,z,na\nA/1,b,w,,007\n")
    assert list(found) == ["urn:terms:my%20list#007", "urn:terms:my%20list#A%2F1"]
    _, child = found.terms()
    assert (child.synonyms, [term.label for term in child.parents]) == (("w", "x", "y", "z"), ["NA"])


def test_rows_that_make_no_sense_are_reported():
    with pytest.warns(CurationWarning):
        found = table("id,label,parent\nX:1,a,\nX:2,a,\n,b,\nX:3,c,a\nX:4,d,X:9\nX:5,e, f,X:1\n")
    assert written(found) == {"SubClassOf(X_4 X_9)"}
    for report in ("row 4: skipped “b”", "several terms have that label", "“X:9” in row 6", "row 7"):
        assert report in " ".join(found.warnings)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("X:1,heart\n", "needs a header row"), ("subject_id\tobject_id\nX:1\tY:1\n", "is an alignment")],
)
def test_other_tables_are_refused_with_the_cause(text, cause):
    with pytest.raises(ReadError, match=cause):
        table(text)


def test_the_template_strings_of_a_robot_template_are_no_term():
    found = load_bytes(b"ID,Label,Parent\nID,LABEL,SC %\nX:1,organ,\nX:2,heart,organ\n", "template.csv")
    assert written(found) == {"SubClassOf(X_2 X_1)"}
    assert len(found) == 2


def test_the_fence_of_a_table_copied_from_markdown_is_no_term():
    with pytest.warns(CurationWarning, match="above the header"):
        found = table("```csv\nid,label\nORG:1,organ\n```\n")
    assert [term.label for term in found.terms()] == ["organ"]
