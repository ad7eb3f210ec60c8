"""Browse, and the trees and term rows behind it."""

import random

import networkx as nx
import pytest

import curation
from curation.model import Alignment, Mapping
from curation.model.builder import from_axioms
from curation.workspace.queries.tree import Tree
from tests.widgets.sample import BLOOD, HEART_VENTRICLE, LIVER, WRONG_VENTRICLE
from widgets import BrowsePanel, UnmappedPanel, Workbench


@pytest.fixture
def browse(ws, show):
    return show(BrowsePanel(ws))


def picked(screen):
    return screen.texts("[role=option][aria-selected] .oc-text")


def test_a_term_reveals_its_partner_and_shows_its_violations(browse):
    browse.fill(search="liver")
    browse.call(["show_in_tree", 0])
    assert (picked(browse), browse.heading) == (["liver", "liver"], "“liver” is the same as “liver”")
    assert len(browse.rows("left")) > 5
    browse.fill(search="brain ventricle")
    assert picked(browse) == ["brain ventricle", "ventricle"]
    assert browse.texts(".oc-side")[0].count("make “brain ventricle” (mouse) impossible") == 1
    browse.fill(search="lateral ventricle")
    assert "impossible" in browse.texts(".oc-side li")[0]


def test_the_right_tree_leads_when_nothing_is_held(ws, browse):
    browse.fill(other_search="dorsal aorta")
    assert picked(browse) == ["aorta", "dorsal aorta"]
    browse.fill(search="artery")
    assert browse.heading == "“artery” is the same as “dorsal aorta”"
    browse.press(["escape"])
    browse.fill(search="liver")
    assert browse.heading == "“liver” is the same as “liver”"


def test_a_term_on_each_side_is_mapped_after_a_preview_with_the_comment_typed_before(ws, browse):
    browse.fill(search="lung")
    browse.fill(comment="homologous")
    browse.fill(other_search="swim bladder")
    assert "It was not proposed." in browse.text and not browse.texts(".oc-heading .oc-badge")
    browse.fill(other_search="liver")
    assert "adds 1" in browse.texts(".oc-accept")[0] and not ws.history
    browse.fill(other_search="swim bladder")
    browse.press("l")
    (row,) = ws.term("MOUSE_0046").candidates
    assert (row.sentence, row.decisions[0].comment) == ("“lung” is related to “swim bladder”", "homologous")


def test_the_tree_is_walked_by_keys(browse):
    browse.press(["arrowdown", "arrowdown"])
    closed, (label, *_) = browse.rows("left"), picked(browse)
    browse.press(["arrowright", "arrowdown"])
    assert label in [term.label for term in (*browse.panel.selected.parents, *browse.panel.selected.part_of)]
    browse.press(["arrowleft", "arrowleft"])
    assert (browse.rows("left"), picked(browse)[0]) == (closed, label)
    browse.press(["o", "home"])
    assert (picked(browse)[0], browse.panel.selected.ontology.name) == (label, "zebrafish")


def test_a_branch_shows_its_coverage_and_leads_to_its_lists(ws, show):
    bench = Workbench(ws)
    screen = show(bench)
    bench.selected = term = curation.search(ws.source, "anatomical space")[0].term
    (branch,) = (one for one in ws.coverage() if one.term == term)
    assert f"{branch.mapped} of {branch.terms}" in screen.current[0]
    screen.click("Review the branch")
    assert len(screen.rows("mappings")) == ws.table(branch=term).total > 0
    screen.click("^Browse$")
    assert "Only under “anatomical space”" in screen.click("^4 unmapped in this branch")
    assert len(screen.rows("left")) == 4
    bench.go("Unmapped")
    assert len(screen.rows("left")) == ws.unmapped().total


def test_skip_goes_through_all_the_unmapped_terms_likeliest_first_and_undo_returns(ws, show):
    screen, seen, expected = show(UnmappedPanel(ws)), [], ws.unmapped().iris()
    for _ in expected:
        seen.append(screen.panel.selected.iri)
        screen.press("s" if len(seen) != 12 else "x")
    assert (seen, len(seen) > 12, screen.heading) == (expected, True, "You have reached the end of this list")
    screen.press("z")
    assert screen.panel.selected.iri == seen[11]


def test_an_unmapped_term_is_mapped_by_hand_or_marked_as_without_match(ws, show):
    screen = show(UnmappedPanel(ws))
    screen.fill(search="heart ventricle")
    screen.fill(other_search="ventricel")
    screen.press("a")
    assert HEART_VENTRICLE in {mapping.pair for mapping in ws.alignment}

    screen.fill(search="lung")
    screen.press("x")
    assert [one.no_match for one in ws.unmapped(text="lung")] == [True]
    screen.click("lungMOUSE")
    screen.click("Take the mark back")
    assert [one.no_match for one in ws.unmapped(text="lung")] == [False]

    screen.fill(search=BLOOD[0])
    assert "set aside" in screen.rows("left")[0]


def test_a_term_that_was_rejected_is_marked_among_the_candidates_and_not_picked(ws, show):
    ws.decide(LIVER, "reject")
    screen = show(UnmappedPanel(ws))
    screen.fill(search="liver")
    assert screen.texts(".oc-candidate")[0] == "liver0.98rejected"
    assert "“liver” is the same as “liver”" not in screen.heading


