import csv
import random
import warnings
from collections import Counter

import pandas as pd
import pytest

from curation.formats.io.streams import from_bytes
from curation.model.errors import CurationWarning
from curation.model.progress import Stage
from curation.reconciliation import Dimension, ReconciliationConfig, linking, reconcile
from tests.reconciliation import all_pairs
from tests.reconciliation.support import random_case, short, triples

VARIANT, GENE, DRUG, PHENOTYPE = "Variant/Haplotypes", "Gene", "Drug(s)", "Phenotype(s)"


@pytest.fixture(scope="module")
def cases():
    found = []
    for seed in range(120):
        turtle, config, expected = random_case(seed)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Nothing is specified", CurationWarning)
            found.append((reconcile(from_bytes(turtle.encode(), "random.ttl"), config), expected))
    return found


def test_the_index_loses_and_adds_no_link(cases):
    for seed, (links, expected) in enumerate(cases):
        assert triples(links) == expected, seed
        assert +Counter(links.counts) == Counter(kind for _, kind, _ in expected), seed
    seen = Counter(kind for _, expected in cases for _, kind, _ in expected)
    assert len(seen) == 6
    assert min(seen.values()) > 100


def test_rules_1_2_4_and_5_are_symmetric_and_rules_1_to_3_transitive(cases):
    for links, _ in cases:
        kinds = {(first, second): kind for first, kind, second in triples(links)}
        assert all(
            kinds[second, first] == all_pairs.CONVERSE.get(kind, kind) for (first, second), kind in kinds.items()
        )
        for holding in (["same"], ["same", "equivalent"], ["same", "equivalent", "more specific"]):
            above = {short(iri): {short(iri)} for iri in links.relations}
            for (first, second), kind in kinds.items():
                if kind in holding:
                    above[first].add(second)
            assert all(above[middle] <= own for own in above.values() for middle in own)


def test_every_explanation_agrees_with_the_link_and_gives_reasons(cases):
    for links, expected in cases[:40]:
        kinds = {(first, second): kind for first, kind, second in expected}
        for other in range(1, 30):
            explanation = links.explain("r0", f"r{other}")
            assert explanation.link == kinds.get(("r0", f"r{other}"))
            assert all(row.reason for row in explanation.comparisons if row.outcome != "same")


def test_pharmgkb_reconciles_from_its_table_and_equals_all_pairs_on_a_sample(data):
    path = data / "nary/pharmgkb/clinical_annotations.tsv"
    dimensions = [
        Dimension("gene", [VARIANT, GENE], "links", part_of={VARIANT: GENE}),
        Dimension("drug", [DRUG]),
        Dimension("phenotype", [PHENOTYPE]),
    ]
    links = reconcile(
        path, ReconciliationConfig(dimensions, id_column="Clinical Annotation ID", separators={VARIANT: ","})
    )
    assert len(links.relations) == 5186

    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))

    def cell(row, column):
        return frozenset(part.strip() for part in row[column].split("," if column == VARIANT else ";")) - {""}

    def relation(row):
        components = [{name: cell(row, name) for name in own.components if cell(row, name)} for own in dimensions]
        aggregates = [frozenset().union(*own.values()) for own in components]
        return all_pairs.Relation(row["Clinical Annotation ID"], components, aggregates)

    sample = [relation(row) for row in random.Random(1).sample(rows, 1000)]
    parts = [(variant, gene) for row in rows for variant in cell(row, VARIANT) for gene in cell(row, GENE)]
    expected = all_pairs.all_pairs(sample, [all_pairs.links(parts), all_pairs.inclusion, all_pairs.inclusion])
    names = {one.name for one in sample}
    assert {link for link in triples(links) if link[0] in names and link[2] in names} == expected
    assert len(expected) > 1000


def test_a_member_that_all_share_does_not_make_all_pairs_candidates():
    frame = pd.DataFrame([{column: f"common;{column}{row}" for column in "abc"} for row in range(600)])
    problem = reconcile(
        frame, ReconciliationConfig([Dimension(column, [column]) for column in "abc"])
    )._relations.problem
    with Stage("test") as stage:
        assert sum(len(firsts) for firsts, _ in linking.Linker(problem).candidates(0, 600, stage)) == 0
