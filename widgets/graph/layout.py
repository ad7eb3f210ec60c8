"""Places for the nodes of a small graph, as a hierarchy or in columns, so that nothing overlaps.

Terms joined by a level edge (a mapping, a clash) stand side by side as one block, which halves the height. Blocks are
put in rows, with edges pointing up. Rows are then sorted and slid so that each block is near its neighbours.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise, permutations
from statistics import fmean

import networkx as nx

_GAP = 26
_ROW_GAP = 30
_LINE = 15
_SWEEPS = 8


@dataclass(frozen=True)
class Box:
    width: float
    height: float
    lean: int = 0
    """Negative for a node that prefers the left of its block."""
    insists: bool = False
    """It stays on that side even if edges then cross."""


@dataclass(frozen=True)
class Wire:
    tail: Hashable
    head: Hashable
    level: bool = False
    """Whether its ends should stand side by side."""
    label: Box = Box(0, 0)


Block = tuple[Hashable, ...]
Places = dict[Hashable, tuple[float, float]]
"""The centre of each node."""


def in_columns(
    boxes: dict[Hashable, Box], wires: Sequence[Wire], column_of: dict[Hashable, int], headings: Sequence[Hashable]
) -> Places:
    """In the order of `boxes`, each node stands as near as it can to the level of its neighbours on the left."""
    links = nx.Graph([(wire.tail, wire.head) for wire in wires])
    links.add_nodes_from(boxes)
    within = [wire.label.height for wire in wires if column_of[wire.tail] == column_of[wire.head] and wire.label.width]
    pitch = max(box.height for box in boxes.values()) + _GAP + (max(within) + _LINE if within else 0)
    # Labels on wires that fan out from one node are only half as far apart as the wires' far ends.
    pitch = max(pitch, 2 * max((wire.label.height for wire in wires), default=0) + 4)
    x, levels, left = dict[Hashable, float](), dict[Hashable, float](), 0.0
    for number in sorted(set(column_of.values())):
        column = [node for node in boxes if column_of[node] == number]
        width = max(boxes[node].width for node in column)
        x |= dict.fromkeys(column, left + width / 2)
        leaving = (
            wire for wire in wires if min(ends := (column_of[wire.tail], column_of[wire.head])) == number < max(ends)
        )
        left += width + max((wire.label.width for wire in leaving), default=0) + 2 * _GAP
        wish = {node: fmean([levels[one] for one in links[node] if one in levels] or [0]) for node in column}
        order = [node for node in column if node not in headings]
        pushed = list(accumulate((wish[node] for node in order), lambda above, own: max(own, above + 1)))
        shift = fmean(wish[node] for node in order) - fmean(pushed)
        levels |= {node: level + shift for node, level in zip(order, pushed, strict=True)}
    top = min(levels.values()) * pitch - max(box.height for box in boxes.values()) / 2 - _GAP
    return {node: (x[node], top if node in headings else levels[node] * pitch) for node in boxes}


def lay_out(boxes: dict[Hashable, Box], wires: Sequence[Wire], abreast: int = 3) -> Places:
    """No more than `abreast` nodes are joined into a block."""
    boxes, blocks = dict(boxes), _blocks(boxes, wires, abreast)
    row_of = _rows(blocks, wires)
    labelled = [({wire.tail, wire.head}, wire.label) for wire in wires if wire.label.width]
    for (piece, label), (other, _) in permutations(labelled, 2):
        # Labels on two wires that fan out from one node are only half as far apart as the wires' far ends.
        ends = piece ^ other
        if len(ends) == 2 and len({row_of[end] for end in ends}) == 1 and len({row_of[end] for end in piece}) == 2:
            (end,) = ends & piece
            boxes[end] = replace(boxes[end], width=max(boxes[end].width, 2 * label.width))
    rows = [[block for block in blocks if row_of[block[0]] == row] for row in range(max(row_of.values()) + 1)]
    across, down, bottom = _Across(boxes, wires, row_of).place(rows), {}, 0.0
    for number in reversed(range(len(rows))):
        height = max((boxes[node].height for block in rows[number] for node in block), default=0)
        down[number] = bottom + height / 2
        labels = [label.height for piece, label in labelled if {row_of[end] for end in piece} == {number, number - 1}]
        bottom += height + _ROW_GAP + max(labels, default=0) + _LINE * any(labels)
    return {node: (across[node], down[row_of[node]]) for node in boxes}


def _blocks(boxes: dict[Hashable, Box], wires: Sequence[Wire], abreast: int) -> list[Block]:
    """Chains of nodes that stand side by side."""
    block_of: dict[Hashable, Block] = {node: (node,) for node in boxes}
    level = nx.Graph([(wire.tail, wire.head) for wire in wires if wire.level])
    # A loop reads best as a rectangle, up one side and down the other.
    looped = not nx.is_directed_acyclic_graph(nx.DiGraph([(wire.tail, wire.head) for wire in wires]))
    for wire in wires:
        one, other = block_of[wire.tail], block_of[wire.head]
        if not wire.level or one == other or max(level.degree[wire.tail], level.degree[wire.head]) > 2:
            continue
        if len(one) + len(other) > abreast:
            continue
        upward = nx.DiGraph([(block_of[w.tail], block_of[w.head]) for w in wires if not w.level])
        upward.add_nodes_from((one, other))
        reaches = upward.has_edge if looped else lambda a, b, graph=upward: nx.has_path(graph, a, b)
        between = [w for w in wires if {block_of[w.tail], block_of[w.head]} == {one, other}]
        if len(between) > 1 or reaches(one, other) or reaches(other, one):
            continue
        joined = (one if one[-1] == wire.tail else one[::-1]) + (other if other[0] == wire.head else other[::-1])
        block_of.update(dict.fromkeys(joined, joined))
    return [b if boxes[b[0]].lean <= boxes[b[-1]].lean else b[::-1] for b in dict.fromkeys(block_of.values())]


def _rows(blocks: list[Block], wires: Sequence[Wire]) -> dict[Hashable, int]:
    """Each node's row, counted from the bottom."""
    block_of = {node: block for block in blocks for node in block}
    upward: nx.DiGraph[Block] = nx.DiGraph()
    upward.add_nodes_from(blocks)
    for wire in wires:
        low, high = block_of[wire.tail], block_of[wire.head]
        if not nx.has_path(upward, high, low):
            upward.add_edge(low, high)
    row = {block: number for number, blocks in enumerate(nx.topological_generations(upward)) for block in blocks}
    for block in sorted(blocks, key=lambda block: -row[block]):
        if upward.out_degree[block] > upward.in_degree[block]:
            row[block] = min(row[above] for above in upward.successors(block)) - 1
    return {node: row[block] for node, block in block_of.items()}


