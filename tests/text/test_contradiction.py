import pytest
from hypothesis import given
from hypothesis import strategies as st

from curation.text.contradiction import contradiction


@pytest.mark.parametrize(
    ("one", "other", "left", "right"),
    [
        ("non-ionizing radiation", "ionising radiation", "non ionizing", "ionising"),
        ("nontoxic goitre", "toxic goiter", "nontoxic", "toxic"),
        ("migraine without aura", "migraine with aura", "without aura", "with aura"),
        ("gluten-free flour", "gluten flour", "gluten free", "gluten"),
        ("unsaturated fat", "saturated fats", "unsaturated", "saturated"),
        ("atypical mole", "typical mole", "atypical", "typical"),
        ("Upper lobe of lung", "lung lower lobe", "Upper", "lower"),
        ("hypokalaemia", "hyperkalemia", "hypokalaemia", "hyperkalemia"),
        ("pre-operative care", "post-operative care", "pre", "post"),
        ("long QT syndrome 13", "long QT syndrome XII", "13", "XII"),
        ("two-chambered heart", "3-chambered heart", "two-chambered", "3-chambered"),
        ("Usher syndrome 1C", "Usher syndrome type 1D", "1C", "1D"),
        ("dystrophy type 2I", "dystrophy type 2J", "2I", "2J"),
        ("α-thalassemia", "beta thalassemia", "α-thalassemia", "beta"),
        ("(+)-menthol", "(−)-menthol", "(+)-menthol", "(−)-menthol"),
        ("iron(2+) binding", "iron(3+) binding", "iron(2+)", "iron(3+)"),
        ("CD8+ T cell", "CD8- T cell", "CD8+", "CD8-"),
        ("ER-positive, PR-negative tumor", "ER-negative, PR-positive tumor", "ER-positive", "ER-negative"),
        ("2-chloro-4-nitrophenol", "4-chloro-2-nitrophenol", "2-chloro-4-nitrophenol", "4-chloro-2-nitrophenol"),
        ("left-to-right shunt", "right to left shunt", "left to right", "right to left"),
        ("head of the muscle", "muscle of head", "head of muscle", "muscle of head"),
        ("IV fluids", "4 fluids", "IV", "4"),
        ("côte", "côté", "côte", "côté"),
    ],
)
def test_a_contradiction_is_told_in_the_labels_own_words(one, other, left, right):
    assert contradiction(one, other) == f"“{left}” against “{right}”"
    assert contradiction(other, one) == f"“{right}” against “{left}”"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("ataxia type 2", "ataxia"),
        ("left kidney", "kidney"),
        ("lymphoma, non-Hodgkin's", "non Hodgkin lymphoma"),
        ("non-toxic goitre", "nontoxic goiter"),
        ("non-saturated fat", "unsaturated fat"),
        ("cranial nerve X", "tenth cranial nerve"),
        ("IV ventricle", "4th ventricle"),
        ("alpha chain", "A chain"),
        ("CD8+ T cell", "CD8-positive T cell"),
        ("ER-positive PR-negative tumor", "PR-negative ER-positive tumor"),
        ("type 2 collagen alpha 1", "collagen alpha 1 type 2"),
        ("endosome to Golgi transport", "transport to Golgi from endosome"),
        ("Ménière disease", "Menière's disease"),
        ("café", "cafe"),
        ("migraine with or without aura", "migraine with aura"),
        ("MYH7-related skeletal myopathy", "distal myopathy 1"),
        ("keratoderma type I", "keratoderma type 1A"),
        ("loop of Henle ascending limb", "ascending limb of Henle's loop"),
    ],
)
def test_saying_more_or_saying_it_otherwise_is_none(one, other):
    assert contradiction(one, other) is contradiction(other, one) is None


@pytest.mark.parametrize(
    ("one", "other", "languages", "differ"),
    [
        ("Gift", "gift", ("de", "en-GB"), True),
        ("gift", "gift", ("en-US", "en-GB"), False),
        ("gift", "gift", ("", "de"), False),
        ("Amphora", "amphora", ("de", "en"), False),
        ("DNA", "DNA", ("it", "en"), False),
        ("año", "ano", ("es", "es"), True),
        ("événement", "évènement", ("fr", "fr"), False),
    ],
)
def test_short_words_that_look_alike_differ_by_language_and_accent(one, other, languages, differ):
    assert bool(contradiction(one, other, languages)) is differ


def test_further_opposites_can_be_given():
    assert not contradiction("tidal marshes", "inland marsh")
    assert contradiction("tidal marshes", "inland marsh", opposites={("tidal", "inland")}) == "“tidal” against “inland”"


WORDS = "2 3 II a b of to non left right (+) (-) é free lung , ½ ß"
LABELS = st.lists(st.sampled_from(WORDS.split())).map(" ".join)


@given(LABELS | st.text(), LABELS)
def test_no_label_contradicts_itself_and_any_two_can_be_compared(one, other):
    assert contradiction(one, one + " ") is None
    assert contradiction(one, other) != ""
