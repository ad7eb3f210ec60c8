import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.reading import PUBLISHED
from curation.formats.loading import load, load_bytes
from curation.model.axioms import Axiom
from curation.model.errors import CurationWarning, ReadError
from curation.model.vocabulary import XSD
from tests.formats.helpers import EX, OBO, SAMPLES, axioms, content, written

BODY = "http://example.org/body#"


@pytest.fixture(scope="module")
def body():
    return load(SAMPLES / "body.ofn")


def test_functional_syntax_gives_each_axiom_of_the_file(body):
    lines = (SAMPLES / "body.ofn").read_text(encoding="utf-8").splitlines()
    assert len(body.axioms) == len(
        lines[lines.index('SubClassOf(Annotation(rdfs:comment "plain") :Heart :Organ)') : -1]
    )
    assert {
        Axiom(("SubClassOf", BODY + "Heart", BODY + "Organ")),
        Axiom(("DataPropertyAssertion", BODY + "mass", BODY + "mine", ("Literal", "300", XSD + "integer", ""))),
        Axiom(("HasKey", BODY + "Body", ("", BODY + "side"), ("", BODY + "code"))),
    } <= axioms(body)
    assert (body.iri, body.version) == ("http://example.org/body", "http://example.org/body/1")
    assert body["Heart"].synonyms == ("cœur", 'the "pump" (a) #1')
    assert body["Lonely"].obsolete
    assert body.reading.unused == {"annotations of axioms": 2, "rdfs:comment": 1}


@pytest.mark.parametrize("name", ["body.ttl", "body.omn", "body.owx"])
def test_every_construct_means_the_same_in_each_syntax(body, name):
    other = load_bytes((SAMPLES / name).read_bytes(), "misleading.obo")
    assert content(other) == content(body)
    assert (other.iri, other.version) == (body.iri, body.version)


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore:NTSerializer")
@pytest.mark.parametrize(
    ("syntax", "name"), [("xml", "RDF/XML"), ("nt", "N-Triples"), ("json-ld", "JSON-LD"), ("trig", "Turtle")]
)
def test_what_rdflib_writes(body, syntax, name):
    other = load_bytes(rdflib.Graph().parse(SAMPLES / "body.ttl").serialize(format=syntax).encode(), "body")
    assert content(other) == content(body)
    assert other.origin.format == name


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_an_rdflib_graph_or_dataset(body):
    assert content(load(rdflib.Graph().parse(SAMPLES / "body.ttl"))) == content(body)
    dataset = rdflib.Dataset()
    dataset.graph("urn:named").parse(SAMPLES / "body.ttl")
    assert content(load(dataset)) == content(body)
    assert content(load_bytes(dataset.serialize(format="nquads").encode(), "body.nq")) == content(body)
    with pytest.raises(ReadError, match="empty"):
        load(rdflib.Graph())


@pytest.mark.parametrize("folder", ["ekaw", "pizza", "zfs"])
def test_released_ontologies_are_the_same_in_every_syntax(data, folder):
    first, *others = (load(path) for path in sorted((data / "syntaxes" / folder).iterdir()))
    assert len(others) >= 4
    assert len(first.axioms) > 100
    for other in others:
        assert content(other) == content(first), other.origin.format


@pytest.mark.parametrize(("path", "classes"), [item for item in PUBLISHED.items() if item[1] < 12_000])
def test_released_ontologies_have_their_published_size(data, path, classes):
    assert len(load(data / path)) == pytest.approx(classes, rel=0.01)


def test_obo_graphs():
    organs = load(SAMPLES / "organs.json")
    assert written(organs) == {
        "SubClassOf(ORG_2 ORG_1)",
        "SubClassOf(ORG_2 ObjectSomeValuesFrom(BFO_0000050 ORG_5))",
        "SubClassOf(ORG_2 ObjectAllValuesFrom(RO_1 ORG_5))",
        "ClassAssertion(ORG_2 ORG_7)",
        "SubObjectPropertyOf(BFO_0000050 RO_1)",
        "SubObjectPropertyOf(ObjectPropertyChain(RO_2 BFO_0000050) RO_1)",
        "InverseObjectProperties(BFO_0000050 RO_2)",
        "EquivalentClasses(ORG_3 ORG_8)",
        "EquivalentClasses(ORG_4 ObjectIntersectionOf(ORG_1 ObjectSomeValuesFrom(BFO_0000050 ORG_2)))",
        "ObjectPropertyDomain(RO_1 ORG_1)",
        "ObjectPropertyRange(RO_1 ORG_5)",
    }
    assert (organs["ORG:2"].synonyms, organs["ORG:2"].xrefs) == (("pump",), ("FMA:7088",))
    assert organs["ORG:1"].definition == "A part with a job."
    assert (organs["ORG:6"].obsolete, organs["ORG:6"].replaced_by) == (True, (OBO + "ORG_2",))


