"""Several values in a cell, several columns, and the sheet of the next month."""

import csv
import random
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import curation
from curation.cli import main
from curation.model.errors import CurationWarning, LimitError, UsageError
from curation.model.values import value_iri

MOUSE = curation.sample().source


@pytest.fixture(scope="module")
def diseases(tmp_path_factory):
    path = tmp_path_factory.mktemp("terms") / "diseases.csv"
    path.write_text(
        "id,label,synonym,parent\nD:0,disease,,\nD:1,asthma,,D:0\nD:2,eczema,,D:0\nD:3,psoriasis,,D:0\nD:4,arthritis,,D:0\n"
        "D:5,psoriatic arthritis,arthritis psoriasis,D:4\nD:6,leukemia with t(6;9)(p23;q34); DEK-NUP214,,D:0\n"
        "D:7,thymoma,,D:0\nD:8,type AB thymoma,,D:7\nD:9,liver disease,liver,D:0\nD:10,allergic asthma,,D:1\n"
    )
    return curation.load(path)


def ids(result, column="dx"):
    return result.to_frame()[f"{column}_id"].fillna("").tolist()


def asked(ws):
    """Rejects whatever the queue asks."""
    values = []
    while mapping := ws.next():
        values.append(ws.source.label(mapping.subject))
        ws.decide(mapping, "reject")
    return sorted(values)


@pytest.mark.parametrize(
    ("cell", "terms"),
    [
        ("asthma; eczema", "D:1|D:2"),
        ("psoriasis;arthritis", "D:3|D:4"),
        ("eczema | N/A | D:1;eczema;", "D:2|D:1"),
        ("leukemia with t(6;9)(p23;q34); DEK-NUP214", "D:6"),
        ("asthma; LEUKAEMIA WITH T6;9P23;Q34; DEK-NUP214; eczema", "D:1|D:6|D:2"),
        ("Thymoma; type AB", "D:8"),
    ],
)
def test_a_cell_is_split_unless_it_is_a_name(diseases, cell, terms):
    assert ids(curation.annotate(pd.DataFrame({"dx": [cell]}), diseases)) == [terms]


def test_a_value_with_no_term_leaves_a_gap_which_can_be_filled_by_hand(diseases, tmp_path):
    (path := tmp_path / "in.csv").write_text("dx\nwombat; eczema\nwombat; quokka\n")
    rows = list(csv.reader(curation.annotate(path, diseases).write(tmp_path / "out.csv").read_text().splitlines()))
    assert [row[1:4] for row in rows[1:]] == [["|D:2", "|eczema", "|exact"], ["", "", ""]]
    path.write_text("dx,dx_id,dx_label,dx_relation,dx_confidence\nwombat; quokka,|D:3,,no match|broad,\n")
    assert curation.annotate(path, diseases, column="dx").to_frame().dx_relation.tolist() == ["no match|broad"]
    path.write_text("dx,dx_id,dx_label,dx_relation,dx_confidence\nwombat; quokka,D:3,,,\n")
    with pytest.warns(curation.CurationWarning, match="one entry for each value in 1 cell"):
        curation.annotate(path, diseases, column="dx")


def test_other_separators(diseases):
    table = pd.DataFrame({"dx": ["asthma, eczema/psoriasis", "asthma and eczema"]})
    assert ids(curation.annotate(table, diseases, separator=",/"))[0] == "D:1|D:2|D:3"
    assert ids(curation.annotate(table, diseases, separator=" and "))[1] == "D:1|D:2"


def test_joined_values_give_both_terms(data):
    ncit = curation.load(data / "disease" / "ncit.obo.gz")
    alone = curation.annotate(data / "values" / "cbioportal-ncit.csv", ncit, column="value").to_frame()
    right = [(row.value, row.value_id) for row in alone.itertuples() if row.value_id in row.answer.split("|")]
    draw = random.Random(1)
    pairs = [dict(draw.sample(right, 2)) for _ in range(500)]
    found = ids(curation.annotate(pd.DataFrame({"dx": ["; ".join(pair) for pair in pairs]}), ncit))
    assert sum(set(cell.split("|")) == set(pair.values()) for cell, pair in zip(found, pairs, strict=True)) >= 475


def test_a_word_is_not_taken_for_a_slip_for_an_abbreviation(data):
    values = pd.DataFrame({"dx": ["COVID 2019", "astmha"]})
    assert ids(curation.annotate(values, curation.load(data / "disease" / "doid.obo.gz"))) == ["", "DOID:2841"]


