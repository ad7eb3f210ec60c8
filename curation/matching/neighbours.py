"""The principle of locality: the neighbours of two terms that are the same are mostly the same too."""

import numpy as np

from curation.matching.arrays import cells, Numbers, matrix, unpack
from curation.matching.proposals import Proposals
from curation.matching.structure import Graph, agreement
from curation.model import Evidence, Ontology


def mapped_neighbours(source: Ontology, target: Ontology, pairs: Numbers, anchors: Numbers) -> Proposals:
    mine, theirs = source.derived(Graph), target.derived(Graph)
    mapped = matrix(*unpack(anchors), (len(source.iris), len(target.iris)))
    parents = agreement(mine.up, theirs.up, mapped, pairs)
    near = agreement(mine.near_above, theirs.near_above, mapped, pairs)
    ancestors = agreement(mine.above, theirs.above, mapped, pairs)
    children = agreement(mine.down, theirs.down, mapped, pairs)
    subjects, objects = unpack(pairs)
    details = {}
    for name, (shared, one, other) in {
        "parents": parents,
        "near": near,
        "anc": ancestors,
        "children": children,
    }.items():
        details[name + " any"] = (shared > 0) * 1.0
        details[name + " share"] = 2 * shared / (one + other + 1)
        details[name + " none"] = (shared == 0) * (np.minimum(one, other) > 0) * 1.0
    taken = [np.bincount(end, minlength=len(o.iris)) > 0 for end, o in zip(unpack(anchors), (source, target))]
    own = np.isin(pairs, anchors)
    dens = []
    for graph, t, end in zip((mine, theirs), taken, (subjects, objects)):
        kids, hit = graph.down @ np.ones(len(t)), graph.down @ (t * 1.0)
        n = graph.up @ np.ones(len(t))
        dens.append(((graph.up @ hit - n * t + t.mean()) / (graph.up @ kids - n + 1))[end])
    details["siblings"] = np.maximum(*dens)
    details["siblings min"] = np.minimum(*dens)
    details["leaf differs"] = ((np.diff(mine.down.indptr)[subjects] > 0) != (np.diff(theirs.down.indptr)[objects] > 0)) * 1.0
    details["inverted"] = np.minimum(cells(mine.above @ mapped, subjects, objects) + cells(theirs.above @ mapped.T.tocsr(), objects, subjects), 1)
    details["inverted below"] = np.minimum(cells(mine.near_above.T.tocsr() @ mapped, subjects, objects) + cells(theirs.near_above.T.tocsr() @ mapped.T.tocsr(), objects, subjects), 1)
    from curation.matching.structure import related
    shared, one, other = agreement(source.derived(related), target.derived(related), mapped, pairs)
    details["related share"] = 2 * shared / (one + other + 1)
    details["related none"] = (shared == 0) * (np.minimum(one, other) > 0) * 1.0
    scores = 1 - (1 - details["near share"]) * (1 - details["children share"])

    def explain(place: int) -> Evidence:
        notes = []
        if parents[0][place]:
            notes.append("their parents are mapped")
        elif near[0][place]:
            notes.append("their near ancestors are mapped")
        if children[0][place]:
            total = max(mine.down.indptr[subjects[place] + 1] - mine.down.indptr[subjects[place]], children[0][place])
            notes.append(f"{children[0][place]:.0f} of {total:.0f} children are mapped")
        return Evidence("neighbours", ", and ".join(notes), round(float(scores[place]), 3), "StructuralMatching")

    return Proposals(pairs, scores, explain, details)
