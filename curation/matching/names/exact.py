"""Equal names, found by intersecting the inverted indexes of two lexicons."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from itertools import compress, count, groupby
from typing import NamedTuple

import numpy as np

from curation.matching.arrays import Flags, Numbers, Scores, any_at, best, join, pack
from curation.matching.names.lexicon import Lexicon, Scope, language_trust
from curation.matching.proposals import Proposals
from curation.model import Evidence
from curation.model.progress import track
from curation.text.judge import judge
from curation.text.labels import STOP_WORDS, bag, differences, letters, plain
from curation.text.stems import stems

_MOST_PAIRS_A_NAME = 100
_SAME_WORDS, _SAME_LETTERS, _REORDERED, _OUT_OF_ORDER = 0.97, 0.95, 0.93, 0.3
_ABBREVIATION = 0.7
_TRUSTED = 0.8
_OWN_LABEL = 0.82
"""From this score on, the label of one term is an exact name of the other: its source states that they are the same."""


class SameNames(NamedTuple):
    """Rows of two lexicons that hold the same name, and how strictly so."""

    left: Numbers
    right: Numbers
    likeness: Scores


def same_names(one: Lexicon, other: Lexicon) -> SameNames:
    left, right = join(one.bags.whole, other.bags.whole, _MOST_PAIRS_A_NAME)
    has_words = one.bags.sizes[left] > 0
    joined = [_join_by(letters, one, other), (left[has_words], right[has_words])]
    left, right = (np.concatenate(side) for side in zip(*joined, strict=True))
    kept = best(pack(left, right), np.zeros(len(left)))
    kept = kept[one.sorts[one.entity[left[kept]]] & other.sorts[other.entity[right[kept]]] != 0]
    left, right = left[kept], right[kept]
    rows = track(zip(left.tolist(), right.tolist(), strict=True), "Comparing equal names", len(left))
    likeness = np.array([_likeness(one, mine, other, theirs) for mine, theirs in rows])
    likeness = likeness * language_trust(one, left, other, right).astype(float).round(2)
    return SameNames(left[likeness > 0], right[likeness > 0], likeness[likeness > 0])


def same_stems(one: Lexicon, other: Lexicon) -> tuple[Numbers, Numbers]:
    """Rows of trusted names whose words have the same stems: "larynx epithelium", "laryngeal epithelium"."""
    vocabulary = sorted({word for lexicon in (one, other) for name in lexicon.words for word in name})
    uses = Counter(stem for word in vocabulary for stem in stems(word))
    # Of a word's possible stems, the one that most words share.
    root = {word: max(stems(word) or [word], key=lambda stem: (uses[stem], -len(stem))) for word in vocabulary}
    left, right = _join_by(lambda name: tuple(sorted(map(root.__getitem__, bag(name)))), one, other)
    trusted = one.trust[left] * other.trust[right] >= _TRUSTED
    return left[trusted], right[trusted]


def exact_labels(source: Lexicon, target: Lexicon) -> Proposals:
    left, right, likeness = same_names(source, target)
    scores = likeness * source.trust[left] * target.trust[right]

    def explain(place: int) -> Evidence:
        text = _in_words(source, int(left[place]), target, int(right[place]))
        return Evidence("exact", text, round(float(scores[place]), 3), "LexicalMatching")

    pairs = pack(source.entity[left], target.entity[right])
    kept = best(pairs, scores)
    doubt = np.maximum(source.doubt[left[kept]], target.doubt[right[kept]])
    details = {"reordered": (likeness[kept] <= _OUT_OF_ORDER) * 1.0}
    shortened = np.maximum(source.scope[left[kept]], target.scope[right[kept]]) == Scope.SHORTENED_LABEL
    details["stated"] = (scores[kept] >= _OWN_LABEL) * (doubt == 0) * ~shortened * 1.0
    return Proposals(
        pairs[kept],
        scores[kept],
        lambda place: explain(int(kept[place])),
        details,
        _lose_to_twins(source, left, target, right)[kept],
    )


def _lose_to_twins(source: Lexicon, left: Numbers, target: Lexicon, right: Numbers) -> Flags:
    """Abbreviations that differ in case, "Bv" and "BV", where one of them is found letter for letter too."""
    texts = [
        (source.text[mine], target.text[theirs]) for mine, theirs in zip(left.tolist(), right.tolist(), strict=True)
    ]
    is_verbatim = np.array([one == other for one, other in texts], bool)
    pair = np.unique(pack(source.entity[left], target.entity[right]), return_inverse=True)[1]
    losing: Flags = ~any_at(pair, is_verbatim) & (any_at(left, is_verbatim) | any_at(right, is_verbatim))
    losing[losing] = [
        any(map(is_abbreviation, both)) and plain(both[0]) == plain(both[1]) for both in compress(texts, losing)
    ]
    return losing


def _join_by(key: Callable[[tuple[str, ...]], Hashable], one: Lexicon, other: Lexicon) -> tuple[Numbers, Numbers]:
    numbers: dict[Hashable, int] = defaultdict(count().__next__)
    left = np.fromiter((numbers[key(words)] for words in track(one.words, "Indexing names")), np.int64)
    right = np.fromiter((numbers.get(key(words), -1) for words in track(other.words, "Looking up names")), np.int64)
    return join(left, right, _MOST_PAIRS_A_NAME)


def _likeness(one: Lexicon, left: int, other: Lexicon, right: int) -> float:
    mine, theirs = one.words[left], other.words[right]
    texts, tags = (one.text[left], other.text[right]), (one.tag(left), other.tag(right))
    plainly_same = mine == theirs and tags[0] == tags[1] and not mine[0].isdigit() and "".join(texts).isascii()
    # "Cells (%)" and "Cells (#)" have the same words.
    if (not plainly_same or any("%" in text for text in texts)) and judge(*texts, languages=tags).is_opposed:
        return 0
    if mine == theirs:
        likeness = 1.0 if plain(texts[0]) == plain(texts[1]) else _SAME_WORDS
    elif letters(mine) == letters(theirs) or _content(mine) == _content(theirs):
        likeness = _SAME_LETTERS
    else:
        # Among several numbers or letters, the order says which goes with what: 2-chloro-4-nitrophenol.
        is_clear = max(_moved_marks(mine, theirs), _moved_marks(theirs, mine)) < 2
        # Parts that only hyphens join are a sequence: Gly-Ala is not Ala-Gly.
        is_chain = all("-" in text and " " not in text for text in texts)
        likeness = _REORDERED if is_clear and not is_chain else _OUT_OF_ORDER
    if (one.scope[left] or other.scope[right]) and is_abbreviation(one.text[left]):
        likeness *= _ABBREVIATION
    return likeness


def _moved_marks(name: tuple[str, ...], other: tuple[str, ...]) -> int:
    """How many runs of numbers and letters, such as "1B", have neither of their neighbours in the other name.

    A run that the other name breaks up counts twice.
    """
    runs = groupby(range(len(name)), lambda place: name[place].isdigit() or len(name[place]) == 1)
    spans = [(places[0], places[-1] + 1) for is_mark, run in runs if is_mark and (places := list(run))]

    def stands(start: int, end: int) -> bool:
        return start >= 0 and end <= len(name) and f" {' '.join(name[start:end])} " in f" {' '.join(other)} "

    return sum(2 - stands(start, end) for start, end in spans if not (stands(start - 1, end) or stands(start, end + 1)))


def _content(words: tuple[str, ...]) -> list[str]:
    return [word for word in words if word not in STOP_WORDS]


def is_abbreviation(text: str) -> bool:
    return len(text) <= 6 and text.isascii() and (len(text) <= 2 or sum(map(str.isupper, text)) >= 2)


def _in_words(source: Lexicon, left: int, target: Lexicon, right: int) -> str:
    overlooked = differences(source.text[left], target.text[right])
    after = f" after {', '.join(overlooked)}" if overlooked else ""
    if notes := (*source.notes[left], *target.notes[right]):
        return f"the source's {source.describe(left)} is the target's {target.describe(right)}: {'; '.join(notes)}"
    if source.scope[left] == target.scope[right] == Scope.LABEL:
        language = source.tag(left)
        foreign = f" ({language}: “{source.text[left]}”)" if left != source.starts[source.entity[left]] else ""
        return f"same label{after}{foreign if language else ''}"
    return f"the source's {source.describe(left)} is the target's {Scope(target.scope[right]).phrase}{after}"
