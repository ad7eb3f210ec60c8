"""What a curator would not sign is no mapping, and what the sources say is believed."""

import numpy as np
import pytest

import curation
from curation import Alignment, CurationWarning, Mapping, Matcher, MatchSettings, UsageError, match
from curation.formats.loading import load_bytes
from curation.matching.names import lexicon
from curation.model.builder import from_axioms
from curation.model.vocabulary import NO_TERM_FOUND
from tests.matching.made import iri, made, matched, named, said

PREFIXES = """@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix org: <http://www.w3.org/ns/org#> ."""


def turtle(name, text):
    return load_bytes(f"{PREFIXES} @prefix : <https://example.org/{name}#> . {text}".encode(), f"{name}.ttl")


def thesaurus(name, *concepts):
    return turtle(name, " ".join(f":c{n} a skos:Concept ; skos:prefLabel {one} ." for n, one in enumerate(concepts)))


def labels(alignment):
    return {tuple(map(alignment.label, mapping.pair)) for mapping in alignment}


@pytest.mark.parametrize("combine", ["calibrated", "mean"])
@pytest.mark.parametrize(
    ("one", "other", "words"),
    [
        ("non-obstructive coronary artery disease", "obstructive coronary artery disease", "“non obstructive”"),
        ("upper lobe bronchus stenosis", "lower lobe bronchus stenosis", "“upper” against “lower”"),
        ("long QT syndrome type 13", "long QT syndrome type 31", "“13” against “31”"),
        ("nucleus to cytoplasm transport", "cytoplasm to nucleus transport", "“nucleus to cytoplasm”"),
    ],
)
def test_near_twins_are_runners_up_even_under_mapped_parents(one, other, words, combine):
    found = match(made("a", f"{one} < thing"), made("b", f"{other} < thing"), settings=MatchSettings(combine=combine))
    assert list(named(found)) == [("thing", "thing")]
    assert words in said(named(found.runners_up)[one, other])


def test_near_twins_are_not_saved_by_a_synonym_that_both_have():
    source, target = made("a", "anemia type 1 = exact: CDA anemia"), made("b", "anemia type 2 = exact: CDA anemia")
    assert not matched(source, target)


def test_words_that_tell_siblings_apart_are_opposites():
    families = [f"{kind} {place} < {place}" for kind in ("tidal", "inland") for place in ("marsh", "flat")]
    one, other = "shallow brackish tidal reed swamp", "shallow brackish inland reed swamp"
    assert "contradict" not in said(matched(made("a", one), made("b", other), threshold=0.01)[one, other])
    found = match(made("a", one, *families), made("b", other))
    assert "“tidal” against “inland”" in said(named(found.runners_up)[one, other])


def test_evidence_quotes_the_labels_and_not_their_stems():
    one, other = "Neuroendocrine Tumours of third kind", "tumor kind"
    found = matched(made("a", one), made("b", other), threshold=0.01)
    assert "only the source says “Neuroendocrine third”" in said(found[one, other])


def test_a_term_is_not_the_same_as_a_class_and_its_child():
    source = made("a", "sarcoma", "prostate sarcoma < sarcoma")
    target = made("b", "sarcoma = exact: prostate sarcoma")
    assert list(matched(source, target)) == [("sarcoma", "sarcoma")]


def test_lookalikes_in_two_languages_or_with_other_accents_are_other_words():
    source = thesaurus("a", '"Gift"@de', '"côte"@fr', '"location"@fr, "rental"@en', '"Amphora"@de', '"sel"@fr')
    target = thesaurus("b", '"gift"@en', '"côté"@fr', '"location"@en', '"amphora"@en', '"Sel"@fr')
    assert labels(match(source, target)) == {("Amphora", "amphora"), ("sel", "Sel")}


def test_a_name_in_several_languages_matches_in_each():
    assert match(thesaurus("a", '"radio"@en, "radio"@fr'), thesaurus("b", '"radio"@fr'))


def test_long_cognates_match():
    assert match(thesaurus("a", '"Keramik"@de', '"Hund"@de'), thesaurus("b", '"ceramics"@en', '"cat"@en'))


