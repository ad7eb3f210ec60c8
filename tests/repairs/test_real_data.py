"""Other systems' incoherent alignments. benchmarks/repair.py has HermiT judge them all, and larger ones."""

from functools import cache

import pytest

import curation

# Unsatisfiable classes by HermiT.
CONFERENCE = {
    "FCA_Map-cmt-edas": 23,
    "GMap-cmt-confOf": 10,
    "GMap-cmt-edas": 0,
    "GMap-confOf-edas": 29,
    "GMap-conference-confOf": 14,
    "StringEquiv-cmt-confOf": 1,
    "StringEquiv-confOf-edas": 29,
}
ANATOMY = {"FCA_Map-mouse-human": 1150, "GMap-mouse-human": 224, "StringEquiv-mouse-human": 221}

load = cache(curation.load)


def ontology_files(data, name):
    return [data / ("anatomy" if name in ANATOMY else "conference") / f"{side}.owl" for side in name.split("-")[1:]]


@cache
def repaired(data, name):
    alignment = curation.read_alignment(data / "incoherent" / f"{name}.rdf", *map(load, ontology_files(data, name)))
    return alignment, curation.repair(alignment).alignment


@pytest.mark.parametrize(("name", "count"), (CONFERENCE | ANATOMY).items())
def test_the_count_is_hermits_and_most_pairs_survive_repair(data, name, count):
    before, after = repaired(data, name)
    violations = curation.detect(before)
    assert len(violations.unsatisfiable) == count
    causes = violations.of_kind("unsatisfiable")
    assert 1 <= len(causes) <= 5
    for cause in causes:
        assert cause.sentences()
        assert {way for *_, way in cause.graph().edges(data="direction") if way} == set(cause.directions)
    assert not curation.detect(after).of_kind("unsatisfiable")
    assert len(after) >= len(before) * (0.9 if name in ANATOMY else 0.4)


def test_hermit_accepts_a_repair(data, judges, tmp_path):
    name = "GMap-confOf-edas"
    curation.export(repaired(data, name)[1], tmp_path / "repaired.rdf")
    assert judges.unsatisfiable("hermit", *ontology_files(data, name), tmp_path / "repaired.rdf") == set()


def test_repair_raises_f1_on_the_conference_files(data, judges, tmp_path):
    files = []
    for name in CONFERENCE:
        files += [tmp_path / f"{name}.rdf", data / "conference" / "reference" / f"{name.partition('-')[2]}.rdf"]
        curation.export(repaired(data, name)[1], files[-2])
    assert judges.f1(*files) >= 0.63
