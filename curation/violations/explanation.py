"""A violation in one sentence, in several, and as Markdown."""

from collections.abc import Iterator
from itertools import chain, pairwise
from urllib.parse import quote

from curation.logic import Derivation
from curation.model import Alignment, Direction
from curation.model.axioms import entities
from curation.model.vocabulary import BUILT_IN, short_id
from curation.model.wording import listed, quoted
from curation.present import markup
from curation.violations.consequence import MOST_LINKS, Consequence
from curation.violations.kinds import ViolationKind
from curation.violations.story import Story, mapping_sentence
from curation.violations.wording import home_name, mapping_in_words, placed, side_of

_NAMES_LISTED = 5


def summary(violation: Consequence) -> str:
    alignment, terms = violation.alignment, violation.terms
    first = placed(alignment, terms[0], violation.side)
    if violation.kind == ViolationKind.UNSATISFIABLE:
        return _incoherence_summary(violation, first)
    if violation.kind == ViolationKind.COLLISION:
        return _collision_summary(violation)
    is_loop = violation.kind == ViolationKind.CYCLE
    shown = terms[1 : _NAMES_LISTED + 1]
    others = [placed(alignment, iri) if is_loop else quoted(alignment.label(iri)) for iri in shown]
    if hidden := len(terms) - 1 - len(shown):
        others.append(f"{hidden:,} more")
    if violation.kind == ViolationKind.ONE_TO_MANY:
        return f"{first} is mapped to {len(terms) - 1:,} terms: {listed(others)}."
    if is_loop:
        return f"The mappings close a loop through {listed([first, *others])}."
    claim = "a kind of" if violation.kind == ViolationKind.NEW_SUBSUMPTION else "the same as"
    silent = (
        f"{home_name(alignment, terms[0], violation.side)} does not say" if violation.side else "neither ontology says"
    )
    more = violation.count - (1 if violation.kind == ViolationKind.NEW_SUBSUMPTION else len(terms) * (len(terms) - 1))
    also = f"; {markup.counted(more, 'more new link follows', 'more new links follow')}" if more > 0 else ""
    return f"The mappings make {quoted(alignment.label(terms[0]))} {claim} {listed(others)}, which {silent}{also}."


def _collision_summary(violation: Consequence) -> str:
    alignment = violation.alignment
    pair = next(iter(alignment.apart.within(violation.terms)))[:2]
    names = listed([quoted(alignment.label(iri)) for iri in pair])
    home, other = map(alignment.ontologies.vocabulary, pair)
    more = len(violation.terms) - len(pair)
    also = f"; {markup.counted(more, 'more term collides', 'more terms collide')}" if more else ""
    return f"A chain of exact matches joins {names}, which {home if home == other else 'a curator'} keeps apart{also}."


def _collision_sentences(violation: Consequence) -> list[str]:
    alignment, told, said = violation.alignment, [], set[frozenset[str]]()
    for path in violation.chains:
        links = [link for link in pairwise(path) if frozenset(link) not in said]
        said.update(map(frozenset, links))
        told += [mapping_sentence(alignment, Direction(*link)) for link in links]
        ends = path[0], path[-1]
        denied = ", which a curator has denied" * (len(set(map(alignment.ontologies.vocabulary, ends))) > 1)
        told.append(f"So {listed([placed(alignment, iri) for iri in ends])} would be the same thing{denied}.")
    return told


def _incoherence_summary(violation: Consequence, first: str) -> str:
    alignment = violation.alignment
    kinds = [_kind(alignment, iri) for iri in violation.affected if iri != violation.terms[0]]
    own = _kind(alignment, violation.terms[0])
    others = [
        markup.counted(kinds.count(kind), f"{'other ' * (kind == own)}{kind}", f"{'other ' * (kind == own)}{plural}")
        for kind, plural in (("class", "classes"), ("property", "properties"), ("individual", "individuals"))
        if kind in kinds
    ]
    also = f", and with it {listed(others)}" if others else ""
    return f"The mappings make {'' if own == 'class' else f'the {own} '}{first} impossible{also}."


def _kind(alignment: Alignment, iri: str) -> str:
    return alignment.ontologies.home(iri)[iri].kind.rpartition(" ")[2]


def sentences(violation: Consequence) -> list[str]:
    alignment = violation.alignment
    if violation.kind == ViolationKind.COLLISION:
        return _collision_sentences(violation)
    if violation.kind == ViolationKind.ONE_TO_MANY:
        told = [mapping_sentence(alignment, mapping.directions[0]) for mapping in violation.mappings]
        many = listed([quoted(alignment.label(iri)) for iri in violation.terms[1:]])
        return [*told, f"Taken together, these would make {many} the same thing."]
    told = [sentence for derivation in _worth_telling(violation) for sentence in Story(alignment, derivation).tell()]
    if violation.kind in (ViolationKind.CYCLE, ViolationKind.NEW_EQUIVALENCE):
        names = [placed(alignment, iri) for iri in violation.terms[:MOST_LINKS]]
        told.append(f"So {listed(names)} are {'all ' * (len(names) > 2)}the same.")
        if (more := len(violation.terms) - MOST_LINKS) > 0:
            told.append(f"The same goes for {more:,} more.")
    if violation.suspect in violation.directions and violation.suspect in alignment.directions:
        suspect = mapping_in_words(alignment, alignment.directions[violation.suspect])
        told.append(f"The rest of this group fail in similar ways, all through the mapping that {suspect}.")
    return told


def _worth_telling(violation: Consequence) -> Iterator[Derivation]:
    """All but a way back that only takes the same exact mappings in reverse."""
    told = set[Direction]()
    for derivation in violation.derivations:
        is_new = any(Direction(*way[::-1]) not in told for way in derivation.directions)
        if is_new or any(step.axiom for step in derivation.steps):
            yield derivation
        told |= derivation.directions


def to_markdown(violation: Consequence) -> str:
    alignment, escape = violation.alignment, markup.escape_markdown
    lines = [f"**{escape(summary(violation))}**", ""]
    lines += [f"{number}. {escape(sentence)}" for number, sentence in enumerate(sentences(violation), 1)]
    lines += ["", "| Term | Ontology | Identifier |", "|---|---|---|"]
    nodes = (
        node for found in violation.derivations for step in found.steps for node in (*step.premises, step.conclusion)
    )
    for iri in dict.fromkeys(
        (*violation.terms, *chain(*violation.chains), *(iri for node in nodes for iri in entities(node)))
    ):
        if (side := side_of(alignment, iri)) and not iri.startswith(BUILT_IN):
            lines.append(
                f"| {escape(alignment.label(iri))} | {escape(home_name(alignment, iri, side) or '')} | {_link(iri)} |"
            )
    return "\n".join([*lines, ""])


def _link(iri: str) -> str:
    if not iri.lower().startswith(("http://", "https://")):
        return markup.escape_markdown(iri)
    return f"[{markup.escape_markdown(short_id(iri))}]({quote(iri, safe=':/#?=&%+,;@~')})"
