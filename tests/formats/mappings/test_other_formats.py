import csv
import json
from contextlib import nullcontext

import pandas as pd
import pytest
import rdflib
from rdflib import OWL, RDF, RDFS, SKOS, URIRef

from curation import Alignment, CurationWarning, Mapping, ReadError, Relation, export, read_alignment
from curation.model.builder import from_axioms
from tests.formats.mappings.helpers import ORGANS, A, B, again, quietly, read, same_rows, two_ontologies


@pytest.mark.parametrize("name", ["out.sssom.tsv", "out.tsv.gz", "out.json", "out.sssom.csv", "out.xlsx"])
def test_everything_survives_the_formats_that_hold_it(tmp_path, name):
    original = read_alignment(ORGANS)
    with pytest.warns(CurationWarning, match="formula") if name.endswith(".csv") else nullcontext():
        back = again(original, tmp_path / name)
    assert same_rows(back, original)
    assert (back.metadata, back.prefixes) == (original.metadata, original.prefixes)


def test_everything_survives_a_dataframe():
    original = read_alignment(ORGANS)
    back = read_alignment(original.to_frame())
    assert (back, back.metadata, back.prefixes) == (original, original.metadata, original.prefixes)


def test_a_relation_edited_in_a_dataframe_wins_over_its_old_predicate():
    frame = read_alignment(ORGANS).to_frame()
    frame.loc[4, "relation"] = "broad"
    edited = read_alignment(frame)[4]
    assert (edited.relation, edited.predicate) == (Relation.BROAD, None)


def test_a_dataframe_of_ones_own():
    frame = pd.DataFrame(
        {"Subject": [A + "1", A + "2"], "Object": [B + "1", B + "2"], "Relation": ["=", "<"], "Score": [0.5, None]}
    )
    expected = (Mapping(A + "1", B + "1", confidence=0.5), Mapping(A + "2", B + "2", "broad"))
    assert read_alignment(frame).mappings == read_alignment(frame.set_index("Subject")).mappings == expected
    with pytest.raises(ReadError, match="needs the columns"):
        read_alignment(frame[["Score"]])


def test_the_content_tells_the_format_whatever_the_name(tmp_path):
    for format in ("sssom", "sssom-json", "xlsx"):
        assert len(read_alignment(export(read_alignment(ORGANS), tmp_path / "out.rdf", format=format))) == 11


def test_json_has_lists_and_numbers(tmp_path):
    row = json.loads(export(read_alignment(ORGANS), tmp_path / "out.json").read_bytes())["mappings"][2]
    assert (row["confidence"], len(row["author_id"])) == (1, 2)


