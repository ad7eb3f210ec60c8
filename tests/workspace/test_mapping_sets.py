"""A curated set in a workspace: its rows are people's statements, and it goes back as it came."""

import random
import shutil

import pytest
import sssom_pydantic

from curation import CurationWarning, UsageError, Workspace, load, read_alignment, sample_path
from curation.violations.audit.finding import KINDS
from tests.formats.mappings.helpers import HEADER, A, B, quietly, read, sssom, two_ontologies
from tests.formats.mappings.test_published_sets import INVALID
from tests.workspace.sample import ALICE

NAME = "mouse-frog.sssom.tsv"
WRONG, LENS = ("MOUSE:0029", "FROG:0006"), ("MOUSE:0035", "FROG:0010")
MIXED = sssom(
    "A:1;skos:exactMatch;B:1;;Someone",
    "A:1;skos:exactMatch;B:2;Not;Someone",
    "A:2;skos:exactMatch;B:2;;",
    "A:3;skos:exactMatch;sssom:NoTermFound;;Someone",
    "A:2;skos:exactMatch;owl:Thing;;",
    more="predicate_modifier;author_label",
)


def taken_up(tmp_path, *names):
    ontologies = [name and load(sample_path(name)) for name in names]
    alignment = read_alignment(shutil.copy(sample_path(NAME), tmp_path), *ontologies)
    return Workspace.create(tmp_path / "set.curation", alignment, curator=ALICE)


def changes(ws, **options):
    return [line for line in ws.diff(**options).splitlines()[2:] if line[0] in "+-" and "set_version" not in line]


@pytest.fixture
def ws(tmp_path):
    return taken_up(tmp_path, "mouse.ttl", "frog.obo")


@pytest.fixture
def mixed(tmp_path):
    return Workspace.create(tmp_path / "mixed.curation", quietly(read, MIXED, *two_ontologies()), curator="Me")


@pytest.mark.filterwarnings("ignore:.*the workspace's own copy stands for it")
def test_rows_in_conflict_stay_are_warned_of_and_need_nothing_but_the_workspace(ws, tmp_path):
    (tmp_path / NAME).unlink()
    again = Workspace.open(ws.path)
    assert (again.overview().reviewed, len(again.contested), again.diff()) == (13, 2, "")
    with pytest.warns(CurationWarning, match="not coherent"):
        (out,) = again.export(tmp_path / "out.sssom.tsv")
    assert out.read_bytes() == sample_path(NAME).read_bytes()


def test_overruled_it_is_repaired(ws, tmp_path):
    alignment = read_alignment(sample_path(NAME), ws.source, ws.target, curated=False)
    other = Workspace.create(tmp_path / "other.curation", alignment)
    assert (other.contested, other.overview().reviewed) == ((), 0)
    assert other.alignment.removed or other.alignment.weakened


def test_findings_lead_the_queue_and_their_fixes_are_decisions(ws, tmp_path):
    assert "obsolete" in ws.review(ws.next()).reason
    assert ws.table(status="queued").total == 8
    fixable = ws.audit().fixable
    preview = ws.preview(lambda: ws.fix(fixable))
    assert preview.step.summary == "Fixed 3 findings"
    assert "correct 2 lines of the set" in preview.summary
    assert sum(effect == "corrected" and "line" in what for effect, what in preview.rows()) == 2
    ws.fix(fixable)
    assert (Workspace.open(ws.path).audit().fixable, ws.table(status="queued").total) == ((), 5)
    assert [line.split("\t")[3:5] for line in changes(ws) if line[0] == "+"] == [
        ["FROG:0010", "eye lens"],
        ["FROG:0014", "hypophysis"],
    ]
    assert len(quietly(ws.export, tmp_path / "out.sssom.tsv")) == 1
    with pytest.raises(UsageError, match="no longer"):
        ws.fix(fixable[0])
    ws.undo()
    assert ws.diff() == ""


def test_what_the_set_says_counts_until_a_decision_goes_before_it(mixed):
    statuses = [mixed.review((A + one, B + other)).status for one, other in ("11", "12", "22")]
    assert statuses == ["accepted", "rejected", "proposed"]
    assert [one.term.iri for one in mixed.unmapped() if one.no_match] == [A + "3"]
    assert [row.mapping.pair for row in mixed.table(status="queued")] == [
        (A + "1", B + "1"),  # near twins: “a 1” and “b 1”
        (A + "2", B + "2"),
    ]
    mixed.decide((A + "1", B + "2"), "reject")
    mixed.no_match(A + "3")
    assert mixed.diff(rejections="inside") == ""
    mixed.decide((A + "1", B + "2"), "accept")
    assert changes(mixed)[1:] == ["+A:1\tskos:exactMatch\tB:2\tsemapv:ManualMappingCuration\t\tMe"]
    mixed.decide((A + "1", B + "2"), "clear")
    mixed.no_match(A + "3", undo=True)
    assert [line[:4] for line in changes(mixed)] == ["-A:3"]


