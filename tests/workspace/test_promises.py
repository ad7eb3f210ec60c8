"""Every job through every kind of change, in two copies.

What happens is what was previewed, no answer is lost, and every download says what was decided.
"""

import random
import shutil
import warnings
from dataclasses import replace
from itertools import combinations, count, product
from unittest.mock import patch

import pytest

import curation
from curation.formats import exporting
from curation.model import Alignment, Kind, Mapping
from curation.model.builder import OntologyBuilder
from curation.model.errors import WriteError
from curation.workspace import Workspace
from tests.workspace import downloads
from tests.workspace.test_properties import VERDICTS, impossible, random_ontology, told
from tests.workspace.workbooks import returned

JOBS = ("pair", "network", "set", "sheet", "merge")


def stated(ws):
    """Each pair's directions, from the rows themselves."""
    found = {}
    for mapping in ws.proposals:
        found.setdefault(mapping.pair, set()).update(mapping.directions)
    return found


def in_force(ws):
    """Less the objections that follow from choosing another term for a value, which are never logged."""
    shown = (one for row in ws.table(size=999) for one in row.decisions)
    return {(one.topic.about, one.curator, one.answer, one.comment) for one in shown} & logged(ws)


def logged(ws):
    return {(one.topic.about, one.curator, one.answer, one.comment) for step in ws.history for one in step.decisions}


def released(ontology, labels, obsolete=()):
    builder = OntologyBuilder()
    for number in range(len(ontology.axioms)):
        builder.add_axiom(ontology.axiom(number).tree)
    for iri in ontology.iris:
        builder.declare(iri, Kind.CLASS | Kind.OBSOLETE * (iri in obsolete or ontology[iri].obsolete))
        builder.add_text(iri, 0, labels.get(iri) or ontology.label(iri))
    return builder.build(ontology.name)


