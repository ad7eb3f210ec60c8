"""Every name of an ontology's terms, with how far it can be trusted."""

import re
from array import array
from collections.abc import Iterator
from enum import IntEnum
from urllib.parse import unquote

import numpy as np

from curation.matching.arrays import Numbers, Scores, spread
from curation.model import Field, Kind, Ontology
from curation.model.columns import LAST_NAME_FIELD
from curation.model.progress import track
from curation.model.vocabulary import local_name
from curation.text.labels import words


class Scope(IntEnum):
    """What a name is to its term."""

    LABEL = 0
    EXACT_SYNONYM = 1
    RELATED_SYNONYM = 2
    NARROW_SYNONYM = 3
    BROAD_SYNONYM = 4
    SYNONYM = 5
    """The ontology does not tell scopes apart."""
    SHORTENED_LABEL = 6
    """Without a closing remark in brackets, or a property's "has" or "is"."""

    @property
    def phrase(self) -> str:
        return self.name.lower().replace("_", " ")


TRUST = np.array([1.0, 0.9, 0.7, 0.6, 0.6, 0.9, 0.85], np.float32)
"""By `Scope`."""

_CODE = re.compile(r"\d{3}|^[^A-Za-z]*[A-Za-z]{0,2}[^A-Za-z]*\d|^[0-9a-f_-]{8,}$|\d[A-Za-z]+\d|[:=?]")
_REMARK = re.compile(r"(?<=\w{3}) \([^\W\d][^()\d]{3,}\)$")
_AUXILIARIES = frozenset({"has", "is", "was", "have"})
_SORTS = int(Kind.CLASS | Kind.OBJECT_PROPERTY | Kind.DATA_PROPERTY)


class Lexicon:
    """One row a name, sorted by entity, the preferred name first. Get it by `ontology.derived(Lexicon)`."""

    def __init__(self, ontology: Ontology) -> None:
        self.text: list[str] = []
        self.words: list[tuple[str, ...]] = []
        self.language: list[str] = []
        self.sorts = ontology.kinds & np.uint8(_SORTS)
        """For each entity, whether it is a class, an object property or a data property: only like ones match."""
        entities, scopes = array("i"), array("B")
        for entity, names in _names(ontology):
            seen: set[tuple[str, ...]] = {()}
            for scope, text, language, its_words in names:
                if its_words not in seen:
                    seen.add(its_words)
                    entities.append(entity)
                    scopes.append(scope)
                    self.text.append(text)
                    self.words.append(its_words)
                    self.language.append(language)
        self.entity: Numbers = np.array(entities, np.int32)
        self.scope: Numbers = np.array(scopes, np.uint8)
        self.trust: Scores = TRUST[self.scope]
        self.counts: Numbers = np.bincount(self.entity, minlength=len(ontology.iris))
        self.starts: Numbers = np.cumsum(self.counts) - self.counts

    def rows(self, entity: int) -> range:
        return range(self.starts[entity], self.starts[entity] + self.counts[entity])

    def rows_of(self, entities: Numbers, most: int) -> tuple[Numbers, Numbers]:
        """The first `most` names of each entity: its place among `entities`, and the name's row."""
        return spread(self.starts[entities], np.minimum(self.counts[entities], most))

    def describe(self, row: int) -> str:
        return f"{Scope(self.scope[row]).phrase} “{self.text[row]}”"

    def __len__(self) -> int:
        return len(self.text)


_Name = tuple[int, str, str, tuple[str, ...]]


def _names(ontology: Ontology) -> Iterator[tuple[int, list[_Name]]]:
    texts = ontology.texts
    rows = np.flatnonzero(texts.field <= LAST_NAME_FIELD)
    scopes = texts.field[rows].astype(int)
    if np.count_nonzero(scopes == Field.EXACT_SYNONYM) * 20 < np.count_nonzero(scopes == Field.RELATED_SYNONYM):
        # "Related" is also what OBO calls a synonym that was given no scope.
        scopes[scopes == Field.RELATED_SYNONYM] = Scope.SYNONYM
    starts = np.searchsorted(texts.entity[rows], np.arange(len(ontology.iris) + 1)).tolist()
    listed = list(zip(scopes.tolist(), rows.tolist(), strict=True))
    properties = set(ontology.properties.tolist())
    for entity in track(sorted(properties.union(ontology.classes.tolist())), f"Indexing {ontology.name}"):
        names = [
            (scope, texts.text[row], texts.language[row].partition("-")[0], words(texts.text[row]))
            for scope, row in listed[starts[entity] : starts[entity + 1]]
        ]
        if len(names) != 1 or names[0][0]:
            names = _with_preferred(names, ontology.iris[entity], ontology.language)
        yield entity, [*names, *_shortened(names, entity in properties)]


def _with_preferred(names: list[_Name], iri: str, language: str) -> list[_Name]:
    """The IRI's own name stands in for a missing label, and tells the preferred one among several."""
    own = unquote(local_name(iri))
    labels = [name for name in names if name[0] == Scope.LABEL]
    if not labels:
        return names if _CODE.search(own) else [(0, own.replace("_", " "), "", words(own)), *names]
    if len(labels) == 1:
        return names
    own_words = words(own)
    preferred = next((name for name in labels if name[3] == own_words), None)
    if preferred:
        names = [
            (int(Scope.SYNONYM), *name[1:]) if name[0] == Scope.LABEL and name is not preferred else name
            for name in names
        ]
    return sorted(names, key=lambda name: (name[0] != Scope.LABEL, name[2] not in ("", language)))


def _shortened(names: list[_Name], is_property: bool) -> Iterator[_Name]:
    for scope, text, language, its_words in names:
        if scope:
            return
        if text.endswith(")") and (short := _REMARK.sub("", text)) != text:
            yield Scope.SHORTENED_LABEL, short, language, words(short)
        if is_property and its_words and its_words[0] in _AUXILIARIES:
            rest = its_words[2:] if its_words[1:2] in (("a",), ("an",), ("the",)) else its_words[1:]
            yield Scope.SHORTENED_LABEL, " ".join(rest), language, rest
