import pytest

from curation import CurationWarning, ReadError, Relation, UsageError, read_alignment
from curation.model.builder import from_axioms
from curation.model.mapping import Direction
from curation.model.vocabulary import NO_TERM_FOUND, OBO
from tests.formats.mappings.helpers import HEADER, ORGANS, A, B, quietly, read, sssom, two_ontologies

UP, DOWN = Direction(A + "1", B + "1"), Direction(B + "1", A + "1")


def faults(content, *ontologies):
    with pytest.raises(ReadError) as caught:
        read(content, *ontologies)
    return [(fault.row, fault.column) for fault in caught.value.faults], str(caught.value)


@pytest.mark.parametrize(
    ("predicate", "directions"),
    [
        ("skos:exactMatch", (UP, DOWN)),
        ("owl:equivalentClass", (UP, DOWN)),
        ("skos:broadMatch", (UP,)),
        ("rdfs:subClassOf", (UP,)),
        ("skos:narrowMatch", (DOWN,)),
        ("sssom:superClassOf", (DOWN,)),
        ("skos:closeMatch", ()),
        ("skos:relatedMatch", ()),
        ("http://www.geneontology.org/formats/oboInOwl#hasDbXref", ()),
        (OBO + "BFO_0000050", ()),
    ],
)
def test_the_predicate_describes_the_object(predicate, directions):
    assert read(sssom(f"A:1;{predicate};B:1"))[0].directions == directions


def test_negative_disputed_literal_and_empty_handed_rows_are_kept_from_the_reasoner():
    rows = {mapping.subject.removeprefix(A): mapping for mapping in read_alignment(ORGANS)}
    assert (rows["006"].negated, rows["010"].negated, rows["007"].object, rows["008"].object) == (
        True,
        True,
        NO_TERM_FOUND,
        "",
    )
    assert [name for name, mapping in rows.items() if mapping.directions] == ["001", "002", "003", "004"]


def test_cells_and_metadata_stay_text():
    alignment = read_alignment(ORGANS)
    assert dict(alignment[4].columns) == {
        "subject_label": "NA",
        "object_label": "=SUM(A1:A2)",
        "comment": "#1 of 2",
        "ext_batch": "1-2",
    }
    assert alignment[4].confidence is None
    assert dict(alignment[2].columns)["comment"] == 'a "quoted" word, and a comma'
    assert (alignment.metadata["mapping_set_version"], alignment.metadata["mapping_date"]) == ("1.10", "2024-02-29")


def test_a_hash_after_the_header_is_data():
    text = HEADER + "comment\tsubject_id\tpredicate_id\tobject_id\tmapping_justification\n"
    (mapping,) = read(text + "#one: two\tA:1\tskos:exactMatch\tB:1\tsemapv:LexicalMatching\n")
    assert dict(mapping.columns)["comment"] == "#one: two"


def test_a_quote_that_opens_no_cell_swallows_no_rows():
    alignment = read(sssom('A:1;=;B:1;"5 inch', 'A:2;=;B:2;"whole" apple', "A:3;=;B:3;plain", more="comment"))
    assert [dict(mapping.columns)["comment"] for mapping in alignment] == ['"5 inch', '"whole" apple', "plain"]


def test_two_stray_quotes_that_join_rows_are_reported():
    with pytest.warns(CurationWarning, match="7 to 8.*one row"):
        read(sssom('A:1;=;B:1;"ditto', 'A:2;=;B:2;5"', more="comment"))


def test_the_header_may_be_in_a_file_of_its_own(tmp_path):
    (tmp_path / "set.sssom.tsv").write_text(sssom("A:1;=;B:1", header=""))
    (tmp_path / "other.yml").write_text(HEADER.replace("\n#", "\n")[1:])
    assert read_alignment(tmp_path / "set.sssom.tsv", metadata=tmp_path / "other.yml")[0].subject == A + "1"
    (tmp_path / "other.yml").rename(tmp_path / "set.sssom.yml")
    assert read_alignment(tmp_path / "set.sssom.tsv").metadata["license"] == "https://example.org/l"


def test_the_older_match_type_becomes_a_justification():
    text = sssom("A:1;=;B:1").replace("mapping_justification", "match_type")
    (mapping,) = read(text.replace("semapv:LexicalMatching", "HumanCurated"))
    assert mapping.columns == (("mapping_justification", "semapv:ManualMappingCuration"),)


