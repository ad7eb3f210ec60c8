"""How far the terms around two terms are mapped to each other."""

from collections import defaultdict
from functools import cached_property
from itertools import chain, product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from curation.logic.hierarchy import Hierarchy
from curation.matching.arrays import Flags, Numbers, Scores, among, capped, cells, entries, find, matrix, pack, unpack
from curation.model import Kind, Ontology
from curation.model.axioms import entities
from curation.model.progress import track
from curation.model.vocabulary import THING

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_ENDS = {"ObjectPropertyDomain": 0, "DataPropertyDomain": 0, "ObjectPropertyRange": 1, "DataPropertyRange": 1}
_MOST_NEAR = 40
_PAIRS_AT_ONCE = 20_000


class Graph:
    """Is-a and part-of together, as sparse matrices. Get it by `ontology.derived(Graph)`."""

    def __init__(self, ontology: Ontology) -> None:
        self._ontology = ontology
        edges = np.concatenate([ontology.is_a, ontology.part_of])
        firsts, shape = ontology.derived(first_equals), (len(ontology.iris),) * 2
        edges = firsts[edges]
        edges = edges[edges[:, 0] != edges[:, 1]]
        # Equal classes have the same neighbours, and are not each other's.
        equal = matrix(np.arange(len(firsts)), firsts, shape)
        self.up = capped(equal @ matrix(edges[:, 0], edges[:, 1], shape) @ equal.T.tocsr())
        self.down = self.up.T.tocsr()

    @cached_property
    def near_above(self) -> "csr_array":
        """Parents and grandparents."""
        return capped(self.up + self.up @ _narrow(self.up))

    @cached_property
    def above(self) -> "csr_array":
        """Ancestors up to four steps away."""
        return capped(self.near_above + _narrow(self.near_above) @ _narrow(self.near_above))

    @cached_property
    def below(self) -> "csr_array":
        return self.above.T.tocsr()

    @cached_property
    def related(self) -> "csr_array":
        """The classes that a term's restrictions name, and those to which a property's domain and range link it."""
        ontology, stated = self._ontology, self._ontology.derived(ends)
        links = []
        for entity in ontology.properties.tolist():
            domains, ranges = (stated.get((entity, end), [])[:_MOST_NEAR] for end in (0, 1))
            links += [*product([entity], domains + ranges), *product(domains, ranges), *product(ranges, domains)]
        for operator, *operands in ontology.axioms.others:
            if operator in ("SubClassOf", "EquivalentClasses"):
                named = [entity for operand in operands if isinstance(operand, tuple) for entity in entities(operand)]
                links += product([operand for operand in operands if isinstance(operand, int)], named)
        rows = np.concatenate([ontology.axioms.existentials[:, ::2], np.array(links, np.int32).reshape(-1, 2)])
        rows = rows[ontology.kinds[rows[:, 1]] & Kind.CLASS != 0]
        return matrix(rows[:, 0], rows[:, 1], self.up.shape)


def ancestry(ontology: Ontology, terms: Numbers) -> "csr_array":
    """A row for each of the terms, with itself and all above it by is-a."""
    hierarchy, (unique, places) = ontology.derived(Hierarchy), np.unique(terms, return_inverse=True)
    above = [list(hierarchy.ancestors(term)) for term in unique.tolist()]
    rows = np.repeat(np.arange(len(unique)), list(map(len, above)))
    return matrix(rows, np.fromiter(chain.from_iterable(above), np.int64), (len(unique), len(ontology.iris)))[places]


def nested(groups: Numbers, terms: Numbers, above: "csr_array") -> tuple[Numbers, Numbers]:
    """The places of two terms of one group, of which the first is under the second. The pairs are sorted."""
    lower, ancestors, _ = entries(above)
    upper = find(pack(groups, terms), pack(groups[lower], ancestors))
    kept = (upper >= 0) & (upper != lower)
    return lower[kept], upper[kept]


def first_equals(ontology: Ontology) -> Numbers:
    """For each entity, the first of those that are stated to be equal to it, as an integration leaves them."""
    children, parents = ontology.is_a.T
    mutual = among(pack(children, parents), pack(parents, children))
    children, parents, firsts = children[mutual], parents[mutual], np.arange(len(ontology.iris))
    while (firsts[children] != firsts[parents]).any():
        np.minimum.at(firsts, children, firsts[parents])
    return firsts


