"""A label as a sequence of comparable words."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from curation.text.inflection import american, in_digits, singular

STOP_WORDS = frozenset({"of", "the", "an", "for", "to", "in", "on", "at", "and"})
"""They join other words. "a" is not among them, because of vitamin A."""

_POSSESSIVE = re.compile(r"(?<=[^\W\d_]{2})['’]s\b|(?<=s)['’](?!\w)", re.IGNORECASE)
_CAMEL_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_ACCENT = re.compile("[\u0300-\u036f]")
_SUBTYPE = re.compile(r"\b(I{2,3}|IV|VI{1,3}|IX|(?<=[Tt]ype )[IV]|I(?=[abc]))([A-Ha-h])\b")
_ORDINAL_ENDING = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b")
# Signs and primes tell CD4+ from CD4- and 3' from 3. The vowel signs of Indic scripts are no letters to `re`.
_WORD = re.compile(r"(?:[^\W\d_]|[\u0900-\u0eff])+|\d+|\+|(?<=[\d(])-(?=\)|$|,| (?!and|or|to))|(?<=\d)'+")
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho omega"
_LONE_GREEK = dict(zip("αβγδεζηθικλμνξοπρω", _GREEK.split(), strict=True))
GREEK = frozenset(_GREEK.split())
_LETTERS = str.maketrans({"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ı": "i", "′": "'", "’": "'", "−": "-"})
_STEPS = (("plural", singular), ("spelling", american), ("numerals", in_digits))


class Word(NamedTuple):
    """One word of a label."""

    form: str
    """As `words` gives it."""
    text: str
    """As the label has it."""
    token: str
    """All between the spaces around it: "4A" for the 4."""


def words(label: str) -> tuple[str, ...]:
    """The label's words, in order, each in its one form.

    >>> words("Peyer's patches"), words("OesophagealTumours"), words("cranial nerve VII")
    (('peyer', 'patch'), ('esophageal', 'tumor'), ('cranial', 'nerve', '7'))
    """
    return tuple(map(_form, split(label)))


@lru_cache(maxsize=1 << 12)
def as_written(label: str) -> tuple[Word, ...]:
    """The label's `words`, each with the way it is written there.

    >>> [(word.form, word.text) for word in as_written("Neuroendocrine tumours, type II")]
    [('neurendocrine', 'Neuroendocrine'), ('tumor', 'tumours'), ('type', 'type'), ('2', 'II')]
    """
    return tuple(chain.from_iterable(map(_token_as_written, _SUBTYPE.sub(r"\1 \2", spaced(label)).split())))


@lru_cache(maxsize=1 << 15)
def _token_as_written(token: str) -> tuple[Word, ...]:
    # A space keeps the token from being split as a name in camel case.
    forms, texts = words(token + " "), _WORD.findall(_ORDINAL_ENDING.sub("", _POSSESSIVE.sub("", token)))
    token = token.strip(",;")
    texts = texts if len(texts) == len(forms) else [token] * len(forms)
    return tuple(Word(form, text, token) for form, text in zip(forms, texts, strict=True))


def spaced(label: str) -> str:
    """The label with spaces between its words, where it had underscores or camel case."""
    return unicodedata.normalize("NFC", label if " " in label else _CAMEL_JOINT.sub(" ", label)).replace("_", " ")


def own_words(one: str, other: str, *, written: bool = False) -> tuple[tuple[str, ...], tuple[str, ...]] | None:
    """The words that only one label has, and only the other: sorted forms, or as written. None if none or all differ.

    >>> own_words("Ducts of the ear", "ear canal"), own_words("Ducts of the ear", "ear canal", written=True)
    ((('duct',), ('canal',)), (('Ducts',), ('canal',)))
    """
    mine, theirs = set(words(one)) - STOP_WORDS, set(words(other)) - STOP_WORDS
    if mine == theirs or mine.isdisjoint(theirs):
        return None
    if not written:
        return tuple(sorted(mine - theirs)), tuple(sorted(theirs - mine))
    left, right = ([word for word in as_written(label) if word.form in mine ^ theirs] for label in (one, other))
    return tuple(word.text for word in left), tuple(word.text for word in right)


def normalise(label: str) -> str:
    """Equal for labels that differ only in case, punctuation, accents, possessives, plurals, numerals or spelling."""
    return " ".join(words(label))


def plain(label: str) -> str:
    """Equal for labels that differ only in case, or in underscores for spaces."""
    return " ".join(label.casefold().replace("_", " ").split())


def bag(label_words: tuple[str, ...]) -> tuple[str, ...]:
    """Equal for labels that also differ in word order and joining words: "valve of the heart", "heart valve"."""
    return tuple(sorted([word for word in label_words if word not in STOP_WORDS] or label_words))


def letters(label_words: Iterable[str]) -> str:
    """Equal for labels that also differ in their spaces. One stays after a number, or 1,12 would be 11,2."""
    joined = "".join([word + " " if word.isdigit() else word for word in label_words])
    # Written as one word, "neuro-endocrine" has lost the o of its "oe".
    return joined.replace("oe", "e").replace("ae", "e")


def split(label: str) -> list[str]:
    """The label's words as written, in lower case and without accents."""
    if " " not in label and not label.istitle():
        label = _CAMEL_JOINT.sub(" ", label)
    if "I" in label or "V" in label:
        label = _SUBTYPE.sub(r"\1 \2", label)
    label = label.casefold().replace("_", " ")
    if label.isascii() and label.replace(" ", "").isalpha():
        return label.split()
    if not label.isascii():
        label = unicodedata.normalize("NFC", _ACCENT.sub("", unicodedata.normalize("NFKD", label))).translate(_LETTERS)
    if "'" in label:
        label = _POSSESSIVE.sub("", label)
    return _WORD.findall(_ORDINAL_ENDING.sub("", label))


def differences(one: str, other: str) -> list[str]:
    """What has to be overlooked for two labels with the same `bag` to be equal.

    >>> differences("Valves of the heart", "heart valve")
    ['plural', 'word order']
    """
    if plain(one) == plain(other):
        return []
    found = []
    if bool(_POSSESSIVE.search(one)) != bool(_POSSESSIVE.search(other)):
        found.append("possessive")
    if _accents(one) != _accents(other):
        found.append("accents")
    mine, theirs = split(one), split(other)
    for name, step in _STEPS:
        unshared = len(set(mine) ^ set(theirs))
        mine, theirs = [*map(step, mine)], [*map(step, theirs)]
        if len(set(mine) ^ set(theirs)) < unshared:
            found.append(name)
    if mine != theirs and letters(mine) != letters(theirs):
        content = [[word for word in side if word not in STOP_WORDS] for side in (mine, theirs)]
        found.append("joining words" if content[0] == content[1] else "word order")
    return found or ["spacing and punctuation"]


def _accents(label: str) -> list[str]:
    return [] if label.isascii() else _ACCENT.findall(unicodedata.normalize("NFKD", label))


@lru_cache(maxsize=1 << 17)
def _form(word: str) -> str:
    return _LONE_GREEK.get(word) or in_digits(american(singular(word)))
