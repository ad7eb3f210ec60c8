"""What plans, policies and bulk verdicts promise, on the sample and on published alignments."""

import pytest

import curation
from curation.model import Mapping
from curation.model.builder import from_axioms
from curation.model.errors import CurationWarning, UsageError
from curation.workspace import Workspace
from tests.repairs.examples import aligned, one, two
from tests.workspace.sample import ATRIUM, BRAIN, HEART, LEFT_ATRIUM, RIGHT_ATRIUM, VENTRICLE, limbs_and_fin


def pairs(mappings):
    return {mapping.pair for mapping in mappings}


def test_a_preview_is_applied_once_and_never_after_another_change(ws):
    preview, stale = ws.preview(HEART, "reject"), ws.preview(BRAIN, "reject")
    assert preview.apply(comment="no").decisions[0].comment == "no"
    for refused in (preview, stale):
        with pytest.raises(UsageError, match="has changed since"):
            refused.apply()
    assert len(ws.history) == 1


def test_a_function_that_makes_two_changes_makes_none(ws):
    with pytest.raises(UsageError, match="one change"):
        ws.preview(lambda: [ws.decide(HEART, "reject"), ws.decide(BRAIN, "reject")])
    assert not ws.history


def test_a_bulk_verdict_names_what_it_overwrites_and_each_kind_of_violation(ws):
    ws.decide(VENTRICLE, "reject", comment="a space")
    rows = ws.table()
    assert pairs(rows.everything()) - pairs(rows.unreviewed()) == {VENTRICLE}
    preview = ws.preview(rows.everything(), "accept")
    assert [(one.answer, one.comment) for one in preview.overwritten] == [("reject", "a space")]
    assert preview.harmful
    assert "Loops would go from 1 to 0." in ws.preview(rows.unreviewed(), "reject").sentences()


def test_a_preview_names_the_mappings_that_a_plan_accepts_by_keeping_them(ws):
    group = next(one for one in ws.violations.of_kind("one_to_many") if LEFT_ATRIUM[0] in one.terms)
    preview = ws.preview(next(plan for plan in ws.plans(group) if plan.title == "Keep only “left atrium”"))
    assert "1 mapping would be accepted, with no other change." in preview.sentences()
    assert ("accepted", "“left atrium” is the same as “atrium”") in preview.rows()


def test_a_preview_says_why_a_good_plan_seems_to_add_violations(tmp_path):
    def sentences(name, source, target, pairs):
        ws = Workspace.create(tmp_path / name, aligned(source, target, [(one, one, 0.9) for one in pairs]))
        return ws.preview((one("A"), two("A")), "reject").sentences()

    split = sentences("split.curation", "B<A C<A D<A Top<Root", "B<A C<A A<Top", ["A", "B", "C", "Top"])
    assert split[-2].startswith("New parents would go from 1 to 2")
    assert split[-1] == "In all, the new links would be 4 fewer."
    hidden = sentences("hidden.curation", "B<A A<X X|Y Top<Root", "A<Y B<Top", ["A", "B", "Top", "Y"])
    assert hidden[-1].startswith("An impossible term hides")


def test_repeating_a_verdict_keeps_its_comment(ws):
    ws.decide(HEART, "accept", comment="see the atlas")
    assert ws.decide(HEART, "accept").decisions[0].comment == "see the atlas"


def test_a_group_without_a_clear_best_stays_open(ws):
    touched = {one.pair for plan in ws.policy_plans("best") for one in plan.removed}
    assert touched.isdisjoint({LEFT_ATRIUM, RIGHT_ATRIUM})


def test_a_common_parent_that_breaks_something_comes_last_and_is_no_policy(tmp_path):
    ws = Workspace.create(tmp_path / "limbs.curation", limbs_and_fin())
    plans = ws.plans(ws.violations.of_kind("one_to_many")[0])
    assert [ws.preview(plan).harmful for plan in plans] == [False] * (len(plans) - 1) + [True]
    assert "common parent" in plans[-1].title
    assert not ws.policy_plans("parent")


@pytest.fixture(scope="module")
def fca(data, tmp_path_factory):
    ontologies = (curation.load(data / "anatomy" / name) for name in ("mouse.owl", "human.owl"))
    alignment = curation.read_alignment(data / "incoherent" / "FCA_Map-mouse-human.rdf", *ontologies)
    return Workspace.create(tmp_path_factory.mktemp("fca") / "fca.curation", alignment)


@pytest.mark.xdist_group("fca")
@pytest.mark.parametrize("policy", ["weaken", "best", "parent"])
def test_on_anatomy_a_policy_does_what_its_plans_say(fca, policy):
    plans = fca.policy_plans(policy)
    preview = fca.preview(plans)
    assert pairs(preview.removed) == {one.pair for plan in plans for one in plan.removed}
    assert not (preview.broken or preview.contested)
    if policy == "weaken":
        assert len(preview.weakened) > 100
        assert not preview.removed
    if policy == "best":
        kept = [pairs(plan.violation.mappings) - pairs(plan.removed) for plan in plans]
        assert all(own and own.isdisjoint(pairs(preview.removed)) for own in kept)
        assert "pancreatic islet" not in {fca.source.label(one.subject) for one in preview.removed}


@pytest.mark.xdist_group("fca")
def test_on_anatomy_a_common_parent_is_no_root_and_no_equal(fca):
    offered = {fca.alignment.label(one.terms[0]): fca.plans(one) for one in fca.violations.of_kind("one_to_many")}
    assert not any(plan.added for name in ("trunk", "limb", "back") for plan in offered[name])
    added = [row for plans in offered.values() for plan in plans for row in plan.added]
    assert len(added) > 10
    assert "exact" not in {row.relation for row in added}


