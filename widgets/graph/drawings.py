"""The graphs that panels and reports draw: of a violation, a one-to-many group and a child-matching pattern."""

from collections.abc import Callable
from itertools import islice, pairwise, permutations
from statistics import fmean

import networkx as nx

from curation.model import Alignment, Direction
from curation.model.evidence import Pattern
from curation.model.vocabulary import short_id
from curation.present.markup import Html
from curation.repairs.plan import Plan
from curation.repairs.ranking import label_scores
from curation.violations import Violation, ViolationKind
from curation.violations.wording import mapping_in_words, name_at, side_of
from widgets.graph.figure import Graph, figure, fold_chains

Opener = Callable[[str, str], object]
"""The action that opens a mapping, given its subject and object."""

_MEMBERS_DRAWN, _EDITS_ADDED = 9, 12
_TONES, _ORDERS_TRIED = 6, 120
_LIKENESS = ((0.999, "same name"), (0.7, "like name"), (-1, "unlike name"))


def tone_at(place: int) -> str:
    """The colour of an ontology, as the style sheet names it."""
    return f"t{place % _TONES}"


def tone_of(alignment: Alignment, iri: str, end: int) -> str:
    place = alignment.ontologies.place(iri, end)
    return "plain" if place is None else tone_at(place)


def side_names(alignment: Alignment) -> dict[str, str]:
    """What each ontology is called, by the `side` that a workspace takes for it."""
    return {role: name_at(alignment, place) for place, role in enumerate(alignment.ontologies.roles)}


def violation_figure(
    violation: Violation,
    plan: Plan | None = None,
    opener: Opener | None = None,
    fold: bool = True,
    extras: object = None,
) -> Html:
    """The violation's own graph, with all that `plan` changes."""
    alignment, kind = violation.alignment, violation.kind
    graph = _group_graph(violation) if kind == ViolationKind.ONE_TO_MANY else violation.graph()
    if plan:
        _add_edits(graph, alignment, plan)
    for tail, head, edge in graph.edges(data=True):
        if edge["kind"] == "is_a":
            edge["label"] = ""
        if (direction := edge.get("direction")) and (mapping := alignment.directions.get(direction)):
            is_whole = kind == ViolationKind.COLLISION or edge.get("both_ways")
            words, number = edge["label"], "" if mapping.confidence is None else f"{mapping.confidence:.2f}"
            edge.update(call=opener and (opener, *mapping.pair), both_ways=is_whole and len(mapping.directions) == 2)
            edge["title"] = mapping_in_words(alignment, mapping) + edge.get("title", "")
            edge["label"] = number if number and kind == ViolationKind.COLLISION else f"{words}\n{number}".strip()
            if plan and (rest := mapping.without(plan.directions)) is not mapping:
                edge["mark"] = "weakened to kind of" if rest else f"✕ removed\n{number}".strip()
                if rest:
                    edge.update(both_ways=False, backwards=rest.directions[0] != (tail, head))
        elif plan and edge.get("axiom") in plan.dropped_axioms:
            edge["mark"] = "✕ dropped"
    if kind == ViolationKind.UNSATISFIABLE:
        graph.nodes[violation.terms[0]]["note"] = "⊘ impossible"
    if kind == ViolationKind.NEW_SUBSUMPTION and not graph.has_edge(*violation.terms):
        graph.add_edge(*violation.terms, kind="new", label="new")
    if kind == ViolationKind.COLLISION:
        return figure(_in_columns(graph, violation), violation.summary, extras)
    return figure(_coloured(fold_chains(graph) if fold else graph, alignment), violation.summary, extras)


def pattern_graph(alignment: Alignment, subject: str, object_: str, pattern: Pattern) -> Graph:
    """The two parents side by side, above the children that link them."""
    graph = Graph(sides_apart=True)
    ends = [_add_term(graph, alignment, iri, role="goal") for iri in (subject, object_)]
    graph.add_edge(*ends, kind="proposal", label="same?", both_ways=True)
    for link in pattern.links:
        ends = [_add_term(graph, alignment, iri) for iri in (link.subject, link.object)]
        same = link.relation == "synonym"
        kind = "mapping" if same else link.relation
        # The two arms of an X cross at their middles, which is where their labels would stand.
        label = "" if pattern.shape == "X" and not same else str(round(float(link.score), 3))
        graph.add_edge(*ends, kind=kind, label=label, both_ways=same, level=same, title=", ".join(link.sources))
    return _coloured(graph, alignment)


def _coloured(graph: Graph, alignment: Alignment) -> Graph:
    """Colour alone must not tell three ontologies apart, so in a network each term also says whose it is."""
    ontologies, names = alignment.ontologies, graph.graph.setdefault("names", {})
    for node, facts in graph.nodes(data=True):
        side = facts.get("side") or ""
        place = {"source": 0, "target": 1}.get(side) if ontologies.is_pair else ontologies.place(node) if side else None
        if place is not None:
            facts["tone"], names[tone_at(place)] = tone_at(place), name_at(alignment, place)
            facts["label"] += f"\n({ontologies.names[place]})" * (not ontologies.is_pair)
    return graph


