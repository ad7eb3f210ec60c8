"""One term with all that the workspace holds on it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from curation.matching.scope import mappable
from curation.model import Field, Mapping, Ontology, Term
from curation.model.values import Column, Values
from curation.violations import Violation
from curation.workspace.decisions.catalogue import Flags
from curation.workspace.decisions.drafts import pairs_of
from curation.workspace.decisions.state import State
from curation.workspace.queries import coverage
from curation.workspace.queries.review import Row
from curation.workspace.queries.search import search_among

_HITS, _HITS_SIFTED = 6, 18
_SAME_NAME = 0.95
_NEAR = 0.1
"""What a mapped parent, kind, whole or part adds to the likeness of two names, when lookalikes are ranked."""


@dataclass(frozen=True, repr=False)
class TermRow:
    """A term as it stood when the row was made."""

    term: Term
    _place: int
    _state: State = field(compare=False)
    _curator: str = field(compare=False)

    @property
    def side(self) -> str:
        """What the workspace calls its ontology."""
        return self._state.edition.ontologies.roles[self._place]

    @property
    def status(self) -> str:
        """One of "no match", "accepted", "mapped", "set aside" and "unmapped"."""
        mapped, reviewed, no_match = coverage.flags(self._state, self._place)[:, self.term.number]
        if not (mapped or no_match):
            return "set aside" if self.term.iri in self._state.derived(_set_aside) else "unmapped"
        return "no match" if no_match else "accepted" if reviewed else "mapped"

    @property
    def branch(self) -> coverage.Branch:
        """How much is mapped of it, its kinds and its parts."""
        return coverage.branch(self._state, self._place, self.term)

    @cached_property
    def candidates(self) -> tuple[Row, ...]:
        """Its mappings, then its other candidates, the most confident first, and last what was rejected."""
        state, iri, ontologies = self._state, self.term.iri, self._state.edition.ontologies
        own = (pair for pair in pairs_of(state, iri) if ontologies.place(iri, pair.index(iri)) == self._place)
        rows = (Row(mapping, state, self._curator) for mapping in state.mappings(own))
        return tuple(
            sorted(
                rows,
                key=lambda row: (not state.exported(row.mapping.pair), row.status == "rejected", -row.mapping.weight),
            )
        )

    @cached_property
    def options(self) -> tuple[Row, ...]:
        """Its `candidates`; and unless it is mapped, its `lookalikes` after them."""
        rows = (*self.candidates, *(row for _, row in self._alike))
        return tuple({row.mapping.pair: row for row in rows}.values())

    @property
    def likeliest(self) -> Row | None:
        """Its best candidate that was not rejected, or else a term of the same name."""
        rows = (*self.candidates, *(row for score, row in self._alike if score >= _SAME_NAME))
        return next((row for row in rows if row.status != "rejected"), None)

    def lookalikes(self, text: str = "") -> tuple[Row, ...]:
        """The term paired with those of the other ontologies that are named most like it, or like `text`."""
        return tuple(row for _, row in self._search(text))

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """Those that befall it, the gravest first."""
        found = (one for kind in self._state.edition.job.kinds for one in self._state.violations.of_kind(kind))
        return tuple(one for one in found if self.term.iri in one.terms or self.term.iri in one.affected)

    def __repr__(self) -> str:
        return f"<TermRow: {self.term.label}, {self.status}>"

    @cached_property
    def _alike(self) -> list[tuple[float, Row]]:
        return [] if self.status in ("mapped", "accepted") else self._search("")

    def _search(self, typed: str) -> list[tuple[float, Row]]:
        text, near = typed or self.term.label, 0 if typed else _NEAR
        state, term, ontologies, found = self._state, self.term, self._state.edition.ontologies, []
        column = term.ontology.column_of(term.iri) if isinstance(term.ontology, Values) else None
        for place, ontology in enumerate(ontologies):
            if place == self._place:
                continue
            for hit in search_among(ontology, text, _HITS_SIFTED, _on_offer(ontology, column) if column else None):
                # An ontology may also hold the terms of another.
                is_own = hit.term.iri != term.iri and ontologies.place(hit.term.iri, min(place, 1)) == place
                if is_own and hit.term.kind.endswith("property") == term.kind.endswith("property"):
                    pair = (term.iri, hit.term.iri) if place > self._place else (hit.term.iri, term.iri)
                    found.append((hit.score, Row(state.mapping(pair) or Mapping(*pair), state, self._curator)))
        return sorted(found, key=lambda one: -one[0] - (near and near * bool(one[1].neighbours)))[:_HITS]


def _on_offer(target: Ontology, column: Column) -> Flags:
    """The terms of the column's own branches and ontologies."""
    offered = mappable(target, column.under) if column.under else np.ones(len(target.iris), bool)
    if not column.ontologies:
        return offered
    texts, own = target.texts, np.zeros(len(target.iris), bool)
    rows = np.flatnonzero(texts.field == Field.DEFINED_BY).tolist()
    own[texts.entity[[row for row in rows if texts.text[row] in column.ontologies]]] = True
    return offered & own


def _set_aside(state: State) -> set[str]:
    return {iri for pair in state.aside for iri in pair}
