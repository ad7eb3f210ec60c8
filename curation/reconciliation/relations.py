"""The relations of a graph, each as its facets, with those that are the same in one group."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
from pyroaring import BitMap

from curation.formats.rdf.statements import BLANK, Statements
from curation.model.alignment import Alignment
from curation.model.columns import Ints, unique_rows
from curation.model.errors import UsageError
from curation.model.progress import track
from curation.model.vocabulary import BUILT_IN, local_name, namespace_of
from curation.model.wording import counted
from curation.reconciliation.config import TYPE, Dimension, ReconciliationConfig
from curation.reconciliation.knowledge import Knowledge
from curation.reconciliation.linking import Problem
from curation.reconciliation.preorders import Members, Preorder, by_classes, by_links, stacked
from curation.reconciliation.rules import Facet, Thresholds

_NO_SOURCE = "(no source)"


@dataclass(frozen=True, eq=False)
class Relations:
    """Relations are numbered in the order of their IRIs."""

    iris: list[str]
    labels: list[str]
    sources: list[str]
    groups: Ints
    """For each relation, its row of the problem, which those that are the same share."""
    problem: Problem
    dimensions: tuple[Dimension, ...]
    components: list[list[str]]
    """The names of each dimension's components."""
    names: dict[int, str]
    """What to call each member, and each class that is a member's place."""
    warnings: list[str]

    def facets(self, relation: int) -> list[Facet]:
        row = self.problem.rows[self.groups[relation]].tolist()
        return [facets[number] for facets, number in zip(self.problem.facets, row, strict=True)]

    def named(self, members: Iterable[int]) -> tuple[str, ...]:
        return tuple(sorted(self.names[member] for member in members))

    def stated(self, facet: Facet) -> tuple[str, ...]:
        """The names of the members, without the dependencies."""
        return self.named({member for _, members in facet.components for member in members})


def find_relations(statements: Statements, config: ReconciliationConfig, alignment: Alignment | None) -> Relations:
    predicates = [name for dimension in config.dimensions for name in _predicates(dimension)]
    predicates += [config.source] if config.source else []
    missing = _missing(statements, config, alignment)
    knowledge = Knowledge(statements, predicates, alignment)
    nodes = knowledge.instances(config.relation_types)
    if not len(nodes):
        classes = " or ".join(config.relation_types)
        raise UsageError(f"{statements.name} holds no relations: nothing in it is a {classes}. {missing}".strip())
    components = [_components(knowledge, dimension, nodes) for dimension in config.dimensions]
    empty = ", ".join(dimension.name for dimension, own in zip(config.dimensions, components, strict=True) if not own)
    hollow = f"No relation in {statements.name} has a member in {empty}."
    if empty and (missing or not any(components)):
        raise UsageError(f"{hollow} {missing or 'Check the components and member types of the configuration.'}")
    warnings = [*statements.warnings, *[missing] * bool(missing), *[hollow] * bool(empty)]

    dependencies = _dependencies(knowledge, config, components)
    facets, columns, preorders = [], [], []
    names: dict[int, str] = {}
    for dimension, own, needed in zip(config.dimensions, components, dependencies, strict=True):
        distinct, column = _facets(nodes, list(own.values()), needed)
        members = BitMap(member for facet in distinct for member in facet.aggregate)
        preorder = _preorder(knowledge, dimension, members)
        if dimension.order == "classes" and members and min(preorder.above) >= knowledge.size:
            warnings.append(f"No member of {dimension.name} has a class that counts, so only equal members compare.")
        names |= {node: knowledge.label(node) for node in members | BitMap(preorder.above) if node < knowledge.size}
        facets.append(distinct)
        columns.append(column)
        preorders.append(preorder)
    rows, groups = np.unique(np.array(columns, np.int32).T, axis=0, return_inverse=True)
    thresholds = Thresholds(config.min_specified, config.min_similarity, config.min_comparable)

    numbers = _by_iri(knowledge, nodes, config.base, warnings)
    own_nodes = knowledge.node_of[list(numbers.values())]
    relations = Relations(
        iris=list(numbers),
        labels=[statements.label(knowledge.names[number]) or local_name(iri) for iri, number in numbers.items()],
        sources=_sources(knowledge, config.source, list(numbers), own_nodes.tolist()),
        groups=groups.ravel()[np.searchsorted(nodes, own_nodes)].astype(np.int32),
        problem=Problem(preorders, facets, rows, thresholds),
        dimensions=config.dimensions,
        components=[[knowledge.label_of(predicate) for predicate in own] for own in components],
        names=names,
        warnings=warnings,
    )
    _warn_of_bare(relations)
    return relations


def _predicates(dimension: Dimension) -> list[str]:
    ordering = [*dimension.upward_predicates, *dimension.downward]
    typing = dimension.class_predicates if dimension.order == "classes" else ()
    return [*dimension.components, *dimension.dependencies, *ordering, *typing]


def _missing(statements: Statements, config: ReconciliationConfig, alignment: Alignment | None) -> str:
    """A sentence on what the configuration names in vain, or ""."""
    named = [*config.relation_types, *([config.source] if config.source else [])]
    for dimension in config.dimensions:
        named += [*dimension.member_types, *_predicates(dimension)]
    lacking = [
        name
        for name in dict.fromkeys(named)
        if not name.startswith(BUILT_IN)
        and not statements.mentions(name)
        and not (alignment and (alignment.involving(name) or alignment.ontologies.holds(name)))
    ]
    if not lacking:
        return ""
    # Classes and predicates are few, and what was meant is among them.
    nodes = list(statements.numbers)
    classes = np.unique(statements.pairs(TYPE)[:, 1]).tolist()
    known = {local_name(iri).casefold(): iri for iri in sorted([*statements.predicates, *(nodes[n] for n in classes)])}

    def hinted(name: str) -> str:
        close = get_close_matches(local_name(name).casefold(), known, n=1, cutoff=0.85)
        return f"{name} (it has {known[close[0]]})" if close else name

    return f"The configuration names what {statements.name} lacks: {', '.join(map(hinted, lacking))}."


