"""How the kernel runs: compiled or not, with little room, past its limit, and without a cache."""

import subprocess
import sys
from itertools import pairwise

import pytest

import curation
from curation.logic import Reasoner, compiling, saturation
from curation.model import Direction
from curation.model.builder import from_axioms
from curation.model.errors import LimitError
from curation.model.progress import reporting


def chain(length):
    names = [f"urn:x:{number}" for number in range(length)]
    return names, from_axioms("chain", [("SubClassOf", *pair) for pair in pairwise(names)])


def test_a_small_theory_does_not_load_numba():
    program = "import curation, sys; curation.repair(curation.sample()); print('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "False\n"


def test_plain_and_compiled_give_the_same_explanations(monkeypatch):
    def told(is_compiled):
        monkeypatch.setattr(compiling.Runner, "_is_compiled", is_compiled)
        sample = curation.sample()
        pair = (from_axioms(one.name, map(one.axiom, range(len(one.axioms)))) for one in sample.ontologies)
        return [violation.sentences() for violation in curation.detect(sample.with_ontologies(*pair))]

    assert told(True) == told(False) != []


def test_the_arrays_grow_and_a_snapshot_outlasts_its_saturation(monkeypatch):
    monkeypatch.setattr(saturation, "_FIRST_ROOM_AN_ATOM", 1)
    names, ontology = chain(200)
    first = Reasoner.between(ontology, from_axioms("empty"))
    loops = [first.changed(add=[Direction(names[-1], name)]) for name in names[:40]]
    for _ in range(2):
        assert [len(one.ancestors(names[-1])) for one in loops] == list(range(200, 160, -1))


def test_past_the_limit_of_facts_it_refuses(monkeypatch):
    monkeypatch.setattr(saturation, "MOST_FACTS", 10_000)
    with pytest.raises(LimitError, match="more than 10,000 links"):
        Reasoner.between(chain(300)[1], from_axioms("empty")).classify()


def test_a_cancel_takes_effect_within_a_sweep(monkeypatch):
    monkeypatch.setattr("curation.model.progress._SECONDS_BETWEEN_REPORTS", 0)
    monkeypatch.setattr(compiling, "_WORK_AT_ONCE", (500, 500))
    names, ontology = chain(200)
    reasoner = Reasoner.between(ontology, from_axioms("empty"))

    def cancel(stage, done, total):
        if done == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), reporting(cancel):
        reasoner.classify()
    assert len(reasoner.ancestors(names[0])) == 200


def test_it_compiles_where_no_cache_can_be_written():
    # This is what Numba does when it finds no folder to write in.
    program = """
from numba.core import caching
caching.CacheImpl._locator_classes = []
import curation
from curation.logic.compiling import warm_up
warm_up().result()
print(len(curation.detect(curation.sample()).unsatisfiable))
"""
    found = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert int(found) == len(curation.detect(curation.sample()).unsatisfiable)


def test_past_the_limit_of_trials_it_says_which_axioms_about_individuals_were_not_followed(monkeypatch, shared):
    def unused():
        source, target = (
            curation.load(path) for path in sorted((shared / "cases/logic/oneof-two-fillers").glob("*.o*"))
        )
        return curation.detect(
            curation.read_alignment(next(shared.glob("cases/logic/oneof-two-fillers/*.tsv")), source, target)
        ).unused

    assert not unused()
    monkeypatch.setattr("curation.logic.individuals._MOST_WORK", 0)
    assert any("ObjectOneOf" in str(one.axiom) for one in unused())
