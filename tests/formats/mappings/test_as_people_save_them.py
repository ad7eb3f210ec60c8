import csv
import gzip
import io
import random
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import fuzz
from curation import Alignment, CurationError, Mapping, Relation, export, read_alignment
from tests.formats.mappings.helpers import ORGANS, A, B, again, quietly, read, same_rows, two_ontologies

TEXT = ORGANS.read_text(encoding="utf-8")
COMMENTS = [line for line in TEXT.splitlines() if line.startswith("#")]
ROWS = list(csv.reader(TEXT.splitlines()[len(COMMENTS) :], delimiter="\t"))


def saved(separator="\t", *, rows=ROWS, title=(), **dialect):
    """As a spreadsheet does it: every line is a row of the full width."""
    file = io.StringIO()
    lines = [*title, *([line] for line in COMMENTS), *rows]
    csv.writer(file, delimiter=separator, **dialect).writerows(row + [""] * (len(ROWS[0]) - len(row)) for row in lines)
    return file.getvalue()


VARIANTS = {
    "bom": "\ufeff" + TEXT,
    "utf-16": TEXT.encode("utf-16"),
    "gzip": gzip.compress(TEXT.encode()),
    "crlf": TEXT.replace("\n", "\r\n"),
    "cr": TEXT.replace("\n", "\r"),
    "no last line end": TEXT.rstrip("\n"),
    "tabs after header lines": saved(),
    "everything quoted": saved(quoting=csv.QUOTE_ALL),
    "commas": saved(","),
    "semicolons and decimal commas": saved(
        ";", rows=[[c.replace(".", ",") if c.lstrip("-")[:2] == "0." else c for c in row] for row in ROWS]
    ),
    "padded cells": saved(rows=[[f" {cell}\u00a0" for cell in row] for row in ROWS]),
    "empty rows": saved(rows=[row for filled in ROWS for row in ([], filled)]),
    "title row": saved(",", title=[["Organ mappings, second draft"], []]),
    "title comment": "# Organ mappings\n" + TEXT,
    "upper case columns": saved(rows=[[name.upper() for name in ROWS[0]], *ROWS[1:]]),
    "spaced columns": saved(rows=[[name.replace("_", " ").title() for name in ROWS[0]], *ROWS[1:]]),
    "other case in cells": TEXT.replace("skos:exactMatch", "SKOS:ExactMatch")
    .replace("\tNot\t", "\tNOT\t")
    .replace("A:002", "a:002")
    .replace("semapv:LexicalMatching", "SEMAPV:LEXICALMATCHING"),
    "space after the hash": TEXT.replace("\n#", "\n# ").replace("#sssom", "# sssom"),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_a_spreadsheets_sssom_is_the_same_alignment(name):
    found, expected = quietly(read, VARIANTS[name]), read(TEXT)
    assert (found, found.metadata, found.prefixes) == (expected, expected.metadata, expected.prefixes)


@pytest.mark.parametrize(("separator", "above"), [("\t", ""), (";", "# Exported: 2024-01-31\n")])
def test_a_plain_table_saved_again_has_its_labels_without_the_guard_against_formulas(tmp_path, separator, above):
    path, file = quietly(export, read(TEXT), tmp_path / "out.csv"), io.StringIO()
    csv.writer(file, delimiter=separator).writerows(csv.reader(path.read_text(encoding="utf-8").splitlines()))
    assert dict(read(above + file.getvalue())[4].columns)["object_label"] == "=SUM(A1:A2)"


def test_another_matchers_table_with_comments_above_it():
    found = quietly(
        read,
        f"#Alignment File\n#Source ontology:\t{A}\n#Exported: today\n"
        f"Source URI\tSource Label\tTarget URI\tTarget Label\tSimilarity\tRelationship\n{A}1\ta\t{B}1\tb\t0.8\t<\n",
    )
    assert found.mappings == (Mapping(A + "1", B + "1", "broad", 0.8, columns=found[0].columns),)
    assert found[0].columns == (("object_label", "b"), ("subject_label", "a"))


def test_a_file_that_is_no_table_is_shown_by_its_beginning():
    with pytest.raises(CurationError, match="begins with “// exported”"):
        read('// exported\n{"mappings": []}\n')


@pytest.mark.parametrize("name", ["out.tsv", "out.tsv.gz", "out.json", "out.rdf", "out.xlsx", "out.logmap.tsv"])
def test_a_cut_is_refused_or_warned_about_unless_it_falls_between_rows(tmp_path, name):
    content, chance = quietly(export, read(TEXT), tmp_path / name).read_bytes(), random.Random(name)
    for _ in range(200):
        cut = content[: chance.randrange(len(content.rstrip()))]
        try:
            alignment = quietly(read, cut)
        except CurationError:
            continue
        assert (name.endswith(".tsv") and cut.endswith(b"\n")) or "cut off" in " ".join(alignment.warnings)


@pytest.mark.parametrize("reader", ["alignment-table", "alignment-format", "sssom-json", "mapping-rdf"])
def test_damaged_files_raise_only_our_errors(reader):
    outcomes = set(islice(fuzz.attempts(reader), 150))
    assert outcomes == {True, False}


TEXTS = (
    st.text(st.sampled_from("ab =\t\n\r\"',;|\\#<&_x0é😀\u2028"), min_size=1, max_size=8).map(str.strip).filter(bool)
)
IRIS = st.builds(
    str.__add__,
    st.sampled_from([A, B, "urn:x:", "http://purl.obolibrary.org/obo/X_"]),
    st.text("a1/#_:&%é", max_size=4),
)
MAPPINGS = st.builds(
    Mapping,
    IRIS,
    IRIS,
    st.sampled_from(Relation),
    st.none() | st.floats(0, 1),
    negated=st.booleans(),
    columns=st.dictionaries(st.sampled_from(["comment", "subject_label", "my column", "ext"]), TEXTS).map(
        lambda cells: tuple(sorted(cells.items()))
    ),
)


@pytest.mark.filterwarnings("ignore:.*would run as a formula")
@given(st.lists(MAPPINGS, max_size=5), TEXTS, st.sampled_from(["tsv", "tsv", "sssom.csv", "json", "xlsx"]))
def test_any_alignment_survives_a_round_trip(tmp_path, mappings, comment, ending):
    empty = read_alignment(ORGANS)
    alignment = Alignment(empty.source, empty.target, mappings + mappings[:1], metadata={"comment": comment})
    back = again(alignment, tmp_path / f"out.{ending}")
    assert same_rows(back, alignment)
    assert back.metadata["comment"] == comment


@given(st.lists(MAPPINGS, max_size=5))
def test_the_alignment_format_keeps_whatever_it_does_not_name(tmp_path, mappings):
    kept = [m for m in mappings if not m.negated and m.relation in ("exact", "broad", "narrow")]
    back = quietly(again, Alignment(*two_ontologies(), mappings), tmp_path / "out.rdf")
    assert [(m.pair, m.relation, m.confidence, m.columns) for m in back] == [
        (m.pair, m.relation, m.confidence, tuple(cell for cell in m.columns if cell[0] != "my column")) for m in kept
    ]