@pytest.mark.parametrize(
    ("text", "report"),
    [
        (f"Prefix(:=<{EX}>) Ontology(\nSubClassOf(:A)\nSubClassOf(:A :B))", "line 2: skipped “SubClassOf”"),
        (f"Prefix(:=<{EX}>) Ontology(\n\nSubClassOf(:A x:C)\nSubClassOf(:A :B))", "line 3.*prefix “x:”"),
        (f"Prefix: : <{EX}>\nClass: A\n EquivalentTo: p some\n SubClassOf: B\n", "line 3: skipped “EquivalentTo:”"),
        (
            f'<Ontology xmlns="http://www.w3.org/2002/07/owl#"><SubClassOf><Class/></SubClassOf>'
            f'<SubClassOf><Class IRI="{EX}A"/><Class IRI="{EX}B"/></SubClassOf></Ontology>',
            "statement 1.*lacks the attribute",
        ),
        (f'{{"graphs": [{{"edges": [{{"sub": 1}}, {{"sub": "{EX}A", "pred": "is_a", "obj": "{EX}B"}}]}}]}}', "edges 1"),
    ],
)
def test_a_bad_statement_is_skipped_and_reported_with_its_place(text, report):
    with pytest.warns(CurationWarning, match=report):
        assert written(load_bytes(text.encode(), "test")) == {"SubClassOf(A B)"}


_classes = st.sampled_from([EX + name for name in "ABCDE"])
_roles = st.sampled_from([EX + "p", EX + "q", ("ObjectInverseOf", EX + "p")])
_expressions = st.recursive(
    _classes,
    lambda inner: st.one_of(
        st.tuples(st.sampled_from(["ObjectSomeValuesFrom", "ObjectAllValuesFrom"]), _roles, inner),
        st.tuples(st.just("ObjectMaxCardinality"), st.just(("Number", "2")), _roles, inner),
        st.tuples(st.just("ObjectComplementOf"), inner),
        st.tuples(st.sampled_from(["ObjectIntersectionOf", "ObjectUnionOf"]), st.just(EX + "Z"), inner),
    ),
    max_leaves=6,
)
_VERBS = {
    "SubClassOf": ("<http://www.w3.org/2000/01/rdf-schema#subClassOf>", "SubClassOf:"),
    "EquivalentClasses": ("owl:equivalentClass", "EquivalentTo:"),
    "DisjointClasses": ("owl:disjointWith", "DisjointWith:"),
}
_TEMPLATES = {
    "ObjectSomeValuesFrom": ("[owl:onProperty {0}; owl:someValuesFrom {1}]", "({0} some {1})"),
    "ObjectAllValuesFrom": ("[owl:onProperty {0}; owl:allValuesFrom {1}]", "({0} only {1})"),
    "ObjectMaxCardinality": (
        "[owl:maxQualifiedCardinality {0}; owl:onProperty {1}; owl:onClass {2}]",
        "({1} max {0} {2})",
    ),
    "ObjectComplementOf": ("[owl:complementOf {0}]", "not {0}"),
    "ObjectIntersectionOf": ("[owl:intersectionOf ({0} {1})]", "({0} and {1})"),
    "ObjectUnionOf": ("[owl:unionOf ({0} {1})]", "({0} or {1})"),
    "ObjectInverseOf": ("[owl:inverseOf {0}]", "inverse {0}"),
}


def _spelt(node, syntax):
    if isinstance(node, str):
        return f"<{node}>"
    if node[0] == "Number":
        return node[1]
    return _TEMPLATES[node[0]][syntax].format(*(_spelt(operand, syntax) for operand in node[1:]))


@given(st.lists(st.tuples(st.sampled_from(sorted(_VERBS)), _expressions, _expressions), min_size=1, max_size=4))
def test_axioms_survive_being_written_and_read(trees):
    expected = {Axiom(tree) for tree in trees}
    in_turtle, in_manchester = (
        [f"{_spelt(left, syntax)} {_VERBS[verb][syntax]} {_spelt(right, syntax)}" for verb, left, right in trees]
        for syntax in (0, 1)
    )
    for text in (
        f"Ontology({' '.join(str(Axiom(tree)) for tree in trees)})",
        "@prefix owl: <http://www.w3.org/2002/07/owl#> .\n" + "".join(f"{line} .\n" for line in in_turtle),
        "".join(f"Class: {line}\n" for line in in_manchester),
    ):
        assert axioms(load_bytes(text.encode(), "test")) == expected
