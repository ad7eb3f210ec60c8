"""Every kind of change, in two copies: what happens is what was previewed, and no answer is lost."""

import random
import shutil
import tempfile
import warnings
from itertools import count, product
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from curation.model import Alignment, Mapping
from curation.model.builder import from_axioms
from curation.workspace import Workspace
from tests.workspace.test_properties import VERDICTS, impossible, random_ontology, told
from tests.workspace.workbooks import returned

COPIES, PLACES = st.integers(0, 1), st.integers(0, 11)


def stated(ws):
    """Each pair's directions, from the rows themselves."""
    found = {}
    for mapping in ws.proposals:
        found.setdefault(mapping.pair, set()).update(mapping.directions)
    return found


def in_force(ws):
    rows = ws.table(size=999)
    return {(one.topic.about, one.curator, one.answer, one.comment) for row in rows for one in row.decisions}


def logged(ws):
    return {(one.topic.about, one.curator, one.answer, one.comment) for step in ws.history for one in step.decisions}


class TwoCurators(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.temporary, self.numbers = tempfile.TemporaryDirectory(), count()
        self.folder = Path(self.temporary.name)

    def teardown(self):
        self.temporary.cleanup()

    @initialize(seed=st.integers(0, 10_000), other=st.sampled_from(["Ben", None]))
    def create(self, seed, other):
        chance = random.Random(seed)
        (source, edges, apart), (target, more_edges, more_apart) = (random_ontology(name, chance) for name in "st")
        self.source_axioms, self.edges, self.apart = (edges, apart), edges + more_edges, apart + more_apart
        # Twelve equivalences among five terms a side: most are in two one-to-many groups.
        self.pairs = chance.sample(list(product(list(source)[2:], list(target)[2:])), 12)
        mappings = [Mapping(*pair, confidence=chance.choice([0.5, 0.7, 0.9])) for pair in self.pairs]
        alignment = Alignment(source, target, mappings[:9], runners_up=tuple(mappings[9:]))
        first = Workspace.create(self.folder / "first.curation", alignment, curator="Ada")
        self.copies = first, Workspace.open(shutil.copy(first.path, self.folder / "second.curation"), curator=other)
        self.given = set(), set()

    def change(self, ws, make, directly):
        """Preview the change; then make it, by the same call or from the preview."""
        before = stated(ws), in_force(ws), {one.key for one in ws.violations}, told(ws.alignment), told(ws.proposals)
        disputed, stored = {one.mapping.pair for one in ws.disagreements if one.mapping}, ws.path.read_bytes()
        preview = ws.preview(make)
        appearing, going = ({one.key for one in found} for found in (preview.appearing, preview.going))
        assert ws.path.read_bytes() == stored
        with warnings.catch_warnings(action="ignore"):
            make() if directly else preview.apply()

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

    @rule(copy=COPIES, places=st.sets(PLACES, min_size=1, max_size=3), verdict=st.sampled_from(VERDICTS))
    def decide(self, copy, places, verdict):
        ws, comment = self.copies[copy], f"reason {next(self.numbers)}"
        pairs = [self.pairs[place] for place in sorted(places)]
        answers = [ws.review(pair).mapping.relation if verdict == "accept" else verdict for pair in pairs]
        self.change(ws, lambda: ws.decide(pairs, verdict, comment=comment), len(places) % 2)
        self.given[copy].update(
            (pair, ws.curator, answer, comment) for pair, answer in zip(pairs, answers, strict=True)
        )

    @rule(copy=COPIES, place=PLACES, directly=st.booleans())
    def apply_a_plan(self, copy, place, directly):
        ws = self.copies[copy]
        if ws.violations:
            plans = ws.plans(ws.violations[place % len(ws.violations)], limit=3)
            if plans and (plan := plans[place % len(plans)]).directions:
                self.change(ws, lambda: ws.apply(plan), directly)

    @rule(copy=COPIES, policy=st.sampled_from(["best", "weaken", "weaken_reversed", "parent", "drop"]))
    def apply_a_policy(self, copy, policy):
        ws = self.copies[copy]
        if plans := ws.policy_plans(policy):
            preview = self.change(ws, lambda: ws.apply(plans), False)
            assert not (preview.broken or preview.contested)
            assert {one.pair for one in preview.removed} <= {one.pair for plan in plans for one in plan.removed}

    @rule(copy=COPIES, place=PLACES)
    def find_no_match(self, copy, place):
        self.change(self.copies[copy], lambda: self.copies[copy].no_match(self.pairs[place][0]), True)

    @rule(copy=COPIES, place=PLACES, directly=st.booleans())
    def allow(self, copy, place, directly):
        ws, comment = self.copies[copy], f"meant {next(self.numbers)}"
        if found := [one for one in ws.violations if one.kind in ("one_to_many", "new_subsumption")]:
            violation = found[place % len(found)]
            self.change(ws, lambda: ws.allow(violation, comment=comment), directly)
            self.given[copy].add(((violation.kind, *violation.terms), ws.curator, "yes", comment))

    @rule(copy=COPIES, place=PLACES)
    def choose_for_the_integration(self, copy, place):
        ws, comment = self.copies[copy], f"choice {next(self.numbers)}"
        if choices := ws.integrate().open_choices:
            choice = choices[place % len(choices)]
            plan = choice.plans[place % len(choice.plans)]
            self.change(ws, lambda: ws.choose(choice, plan, comment=comment), False)
            self.given[copy].add(((choice.key,), ws.curator, plan.summary, comment))

    @rule(copy=COPIES, directly=st.booleans())
    def accept_all(self, copy, directly):
        ws = self.copies[copy]
        if rest := ws.table(size=999).unreviewed():
            preview = self.change(ws, lambda: ws.decide(rest, "accept"), directly)
            assert not (preview.overwritten or preview.added)

    @rule(copy=COPIES, place=PLACES, denied=st.booleans())
    def take_in_a_signed_set(self, copy, place, denied):
        ws, pair, number = self.copies[copy], self.pairs[place], next(self.numbers)
        name, comment, relation = f"Reviewer {number}", f"note {number}", ws.review(pair).mapping.relation
        row = Mapping(*pair, relation, negated=denied, columns=(("comment", comment), ("reviewer_label", name)))
        preview = self.change(ws, lambda: ws.import_verdicts(Alignment(ws.source, ws.target, (row,))), True)
        assert not preview.overwritten
        self.given[copy].add((pair, name, "reject" if denied else relation, comment))

    @rule(copy=COPIES, back=st.booleans())
    def undo_or_redo(self, copy, back):
        ws = self.copies[copy]
        self.change(ws, ws.undo if back else ws.redo, True)

    @rule(copy=COPIES, directly=st.booleans())
    def merge(self, copy, directly):
        ws, other = self.copies[copy], self.copies[1 - copy]
        own = {one.step for row in ws.table(size=999) for one in row.decisions} - {one.id for one in other.history}
        preview = self.change(ws, lambda: ws.merge(other), directly)
        assert not [one for one in preview.overwritten if one.step in own]
        passed_on = {
            (one.topic.about, one.curator, one.answer, one.comment)
            for step in other.history
            if not other.history.undone(step)
            for one in step.decisions
        }
        self.given[copy].update(self.given[1 - copy] & passed_on)

    @rule(copy=COPIES, answer=st.sampled_from(["reject", "exact"]))
    def settle(self, copy, answer):
        ws = self.copies[copy]
        if dispute := next((one for one in ws.disagreements if one.mapping), None):
            self.change(ws, lambda: ws.settle(dispute, answer), False)

    @rule(copy=COPIES, name=st.sampled_from(["Cem", "Dee"]), verdict=st.sampled_from(["reject", "broad", "unsure", ""]))
    def take_in_a_workbook(self, copy, name, verdict):
        ws, comment = self.copies[copy], f"remark {next(self.numbers)}"
        if ws.alignment:
            pair, cells = ws.alignment[0].pair, {"verdict": verdict, "comment": comment, "your_name": name}
            path = returned(ws, self.folder / "work.xlsx", {0: cells}, key=None)
            repeated = any(one[:3] == (pair, name, verdict) for one in logged(ws))
            preview = self.change(ws, lambda: ws.import_verdicts(path), False)
            assert not preview.overwritten
            (decision,) = preview.step.decisions
            assert decision.answer == verdict or (decision.answer == "remark" and (repeated or not verdict))
            self.given[copy].add((pair, name, decision.answer, comment))

    @rule(place=PLACES, directly=st.booleans())
    def move(self, place, directly):
        ws, (edges, apart) = self.copies[0], self.source_axioms
        labels = {iri: iri[-2:] for iri in ws.source} | {self.pairs[place][0]: f"renamed {next(self.numbers)}"}
        axioms = [*(("SubClassOf", *edge) for edge in edges), *(("DisjointClasses", *two) for two in apart)]
        source = from_axioms("s", axioms, labels)
        candidates = Alignment(source, ws.target, (Mapping(*self.pairs[place], confidence=0.8),))
        answers = in_force(ws)
        self.change(ws, lambda: ws.move(source=source, candidates=candidates), directly)
        assert in_force(ws) == answers

    @invariant()
    def every_answer_is_in_the_log_under_its_author(self):
        for ws, given in zip(self.copies, self.given, strict=True):
            assert given <= logged(ws)


TestTwoCurators = TwoCurators.TestCase
TestTwoCurators.settings = settings(max_examples=25, stateful_step_count=20)
