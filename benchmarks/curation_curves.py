"""F1 after some answers, by the order of the questions, for a curator who answers from the reference."""

import random
import tempfile
import warnings
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

import curation
from benchmarks.support import f1, pairs, print_table, shared
from curation.model import Alignment, Mapping, Relation
from curation.workspace import Workspace

ANSWERS = 200
Order = Callable[[Workspace], Iterator[Mapping]]


def by_queue(ws: Workspace) -> Iterator[Mapping]:
    return iter(ws.next, None)


def by_first_queue(ws: Workspace) -> Iterator[Mapping]:
    return (row.mapping for row in ws.table(status="queued", size=ANSWERS))


def by_confidence(ws: Workspace) -> Iterator[Mapping]:
    return iter(sorted(ws.proposals, key=lambda mapping: mapping.weight))


def at_random(ws: Workspace) -> Iterator[Mapping]:
    return iter(random.Random(1).sample(ws.proposals.mappings, len(ws.proposals)))


# Each with the share of answers that are wrong.
ORDERS: dict[str, tuple[Order, float]] = {
    "ws.next()": (by_queue, 0),
    "ws.next(), 10% wrong": (by_queue, 0.1),
    "no learning": (by_first_queue, 0),
    "lowest confidence": (by_confidence, 0),
    "lowest confidence, 10% wrong": (by_confidence, 0.1),
    "random": (at_random, 0),
}


def oracle(reference: Alignment, wrong: float = 0) -> Callable[[Mapping], str]:
    """A curator who knows the reference, is unsure of its "?" cells, and slips with chance `wrong`."""
    right = {mapping.pair for mapping in reference if mapping.relation is Relation.EXACT}
    open_cells = {mapping.pair for mapping in reference if mapping.predicate == "?"}
    slips = random.Random(2)

    def answer(mapping: Mapping) -> str:
        if mapping.pair in open_cells:
            return "unsure"
        return "accept" if (mapping.pair in right) != (slips.random() < wrong) else "reject"

    return answer


def curate(alignment: Alignment, reference: Path, order: Order, wrong: float, answers: int = ANSWERS) -> float:
    """The outside scorer's F1 of the export."""
    answer = oracle(curation.read_alignment(reference, alignment.source, alignment.target), wrong)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        ws = Workspace.create(Path(folder, "work.curation"), alignment)
        for mapping in islice(order(ws), answers):
            ws.decide(mapping, answer(mapping))
        return f1(ws.export(Path(folder, "found.rdf"))[0], reference)


def rows() -> Iterator[list[str]]:
    uberon = curation.load(shared() / "data" / "obo" / "uberon.obo.gz")
    cases = {"Anatomy": ("Anatomy", []), "Anatomy with Uberon": ("Anatomy", [uberon]), "FMA-NCI": ("FMA-NCI", [])}
    for title, (name, background) in cases.items():
        pair = pairs()[name]
        alignment = curation.match(curation.load(pair.source), curation.load(pair.target), background=background)
        before = curate(alignment, pair.reference, by_queue, 0, answers=0)
        after = (curate(alignment, pair.reference, *order) for order in ORDERS.values())
        yield [title, *(f"{score:.3f}" for score in (before, *after))]


def main() -> None:
    print(f"F1 after {ANSWERS} answers\n")
    print_table(["Pair", "no answers", *ORDERS], rows())


if __name__ == "__main__":
    main()