@pytest.mark.parametrize(("verdict", "lines"), [("accept", 2), ("reject", 2), ("broad", 2), ("unsure", 12)])
def test_a_verdict_is_read_back_and_gets_a_column_only_if_it_has_no_other_place(mixed, tmp_path, verdict, lines):
    mixed.decide((A + "2", B + "2"), verdict)
    assert len([line for line in changes(mixed, rejections="inside") if line[1] != "#"]) == lines
    (out,) = quietly(mixed.export, tmp_path / "out.sssom.tsv", rejections="inside")
    again = Workspace.create(tmp_path / "again.curation", quietly(read_alignment, out, *two_ontologies()))
    assert again.review((A + "2", B + "2")).status == mixed.review((A + "2", B + "2")).status


@pytest.mark.parametrize("names", [("mouse.ttl", None), (None, "frog.obo"), (None, None)])
def test_with_one_ontology_or_none(tmp_path, names):
    ws = Workspace.open(taken_up(tmp_path, *names).path)
    assert ws.review(("MOUSE:0011", "FROG:0003")).sentence == "“heart” is the same as “heart”"
    assert "Not checked" in ws.audit().notes[0]
    ws.add("MOUSE:0043", "FROG:0013")
    assert [line.split("\t")[::3][:2] for line in changes(ws)] == [["+MOUSE:0043", "FROG:0013"]]


def test_an_ontology_can_come_later(tmp_path):
    ws = taken_up(tmp_path, "mouse.ttl", None)
    ws.move(target=sample_path("frog.obo"), candidates=ws.proposals.with_mappings([]))
    assert Workspace.open(ws.path).audit().counts["obsolete_term"] == 1
    assert changes(ws) == []
    ws.decide(("MOUSE:0038", "FROG:0014"), "accept")
    assert [line.split("\t")[::3][:2] for line in changes(ws)] == [["+MOUSE:0038", "FROG:0014"]]


def test_neither_others_changes_nor_earlier_rejections_are_written_over(ws, tmp_path):
    ws.decide(WRONG, "reject")
    ws.export(tmp_path / NAME)
    later = Workspace.create(tmp_path / "later.curation", read_alignment(tmp_path / NAME, ws.source, ws.target))
    later.decide(LENS, "reject")
    for _ in range(2):
        assert len(read_alignment(later.export(tmp_path / NAME)[1])) == 2
    with pytest.warns(CurationWarning, match="as it now is: 1 mapping removed"):
        assert [len(read_alignment(path)) for path in ws.export(tmp_path / NAME)] == [12, 2]


def test_imported_verdicts_keep_their_meaning_author_and_date(tmp_path):
    proposed = read(sssom(*(f"A:{n};skos:exactMatch;B:{n}" for n in "123")), *two_ontologies())
    ws = Workspace.create(tmp_path / "work.curation", proposed)
    theirs = sssom(
        *(
            "A:1;skos:exactMatch;B:1;;-1;Someone",
            "A:2;skos:exactMatch;B:2;Not;-1;Someone",
            "B:3;skos:broadMatch;A:3;;1;Someone",
        ),
        more="predicate_modifier;reviewer_agreement;reviewer_label",
        header=HEADER + "#mapping_date: 2020-02-02\n",
    )
    assert [(one.answer, one.curator, one.time) for one in ws.import_verdicts(read(theirs)).decisions] == [
        (answer, "Someone", "2020-02-02") for answer in ("reject", "unsure", "narrow")
    ]


def test_published_sets_come_out_as_they_went_in(data, tmp_path):
    paths = [path for path in sorted((data / "sssom").glob("**/*.tsv")) if path.name not in INVALID]
    assert len(paths) > 70
    for number, path in enumerate(path for path in paths if path.stat().st_size < 100_000):
        ws = Workspace.create(tmp_path / f"{number}.curation", quietly(read_alignment, path))
        assert quietly(ws.export, tmp_path / path.name)[0].read_bytes() == path.read_bytes(), path


