import shutil
import warnings

import openpyxl
import pytest

from curation import read_alignment
from curation.model import Alignment, Mapping
from curation.model.builder import from_axioms
from curation.model.errors import CurationWarning, ReadError, WorkspaceError
from curation.workspace import Workspace
from curation.workspace.storage.user import remember_curator
from tests.workspace.sample import ALICE, ATRIUM, BOB, BRAIN, EYE, HEART, relations

HEADER = "subject_id\tpredicate_id\tobject_id\tmapping_justification\tpredicate_modifier\tauthor_id\n"


def copy_for(ws, curator):
    return Workspace.open(shutil.copy(ws.path, ws.path.with_name("copy.curation")), curator=curator)


def test_two_kernels_see_each_other_and_undo_only_their_own(ws):
    bob = Workspace.open(ws.path, curator=BOB)
    ws.decide(HEART, "reject")
    bob.decide(BRAIN, "reject")
    ws.undo()
    assert {HEART, BRAIN} & relations(bob.alignment).keys() == {HEART}
    assert (ws.can_undo, ws.can_redo, bob.can_undo, bob.can_redo) == (False, True, True, False)


def test_a_disagreement_is_never_settled_silently(ws, tmp_path):
    ws.decide(HEART, "accept")
    bob = Workspace.open(ws.path, curator=BOB)
    bob.decide(HEART, "reject")
    (disagreement,) = ws.disagreements
    assert (disagreement.answers, ws.review(HEART).status) == (("exact", "reject"), "disputed")
    assert Workspace.open(ws.path, curator="a third").next().pair == HEART != bob.next().pair
    with pytest.warns(CurationWarning, match="disagree on 1 mapping"):
        ws.export(tmp_path / "out.sssom.tsv")
    ws.settle(disagreement, "reject", comment="talked it over")
    assert (len(ws.disagreements), ws.disagreements.agreement, ws.review(HEART).status) == (0, 0, "rejected")
    ws.undo()
    assert len(ws.disagreements) == 1


def test_a_settlement_keeps_the_name_and_the_reason_of_the_colleague_who_was_right(ws):
    ws.decide(HEART, "accept", comment="same name")
    Workspace.open(ws.path, curator=BOB).decide(HEART, "reject", comment="two chambers")
    preview = ws.preview(lambda: ws.settle(ws.disagreements[0], "reject"))
    assert [one.comment for one in preview.overwritten] == ["same name"]
    preview.apply()
    assert {one.curator for one in ws.review(HEART).decisions} == {ALICE, BOB}
    assert dict(ws.outcome.rejections[0].columns)["comment"] == "two chambers"


def test_being_unsure_contradicts_nobody(ws):
    doubtful = ws.next()
    ws.decide(doubtful, "unsure")
    bob = Workspace.open(ws.path, curator=BOB)
    assert bob.next() == doubtful != ws.next()
    bob.decide(doubtful, "reject")
    assert (len(ws.disagreements), ws.review(doubtful).status) == (0, "rejected")


def test_kappa(ws):
    # Of 10: both accept 4, both reject 3, and they differ on 1 and 2. By chance 0.5 agree; (0.7 - 0.5) / 0.5 = 0.4.
    mappings, bob = ws.alignment.mappings, Workspace.open(ws.path, curator=BOB)
    ws.decide(mappings[:5], "accept")
    ws.decide(mappings[5:10], "reject")
    bob.decide([*mappings[:4], *mappings[5:7]], "accept")
    bob.decide([mappings[4], *mappings[7:12]], "reject")
    found = ws.disagreements
    assert (len(found), found.compared, found.agreement, found.kappa) == (3, 10, 0.7, pytest.approx(0.4))


def test_no_match_against_another_curators_mapping(ws):
    ws.no_match(ATRIUM[0])
    Workspace.open(ws.path, curator=BOB).add(*ATRIUM)
    ws.settle(ws.disagreements[0], "yes")
    assert (len(ws.disagreements), ATRIUM in relations(ws.alignment)) == (0, False)


@pytest.mark.filterwarnings("ignore:.*Curators disagree")
@pytest.mark.parametrize("verdict", ["accept", "broad"])
def test_no_match_does_not_hide_what_a_colleague_accepted_in_their_copy(ws, tmp_path, verdict):
    bob = copy_for(ws, BOB)
    ws.no_match(EYE[0])
    bob.decide(EYE, verdict, comment="seen it")
    ws.merge(bob)
    (row,) = read_alignment(ws.export(tmp_path / "out.sssom.tsv")[0]).involving(EYE[0])
    assert (row.pair == EYE, dict(row.columns)["reviewer_agreement"]) == (verdict == "accept", "0")
    assert "(seen it)" in dict(row.columns)["comment"]