def test_a_pair_with_no_common_language_says_so_and_takes_a_background_as_its_dictionary():
    source, target = thesaurus("a", '"Hund"@de', '"Gift"@de'), thesaurus("b", '"dog"@en', '"gift"@en', '"poison"@en')
    assert "a (de) and b (en) have few or no names in one language" in match(source, target).warnings[-1]
    dictionary = thesaurus("c", '"Hund"@de, "dog"@en', '"Gift"@de, "poison"@en', '"Geschenk"@de, "gift"@en')
    found = match(source, target, background=dictionary)
    assert (labels(found), found.warnings) == ({("Hund", "dog"), ("Gift", "poison")}, ())


def test_umls_names_have_their_language(tmp_path):
    names = [("C1", "FRE", "Pain"), ("C1", "ENG", "Bread"), ("C2", "ENG", "Pain"), ("C2", "ENG", "Ache")]
    rows = [f"{cui}|{language}|P|L1|PF|S1|Y|A1||||MSH|PT|1|{name}|0|N||\n" for cui, language, name in names]
    (tmp_path / "MRCONSO.RRF").write_text("".join(rows))
    target = thesaurus("b", '"bread"@en', '"ache"@en')
    assert labels(match(thesaurus("a", '"pain"@fr'), target, background=tmp_path)) == {("pain", "bread")}
    assert labels(match(thesaurus("a", '"pain"@en'), target, background=tmp_path)) == {("pain", "ache")}


@pytest.mark.parametrize(
    ("qualifier", "counts"),
    [
        ("A:equivalentTo", True),
        ("PMID:123", True),
        ("NCIT:Broad_Ligament", True),
        ("A:relatedTo", False),
        ("skos:narrowMatch", False),
        ("MONDO:mondoIsBroaderThanSource", False),
    ],
)
def test_a_qualified_cross_reference_counts_only_as_what_it_says(qualifier, counts):
    source = load_bytes(f'[Term]\nid: A:1\nname: gout\nxref: B:1 {{source="{qualifier}"}}\n'.encode(), "a.obo")
    assert bool(match(source, load_bytes(b"[Term]\nid: B:1\nname: arthropathy\n", "b.obo"))) is counts


def test_a_retired_term_is_no_candidate():
    target = turtle(
        "b", ':x a owl:Class, owl:DeprecatedClass ; rdfs:label "ague" . :y a owl:Class ; rdfs:label "flu" .'
    )
    assert labels(match(made("a", "ague", "flu"), target)) == {("flu", "flu")}


def test_a_term_that_is_only_mentioned_is_not_mapped_on_either_side():
    club = turtle("a", ":Club a owl:Class ; rdfs:subClassOf org:Organization . :Hall a owl:Class .")
    other = made("b", "club", "organization", "hall")
    assert labels(match(club, other)) == {("Club", "club"), ("Hall", "hall")}
    assert len(match(other, club)) == 2


def places(name, *members):
    classes = ":Country a owl:Class . :Person a owl:Class ."
    return turtle(name, classes + " ".join(f':{n} a :{kind} ; rdfs:label "{text}" .' for n, (text, kind) in members))


def test_individuals_go_by_label_and_type_and_are_bridged_by_same_as(tmp_path):
    source = places("a", ("i1", ("Jordan", "Country")), ("i2", ("Chad", "Person")))
    target = places("b", ("j1", ("Jordan", "Person")), ("j2", ("Jordan", "Country")), ("j3", ("Chad", "Country")))
    found = match(source, target)
    assert set(named(found)) == {("Country", "Country"), ("Person", "Person"), ("i1", "j2")}
    assert said(named(found)["i1", "j2"]) == "same label; types agree"
    assert "<owl:sameAs" in curation.export(found, tmp_path / "bridge.owl").read_text(encoding="utf-8")


def test_mapped_individuals_can_be_reviewed_and_merged(tmp_path):
    source, target = places("a", ("i", ("Peru", "Country"))), places("b", ("j", ("Peru", "Country")))
    workspace = curation.Workspace.create(tmp_path / "w.ontocurate", match(source, target))
    workspace.decide(workspace.alignment.involving(iri("a", "i"))[0], "accept")
    exported = curation.read_alignment(workspace.export(tmp_path / "set.sssom.tsv", reviewed_only=True)[0])
    assert list(named(exported)) == [("i", "j")]
    merged = curation.load(curation.export(curation.integrate(source, target).ontology, tmp_path / "merged.ttl"))
    assert merged[iri("a", "i")].kind == merged[iri("b", "j")].kind == "individual"


