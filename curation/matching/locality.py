"""Locality-based modules (Cuenca Grau et al.): all that an ontology says about what some terms are.

An axiom is local if it becomes trivially true once every class and property outside the signature is taken as empty.
The module takes each axiom that is not, adds its entities to the signature, and goes on until nothing changes.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import compress, filterfalse

import numpy as np

from curation.model import Kind, Ontology
from curation.model.axioms import Node, Tree, entities, map_entities
from curation.model.columns import Adjacency, Axioms, Texts
from curation.model.progress import Stage
from curation.model.vocabulary import NOTHING, THING

_EMPTY_WITH_ANY_OPERAND = ("IntersectionOf", "SomeValuesFrom", "HasValue", "HasSelf", "InverseOf", "PropertyChain")
_SAID_OF_THE_FIRST = ("Property", "PropertyOf", "PropertyDomain", "PropertyRange", "HasKey")


def module(ontology: Ontology, seeds: Iterable[int]) -> Ontology:
    """The ⊥-locality module for the entities numbered `seeds`, with the names of its terms."""
    signature = Signature(ontology, seeds, ontology.axioms.others)
    return _restricted(ontology, signature.members, list(filterfalse(signature.is_local, ontology.axioms.others)))


class Signature:
    """The entities of the module for `seeds`, by the ontology's plain links and these of its other axioms."""

    def __init__(self, ontology: Ontology, seeds: Iterable[int], others: Sequence[Tree]) -> None:
        self._ontology, axioms = ontology, ontology.axioms
        self.members: set[int] = set()
        links = np.concatenate([axioms.subclasses, axioms.existentials[:, :2], axioms.existentials[:, ::2]])
        above, mentions = Adjacency(links, len(ontology.iris)), defaultdict[int, list[int]](list)
        for place, tree in enumerate(others):
            for entity in set(entities(tree)):
                mentions[entity].append(place)
        pending, taken = [*seeds, *([ontology.numbers[THING]] if THING in ontology.numbers else [])], set[int]()

        def take(places: Iterable[int]) -> None:
            for place in places:
                if place not in taken and not self.is_local(others[place]):
                    taken.add(place)
                    pending.extend(entities(others[place]))

        take(range(len(others)))
        with Stage(f"Extracting a module of {ontology.name}") as stage:
            while pending:
                if (entity := pending.pop()) not in self.members:
                    self.members.add(entity)
                    pending += above[entity]
                    take(mentions.get(entity, ()))
                    stage.advance()

    def is_local(self, axiom: Tree) -> bool:
        operator, *operands = axiom
        if operator == "SubClassOf":
            return self._is_empty(operands[0]) or self._is_everything(operands[1])
        if operator.startswith("Equivalent") or operator in ("InverseObjectProperties", "DisjointUnion"):
            return all(map(self._is_empty, operands)) or all(map(self._is_everything, operands))
        if operator.startswith("Disjoint"):
            return sum(not self._is_empty(operand) for operand in operands) <= 1
        if operator.endswith(_SAID_OF_THE_FIRST) and operator != "ReflexiveObjectProperty":
            return self._is_empty(operands[0])
        if operator.endswith(("Assertion", "Individual", "Individuals")):
            # Facts are never local. Taking only those that touch the signature keeps the modules small.
            return self.members.isdisjoint(entities(axiom))
        return False

    def _is_empty(self, node: Node) -> bool:
        if not isinstance(node, tuple):
            kind = self._ontology.kinds[int(node)]
            if kind & Kind.BUILT_IN or not kind & (Kind.CLASS | Kind.OBJECT_PROPERTY | Kind.DATA_PROPERTY):
                return self._ontology.iris[int(node)] == NOTHING
            return node not in self.members
        operator, *operands = node
        if operator.endswith(_EMPTY_WITH_ANY_OPERAND):
            return any(map(self._is_empty, operands))
        if operator.endswith(("MinCardinality", "ExactCardinality")):
            return int(operands[0][1]) > 0 and any(map(self._is_empty, operands[1:]))
        if operator == "ObjectComplementOf":
            return self._is_everything(operands[0])
        return operator == "ObjectUnionOf" and all(map(self._is_empty, operands))

    def _is_everything(self, node: Node) -> bool:
        if not isinstance(node, tuple):
            return self._ontology.iris[int(node)] == THING
        operator, *operands = node
        if operator.endswith("AllValuesFrom"):
            return self._is_empty(operands[0]) or self._is_everything(operands[-1])
        if operator.endswith("MaxCardinality"):
            return any(map(self._is_empty, operands[1:]))
        if operator == "ObjectComplementOf":
            return self._is_empty(operands[0])
        if operator == "ObjectUnionOf":
            return any(map(self._is_everything, operands))
        return operator == "ObjectIntersectionOf" and all(map(self._is_everything, operands))


def _restricted(ontology: Ontology, members: set[int], others: list[Tree]) -> Ontology:
    kept = np.zeros(len(ontology.iris), bool)
    kept[list(members)] = True
    number = (np.cumsum(kept) - 1).astype(np.int32)
    texts, rows = ontology.texts, kept[ontology.texts.entity]
    tables = (number[table[kept[table[:, 0]]]] for table in (ontology.axioms.subclasses, ontology.axioms.existentials))
    return Ontology(
        ontology.name,
        list(compress(ontology.iris, kept)),
        ontology.kinds[kept],
        Texts(
            number[texts.entity[rows]],
            texts.field[rows],
            list(compress(texts.text, rows)),
            list(compress(texts.language, rows)),
        ),
        Axioms(next(tables), next(tables), [map_entities(tree, number.item) for tree in others]),
        prefixes=ontology.prefixes,
        language=ontology.language,
    )
