import pytest
from hypothesis import given
from hypothesis import strategies as st

from curation import export
from curation.formats.loading import load, load_bytes
from curation.model.columns import Field
from curation.model.errors import CurationWarning, collecting_warnings
from tests.formats.helpers import OBO, SAMPLES, content, obo, texts, written


def test_logic_names_and_obsolescence_are_those_of_the_owl_apis_translation(judges, tmp_path):
    judges.owl("copy", SAMPLES / "organs.obo", tmp_path / "organs.ofn")
    ours, theirs = load(SAMPLES / "organs.obo"), load(tmp_path / "organs.ofn")
    assert len(theirs.axioms) > 20
    assert content(ours) == content(theirs)


def test_scopes_definitions_and_replacements():
    organs = load(SAMPLES / "organs.obo")
    assert {(field, text) for iri, field, text, _ in texts(organs) if iri == OBO + "ORG_2"} == {
        (Field.LABEL, "heart"),
        (Field.EXACT_SYNONYM, "cor"),
        (Field.RELATED_SYNONYM, "ticker"),
        (Field.NARROW_SYNONYM, "left heart"),
        (Field.BROAD_SYNONYM, "pump"),
        (Field.XREF, "FMA:7088"),
    }
    assert organs["ORG:1"].definition == 'A part of the "body", with a job.'
    for old in ("ORG:6", "ORG:20"):
        assert (organs[old].obsolete, organs[old].replaced_by) == (True, (OBO + "ORG_2",))
        assert organs[old].iri not in list(organs)


def test_what_released_files_do():
    found = obo(r"""idspace: ex http://example.org/o#
ontology: t
owl-axioms: Prefix(:=<http://example.org/o#>)\nOntology(\nDisjointClasses(:A :B)\n)

[Term]
id: ex:A ! the first
name: 2-{[a]amino}b! {source="x"} ! a comment
xref: Wikipedia:Left lung "with a description"
xref: URL:http\://example.org/a\,b ! a comment
synonym: "a ! not a comment {x=1}" EXACT UNDECLARED [X:1, Y:a b] {a="}"}
exact_synonym: "old style" []
is_a: ex:B{source="y"} ! b

[Typedef]
id: is_a
name: is_a""")
    term = found["ex:A"]
    assert term.label == "2-{[a]amino}b!"
    assert term.xrefs == ("URL:http://example.org/a,b", "Wikipedia:Left lung")
    assert term.synonyms == ("a ! not a comment {x=1}", "old style")
    assert written(found) == {"SubClassOf(A B)", "DisjointClasses(A B)"}


def test_a_clause_that_cannot_be_read_is_skipped_and_reported_with_its_line():
    with pytest.warns(CurationWarning):
        found = obo(
            "[Term]\nid: X:1\nsynonym: no quotes\nstray words\nrelationship: part_of\nname: kept\n[Term]\nname: x"
        )
    assert [warning.split(":")[0] for warning in found.warnings] == [f"test.obo, line {line}" for line in (4, 5, 6, 8)]
    assert found["X:1"].label == "kept"


def test_a_definition_with_a_bad_part_is_not_half_read():
    with pytest.warns(CurationWarning, match="intersection_of of X:1"):
        found = obo("[Term]\nid: X:1\nintersection_of: a b c\nintersection_of: X:2\nintersection_of: part_of X:3")
    assert written(found) == set()


def test_a_definition_of_one_clause_is_not_read_as_an_equivalence():
    with pytest.warns(CurationWarning, match="needs two"):
        assert written(obo("[Term]\nid: X:1\nintersection_of: X:2")) == set()


def test_a_lost_heading_does_not_fuse_two_terms():
    with pytest.warns(CurationWarning, match="line 5: a second id"):
        found = obo("[Term]\nid: X:1\nname: one\nid: X:2\nname: two")
    assert [term.label for term in found.terms()] == ["one", "two"]


def test_a_typedef_far_below_gives_its_meaning_to_the_terms():
    terms = "".join(f"[Term]\nid: X:{number}\nrelationship: part_of X:0\n\n" for number in range(5000))
    padding = "comment: padding\n" * 9000
    found = obo(f"{terms}[typedef] \nid: part_of\n{padding}xref: BFO:0000050\n\n{terms}")
    assert [found.iris[number] for number in found.properties] == [OBO + "BFO_0000050"]


def test_instances():
    found = obo("[Instance]\nid: X:1\ninstance_of: X:2\nrelationship: RO:1 X:3")
    assert written(found) == {"ClassAssertion(X_2 X_1)", "ObjectPropertyAssertion(RO_1 X_1 X_3)"}


@pytest.mark.parametrize("end", ["\r\n", "\r", " \t\n\n"])
def test_line_ends_and_padding(end):
    changed = (SAMPLES / "organs.obo").read_text(encoding="utf-8").replace("\n", end)
    assert content(load_bytes(changed.encode(), "organs.obo")) == content(load(SAMPLES / "organs.obo"))


@given(st.text(st.sampled_from('ab é!{}=\\",:[]\n\t\u2028'), min_size=1).filter(lambda text: text == text.strip()))
def test_any_escaped_text_is_read_back(text):
    escaped = "".join("\\" + {"\n": "n", "\t": "t"}.get(sign, sign) if sign in '!{\\"\n\t' else sign for sign in text)
    term = obo(f'[Term]\nid: X:1\nname: {escaped} {{a="b"}} ! c\ndef: "{escaped}" [] ! c\nxref: {escaped}')["X:1"]
    assert (term.label, term.definition, term.xrefs) == (text, text, (text,))


@pytest.mark.parametrize("ending", ["obo", "ttl", "owl"])
def test_what_is_written_is_read_back_the_same(ending, tmp_path):
    values = 'property_value: skos:altLabel "a \\"pump\\"" xsd:string\nproperty_value: IAO:0100001 X:2\n'
    organs = load_bytes((SAMPLES / "organs.obo").read_bytes() + f"\n[Term]\nid: X:1\n{values}".encode(), "organs.obo")
    with collecting_warnings():  # OBO has no skos:altLabel, and says that it writes a synonym
        again = load(export(organs, tmp_path / f"again.{ending}"))
    assert content(again) == content(organs)
    assert (again["X:1"].synonyms, again["X:1"].replaced_by) == (('a "pump"',), (OBO + "X_2",))
