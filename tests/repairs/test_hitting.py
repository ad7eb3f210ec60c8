import random
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from curation.repairs import hitting
from tests.repairs.examples import minimal, subsets

ITEMS = range(8)
families = st.lists(st.frozensets(st.sampled_from(ITEMS), min_size=1, max_size=4), max_size=12)
prices = st.lists(st.integers(0, 10).map(lambda tenths: tenths / 10), min_size=8, max_size=8)


def hitters(conflicts):
    return [chosen for chosen in subsets(ITEMS) if all(chosen & conflict for conflict in conflicts)]


def total(chosen, costs):
    return sum(costs[item] for item in chosen)


@given(families, prices)
def test_cheapest_is_the_cheapest_and_has_nothing_to_spare(conflicts, costs):
    hit = hitting.cheapest(conflicts, costs.__getitem__)
    assert hit.optimal
    assert hit.items in minimal(hitters(conflicts))
    assert total(hit.items, costs) == pytest.approx(min(total(other, costs) for other in hitters(conflicts)))


@given(families, prices)
def test_next_cheapest_lists_every_minimal_set_in_order(conflicts, costs):
    found = []
    while (hit := hitting.next_cheapest(conflicts, costs.__getitem__, found)) is not None:
        found.append(hit.items)
    assert set(found) == minimal(hitters(conflicts))
    totals = [round(total(chosen, costs), 6) for chosen in found]
    assert totals == sorted(totals)


@given(families)
def test_smallest_keeps_just_the_minimal_conflicts(conflicts):
    assert set(hitting.smallest(conflicts)) == minimal(conflicts)


def test_components_share_no_item():
    conflicts = [frozenset(letters) for letters in ("ab", "xy", "cd", "bc", "ab")]
    assert hitting.components(conflicts) == [[conflicts[0], conflicts[2], conflicts[3]], [conflicts[1]]]


@pytest.mark.parametrize("seed", range(8))
def test_the_integer_program_takes_over_from_a_search_that_is_cut_short(seed, monkeypatch):
    monkeypatch.setattr(hitting, "_SEARCH_STEPS", 0)
    dice = random.Random(seed)
    conflicts = [frozenset(dice.sample(ITEMS, 2)) for _ in range(14)]
    costs = [dice.randrange(1, 10) for _ in ITEMS]
    hit = hitting.cheapest(conflicts, costs.__getitem__)
    assert hit.optimal
    assert total(hit.items, costs) == min(total(other, costs) for other in hitters(conflicts))


def test_an_unproven_answer_still_hits_everything_and_says_so(monkeypatch):
    monkeypatch.setattr(hitting, "_SEARCH_STEPS", 0)
    monkeypatch.setattr(hitting, "_SOLVER_CELLS", 1000)
    dice = random.Random(0)
    conflicts = [frozenset(dice.sample(range(80), 3)) for _ in range(400)]
    hit = hitting.cheapest(conflicts, lambda item: 1.0)
    assert not hit.optimal
    assert all(hit.items & conflict for conflict in conflicts)


def test_an_easy_repair_loads_no_solver():
    code = "import curation, sys; curation.repair(curation.sample()); print('scipy.optimize' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"
