"""Each edge as one line: straight if that is clear, and else in the slightest curve that passes the boxes."""

from collections.abc import Hashable, Sequence
from math import atan2, cos, dist, pi, sin
from typing import NamedTuple

from widgets.graph.layout import Box, Places, Wire

Point = tuple[float, float]
_Room = tuple[Point, Box]

_MARGIN, _CLEARANCE = 12, 4
_CURVES = [0.0, *(sign * step / 20 for step in range(2, 17, 2) for sign in (1, -1))]
_PIXELS_A_SAMPLE = 6


class Layout(NamedTuple):
    places: Places
    curves: list[float]
    """For each wire, vis-network's roundness: clockwise if it is positive."""
    width: float
    height: float


def routed(boxes: dict[Hashable, Box], wires: Sequence[Wire], places: Places) -> Layout:
    """The short wires choose first, since they have the least choice."""
    curves: dict[Wire, float] = {}
    labels: list[_Room] = []
    lines: list[_Room] = []
    nodes = {node: (places[node], box) for node, box in boxes.items()}
    for wire in sorted(wires, key=lambda wire: dist(places[wire.tail], places[wire.head])):
        passed = [room for node, room in nodes.items() if node not in (wire.tail, wire.head)]
        best: tuple[float, float, list[_Room]] | None = None
        for curve in _CURVES:
            line = [(point, Box(0, 0)) for point in points_along(nodes[wire.tail], nodes[wire.head], curve)]
            label = line[len(line) // 2][0], wire.label
            faults = 3 * _overlaps(line, passed) + _overlaps(line, labels)
            if wire.label.width:
                faults += 6 * _overlaps([label], [*nodes.values(), *labels]) + bool(_overlaps([label], lines))
            if best is None or faults + 2 * abs(curve) < best[0]:
                best = faults + 2 * abs(curve), curve, line
            if not faults:
                break
        assert best
        _, curves[wire], line = best
        labels += [(line[len(line) // 2][0], wire.label)] * bool(wire.label.width)
        lines += line
    rooms = [*nodes.values(), *labels, *lines]
    xs = [x + way * (box.width / 2 + _MARGIN) for (x, _), box in rooms for way in (-1, 1)]
    ys = [y + way * (box.height / 2 + _MARGIN) for (_, y), box in rooms for way in (-1, 1)]
    left, top = min(xs), min(ys)
    moved = {node: (x - left, y - top) for node, (x, y) in places.items()}
    return Layout(moved, [curves[wire] for wire in wires], max(xs) - left, max(ys) - top)


def points_along(tail: _Room, head: _Room, curve: float) -> list[Point]:
    """On the quadratic curve that vis-network draws for that roundness, from the edge of one box to the other."""
    start, end = tail[0], head[0]
    angle = atan2(start[1] - end[1], end[0] - start[0]) + (curve + 1) * pi / 2
    reach = (abs(curve) + 1) / 2 * dist(start, end)
    via = start[0] + reach * sin(angle), start[1] + reach * cos(angle)
    steps = 2 * max(int(reach / _PIXELS_A_SAMPLE), 1)

    def sampled(*controls: Point) -> list[Point]:
        weights = (((1 - t) ** 2, 2 * t * (1 - t), t**2) for t in (step / steps for step in range(steps + 1)))
        (ax, ay), (bx, by), (cx, cy) = controls
        return [(a * ax + b * bx + c * cx, a * ay + b * by + c * cy) for a, b, c in weights]

    outside = [one for one in sampled(start, via, end) if not _overlaps([(one, Box(0, 0))], (tail, head))] or [via]
    start, end = outside[0], outside[-1]
    return sampled(start, via if curve else ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2), end)


def _overlaps(these: Sequence[_Room], those: Sequence[_Room]) -> int:
    """How many of `those` are touched."""
    return sum(
        any(
            abs(x - u) < (box.width + own.width) / 2 + _CLEARANCE
            and abs(y - v) < (box.height + own.height) / 2 + _CLEARANCE
            for (u, v), own in these
        )
        for (x, y), box in those
    )
