"""F1 against the number of answers, for a curator who answers from the reference. Draws docs/curation-curves.png."""

import random
import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import curation
from benchmarks.support import f1, pairs, print_table, shared
from curation.model import Alignment, Mapping, Relation
from curation.workspace import Workspace

ANSWERS, EVERY, REPORTED = 400, 20, 200
PLOT = Path(__file__).parents[1] / "docs" / "curation-curves.png"
Order = Callable[[Workspace], Iterator[Mapping]]


def by_queue(ws: Workspace) -> Iterator[Mapping]:
    return iter(ws.next, None)


def by_first_queue(ws: Workspace) -> Iterator[Mapping]:
    return (row.mapping for row in ws.table(status="queued", size=ANSWERS))


def by_confidence(ws: Workspace) -> Iterator[Mapping]:
    return iter(sorted(ws.proposals, key=lambda mapping: mapping.weight))


def at_random(ws: Workspace) -> Iterator[Mapping]:
    return iter(random.Random(1).sample(ws.proposals.mappings, len(ws.proposals)))


# Each with the share of answers that are wrong, and its line's style.
ORDERS: dict[str, tuple[Order, float, str]] = {
    "ws.next()": (by_queue, 0, "o-"),
    "ws.next(), 10% wrong": (by_queue, 0.1, "o--"),
    "no learning": (by_first_queue, 0, "s:"),
    "lowest confidence": (by_confidence, 0, "^-"),
    "lowest confidence, 10% wrong": (by_confidence, 0.1, "^--"),
    "random": (at_random, 0, "x-"),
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


def curate(alignment: Alignment, reference_file: Path, order: Order, wrong: float) -> tuple[list[float], float]:
    """The curve; and after `REPORTED` answers, the outside scorer's F1."""
    reference = curation.read_alignment(reference_file, alignment.source, alignment.target)
    answer = oracle(reference, wrong)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        ws = Workspace.create(Path(folder, "work.curation"), alignment)
        curve, judged = [curation.evaluate(ws.alignment, reference).f1], 0.0
        for count, mapping in zip(range(1, ANSWERS + 1), order(ws), strict=False):
            ws.decide(mapping, answer(mapping))
            if count % EVERY == 0:
                curve.append(curation.evaluate(ws.alignment, reference).f1)
            if count == REPORTED:
                judged = f1(ws.export(Path(folder, "found.rdf"))[0], reference_file)
    return curve, judged


def main() -> None:
    from matplotlib.figure import Figure

    uberon = curation.load(shared() / "data" / "obo" / "uberon.obo.gz")
    cases = {"Anatomy": ("Anatomy", []), "Anatomy with Uberon": ("Anatomy", [uberon]), "FMA-NCI": ("FMA-NCI", [])}
    figure = Figure(figsize=(12, 4.4), layout="constrained")

    def rows() -> Iterator[list[str]]:
        for axes, (title, (name, background)) in zip(figure.subplots(1, len(cases)), cases.items(), strict=True):
            pair = pairs()[name]
            alignment = curation.match(curation.load(pair.source), curation.load(pair.target), background=background)
            results = [curate(alignment, pair.reference, order, wrong) for order, wrong, _ in ORDERS.values()]
            for (label, (_, _, style)), (curve, _) in zip(ORDERS.items(), results, strict=True):
                axes.plot(range(0, EVERY * len(curve), EVERY), curve, style, label=label, markevery=5, markersize=5)
            axes.set(title=title, xlabel="answers", ylabel="F1 of ws.alignment")
            axes.grid(alpha=0.3)
            yield [title, f"{results[0][0][0]:.3f}", *(f"{judged:.3f}" for _, judged in results)]

    print(f"F1 after {REPORTED} answers\n")
    print_table(["Pair", "no answers", *ORDERS], rows())
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=len(ORDERS))
    figure.savefig(PLOT, dpi=90, metadata={"Software": None})


if __name__ == "__main__":
    main()
