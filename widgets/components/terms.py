"""Terms on the page: each under its path from the root, with its definition and its names."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import partial

from curation.model import Alignment, Mapping, Term
from curation.model.ontologies import SIDES
from curation.model.values import Values
from curation.model.vocabulary import VALUE, short_id
from curation.present.markup import Html, isolate, link, plain_text
from curation.text.labels import STOP_WORDS, words
from curation.violations.wording import home_name, ontology_name
from curation.workspace.queries.lineage import Rung
from curation.workspace.queries.review import Row
from curation.workspace.queries.search import homonyms
from widgets.components.wording import confidence_text, relation_phrase, status_badge
from widgets.framework.elements import badge, breakable, join, note, row, spacer, tag
from widgets.graph.drawings import tone_of

_NAMES_SHOWN = 6
_NAMES_FOLDED = 60
_DEEPEST_INDENT = 8
_PIECES = re.compile(r"([\s_/,()-]+)")
_SIGNS = {"exact": "=", "broad": "⊂", "narrow": "⊃", "close": "≈"}
_MARKS = {"accepted": "✓", "mapped": "●", "unmapped": "○", "set aside": "◌", "no match": "∅"}

PART = tag("span.part", "part", title="It is a part of the term above, and not a kind of it")


def side_by_side(alignment: Alignment, shown: Row, links: Sequence[object], ends: Sequence[int] = (0, 1)) -> Html:
    """The terms at those `ends` of a mapping. Lines join the ancestors that are mapped; `links` go in the headers."""
    pair, labels, (*above, own) = shown.mapping.pair, (shown.subject_label, shown.object_label), shown.lineage
    paths: tuple[list[Term], list[Term]] = [], []

    def rung(look: str, cell: Callable[[int], object], mapping: Mapping | None = None) -> Html:
        first, *second = (tag(f".cell.tone.{tone_of(alignment, pair[end], end)}", cell(end)) for end in ends)
        joint = tag("span.joint", _sign(mapping), title=relation_phrase(mapping)) if mapping else tag("span")
        return tag(f".rung.{look}", first, second and [joint, second])

    def step(line: Rung, end: int) -> Html:
        term, path = (line.subject, line.object)[end], paths[end]
        content = (
            tag("h4", differing_words(labels[end], labels[1 - end])) if line is own else term and isolate(term.label)
        )
        look = ("under" if term else "passing") * bool(path)
        is_part, indent = term and bool(path) and path[-1] not in term.parents, min(len(path), _DEEPEST_INDENT)
        path += filter(None, [term])
        return tag(f".step.{look}", is_part and PART, content, style=f"--oc-depth:{indent}", title=term and term.label)

    def facts(end: int) -> Html:
        term = (own.subject, own.object)[end]
        return term_facts(term, shown) if term else note("This ontology has no such term.")

    lines = (one for one in above if any(one[end] for end in ends))
    ladder = [rung("joined" * bool(one.mapping), partial(step, one), one.mapping) for one in lines]
    return tag(
        f".terms.{'single' * (len(ends) == 1)}",
        rung("origins", lambda end: origin(alignment, pair[end], end, links[end])),
        tag(".ladder", tag("div", ladder), data_about=pair),
        rung("own", partial(step, own), shown.mapping),
        tag(".scroll.details", rung("", facts), data_about=pair),
    )


def origin(alignment: Alignment, iri: str, end: int, *more: object) -> Html:
    """Whose term it is, and its identifier."""
    name = home_name(alignment, iri, SIDES[end]) or ontology_name(alignment, SIDES[end])
    identifier = not iri.startswith(VALUE) and tag("span.note", link(iri, short_id(iri)))
    return row(tag("b.home", isolate(name)), identifier, spacer(), more)


def term_facts(term: Term, shown: Row | None) -> Html:
    """The neighbours are marked that are mapped to those of the other term `shown`."""
    mapped = {iri for _, mapping in shown.neighbours for iri in mapping.pair} if shown else set()
    near = {"a kind of": term.parents, "part of": term.part_of, "its kinds": term.children, "its parts": term.parts}
    facts = {
        "also called": _listed(list(map(_name, term.synonyms))),
        **{title: _neighbours(terms, mapped) for title, terms in near.items()},
        "replaced by": _listed([_name(term.ontology.label(other)) for other in term.replaced_by]),
    }
    return join(
        row(term.obsolete and badge("obsolete", "bad"), term.kind != "class" and badge(term.kind)),
        tag("p.definition", plain_text(term.definition), dir="auto") if term.definition else note("No definition."),
        tag("dl.facts", (tag("div", tag("dt", name), tag("dd", value)) for name, value in facts.items() if value)),
    )


def named(alignment: Alignment, iri: str, end: int, label: str = "") -> Html:
    """A label with its ontology's mark, and what tells it apart: whose it is, or else its identifier."""
    ontology = alignment.ontologies.home(iri, end)
    label = label or ontology.label(iri)
    apart = home_note(alignment, iri) or (label in ontology.derived(homonyms) and [" ", tag("bdi.note", short_id(iri))])
    return tag(f"span.term.tone.{tone_of(alignment, iri, end)}", isolate(label), apart, title=label)


def pair_line(alignment: Alignment, one: Row, remark: str) -> Html:
    """A mapping in a list. The `remark` gives way to any status but the usual one."""
    mapping, sign = one.mapping, _sign(one.mapping)
    return join(
        named(alignment, mapping.subject, 0, one.subject_label),
        tag(
            "span.figure", sign != "=" and tag("b", sign, " ", title=relation_phrase(mapping)), confidence_text(mapping)
        ),
        named(alignment, mapping.object, 1, one.object_label),
        tag("span.figure", remark if one.status == "proposed" else status_badge(one.status)),
    )


def home_note(alignment: Alignment, iri: str) -> Html:
    """To stand after a label: in a network its ontology, and of several columns the value's."""
    first, name = alignment.ontologies[0], None if alignment.ontologies.is_pair else home_name(alignment, iri)
    if isinstance(first, Values) and iri in first.numbers and first.settings.columns[1:]:
        name = first.column_of(iri).name
    return join(" ", tag("bdi.note", f"({name})")) if name else join()


def mark(status: str) -> Html:
    return tag(f"span.mark.is-{status.replace(' ', '-')}", _MARKS[status], title=status)


def legend() -> Html:
    marks = (tag("p", mark(status), " ", status) for status in _MARKS)
    return join(marks, tag("p", PART, " a part of the term above; the others are kinds of it"))


def differing_words(label: str, other: str) -> Html:
    shared, pieces = {*words(other), *STOP_WORDS}, _PIECES.split(label)
    return tag("bdi", (tag("mark", one) if other and set(words(one)) - shared else breakable(one) for one in pieces))


def _sign(mapping: Mapping) -> str:
    return "≠" if mapping.negated else _SIGNS.get(mapping.relation, "~")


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
    names = [tag("span.name", name) for name in names]
    shown, rest = names[:_NAMES_SHOWN], names[_NAMES_SHOWN:]
    more = tag("details.folded", tag("summary", f"{total - _NAMES_SHOWN:,} more"), rest, total > len(names) and " …")
    return join(shown, total > _NAMES_SHOWN and more)
