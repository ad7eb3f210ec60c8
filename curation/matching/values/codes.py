"""Values that are codes. They are looked up, and never read as words."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from curation.formats.codings import PREFIXES, usual_prefix
from curation.matching.arrays import Flags
from curation.model import Evidence, Field, Mapping, Ontology, Relation, Term
from curation.model.columns import LAST_NAME_FIELD
from curation.model.values import value_iri
from curation.model.vocabulary import local_name
from curation.text.labels import plain

_IRI = re.compile(r"(?:https?://|urn:)\S+")
_LOCAL = r"[A-Za-z]{0,3}\d[\w.-]*"
_PREFIXED = re.compile(rf"([A-Za-z][\w.-]*?)(?:\s*[:#/]\s*|[_\s-](?!.*[:#/]))({_LOCAL})|([A-Za-z]{{2,}})(\d{{3,}})")
_BARE = re.compile(r"[A-Za-z]?\d{2,}(?:[.-][\dA-Za-z]{1,4})*")
_CERTAIN = re.compile(
    r"[A-Za-z][\w.-]*(?::[A-Za-z]?\d|(?:\s*:\s*|[_#])(?:[A-Za-z]\d{3}|\d{5}))[\w.-]*|[A-Z]+ ?[A-Z]?\d{5,}"
)
_EDITION = re.compile(r"(?:_[A-Z]{2})?(?:_\d{4}(?:_\d\d)*)$|\.owl$")
_REPLACED, _CITED, _CONSIDERED = 0.95, 0.9, 0.3


def identified(value: str, target: Ontology, offered: Flags) -> list[Mapping] | None:
    """The terms of a code: its own, those that replace it, or those that cite it. None if the value is no code."""
    codes, code = target.derived(_Codes), value.strip("<>[]() ")
    if not (any(map(str.isdigit, code)) or ":" in code):
        return None
    own, citing = codes.look_up(code)
    if not (own or citing):
        return [] if codes.is_code(code) else None
    relation, chance, why = (Relation.EXACT, 1.0, "identifier") if own else (Relation.CLOSE, _CITED, "cross-reference")
    starts = [Term(target, number) for number in dict.fromkeys(own or citing)]
    found: dict[str, Mapping] = {}
    for start in starts:
        for term, share in _live(start, target):
            text = f"the value is its {why}" if term == start else f"it is given for the obsolete term with that {why}"
            evidence = (Evidence("values", text, justification="LexicalMatching"),)
            confidence = round(min(chance * share / len(starts) + getattr(found.get(term.iri), "weight", 0), 1), 3)
            if offered[term.number]:
                found[term.iri] = Mapping(value_iri(value), term.iri, relation, confidence, evidence)
    return sorted(found.values(), key=lambda one: -one.weight)


def _live(term: Term, ontology: Ontology) -> Iterator[tuple[Term, float]]:
    """The term, or the ends of its chains of replacements, each with its chance."""
    waiting, seen = [(term, 1.0)], {term.number}
    while waiting:
        term, chance = waiting.pop()
        if not term.obsolete:
            yield term, chance
            continue
        later = [one for one in map(ontology.get, term.replaced_by or term._texts(Field.CONSIDER)) if one]
        share = min(chance, _REPLACED if term.replaced_by else _CONSIDERED) / max(len(later), 1)
        waiting += [(one, share) for one in later if one.number not in seen]
        seen.update(one.number for one in later)


class _Codes:
    def __init__(self, ontology: Ontology) -> None:
        self._ontology = ontology

    def look_up(self, code: str) -> tuple[list[int], list[int]]:
        """The terms with that identifier, and those that cite it."""
        if term := self._ontology.get(code) or self._ontology.get(code.upper()):
            return [term.number], []
        if not (key := _key(code)):
            return [], []
        if not key[0] and plain(code) in self._tokens:
            return [], []
        return self._own.get(key, []), self._cited.get(key, []) if key[0] or not key[1].isdigit() else []

    def is_code(self, text: str) -> bool:
        """Whether it looks like one, and stands in no name, as "A549" does in "A549 cell"."""
        return (
            bool(_IRI.fullmatch(text) or _CERTAIN.fullmatch(text) or _BARE.fullmatch(text))
            and plain(text) not in self._tokens
        )

    @cached_property
    def _tokens(self) -> set[str]:
        texts = self._ontology.texts
        names = [texts.text[row] for row in np.flatnonzero(texts.field <= LAST_NAME_FIELD).tolist()]
        return {plain(part) for name in names if re.search(r"\d", name) for part in (name, *name.split())}

    @cached_property
    def _own(self) -> dict[tuple[str, str], list[int]]:
        spaces = {space: prefix for prefix, space in (*self._ontology.prefixes.items(), *PREFIXES.items()) if prefix}
        found = list(enumerate(self._ontology.iris))
        for number, iri in enumerate(self._ontology.iris):
            if prefix := spaces.get(iri.removesuffix(local_name(iri))):
                found.append((number, f"{prefix}:{local_name(iri)}"))
        return _index(found)

    @cached_property
    def _cited(self) -> dict[tuple[str, str], list[int]]:
        texts = self._ontology.texts
        return _index(
            (int(texts.entity[row]), texts.text[row]) for row in np.flatnonzero(texts.field == Field.XREF).tolist()
        )


def _index(codes: Iterable[tuple[int, str]]) -> dict[tuple[str, str], list[int]]:
    """Each term by its code, with the prefix and without."""
    found = defaultdict(list)
    for number, code in codes:
        if key := _key(code):
            found[key].append(number)
            found[_key(re.split("[:_#/]", code)[-1]) or key].append(number)
    return found


def _key(code: str) -> tuple[str, str] | None:
    """Equal for the usual spellings of one code: "MeSH D003920", "MSH:D003920", "…/mesh/D003920"."""
    if _IRI.fullmatch(code):
        *_, before, last = re.split("[/#]", f"/{code.rstrip('/')}")
        code = last if re.search("[:_]", last) else f"{before}:{last}"
    if _BARE.fullmatch(code):
        prefix, local = "", code
    elif found := _PREFIXED.fullmatch(code):
        prefix, local = _EDITION.sub("", found[1] or found[3]), found[2] or found[4]
        local = local.lstrip("0") if local.isdigit() else local
    else:
        return None
    # "E11.9" is also written "E119", but 41.10 is not 4.110.
    return usual_prefix(prefix), local.casefold() if local[:1].isdigit() else local.casefold().replace(".", "")
