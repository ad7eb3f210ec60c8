"""Spellings that other tools write, and what other tools need of ours."""

import csv
import json

import pytest
import rdflib
from rdflib import OWL, RDF, RDFS

from curation import Alignment, CurationWarning, Evidence, Mapping, Relation, export, read_alignment
from curation.formats.mappings import slots
from curation.formats.mappings.oaei import NAMESPACE
from curation.model.builder import from_axioms
from tests.formats.helpers import EX, turtle
from tests.formats.mappings.helpers import A, B, again, quietly, read, two_ontologies

XML = f"""<Alignment xmlns="{NAMESPACE}" xmlns:rdf="{RDF}"><map><Cell><entity1 rdf:resource="{A}1"/>
<entity2 rdf:resource="{B}1"/><relation>{{}}</relation></Cell></map></Alignment>"""
CELL = (
    f'<{NAMESPACE}map> [ <{NAMESPACE}entity1> <{A}1> ; <{NAMESPACE}entity2> <{B}1> ; <{NAMESPACE}relation> "{{}}" ] .'
)


@pytest.mark.parametrize("template", [XML, "[] " + CELL], ids=["XML", "Turtle"])
@pytest.mark.parametrize(
    ("name", "symbol"),
    [("Equiv", "="), ("Subsumed", "&lt;"), ("Subsume", ">"), ("Incompat", "%"), ("InstanceOf", "InstanceOf")],
)
def test_a_relation_may_be_named_by_its_java_class(template, name, symbol):
    for written in (f"fr.inrialpes.exmo.align.impl.rel.{name}Relation", f"{name}Relation"):
        assert quietly(read, template.format(written)).mappings == quietly(read, XML.format(symbol)).mappings


@pytest.mark.parametrize(
    "start",
    [
        "[] ",
        "[]",
        "# made by hand\n[] ",
        "[] # the set\n",
        f"[ ] a <{NAMESPACE}Alignment> ; ",
        f"<{A}set> ",
        f"BASE <{A}> [] ",
    ],
)
def test_turtle_needs_no_prefixes(start):
    assert [(one.pair, one.relation) for one in read(start + CELL.format("<"))] == [
        ((A + "1", B + "1"), Relation.BROAD)
    ]


def commented(comment):
    return Alignment(*two_ontologies(), [Mapping(A + "1", B + "1", columns={"comment": comment})])


@pytest.mark.parametrize("comment", ["=1+1", "\t=1+1", "see\t=1+1", "see;=1+1", "@SUM(1)"])
@pytest.mark.parametrize("separator", [",", "\t", ";"])
def test_plain_csv_has_no_formula_whichever_separator_a_spreadsheet_adds(tmp_path, comment, separator):
    path = export(commented(comment), tmp_path / "a.csv")
    cells = next(csv.reader(path.read_text().replace(separator, ",").splitlines()[1:]))
    assert [cell for cell in cells if cell.strip().startswith(("=", "@"))] == []
    assert dict(read_alignment(path).mappings[0].columns)["comment"].strip() == comment.strip()


def test_sssom_with_commas_warns_of_a_formula_and_keeps_it(tmp_path):
    with pytest.warns(CurationWarning, match="1 row .* formula"):
        assert dict(again(commented("=1+1"), tmp_path / "a.sssom.csv").mappings[0].columns)["comment"] == "=1+1"


@pytest.mark.parametrize("other", [{}, {"other": "a=1|b=2"}])
def test_json_has_only_standard_keys_and_loses_nothing(tmp_path, other):
    evidence = (Evidence("names", "a | b = c", 1.0), Evidence("names", "c:\\", 1.0))
    mapping = Mapping(A + "1", B + "1", evidence=evidence, columns={"my column": "x=y", **other})
    alignment = Alignment(*two_ontologies(), [mapping], metadata={"funder": "nobody", **other})
    document = json.loads(export(alignment, tmp_path / "a.json").read_text())
    assert set(document["mappings"][0]) <= set(slots.ROW_SLOTS)
    assert set(document) <= {*slots.SET_SLOTS, "mappings", "@context"}
    found, expected = read_alignment(tmp_path / "a.json"), again(alignment, tmp_path / "a.tsv")
    assert (found.mappings, found.metadata) == (expected.mappings, expected.metadata)


def test_a_bridge_leaves_annotation_properties_what_they_are(tmp_path):
    ontology = turtle(":A a owl:Class . :note a owl:AnnotationProperty .")
    alignment = Alignment(ontology, ontology, [Mapping(EX + "note", str(RDFS.comment)), Mapping(EX + "A", EX + "note")])
    with pytest.warns(CurationWarning, match="1 between kinds"):
        graph = rdflib.Graph().parse(export(alignment, tmp_path / "a.owl"))
    note = rdflib.URIRef(EX + "note")
    assert {kind for term in (note, RDFS.comment) for kind in graph.objects(term, RDF.type)} == {OWL.AnnotationProperty}
    assert set(graph.subject_objects(RDFS.subPropertyOf)) == {(note, RDFS.comment), (RDFS.comment, note)}


def test_prefixes_are_the_usual_ones_or_tell_the_source(tmp_path):
    mapping = Mapping("http://xmlns.com/foaf/0.1/Person", "https://example.org/crafts/Concept/7")
    text = export(Alignment(from_axioms("a"), from_axioms("b"), [mapping]), tmp_path / "a.tsv").read_text()
    assert "foaf:Person\tskos:exactMatch\tcrafts:7" in text


def test_json_says_in_each_row_what_type_the_header_gave(tmp_path):
    literal = Mapping("urn:x#heart", "", columns=(("object_label", "Herz"),))
    alignment = Alignment(*two_ontologies(), (literal,), metadata={"object_type": "rdfs literal"})
    written = json.loads(export(alignment, tmp_path / "out.json").read_text())
    assert ("object_type" in written, written["mappings"][0]["object_type"]) == (False, "rdfs literal")
