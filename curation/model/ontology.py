"""An ontology, as far as matching and reasoning use it, with the views of its terms and the recipe of a derived one."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, overload

import numpy as np

from curation.model.axioms import Axiom, map_entities, necessary_parts
from curation.model.columns import LAST_NAME_FIELD, Adjacency, Axioms, Codes, Field, Ints, Kind, Texts
from curation.model.errors import UnknownTermError, UsageError
from curation.model.memo import Memo
from curation.model.origin import AddedAxiom, AddedSynonym, Document, Reading
from curation.model.viewing import Viewable
from curation.model.vocabulary import OBO, PART_OF, local_name, short_id
from curation.model.wording import counted

if TYPE_CHECKING:
    import pandas as pd


T = TypeVar("T")

_PROPERTY = Kind.OBJECT_PROPERTY | Kind.DATA_PROPERTY
_KIND_NAMES = {
    Kind.CLASS: "class",
    Kind.OBJECT_PROPERTY: "object property",
    Kind.DATA_PROPERTY: "data property",
    Kind.INDIVIDUAL: "individual",
}
_PART_OF_NAME = re.compile(r"(^|[^a-z]|is)part[ _-]?of$", re.IGNORECASE)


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
        return self.iri in self.ontology.obsolete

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
    def ancestors(self) -> tuple["Term", ...]:
        """Its `parents`, theirs, and so on, the nearest first."""
        return self._reached(self.ontology.parents)

    @property
    def descendants(self) -> tuple["Term", ...]:
        """Its `children`, theirs, and so on, the nearest first."""
        return self._reached(self.ontology.children)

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

    def _reached(self, adjacency: Adjacency) -> tuple["Term", ...]:
        return tuple(Term(self.ontology, number) for level in adjacency.levels(self.number) for number in level)

    def _neighbours(self, adjacency: Adjacency) -> tuple["Term", ...]:
        return tuple(Term(self.ontology, number) for number in adjacency[self.number])

    def __repr__(self) -> str:
        return f"<Term {self.id} {self.label!r}{' (obsolete)' if self.obsolete else ''}>"


def identifier_of(term: Term | str) -> str:
    """Wherever an identifier is taken, a term will do."""
    return term.iri if isinstance(term, Term) else term


@dataclass(frozen=True)
class Part:
    """An ontology's share of a derived one: all of its source, less some axioms, with some IRIs replaced."""

    ontology: "Ontology"
    without: frozenset[Axiom] = frozenset()
    """In the ontology's own IRIs, before renaming."""
    renamed: dict[str, str] = field(default_factory=dict)
    """Terms fused into an earlier part's term; their labels become its synonyms."""


