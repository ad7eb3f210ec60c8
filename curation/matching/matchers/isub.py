"""Terms whose names are alike by ISub."""

from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np

from curation.matching.arrays import Numbers, as_tuples
from curation.matching.proposals import Proposals
from curation.matching.registry import Step, register
from curation.matching.task import Task
from curation.model import Evidence
from curation.model.progress import track
from curation.text.isub import isub

Pair = tuple[int, int]

_NAMES_A_TERM = 4
_NEAREST = 3
_LEAST_RATIO = 55


class Scorer:
    """ISub between terms, by their best two names. No pair is scored twice."""

    def __init__(self, task: Task) -> None:
        self._lexicons = task.lexicons
        self.names = cache(self._names)
        self.score = cache(self._score)

    def alike(self, sources: Iterable[int], targets: Iterable[int]) -> Iterator[tuple[Pair, float]]:
        """Each source with the few targets that a quick comparison finds nearest."""
        from rapidfuzz.fuzz import ratio
        from rapidfuzz.process import extract

        choices = {(target, name): name for target in targets for name in self.names(1, target)}
        for source in sources:
            found = [
                key[0]
                for name in self.names(0, source)
                for _, _, key in extract(name, choices, scorer=ratio, limit=_NEAREST, score_cutoff=_LEAST_RATIO)
            ]
            yield from (((source, target), self.score(source, target)) for target in dict.fromkeys(found))

    def _names(self, side: int, entity: int) -> list[str]:
        lexicon = self._lexicons[side]
        return [" ".join(lexicon.words[row]) for row in lexicon.rows(entity)[:_NAMES_A_TERM]]

    def _score(self, source: int, target: int) -> float:
        return max((isub(one, other) for one in self.names(0, source) for other in self.names(1, target)), default=-1)


@register("isub", Step.COMPARE, chance=(0.4, 8))
def isub_scores(task: Task, pairs: Numbers) -> Proposals:
    """The candidates whose names have an ISub above 0."""
    scorer = Scorer(task)
    scores = np.array([scorer.score(*pair) for pair in track(as_tuples(pairs), "Scoring with ISub")], float)
    pairs, scores = pairs[scores > 0], scores[scores > 0]

    def explain(place: int) -> Evidence:
        score = round(float(scores[place]), 3)
        return Evidence("isub", f"similar names (ISub {score:.2f})", score, "LexicalSimilarityThresholdMatching")

    return Proposals(pairs, scores, explain)