def test_a_word_beyond_all_reason_is_refused(diseases):
    with pytest.raises(LimitError, match="in “dx” has 100,000 letters"):
        curation.annotate(pd.DataFrame({"dx": ["asthma", "ab" * 50_000]}), diseases)


@pytest.fixture
def january(tmp_path):
    (path := tmp_path / "january.csv").write_text(
        "n,tissue,dx\n1,liver,liver\n2,ventricle,asthma; eczema\n3,eye,asthma\n"
    )
    return path


@pytest.fixture
def ws(january, diseases, tmp_path):
    result = curation.annotate(january, {"tissue": MOUSE, "dx": diseases}, under={"dx": "D:0"})
    return curation.Workspace.open(curation.Workspace.create(tmp_path / "w.curation", result).path, curator="Ada")


def test_each_column_has_its_own_ontology(ws, january, diseases, tmp_path):
    expected = ["MOUSE_0040", "D:9"]
    assert ws.sheet.to_frame().loc[0, ["tissue_id", "dx_id"]].tolist() == expected
    command = ["annotate", january, curation.sample_path("mouse.ttl"), "--column", "tissue", "--column", "DX"]
    assert (
        main([*map(str, (*command, "--column-ontology", "dx", diseases.origin.location, "-o", tmp_path / "o.csv"))])
        == 0
    )
    assert pd.read_csv(tmp_path / "o.csv").loc[0, ["tissue_id", "dx_id"]].tolist() == expected
    with pytest.raises(UsageError, match="under is given for “age”"):
        curation.annotate(january, MOUSE, column="tissue", under={"age": "MOUSE_0040"})


def test_every_accepted_term_is_in_the_cell(ws):
    ws.decide([(value_iri("asthma", "dx"), term) for term in ("D:1", "D:10")], "accept")
    row = ws.sheet.to_frame().iloc[1]
    assert (set(row.dx_id.split("|")), row.dx_confidence.split("|")[:2]) == ({"D:1", "D:10", "D:2"}, ["1", "1"])


def test_the_queue_asks_once_about_each_unsettled_value(ws):
    ws.decide((value_iri("eye", "tissue"), "MOUSE_0033"), "accept")
    ws.no_match(value_iri("eczema", "dx"))
    assert asked(ws) == ["asthma", "liver", "liver", "ventricle"]


def test_the_answers_are_one_file_that_keeps_columns_apart(ws, january, diseases, tmp_path):
    ws.decide((value_iri("liver", "tissue"), "MOUSE_0040"), "accept")
    ws.no_match(value_iri("liver", "dx"))
    ws.decide((value_iri("asthma", "dx"), "D:1"), "reject")
    (answers,) = ws.export(tmp_path / "answers.sssom.tsv")
    for known in (answers, ws.alignment):
        again = curation.annotate(january, {"tissue": MOUSE, "dx": diseases}, known=known).to_frame()
        assert again.loc[0, ["tissue_confidence", "dx_relation"]].tolist() == [1, "no match"]
        assert again.dx_id[2] != "D:1"
    assert curation.annotate(january, MOUSE, column="tissue", known=answers).to_frame().tissue_id[0] == "MOUSE_0040"


def test_next_months_sheet_asks_only_about_its_new_values(ws, tmp_path):
    ws.decide([(value_iri("eye", "tissue"), "MOUSE_0033"), (value_iri("asthma", "dx"), "D:10")], "accept")
    asked(ws)
    (february := tmp_path / "february.tsv").write_text("DX\tTissue\nasthma|psoriasis\tretina\nliver\tpsoriasis\n")
    before = ws.sheet.to_frame()
    assert "Moved to february.tsv" in ws.preview(lambda: ws.move(source=february)).step.summary
    ws.move(source=february)
    february.unlink()
    later = curation.Workspace.open(ws.path, curator="Ada")
    assert (ids(later.sheet, "DX"), ids(later.sheet, "Tissue")) == (["D:10|D:3", ""], ["MOUSE_0034", ""])
    assert {row.subject_label for row in later.table(status="queued")} == {"psoriasis", "retina"}
    assert {one.term.label for one in later.unmapped()} == {"liver", "psoriasis"}
    assert "\teye\t" in later.export(tmp_path / "answers.sssom.tsv")[0].read_text()
    later.undo()
    pd.testing.assert_frame_equal(later.sheet.to_frame(), before)


