import pytest
from hypothesis import given
from hypothesis import strategies as st

from curation.text.judge import Meaning, judge, needs_its_parent

MIRRORED = {Meaning.NARROWER: Meaning.BROADER, Meaning.BROADER: Meaning.NARROWER}
APART = {
    Meaning.NARROWER: [
        ("Other anaemias", "anemia"),
        ("Other specified gout", "Gout NOS"),
        ("Growing of other cereals", "growing of cereals"),
        ("Fruit - other", "fruits"),
        ("Mining n.e.c.", "mining"),
        ("Pneumonia, not elsewhere classified", "pneumonia"),
        ("Cereals (except rice)", "cereal"),
        ("Polycythemia (Excluding Polycythemia Vera)", "polycythemia"),
        ("Fish other than eels", "fish"),
        ("migraine without aura", "migraine"),
        *(
            (f"gout{words}", "gout")
            for words in (" other", " other ", ", other and unspecified", " NEC (disorder)", " nes")
        ),
        *((f"{words} gout", "gout") for words in ("Certain other", "Oth", "Remaining", "Autres")),
        *((f"Fish, {words} eels", "fish") for words in ("excl", "not including", "with the exception of", "sauf")),
    ],
    Meaning.DENIED: [
        *((f"{words} night cough", "night cough") for words in ("no", "Denies", "negative for", "No evidence of")),
        *((f"night cough{words}", "cough") for words in (": absent", " (no)", " ruled out", " - none", " not seen")),
        *((f"{words} cough", "cough") for words in ("w/o", "patient has no", "doesn't have", "nil", "kein")),
        *((f"cough {words}", "cough") for words in ("not confirmed", "ruled out by test", "excluded (2019)", "(-)")),
        ("NO NIGHT COUGH", "night cough"),
        ("absent thumb", "thumb"),
        ("normal colon", "colonic disease"),
        ("Cereals (except rice)", "rice"),
    ],
    Meaning.CONTRADICTORY: [
        ("Urea [Moles/volume] in Serum", "Urea [Mass/volume] in Serum"),
        ("Urea [Mass/volume] in Serum", "Urea [Mass/volume] in Urine"),
        ("Urea:SCnc:Pt:Ser", "Urea:MCnc:Pt:Ser"),
        ("urea mmol/L", "urea mg/dL"),
        ("Cells [#/volume] in Blood", "Cells [Mass/volume] in Blood"),
        ("non-diabetic", "diabetes mellitus"),
        ("Cells (%)", "Cells (#)"),
        ("Dose(gray)", "Dose(rad)"),
        ("Age in years", "Age in months"),
        ("Mercury (planet)", "mercury (element)"),
        ("Cereals, except rice", "Cereals, except maize"),
        ("albumin/creatinine ratio in urine", "creatinine/albumin ratio in urine"),
        ("left lung", "right lung"),
    ],
}


@pytest.mark.parametrize(("meaning", "one", "other"), [(key, *pair) for key, pairs in APART.items() for pair in pairs])
def test_words_that_keep_two_names_apart_are_quoted(meaning, one, other):
    there, back = judge(one, other), judge(other, one)
    assert (there.meaning, back.meaning) == (meaning, MIRRORED.get(meaning, meaning))
    assert "“" in there.why
    assert "“" in back.why
    assert judge(one, one).meaning is Meaning.SAME


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Anaemia, unspecified", "anemia NOS"),
        ("tumor, not otherwise specified", "tumor"),
        ("Other gout", "gout, other"),
        ("no cough", "cough: absent"),
        ("NO synthase", "nitric oxide synthase"),
        ("absent thumb", "thumb aplasia"),
        ("Gram-negative", "Gram negative bacteria"),
        ("cotton and other fibres", "cotton and fibres"),
        ("migraine with or without aura", "migraine"),
        ("leukemia/lymphoma of T cells", "lymphoma/leukemia of T cells"),
        ("Urea [Mass/volume] in Serum", "Urea [Mass/volume] in Serum or Plasma"),
        ("Acute leukemia (AL)", "acute leukemia (disorder)"),
        ("normal pressure hydrocephalus", "Hakim syndrome"),
        ("HER2 negative", "HER2 (-)"),
        ("cough -ve", "no cough"),
        ("muscle(s)", "muscle (organ)"),
        ("significant other", "significant partner"),
        ("cancer (larynx)", "cancer (laryngeal)"),
    ],
)
def test_others_leave_them_free_to_be_the_same(one, other):
    assert judge(one, other).why == judge(other, one).why == ""


def test_qualifiers_that_stand_for_each_other_do_not_conflict():
    assert not judge("cyst (kidney)", "cyst (renal)", synonyms={("kidney", "renal")}).why


def test_which_labels_need_their_parent():
    assert all(map(needs_its_parent, ["Other", "- Of paper", "Unspecified", "For men", "Other or unspecified"]))
    assert not any(map(needs_its_parent, ["Other gout", "in situ carcinoma", "paper"]))


WORDS = "no other except ruled out absent ( ) [ ] : / , - ratio NEC lung left a"
LABELS = st.lists(st.sampled_from(WORDS.split())).map(" ".join)


@given(LABELS | st.text(), LABELS)
def test_a_name_is_the_same_as_itself_and_any_two_can_be_judged(one, other):
    assert judge(one, one) == (Meaning.SAME, "")
    judge(one, other)


def test_a_long_run_of_signs_is_only_a_gap():
    assert judge("cough" + " -" * 20_000 + " ruled out", "cough").meaning is Meaning.DENIED