@dataclass(frozen=True)
class Recipe:
    """How a derived ontology is made. The first part gives it its identity; terms of later parts name their source."""

    parts: tuple[Part, ...]
    axioms: tuple[AddedAxiom, ...] = ()
    synonyms: tuple[AddedSynonym, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Ontology(Viewable, Memo, Mapping[str, Term]):
    """Terms and logical axioms. The keys are the IRIs of the live, named classes, but any entity can be looked up.

    A lookup also takes a CURIE or a local name; `iri in ontology.numbers` tests for exactly that IRI.
    Entities are numbered in the order of their IRIs, so that no result depends on the order of a file.
    """

    name: str
    """Short, for people: "mouse"."""
    iris: Sequence[str]
    kinds: Codes
    texts: Texts
    axioms: Axioms
    origin: Document | Recipe | None = None
    iri: str | None = None
    version: str | None = None
    prefixes: dict[str, str] = field(default_factory=dict)
    """Those that the file declared."""
    language: str = "en"
    """The language in which labels are shown, where there is a choice."""
    reading: Reading = field(default_factory=Reading)
    is_stub: ClassVar[bool] = False
    """Whether it only has the terms that a mapping set names."""

    @cached_property
    def numbers(self) -> dict[str, int]:
        """The number of each entity, by IRI."""
        return dict(zip(self.iris, range(len(self.iris)), strict=True))

    @cached_property
    def classes(self) -> Ints:
        """The numbers of the named classes that are neither obsolete nor built in."""
        return self._live(Kind.CLASS)

    @cached_property
    def properties(self) -> Ints:
        """The numbers of the live object and data properties."""
        return self._live(_PROPERTY)

    @cached_property
    def obsolete(self) -> frozenset[str]:
        """The IRIs of the retired terms."""
        return frozenset(map(self.iris.__getitem__, np.flatnonzero(self.kinds & Kind.OBSOLETE).tolist()))

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was mended, skipped or missing when it was read."""
        return self.reading.warnings

    @cached_property
    def is_a(self) -> Ints:
        """Rows of (child, parent) that the axioms state: of classes, definitions included, and of properties."""
        stated = [(subject, part) for subject, part in self._stated_parts if not isinstance(part, tuple)]
        pairs = np.concatenate([self.axioms.subclasses, np.array(stated, np.int32).reshape(-1, 2)])
        kept: Ints = pairs[(pairs[:, 0] != pairs[:, 1]) & ~(self.kinds[pairs] & Kind.BUILT_IN).any(axis=1)]
        return kept

    @cached_property
    def part_of(self) -> Ints:
        """Rows of (part, whole), by any property that is named "part of"."""
        stated = [
            (subject, *part[1:])
            for subject, part in self._stated_parts
            if isinstance(part, tuple)
            and part[0] == "ObjectSomeValuesFrom"
            and not any(isinstance(operand, tuple) for operand in part[1:])
        ]
        rows = np.concatenate([self.axioms.existentials, np.array(stated, np.int32).reshape(-1, 3)])
        roles = [role for role in np.unique(rows[:, 1]).tolist() if self._means_part_of(role)]
        pairs: Ints = rows[np.isin(rows[:, 1], roles)][:, [0, 2]]
        return pairs

    @cached_property
    def parents(self) -> Adjacency:
        return Adjacency(self.is_a, len(self.iris))

    @cached_property
    def children(self) -> Adjacency:
        return Adjacency(self.is_a[:, ::-1], len(self.iris))

    @cached_property
    def wholes(self) -> Adjacency:
        return Adjacency(self.part_of, len(self.iris))

    @cached_property
    def parts(self) -> Adjacency:
        return Adjacency(self.part_of[:, ::-1], len(self.iris))

    def is_live(self, iri: str) -> bool:
        """Whether it has the term, and has not retired it."""
        return iri in self.numbers and iri not in self.obsolete

    def label(self, iri: Term | str) -> str:
        """The name to show for `iri`; its short identifier if the ontology lacks it."""
        number = self.numbers.get(iri := identifier_of(iri))
        return short_id(iri) if number is None else self.label_at(number)

    def label_at(self, number: int) -> str:
        return self.text_at(number, Field.LABEL) or short_id(self.iris[number])

    def text_at(self, number: int, wanted: Field) -> str | None:
        """One text of that field: in the display language, else untagged, else English, else any."""
        texts = self.texts
        rows = texts.rows(number, wanted)
        if len(rows) > 1:
            ranks = {"en": 2, "": 1, self.language.lower().partition("-")[0]: 0}
            rows = sorted(rows, key=lambda row: ranks.get(texts.language[row].partition("-")[0], 3))
        return texts.text[rows[0]] if rows else None

    def axiom(self, number: int) -> Axiom:
        """The axiom at that place in `axioms`."""
        return Axiom(map_entities(self.axioms[number], self.iris.__getitem__))

    def axiom_number(self, axiom: Axiom) -> int | None:
        """The place of `axiom` in `axioms`, if the ontology states it."""
        if not all(iri in self.numbers for iri in axiom.iris):
            return None
        return self.axioms.number_of(map_entities(axiom.tree, self.numbers.__getitem__))

    @overload
    def get(self, identifier: Term | str, /) -> Term | None: ...
    @overload
    def get(self, identifier: Term | str, /, default: T) -> Term | T: ...
    def get(self, identifier: Term | str, default: object = None) -> object:
        """The term with this IRI, CURIE or local name."""
        if not isinstance(identifier := identifier_of(identifier), str):
            raise UsageError(f"A term is looked up by its IRI, CURIE or local name, not by {identifier!r}")
        number = self.numbers.get(identifier)
        if number is None:
            prefix, _, local = identifier.partition(":")
            number = self.numbers.get(self.prefixes.get(prefix, f"{OBO}{prefix}_") + local)
        if number is None:
            number = self._by_local_name.get(identifier.replace(":", "_"))
        return default if number is None else Term(self, number)

    def to_frame(self) -> "pd.DataFrame":
        """One row a live class, with its label, synonyms, definition and parents."""
        import pandas as pd

        rows = [
            (term.iri, term.label, term.synonyms, term.definition, tuple(parent.iri for parent in term.parents))
            for term in self.terms()
        ]
        return pd.DataFrame(rows, columns=["iri", "label", "synonyms", "definition", "parents"])

    def terms(self) -> Iterator[Term]:
        """The live, named classes."""
        return (Term(self, number) for number in self.classes.tolist())

    def summary(self) -> dict[str, Any]:
        """What was read, mended, skipped or missing, as plain data."""
        return {
            "name": self.name,
            "iri": self.iri,
            "version": self.version,
            "format": self.origin.format if isinstance(self.origin, Document) else None,
            "classes": len(self.classes),
            "properties": len(self.properties),
            "obsolete": len(self.obsolete),
            "axioms": len(self.axioms),
            "unused": dict(self.reading.unused),
            "missing_imports": list(self.reading.missing_imports),
            "warnings": list(self.warnings),
        }

    def __getstate__(self) -> dict[str, Any]:
        """Another process is sent the tables, and makes its own indexes."""
        return {part.name: getattr(self, part.name) for part in fields(self)}

    def __getitem__(self, identifier: Term | str) -> Term:
        term = self.get(identifier)
        if term is None:
            raise UnknownTermError(f"{self.name} has no term {identifier_of(identifier)}")
        return term

    def __contains__(self, identifier: object) -> bool:
        return isinstance(identifier, Term | str) and self.get(identifier) is not None

    def __iter__(self) -> Iterator[str]:
        return map(self.iris.__getitem__, self.classes.tolist())

    def __len__(self) -> int:
        return len(self.classes)

    # A `Mapping` would compare all its terms, and have no hash.
    __eq__, __hash__ = object.__eq__, object.__hash__

    def __repr__(self) -> str:
        classes = counted(len(self), "class", "classes")
        return f"<Ontology {self.name}: {classes}, {counted(len(self.properties), 'property', 'properties')}>"

    def _live(self, kind: Kind) -> Ints:
        wanted = (self.kinds & kind != 0) & (self.kinds & (Kind.OBSOLETE | Kind.BUILT_IN) == 0)
        return np.flatnonzero(wanted).astype(np.int32)

    def _means_part_of(self, role: int) -> bool:
        names = [local_name(self.iris[role]), *self.texts.of(role, Field.LABEL)]
        return self.iris[role] == PART_OF or any(_PART_OF_NAME.search(name) for name in names)

    @cached_property
    def _stated_parts(self) -> list[tuple[int, Any]]:
        return [pair for tree in self.axioms.others for pair in necessary_parts(tree)]

    @cached_property
    def _by_local_name(self) -> dict[str, int]:
        return {local_name(iri): number for number, iri in enumerate(self.iris)}
