"""A published set changes under its curator: colleagues commit, and its ontologies are released."""

import shutil

import pytest

import curation
from curation import CurationWarning, UsageError, Workspace, WriteError
from curation.cli import main
from tests.web import server as server
from tests.workspace.sets_in_git import CURATOR, EDITOR, HEADER, Repository, row

pytestmark = pytest.mark.filterwarnings("ignore::curation.CurationWarning")


@pytest.fixture
def repo(tmp_path):
    (tmp_path / "repo").mkdir()
    return Repository(tmp_path / "repo")


def take_up(repo, curator=CURATOR):
    alignment = curation.read_alignment(repo.set, *map(curation.load, repo.ontologies))
    return Workspace.create(repo.folder.parent / "lab.curation", alignment, curator=curator)


@pytest.fixture
def ws(repo):
    return take_up(repo)


def pair(number):
    return f"A:{number:02}", f"B:{number:02}"


def hand_back(ws, repo, in_place=False):
    """As a download that is copied into the repository, or straight onto the set."""
    folder = repo.folder if in_place else repo.folder.parent
    for path in ws.export(folder / repo.set.name):
        if not in_place:
            shutil.move(path, repo.folder / path.name)
    return repo.diff()


def rejected(repo):
    return sorted(int(one.subject[-2:]) for one in curation.read_alignment(repo.rejected))


@pytest.mark.parametrize("in_place", [False, True])
def test_three_rounds_and_each_diff_holds_only_the_curators_changes(repo, ws, in_place):
    version = "2026-01-01"
    for turn in range(3):
        first = 1 + 6 * turn
        ws = Workspace.open(ws.path)
        ws.decide(pair(first), "reject", comment="not the same")
        ws.decide(pair(first + 1), "broad")
        ws.add(*pair(19 + turn))
        theirs = {first + 2: row(first + 2, predicate="close"), first + 3: row(first + 3, comment="checked")}
        repo.colleague(add=[22 + turn], remove=[first + 4], change=theirs)
        earlier, version = version, f"2026-0{turn + 2}-01"
        changes = ws.move(target=repo.release("b", version, size=26 + turn))
        assert [(one.kind, one.subject[-2:]) for one in changes] == [("candidate", str(26 + turn))]
        assert hand_back(ws, repo, in_place) == {
            *(f"-{row(number)}" for number in (first, first + 1)),
            f"+{row(first + 1, predicate='broad', author=CURATOR)}",
            f"+{row(19 + turn, author=CURATOR)}",
            *(f'{sign}#object_source_version: "{text}"' for sign, text in (("-", earlier), ("+", version))),
        }
        assert rejected(repo) == list(range(1, first + 1, 6))
        repo.commit()
        assert ws.diff() == ""
    assert ws.history[-1].curator == CURATOR


@pytest.mark.parametrize("order", ["abc", "bac", "cba"])
@pytest.mark.parametrize("together", [False, True])
def test_in_a_network_a_release_is_named_in_the_headers_that_speak_of_it(repo, order, together):
    header = HEADER.replace("#  orcid", "#  C: http://purl.obolibrary.org/obo/C_\n#  orcid")
    rows = "".join(row(number).replace("B:", "C:") + "\n" for number in (1, 2, 3))
    sets, subjects = [repo.set], '#subject_source_version: "2026-01-01"\nsubject_id'
    if together:
        repo.set.write_text(header.replace("subject_id", subjects) + row(1) + "\n" + rows)
    else:
        sets.append(repo.folder / "c.sssom.tsv")
        sets[1].write_text(header.replace("subject_id", subjects) + rows)
    repo.commit()
    ontologies = [curation.load(repo.release(name, "2026-01-01")) for name in order]
    ws = Workspace.create(repo.folder.parent / "w", curation.read_alignment(sets, *ontologies), curator=CURATOR)
    ws.move(ontology=[repo.release("a", "2026-02-02"), repo.release("b", "2026-03-03")])
    ws, target = Workspace.open(ws.path), repo.set if together else repo.folder
    ws.export(target)
    wanted = ['+#subject_source_version: "2026-02-02"', *['+#object_source_version: "2026-03-03"'] * (not together)]
    assert {line for line in repo.git("diff").splitlines() if line.startswith("+#")} == set(wanted)
    assert 'object_source_version: "2026-01-01"' in sets[-1].read_text()
    sets[-1].write_text(sets[-1].read_text().replace("2026-02-02", "2026-04-04"))
    repo.commit()
    ws.export(target)
    assert not repo.git("diff")