def test_all_faults_come_at_once_by_row_and_column():
    rows = ["X:1;=;B:1;0.5;;", "A:2;=;B:2;9;;", "heart;=;B:3;;A:3;", "A:4;oboInOwl:hasDbXref;B:4;;;No", "A:5;=;;high;;"]
    found, message = faults(sssom(*rows, more="confidence;subject_label;predicate_modifier"))
    assert set(found) == {
        *[(7, "subject_id"), (8, "confidence"), (9, "subject_id"), (10, "predicate_id"), (10, "predicate_modifier")],
        *[(11, "object_id"), (11, "confidence")],
    }
    for words in ("prefix X is not declared", "row 8, column confidence (“9”)", "swapped", "prefix oboInOwl"):
        assert words in message


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (sssom("A:1;=;B:1").replace("mapping_justification", "why"), "mapping_justification: this required column"),
        (sssom("A:1;=;B:1;x;y", more="comment;comment"), "two columns have this name"),
        (sssom("A:1;=;B:1;spare"), "row 7 .*more cells"),
        (sssom("A:1;=;B:1", header=HEADER + "#comment: one: two\n"), "row 6 .*put quotes"),
        (sssom("A:1;=;B:1", header=HEADER.replace("#  B:", "#  A:")), "A has two values"),
        (sssom("A:1;=;B:1", header="#a: &x [1]\n#b: [*x, *x]\n"), "alias"),
        (sssom("A:1;=;B:1", header="#a: " + "[" * 100_000 + "\n"), "nested too deeply"),
        ("name,age\nAda,36\n", "no alignment"),
        ('{"graphs": []}', "no SSSOM"),
        ("<!DOCTYPE html><html></html>", "web page"),
        ("version https://git-lfs.github.com/spec/v1\n", "LFS"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_file_that_cannot_be_read_says_why(content, words):
    with pytest.raises(ReadError, match=words):
        read(content)


def test_prefixes_can_be_supplied_or_taken_from_the_ontologies():
    text = sssom("MA:1;=;NCI:C2", header="")
    assert read(text, prefixes={"MA": A, "NCI": B})[0].pair == (A + "1", B + "C2")
    ontologies = from_axioms("ma", labels={OBO + "MA_1": "x"}), from_axioms("nci", labels={B + "NCI_C2": "y"})
    with pytest.warns(CurationWarning, match="Took undeclared prefixes"):
        assert read(text, *ontologies)[0].pair == (OBO + "MA_1", B + "NCI_C2")
    assert faults(text, *two_ontologies())[0] == [(2, "subject_id"), (2, "object_id")]


def test_swapped_sides_are_flipped_with_their_relations_and_columns():
    text = sssom(
        "B:1;skos:broadMatch;A:1;one;1:n",
        "B:2;rdfs:subClassOf;A:2;;",
        "B:9;=;A:3;;",
        more="subject_label;mapping_cardinality",
        header=HEADER + "#subject_source: B:b\n",
    )
    with pytest.warns(CurationWarning, match="swapped: flipped 3 of 3"):
        alignment = read(text, *two_ontologies())
    assert [mapping.pair for mapping in alignment] == [(A + "1", B + "1"), (A + "2", B + "2"), (A + "3", B + "9")]
    assert alignment.directions.keys() == read(text).directions.keys()
    assert alignment[0].relation is Relation.NARROW
    assert {("object_label", "one"), ("mapping_cardinality", "n:1")} <= set(alignment[0].columns)
    assert alignment.metadata["object_source"] == "B:b"


def test_single_backward_rows_are_flipped_unless_their_predicate_has_no_inverse():
    text = sssom("A:1;=;B:1", "A:2;=;B:2", "A:3;=;B:1", "B:3;<;A:3", "B:2;A:partOf;A:1")
    alignment = quietly(read, text, *two_ontologies())
    assert [mapping.subject for mapping in alignment[3:]] == [A + "3", B + "2"]
    assert "flipped 1 of 5" in alignment.warnings[0]
    assert "no inverse" in alignment.warnings[1]


def test_absent_terms_are_kept_and_counted_by_namespace():
    with pytest.warns(CurationWarning, match=f"b lacks 2 of 3 mapped terms .1 in {OBO}X_, 1 in {B}"):
        alignment = read(
            sssom("A:1;=;B:1", "A:2;=;B:8", f"A:3;=;{OBO}X_1", "A:3;=;sssom:NoTermFound"), *two_ontologies()
        )
    assert len(alignment) == 4


def test_a_path_in_place_of_an_ontology_is_explained():
    with pytest.raises(UsageError, match=r"load\(\)"):
        read_alignment(ORGANS, "mouse.owl", "human.owl")
