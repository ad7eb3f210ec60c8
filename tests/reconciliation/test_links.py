import gzip
import os
import subprocess
import sys
from collections import Counter

import pandas as pd
import pytest
import rdflib

import curation
from curation.model.errors import CurationError
from curation.reconciliation import Dimension, ReconciliationConfig, reconcile
from curation.reconciliation import links as links_module
from tests.reconciliation.support import graph, one_dimension, short

AWKWARD = '<b>"a"\tb</b>'


def stated(links):
    return [(link.subject, link.predicate, link.object) for link in links]


def test_n_triples_hold_every_link_whatever_the_size_of_a_block(links, sample_files, tmp_path, monkeypatch):
    links.write(tmp_path / "links.nt")
    assert {tuple(map(str, triple)) for triple in rdflib.Graph().parse(tmp_path / "links.nt")} == set(stated(links))
    monkeypatch.setattr(links_module, "_LINKS_AT_ONCE", 3)
    reconcile(*sample_files).write(tmp_path / "links.nt.gz")
    assert gzip.decompress((tmp_path / "links.nt.gz").read_bytes()) == (tmp_path / "links.nt").read_bytes()


def test_sssom_is_read_whole_by_another_library(links, tmp_path):
    import sssom_pydantic

    links.write(tmp_path / "links.sssom.tsv")
    rows, converter, _ = sssom_pydantic.read(tmp_path / "links.sssom.tsv")
    found = [tuple(converter.expand(end.curie) for end in (row.subject, row.predicate, row.object)) for row in rows]
    assert found == stated(links)


def test_awkward_names_stay_text(tmp_path):
    frame = pd.DataFrame({"id": [AWKWARD, "https://example.org/a b"], "drug": ["<script>", "<script>"]})
    links = reconcile(frame, ReconciliationConfig([Dimension("drug", ["drug"])], id_column="id"))
    links.write(tmp_path / "links.nt")
    links.write(tmp_path / "links.tsv")
    assert len(rdflib.Graph().parse(tmp_path / "links.nt")) == 2
    assert dict(curation.read_alignment(tmp_path / "links.tsv")[1].columns)["subject_label"] == AWKWARD
    page = links.explain(*links.relations)._repr_html_()
    assert "&lt;script&gt;" in page
    assert "<script>" not in page


def test_no_links_are_an_empty_result(tmp_path):
    links = reconcile(graph(":r1 a :R ; :has :a ."), one_dimension())
    links.write(tmp_path / "links.nt")
    assert (tmp_path / "links.nt").read_bytes() == b""
    assert (len(links), len(links.to_frame()), links.duplicates(), links.by_source().sum().sum()) == (0, 0, [], 0)
    assert links.summary == "0 links among 1 relation."


def test_a_name_without_a_format_and_an_unknown_relation_are_refused(links, tmp_path):
    with pytest.raises(CurationError, match=r"\.nt"):
        links.write(tmp_path / "links.png")
    with pytest.raises(CurationError, match="no relation 'Z9'"):
        links.explain("A1", "Z9")


def test_the_table_by_source_counts_what_the_frame_lists(links):
    frame = links.to_frame()
    assert list(zip(frame.subject, frame.predicate, frame.object, strict=True)) == stated(links)
    source = {"A": "article", "C": "clinic", "G": "guideline"}
    expected = Counter(
        (link.rule, link.link, source[short(link.subject)[0]], source[short(link.object)[0]])
        for link in links
        if link.link != "more general"
    )
    assert {key: count for key, count in links.by_source().stack().items() if count} == expected
    assert set(links.to_frame("A8").object_label) == {"G5"}


def test_duplicates_search_and_the_more_specific_than_graph(links):
    assert [[short(iri) for iri in group] for group in links.duplicates()] == [["A1", "A2", "A3"], ["A7", "G3"]]
    assert {short(iri) for iri in links.search("Guideline tpmt")} == {"G3", "G4"}
    drawn = links.graph("A2")
    assert {(short(low), short(high)) for low, high in drawn.edges} == {
        ("G1", "A2"),
        ("G2", "A2"),
        ("A4", "A2"),
        ("A2", "A5"),
    }
    assert links.graph("A2", limit=2).graph["left_out"] == 2


@pytest.mark.parametrize(
    ("first", "second", "summary", "reason"),
    [
        ("A3", "A1", "is equivalent to", "“bleeding” and “haemorrhage” are both a “bleeding”"),
        ("G1", "A1", "more specific than “A1”, in gene,", "“CYP2C9*3” falls under “CYP2C9”"),
        ("G1", "A4", "more specific in gene, but more general in effect", "“gastric bleeding” falls under “bleeding”"),
        ("G5", "A8", "in gene and effect,", "what is not specified stands for anything"),
        ("A6", "A1", "comparable in drug and effect, though they differ in gene", "“warfarin” came in as a dependency"),
        (
            "A1",
            "G4",
            "not linked to “G4”: they differ too much in gene, drug and effect",
            "only the first has “CYP2C9”",
        ),
    ],
)
def test_a_link_explains_itself(links, first, second, summary, reason):
    explanation = links.explain(first, second)
    assert summary in explanation.summary
    assert any(reason in row for row in explanation.to_frame().reason)


def test_many_copies_of_one_statement_are_counted_without_being_listed():
    links = reconcile(
        pd.DataFrame({"drug": ["warfarin"] * 20_000}), ReconciliationConfig([Dimension("drug", ["drug"])])
    )
    assert len(links) == links.counts["same"] == 20_000 * 19_999


def test_the_bytes_do_not_depend_on_the_hash_seed(sample_files, links, tmp_path):
    links.write(tmp_path / "here.tsv")
    script = "import sys, curation; curation.reconcile(*sys.argv[1:3]).write(sys.argv[3])"
    command = [sys.executable, "-c", script, *sample_files, tmp_path / "there.tsv"]
    subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": "7"})
    assert (tmp_path / "here.tsv").read_bytes() == (tmp_path / "there.tsv").read_bytes()