@pytest.mark.parametrize("answer", ["theirs", "reject"])
def test_a_row_that_both_changed_is_settled_before_anything_is_written(repo, ws, answer):
    ws.decide([pair(1), pair(2)], "reject")
    repo.colleague(change={1: row(1, predicate="close")}, remove=[2])
    with pytest.raises(WriteError, match="has changed in 1 row that you changed too"):
        ws.export(repo.folder.parent / "anywhere.rdf")
    assert not (repo.folder.parent / "anywhere.rdf").exists()
    (dispute,) = Workspace.open(ws.path).disagreements
    assert ([one.curator for one in dispute.decisions], dispute.answers) == (
        [CURATOR, repo.set.name],
        ("reject", "theirs"),
    )
    ws.settle(dispute, answer)
    assert hand_back(ws, repo) == ({f"-{row(1, predicate='close')}"} if answer == "reject" else set())


def test_what_a_colleague_does_to_a_change_that_was_handed_back_stands(repo, ws):
    ws.add(*pair(20))
    ws.decide(pair(1), "reject")
    ws.decide([pair(number) for number in range(2, 6)], "broad")
    hand_back(ws, repo)
    repo.commit()
    repo.colleague(remove=[20], add=[1], change={2: row(2, predicate="close")})
    assert hand_back(ws, repo) == set()
    assert not ws.disagreements
    with pytest.raises(UsageError, match="in the set's own file by now"):
        ws.undo()
    ws.decide(pair(3), "reject")
    assert hand_back(ws, repo) == {f"-{row(3, predicate='broad', author=CURATOR)}"}


@pytest.mark.parametrize("colleague_commits", [False, True])
def test_a_verdict_that_is_undone_after_it_was_handed_back_leaves_the_file(repo, ws, colleague_commits):
    ws.decide(pair(1), "reject")
    hand_back(ws, repo)
    repo.commit()
    ws.undo()
    if colleague_commits:
        repo.colleague(add=[20])
    assert (hand_back(ws, repo), rejected(repo)) == ({f"+{row(1)}"}, [])


def test_a_match_that_a_colleague_adds_to_a_term_without_one_is_not_dropped(repo, ws):
    ws.no_match("A:20")
    repo.colleague(add=[20])
    assert ws.refresh().counts == {"added": 1}
    ws.settle(ws.disagreements[0], "theirs")
    assert hand_back(ws, repo) == set()


def test_a_fix_follows_its_row_when_the_lines_move(repo, ws):
    ws.move(target=repo.release("b", "2026-02-01", renamed={9: "amber canal", 12: "violet vane"}))
    ws.fix(ws.audit().fixable)
    repo.colleague(remove=[1, 2], change={9: row(9, comment="checked"), 12: row(12).replace("violet fin", "vane")})
    ws.refresh()
    ws.settle(ws.disagreements[0], "theirs")
    rows = {line for line in hand_back(ws, repo) if "#" not in line}
    assert rows == {f"-{row(9, comment='checked')}", f"+{row(9, comment='checked').replace('duct', 'canal')}"}


def test_undoing_a_move_works_after_the_set_has_changed(repo, ws):
    ws.move(target=repo.release("b", "2026-02-01"))
    repo.colleague(add=[20])
    ws.refresh()
    assert ws.undo().summary.startswith("Moved")
    assert (ws.target.version, hand_back(ws, repo)) == ("2026-01-01", set())


