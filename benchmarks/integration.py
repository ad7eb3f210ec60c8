"""Safe extension: against outside judges, beside the alternatives, and at SNOMED's size.

    python -m benchmarks.integration [ways] [judged] [random] [scale] [scale-obo]

With no argument it runs them all. "judged" and "random" need Java.
"""

import json
import re
import sys
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import permutations
from pathlib import Path
from random import Random

import curation
from benchmarks.generate import generate
from benchmarks.support import ONTOCURATE, conference_pairs, measure, owl, pairs, print_table
from curation.integration import merging
from curation.integration.measures import Names, equivalences
from curation.logic import SOURCE, Reasoner
from curation.model import Alignment, Direction, Mapping, Ontology
from curation.model.axioms import map_entities
from curation.model.builder import from_axioms
from curation.model.derived import combine
from curation.model.progress import reporting, silent
from curation.model.vocabulary import BUILT_IN
from curation.repairs.conflict import Conflict, holding
from curation.repairs.engine import Search, incoherence
from curation.violations.conservativity import Difference

Rows = Iterator[Sequence[object]]
load = cache(curation.load)


def large() -> dict[str, Sequence[Path]]:
    known = pairs()
    anatomies = (*known["MA-ZFA"][:2], known["Uberon-EMAPA"].target)
    return {"mouse+human": known["Anatomy"][:2], "FMA+NCI": known["FMA-NCI"][:2], "MA+ZFA+EMAPA": anatomies}


def by_dropping_mappings(alignment: Alignment) -> Alignment:
    """A rival at its best: whole mappings go until the knowledge base is safe, and none that need not."""

    def unwanted(reasoner: Reasoner) -> list[Conflict]:
        if clashes := incoherence(reasoner):
            return clashes
        roots = Difference(reasoner.baseline, SOURCE).of(reasoner).roots()
        return holding([Conflict("new_subsumption", terms) for terms, _ in roots], reasoner)

    stated = alignment.directions
    search: Search[Direction] = Search(
        Reasoner.of(alignment),
        unwanted,
        lambda items: stated.keys() & items,
        lambda direction: stated[direction].weight,
    )
    dropped = search.put_back(search.extend(frozenset()))
    return alignment.with_mappings(mapping for mapping in alignment if dropped.isdisjoint(mapping.directions))


def ways() -> Rows:
    for name, paths in large().items():
        first, *others = map(load, paths)
        for way in ("naive union", "dropping mappings", "safe extension"):
            kb, mappings, equal, dropped = first, 0, 0, 0
            for new in others:
                if way == "safe extension":
                    result = curation.integrate(kb, new)
                    alignment, kb, dropped = result.alignment, result.ontology, dropped + len(result.dropped_axioms)
                else:
                    alignment = curation.match(kb, new, repair=False)
                    alignment = alignment if way == "naive union" else by_dropping_mappings(alignment)
                    kb = combine(merging.merged(alignment, (), {}, fuse=False))
                mappings += sum(bool(mapping.directions) for mapping in alignment)
                equal += len(equivalences(alignment.directions))
            yield name, way, mappings, equal, dropped, len(kb.axioms), *harm(first, kb), Names(kb, kb).ambiguity(())


def harm(kb: Ontology, merged: Ontology) -> tuple[int, int]:
    """The unsatisfiable classes of the merge, and its new subsumptions between the knowledge base's other classes."""
    alone, whole = (Reasoner.between(ontology, from_axioms("nothing")) for ontology in (kb, merged))
    impossible, own = whole.unsatisfiable(), frozenset(kb)
    return len(impossible), sum(len(whole.ancestors(iri) & own - alone.ancestors(iri)) for iri in own - impossible)


def verdict(judge: str, kb: Path, out: Path) -> tuple[int, int]:
    """The unsatisfiable classes, and the new subsumptions in the knowledge base."""
    unsatisfiable, *lines = owl(judge, "--conservativity", kb, out).splitlines()
    new = [int(line.split()[1]) for line in lines if line.startswith("new_subsumptions")]
    return int(unsatisfiable.split()[1]), new[0] if new else -1


def copied(path: Path, folder: Path) -> set[str]:
    owl("copy", path, folder / "copy.ofn")
    lines = re.sub(r"_:genid\S*?\d+(?=[\s)])", "_:", (folder / "copy.ofn").read_text("utf-8")).splitlines()
    return {line for line in lines if re.match(r"[A-Z]\w+\(", line) and not line.startswith(("Prefix(", "Ontology("))}


