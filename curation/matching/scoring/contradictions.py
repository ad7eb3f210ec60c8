"""The candidates whose names contradict each other."""

from dataclasses import replace

import numpy as np

from curation.matching.arrays import Flags, Numbers, find, unpack
from curation.matching.proposals import Proposals, listed
from curation.matching.scoring.measures import NAMED
from curation.matching.task import Task
from curation.model import Evidence
from curation.model.progress import track
from curation.text.contradiction import contradiction

_OWN_LABEL = 0.82
"""From this score on, the label of one term is an exact name of the other: its source says that they are the same."""


class Contradictions:
    """The test is slow beside the other measures, so it is made only of the candidates that turn out to matter."""

    def __init__(self, task: Task, pairs: Numbers, similar: Proposals) -> None:
        self._task, self._pairs, self._similar = task, pairs, similar
        self._examined = np.zeros(len(pairs), bool)
        self._evidence: dict[tuple[int, int], Evidence] = {}

    def examine(self, wanted: Flags) -> Proposals:
        """All that are found so far, once the `wanted` candidates are examined too.

        The two labels are compared, and the two names that are most alike.
        """
        source, target = self._task.lexicons
        pairs = self._pairs[wanted & ~self._examined]
        self._examined |= wanted
        places = find(self._similar.pairs, pairs)
        subjects, objects = unpack(pairs[places >= 0])
        places = places[places >= 0]
        if len(places):
            closest = (self._similar.details[f"{side} name"][places] for side in ("source", "target"))
            named = self._task.exact.scores_of(self._similar.pairs[places]) >= NAMED
            rows = np.column_stack(
                [subjects, objects, named, source.starts[subjects], target.starts[objects], *closest]
            )
            for subject, partner, is_named, *names in track(rows.tolist(), "Looking for contradictions"):
                found = self._of(names[0], names[1], is_named)
                if not found and not is_named and names[:2] != names[2:]:
                    found = self._of(names[2], names[3], False)
                if found:
                    text = f"but the names contradict each other: {found}"
                    self._evidence[subject, partner] = Evidence("contradiction", text, 1.0, "LexicalMatching")
        proposals = listed(self._evidence)
        return replace(proposals, against=self._task.exact.scores_of(proposals.pairs) < _OWN_LABEL)

    def _of(self, left: int, right: int, is_named: bool) -> str | None:
        source, target = self._task.lexicons
        texts, tags = (source.text[left], target.text[right]), (source.tag(left), target.tag(right))
        if is_named and source.words[left] == target.words[right]:
            return None
        return contradiction(*texts, languages=tags, opposites=self._task.similar.opposites)
