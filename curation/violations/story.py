"""A derivation told in sentences: one path at a time, from the bottom up."""

from collections.abc import Iterator
from typing import TypeGuard

from curation.logic import Derivation, ProofStep
from curation.model import Alignment, Direction
from curation.model.axioms import Node
from curation.model.vocabulary import BUILT_IN, NOTHING, THING
from curation.model.wording import Name, listed, predicate_in_words, quoted, subject_in_words, thing_in_words
from curation.violations.wording import home_name, name_at, placed

_AND, _ONE = "ObjectIntersectionOf", "ObjectOneOf"


def mapping_sentence(alignment: Alignment, direction: Direction, *, also: bool = False) -> str:
    mapping = alignment.directions.get(direction)
    same = mapping is not None and len(mapping.directions) == 2
    verb = f"is {'also ' * also}{'the same as' if same else 'a kind of'}"
    confidence = "" if mapping is None or mapping.confidence is None else f" of confidence {mapping.confidence:.2g}"
    return (
        f"A mapping{confidence} says that {placed(alignment, direction.sub)} {verb} {placed(alignment, direction.sup)}."
    )


def in_order(derivation: Derivation) -> Iterator[tuple[ProofStep, list[ProofStep]]]:
    """The steps one path at a time, each with the statements about properties on which it relies."""
    made: dict[tuple[Node, Node], tuple[ProofStep, list[ProofStep]]] = {}
    about_properties: list[ProofStep] = []
    for step in derivation.steps:
        if step.rule == "statement":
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


def _is_plain(step: ProofStep) -> bool:
    """Whether the step is one stated is-a link between named classes."""
    named = isinstance(step.conclusion, str) and step.conclusion != NOTHING and step.rule == "told"
    return named and step.axiom is not None and step.axiom.tree == ("SubClassOf", *step.premises, step.conclusion)


