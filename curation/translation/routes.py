"""The best chains of mappings from a term into one vocabulary, by SSSOM's chain rules."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from curation.model import Alignment, Relation
from curation.model.values import text_of, value_iri
from curation.model.vocabulary import NO_TERM_FOUND
from curation.translation.codes import Codes

SAME, BROADER, ABOVE, REPLACED = "=", "<", "is a", "is replaced by"


class Route(NamedTuple):
    terms: tuple[str, ...]
    steps: tuple[str, ...] = ()

    @property
    def is_broad(self) -> bool:
        return BROADER in self.steps or ABOVE in self.steps

    @property
    def cost(self) -> tuple[bool, bool, int]:
        return self.is_broad, BROADER in self.steps, len(self.steps)

    def then(self, step: str, term: str) -> "Route":
        return Route((*self.terms, term), (*self.steps, step))

    def followed_by(self, other: "Route") -> "Route":
        return Route((*self.terms, *other.terms[1:]), (*self.steps, *other.steps))


class Routes:
    def __init__(self, sets: Sequence[Alignment], codes: Codes, vocabulary: str) -> None:
        self._codes, self.vocabulary = codes, vocabulary
        stated, denials = set[tuple[str, str, str]](), set[tuple[str, str, str]]()
        self._denied = {ends for one in sets for pair in one.denied for ends in (pair, pair[::-1])}
        denials.update((start, SAME, end) for start, end in self._denied)
        for row in (row for one in sets for row in one if NO_TERM_FOUND not in row.pair):
            pair = row.subject or value_iri(text_of(row)), row.object
            (denials if row.negated else stated).update(_steps(*pair, row.relation))
            self._denied.update((pair, pair[::-1]) if row.negated else ())
        self._steps: dict[str, list[tuple[str, str]]] = {}
        for start, step, end in sorted(stated - denials):
            self._steps.setdefault(start, []).append((step, end))
        self._found: dict[str, list[Route]] = {}

    def best(self, term: str) -> list[Route]:
        """One to each of the targets that are equally good: its own, or else those of its nearest ancestors."""
        if term not in self._found:
            own = self._search(term, term)
            self._found[term] = own or next(filter(None, self._inherited(term)), [])
        return self._found[term]

    def rolled_up(self, route: Route, named: set[str]) -> list[Route]:
        """Continued to the nearest of the named terms."""
        if route.terms[-1] in named:
            return [route]
        found = [iri for level in self._above(route.terms[-1]) for iri in level if iri in named]
        if not (lowest := set(self._lowest(found))):
            return []
        nearest = next(filter(None, (lowest.intersection(level) for level in self._above(route.terms[-1]))))
        return [route.then(ABOVE, iri) for iri in sorted(nearest)]

    def may_conclude(self, route: Route) -> bool:
        """A row that stands is no conclusion: a pair may be denied as exact, and stated as broad."""
        return route.steps in ((SAME,), (BROADER,)) or (route.terms[0], route.terms[-1]) not in self._denied

    def _inherited(self, term: str) -> Iterator[list[Route]]:
        for level in self._above(term):
            found = {iri: self._search(iri, term) for iri in level if not self._is_root(iri)}
            start, lowest = Route((term,)), self._lowest([iri for iri, own in found.items() if own])
            routes = (start.then(ABOVE, iri).followed_by(one) for iri in lowest for one in found[iri])
            yield _cheapest(one for one in routes if not self._is_root(one.terms[-1]))

    def _search(self, start: str, code: str) -> list[Route]:
        """Breadth first, and with broad steps only if there is no way without."""

        def is_denied(route: Route) -> bool:
            return code != start and (code, route.terms[-1]) in self._denied

        for may_widen in (False, True):
            level, seen = {start: Route((start,))}, {start}
            while level:
                arrived = {iri: route for iri, route in level.items() if self._is_target(iri)}
                if found := [route for route in arrived.values() if self.may_conclude(route) and not is_denied(route)]:
                    return found
                level, last = {}, [route for iri, route in level.items() if iri not in arrived]
                for route in last:
                    for step, iri in self._next(route.terms[-1]):
                        if iri not in seen and (may_widen or step != BROADER):
                            level.setdefault(iri, route.then(step, iri))
                seen.update(iri for iri in level if not self._is_target(iri))
        return []

    def _next(self, iri: str) -> list[tuple[str, str]]:
        term = self._codes.term(iri)
        later = [term.ontology.get(one) for one in term.replaced_by] if term and term.obsolete else []
        return [*self._steps.get(iri, ()), *((REPLACED, one.iri) for one in later if one)]

    def _is_target(self, iri: str) -> bool:
        return self._codes.vocabulary(iri) == self.vocabulary and not getattr(self._codes.term(iri), "obsolete", False)

    def _above(self, iri: str) -> Iterator[list[str]]:
        if term := self._codes.term(iri):
            iris = term.ontology.iris
            yield from ([iris[one] for one in level] for level in term.ontology.parents.levels(term.number))

    def _lowest(self, iris: list[str]) -> list[str]:
        above = {other for iri in iris if iris[1:] for level in self._above(iri) for other in level}
        return [iri for iri in iris if iri not in above] or iris

    def _is_root(self, iri: str) -> bool:
        """All that a root says of a code is that it is some disease, say."""
        term = self._codes.term(iri)
        return bool(term and not term.parents and term.ontology.children[term.number])


def _cheapest(routes: Iterable[Route]) -> list[Route]:
    """One for each target."""
    ordered, found = sorted(routes, key=lambda route: (route.cost, route.terms)), dict[str, Route]()
    for route in ordered:
        if route.cost == ordered[0].cost:
            found.setdefault(route.terms[-1], route)
    return list(found.values())


def _steps(subject: str, object_: str, relation: Relation) -> list[tuple[str, str, str]]:
    return {
        Relation.EXACT: [(subject, SAME, object_), (object_, SAME, subject)],
        Relation.BROAD: [(subject, BROADER, object_)],
        Relation.NARROW: [(object_, BROADER, subject)],
    }.get(relation, [])
