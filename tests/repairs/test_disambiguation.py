from dataclasses import replace

import pytest

from curation import detect, repair_plans, sample
from curation.model import Alignment, Mapping, Relation
from curation.model.builder import from_axioms
from curation.model.errors import UsageError
from curation.repairs.disambiguation import disambiguate
from tests.integration.brute import sub, trees

SNOMED = from_axioms(
    "snomed",
    [sub("s:eczema", "s:dermatitis"), sub("s:atopic", "s:dermatitis"), sub("s:dermatitis", "s:disease")],
    {"s:eczema": "Eczema", "s:atopic": "Atopic dermatitis"},
)
NCI = from_axioms("nci", labels={"n:eczema": "Eczemas"})
GROUP = Alignment(SNOMED, NCI, [Mapping("s:eczema", "n:eczema"), Mapping("s:atopic", "n:eczema")])
OUTCOMES = {
    "best": {"s:eczema": "exact"},
    "weaken": {"s:eczema": "broad", "s:atopic": "broad"},
    "weaken_reversed": {"s:eczema": "narrow", "s:atopic": "narrow"},
    "parent": {"s:dermatitis": "narrow"},
    "drop": {},
    "allow": {"s:eczema": "exact", "s:atopic": "exact"},
}


def outcome(alignment):
    return {mapping.subject: mapping.relation.value for mapping in alignment}


def flipped(alignment):
    mappings = [Mapping(mapping.object, mapping.subject, mapping.relation.inverse) for mapping in alignment]
    return Alignment(alignment.target, alignment.source, mappings)


def test_groups_are_found_in_each_direction_and_only_among_equivalences():
    for alignment, side in ((GROUP, "target"), (flipped(GROUP), "source")):
        (group,) = detect(alignment).of_kind("one_to_many")
        assert (group.terms, group.side) == (("n:eczema", "s:atopic", "s:eczema"), side)
    weaker = GROUP.with_mappings([GROUP[0], GROUP[0], GROUP[1].with_relation(Relation.BROAD)])
    assert not detect(weaker).of_kind("one_to_many")


@pytest.mark.parametrize("policy", OUTCOMES)
def test_each_policy_in_each_direction(policy):
    assert outcome(disambiguate(GROUP, many_to_one=policy, one_to_many="drop")) == OUTCOMES[policy]
    assert outcome(flipped(disambiguate(flipped(GROUP), many_to_one="drop", one_to_many=policy))) == OUTCOMES[policy]


def test_the_best_must_be_alone_and_reach_the_threshold():
    assert not disambiguate(GROUP, threshold=1)
    assert not disambiguate(replace(GROUP, source=from_axioms("twins", labels=dict.fromkeys(SNOMED, "Eczema"))))


def test_without_a_common_parent_the_group_is_weakened():
    flat = replace(GROUP, source=from_axioms("flat", labels=dict.fromkeys(SNOMED, "term")))
    assert outcome(disambiguate(flat, many_to_one="parent")) == OUTCOMES["weaken"]


def test_a_root_is_never_the_common_parent():
    rooted = GROUP.with_ontologies(from_axioms("rooted", [sub("s:eczema", "s:all"), sub("s:atopic", "s:all")]), NCI)
    assert outcome(disambiguate(rooted, many_to_one="parent")) == OUTCOMES["weaken"]
    assert not any(plan.added for plan in repair_plans(detect(rooted).of_kind("one_to_many")[0]))


def test_a_term_is_the_same_as_the_common_parent_only_if_they_share_a_name():
    source = from_axioms("snomed", trees(SNOMED), {"s:dermatitis": "skin rash"})
    namesake = GROUP.with_ontologies(source, from_axioms("nci", labels={"n:eczema": "Skin rashes"}))
    assert outcome(disambiguate(namesake, many_to_one="parent")) == {"s:dermatitis": "exact"}


def test_a_locked_mapping_stays_whatever_its_label():
    assert outcome(disambiguate(GROUP, locked=[GROUP[1]])) == {"s:atopic": "exact"}


def test_a_callback_picks_among_the_plans():
    assert outcome(disambiguate(GROUP, many_to_one=lambda plans: plans[-1])) == OUTCOMES["drop"]
    assert disambiguate(GROUP, many_to_one=lambda plans: None) == GROUP
    for policy in ("first", lambda plans: 1):
        with pytest.raises(UsageError):
            disambiguate(GROUP, many_to_one=policy)


def test_every_plan_ends_the_group_and_the_best_label_comes_first():
    plans = repair_plans(detect(GROUP).of_kind("one_to_many")[0])
    expected = [OUTCOMES[name] for name in ("best", "weaken", "parent", "weaken_reversed", "drop")]
    assert [outcome(plan.apply()) for plan in plans] == [*expected[:2], {"s:atopic": "exact"}, *expected[2:]]


def test_a_label_that_is_only_a_letter_nearer_is_not_suggested():
    atria = next(group for group in detect(sample()).of_kind("one_to_many") if group.side == "target")
    assert repair_plans(atria)[0].title == "Make each narrower than “atrium”"
