"""What a person said stays theirs and reaches the file, and each figure is true."""

import shutil
from pathlib import Path

import openpyxl
import pytest

import curation
from curation import Alignment, CurationWarning, Mapping, ReadError, Workspace, WriteError
from curation.formats.io import atomic
from curation.formats.mappings.returned import added_to
from curation.model.vocabulary import NO_TERM_FOUND
from tests.workspace.sample import BRAIN, EYE, HEART, pair
from tests.workspace.workbooks import returned

BILE = pair(25, 0)[0]  # has no mapping
quiet = pytest.mark.filterwarnings("ignore::curation.CurationWarning")


def authors(ws, *pairs):
    return [[one.curator for one in ws.review(pair).decisions] for pair in pairs]


def passed_on(path, edits):
    book = openpyxl.load_workbook(path)
    names, *rows = book["mappings"].rows
    columns = [cell.value for cell in names]
    for row in rows:
        for column, text in edits.get(row[columns.index("subject_label")].value, {}).items():
            row[columns.index(column)].value = text
    book.save(copy := path.with_name("passed on.xlsx"))
    return copy


@pytest.fixture
def bens(ws, tmp_path):
    edits = {"heart": {"verdict": "accept", "your_name": "Ben"}, "brain": {"verdict": "reject", "comment": "too wide"}}
    return returned(ws, tmp_path / "work.xlsx", edits)


@pytest.mark.parametrize(
    ("edits", "curator"),
    [
        ({"eye": {"verdict": "reject"}, "liver": {"your_name": "Cem"}}, None),
        ({"eye": {"verdict": "reject"}, "heart": {"your_name": "Cem"}}, None),
        ({"eye": {"verdict": "reject"}}, "Cem"),
    ],
    ids=["signed by both", "signed over", "named on import"],
)
def test_a_workbook_that_was_passed_on_credits_each_colleague(ws, bens, edits, curator):
    ws.import_verdicts(bens)
    ws.import_verdicts(passed_on(bens, edits), curator=curator)
    assert authors(ws, HEART, BRAIN, EYE) == [["Ben"], ["Ben"], ["Cem"]]


def test_two_names_that_cannot_be_told_apart_are_asked_about(ws, bens):
    both = passed_on(bens, {"eye": {"verdict": "reject", "your_name": "Cem"}})
    with pytest.raises(ReadError, match=r"signed by Ben and Cem, and does not say which of them answered row \d+\."):
        ws.import_verdicts(both)
    ws.import_verdicts(both, curator="Ben")
    assert authors(ws, HEART, BRAIN, EYE) == [["Ben"], ["Ben"], ["Cem"]]


@pytest.mark.parametrize(
    ("sent", "back", "theirs"),
    [
        ("ok", "okay only for adults", "okay only for adults"),
        ("not", "not a bone", "not a bone"),
        ("ok", "ok; only for adults", "only for adults"),
        ("ok", "ok\nonly for adults", "only for adults"),
        ("Checked.", "Checked. So did I", "So did I"),
        ("same as in ZFIN", "same as in ZFIN, I agree", "I agree"),
        ("same as in ZFIN", "same as in ZFIN2", "same as in ZFIN2"),
        ("ok", "ok", ""),
    ],
)
def test_a_reply_is_parted_from_the_comment_that_was_sent(sent, back, theirs):
    assert added_to(sent, back) == theirs


@pytest.mark.parametrize("hidden_column", [True, False])
def test_a_reply_that_starts_like_the_comment_that_was_sent_is_whole(ws, tmp_path, hidden_column):
    ws.decide(HEART, "accept", comment="ok")
    edits = {"heart": {"verdict": "accept", "comment": "okay only for adults", "your_name": "Ben"}}
    ws.import_verdicts(returned(ws, tmp_path / "a.xlsx", edits, hidden_column=hidden_column))
    assert [one.comment for one in ws.review(HEART).decisions] == ["ok", "okay only for adults"]


def test_a_colleague_who_rejects_a_no_match_row_opens_a_disagreement(ws, tmp_path):
    ws.no_match(BILE, comment="none")
    label = ws.source.label(BILE)
    path = returned(ws, tmp_path / "a.xlsx", {label: {"verdict": "reject", "comment": "see gut", "your_name": "Ben"}})
    preview = ws.preview(lambda: ws.import_verdicts(path))
    assert "open 1 disagreement" in preview.summary
    preview.apply()
    (dispute,) = ws.disagreements
    assert [(one.answer, one.comment) for one in dispute.decisions] == [("yes", "none"), ("no", "see gut")]
    assert dict(ws.alignment.unmatched[0].columns)["reviewer_agreement"] == "0"
    ws.settle(dispute, "no")
    assert not (ws.disagreements or ws.alignment.unmatched)


