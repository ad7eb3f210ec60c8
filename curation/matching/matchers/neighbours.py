"""The principle of locality: the neighbours of two terms that are the same are mostly the same too."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from curation.matching.arrays import Flags, Numbers, Scores, cells, matrix, unpack
from curation.matching.proposals import Proposals
from curation.matching.registry import Step, register
from curation.matching.structure import Agreement, Graph, agreement
from curation.matching.task import Task
from curation.model import Evidence
from curation.model.progress import track

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_USUAL_SIBLINGS = 0.4


@register("neighbours", Step.CONTEXT, chance=None)
def mapped_neighbours(task: Task, pairs: Numbers, anchors: Numbers) -> Proposals:
    """How far the `anchors` map the terms around each pair to each other, by is-a and part-of."""
    source, target = task.source, task.target
    mine, theirs = source.derived(Graph), target.derived(Graph)
    mapped = matrix(*unpack(anchors), (len(source.iris), len(target.iris)))
    parents, ancestors, children, descendants, related = (
        agreement(getattr(mine, links), getattr(theirs, links), mapped, pairs)
        for links in track(("up", "above", "down", "below", "related"), "Comparing neighbours")
    )
    measures = [*_above(parents, ancestors), *_below(children, descendants), ("related", related.share)]
    details = {name: values.astype(np.float32) for name, values in (*measures, *_places(mine, theirs, mapped, pairs))}
    scores = 1 - (1 - np.maximum(parents.share, ancestors.share / 2)) * (1 - children.share) * (1 - related.share / 2)
    shared = [found.shared for found in (parents, ancestors, children, related)]
    subjects, objects = unpack(pairs)
    most_children = np.maximum(np.diff(mine.down.indptr)[subjects], np.diff(theirs.down.indptr)[objects])

    def explain(place: int) -> Evidence:
        parents, ancestors, children, related = (int(counts[place]) for counts in shared)
        notes = ["their parents are mapped"] if parents else ["they have mapped ancestors"] if ancestors else []
        if children:
            notes.append(f"{children} of {most_children[place]} children {'are' if children > 1 else 'is'} mapped")
        if related and not notes:
            notes.append("they are linked to terms that are mapped")
        return Evidence("neighbours", ", and ".join(notes), round(float(scores[place]), 2), "StructuralMatching")

    return Proposals(pairs, scores, explain, details)


def _above(parents: Agreement, ancestors: Agreement) -> Iterator[tuple[str, Scores | Flags]]:
    yield "parents", parents.share
    yield "other parents", parents.apart
    yield "no ancestor in common", ancestors.shared <= 0
    yield "other ancestors", ancestors.apart


def _below(children: Agreement, descendants: Agreement) -> Iterator[tuple[str, Scores | Flags]]:
    yield "other children", children.apart
    yield "descendants", descendants.share
    yield "other descendants", np.minimum(np.log1p(descendants.unshared), 3) / 3


def _places(mine: Graph, theirs: Graph, mapped: "csr_array", pairs: Numbers) -> Iterator[tuple[str, Scores | Flags]]:
    """Whether the two stand at like places in their hierarchies."""
    subjects, objects = unpack(pairs)
    back = mapped.T.tocsr()
    sizes = [np.log1p(np.diff(graph.below.indptr))[end] for graph, end in ((mine, subjects), (theirs, objects))]
    yield "other size", np.minimum(np.abs(sizes[0] - sizes[1]), 3) / 3
    yield "both general", np.minimum(np.minimum(*sizes), 2) / 2
    children = cells(mine.down @ mapped, subjects, objects) + cells(theirs.down @ back, objects, subjects)
    yield "a child is mapped to it", children > 0
    siblings = np.minimum(_mapped_siblings(mine, mapped)[subjects], _mapped_siblings(theirs, back)[objects])
    yield "siblings", siblings - _USUAL_SIBLINGS
    yield "region", siblings - _USUAL_SIBLINGS


def _mapped_siblings(graph: Graph, mapped: "csr_array") -> Scores:
    """For each term, the share of its siblings that are mapped; where it has few, nearly that of all other terms."""
    taken = (np.diff(mapped.indptr) > 0) * 1.0
    parents = np.diff(graph.up.indptr)
    hits = graph.up @ (graph.down @ taken) - parents * taken
    others = (taken.sum() - taken + _USUAL_SIBLINGS) / len(taken)
    share: Scores = (hits + others) / (graph.up @ np.diff(graph.down.indptr) - parents + 1)
    return share
