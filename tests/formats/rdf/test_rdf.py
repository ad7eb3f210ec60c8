import pytest

from curation.formats.loading import load, load_bytes
from curation.model.columns import Field
from curation.model.errors import CurationWarning
from tests.formats.helpers import EX, SAMPLES, rdf_xml, texts, turtle, written


def test_texts_in_nodes_of_their_own_are_found_and_the_nodes_are_no_classes():
    legacy = load(SAMPLES / "legacy.owl")
    heart = legacy["Heart"]
    assert (heart.label, heart.synonyms) == ("Herzförmig", ("cor",))
    assert (heart.definition, heart.xrefs) == ("A <hollow> muscle.", ("FMA:7088",))
    assert [term.id for term in legacy.terms()] == ["Chest", "Heart", "Lung"]
    assert legacy.get("genid1") is None
    assert legacy["Pump"].obsolete
    assert [term.label for term in heart.part_of] == ["heart & lung"]
    assert (legacy.iri, legacy.version) == ("http://example.org/legacy", "0.9")


def test_the_synonyms_of_the_anatomy_files(data):
    human = load(data / "anatomy/human.owl")
    assert human["NCI_C12220"].definition
    assert (human.texts.field == Field.RELATED_SYNONYM).sum() == pytest.approx(5264, abs=10)


def test_a_label_falls_back_to_skos_and_then_to_the_local_name():
    found = turtle("""
        :A a owl:Class ; rdfs:label "a", "a2" ; skos:prefLabel "preferred a" .
        :B a owl:Class ; skos:prefLabel "b" ; skos:altLabel "other b" .
        :C a owl:Class ; rdfs:label " " .""")
    names = [(term.label, term.synonyms) for term in found.terms()]
    assert names == [("a", ("a2", "preferred a")), ("b", ("other b",)), ("C", ())]


def test_languages_are_kept_and_the_one_shown_is_a_setting():
    english, german = (load(SAMPLES / "thesaurus.ttl", language=language) for language in ("en", "de"))
    assert [term.label for term in english.terms()] == ["cup", "Krug", "vessel"]
    assert [term.label for term in german.terms()] == ["cup", "Krug", "Gefäß"]
    assert ("http://example.org/pots/jug", Field.LABEL, "cruche", "fr") in texts(english)


def test_skos_concepts_are_classes_and_broader_is_their_hierarchy():
    pots = load(SAMPLES / "thesaurus.ttl")
    assert [term.id for term in pots["vessel"].children] == ["cup", "jug"]
    assert len(pots) == 3
    assert pots["cup"].xrefs == ("http://example.org/other/7",)
    assert pots.reading.unused["skos:related"] == 1


def test_the_kinds_of_concept_in_a_thesaurus_are_not_its_terms():
    found = turtle("skos:Concept a owl:Class . :Place rdfs:subClassOf skos:Concept . :rome a :Place .")
    assert list(found) == [EX + "rome"]


def test_classes_below_skos_concept_stay_terms_while_they_have_no_concepts():
    assert list(turtle(":Place a owl:Class ; rdfs:subClassOf skos:Concept .")) == [EX + "Place"]


def test_broader_between_owl_classes_is_no_is_a():
    found = turtle(":A a owl:Class ; skos:broader :B . :B a owl:Class .")
    assert (written(found), found.reading.unused) == (set(), {"skos:broader": 1})


def test_an_ontologys_own_properties_for_names():
    found = turtle("""
        :A a owl:Class ; :has_synonym "one" ; :nickname "two" ; :note "three" .
        :nickname a owl:AnnotationProperty ; rdfs:subPropertyOf skos:altLabel .""")
    assert found["A"].synonyms == ("one", "two")
    assert found.reading.unused["note"] == 1


def test_plain_rdfs():
    found = turtle("""
        :A a rdfs:Class . :p a rdf:Property ; rdfs:domain :A .
        :d a rdf:Property ; rdfs:domain :A ; rdfs:range xsd:string .""")
    assert {"ObjectPropertyDomain(p A)", "DataPropertyDomain(d A)"} < written(found)


def test_a_property_known_only_by_its_characteristic_has_its_facts():
    assert "ObjectPropertyAssertion(p a b)" in written(turtle(":a :p :b . :p a owl:SymmetricProperty ."))


def test_what_is_not_used_is_counted_and_shown():
    found = turtle("""
        :A a owl:Class ; rdfs:comment "x", "y" . [] a :A .
        :note a owl:AnnotationProperty ; rdfs:domain :A . [] a <http://www.w3.org/2003/11/swrl#Imp> .""")
    assert found.reading.unused == {
        "rdfs:comment": 2,
        "SWRL rules": 1,
        "axioms about annotation properties": 1,
        "axioms about anonymous individuals": 1,
    }
    assert "rdfs:comment (2)" in found._repr_html_()