@pytest.mark.parametrize("other", [BOB, ALICE])
def test_copies_merge_to_the_same_in_either_direction(ws, other):
    ws.decide(EYE, "accept")
    copy = copy_for(ws, other)
    ws.decide(HEART, "accept")
    copy.decide(HEART, "reject")
    copy.add(*ATRIUM)
    copy.decide(BRAIN, "reject")
    copy.undo()
    stored = copy.path.read_bytes()
    ws.merge(copy.path)
    assert copy.path.read_bytes() == stored
    copy.merge(ws)
    assert ws.alignment == copy.alignment
    assert {ATRIUM, BRAIN} <= relations(ws.alignment).keys()
    assert [one.mapping.pair for one in ws.disagreements] == [one.mapping.pair for one in copy.disagreements] == [HEART]
    assert ws.merge(copy.path) is None


def test_a_merge_is_undone_as_one_step_and_can_be_made_again(ws):
    copy, before = copy_for(ws, BOB), ws.alignment
    copy.decide(HEART, "reject")
    copy.decide(BRAIN, "reject")
    ws.merge(copy)
    ws.undo()
    assert ws.alignment == Workspace.open(ws.path).alignment == before
    ws.merge(copy)
    assert ws.alignment == Workspace.open(ws.path).alignment == copy.alignment


def test_an_unrelated_workspace_is_not_merged(ws, tmp_path):
    ontologies = (from_axioms(name, labels={f"urn:{name}": name}) for name in "ab")
    other = Workspace.create(tmp_path / "other", Alignment(*ontologies, (Mapping("urn:a", "urn:b"),)))
    other.decide(other.next(), "accept")
    with pytest.raises(WorkspaceError, match="not a workspace from mouse to zebrafish"):
        ws.merge(other)


def filled_workbook(ws, path, verdicts):
    workbook = openpyxl.load_workbook(ws.export(path)[0])
    header, *rows = workbook["mappings"].rows
    columns = [cell.value for cell in header]
    for row in rows:
        row[columns.index("verdict")].value = verdicts.get(row[columns.index("subject_label")].value)
    workbook.save(path)
    return path


def test_verdicts_come_back_from_the_workbook(ws, tmp_path):
    ws.decide(HEART, "accept")
    path = filled_workbook(ws, tmp_path / "out.xlsx", {"heart": "Reject", "brain": "broad", "eye": "unsure"})
    ws.import_verdicts(path, curator=BOB)
    assert [ws.review(pair).status for pair in (HEART, BRAIN, EYE)] == ["disputed", "accepted", "unsure"]
    assert (ws.review(BRAIN).decisions[0].curator, relations(ws.alignment)[BRAIN]) == (BOB, "broad")
    assert ws.import_verdicts(path, curator=BOB) is None
    ws.undo()
    assert [ws.review(pair).status for pair in (HEART, BRAIN, EYE)] == ["accepted", "proposed", "proposed"]


def test_a_word_that_is_no_verdict_stops_the_import(ws, tmp_path):
    with pytest.raises(ReadError, match="'maybe' for “brain”"):
        ws.import_verdicts(filled_workbook(ws, tmp_path / "out.xlsx", {"heart": "reject", "brain": "maybe"}))
    assert len(ws.history) == 0


def test_verdicts_survive_a_round_trip_through_sssom(ws, tmp_path):
    fresh = copy_for(ws, BOB)
    ws.decide(HEART, "accept", comment="obvious")
    ws.decide(BRAIN, "reject")
    ws.add(*ATRIUM, "broad")
    ws.no_match("MOUSE_0043")
    (path,) = ws.export(tmp_path / "out.sssom.tsv", rejections="inside")
    step = fresh.import_verdicts(path)
    assert [decision.curator for decision in step.decisions] == [ALICE] * 4
    assert fresh.export(tmp_path / "again.sssom.tsv", rejections="inside")[0].read_text() == path.read_text()


