"""Whether the overview's range of wrong mappings holds the number that the reference calls wrong."""

import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import curation
from benchmarks.curation_curves import oracle
from benchmarks.support import pairs, print_table, shared
from curation.model import Alignment

ANSWERS = (0, 50, 200)
SEEN = ("Anatomy", "MA-ZFA", "FMA-NCI", "ENVO-SWEET", "LogMap", "LogMapLt", "POMAP++")
"""The range's two factors were chosen on these."""


def ranges(alignment: Alignment, reference: Alignment) -> Iterator[str]:
    answer = oracle(reference)
    with tempfile.TemporaryDirectory() as folder:
        ws = curation.Workspace.create(Path(folder, "work.curation"), alignment)
        for count in range(max(ANSWERS) + 1):
            if count in ANSWERS:
                low, high = ws.overview().wrong_range
                wrong = sum(answer(one) == "reject" for one in ws.table(status="proposed").everything())
                yield f"{wrong} {'in' if low <= wrong <= high else 'NOT in'} {low} to {high}"
            if mapping := ws.next():
                ws.decide(mapping, answer(mapping))


def rows() -> Iterator[list[str]]:
    for name in ("Anatomy", "MA-ZFA", "FMA-NCI", "ENVO-SWEET", "NCIT-DOID", "iDAI-PARTHENOS"):
        pair = pairs()[name]
        ontologies = curation.load(pair.source), curation.load(pair.target)
        alignments = {name: curation.match(*ontologies)}
        for path in sorted((shared() / "data" / "anatomy" / "systems").iterdir()) if name == "Anatomy" else ():
            alignments[path.name.partition("-")[0]] = curation.read_alignment(path, *ontologies)
        reference = curation.read_alignment(pair.reference, *ontologies)
        for title, alignment in alignments.items():
            yield [title, "yes" if title in SEEN else "no", *ranges(alignment, reference)]


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"):
        print_table(["Mappings", "seen", *(f"after {count} answers" for count in ANSWERS)], rows())
