"""Every name of an ontology's terms, with how far it can be trusted."""

import re
from array import array
from collections.abc import Iterable, Iterator
from copy import copy
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple, Self
from urllib.parse import unquote

import numpy as np

from curation.formats.parse_cache import kept
from curation.matching.arrays import Flags, Numbers, Scores, distinct, find, pack, spread
from curation.matching.names.bags import Bags
from curation.model import Field, Kind, Ontology
from curation.model.columns import LAST_NAME_FIELD
from curation.model.progress import track
from curation.model.vocabulary import local_name
from curation.text.judge import judge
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
    """Without a closing remark in brackets, or a property's "has" or "is"; or one side of "A = B"."""

    @property
    def phrase(self) -> str:
        return self.name.lower().replace("_", " ")


TRUST = np.array([1.0, 0.9, 0.7, 0.45, 0.45, 0.9, 0.85], np.float32)
"""By `Scope`."""

_CODE = re.compile(r"\d{3}|^[^A-Za-z]*[A-Za-z]{0,2}[^A-Za-z]*\d|^[0-9a-f_-]{8,}$|\d[A-Za-z]+\d|[:=?]")
_REMARK = re.compile(r"(?<=\w{3}) (?:\([^\W\d][^()\d]{3,}\)|\[[^\W\d][^\[\]\d/]+\])$")
_AUXILIARIES = frozenset({"has", "is", "was", "have"})
_SORTS = int(Kind.CLASS | Kind.OBJECT_PROPERTY | Kind.DATA_PROPERTY)
_OTHER_LANGUAGE, _FALSE_FRIEND = 0.85, 0.1
_COST_OF_DOUBT = 0.3


class Place(IntEnum):
    """Where a variant stands to the name that it was made from. A term's first name serves as its label."""

    INSTEAD = 0
    BEFORE = 1
    AFTER = 2


class Variant(NamedTuple):
    """Another way to read the name in `row`."""

    row: int
    text: str
    words: tuple[str, ...]
    note: str
    """Why it may be read so, for the evidence."""
    doubt: float = 0
    place: Place = Place.AFTER


class Lexicon:
    """One row a name, sorted by entity, the preferred name first. Get it by `ontology.derived(Lexicon)`."""

    def __init__(self, ontology: Ontology) -> None:
        self.sorts = _sorts(ontology)
        index = kept(ontology, "names", lambda: _index(ontology, self.sorts))
        self.text: list[str] = index["text"]
        forms: dict[str, str] = {}
        self.words = [tuple([forms.setdefault(word, word) for word in name.split(" ")]) for name in index["words"]]
        self.languages: list[str] = index["languages"]
        """Each without its region. The first is "", for a name with no tag or with several."""
        self.language: Numbers = index["language"]
        self.entity: Numbers = index["entity"]
        self.scope: Numbers = index["scope"]
        self.trust: Scores = TRUST[self.scope]
        self.written = self.text
        """For a variant, the name as the ontology has it."""
        self.notes: list[tuple[str, ...]] = [()] * len(self.text)
        self.doubt: Scores = np.zeros(len(self.text), np.float32)
        self.has_variant: Flags = np.zeros(len(self.text), bool)
        self._count()

    def _count(self) -> None:
        self.counts: Numbers = np.bincount(self.entity, minlength=len(self.sorts))
        self.starts: Numbers = np.cumsum(self.counts) - self.counts

    def with_variants(self, variants: Iterable[Variant], *, translated: bool = False) -> Self:
        """A copy that has these too, at most one for each row. `translated` ones are of no stated language."""
        if not (new := [one for one in variants if one.words]):
            return self
        rows, places = np.array([(one.row, one.place) for one in new]).T
        doubt = np.array([one.doubt for one in new], np.float32)
        origin = np.append(np.arange(len(self)), rows)
        later, kept, has_variant = np.zeros(len(origin), bool), np.ones(len(origin), bool), self.has_variant.copy()
        later[rows], later[len(self) :] = places == Place.BEFORE, places == Place.AFTER
        kept[rows], has_variant[rows] = places != Place.INSTEAD, True
        order = np.lexsort((origin, later, self.entity[origin]))
        order = order[kept[order]]

        def column(old: list[Any], added: Iterable[Any]) -> list[Any]:
            return list(map([*old, *added].__getitem__, order.tolist()))

        made = copy(self)
        for cached in ("spoken", "bags"):
            vars(made).pop(cached, None)
        made.text = column(self.text, (one.text for one in new))
        made.words = column(self.words, (one.words for one in new))
        made.written = column(self.written, (self.written[one.row] for one in new))
        made.notes = column(self.notes, ((*self.notes[one.row], one.note) for one in new))
        made.entity, made.scope = self.entity[origin[order]], self.scope[origin[order]]
        made.language = np.append(self.language, self.language[rows] * (not translated))[order]
        made.doubt = np.append(self.doubt, 1 - (1 - self.doubt[rows]) * (1 - doubt))[order]
        made.trust = TRUST[made.scope] * (1 - _COST_OF_DOUBT * made.doubt)
        made.has_variant = np.append(has_variant, np.zeros(len(new), bool))[order]
        made._count()
        return made

    def rows(self, entity: int) -> range:
        return range(self.starts[entity], self.starts[entity] + self.counts[entity])

    def rows_of(self, entities: Numbers, most: int) -> tuple[Numbers, Numbers]:
        """The first `most` names of each entity: its place among `entities`, and the name's row."""
        return spread(self.starts[entities], np.minimum(self.counts[entities], most))

    def tag(self, row: int) -> str:
        return self.languages[int(self.language[row])]

    @cached_property
    def spoken(self) -> Numbers:
        """The pairs of a term and a language in which it has a name."""
        return distinct(pack(self.entity, self.language))

    @cached_property
    def bags(self) -> Bags:
        return Bags(self.words)

    def describe(self, row: int) -> str:
        return f"{Scope(self.scope[row]).phrase} “{self.written[row]}”"

    def __len__(self) -> int:
        return len(self.text)


