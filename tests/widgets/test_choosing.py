"""The panels in which plans are chosen: Conflicts, One-to-many and Integrate."""

import json
import re

import pytest

import curation
from tests.widgets.sample import BLOOD, KIDNEYS, WRONG_VENTRICLE
from tests.workspace.sample import limbs_and_fin
from widgets import ConflictsPanel, IntegrationPanel, OneToManyPanel


@pytest.fixture
def conflicts(ws, show):
    return show(ConflictsPanel(ws))


def marked(screen):
    """The mappings whose edges the selected plan marks."""
    return {tuple(json.loads(edge["call"])[1:]) for edge in screen.graphs()[0]["edges"] if edge["tone"] == "accent"}


def test_selecting_a_plan_marks_its_edges_and_applying_it_mends(ws, conflicts):
    assert "“brain ventricle” (mouse) impossible" in conflicts.heading
    assert marked(conflicts) == {WRONG_VENTRICLE}
    conflicts.press("2")
    assert marked(conflicts) and WRONG_VENTRICLE not in marked(conflicts)
    assert not ws.history

    conflicts.press("1a")
    assert ws.review(WRONG_VENTRICLE).status == "rejected"
    assert len(ws.violations.unsatisfiable) == 2
    assert "“blood”" in conflicts.heading


def test_a_long_chain_is_folded_until_asked_for(conflicts):
    def labels():
        return {node["label"] for node in conflicts.graphs()[-1]["nodes"]}

    assert "cardiac chamber" not in labels()
    conflicts.click("Enlarge")
    assert "cardiac chamber" in labels()


def test_a_plan_that_was_settled_meanwhile_changes_nothing(ws, conflicts):
    stale = conflicts.find("Apply plan 1")
    ws.decide(WRONG_VENTRICLE, "reject")
    conflicts.call(stale)
    assert "settled in the meantime" in conflicts.error
    assert len(ws.history) == 1


def test_the_rest_is_mended_in_one_step_after_a_question(ws, conflicts):
    assert "mend 7 impossible terms" in conflicts.click("Mend the rest automatically")
    assert not ws.history
    assert "No impossible classes" in conflicts.click("Mend them all")
    assert not ws.violations.unsatisfiable
    assert len(ws.history) == 1


def test_a_revision_is_accepted(ws, conflicts):
    assert "Proposed because two clashing mappings" in conflicts.click("Propose replacements")
    proposal = ws.revisions()[0]
    conflicts.click("Accept proposal")
    assert (proposal.pair, proposal.relation) in {(mapping.pair, mapping.relation) for mapping in ws.alignment}


def test_a_new_parent_can_be_allowed_and_a_loop_mended(ws, conflicts):
    assert "“pancreas” a kind of “endocrine gland”" in conflicts.click("^New parents")
    conflicts.press("t")
    assert [finding.sentence for finding in ws.findings] == ["“pancreas” is a kind of “endocrine gland”"]
    conflicts.click("^Loops")
    conflicts.press("a")
    assert not ws.violations.of_kind("cycle")


def test_no_plan_is_suggested_against_a_new_parent_and_each_says_what_it_ends(conflicts):
    assert "suggested" in conflicts.texts(".oc-plan")[0]
    conflicts.click("^New parents")
    assert "suggested" not in conflicts.text and not conflicts.texts(".oc-bar .oc-primary")
    assert all("ends " in card for card in conflicts.texts(".oc-plan"))


def test_accepted_mappings_that_clash_are_warned_of(ws, conflicts):
    ws.decide(list(ws.proposals), "accept")
    assert conflicts.texts(".oc-warning")
    assert BLOOD in {mapping.pair for mapping in ws.contested}


