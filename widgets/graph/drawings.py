"""The graphs that panels and reports draw: of a violation, a one-to-many group and a child-matching pattern."""

from collections.abc import Callable
from typing import Any

from curation.model import Alignment, Direction, Mapping
from curation.model.evidence import Pattern
from curation.model.vocabulary import short_id
from curation.repairs.plan import Plan
from curation.text.isub import isub
from curation.violations import Violation, ViolationKind
from curation.violations.wording import home_name, mapping_in_words, name_at, side_of
from widgets.graph.figure import Graph, fold_chains

Opener = Callable[[str, str], object]
"""The action that opens a mapping, given its subject and object."""

MEMBERS_DRAWN = 5
_PARENTS_DRAWN = 2


def side_names(alignment: Alignment) -> dict[str, str]:
    """What each ontology is called, by the `side` that a workspace takes for it."""
    return {role: name_at(alignment, place) for place, role in enumerate(alignment.ontologies.roles)}


def violation_graph(
    violation: Violation, plan: Plan | None = None, *, opener: Opener | None = None, fold: bool = True
) -> Graph:
    """The violation's own graph, with what `plan` changes marked."""
    alignment = violation.alignment
    graph = _group_graph(violation) if violation.kind == ViolationKind.ONE_TO_MANY else violation.graph()
    for *_, edge in graph.edges(data=True):
        if edge["kind"] == "is_a":
            edge["label"] = ""
        if (direction := edge.get("direction")) and (mapping := alignment.directions.get(direction)):
            edge.update(title=mapping_in_words(alignment, mapping), call=opener and (opener, *mapping.pair))
            if violation.kind == ViolationKind.COLLISION:
                edge.update(both_ways=True, level=False)
            edge["mark"] = plan and _mark(mapping, plan, edge)
        elif plan and edge.get("axiom") in plan.dropped_axioms:
            edge["mark"] = "✕ dropped"
    for mapping in plan.added if plan else ():
        ends = [_add_term(graph, alignment, iri) for iri in mapping.pair]
        graph.add_edge(*ends, kind="proposal", label="added", both_ways=True, level=False)
    if violation.kind == ViolationKind.UNSATISFIABLE:
        graph.nodes[violation.terms[0]]["label"] += "\n⊘ impossible"
    if violation.kind == ViolationKind.NEW_SUBSUMPTION and not graph.has_edge(*violation.terms):
        graph.add_edge(*violation.terms, kind="new", label="new")
    if not alignment.ontologies.is_pair:
        _name_ontologies(graph, alignment)
    return fold_chains(graph) if fold else graph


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
    if not alignment.ontologies.is_pair:
        _name_ontologies(graph, alignment)
    return graph


def _name_ontologies(graph: Graph, alignment: Alignment) -> None:
    """Two colours cannot tell three ontologies apart, so each term says whose it is."""
    for node, facts in graph.nodes(data=True):
        name = home_name(alignment, node) if facts["side"] else None
        label, _, rest = facts["label"].partition("\n⊘")
        facts.update(side=None, label=label + f"\n({name})" * bool(name) + f"\n⊘{rest}" * bool(rest))


def _group_graph(violation: Violation) -> Graph:
    """The group under its parents, with each member's ISub on its mapping."""
    alignment, one, graph = violation.alignment, violation.terms[0], Graph()
    scores = {iri: isub(alignment.label(one), alignment.label(iri)) for iri in violation.terms[1:]}
    drawn = sorted(scores, key=lambda iri: -scores[iri])[:MEMBERS_DRAWN]
    _add_term(graph, alignment, one, role="start")
    for iri in drawn:
        facts = {"label": f"ISub {scores[iri]:.2f}", "direction": Direction(one, iri), "both_ways": True}
        graph.add_edge(one, _add_term(graph, alignment, iri), kind="mapping", level=False, **facts)
    for iri in (*drawn, one):
        if term := alignment.ontologies.home(iri).get(iri):
            above = [("is_a", parent) for parent in term.parents] + [("part_of", whole) for whole in term.part_of]
            above.sort(key=lambda link: link[1].iri not in graph)
            for kind, parent in above[: _PARENTS_DRAWN if len(drawn) == 2 else 1]:
                graph.add_edge(iri, _add_term(graph, alignment, parent.iri), kind=kind)
    return graph


def _add_term(graph: Graph, alignment: Alignment, iri: str, role: str = "") -> str:
    if iri not in graph:
        graph.add_node(iri, label=alignment.label(iri), side=side_of(alignment, iri), role=role, title=short_id(iri))
    return iri


def _mark(mapping: Mapping, plan: Plan, edge: dict[str, Any]) -> str:
    in_group = edge.get("both_ways")
    if plan.directions.isdisjoint(mapping.directions if in_group else [edge["direction"]]):
        return ""
    mark = "✕ weakened" if mapping.without(plan.directions) else "✕ removed"
    return f"{edge['label']}\n{mark}" if in_group else mark