@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
def test_the_returned_sheet_is_taken_with_what_was_typed_into_it(ws, tmp_path, ending):
    ws.decide((value_iri("eye", "tissue"), "MOUSE_0033"), "accept")
    asked(ws)
    rows = list(csv.reader(ws.sheet.write(tmp_path / "out.csv").read_text().splitlines()))
    rows[1][3], rows[3][3] = "MOUSE_0034", "MOUSE_0040"
    rows.append(["4", "heart", "psoriasis", *[""] * 8])
    frame, returned = pd.DataFrame(rows[1:], columns=rows[0]), tmp_path / f"returned{ending}"
    frame.to_csv(returned, index=False) if ending == ".csv" else frame.to_excel(returned, index=False)
    ws.move(source=returned)
    out = ws.sheet.write(tmp_path / f"again{ending}")
    again = (pd.read_csv if ending == ".csv" else pd.read_excel)(out)
    assert list(again.columns) == rows[0]
    assert again.tissue_label.fillna("").tolist() == ["retina", "", "eye", "heart"]
    assert "The sheet came with this term" in ws.review(ws.next()).reason
    assert asked(ws) == ["eye", "heart", "liver", "psoriasis"]


def test_a_returned_sheet_keeps_its_terms_without_a_workspace(tmp_path):
    header = "t,t_id,t_label,t_relation,t_confidence\n"
    (path := tmp_path / "in.csv").write_text(header + "liver,MOUSE_0033,,broad,1\neye,,,no match,\nliver,,,,\nheart\n")
    frame = curation.annotate(path, MOUSE, column="t").to_frame()
    assert frame.t_relation.tolist() == ["broad", "no match", "broad", "exact"]
    path.write_text(header + "liver,MOUSE_0033\nliver,MOUSE_0040\n")
    with pytest.raises(UsageError, match="“liver” has different terms in different rows"):
        curation.annotate(path, MOUSE, column="t")


def test_a_release_of_one_of_a_sheets_ontologies_leaves_the_other_as_it_was(ws, diseases, tmp_path):
    ws.decide([(value_iri("eye", "tissue"), "MOUSE_0033"), (value_iri("asthma", "dx"), "D:10")], "accept")
    assert ws.job.successors["target"] == "New release of mouse or diseases"
    steps, tissues = len(ws.history), ids(ws.sheet, "tissue")
    ws.move(target=diseases)
    ws.move(ontology=[diseases, MOUSE])
    assert len(ws.history) == steps
    (release := tmp_path / "diseases.csv").write_text(
        Path(diseases.origin.location).read_text().replace("allergic asthma", "atopic asthma") + "D:11,eye,,D:0\n"
    )
    assert ws.move(target=release).counts == {"changed": 1}
    later = curation.Workspace.open(ws.path)
    assert ids(later.sheet, "tissue") == tissues
    assert "atopic asthma" in later.sheet.to_frame().dx_label.tolist()
    later.move(source=pd.DataFrame({"tissue": ["retina", "eczema"], "dx": ["eye", "retina"]}))
    assert later.partners(value_iri("eye", "dx"))[0].object.endswith("11")
    assert not later.partners(value_iri("eczema", "tissue"))
    with pytest.raises(curation.WorkspaceError, match="not plainly a release of one of mouse and diseases"):
        later.move(target=curation.sample().target)


def test_an_earlier_answer_applies_once_a_sheet_has_its_value(tmp_path):
    first = curation.Workspace.create(tmp_path / "a", curation.annotate(pd.DataFrame({"t": ["eye", "heart"]}), MOUSE))
    first.add(value_iri("eye"), "MOUSE_0034")
    first.no_match(value_iri("heart"))
    (answers,) = first.export(tmp_path / "answers.sssom.tsv")
    ws = curation.Workspace.create(
        tmp_path / "b", curation.annotate(pd.DataFrame({"t": ["liver"]}), MOUSE, known=answers)
    )
    ws.move(source=pd.DataFrame({"t": ["eye", "heart"]}))
    assert ws.next() is None
    assert [one.object[-4:] for one in ws.partners(value_iri("eye"))] == ["0034"]
    assert (
        len(curation.read_alignment(ws.export(tmp_path / "b.sssom.tsv")[0]))
        == len(curation.read_alignment(answers)) + 1
    )