@pytest.mark.parametrize(
    ("plan", "left"),
    [
        ("Keep only “pronephric kidney”", [("pronephric kidney", "exact")]),
        ("Make each narrower", [("mesonephric kidney", "narrow"), ("pronephric kidney", "narrow")]),
        ("common parent", [("excretory organ", "broad")]),
        ("Drop all", []),
    ],
)
def test_each_way_to_settle_a_group(ws, show, plan, left):
    screen = show(OneToManyPanel(ws))
    screen.click("^kidney.*mapped to")
    assert sum("(ISub) is 0." in (edge["title"] or "") for edge in screen.graphs()[0]["edges"]) == 2
    assert not re.search("ISub|cost|links? lost", screen.text)
    screen.click(plan)
    screen.press("a")
    assert sorted((ws.target.label(one.object), one.relation) for one in ws.partners(KIDNEYS[0][0])) == left


def test_a_group_says_which_of_its_mappings_is_accepted_and_so_spared(ws, show):
    screen = show(OneToManyPanel(ws))
    assert "accepted" not in screen.click("^kidney.*mapped to")
    ws.decide(KIDNEYS[0], "accept")
    (marked,) = screen.texts(".oc-main li:has(.oc-badge)")
    assert "pronephric" in marked and marked.endswith("accepted")
    assert "Plans spare an accepted mapping" in screen.text


def test_a_group_is_marked_as_intended_and_a_policy_settles_the_rest(ws, show):
    screen = show(OneToManyPanel(ws))
    screen.click("^kidney.*mapped to")
    screen.press("t")
    screen.click("Settle all at once")
    assert "would remove 2 mappings" in screen.fill(policy="drop")
    assert len(ws.history) == 1
    assert "No one-to-many groups" in screen.click("Apply to 1 group")
    assert {row.subject_label for row in ws.table(status="rejected")} == {"left atrium", "right atrium"}
    assert len(ws.partners(KIDNEYS[0][0])) == 2


def test_a_choice_of_prune_is_overruled_logged_and_replayed(ws, show):
    screen = show(IntegrationPanel(ws))
    screen.click("Work out the merge")
    (choice,) = (one for one in ws.integrate().choices if "pancreas" in one.violation.summary)
    screen.click("^pancreasbecomes a kind of")
    assert choice.suggested.dropped_axioms
    assert "Drop from zebrafish" in screen.texts(".oc-plan[aria-pressed=true]")[0]
    assert any("✕ dropped" in edge["label"] for edge in screen.graphs()[0]["edges"])

    screen.press("2a")
    assert choice.suggested.dropped_axioms[0] not in ws.integrate().dropped_axioms
    assert "0 choices open" in screen.click("Decide the rest automatically")
    assert {one.key: one.picked for one in ws.integrate().choices}[choice.key] == choice.plans[1]


def test_integrate_says_whose_terms_would_change(ws, show):
    screen = show(IntegrationPanel(ws))
    screen.click("Work out the merge")
    assert "The terms of mouse must stay as they are" in screen.click("^pancreasbecomes a kind of")
    text = screen.click("^kidney.*mapped to")
    assert "Only zebrafish would change" in text and "must stay as they are" not in text


def test_apply_goes_on_to_the_next_open_choice_and_undo_comes_back(ws, show):
    screen = show(IntegrationPanel(ws))
    screen.click("Work out the merge")
    screen.press("j")
    second = screen.heading
    screen.press("a")
    assert "Choice 3 of" in screen.text
    screen.press("z")
    assert screen.heading == second


def test_undo_returns_to_the_kind_and_the_case(conflicts):
    conflicts.click("^Loops")
    loop = conflicts.heading
    conflicts.press("a")
    conflicts.click("^Impossible classes")
    conflicts.press("z")
    assert conflicts.heading == loop


def test_a_comment_stays_with_its_case(ws, conflicts):
    conflicts.fill(comment="about the ventricle")
    conflicts.press("ja")
    conflicts.press("a")
    assert [step.comment for step in ws.history] == ["", "about the ventricle"]


def test_a_plan_that_breaks_more_than_it_mends_needs_a_confirmation(tmp_path, show):
    ws = curation.Workspace.create(tmp_path / "limbs.curation", limbs_and_fin(), curator="Ada")
    screen = show(OneToManyPanel(ws))
    assert "makes 2 terms impossible" in screen.texts(".oc-plan")[-1]
    screen.click("common parent")
    screen.press("a")
    assert not ws.history
    screen.click("Do it anyway")
    assert len(ws.violations.unsatisfiable) == 2


