"""What reading costs: on every shared ontology, and on generated files of one size and of ten times that size.

    python -m benchmarks.reading [counts] [growth] [--terms 10000]

Each file is read in a process of its own, with an empty cache. Times and memory leave out the start of Python;
for generated files they are those of the median of five runs.
"""

import argparse
import json
import os
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from itertools import pairwise
from operator import attrgetter
from pathlib import Path
from random import Random
from typing import NamedTuple

import curation
from benchmarks.support import measure, print_table, shared
from curation.model.vocabulary import OBO, OBO_IN_OWL, OWL, RDF, RDFS

PUBLISHED = {
    "anatomy/mouse.owl": 2743,
    "anatomy/human.owl": 3304,
    "fma-nci/fma.owl": 3696,
    "fma-nci/nci.owl": 6488,
    "obo/ma.obo": 3230,
    "obo/zfa.obo": 3161,
    "obo/emapa.obo": 8088,
    "obo/doid.obo.gz": 11501,
    "obo/uberon-2015.obo.gz": 13080,
    "obo/uberon.obo.gz": 25531,
    "chebi/chebi-2017.obo.gz": 108430,
    "chebi/chebi-2026.obo.gz": 205304,
}
"""The number of classes, as the data's README gives it."""
_OTHERS = "conference/*.owl obo/*.obo* envo-sweet/*.o?? skos/*/source.rdf skos/*/target.rdf nary/*/*.owl syntaxes/*/*"
_MOST_GROWTH = 12
_ROUNDS = 5


class Reading(NamedTuple):
    size: int
    warnings: int
    seconds: float
    megabytes: float
    longest_silence: float
    """The most CPU seconds between two reports of progress, which is how long a cancel may have to wait."""


def _rdf_xml(terms: int) -> Iterator[str]:
    yield f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:rdfs="{RDFS}" xmlns:owl="{OWL}" xmlns:oboInOwl="{OBO_IN_OWL}">\n'
    for number, name, parent, whole in _terms(terms):
        yield f"""<!-- {OBO}X_{number:07} -->
<owl:Class rdf:about="{OBO}X_{number:07}">
    <rdfs:subClassOf rdf:resource="{OBO}X_{parent:07}"/>
    <rdfs:subClassOf><owl:Restriction>
        <owl:onProperty rdf:resource="{OBO}BFO_0000050"/><owl:someValuesFrom rdf:resource="{OBO}X_{whole:07}"/>
    </owl:Restriction></rdfs:subClassOf>
    <oboInOwl:hasExactSynonym>{name[::-1]}</oboInOwl:hasExactSynonym>
    <rdfs:label>{name}</rdfs:label>
</owl:Class>
"""
    yield "</rdf:RDF>\n"


def _obo(terms: int) -> Iterator[str]:
    yield "format-version: 1.2\n"
    for number, name, parent, whole in _terms(terms):
        yield f"""
[Term]
id: X:{number:07}
name: {name}
synonym: "{name[::-1]}" EXACT []
is_a: X:{parent:07} ! its parent
relationship: BFO:0000050 X:{whole:07} ! its whole
"""


def _sssom(terms: int) -> Iterator[str]:
    yield f"#curie_map:\n#  X: {OBO}X_\n#  Y: {OBO}Y_\n"
    yield "subject_id\tsubject_label\tpredicate_id\tobject_id\tmapping_justification\tconfidence\n"
    for number, name, parent, whole in _terms(terms):
        yield f"X:{number:07}\t{name}\tskos:exactMatch\tY:{parent:07}\tsemapv:LexicalMatching\t0.{whole % 1000}\n"


def _terms(count: int) -> Iterator[tuple[int, str, int, int]]:
    chance = Random(0)
    for number in range(count):
        name = " ".join("".join(chance.choices("abcdeilmnorstu", k=7)) for _ in range(3))
        yield number, name, chance.randrange(number + 1), chance.randrange(number + 1)