def test_a_cell_that_is_run_again_stays_with_the_later_sheet(january, tmp_path):
    ws = curation.Workspace.open_or_create(tmp_path / "w", curation.annotate(january, MOUSE, column="tissue"))
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"] = "tissue", "heart"
    book.save(tmp_path / "february.xlsx")
    ws.move(source=tmp_path / "february.xlsx")
    again = curation.Workspace.open_or_create(ws.path, curation.annotate(january, MOUSE, column="tissue"))
    with pytest.warns(CurationWarning, match="stays on its present"):
        assert curation.Workspace.open(ws.path, source=january).sheet.name == again.sheet.name == "february.xlsx"


def test_a_cell_that_is_run_again_takes_in_the_edited_sheet(january, tmp_path):
    ws = curation.Workspace.create(tmp_path / "w", curation.annotate(january, MOUSE, column="tissue"))
    ws.no_match(value_iri("eye"))
    january.write_text("tissue\neye\nheart\n")
    with pytest.warns(CurationWarning, match="Moved to january.csv"):
        again = curation.Workspace.open_or_create(ws.path, curation.annotate(january, MOUSE, column="tissue"))
    assert again.sheet.to_frame().tissue_relation.tolist() == ["no match", "exact"]


def returned(ws, tmp_path, *changes):
    text = ws.sheet.write(tmp_path / "out.csv").read_text()
    for old, new in changes:
        text = text.replace(old, new, 1)
    (tmp_path / "back.csv").write_text(text)
    ws.move(source=tmp_path / "back.csv")
    return curation.Workspace.open(ws.path).sheet.to_frame().iloc[:, :4].fillna("")


@pytest.fixture
def tissues(tmp_path):
    (tmp_path / "in.csv").write_text("t\neye\nhart?\nliver\nblood\n")
    ws = curation.Workspace.create(tmp_path / "w", curation.annotate(tmp_path / "in.csv", MOUSE), curator="Ada")
    ws.no_match(value_iri("hart?"))
    return ws


def test_a_value_that_is_corrected_in_the_returned_sheet_does_not_keep_the_old_values_term(tissues, tmp_path):
    frame = returned(tissues, tmp_path, ("eye", "retina"), ("hart?", "heart"), ("liver", "Liver"), ("blood", "xyzzy"))
    assert frame.t_label.tolist() == ["retina", "heart", "liver", ""]
    assert tissues.term(value_iri("xyzzy")).candidates


def test_no_match_holds_for_other_capitals_and_may_be_typed_into_the_returned_sheet(tissues, tmp_path):
    tissues.decide((value_iri("eye"), "MOUSE_0033"), "reject")
    frame = returned(tissues, tmp_path, ("\neye,,,", "\nHART?\nEye\neye,,,no match"))
    assert frame.t_relation.tolist()[:4] == ["no match", "", "no match", "no match"]
    tissues.add(value_iri("HART?"), "MOUSE_0033")
    rows = curation.read_alignment(tissues.export(tmp_path / "answers.sssom.tsv")[0])
    assert [one.object[-4:] for one in rows if ("subject_label", "HART?") in one.columns] == ["0033"]


def test_what_is_typed_over_an_unreviewed_proposal_takes_its_place(tissues, tmp_path):
    typed = (
        ("MOUSE_0033,eye", "MOUSE_0034,eye"),
        ("liver,exact", "liver,broad"),
        ("MOUSE_0024,blood,exact", ",,no match"),
    )
    frame = returned(tissues, tmp_path, *typed)
    assert frame.t_label.tolist() == ["retina", "", "liver", ""]
    assert frame.t_relation.tolist() == ["exact", "no match", "broad", "no match"]
    assert tissues.sheet.to_frame().t_confidence.isna().all()
    assert tissues.review((value_iri("eye"), "MOUSE_0033")).status == "runner-up"
    assert "The sheet came with this term" in tissues.review(tissues.next()).reason


def test_a_relation_that_is_typed_over_a_decision_is_not_dropped_unsaid(tissues, tmp_path):
    tissues.decide((value_iri("liver"), "MOUSE_0040"), "accept")
    with pytest.warns(CurationWarning, match="such as “liver”. What was decided here stays"):
        assert returned(tissues, tmp_path, ("liver,exact", "liver,broad")).t_relation[2] == "exact"