def test_integrate_says_what_it_could_not_keep(ws, show):
    ws.allow(ws.violations.of_kind("new_subsumption")[0])
    assert "1 decision could not be kept" in show(IntegrationPanel(ws)).click("Work out the merge")


def edges_of(screen):
    """Each as its tail, its head and itself."""
    (graph,) = screen.graphs()
    labels = {node["id"]: " ".join(node["label"].split()) for node in graph["nodes"]}
    return [(labels[edge["from"]], labels[edge["to"]], edge) for edge in graph["edges"]]


def test_every_edit_of_every_plan_is_drawn_and_a_weakened_mapping_points_the_way_that_stays(ws, conflicts):
    beyond_the_explanation = 0
    for violation in (one for one in ws.violations if one.kind != "one_to_many"):
        conflicts.panel.selected = violation
        for number, plan in enumerate(ws.plans(violation)[:9], 1):
            conflicts.press(str(number))
            assert marked(conflicts) == {one.pair for one in (*plan.removed, *plan.weakened)}
            beyond_the_explanation += len({*plan.removed, *plan.weakened} - {*violation.mappings})
            nodes = {node["id"]: node for node in conflicts.graphs()[0]["nodes"]}
            for mapping in plan.weakened:
                (edge,) = (
                    one
                    for *_, one in edges_of(conflicts)
                    if one["call"] and mapping.pair == tuple(json.loads(one["call"])[1:])
                )
                (pointed,) = (nodes[edge[end]] for end, head in edge["arrows"].items() if head["type"] == "arrow")
                assert pointed["tone"] == ("t0" if mapping.without(plan.directions).relation == "narrow" else "t1")
    assert beyond_the_explanation


def test_no_two_plans_lead_alike(ws, conflicts):
    for violation in (one for one in ws.violations if one.kind != "one_to_many"):
        conflicts.panel.selected = violation
        leads = conflicts.texts(".oc-lead")
        assert len(set(leads)) == len(leads) == len(ws.plans(violation))


def test_the_list_is_searched_and_the_arrows_move_in_it(conflicts):
    conflicts.click("^Merged terms")
    everything = conflicts.rows("cases")
    conflicts.press(["arrowdown", "end", "k"])
    assert conflicts.current == everything[-2:-1]
    conflicts.fill(search="KIDNEY")
    assert conflicts.rows("cases") == conflicts.current == [one for one in everything if "kidney" in one] != []
    conflicts.fill(search="xylem")
    assert (conflicts.heading, conflicts.page.select("[data-key=a]")) == ("Nothing matches", [])


def test_a_reopened_choice_leads_the_list_with_its_reason_and_is_not_shown_as_decided(ws, show):
    (choice,) = (one for one in ws.integrate().choices if "“kidney”" in one.violation.summary)
    (plan,) = (one for one in choice.plans if one.added)
    ws.choose(choice, plan)
    ws.decide(plan.added[0].pair, "reject")
    screen = show(IntegrationPanel(ws))
    screen.click("Work out the merge")
    first = ws.integrate().choices[0]
    assert first.reopened in screen.texts(".oc-heading .oc-warning") and first.key == choice.key
    assert screen.current == screen.rows("cases")[:1] and "opened again" in screen.current[0]
    assert not {"decided", "chosen"} & set(screen.texts(".oc-badge"))


def test_a_comment_waits_while_a_harmful_plan_is_asked_about(tmp_path, show):
    ws = curation.Workspace.create(tmp_path / "limbs.curation", limbs_and_fin(), curator="Ada")
    screen = show(OneToManyPanel(ws))
    screen.fill(comment="on purpose")
    screen.click("common parent")
    screen.press(["a", "escape", "a"])
    screen.click("Do it anyway")
    assert ws.history[-1].comment == "on purpose"
