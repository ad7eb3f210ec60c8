"""A light view of one class or property."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from curation.model.columns import LAST_NAME_FIELD, Adjacency, Field, Kind
from curation.model.viewing import Viewable
from curation.model.vocabulary import short_id

if TYPE_CHECKING:
    from curation.model.ontology import Ontology

_KIND_NAMES = {
    Kind.CLASS: "class",
    Kind.OBJECT_PROPERTY: "object property",
    Kind.DATA_PROPERTY: "data property",
    Kind.INDIVIDUAL: "individual",
}


@dataclass(frozen=True, slots=True)
class Term(Viewable):
    """One entity of an ontology, as `ontology[iri]` gives it."""

    ontology: "Ontology"
    number: int

    @property
    def iri(self) -> str:
        """The full identifier."""
        return self.ontology.iris[self.number]

    @property
    def id(self) -> str:
        """The short identifier: a CURIE for an OBO term, else the local name."""
        return short_id(self.iri)

    @property
    def label(self) -> str:
        """The name in the ontology's display language; the short identifier if there is none."""
        return self.ontology.label_at(self.number)

    @property
    def kind(self) -> str:
        """ "class", "object property", "data property" or "individual"."""
        flags = int(self.ontology.kinds[self.number])
        return next((name for kind, name in _KIND_NAMES.items() if flags & kind), "entity")

    @property
    def obsolete(self) -> bool:
        """Whether the ontology has retired the term."""
        return bool(int(self.ontology.kinds[self.number]) & Kind.OBSOLETE)

    @property
    def names(self) -> tuple[tuple[str, str, Field], ...]:
        """Each label and synonym, with its language ("" if it has no tag) and its scope."""
        texts = self.ontology.texts
        rows = [row for row in texts.rows(self.number) if int(texts.field[row]) <= LAST_NAME_FIELD]
        return tuple((texts.text[row], texts.language[row], Field(int(texts.field[row]))) for row in rows)

    @property
    def synonyms(self) -> tuple[str, ...]:
        """Every other name, in any language and of any scope."""
        label = self.label
        return tuple(dict.fromkeys(name for name, _, _ in self.names if name != label))

    @property
    def definition(self) -> str | None:
        """In words, if the ontology gives one."""
        return self.ontology.text_at(self.number, Field.DEFINITION)

    @property
    def xrefs(self) -> tuple[str, ...]:
        """Cross-references, as the file wrote them."""
        return self._texts(Field.XREF)

    @property
    def xref_qualifiers(self) -> dict[str, list[str]]:
        """For each cross-reference that has some, the words that say how it is meant, such as "MONDO:relatedTo"."""
        found: dict[str, list[str]] = {}
        for text in self._texts(Field.XREF_QUALIFIER):
            xref, _, qualifier = text.rpartition("\t")
            found.setdefault(xref, []).append(qualifier)
        return found

    @property
    def defined_by(self) -> tuple[str, ...]:
        """What `rdfs:isDefinedBy` names as the term's home."""
        return self._texts(Field.DEFINED_BY)

    @property
    def replaced_by(self) -> tuple[str, ...]:
        """The IRIs of the terms that take the place of an obsolete one."""
        return self._texts(Field.REPLACED_BY)

    @property
    def parents(self) -> tuple["Term", ...]:
        """Those that the ontology states, also as part of a logical definition."""
        return self._neighbours(self.ontology.parents)

    @property
    def children(self) -> tuple["Term", ...]:
        """The terms that have this one among their `parents`."""
        return self._neighbours(self.ontology.children)

    @property
    def part_of(self) -> tuple["Term", ...]:
        """The terms that this one is stated to be a part of."""
        return self._neighbours(self.ontology.wholes)

    @property
    def parts(self) -> tuple["Term", ...]:
        """The terms that are stated to be a part of this one."""
        return self._neighbours(self.ontology.parts)

    def _texts(self, *fields: Field) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.ontology.texts.of(self.number, *fields)))

    def _neighbours(self, adjacency: Adjacency) -> tuple["Term", ...]:
        return tuple(Term(self.ontology, number) for number in adjacency[self.number])

    def __repr__(self) -> str:
        return f"<Term {self.id} {self.label!r}{' (obsolete)' if self.obsolete else ''}>"


def identifier_of(term: Term | str) -> str:
    """Wherever an identifier is taken, a term will do."""
    return term.iri if isinstance(term, Term) else term
