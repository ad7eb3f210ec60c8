"""The panels in which mappings get verdicts: Review, Unmapped and Patterns."""

from itertools import cycle

import pytest

import curation
from curation.model import Alignment, Mapping
from tests.widgets.sample import BLOOD, GUT, HEART_VENTRICLE, LIVER, WRONG_VENTRICLE
from widgets import ExportPanel, PatternsPanel, ReviewPanel, UnmappedPanel


@pytest.fixture
def review(ws, show):
    return show(ReviewPanel(ws))


@pytest.mark.parametrize(
    ("key", "status", "relation"),
    [
        ("a", "accepted", "exact"),
        ("r", "rejected", "exact"),
        ("u", "unsure", "exact"),
        ("n", "accepted", "broad"),
        ("b", "accepted", "narrow"),
        ("c", "accepted", "close"),
        ("l", "accepted", "related"),
    ],
)
def test_each_key_gives_its_verdict_with_the_comment(ws, review, key, status, relation):
    review.fill(search="liver")
    review.fill(comment="see the atlas")
    review.press(key)
    row = ws.review(LIVER)
    assert (row.status, row.mapping.relation, row.decisions[0].comment) == (status, relation, "see the atlas")
    review.click("Go through it again")
    assert review.page.select_one("[data-field=comment]")["value"] == ""


def test_narrower_means_that_the_source_term_is_a_kind_of_the_target_term(ws, review):
    review.fill(search="liver")
    review.click("Is narrower than")
    assert list(ws.review(LIVER).mapping.directions) == [LIVER]


def test_skip_decides_nothing_and_undo_returns_to_the_mapping(ws, review):
    first = review.heading
    review.press("s")
    second = review.heading
    assert second != first
    assert not ws.history
    review.press("a")
    assert review.heading != second
    review.press("z")
    assert review.heading == second
    assert ws.overview().reviewed == 0


def test_both_terms_stand_in_context_with_differing_words_and_mapped_neighbours_marked(review):
    review.fill(search="dorsal aorta")
    assert review.texts("h4") == ["aorta", "dorsal aorta"]
    assert review.texts("mark") == ["dorsal"]
    assert review.texts(".oc-mapped") == ["⇄ artery", "⇄ artery"]


def test_a_verdict_is_previewed_in_words_and_as_a_picture(review):
    review.fill(search="brain ventricle")
    assert "mends 5 impossible terms" in review.texts(".oc-verdict")[1]
    assert "adds" not in review.texts(".oc-verdict")[1]
    assert review.texts(".oc-stake h3") == ["What it breaks"]
    (graph,) = review.graphs()
    assert {"anatomical space", "ventricle"} <= {node["label"] for node in graph["nodes"]}

    review.fill(search="liver")
    assert not review.graphs()


def test_what_a_mapping_would_break_is_drawn_before_it_is_accepted(ws, review):
    ws.decide(WRONG_VENTRICLE, "reject")
    review.fill(search="brain ventricle")
    assert "makes 5 terms impossible" in review.texts(".oc-verdict")[0]
    assert review.texts(".oc-stake h3") == ["What accepting it would break"]


def test_a_bulk_decision_asks_first_and_is_one_step_on_the_filtered_rows(ws, review):
    review.fill(confidence="0.9 to 1.0")
    assert "1 to 10 of 24" in review.text
    assert "21 to 24 of 24" in review.click("Last page")
    review.click("Accept all")
    review.click("Cancel")
    assert not ws.history
    review.click("Accept all")
    review.click("Accept 24 mappings")
    accepted = {mapping.pair for mapping in ws.table(status="accepted").everything()}
    assert accepted == {mapping.pair for mapping in curation.sample() if mapping.confidence >= 0.9}
    assert len(ws.history) == 1


def test_a_bulk_decision_spares_earlier_verdicts_unless_asked(ws, review):
    ws.decide(WRONG_VENTRICLE, "reject")
    assert "Left alone: 1 row" in review.click("Accept all")
    assert "overwrite 1 earlier answer" in review.click("Include the other 1")
    review.click("Accept all")
    review.click("Accept 33 mappings")
    assert ws.review(WRONG_VENTRICLE).status == "rejected"


@pytest.mark.parametrize("keys", ["a", "rsu"])
@pytest.mark.parametrize("fields", [{"search": "e"}, {"status": "undecided"}, {"order": "confidence"}])
def test_a_pass_comes_to_each_row_once_and_stops(ws, review, fields, keys):
    review.fill(**fields)
    listed, seen = ws.table(text=fields.get("search", ""), size=99), []
    for key, _ in zip(cycle(keys), listed, strict=False):
        seen.append(review.heading)
        assert review.texts("tr[aria-current]")
        review.press(key)
    assert sorted(seen) == sorted(row.sentence for row in listed)
    assert (review.heading, review.page.select("[data-key=a]")) == ("You have reached the end of this list", [])


def test_after_a_search_without_hits_no_key_gives_a_verdict(review):
    assert "Nothing matches" in review.fill(search="xylem")
    assert not review.page.select("[data-key=a], [data-key=r]")


