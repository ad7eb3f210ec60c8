"""The terms that some sets and ontologies know, by the codes that people write for them."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from curation.formats.codings import usual_prefix
from curation.formats.mappings.prefixes import Compressor, is_iri
from curation.model import Alignment, Ontology, Term
from curation.model.errors import UsageError
from curation.model.values import text_of, value_iri
from curation.model.vocabulary import NO_TERM_FOUND, VALUE
from curation.model.wording import quoted

_VOCABULARIES_SHOWN = 12
_ICD_10 = re.compile(r"(?<![a-z\d])([a-z]\d[a-z\d])\.(?=[a-z\d]{1,4}$)")
"""Hospital records leave out its dot, which is always in the same place."""


class Codes:
    def __init__(self, sets: Sequence[Alignment], ontologies: Sequence[Ontology]) -> None:
        self._ontologies = ontologies
        self._labels: dict[str, str] = {}
        for row in (row for one in sets for row in one):
            cells, subject = dict(row.columns), row.subject or value_iri(text_of(row))
            for iri, slot in ((subject, "subject_label"), (row.object, "object_label")):
                self._labels[iri] = self._labels.get(iri) or cells.get(slot, "")
        self._labels.pop(NO_TERM_FOUND, None)
        self._named = [one for some in sets for one in some.ontologies if not one.is_stub and len(one.iris)]
        prefixes = {prefix: iri for one in reversed(sets) for prefix, iri in one.prefixes.items()}
        compressor = Compressor(prefixes, [*ontologies, *self._named])
        iris = dict.fromkeys((*self._labels, *(iri for one in ontologies for iri in one.iris)))
        self.curies = {
            iri: compressor.compress(iri) if is_iri(iri) else iri for iri in iris if not iri.startswith(VALUE)
        }

    @cached_property
    def vocabularies(self) -> list[str]:
        """Their prefixes, the one that the sets use most first."""
        used = Counter(self.vocabulary(iri) for iri in self._labels if iri in self.curies)
        return list(dict.fromkeys([*dict(used.most_common()), *map(self.vocabulary, self.curies)]))

    def vocabulary(self, iri: str) -> str:
        return self.curies.get(iri, "").partition(":")[0]

    def named(self, prefix: object) -> str:
        """The vocabulary with this prefix, in any usual spelling."""
        wanted = str(prefix).strip().removesuffix(":")
        found = [one for one in self.vocabularies if one == wanted]
        if found := found or [one for one in self.vocabularies if usual_prefix(one) == usual_prefix(wanted)]:
            return found[0]
        fault = "Say which vocabulary to translate to" if prefix is None else f"No term has the prefix {quoted(wanted)}"
        raise UsageError(f"{fault}. The sets have: {', '.join(self.vocabularies[:_VOCABULARIES_SHOWN]) or 'no rows'}.")

    def terms(self, code: str) -> list[str]:
        """Those that it may stand for. It may be an IRI, a CURIE in any spelling, or lack its prefix."""
        if code in self.curies:
            return [code]
        if (text := value_iri(code)) in self._labels:
            return [text]
        if is_iri(iri := code.strip("<>")):
            rest = iri.partition(":")[2]
            return [one for one in (iri, f"http:{rest}", f"https:{rest}") if one in self.curies][:1]
        found = self._by_code.get(_key(code)) or self._by_code.get(_key(_respelled(code)), [])
        return [iri for iri in found if code in (self.curies[iri], self.curies[iri].partition(":")[2])] or found

    def lacks_prefix(self, code: str, iri: str) -> bool:
        return iri in self.curies and code != iri and _key(code) in _keys(self.curies[iri].partition(":")[2])

    def term(self, iri: str) -> Term | None:
        """As the ontology has it that knows most of what is above it."""
        held = [one[iri] for one in self._ontologies if iri in one.numbers]
        return max(held, key=lambda term: len(term.ancestors)) if held[1:] else next(iter(held), None)

    def label(self, iri: str) -> str:
        held = (one[iri] for one in (*self._ontologies, *self._named) if iri in one.numbers)
        return next((term.label for term in held if term.names), self._labels.get(iri, ""))

    def shown(self, iri: str) -> str:
        return self.curies.get(iri) or self.label(iri)

    @cached_property
    def _by_code(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for iri, curie in self.curies.items():
            for key in _keys(curie) | _keys(_respelled(curie)) | _keys(curie.partition(":")[2]):
                found.setdefault(key, []).append(iri)
        return found


def _key(code: str) -> str:
    return " ".join(code.casefold().replace(":", " ").replace("_", " ").split())


def _respelled(code: str) -> str:
    prefix, local = (code.partition(":") if ":" in code else code.replace(" ", "_").rpartition("_"))[::2]
    return f"{usual_prefix(prefix)}:{local}" if prefix else code


def _keys(code: str) -> set[str]:
    """Of a term's own code."""
    return {key := _key(code), _ICD_10.sub(r"\1", key)}
