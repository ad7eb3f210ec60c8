"""The quick part of `python -m benchmarks.matching`."""

import pytest

import curation


@pytest.fixture(scope="module")
def anatomy(data):
    return curation.match(curation.load(data / "anatomy/mouse.owl"), curation.load(data / "anatomy/human.owl"))


def test_anatomy_is_accurate_and_coherent_by_the_outside_judges(anatomy, data, judges, tmp_path):
    folder, found = data / "anatomy", tmp_path / "found.rdf"
    curation.export(anatomy, found)
    score = judges.f1(found, folder / "reference.rdf")
    assert score >= 0.90
    assert curation.evaluate(anatomy, folder / "reference.rdf").f1 == pytest.approx(score, abs=0.001)
    assert not judges.unsatisfiable("hermit", folder / "mouse.owl", folder / "human.owl", found)


def test_confidence_rises_with_the_share_that_is_right_and_does_not_overstate_it(anatomy, data):
    reviewed = anatomy.with_mappings((*anatomy, *anatomy.runners_up))
    bands = curation.evaluate(reviewed, data / "anatomy/reference.rdf").bands
    assert len(bands) == 6
    shares = [right / size for _, _, size, right in bands]
    assert shares == sorted(shares)
    # The weights serve references that are far less complete than this one, so here they err on the low side.
    assert all(band.low <= share <= band.high + 0.25 for band, share in zip(bands, shares, strict=True))


def test_mouse_and_zebrafish_without_cross_references(data):
    found = curation.match(curation.load(data / "obo/ma.obo"), curation.load(data / "obo/zfa.obo"), xrefs=False)
    assert curation.evaluate(found, data / "obo/ma-zfa.reference.rdf").f1 >= 0.71


def test_an_evaluation_counts_equivalences_either_way_round_and_skips_unsure_ones():
    def alignment(*mappings):
        return curation.sample().with_mappings(mappings)

    mapping = curation.Mapping
    found = alignment(mapping("a", "A"), mapping("b", "X"), mapping("c", "C"), mapping("d", "D", "broad"))
    unsure = mapping("c", "C", "other", predicate="?")
    result = curation.evaluate(found, alignment(mapping("A", "a"), mapping("d", "D"), mapping("e", "E"), unsure))
    assert (result.precision, result.recall, result.f1) == (1 / 2, 1 / 3, 2 / 5)
    assert result.to_frame().outcome.tolist() == ["right", "wrong", "missed", "missed"]


def test_an_evaluation_scores_each_relation_that_the_reference_has():
    mapping, rows = curation.Mapping, curation.sample().with_mappings
    found = rows(
        [mapping("a", "A"), mapping("b", "B", "broad"), mapping("c", "C", "broad"), mapping("d", "D", "close")]
    )
    reference = rows([mapping("A", "a"), mapping("B", "b", "narrow"), mapping("C", "c", "broad")])
    result = curation.evaluate(found, reference)
    assert (len(result.right), len(result.wrong), len(result.missed)) == (2, 1, 1)
    assert {name: part.f1 for name, part in result.by_relation.items()} == {"exact": 1, "broad": 2 / 3, "narrow": 0}


def test_the_equivalences_of_a_mostly_broad_reference_are_not_all_of_it(data):
    reference = curation.read_alignment(data / "disease/ordo-icd10.reference.sssom.tsv")
    equal = reference.with_mappings(one for one in reference if one.relation == "exact")
    assert curation.evaluate(equal, reference).recall == pytest.approx(304 / 4066, abs=0.001)