class Story:
    def __init__(self, alignment: Alignment, derivation: Derivation) -> None:
        self._alignment, self._derivation = alignment, derivation
        self._steps = list(in_order(derivation))
        self._told: list[str] = []
        self._said: set[str] = set()
        self._set_out_from: set[tuple[Node, Node]] = set()

    def tell(self) -> list[str]:
        previous = None
        for supposed in (step.subject for step, _ in self._steps if step.rule == "supposed"):
            self._say(f"Suppose that something {predicate_in_words(supposed, self._label)}.")
        for step, about_properties in self._steps:
            for statement in about_properties if step.rule != "told" else ():  # That would be the mapping's way back.
                self._say(self._statement(statement))
            if _is_plain(step) and previous and (previous.conclusion, previous.side) == (step.premises[0], step.side):
                above = thing_in_words(step.conclusion, self._label)
                self._said.discard(self._told[-1])
                self._told[-1] = f"{self._told[-1][:-1]}, which is a kind of {above}."
                said = True
            else:
                said = self._say(self._statement(step)) if step.rule == "told" else False
                self._say(self._inference(step))
            previous = step if _is_plain(step) and said else None
            if said:
                self._set_out_from.add((step.subject, step.premises[0]))
        if self._derivation.sup != NOTHING and len(self._told) > 1:
            sub, sup = (placed(self._alignment, iri) for iri in (self._derivation.sub, self._derivation.sup))
            self._say(f"So {sub} is a kind of {sup}.")
        return self._told

    def _say(self, sentence: str | None) -> bool:
        if sentence is None or sentence in self._said:
            return False
        self._told.append(sentence)
        self._said.add(sentence)
        return True

    def _statement(self, step: ProofStep) -> str | None:
        """What a mapping or an axiom says. "Also" marks where a second path forks off."""
        also = step.rule == "told" and (step.subject, step.premises[0]) in self._set_out_from
        if step.direction:
            return mapping_sentence(self._alignment, step.direction, also=also)
        if step.axiom is None or step.side is None:
            return None
        ontology = name_at(self._alignment, step.side)
        if step.rule == "statement":
            return f"In {ontology}, {step.axiom.sentence(self._alignment.label)}."
        premise = step.premises[0]
        if step.conclusion == NOTHING:
            # Of a long list of disjoint classes, only the two that clash matter.
            return f"But in {ontology}, nothing can be {thing_in_words(premise, self._label)}."
        conclusion = self._part_used(step)
        predicate = predicate_in_words(conclusion, self._label)
        if also:
            predicate = f"is also{predicate[2:]}" if predicate.startswith("is ") else f"also {predicate}"
        every = "every " * (isinstance(conclusion, tuple) and isinstance(premise, str) and premise != THING)
        return f"In {ontology}, {every}{_subject(premise, self._label)} {predicate}."

    def _part_used(self, step: ProofStep) -> Node:
        """Of a definition, only the parts that later steps need."""
        whole = step.conclusion
        if not isinstance(whole, tuple) or whole[0] != _AND:
            return whole
        users = [other for other, _ in self._steps if whole in other.premises]
        parts = list(dict.fromkeys(other.conclusion for other in users))
        if not parts or not set(parts) <= set(whole[1:]):
            return whole
        return (_AND, *parts) if parts[1:] else parts[0]

    def _inference(self, step: ProofStep) -> str | None:
        """What the step shows, unless that goes without saying."""
        term = step.subject[1] if isinstance(step.subject, tuple) and step.subject[0] == _ONE else step.subject
        name = self._name_beside(term)
        subject = placed(self._alignment, term) if _is_term(term) else _subject(term, name)
        if step.conclusion == NOTHING:
            if isinstance(term, tuple):
                subject = f"there can be nothing that {predicate_in_words(step.subject, name)}"
            return f"So {subject}{' is impossible' * isinstance(term, str)}{_why_unsatisfiable(step, name)}."
        if step.rule in ("told", "logic"):
            return None
        if step.rule == "individual":
            one = thing_in_words(step.premises[0], name)
            return f"So there is something that {predicate_in_words(step.conclusion, name)}, and it can only be {one}."
        if step.rule == "key":
            return f"So {subject} is the same as {thing_in_words(step.conclusion, name)}."
        if step.rule == "conjunction" and step.subject in step.premises and _is_term(term):
            other = next(premise for premise in step.premises if premise != step.subject)
            return f"So {subject} {predicate_in_words(other, name)}."
        opening = "In each possible case, then," if step.rule == "cases" else "So"
        return f"{opening} {subject} {predicate_in_words(step.conclusion, name)}."

    def _label(self, iri: str) -> str:
        return quoted(self._alignment.label(iri))

    def _name_beside(self, subject: Node) -> Name:
        """Names a term with its ontology, unless that is the subject's."""
        home = home_name(self._alignment, str(subject))

        def name(iri: str) -> str:
            at_home = iri.startswith(BUILT_IN) or home_name(self._alignment, iri) == home
            return self._label(iri) if at_home else placed(self._alignment, iri)

        return name


def _is_term(node: Node) -> TypeGuard[str]:
    return isinstance(node, str) and not node.startswith(BUILT_IN)


def _subject(node: Node, name: Name) -> str:
    if isinstance(node, tuple) and node[0] != _ONE:
        return subject_in_words(node, name)
    return "everything" if node == THING else thing_in_words(node, name)


def _why_unsatisfiable(step: ProofStep, name: Name) -> str:
    if step.rule == "supposed" and (other := step.borrowed[0][0]) != step.subject:
        return f": if there were one, {thing_in_words(other, name)} would be impossible"
    if step.premises == (step.subject,):
        return ""
    premises = listed(
        [thing_in_words(premise, name) for premise in step.premises[: 1 if step.rule == "cases" else None]]
    )
    reasons = {
        "existential": f": it {predicate_in_words(step.premises[0], name)}, and there can be no such link",
        "data": f": no value is {'both ' * (len(step.premises) == 2)}{premises}",
        "count": f": it cannot be both {premises}",
        "cases": f": it is {premises}, and each case is impossible",
        "logic": f": it cannot be {premises}",
    }
    return reasons.get(step.rule, "")