def test_an_uploaded_set_is_replaced_by_its_new_file(repo, ws, tmp_path):
    ws.decide(pair(1), "reject")
    newer = tmp_path / "newer.sssom.tsv"
    newer.write_text(repo.set.read_text().replace(row(2), row(2, predicate="close")))
    preview = ws.preview(lambda: ws.refresh(newer))
    assert preview.apply().summary.endswith("1 relation changed")
    (written,) = ws.export(tmp_path / "out.sssom.tsv", rejections="omit")
    assert written.read_text() == newer.read_text().replace(row(1) + "\n", "")
    assert EDITOR not in {one.curator for step in ws.history for one in step.decisions}


def test_a_set_with_the_marks_of_a_failed_merge_is_not_written_over(repo, ws):
    repo.set.write_text(text := repo.set.read_text().replace(row(2), f"<<<<<<< HEAD\n{row(2)}\n=======\n>>>>>>> x"))
    with pytest.warns(CurationWarning, match="could not be taken in"):
        ws = Workspace.open(ws.path)
    with pytest.raises(curation.ReadError, match="marks of a merge conflict"):
        ws.export(repo.set)
    assert repo.set.read_text() == text


def test_the_rejections_beside_the_set_go_into_every_export(repo, ws, tmp_path):
    header = HEADER.replace("\tcomment\n", "\tcomment\tpredicate_modifier\n")
    repo.rejected.write_text(header + row(20, 21) + "\tNot\n")
    _, beside = ws.export(tmp_path / repo.set.name)
    assert (beside.name, beside.read_text()) == ("lab.v2.rejected.sssom.tsv", repo.rejected.read_text())


def test_a_candidate_of_a_release_is_exported_once_accepted(repo, ws):
    ws.move(target=repo.release("b", "2026-02-01", size=26, renamed={25: "amber gill"}))
    assert ws.review(ws.next()).sentence == "“crimson snout” is the same as “crimson snout”"
    assert len(ws.changes) == 1
    ws.decide(ws.next(), "accept")
    assert [line for line in hand_back(ws, repo) if "#" not in line] == [f"+{row(26, author=CURATOR)}"]


def test_credit_is_settled_before_the_work(repo):
    with pytest.warns(CurationWarning, match="no column author_label, so the rows that you change would not name you"):
        ws = take_up(repo, "Ada")
    ws.columns = [ws.missing_credit]
    ws.decide(pair(1), "broad")
    assert Workspace.open(ws.path).missing_credit is None
    assert [line for line in hand_back(ws, repo) if "Ada" in line] == [f"+{row(1, predicate='broad', author='')}\tAda"]


def retired(repo, heir):
    path = repo.release("b", "2026-02-01")
    path.write_text(
        path.read_text().replace(
            "name: amber gill\n", f"name: amber gill\nis_obsolete: true\nreplaced_by: B:{heir:02}\n"
        )
    )
    return path


@pytest.mark.parametrize(("heir", "is_automatic"), [(20, True), (2, False)])
def test_a_replacement_needs_judgement_if_it_would_make_a_finding(repo, heir, is_automatic):
    (finding,) = curation.audit(repo.set, retired(repo, heir)).of_kind("obsolete_term")
    assert finding.fix.automatic == is_automatic


def test_a_machines_fix_is_never_credited_as_manual(repo, ws, tmp_path):
    expected = row(1, 20, author="").replace("ManualMappingCuration", "MappingChaining")
    assert main(["audit", str(repo.set), str(retired(repo, 20)), "--fix", "-o", str(tmp_path / "out.sssom.tsv")]) == 0
    assert expected in (tmp_path / "out.sssom.tsv").read_text().splitlines()
    ws.move(target=retired(repo, 20))
    ws.fix(ws.audit().fixable)
    assert f"+{expected}" in hand_back(ws, repo)


