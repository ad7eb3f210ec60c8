"""How a consequence follows, step by step, in the terms of the ontologies."""

from dataclasses import dataclass
from functools import cached_property

from curation.logic.calculus import Inference
from curation.logic.proofs import Proof
from curation.logic.theory import Theory
from curation.model import Axiom, Direction
from curation.model.axioms import Node


@dataclass(frozen=True)
class Step:
    """Every `subject` is all of `premises`, and so it is `conclusion`. Each is an IRI or an expression tree.

    | `rule` | Why |
    |---|---|
    | stated | `direction` or `axiom` says so; a clash concludes `owl:Nothing` |
    | both | two premises make up an intersection |
    | logic | a part of an intersection, a union of which the premise is a member, or a thing and its negation |
    | link | the premise is an existential restriction, and `borrowed` tells what it leads to |
    | only | universal restrictions narrow where a link leads |
    | count | a bound on the number of links |
    | data | the premises are data ranges that share no value |
    | cases | the premise is a union, and `borrowed` has one fact for each case |
    | inherited | `borrowed` shows it of the premise |
    | property | no step of its own: a mapping or axiom about properties, on which the next other step relies |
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
    """Steps that each need only earlier ones; the last shows that `sub` is a `sup`, or that it is impossible."""

    sub: str
    sup: str
    steps: tuple[Step, ...]

    @cached_property
    def directions(self) -> frozenset[Direction]:
        return frozenset(step.direction for step in self.steps if step.direction)

    def axioms(self, side: int) -> tuple[Axiom, ...]:
        return tuple(dict.fromkeys(step.axiom for step in self.steps if step.axiom and step.side == side))

    def __repr__(self) -> str:
        return f"<Derivation: {len(self.steps)} steps, {len(self.directions)} of them mappings>"


def steps_of(theory: Theory, proof: Proof) -> tuple[Step, ...]:
    return tuple(dict.fromkeys(step for atom, reason in proof for step in _steps(theory, atom, reason)))


def _steps(theory: Theory, atom: int, reason: Inference) -> list[Step]:
    expression = theory.concepts.expression
    subject, conclusion = expression(atom), expression(reason.conclusion)
    premises = tuple(map(expression, reason.premises))
    steps = []
    for tag in reason.tags:
        cause = theory.premise(tag)
        direction, axiom = (cause, None) if isinstance(cause, Direction) else (None, cause)
        side = theory.side(tag) if axiom else None
        if reason.rule == "stated":
            return [Step("stated", subject, premises, conclusion, direction, axiom, side)]
        if isinstance(cause, Direction):
            steps.append(Step("property", subject, (cause.sub,), cause.sup, direction))
        else:
            steps.append(Step("property", subject, (), cause.tree, None, axiom, side))
    borrowed = tuple((expression(one), expression(other)) for one, other in reason.borrowed)
    return [*steps, Step(reason.rule, subject, premises, conclusion, borrowed=borrowed)]
