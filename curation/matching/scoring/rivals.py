"""Candidates that share a term compete."""

import numpy as np

from curation.matching.arrays import Numbers, Scores, cells, highest, join, maxima, pack, unpack
from curation.matching.scoring.measures import Measures
from curation.matching.structure import Graph, first_equals
from curation.matching.task import Task

CERTAIN = 25
"""The most that log-odds can be."""
_ROUNDS = 4
_WORTH_A_LOOK, _STRONG = 0.1, 0.5
_FEW_GROUPS = 5
_MOST_RIVALS = 100
_TIE = 1e-3


def contests(task: Task, pairs: Numbers) -> tuple[Numbers, Numbers]:
    """The pairs that compete, and each candidate's place among them. Classes that are stated equal are no rivals."""
    subjects, objects = unpack(pairs)
    firsts = [ontology.derived(first_equals) for ontology in (task.source, task.target)]
    return np.unique(pack(firsts[0][subjects], firsts[1][objects]), return_inverse=True)


def rivalry(pairs: Numbers, support: Scores) -> Measures:
    """At each end of each candidate, the log of one plus its rivals' odds.

    A rival counts less the more its own other end is wanted elsewhere: belief propagation for a one-to-one matching.
    """
    ends, odds = unpack(pairs), np.exp(np.clip(support, -CERTAIN, CERTAIN))
    others = [np.zeros(len(pairs)), np.zeros(len(pairs))]
    for _ in range(_ROUNDS):
        claims = [odds / (1 + others[1]), odds / (1 + others[0])]
        others = [np.maximum(np.bincount(end, claim)[end] - claim, 0) for end, claim in zip(ends, claims, strict=True)]
    yield "rivals: odds", np.log1p(others[0]) + np.log1p(others[1])
    behind = [np.minimum(highest(end, support) - support, 1) for end in ends]
    yield "rivals: beaten at both ends", np.minimum(*behind)


def excluded(task: Task, pairs: Numbers, confidences: Scores, rank: Scores) -> Scores:
    """For each candidate, the chance that a rival of higher `rank` is right, and leaves no room for it.

    A term is not the same as two that their own ontology tells apart: a class and its ancestor, or two siblings. The
    more of the likely rivals are of that kind, the more loosely these ontologies share names, and the less room there
    is beside any other rival too.
    """
    likely = np.flatnonzero(confidences >= _WORTH_A_LOOK)
    subjects, objects = unpack(pairs[likely])
    found = []
    for shared, others, ontology in ((subjects, objects, task.target), (objects, subjects, task.source)):
        graph, firsts = ontology.derived(Graph), ontology.derived(first_equals)
        left, right = join(shared, shared, _MOST_RIVALS**2)
        kept = (rank[likely[left]] < rank[likely[right]] - _TIE) & (firsts[others[left]] != firsts[others[right]])
        one, other = others[left[kept]], others[right[kept]]
        nested = cells(graph.above, one, other) + cells(graph.above, other, one) > 0
        siblings = graph.up[one].multiply(graph.up[other]).sum(axis=1) > 0
        found.append((likely[left[kept]], likely[right[kept]], nested | siblings))
    loser, winner, apart = (np.concatenate(column) for column in zip(*found, strict=True))
    strong = confidences[loser] >= _STRONG
    looseness = (np.count_nonzero(apart & strong) + _FEW_GROUPS / 2) / (np.count_nonzero(strong) + _FEW_GROUPS)
    return maxima(loser, confidences[winner] * np.where(apart, 1, looseness**2), len(pairs))
