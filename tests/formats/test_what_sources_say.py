import json
from dataclasses import replace

import numpy as np
import pytest

import curation
from curation.formats import parse_cache
from curation.formats.loading import load_bytes
from curation.model import Field
from curation.model.builder import from_axioms
from tests.formats.helpers import OBO, obo, turtle

XREF, SOURCE = (f"http://www.geneontology.org/formats/oboInOwl#{name}" for name in ("hasDbXref", "source"))


def test_names_keep_their_language_and_scope():
    term = turtle(':a a skos:Concept ; skos:prefLabel "pain"@fr ; skos:altLabel "Brot"@DE ; rdfs:isDefinedBy :o .')["a"]
    assert term.names == (("pain", "fr", Field.LABEL), ("Brot", "de", Field.EXACT_SYNONYM))
    assert term._texts(Field.DEFINED_BY) == ("http://example.org/o#o",)


def test_the_qualifiers_of_a_cross_reference_are_the_same_in_every_syntax(tmp_path):
    first = obo('[Term]\nid: A:1\nxref: B:1 {source="A:relatedTo", source="PMID:7"}\nxref: B:2 {note="A:aside"}')
    functional = (
        f'Ontology(Declaration(Class(<{OBO}A_1>)) AnnotationAssertion(Annotation(<{SOURCE}> "A:relatedTo") '
        f'<{XREF}> <{OBO}A_1> "B:1"))'
    )
    xref = {"val": "B:1", "meta": {"basicPropertyValues": [{"pred": SOURCE, "val": "A:relatedTo"}]}}
    graphs = json.dumps({"graphs": [{"nodes": [{"id": "A:1", "type": "CLASS", "meta": {"xrefs": [xref]}}]}]})
    others = [curation.load(curation.export(first, tmp_path / name)) for name in ("a.ttl", "a.owl")]
    for ontology in (first, *others, *(load_bytes(text.encode(), "a") for text in (functional, graphs))):
        assert ontology["A:1"]._texts(Field.XREF_QUALIFIER) == ("B:1\tA:relatedTo",)


@pytest.mark.parametrize(
    ("mark", "retired"),
    [
        ("a owl:DeprecatedClass", True),
        ('<http://www.w3.org/2003/06/sw-vocab-status/ns#term_status> "archaic"', True),
        ('<http://www.w3.org/2003/06/sw-vocab-status/ns#term_status> "stable"', False),
        ("<https://schema.org/supersededBy> :b", True),
        ('rdfs:label "obsolete dropsy"', True),
        ('rdfs:label "OBSOLETE: dropsy"', True),
        ('rdfs:label "Obsolete words"', False),
        ('skos:altLabel "obsolete dropsy"', False),
    ],
)
def test_marks_of_a_retired_term(mark, retired):
    term = turtle(f":a a owl:Class ; {mark} . :b a owl:Class .")["a"]
    assert term.obsolete == retired
    assert bool(term.replaced_by) == ("superseded" in mark)


def test_an_index_is_kept_for_the_same_content_only():
    labels = {f"urn:x#{number}": f"term {number}" for number in range(3000)}
    made = []

    def kept(ontology):
        value = {"rows": np.arange(6, dtype=np.int32).reshape(3, 2), "none": np.zeros(0), "words": ["é", "b"]}
        return parse_cache.kept(ontology, "test", lambda: made.append(1) or value)

    first, again = kept(from_axioms("x", labels=labels)), kept(from_axioms("x", labels=labels))
    assert len(made) == 1
    assert repr(again) == repr(first)
    kept(from_axioms("x", labels=labels | {"urn:x#1": "other"}))
    kept(replace(from_axioms("x", labels=labels), language="fr"))
    assert len(made) == 3
