"""How often the range that a spot check gives holds the number of mappings that the reference calls wrong."""

import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

import curation
from benchmarks.curation_curves import oracle
from benchmarks.support import pairs, print_table, shared
from curation.model import Alignment, Mapping

RUNS, QUEUED, DRAWN = 10, 20, 60


def one_run(alignment: Alignment, answer: Callable[[Mapping], str]) -> tuple[int, int, int]:
    """Plans and the queue come before the spot check, and the queue after it too."""
    with tempfile.TemporaryDirectory() as folder:
        ws = curation.Workspace.create(Path(folder, "work.curation"), alignment)
        for _ in range(3):
            if causes := ws.violations.of_kind("unsatisfiable"):
                ws.apply(ws.plans(causes[0], limit=1)[0])
        for ask in [ws.next] * QUEUED + [ws.spot_check] * DRAWN + [ws.next] * QUEUED:
            if mapping := ask():
                ws.decide(mapping, answer(mapping))
        wrong = sum(answer(one) == "reject" for one in ws.table(status="proposed").everything())
        return wrong, *ws.overview().wrong_range


def rows() -> Iterator[list[str]]:
    for name in ("Anatomy", "MA-ZFA", "NCIT-DOID"):
        pair = pairs()[name]
        ontologies = curation.load(pair.source), curation.load(pair.target)
        alignments = {name: curation.match(*ontologies)}
        if name == "Anatomy":
            path = shared() / "data" / "incoherent" / "FCA_Map-mouse-human.rdf"
            alignments["FCA-Map on Anatomy"] = curation.read_alignment(path, *ontologies)
        answer = oracle(curation.read_alignment(pair.reference, *ontologies))
        for title, alignment in alignments.items():
            runs = [one_run(alignment, answer) for _ in range(RUNS)]
            held = sum(low <= wrong <= high for wrong, low, high in runs)
            yield [title, f"{held} of {RUNS}", *(f"{median(column):.0f}" for column in zip(*runs, strict=True))]


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"):
        print_table(["Mappings", "range held", "wrong", "from", "to"], rows())
