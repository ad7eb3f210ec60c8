"""A curator's table of words or phrases that stand for each other."""

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

from curation.matching.names.lexicon import Lexicon, Place, Variant
from curation.model.errors import ReadError, UsageError
from curation.model.progress import track
from curation.model.wording import quoted
from curation.text.labels import spaced, words

if TYPE_CHECKING:
    import pandas as pd

Entries: TypeAlias = (
    "str | PathLike[str] | pd.DataFrame | Mapping[str, str] | Iterable[Sequence[str]] | Glossary | None"
)
_Phrase = tuple[str, ...]

_PIECE = re.compile(r"([^\W_]+(?:['’]s\b)?)")
_SHORTEST_PART, _LONGEST_ENDING, _LONGEST_COMPOUND = 4, 2, 60


class Glossary:
    """Each phrase is read as the first one in the second column that it stands for, directly or through others."""

    def __init__(self, given: Entries = None) -> None:
        groups: dict[_Phrase, list[_Phrase]] = {}
        texts: dict[_Phrase, str] = {}
        self.entries = tuple(_entries(given))
        for entry in self.entries:
            for text in entry[::-1]:
                texts.setdefault(words(text + " "), text)
            kept, joining = (groups.setdefault(key, [key]) for key in (words(text + " ") for text in entry[::-1]))
            if kept is not joining:
                if len(joining) > len(kept):
                    kept, joining = joining, kept
                kept += joining
                groups.update(dict.fromkeys(joining, kept))
        self._meaning = {phrase: texts[group[0]] for phrase, group in groups.items()}
        self._longest = max(map(len, groups), default=0)

    @classmethod
    def of(cls, given: Entries) -> "Glossary":
        return given if isinstance(given, Glossary) else cls(given)

    def __bool__(self) -> bool:
        return bool(self._meaning)

    def read(self, text: str, known: Container[str]) -> tuple[str, str]:
        """The text in the glossary's words, and a note of what was replaced; "" if nothing was.

        A word that is not among the `known` forms may be a compound or an inflection of the glossary's.

        >>> Glossary({"früh": "early", "Zeit": "age"}).read("Frühbronzezeit", ())
        ('early bronze age', 'the glossary reads “Frühbronzezeit” as “early bronze age”')
        """
        pieces, notes, start = _PIECE.split(spaced(text)), [], 1
        while start < len(pieces):
            for end in range(min(start + 2 * self._longest - 1, len(pieces) - 1), start, -2):
                phrase = words((said := "".join(pieces[start:end])) + " ")
                meaning = self._meaning.get(phrase)
                if not meaning and end == start + 1 and len(phrase) == 1 and phrase[0] not in known:
                    meaning = self._compound(said.casefold()) if len(said) <= _LONGEST_COMPOUND else None
                if meaning:
                    if words(meaning + " ") != phrase:
                        pieces[start:end] = [meaning]
                        notes.append(f"{quoted(said)} as {quoted(meaning)}")
                    else:
                        start = end - 1
                    break
            start += 2
        return "".join(pieces), f"the glossary reads {' and '.join(notes)}" * bool(notes)

    def applied(self, names: Lexicon, others: Lexicon) -> Lexicon:
        """The names, each that has a phrase of the glossary also in its words. `others` are those to be matched."""
        if not self:
            return names
        known = {word for name in others.words for word in name}
        firsts = {phrase[0] for phrase in self._meaning}
        own = {word for name in names.words for word in name if len(word) <= _LONGEST_COMPOUND} - known
        firsts |= {word for word in own if self._compound(word)}
        rows = [row for row, name in enumerate(names.words) if not firsts.isdisjoint(name)]
        read = ((row, *self.read(names.text[row], known)) for row in track(rows, "Applying the glossary"))
        found = (Variant(row, text, words(text + " "), note, place=Place.BEFORE) for row, text, note in read if note)
        return names.with_variants(found, translated=True)

    def _compound(self, word: str) -> str | None:
        for size in range(len(word), _SHORTEST_PART - 1, -1):
            after, before = word[size:], word[:-size]
            if meaning := self._meaning.get(words(word[:size] + " ")):
                if len(after) <= _LONGEST_ENDING:
                    return meaning
                if len(after) >= _SHORTEST_PART:
                    return f"{meaning} {self._compound(after) or after}"
            if len(before) >= _SHORTEST_PART and (meaning := self._meaning.get(words(word[-size:] + " "))):
                return f"{self._compound(before) or before} {meaning}"
        return None


def parse_glossary(text: str) -> list[tuple[str, str]]:
    """Typed lines, each with "=", a tab, a semicolon or a comma between its two phrases.

    >>> parse_glossary("Keramik = pottery")
    [('Keramik', 'pottery')]
    """
    rows = [
        (f"Line {number}", line.split(next((mark for mark in "\t=;," if mark in line), "=")))
        for number, line in enumerate(text.splitlines(), 1)
    ]
    return list(_checked(rows, "the glossary"))


def _entries(given: Any) -> Iterable[tuple[str, str]]:
    """A header is an entry like any other: no name holds "German" where another holds "English"."""
    if given is None:
        return ()
    if isinstance(given, str | PathLike):
        from curation.formats.io.streams import open_source
        from curation.formats.tables.sheets import read_sheet

        source = open_source(given)
        sheet = read_sheet(source, lambda keys: sum(map(bool, keys)) >= 2)
        if not sheet.columns:
            raise ReadError(f"{source.name} is no glossary, which has two columns. {sheet.beginning}".strip())
        rows = [(sheet.header, sheet.columns), *sheet.rows]
        return _checked([(f"Row {number}", cells) for number, cells in rows], source.name)
    if hasattr(given, "iloc") and hasattr(given, "columns"):
        given = given.astype(object).where(given.notna(), "").to_numpy().tolist()
    elif hasattr(given, "items"):
        meanings = ((key, one if isinstance(one, list | tuple) else [one]) for key, one in given.items())
        given = [(key, one) for key, several in meanings for one in several]
    if not isinstance(given, Iterable):
        raise UsageError(f"glossary must be a table of two columns, its path, or a dict; not a {type(given).__name__}")
    listed = [(f"Entry {n}", one if isinstance(one, list | tuple) else [one]) for n, one in enumerate(given, 1)]
    return _checked(listed, "the glossary")


def _checked(rows: Iterable[tuple[str, Iterable[object]]], name: str) -> Iterator[tuple[str, str]]:
    for where, cells in rows:
        filled = [text for cell in cells if cell is not None and (text := str(cell).strip())]
        if len(filled) == 2 and all(words(text + " ") for text in filled):
            yield filled[0], filled[1]
        elif filled and not filled[0].startswith("#"):
            found = ", ".join(quoted(text[:60]) for text in filled[:4])
            raise UsageError(f"{where} of {name} should have two words or phrases that mean the same, but has {found}.")
