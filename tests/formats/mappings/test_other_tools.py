"""Usagi, Snap2SNOMED, maps of bare codes and ROBOT, as those tools mean their files."""

import csv
import re
from dataclasses import replace

import pytest

import curation
from curation import Alignment, CurationWarning, Mapping, ReadError, export
from curation.formats.exporting import left_out
from curation.formats.loading import load_bytes
from curation.model.vocabulary import NO_TERM_FOUND, OMOP, SEMAPV
from tests.formats.helpers import EX, turtle
from tests.formats.mappings.helpers import quietly, read

SAVED = "sourceCode,sourceName,matchScore,mappingStatus,equivalence,conceptId,mappingType\n"
SNAP = (
    "Source code,Source display,Status,Target code,Target display,Relationship type code,Relationship type display,"
    "No map flag,Status\n"
)


def terms(name, *rows):
    return load_bytes("\n".join(["code,label", *rows, ""]).encode(), f"{name}.csv")


def said(alignment):
    return [
        (one.subject.rpartition(":")[2], one.relation, one.object.rpartition("/")[2], one._stance) for one in alignment
    ]


def as_people_save_it(text):
    yield from (text, text.replace("\n", "\r\n"), text.replace("\n", "\r"), "Our map\n\n" + text.replace("\n", "\n\n"))
    yield from (text.replace(",", separator) for separator in "\t;")
    header, _, rows = text.partition("\n")
    yield header.upper() + "\n" + re.sub("[A-Z_]{5,}", lambda word: word[0].lower(), rows)


@pytest.mark.parametrize(
    "part", ["VALUE", "MAPS_TO_VALUE", "MAPS_TO_UNIT", "MAPS_TO_OPERATOR", "MAPS_TO_TYPE", "MAPS_TO_NUMBER"]
)
def test_a_part_of_a_code_is_not_the_same_as_it(part):
    for text in as_people_save_it(f"{SAVED}k,tall,1,APPROVED,EQUAL,1,MAPS_TO\nk,tall,1,APPROVED,EQUAL,2,{part}\n"):
        with pytest.warns(CurationWarning, match="only related"):
            assert said(read(text)) == [("source#k", "exact", "1", "accept"), ("source#k", "related", "2", "accept")]


def test_two_concepts_of_one_code_do_not_become_equal():
    found = quietly(read, f"{SAVED}k,both,1,APPROVED,EQUAL,1,MAPS_TO\nk,both,1,APPROVED,EQUAL,2,MAPS_TO\n")
    assert (len(found), found.directions) == (2, {})


def test_wider_describes_the_concept_and_the_doubt_is_said():
    with pytest.warns(CurationWarning, match="guide words it the other way"):
        found = read(f"{SAVED}k,tree fern,1,APPROVED,WIDER,1,\nm,plant,1,APPROVED,NARROWER,1,\n")
    assert [one.relation for one in found] == ["broad", "narrow"]


def test_the_export_of_what_was_approved():
    found = read("sourceCode,matchScore,targetConceptId,targetVocabularyId\nk,0.4,7,Local\nm,0,0,\n")
    assert said(found) == [("source#k", "exact", "7", "accept"), ("source#m", "exact", "NoTermFound", "accept")]


def test_a_source_to_concept_map_keeps_its_vocabularies_apart():
    text = "source_code,source_vocabulary_id,target_concept_id,target_vocabulary_id,invalid_reason\n"
    text += "1,LEAF,7,V,\n1,ROOT,8,V,NULL\n2,LEAF,9,V,D\n3,LEAF,0,V,\n"
    with pytest.warns(CurationWarning, match="Row 4.*no longer in force"):
        found = read(text, terms("ours", "1,frond"))
    assert [one.pair for one in found] == [
        ("urn:usagi:LEAF#1", OMOP + "7"),
        ("urn:usagi:ROOT#1", OMOP + "8"),
        ("urn:usagi:LEAF#3", NO_TERM_FOUND),
    ]


