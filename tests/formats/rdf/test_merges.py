"""What a merge does to names, and to a thesaurus."""

import pytest
import rdflib
from rdflib import OWL, RDF, SKOS

import curation
from curation import Alignment, Mapping, Relation
from curation.formats.loading import load_bytes
from curation.formats.namesakes import told_apart
from curation.model import Axiom, Field
from curation.model.derived import without
from tests.formats.helpers import EX, PREFIXES, obo, turtle, written
from tests.formats.mappings.helpers import quietly

HERE = rdflib.Namespace(EX)
THESAURUS = """:scheme a skos:ConceptScheme ; skos:hasTopConcept :tool .
:tool a skos:Concept ; skos:prefLabel "tool"@en ; skos:inScheme :scheme .
:saw a skos:Concept ; skos:prefLabel "saw"@en ; skos:broader :tool ; skos:inScheme :scheme ."""
IN_SKOS = """:other a skos:ConceptScheme ; skos:hasTopConcept :blade, :glue .
:blade a skos:Concept ; skos:prefLabel "blade"@en ; skos:altLabel "saw"@en ; skos:topConceptOf :other .
:fret a skos:Concept ; skos:prefLabel "fretsaw"@en ; skos:broader :blade ; skos:inScheme :other .
:awl a skos:Concept ; skos:prefLabel "awl"@en . :glue a skos:Concept ; skos:prefLabel "glue"@en ."""
IN_OWL = """:blade a owl:Class ; rdfs:label "blade"@en, "saw"@en . :awl a owl:Class ; rdfs:label "awl"@en .
:fret rdfs:label "fretsaw"@en ; a owl:Class ; rdfs:subClassOf :blade . :glue a owl:Class ; rdfs:label "glue"@en ."""


def reread(ontology, path):
    return curation.load(quietly(curation.export, ontology, path))


@pytest.mark.parametrize("name", ["merged.obo", "merged.ttl", "merged.owl"])
@pytest.mark.parametrize("label", ["rdfs:label", "skos:prefLabel"])
def test_the_knowledge_base_keeps_its_names_and_its_terms(tmp_path, name, label):
    kb = obo("[Term]\nid: K:1\nname: protein")
    iri = kb["K:1"].iri
    new = turtle(f'<{iri}> a owl:Class ; {label} "chain"@en, "protein"@de ; owl:deprecated true . :n a owl:Class .')
    merged = curation.integrate(kb, new, alignment=None).ontology
    for term in (merged[iri], reread(merged, tmp_path / name)[iri]):
        assert [text for text, _, field in term.names if field is Field.LABEL] == ["protein"]
        assert (term.synonyms, term.obsolete) == (("chain",), False)


@pytest.mark.parametrize("new", [IN_SKOS, IN_OWL], ids=["SKOS", "OWL"])
def test_what_joins_a_thesaurus_leaves_it_a_valid_one(tmp_path, new):
    kb, new = turtle(THESAURUS), turtle(new)
    mappings = [Mapping(EX + "saw", EX + "blade"), Mapping(EX + "tool", EX + "awl", Relation.NARROW)]
    merged = curation.integrate(kb, new, alignment=Alignment(kb, new, mappings)).ontology
    assert written(reread(merged, tmp_path / "merged.ttl")) == written(merged)
    graph = rdflib.Graph().parse(tmp_path / "merged.ttl")
    assert OWL.Class not in set(graph.objects())
    concepts = {HERE[name] for name in ("tool", "saw", "fret", "awl", "glue")}
    assert set(graph.subjects(RDF.type, SKOS.Concept)) == concepts
    assert set(graph.subject_objects(SKOS.inScheme)) == {(concept, HERE.scheme) for concept in concepts}
    assert set(graph.objects(None, SKOS.hasTopConcept)) == {HERE.tool, HERE.glue}
    assert set(graph.subject_objects(SKOS.broader)) == {
        (HERE.saw, HERE.tool),
        (HERE.fret, HERE.saw),
        (HERE.awl, HERE.tool),
    }
    assert [len(list(graph.objects(concept, SKOS.prefLabel))) for concept in concepts] == [1] * 5
    assert list(map(str, graph.objects(HERE.saw, SKOS.altLabel))) == ["blade"]
    assert (None, OWL.annotatedSource, HERE.awl) in graph


def test_names_that_a_thesaurus_takes_are_alternative_labels(tmp_path):
    kb, new = turtle(THESAURUS), turtle(IN_SKOS)
    alignment = Alignment(kb, new, [Mapping(EX + "saw", EX + "blade")])
    merged = curation.integrate(kb, new, alignment=alignment, labels_only=True).ontology
    graph = rdflib.Graph().parse(curation.export(merged, tmp_path / "merged.ttl"))
    assert list(map(str, graph.objects(HERE.saw, SKOS.altLabel))) == ["blade"]


def test_other_ways_to_state_a_hierarchy(tmp_path):
    found = turtle(
        ":s skos:hasTopConcept :top . :top skos:prefLabel 'top' ."
        ":a skos:broaderTransitive :b, :c . :c skos:narrowerTransitive :b ."
        ":d <http://purl.org/iso25964/skos-thes#broaderGeneric> :a ."
    )
    assert EX + "top" in list(found)
    assert written(found) == {"SubClassOf(a b)", "SubClassOf(b c)", "SubClassOf(d a)"}
    less = without(found, [Axiom(("SubClassOf", EX + "a", EX + "b"))])
    assert written(reread(less, tmp_path / "less.ttl")) == {"SubClassOf(b c)", "SubClassOf(d a)"}


@pytest.mark.parametrize("verb", ["rdfs:subClassOf", "http://www.w3.org/2000/01/rdf-schema#subClassOf", "subClassOf"])
def test_an_edge_of_obo_graphs_may_spell_is_a_as_rdfs_does(verb):
    text = f'{{"graphs": [{{"edges": [{{"sub": "A:1", "pred": "{verb}", "obj": "A:2"}}]}}]}}'
    assert written(load_bytes(text.encode(), "a.json")) == {"SubClassOf(A_1 A_2)"}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("terms.ttl", PREFIXES + '<#t1> a owl:Class ; rdfs:label "{}" .\n'),
        ("terms.ttl", PREFIXES + '<t1> a owl:Class ; rdfs:label "{}" .\n'),
        ("terms.csv", "id,label\n1,{}\n"),
    ],
    ids=["fragment", "relative path", "list"],
)
def test_two_files_of_one_name_are_told_apart(tmp_path, name, text):
    heart, same, invoice = (load_bytes(text.format(label).encode(), name) for label in ("heart", "heart", "invoice"))
    assert told_apart(heart, same) is same
    apart = curation.match(heart, invoice).target
    merged = reread(curation.integrate(heart, invoice).ontology, tmp_path / "merged.ttl")
    assert sorted(term.label for term in merged.terms()) == ["heart", "invoice"]
    path = curation.export(Alignment(heart, apart, [Mapping(*heart, *apart)]), tmp_path / "a.tsv")
    assert list(curation.read_alignment(path, heart, invoice).target) == list(apart)