class _Across:
    """Finds each node's place from left to right."""

    def __init__(self, boxes: dict[Hashable, Box], wires: Sequence[Wire], row_of: dict[Hashable, int]) -> None:
        self.boxes, self.row_of = boxes, row_of
        self.labels = {frozenset((wire.tail, wire.head)): wire.label.width for wire in wires}
        self.links = nx.Graph([(wire.tail, wire.head) for wire in wires])
        self.links.add_nodes_from(boxes)
        self.x: dict[Hashable, float] = dict.fromkeys(boxes, 0.0)

    def place(self, rows: list[list[Block]]) -> dict[Hashable, float]:
        for row in rows:
            self._slide(row, ())
        for sweep in range(_SWEEPS):
            step = 1 if sweep % 2 else -1
            for row in rows[::step]:
                self._slide(row, (-step,) if sweep < _SWEEPS - 2 else (-1, 1))
        return self.x

    def _offsets(self, block: Block) -> list[float]:
        """The centres of a block's nodes, from its left edge."""
        offsets = [self.boxes[block[0]].width / 2]
        for one, other in pairwise(block):
            halves = (self.boxes[one].width + self.boxes[other].width) / 2
            offsets.append(offsets[-1] + halves + self.labels[frozenset((one, other))] + _GAP)
        return offsets

    def _wish(self, block: Block, looking: tuple[int, ...]) -> tuple[float, float]:
        """Where the block's left edge would best be, and how far its edges would still slant."""
        wishes = [
            self.x[other] - offset
            for node, offset in zip(block, self._offsets(block), strict=True)
            for other in self.links[node]
            if any((self.row_of[other] - self.row_of[node]) * way > 0 for way in looking)
        ] or [min(self.x[node] - self.boxes[node].width / 2 for node in block)]
        best = fmean(wishes)
        return best, round(sum(abs(wish - best) for wish in wishes))

    def _width(self, block: Block) -> float:
        return self._offsets(block)[-1] + self.boxes[block[-1]].width / 2

    def _slide(self, row: list[Block], looking: tuple[int, ...]) -> None:
        for place, block in enumerate(row):
            if not self.boxes[block[0]].insists:
                row[place] = min(block, block[::-1], key=lambda way: self._wish(way, looking)[1])
        wish = {block: self._wish(block, looking)[0] for block in row}
        row.sort(key=lambda block: wish[block] + self._width(block) / 2)
        # Pushing right and pushing left both keep the gaps, and so does the mean of the two.
        pushed_right, pushed_left = dict(wish), dict(wish)
        for one, other in pairwise(row):
            pushed_right[other] = max(wish[other], pushed_right[one] + self._width(one) + _GAP)
        for other, one in pairwise(row[::-1]):
            pushed_left[one] = min(wish[one], pushed_left[other] - self._width(one) - _GAP)
        for block in row:
            edge = (pushed_right[block] + pushed_left[block]) / 2
            self.x.update((node, edge + offset) for node, offset in zip(block, self._offsets(block), strict=True))