def _in_columns(graph: Graph, violation: Violation) -> Graph:
    """A column and a colour for each vocabulary, with the terms that collide joined."""
    alignment = violation.alignment
    chain: nx.Graph[str] = nx.Graph(list(graph.edges))
    chain.add_nodes_from(graph)
    *_, end = nx.single_source_shortest_path(chain, violation.terms[0])
    ranks = {node: float(rank) for rank, node in enumerate(dict.fromkeys((*nx.dfs_preorder_nodes(chain, end), *graph)))}
    homes = {node: alignment.ontologies.vocabulary(node) for node in ranks}

    def reach(order: tuple[str, ...]) -> int:
        return sum((order.index(homes[one]) - order.index(homes[other])) ** 2 for one, other in chain.edges)

    columns, tones = min(islice(permutations(dict.fromkeys(homes.values())), _ORDERS_TRIED), key=reach), {}
    for home in columns * 2:  # Each term goes to the mean level of its partners, so that few lines cross.
        own = [node for node in homes if homes[node] == home]
        own.sort(key=lambda node: fmean([ranks[one] for one in chain[node]] or [0]))
        ranks |= {node: place - len(own) / 2 for place, node in enumerate(own)}
    for node, home in homes.items():
        place, column = alignment.ontologies.place(node), columns.index(home)
        is_known = place is not None and home == alignment.ontologies.names[place]
        tones[home] = tone_at(place if is_known and place is not None else len(alignment.ontologies) + column)
        graph.nodes[node].update(column=column, rank=ranks[node], tone=tones[home], title=short_id(node))
    for same in alignment.apart.within(violation.terms):
        pairs = pairwise(sorted(filter(graph.has_node, same), key=ranks.__getitem__))
        graph.add_edges_from((pair for pair in pairs if not chain.has_edge(*pair)), kind="apart", label="kept apart")
    graph.graph["headings"] = [(home, tones[home]) for home in columns]
    return graph


def _group_graph(violation: Violation) -> Graph:
    """The one term, those that it is mapped to, and their parents, in three columns."""
    alignment, one, graph = violation.alignment, violation.terms[0], Graph()
    scores = label_scores(alignment, one, violation.terms[1:])
    graph.nodes[_add_term(graph, alignment, one, role="start")].update(column=0, rank=1)
    for iri in list(scores)[:_MEMBERS_DRAWN]:
        label = next(words for least, words in _LIKENESS if scores[iri] >= least)
        direction = next(way for way in (Direction(one, iri), Direction(iri, one)) if way in alignment.directions)
        title = f". The likeness of the names (ISub) is {scores[iri]:.2f}, from −1 to 1."
        graph.nodes[_add_term(graph, alignment, iri)]["column"] = 1
        graph.add_edge(*direction, kind="mapping", label=label, direction=direction, both_ways=True, title=title)
    if (more := len(scores) - _MEMBERS_DRAWN) > 0:
        graph.add_node("more", label=f"{more:,} more, less alike", column=1)
        graph.add_edge(one, "more", kind="mapping", label="", both_ways=True, members=list(scores)[_MEMBERS_DRAWN:])
    for iri, column in list(graph.nodes(data="column")):
        if term := alignment.ontologies.home(iri).get(iri):
            above = [("is_a", parent) for parent in term.parents] + [("part_of", whole) for whole in term.part_of]
            for kind, parent in sorted(above, key=lambda link: link[1].iri not in graph)[:1]:
                graph.nodes[_add_term(graph, alignment, parent.iri)].setdefault("column", 2 * column)
                graph.add_edge(iri, parent.iri, kind=kind)
    return graph


def _add_edits(graph: Graph, alignment: Alignment, plan: Plan) -> None:
    """A plan may change more than the one explanation holds. Past a dozen, the rest are counted in one box."""
    edges = [edge for *_, edge in graph.edges(data=True)]
    drawn = {frozenset(edge.get("direction") or ()) for edge in edges}
    changed = [one for one in (*plan.removed, *plan.weakened) if frozenset(one.pair) not in drawn]
    for edge in (edge for edge in edges if "members" in edge):
        hidden = [one for one in changed if not set(one.pair).isdisjoint(edge["members"])]
        edge["mark"], changed = f"{len(hidden):,} changed" * bool(hidden), [one for one in changed if one not in hidden]
    dropped = [axiom for axiom in plan.dropped_axioms if all(edge.get("axiom") != axiom for edge in edges)]
    for mapping in changed[:_EDITS_ADDED]:
        ends = [_add_term(graph, alignment, iri) for iri in mapping.directions[0]]
        graph.add_edge(*ends, kind="mapping", label="", direction=mapping.directions[0], both_ways=True)
    for axiom in dropped[:_EDITS_ADDED]:
        operator, *operands = axiom.tree
        if operator == "SubClassOf" and all(isinstance(one, str) for one in operands) and not graph.has_edge(*operands):
            graph.add_edge(*(_add_term(graph, alignment, iri) for iri in operands), kind="is_a", axiom=axiom)
        else:
            graph.add_node(axiom, label=axiom.sentence(alignment.label), note="✕ dropped", role="edit")
    if more := len(changed[_EDITS_ADDED:]) + len(dropped[_EDITS_ADDED:]):
        graph.add_node("edits", label=f"and {more:,} more edits", role="edit")
    for mapping in plan.added:
        ends = [_add_term(graph, alignment, iri) for iri in (*mapping.directions, mapping.pair)[0]]
        graph.add_edge(*ends, kind="proposal", label="added", both_ways=len(mapping.directions) == 2, level=False)


def _add_term(graph: Graph, alignment: Alignment, iri: str, role: str = "") -> str:
    if iri not in graph:
        graph.add_node(iri, label=alignment.label(iri), side=side_of(alignment, iri), role=role, title=short_id(iri))
    return iri
