"""The ways to read a value as someone typed it."""

import re
from collections import Counter, defaultdict
from functools import cache
from typing import NamedTuple

from curation.matching.names.glossary import Glossary
from curation.matching.names.lexicon import Lexicon
from curation.model import Ontology
from curation.text.judge import EXCLUDING, NOT_ELSEWHERE, UNSPECIFIED
from curation.text.labels import STOP_WORDS, words

_FILLER = re.compile(
    rf"\b(?:(?:other )?(?:and |or )?unspecified|{UNSPECIFIED}|{NOT_ELSEWHERE}|classified elsewhere|elsewhere classified"
    r"|other(?! than)(?: specified)?)(?!\w)",
    re.IGNORECASE,
)
_DENIED = re.compile(rf"\b(?:{EXCLUDING}|not|no|denies|negative for)(?!\w)[^,;()]*", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_PARTS = re.compile(r"[;,/:]| - | (?:or|and|&|with|due to) ", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]+")
_SHORTEST_CORRECTED, _LONG, _SHORTEST_HALF = 5, 9, 4
_LONGEST_ABBREVIATION, _MOST_MEANINGS, _MOST_PARTS = 6, 2, 8


class Reading(NamedTuple):
    text: str
    whole: bool
    """It says all that the value says."""


class Reader:
    """Reads values in the light of one ontology's words. Get it by `ontology.derived(Reader)`."""

    def __init__(self, ontology: Ontology) -> None:
        names = ontology.derived(Lexicon)
        written = _WORD.findall("\n".join(names.text))
        self._uses = Counter(map(str.casefold, written))
        self._forms = {form for its_words in names.words for form in its_words}
        self._by_initial: dict[str, list[str]] = defaultdict(list)
        # Abbreviations lie so close together that one is no slip for another: "COVID", "CVID".
        usual = (word for word in dict.fromkeys(written) if len(word) > _SHORTEST_CORRECTED or not word.isupper())
        for word in dict.fromkeys(map(str.casefold, usual)):
            self._by_initial[word[0]].append(word)
        self._meanings = _abbreviations(names)
        self._mended = cache(self._mend)

    def readings(self, value: str, glossary: Glossary | None = None) -> list[Reading]:
        """The value itself; then without "NOS" and the like, with slips mended, spelt out, and in parts.

        >>> reader = curation.sample().source.derived(Reader)
        >>> [reading.text for reading in reader.readings("Ventircle, heart, NOS")]
        ['Ventircle, heart, NOS', 'ventricle, heart', 'ventricle', 'heart']
        """
        typed = value.replace("_", " ")
        text = glossary.read(typed + " ", self._forms)[0] if glossary else typed
        plain = _WORD.sub(lambda word: self._mended(word[0]), _FILLER.sub(" ", text))
        affirmed = _DENIED.sub(" ", plain)
        outside = _BRACKETS.sub(" ", affirmed)
        parts = [affirmed, outside, *_BRACKETS.findall(affirmed), *_PARTS.split(outside)][:_MOST_PARTS]
        wholes = [text, typed, plain, *_without_initials(plain), *self._spelt_out(plain)]
        found: dict[tuple[str, ...], Reading] = {}
        for place, one in enumerate((*wholes, *parts)):
            one = " ".join(one.split()).strip(" ,;:-/")
            # The space keeps a lone word from being split as a name in camel case.
            if its_words := words(one + " "):
                found.setdefault(its_words, Reading(one, place < len(wholes)))
        return list(found.values())

    def _mend(self, written: str) -> str:
        """For a word that the ontology lacks: its commonest word one slip away, two if long; or two run together."""
        from rapidfuzz.distance import OSA
        from rapidfuzz.process import extract

        word = written.casefold()
        if len(word) < _SHORTEST_CORRECTED or self._forms.issuperset(words(word + " ")):
            return written
        slips = 1 + (len(word) >= _LONG)
        if near := extract(word, self._by_initial[word[0]], scorer=OSA.distance, score_cutoff=slips, limit=10):
            return min(near, key=lambda one: (one[1], -self._uses[one[0]], one[0]))[0]
        halves = [(word[:cut], word[cut:]) for cut in range(_SHORTEST_HALF, len(word) - _SHORTEST_HALF + 1)]
        commonest = max(halves, key=lambda two: min(map(self._uses.__getitem__, two)), default=("",))
        return " ".join(commonest) if all(map(self._uses.__getitem__, commonest)) else written

    def _spelt_out(self, text: str) -> list[str]:
        def spelt(choice: int) -> str:
            def meaning(word: re.Match[str]) -> str:
                meanings = self._meanings.get(word[0].casefold(), [word[0]])
                return meanings[min(choice, len(meanings) - 1)]

            return _WORD.sub(meaning, text)

        return [spelt(choice) for choice in range(_MOST_MEANINGS)] if len(_WORD.findall(text)) > 1 else []


def _abbreviations(names: Lexicon) -> dict[str, list[str]]:
    """The names in capitals that no label has as a plain word, each with the labels of its terms."""
    labels = [names.text[row] for row in names.starts[names.counts > 0].tolist()]
    plain = {word.casefold() for word in _WORD.findall("\n".join(labels)) if not word.isupper()}
    found: dict[str, list[str]] = defaultdict(list)
    for row, text in enumerate(names.text):
        if 1 < len(text) <= _LONGEST_ABBREVIATION and text.isupper() and text.isalpha():
            label = names.text[names.starts[names.entity[row]]]
            if text.casefold() not in plain and text.casefold() not in STOP_WORDS and label[0].upper() == text[0]:
                found[text.casefold()].append(label)
    return {short: sorted(long, key=len) for short, long in found.items()}


def _without_initials(text: str) -> list[str]:
    """ "Renal cell carcinoma (RCC)" says one thing twice."""
    found = re.findall(r"[^\W_]+", text)
    for short, rest in ((found[-1:], found[:-1]), (found[:1], found[1:])):
        initials = iter("".join(word[0] for word in rest).casefold())
        if short and len(short[0]) > 1 and all(letter in initials for letter in short[0].casefold()):
            return [" ".join(rest)]
    return []
