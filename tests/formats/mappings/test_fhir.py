"""ConceptMaps are checked by fhir.resources, and against the invariants of the specification that it leaves out."""

import json

import pytest
from fhir.resources.conceptmap import ConceptMap as R5
from fhir.resources.R4B.conceptmap import ConceptMap as R4

import curation
from curation import Alignment, CurationWarning, Mapping, export
from curation.formats.codings import coding_of
from curation.formats.loading import load_bytes
from curation.model.vocabulary import NO_TERM_FOUND, OBO
from tests.formats.mappings.helpers import HEADER, quietly, read, sssom

FERNS, MOSSES, ALGAE = (f"http://example.org/{name}" for name in ("ferns", "mosses", "algae"))
WORDS = {
    "r4": "relatedto equivalent equal wider subsumes narrower specializes inexact unmatched disjoint",
    "r5": "related-to equivalent source-is-narrower-than-target source-is-broader-than-target not-related-to",
}
NEED_A_COMMENT = ("narrower", "inexact", "source-is-broader-than-target", "not-related-to")


@pytest.fixture(params=WORDS)
def release(request):
    return request.param


@pytest.fixture
def written(tmp_path, release):
    """Gives the valid resource, as rows of (system, code, word, their system, their code)."""

    def write(alignment):
        write.path = quietly(export, alignment, tmp_path / f"map.{release}.json")
        write.resource = json.loads(write.path.read_text())
        (R5 if release == "r5" else R4).model_validate(write.resource)
        rows = []
        for group in write.resource.get("group", []):
            for element in group["element"]:
                assert ("noMap" in element) != ("target" in element)  # cmd-4
                for target in element.get("target", [{}]):
                    word = target.get("equivalence") or target.get("relationship")
                    assert not target or word in WORDS[release].split()
                    assert "comment" in target or word not in NEED_A_COMMENT  # cmd-1
                    assert "code" in target or word in (None, "unmatched")  # cmd-7
                    rows.append(
                        (
                            group.get("source"),
                            element["code"],
                            word or "unmatched",
                            group.get("target"),
                            target.get("code"),
                        )
                    )
        return rows

    return write


def concept_map(*groups, **fields):
    return json.dumps({"resourceType": "ConceptMap", "group": groups, **fields})


def group(target, *elements, **fields):
    return {"source": FERNS, "target": target, "element": elements, **fields}


def element(code, word, their_code=None, **fields):
    return {"code": code, "target": [{"equivalence": word, **fields} | ({"code": their_code} if their_code else {})]}


def test_each_relation_describes_the_target(written, release):
    relations = ["exact", "broad", "narrow", "related", "close"]
    sample = curation.sample()
    mappings = [Mapping(iri, OBO + "PO_1", how) for iri, how in zip(sample.source, relations, strict=False)]
    expected = {
        "r4": "equivalent wider narrower relatedto inexact",
        "r5": "equivalent source-is-narrower-than-target source-is-broader-than-target related-to related-to",
    }
    assert [row[2] for row in written(sample.with_mappings(mappings))] == expected[release].split()
    again = curation.read_alignment(written.path)
    assert [(one.pair, one.relation) for one in again[:4]] == [(one.pair, one.relation) for one in mappings[:4]]
    assert len(written(sample)) == len(sample)


def test_unmatched_stays_with_its_own_target_system(written):
    first = group(MOSSES, element("a", "unmatched"), element("b", "equal", "1"))
    found = read(concept_map(first, group(ALGAE, element("b", "unmatched"), element("a", "equal", "2"))))
    expected = {
        (FERNS, "a", "unmatched", MOSSES, None),
        (FERNS, "b", "equivalent", MOSSES, "1"),
        (FERNS, "b", "unmatched", ALGAE, None),
        (FERNS, "a", "equivalent", ALGAE, "2"),
    }
    assert set(written(found)) == expected
    assert set(written(curation.read_alignment(export(found, written.path.with_name("by.sssom.tsv"))))) == expected


def test_no_match_of_a_new_set_is_filed_under_the_ontology_that_was_searched(written):
    sample = curation.sample()
    *_, (_, _, word, system, _) = rows = written(
        sample.with_mappings([sample[0], Mapping(sample[1].subject, NO_TERM_FOUND)])
    )
    assert (word, system) == ("unmatched", rows[0][3])


