import doctest

import pytest
from hypothesis import given
from hypothesis import strategies as st

from curation.text import isub as isub_module
from curation.text import labels, normalise
from curation.text.isub import isub
from curation.text.labels import bag, differences, words


@pytest.mark.parametrize("module", [labels, isub_module])
def test_examples_in_docstrings(module):
    result = doctest.testmod(module)
    assert result.attempted and not result.failed


@pytest.mark.parametrize(
    ("one", "other", "reason"),
    [
        ("Alzheimer's disease", "Alzheimer disease", "possessive"),
        ("Peyer’s patch", "peyer patch", "possessive"),
        ("arteries", "artery", "plural"),
        ("teeth", "tooth", "plural"),
        ("vertebrae", "vertebra", "plural"),
        ("basal ganglia", "basal ganglion", "plural"),
        ("meninges", "meninx", "plural"),
        ("sinuses", "sinus", "plural"),
        ("causes", "cause", "plural"),
        ("testes", "testis", "plural"),
        ("valves", "valve", "plural"),
        ("ranges", "range", "plural"),
        ("ProgramCommittee", "program_committee", "spacing and punctuation"),
        ("PCMember", "PC member", "spacing and punctuation"),
        ("Sjögren syndrome", "Sjogren syndrome", "accents"),
        ("type II collagen", "type 2 collagen", "numerals"),
        ("third ventricle", "ventricle 3", "word order"),
        ("3rd ventricle", "third ventricle", "numerals"),
        ("oesophagus", "esophagus", "spelling"),
        ("tumour", "tumor", "spelling"),
        ("nerve fibre", "nerve fiber", "spelling"),
        ("grey matter", "gray matter", "spelling"),
        ("organisation", "organization", "spelling"),
        ("apex of the heart", "heart apex", "word order"),
        ("apex of the heart", "apex of heart", "joining words"),
    ],
)
def test_variants_are_equal_and_the_reason_is_named(one, other, reason):
    assert bag(words(one)) == bag(words(other))
    assert reason in differences(one, other)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("reviewer", "review"),
        ("reviewed", "review"),
        ("X chromosome", "10 chromosome"),
        ("(+)-limonene", "(-)-limonene"),
        ("3'-end", "3-end"),
        ("vitamin A", "vitamin"),
        ("four", "for"),
        ("ileum", "ilium"),
        ("心臓", "肝臓"),
        ("दिल", "दाल"),
    ],
)
def test_different_things_stay_apart(one, other):
    assert normalise(one) != normalise(other)


def test_isub_by_its_formula():
    # "trapezoid" is cut: c = 18/22, nothing of the shorter string is left, and the prefix counts as 4.
    assert isub("Trapezoid", "Trapezoid_Bone") == pytest.approx(18 / 22 + 0.4 * 4 / 22)
    # "store" is cut: c = 10/16, u = v = 3/8, and there is no common prefix.
    assert isub("abcstore", "storexyz") == pytest.approx(10 / 16 - (9 / 64) / (0.6 + 0.4 * (6 / 8 - 9 / 64)))


@given(st.text("abc _", max_size=12), st.text("abc _", max_size=12))
def test_isub_is_symmetric_and_bounded(one, other):
    assert -1 <= isub(one, other) == isub(other, one) <= 1