def _inverses(ontology: Ontology) -> dict[int, int]:
    live, found = set(ontology.properties.tolist()), {}
    for operator, *operands in ontology.axioms.others:
        if operator == "InverseObjectProperties" and live.issuperset(operands):
            found.update({operands[0]: operands[1], operands[1]: operands[0]})
    return found


def inverse_pairs(source: Ontology, target: Ontology, pairs: Numbers) -> Numbers:
    """For each pair, that of its two inverse properties, or -1. If the one pair is the same, so is the other."""
    halves = []
    for ontology, end in zip((source, target), unpack(pairs), strict=True):
        inverses, table = ontology.derived(_inverses), np.full(len(ontology.iris), -1)
        table[list(inverses)] = list(inverses.values())
        halves.append(table[end])
    return np.where(np.minimum(*halves) >= 0, pack(*halves), -1)


def ends(ontology: Ontology) -> dict[tuple[int, int], list[int]]:
    """The classes or datatypes named in each (property, 0 for the domain or 1 for the range)."""
    found: dict[tuple[int, int], list[int]] = defaultdict(list)
    for operator, *operands in ontology.axioms.others:
        if operator in _ENDS and isinstance(operands[0], int):
            named = [entity for entity in entities(operands[1]) if ontology.iris[entity] != THING]
            found[operands[0], _ENDS[operator]] += named
    for one, other in ontology.derived(_inverses).items():
        for end in (0, 1):
            found[one, end] = found[one, end] or found[other, 1 - end]
    for entity in ontology.properties.tolist():
        for end in (0, 1):
            stated = (found.get((parent, end)) for parent in (entity, *ontology.parents[entity]))
            found[entity, end] = next(filter(None, stated), [])
    return dict(found)


def types(ontology: Ontology) -> dict[int, list[int]]:
    """The named classes that each individual is stated to be in."""
    found: dict[int, list[int]] = defaultdict(list)
    for operator, *operands in ontology.axioms.others:
        if operator == "ClassAssertion" and isinstance(operands[0], int) and ontology.iris[operands[0]] != THING:
            found[operands[1]].append(operands[0])
    return dict(found)


class Agreement(NamedTuple):
    """For each pair, how many mapped neighbours both have, and how many each has."""

    shared: Numbers
    mine: Numbers
    theirs: Numbers

    @property
    def share(self) -> Scores:
        return 2 * self.shared / (self.mine + self.theirs + 1)

    @property
    def unshared(self) -> Numbers:
        return self.mine + self.theirs - 2 * self.shared

    @property
    def apart(self) -> Flags:
        """Both have mapped neighbours, and none in common."""
        return (self.shared <= 0) & (self.mine > 0) & (self.theirs > 0)


def agreement(mine: "csr_array", theirs: "csr_array", anchors: "csr_array", pairs: Numbers) -> Agreement:
    """`mine` and `theirs` lead from each term to its neighbours."""
    subjects, objects = unpack(pairs)
    reached = capped(mine @ anchors)
    theirs = theirs.multiply(anchors.sum(axis=0) > 0).tocsr()
    theirs.eliminate_zeros()
    sizes = np.diff(reached.indptr)[subjects], np.diff(theirs.indptr)[objects]
    shared = np.zeros(len(pairs), np.int32)
    # Walking the shorter list keeps a class with thousands of children cheap.
    for chosen, short, long, near, far in (
        (sizes[0] <= sizes[1], reached, theirs, subjects, objects),
        (sizes[0] > sizes[1], theirs, reached, objects, subjects),
    ):
        places = np.flatnonzero(chosen & (sizes[0] > 0) & (sizes[1] > 0))
        for start in track(range(0, len(places), _PAIRS_AT_ONCE), "Comparing neighbours"):
            some = places[start : start + _PAIRS_AT_ONCE]
            rows, columns, _ = entries(short[near[some]])
            shared[some] = np.bincount(rows, cells(long, far[some][rows], columns) > 0, len(some))
    return Agreement(shared, *sizes)


def _narrow(links: "csr_array") -> "csr_array":
    """Without the rows of terms that have very many links, which would multiply."""
    kept: csr_array = links.multiply((np.diff(links.indptr) <= _MOST_NEAR)[:, None]).tocsr()
    kept.eliminate_zeros()
    return kept
