"""LogMap's overlap: the part of each ontology in which the mappings that were missed probably lie."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from curation.matching.arrays import Numbers, highest, unpack
from curation.matching.locality import module
from curation.matching.task import Task
from curation.model import Alignment, Ontology
from curation.model.errors import UsageError
from curation.model.progress import Progress, reporting
from curation.present import markup

if TYPE_CHECKING:
    import pandas as pd

_WEAK_ANCHOR = 0.45


@dataclass(frozen=True, repr=False)
class Overlap:
    """A module of each ontology, as an ontology of its own."""

    source: Ontology
    target: Ontology
    _alignment: Alignment

    def to_frame(self) -> "pd.DataFrame":
        """The classes of both modules, and whether each is mapped. Those that are not are worth a look."""
        import pandas as pd

        rows = [
            (side, term.iri, term.label, bool(self._alignment.involving(term.iri)))
            for side, part in (("source", self.source), ("target", self.target))
            for term in part.terms()
        ]
        return pd.DataFrame(rows, columns=["side", "iri", "label", "mapped"])

    def __len__(self) -> int:
        return len(self.source) + len(self.target)

    def __repr__(self) -> str:
        return f"<Overlap: {' and '.join(f'{share} of {name}' for name, share in self._shares())}>"

    def _repr_html_(self) -> str:
        return markup.card("Overlap", markup.table(("ontology", "in the overlap"), self._shares()))

    def _shares(self) -> list[tuple[str, str]]:
        sides = (self.source, self._alignment.source), (self.target, self._alignment.target)
        return [
            (whole.name, f"{len(part):,} of the {markup.counted(len(whole), 'class', 'classes')}")
            for part, whole in sides
        ]


def overlap(alignment: Alignment, *, progress: Progress | None = None) -> Overlap:
    """The two locality modules around the mapped terms and the weak anchors: terms whose names share telling words.

    >>> modules = curation.overlap(curation.sample())
    >>> list(modules.to_frame().columns)
    ['side', 'iri', 'label', 'mapped']
    """
    if not isinstance(alignment, Alignment):
        raise UsageError(f"overlap needs an Alignment, not a {type(alignment).__name__}: see match")
    with reporting(progress):
        task, stated = Task(alignment.source, alignment.target), [one for one in alignment if not one.negated]
        mapped = [
            [ontology.numbers[one.pair[side]] for one in stated if one.pair[side] in ontology.numbers]
            for side, ontology in enumerate((task.source, task.target))
        ]
        weak = unpack(np.concatenate([task.exact.pairs, _weak_anchors(task, mapped)]))
        modules = [
            module(one, [*mapped[side], *weak[side].tolist()]) for side, one in enumerate((task.source, task.target))
        ]
        return Overlap(modules[0], modules[1], alignment)


def _weak_anchors(task: Task, mapped: list[list[int]]) -> Numbers:
    """The unmapped terms that are each other's nearest. Nearly every term shares some word with some other."""
    subjects, objects = unpack(task.similar_pairs)
    similar = task.similar.score(task.similar_pairs[~np.isin(subjects, mapped[0]) & ~np.isin(objects, mapped[1])])
    nearest = np.maximum(*(highest(end, similar.scores) for end in unpack(similar.pairs)))
    return similar.pairs[similar.scores >= np.maximum(nearest, _WEAK_ANCHOR)]
