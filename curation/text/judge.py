"""How one name stands to another, by their words alone. `match`, `annotate` and `audit` all ask here."""

import re
from collections.abc import Container
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from curation.text.contradiction import NEGATIONS, conflicting_qualifiers, contradiction
from curation.text.labels import STOP_WORDS, spaced, words
from curation.text.stems import are_akin

UNSPECIFIED = (
    r"not (?:otherwise |further )?(?:specified|stated)|unspecified|nos|n\.o\.s\.?"
    r"|(?:without|no) (?:further|other) (?:specification|qualification|details?)"
)
"""A pattern for the words that say that nothing more is said."""
NOT_ELSEWHERE = (
    r"not (?:elsewhere (?:classified|specified(?: or included)?)|classified elsewhere)"
    r"|ne[cs]|nesoi|n\.e\.(?:c|s(?:\.o\.i)?)\.?"
)
EXCLUDING = (
    r"exclud(?:ing|es)|excl\.?|exclusive of|not including|except(?: for)?|with the exception of|other than|apart from"
    r"|but not|(?<!or )without|ausgenommen|sauf|excepto"
)

_UNSPECIFIED = re.compile(rf"\b(?:{UNSPECIFIED})(?!\w)", re.IGNORECASE)
_OTHER = r"(?:others?|oth|miscellaneous|misc|sonstige[nrs]?|autres?|otr[oa]s?)(?: specified|, specify)?"
_END = r"(?=\W*(?:[(\[][^()\[\]]{1,40}[)\]])?$)"
"""A tag may follow."""
_RESIDUAL = re.compile(
    rf"(?:^\W*(?:all |certain )?|(?<= (?:of|to|in|by) )){_OTHER}\b(?! than|-)"
    rf"|(?<=[,:;(-]) ?{_OTHER}(?: (?:and|or) unspecified)?{_END}"
    rf"|(?<!\w)(?:{NOT_ELSEWHERE}){_END}|^(?:remaining|(?:rest|remainder) of)\b"
    r"|(?<!each)(?<!and)(?<! or)(?<!the)(?<!significant) other\s*$",
    re.IGNORECASE,
)
_EXCLUSION = re.compile(rf"(?<=\W)(?:{EXCLUDING}) [^;()\[\]]+", re.IGNORECASE)
_FOUND = r"present|seen|found|detected|observed|identified|confirmed|diagnosed|reported|noted|documented|evident"
_DENIAL = re.compile(
    r"^\W*(?:(?:patient|pt|subject|s?he) )?(?:(?:has|had|reports|shows|is|was|tested|screened) )?"
    r"(?:den(?:ies|ied|ying)|neg(?:ative|\.)? for|free (?:of|from)|ruled? out|[rw]/o|without|never(?: had)?|neither"
    r"|(?:does|did)(?: not|n['’]t) have|nil|keine?|pas d(?:e|(?=['’]))|not(?! \w+ (?:specified|classified))"
    r"|(?-i:[Nn]o|NO(?= [^a-z]*$))(?: (?:known|(?:evidence|history|signs?) of))?)[:\s'’]+"
    rf"|\W+(?:(?:was|is|has been) )?(?:ruled out|excluded|denied|unlikely|undetected|(?:not|never) (?:{_FOUND}))"
    rf"(?: (?:by|on|in|at|after) [^,;]{{1,40}})?{_END}"
    r"|\s*[:=,?(\[–-]\s*(?:no|none|nil|never|false|absent|neg|negative)\W*$",
    re.IGNORECASE,
)
_ABSENCE = re.compile(
    r"^\W*(?:absent|absence of|lack of|negative) | (?:absent|negative|neg|-ve|\(-\)(?!-)|none|(?-i:no))\W*$",
    re.IGNORECASE,
)
"""These also name things, as in "absent thumb", so they deny only a name that says no more than the rest."""
_LONG_GAP = re.compile(r"(\W{3})\W+(\W{3})")
"""The patterns above would take quadratic time over one."""
_PREPOSITIONS = frozenset({"of", "for", "with", "without", "from"})
_RESIDUAL_WORDS = frozenset(
    words("other oth all miscellaneous misc unspecified not nec nes nesoi nos n")
    + words("sonstige sonstigen sonstiger sonstiges autre autres otro otra otros otras")
)
_NEGATIVE = {*NEGATIONS, *words("free absent absence lack negative never")}
_WELL, _ILL = frozenset(words("normal healthy")), frozenset(words("disease disorder syndrome cancer neoplasm tumor"))
"""A "normal lung" has no "lung disease"."""
_LONGEST_RESIDUE = 6
_SIGNALS = _NEGATIVE.union(
    _RESIDUAL_WORDS,
    words("remaining rest remainder excl excludes exclusive exception apart ausgenommen sauf excepto"),
    words("denies denied denying neg rule ruled excluded none false o neither have nil kein keine pas"),
    words("unlikely undetected ve (-)"),
)
"""Each of the patterns needs one of these words."""


class Meaning(Enum):
    """What the first name is to the second."""

    SAME = "same"
    NARROWER = "narrower"
    BROADER = "broader"
    DENIED = "denied"
    """One says that what the other names is not there."""
    CONTRADICTORY = "contradictory"
    UNKNOWN = "unknown"
    """Each has words that the other lacks."""


class Judgement(NamedTuple):
    meaning: Meaning
    why: str = ""
    """The words that keep the two from being the same. One that merely has more words may still mean the same."""

    @property
    def is_opposed(self) -> bool:
        return self.meaning in (Meaning.DENIED, Meaning.CONTRADICTORY)


class _Name(NamedTuple):
    said: frozenset[str]
    """Its words, less those of the phrases below."""
    residual: str
    exclusion: str
    denial: str
    absence: str


