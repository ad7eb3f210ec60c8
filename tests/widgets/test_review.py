"""The panels in which mappings get verdicts: Review and Patterns."""

import json
from itertools import cycle

import pytest

import curation
from curation.model import Alignment, Mapping
from tests.widgets.sample import GUT, KIDNEYS, LIVER, WRONG_VENTRICLE
from tests.widgets.screen import text_of
from widgets import ExportPanel, PatternsPanel, ReviewPanel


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
    assert review.page.select_one("[data-keep]")["value"] == ""


def test_narrower_means_that_the_source_term_is_a_kind_of_the_target_term(ws, review):
    review.fill(search="liver")
    review.click("^Narrower")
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
    assert review.texts(".oc-side h3")[1] == "What it breaks"
    review.press("w")
    (graph,) = review.graphs()
    assert {"anatomical space", "ventricle"} <= {node["label"] for node in graph["nodes"]}

    assert not review.reachable.select("[data-key=a]")
    review.press(["escape"])
    review.fill(search="liver")
    assert not review.graphs() and not review.page.select("[data-key=w]")


def test_what_a_mapping_would_break_is_drawn_before_it_is_accepted(ws, review):
    ws.decide(WRONG_VENTRICLE, "reject")
    review.fill(search="brain ventricle")
    assert "makes 5 terms impossible" in review.texts(".oc-verdict")[0]
    assert review.texts(".oc-side h3")[1] == "What accepting it would break"


def test_a_bulk_decision_asks_first_and_is_one_step_on_the_filtered_rows(ws, review):
    review.fill(confidence="0.9 to 1.0")
    assert "24 mappings" in review.texts("h3")
    review.press(["end"])
    assert review.current == review.rows("mappings")[-1:]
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
    assert "overwrite 1 answer" in review.click("Include the other 1")
    review.click("Cancel")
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
        assert review.current
        review.press(key)
    assert sorted(seen) == sorted(row.sentence for row in listed)
    assert (review.heading, review.page.select("[data-key=a]:enabled")) == ("You have reached the end of this list", [])


def test_after_a_search_without_hits_no_key_gives_a_verdict(review):
    assert "No mapping fits" in review.fill(search="xylem")
    assert not review.page.select("[data-key=a]:enabled, [data-key=r]:enabled")


def test_a_comment_typed_before_skip_waits_for_its_own_mapping(ws, review):
    review.fill(search="kidney")
    review.fill(comment="only the first")
    review.press("sa")
    review.click("Go through it again")
    review.press("r")
    assert [step.comment for step in ws.history] == ["", "only the first"]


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

    def calls():
        return [row["data-call"] for row in review.page.select("[data-list=mappings] [role=option]")][:20]

    first = calls()
    for key, call in zip("raarraar", first, strict=False):
        assert review.page.select_one("[role=option][aria-selected]")["data-call"] == call
        review.press(key)
        assert calls() == first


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
    assert review.texts("[data-list=mappings] .oc-term:first-child") == ["rib A:1", "rib A:2", "rib cage", "costa"]
    assert review.texts(".oc-candidate")[0] == "rib A:2a rival for “rib”0.90proposed"


def test_a_number_picks_a_candidate_and_the_comment_goes_with_its_verdict(ribs, show):
    review = show(ReviewPanel(ribs))
    review.fill(search="A:1")
    numbered = review.texts(".oc-candidate")
    review.fill(comment="the better rib")
    review.press("1")
    assert (review.texts(".oc-candidate"), review.texts(".oc-bar .oc-primary")) == (numbered, ["Acceptskos:exactMatch"])
    review.press("a")
    assert [one.comment for one in ribs.review(("A:2", "B:1")).decisions] == ["the better rib"]
    assert review.panel.selected.pair == ribs.review(("A:1", "B:1")).mapping.pair
    assert not review.texts(".oc-bar .oc-primary")


def test_each_verdict_has_its_place_its_predicate_and_at_most_one_effect(ws, review):
    review.fill(search="brain ventricle")
    assert review.texts(".oc-verdict small") == [
        *("skos:exactMatch", "not skos:exactMatch", "skos:broadMatch", "skos:narrowMatch", "skos:closeMatch"),
        *("skos:relatedMatch", "undecided"),
    ]
    assert max(len(one.select(".oc-effect")) for one in review.page.select(".oc-verdict")) == 1
    ws.decide(LIVER, "close")
    review.fill(search="liver")
    assert review.texts(".oc-verdict button > span")[:7] == [
        "Accept",
        "Reject",
        "Narrower",
        "Broader",
        "Same",
        "Related",
        "Unsure",
    ]
    assert review.texts(".oc-accept") == ["Acceptskos:closeMatch"]


