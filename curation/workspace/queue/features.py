"""What can be said of a candidate before anyone has answered: the inputs of the queue's model."""

import re
from array import array
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from curation.model.progress import track
from curation.text.labels import STOP_WORDS, words
from curation.workspace.decisions.catalogue import Catalogue, Floats
from curation.workspace.decisions.edition import Edition
from curation.workspace.queue.branches import downward

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_UNSTATED_CONFIDENCE = 0.85
_ROWS_AT_ONCE = 20_000
_PARTICULARS = re.compile(r"“[^”]*”|\S*\d\S*")


class Features:
    def __init__(self, edition: Edition) -> None:
        catalogue = edition.derived(Catalogue)
        self.calibrated = np.array([bool(mapping.evidence) for mapping in catalogue.mappings], bool)
        """Whether `match` gave the confidence. Another tool's may be any kind of score, and its 1 is not certainty."""
        stated = np.nan_to_num(catalogue.confidence, nan=_UNSTATED_CONFIDENCE)
        self.confidence: Floats = stated.clip(0.02, np.where(self.calibrated, 0.998, 0.98))
        self.lead = sum(_lead(self.confidence, ends, catalogue.seat_count) for ends in catalogue.rival_seats)
        self.support = _support(catalogue, edition.derived(kinds_and_parts))
        self.likeness, self.traits = _compare(catalogue)


def _lead(confidence: Floats, ends: np.ndarray, size: int) -> Floats:
    """How far behind its term's best candidate each one is: 0 or less."""
    best = np.zeros(size)
    np.maximum.at(best, ends, confidence)
    behind: Floats = confidence - best[ends]
    return behind


def kinds_and_parts(edition: Edition) -> "csr_array":
    """For each of the catalogue's numbers, a row with the term's children and parts."""
    from scipy.sparse import block_diag, csr_array

    return csr_array(block_diag([ontology.derived(downward) for ontology in edition.ontologies], format="csr"))


def _support(catalogue: Catalogue, down: "csr_array") -> list[Floats]:
    """Whether the terms' parents, and their children, are proposed for each other; and whether one is the other's."""
    from scipy.sparse import csr_array

    subjects, objects = catalogue.ends
    proposed = catalogue.proposed & ~catalogue.dead
    shape = catalogue.size, catalogue.size
    links = csr_array((np.ones(proposed.sum(), np.float32), (subjects[proposed], objects[proposed])), shape)
    up, back = down.T.tocsr(), links.T.tocsr()

    def meet(mine: "csr_array", theirs: "csr_array") -> Floats:
        """Whether the subject's row of one table and the object's row of the other share a column."""
        parts = np.array_split(np.arange(len(catalogue)), len(catalogue) // _ROWS_AT_ONCE + 1)
        counts = [mine[subjects[part]].multiply(theirs[objects[part]]).sum(axis=1) for part in parts]
        return (np.concatenate(counts) > 0).astype(float)

    shifted = meet(links, up + down) + meet(up + down, back)
    return [meet(up @ links, up), meet(down @ links, down), np.minimum(shifted, 1)]


def _compare(catalogue: Catalogue) -> tuple[Floats, "csr_array"]:
    """The share of words that the labels have in common, and a sparse table of traits.

    A trait is a kind of evidence, a word that only one label has, or all such words together.
    None means anything at first; the answers show
    that, say, an extra "bone" is harmless in this pair of ontologies and an extra "left" is not.
    """
    from scipy.sparse import csr_array

    numbers: dict[tuple[object, ...], int] = {}

    def number(*trait: object) -> int:
        return numbers.setdefault(trait, len(numbers))

    @cache
    def kinds(matcher: str, text: str) -> tuple[int, int]:
        return number("matcher", matcher), number("says", _PARTICULARS.sub("", text))

    @cache
    def content(label: str) -> frozenset[str]:
        return frozenset(words(label)) - STOP_WORDS

    likeness, columns, starts = array("d"), array("i"), array("i", [0])
    rows = zip(catalogue.mappings, *catalogue.labels, strict=True)
    for mapping, one, other in track(rows, "Comparing labels", len(catalogue)):
        columns.extend({kind for reason in mapping.evidence for kind in kinds(reason.matcher, reason.text)})
        if one == other:
            likeness.append(1)
            columns.append(number("shape", 0, 0))
        else:
            mine, theirs = content(one), content(other)
            extra = sorted(mine - theirs), sorted(theirs - mine)
            likeness.append(len(mine & theirs) / max(len(mine | theirs), 1))
            columns.append(number("shape", *(min(len(side), 2) for side in extra)))
            columns.extend(number(side, word) for side in (0, 1) for word in extra[side])
            columns.append(number("difference", *map(tuple, extra)))
        starts.append(len(columns))
    table = csr_array((np.ones(len(columns)), np.array(columns), np.array(starts)), (len(catalogue), len(numbers) + 1))
    return np.array(likeness), table
