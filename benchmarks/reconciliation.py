"""Reconcile generated relations, beside the all-pairs version: `python -m benchmarks.reconciliation [--cluster]`."""

import argparse
import json
import random
import tempfile
import time
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import curation
from benchmarks.support import ONTOCURATE, measure, print_table
from tests.reconciliation import all_pairs
from tests.reconciliation.all_pairs import Relation

NAMESPACE = "https://example.org/generated/"
PART_OF = "http://purl.obolibrary.org/obo/BFO_0000050"
TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
SUBCLASS_OF = "http://www.w3.org/2000/01/rdf-schema#subClassOf"
CONFIG = {
    "relation_types": [NAMESPACE + "Relation"],
    "dimensions": {
        "gene": {"components": [NAMESPACE + "gene"], "order": "links"},
        "drug": {"components": [NAMESPACE + "drug"], "order": "classes"},
        "phenotype": {"components": [NAMESPACE + "phenotype"], "order": "classes"},
    },
}
# How many of PharmGKB's 5,186 clinical annotations have 0, 1, 2... members.
SIZES = {
    "gene": (0, 4749, 170, 92, 54, 23, 27, 15, 11, 10),
    "drug": (0, 4267, 494, 233, 75, 36, 19, 52, 1, 0, 8),
    "phenotype": (1013, 3330, 618, 140, 46, 20, 6, 8, 1),
}
SAMPLE = 1000


class Generated(NamedTuple):
    relations: list[Relation]
    orders: list[object]
    triples: list[tuple[str, str, str]]


