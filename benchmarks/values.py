"""How often `annotate` picks the term that curators picked, and how fast. `fit` also writes the weights anew."""

import csv
import random
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

import curation
from benchmarks.fitting import Choices, fit_choice, write_weights
from benchmarks.matching import loaded
from benchmarks.support import measure, pairs, print_table, shared
from curation.matching.values import weights as shipped
from curation.matching.values.candidates import Candidates
from curation.matching.values.choice import LEAST_FIT, fit_measures, ranked, ranking
from curation.matching.values.targets import joined
from curation.model.values import value_iri

SETS = {"ukbb-efo": "values/efo.obo.gz", "cbioportal-ncit": "disease/ncit.obo.gz"}
FOLDS = 5
BANDS = ((0, 0.25), (0.25, 0.5), (0.5, 0.75), (0.75, 0.9), (0.9, 1.01))
CONTROLS = "healthy,control,normal,wild type,untreated,blank,buffer,mock,vehicle,placebo,baseline,healthy donor"
Weights = tuple[dict[str, float], dict[str, float]]
"""For the choice of a term, and for whether it fits."""


def labels(path: str, count: int) -> list[str]:
    return random.Random(0).sample([term.label for term in loaded(shared() / "data" / path).terms()], count)


class Case(NamedTuple):
    name: str
    target: curation.Ontology
    answers: dict[str, set[str]]
    """Empty for a stranger, which is a value from another field."""
    found: Candidates

    @classmethod
    def of(cls, name: str, model: str | None, strangers: Sequence[str] = ()) -> "Case":
        target, answers = loaded(shared() / "data" / SETS[name]), {value: set[str]() for value in strangers}
        with (shared() / "data" / "values" / f"{name}.csv").open(encoding="utf-8") as file:
            answers |= {
                row["value"]: {target[one].iri for one in row["answer"].split("|")} for row in csv.DictReader(file)
            }
        return cls(name, target, answers, Candidates(list(answers), target, joined(target, None)[1], model))

    @property
    def right(self) -> np.ndarray:
        wanted, rows = list(self.answers.values()), zip(self.found.value, self.found.term, strict=True)
        return np.array([self.target.iris[term] in wanted[value] for value, term in rows])

    @property
    def folds(self) -> np.ndarray:
        """For each value. It does not depend on the strangers."""
        return np.arange(len(self.answers))[::-1] % FOLDS

    def firsts(self, without_fold: int) -> Choices:
        """The first terms that are right, and those of the strangers."""
        order = ranking(self.found, list(self.answers), np.zeros(len(self.target.iris)))
        value, right = self.found.value[order.places], self.right[order.places]
        kept = (
            (np.diff(value, prepend=-1) > 0) & ~self.found.is_named[order.places] & (self.folds[value] != without_fold)
        )
        kept &= right | np.array([not terms for terms in self.answers.values()])[value]
        return Choices(fit_measures(self.found, order), value, right).where(kept)

    def chosen(self, by_fold: Sequence[Weights]) -> dict[str, tuple[list[curation.Mapping], bool]]:
        """Each value's candidates, and whether it gets the first."""
        found, places = (
            {},
            {value_iri(value): (value, fold) for value, fold in zip(self.answers, self.folds, strict=True)},
        )
        for fold, (choice, fits) in enumerate(by_fold):
            with using(choice), patch.dict(shipped.FITS, fits):
                for own, fit in ranked(self.found, list(self.answers), self.target, np.zeros(len(self.target.iris))):
                    if places[own[0].subject][1] % len(by_fold) == fold:
                        found[places[own[0].subject][0]] = own, fit >= LEAST_FIT
        return found


def using(choice: dict[str, float]) -> AbstractContextManager[object]:
    return patch.dict(shipped.WEIGHTS, {name: (weight, weight) for name, weight in choice.items()})


def fit(cases: Sequence[Case], mixed: Sequence[Case], without_fold: int = -1) -> Weights:
    sets = (
        Choices(one.found.measures, one.found.value, one.right).where(one.folds[one.found.value] != without_fold)
        for one in cases
    )
    with using(choice := fit_choice(list(sets))):
        return choice, fit_choice([one.firsts(without_fold) for one in mixed])


def graded(case: Case, chosen: dict[str, tuple[list[curation.Mapping], bool]], *, every: bool = False) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".csv", encoding="utf-8", newline="") as file:
        rows = ([value, case.target[own[0].object].id] for value, (own, is_sure) in chosen.items() if is_sure or every)
        csv.writer(file).writerows([["value", "value_id"], *rows])
        file.flush()
        answers = shared() / "data" / "values" / f"{case.name}.csv"
        return measure([sys.executable, shared() / "tools" / "grade", "values", answers, file.name]).output.split()[1]


def accuracy(cases: list[Case], mixed: list[Case], by_fold: list[Weights]) -> Iterator[list[str]]:
    for place, case in enumerate(cases):
        unseen, other = case.chosen(by_fold), fit([cases[1 - place]], [mixed[1 - place]])
        among_five = sum(any(one.object in case.answers[value] for one in own) for value, (own, _) in unseen.items())
        firsts = [(own[0].weight, own[0].object in case.answers[value]) for value, (own, _) in unseen.items()]
        bands = [[right for chance, right in firsts if low <= chance < high] for low, high in BANDS]
        yield [
            case.name + " with embeddings" * ("meaning" in case.found.measures),
            graded(case, unseen),
            graded(case, unseen, every=True),
            graded(case, case.chosen([other])),
            f"{among_five / len(case.answers):.3f}",
            *(f"{np.mean(band):.0%} of {len(band)}" for band in bands),
        ]


def among_strangers(by_fold: list[Weights]) -> None:
    strangers = [*labels("envo-sweet/envo.obo", 100), *CONTROLS.split(",")]
    case = Case.of("cbioportal-ncit", None, strangers)
    chosen = case.chosen(by_fold)
    given = sum(chosen.get(value, ((), False))[1] for value in strangers)
    print(f"\nOf {len(strangers)} ENVO labels and controls, {given} get a term; right {graded(case, chosen)}")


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


def main() -> None:
    if "speed" not in sys.argv:
        # No fit sees the ENVO labels or the controls.
        strangers = [
            *labels("envo-sweet/sweet.owl", 350),
            *labels("obo/ma.obo", 100),
            *labels("conference/edas.owl", 50),
        ]
        header = ["Values", "Right", "With doubtful terms", "Fitted on the other set", "Among five"]
        header += [f"{low} to {min(high, 1)}" for low, high in BANDS]
        fitted = []
        for model in (None, curation.MatchSettings().embedding_model):
            cases, mixed = ([Case.of(name, model, others) for name in SETS] for others in ((), strangers))
            fitted.append(fit(cases, mixed))
            by_fold = [fit(cases, mixed, fold) for fold in range(FOLDS)]
            print_table(header, accuracy(cases, mixed, by_fold))
            if model is None:
                among_strangers(by_fold)
        if "fit" in sys.argv:
            (plain, fits), (embedded, _) = fitted
            write_weights(shipped, "WEIGHTS", {name: (plain.get(name, 0.0), one) for name, one in embedded.items()})
            write_weights(shipped, "FITS", fits)
    speed()


if __name__ == "__main__":
    main()
