"""DM, SMP and CMP. Expected scores are worked from Definitions 5 to 11 of Petrov et al."""

import networkx as nx
import pytest

import curation
from curation import Background, MatchSettings, MissingExtraError, ReadError, child_patterns, link_graph
from curation.matching import pattern_arithmetic
from tests.matching.made import iri, made, matched, said
from tests.support import missing


def links(source, target, background=(), **settings):
    found = link_graph(source, target, background=background, settings=MatchSettings(**settings))
    return {(source.label(link.subject), link.relation, target.label(link.object)): link for link in found}


def patterns(source, target, background=()):
    found = matched(source, target, background=background, matchers="cmp", penalty=0.5, threshold=0.01)
    return found["tract", "gut"].evidence[0].patterns


def test_a_u_pattern():
    # The children are synonyms by two sources: Disj(0.8, 0.5) = 0.9. Conj(1, 0.9, 1, 0.5) = 0.45.
    background = [Background(made(name, "gullet = exact: esophagus"), f) for name, f in (("one", 0.8), ("two", 0.5))]
    (pattern,) = patterns(made("a", "gullet > tract"), made("b", "esophagus > gut"), background)
    assert (pattern.shape, pattern.score) == ("U", 0.45)
    assert [link.sources for link in pattern.links] == [("a",), ("one", "two"), ("b",)]
    assert pattern_arithmetic(pattern) == "1 × 0.9 × 1 × 0.5 (penalty) = 0.45"


def test_an_x_pattern():
    # Each source gives one crossing link, and DM the synonyms: Conj(0.8, Disj(1, 0.8, 0.6), 0.6, 0.5) = 0.24.
    background = [Background(made("one", "colon < gut"), 0.8), Background(made("two", "colon < tract"), 0.6)]
    (pattern,) = patterns(made("a", "colon", "tract"), made("b", "colon", "gut"), background)
    assert (pattern.shape, pattern.score) == ("X", 0.24)


@pytest.mark.parametrize("sign", "<>")
def test_a_v_pattern_both_ways_round(sign):
    # Conj(1, 0.8, 0.5) = 0.4.
    for source, target, third in (
        (f"colon {sign} tract", "gut", f"colon {sign} gut"),
        ("tract", f"colon {sign} gut", f"colon {sign} tract"),
    ):
        (pattern,) = patterns(made("a", source), made("b", target), [Background(made("one", third), 0.8)])
        assert (pattern.shape, pattern.score) == ("V", 0.4)


def test_a_pattern_is_of_one_colour():
    assert ("tract", "synonym", "gut") not in links(made("a", "colon < tract"), made("b", "colon > gut"))


def test_a_pair_scores_as_its_best_pattern():
    source, target = made("a", "colon > tract", "gullet > tract"), made("b", "colon > gut", "esophagus > gut")
    found = links(source, target, Background(made("one", "gullet = exact: esophagus"), 0.8), penalty=0.5)
    assert (found["tract", "synonym", "gut"].score, found["tract", "synonym", "gut"].sources) == (0.5, ("CMP",))


def test_child_matching_is_only_for_parents_that_are_no_synonyms_yet():
    found = links(made("a", "colon < gut"), made("b", "colon < gut"))
    assert len(link_graph(made("a", "colon < gut"), made("b", "colon < gut"))) == 2
    assert found["gut", "synonym", "gut"].sources == ("DM",)


def test_more_patterns_give_more_confidence():
    def confidence(*children):
        source, target = (made(name, *(f"{child} > {name} tract" for child in children)) for name in ("food", "gut"))
        return matched(source, target, matchers=("exact", "words", "cmp"), threshold=0.001)["food tract", "gut tract"]

    assert confidence("colon").confidence + 0.05 < confidence("colon", "ileum", "cecum").confidence


def test_a_source_gives_all_five_relations(tmp_path):
    third = made(
        "third", "liver = exact: hepar", "liver < gland", "fetal liver < liver", "liver > belly", "lobe > liver"
    )
    source, target = made("a", "hepar"), made("b", "liver", "gland", "fetal liver", "belly", "lobe")
    assert {key[1:]: link.score for key, link in links(source, target, Background(third, 0.7)).items()} == {
        ("synonym", "liver"): 0.7,
        ("hypernym", "gland"): 0.7,
        ("hyponym", "fetal liver"): 0.7,
        ("holonym", "belly"): 0.7,
        ("meronym", "lobe"): 0.7,
    }
    graph = link_graph(source, target, background=third)
    graph.write(tmp_path / "links.graphml")
    assert nx.read_graphml(tmp_path / "links.graphml").number_of_edges() == len(graph.to_frame()) == 5


def test_the_sample_shows_every_shape():
    sample = curation.sample()
    tract, gut = (
        next(term.iri for term in ontology.terms() if term.label == label)
        for ontology, label in ((sample.source, "digestive tract"), (sample.target, "gut"))
    )
    found = child_patterns(sample, tract, gut, background=curation.sample_path("vertebrate.obo"))
    assert {pattern.shape for pattern in found} == set("UXV")
    assert {pattern.shape for pattern in child_patterns(sample, tract, gut)} == {"U"}