_WRITERS = {"RDF/XML": (_rdf_xml, "owl"), "OBO": (_obo, "obo"), "SSSOM": (_sssom, "tsv")}


def _read_here(path: Path) -> Reading:
    read = curation.read_alignment if path.suffix == ".tsv" else curation.load
    warnings.simplefilter("ignore", curation.CurationWarning)
    # A tiny file first, so that importing the readers is not counted.
    for write, ending in _WRITERS.values():
        (tiny := Path(os.environ["XDG_CACHE_HOME"], f"tiny.{ending}")).write_text("".join(write(2)))
        (curation.read_alignment if ending == "tsv" else curation.load)(tiny)
    before, times = _peak_megabytes(), [time.process_time()]
    found = read(path, progress=lambda *_: times.append(time.process_time()))
    times.append(time.process_time())
    silence = max(later - earlier for earlier, later in pairwise(times))
    return Reading(len(found), len(found.warnings), times[-1] - times[0], _peak_megabytes() - before, silence)


def _peak_megabytes() -> float:
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _read(path: Path) -> Reading:
    with tempfile.TemporaryDirectory() as cache:
        run = measure([sys.executable, "-m", "benchmarks.reading", "--file", path], {"XDG_CACHE_HOME": cache})
    return Reading(*json.loads(run.output))


def _counts(misses: list[str]) -> Iterator[tuple[object, ...]]:
    data = shared() / "data"
    others = sorted(path.relative_to(data).as_posix() for pattern in _OTHERS.split() for path in data.glob(pattern))
    for name in dict.fromkeys([*PUBLISHED, *others]):
        found, published = _read(data / name), PUBLISHED.get(name)
        if published and abs(found.size - published) > published / 100:
            misses.append(name)
        costs = f"{found.seconds:.2f}", round(found.megabytes), f"{found.longest_silence:.2f}"
        yield name, found.size, published or "", found.warnings, *costs


def _growth(terms: int, misses: list[str]) -> Iterator[tuple[object, ...]]:
    for name, (write, ending) in _WRITERS.items():
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, f"{count}.{ending}") for count in (terms, 10 * terms)]
            for path in paths:
                with path.open("w") as file:
                    file.writelines(write(int(path.stem)))
            # The two sizes take turns, so that a busy machine slows both alike.
            rounds = [[_read(path) for path in paths] for _ in range(_ROUNDS)]
        small, large = (
            sorted(readings, key=attrgetter("seconds"))[_ROUNDS // 2] for readings in zip(*rounds, strict=True)
        )
        ratios = large.seconds / small.seconds, large.megabytes / small.megabytes
        if max(ratios) > _MOST_GROWTH or (small.size, large.size) != (terms, 10 * terms):
            misses.append(name)
        times = f"{small.seconds:.2f}", f"{large.seconds:.2f}", f"{ratios[0]:.1f}"
        yield name, *times, round(small.megabytes), round(large.megabytes), f"{ratios[1]:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help="counts or growth; both by default")
    parser.add_argument("--terms", type=int, default=10_000, help="in the smaller generated file")
    parser.add_argument("--file", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.file:
        print(json.dumps(_read_here(arguments.file)))
        return
    if unknown := set(arguments.tables) - {"counts", "growth"}:
        parser.error(f"no such table: {', '.join(sorted(unknown))}")
    misses: list[str] = []
    if arguments.tables != ["growth"]:
        header = ("File", "Classes", "Published", "Warnings", "CPU s", "MB", "Longest silence, s")
        print_table(header, _counts(misses))
        print()
    if arguments.tables != ["counts"]:
        header = ("Format", "CPU s", "Tenfold", "Ratio", "MB", "Tenfold", "Ratio")
        print_table(header, _growth(arguments.terms, misses))
    if misses:
        sys.exit(f"Off target: {', '.join(misses)}")


if __name__ == "__main__":
    main()