BODY = made("a", "cortex < brain part", "lobe < brain part", "skin")
BOTH = made(
    "b", "brain part", "one = exact: cortex", "one < brain part", "other = exact: cortex", "other < plant", "skin"
)


def test_a_branch_confines_its_side():
    assert set(named(match(BODY, BOTH, source_under=iri("a", "skin")))) == {("skin", "skin")}
    found = match(BODY, BOTH, target_under=[BOTH["plant"], "skin"])
    assert {pair[1] for pair in named((*found, *found.runners_up))} == {"other", "skin"}
    with pytest.raises(curation.UnknownTermError, match="b has no term leaf"):
        match(BODY, BOTH, target_under="leaf")


def known(*rows):
    return Alignment(from_axioms(""), from_axioms(""), rows)


def test_known_rows_are_not_proposed_again_whichever_way_round():
    source, target = made("a", "liver", "skin", "gut", "eye", "fin"), made("b", "liver", "skin", "gut", "eye", "fin")
    rows = [
        Mapping(iri("b", "liver"), iri("a", "liver")),
        Mapping(iri("a", "skin"), iri("b", "skin"), negated=True),
        Mapping(iri("a", "gut"), iri("b", "gut"), "broad"),
        Mapping(iri("a", "fin"), NO_TERM_FOUND),
        Mapping("urn:x:1", "urn:y:1"),
    ]
    found = match(source, target, known=known(*rows))
    assert list(named((*found, *found.runners_up))) == [("eye", "eye")]


def test_a_known_row_supports_its_neighbours_and_keeps_rivals_away():
    source = made("a", "ventricle > pump", "pump")
    target = made("b", "one = exact: ventricle", "other = exact: ventricle", "one > heart", "other > brain", "pump")
    found = match(source, target, known=known(Mapping(iri("a", "pump"), iri("b", "heart"))))
    assert list(named(found)) == [("ventricle", "one")]
    assert "their parents are mapped" in said(named(found)["ventricle", "one"])


def test_no_proposal_conflicts_with_a_known_row_however_unsure_that_is():
    source = made("a", "blood < fluid", "solid", axioms=[("DisjointClasses", "fluid", "solid")])
    target, row = made("b", "blood < tissue"), Mapping(iri("a", "solid"), iri("b", "tissue"), confidence=0.01)
    found = match(source, target, known=known(row), settings=MatchSettings(matchers="exact"))
    assert list(named(found.removed)) == [("blood", "blood")]
    assert not curation.detect(found.with_mappings((*found, row))).unsatisfiable


def test_known_rows_that_are_no_use_are_told_of():
    source = made("a", "x", "y", "liver", axioms=[("DisjointClasses", "x", "y")])
    rows = [Mapping(iri("a", name), iri("b", "z")) for name in "xy"]
    assert "conflict among themselves" in match(source, made("b", "z", "liver"), known=known(*rows)).warnings[0]
    with pytest.warns(CurationWarning, match="None of the known rows"):
        match(source, made("c", "liver"), known=known(*rows))
    with pytest.raises(UsageError, match="known must be"):
        match(source, source, known=rows)


def test_an_outside_matchers_subsumptions_are_kept():
    source, target = made("a", "gut", "skin"), made("b", "colon", "organ")
    rows = [Mapping(iri("a", "skin"), iri("b", "organ"), "broad"), Mapping(iri("b", "colon"), iri("a", "gut"), "broad")]
    found = matched(source, target, matchers=("exact", "words", Matcher("theirs", using=known(*rows))))
    assert {pair: one.relation for pair, one in found.items()} == {
        ("skin", "organ"): "broad",
        ("gut", "colon"): "narrow",
    }


def test_the_mean_of_the_default_matchers_leaves_out_those_with_nothing_to_say():
    # exact 1, words 1, neighbours 0; iri, xrefs, smp and properties abstain.
    assert matched(made("a", "liver"), made("b", "liver"), combine="mean")["liver", "liver"].confidence == 0.667


def test_the_index_of_names_is_kept_with_the_parsed_ontology(monkeypatch):
    names = {f"urn:x#{number}": f"Hair cells {number}" for number in range(3000)}
    first = lexicon.Lexicon(from_axioms("x", labels=names))
    monkeypatch.delattr(lexicon, "_index")
    again = lexicon.Lexicon(from_axioms("x", labels=names))
    assert again.words[0] == ("hair", "cell", "0")
    assert all(np.array_equal(getattr(first, name), value) for name, value in vars(again).items())