def test_a_class_is_compared_with_classes(ws):
    assert not any(one.object_label == "part of" for one in ws.term("MOUSE_0043").lookalikes("part of"))
    assert ws.search("part of")[0].term.label == "part of"


def test_a_terms_row_tells_its_status_and_its_violations(ws):
    assert [ws.term(iri).status for iri in (LIVER[1], WRONG_VENTRICLE[0], "MOUSE_0046")] == [
        "mapped",
        "set aside",
        "unmapped",
    ]
    assert ws.term(WRONG_VENTRICLE[0]).violations[0] == ws.violations[0]
    with pytest.raises(curation.UnknownTermError):
        ws.term("MOUSE_9999")


def test_only_the_rows_in_sight_of_a_wide_branch_are_sent(tmp_path, show):
    wide = from_axioms("wide", [("SubClassOf", f"urn:w:{n:04}", "urn:w:top") for n in range(5000)])
    ws = curation.Workspace.create(tmp_path / "w", Alignment(wide, curation.sample().target, ()))
    screen = show(BrowsePanel(ws))
    assert len(screen.rows("left")) < 100
    screen.send(kind="scroll", list="left", middle=3000)
    assert any("2999" in row for row in screen.rows("left")) and len(screen.rows("left")) < 100
    screen.panel.selected = "urn:w:4321"
    assert "4321" in screen.current[0]


def tangle(name, seed):
    """Several parents, parts, loops and a loop with no top."""
    draw, iris = random.Random(seed), [f"urn:{name}:{n}" for n in range(14)]
    links = {(iris[n], draw.choice(iris[: n + 2])) for n in range(1, 13) for _ in range(2)} | {(iris[13], iris[12])}
    links = sorted(link for link in links if link[0] != link[1])
    part_of = "http://purl.obolibrary.org/obo/BFO_0000050"
    axioms = [("SubClassOf", low, draw.choice([high, ("ObjectSomeValuesFrom", part_of, high)])) for low, high in links]
    return from_axioms(name, axioms), nx.DiGraph(links)


@pytest.mark.parametrize("seed", range(25))
def test_paths_coverage_and_lineage_agree_with_networkx(tmp_path, seed):
    (source, up), (target, other_up) = tangle("a", seed), tangle("b", seed + 100)
    pairs = list(zip(random.Random(seed).sample(sorted(up), 5), sorted(other_up), strict=False))
    ws = curation.Workspace.create(tmp_path / "w", Alignment(source, target, tuple(Mapping(*pair) for pair in pairs)))
    tree = Tree(source)
    for iri in up:
        path = tree.reveal(iri)
        iris = [source.iris[number] for number in reversed(path)]
        assert iris[0] == iri and nx.is_path(up, iris) and tree.rows.count(path) == 1
        inside, branch = nx.ancestors(up, iri) | {iri}, ws.term(iri).branch
        assert (branch.terms, branch.mapped) == (len(inside), len(inside & dict(pairs).keys()))
    for subject, object_ in pairs:
        rungs = ws.review((subject, object_)).lineage
        for end, graph in enumerate((up, other_up)):
            assert nx.is_path(graph, [one[end].iri for one in reversed(rungs) if one[end]])
        assert all(one.mapping.pair == (one.subject.iri, one.object.iri) in pairs for one in rungs if one.mapping)
        above = [a in nx.descendants(up, subject) and b in nx.descendants(other_up, object_) for a, b in pairs]
        assert any(one.mapping for one in rungs) == any(above)


def test_a_lookalike_under_a_mapped_parent_comes_first(ws):
    assert ws.term("MOUSE_0016").options[0].object_label == "ventricle"
    assert ws.term("MOUSE_0016").lookalikes("tectal ventricle")[0].object_label == "tectal ventricle"


def test_a_property_is_told_from_a_class(browse):
    assert [one for one in browse.texts("[role=option]") if "part of" in one and "property" not in one] == []
    assert "property" in browse.texts(".oc-part")


def test_mapped_neighbours_are_evidence_once(tmp_path, show):
    ws = curation.Workspace.create(tmp_path / "new.curation", curation.match(*curation.sample().ontologies))
    panel = BrowsePanel(ws)
    panel.selected = next(one for one in ws.alignment if "their parents are mapped" in map(str, one.evidence))
    (side,) = show(panel).texts(".oc-side")
    assert ("between their" in side, "parents are mapped" in side) == (True, False)


def test_a_search_among_the_unmapped_that_finds_nothing_says_so(ws, show):
    screen = show(UnmappedPanel(ws))
    screen.fill(search="liver")
    assert screen.heading == "No unmapped term has such a name"


def test_a_colleagues_no_match_is_taken_back_only_after_a_preview(ws, show):
    curation.Workspace.open(ws.path, curator="Bob").no_match(curation.search(ws.ontologies[0], "lung")[0].term)
    screen = show(BrowsePanel(ws))
    screen.fill(search="lung")
    assert "overwrite 1 answer" in screen.click("Take the mark back")
    assert [one.no_match for one in ws.unmapped(text="lung")] == [True]
    screen.click("Take it back")
    assert [one.no_match for one in ws.unmapped(text="lung")] == [False]
