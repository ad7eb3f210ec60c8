from dataclasses import replace

import pytest
import sssom_pydantic

from curation import Alignment, Evidence, Mapping, Relation, UsageError, export, load, read_alignment
from curation.model import Field
from tests.formats.mappings.helpers import HEADER, A, B, quietly, read, sssom, two_ontologies

BY_HAND = (("mapping_justification", "semapv:ManualMappingCuration"),)
UNTIDY = (
    "\ufeff# Kept by the anatomy group\r\n# curie_map:\r\n#     B: 'https://example.org/b#'\r\n"
    f"#     A: {A}\r\n# license: https://example.org/l\r\n"
    "object_id\tpredicate_id\tsubject_id\tcomment\tmapping_justification\r\n"
    'B:1\t"skos:exactMatch"\tA:1\t"two\r\nlines"\tsemapv:ManualMappingCuration\r\n\r\n'
    "B:3\tskos:exactMatch\tA:3\t padded \tsemapv:ManualMappingCuration"
)


def written(alignment, tmp_path, **options):
    return quietly(export, alignment, tmp_path / "out.sssom.tsv", **options).read_bytes().decode()


def adding(alignment, *mappings):
    return alignment.with_mappings([*alignment, *mappings])


@pytest.mark.parametrize("way", [0, 1, -1])
def test_only_the_changed_cell_and_the_new_row_differ_whichever_way_it_was_read(tmp_path, way):
    alignment = quietly(read, UNTIDY, *(two_ontologies()[::way] if way else ()))
    assert written(alignment, tmp_path) == UNTIDY
    assert [one.origin.line for one in alignment] == [7, 10]
    changed = alignment[0].with_relation(Relation.NARROW if way < 0 else Relation.BROAD)
    new = Mapping(*(A + "2", B + "2")[:: way or 1], columns=BY_HAND)
    expected = UNTIDY.replace('"skos:exactMatch"', '"skos:broadMatch"').replace(
        "B:3", "B:2\tskos:exactMatch\tA:2\t\tsemapv:ManualMappingCuration\r\nB:3"
    )
    assert written(alignment.with_mappings([new, alignment[1], changed]), tmp_path) == expected


@pytest.mark.parametrize(
    ("order", "expected"),
    [("1 10 7", "1 10 5 7"), ("1 7 10", "1 5 7 10"), ("7 1 9 3", "7 1 9 3 5"), ("7 5 9 3", "7 5 5 9 3")],
)
def test_a_new_row_goes_where_the_order_puts_it(tmp_path, order, expected):
    alignment = read(sssom(*(f"A:{n};skos:exactMatch;B:{n}" for n in order.split())))
    lines = written(adding(alignment, Mapping(A + "5", B + "6")), tmp_path).splitlines()[6:]
    assert [line.split("\t")[0][2:] for line in lines] == expected.split()


def test_a_column_or_a_prefix_is_added_when_asked_for_or_needed(tmp_path):
    alignment = read(sssom("A:1;skos:exactMatch;B:1"), curated=True)
    assert written(alignment, tmp_path, columns=["comment"]) == sssom("A:1;skos:exactMatch;B:1;", more="comment")
    denial = Mapping(A + "2", "http://purl.obolibrary.org/obo/CL_1", negated=True, columns=(("comment", "no"),))
    lines = written(adding(alignment, denial), tmp_path).splitlines()
    assert lines[3] == "#  CL: http://purl.obolibrary.org/obo/CL_"
    assert lines[-1] == "A:2\tskos:exactMatch\tCL:1\tsemapv:UnspecifiedMatching\tNot"
    with pytest.raises(UsageError, match="columns"):
        export(alignment, tmp_path / "out.tsv", columns="comment")