class TwoCurators:
    def __init__(self, job, seed, folder):
        self.job, self.chance, self.folder, self.numbers = job, random.Random(f"{job} {seed}"), folder, count()
        made = [random_ontology(name, self.chance) for name in ("stu" if job == "network" else "st")]
        ontologies = [one[0] for one in made]
        self.edges, self.apart = ([link for one in made for link in one[part]] for part in (1, 2))
        # Twelve equivalences among few terms: most are in a one-to-many group or a chain.
        terms = [list(one)[4 if job == "network" else 2 :] for one in ontologies]
        self.pairs = self.chance.sample([pair for two in combinations(terms, 2) for pair in product(*two)], 12)
        mappings = [Mapping(*pair, confidence=self.chance.choice([0.5, 0.7, 0.9])) for pair in self.pairs]
        given = Alignment(ontologies=ontologies, mappings=mappings[:9], runners_up=mappings[9:])
        given = {"set": self.as_a_set, "sheet": self.as_a_sheet}.get(job, lambda one: one)(given)
        first = Workspace.create(folder / "first.curation", given, curator="Ada")
        other = self.chance.choice(["Ben", None])
        self.copies = first, Workspace.open(shutil.copy(first.path, folder / "second.curation"), curator=other)
        self.given = set(), set()

    def as_a_set(self, alignment):
        """People's rows, some with an outdated label."""
        columns = {"mapping_justification": "semapv:ManualMappingCuration", "author_label": "An Editor"}
        rows = [
            replace(one, columns=columns | {"object_label": "outdated" * (n % 3 == 0)})
            for n, one in enumerate(alignment)
        ]
        path = curation.export(alignment.with_mappings(rows), self.folder / "set.sssom.tsv")
        return curation.read_alignment(path, *alignment.ontologies)

    def as_a_sheet(self, alignment):
        (path := self.folder / "table.csv").write_text("value\n" + "".join(f"t{n % 5} x\n" for n in range(2, 12)))
        table = curation.annotate(path, alignment.target, column="value")
        pairs = product(table.alignment.source, list(alignment.target)[:3])
        self.pairs = [*(one.pair for one in table.alignment), *pairs]
        return table

    def step(self, name):
        self.copy = 0 if name in ("move", "retire_a_term") else self.chance.randrange(2)
        ws, self.comment = self.copies[self.copy], f"{name} number {next(self.numbers)}."
        version = ws.version
        getattr(self, name)(ws)
        assert self.given[self.copy] <= logged(ws)
        if ws.version != version:
            (self.folder / str(self.copy)).mkdir(exist_ok=True)
            downloads.check_every_download(ws, self.folder / str(self.copy))

    def gave(self, about, curator, answer):
        self.given[self.copy].add((about, curator, answer, self.comment))

    def change(self, ws, make):
        """Preview the change; then make it, by the same call or from the preview."""
        before = stated(ws), in_force(ws), {one.key for one in ws.violations}, told(ws.alignment), told(ws.proposals)
        disputed, stored = {one.mapping.pair for one in ws.disagreements if one.mapping}, ws.path.read_bytes()
        preview = ws.preview(make)
        appearing, going = ({one.key for one in found} for found in (preview.appearing, preview.going))
        assert ws.path.read_bytes() == stored
        with warnings.catch_warnings(action="ignore"):
            make() if self.chance.random() < 0.5 else preview.apply()

        def pairs(mappings):
            return {mapping.pair for mapping in mappings}

        old, new, violations = before[0], stated(ws), {one.key for one in ws.violations}
        assert pairs(preview.removed) == old.keys() - new.keys()
        assert pairs(preview.weakened) == {pair for pair in old.keys() & new.keys() if old[pair] - new[pair]}
        assert pairs(preview.added) == {pair for pair in new if pair not in old or new[pair] - old[pair]}
        assert (appearing, going) == (violations - before[2], before[2] - violations)
        assert told(preview.alignment) == told(ws.alignment)
        left = {tuple(sorted(two)) for two in before[3] - told(ws.alignment)}
        assert pairs(preview.set_aside) <= left
        untouched = {pair for pair in left if old[pair] == new.get(pair)}
        answered = {one[0] for one in before[1] ^ in_force(ws)}
        assert untouched - answered <= pairs(preview.set_aside)
        was, now = (
            impossible([*self.edges, *directions], self.apart) for directions in (before[4], told(ws.proposals))
        )
        assert (set(preview.broken), set(preview.mended)) == (now - was, was - now)
        assert pairs(preview.disputed) == {one.mapping.pair for one in ws.disagreements if one.mapping} - disputed
        kept = in_force(ws) | {(*one[:3], "") for one in in_force(ws)}
        verdicts = [one for one in preview.overwritten if one.topic.kind == "verdict"]
        assert {(one.topic.about, one.curator, one.answer, one.comment) for one in verdicts} == before[1] - kept
        return preview

    def decide(self, ws):
        pairs = sorted(set(self.chance.sample(self.pairs, self.chance.randint(1, 3))))
        verdict = self.chance.choice(VERDICTS)
        answers = [ws.review(pair).mapping.relation if verdict == "accept" else verdict for pair in pairs]
        self.change(ws, lambda: ws.decide(pairs, verdict, comment=self.comment))
        for pair, answer in zip(pairs, answers, strict=True):
            self.gave(pair, ws.curator, answer)

    def reject(self, ws):
        pair = self.chance.choice(self.pairs)
        self.change(ws, lambda: ws.decide(pair, "reject", comment=self.comment))

    def apply_a_plan(self, ws, kind=None):
        found = ws.violations.of_kind(kind) if kind else ws.violations
        plans = [plan for plan in ws.plans(self.chance.choice(found), limit=5) if plan.directions] if found else []
        if plans:
            plan = self.chance.choice(plans)
            self.change(ws, lambda: ws.apply(plan, comment=self.comment))
            if plan.violation.kind == "one_to_many":
                kept = [one for one in plan.violation.mappings if plan.directions.isdisjoint(one.directions)]
                assert {ws.review(one).status for one in kept} <= {"accepted", "disputed"}

    def settle_a_group(self, ws):
        self.apply_a_plan(ws, "one_to_many")

    def apply_a_policy(self, ws):
        if plans := ws.policy_plans(self.chance.choice(["best", "weaken", "weaken_reversed", "parent", "drop"])):
            preview = self.change(ws, lambda: ws.apply(plans))
            assert not (preview.broken or preview.contested)
            assert {one.pair for one in preview.removed} <= {one.pair for plan in plans for one in plan.removed}

    def find_no_match(self, ws):
        term = self.chance.choice(self.pairs)[0]
        self.change(ws, lambda: ws.no_match(term, comment=self.comment))

    def allow(self, ws):
        if found := [one for one in ws.violations if one.kind in ("one_to_many", "new_subsumption")]:
            violation = self.chance.choice(found)
            self.change(ws, lambda: ws.allow(violation, comment=self.comment))
            self.gave((violation.kind, *violation.terms), ws.curator, "yes")

    def fix(self, ws):
        if ws.job.is_audited and (found := ws.audit().fixable):
            some = self.chance.sample(list(found), 1 + len(found) // 2)
            self.change(ws, lambda: ws.fix(some, comment=self.comment))
            assert not {(one.line, one.kind) for one in some} & {(one.line, one.kind) for one in ws.audit()}

    def choose_for_the_merge(self, ws):
        if ws.job.can_merge and (choices := ws.integrate().open_choices):
            choice = self.chance.choice(choices)
            plan = self.chance.choice(choice.plans)
            self.change(ws, lambda: ws.choose(choice, plan, comment=self.comment))
            self.gave((choice.key,), ws.curator, plan.summary)

    def accept_all(self, ws):
        if rest := ws.table(size=999).unreviewed():
            preview = self.change(ws, lambda: ws.decide(rest, "accept"))
            assert not (preview.overwritten or preview.added)

    def take_in_a_signed_set(self, ws):
        pair, name, denied = (
            self.chance.choice(self.pairs),
            f"Reviewer {next(self.numbers)}",
            self.chance.random() < 0.5,
        )
        relation = ws.review(pair).mapping.relation
        row = Mapping(*pair, relation, negated=denied, columns=(("comment", self.comment), ("reviewer_label", name)))
        preview = self.change(ws, lambda: ws.import_verdicts(Alignment(ontologies=ws.ontologies, mappings=[row])))
        assert not preview.overwritten
        self.gave(pair, name, "reject" if denied else relation)

    def undo(self, ws):
        self.change(ws, ws.undo)

    def redo(self, ws):
        self.change(ws, ws.redo)

    def merge(self, ws):
        other = self.copies[1 - self.copy]
        own = {one.step for row in ws.table(size=999) for one in row.decisions} - {one.id for one in other.history}
        preview = self.change(ws, lambda: ws.merge(other))
        assert not [one for one in preview.overwritten if one.step in own]
        passed_on = {
            (one.topic.about, one.curator, one.answer, one.comment)
            for step in other.history
            if not other.history.undone(step)
            for one in step.decisions
        }
        self.given[self.copy].update(self.given[1 - self.copy] & passed_on)

    def settle(self, ws):
        if dispute := next(iter(ws.disagreements), None):
            answer = self.chance.choice(["reject", "exact"] if dispute.mapping else dispute.answers)
            self.change(ws, lambda: ws.settle(dispute, answer, comment=self.comment))

    def take_in_a_workbook(self, ws):
        name, verdict = self.chance.choice(["Cem", "Dee"]), self.chance.choice(["reject", "broad", "unsure", ""])
        if ws.alignment:
            pair, cells = ws.alignment[0].pair, {"verdict": verdict, "comment": self.comment, "your_name": name}
            path = returned(ws, self.folder / "work.xlsx", {0: cells}, key=None)
            repeated = any(one[:3] == (pair, name, verdict) for one in logged(ws))
            preview = self.change(ws, lambda: ws.import_verdicts(path))
            assert not preview.overwritten
            (decision,) = preview.step.decisions
            assert decision.answer == verdict or (decision.answer == "remark" and (repeated or not verdict))
            self.gave(pair, name, decision.answer)

    def move(self, ws, obsolete=()):
        """A term of the last ontology is renamed, and gets a candidate: for a term with no match, if there is one."""
        term = self.chance.choice([iri for _, iri in self.pairs if iri in ws.ontologies[-1]])
        subject = next((one.subject for one in ws.alignment.unmatched if one.subject not in ws.ontologies[-1]), None)
        release = released(ws.ontologies[-1], {term: f"renamed {next(self.numbers)}"}, obsolete)
        ontologies = [*ws.ontologies[:-1], release]
        candidate = Mapping(subject or next(iter(ontologies[0])), term, confidence=0.8)
        candidates, answers = Alignment(ontologies=ontologies, mappings=[candidate]), in_force(ws)
        self.change(ws, lambda: ws.move(ontology=release, candidates=candidates))
        assert in_force(ws) == answers

    def retire_a_term(self, ws):
        """A row to an obsolete term is never why a live one is set aside."""
        rivals = [one for row in ws.table(status="set aside") for one in row.conflicts_with]
        exported = [
            one for one in rivals or ws.table(status="proposed").everything() if ws.review(one).status == "proposed"
        ]
        exported = [one.object for one in exported if one.object in ws.ontologies[-1]]
        if exported and self.job != "merge":
            self.move(ws, [term := self.chance.choice(exported)])
            for row in ws.table(status="set aside"):
                rivals = [ws.review(one) for one in row.conflicts_with if term in one.pair]
                assert ws.ontologies.get(row.mapping.object).obsolete or "proposed" not in [
                    one.status for one in rivals
                ]

    def export_to_a_full_disk(self, ws):
        def write_the_first_file(content, path, **options):
            if "rejected" in path.name:
                raise WriteError("The disk is full.")
            return export(content, path, **options)

        (folder := self.folder / f"full {next(self.numbers)}").mkdir()
        if ws.outcome.rejections:
            export = exporting.export
            with patch.object(exporting, "export", write_the_first_file), pytest.raises(WriteError):
                downloads.told(lambda: ws.export(folder / "out.sssom.tsv", rejections="apart"))
            assert list(folder.iterdir()) == []


CHANGES = [
    *(
        "decide",
        "decide",
        "reject",
        "apply_a_plan",
        "settle_a_group",
        "apply_a_policy",
        "find_no_match",
        "allow",
        "fix",
    ),
    *("choose_for_the_merge", "take_in_a_signed_set", "undo", "redo", "merge", "settle", "take_in_a_workbook", "move"),
    *("retire_a_term", "export_to_a_full_disk"),
]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("job", JOBS)
def test_what_was_decided_is_what_every_file_says(tmp_path, job, seed):
    work = TwoCurators(job, seed, tmp_path)
    changes = CHANGES + ["choose_for_the_merge"] * 8 * (job == "merge")
    for name in ("retire_a_term", *work.chance.sample(changes, len(changes)), "merge", "settle", "accept_all"):
        work.step(name)
