"""The panels in which mappings get verdicts: Review, Unmapped and Patterns."""

import pytest

import curation
from tests.widgets.sample import BLOOD, GUT, HEART_VENTRICLE, LIVER, WRONG_VENTRICLE
from widgets import PatternsPanel, ReviewPanel, UnmappedPanel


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
    review.fill(search="liver", comment="see the atlas")
    review.press(key)
    row = ws.review(LIVER)
    assert (row.status, row.mapping.relation, row.decisions[0].comment) == (status, relation, "see the atlas")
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
    review.click("Accept all 24")
    review.click("Cancel")
    assert not ws.history
    review.click("Accept all 24")
    review.click("Accept 24 mappings")
    accepted = {mapping.pair for mapping in ws.table(status="accepted").everything()}
    assert accepted == {mapping.pair for mapping in curation.sample() if mapping.confidence >= 0.9}
    assert len(ws.history) == 1


def test_keys_never_run_past_the_end_of_a_filtered_list(ws, review):
    review.fill(search="kidney")
    review.press("rrrr")
    assert {row.subject_label for row in ws.table(status="rejected")} == {"kidney"}
    assert ws.overview().reviewed == 2


def test_a_search_without_hits_says_so(review):
    assert "Nothing matches" in review.fill(search="xylem")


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
