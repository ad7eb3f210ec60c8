"""A second opinion from an OWL 2 DL reasoner, which also uses the axioms that ours cannot."""

import json
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic
from typing import Any

from curation.model import Alignment, Axiom, Direction, Kind
from curation.model.axioms import map_entities
from curation.model.errors import CurationError, LimitError, MissingExtraError, UsageError
from curation.model.progress import Progress, Stage, reporting, track
from curation.model.vocabulary import OWL, RDF, RDFS, XSD
from curation.model.wording import listed
from curation.present import markup
from curation.violations.collection import check_alignment, detect
from curation.violations.limits import unread

_PROGRAM = Path(__file__).with_name("outside_reasoner.py")
_SECONDS_BETWEEN_LOOKS = 0.1
_DECLARED = {
    Kind.CLASS: "Class",
    Kind.OBJECT_PROPERTY: "ObjectProperty",
    Kind.DATA_PROPERTY: "DataProperty",
    Kind.INDIVIDUAL: "NamedIndividual",
    Kind.DATATYPE: "Datatype",
}
_BELOW = {
    Kind.CLASS: "SubClassOf",
    Kind.OBJECT_PROPERTY: "SubObjectPropertyOf",
    Kind.DATA_PROPERTY: "SubDataPropertyOf",
}
_NAMES_SHOWN = 10


@dataclass(frozen=True, repr=False)
class CompleteCheck:
    """What the OWL 2 DL reasoner and ours found together."""

    alignment: Alignment
    unsatisfiable: frozenset[str]
    """The classes that the mappings make unsatisfiable."""
    baseline: frozenset[str]
    """Those that are unsatisfiable with no mapping."""
    missed: frozenset[str]
    """Those of `unsatisfiable` that `detect` does not find, and so `repair` does not see."""
    consistent: bool
    """False if the individuals contradict the rest; the classes were then checked without them."""
    gaps: tuple[str, ...]
    """Why the OWL 2 DL reasoner may have missed something."""

    @property
    def summary(self) -> str:
        found = markup.counted(len(self.unsatisfiable), "unsatisfiable class", "unsatisfiable classes")
        beyond = f", {len(self.missed):,} of them beyond the built-in reasoner" if self.missed else ""
        individuals = "" if self.consistent else " The statements about individuals are contradictory."
        gaps = f" It may have missed more, because of {'; '.join(self.gaps)}." if self.gaps else ""
        return f"The complete check found {found}{beyond}.{individuals}{gaps}"

    def __repr__(self) -> str:
        return f"<CompleteCheck: {self.summary}>"

    def _repr_html_(self) -> str:
        return markup.card(self.summary, notes=map(self.alignment.label, sorted(self.missed)[:_NAMES_SHOWN]))


def complete_check(alignment: Alignment, *, time_limit: float = 300, progress: Progress | None = None) -> CompleteCheck:
    """Check with the rustdl reasoner, of the extra `complete`. Past `time_limit` seconds it raises `LimitError`.

    >>> checked = curation.complete_check(curation.repair(curation.sample()).alignment)
    >>> len(checked.unsatisfiable)
    0
    """
    check_alignment(alignment)
    if not isinstance(time_limit, int | float) or not time_limit > 0:
        raise UsageError(f"time_limit must be a number of seconds above 0, not {time_limit!r}")
    if find_spec("rustdl") is None:
        raise MissingExtraError('The complete check needs an OWL 2 DL reasoner: pip install "ontocurate[complete]"')
    with reporting(progress), TemporaryDirectory() as folder:
        merge = _Merge(alignment, Path(folder) / "merge.ofn", time_limit)
        found = merge.classify(mappings=True, individuals=True)
        ours = detect(alignment)
        consistent = not (found["inconsistent"] or ours.reasoner.unsatisfiable_individuals())
        if not consistent:
            found = merge.classify(mappings=True, individuals=False)
        alone = merge.classify(mappings=False, individuals=consistent) if found["unsatisfiable"] else found
        # Both reasoners are sound, so what either finds is so.
        baseline = merge.classes(alone) | ours.baseline
        unsatisfiable = (merge.classes(found) | ours.unsatisfiable) - baseline
    unknown = (
        f"{one.name}, which was read without {listed(unread(one))}" for one in alignment.ontologies if unread(one)
    )
    gaps = (*found["gaps"], *unknown)
    return CompleteCheck(alignment, unsatisfiable, baseline, unsatisfiable - ours.unsatisfiable, consistent, gaps)


