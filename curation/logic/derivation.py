"""How a consequence follows, step by step: over atoms, and in the terms of the ontologies."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from curation.logic.theory import Theory
from curation.model import Axiom, Direction
from curation.model.axioms import Node

Fact = tuple[int, int]
"""An atom and one of its subsumers."""


class Inference(NamedTuple):
    """Whatever is all of `premises` is `conclusion`, given the statements `tags` and some facts about other atoms."""

    rule: str
    premises: tuple[int, ...]
    conclusion: int
    tags: tuple[int, ...] = ()
    borrowed: tuple[Fact, ...] = ()
    lemma: "Proof" = ()
    """A proof that supposes the subject to have a member."""


Proof = tuple[tuple[int, Inference], ...]
"""Inferences, each with the atom that it is about, and each after those that it needs."""


@dataclass(frozen=True)
class ProofStep:
    """Every `subject` is all of `premises`, and so it is `conclusion`. Each is an IRI or an expression tree.

    | `rule` | Why |
    |---|---|
    | told | `direction` or `axiom` says so; a clash concludes `owl:Nothing` |
    | conjunction | two premises make up an intersection |
    | logic | a part of an intersection, a union of which the premise is a member, or a thing and its negation |
    | existential | the premise is a link, and `borrowed` has the links that follow it, then what the last leads to |
    | only | universal restrictions narrow where a link leads |
    | count | a bound on the number of links |
    | data | the premises are data ranges that share no value, or one that lies within the conclusion |
    | cases | the premise is a union, and `borrowed` has one fact for each case |
    | property | the statements about properties alone |
    | individual | `borrowed` shows that the conclusion has a member, and that this can only be the subject |
    | exists | `borrowed` shows that something exists, to which the universal property links everything |
    | key | the subject shares its premises with the conclusion, another individual |
    | supposed | `borrowed` would follow if the subject had a member |
    | statement | no step of its own: a mapping or an axiom on which the next other step relies |
    """

    rule: str
    subject: Node
    premises: tuple[Node, ...]
    conclusion: Node
    direction: Direction | None = None
    axiom: Axiom | None = None
    side: int | None = None
    """The place of the ontology whose `axiom` it is: in a pair, 0 for the source and 1 for the target."""
    borrowed: tuple[tuple[Node, Node], ...] = ()
    """The (subject, conclusion) of earlier steps about other subjects."""


@dataclass(frozen=True)
class Derivation:
    """Steps that each need only earlier ones; the last shows that `sub` is a `sup`, or that it is unsatisfiable."""

    sub: str
    sup: str
    steps: tuple[ProofStep, ...]

    @cached_property
    def directions(self) -> frozenset[Direction]:
        return frozenset(step.direction for step in self.steps if step.direction)

    def axioms(self, side: int) -> tuple[Axiom, ...]:
        return tuple(dict.fromkeys(step.axiom for step in self.steps if step.axiom and step.side == side))

    def __repr__(self) -> str:
        return f"<Derivation: {len(self.steps)} steps, {len(self.directions)} of them mappings>"


def steps_of(theory: Theory, proof: Proof) -> tuple[ProofStep, ...]:
    return tuple(dict.fromkeys(step for atom, reason in proof for step in _steps(theory, atom, reason)))


def _steps(theory: Theory, atom: int, reason: Inference) -> Iterator[ProofStep]:
    expression = theory.concepts.expression
    subject, conclusion = expression(atom), expression(reason.conclusion)
    premises = tuple(map(expression, reason.premises)) or (subject,)
    for tag in reason.tags:
        cause = theory.premise(tag)
        direction, axiom = (cause, None) if isinstance(cause, Direction) else (None, cause)
        side = theory.side(tag) if axiom else None
        if reason.rule == "told" and tag == reason.tags[-1]:
            yield ProofStep("told", subject, premises, conclusion, direction, axiom, side)
        elif isinstance(cause, Direction):
            yield ProofStep("statement", subject, (cause.sub,), cause.sup, direction)
        else:
            yield ProofStep("statement", subject, (), cause.tree, None, axiom, side)
    if reason.rule != "told":
        borrowed = tuple((expression(one), expression(other)) for one, other in reason.borrowed)
        yield ProofStep(reason.rule, subject, premises, conclusion, borrowed=borrowed)
