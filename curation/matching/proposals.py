"""What a matcher gives: scored pairs of entity numbers, and the means to explain each."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from curation.matching.arrays import Flags, Numbers, Scores, best, look_up, pack
from curation.model import Evidence, Mapping


@dataclass(frozen=True)
class Proposals:
    pairs: Numbers
    """Packed, sorted, each once."""
    scores: Scores
    explain: Callable[[int], Evidence]
    """The evidence for the pair at that place. Most pairs are never shown, so it is written on demand."""
    details: dict[str, Scores] = field(default_factory=dict)
    """Further measurements of each pair, for the confidence."""
    against: Flags | None = None
    """The pairs that it rules out: they can be runners-up, but no mappings."""
    subsumptions: tuple[Mapping, ...] = ()
    """Broad and narrow mappings. They are passed on as they are, with no rivals and no further evidence."""

    def scores_of(self, pairs: Numbers) -> Scores:
        return look_up(self.pairs, self.scores, pairs)


def strongest(pairs: Numbers, scores: Scores, explain: Callable[[int], Evidence]) -> Proposals:
    """Proposals from findings that may repeat a pair; `explain` takes the place of a finding."""
    kept = best(pairs, scores)
    return Proposals(pairs[kept], scores[kept], lambda place: explain(int(kept[place])))


def listed(found: dict[tuple[int, int], Evidence], subsumptions: Iterable[Mapping] = ()) -> Proposals:
    """Proposals from evidence that is already written, by (subject, object)."""
    ends = np.array(list(found), np.int64).reshape(-1, 2)
    evidence = list(found.values())
    proposals = strongest(pack(*ends.T), np.array([item.score for item in evidence], float), evidence.__getitem__)
    return replace(proposals, subsumptions=tuple(subsumptions))
