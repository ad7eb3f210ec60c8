"""A networkx graph as a figure: laid out here, built with pyvis, and drawn by static/graph.js.

Nodes have a `label`, and perhaps a `note` under it, a `tone`, a `side` to lean to, and a `role` that outlines them.
Edges point up and have `kind` (a key of `_LINES`), and perhaps `label`, `title` (a tooltip), `both_ways`, `backwards`,
`level` (draw its ends side by side), `mark` (what a plan does to it) and `call` (the action that a click runs).
If nodes have a `column`, they stand in columns by their `rank`, under the graph's `headings`.
The graph's `names` say what each tone stands for. With its `sides_apart`, the source's terms stay on the left.
"""

import json
import re
import unicodedata
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, NamedTuple

import networkx as nx
from pyvis.network import Network

from curation.present.markup import Html
from widgets.framework.elements import encoded, join, tag
from widgets.graph.layout import Box, Places, Wire, in_columns, lay_out
from widgets.graph.routing import routed

if TYPE_CHECKING:
    Graph = nx.DiGraph[Any]
else:
    Graph = nx.DiGraph

_FONT = "Arial, 'Liberation Sans', Helvetica, sans-serif"
_NODE_SIZE, _EDGE_SIZE = 14, 12
_NODE_COLUMNS, _EDGE_COLUMNS = 18, 12
_PADDING = 7
_HEADS = 30
_ROOM = 480, 340
"""For the centres of the nodes."""
_SHORTEST_FOLD = 2
_LEANS = {"source": -1, "target": 1}


class _Line(NamedTuple):
    legend: str
    tone: str = "muted"
    width: float = 1.3
    dashes: tuple[int, ...] = ()
    level: bool = False


_LINES = {
    "is_a": _Line("is a kind of"),
    "narrower": _Line("is more specific than"),
    "part_of": _Line("is part of", dashes=(2, 3)),
    "new": _Line("follows from the mappings", "bad", 2.5, (2, 4)),
    "relation": _Line("another link, named on its arrow", dashes=(2, 3)),
    "logic": _Line("follows by logic", dashes=(2, 3)),
    "mapping": _Line("mapping", "text", 2, (8, 5), level=True),
    "proposal": _Line("proposed mapping", "accent", 2.5, (8, 5), level=True),
    "disjoint": _Line("clash", "bad", 3.5, level=True),
    "apart": _Line("not the same", "bad", 3.5),
}
_MARKED = _Line("changed by the plan", "accent", 3)

_HEAD = {"enabled": True, "type": "arrow", "scaleFactor": 0.5}
_BAR = {"enabled": True, "type": "bar", "scaleFactor": 0.01}
# An image with no source draws nothing, but ends the line at its box. So the label is in the middle of what is seen.
_NO_HEAD = {"enabled": True, "type": "image", "scaleFactor": 0.01}
_OPTIONS = {
    "physics": {"enabled": False},
    "layout": {"improvedLayout": False},
    # The wheel is left to scroll.
    "interaction": {"zoomView": False, "dragView": False, "hover": True, "selectConnectedEdges": False},
    "nodes": {"margin": _PADDING, "labelHighlightBold": False, "chosen": False, "font": {"face": _FONT}},
    "edges": {"arrowStrikethrough": False, "labelHighlightBold": False, "font": {"face": _FONT}},
}


def figure(graph: Graph, description: str, extras: object = None) -> Html:
    """The drawing with its legend. `description` is for screen readers."""
    data = json.dumps(network_data(graph), ensure_ascii=False, separators=(",", ":"))
    drawing = tag(".graph", data_network=data, role="img", aria_label=description)
    return tag("figure.picture", drawing, tag("figcaption.legend", _legend(graph), tag("span.row", extras)))


