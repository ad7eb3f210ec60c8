from dataclasses import replace

import pytest
import sssom_pydantic

from curation.formats.alignments import read_alignment
from curation.formats.exporting import export
from curation.model import Mapping
from curation.model.errors import CurationWarning, UnknownTermError, UsageError
from curation.model.vocabulary import NO_TERM_FOUND
from curation.repairs import repair
from curation.violations import detect
from curation.workspace import Workspace
from tests.workspace.sample import (
    ALICE,
    ATRIUM,
    BLOOD,
    BRAIN,
    EYE,
    HEART,
    LEFT_ATRIUM,
    RIGHT_ATRIUM,
    STRUCTURE,
    VENTRICLE,
    relations,
)


def group_of(ws, iri):
    return next((group for group in ws.violations.of_kind("one_to_many") if group.terms[0] == iri), None)


def test_a_new_workspace_exports_the_repair_and_shows_the_conflicts(ws, alignment):
    assert ws.alignment == repair(alignment).alignment
    assert ws.violations.unsatisfiable == detect(alignment).unsatisfiable != set()


def test_what_an_earlier_repair_removed_is_offered_again(tmp_path, alignment):
    repaired = repair(alignment).alignment.without(Mapping(*EYE).directions)
    ws = Workspace.create(tmp_path / "a", repaired)
    assert ws.alignment == repaired
    assert (ws.review(BLOOD).status, ws.review(EYE).status) == ("set aside", "runner-up")


def test_an_accepted_mapping_wins_and_the_other_returns_when_it_goes(ws):
    preview = ws.preview(BLOOD, "accept")
    assert [mapping.pair for mapping in preview.set_aside] == [STRUCTURE]
    ws.decide(BLOOD, "accept")
    assert {BLOOD, STRUCTURE} & relations(ws.alignment).keys() == {BLOOD}
    assert BLOOD[0] in ws.violations.unsatisfiable
    assert [mapping.pair for mapping in ws.review(STRUCTURE).conflicts_with] == [BLOOD]
    ws.decide(BLOOD, "reject")
    assert {BLOOD, STRUCTURE} & relations(ws.alignment).keys() == {STRUCTURE}
    assert BLOOD[0] not in ws.violations.unsatisfiable


def test_accepted_mappings_that_conflict_stay_and_export_warns(ws, tmp_path):
    ws.decide([BLOOD, VENTRICLE], "reject")
    ws.decide(BLOOD, "accept")
    assert "2 accepted mappings in conflict" in ws.preview(STRUCTURE, "accept").summary
    ws.decide(STRUCTURE, "accept")
    assert {mapping.pair for mapping in ws.contested} == {BLOOD, STRUCTURE} <= relations(ws.alignment).keys()
    with pytest.warns(CurationWarning, match="not coherent"):
        export(ws.alignment, tmp_path / "out.sssom.tsv")
    while ws.contested:
        ws.apply(ws.plans(ws.violations[0])[0])
    assert not detect(ws.alignment).unsatisfiable


def test_plans_spare_accepted_mappings(ws):
    ws.decide(VENTRICLE, "reject")
    ws.decide(BLOOD, "accept")
    assert {one.pair for plan in ws.plans(ws.violations[0]) for one in plan.removed + plan.weakened} == {STRUCTURE}


@pytest.mark.parametrize("relation", ["broad", "narrow", "close", "related"])
def test_a_verdict_sets_the_relation_and_accept_confirms_it(ws, relation):
    ws.decide(EYE, relation)
    ws.decide(EYE, "accept")
    assert relations(ws.alignment)[EYE] == relation


def test_a_bulk_decision_is_one_step(ws):
    before = ws.alignment
    step = ws.decide(ws.table(text="atrium", size=1).everything(), "reject", comment="sides")
    assert {decision.topic.about for decision in step.decisions} == {LEFT_ATRIUM, RIGHT_ATRIUM}
    assert (step.curator, step.comment, list(ws.history)) == (ALICE, "sides", [step])
    assert ws.undo() == step
    assert ws.alignment == before
    assert ws.history.undone(step)
    assert ws.undo() is None