def judged(folder: Path) -> Rows:
    cases = [(name, paths, "elk") for name, paths in large().items()]
    for name, paths, judge in cases + [(name, pair[:2], "hermit") for name, pair in conference_pairs().items()]:
        kb, *new = map(load, paths)
        result = curation.integrate(kb, *new)
        out = curation.export(result.ontology, folder / "out.owl")
        written, found, kept = Reasoner.between(curation.load(out), from_axioms("nothing")), 0, 0
        for step, ontology in zip(result.alignments, new, strict=True):
            for one, other in equivalences(curation.match(step.source, ontology).directions):
                if written.theory.atom(one) in written.theory.named:
                    found, kept = found + 1, kept + (written.entails(one, other) and written.entails(other, one))
        loops = sum(row["loops"] for row in result.report.measures[1::2])
        missing = len(copied(paths[0], folder) - copied(out, folder))
        yield name, judge, *verdict(judge, paths[0], out), loops, missing, f"{kept:,} of {found:,} ({kept / found:.0%})"


def random_alignment(random: Random, kb: Ontology, new: Ontology) -> Alignment:
    """What `match` finds, with wrong mappings of classes and of properties thrown in."""
    mappings = list(curation.match(kb, new, repair=False))
    for kind, count in (("class", 8), ("object property", 4), ("data property", 1)):
        ours, theirs = (
            [iri for iri in side.iris if side[iri].kind == kind and not iri.startswith(BUILT_IN)] for side in (kb, new)
        )
        if ours and theirs:
            mappings += [Mapping(random.choice(ours), random.choice(theirs), confidence=0.5) for _ in range(count)]
    return Alignment(kb, new, tuple(mappings))


def side_by_side(ontologies: Sequence[Ontology], path: Path) -> Path:
    """One file of all the ontologies, each under IRIs of its own, so that a judge need start only once."""
    axioms = [
        map_entities(ontology.axiom(number).tree, lambda iri, n=n: iri if iri.startswith(BUILT_IN) else f"{iri}.{n}")
        for n, ontology in enumerate(ontologies)
        for number in range(len(ontology.axioms))
    ]
    return curation.export(from_axioms(path.stem, axioms), path)


def randomly(folder: Path) -> Rows:
    """Every ordered Conference pair, once with no mapping accepted and once with all."""
    ontologies = [load(path) for path in sorted({path for pair in conference_pairs().values() for path in pair[:2]})]
    random = Random(1)
    for accepted in (False, True):
        cases = [random_alignment(random, kb, new) for kb, new in permutations(ontologies, 2)]
        results = [
            curation.integrate(it.source, it.target, alignment=it, locked=it if accepted else ()) for it in cases
        ]
        kbs = side_by_side([case.source for case in cases], folder / "kbs.owl")
        found = verdict("hermit", kbs, side_by_side([result.ontology for result in results], folder / "outs.owl"))
        yield "all" if accepted else "none", len(cases), sum(len(result.dropped_axioms) for result in results), *found


def scale(folder: Path, suffix: str) -> Rows:
    runs = []
    for sizes in ((34_000, 13_000), (340_000, 130_000)):
        made = generate(folder / str(sizes[0]), *sizes)
        command = [*ONTOCURATE, "integrate", made.source, made.target, "-o", folder / f"out{suffix}", "--json"]
        runs.append(run := measure(command, {"XDG_CACHE_HOME": str(folder / f"cache{suffix}")}))
        after = json.loads(run.output)["measures"][-1]
        left = after["unsatisfiable"] + after["difference"] + after["loops"]
        ratios = f"{run.cpu / runs[0].cpu:.1f}, {run.megabytes / runs[0].megabytes:.1f}"
        yield *sizes, after["mappings"], left, round(run.wall), round(run.cpu), round(run.megabytes), ratios


def main(parts: Sequence[str]) -> None:
    with tempfile.TemporaryDirectory() as name, reporting(silent), warnings.catch_warnings():
        warnings.simplefilter("ignore", curation.CurationWarning)
        folder, harms = Path(name), "unsatisfiable, new subsumptions"
        costs = "KB, new, mappings, violations left, wall s, CPU s, MB, growth of CPU and MB"
        tables = {
            "ways": (f"inputs, way, mappings, equivalences, dropped axioms, axioms, {harms}, ambiguity", ways()),
            "judged": (f"inputs, judge, {harms}, new loops, KB axioms missing, equivalences kept", judged(folder)),
            "random": (f"accepted, merges, dropped axioms, {harms}", randomly(folder)),
            "scale": (costs, scale(folder, ".owl")),
            "scale-obo": (costs, scale(folder, ".obo")),
        }
        if not set(parts) <= set(tables):
            sys.exit(__doc__)
        for part in parts or tables:
            print_table(tables[part][0].split(", "), tables[part][1])
            print()


if __name__ == "__main__":
    main(sys.argv[1:])