def test_rows_that_cannot_be_used_are_counted(ws, tmp_path):
    rows = [
        "MOUSE:0011\tskos:broadMatch\tFISH:0013\tsemapv:ManualMappingCuration\tNot\t\n",
        "MOUSE:9999\tskos:exactMatch\tFISH:0013\tsemapv:ManualMappingCuration\t\t\n",
        "MOUSE:0026\tskos:exactMatch\tFISH:0022\tsemapv:ManualMappingCuration\tNot\t\n",
    ]
    prefixes = "#curie_map:\n#  FISH: https://example.org/zebrafish/FISH_\n#  MOUSE: https://example.org/mouse/MOUSE_\n"
    (path := tmp_path / "theirs.tsv").write_text(prefixes + HEADER + "".join(rows))
    with pytest.warns(CurationWarning) as caught:
        *remarks, decision = ws.import_verdicts(path, curator=BOB).decisions
    assert sum("left out 1 verdict" in str(one.message) for one in caught) == 2
    assert (decision.topic.about, decision.answer, decision.curator) == (BRAIN, "reject", BOB)
    assert [one.comment.rpartition(": ")[2] for one in remarks] == ["reject", "accept"]


def test_a_matchers_output_holds_no_verdicts(ws, tmp_path):
    with pytest.raises(ReadError, match="holds no verdicts"):
        ws.import_verdicts(ws.export(tmp_path / "out.sssom.tsv")[0])


@pytest.mark.parametrize("change", ["reject", "undo"])
def test_under_one_name_a_copy_never_takes_back_what_the_other_said(ws, change):
    ws.decide(HEART, "accept", comment="seen in the atlas")
    copy = copy_for(ws, None)
    copy.decide(HEART, "reject") if change == "reject" else copy.undo()
    assert copy.review(HEART).status == {"reject": "rejected", "undo": "proposed"}[change]
    for one, other in ((ws, copy), (copy, ws)):
        one.merge(other)
        assert ("exact", "seen in the atlas") in [(said.answer, said.comment) for said in one.review(HEART).decisions]
        assert len(one.disagreements) == (change == "reject")
    assert (ws.merge(copy), copy.merge(ws)) == (None, None)


def test_a_change_of_mind_and_a_settlement_reach_the_other_copy(ws):
    ws.decide([HEART, BRAIN], "accept")
    copy = copy_for(ws, BOB)
    ws.decide(HEART, "reject")
    copy.decide(BRAIN, "reject")
    copy.merge(ws)
    copy.settle(copy.disagreements[0], "reject")
    ws.merge(copy)
    for one in (ws, copy):
        assert (len(one.disagreements), one.review(HEART).status, one.review(BRAIN).status) == (0, *["rejected"] * 2)


def test_a_copy_is_opened_as_the_user_of_the_machine(ws):
    remember_curator("Ben")
    assert (Workspace.open(ws.path).curator, copy_for(ws, None).curator) == (ALICE, "Ben")


def exported(ws, tmp_path):
    with warnings.catch_warnings(action="ignore"):
        return {one.pair: one for one in read_alignment(ws.export(tmp_path / "out.sssom.tsv")[0])}


def test_a_relation_that_nobody_chose_is_not_exported(ws, tmp_path):
    ws.decide(HEART, "broad")
    Workspace.open(ws.path, curator=BOB).decide(HEART, "reject")
    assert HEART not in exported(ws, tmp_path)
    assert ws.overview().exported == len(ws.alignment) == ws.table(status="exported").total


def test_an_unsure_row_says_so_and_an_unnamed_curators_row_is_reviewed(ws, tmp_path):
    ws.decide(HEART, "unsure", comment="ask the lab")
    ws.curator = ""
    ws.decide(BRAIN, "accept")
    rows = exported(ws, tmp_path)
    heart, brain = dict(rows[HEART].columns), dict(rows[BRAIN].columns)
    assert (heart["reviewer_agreement"], heart["comment"], heart["reviewer_id"]) == ("0", "ask the lab", ALICE)
    assert brain["reviewer_label"] == "unnamed curator"


def test_a_denial_of_the_relation_that_was_accepted_is_a_disagreement(ws):
    ws.decide(HEART, "broad")
    denial = Mapping(*HEART, "broad", negated=True, columns=(("reviewer_label", "Ben"),))
    ws.import_verdicts(Alignment(ws.source, ws.target, (denial,)))
    assert [one.answers for one in ws.disagreements] == [("broad", "reject")]


def test_upholding_a_mapping_also_settles_the_no_match_that_rejected_it(ws):
    bob = copy_for(ws, BOB)
    ws.decide(EYE, "accept")
    bob.no_match(EYE[0])
    ws.merge(bob)
    ws.settle(ws.disagreements[0], "exact")
    assert (len(ws.disagreements), EYE in relations(ws.alignment)) == (0, True)
