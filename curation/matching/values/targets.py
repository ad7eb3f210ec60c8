"""The terms that values may be mapped to."""

from collections.abc import Iterable, Sequence
from itertools import compress, count, takewhile

import numpy as np

from curation.matching.arrays import Flags, Scores
from curation.matching.scope import Branches, borrowed, selectable
from curation.model import Field, Ontology, Term
from curation.model.builder import OntologyBuilder
from curation.model.errors import UnknownTermError
from curation.model.ontology import identifier_of

_MARK = "urn:ontocurate:ontology#"
_LATER = -1.5
"""Added to the score for each place down the order of preference: a later ontology wins only if it fits better."""


def joined(given: Ontology | Sequence[Ontology], under: Branches) -> tuple[Ontology, Flags, Scores]:
    """The ontologies as one; which of its terms are on offer; and how much each is preferred."""
    ontologies = [given] if isinstance(given, Ontology) else list(given)
    target = ontologies[0] if len(ontologies) == 1 else _names_and_parents(ontologies)
    bias = np.zeros(len(target.iris))
    for place, one in reversed(list(enumerate(ontologies))):
        bias[[target.numbers[iri] for iri in one.iris]] = place * _LATER
    return target, selectable(target, roots_of(under, ontologies)), bias


def roots_of(under: Branches, ontologies: list[Ontology]) -> tuple[str, ...]:
    roots = [] if under is None else [under] if isinstance(under, str) or not isinstance(under, Iterable) else [*under]
    return tuple(_term(root, ontologies) for root in roots)


def mark_of(place: int) -> str:
    """What says, in ontologies that were joined, that a term is from the one at this place."""
    return f"{_MARK}{place}"


def marked(target: Ontology, mark: str) -> Ontology:
    """One of the ontologies that were joined."""
    texts = target.texts
    rows = np.flatnonzero(texts.field == Field.DEFINED_BY).tolist()
    own = {int(texts.entity[row]) for row in rows if texts.text[row] == mark}
    return _names_and_parents([target], {target.iris[number] for number in own})


def parts_of(target: Ontology) -> list[Ontology]:
    """The ontologies that were joined to make it; none, if it is one by itself."""
    rows = np.flatnonzero(target.texts.field == Field.DEFINED_BY).tolist()
    marks = {target.texts.text[row] for row in rows}
    return [marked(target, mark) for mark in takewhile(marks.__contains__, map(mark_of, count()))]


def _term(root: Term | str, ontologies: list[Ontology]) -> str:
    if term := next(filter(None, (one.get(root) for one in ontologies)), None):
        return term.iri
    raise UnknownTermError(f"There is no term {identifier_of(root)} in {' or '.join(one.name for one in ontologies)}.")


def _names_and_parents(ontologies: list[Ontology], only: set[str] | None = None) -> Ontology:
    """A term that several hold is as the first has it."""
    builder = OntologyBuilder()
    for place, one in enumerate(ontologies):
        is_wanted = [only is None or iri in only for iri in one.iris]
        texts, is_new = (
            one.texts,
            [wanted and iri not in builder for iri, wanted in zip(one.iris, is_wanted, strict=True)],
        )
        for iri, kind, new in compress(zip(one.iris, one.kinds.tolist(), is_new, strict=True), is_wanted):
            builder.declare(iri, kind * new)
        rows = zip(texts.entity.tolist(), texts.field.tolist(), texts.text, texts.language, strict=True)
        builder.texts += [
            (one.iris[entity], field, text, language)
            for entity, field, text, language in rows
            if is_new[entity] and not text.startswith(_MARK)
        ]
        own = compress(one.iris, ~one.derived(borrowed)) if only is None else ()
        builder.texts += [(iri, Field.DEFINED_BY, mark_of(place), "") for iri in own]
        for child, parent in one.is_a.tolist():
            if is_wanted[child] and is_wanted[parent]:
                builder.add_subclass(one.iris[child], one.iris[parent])
    return builder.build("+".join(one.name for one in ontologies), language=ontologies[0].language)