def test_a_background_joins_terms_that_share_no_word():
    source, target = made("a", "hypophysis"), made("b", "pituitary")
    third = made("third", "gland 7 = exact: hypophysis", "gland 7 = exact: pituitary")
    assert "both are synonyms of gland_7" in said(matched(source, target, background=third)["hypophysis", "pituitary"])
    assert not matched(source, target, background=Background(third, 0.1))


def test_a_backgrounds_cross_references_count_unless_turned_off():
    source, target = made("a", "MA_0000176"), made("b", "ZFA_0000118")
    third = made("third", "pituitary = xref: MA:0000176", "pituitary = xref: ZFA:0000118")
    assert [mapping.subject for mapping in curation.match(source, target, background=third)] == [iri("a", "MA_0000176")]
    assert not curation.match(source, target, background=third, xrefs=False)


def test_wordnet():
    source, target = made("a", "windpipe", "finger"), made("b", "trachea", "hand", "digit")
    try:
        found = links(source, target, "wordnet")
    except MissingExtraError:
        missing("needs WordNet: apt install wordnet-base")
    assert {("windpipe", "synonym", "trachea"), ("finger", "holonym", "hand"), ("finger", "hypernym", "digit")} <= {
        *found
    }
    assert "WordNet" in said(matched(source, target, background="wordnet")["windpipe", "trachea"])


def test_a_missing_wordnet_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setenv("WNSEARCHDIR", str(tmp_path))
    with pytest.raises(MissingExtraError, match="apt install wordnet-base"):
        matched(made("a", "liver"), made("b", "liver"), background="wordnet")


def test_umls(tmp_path):
    names = [("C1", "P", "Kidney", "N"), ("C1", "S", "Ren", "N"), ("C1", "S", "Spleen", "O")]
    names += [("C2", "P", "Viscus", "N"), ("C3", "P", "Nephron", "N")]
    rows = [f"{cui}|ENG|{ts}|L1|PF|S1|Y|A1||||FMA|PT|1|{name}|0|{hidden}||\n" for cui, ts, name, hidden in names]
    (tmp_path / "MRCONSO.RRF").write_text("".join(rows))
    relations = [("C2", "CHD", "C1", "isa"), ("C1", "PAR", "C2", "inverse_isa"), ("C1", "RO", "C3", "part_of")]
    rows = [f"{one}|A1|AUI|{rel}|{other}|A2|AUI|{rela}|R1||FMA|FMA|||N||\n" for one, rel, other, rela in relations]
    (tmp_path / "MRREL.RRF").write_text("".join(rows))
    assert set(links(made("a", "ren"), made("b", "kidney", "viscus", "nephron", "spleen"), tmp_path)) == {
        ("ren", "synonym", "kidney"),
        ("ren", "hypernym", "viscus"),
        ("ren", "meronym", "nephron"),
    }


@pytest.mark.parametrize("name", ["MRCONSO.RRF", "data.noun"])
def test_a_damaged_source_names_its_file_and_line(name, tmp_path):
    (tmp_path / name).write_text("no|such|row\n")
    with pytest.raises(ReadError, match=f"{name}, line 1"):
        links(made("a", "liver"), made("b", "liver"), tmp_path)


def test_a_pair_is_no_pattern_for_itself():
    source, target = made("a", "gullet < tract"), made("b", "esophagus < gut")
    rows = [curation.Mapping(iri("a", "tract"), iri("b", "gut"), relation) for relation in ("exact", "broad", "narrow")]
    assert not child_patterns(curation.Alignment(source, target, rows), "tract", "gut")
    # Two terms of the source have the name, and one is under the other.
    third = made("c", "one = exact: tract", "one = exact: gut", "two = exact: tract", "two = exact: gut", "one < two")
    assert not child_patterns(curation.Alignment(source, target), "tract", "gut", background=third)
    assert not matched(source, target, background=third, matchers="cmp", threshold=0.01)


def test_no_pattern_rests_on_a_rejected_pair(tmp_path):
    source, target = made("a", "gullet < tract"), made("b", "gullet < gut")
    third, settings = made("c", "gullet"), MatchSettings(matchers=["dm", "cmp"], threshold=0.01)
    ws = curation.Workspace.create(tmp_path / "w.curation", curation.match(source, target, settings=settings))
    assert [one.shape for one in child_patterns(ws.proposals, "tract", "gut", background=[third])] == ["U"]
    ws.decide(("gullet", "gullet"), "reject")
    assert not child_patterns(ws.proposals, "tract", "gut", background=[third])


def test_the_ties_to_a_background_are_worked_out_once(monkeypatch):
    alignment = curation.Alignment(made("a", "gullet < tract"), made("b", "esophagus < gut"))
    third = made("c", "gullet = exact: esophagus")
    first = child_patterns(alignment, "tract", "gut", background=[third])
    monkeypatch.delattr("curation.matching.links.bridges")
    assert child_patterns(alignment.with_mappings(()), "tract", "gut", background=[third]) == first != ()
