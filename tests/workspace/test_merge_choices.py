"""A decided choice is in the merge; one that cannot be is open again."""

import os
import random

import pytest

import curation
from curation.logic import Reasoner
from curation.model import Direction, Mapping
from curation.workspace import Workspace
from curation.workspace.decisions import log
from curation.workspace.decisions.drafts import Draft
from curation.workspace.storage.migration import _choice as upgraded_choice
from tests.integration.brute import closure, random_alignment, sub, trees
from tests.integration.test_examples import aligned, ontology
from tests.integration.test_theorem import assert_safe
from tests.workspace.sample import ALICE, BRAIN, HEART

SEEDS = range(int(os.environ.get("ONTOCURATE_SEEDS", "40")))


def assert_in_merge(merged, violation, plan):
    """By what the plan's sentences tell a curator."""
    stated, axioms = merged.alignment.directions, trees(merged.ontology)
    assert set(plan.dropped_axioms) <= set(merged.dropped_axioms)
    for row in plan.removed:
        assert Direction(*row.pair) not in stated and Direction(*row.pair[::-1]) not in stated
    for row in plan.weakened:
        assert [way in stated for way in row.directions] == [way not in plan.directions for way in row.directions]
    assert all(way in stated for row in plan.added for way in row.directions)
    if violation.kind == "one_to_many":
        assert all(way in stated for way in violation.directions if way not in plan.directions)
    elif plan.title == "Allow it":
        assert violation.terms[1] in closure(axioms)[violation.terms[0]]


def dense(seed):
    """A random alignment with more mappings, so that the choices get in each other's way."""
    given, dice = random_alignment(seed, share=False), random.Random(seed)
    pairs = {(dice.choice(list(given.source)), dice.choice(list(given.target))) for _ in range(4)}
    more = sorted(pairs - {row.pair for row in given})
    return given.with_mappings([*given, *(Mapping(*pair, confidence=dice.randint(5, 10) / 10) for pair in more)])


@pytest.mark.parametrize("exact", [False, True])
def test_each_answer_of_a_callback_is_in_the_merge_or_said_not_to_stand(exact):
    stood = failed = 0
    for seed in SEEDS:
        given, dice, answers = dense(seed), random.Random(seed), {}

        def choose(choice, dice=dice, answers=answers):
            if dice.random() < 0.3:
                return None
            answers[choice.key] = choice.violation, dice.choice(choice.plans)
            return answers[choice.key][1]

        settings = curation.IntegrationSettings(exact=exact, exact_plans=1000)
        locked = given[: seed % 3]
        merged = curation.integrate(*given.ontologies, alignment=given, choose=choose, settings=settings, locked=locked)
        assert_safe(given, merged)
        choices = {choice.key: choice for choice in merged.choices}
        for key, answer in answers.items():
            if choices[key].answer:
                assert_in_merge(merged, *answer)
                stood += 1
            else:
                assert any(choices[key].reopened in note for note in merged.report.notes if "did not stand" in note)
                failed += 1
        for choice in merged.choices:
            assert_in_merge(merged, choice.violation, choice.picked)
    assert stood > 5 * failed > 0


def test_each_decided_choice_of_a_workspace_is_in_the_merge(tmp_path):
    stood = failed = 0
    for seed in SEEDS:
        given, dice, answers = dense(seed), random.Random(seed), {}
        ws = Workspace.create(tmp_path / f"{seed}.curation", given)
        merged = ws.integrate()
        for _ in range(5 * bool(merged.choices)):
            if dice.random() < 0.2:
                ws.decide(dice.choice(given), dice.choice(["accept", "reject", "broad"]))
            elif merged.choices:
                choice = dice.choice(merged.choices)
                answers[choice.key] = choice.violation, dice.choice(choice.plans)
                ws.choose(choice, answers[choice.key][1])
            merged = ws.integrate()
            assert_safe(given, merged)
            decided = {choice.key for choice in merged.choices if choice.answer}
            reopened = [choice.key for choice in merged.open_choices[: len(answers.keys() - decided)]]
            assert answers.keys() - decided == set(reopened), seed
            for key in decided:
                assert_in_merge(merged, *answers[key])
            assert all(choice.question and choice.violation.graph() is not None for choice in merged.choices)
            stood, failed = stood + len(decided), failed + len(reopened)
        if merged.open_choices:
            ws.choose(merged.open_choices)
            again = ws.integrate()
            assert not any(choice.reopened for choice in again.choices), seed
            # What a reopened choice kept is free again, which can raise a new question.
            if not merged.open_choices[0].reopened:
                assert not again.open_choices, seed
                assert set(trees(again.ontology)) == set(trees(merged.ontology)), seed
    assert stood > 5 * failed > 0