def test_a_common_parent_that_gives_new_parents_comes_last(tmp_path):
    alignment = limbs_and_fin()
    target = from_axioms("t", labels={"urn:fin": "fin", "urn:bone": "bone"})
    ws = Workspace.create(tmp_path / "limbs.curation", alignment.with_ontologies(alignment.source, target))
    plan = ws.plans(ws.violations.of_kind("one_to_many")[0])[-1]
    assert plan.title == "Map to the common parent, “fin”"
    assert [one.terms for one in ws.preview(plan).of_kind("new_subsumption")[0]] == [("urn:bone", "urn:fin")]


@pytest.mark.xdist_group("fca")
def test_on_anatomy_no_tab_suggests_giving_up_what_another_suggests_keeping(fca):
    first = {violation: fca.plans(violation)[0] for violation in fca.violations}
    groups = fca.violations.of_kind("one_to_many")
    kept = {way for group in groups for way in group.directions if way not in first[group].directions}
    assert len(kept) > 100
    assert [plan for plan in first.values() if plan.directions & kept] == []
    assert [choice for choice in fca.integrate().choices if choice.suggested.directions & kept] == []


@pytest.mark.xdist_group("fca")
@pytest.mark.parametrize("kinds", [("unsatisfiable", "new_equivalence"), ("new_subsumption",), ("one_to_many",)])
def test_on_anatomy_following_the_suggestions_keeps_the_namesakes(fca, kinds):
    plans = [fca.plans(violation)[0] for kind in kinds for violation in fca.violations.of_kind(kind)]
    lost = {(fca.source.label(row.subject), fca.target.label(row.object)) for row in fca.preview(plans).removed}
    lost |= {(fca.source.label(row.subject), fca.target.label(row.object)) for row in fca.preview(plans).weakened}
    assert not {("kidney", "Kidney"), ("skeletal muscle tissue", "Skeletal_Muscle_Tissue")} & lost
    assert "new_subsumption" in kinds or ("renal/urinary system", "Kidney") in lost


def test_what_was_allowed_but_cannot_be_in_the_merge_is_told(ws):
    ws.allow(ws.violations.of_kind("new_subsumption")[0])
    (sentence,) = ws.integrate().overruled
    assert "“pancreas” a kind of “endocrine gland”" in sentence


def test_a_cell_that_names_the_earlier_release_does_not_move_back(ws, tmp_path):
    (new := tmp_path / "new.ttl").write_text((tmp_path / "mouse.ttl").read_text().replace('"heart"', '"cor"'))
    ws.move(source=new)
    with pytest.warns(CurationWarning, match="stays on its present release"):
        again = Workspace.open(ws.path, source=tmp_path / "mouse.ttl", target=tmp_path / "zebrafish.ttl")
    assert (again.source.label(HEART[0]), len(again.history)) == ("cor", 1)


def test_other_proposals_for_the_same_file_are_told_and_can_be_taken_in(ws, alignment):
    more = alignment.with_mappings([*alignment, Mapping(*ATRIUM)])
    with pytest.warns(CurationWarning, match="it lacks 1 of those given"):
        again = Workspace.open_or_create(ws.path, more)
    assert ATRIUM not in pairs(again.proposals)
    again.move(candidates=more)
    assert ATRIUM in pairs(Workspace.open_or_create(ws.path, more).proposals)


def test_a_term_will_do_for_an_identifier(ws):
    blood = ws.source["MOUSE_0024"]
    assert ws.violations.explain(blood).terms == (blood.iri,)
    ws.add(ws.source[ATRIUM[0]], ws.target[ATRIUM[1]])
    ws.no_match(blood)
    assert (len(ws.partners(ws.source[ATRIUM[0]])), ws.review((blood, "FISH_0012")).status) == (1, "rejected")


def test_a_search_reads_names_and_identifiers_and_puts_the_exact_label_first(ws):
    assert ws.table(text="example").total == 0
    assert ws.table(text="atrium")[0].object_label == "atrium"
    assert ws.table(text="brain")[0].mapping.pair == BRAIN
    for text in ("MOUSE:0011", "mouse_0011", HEART[0]):
        assert ws.table(text=text).pairs() == [HEART]


def test_a_replacement_that_an_accepted_mapping_implies_is_not_offered(ws):
    proposal = ws.revisions()[0]
    ws.decide((proposal.subject, ws.target[proposal.object].parents[0]), "narrow")
    assert (proposal.relation, proposal.pair in pairs(ws.revisions())) == ("narrow", False)


def test_a_preview_speaks_of_impossible_terms_only_where_they_are_looked_for(tmp_path):
    (tmp_path / "organs.csv").write_text("organ\nliver\n")
    values = curation.annotate(tmp_path / "organs.csv", curation.sample().source, column="organ")
    ws = Workspace.create(tmp_path / "organs.curation", values)
    assert ws.preview(ws.next(), "reject").summary == "This would remove 1 mapping."
    assert "impossible" not in ws.preview(ws.next(), "accept").summary


def test_a_preview_tells_only_the_violations_that_its_job_has(tmp_path):
    ws = Workspace.create(
        tmp_path / "set.curation", curation.read_alignment(curation.sample_path("mouse-zebrafish.sssom.tsv"))
    )
    preview = ws.preview(ws.table().everything(), "reject")
    assert {one.kind for one in preview.going} == {"one_to_many"}