@pytest.mark.parametrize(("confidence", "is_primary"), [(0.09, False), (0.9, True), (None, True)])
def test_accept_stands_out_only_where_the_mapping_is_likely(tmp_path, show, confidence, is_primary):
    alignment = curation.sample().with_mappings([Mapping(*LIVER, confidence=confidence)])
    screen = show(ReviewPanel(curation.Workspace.create(tmp_path / "w.curation", alignment, curator="Ada")))
    assert bool(screen.texts(".oc-accept .oc-primary")) == is_primary


def test_each_term_stands_in_its_path_from_the_root_with_mapped_ancestors_joined(review):
    review.fill(search="dorsal aorta")
    rungs = [[text_of(cell) for cell in rung.children] for rung in review.page.select(".oc-ladder .oc-rung")]
    assert "anatomical entity" in rungs[0] and rungs[-1] == ["artery", "=", "artery"]
    assert ["anatomical structure", "=", "anatomical structure"] in rungs


def test_markup_in_a_definition_is_shown_as_its_text(tmp_path, show):
    definition = '<p>A <i>rib</i> &mdash; see <a href=""x"">this</a>.</p><p>Ca<sup>2+</sup> < 5 & <script> <b c</p>'
    (tmp_path / "a.csv").write_text(f'id,label,definition\nA:1,rib,"{definition}"\n')
    (tmp_path / "b.csv").write_text("id,label\nB:1,rib\n")
    ws = curation.Workspace.create(tmp_path / "w", curation.match(*map(curation.load, sorted(tmp_path.glob("*.csv")))))
    assert show(ReviewPanel(ws)).texts(".oc-definition") == ["A rib — see this. Ca2+ < 5 & <script> <b c"]


def test_candidates_that_differ_by_the_same_words_are_decided_together_less_those_unticked(tmp_path, show):
    for name, word in (("a", "duct"), ("b", "canal")):
        rows = (f"{name}:{n},{one} {word}\n" for n, one in enumerate(("anterior", "lateral", "posterior")))
        (tmp_path / f"{name}.csv").write_text("id,label\n" + "".join(rows))
    source, target = map(curation.load, sorted(tmp_path.glob("*.csv")))
    mappings = tuple(Mapping(*pair, confidence=0.5) for pair in zip(source, target, strict=True))
    ws = curation.Workspace.create(tmp_path / "w", Alignment(source, target, mappings), curator="Ada")
    review = show(ReviewPanel(ws))
    assert "2 more differ by “duct” / “canal”" in review.text
    review.press("d")
    review.click("Include lateral duct")
    assert "would remove 2 mappings" in review.press("r") and not ws.history
    review.click("Reject 2 mappings")
    assert ([source.label(one.subject) for one in ws.alignment], len(ws.history)) == (["lateral duct"], 1)


def test_a_change_from_elsewhere_never_swaps_the_mapping_under_the_keys(ws, review):
    shown = review.panel.selected
    ws.decide(shown, "reject")
    assert (review.heading, review.texts(".oc-heading .oc-badge")) == (ws.review(shown).sentence, ["rejected"])


@pytest.mark.parametrize("ending", [".rdf", ".ttl", ".owl"])
def test_what_a_format_cannot_hold_is_told_before_the_download(ws, show, ending):
    ws.no_match("MOUSE_0025")
    export = show(ExportPanel(ws))
    assert "In this format" not in export.text
    assert "1 “no term found”" in export.fill(alignment=ending)


def test_a_change_of_mind_says_what_it_does_besides_overwriting(ws, review):
    arteriole = ws.table(text="arteriole")[0].mapping
    ws.decide(arteriole, "accept")
    review.panel.selected = arteriole
    (line,) = review.page.select(".oc-reject .oc-effects > span")
    assert text_of(line).startswith("ends ") and "overwrites 1 answer" in line["title"]


def test_enter_picks_the_term_that_was_searched_for(ws, review):
    review.panel.selected = ws.review(WRONG_VENTRICLE).mapping
    review.fill(other_term="cerebral ventricle")
    review.call(json.loads(review.page.select_one("[data-field=other_term]")["data-submit"]))
    review.press("a")
    assert ws.history[-1].summary == "Accepted: “brain ventricle” is the same as “cerebral ventricle”"


def test_accept_does_not_stand_out_beside_an_accepted_rival(ws):
    weaker, stronger = sorted((ws.review(pair).mapping for pair in KIDNEYS), key=lambda one: one.weight)
    assert ws.review(stronger).is_likely
    ws.decide(weaker, "accept")
    assert not ws.review(stronger).is_likely


def test_a_rejected_candidate_comes_last(ws, review):
    ws.decide((LIVER[0], GUT[1]), "reject")
    review.panel.selected = ws.review(LIVER).mapping
    assert ["rejected" in one for one in review.texts(".oc-candidate")] == [False, True]