def _components(knowledge: Knowledge, dimension: Dimension, relations: Ints) -> dict[str, Ints]:
    """Rows of (relation, member), for each predicate that has any."""
    allowed = knowledge.instances(dimension.member_types) if dimension.member_types else None
    found = {}
    for predicate in track(knowledge.with_subproperties(dimension.components), f"Collecting {dimension.name}"):
        pairs = knowledge.pairs(predicate)
        pairs = pairs[np.isin(pairs[:, 0], relations)]
        pairs = pairs if allowed is None else pairs[np.isin(pairs[:, 1], allowed)]
        if len(pairs):
            found[predicate] = pairs
    return found


def _dependencies(knowledge: Knowledge, config: ReconciliationConfig, components: list[dict[str, Ints]]) -> list[Ints]:
    """For each dimension, rows of (relation, something of that dimension on which one of its members depends)."""
    found = []
    for dimension, own in zip(config.dimensions, components, strict=True):
        if dimension.dependencies:
            needs = _grouped(knowledge.pairs(*dimension.dependencies))
            stated = unique_rows(stacked(own.values())).tolist()
            found += [(relation, needed) for relation, member in stated for needed in needs.get(member, ())]
    pairs = np.array(found, np.int32).reshape(-1, 2)
    belonging = (
        knowledge.instances(dimension.member_types) if dimension.member_types else stacked(own.values())[:, 1]
        for dimension, own in zip(config.dimensions, components, strict=True)
    )
    return [pairs[np.isin(pairs[:, 1], members)] for members in belonging]


def _facets(relations: Ints, components: list[Ints], dependencies: Ints) -> tuple[list[Facet], list[int]]:
    """The distinct facets, sorted so that like ones are linked together, and the number of each relation's."""
    parts: dict[int, list[tuple[int, Members]]] = defaultdict(list)
    for number, pairs in enumerate(track(components, "Collecting components")):
        for relation, members in _grouped(pairs).items():
            parts[relation].append((number, members))
    aggregates = _grouped(stacked([*components, dependencies]))
    own = [Facet(tuple(parts.get(relation, ())), aggregates.get(relation, ())) for relation in relations.tolist()]
    numbers = {facet: number for number, facet in enumerate(sorted(set(own)))}
    return list(numbers), [numbers[facet] for facet in own]


def _grouped(pairs: Ints) -> dict[int, Members]:
    firsts, seconds = unique_rows(pairs).T
    keys, starts = np.unique(firsts, return_index=True)
    values, bounds = seconds.tolist(), [*starts.tolist(), len(seconds)]
    return {key: tuple(values[bounds[place] : bounds[place + 1]]) for place, key in enumerate(keys.tolist())}


def _preorder(knowledge: Knowledge, dimension: Dimension, members: BitMap) -> Preorder:
    if dimension.order == "inclusion":
        return by_links(members, stacked([]), knowledge.size)
    edges = knowledge.hierarchy(dimension.upward_predicates, dimension.downward)
    if dimension.order == "links":
        return by_links(members, edges, knowledge.size)
    if dimension.class_namespaces:
        classes = knowledge.named(*dimension.class_namespaces)
    else:
        # Every member has the member types, which therefore say as little as the paper's ⊤.
        classes = BitMap(range(knowledge.size)) - knowledge.superclasses(dimension.member_types)
    classes -= knowledge.named(*BUILT_IN, BLANK)
    return by_classes(members, knowledge.pairs(*dimension.class_predicates), edges, classes, knowledge.size)


def _by_iri(knowledge: Knowledge, nodes: Ints, base: str, warnings: list[str]) -> dict[str, int]:
    """The number of each name of a relation, by the IRI to write for it."""
    found, blanks = {}, 0
    for number in np.flatnonzero(np.isin(knowledge.node_of, nodes)).tolist():
        name = knowledge.names[number]
        if name.startswith(BLANK):
            blanks += 1
            name = f"{base}blank-{blanks}"
        found[name] = number
    if blanks:
        warnings.append(f"Named {counted(blanks, 'relation')} without an IRI {base}blank-1 and so on, in file order.")
    return dict(sorted(found.items()))


def _sources(knowledge: Knowledge, predicate: str | None, iris: list[str], nodes: list[int]) -> list[str]:
    if predicate is None:
        return [namespace_of(iri) for iri in iris]
    stated = _grouped(knowledge.pairs(predicate))
    names = {own: " + ".join(sorted(map(knowledge.label, own))) for own in set(stated.values())}
    return [names[stated[node]] if node in stated else _NO_SOURCE for node in nodes]


def _warn_of_bare(relations: Relations) -> None:
    problem = relations.problem
    bare = np.ones(len(problem.rows), bool)
    for facets, column in zip(problem.facets, problem.rows.T, strict=True):
        bare &= np.array([not facet.components for facet in facets])[column]
    if found := np.flatnonzero(bare[relations.groups]).tolist():
        relations.warnings.append(
            f"Nothing is specified of {counted(len(found), 'relation')}, such as {relations.labels[found[0]]}; "
            "every other relation counts as more specific."
        )
