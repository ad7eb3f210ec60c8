"""Terms on the page: each under its path from the root, with its definition and its names."""

import re
from collections.abc import Collection, Sequence

from curation.model import Alignment, Ontology, Term
from curation.model.ontologies import SIDES
from curation.model.values import Values
from curation.model.vocabulary import short_id
from curation.present.markup import Html, isolate, link, plain_text
from curation.text.labels import STOP_WORDS, words
from curation.violations.wording import home_name, ontology_name
from curation.workspace.queries.review import Row
from curation.workspace.queries.search import homonyms
from widgets.components.wording import relation_phrase
from widgets.framework.elements import badge, breakable, join, note, row, spacer, tag
from widgets.graph.drawings import tone_of

_NAMES_SHOWN = 6
_NAMES_FOLDED = 60
_DEEPEST_INDENT = 8
_PIECES = re.compile(r"([\s_/,()-]+)")

PART = tag("span.part", "part", title="It is a part of the term above, and not a kind of it")
SIGNS = {"exact": "=", "broad": "<", "narrow": ">", "close": "≈"}


def side_by_side(alignment: Alignment, shown: Row, links: Sequence[object], ends: Sequence[int] = (0, 1)) -> Html:
    """The terms at those `ends` of a mapping. Lines join the ancestors that are mapped; `links` go in the headers."""
    pair, labels = shown.mapping.pair, (shown.subject_label, shown.object_label)
    mapped = {iri for _, mapping in shown.neighbours for iri in mapping.pair}
    tones, homes = [tone_of(alignment, pair[end], end) for end in (0, 1)], alignment.ontologies.ends(pair)
    paths: tuple[list[Term], list[Term]] = [], []

    def rung(look: str, cells: list[object], joint: object = None) -> Html:
        sides = [tag(f".cell.tone.{tones[end]}", cell) for end, cell in zip(ends, cells, strict=True)]
        return tag(f".rung.{look}", sides[0], sides[1:] and [joint or tag("span"), sides[1]])

    def step(end: int, term: Term | None, content: object) -> Html:
        path = paths[end]
        indent = f"--oc-depth:{min(len(path), _DEEPEST_INDENT)}"
        if term is None:
            return tag(f".step.{'passing' * bool(path and not content)}", content, style=indent)
        is_part = bool(path) and path[-1] not in term.parents
        path.append(term)
        return tag(f".step.{'under' * (len(path) > 1)}", is_part and PART, content, style=indent, title=term.label)

    *above, own = shown.lineage
    ladder = [
        rung(
            "joined" if one.mapping else "",
            [step(end, term := (one.subject, one.object)[end], term and isolate(term.label)) for end in ends],
            one.mapping and tag("span.joint", SIGNS.get(one.mapping.relation, "~"), title=relation_phrase(one.mapping)),
        )
        for one in above
        if ends[1:] or one[ends[0]]
    ]
    terms = own.subject, own.object
    titles = [tag("h4", tag("bdi", differing_words(labels[end], labels[1 - end]))) for end in (0, 1)]
    facts = [term_facts(term, mapped) if term else note("This ontology has no such term.") for term in terms]
    sign = "≠" if shown.mapping.negated else SIGNS.get(shown.mapping.relation, "~")
    return tag(
        f".terms.{'single' * (len(ends) == 1)}",
        rung("origins", [origin(alignment, homes[end][0], pair[end], end, links[end]) for end in ends]),
        tag(".ladder", tag("div", ladder), data_about=pair),
        rung("own", [step(end, terms[end], titles[end]) for end in ends], tag("span.joint", sign)),
        tag(".scroll.details", rung("", [facts[end] for end in ends]), data_about=pair),
    )


def origin(alignment: Alignment, ontology: Ontology, iri: str, end: int, *more: object) -> Html:
    """Whose term it is, and its identifier."""
    name = home_name(alignment, iri, SIDES[end]) or ontology_name(alignment, SIDES[end])
    identifier = not isinstance(ontology, Values) and tag("span.note", link(iri, short_id(iri)))
    return row(tag("b.home", isolate(name)), identifier, spacer(), more)


def term_facts(term: Term, mapped: Collection[str] = ()) -> Html:
    """`mapped` holds the neighbours that are mapped to a neighbour of the other term."""
    facts = {
        "also called": _listed([_name(name) for name in term.synonyms]),
        "a kind of": _neighbours(term.parents, mapped),
        "part of": _neighbours(term.part_of, mapped),
        "its kinds": _neighbours(term.children, mapped),
        "its parts": _neighbours(term.parts, mapped),
        "replaced by": _listed([isolate(term.ontology.label(other)) for other in term.replaced_by]),
    }
    return join(
        row(term.obsolete and badge("obsolete", "bad"), term.kind != "class" and badge(term.kind)),
        tag("p.definition", plain_text(term.definition), dir="auto") if term.definition else note("No definition."),
        tag("dl.facts", (tag("div", tag("dt", name), tag("dd", value)) for name, value in facts.items() if value)),
    )


def named(alignment: Alignment, iri: str, end: int, label: str = "") -> Html:
    """A label with its ontology's mark, and what tells it apart: in a network its ontology, or else its identifier."""
    ontology = alignment.ontologies.home(iri, end)
    label = label or ontology.label(iri)
    apart = home_note(alignment, iri) or (
        label in ontology.derived(homonyms) and join(" ", tag("bdi.note", short_id(iri)))
    )
    return tag(f"span.term.tone.{tone_of(alignment, iri, end)}", isolate(label), apart, title=label)


def home_note(alignment: Alignment, iri: str) -> Html:
    """In a network, whose term it is, to stand after its label."""
    name = None if alignment.ontologies.is_pair else home_name(alignment, iri)
    return join(" ", tag("bdi.note", f"({name})")) if name else join()


def differing_words(label: str, other: str) -> Html:
    shared = {*words(other), *STOP_WORDS}
    pieces = _PIECES.split(label)
    return join(tag("mark", piece) if other and set(words(piece)) - shared else breakable(piece) for piece in pieces)


def _neighbours(terms: Sequence[Term], mapped: Collection[str]) -> Html:
    first = sorted(terms, key=lambda term: term.iri not in mapped)[:_NAMES_FOLDED]
    names = [
        tag("span.mapped", "⇄\N{NO-BREAK SPACE}", _name(term.label), title="Mapped to a neighbour of the other term")
        if term.iri in mapped
        else _name(term.label)
        for term in first
    ]
    return _listed(names, len(terms))


def _name(text: str) -> Html:
    return tag("bdi", breakable(text))


def _listed(names: list[Html], total: int | None = None) -> Html:
    total = len(names) if total is None else total
    shown, rest = (
        join(tag("span.name", name) for name in part) for part in (names[:_NAMES_SHOWN], names[_NAMES_SHOWN:])
    )
    more = tag("details.folded", tag("summary", f"{total - _NAMES_SHOWN:,} more"), rest, total > len(names) and " …")
    return join(shown, total > _NAMES_SHOWN and more)