def network_data(graph: Graph) -> dict[str, Any]:
    """What vis-network needs, with every place fixed."""
    headings = [(name,) for name, _ in graph.graph.get("headings", ())]
    nodes: dict[Hashable, dict[str, Any]] = {
        (name,): {"label": name, "column": column, "tone": tone, "shape": "text"}
        for column, (name, tone) in enumerate(graph.graph.get("headings", ()))
    }
    nodes |= sorted(graph.nodes(data=True), key=lambda item: item[1].get("rank", 0))
    looks, boxes, edges = {node: _node_look(facts) for node, facts in nodes.items()}, {}, _single_edges(graph)
    for node, look in looks.items():
        text, lean = _measured(look["label"], _NODE_SIZE), _LEANS.get(nodes[node].get("side", ""), 0)
        boxes[node] = Box(text.width + 2 * _PADDING, text.height + 2 * _PADDING, lean, "sides_apart" in graph.graph)
    wires = [Wire(tail, head, _is_level(facts), _label_room(facts)) for tail, head, facts in edges]
    if any("column" in facts for facts in nodes.values()):
        columns = {node: facts.get("column", 2) for node, facts in nodes.items()}
        places = in_columns(boxes, wires, columns, headings)
    else:
        places = max((lay_out(boxes, wires, abreast) for abreast in (3, 2, 1)), key=_scale)
    layout = routed(boxes, wires, places)

    network = Network(directed=True)
    numbers = {node: number for number, node in enumerate(nodes)}
    for node, (x, y) in layout.places.items():
        network.add_node(numbers[node], x=round(x), y=round(y), **looks[node])
    for (tail, head, facts), curve in zip(edges, layout.curves, strict=True):
        network.add_edge(numbers[tail], numbers[head], id=len(network.edges), **_edge_look(facts, curve))
    drawn_nodes, drawn_edges, *_ = network.get_network_data()
    size = {"width": round(layout.width), "height": round(layout.height)}
    return {"nodes": drawn_nodes, "edges": drawn_edges, "options": _OPTIONS, **size}


def _scale(places: Places) -> float:
    """About that at which it is shown in a small window."""
    spans = (max(axis) - min(axis) for axis in zip(*places.values(), strict=True))
    return min(0.9, *(room / (span + 1) for room, span in zip(_ROOM, spans, strict=True)))


def fold_chains(graph: Graph) -> Graph:
    """A copy in which each long run of plain is-a steps is one edge, which names them in its tooltip."""

    def is_plain(node: Hashable) -> bool:
        edges = [*graph.in_edges(node, data=True), *graph.out_edges(node, data=True)]
        passes = graph.in_degree[node] == graph.out_degree[node] == 1 and not graph.nodes[node].get("role")
        return passes and all(facts["kind"] == "is_a" and not facts.get("mark") for *_, facts in edges)

    folded = graph.copy()
    for start, node in graph.edges:
        if is_plain(start):
            continue
        run = []
        while is_plain(node):
            run.append(node)
            (node,) = graph.successors(node)
        if len(run) >= _SHORTEST_FOLD and node != start and not folded.has_edge(start, node):
            folded.remove_nodes_from(run)
            passed = " → ".join(graph.nodes[each]["label"] for each in run)
            folded.add_edge(start, node, kind="is_a", label=f"via {len(run)} more", title=passed)
    return folded


def _single_edges(graph: Graph) -> list[tuple[Hashable, Hashable, dict[str, Any]]]:
    """The edges, with two that would lie on each other drawn as one with two heads."""
    found: dict[tuple[Hashable, Hashable], dict[str, Any]] = {}
    for tail, head, facts in graph.edges(data=True):
        if back := found.get((head, tail)):
            if facts.get("mark") and not back.get("mark"):
                back.update(facts, backwards=not facts.get("backwards"))
            back["both_ways"] = not str(back.get("mark")).startswith("weakened")
        elif tail != head:
            found[tail, head] = dict(facts)
    return [(*ends, facts) for ends, facts in found.items()]


def _is_level(facts: dict[str, Any]) -> bool:
    return bool(facts.get("level", _LINES[facts["kind"]].level))


