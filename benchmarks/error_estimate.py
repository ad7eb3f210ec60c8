"""Whether the overview's range of wrong mappings holds the number that the reference calls wrong."""

import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import curation
from benchmarks.curation_curves import oracle
from benchmarks.support import pairs, print_table, shared
from benchmarks.values import SETS, answers_in
from curation.model import Alignment, Mapping
from curation.model.values import value_iri

ANSWERS = (0, 50, 200)
SEEN = ("Anatomy", "MA-ZFA", "FMA-NCI", "ENVO-SWEET", "LogMap", "LogMapLt", "POMAP++")
"""The range's two factors were chosen on these."""


def ranges(alignment: Alignment, answer: Callable[[Mapping], str]) -> Iterator[str]:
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
            yield [title, "yes" if title in SEEN else "no", *ranges(alignment, oracle(reference))]
    for name, path in SETS.items():
        yield [name, "yes", *sheet_ranges(shared() / "data" / "values" / f"{name}.csv", shared() / "data" / path)]


def sheet_ranges(sheet: Path, ontology: Path) -> Iterator[str]:
    target = curation.load(ontology)
    right = {(value_iri(value), iri) for value, iris in answers_in(sheet, target).items() for iri in iris}
    alignment = curation.annotate(sheet, target, column="value").alignment
    return ranges(alignment, lambda one: "accept" if one.pair in right else "reject")


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"):
        print_table(["Mappings", "seen", *(f"after {count} answers" for count in ANSWERS)], rows())