def test_a_merge_counts_every_disagreement_and_names_its_authors(ws, tmp_path):
    theirs = Workspace.open(shutil.copy(ws.path, tmp_path / "theirs.curation"), curator="Ben")
    ws.decide([HEART, BRAIN], "accept")
    ws.no_match(BILE)
    theirs.decide([HEART, BRAIN], "reject")
    theirs.add(BILE, "FISH_0034", "related")
    preview = ws.preview(lambda: ws.merge(theirs))
    assert "open 3 disagreements" in preview.summary
    assert preview.apply().summary == "Merged 2 steps from theirs.curation, by Ben"
    assert len(ws.disagreements) == 3


def test_a_term_with_no_match_gets_none_from_a_release(ws):
    ws.no_match(BILE)
    candidate = Mapping(BILE, pair(0, 16)[1], confidence=0.9)
    ws.move(candidates=Alignment(ws.source, ws.target, [candidate]))
    assert [(row.mapping.object, row.verdict) for row in ws.outcome if BILE in row.mapping.pair] == [
        (NO_TERM_FOUND, "no match")
    ]
    assert (ws.review(candidate).status, ws.review(candidate).reason) == ("runner-up", "It is a new candidate.")
    ws.decide(candidate, "accept")
    assert [row.verdict for row in ws.outcome if BILE in row.mapping.pair] == ["accepted"]


def test_another_relation_does_not_keep_the_matchers_confidence(ws):
    ws.decide(HEART, "broad")
    ws.decide(BRAIN, "exact")
    assert [ws.partners(one[0])[0].confidence is None for one in (HEART, BRAIN)] == [True, False]


@quiet
@pytest.mark.parametrize("fault", ["full disk", "open in another program"])
def test_an_export_of_several_files_is_all_or_nothing_and_can_be_tried_again(tmp_path, monkeypatch, fault):
    path = Path(shutil.copy(curation.sample_path("mouse-frog.sssom.tsv"), tmp_path))
    ws = Workspace.create(tmp_path / "work", curation.read_alignment(path))
    ws.decide(ws.proposals[0], "reject")
    before, writes, rename = {one: one.read_bytes() for one in tmp_path.glob("*.tsv")}, [], Path.replace

    def sync(_):
        writes.append(None)
        if len(writes) == 2:
            raise OSError(28, "No space left on device")

    def replace(draft, target):
        if draft.suffix == ".part" and "rejected" in target.name:
            raise PermissionError(13, "Permission denied")
        return rename(draft, target)

    with monkeypatch.context() as patch:
        patch.setattr(atomic.os, "fsync", sync) if fault == "full disk" else patch.setattr(Path, "replace", replace)
        with pytest.raises(WriteError, match="rejected"):
            ws.export(path)
    assert {one: one.read_bytes() for one in tmp_path.iterdir() if one != ws.path} == before
    assert len(ws.export(path)) == 2


def test_a_release_lists_all_that_it_reopens_with_the_old_definition(ws, tmp_path):
    ws.decide(HEART, "reject")
    ws.decide(BRAIN, "accept")
    old, text = ws.source[BRAIN[0]].definition, (tmp_path / "mouse.ttl").read_text()
    (tmp_path / "next.ttl").write_text(text.replace('"heart"', '"cor"').replace(old, "The seat of thought."))
    changes = ws.move(source=tmp_path / "next.ttl")
    reopened = {row.mapping.pair for row in ws.table(status="queued", size=99) if row.decisions}
    assert {(one.subject, one.object) for one in changes} == reopened == {HEART, BRAIN}
    assert f"the definition was “{old}”, and is “The seat of thought.”" in ws.review(BRAIN).reason


def test_a_verdict_after_which_fewer_links_are_new_is_not_marked_as_adding_some(data, tmp_path):
    ma, zfa = (curation.load(data / "obo" / name) for name in ("ma.obo", "zfa.obo"))
    ws = Workspace.create(tmp_path / "work", curation.match(ma, zfa, xrefs=False))
    (nerve,) = (one for one in ws.proposals if (ma.label(one.subject), zfa.label(one.object)) == ("nerve", "nerve"))
    before, preview = sum(ws.violations.new_subsumptions.values()), ws.preview(nerve, "reject")
    effects = preview.effects(mild=True)
    preview.apply()
    assert sum(ws.violations.new_subsumptions.values()) < before
    assert not preview.harmful
    assert [one.text for one in effects if not one.welcome] == []


def test_a_spot_check_of_everything_leaves_no_doubt_and_other_answers_are_no_sample(ws):
    ws.apply(ws.plans(ws.violations[0])[0])
    ws.decide(ws.next(), "reject")
    assert ws.overview().wrong == (0, 0, ws.overview().counts["proposed"])
    while mapping := ws.spot_check():
        ws.decide(mapping, "reject" if mapping.pair == EYE else "accept")
    assert ws.overview().wrong_range == (0, 0)


def test_the_outcome_says_whose_each_row_is(ws):
    ws.decide(HEART, "reject", comment="not the same")
    last = ws.outcome.to_frame().iloc[-1]
    assert (last.verdict, last.curators, last.comment) == ("rejected", ws.curator, "not the same")
    ws.no_match(BILE)
    with pytest.warns(CurationWarning, match="no term found|no match"):
        curation.export(ws.alignment, ws.path.with_name("out.rdf"))
