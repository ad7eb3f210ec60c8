"""Two terms side by side, each in its place in its ontology."""

import re
from collections.abc import Collection, Sequence

from curation.model import Alignment, Ontology, Term
from curation.model.ontologies import SIDES
from curation.model.values import Values
from curation.model.vocabulary import short_id
from curation.present.markup import Html, isolate, link
from curation.text.labels import STOP_WORDS, words
from curation.violations.wording import home_name, ontology_name
from curation.workspace.queries.search import homonyms
from widgets.framework.elements import badge, join, note, row, spacer, tag

_NAMES_SHOWN = 6
_NAMES_FOLDED = 60
_PIECES = re.compile(r"([\s_/,()-]+)")


def side_by_side(alignment: Alignment, subject: str, object_: str, mapped: Collection[str] = ()) -> Html:
    """`mapped` holds the neighbours that are mapped to a neighbour of the other term."""
    labels = [home.label(iri) for home, iri in alignment.ontologies.ends((subject, object_))]
    cards = (
        term_card(alignment, "source", subject, beside=labels[1], mapped=mapped),
        term_card(alignment, "target", object_, beside=labels[0], mapped=mapped),
    )
    return tag(".columns", cards)


def term_card(alignment: Alignment, side: str, iri: str, *, beside: str = "", mapped: Collection[str] = ()) -> Html:
    """The words of the label that the label `beside` it lacks are marked."""
    ontology = alignment.ontologies.home(iri, SIDES.index(side))
    name = home_name(alignment, iri, side) or ontology_name(alignment, side)
    title = tag("h4", tag("bdi", differing_words(ontology.label(iri), beside)))
    identifier = not isinstance(ontology, Values) and tag("span.note", link(iri, short_id(iri)))
    origin = row(badge(name, side), spacer(), identifier)
    if iri not in ontology:
        return tag(f".card.term.{side}", origin, title, note("This ontology has no such term."))
    term = ontology[iri]
    facts = {
        "also called": _listed([isolate(name) for name in term.synonyms]),
        "a kind of": _neighbours(term.parents, mapped),
        "part of": _neighbours(term.part_of, mapped),
        "its kinds": _neighbours(term.children, mapped),
        "its parts": _neighbours(term.parts, mapped),
        "replaced by": _listed([isolate(ontology.label(other)) for other in term.replaced_by]),
    }
    return tag(
        f".card.term.{side}",
        origin,
        row(title, term.obsolete and badge("obsolete", "bad"), term.kind != "class" and badge(term.kind)),
        tag("p", term.definition, dir="auto") if term.definition else note("No definition."),
        tag("dl.facts", ((tag("dt", name), tag("dd", value)) for name, value in facts.items() if value)),
    )


def home_note(alignment: Alignment, iri: str) -> Html:
    """In a network, whose term it is, to stand after its label."""
    name = None if alignment.ontologies.is_pair else home_name(alignment, iri)
    return join(" ", tag("bdi.note", f"({name})")) if name else join()


def homonym_note(ontology: Ontology, iri: str) -> Html:
    """The identifier of a term whose label another term of its ontology has too, to stand after that label."""
    return join(" ", tag("bdi.note", short_id(iri))) if ontology.label(iri) in ontology.derived(homonyms) else join()


def differing_words(label: str, other: str) -> Html:
    shared = {*words(other), *STOP_WORDS}
    return join(tag("mark", piece) if other and set(words(piece)) - shared else piece for piece in _PIECES.split(label))


def _neighbours(terms: Sequence[Term], mapped: Collection[str]) -> Html:
    first = sorted(terms, key=lambda term: term.iri not in mapped)[:_NAMES_FOLDED]
    names = [
        tag("span.mapped", "⇄\N{NO-BREAK SPACE}", isolate(term.label), title="Mapped to a neighbour of the other term")
        if term.iri in mapped
        else isolate(term.label)
        for term in first
    ]
    return _listed(names, len(terms))


def _listed(names: list[Html], total: int | None = None) -> Html:
    total = len(names) if total is None else total
    shown, rest = (
        join(tag("span.name", name) for name in part) for part in (names[:_NAMES_SHOWN], names[_NAMES_SHOWN:])
    )
    more = tag("details.folded", tag("summary", f"{total - _NAMES_SHOWN:,} more"), rest, total > len(names) and " …")
    return join(shown, total > _NAMES_SHOWN and more)
