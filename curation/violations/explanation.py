"""A violation in sentences, and as Markdown. A derivation is told one path at a time, from the bottom up."""

from collections.abc import Iterator
from typing import TYPE_CHECKING
from urllib.parse import quote

from curation.logic import Derivation, Step
from curation.model import Alignment, Direction, markup
from curation.model.axioms import Node, entities
from curation.model.vocabulary import BUILT_IN, NOTHING, THING, short_id
from curation.model.wording import quoted
from curation.violations.wording import (
    SIDES,
    listed,
    mapping_in_words,
    ontology_name,
    placed,
    predicate_in_words,
    side_of,
    thing_in_words,
)

if TYPE_CHECKING:
    from curation.violations.violation import Violation

_NAMES_LISTED = 5


def summary(violation: "Violation") -> str:
    alignment, terms = violation.alignment, violation.terms
    first = placed(alignment, terms[0], violation.side)
    if violation.kind == "unsatisfiable":
        return _incoherence_summary(violation, first)
    is_loop = violation.kind == "cycle"
    shown = terms[1 : _NAMES_LISTED + 1]
    others = [placed(alignment, iri) if is_loop else quoted(alignment.label(iri)) for iri in shown]
    if hidden := len(terms) - 1 - len(shown):
        others.append(f"{hidden:,} more")
    if violation.kind == "one_to_many":
        return f"{first} is mapped to {len(terms) - 1:,} terms: {listed(others)}."
    if is_loop:
        return f"The mappings close a loop through {listed([first, *others])}."
    claim = "a kind of" if violation.kind == "new_subsumption" else "the same as"
    silent = f"{ontology_name(alignment, violation.side)} does not say" if violation.side else "neither ontology says"
    more = violation.count - (1 if violation.kind == "new_subsumption" else len(terms) * (len(terms) - 1))
    also = f"; {markup.counted(more, 'more new link follows', 'more new links follow')}" if more > 0 else ""
    return f"The mappings make {quoted(alignment.label(terms[0]))} {claim} {listed(others)}, which {silent}{also}."


def _incoherence_summary(violation: "Violation", first: str) -> str:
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
    term = (alignment.source if iri in alignment.source else alignment.target)[iri]
    return term.kind.rpartition(" ")[2]


def sentences(violation: "Violation") -> list[str]:
    alignment = violation.alignment
    if violation.kind == "one_to_many":
        told = [_mapping_sentence(alignment, mapping.directions[0]) for mapping in violation.mappings]
        many = listed([quoted(alignment.label(iri)) for iri in violation.terms[1:]])
        return [*told, f"Taken together, these would make {many} the same thing."]
    told = [sentence for derivation in violation.derivations for sentence in _Story(alignment, derivation).tell()]
    if violation.kind in ("cycle", "new_equivalence"):
        told.append(f"So {listed([placed(alignment, iri) for iri in violation.terms])} are all the same.")
    if violation.suspect in violation.directions and violation.suspect in alignment.directions:
        suspect = mapping_in_words(alignment, alignment.directions[violation.suspect])
        told.append(f"The other clashes of this group differ in detail, but all use the mapping that {suspect}.")
    return told


def to_markdown(violation: "Violation") -> str:
    alignment, escape = violation.alignment, markup.escape_markdown
    lines = [f"**{escape(violation.summary)}**", ""]
    lines += [f"{number}. {escape(sentence)}" for number, sentence in enumerate(sentences(violation), 1)]
    lines += ["", "| Term | Ontology | Identifier |", "|---|---|---|"]
    nodes = (
        node for found in violation.derivations for step in found.steps for node in (*step.premises, step.conclusion)
    )
    for iri in dict.fromkeys((*violation.terms, *(iri for node in nodes for iri in entities(node)))):
        if (side := side_of(alignment, iri)) and not iri.startswith(BUILT_IN):
            lines.append(
                f"| {escape(alignment.label(iri))} | {escape(ontology_name(alignment, side))} | {_link(iri)} |"
            )
    return "\n".join([*lines, ""])


def _link(iri: str) -> str:
    if not iri.lower().startswith(("http://", "https://")):
        return markup.escape_markdown(iri)
    return f"[{markup.escape_markdown(short_id(iri))}]({quote(iri, safe=':/#?=&%+,;@~')})"


def _mapping_sentence(alignment: Alignment, direction: Direction) -> str:
    mapping = alignment.directions.get(direction)
    same = mapping is not None and len(mapping.directions) == 2
    verb = "is the same as" if same else "is a kind of"
    confidence = "" if mapping is None or mapping.confidence is None else f" of confidence {mapping.confidence:.2g}"
    return (
        f"A mapping{confidence} says that {placed(alignment, direction.sub)} {verb} {placed(alignment, direction.sup)}."
    )


