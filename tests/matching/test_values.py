"""Which term a value gets, and when it gets none."""

import pandas as pd
import pytest

import curation
from curation.formats.loading import load_bytes
from tests.matching.made import made

TERMS = """ontology: hp
[Term]\nid: HP:0001250\nname: seizure\nalt_id: HP:0002279\nxref: MSH:D012640\nxref: ICD10:R56.8\nxref: UMLS:C0000001
[Term]\nid: HP:0000002\nname: C syndrome\nxref: SNOMEDCT_US_2023_03_01:91175000
xref: UMLS:C0000001\nxref: Orphanet:1308
[Term]\nid: HP:0000003\nname: fit\nis_obsolete: true\nreplaced_by: HP:0000004\nxref: OMIM:100100
[Term]\nid: HP:0000004\nname: convulsion\nis_obsolete: true\nreplaced_by: HP:0001250
[Term]\nid: HP:0000005\nname: loop\nis_obsolete: true\nreplaced_by: HP:0000005
[Term]\nid: HP:0000006\nname: vague\nis_obsolete: true\nconsider: HP:0001250
[Term]\nid: HP:0000007\nname: A549 cell
[Term]\nid: HP:0000008\nname: type 2 diabetes
"""
CODED = load_bytes(TERMS.replace("[Term]", "\n[Term]").encode(), "hp.obo")


def terms(values, ontology, **options):
    frame = curation.annotate(pd.DataFrame({"v": values}), ontology, **options).to_frame().astype(object).fillna("")
    return list(zip(frame.v_label, frame.v_relation, strict=True))


@pytest.mark.parametrize(
    ("relation", "label", "codes"),
    [
        ("exact", "seizure", ["hp_0001250", "HPO:0001250", "HP 0001250", "HP: 1250", "HP0001250", "0001250"]),
        ("exact", "seizure", ["https://purl.obolibrary.org/obo/HP_0001250", "https://identifiers.org/hp:0001250"]),
        ("exact", "seizure", ["HP:0002279", "HP:0000004", "hp:0000003"]),
        (
            "close",
            "seizure",
            ["MeSH:D012640", "D012640", "http://id.nlm.nih.gov/mesh/D012640", "ICD-10:R568", "MIM:100100"],
        ),
        ("close", "C syndrome", ["SCTID:91175000", "ORPHA:1308"]),
        (
            "",
            "",
            ["NCIT:C3058", "C3058", "MESH:0001250", "HP:0000005", "HP:0000006", "UMLS:C0000001", "1308", "ZZ_0002"],
        ),
    ],
)
def test_a_code_is_looked_up_and_never_read_as_words(relation, label, codes):
    assert terms(codes, CODED) == [(label, relation)] * len(codes)


def test_a_code_with_no_term_has_no_candidate_and_a_name_with_digits_is_no_code():
    assert not curation.annotate(pd.DataFrame({"v": ["NCIT:C3058"]}), CODED, threshold=0).alignment
    assert [label for label, _ in terms(["A549", "diabetes_type_2"], CODED, threshold=0)] == [
        "A549 cell",
        "type 2 diabetes",
    ]


def test_a_code_whose_prefix_is_a_terms_abbreviation_does_not_get_that_term():
    ontology = load_bytes(b"id,label,synonym\nD:1,multiple sclerosis,MS\nD:2,asthma,\n", "d.csv")
    found = terms(["MS_1000031", "MS 1000031", "MS#C4460", "asthma_001"], ontology, threshold=0)
    assert [label for label, _ in found] == ["", "", "", "asthma"]


def test_a_term_of_snomed_ct_is_found_under_its_usual_prefixes():
    ontology = load_bytes(b"id,label\nhttp://snomed.info/id/7001001,fin blight\n", "sct.csv")
    assert terms(["SCTID:7001001", "SNOMEDCT_US:7001001", "snomed 7001001"], ontology) == [("fin blight", "exact")] * 3


DISEASES = made("d", "impulse control disorder", "disorder of mental health", "night cough", "absent thumb", "gout")


def test_a_doubtful_term_is_a_candidate_unless_a_threshold_lets_it_in():
    result = curation.annotate(pd.DataFrame({"v": ["control", "healthy"]}), DISEASES).alignment
    assert not result
    assert "impulse control disorder" in {result.label(one.object) for one in result.runners_up}
    assert terms(["control"], DISEASES, threshold=0)[0][0] == "impulse control disorder"


@pytest.mark.parametrize("threshold", [None, 0])
def test_a_denied_finding_never_gets_its_term(threshold):
    denials = ["no night cough", "Night cough: NO", "nigth cough (absent)", "not gout", "gout excluded", "free of gout"]
    assert terms(denials, DISEASES, threshold=threshold) == [("", "")] * len(denials)
    assert terms(["thumb absent", "gout, no cough"], DISEASES) == [("absent thumb", "exact"), ("gout", "broad")]


def test_a_name_letter_for_letter_wins_over_its_twins():
    twins = made(
        "t", "cobalt = exact: Co", "carbon monoxide = exact: CO", "milk chocolate", "chocolate milk", "Na/K ratio"
    )
    values = ["CO", "Co", "Milk Chocolate", "chocolate_milk", "K/Na ratio"]
    assert [label for label, _ in terms(values, twins)] == [
        "carbon monoxide",
        "cobalt",
        "milk chocolate",
        "chocolate milk",
        "",
    ]


def test_a_synonyms_scope_gives_the_relation():
    scoped = made("s", "ecdysis = broad: shedding", "ecdysis = narrow: first moult", "ecdysis = related: exuvia")
    found = terms(["Shedding", "first moults", "exuvia", "ecdysis"], scoped)
    assert found == [("ecdysis", relation) for relation in ("close", "broad", "related", "exact")]


def test_a_part_of_a_class_gets_it_as_broader_and_a_conflicting_qualifier_gets_nothing():
    lab = made("l", "gout", "Urea [Mass/volume] in Blood", "Other anemia")
    values = ["gout NEC", "gout (excluding tophi)", "Urea [Moles/volume] in Blood", "anemia"]
    assert terms(values, lab) == [("gout", "broad"), ("gout", "broad"), ("", ""), ("Other anemia", "close")]