def generate(size: int, seed: int = 1) -> Generated:
    """Members follow Zipf's law, with the commonest in about 4% of the relations, as in PharmGKB.

    Genes and phenotypes go with drugs, variants are parts of genes, and drugs and phenotypes have classes.
    """
    rng = random.Random(seed)
    counts = {"gene": size // 5, "drug": size // 8, "phenotype": size // 14}
    weights = {name: list(accumulate(1 / (rank + 4) for rank in range(count))) for name, count in counts.items()}

    def popular(name: str) -> int:
        return rng.choices(range(counts[name]), cum_weights=weights[name])[0]

    usual = {name: [[popular(name) for _ in range(3)] for _ in range(counts["drug"])] for name in ("gene", "phenotype")}
    parts: set[tuple[str, str]] = set()

    def member(name: str, drug: int) -> str:
        number = rng.choice(usual[name][drug]) if name in usual and rng.random() < 0.7 else popular(name)
        if name != "gene" or rng.random() < 0.1:
            return f"{name}{number}"
        variant = f"variant{number}_{int(rng.paretovariate(0.7)) % 50}"
        parts.add((variant, f"gene{number}"))
        return variant

    relations = []
    for number in range(size):
        drug, sets = popular("drug"), []
        for name, shares in SIZES.items():
            wanted = rng.choices(range(len(shares)), shares)[0]
            first = [f"drug{drug}"] * (name == "drug")
            sets.append(frozenset(first + [member(name, drug) for _ in range(wanted - len(first))]))
        components = [{name: members} if members else {} for name, members in zip(SIZES, sets, strict=True)]
        relations.append(Relation(f"r{number}", components, sets))

    triples = [(part, PART_OF, whole) for part, whole in sorted(parts)]
    orders = [all_pairs.links(parts)]
    for name in ("drug", "phenotype"):
        # A forest with a tenth of its classes as roots, in which popularity says nothing of depth.
        kinds = [f"{name.title()}{number}" for number in range(counts[name])]
        types = {kind.lower(): [kind] for kind in kinds}
        rng.shuffle(kinds)
        edges = [(kind, kinds[rng.randrange(place)]) for place, kind in enumerate(kinds) if place > len(kinds) // 10]
        triples += [(one, TYPE, kind) for one, (kind,) in types.items()]
        triples += [(low, SUBCLASS_OF, high) for low, high in edges]
        orders.append(all_pairs.classes(types, edges, set(kinds)))
    for relation in relations:
        triples.append((relation.name, TYPE, "Relation"))
        for name, members in zip(SIZES, relation.aggregates, strict=True):
            triples += [(relation.name, NAMESPACE + name, one) for one in sorted(members)]
    return Generated(relations, orders, triples)


def save(generated: Generated, folder: Path) -> tuple[Path, Path]:
    graph, config = folder / "relations.nt", folder / "config.json"
    graph.write_text("".join(f"<{NAMESPACE}{s}> <{p}> <{NAMESPACE}{o}> .\n" for s, p, o in generated.triples))
    config.write_text(json.dumps(CONFIG))
    return graph, config


def beside_all_pairs(sizes: list[int], folder: Path) -> Iterator[tuple[object, ...]]:
    """The whole command, reading and writing included, against the comparisons alone of the all-pairs version."""
    output = folder / "links.nt"
    for size in sizes:
        generated = generate(size)
        graph, config = save(generated, folder)
        run = measure([*ONTOCURATE, "reconcile", graph, "--config", config, "-o", output])
        sample = random.Random(2).sample(generated.relations, min(SAMPLE, size))
        start = time.process_time()
        expected = all_pairs.all_pairs(sample, generated.orders)
        slow = (time.process_time() - start) * size * (size - 1) / (len(sample) * (len(sample) - 1))
        links = _count_and_check(output, {relation.name for relation in sample}, expected)
        each = f"{run.cpu / (size + links) * 1e6:.1f}"
        yield size, links, f"{run.cpu:.1f}", each, round(run.megabytes), round(slow), round(slow / run.cpu)


def _count_and_check(output: Path, sample: set[str], expected: set[tuple[str, str, str]]) -> int:
    kinds = {"sameAs": "same", "closeMatch": "equivalent", "broadMatch": "more specific"}
    kinds |= {"narrowMatch": "more general", "relatedMatch": "comparable", "related": "related"}
    found, count, skipped = set(), 0, len(NAMESPACE) + 1
    with output.open() as lines:
        for line in lines:
            count += 1
            subject, predicate, target, _ = line.split()
            if subject[skipped:-1] in sample and target[skipped:-1] in sample:
                found.add((subject[skipped:-1], kinds[predicate[:-1].partition("#")[2]], target[skipped:-1]))
    if found != expected:
        raise SystemExit(f"{len(found ^ expected)} links differ from those of the all-pairs version.")
    return count


def on_a_cluster(sizes: list[int], folder: Path) -> Iterator[tuple[object, ...]]:
    from tests.cluster import local_cluster

    with local_cluster() as client:
        executor = client.get_executor()
        curation.reconcile(*save(generate(2000), folder), executor=executor)  # so that the workers have imported
        for size in sizes:
            files, times = save(generate(size), folder), []
            for chosen in (None, executor):
                start = time.perf_counter()
                links = curation.reconcile(*files, executor=chosen, progress=lambda *_: None)
                times.append(time.perf_counter() - start)
            yield size, len(links), f"{times[0]:.2f}", f"{times[1]:.2f}", f"{times[0] / times[1]:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, help="numbers of relations")
    parser.add_argument("--cluster", action="store_true", help="compare one process with two local Dask workers")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.cluster:
            header = ("Relations", "Links", "One process, s", "Two workers, s", "Times faster")
            print_table(header, on_a_cluster(arguments.sizes or [2000, 5000, 12_500, 25_000, 50_000], Path(folder)))
        else:
            header = (
                "Relations",
                "Links",
                "CPU s",
                "µs a relation or link",
                "Peak MB",
                "All pairs, CPU s",
                "Times faster",
            )
            print_table(header, beside_all_pairs(arguments.sizes or [12_500, 25_000, 50_000], Path(folder)))


if __name__ == "__main__":
    main()