def test_an_older_step_can_be_undone_alone(ws):
    first = ws.decide(HEART, "reject")
    ws.decide(BRAIN, "reject")
    ws.undo(first)
    assert {HEART, BRAIN} & relations(ws.alignment).keys() == {HEART}


def test_a_mapping_found_by_search_is_added(ws):
    found = ws.search("atruim")[0].term
    ws.add("MOUSE_0013", found.id)
    assert [mapping.pair for mapping in ws.partners(ATRIUM[0])] == [ATRIUM]
    assert ws.table(text="heart atrium", status="accepted")[0].mapping.pair == ATRIUM


def test_no_match_is_not_the_same_as_not_looked_at(ws):
    def marked():
        return [one.term.iri for one in ws.unmapped(size=99) if one.no_match]

    assert marked() == []
    ws.no_match(EYE[0])
    assert marked() == [EYE[0]]
    assert EYE not in relations(ws.alignment)
    ws.decide(EYE, "accept")
    ws.decide(EYE, "reject")
    assert marked() == []


def test_an_intended_group_stays_quiet_until_it_grows(ws):
    ws.allow(group_of(ws, ATRIUM[1]))
    assert group_of(ws, ATRIUM[1]) is None
    assert not any(LEFT_ATRIUM in plan.directions for plan in ws.policy_plans("drop"))
    ws.add(*ATRIUM)
    assert len(group_of(ws, ATRIUM[1]).terms) == 4


def test_a_true_subsumption_becomes_a_finding(ws):
    violation = ws.violations.of_kind("new_subsumption")[0]
    ws.allow(violation, comment="it has islets")
    assert violation not in ws.violations
    assert ws.findings[0].sentence == "“pancreas” is a kind of “endocrine gland”"
    assert ws.findings.to_frame().loc[0, "comment"] == "it has islets"
    with pytest.raises(UsageError, match="cannot be allowed"):
        ws.allow(ws.violations[0])


def test_a_policy_is_previewed_and_applied_as_one_step(ws):
    plans = ws.policy_plans("weaken")
    assert len(ws.preview(plans).of_kind("one_to_many")[1]) == 2
    ws.apply(plans)
    assert relations(ws.alignment)[LEFT_ATRIUM] == "broad"
    assert (len(ws.history), ws.violations.of_kind("one_to_many")) == (1, ())


def test_repair_plan_settles_the_conflicts_without_changing_the_export(ws):
    before = relations(ws.alignment)
    plan = ws.repair_plan()
    ws.apply(plan)
    assert (relations(ws.alignment), ws.violations.unsatisfiable) == (before, set())
    with pytest.raises(UsageError, match="applied already"):
        ws.apply(plan)


def test_a_revision_can_be_accepted(ws):
    proposal = ws.revisions()[0]
    ws.decide(proposal, "accept")
    (kept,) = (one for one in Workspace.open(ws.path).alignment if one.pair == proposal.pair)
    assert (kept.relation, kept.evidence) == (proposal.relation, proposal.evidence)
    assert proposal not in ws.revisions()


def test_integration_replays_the_logged_choices(ws):
    first = ws.integrate()
    choice = next(choice for choice in first.open_choices if choice.violation.terms[0] == ATRIUM[1])
    ws.choose(choice, next(plan for plan in choice.plans if plan.title == "Drop all"))
    second = Workspace.open(ws.path).integrate()
    assert LEFT_ATRIUM in relations(first.alignment)
    assert LEFT_ATRIUM not in relations(second.alignment)
    assert choice.key not in [one.key for one in second.open_choices]
    ws.choose(second.open_choices)
    assert (ws.integrate().alignment, ws.integrate().open_choices) == (second.alignment, ())


def test_integration_keeps_an_intended_group(ws):
    kidney = next(group for group in ws.violations.of_kind("one_to_many") if group.side == "source")
    assert [row.relation for row in ws.integrate().alignment.involving(kidney.terms[0])] == ["narrow"] * 2
    ws.allow(kidney)
    assert [row.relation for row in ws.integrate().alignment.involving(kidney.terms[0])] == ["exact"] * 2