def test_what_fhir_cannot_say_is_left_out_and_told(written):
    rows = ["A:1;skos:exactMatch;sssom:NoTermFound", "A:1;skos:broadMatch;B:1", "A:2;skos:exactMatch;B:2;Not"]
    found = read(sssom(*rows, "A:3;skos:broadMatch;sssom:NoTermFound", more="predicate_modifier"))
    assert [(row[1], row[4]) for row in written(found)] == [("1", "1")]
    with pytest.warns(CurationWarning) as told:
        export(found, written.path)
    assert "left out 3 mappings" in str(told[0].message)


def test_a_denial_of_every_relation_comes_back(written):
    found = read(concept_map(group(MOSSES, element("a", "disjoint", "1"))))
    assert found[0].negated
    assert written(found)[0][2] in ("disjoint", "not-related-to")


def test_versions_survive(written, release):
    given = group(MOSSES + "|7", element("a", "equal", "1"), element("b", "unmatched"), sourceVersion="2019")
    written(read(concept_map(given, version="3", copyright="Ours")))
    (found,) = written.resource["group"]
    versions = {"source": FERNS, "sourceVersion": "2019", "target": MOSSES, "targetVersion": "7"}
    found.pop("element")
    assert found == (versions if release == "r4" else {"source": FERNS + "|2019", "target": MOSSES + "|7"})
    assert (written.resource["version"], written.resource["copyright"]) == ("3", "Ours")


def test_a_code_systems_version_is_the_maps(written):
    given = {"resourceType": "CodeSystem", "url": FERNS, "version": "2019", "concept": [{"code": "a"}]}
    ferns = load_bytes(json.dumps(given).encode(), "ferns.json")
    written(Alignment(ferns, curation.sample().target, [Mapping(FERNS + "#a", OBO + "PO_1")]))
    assert "2019" in json.dumps(written.resource["group"])


def test_value_sets_are_reported_and_conditions_make_no_equivalence():
    by_set = {"valueSet": "http://example.org/all", "target": [{"code": "1", "relationship": "equivalent"}]}
    conditional = element("b", "equal", "2", dependsOn=[{"property": "urn:season", "value": "spring"}])
    with pytest.warns(CurationWarning, match="example.org/all.*value set.*only related"):
        found = read(concept_map(group(MOSSES, by_set, element("a", "equal", "1"), conditional)))
    assert [one.relation for one in found] == ["exact", "related"]


@pytest.mark.parametrize(
    ("iri", "system", "code"),
    [
        ("http://snomed.info/id/1", "http://snomed.info/sct", "1"),
        ("http://identifiers.org/snomedct/1", "http://snomed.info/sct", "1"),
        ("http://purl.bioontology.org/ontology/SNOMEDCT/1", "http://snomed.info/sct", "1"),
        ("https://bioregistry.io/loinc:1-8", "http://loinc.org", "1-8"),
        ("https://loinc.org/1-8", "http://loinc.org", "1-8"),
        ("http://purl.bioontology.org/ontology/ICD10CM/A00.1", "http://hl7.org/fhir/sid/icd-10-cm", "A00.1"),
        ("http://www.orpha.net/ORDO/Orphanet_5", "https://www.orpha.net", "5"),
        (OBO + "APOLLO_SV_001", OBO + "apollo_sv.owl", "APOLLO_SV:001"),
        (OBO + "NCIT_C1", OBO + "ncit.owl", "NCIT:C1"),
        (FERNS + "#A_1%2F2", FERNS, "A_1/2"),
    ],
)
def test_systems_and_codes(iri, system, code):
    assert coding_of(iri) == (system, code)


def test_terms_come_back_under_the_iris_that_their_ontologies_have(written):
    header = HEADER.replace("https://example.org/a/", "http://example.org/a/A_")
    header = header.replace("https://example.org/b#", "http://identifiers.org/snomedct/")
    found = read(sssom("A:1;skos:exactMatch;B:2", header=header))
    assert written(found) == [("http://example.org/a/A_", "1", "equivalent", "http://snomed.info/sct", "2")]
    sides = [load_bytes(f"id,label\n{iri},x\n".encode(), "a.csv") for iri in found[0].pair]
    assert curation.read_alignment(written.path, *sides)[0].pair == found[0].pair