def _sorts(ontology: Ontology) -> Numbers:
    """For each live entity, whether it is a class, which kind of property, or else an individual. Like ones match."""
    kinds = ontology.kinds
    sorts = np.where(kinds & _SORTS, kinds & _SORTS, kinds & int(Kind.INDIVIDUAL))
    return np.where(kinds & int(Kind.OBSOLETE | Kind.BUILT_IN), 0, sorts).astype(np.uint8)


def language_trust(one: Lexicon, left: Numbers, other: Lexicon, right: Numbers) -> Scores:
    """How far the likeness of two names counts, given their languages.

    A word of one language that looks like a label in another is a false friend if the terms can be compared in one
    of the two: "location"@fr, which is also "rental"@en, is not "location"@en.
    """
    trust = np.ones(len(left), np.float32)
    if len(one.languages) == 1 or len(other.languages) == 1:
        return trust
    as_theirs, as_mine = (
        np.array([to.languages.index(tag) if tag in to.languages else len(to.languages) for tag in of.languages])
        for of, to in ((one, other), (other, one))
    )
    mine, theirs = one.language[left], other.language[right]
    apart = (mine > 0) & (theirs > 0) & (as_theirs[mine] != theirs)
    # Several words are not alike by chance.
    apart[apart] = [len(one.words[row]) == 1 for row in left[apart].tolist()]
    trust[apart] = _OTHER_LANGUAGE
    comparable = find(one.spoken, pack(one.entity[left], as_mine[theirs])) >= 0
    comparable |= find(other.spoken, pack(other.entity[right], as_theirs[mine])) >= 0
    trust[apart & comparable & (one.scope[left] + other.scope[right] == Scope.LABEL)] = _FALSE_FRIEND
    return trust


def _index(ontology: Ontology, sorts: Numbers) -> dict[str, Any]:
    texts, forms, languages = list[str](), list[str](), {"": 0}
    entities, scopes, codes = array("i"), array("B"), array("i")
    for entity, names in _names(ontology, sorts):
        seen: dict[tuple[str, ...], int] = {}
        for scope, text, language, its_words in names:
            code = languages.setdefault(language, len(languages))
            if its_words in seen:
                if code and code != codes[seen[its_words]]:
                    codes[seen[its_words]] = 0
            elif its_words:
                seen[its_words] = len(texts)
                entities.append(entity)
                scopes.append(scope)
                codes.append(code)
                texts.append(text)
                forms.append(" ".join(its_words))
    columns = {"entity": np.array(entities), "scope": np.array(scopes), "language": np.array(codes)}
    return {"text": texts, "words": forms, "languages": list(languages), **columns}


_Name = tuple[int, str, str, tuple[str, ...]]


def _names(ontology: Ontology, sorts: Numbers) -> Iterator[tuple[int, list[_Name]]]:
    texts = ontology.texts
    rows = np.flatnonzero(texts.field <= LAST_NAME_FIELD)
    scopes = texts.field[rows].astype(int)
    related = np.count_nonzero(scopes == Field.RELATED_SYNONYM)
    if (np.count_nonzero(scopes == Field.EXACT_SYNONYM) + 1) * 20 < related:
        # "Related" is also what OBO calls a synonym that was given no scope.
        scopes[scopes == Field.RELATED_SYNONYM] = Scope.SYNONYM
    starts = np.searchsorted(texts.entity[rows], np.arange(len(ontology.iris) + 1)).tolist()
    listed = list(zip(scopes.tolist(), rows.tolist(), strict=True))
    properties = set(ontology.properties.tolist())
    for entity in track(np.flatnonzero(sorts).tolist(), f"Indexing {ontology.name}"):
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
        if text.endswith((")", "]")) and (short := _REMARK.sub("", text)) != text and not judge(text, short).why:
            yield Scope.SHORTENED_LABEL, short, language, words(short)
        if " = " in text:
            yield from ((Scope.SHORTENED_LABEL, part, language, words(part)) for part in text.split(" = "))
        if is_property and its_words and its_words[0] in _AUXILIARIES:
            rest = its_words[2:] if its_words[1:2] in (("a",), ("an",), ("the",)) else its_words[1:]
            yield Scope.SHORTENED_LABEL, " ".join(rest), language, rest
            if its_words[0] == "has" and len(rest) == 1 and rest[0].endswith(("er", "or")):
                passive = f"{rest[0][:-2]}ed", "by"  # "has reviewer", "reviewed by"
                yield Scope.SHORTENED_LABEL, " ".join(passive), language, passive
