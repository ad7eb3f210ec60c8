import json

import pandas as pd
import pytest

import curation
from curation.model.errors import CurationError, CurationWarning
from curation.reconciliation import Dimension, ReconciliationConfig, reconcile
from tests.reconciliation.support import DATA, triples

TABLE, CONFIG = DATA / "relations.csv", DATA / "relations-table.json"
EXPECTED = {
    ("A2", "same", "G1"),
    ("A2", "more specific", "A1"),
    ("G1", "more specific", "A1"),
    ("G2", "more specific", "A1"),
    ("A2", "related", "G2"),
    ("G1", "related", "G2"),
    ("A3", "comparable", "G3"),
}


def one_way(links):
    return {
        (first, kind, second)
        for first, kind, second in triples(links)
        if kind == "more specific" or (first < second and kind != "more general")
    }


def test_the_sample_table_however_it_comes(tmp_path):
    frame = pd.read_csv(TABLE)
    frame.to_excel(tmp_path / "table.xlsx", index=False)
    frame.rename(columns=str.upper).to_csv(tmp_path / "table.txt", sep=";", index=False, encoding="utf-16")
    listed = frame.assign(Drugs=frame["Drugs"].str.split(";")).set_index("ID")
    for table in (TABLE, str(TABLE), frame, listed, tmp_path / "table.xlsx", tmp_path / "table.txt"):
        assert one_way(reconcile(table, CONFIG)) == EXPECTED
    assert frame.equals(pd.read_csv(TABLE))


def test_a_gene_in_the_column_of_variants_is_above_its_variants():
    frame = pd.DataFrame({"Variant": ["rs1", "TPMT"], "Gene": ["TPMT", None]})
    config = ReconciliationConfig([Dimension("gene", ["Variant"], "links", part_of={"Variant": "Gene"})])
    assert one_way(reconcile(frame, config)) == {("1", "more specific", "2")}


@pytest.mark.parametrize("order", ["links", "classes"])
def test_cells_name_the_terms_of_an_alignment_by_label_or_iri(order):
    alignment = curation.sample()
    mapping, child = next(
        (mapping, child)
        for mapping in alignment
        for child in alignment.source[mapping.subject].children
        if len(mapping.directions) == 2 and not alignment.involving(child.iri)
    )
    frame = pd.DataFrame({"site": [child.label.upper(), mapping.subject, mapping.object]})
    links = reconcile(frame, ReconciliationConfig([Dimension("site", ["site"], order)]), alignment=alignment)
    assert one_way(links) == {("1", "more specific", "2"), ("1", "more specific", "3"), ("2", "same", "3")}


def one_column(*cells):
    return reconcile(
        pd.DataFrame({"id": range(len(cells)), "gene": cells}), ReconciliationConfig([Dimension("gene", ["gene"])])
    )


@pytest.mark.parametrize("twin", ["Tpmt", "TPMT.", "ＴＰＭＴ"])
def test_members_that_nearly_agree_are_pointed_out(twin):
    with pytest.warns(CurationWarning, match=f"“TPMT” and “{twin}”"):
        assert not one_column("TPMT", twin)


def test_differences_that_nobody_can_see_do_not_count():
    assert one_column("Sj\u00f6gren gene", "Sjo\u0308gren\u00a0 gene").counts["same"] == 2


def test_a_row_without_members_is_pointed_out():
    with pytest.warns(CurationWarning, match="Nothing is specified of 1 relation"):
        assert one_column("TPMT", "").counts["more general"] == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Drugs", "Drug", "column “Drugs”, which table.csv lacks. Is it “Drug”"),
        ("G2,", "G1,", "Rows 2 and 3 of table.csv have the same identifier"),
        ("G2,", ",", "Row 3 of table.csv has no identifier"),
        ("azathioprine;", "azathioprine,", "Row 4 of table.csv has more cells"),
        ("Effects", "Effects,Drugs", "2 columns called “Drugs”"),
    ],
)
def test_a_faulty_table_is_refused_by_row_or_column(old, new, message, tmp_path):
    (tmp_path / "table.csv").write_text(TABLE.read_text().replace(old, new))
    with pytest.raises(CurationError, match=message):
        reconcile(tmp_path / "table.csv", CONFIG)


def test_a_configuration_for_the_other_sort_of_input_is_refused(sample_files):
    for given, config, message in [
        (sample_files[0], CONFIG, "describes a table"),
        (pd.read_csv(TABLE), sample_files[1], "configuration for a table"),
        (TABLE, sample_files[1], "configuration for a table"),
    ]:
        with pytest.raises(CurationError, match=message):
            reconcile(given, config)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"min_similarity": 80}, "from 0 to 1"),
        ({"min_similarity": float("nan")}, "from 0 to 1"),
        ({"min_specified": "3"}, "whole number"),
        ({"min_comparable": -2}, "-1 or more"),
        ({"id-column": "ID"}, "Is it 'id_column'"),
        ({"separator": 5}, "must be a text"),
        ({"dimensions": {}}, "at least one dimension"),
        ({"dimensions": None}, 'needs "dimensions"'),
        ({"dimensions": {"drug": {}}}, "lacks 'components'"),
        ({"dimensions": {"drug": {"components": [1]}}}, "list of names"),
        ({"dimensions": {"drug": {"components": "Drugs", "order": "subset"}}}, "use inclusion, links, classes"),
        ({"dimensions": {"drug": {"components": "Drugs", "dependencies": "Gene"}}}, "is for graphs"),
        ({"predicates": {"equal": "urn:x"}}, "no kind of link"),
    ],
)
def test_a_faulty_configuration_is_refused_with_the_name_of_its_file(change, message, tmp_path):
    (tmp_path / "config.json").write_text(json.dumps(json.loads(CONFIG.read_text()) | change))
    with pytest.raises(CurationError, match=f"config.json: .*{message}"):
        reconcile(TABLE, tmp_path / "config.json")


@pytest.mark.parametrize(("text", "message"), [("{,}", "line 1"), ("[]", "JSON object"), ('{"a": 1, "a": 2}', "twice")])
def test_what_is_no_configuration_is_refused(text, message, tmp_path):
    (tmp_path / "config.json").write_text(text)
    with pytest.raises(CurationError, match=message):
        reconcile(TABLE, tmp_path / "config.json")


def test_values_on_separate_lines_are_separate():
    frame = pd.DataFrame({"Drug": ["aspirin\r\nwarfarin", "warfarin; aspirin"]})
    config = ReconciliationConfig([Dimension("drug", ["Drug"], "inclusion")])
    assert one_way(reconcile(frame, config)) == {("1", "same", "2")}


@pytest.mark.parametrize("placeholder", ["N/A", "n/a", "-", "NA", "?", "#N/A"])
@pytest.mark.parametrize("separator", [";", "/"])
def test_a_placeholder_is_an_empty_cell(placeholder, separator):
    config = ReconciliationConfig(
        [Dimension(name, [name], "inclusion") for name in ("Drug", "Ion")], separator=separator
    )

    def links(nothing):
        return one_way(reconcile(pd.DataFrame({"Drug": ["aspirin"] * 3, "Ion": [nothing, nothing, "Na"]}), config))

    with pytest.warns(CurationWarning, match="no value"):
        assert links(placeholder) == links("")
    assert ("3", "more specific", "1") in links("")