def test_ten_decisions_change_ten_rows(data, tmp_path):
    alignment = read_alignment(data / "disease" / "doid-xrefs.sssom.tsv")
    ws = Workspace.create(tmp_path / "work.curation", alignment, curator=ALICE)
    chosen = random.Random(0).sample(list(alignment), 10)
    for mapping, verdict in zip(chosen, ["accept", "reject", "broad", "close", "narrow"] * 2, strict=True):
        ws.decide(mapping, verdict)
    lines = alignment.files[0].content.decode().splitlines()
    assert {line[1:] for line in changes(ws) if line[0] == "-"} == {lines[one.origin.line - 1] for one in chosen}
    assert len(changes(ws)) == 18
    assert len(sssom_pydantic.read(quietly(ws.export, tmp_path / "out.sssom.tsv")[0])[0]) == len(alignment) - 2


def test_rows_about_other_ontologies_pass_through(tmp_path):
    rows = ("A:1;skos:exactMatch;B:1", "A:1;skos:exactMatch;C:1", "A:2;skos:exactMatch;C:2")
    rows += ("A:2;skos:exactMatch;B:2", "A:2;skos:exactMatch;B:3")
    text = sssom(*rows, header=HEADER.replace("#  A", "#  C: https://example.org/c/\n#  A"))
    ws = Workspace.create(tmp_path / "work.curation", quietly(read, text, *two_ontologies(), curated=True))
    assert [group.terms[0] for group in ws.violations.of_kind("one_to_many")] == [A + "2"]
    ws.apply(ws.policy_plans("drop"))
    ws.no_match(A + "1")
    assert ws.table().unreviewed() == ()
    out = quietly(read_alignment, quietly(ws.export, tmp_path / "out.sssom.tsv")[0])
    assert [(one.object[-3:], dict(one.columns).get("object_source")) for one in out] == [
        ("c/1", None),
        ("und", "B:"),
        ("c/2", None),
    ]


@pytest.mark.parametrize("name", ["out.sssom.tsv", "out.json"])
def test_a_curator_is_named_with_the_sets_own_prefix_for_orcids(tmp_path, name):
    header = HEADER.replace("#  A", "#  ORCID: https://orcid.org/\n#  A")
    text = sssom("A:1;skos:exactMatch;B:1;ORCID:0000-0001-0000-0001", more="author_id", header=header)
    ws = Workspace.create(tmp_path / "work.curation", read(text, *two_ontologies()), curator=ALICE)
    ws.add(A + "2", B + "2")
    written = quietly(ws.export, tmp_path / name)[0].read_text()
    assert (ALICE.upper() in written, "orcid:" in written, '"orcid"' in written) == (True, False, False)


def test_a_set_that_names_only_reviewers_names_whoever_changes_or_adds_a_row(tmp_path):
    text = sssom("A:1;skos:exactMatch;B:1;Someone", more="reviewer_label")
    ws = Workspace.create(tmp_path / "work.curation", read(text, *two_ontologies()), curator="Me")
    ws.decide((A + "1", B + "1"), "broad")
    ws.add(A + "2", B + "2")
    assert [line.split("\t")[-1] for line in changes(ws)] == ["Someone", "Me", "Me"]


def test_the_rows_of_each_kind_of_finding_are_those_of_the_whole_audit(ws):
    for _ in range(2):
        found = ws.audit()
        assert len(found.counts) > 4
        for kind in KINDS:
            listed = {one.pair for one in ws.table(status=kind).everything()}
            assert listed == {one.mapping.pair for one in found.of_kind(kind) if one.mapping}
        ws.decide(WRONG, "reject")


@pytest.mark.parametrize("seed", range(4))
def test_an_audit_that_follows_the_decisions_is_that_of_the_reopened_file(ws, seed):
    chance, seen = random.Random(seed), set()
    pairs = [one.pair for one in ws.table().everything() if one.subject in ws.source and one.object in ws.target]
    for _ in range(8):
        pair, other = chance.sample(pairs, 2)
        if chance.random() < 0.3 and ws.history:
            ws.undo()
        elif (crossed := (pair[0], other[1])) not in pairs and chance.random() < 0.5:
            ws.add(*crossed)
        else:
            ws.decide(pair, chance.choice(["accept", "reject", "broad"]))
        found = tuple((one.line, one.kind, one.message) for one in ws.audit())
        assert found == tuple((one.line, one.kind, one.message) for one in Workspace.open(ws.path).audit())
        seen.add(found)
    assert len(seen) > 2


def test_a_set_that_must_gain_a_column_for_an_orcid_gains_the_one_for_identifiers(tmp_path):
    published = read(sssom("A:1;skos:exactMatch;B:1"), *two_ontologies())
    ws = Workspace.create(tmp_path / "work.curation", published, curator=ALICE)
    ws.decide((A + "1", B + "1"), "unsure")
    written = quietly(ws.export, tmp_path / "out.sssom.tsv")[0].read_text()
    assert ("reviewer_id" in written, "reviewer_label" in written) == (True, False)
