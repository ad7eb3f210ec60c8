from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

import curation
from tests.networks.made import anatomies, colliding, flat, iri


def matched(scores, **options):
    def matcher(source, target):
        return [(iri(a), iri(b), score) for a, b, score in scores if iri(a) in source and iri(b) in target]

    settings = curation.MatchSettings(matchers=[curation.Matcher("given", using=matcher)])
    return curation.match(*map(flat, "abc"), settings=settings, **options)


def by_name(alignment):
    return {(one.subject[-2:], one.object[-2:]): one for one in alignment}


def test_a_closed_triangle_raises_confidence():
    found = by_name(matched([("a0", "b0", 0.9), ("b0", "c0", 0.8), ("a0", "c0", 0.5), ("a1", "c1", 0.5)]))
    assert found["a0", "c0"].confidence == pytest.approx(1 - 0.5 * (1 - 0.9 * 0.8))
    assert found["a1", "c1"].confidence == 0.5


def test_an_open_triangle_proposes_its_third_side():
    third = by_name(matched([("a0", "b0", 0.9), ("b0", "c0", 0.8)]))["a0", "c0"]
    assert third.confidence == 0.72
    assert [(one.justification, one.text) for one in third.evidence] == [
        ("MappingChaining", "linked by exact matches through “b0” (b)")
    ]
    assert ("a0", "c0") in by_name(matched([("a0", "b0", 0.65), ("b0", "c0", 0.65)]).runners_up)


def test_a_doubtful_mapping_joins_a_group_only_with_more_agreement():
    scores = [("a0", "b0", 0.9), ("b0", "c0", 0.5)]
    assert list(by_name(matched(scores))) == [("a0", "b0")]
    assert "do not match each other" in by_name(matched(scores).runners_up)["b0", "c0"].evidence[-1].text
    assert ("b0", "c0") in by_name(matched([*scores, ("a0", "c0", 0.3)]))


def test_known_rows_are_neither_repeated_nor_contradicted():
    rows = [curation.Mapping(iri("c0"), iri("a0")), curation.Mapping(iri("a1"), iri("c1"), negated=True)]
    known = curation.sample().with_mappings(rows)
    scores = [("a0", "c0", 0.9), ("a0", "b0", 0.9), ("b0", "c2", 0.8), ("a1", "b1", 0.9), ("b1", "c1", 0.8)]
    assert set(by_name(matched(scores, known=known))) - {("a1", "b1"), ("b1", "c1")} == {("a0", "b0"), ("b0", "c0")}


def test_only_repair_ends_collisions():
    scores = [("a0", "b0", 0.9), ("b0", "c0", 0.6), ("a1", "c0", 0.8)]
    assert colliding(matched(scores, repair=False))
    assert list(by_name(matched(scores).removed)) == [("b0", "c0")]


def test_workers_give_the_same_bytes(tmp_path):
    ontologies = anatomies()
    alone = curation.match(*ontologies)
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        shared = curation.match(*ontologies, executor=executor)
    files = [curation.export(one, tmp_path / f"{n}.sssom.tsv").read_bytes() for n, one in enumerate((alone, shared))]
    assert files[0] == files[1]
    assert alone.ontologies == tuple(ontologies)
    assert not colliding(alone)
    assert not curation.detect(alone).unsatisfiable
    assert ["MOUSE:0040", "liver", "FISH:0034", "liver", "FROG:0011", "liver"] in alone.crosswalk().to_numpy().tolist()


def test_a_branch_confines_its_own_ontology():
    found = curation.match(*anatomies(), target_under="FROG:0003")
    assert {one.object[-9:] for one in found if "FROG" in one.object} == {"FROG_0003"}
    with pytest.raises(curation.UnknownTermError, match="mouse, zebrafish or frog"):
        curation.match(*anatomies(), source_under="TOAD:1")
