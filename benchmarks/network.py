"""Networks: quality and time on the diseases, coherence on Conference by HermiT, the wait for a preview, and growth."""

import argparse
import gc
import json
import random
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import curation
from benchmarks.support import ONTOCURATE, measure, print_table, shared, unsatisfiable
from curation.model.builder import from_axioms

_PREVIEWS = 200
_TERMS = 200
Rows = Iterator[tuple[object, ...]]


def diseases(count: int = 3) -> list[Path]:
    return [shared() / "data" / "disease" / f"{name}.obo.gz" for name in ("doid", "ncit", "ordo", "mesh")[:count]]


def grade(*files: Path) -> str:
    truth = shared() / "data" / "disease" / "same-disease.tsv"
    return measure([sys.executable, shared() / "tools" / "grade", "groups", truth, *files]).output.strip()


def quality(folder: Path) -> Rows:
    ontologies = list(map(curation.load, diseases()))  # so that every run finds them in the cache
    files = [folder / f"{n}.sssom.tsv" for n in range(5)]
    pairs = zip(combinations(diseases(), 2), files, strict=False)
    apart = sum(measure([*ONTOCURATE, "match", *pair, "-o", file]).cpu for pair, file in pairs)
    yield "three pairs, chained", f"{grade(*files[:3])}; {apart:.1f} s of CPU"
    together = measure([*ONTOCURATE, "match", *diseases(), "-o", files[3]]).cpu
    yield "one network", f"{grade(files[3])}; {together / apart:.2f} times as long"
    measure([*ONTOCURATE, "match", *diseases(4), "-o", files[4]])
    yield "with MeSH, all four", grade(files[4])
    four = curation.read_alignment(files[4])
    rows = (row for row in four if all(any(iri in one for one in ontologies) for iri in row.pair))
    yield "with MeSH, the rows among the first three", grade(curation.export(four.with_mappings(rows), files[0]))
    xrefs = shared() / "data" / "disease" / "doid-xrefs.sssom.tsv"
    facts = json.loads(measure([*ONTOCURATE, "check", *diseases(), xrefs, "--json"], allowed=(1,)).output)
    yield "DOID's cross-references", f"{grade(xrefs)}; check counts {facts['collisions']}"


def coherence(folder: Path) -> Rows:
    paths = sorted((shared() / "data" / "conference").glob("*.owl"))
    ontologies = list(map(curation.load, paths))
    given = {
        "the ten references": curation.read_alignment(sorted(paths[0].parent.rglob("*.rdf")), *ontologies),
        "our matches": curation.match(*ontologies, repair=False),
    }
    for name, alignment in given.items():
        for when, one in (("before", alignment), ("after", curation.repair(alignment).alignment)):
            ours = curation.detect(one).unsatisfiable
            theirs = unsatisfiable("hermit", *paths, curation.export(one, folder / "all.rdf"))
            yield (
                f"Conference, {name}, {when} repair",
                f"{len(ours)} unsatisfiable; HermiT {len(theirs)}; {len(ours ^ theirs)} differ",
            )


def previews(folder: Path) -> Rows:
    ws = curation.Workspace.create(folder / "work.curation", curation.match(*map(curation.load, diseases())))
    chance, seconds = random.Random(0), []
    in_collisions = [row for one in ws.violations.of_kind("collision") for row in one.mappings]
    for number in range(_PREVIEWS):
        mapping, verdict = (
            chance.choice(in_collisions) if number % 2 else ws.next(),
            chance.choice(["accept", "reject"]),
        )
        assert mapping is not None
        start = time.perf_counter(), time.process_time()
        ws.preview(mapping, verdict).effects()
        seconds.append((time.perf_counter() - start[0], time.process_time() - start[1]))
        ws.decide(mapping, verdict)
    yield "a preview, 95th percentile", "{:.0f} ms ({:.0f} of CPU)".format(*np.percentile(seconds, 95, axis=0) * 1000)


def generated(count: int, spread: int) -> curation.Alignment:
    """Each two of `count` trees are mapped term by term, but one row in 50 leads to another of `spread` terms."""

    def iri(place: int, number: int) -> str:
        return f"https://example.org/tree{place}#term{number}"

    def mapping(one: int, other: int, number: int) -> curation.Mapping:
        is_wrong = chance.random() < 0.02
        end = number - number % spread + chance.randrange(spread) if is_wrong else number
        confidence = chance.uniform(0.5, 0.8) if is_wrong else chance.uniform(0.7, 1)
        return curation.Mapping(iri(one, number), iri(other, end), confidence=round(confidence, 2))

    chance, links = random.Random(0), [(number, (number - 1) // 4) for number in range(1, _TERMS)]
    trees = [
        from_axioms(f"tree{n}", [("SubClassOf", iri(n, child), iri(n, parent)) for child, parent in links])
        for n in range(count)
    ]
    rows = [mapping(*pair, number) for pair in combinations(range(count), 2) for number in range(_TERMS)]
    return curation.Alignment(ontologies=trees, mappings=rows)


def growth(folder: Path) -> Rows:
    def plans(alignment: curation.Alignment) -> object:
        return curation.repair_plans(curation.detect(alignment).of_kind("collision")[0])

    def workspace(alignment: curation.Alignment) -> object:
        return curation.Workspace.create(Path(tempfile.mkdtemp(dir=folder), "work.curation"), alignment).alignment

    def seconds(work: Callable[[curation.Alignment], object], alignment: curation.Alignment) -> float:
        gc.collect()
        start = time.process_time()
        work(alignment)
        return time.process_time() - start

    for spread, wrong in ((4, "a sibling"), (_TERMS, "any term")):
        for work in (curation.repair, workspace, plans):
            few, many = (min(seconds(work, generated(count, spread)) for _ in range(3)) for count in (6, 12))
            what = f"{work.__name__}, 6 to 12 ontologies, with wrong rows to {wrong}"
            yield what, f"{many / few:.1f} times as long ({many:.2f} s of CPU)"


def workers(_: Path) -> Rows:
    start = time.perf_counter()
    alone = curation.match(*map(curation.load, diseases(4)))
    middle = time.perf_counter()
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        spread = curation.match(*map(curation.load, diseases(4)), executor=executor)
    ratio = (time.perf_counter() - middle) / (middle - start)
    yield "four ontologies on two workers", f"{ratio:.2f} of the wall time of one; the same mappings: {alone == spread}"


def main() -> None:
    parts = {part.__name__: part for part in (quality, coherence, previews, growth, workers)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", action="append", choices=parts, help="only this; may be repeated")
    warnings.simplefilter("ignore", curation.CurationWarning)
    with tempfile.TemporaryDirectory() as folder:
        print_table(
            ("what", "result"), (row for name in parser.parse_args().part or parts for row in parts[name](Path(folder)))
        )


if __name__ == "__main__":
    main()