@pytest.mark.parametrize(
    ("version", "size", "is_automatic"),
    [("2025-06-01", 25, False), ("2026-06-01", 9, True), ("x", 9, False), ("x", 25, True)],
)
def test_the_labels_of_an_ontology_that_is_older_than_the_set_go_to_review(repo, version, size, is_automatic):
    (finding,) = curation.audit(repo.set, repo.release("b", version, size, {1: "gill"})).of_kind("stale_label")
    assert finding.fix.automatic == is_automatic


@pytest.mark.parametrize(("size", "is_automatic"), [(12, False), (25, True)])
def test_a_move_to_a_release_that_is_older_than_the_set_does_not_turn_its_labels_back(repo, size, is_automatic):
    repo.set.write_text(repo.set.read_text().replace("lab/1", "lab/2026-08-04"))
    ws = take_up(repo)
    ws.move(target=repo.release("b", "2026-02-02", size, {1: "gill"}))
    assert [one.fix.automatic for one in ws.audit().of_kind("stale_label")] == [is_automatic]


def test_an_unknown_term_is_named_by_its_rows_label(repo):
    (finding,) = curation.audit(repo.set, repo.release("b", "x", 17))
    assert finding.message == "b-x has no term B:18 “violet gland”."


def test_an_ontology_that_is_given_later_changes_only_the_rows_whose_terms_it_lacks(repo):
    ws = Workspace.create(repo.folder.parent / "w", curation.read_alignment(repo.set), curator=CURATOR)
    assert ws.job.successors["target"] == "The ontology of the set's B terms"
    assert ws.move(target=repo.release("b", "x", 17, {1: "gill"})).counts == {"obsolete": 1}


def test_a_set_of_replacements_is_not_all_errors(repo):
    header = HEADER.replace("#  orcid", "#  IAO: http://purl.obolibrary.org/obo/IAO_\n#  orcid")
    repo.set.write_text(header + row(1, 20).replace("A:01\tskos:exactMatch", "B:01\tIAO:0100001") + "\n")
    assert curation.audit(repo.set, retired(repo, 20)).errors == ()


@pytest.mark.parametrize("loaded", [0, 1, 2])
def test_a_collision_through_a_vocabulary_that_is_not_loaded_is_found(repo, tmp_path, loaded):
    chain = [row(1, 3).replace("B:03", "C:1"), row(1, 2).replace("A:01", "C:1"), row(2)]
    repo.set.write_text(HEADER.replace("#  orcid", "#  C: https://example.org/c/\n#  orcid") + "\n".join(chain) + "\n")
    assert [one.line for one in curation.audit(repo.set, *repo.ontologies[:loaded]).of_kind("collision")] == [
        12,
        13,
        14,
    ]
    alignment = curation.read_alignment(repo.set, *map(curation.load, repo.ontologies[:loaded]))
    assert len(Workspace.create(tmp_path / "work", alignment).audit().of_kind("collision")) == 3


def test_release_notes_tell_what_changed_and_by_whom(repo, tmp_path, capsys):
    old = shutil.copy(repo.set, tmp_path)
    changed = {2: row(2, 21, author=CURATOR), 3: row(3, predicate="broad"), 4: row(4).replace("amber spine", "*spine*")}
    repo.colleague(add=[20], remove=[1], change=changed)
    assert main(["diff", old, str(repo.set), str(repo.ontologies[0])]) == 0
    printed = capsys.readouterr().out.replace("\\", "")
    assert [line for line in printed.splitlines() if line] == [
        "## 1 mapping added",
        f"- “violet cord” is the same as “violet cord” (A:20, B:20), by {EDITOR}",
        "## 1 mapping removed",
        "- “amber gill” is the same as “amber gill” (A:01, B:01)",
        "## 1 mapping replaced",
        f"- “amber fin” is the same as “crimson gill” (A:02, B:21), by {CURATOR}; "
        "before, “amber fin” is the same as “amber fin” (A:02, B:02)",
        "## 1 relation changed",
        f"- “amber scale” is narrower than “amber scale” (A:03, B:03), by {EDITOR}; it was “the same as”",
        "## 1 mapping relabelled",
        "- “amber spine” is the same as “*spine*” (A:04, B:04): object_label is “*spine*”, and was “amber spine”",
    ]
    assert main(["evaluate", str(repo.set), old]) == 0
    assert "15 right, 2 wrong, 3 missed" in capsys.readouterr().out


