from collections import Counter

import pytest
import rdflib

from curation import CurationWarning, LimitError, ReadError, Relation, export, read_alignment
from tests.formats.mappings.helpers import ORGANS, ORGANS_RDF, A, B, again, quietly, read

TEXT = ORGANS_RDF.read_text()
ALIGN = rdflib.Namespace("http://knowledgeweb.semanticweb.org/heterogeneity/alignment#")


def test_cells_have_defaults_any_order_and_named_edoal_entities():
    alignment = read(TEXT)
    assert [(*mapping.pair, mapping.relation, mapping.predicate, mapping.confidence) for mapping in alignment] == [
        (A + "001", B + "0001", Relation.EXACT, None, 1),
        (A + "002", B + "0002", Relation.BROAD, None, 0.75),
        (A + "003", B + "0003", Relation.NARROW, None, 0.5),
        (A + "005", B + "0001", Relation.OTHER, "?", 1),
        (A + "006", B + "0002", Relation.OTHER, "http://www.w3.org/2002/07/owl#disjointWith", 1),
    ]
    assert not alignment[4].negated
    assert len(alignment.directions) == 4
    assert alignment.metadata == {"mapping_tool": "by-label", "subject_source": "https://example.org/a.owl"}


@pytest.mark.parametrize(
    "content",
    [
        TEXT.replace("heterogeneity/alignment", "heterogeneity/alignment#").encode(),
        TEXT.replace("<Cell", "<edoal:Cell").replace("</Cell", "</edoal:Cell").encode(),
        TEXT.replace("rdf:resource", "resource").encode(),
        TEXT.replace("utf-8", "UTF-16").encode("utf-16"),
        ("\ufeff\n" + TEXT.replace("\n", "\r\n")).encode(),
        TEXT.replace("0.75", " 0,75 ").encode(),
    ],
    ids=["hash", "prefixed", "no rdf prefix", "utf-16", "bom and crlf", "decimal comma"],
)
def test_other_spellings_give_the_same_alignment(content):
    assert read(content) == read(TEXT)


def test_a_bare_ampersand_or_less_than_is_mended_and_said():
    with pytest.warns(CurationWarning, match="bare “&”.* 2 places.*bare “<”"):
        alignment = read(TEXT.replace("&a;001", "&a;x?a=1&b=2&c;&amp;d").replace("&lt;", "<"))
    assert (alignment[0].subject, alignment[1].relation) == (A + "x?a=1&b=2&c;&d", Relation.BROAD)


def test_complex_cells_are_counted():
    with pytest.warns(CurationWarning, match="Skipped 1 cell with a complex"):
        assert (
            len(read(TEXT.replace('<edoal:Class rdf:about="&a;003"/>', "<edoal:Class><edoal:and/></edoal:Class>"))) == 4
        )


def test_a_matchers_score_above_one_is_kept_and_said():
    with pytest.warns(CurationWarning, match="outside 0 to 1"):
        assert read(TEXT.replace("0.75", "1.05"))[1].confidence == 1.05


def test_faults_come_by_cell():
    with pytest.raises(ReadError, match=r"(?s)cell 1, column subject_id.*cell 2, column confidence"):
        read(TEXT.replace('<entity1 rdf:resource="&a;001"/>', "").replace("0.75", "high"))


def test_an_entity_bomb_is_refused():
    bomb = "".join(f'<!ENTITY e{level} "{f"&e{level - 1};" * 10}">' for level in range(1, 12))
    with pytest.raises(LimitError):
        read(TEXT.replace("<!ENTITY a", f'<!ENTITY e0 "ha">{bomb}<!ENTITY a').replace("by-label", "&e11;"))


def test_an_ontology_is_not_taken_for_an_alignment(data):
    for name in ("pizza.owl", "pizza.ttl"):
        with pytest.raises(ReadError, match=r"(?s)no mappings.*load\(\)"):
            read_alignment(data / "syntaxes" / "pizza" / name)


def test_output_is_valid_rdf_in_the_namespace_with_its_hash(tmp_path):
    graph = rdflib.Graph().parse(export(read(TEXT), tmp_path / "out.rdf"), format="xml")
    cells = {
        (str(graph.value(cell, ALIGN.entity1)), str(graph.value(cell, ALIGN.relation)))
        for cell in graph.objects(None, ALIGN.map)
    }
    assert cells == {(A + "001", "="), (A + "002", "<"), (A + "003", ">"), (A + "005", "?"), (A + "006", "%")}


def test_undecided_and_incompatible_cells_survive_sssom(tmp_path):
    assert again(again(read(TEXT), tmp_path / "out.tsv"), tmp_path / "out.rdf") == read(TEXT)


def test_columns_and_metadata_survive_and_the_rest_is_named(tmp_path):
    original = read_alignment(ORGANS)
    with pytest.warns(CurationWarning) as said:
        back = again(original, tmp_path / "out.rdf")
    assert [str(warning.message) for warning in said] == [
        "out.rdf: left out 6 mappings that this format cannot hold: 1 closeMatch, 2 negative, 1 “no term found”, "
        "1 with a literal, 1 partOf.",
        "out.rdf: left out the metadata extension_definitions.",
    ]
    assert [back[place] for place in (0, 1, 3, 4)] == [original[place] for place in (0, 1, 3, 4)]
    assert dict(back[2].columns)["author_id"].startswith("https://orcid.org/")
    assert back.metadata["mapping_set_title"] == "Organs, für Prüfungen"


def test_every_shared_file_has_as_many_mappings_as_cells(data):
    paths = [path for path in sorted(data.glob("**/*.rdf")) if b"<Alignment" in path.read_bytes()[:2000]]
    assert len(paths) > 30
    for path in paths:
        assert len(quietly(read_alignment, path)) == path.read_bytes().count(b"<entity1"), path


def test_the_outside_scorer_reads_both_of_our_formats(data, judges, tmp_path):
    reference = data / "conference" / "reference" / "cmt-ekaw.rdf"
    for name in ("out.rdf", "out.sssom.tsv"):
        assert judges.f1(export(read_alignment(reference), tmp_path / name), reference) == 1


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("syntax", ["xml", "pretty-xml", "turtle"])
def test_cells_as_an_rdf_library_writes_them(tmp_path, syntax):
    graph = rdflib.Graph().parse(export(read(TEXT), tmp_path / "out.rdf"))
    assert Counter(read(graph.serialize(format=syntax))) == Counter(read(TEXT))


@pytest.mark.parametrize(("symbol", "relation"), [("&lt;=", "broad"), ("⊒", "narrow"), ("≡", "exact")])
def test_other_symbols_for_the_three_relations(symbol, relation):
    ends = f'<entity1 resource="{A}1"/><entity2 resource="{B}1"/>'
    assert read(f"<Cell>{ends}<relation>{symbol}</relation></Cell>")[0].relation == relation
