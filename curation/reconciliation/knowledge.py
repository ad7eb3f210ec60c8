"""What follows from a graph before anything is compared: identity, sub-properties, inverses, symmetry and types."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property

import numpy as np
from pyroaring import BitMap
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from curation.formats.rdf.statements import BLANK, LABELS, TEXT, Statements
from curation.model.alignment import Alignment
from curation.model.columns import Ints
from curation.model.progress import track
from curation.model.vocabulary import OWL, PART_OF, RDFS, short_id
from curation.reconciliation.config import SUBCLASS_OF, TYPE
from curation.reconciliation.preorders import Closure, stacked

_SAME_AS = OWL + "sameAs"
_EQUIVALENT_CLASS = OWL + "equivalentClass"
_SUBPROPERTY_OF = RDFS + "subPropertyOf"
_EQUIVALENT_PROPERTY = OWL + "equivalentProperty"
_INVERSE_OF = OWL + "inverseOf"
_SCHEMA = (TYPE, SUBCLASS_OF, _SAME_AS, _EQUIVALENT_CLASS, _SUBPROPERTY_OF, _EQUIVALENT_PROPERTY, _INVERSE_OF)
_MAPPED_UNDER = "mapped under"
_NAMES_SHOWN = 3


class Knowledge:
    """Nodes that are the same are one node here. `predicates` are all those that will be asked about."""

    def __init__(self, statements: Statements, predicates: Collection[str], alignment: Alignment | None) -> None:
        self._statements, self._alignment = statements, alignment
        statements.fetch((*_SCHEMA, *LABELS))
        if alignment is not None:
            _add_alignment(statements, alignment)
        asked = [*predicates, TYPE, SUBCLASS_OF]
        for predicate in asked:
            statements.number(predicate)
        # A role is a predicate's number, doubled, plus 1 if it is read backwards.
        self._roles_under = Closure(_role_pairs(statements)[:, ::-1], 2 * len(statements.numbers))
        names = list(statements.numbers)
        roles = self._roles_under.of_all(2 * statements.numbers[predicate] for predicate in asked)
        statements.fetch([names[role // 2] for role in roles if not names[role // 2].startswith((BLANK, TEXT))])
        self.names = list(statements.numbers)
        self.size = len(self.names)
        same = statements.pairs(_SAME_AS)
        graph = sparse.coo_array((np.ones(len(same), bool), (same[:, 0], same[:, 1])), shape=(self.size, self.size))
        groups = connected_components(graph, directed=False)[1]
        self.node_of: Ints = np.unique(groups, return_index=True)[1][groups].astype(np.int32)
        """For the number of each name, the node: the first number among those that are the same."""

    def with_subproperties(self, predicates: Iterable[str]) -> list[str]:
        roles = self._roles_under.of_all(2 * self._statements.numbers[predicate] for predicate in predicates)
        names = (self.names[role // 2] for role in roles if role % 2 == 0)
        return sorted(name for name in names if not name.startswith(BLANK))

    def pairs(self, *predicates: str) -> Ints:
        """Rows of (subject, object) for which any of the predicates holds."""
        roles = self._roles_under.of_all(2 * self._statements.numbers[predicate] for predicate in predicates)
        stated = (self._statements.pairs(self.names[role // 2])[:, :: -1 if role % 2 else 1] for role in roles)
        return self.node_of[stacked(stated)]

    def hierarchy(self, upward: Collection[str], downward: Collection[str] = ()) -> Ints:
        """Rows of (specific, general), with what the alignment maps under something else."""
        edges = [
            self.pairs(*upward),
            self.pairs(*downward)[:, ::-1],
            self.node_of[self._statements.pairs(_MAPPED_UNDER)],
        ]
        if SUBCLASS_OF in upward:
            equivalent = self.node_of[self._statements.pairs(_EQUIVALENT_CLASS)]
            edges += [equivalent, equivalent[:, ::-1]]
        return stacked(edges)

    def instances(self, classes: Iterable[str]) -> Ints:
        typed = self.pairs(TYPE)
        return np.unique(typed[np.isin(typed[:, 1], self._subclasses.of_all(self._nodes(classes)).to_array()), 0])

    def superclasses(self, classes: Iterable[str]) -> BitMap:
        return Closure(self.hierarchy([SUBCLASS_OF]), self.size).of_all(self._nodes(classes))

    def named(self, *beginnings: str) -> BitMap:
        """The nodes with a name that begins in one of these ways."""
        numbers = [number for number, name in enumerate(self.names) if name.startswith(beginnings)]
        return BitMap(self.node_of[numbers].tolist())

    def label(self, node: int) -> str:
        """A node that has several names shows them all, as in "aspirin = acetylsalicylic acid"."""
        labels = sorted({self.label_of(self.names[number]) for number in self._aliases.get(node, (node,))})
        return " = ".join(labels[:_NAMES_SHOWN] + ["…"] * (len(labels) > _NAMES_SHOWN))

    def label_of(self, name: str) -> str:
        if label := self._statements.label(name):
            return label
        if name.startswith((BLANK, TEXT)):
            return name[1:] if name.startswith(TEXT) else "(unnamed)"
        return (short_id(name) if self._alignment is None else self._alignment.label(name)) or name

    def _nodes(self, names: Iterable[str]) -> list[int]:
        numbers = self._statements.numbers
        return [int(self.node_of[numbers[name]]) for name in names if name in numbers]

    @cached_property
    def _subclasses(self) -> Closure:
        return Closure(self.hierarchy([SUBCLASS_OF])[:, ::-1], self.size)

    @cached_property
    def _aliases(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = defaultdict(list)
        merged = self.node_of[self.node_of != np.arange(self.size)]
        for number in np.flatnonzero(np.isin(self.node_of, merged)).tolist():
            found[int(self.node_of[number])].append(number)
        return found


def _role_pairs(statements: Statements) -> Ints:
    """Rows of (role, role that it implies)."""
    typed = statements.pairs(TYPE)
    symmetric = typed[typed[:, 1] == statements.numbers.get(OWL + "SymmetricProperty", -1)][:, [0, 0]]
    inverse = 2 * stacked([statements.pairs(_INVERSE_OF), symmetric]) + np.array([0, 1], np.int32)
    mutual = stacked([2 * statements.pairs(_EQUIVALENT_PROPERTY), 2 * statements.pairs(_SAME_AS), inverse])
    one_way = 2 * stacked([statements.pairs(_SUBPROPERTY_OF), statements.pairs(_MAPPED_UNDER)])
    forwards = stacked([one_way, mutual, mutual[:, ::-1]])
    return stacked([forwards, forwards ^ 1])


def _add_alignment(statements: Statements, alignment: Alignment) -> None:
    """Exact mappings identify, the others order, and the two ontologies bring their own hierarchies."""
    known = [iri for direction in alignment.directions for iri in direction]
    known += [*alignment.source, *alignment.target]
    if statements.is_complete and not any(map(statements.mentions, known)):
        statements.warnings.append(f"The alignment bridges nothing: none of its terms occurs in {statements.name}.")
    for sub, sup in track(alignment.directions, "Applying the alignment"):
        statements.add(sub, _SAME_AS if (sup, sub) in alignment.directions else _MAPPED_UNDER, sup)
    for ontology in (alignment.source, alignment.target):
        numbers = np.array([statements.number(iri) for iri in ontology.iris], np.int32)
        of_properties = np.isin(ontology.is_a[:, 0], ontology.properties)
        statements.add_pairs(SUBCLASS_OF, numbers[ontology.is_a[~of_properties]])
        statements.add_pairs(_SUBPROPERTY_OF, numbers[ontology.is_a[of_properties]])
        if len(ontology.part_of):
            statements.add_pairs(PART_OF, numbers[ontology.part_of])