def test_on_mondo_and_doid_a_move_the_fixes_and_an_export_bring_no_new_finding(data, tmp_path):
    published = data / "sssom" / "curated" / "mondo_exactmatch_doid.sssom.tsv"
    mondo, old, new = (
        curation.load(data / name) for name in ("obo/mondo-lite.obo.gz", "disease/doid.obo.gz", "obo/doid.obo.gz")
    )
    ws = Workspace.create(tmp_path / "work", curation.read_alignment(published, mondo, old), curator=CURATOR)
    ws.move(target=new)
    ws.fix(ws.audit().fixable)
    written, *_ = ws.export(tmp_path / published.name)
    assert list(curation.audit(written, mondo, new, since=published)) == []
    assert curation.compare(published, written).counts.keys() <= {"removed", "replaced"}


def test_the_version_and_the_columns_that_an_export_gave_the_set_stay(repo):
    repo.set.write_text(repo.set.read_text().replace("https://example.org/lab/1", "v1"))
    ws = take_up(repo, "Ada")
    ws.decide(pair(1), "broad")
    ws.export(repo.set, version="v2", columns=["author_label"])
    repo.commit()
    assert (ws.diff(), hand_back(ws, repo)) == ("", set())
    ws.decide(pair(2), "broad")
    version, added = sorted(line for line in hand_back(ws, repo) if line[0] == "+")
    assert version.startswith("+#mapping_set_version: v2+edit.")
    assert added == f"+{row(2, predicate='broad', author='')}\tAda"


def reject_beside(repo, number):
    header = HEADER.replace("\tcomment\n", "\tcomment\tpredicate_modifier\n")
    repo.rejected.write_text(header + row(number, comment="another organ") + "\tNot\n")


@pytest.mark.parametrize("answer", ["theirs", "exact"])
def test_a_mapping_that_a_colleague_rejected_beside_the_set_is_a_dispute(repo, ws, answer):
    ws.add(*pair(20))
    reject_beside(repo, 20)
    with pytest.raises(WriteError, match=f"{EDITOR} has rejected it: “another organ”"):
        ws.export(repo.set)
    ws = Workspace.open(ws.path)
    (dispute,) = ws.disagreements
    ws.settle(dispute, answer)
    expected = (set(), [20]) if answer == "theirs" else ({f"+{row(20, author=CURATOR)}"}, [])
    assert (hand_back(ws, repo), rejected(repo)) == expected


def test_a_move_does_not_propose_what_is_rejected_beside_the_set(repo, ws):
    reject_beside(repo, 26)
    assert [one.subject[-2:] for one in ws.move(target=repo.release("b", "2026-02-01", size=27))] == ["27"]


def test_a_set_from_the_web_is_fetched_again_for_an_export_but_not_to_open_it(repo, server, tmp_path):
    server.answers = [(200, {}, repo.set.read_bytes())]
    ws = Workspace.create(tmp_path / "work", curation.read_alignment(server.url), curator=CURATOR)
    ws.decide(pair(1), "reject")
    repo.colleague(add=[20], remove=[2])
    server.answers = [(200, {}, repo.set.read_bytes())]
    ws = Workspace.open(ws.path)
    assert len(server.asked) == 1
    assert hand_back(ws, repo) == {f"-{row(1)}"}
    for answer in (401, {}, b""), (200, {}, (HEADER + row(21, 22) + "\n").encode()):
        server.answers = [answer]
        with pytest.warns(CurationWarning, match="own copy stands for it"):
            assert hand_back(ws, repo) == {f"-{row(1)}"}