def test_usagis_backslashes():
    (one,) = read(SAVED + r'k,"a \"long\", C:\\new\nrod of 2\"",1,APPROVED,EQUAL,1,' + "\n")
    assert dict(one.columns)["subject_label"] == 'a "long", C:\\new\nrod of 2"'


def test_only_a_standard_concept_is_proposed(tmp_path):
    import pandas as pd

    text = "concept_id\tconcept_name\tstandard_concept\tinvalid_reason\n1\tRust\t\t\n2\tRust\tC\t\n3\tRust\tS\t\n"
    omop, ours = load_bytes(text.encode(), "CONCEPT.csv"), terms("ours", "r,rust")
    for target in (omop, curation.load(export(omop, tmp_path / "omop.ttl"))):
        for found in (curation.annotate(pd.DataFrame({"v": ["rust"]}), target).alignment, curation.match(ours, target)):
            assert [one.object for one in (*found, *found.runners_up)] == [OMOP + "3"]
    as_source = curation.match(omop, ours)
    assert len({one.subject for one in (*as_source, *as_source.runners_up)}) == 3


def test_snap2snomeds_export():
    rows = [
        "a,frond,x,101,Frond,TARGET_EQUIVALENT,,false,ACCEPTED",
        "b,pinna,x,101,Frond,TARGET_BROADER,,false,DRAFT",
        "c,plant,x,102,Root,TARGET_NARROWER,,false,REJECTED",
        "d,other,x,,,,,true,MAPPED",
        "e,later,x,,,,,false,UNMAPPED",
    ]
    ours = terms("ours", *(f"{code},{code}" for code in "abcde"))
    for text in as_people_save_it(SNAP + "\n".join([*rows, ""])):
        with pytest.warns(CurationWarning, match="was left out"):
            found = read(text, ours)
        assert said(found) == [
            ("ours#a", "exact", "101", "accept"),
            ("ours#b", "broad", "101", None),
            ("ours#c", "narrow", "102", "reject"),
            ("ours#d", "exact", "NoTermFound", "accept"),
        ]
        assert (found[0].object, found[2].negated) == ("http://snomed.info/id/101", True)
    with pytest.raises(ReadError, match=r"row 2, column Relationship type code \(“SAME”\)"):
        read(SNAP + rows[0].replace("TARGET_EQUIVALENT", "SAME") + "\n")


def test_bare_codes_are_looked_up_in_the_lists():
    ours, theirs = terms("ours", "A/1,frond", "2,root"), terms("theirs", "2,frond", "3,root")
    for text in as_people_save_it("source code,target code\nA/1,2\n2,3\n9,3\n"):
        found = quietly(read, text, ours, theirs)
        assert [(found.label(one.subject), found.label(one.object)) for one in found[:2]] == [
            ("frond",) * 2,
            ("root",) * 2,
        ]
        assert "lacks 1 of 3 mapped terms" in found.warnings[-1]
    with pytest.raises(ReadError, match="nor a code in any ontology"):
        read("source,target\n2,3\n")
    with pytest.raises(ReadError, match=r"(?s)Its columns are: local, snomed. Call the two.*--columns subject=NAME"):
        read("local,snomed\n2,3\n", ours, theirs)


def test_two_lists_that_both_count_from_one():
    ours, theirs = terms("ours", "1,frond", "2,root"), terms("theirs", "1,radix", "2,leaf")
    assert quietly(read, "source,target\n1,2\n", ours, theirs)[0].pair == (ours["1"].iri, theirs["2"].iri)
    swapped = quietly(read, "source,source name,target\n2,leaf,1\n", ours, theirs)
    assert swapped[0].pair == (ours["1"].iri, theirs["2"].iri)


def test_an_iri_is_never_taken_for_a_code():
    found = quietly(read, "source,target\nurn:other#1,urn:other#2\n", terms("ours", "1,a"), terms("theirs", "2,a"))
    assert found[0].pair == ("urn:other#1", "urn:other#2")


