"""Take the leaves out of a pair's target. The terms that equalled them should come out narrower than their parents.

    python -m benchmarks.broad_mappings [fit]

Each pair is scored with weights from a fit that saw neither of its ontologies. `fit` writes the weights from all.
"""

import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

import curation
from benchmarks.fitting import Choices, fit_choice, write_weights
from benchmarks.matching import cases, loaded
from benchmarks.matching_weights import ontologies
from benchmarks.restyling import stanza, write
from benchmarks.support import print_table
from curation.matching.scoring import weights
from curation.matching.scoring.subsumptions import broader_classes, residual_classes
from curation.matching.task import Task
from curation.model.progress import reporting, silent

PAIRS = ("Anatomy", "FMA-NCI", "MA-ZFA", "Uberon-EMAPA", "Uberon-ZFA", "NCIT-DOID", "Mondo-DOID")
TERMS_A_PAIR = 1500


class Pruned(NamedTuple):
    source: curation.Ontology
    target: curation.Ontology
    parents: dict[str, set[str]]
    """For each term of the source that equalled a leaf, that leaf's parents."""


def pruned(name: str, folder: Path, *, backwards: bool = False) -> Pruned:
    """A leaf has a parent and no child, by is-a."""
    pair = cases()[name].pairs[name]
    source, whole = map(loaded, pair[1::-1] if backwards else pair[:2])
    leaves = {term.iri for term in whole.terms() if term.parents and not term.children}
    if not (path := folder / f"{name} {whole.name} without leaves.obo").exists():
        lines = (line for term in whole.terms() if term.iri not in leaves for line in stanza(term))
        write(path, (line for line in lines if line.rpartition(" ")[2] not in leaves))
    parents: dict[str, set[str]] = {}
    for row in curation.read_alignment(pair.reference):
        for term, leaf in (row.pair, row.pair[::-1]):
            if row.relation == "exact" and term in source and leaf in leaves:
                parents.setdefault(term, set()).update(parent.iri for parent in whole[leaf].parents)
    return Pruned(source, loaded(path), parents)


def classified() -> Pruned:
    """Orphanet's own broad mappings to ICD-10. The choice of a residual class comes after that of its parent."""
    source, target, reference = cases()["ORDO-ICD10"].pairs["ORDO-ICD10"]
    found = Pruned(loaded(source), loaded(target), {})
    iris = found.target.iris
    parents = {iris[child]: iris[parent] for parent, child in residual_classes(found.target).items()}
    for row in curation.read_alignment(reference):
        if row.relation == "broad":
            found.parents.setdefault(row.subject, set()).update({row.object, parents.get(row.object, row.object)})
    return found


def choices(pair: Pruned) -> Choices:
    source, target, parents = pair
    found = broader_classes(Task(source, target), 0, curation.match(source, target, xrefs=False, repair=False))[0]
    rows = zip(found.best.term.tolist(), found.best.other.tolist(), strict=True)
    right = np.array([target.iris[other] in parents.get(source.iris[term], ()) for term, other in rows])
    asked = [source.numbers[iri] for iri in sorted(parents) if iri in source][:: max(len(parents) // TERMS_A_PAIR, 1)]
    share = min(TERMS_A_PAIR / len(asked), 2)
    return Choices(found.measures, found.best.term, right, share).where(np.isin(found.best.term, asked))


def shares(pair: Pruned) -> Sequence[str]:
    """The shares of those terms under a parent, and under an ancestor; and of their rows that name a parent."""
    found = curation.match(pair.source, pair.target, relations=["exact", "broad"], xrefs=False, repair=False)
    rows = [one for one in found if one.relation == "broad" and one.subject in pair.parents]
    direct = [one for one in rows if one.object in pair.parents[one.subject]]
    above = [
        one
        for one in rows
        if any(pair.target[one.object] in pair.target[up].ancestors for up in pair.parents[one.subject])
    ]
    terms = (len({one.subject for one in some}) / len(pair.parents) for some in (direct, direct + above))
    return [f"{share:.3f}" for share in (*terms, len(direct) / len(rows))]


def main() -> None:
    def rows() -> Iterator[Sequence[object]]:
        for name in PAIRS:
            own = ontologies(cases()[name].pairs[name])
            apart = [one for (key, _), one in sets.items() if own.isdisjoint(ontologies(cases()[key].pairs[key]))]
            with patch.dict(weights.BROADER, fit_choice(apart)):
                yield name, len(every[name, False].parents), *shares(every[name, False])

    with tempfile.TemporaryDirectory() as folder, reporting(silent):
        every = {(name, back): pruned(name, Path(folder), backwards=back) for name in PAIRS for back in (False, True)}
        sets = {key: choices(one) for key, one in (every | {("ORDO-ICD10", False): classified()}).items()}
        # The only classification, and the only broad mappings that people made.
        sets["ORDO-ICD10", False] = sets["ORDO-ICD10", False]._replace(share=3)
        if "fit" in sys.argv:
            write_weights(weights, "BROADER", fit_choice(list(sets.values())))
        print_table(("Pair", "Terms", "Under a parent", "Under an ancestor", "Rows that name a parent"), rows())


if __name__ == "__main__":
    main()
