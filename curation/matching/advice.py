"""What to tell the curator of a result that is empty, or is smaller than it could be."""

from collections.abc import Iterator

import numpy as np

from curation.matching.arrays import unpack
from curation.matching.names.lexicon import Lexicon
from curation.matching.task import Task
from curation.model import Alignment
from curation.present.markup import counted

_IN_USE = 0.25
_FEW_EQUAL = 0.05


def advice(task: Task, alignment: Alignment) -> Iterator[str]:
    if not alignment:
        yield _why_empty(task, len(alignment.runners_up), len(task.shared_terms))
    mine, theirs = map(_languages, task.lexicons)
    if task.bridges or not mine or not theirs or set(mine) & set(theirs):
        return
    # Names with no tag may be in any language: only that they are not found on the other side shows another one.
    fewest = min(np.count_nonzero(flags) for flags in task.offered)
    if "" not in mine + theirs or ("en" not in mine + theirs and len(task.exact.pairs) < _FEW_EQUAL * fewest):
        told = [", ".join(tag or "no stated language" for tag in tags) for tags in (mine, theirs)]
        yield (
            f"{task.source.name} ({told[0]}) and {task.target.name} ({told[1]}) have few or no names in one language, "
            "and nothing is translated. Give a vocabulary that has both as a background: it acts as the dictionary."
        )


def _languages(lexicon: Lexicon) -> list[str]:
    """Those in which a fair share of the terms have a name."""
    terms = np.bincount(unpack(lexicon.spoken)[1], minlength=len(lexicon.languages))
    least = max(_IN_USE * np.count_nonzero(lexicon.counts), 1)
    return sorted(tag for tag, count in zip(lexicon.languages, terms, strict=True) if count >= least)


def _why_empty(task: Task, runners_up: int, shared: int) -> str:
    if task.known.rows:
        return f"No mappings: nothing likely was found beyond the {counted(len(task.known.rows), 'known row')}."
    if shared:
        return (
            f"No mappings: the two ontologies share {counted(shared, 'term')} by identifier, and nothing else is alike."
        )
    for ontology, lexicon in zip((task.source, task.target), task.lexicons, strict=True):
        if not lexicon.sorts.any():
            return f"No mappings: {ontology.name} has no classes or properties."
        if not len(lexicon):
            return f"No mappings: {ontology.name} has no usable labels, and its identifiers are not words."
    if runners_up:
        return f"No mappings: no candidate reaches the threshold of {task.settings.threshold:g}. See the runners-up."
    return (
        f"No mappings: the matchers found nothing that {task.source.name} and {task.target.name} have in common. "
        "If they use other words for the same things, give a background source."
    )