@pytest.fixture
def hand(tmp_path):
    """Two classes of the knowledge base are mapped to one, and its parent to a third."""
    kb, new = ontology("kb", alone="k:hand k:paw k:limb"), ontology("new", sub("n:hand", "n:limb"))
    return Workspace.create(tmp_path / "w.curation", aligned(kb, new, "k:hand=n:hand", "k:paw=n:hand", "k:limb=n:limb"))


def titled(choice, title):
    return next(plan for plan in choice.plans if plan.title.startswith(title))


def test_a_choice_holds_though_its_question_no_longer_comes_up(hand):
    group = hand.integrate().choices[0]
    hand.choose(group, titled(group, "Drop all"))
    hand.decide(("k:paw", "n:hand"), "reject")
    merged = hand.integrate()
    assert [row.pair for row in merged.alignment] == [("k:limb", "n:limb")]
    assert (merged.open_choices, merged.overruled) == ((), ())


def test_a_choice_that_keeps_a_mapping_is_opened_again_when_that_is_rejected(hand):
    group = hand.integrate().choices[0]
    hand.choose(group, titled(group, "Keep only “paw”"))
    hand.decide(("k:paw", "n:hand"), "reject")
    merged = hand.integrate()
    assert (merged.open_choices[0].key, merged.open_choices[0].suggested.title) == (group.key, "Drop all")
    assert "no longer stated" in merged.open_choices[0].reopened
    assert len(merged.overruled) == 1
    hand.choose(merged.open_choices[0], titled(merged.open_choices[0], "Keep only “hand”"))
    assert not any(choice.reopened for choice in hand.integrate().choices)


@pytest.mark.parametrize("method", [{}, {"method": 2}])
def test_a_choice_as_either_release_stored_it_is_a_constraint(hand, method):
    edits = {"directions": [["k:hand", "n:hand"]], "axioms": [], "added": []}
    details = {"question": "?", "violation": ["new_subsumption", "k:hand", "k:limb"], "edits": edits, **method}
    for answer, left in (("Weaken a mapping to say only that …", ["narrow"]), ("Remove the mapping that …", [])):
        stored = log.Decision(log.Topic(log.CHOICE, ("never asked",)), answer, upgraded_choice(answer, details))
        hand._do(lambda _, stored=stored: Draft("Chose", (stored,)), "")
        merged = hand.integrate()
        assert [row.relation for row in merged.alignment.involving("k:hand")] == left
        assert len(merged.choices) - len(merged.open_choices) == 1


@pytest.fixture
def fca(data, tmp_path):
    pair = (curation.load(data / "anatomy" / name) for name in ("mouse.owl", "human.owl"))
    alignment = curation.read_alignment(data / "incoherent" / "FCA_Map-mouse-human.rdf", *pair)
    return Workspace.create(tmp_path / "fca.curation", alignment)


def test_on_anatomy_hard_choices_are_in_the_merge_and_the_rest_can_be_decided_as_shown(fca):
    def choose(asked, said):
        choice = next(one for one in fca.integrate().open_choices if all(word in one.question for word in asked))
        fca.choose(choice, plan := next(plan for plan in choice.plans if said in plan.summary))
        return choice, plan

    chosen = [
        choose(["“Inferior_Sagittal_Sinus” a kind"], "Weaken a mapping to say only that “transverse sinus”"),
        choose(["“Venous_Sinus” a kind"], "Weaken a mapping to say only that “venous sinus”"),
        choose(["“Testis” a kind of “Gonad”"], "Allow it"),
        choose(["dorsal motor nucleus of vagus"], "Map to the common parent, “Brain_Nucleus”"),
    ]
    shown = fca.integrate()
    fca.choose(shown.open_choices)
    merged = fca.integrate()
    assert (merged.open_choices, merged.overruled) == ((), ())
    assert (merged.alignment, merged.dropped_axioms) == (shown.alignment, shown.dropped_axioms)
    for choice, plan in (*chosen[:2], chosen[3]):
        assert_in_merge(merged, choice.violation, plan)
    assert Reasoner.between(merged.ontology).entails(*chosen[2][0].violation.terms)


def test_the_merge_names_whoever_accepted_a_mapping(ws, tmp_path):
    ws.decide(HEART, "accept")
    ws.decide(BRAIN, "unsure")
    curation.export(ws.integrate().ontology, tmp_path / "merged.obo")
    (line,) = (one for one in (tmp_path / "merged.obo").read_text().splitlines() if "reviewed by" in one)
    assert f"reviewed by {ALICE};" in line and line.endswith("! heart")