class _Merge:
    """The ontologies in one file of functional syntax. Terms are renamed, as real IRIs often break that syntax."""

    def __init__(self, alignment: Alignment, path: Path, time_limit: float) -> None:
        self._alignment, self._path, self._time_limit = alignment, path, time_limit
        self._deadline = monotonic() + time_limit
        self._kinds: dict[str, int] = {}
        for ontology in alignment.ontologies:
            for iri, kind in zip(ontology.iris, ontology.kinds.tolist(), strict=True):
                self._kinds[iri] = self._kinds.get(iri, 0) | kind
        self._names = {
            iri: iri if iri.startswith((OWL, RDF, RDFS, XSD)) else f"urn:term:{number}"
            for number, iri in enumerate(self._kinds)
        }

    def classes(self, findings: dict[str, Any]) -> frozenset[str]:
        names = set(findings["unsatisfiable"])
        return frozenset(iri for iri, name in self._names.items() if name in names and name != iri)

    def classify(self, *, mappings: bool, individuals: bool) -> dict[str, Any]:
        with self._path.open("w", encoding="utf-8", errors="replace") as file:
            file.write("Ontology(\n")
            file.writelines(f"{line}\n" for line in self._lines(mappings, individuals))
            file.write(")\n")
        command = [sys.executable, "-P", str(_PROGRAM), str(self._path)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            try:
                output, errors = self._wait(process)
            finally:
                process.kill()
        if process.returncode:
            cause = errors.decode(errors="replace").strip().rpartition("\n")[2] or "it may have run out of memory"
            raise CurationError(f"The OWL 2 DL reasoner could not check these ontologies: {cause}")
        findings: dict[str, Any] = json.loads(output)
        return findings

    def _wait(self, process: "subprocess.Popen[bytes]") -> tuple[bytes, bytes]:
        with Stage("Checking with the OWL 2 DL reasoner") as stage:
            while monotonic() < self._deadline:
                try:
                    return process.communicate(timeout=_SECONDS_BETWEEN_LOOKS)
                except subprocess.TimeoutExpired:
                    stage.advance()
        raise LimitError(f"The complete check did not finish in {self._time_limit:g} seconds: raise its time limit")

    def _lines(self, mappings: bool, individuals: bool) -> Iterator[str]:
        declared = [(int(kind), word) for kind, word in _DECLARED.items()]
        for iri, name in self._names.items():
            if name != iri:
                yield from (f"Declaration({word}(<{name}>))" for kind, word in declared if self._kinds[iri] & kind)
        for ontology in self._alignment.ontologies:
            names = [self._names[iri] for iri in ontology.iris]
            for tree in track(ontology.axioms, f"Writing {ontology.name}"):
                if individuals or not tree[0].endswith(("Assertion", "Individual", "Individuals")):
                    yield str(Axiom(map_entities(tree, names.__getitem__)))
        for sub, sup in self._alignment.directions if mappings else ():
            shared = self._kinds.get(sub, 0) & self._kinds.get(sup, 0)
            if individuals and shared == Kind.INDIVIDUAL and Direction(sup, sub) in self._alignment.directions:
                yield f"SameIndividual(<{self._names[sub]}> <{self._names[sup]}>)"
            yield from (
                f"{word}(<{self._names[sub]}> <{self._names[sup]}>)" for kind, word in _BELOW.items() if shared & kind
            )
