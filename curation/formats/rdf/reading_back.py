"""The axioms that a graph's statements spell, by the same rules as the reader of RDF."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from curation.formats.owl import annotations
from curation.formats.owl.collector import Collector, literal
from curation.formats.rdf import names
from curation.formats.rdf.axioms import AXIOM_PREDICATES, CHARACTERISTICS, GROUPS, axiom_of
from curation.formats.rdf.expressions import BOOLEANS, PARTS, Anonymous, Expressions, Incomplete, TooDeep
from curation.formats.rdf.graph import Index, Term, Triple
from curation.model.axioms import Tree
from curation.model.columns import Kind
from curation.model.ontology import Ontology
from curation.model.progress import track
from curation.model.signature import is_well_formed
from curation.model.vocabulary import BUILT_IN, OWL, THING

_PARTS = PARTS | {OWL + "inverseOf": "inverseOf"}
_PROPERTY = int(Kind.OBJECT_PROPERTY | Kind.DATA_PROPERTY)
_DEEPEST = 250


class AxiomReader:
    """`ontology` is what was read from the graph's source; it tells the kinds of properties and datatypes."""

    def __init__(self, index: Index, ontology: Ontology) -> None:
        self._index, self._collector = index, Collector()
        for number in np.flatnonzero(ontology.kinds & (_PROPERTY | Kind.DATATYPE)).tolist():
            self._collector.builder.declare(ontology.iris[number], int(ontology.kinds[number]))
        below = index.having(names.SUBPROPERTY)
        self._collector.inherit_roles([(a, b) for a, _, b in below if isinstance(a, str) and isinstance(b, str)])
        self.role_of = cache(self._collector.role_of)
        self._verb_of = cache(self._find_verb)

    def nameless(self) -> Iterator[Triple]:
        """The statements of axioms that are about no named entity, such as general class inclusions."""
        for node in track(self._index.subjects(), "Finding general axioms"):
            if isinstance(node, int):
                pairs = self._index.about(node)
                for predicate, value in pairs:
                    is_expression = predicate == OWL + "inverseOf" and value == dict(reversed(pairs))[predicate]
                    if (predicate in AXIOM_PREDICATES and not is_expression) or value in (*GROUPS, *CHARACTERISTICS):
                        yield node, predicate, value

    def axiom(self, triple: Triple) -> Tree | None:
        """None for an annotation, a declaration, or what the reader would skip."""
        subject, predicate, value = triple
        if isinstance(subject, str) and isinstance(value, str):
            role = self.role_of(predicate)
            if predicate == names.SUBCLASS or annotations.HIERARCHY.get(role or 0):
                return "SubClassOf", subject, value
            if role in annotations.HIERARCHY:
                return "SubClassOf", value, subject
        verb = _verb_of_type(value) if predicate == names.TYPE else self._verb_of(predicate)
        if verb is None:
            return None
        expressions = Expressions(self._collector, _DEEPEST)
        self._gather(expressions, [value, subject] if isinstance(subject, int) or verb == "onProperty" else [value])
        if verb in BOOLEANS:
            expressions.parts[verb][-1] = value
            verb, value = "equivalentClass", -1
        expressions.close()
        try:
            tree = axiom_of(subject, verb, _node(value), expressions)
        except (Anonymous, Incomplete, TooDeep):
            return None
        return tree if is_well_formed(tree) else None

    def _find_verb(self, predicate: str) -> str | None:
        if predicate in AXIOM_PREDICATES:
            return AXIOM_PREDICATES[predicate]
        if (part := PARTS.get(predicate)) in (*BOOLEANS, "onProperty"):
            return part
        return predicate if self._collector.builder.kind_of(predicate) & _PROPERTY else None

    def _gather(self, expressions: Expressions, starts: list[Term]) -> None:
        pending: list[Term] = [node for node in starts if isinstance(node, int)]
        pending += [node for node in starts[1:] if isinstance(node, str)]
        seen = set(pending)
        while pending:
            node = pending.pop()
            for predicate, value in self._index.about(node):
                if predicate in _PARTS:
                    expressions.parts[_PARTS[predicate]].setdefault(node, _node(value))
                    # A list's cells may have IRIs.
                    if value not in seen and (
                        isinstance(value, int) or predicate in (names.REST, *names.UNORDERED_LISTS)
                    ):
                        seen.add(value)
                        pending.append(value)


def _verb_of_type(value: Term) -> str | None:
    if isinstance(value, str) and value.startswith(BUILT_IN) and value != THING:
        return CHARACTERISTICS.get(value) or GROUPS.get(value)
    return "type"


def _node(term: Term) -> object:
    return literal(*term) if isinstance(term, tuple) else term
