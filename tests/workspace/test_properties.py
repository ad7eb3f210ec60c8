"""Random work on random ontologies, against the definition of `ws.alignment` worked out by brute force."""

import random
import tempfile
from itertools import combinations, product
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from curation.model import Alignment, Mapping
from curation.model.builder import from_axioms
from curation.workspace import Workspace

SIZE = 7
VERDICTS = ("accept", "accept", "reject", "unsure", "exact", "broad", "narrow", "close", "clear")


def random_ontology(name, chance):
    iris = [f"http://example.org/{name}{number}" for number in range(SIZE)]
    edges = [(iri, chance.choice(iris[:place])) for place, iri in enumerate(iris) if place > 1]
    apart = [two for two in combinations(iris, 2) if not impossible(edges, [two])]
    apart = chance.sample(apart, min(2, len(apart)))
    axioms = [*(("SubClassOf", *edge) for edge in edges), *(("DisjointClasses", *two) for two in apart)]
    return from_axioms(name, axioms, {iri: iri[-2:] for iri in iris}), edges, apart


def impossible(edges, apart):
    found = set()
    for start in {child for child, _ in edges}:
        above = {start}
        while more := {parent for child, parent in edges if child in above} - above:
            above |= more
        if any(one in above and other in above for one, other in apart):
            found.add(start)
    return found


def directions(pair, relation):
    return {"exact": {pair, pair[::-1]}, "broad": {pair}, "narrow": {pair[::-1]}}.get(relation, set())


def told(alignment):
    return {tuple(direction) for direction in alignment.directions}


class Curation(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()

    def teardown(self):
        self.folder.cleanup()

    @initialize(seed=st.integers(0, 10_000))
    def create(self, seed):
        chance = random.Random(seed)
        (source, edges, apart), (target, more_edges, more_apart) = (random_ontology(name, chance) for name in "st")
        self.edges, self.apart = edges + more_edges, apart + more_apart
        mappings = [
            Mapping(*pair, chance.choice(["exact", "exact", "broad", "narrow"]), chance.choice([0.5, 0.7, 0.9]))
            for pair in chance.sample(list(product(source, target)), 10)
        ]
        self.known, self.proposed = {mapping.pair: mapping for mapping in mappings}, mappings[:8]
        alignment = Alignment(source, target, self.proposed, runners_up=tuple(mappings[8:]))
        self.ws = Workspace.create(Path(self.folder.name, "work.curation"), alignment)
        self.repaired = told(self.ws.alignment)
        self.answers, self.past, self.future = {}, [], []

    def seen(self):
        ws = self.ws
        return ws.alignment, ws.proposals, {violation.key for violation in ws.violations}

    def does_as_previewed(self, preview, act, answers):
        before, stored = self.seen(), self.ws.path.read_bytes()
        foreseen = preview()
        promised = foreseen.alignment, {one.key for one in foreseen.appearing}, {one.key for one in foreseen.going}
        assert (self.seen(), self.ws.path.read_bytes()) == (before, stored)
        act()
        after = self.seen()
        assert promised == (after[0], after[2] - before[2], before[2] - after[2])
        for listed, changed in (
            (foreseen.set_aside, told(before[0]) - told(after[0])),
            (foreseen.returned, told(after[0]) - told(before[0])),
        ):
            pairs = {tuple(sorted(two)) for two in changed}
            assert pairs - answers.keys() <= {one.pair for one in listed} <= pairs
        was, now = (impossible([*self.edges, *told(state[1])], self.apart) for state in (before, after))
        assert (set(foreseen.broken), set(foreseen.mended)) == (now - was, was - now)
        self.past.append((self.answers, before))
        self.answers, self.future = self.answers | answers, []

    @rule(places=st.sets(st.integers(0, 9), min_size=1, max_size=3), verdict=st.sampled_from(VERDICTS))
    def decide(self, places, verdict):
        mappings = [list(self.known.values())[place] for place in sorted(places)]
        answers = {one.pair: one.relation if verdict == "accept" else verdict for one in mappings}
        self.does_as_previewed(
            lambda: self.ws.preview(mappings, verdict), lambda: self.ws.decide(mappings, verdict), answers
        )

    @precondition(lambda self: self.ws.violations.of_kind("unsatisfiable"))
    @rule(place=st.integers(0, 2))
    def apply_a_plan(self, place):
        plans = self.ws.plans(self.ws.violations[0], limit=3)
        plan = plans[place % len(plans)]
        answers = {one.pair: "reject" for one in plan.removed}
        answers |= {one.pair: "narrow" if one.pair in plan.directions else "broad" for one in plan.weakened}
        self.does_as_previewed(lambda: self.ws.preview(plan), lambda: self.ws.apply(plan), answers)

    def travel(self, step, origin, destination):
        present = self.answers, self.seen()
        assert (step() is not None) == bool(origin)
        if origin:
            destination.append(present)
            self.answers, expected = origin.pop()
            assert self.seen() == expected

    @rule()
    def undo(self):
        self.travel(self.ws.undo, self.past, self.future)

    @rule()
    def redo(self):
        self.travel(self.ws.redo, self.future, self.past)

    @rule()
    def reopen(self):
        before = self.seen()
        self.ws = Workspace.open(self.ws.path)
        assert self.seen() == before

    @invariant()
    def alignment_is_as_defined(self):
        settled = {pair: answer for pair, answer in self.answers.items() if answer not in ("unsure", "clear")}
        # A relation that a person set has no confidence, and so counts as certain.
        weights = {(one.pair, one.relation): one.weight for one in self.known.values()}
        claims = [(0, -weights.get(said, 1), said[0], directions(*said)) for said in settled.items()]
        accepted = set().union(*(claim[3] for claim in claims))
        for mapping in self.proposed:
            if mapping.pair not in settled:
                whole = directions(mapping.pair, mapping.relation)
                claims.append((1, -mapping.weight, mapping.pair, whole & self.repaired))
                claims.append((2, -mapping.weight, mapping.pair, whole))
        kept = set()
        for *_, claimed in sorted(claims):
            if not impossible([*self.edges, *kept, *claimed], self.apart):
                kept |= claimed
        assert told(self.ws.alignment) == kept | accepted
        assert bool(self.ws.contested) == bool(impossible([*self.edges, *accepted], self.apart))


TestCuration = Curation.TestCase
TestCuration.settings = settings(max_examples=30, stateful_step_count=20)