def in_order(derivation: Derivation) -> Iterator[tuple[Step, list[Step]]]:
    """The steps one path at a time, each with the statements about properties on which it relies."""
    made: dict[tuple[Node, Node], tuple[Step, list[Step]]] = {}
    about_properties: list[Step] = []
    for step in derivation.steps:
        if step.rule == "property":
            about_properties.append(step)
        elif (step.subject, step.conclusion) not in made:
            made[step.subject, step.conclusion], about_properties = (step, about_properties), []
    stack = [((last.subject, last.conclusion), False) for last in derivation.steps[-1:]]
    while stack:
        fact, ready = stack.pop()
        if fact not in made:
            continue
        if ready:
            yield made.pop(fact)
            continue
        step = made[fact][0]
        needs = [*((step.subject, premise) for premise in step.premises), *step.borrowed]
        stack += [(fact, True), *((need, False) for need in reversed(needs) if need != fact)]


def is_plain(step: Step) -> bool:
    """Whether the step is one stated is-a link between named classes."""
    named = isinstance(step.conclusion, str) and step.conclusion != NOTHING and step.rule == "stated"
    return named and step.axiom is not None and step.axiom.tree == ("SubClassOf", *step.premises, step.conclusion)


class _Story:
    def __init__(self, alignment: Alignment, derivation: Derivation) -> None:
        self._alignment, self._derivation = alignment, derivation
        self._told: list[str] = []

    def tell(self) -> list[str]:
        previous = None
        for step, about_properties in in_order(self._derivation):
            for statement in about_properties:
                self._say(self._statement(statement))
            if is_plain(step) and previous and (previous.conclusion, previous.side) == (step.premises[0], step.side):
                self._told[-1] = f"{self._told[-1][:-1]}, which is a kind of {self._thing(step.conclusion)}."
                said = True
            else:
                said = self._say(self._statement(step)) if step.rule == "stated" else False
                self._say(self._inference(step))
            previous = step if is_plain(step) and said else None
        if self._derivation.sup != NOTHING and len(self._told) > 1:
            sub, sup = (placed(self._alignment, iri) for iri in (self._derivation.sub, self._derivation.sup))
            self._say(f"So {sub} is a kind of {sup}.")
        return self._told

    def _say(self, sentence: str | None) -> bool:
        if sentence is None or sentence in self._told:
            return False
        self._told.append(sentence)
        return True

    def _statement(self, step: Step) -> str | None:
        if step.direction:
            return _mapping_sentence(self._alignment, step.direction)
        if step.axiom is None or step.side is None:
            return None
        ontology = ontology_name(self._alignment, SIDES[step.side])
        if step.rule == "property":
            return f"In {ontology}, {step.axiom.sentence(self._alignment.label)}."
        if step.conclusion != NOTHING:
            return f"In {ontology}, {self._rule(step.premises[0], step.conclusion)}."
        # Of a long list of disjoint classes, only the two that clash matter.
        return f"But in {ontology}, nothing can be {self._thing(step.premises[0])}."

    def _rule(self, premise: Node, conclusion: Node) -> str:
        """The half of an axiom that a step uses, which of a definition is easier to read than the whole."""
        if isinstance(premise, tuple) or premise == THING:
            return f"{self._subject(premise)} {predicate_in_words(self._alignment, conclusion)}"
        if isinstance(conclusion, tuple):
            return f"every {self._thing(premise)} {predicate_in_words(self._alignment, conclusion)}"
        return f"{self._thing(premise)} is a kind of {self._thing(conclusion)}"

    def _inference(self, step: Step) -> str | None:
        """What the step shows, unless that goes without saying."""
        subject, conclusion = self._subject(step.subject), predicate_in_words(self._alignment, step.conclusion)
        if step.conclusion == NOTHING:
            premises = listed([self._thing(premise) for premise in step.premises])
            reasons = {
                "link": f"it {predicate_in_words(self._alignment, step.premises[0])}, and there can be no such link",
                "data": f"no value is both {premises}",
                "count": f"it cannot be both {premises}",
                "cases": f"it is {premises}, and each case is impossible",
                "inherited": f"it is {premises}",
                "logic": f"it cannot be {premises}",
            }
            return f"So {subject} is impossible{f': {reasons[step.rule]}' if step.rule in reasons else ''}."
        if step.rule == "cases":
            return f"In each possible case, then, {subject} {conclusion}."
        if step.rule in ("stated", "logic"):
            return None
        return f"So {subject} {conclusion}."

    def _subject(self, node: Node) -> str:
        if isinstance(node, str) and not node.startswith(BUILT_IN):
            return placed(self._alignment, node)
        if node == THING:
            return "everything"
        return f"whatever {predicate_in_words(self._alignment, node)}"

    def _thing(self, node: Node) -> str:
        return thing_in_words(self._alignment, node)
