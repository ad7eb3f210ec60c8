"""Weights for a choice among candidates, and their place in the source."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize


class Choices(NamedTuple):
    """A row for each candidate."""

    measures: Mapping[str, np.ndarray]
    groups: np.ndarray
    right: np.ndarray
    share: float = 1
    """How much each group counts."""

    def where(self, kept: np.ndarray) -> "Choices":
        return Choices(
            {name: one[kept] for name, one in self.measures.items()}, self.groups[kept], self.right[kept], self.share
        )


def fit_choice(sets: Sequence[Choices], shrinkage: float = 0.3) -> dict[str, float]:
    """The weights under which the right candidates are likeliest; where none was found, that none is right."""
    names = ["constant", *sets[0].measures]
    tables = [np.column_stack([np.ones(len(one.groups)), *one.measures.values()]) for one in sets]

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        slope = shrinkage * np.append(0, weights[1:])
        total = slope @ weights / 2
        for inputs, (_, groups, right, share) in zip(tables, sets, strict=True):
            odds = np.exp(inputs @ weights)
            every, good = np.bincount(groups, odds) + 1, np.bincount(groups, odds * right)
            good[good == 0] = 1
            total += share * np.log(every / good).sum()
            slope += share * inputs.T @ (odds / every[groups] - odds * right / good[groups])
        return total, slope

    found = minimize(loss, np.zeros(len(names)), jac=True, method="L-BFGS-B", options={"ftol": 1e-7}).x
    return dict(zip(names, (found.round(2) + 0.0).tolist(), strict=True))


def write_weights(module: ModuleType, name: str, weights: Mapping[str, object]) -> None:
    """Put them in the place of that module's table."""
    path, lines = Path(str(module.__file__)), "".join(f'    "{key}": {value},\n' for key, value in weights.items())
    text = re.sub(rf"(?ms)^{name} = \{{.*?^\}}", lambda _: f"{name} = {{\n{lines}}}", path.read_text(encoding="utf-8"))
    path.write_text(text, encoding="utf-8")