@pytest.mark.parametrize("name", ["out.sssom.tsv", "out.json"])
def test_a_changed_set_is_valid_and_rightly_credited(tmp_path, name):
    head = HEADER + '#mapping_set_version: "2"\n#mapping_tool: Lexy\n#mapping_date: 2020-01-01\n'
    alignment = read(sssom("A:1;skos:exactMatch;B:1;A:r1;1:1", more="record_id;mapping_cardinality", header=head))
    new = Mapping(A + "1", B + "2", columns=(("mapping_date", "2024-02-02"), *BY_HAND))
    nothing = Mapping(A + "3", "https://w3id.org/sssom/NoTermFound", columns=BY_HAND)
    again = read_alignment(quietly(export, adding(alignment, new, nothing), tmp_path / name))
    rows = {one.object[-1]: again.metadata | dict(one.columns) for one in again}
    assert again.metadata["mapping_set_version"].startswith("2+edit.")
    assert len({row["record_id"] for row in rows.values()}) == 3
    assert [rows[key]["mapping_cardinality"] for key in "12d"] == ["1:n", "1:n", "1:0"]
    assert [(rows[key].get("mapping_tool"), rows[key]["mapping_date"]) for key in "12"] == [
        ("Lexy", "2020-01-01"),
        (None, "2024-02-02"),
    ]
    assert "object_source" in rows["d"]
    if name.endswith("tsv"):
        assert len(sssom_pydantic.read(tmp_path / name)[0]) == 3


def test_a_justification_of_1_1_sets_the_version(tmp_path):
    mapping = Mapping(A + "1", B + "1", evidence=(Evidence("m", "alike", 1, "StructuralMatching"),))
    assert written(Alignment(*two_ontologies(), [mapping]), tmp_path).startswith('#sssom_version: "1.1"')


def test_sssom_in_rdf_is_read_with_its_enumerations():
    (mapping,) = read(
        "@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix sssom: <https://w3id.org/sssom/> .\n"
        f"<{A}r1> a owl:Axiom; owl:annotatedSource <{A}1>; owl:annotatedTarget <{B}1>; sssom:subject_type owl:Class;"
        "owl:annotatedProperty <http://www.w3.org/2004/02/skos/core#exactMatch>;"
        "sssom:predicate_modifier sssom:NegatedPredicate ."
    )
    assert (mapping.negated, dict(mapping.columns)) == (True, {"subject_type": "owl class", "record_id": A + "r1"})


@pytest.mark.parametrize(
    ("text", "curated"),
    [
        (sssom("A:1;skos:exactMatch;B:1"), False),
        (sssom("A:1;skos:exactMatch;B:1;Someone", more="author_label"), True),
        (sssom("A:1;skos:exactMatch;B:1", header=HEADER + "#creator_label: Someone\n"), True),
        (sssom("A:1;skos:exactMatch;B:1", header=HEADER + "#creator_label: Someone\n#mapping_tool: Lexy\n"), False),
        (sssom("A:1;skos:exactMatch;B:1").replace("Lexical", "Unspecified"), True),
        (f"{A}1\t{B}1\t=\n", False),
    ],
)
def test_a_curated_set_is_told_from_a_matchers_output_and_can_be_overruled(text, curated):
    assert read(text).files[0].curated is curated
    assert read(text, curated=not curated).files[0].curated is not curated


def test_a_robot_template_and_xref_lines(tmp_path):
    mappings = [Mapping(A + "1", B + "1"), Mapping(A + "1", B + "2", "broad"), Mapping(A + "2", B + "3", negated=True)]
    alignment = replace(Alignment(*two_ontologies(), mappings), prefixes={"A": A, "B": B})
    _, template, *rows = (
        line.split("\t") for line in quietly(export, alignment, tmp_path / "a.robot.tsv").read_text().splitlines()
    )
    assert [[(how, cell) for how, cell in zip(template, row, strict=True) if how and cell] for row in rows] == [
        [("ID", A + "1"), ("TYPE", "owl:Class"), ("AI skos:exactMatch", B + "1")],
        [("ID", A + "1"), ("TYPE", "owl:Class"), ("AI skos:broadMatch", B + "2")],
    ]
    (term,) = load(quietly(export, alignment, tmp_path / "a.xrefs.obo")).terms()
    assert (term.iri, term._texts(Field.XREF_QUALIFIER)) == (A + "1", ("B:1\tskos:exactMatch", "B:2\tskos:broadMatch"))
