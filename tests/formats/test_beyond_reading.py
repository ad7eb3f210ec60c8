"""What real files hold must also come out right in matching, checking and showing."""

import curation
from curation import Alignment, Mapping
from tests.formats.helpers import OBO, obo


def terms(*stanzas):
    return obo("".join("[Term]\nid: " + stanza.replace("; ", "\n") + "\n" for stanza in stanzas))


def test_an_obsolete_term_is_no_candidate_nor_in_a_group_and_shows_its_replacement():
    source = terms("A:1; name: heart", "A:2; name: lung")
    target = terms("B:1; name: heart", "B:2; name: heart; is_obsolete: true; replaced_by: B:1", "B:3; name: lung")
    found = curation.match(source, target)
    assert len(found) == 2
    assert OBO + "B_2" not in {mapping.object for mapping in (*found, *found.runners_up)}

    def groups(second):
        mappings = [Mapping(OBO + "A_1", OBO + name) for name in ("B_1", second)]
        return curation.detect(Alignment(source, target, mappings)).of_kind("one_to_many")

    assert (len(groups("B_2")), len(groups("B_3"))) == (0, 1)
    assert "B:1" in target["B:2"]._repr_html_()


def test_an_ontology_that_is_incoherent_alone_is_the_baseline():
    source = terms("A:1; disjoint_from: A:2", "A:2", "A:3; is_a: A:1; is_a: A:2")
    alignment = Alignment(source, terms("B:1"), [Mapping(OBO + "A_1", OBO + "B_1")])
    violations = curation.detect(alignment)
    assert (violations.baseline, violations.unsatisfiable) == ({OBO + "A_3"}, set())
    assert curation.repair(alignment).alignment == alignment


def test_an_iri_that_both_ontologies_hold_is_one_entity_and_joins_them():
    source = terms("S:1; name: cell", "A:1; name: neuron; is_a: S:1; disjoint_from: A:2", "A:2; name: bone")
    target = terms("S:1; name: cell; is_a: B:1", "B:1; name: living unit")
    assert all(mapping.subject != mapping.object for mapping in curation.match(source, target))
    through_the_cell = Alignment(source, target, [Mapping(OBO + "A_2", OBO + "B_1")])
    assert curation.detect(through_the_cell).unsatisfiable == {OBO + "A_1"}


def test_a_label_stays_text_in_the_views_of_a_term_and_an_alignment():
    source = terms('A:1; name: =<script>"x"</script>')
    alignment = Alignment(source, terms("B:1"), [Mapping(OBO + "A_1", OBO + "B_1")])
    for page in (source["A:1"]._repr_html_(), alignment._repr_html_()):
        assert "=&lt;script&gt;&#34;x&#34;" in page
        assert "<script" not in page