def test_rows_that_are_only_carried_give_way_to_a_verdict(tmp_path, alignment):
    carried = [Mapping(*ATRIUM, negated=True), Mapping(ATRIUM[0], NO_TERM_FOUND)]
    twice = [Mapping(*EYE, "broad"), Mapping(*EYE, "narrow")]
    ws = Workspace.create(tmp_path / "a", replace(alignment, mappings=(*carried, *twice)))
    assert ws.alignment.mappings == (*carried, *twice)
    ws.decide(ws.next(), "accept")
    assert ws.next() is None
    ws.add(*ATRIUM)
    assert [(one.pair, one.relation, one.negated) for one in ws.alignment] == [(EYE, "exact", 0), (ATRIUM, "exact", 0)]


@pytest.mark.parametrize(
    ("act", "error", "message"),
    [
        (lambda ws: ws.decide(HEART, "yes"), UsageError, "no verdict; use one of accept"),
        (lambda ws: ws.decide(None, "accept"), UsageError, "Expected a mapping"),
        (lambda ws: ws.decide([], "accept"), UsageError, "no mapping"),
        (lambda ws: ws.decide([HEART, ("x", "y")], "accept"), UnknownTermError, "no term x"),
        (lambda ws: ws.decide(HEART, "accept", comment=3), UsageError, "comment is text"),
        (lambda ws: ws.add(*HEART[::-1]), UnknownTermError, "It is in the target"),
        (lambda ws: ws.add(*HEART, "reject"), UsageError, "no relation"),
        (lambda ws: ws.preview(HEART), UsageError, "needs a verdict"),
        (lambda ws: ws.apply(ws.plans(ws.violations[0])), UsageError, "alternatives"),
        (lambda ws: ws.no_match(HEART[0], side="left"), UsageError, "side is"),
        (lambda ws: ws.export(ws.path, format="sssom"), UsageError, "workspace itself"),
    ],
)
def test_bad_input_is_refused_and_logs_nothing(ws, act, error, message):
    with pytest.raises(error, match=message):
        act(ws)
    assert len(ws.history) == 0


def test_export_has_provenance_and_rejections_apart(ws, tmp_path):
    ws.decide(HEART, "accept", comment="obvious")
    ws.decide(EYE, "close")
    ws.decide(BRAIN, "reject", comment="just a test")
    ws.no_match("MOUSE_0043")
    main, apart = ws.export(tmp_path / "out.sssom.tsv", reviewed_only=True)
    rows = {row.subject.name: row for row in sssom_pydantic.read(main)[0]}
    assert rows.keys() == {"heart", "eye", "stomach"}
    assert (rows["heart"].reviewers[0].curie, rows["heart"].confidence) == (ALICE, 0.98)
    assert (rows["heart"].comment, rows["heart"].justification.identifier) == ("obvious", "LexicalMatching")
    assert (rows["eye"].authors[0].curie, rows["eye"].justification.identifier) == (ALICE, "ManualMappingCuration")
    assert rows["stomach"].object.identifier == "NoTermFound"
    (denial,) = sssom_pydantic.read(apart)[0]
    assert apart.name == "out.rejected.sssom.tsv"
    assert (denial.subject.name, denial.predicate_modifier, denial.reviewers) == ("brain", "Not", None)

    ws.decide(BRAIN, "accept")
    ws.export(main)
    assert (len(read_alignment(main)), len(read_alignment(apart))) == (len(ws.alignment) + 1, 0)


def test_subscribers_hear_of_every_change(ws):
    heard = []
    stop = ws.subscribe(lambda: heard.append(len(ws.history)))
    ws.decide(HEART, "accept")
    ws.preview(BRAIN, "reject")
    Workspace.open(ws.path).undo()
    ws.decide(EYE, "accept")
    stop()
    ws.subscribe(lambda: 1 / 0)
    with pytest.warns(CurationWarning, match="ZeroDivisionError"):
        ws.undo()
    assert (heard, len(ws.history)) == ([1, 3], 4)
