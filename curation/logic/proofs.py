"""Reads the proof of a fact off the saturation's reasons, and then shortens it.

The first reason of a fact is often a detour. So the inferences that were read, and all the told rules, are searched
cheapest first (Knuth's form of Dijkstra's algorithm), where a mapping costs more than any likely path without one.
"""

from collections import defaultdict
from functools import partial
from heapq import heappop, heappush
from itertools import count, product

from curation.logic.concepts import ALL, BOTTOM, SOME, TOP
from curation.logic.derivation import Fact, Inference, Proof
from curation.logic.kernel import CASE, INHERIT, NONE, Graph, Pool
from curation.logic.saturation import Saturation
from curation.logic.theory import LOGIC

_MAPPING_COST = 1_000
_MANY_RULES = 100
_CLASHES_READ = 3

_Reason = Inference | tuple[int, int] | None
"""An inference; the premise and the tag of a told rule; or nothing, for what is given."""


class Prover:
    """For one saturation, which must have worked out the subject of each goal."""

    def __init__(self, saturation: Saturation) -> None:
        self._saturation, self._theory = saturation, saturation.theory
        self._told: dict[int, list[tuple[int, int, tuple[int, int]]]] = {}
        self._clashes = saturation.clashes()

    def prove(self, goal: Fact) -> Proof:
        reading = _Reading(self._saturation)
        if goal[1] != BOTTOM or not self._read_nearest_clash(reading, goal[0]):
            reading.read(*goal)
        reasons, used, stack = self._cheapest(goal, reading.found), dict[Fact, Inference](), [goal]
        while stack:
            if (fact := stack.pop()) not in used and (reason := reasons[fact]):
                used[fact] = reason if isinstance(reason, Inference) else _told(self._saturation, fact[1], *reason)
                stack += _needs(fact[0], used[fact])
        return tuple(line for fact in reasons if fact in used for line in _lines(fact[0], used[fact]))

    def _read_nearest_clash(self, reading: "_Reading", atom: int) -> bool:
        """BOTTOM arrives by whatever way the sweeps take, so look for the told clash that is fewest links away."""
        saturation, graph = self._saturation, self._saturation.graph
        came_from: dict[int, Fact | None] = {atom: None}
        for subject in (queue := [atom]):
            atoms = saturation.subsumers(subject)
            atoms = atoms[graph.clash[atoms] != 0].tolist()
            if clashes := [one for one in atoms if one < len(self._clashes) and self._clashes[one]]:
                break
            for link in atoms:
                for edge in saturation.edges_into(link) if self._theory.concepts.shapes[link][0] == SOME else ():
                    end = int(graph.source[edge])
                    if graph.letter[edge] >= 0 and graph.clash[end] and end not in came_from:
                        came_from[end] = subject, link
                        queue.append(end)
        else:
            return False
        for number, clash in enumerate(clashes):
            if number < _CLASHES_READ:
                reading.read(subject, clash)
            elif parts := self._theory.patterns.pairs.get(clash):
                reading.found[subject, Inference("conjunction", parts, clash)] = None
            for edge in saturation.edges_into(clash):
                if graph.source[edge] == BOTTOM and graph.born[edge] == 0:
                    reading.read_clash(subject, edge)
        while fact := came_from[subject]:
            reading.read(*fact)
            reading.found[fact[0], Inference("existential", fact[1:], BOTTOM, (), ((subject, BOTTOM),))] = None
            subject = fact[0]
        return True

    def _cheapest(self, goal: Fact, read: dict[tuple[int, Inference], None]) -> dict[Fact, _Reason]:
        """The facts in the order in which they were reached, each with its reason."""
        users: defaultdict[Fact, list[tuple[int, Inference, list[Fact]]]] = defaultdict(list)
        missing: defaultdict[int, set[int]] = defaultdict(set, {goal[0]: {goal[1]}})
        for subject, inference in read:
            for fact in (needs := _needs(subject, inference)):
                users[fact].append((subject, inference, needs))
            for other, atom in inference.borrowed:
                missing[other].add(atom)
        order, costs, reasons = count(), dict[Fact, int](), dict[Fact, _Reason]()
        queue: list[tuple[int, int, Fact, _Reason]] = [
            (0, next(order), (subject, atom), None) for subject in missing for atom in (subject, TOP)
        ]
        while goal not in costs:
            cost, _, fact, reason = heappop(queue)
            subject, atom = fact
            if fact in costs or not missing[subject]:
                continue
            costs[fact], reasons[fact] = cost, reason
            missing[subject].discard(atom)
            for head, price, told in self._told_of(atom):
                if (subject, head) not in costs:
                    heappush(queue, (cost + price, next(order), (subject, head), told))
            for user, it, needs in users.get(fact, ()):
                if all(map(costs.__contains__, needs)):
                    price = self._price(it) + sum(map(costs.__getitem__, needs))
                    is_turned = it.rule == "conjunction" and atom == it.premises[0]  # The nearer part is told first.
                    reason = it._replace(premises=it.premises[::-1]) if is_turned else it
                    heappush(queue, (price, next(order), (user, it.conclusion), reason))
        return reasons

    def _price(self, inference: Inference) -> int:
        mappings = sum(map(self._theory.direction_tags.__contains__, inference.tags))
        return 1 + len(inference.lemma) + len(inference.tags) * (inference.rule != "told") + _MAPPING_COST * mappings

    def _told_of(self, atom: int) -> list[tuple[int, int, tuple[int, int]]]:
        """Each conclusion with its price and its reason. Links count only where they were read; so do the mappings of
        a term that has very many."""
        if atom not in self._told:
            graph, shapes, mappings = self._saturation.graph, self._theory.concepts.shapes, self._theory.direction_tags
            source, letter, tag = graph.source.data, graph.letter.data, graph.tag.data
            edges = (it for it in self._saturation.edges_into(atom) if letter[it] == INHERIT and tag[it] >= LOGIC)
            told = sorted((source[it], tag[it]) for it in edges if shapes[source[it]][0] not in (SOME, ALL))
            told = told if len(told) <= _MANY_RULES else [one for one in told if one[1] not in mappings]
            self._told[atom] = [(head, 1 + _MAPPING_COST * (its in mappings), (atom, its)) for head, its in told]
        return self._told[atom]