def test_an_answer_for_a_value_of_a_sheet_that_was_taken_back_is_exported_as_text(tissues, tmp_path):
    tissues.move(source=pd.DataFrame({"t": ["a/b"]}))
    tissues.add(value_iri("a/b"), "MOUSE_0034")
    tissues.undo(tissues.history[-2])
    (answers,) = tissues.export(tmp_path / "answers.sssom.tsv")
    assert ids(curation.annotate(pd.DataFrame({"t": ["a/b"]}), MOUSE, known=answers), "t") == ["MOUSE_0034"]


def test_the_reason_for_an_earlier_rejection_is_not_put_in_the_mouth_of_who_accepts(tissues, tmp_path):
    tissues.decide(eye := (value_iri("eye"), "MOUSE_0033"), "reject", comment="too coarse")
    (answers,) = tissues.export(tmp_path / "answers.sssom.tsv")
    later = curation.annotate(tmp_path / "in.csv", MOUSE, known=answers)
    ws = curation.Workspace.create(tmp_path / "later", later, curator="Bob")
    ws.add(*eye)
    assert "too coarse" not in ws.export(answers)[0].read_text()


def test_a_sheet_with_a_term_that_a_release_has_retired_is_written_with_a_warning(ws, diseases, tmp_path):
    (release := tmp_path / "diseases.csv").write_text(
        Path(diseases.origin.location).read_text().replace("D:2,eczema", "D:2,obsolete eczema")
    )
    ws.move(target=release)
    with pytest.warns(CurationWarning, match="out.csv: A term is obsolete or gone in 1 mapping"):
        ws.sheet.write(tmp_path / "out.csv")


def chosen_apart(ws, folder, mine, theirs):
    (copy := folder / "copy").write_bytes(ws.path.read_bytes())
    curation.Workspace.open(copy, curator="Bob").add(value_iri("eye"), theirs)
    ws.add(value_iri("eye"), mine)
    ws.merge(copy)


def terms_of_eye(ws):
    return {one.object.rpartition("/")[2].rpartition("#")[2] for one in ws.alignment.involving(value_iri("eye"))}


@pytest.mark.parametrize(("answer", "upheld"), [("exact", "MOUSE_0034"), ("reject", "MOUSE_0040")])
def test_different_terms_for_one_value_are_a_dispute_that_one_settlement_ends(tissues, tmp_path, answer, upheld):
    chosen_apart(tissues, tmp_path, "MOUSE_0040", "MOUSE_0034")
    assert terms_of_eye(tissues) == set()
    with pytest.warns(CurationWarning, match="Curators disagree on 2 mappings"):
        tissues.sheet.write(tmp_path / "out.csv")
    tissues.settle(tissues.disagreements[0], answer)
    for ws in (tissues, curation.Workspace.open(tissues.path)):
        assert (terms_of_eye(ws), len(ws.disagreements)) == ({upheld}, 0)
    tissues.undo()
    assert len(tissues.disagreements) == 2


def test_a_proposal_that_one_curator_upholds_is_not_joined_by_the_term_of_another(tissues, tmp_path):
    (proposed,) = terms_of_eye(tissues)
    chosen_apart(tissues, tmp_path, proposed, "MOUSE_0034")
    assert terms_of_eye(tissues) == {proposed}
    tissues.settle(next(one for one in tissues.disagreements if one.mapping.object.endswith(proposed)), "exact")
    assert (terms_of_eye(tissues), len(tissues.disagreements)) == ({proposed}, 0)


def test_whoever_accepts_both_terms_for_a_value_ends_the_dispute(tissues, tmp_path):
    chosen_apart(tissues, tmp_path, "MOUSE_0040", "MOUSE_0034")
    tissues.add(value_iri("eye"), "MOUSE_0034")
    assert (terms_of_eye(tissues), len(tissues.disagreements)) == ({"MOUSE_0034", "MOUSE_0040"}, 0)


def test_a_value_is_not_settled_while_its_no_match_is_disputed(tissues):
    (proposed,) = terms_of_eye(tissues)
    before = tissues.overview().values[0]
    tissues.no_match(value_iri("eye"))
    assert tissues.overview().values[0] == before + 1
    curation.Workspace.open(tissues.path, curator="Bob").add(value_iri("eye"), proposed)
    assert tissues.overview().values[0] == before