def test_robot_gets_only_identifiers_that_it_takes_and_each_terms_type(tmp_path):
    own = turtle(":C a owl:Class . :p a owl:ObjectProperty . :i a :C . :a a owl:AnnotationProperty .")
    plain = terms("their list", "a/1,=frond")
    (code,) = plain
    mappings = [Mapping(EX + name, code) for name in "Cpia"]
    mappings.append(Mapping(EX + "C", code, "other", predicate=SEMAPV + "crossSpeciesExactMatch"))
    with pytest.warns(CurationWarning, match="ROBOT would refuse 1 IRI"):
        path = export(Alignment(own, plain, mappings), tmp_path / "a.robot.tsv")
    _, strings, *rows = csv.reader(path.read_text().splitlines(), delimiter="\t")
    assert strings[-2:] == ["AI skos:exactMatch", f"AI {SEMAPV}crossSpeciesExactMatch"]
    assert {row[0].removeprefix(EX): row[strings.index("TYPE")] for row in rows} == {
        "C": "owl:Class",
        "p": "owl:ObjectProperty",
        "i": "owl:NamedIndividual",
        "a": "owl:AnnotationProperty",
    }
    assert {"".join(row[-2:]) for row in rows} == {"urn:terms:their%20list:a%2F1"}
    stanzas = export(Alignment(own, plain, mappings), tmp_path / "a.xrefs.obo").read_text()
    assert re.findall(r"\[(\w+)]\nid: \w+:(\w)", stanzas) == [
        ("Term", "C"),
        ("Typedef", "a"),
        ("Instance", "i"),
        ("Typedef", "p"),
    ]


@pytest.mark.parametrize(
    "ending", [".sssom.tsv", ".json", ".csv", ".xlsx", ".r4.json", ".r5.json", ".rdf", ".ttl", ".owl"]
)
def test_no_match_is_written_or_its_loss_is_told_beforehand(tmp_path, ending):
    ours, theirs = terms("ours", "1,frond", "2,spore"), terms("theirs", "1,frond", "2,seed")
    pairs = [(ours["1"].iri, theirs["1"].iri), (ours["2"].iri, NO_TERM_FOUND), (NO_TERM_FOUND, theirs["2"].iri)]
    link, *unmatched = (Mapping(*pair) for pair in pairs)
    alignment = replace(Alignment(ours, theirs, [link]), unmatched=tuple(unmatched))
    told, cannot = left_out(alignment, "map" + ending), ending in (".rdf", ".ttl", ".owl")
    assert list(tmp_path.iterdir()) == []
    assert any("2 “no term found”" in note for note in told) == cannot
    again = quietly(read, quietly(export, alignment, tmp_path / f"map{ending}").read_bytes(), ours, theirs)
    assert {one.pair for one in again} == set(pairs[:1] if cannot else pairs)


def test_the_shared_cases(shared):
    expected = {
        "usagi-operator.csv": "exact related related related",
        "usagi-approved-only.csv": "exact exact",
        "usagi-two-vocabularies.csv": "exact exact",
        "fhir-value-set.json": "exact related",
    }
    for name, relations in expected.items():
        found = quietly(curation.read_alignment, shared / "cases" / "exchange" / name)
        assert [one.relation for one in found] == relations.split()
    folder = shared / "cases" / "bare-code-map"
    lists = [curation.load(folder / name) for name in ("local.csv", "ref.csv")]
    for name in ("map.tsv", "plain.csv"):
        found = quietly(curation.read_alignment, folder / name, *lists)
        assert [found.label(iri) for iri in found[0].pair] == ["fin rot", "Fin blight"]


@pytest.mark.parametrize("status", ["INVALID_TARGET", "IGNORED"])
def test_a_row_that_usagi_does_not_use_is_no_proposal(status):
    found = quietly(read, f"{SAVED}k,tall,1,{status},EQUAL,1,MAPS_TO\nl,low,1,UNCHECKED,EQUAL,2,MAPS_TO\n")
    assert [one.object for one in found] == [OMOP + "2"]
