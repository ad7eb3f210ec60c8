"""The paper's definitions as they are printed, over plain sets, on every pair. It shares no code with the product."""

from dataclasses import dataclass
from functools import cache
from itertools import combinations

CONVERSE = {"more specific": "more general", "more general": "more specific"}


@dataclass
class Relation:
    name: str
    components: list[dict[str, frozenset[str]]]
    """For each dimension, its specified components."""
    aggregates: list[frozenset[str]]


def closure(edges):
    """A function from a node to all that it reaches, itself included."""
    following = {}
    for low, high in edges:
        following.setdefault(low, set()).add(high)

    @cache
    def reached(start):
        found, waiting = {start}, [start]
        while waiting:
            new = following.get(waiting.pop(), set()) - found
            found |= new
            waiting += new
        return found

    return reached


def inclusion(member, others):
    return member in others


def links(edges):
    """Equation 1."""
    reached = closure(edges)
    return lambda member, others: not reached(member).isdisjoint(others)


def classes(types, edges, counted):
    """Equation 3. `types` are the stated classes of each individual."""
    reached = closure(edges)

    @cache
    def most_specific(member):
        every = {kind for stated in types.get(member, ()) for kind in reached(stated) if kind in counted}
        return {high for high in every if not any(high in reached(low) and low not in reached(high) for low in every)}

    def below(member, others):
        own = most_specific(member)
        return member in others or (
            bool(own) and all(any(not reached(low).isdisjoint(most_specific(one)) for one in others) for low in own)
        )

    return below


def is_below(order, ours, theirs):
    """None is Δ."""
    return theirs is None or (ours is not None and all(order(member, theirs) for member in ours))


def similarity(order, ours, theirs):
    if is_below(order, ours, theirs) or is_below(order, theirs, ours):
        return 1
    apart = {one for one in ours if not order(one, theirs)} | {one for one in theirs if not order(one, ours)}
    return 1 - len(apart) / len(ours | theirs)


def verdict(first, second, orders, specified=3, similar=0.8, comparable=2):
    if first.components == second.components:
        return "same"
    below = above = either = True
    for order, ours, theirs in zip(orders, first.components, second.components, strict=True):
        for name in ours.keys() | theirs.keys():
            one, other = ours.get(name), theirs.get(name)
            up, down = is_below(order, one, other), is_below(order, other, one)
            below, above = below and up, above and down
            either = either and (one == other or (other is not None and up) or (one is not None and down))
        if not (below or above or either):
            break
    if below or above:
        return "equivalent" if below and above else "more specific" if below else "more general"
    if either:
        return "comparable"
    shared = [both for both in zip(orders, first.aggregates, second.aggregates, strict=True) if both[1] and both[2]]
    if len(shared) < specified:
        return None
    scores = [similarity(*both) for both in shared]
    return (
        "related" if all(score >= similar - 1e-12 for score in scores) or 0 <= comparable <= scores.count(1) else None
    )


def all_pairs(relations, orders, *thresholds):
    """Triples of subject, kind of link and object. Each unordered pair is compared once."""
    found = set()
    for first, second in combinations(relations, 2):
        if kind := verdict(first, second, orders, *thresholds):
            found |= {(first.name, kind, second.name), (second.name, CONVERSE.get(kind, kind), first.name)}
    return found