def test_a_comment_typed_before_skip_waits_for_its_own_mapping(ws, review):
    review.fill(search="kidney")
    review.fill(comment="only the first")
    review.press("sa")
    review.click("Go through it again")
    review.press("r")
    assert [step.comment for step in ws.history] == ["", "only the first"]


def test_skip_goes_through_all_the_unmapped_terms_and_undo_returns(ws, show):
    screen, seen = show(UnmappedPanel(ws)), []
    for _ in range(total := ws.unmapped().total):
        seen.append(screen.heading)
        screen.press("s" if len(seen) != 12 else "x")
    assert (len(set(seen)), total > 12, screen.heading) == (total, True, "You have reached the end of this list")
    screen.press("z")
    assert screen.heading == seen[11]


def test_an_unmapped_term_is_mapped_by_hand_or_marked_as_without_match(ws, show):
    screen = show(UnmappedPanel(ws))
    screen.fill(filter="heart ventricle")
    screen.fill(search="ventricel")
    screen.click("^Compare ventricle$")
    screen.press("a")
    assert HEART_VENTRICLE in {mapping.pair for mapping in ws.alignment}

    screen.fill(filter="lung")
    screen.press("x")
    assert [one.no_match for one in ws.unmapped(text="lung")] == [True]
    screen.click("^lung")
    screen.click("Take the mark back")
    assert [one.no_match for one in ws.unmapped(text="lung")] == [False]

    screen.fill(filter=BLOOD[0])
    assert "its mapping is set aside" in screen.rows("terms")[0]


def test_patterns_are_drawn_with_sources_and_arithmetic(ws, show):
    screen = show(PatternsPanel(ws, background=[curation.load(curation.sample_path("vertebrate.obo"))]))
    assert not any("blood" in row and "vessel" not in row for row in screen.rows("pairs"))
    screen.click("^digestive tract")
    for shape, terms in {"U": 4, "X": 4, "V": 3}.items():
        screen.click(rf"^{shape} \(")
        assert sum(node["shape"] == "box" for node in screen.graphs()[0]["nodes"]) == terms
        first = screen.rows("patterns")[0]
        assert f"{shape} pattern" in first
        assert "vertebrate" in first
        assert "(penalty) =" in first
    screen.press("a")
    assert ws.review(GUT).status == "accepted"


def test_a_pass_goes_down_the_table_as_it_was_first_shown(review):
    review.fill(search="e")
    first_page = [row["data-call"] for row in review.page.select("[data-table=mappings] tbody tr")]
    for key, call in zip("raarraar", first_page, strict=False):
        assert review.page.select_one("tr[aria-current]")["data-call"] == call
        review.press(key)
        assert [row["data-call"] for row in review.page.select("[data-table=mappings] tbody tr")] == first_page


@pytest.fixture
def ribs(tmp_path):
    (tmp_path / "a.csv").write_text("id,label,synonyms\nA:1,rib,\nA:2,rib,\nA:3,costa,true rib\nA:4,rib cage,\n")
    (tmp_path / "b.csv").write_text("id,label\nB:1,rib\nB:2,bone\n")
    source, target = (curation.load(tmp_path / name) for name in ("a.csv", "b.csv"))
    rows = ("A:3", "B:2", 0.5), ("A:4", "B:2", 0.6), ("A:1", "B:1", 0.7), ("A:2", "B:1", 0.9)
    mappings = tuple(Mapping(source[a].iri, target[b].iri, confidence=confidence) for a, b, confidence in rows)
    return curation.Workspace.create(tmp_path / "ribs.curation", Alignment(source, target, mappings))


def test_a_search_puts_labels_before_synonyms_and_tells_homonyms_apart(ribs, show):
    review = show(ReviewPanel(ribs))
    review.fill(search="rib")
    assert review.texts("[data-table=mappings] td:first-child") == ["rib A:1", "rib A:2", "rib cage", "costa"]
    assert "“rib” is the same as “rib” A:2 0.90" in review.text


def test_a_term_that_was_rejected_is_marked_among_the_hits(ws, show):
    ws.decide(LIVER, "reject")
    screen = show(UnmappedPanel(ws))
    screen.fill(filter="liver")
    assert screen.texts(".oc-columns tr")[0] == "liverrejectedCompare"


def test_a_comment_typed_before_compare_is_saved_with_the_verdict(ws, show):
    unmapped = show(UnmappedPanel(ws))
    unmapped.click("heart ventricle")
    unmapped.fill(comment="the chamber")
    unmapped.click("Compare ventricle")
    unmapped.click("^Accept")
    assert [one.comment for one in ws.history[-1].decisions] == ["the chamber"]


@pytest.mark.parametrize("ending", [".rdf", ".ttl", ".owl"])
def test_what_a_format_cannot_hold_is_told_before_the_download(ws, show, ending):
    ws.no_match("MOUSE_0025")
    export = show(ExportPanel(ws))
    assert "In this format" not in export.text
    assert "1 “no term found”" in export.fill(alignment=ending)
