"""What the fuzzer starts from for other tools' files and users' tables, and how those are read."""

import json
import tempfile
from contextlib import contextmanager
from pathlib import Path

import curation
from benchmarks import snomed
from benchmarks.damage import zipped
from curation.formats.background.umls import read_umls
from curation.formats.background.wordnet import read_wordnet

ROBOT = b"""Nr,Called,Kind,How,Under,Also,Gone
ID,LABEL,TYPE,CLASS_TYPE,C % SPLIT=|,A oboInOwl:hasExactSynonym SPLIT=|,AT owl:deprecated^^xsd:boolean
P:1,tree fern,owl:Class,,,a|b,
P:2,grows on,object property,,,,true
P:3,mamaku,class,subclass,'tree fern'|'grows on' some P:1,,
"""
OMOP = b'concept_id\tconcept_name\tstandard_concept\tinvalid_reason\n1\t"Rust\tS\t\n2\tRod 2"\t\tD\n3\tSmut\tC\t\n'
USAGI = [
    b"sourceCode,sourceName,matchScore,mappingStatus,equivalence,statusSetBy,conceptId,mappingType,comment\n"
    b'001,"a \\"b\\"",0.9,APPROVED,WIDER,ada,1,MAPS_TO,c\\nd\n001,a,0.9,APPROVED,EQUAL,ada,2,MAPS_TO_UNIT,\n'
    b"k,b,0,UNCHECKED,UNMATCHED,,0,,\n",
    b"source_code,source_vocabulary_id,target_concept_id,target_vocabulary_id,invalid_reason\n1,V,7,W,\n2,X,0,W,D\n",
]
CODES = [
    b"Source code,Source display,Target code,Target display,Relationship type code,No map flag,Status\n"
    b"0001,B,001,A,TARGET_BROADER,false,ACCEPTED\nb,c,,,,true,MAPPED\nc,d,2,e,TARGET_INEXACT,false,REJECTED\n",
    b"source,source name,target,relation\n0001,B,001,exact\nA/2,c,001.0,broad\n",
]
WORDNET = b"  1 licence\n00000001 03 n 02 fern 0 brake 0 001 @ 00000002 n 0000 | a\n00000002 03 n 01 plant 0 000 | b\n"
UMLS = b"C1|ENG|P|L1|PF|S1|Y|A1||||X|PT|1|fern|0|N||\nC2|FRE|S|L2|VO|S2|N|A2||||X|SY|2|plante|0|N||\n"


def code_system():
    facts = [{"code": "up", "valueCoding": {"code": "P"}}, {"code": "notSelectable", "valueBoolean": True}]
    fern = {"code": "F", "display": "Fern", "designation": [{"language": "de", "value": "Farn"}], "property": facts}
    resource = {
        "resourceType": "CodeSystem",
        "url": "http://example.org/plants",
        "version": "1",
        "hierarchyMeaning": "is-a",
        "property": [{"code": "up", "uri": "http://hl7.org/fhir/concept-properties#parent"}],
        "concept": [{"code": "P", "display": "Plant", "definition": "Green.", "concept": [fern]}],
    }
    return [json.dumps(resource, indent=1).encode()]


def concept_map():
    targets = [{"code": "1", "equivalence": "wider", "comment": "a"}, {"code": "2", "relationship": "not-related-to"}]
    elements = [
        {"code": "0001", "display": "B", "target": targets},
        {"code": "b", "noMap": True},
        {"valueSet": "urn:v", "target": [{"code": "3", "equivalence": "equal", "dependsOn": []}]},
    ]
    group = {
        "source": "https://example.org/b|1",
        "target": "http://loinc.org",
        "targetVersion": "2",
        "element": elements,
    }
    return [
        json.dumps({"resourceType": "ConceptMap", "url": "urn:m", "name": "M", "group": [group]}, indent=1).encode()
    ]


def rf2():
    return [*["".join(snomed.SMALL.values()).encode()] * 4, zipped(snomed.SMALL)]


def sample(name):
    return lambda: [curation.sample_path(name).read_bytes()]


@contextmanager
def _saved(content, name):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, name)).write_bytes(content)
        yield path


def use_sheet(content):
    with _saved(content, "sheet.xlsx" if content.startswith(b"PK") else "sheet.csv") as path:
        table = curation.annotate(path, curation.sample().source, column="tissue")
        ending = (".csv", ".tsv", ".xlsx")[len(content) % 3]
        table.write(path.with_name("out" + ending))


def use_relations(content):
    with _saved(content, "relations.csv") as path:
        curation.reconcile(path, curation.sample_path("relations-table.json"))


def use_configuration(content):
    with _saved(content, "config.json") as path:
        curation.reconcile(curation.sample_path("relations.ttl"), path)


def use_wordnet(content):
    with _saved(content, "data.noun") as path:
        read_wordnet(path, bool)


def use_umls(content):
    with _saved(content, "MRCONSO.RRF") as path:
        read_umls(path, bool)
