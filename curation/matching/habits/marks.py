"""Codes, and tags in brackets, before or after a name; and words on both sides of it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import count, takewhile
from typing import NamedTuple

import numpy as np

from curation.matching.arrays import best, distinct, join, pack, unpack
from curation.matching.habits.votes import FIRM, LIKELY, MOST_PAIRS_A_NAME, Votes, added_by
from curation.matching.names.bags import Bags
from curation.matching.names.lexicon import Lexicon, Place, Variant
from curation.model.progress import track
from curation.model.wording import quoted
from curation.text.judge import judge
from curation.text.labels import spaced, words

_CODE = r"[(\[<]?(?:[A-Za-z]+[:_])?(?=[^\s_]*\d)(?![^\s_]*[a-z]{3})[A-Za-z\d][A-Za-z\d.*†+/-]*[)\]>:]?"
_LETTERS = r"[(\[]?(?:[A-Z]{1,2}|[IVX]+)[)\].:]?"
_TAG = r"[(\[{<][^()\[\]{}<>]+[)\]}>]"
_GAP = r"(?:[\s_]*[|:–—=]|[\s_]+-)?[\s_|]+"
_DIVIDER = r"\s*(?:[|:–—=]|\s-)\s*"
_CODE_BEFORE = (
    rf"(?:{_CODE}|{_LETTERS})(?={_GAP})"
    # These may well begin a name, so more than a space must follow them.
    rf"|(?:[A-Z]{{3,6}}|[^\W\d_]+\.? (?:{_CODE}|[IVX]+))(?={_DIVIDER}|(?<=\d)[.)] )"
    r"|[A-Z]{0,3}\d[A-Z\d.]*(?:(?=[:|=)])|(?<=[A-Z\d.]{3})(?=[/.-][^\W\d_]{2}))"
)
_CODE_AFTER = r"(?:[:|=#]|(?<=[a-z]{3})[/-](?=\S{3}))(?=[A-Z]{0,3}\d)[A-Z\d.]+"
"""With no space before it: "liver:C22.0"."""
_BEFORE = re.compile(
    rf"[\s.*#>•·–—-]*(?:(?P<code>{_CODE_BEFORE})[\s_|:=/.)–—-]+|(?P<tag>{_TAG})(?![-,])[\s_]*)(?=.*[^\W\d_]{{2}})"
)
_AFTER = re.compile(
    rf"(?<=[^\s_|,:–—-])(?:(?:,?{_GAP}#?|(?={_CODE_AFTER}$).)"
    rf"(?![A-Za-z]*[a-z]:)(?P<code>{_CODE}|(?<=[|:–—-] )[A-Z]{{3,6}})"
    rf"|(?:[\s_]+|(?<=[^\W\d_]{{3}})(?=.(?:[a-z ]+|[A-Z\d.]*\d{{2}}[A-Z\d.]*).$))(?P<tag>{_TAG}))$"
)
_POSSIBLE = re.compile(r"[\d(\[{<|:–—]| - |^[A-Z]+[^a-z]")
_SERIAL = re.compile(r"[A-Za-z-]*[1-9]\d?(?:[A-Za-z]+\d?)?")
"""After a name, these tell its subtypes apart: "ataxia 12", "myopathy 4A"."""
_CODE_IN_TAG = re.compile(r"[\s:=#][A-Z]*\d[A-Z\d.]*.$|^.[A-Z]{3,6}.$")
"""Each term has its own, as in "(code 1207)" and "(DEU)", so they count by their shape."""
_CLOSING = dict(zip(")]}>", "([{<", strict=True))
_LONGEST_MARK, _LONGEST_GAP = 80, 12
_FEW_TERMS, _SOME, _SHARED, _SAMPLED = 5, 0.3, 0.05, 500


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
    return [list(_variants(votes, side, found[side], found[1 - side])) for side in (0, 1)]


def _variants(votes: Votes, side: int, mine: list[Mark], theirs: list[Mark]) -> Iterator[Variant]:
    lexicon, other = votes.names[side], votes.names[1 - side]
    if not (found := [*mine, *_framed(lexicon)]):
        return
    kinds: dict[Kind, int] = defaultdict(count().__next__)
    rows, kind = np.array([(mark.row, kinds[mark.kind]) for mark in found]).T
    rests = [words(mark.rest + " ") for mark in track(found, "Reading codes and tags")]
    linked, partners = join(Bags(rests).whole, other.bags.whole, MOST_PAIRS_A_NAME)
    left, right = (partners, rows[linked]) if side else (rows[linked], partners)
    tally = votes.count(left, right, kind[linked], len(kinds))
    priors = _usual(lexicon, mine, other, theirs)
    expected = votes.unseen * np.array([priors.get(one, 0) for one in kinds])
    rates = tally.taught((tally.yes + expected) / (tally.yes + tally.no + votes.unseen))[kind]
    uses = np.bincount(unpack(distinct(pack(kind, lexicon.entity[rows])))[0])[kind]
    likely = np.flatnonzero(rates >= LIKELY)
    for at in likely[best(rows[likely], rates[likely])].tolist():
        mark, rate = found[at], float(rates[at])
        if "9" not in mark.kind.form and _limits_a_name(mark.text):
            continue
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
        is_possible = name[start:].isupper() or not name[start:].isalpha()
        last = _AFTER.search(name, max(start, len(name) - _LONGEST_MARK) - _LONGEST_GAP) if is_possible else None
        if last and not _SERIAL.fullmatch(last["code"] or ""):
            found.append(_mark(row, last, name[: last.start()], is_first=False))
    return found


def _framed(lexicon: Lexicon) -> Iterator[Mark]:
    """Words that many names have at both ends: "Area of the liver, whole". Neither end is ever all that differs."""
    rows = np.flatnonzero(~lexicon.has_variant)
    sample = [spaced(lexicon.text[row]).split() for row in rows[:: len(rows) // _SAMPLED + 1].tolist()]
    for ends, uses in Counter((name[0], name[-1]) for name in sample if len(name) > 2).most_common(1):
        if uses < max(_SOME * len(sample), _FEW_TERMS):
            return
        alike = [name for name in sample if len(name) > 2 and (name[0], name[-1]) == ends]
        before, after = _common_start(alike), _common_start([name[::-1] for name in alike])[::-1]
        text = " ".join([*before, "…", *after])
        for row in rows.tolist():
            name = spaced(lexicon.text[row]).split()
            if name[: len(before)] == before and name[-len(after) :] == after:
                rest = " ".join(name[len(before) : -len(after)]).strip(",")
                if not judge(lexicon.text[row], rest).why:
                    yield Mark(row, Kind(True, False, text), text, rest)


def _common_start(names: list[list[str]]) -> list[str]:
    return [same[0] for same in takewhile(lambda column: len(set(column)) == 1, zip(*names, strict=False))]


def _mark(row: int, found: re.Match[str], rest: str, *, is_first: bool) -> Mark:
    text = found["code"] or found["tag"]
    is_code = bool(found["code"] or (_CODE_IN_TAG.search(text) and not (text.isupper() and rest.isupper())))
    form = re.sub(r"\d+", "9", re.sub("[A-Za-z]+", "A", text)) if is_code else text.casefold()
    return Mark(row, Kind(is_first, is_code, form), text, rest.replace("_", " "))


@lru_cache(maxsize=1 << 10)
def _limits_a_name(mark: str) -> bool:
    """As "(NEC)", "(ruled out)" and "(%)" do, which are no habit however common."""
    return bool(judge(f"name {mark}", "name").why or not words(mark))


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