def _edge_text(facts: dict[str, Any]) -> str:
    """The spaces keep the edge's own line clear of the letters."""
    lines = _wrapped(facts.get("mark") or facts.get("label") or "", _EDGE_COLUMNS).splitlines()
    return "\n".join(f"\N{NO-BREAK SPACE}{line}\N{NO-BREAK SPACE}" for line in lines)


def _label_room(facts: dict[str, Any]) -> Box:
    """A mapping always has room for a mark, so that the graph stays still as plans are selected."""
    text = _measured(_edge_text(facts), _EDGE_SIZE)
    if facts["kind"] == "mapping":
        text = Box(max(text.width, 84), max(text.height, 2 * _EDGE_SIZE))
    has_heads = _is_level(facts) and facts["kind"] != "disjoint"
    return Box(text.width + _HEADS * has_heads, text.height)


def _node_look(facts: dict[str, Any]) -> dict[str, Any]:
    tone, role = facts.get("tone", "plain"), facts.get("role")
    label = "\n".join(filter(None, (_wrapped(facts["label"], _NODE_COLUMNS), facts.get("note"))))
    return {
        "label": label or " ",
        "shape": facts.get("shape", "box"),
        "title": facts.get("title"),
        "font": {"size": _NODE_SIZE},
        "tone": tone,
        "outline": {"clash": "bad", "edit": "accent"}.get(role or "", tone),
        "borderWidth": 3 if role else 1,
        # The corners tell a pair's sides apart without colour.
        "shapeProperties": {"borderRadius": 12 if tone == "t1" else 3},
    }


def _edge_look(facts: dict[str, Any], curve: float) -> dict[str, Any]:
    line = _LINES[facts["kind"]]
    weight = _MARKED if facts.get("mark") else line
    backwards, both = bool(facts.get("backwards")), bool(facts.get("both_ways"))
    heads = {"to": both or not backwards, "from": both or backwards}
    pointed = facts["kind"] not in ("disjoint", "apart")
    smooth = {"enabled": bool(curve), "type": "curvedCW" if curve > 0 else "curvedCCW", "roundness": abs(curve)}
    return {
        "label": _edge_text(facts),
        "title": facts.get("title"),
        "call": facts.get("call") and encoded(facts["call"]),
        "font": {"size": _EDGE_SIZE, "align": "horizontal"},
        "tone": weight.tone,
        "width": weight.width,
        "dashes": list(line.dashes) or False,
        "smooth": smooth,
        "arrows": {end: (_HEAD if shown else _NO_HEAD) if pointed else _BAR for end, shown in heads.items()},
    }


def _wrapped(text: object, columns: int) -> str:
    """Long text gets longer lines, so that its box stays compact."""
    columns += len(str(text)) // 12
    lines = [""]
    for piece in re.findall(rf"\n|[^\s_/-]{{1,{columns}}}[ _/-]*|.", str(text)):
        if piece == "\n" or (lines[-1] and len(lines[-1] + piece.rstrip()) > columns):
            lines.append("")
        lines[-1] += piece.strip("\n")
    return "\n".join(line.strip() for line in lines)


def _measured(text: str, size: int) -> Box:
    """The room that text needs, on the generous side: only the browser knows the real widths."""

    def ems(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WF" or letter in "mwMW@%✕→⊘":
            return 1.0
        return 0.3 if letter in " fijlt.,:;'()" else 0.76 if letter.isupper() or not letter.isascii() else 0.57

    lines = text.splitlines()
    return Box(size * max((sum(map(ems, line)) for line in lines), default=0), size * len(lines))


def _legend(graph: Graph) -> Html:
    edges = [facts for *_, facts in graph.edges(data=True)]
    kinds = {facts["kind"] for facts in edges}
    keys = [(f"box.tone.{tone}", name) for tone, name in sorted(graph.graph.get("names", {}).items())]
    keys += [(f"line.{kind}", line.legend) for kind, line in _LINES.items() if kind in kinds]
    if any(facts.get("mark") for facts in edges):
        keys.append(("line.marked", _MARKED.legend))
    return join(tag("span", tag(f"i.{look}"), tag("bdi", text)) for look, text in keys)