@pytest.mark.parametrize(
    "broken",
    [
        "[ a owl:Restriction ; owl:onProperty :p ]",
        '[ owl:onProperty :p ; owl:minCardinality "many" ]',
        "[ owl:unionOf _:loop ] . _:loop rdf:first :B ; rdf:rest _:loop",
        "_:loop . _:loop owl:complementOf _:loop",
        '"text"',
    ],
)
def test_an_incomplete_expression_is_skipped_and_reported(broken):
    with pytest.warns(CurationWarning, match="at A: skipped"):
        assert written(turtle(f":A rdfs:subClassOf :B, {broken} .")) == {"SubClassOf(A B)"}


def test_entities_are_expanded_however_often_they_are_used():
    classes = "".join(f'<owl:Class rdf:about="&e;C{number}"/>' for number in range(70_000))
    found = load_bytes(rdf_xml(classes, f'<!DOCTYPE rdf:RDF [<!ENTITY e "{EX}">]>'), "many.owl")
    assert len(found) == 70_000
    assert EX + "C69999" in found


@pytest.mark.parametrize(
    ("body", "label"),
    [
        ('<owl:Class rdf:ID="A"/><owl:Class rdf:ID="A"><rdfs:label>a</rdfs:label></owl:Class>', "a"),
        ('<owl:Class rdf:about="#A"><rdfs:label>a <![CDATA[<b>&]]><?x y?> c</rdfs:label></owl:Class>', "a <b>& c"),
        ('<owl:Class rdf:about="#A"><rdfs:label>say about="x" ID="1"</rdfs:label></owl:Class>', 'say about="x" ID="1"'),
        (
            '<owl:Class rdf:ID="A"><rdfs:label rdf:parseType="Literal">a &amp; <i>b</i></rdfs:label></owl:Class>',
            "a & b",
        ),
        (
            '<owl:Class rdf:ID="A"><rdfs:label rdf:parseType="Literal"><n:ComplexTerm xmlns:n="urn:n">'
            "<n:term-name>a</n:term-name><n:term-group>PT</n:term-group></n:ComplexTerm></rdfs:label></owl:Class>",
            "a",
        ),
        ('<owl:Class rdf:about="#A"><rdfs:label xml:lang="en_US">a</rdfs:label></owl:Class>', "a"),
        ('<owl:Class rdf:about="#A"><rdfs:label xml:lang="">a <!-- b -->c &amp; d</rdfs:label></owl:Class>', "a c & d"),
        (
            '<owl:Class rdf:about="#A"><rdfs:label>a\r\nb</rdfs:label><rdfs:seeAlso rdf:resource="x y"/></owl:Class>',
            "a\nb",
        ),
        ('<owl:Class rdf:about="#A"><rdfs:label rdf:parseType="Literal">a</rdfs:label></owl:Class>', "a"),
        ('<owl:Class rdf:about="#A" rdfs:label="a"><rdfs:comment rdf:parseType="Literal"/></owl:Class>', "a"),
        (
            '<owl:Class rdf:about="#A" rdfs:label="a"><rdfs:comment><![CDATA['
            + "<br>" * 500
            + "]]></rdfs:comment></owl:Class>",
            "a",
        ),
    ],
)
def test_careless_rdf_xml(body, label):
    assert load_bytes(rdf_xml(body), "careless.owl")[EX + "A"].label == label


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('<owl:Class about="#A"><rdfs:subClassOf resource="#B"/></owl:Class>', "without a prefix"),
        ('<owl:Class ID="A"><rdfs:subClassOf rdf:resource="#B"/></owl:Class>', "without a prefix"),
        (f'<owl:Class rdf:about="#A "><rdfs:subClassOf rdf:resource="\n {EX}B"/></owl:Class>', "spaces around"),
    ],
)
def test_careless_attributes_are_mended_and_said(body, words):
    with pytest.warns(CurationWarning, match=words):
        assert written(load_bytes(rdf_xml(body), "careless.owl")) == {"SubClassOf(A B)"}


def test_identifiers_that_are_no_xml_names():
    body = """<owl:Class rdf:ID="5(a)"><rdfs:subClassOf rdf:nodeID="1 x"/></owl:Class>
        <owl:Class rdf:nodeID="1 x"><owl:complementOf rdf:resource="#B"/></owl:Class>"""
    assert written(load_bytes(rdf_xml(body), "odd.owl")) == {"SubClassOf(5(a) ObjectComplementOf(B))"}


def test_rdf_xml_is_mended_alike_wherever_a_chunk_ends(monkeypatch):
    document = rdf_xml(
        '<!-- <a> --><owl:Class rdf:ID="1"><rdfs:label>a<!-- <![CDATA[ --> <![CDATA[<!-- b]]></rdfs:label>'
        '<rdfs:comment rdf:parseType="Literal"></rdfs:comment></owl:Class>'
    )
    for size in range(8, 60):
        monkeypatch.setattr("curation.formats.io.streams._CHUNK", size)
        assert load_bytes(document, "pieces.owl")[EX + "1"].label == "a <!-- b"


def test_properties_that_are_named_for_what_they_hold():
    found = turtle(':A a owl:Class ; :Preferred_name "heart" ; :alternative_term "cor" ; :hasBroadSynonym "pump" .')
    assert (found["A"].label, found["A"].synonyms) == ("heart", ("cor", "pump"))