def test_a_set_that_was_renamed_and_changed_is_not_written_over(repo, ws, tmp_path):
    ws.decide(pair(1), "reject")
    repo.colleague(add=[20])
    renamed = repo.set.rename(repo.set.with_name("lab.v3.sssom.tsv"))
    for _ in range(2):
        ws.export(tmp_path / "elsewhere.sssom.tsv")
    with pytest.raises(WriteError, match="holds another state of it"):
        ws.export(renamed)
    ws.refresh(renamed)
    ws.export(renamed)
    assert (row(20) in renamed.read_text(), row(1) in renamed.read_text()) == (True, False)


def test_a_replacement_that_was_rejected_needs_judgement(repo, ws):
    ws.move(target=(release := retired(repo, 20)))
    ws.decide(("A:01", "B:20"), "reject")
    assert ws.audit().fixable == ()
    ws.export(repo.set)
    assert curation.audit(repo.set, release).fixable == ()


def test_a_colleague_who_makes_the_same_fixes_does_not_undo_what_was_never_committed(repo, ws, tmp_path):
    renamed = {number: f"organ {number}" for number in range(5, 12)}
    repo.colleague(change={5: row(5, author=CURATOR)})
    ws.refresh()
    ws.move(target=(release := repo.release("b", "2026-02-01", renamed=renamed)))
    ws.add(*pair(20))
    ws.decide(pair(1), "reject")
    ws.fix(ws.audit().fixable)
    ws.export(tmp_path / "to-look-at.sssom.tsv")
    main(["audit", str(repo.set), str(release), "--fix", "-o", str(repo.set)])
    repo.commit()
    ws.refresh()
    for dispute in ws.disagreements:
        ws.settle(dispute, dispute.decisions[0].answer)
    assert {line for line in hand_back(ws, repo) if "#" not in line} == {f"+{row(20, author=CURATOR)}", f"-{row(1)}"}


def test_what_a_set_in_another_format_has_absorbed_is_not_shown_as_undone(repo, tmp_path):
    curation.export(curation.read_alignment(repo.set), path := tmp_path / "lab.sssom.json")
    ws = Workspace.create(tmp_path / "work", curation.read_alignment(path), curator=CURATOR)
    ws.add(*pair(20))
    ws.export(path)
    with pytest.raises(UsageError, match="in the set's own file by now"):
        Workspace.open(ws.path).undo()


def test_a_doubt_that_stands_in_the_comment_goes_when_the_curator_accepts(repo, ws):
    ws.decide(pair(1), "unsure", comment="ask")
    hand_back(ws, repo)
    repo.colleague(add=[20])
    ws.refresh()
    ws.decide(pair(1), "accept")
    assert f"+{row(1, comment='ask')}" in hand_back(ws, repo)


def test_the_additions_of_earlier_work_on_several_sets_stay(repo, tmp_path):
    header = HEADER.replace("#  orcid", "#  C: http://purl.obolibrary.org/obo/C_\n#  orcid")
    (other := repo.folder / "c.sssom.tsv").write_text(header + row(1).replace("B:", "C:") + "\n")
    ontologies = [curation.load(repo.release(name, "2026-01-01")) for name in "abc"]
    for number in (20, 21):
        ws = Workspace.create(tmp_path / str(number), curation.read_alignment([repo.set, other], *ontologies))
        ws.add(f"B:{number}", f"C:{number}")
        ws.export(repo.folder)
        ws.export(repo.folder)
    assert [one.subject[-2:] for one in curation.read_alignment(repo.folder / "additions.sssom.tsv")] == ["20", "21"]
    ws.undo()
    ws.export(repo.folder)
    assert len(curation.read_alignment(repo.folder / "additions.sssom.tsv")) == 1


def test_an_audit_reads_the_rejections_only_for_a_replacement(repo):
    repo.rejected.touch()
    assert list(curation.audit(repo.set, *repo.ontologies)) == []
