"""How often `annotate` picks the term that curators picked, and how fast. `fit` also writes the weights anew."""

import csv
import random
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch
from urllib.parse import unquote

import numpy as np
from scipy.optimize import minimize

import curation
from benchmarks.support import measure, pairs, print_table, shared
from curation.matching.values import weights as shipped
from curation.matching.values.candidates import Candidates
from curation.matching.values.choice import ranked
from curation.matching.values.targets import joined
from curation.model.values import value_iri

SETS = {"ukbb-efo": "values/efo.obo.gz", "cbioportal-ncit": "disease/ncit.obo.gz"}
FOLDS, SHRINKAGE = 5, 0.3
BANDS = ((0, 0.25), (0.25, 0.5), (0.5, 0.75), (0.75, 0.9), (0.9, 1.01))
Weights = dict[str, float]


def answers_in(sheet: Path, target: curation.Ontology) -> dict[str, set[str]]:
    with sheet.open(encoding="utf-8") as file:
        return {row["value"]: {target[one].iri for one in row["answer"].split("|")} for row in csv.DictReader(file)}


class Case(NamedTuple):
    name: str
    target: curation.Ontology
    answers: dict[str, set[str]]
    found: Candidates

    @classmethod
    def of(cls, name: str, model: str | None) -> "Case":
        target = curation.load(shared() / "data" / SETS[name])
        answers = answers_in(shared() / "data" / "values" / f"{name}.csv", target)
        return cls(name, target, answers, Candidates(list(answers), target, joined(target, None)[1], model))

    def chosen(self, weights: Weights) -> dict[str, list[curation.Mapping]]:
        with patch.dict(shipped.WEIGHTS, {name: (weight, weight) for name, weight in weights.items()}):
            lists = ranked(self.found, list(self.answers), self.target, np.zeros(len(self.target.iris)))
            return {unquote(own[0].subject.removeprefix(value_iri(""))): own for own in lists}


def fit(cases: Sequence[Case], without_fold: int = -1) -> Weights:
    """The weights under which the right terms are likeliest; where none was found, that none is right."""
    names, tables = ["constant", *cases[0].found.measures], []
    for _, target, answers, found in cases:
        wanted, kept = list(answers.values()), found.value % FOLDS != without_fold
        right = np.array(
            [target.iris[term] in wanted[value] for value, term in zip(found.value, found.term, strict=True)]
        )
        inputs = np.column_stack([np.ones(len(kept)), *found.measures.values()])
        tables.append((inputs[kept], found.value[kept], right[kept]))

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        slope = SHRINKAGE * np.append(0, weights[1:])
        total = slope @ weights / 2
        for inputs, values, right in tables:
            odds = np.exp(inputs @ weights)
            every, good = np.bincount(values, odds) + 1, np.bincount(values, odds * right)
            good[good == 0] = 1
            total += np.log(every / good).sum()
            slope += inputs.T @ (odds / every[values] - odds * right / good[values])
        return total, slope

    return dict(
        zip(names, minimize(loss, np.zeros(len(names)), jac=True, method="L-BFGS-B").x.round(2).tolist(), strict=True)
    )


def graded(case: Case, chosen: dict[str, list[curation.Mapping]]) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".csv", encoding="utf-8", newline="") as file:
        rows = ([value, case.target[own[0].object].id] for value, own in chosen.items())
        csv.writer(file).writerows([["value", "value_id"], *rows])
        file.flush()
        answers = shared() / "data" / "values" / f"{case.name}.csv"
        return measure([sys.executable, shared() / "tools" / "grade", "values", answers, file.name]).output.split()[1]


def accuracy(cases: list[Case]) -> Iterator[list[str]]:
    by_fold = [fit(cases, fold) for fold in range(FOLDS)]
    for case, other in zip(cases, cases[::-1], strict=True):
        folds, fold_of = (
            [case.chosen(weights) for weights in by_fold],
            dict(zip(case.answers, range(10**9), strict=False)),
        )
        unseen = {value: folds[fold_of[value] % FOLDS][value] for value in folds[0]}
        among_five = sum(any(one.object in case.answers[value] for one in own) for value, own in unseen.items())
        firsts = [(own[0].weight, own[0].object in case.answers[value]) for value, own in unseen.items()]
        bands = [[right for chance, right in firsts if low <= chance < high] for low, high in BANDS]
        yield [
            case.name + " with embeddings" * ("meaning" in case.found.measures),
            graded(case, unseen),
            graded(case, case.chosen(fit([other]))),
            f"{among_five / len(case.answers):.3f}",
            *(f"{np.mean(band):.2f} of {len(band)}" for band in bands),
        ]


def speed() -> None:
    """200,000 rows with 10,000 values: DOID's names, each with a word dropped, moved or misspelt."""
    pair, chance = pairs()["NCIT-DOID"], random.Random(1)
    names, values = [term.label.split() for term in curation.load(pair.target).terms()], set()
    while len(values) < 10_000:
        words = list(chance.choice(names))
        word = words.pop(chance.randrange(len(words)))
        values.add(" ".join([*words, chance.choice(["NOS", word, word[:3] + word[4:]])]))
    with tempfile.TemporaryDirectory() as folder:
        listed = sorted(values)
        with (table := Path(folder, "sheet.csv")).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(
                [["id", "value"], *([f"{row:07}", listed[row % 10_000]] for row in range(200_000))]
            )
        command = [sys.executable, "-m", "curation.cli", "-q"]
        match = [*command, "match", pair.source, pair.target, "-o", Path(folder, "pair.tsv")]
        measure(match)
        matching = measure(match)
        run = measure([*command, "annotate", table, pair.source, "--column", "value", "-o", Path(folder, "out.csv")])
    print(
        f"\n200,000 rows: {run.cpu:.1f} s of CPU, {run.cpu / matching.cpu:.1f} times NCIT-DOID; {run.megabytes:.0f} MB"
    )


def write(plain: Weights, embedded: Weights) -> None:
    lines = [f'    "{name}": ({plain.get(name, 0.0)}, {weight}),' for name, weight in embedded.items()]
    about = "The weight of each measure of `candidates`, without and with embeddings. `benchmarks/values.py` fits them."
    text = "\n".join([f'"""{about}"""\n', "WEIGHTS = {", *lines, "}\n"])
    Path(shipped.__file__).write_text(text, encoding="utf-8")


def main() -> None:
    if "speed" not in sys.argv:
        both = [[Case.of(name, model) for name in SETS] for model in (None, curation.MatchSettings().embedding_model)]
        if "fit" in sys.argv:
            write(*map(fit, both))
        header = ["Values", "right, unseen fifth", "right, fitted on the other set", "among five"]
        header += [f"confidence {low} to {min(high, 1)}" for low, high in BANDS]
        print_table(header, (row for cases in both for row in accuracy(cases)))
    speed()


if __name__ == "__main__":
    main()