def judge(
    one: str,
    other: str,
    *,
    languages: tuple[str, str] = ("", ""),
    opposites: Container[tuple[str, str]] = (),
    synonyms: Container[tuple[str, str]] = (),
) -> Judgement:
    """`languages` are the names' tags. `opposites` and `synonyms` are further pairs of words, as `words` gives them.

    >>> judge("Other anaemias", "anemia")
    Judgement(meaning=<Meaning.NARROWER: 'narrower'>, why='only one says “Other”')
    >>> [judge(name, "fever").meaning.value for name in ("fever, NOS", "fever ruled out", "marsh fever", "ague")]
    ['same', 'denied', 'narrower', 'unknown']
    """
    mine, theirs = _read(one), _read(other)
    for first, second, text in ((mine, theirs, other), (theirs, mine, one)):
        if denial := _denial(first, second, text):
            return Judgement(Meaning.DENIED, f"only one says “{denial}”")
    is_limited = mine.said == theirs.said and bool(mine.exclusion) != bool(theirs.exclusion)
    both_deny = (mine.denial and (theirs.denial or theirs.absence)) or (mine.absence and theirs.denial)
    if not (is_limited or both_deny) and (why := contradiction(one, other, languages, opposites)):
        return Judgement(Meaning.CONTRADICTORY, why)
    if why := conflicting_qualifiers(one, other, synonyms):
        return Judgement(Meaning.CONTRADICTORY, why)
    if mine.exclusion and theirs.exclusion and mine.said == theirs.said:
        left, right = (_content(name.exclusion) - NEGATIONS for name in (mine, theirs))
        if left.isdisjoint(right) and not any((word, partner) in synonyms for word in left for partner in right):
            return Judgement(Meaning.CONTRADICTORY, f"“{mine.exclusion}” against “{theirs.exclusion}”")
    for first, second, text, meaning in ((mine, theirs, other, Meaning.NARROWER), (theirs, mine, one, Meaning.BROADER)):
        if limit := _limit(first, second, text):
            return Judgement(meaning if second.said <= first.said else Meaning.UNKNOWN, f"only one says “{limit}”")
    if mine.said == theirs.said:
        return Judgement(Meaning.SAME)
    if mine.said > theirs.said or mine.said < theirs.said:
        return Judgement(Meaning.NARROWER if mine.said > theirs.said else Meaning.BROADER)
    return Judgement(Meaning.UNKNOWN)


def denies(one: str, other: str) -> bool:
    """Whether the first name is a denial as a whole, "no fever", and the other denies nothing."""
    return bool(_read(one).denial) and not _read(other).denial and _NEGATIVE.isdisjoint(words(other))


def is_residual(name: str) -> bool:
    """Whether it names what is left of a class beside its siblings: "Other anaemias"."""
    return bool(_read(name).residual)


def is_unspecified(name: str) -> bool:
    return bool(_UNSPECIFIED.search(name))


def may_need_its_parent(name: tuple[str, ...]) -> bool:
    """A quick test by its `words`, which every name that `needs_its_parent` passes."""
    return name[0] in _PREPOSITIONS or (name[0] in _RESIDUAL_WORDS and len(name) <= _LONGEST_RESIDUE)


def needs_its_parent(name: str) -> bool:
    """Whether it is no name by itself: "Other", "Of paper"."""
    return not _PREPOSITIONS.isdisjoint(words(name)[:1]) or _read(name).said <= {"other", "or"}


def _denial(name: _Name, other: _Name, text: str) -> str:
    if (well := name.said & _WELL) and other.said & _ILL:
        mine, theirs = sorted(name.said - well - {"tissue"}), sorted(other.said - _ILL)
        if len(mine) == len(theirs) and all(map(are_akin, mine, theirs)):
            return min(well)
    if not (name.denial or name.absence or name.exclusion):
        return ""
    if other.denial or other.absence or not _NEGATIVE.isdisjoint(words(text)):
        return ""
    if name.denial and not name.said.isdisjoint(other.said):
        return name.denial
    if name.absence and other.said and other.said <= name.said:
        return name.absence
    excluded = _content(name.exclusion) - NEGATIONS - name.said
    # "X without Y" against "X with Y" is a contradiction, and is told as one.
    is_denied = excluded and not other.exclusion and "with" not in other.said
    return name.exclusion if is_denied and excluded <= other.said <= excluded | name.said else ""


def _limit(name: _Name, other: _Name, text: str) -> str:
    """The words with which a name leaves out a part of its class, if the other leaves out none."""
    if other.residual or other.exclusion:
        return ""
    if name.residual and "other" not in other.said:
        return name.residual
    return name.exclusion if other.said <= name.said and _NEGATIVE.isdisjoint(words(text)) else ""


@lru_cache(maxsize=1 << 14)
def _read(name: str) -> _Name:
    if _SIGNALS.isdisjoint(said := _content(spaced(name))):
        return _Name(said, "", "", "", "")
    rest, phrases = _LONG_GAP.sub(r"\1\2", spaced(name)), []
    for pattern in (_RESIDUAL, _EXCLUSION, _DENIAL, _ABSENCE):
        found = pattern.search(rest)
        phrases.append((found[0].strip(" ,:;=?()[]–-") or found[0].strip()) if found else "")
        rest = f"{rest[: found.start()]} {rest[found.end() :]}".strip() if found else rest
        if pattern is _RESIDUAL:
            rest = _UNSPECIFIED.sub(" ", rest)
    return _Name(_content(rest), *phrases)


def _content(text: str) -> frozenset[str]:
    return frozenset(words(text + " ")) - STOP_WORDS
