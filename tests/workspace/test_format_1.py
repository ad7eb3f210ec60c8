"""A file of format 1 opens for ever, and means what it meant. Never remake the fixture: add one for a new format."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from curation.model import Axiom, Evidence, Mapping
from curation.model.evidence import Link, Pattern
from curation.model.vocabulary import NO_TERM_FOUND
from curation.workspace import Workspace
from curation.workspace.decisions import log
from tests.workspace.sample import (
    ALICE,
    ATRIUM,
    BLOOD,
    BOB,
    BRAIN,
    EYE,
    HEART,
    LEFT_ATRIUM,
    STRUCTURE,
    VENTRICLE,
    pair,
    relations,
)

FIXTURE = Path(__file__).parent / "format-1"
CEREBELLUM, CORD, RETINA, LENS = pair(27, 23), pair(28, 24), pair(34, 28), pair(35, 29)
LIVER, ESOPHAGUS, ENCEPHALON = pair(40, 34), pair(42, 36), pair(99, 22)


@pytest.fixture
def ws(tmp_path):
    return Workspace.open(shutil.copytree(FIXTURE, tmp_path / "copy") / "work.curation")


def test_the_fixture_has_every_kind_of_entry(ws):
    with closing(sqlite3.connect(f"{(FIXTURE / 'work.curation').as_uri()}?immutable=1", uri=True)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (1,)
    decisions = [decision for step in ws.history for decision in step.decisions]
    assert {step.action for step in ws.history} == {log.DECIDE, log.UNDO, log.REDO, log.MERGE, log.RELEASE}
    assert {one.topic.kind for one in decisions} == {log.VERDICT, log.NO_MATCH, log.ALLOWED, log.AXIOM, log.CHOICE}
    assert (ws.curator, len(ws.history), ws.history[0].comment) == (ALICE, 28, "obvious")


def test_its_verdicts_hold(ws):
    statuses = {
        "accepted": [EYE, BRAIN, CEREBELLUM, CORD, RETINA, LENS, ATRIUM, ESOPHAGUS],
        "rejected": [VENTRICLE],
        "unsure": [BLOOD],
        "disputed": [HEART],
    }
    for status, pairs in statuses.items():
        assert {row.mapping.pair for row in ws.table(status=status)} == set(pairs)
    exported = relations(ws.alignment)
    assert [exported[one] for one in (CEREBELLUM, CORD, RETINA, LENS)] == ["broad", "narrow", "close", "related"]
    assert {STRUCTURE, LIVER, BLOOD, VENTRICLE} & exported.keys() == {STRUCTURE, LIVER}
    assert [(one.curator, one.answer) for one in ws.disagreements[0].decisions] == [(ALICE, "exact"), (BOB, "reject")]
    assert [(one.curator, one.time) for one in ws.review(ESOPHAGUS).decisions] == [("A. Colleague", "2020-02-02")]
    added = ws.review(ATRIUM).mapping
    assert (added.relation, added.confidence, added.evidence) == ("close", None, (Evidence("revision", "by hand"),))


def test_its_proposals_are_whole(ws):
    pattern = Pattern("U", (Link(*EYE, "synonym", 1.0, ("DM",)),), 0.5)
    evidence = Evidence("patterns", "share a part", 0.5, "StructuralMatching", (pattern,))
    assert ws.proposals.runners_up == (
        Mapping(*pair(12, 16), "exact", 0.4, (evidence,), None, False, (("comment", "ünï\tcode"),)),
    )
    assert {
        Mapping(*pair(12, 15), negated=True),
        Mapping(*pair(11, 16), "other", predicate="http://www.geneontology.org/formats/oboInOwl#hasDbXref"),
        Mapping(pair(25, 1)[0], NO_TERM_FOUND),
    } <= set(ws.alignment)
    assert (ws.review(LIVER).mapping.confidence, ws.target.label(LIVER[1])) == (0.98, "liver")


def test_its_other_decisions_hold(ws):
    assert [one.term.label for one in ws.unmapped(size=99) if one.no_match] == ["stomach"]
    assert [finding.sentence for finding in ws.findings] == ["“pancreas” is a kind of “endocrine gland”"]
    assert [group.terms[0] for group in ws.violations.of_kind("one_to_many")] == [ATRIUM[1]]
    merged = ws.integrate()
    assert Axiom(("SubClassOf", pair(0, 19)[1], pair(0, 18)[1])) in merged.dropped_axioms
    assert [choice.answer.title for choice in merged.choices if choice.violation.terms[0] == ATRIUM[1]] == ["Drop all"]
    assert LEFT_ATRIUM not in relations(merged.alignment)


def test_its_release_holds_and_work_goes_on(ws):
    assert ws.changes.counts == {"obsolete": 1, "replacement": 1, "changed": 1}
    assert {row.mapping.pair for row in ws.table(size=3)} == {BRAIN, ENCEPHALON, EYE}
    assert ws.review(EYE).reason == "Since it was decided, “eye” is now called “camera-type eye”."
    assert ws.undo().action == log.RELEASE
    ws.decide(LIVER, "reject")
    again = Workspace.open(ws.path)
    assert (again.source.label(EYE[0]), again.changes, again.review(LIVER).status) == ("eye", None, "rejected")