def test_plain_csv_stands_alone_and_holds_no_formula(tmp_path):
    original = read_alignment(ORGANS)
    with pytest.warns(CurationWarning, match="left out the metadata .*license"):
        back = again(original, tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert (rows[4]["subject_id"], rows[4]["object_label"], rows[10]["reviewer_agreement"]) == (
        A + "004",
        "'=SUM(A1:A2)",
        "-0.9",
    )
    assert back[3:] == original[3:]


def test_bio_ml_both_ways(tmp_path):
    text = f"SrcEntity\tTgtEntity\tScore\n{A}1\t{B}1\t0.25\n"
    assert read(text).mappings == (Mapping(A + "1", B + "1", confidence=0.25),)
    assert export(read(text), tmp_path / "out.bioml.tsv").read_text() == text
    with pytest.warns(CurationWarning, match="left out") as said:
        assert len(again(read_alignment(ORGANS), tmp_path / "out.bioml.tsv")) == 3
    assert "1 broadMatch" in str(said[0].message)
    assert "the column ext_batch in 3 rows" in str(said[1].message)


def test_logmap_both_ways(tmp_path):
    text = f"{A}1\t{B}1\t=\t0.7\tCLS\n{A}2\t{B}2\t<\t0.5\tOPROP\n"
    assert [(mapping.relation, mapping.confidence) for mapping in read(text)] == [("exact", 0.7), ("broad", 0.5)]
    assert read(text.replace("\t", "|")) == read(text)
    assert export(read(text), tmp_path / "out.logmap.tsv").read_text() == text


@pytest.mark.parametrize("name", ["out.owl", "out.owl.ttl"])
def test_the_bridge_holds_only_what_the_reasoner_is_told(tmp_path, name):
    with pytest.warns(CurationWarning, match="left out") as said:
        graph = rdflib.Graph().parse(
            export(read_alignment(ORGANS), tmp_path / name), format="xml" if name == "out.owl" else "turtle"
        )
    assert "6 mappings" in str(said[0].message)
    assert {tuple(map(str, pair)) for pair in graph.subject_objects(RDFS.subClassOf)} == {
        (A + "002", B + "0002"),
        (B + "0003", A + "003"),
    }
    assert {str(iri) for iri in graph.subjects(OWL.equivalentClass)} == {A + "001", A + "004"}
    assert str(graph.value(URIRef(B + "0003"), RDFS.label)) == "artery"
    assert (URIRef("https://example.org/sets/organs"), RDF.type, OWL.Ontology) in graph


def test_the_bridge_tells_properties_from_classes(tmp_path):
    source, target = (
        from_axioms(space, [("TransitiveObjectProperty", space + "p")], {space + "c": "c"}) for space in (A, B)
    )
    alignment = Alignment(source, target, [Mapping(A + "p", B + "p"), Mapping(A + "c", B + "p")])
    with pytest.warns(CurationWarning, match="1 mapping .*between kinds of terms"):
        graph = rdflib.Graph().parse(export(alignment, tmp_path / "out.owl"))
    assert (URIRef(A + "p"), OWL.equivalentProperty, URIRef(B + "p")) in graph
    assert not list(graph.subjects(OWL.equivalentClass))


def test_hermit_finds_the_same_clashes_through_the_bridge(data, judges, tmp_path):
    from curation import load

    ontologies = [data / "conference" / f"{name}.owl" for name in ("cmt", "confOf")]
    alignment = quietly(read_alignment, data / "incoherent" / "GMap-cmt-confOf.rdf", *map(load, ontologies))
    assert len(judges.unsatisfiable("hermit", *ontologies, export(alignment, tmp_path / "bridge.owl"))) == 10


@pytest.mark.parametrize("name", ["out.ttl", "out.skos.rdf"])
def test_skos_both_ways(tmp_path, name):
    relations = [relation for relation in Relation if relation is not Relation.OTHER]
    alignment = Alignment(*two_ontologies(), [Mapping(A + "x", B + relation, relation, 0.5) for relation in relations])
    graph = rdflib.Graph().parse(export(alignment, tmp_path / name))
    assert all((URIRef(A + "x"), SKOS[f"{relation}Match"], URIRef(B + relation)) in graph for relation in relations)
    assert same_rows(read_alignment(tmp_path / name), alignment)


@pytest.mark.parametrize("name", ["out.tsv", "out.json", "out.rdf", "out.csv", "out.xlsx", "out.bioml.tsv"])
def test_an_empty_alignment_comes_back_empty(tmp_path, name):
    assert len(again(Alignment(*two_ontologies()), tmp_path / name)) == 0


def test_a_mapping_node_with_an_empty_predicate_is_no_mapping(tmp_path):
    path = tmp_path / "empty.ttl"
    path.write_text(f'@prefix owl: <{OWL}> .\n[] owl:annotatedProperty "" .\n')
    with pytest.raises(ReadError, match="holds no mappings"):
        read_alignment(path)


@pytest.mark.parametrize("start", ["[] ", "[]\n", "_:row ", "[ "])
def test_turtle_may_start_with_a_blank_node(start):
    said = f"a <{OWL.Axiom}>; <{OWL.annotatedSource}> <{A}1>; <{OWL.annotatedTarget}> <{B}1>"
    text = f"{start}{said}; <{OWL.annotatedProperty}> <{SKOS.exactMatch}> {']' * (start == '[ ')} .\n"
    assert [mapping.pair for mapping in read(text)] == [(f"{A}1", f"{B}1")]


def json_set(*rows, **header):
    names = ("subject_id", "predicate_id", "object_id")
    mappings = [
        dict(zip(names, row, strict=False), mapping_justification="semapv:LexicalMatching", **row[3]) for row in rows
    ]
    return json.dumps({"curie_map": {"A": A, "B": B}, **header, "mappings": mappings})


def test_columns_that_are_spelled_almost_alike_both_survive(tmp_path):
    cells = {"subject_label": "heart", "Subject label": "Herz"}
    found = quietly(read, json_set(("A:1", "skos:exactMatch", "B:1", cells)))
    with pytest.warns(CurationWarning, match="“Subject label” was not read as subject_label"):
        assert cells.items() <= dict(again(found, tmp_path / "out.tsv")[0].columns).items()


@pytest.mark.parametrize("name", ["out.tsv", "out.xlsx"])
def test_a_column_name_that_differs_only_in_padding_survives(tmp_path, name):
    found = quietly(read, json_set(("A:1", "skos:exactMatch", "B:1", {"note": "one", "note ": "two", " ": "three"})))
    assert {"one", "two", "three"} <= set(dict(quietly(again, found, tmp_path / name)[0].columns).values())


def test_a_nested_header_slot_stays_in_the_header_when_some_rows_are_flipped():
    rows = ("A:1", "skos:exactMatch", "B:1", {}), ("B:2", "skos:exactMatch", "A:2", {})
    found = quietly(read, json_set(*rows, subject_notes=[{"by": "x"}]), *two_ontologies())
    assert [mapping.subject for mapping in found] == [f"{A}1", f"{A}2"]
    assert [{"by": "x"}] in found.metadata.values()
