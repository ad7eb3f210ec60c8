"""Inputs that grow in one awkward way, each taken through `detect`, plans, `repair` and the report.

python -m benchmarks.shapes SHAPE SIZE
"""

import sys
from collections.abc import Callable

import curation
from curation.model import Alignment, Mapping
from curation.model.axioms import Tree
from curation.model.builder import from_axioms
from curation.model.progress import reporting, silent
from curation.violations import KINDS


def _aligned(source: list[Tree], target: list[Tree], pairs: list[tuple[object, object]]) -> Alignment:
    mappings = (Mapping(f"urn:s:{one}", f"urn:t:{other}", confidence=0.9) for one, other in pairs)
    return Alignment(from_axioms("s", source), from_axioms("t", target), tuple(mappings))


def _below(side: str, pairs: list[tuple[object, object]]) -> list[Tree]:
    return [("SubClassOf", f"urn:{side}:{child}", f"urn:{side}:{parent}") for child, parent in pairs]


def star(size: int) -> Alignment:
    """One term mapped to many."""
    many = _below("t", [(n, "top") for n in range(size)])
    return _aligned(_below("s", [("one", "top")]), many, [("one", n) for n in range(size)])


def clashing_star(size: int) -> Alignment:
    """The same, where the one and the many are below disjoint classes."""
    source = [*_below("s", [("one", "A")]), ("DisjointClasses", "urn:s:A", "urn:s:B")]
    pairs: list[tuple[object, object]] = [("B", "B"), *(("one", n) for n in range(size))]
    return _aligned(source, _below("t", [(n, "B") for n in range(size)]), pairs)


def split_star(size: int) -> Alignment:
    """The same, with half of the many on each side of a disjointness."""
    many = [*_below("t", [(n, "AB"[n % 2]) for n in range(size)]), ("DisjointClasses", "urn:t:A", "urn:t:B")]
    return _aligned(_below("s", [("one", "top")]), many, [("one", n) for n in range(size)])


def chain(size: int) -> Alignment:
    """Two chains mapped link by link, whose tops are below disjoint classes."""
    links: list[tuple[object, object]] = [(n, n + 1) for n in range(size)]
    source = [*_below("s", [*links, (size, "A")]), ("DisjointClasses", "urn:s:A", "urn:s:B")]
    return _aligned(source, _below("t", [*links, (size, "B")]), [(n, n) for n in (*range(size + 1), "B")])


def zigzag(size: int) -> Alignment:
    """One conflict that needs every mapping of a chain that goes back and forth between the ontologies."""
    source = _below("s", [(0, "A"), *((n, n + 1) for n in range(0, size, 2))])
    source.append(("DisjointClasses", "urn:s:A", f"urn:s:{size}"))
    target = _below("t", [(n, n + 1) for n in range(1, size, 2)])
    return _aligned(source, target, [(n, n) for n in range(1, size + 1)])


def cycle(size: int) -> Alignment:
    """A chain whose ends are mapped to a link that runs the other way."""
    source = _below("s", [(n, n + 1) for n in range(size)])
    return _aligned(source, _below("t", [("low", "high")]), [(size, "low"), (0, "high")])


def ring(size: int) -> Alignment:
    """Two chains that run opposite ways, mapped link by link."""
    source, target = _below("s", [(n, n + 1) for n in range(size)]), _below("t", [(n + 1, n) for n in range(size)])
    return _aligned(source, target, [(n, n) for n in range(size + 1)])


SHAPES: dict[str, tuple[Callable[[int], Alignment], int]] = {
    "star": (star, 300),
    "clashing_star": (clashing_star, 300),
    "split_star": (split_star, 15),
    "chain": (chain, 150),
    "zigzag": (zigzag, 150),
    "cycle": (cycle, 200),
    "ring": (ring, 30),
}
"""Each with its smaller size. Those with as many parallel routes as mappings start small, since they grow fast."""


def work_through(alignment: Alignment) -> None:
    violations = curation.detect(alignment)
    violations._repr_html_()
    for kind in KINDS:
        for violation in violations.of_kind(kind)[:1]:
            violation.sentences()
            curation.repair_plans(violation)
    curation.repair(alignment)._repr_html_()


if __name__ == "__main__":
    with reporting(silent):
        work_through(SHAPES[sys.argv[1]][0](int(sys.argv[2])))
