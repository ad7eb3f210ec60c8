"""Codes, and tags in brackets, before or after a name."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from curation.matching.arrays import best, distinct, join, pack, unpack
from curation.matching.habits.votes import FIRM, LIKELY, MOST_PAIRS_A_NAME, Votes, added_by
from curation.matching.names.bags import Bags
from curation.matching.names.lexicon import Lexicon, Place, Variant
from curation.model.progress import track
from curation.model.wording import quoted
from curation.text.labels import words

_CODE = r"[(\[<]?(?:[A-Za-z]+[:_])?(?=[^\s_]*\d)(?![^\s_]*[a-z]{3})[A-Za-z\d][A-Za-z\d.*†+/-]*[)\]>:]?"
_LETTERS = r"[(\[]?(?:[A-Z]{1,2}|[IVX]+)[)\].:]?"
_TAG = r"[(\[{<][^()\[\]{}<>]+[)\]}>]"
_GAP = r"(?:[\s_]*[|:–—=]|[\s_]+-)?[\s_|]+"
_BEFORE = re.compile(rf"(?:(?P<code>{_CODE}|{_LETTERS}){_GAP}|(?P<tag>{_TAG})(?![-,])[\s_]*)(?=.*[^\W\d_]{{2}})")
_AFTER = re.compile(rf"(?<=[^\s_|,:–—-])(?:,?{_GAP}(?P<code>{_CODE})|[\s_]+(?P<tag>{_TAG}))$")
_POSSIBLE = re.compile(r"[\d(\[{<]|^[A-Z]+[^a-z]")
_SERIAL = re.compile(r"[A-Za-z-]*[1-9]\d?(?:[A-Za-z]+\d?)?")
"""After a name, these tell its subtypes apart: "ataxia 12", "myopathy 4A"."""
_CLOSING = dict(zip(")]}>", "([{<", strict=True))
_LONGEST_MARK, _LONGEST_GAP = 80, 12
_FEW_TERMS, _SOME, _SHARED = 5, 0.3, 0.05


class Kind(NamedTuple):
    is_first: bool
    is_code: bool
    form: str
    """A tag's text, or a code's shape."""


class Mark(NamedTuple):
    row: int
    kind: Kind
    text: str
    rest: str


def unmarked(votes: Votes) -> list[list[Variant]]:
    found = [_marks(lexicon) for lexicon in votes.names]
    return [list(_variants(votes, side, found[side], found[1 - side])) if found[side] else [] for side in (0, 1)]


def _variants(votes: Votes, side: int, found: list[Mark], theirs: list[Mark]) -> Iterator[Variant]:
    lexicon, other = votes.names[side], votes.names[1 - side]
    kinds: dict[Kind, int] = defaultdict(count().__next__)
    rows, kind = np.array([(mark.row, kinds[mark.kind]) for mark in found]).T
    rests = [words(mark.rest + " ") for mark in track(found, "Reading codes and tags")]
    linked, partners = join(Bags(rests).whole, other.bags.whole, MOST_PAIRS_A_NAME)
    left, right = (partners, rows[linked]) if side else (rows[linked], partners)
    tally = votes.count(left, right, kind[linked], len(kinds))
    priors = _usual(lexicon, found, other, theirs)
    expected = votes.unseen * np.array([priors[one] for one in kinds])
    rates = tally.taught((tally.yes + expected) / (tally.yes + tally.no + votes.unseen))[kind]
    uses = np.bincount(unpack(distinct(pack(kind, lexicon.entity[rows])))[0])[kind]
    likely = np.flatnonzero(rates >= LIKELY)
    for at in likely[best(rows[likely], rates[likely])].tolist():
        mark, rate = found[at], float(rates[at])
        # A code would pass for numbers of the name, so the name as written stays only if the other side has it too.
        place = Place.AFTER if rate < FIRM else Place.BEFORE if votes.is_shared[side][mark.row] else Place.INSTEAD
        note = added_by(votes.owners[side], "such a code" if mark.kind.is_code else quoted(mark.text), uses[at] - 1)
        yield Variant(mark.row, mark.rest, rests[at], note, 1 - rate, place)


def _marks(lexicon: Lexicon) -> list[Mark]:
    """Those of the names that have no variant yet."""
    found = []
    possible = np.fromiter(map(bool, map(_POSSIBLE.search, lexicon.text)), bool, len(lexicon))
    for row in track(np.flatnonzero(possible & ~lexicon.has_variant).tolist(), "Looking for codes and tags"):
        name = lexicon.text[row]
        if first := _BEFORE.match(name[: 2 * _LONGEST_MARK]):
            found.append(_mark(row, first, name[first.end() :], is_first=True))
        start = name.rfind(_CLOSING[name[-1]]) if name[-1] in _CLOSING else (name.rfind(" ") + 1 or name.rfind("_") + 1)
        is_apart = name[start - 1 : start] in (" ", "_", "|") and len(name) - start <= _LONGEST_MARK
        last = _AFTER.search(name, start - _LONGEST_GAP) if is_apart and not name[start:].isalpha() else None
        if last and not _SERIAL.fullmatch(last["code"] or ""):
            found.append(_mark(row, last, name[: last.start()], is_first=False))
    return found


def _mark(row: int, found: re.Match[str], rest: str, *, is_first: bool) -> Mark:
    code, tag = found["code"], found["tag"]
    form = re.sub(r"\d+", "9", re.sub("[A-Za-z]+", "A", code)) if code else tag.casefold()
    return Mark(row, Kind(is_first, bool(code), form), code or tag, rest.replace("_", " "))


def _usual(lexicon: Lexicon, mine: list[Mark], others: Lexicon, theirs: list[Mark]) -> dict[Kind, float]:
    """For each kind, the chance that it is no part of the names, by how many of the labels have such a mark there.

    The rest must still tell the terms apart, which "BRCA1 gene" does not. Tags that both sides use say something.
    """
    own, other = (
        [one for one in found if one.row == names.starts[names.entity[one.row]]]
        for names, found in ((lexicon, mine), (others, theirs))
    )
    sizes = [np.count_nonzero(names.counts) + _FEW_TERMS for names in (lexicon, others)]
    uses, their_uses = (Counter(one.kind for one in found if not one.kind.is_code) for found in (own, other))
    shared = sum(min(uses[kind] / sizes[0], number / sizes[1]) for kind, number in their_uses.items())
    rests: dict[tuple[bool, bool], set[str]] = defaultdict(set)
    for one in own:
        if one.kind.is_code or (uses[one.kind] > 2 and shared < _SHARED):
            rests[one.kind[:2]].add(one.rest)
    kinds = {one.kind for one in mine}
    shares = {kind: len(rests[kind[:2]]) / sizes[0] * (kind.is_code or uses[kind] > 2) for kind in kinds}
    return {kind: min(max(share / _SOME - 1, 0), 1) for kind, share in shares.items()}