class _Reading:
    """Follows reasons backwards. What is found in the list of an atom above the subject holds for the subject too."""

    def __init__(self, saturation: Saturation) -> None:
        self._saturation, self._roles = saturation, saturation.tables.roles
        self._shapes = saturation.theory.concepts.shapes
        self._graph, self._pool = Graph(*map(memoryview, saturation.graph)), Pool(*map(memoryview, saturation.pool))  # type: ignore[arg-type]
        self.found: dict[tuple[int, Inference], None] = {}
        """Each inference with its subject."""
        self._waiting: list[tuple[int, int, int]] = []
        self._seen: set[tuple[int, int, int]] = set()

    def read(self, subject: int, atom: int) -> None:
        self._need(subject, subject, atom)
        while self._waiting:
            if (entry := self._waiting.pop()) not in self._seen:
                self._seen.add(entry)
                self._read_entry(*entry)

    def read_clash(self, subject: int, edge: int) -> None:
        """An edge from BOTTOM that holds from the start: a told clash, or a link that there cannot be."""
        graph = self._graph
        if graph.letter[edge] == INHERIT:
            self._read_edge(subject, edge)
        elif graph.letter[edge] >= 0:
            tags = self._roles.why_empty(graph.letter[edge]) or ()
            self.found[subject, Inference("existential", (graph.target[edge],), BOTTOM, tags)] = None

    def _need(self, subject: int, context: int, atom: int) -> None:
        self._waiting.append((subject, context, self._place(context, atom)))

    def _place(self, context: int, atom: int) -> int:
        """Past the end, if the list lacks it."""
        is_it = self._saturation.facts(context) == atom
        return place if is_it[place := int(is_it.argmax())] else len(is_it)

    def _origin(self, subject: int, context: int, place: int) -> tuple[int, int, int, int]:
        """Go up to where a fact arose. Gives that context, the fact, and its edge and premise there."""
        graph, pool = self._graph, self._pool
        while True:
            entry = graph.start[context] + place
            edge, place = pool.edge[entry], pool.premise[entry]
            if edge == NONE or graph.letter[edge] != INHERIT:
                return context, pool.fact[entry], edge, place
            self._read_edge(subject, edge)
            context = graph.source[edge]

    def _read_entry(self, subject: int, context: int, place: int) -> None:
        context, atom, edge, place = self._origin(subject, context, place)
        if edge == NONE:
            if atom not in (context, TOP):
                parts = self._saturation.theory.patterns.pairs[atom]
                self._add(subject, context, Inference("conjunction", parts, atom))
        elif self._graph.letter[edge] == CASE:
            self._read_cases(subject, context, atom, self._graph.tag[edge])
        elif self._graph.source[edge] == BOTTOM:
            self.read_clash(subject, edge)
        else:
            self._read_path(subject, atom, edge, place)

    def _read_edge(self, subject: int, edge: int) -> None:
        """Why the edge's target is below its source."""
        source, target, tag = self._graph.source[edge], self._graph.target[edge], self._graph.tag[edge]
        if tag >= LOGIC:
            self.found[subject, _told(self._saturation, source, target, tag)] = None
        elif tag == NONE:
            self._waiting.append((subject, target, self._graph.born[edge] - 1))
        else:
            inference = self._saturation.tables.inference(tag)
            self._add(subject, target, inference._replace(premises=inference.premises or (target,)))

    def _add(self, subject: int, context: int, inference: Inference) -> None:
        self.found[subject, inference] = None
        for premise in inference.premises:
            self._need(subject, context, premise)
        for other, atom in inference.borrowed:
            self._need(other, other, atom)

    def _read_cases(self, subject: int, context: int, atom: int, union: int) -> None:
        graph, edges = self._graph, self._saturation.edges_into(context)
        cases = [graph.source[edge] for edge in edges if graph.letter[edge] == CASE and graph.tag[edge] == union]
        # A case inherits the conclusion afterwards, so only the earlier of the two facts is sure not to rest on it.
        borrowed = tuple((case, min(atom, BOTTOM, key=partial(self._place, case))) for case in cases)
        self._add(subject, context, found := Inference("cases", (union, context), atom, (), borrowed))
        if all(graph.clash[case] for case in cases):
            self._add(subject, context, found._replace(conclusion=BOTTOM, borrowed=tuple(product(cases, [BOTTOM]))))

    def _is_step_of_path(self, edge: int, place: int) -> bool:
        if edge == NONE or self._graph.letter[edge] < 0:
            return False
        fact = self._pool.fact[self._graph.start[self._graph.source[edge]] + place]
        return bool(fact < 0 or self._shapes[fact][0] != ALL)

    def _read_path(self, subject: int, atom: int, edge: int, place: int) -> None:
        """A goal leads back over links, until it starts at a filler. A loop keeps its subject."""
        graph, facts, letters, end = self._graph, list[Fact](), list[int](), subject
        while True:
            source, link = graph.source[edge], graph.target[edge]
            letters.append(graph.letter[edge])
            if graph.born[edge]:
                self._waiting.append((end, link, graph.born[edge] - 1))
                link = self._pool.fact[graph.start[link] + graph.born[edge] - 1]
            facts.append((end, link))
            end = end if graph.born[edge] else source
            if (filler := self._pool.fact[graph.start[source] + place]) >= 0 and filler != atom:
                break
            _, _, edge, further = self._origin(end, source, place)
            if filler == atom and not self._is_step_of_path(edge, further):
                break
            place = further
        self._waiting.append((end, source, place))
        facts += [] if filler in (end, TOP) else [(end, filler)]
        if atom == BOTTOM and filler == BOTTOM:
            tags: tuple[int, ...] = ()
        elif (shape := self._shapes[atom])[0] == SOME and filler in (atom, shape[2]):
            tags = self._roles.why_implied((*letters, *shape[1:2] * (filler == atom)), shape[1])
        else:
            tags = self._roles.above(letters[0] ^ 1)[self._shapes[filler][1]]
        self.found[subject, Inference("existential", facts[0][1:], atom, tags, tuple(facts[1:]))] = None


def _told(saturation: Saturation, conclusion: int, premise: int, tag: int) -> Inference:
    if tag == LOGIC:
        return Inference("logic", (premise,), conclusion)
    twin = saturation.theory.twins.get(tag)
    return Inference("told", (premise,), conclusion, (tag,) if twin is None else (twin, tag))


def _needs(subject: int, inference: Inference) -> list[Fact]:
    return [*((subject, premise) for premise in inference.premises), *inference.borrowed]


def _lines(subject: int, inference: Inference) -> Proof:
    if not inference.lemma:
        return ((subject, inference),)
    other, last = inference.lemma[-1]
    return (*inference.lemma, (subject, inference._replace(borrowed=((other, last.conclusion),), lemma=())))
