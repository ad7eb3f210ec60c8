"""From a table's cells to its distinct values, and to the terms that a returned table already has."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from itertools import compress, cycle, zip_longest

from rapidfuzz import fuzz, process

from curation.formats.tables.placeholders import is_placeholder
from curation.formats.tables.user_table import Names, UserTable, names_in
from curation.matching.names.lexicon import Lexicon
from curation.model import Evidence, Mapping, Ontology, Relation
from curation.model.columns import LAST_NAME_FIELD
from curation.model.errors import LimitError, UsageError, warn
from curation.model.origin import Document
from curation.model.values import SheetSettings, Values, parts_of
from curation.model.vocabulary import NO_TERM_FOUND
from curation.model.wording import counted, quoted
from curation.text.labels import bag, plain, words

ADDED = ("id", "label", "relation", "confidence")
NO_MATCH = "no match"
FROM_THE_SHEET = Evidence("sheet", "the sheet came with this term", justification="UnspecifiedMatching")
_LONGEST_WORD, _LONGEST_VALUE = 1000, 32767
_ALIKE = 90
"""Of a hundred letters."""
_TOO_LONG = re.compile(rf"(?<!\S)\S{{{_LONGEST_WORD + 1}}}")


def separators_in(given: Names) -> tuple[str, ...]:
    """Signs may be given in one text, as ";|"."""
    found = names_in(given, "separator")
    if any(one.isspace() and one != " " for one in found):
        raise UsageError("A line break or a tab in a cell counts as a space, so it cannot be the separator.")
    return tuple(part for one in found for part in ([one] if re.search(r"[\w\s]", one) else one))


def values_in(table: UserTable, settings: SheetSettings, target: Ontology, answered: Collection[str]) -> Values:
    """A cell is split, unless it is a term's name or one of the `answered` texts."""
    rows, is_name = Counter[str](), cache(_Names(target, settings.separators, answered).holds)
    for column in settings.columns:
        cells, before = Counter(table.values(column.name)), len(rows)
        for cell, count in cells.items():
            for text in parts_of(cell, is_name, settings.separators):
                if len(text) > _LONGEST_WORD and (len(text) > _LONGEST_VALUE or _TOO_LONG.search(text)):
                    raise LimitError(
                        f"{quoted(text[:30] + '…')} in {quoted(column.name)} has {len(text):,} letters. The limit is "
                        f"{_LONGEST_WORD:,} for a word, and {_LONGEST_VALUE:,} for a value."
                    )
                if not is_placeholder(text):
                    rows[settings.iri(column.name, text)] += count
        if len(rows) == before:
            warn(f"The column {quoted(column.name)} holds no values.")
    values, origin = Values.of(settings, rows), None
    if source := table.source:
        origin = Document(None, source.digest, "sheet", source.read_bytes(), (), source.name, "", source.used_encoding)
    answers = (one for column in settings.columns for one in _returned(table, column.name, values, target))
    return replace(values, origin=origin, answers=tuple(answers))


class _Names:
    """Tells whether a text with separators in it is one name. Most sheets never ask."""

    def __init__(self, ontology: Ontology, separators: tuple[str, ...], answered: Collection[str]) -> None:
        self._ontology, self._separators, self._answered = ontology, separators, set(map(plain, answered))

    def holds(self, text: str) -> bool:
        if plain(text) in self._answered or text in self._ontology.numbers:
            return True
        if len(text) > _LONGEST_WORD:
            return False
        # People leave out the brackets of such names, and "Thymoma; type AB" is one in another order.
        letters, cuts = _letters(text), self._cuts(text)
        alike = process.extract(letters, self._written.keys(), scorer=fuzz.ratio, score_cutoff=_ALIKE, limit=None)
        if any(self._written[name] >= cuts for name, _, _ in alike):
            return True
        bags, parts = self._ontology.derived(_bags), parts_of(text, lambda _: False, self._separators)
        return bag(words(text)) in bags and not all(bag(words(part)) in bags for part in parts)

    def _cuts(self, text: str) -> int:
        return sum(map(text.count, self._separators))

    @cached_property
    def _written(self) -> dict[str, int]:
        """The letters of each name that has separators, with how many it has."""
        texts = self._ontology.texts
        names = compress(texts.text, (texts.field <= LAST_NAME_FIELD).tolist())
        return dict(sorted((_letters(name), cuts) for name in names if (cuts := self._cuts(name))))


def _bags(ontology: Ontology) -> set[tuple[str, ...]]:
    return set(map(bag, ontology.derived(Lexicon).words))


def _letters(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold())


def _returned(table: UserTable, column: str, values: Values, target: Ontology) -> Iterator[Mapping]:
    """The columns that were added before are written anew, so what they hold must not be lost."""
    if not table.has_added(column, ADDED, replacing=True):
        return
    found, unknown, unclear = dict[str, dict[str, Mapping]](), set[str](), set[str]()
    names = column, *(f"{column}_{ending}" for ending in ("id", "relation", "confidence"))
    for cell, *added in dict.fromkeys(zip(*map(table.values, names), strict=True)):
        iris = values.in_cell(column, cell)
        entries = list(zip_longest(*(map(str.strip, text.split("|")) for text in added), fillvalue=""))
        if iris[1:] and len(entries) != len(iris):
            unclear |= {cell} if any(identifier for identifier, _, _ in entries) else set()
            continue
        own = dict[str, dict[str, Mapping]]()
        for iri, (identifier, relation, confidence) in zip(cycle(iris), entries, strict=False):
            if not (identifier := identifier or NO_TERM_FOUND * (relation.lower() == NO_MATCH)):
                continue
            if (term := target.get(identifier)) is None and identifier != NO_TERM_FOUND:
                unknown.add(identifier)
                continue
            one = Mapping(iri, term.iri if term else identifier, evidence=(FROM_THE_SHEET,))
            with suppress(ValueError):
                one = one.with_relation(Relation(relation.lower()))
            with suppress(ValueError):
                one = replace(one, confidence=min(1.0, max(0.0, float(confidence.replace(",", ".")))))
            own.setdefault(one.subject, {})[one.object] = one
        for iri, terms in own.items():
            if found.setdefault(iri, terms).keys() != terms.keys():
                raise UsageError(
                    f"{quoted(values.label(iri))} has different terms in different rows of {quoted(names[1])}. Give "
                    "them all the same, or clear the wrong ones."
                )
    if unknown:
        what = counted(len(unknown), "identifier")
        warn(f"{target.name} lacks {what} in {quoted(names[1])}, such as {min(unknown)}: those are written over.")
    if unclear:
        warn(
            f"{quoted(names[1])} does not have one entry for each value in {counted(len(unclear), 'cell')}, such as "
            f"{quoted(min(unclear))}: those are written over."
        )
    yield from (one for terms in found.values() for one in terms.values())
