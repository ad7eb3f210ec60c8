import csv
import os
import subprocess
import sys
from dataclasses import replace

import pytest
import sssom_pydantic
import yaml

from curation import Alignment, CurationWarning, Evidence, Mapping, UsageError, WriteError, export, read_alignment
from curation.model.vocabulary import OBO
from tests.formats.mappings.helpers import HEADER, ORGANS, A, B, again, quietly, read, same_rows, sssom, two_ontologies


def written(alignment, tmp_path, **options):
    """The header and the rows, by parsers that are not ours."""
    lines = export(alignment, tmp_path / "out.sssom.tsv", **options).read_bytes().decode().splitlines(keepends=True)
    start = next(place for place, line in enumerate(lines) if not line.startswith("#"))
    return yaml.safe_load("".join(line[1:] for line in lines[:start])), list(
        csv.DictReader(lines[start:], delimiter="\t")
    )


def matched():
    label = Evidence("labels", "same label", 1.0, "LexicalMatching")
    parents = Evidence("structure", "parents | wholes match", 0.5, "LogicalReasoning")
    mappings = [
        Mapping(A + "2", B + "2", "broad", 2 / 3, (label, parents)),
        Mapping(A + "1", B + "1", "exact", 1.0, (label,)),
    ]
    return Alignment(*two_ontologies(), mappings)


def test_a_match_is_one_sorted_row_a_mapping_with_labels_and_evidence(tmp_path):
    header, rows = written(matched(), tmp_path)
    assert [list(row.values()) for row in rows] == [
        ["a:1", "a 1", "skos:exactMatch", "b:1", "b 1", "semapv:LexicalMatching", "1.0", "same label"],
        [
            *("a:2", "a 2", "skos:broadMatch", "b:2", "b 2", "semapv:CompositeMatching", "0.667"),
            r"same label|parents \| wholes match",
        ],
    ]
    assert header["curie_map"] == {"a": A, "b": B, "ontocurate": "urn:ontocurate:"}
    assert header["license"] == "https://w3id.org/sssom/license/unspecified"
    assert [definition["slot_name"] for definition in header["extension_definitions"]] == ["match_evidence"]
    assert "sssom_version" not in header
    assert "mapping_date" not in header
    assert len(sssom_pydantic.read(tmp_path / "out.sssom.tsv")[0]) == 2
    assert [str(reason) for reason in read_alignment(tmp_path / "out.sssom.tsv")[1].evidence] == [
        "same label",
        "parents | wholes match",
    ]


def test_the_order_of_the_mappings_does_not_change_the_bytes(tmp_path):
    one, other = export(matched(), tmp_path / "1.tsv"), export(matched()[::-1], tmp_path / "2.tsv")
    assert one.read_bytes() == other.read_bytes()
    assert written(matched()[:1], tmp_path)[0]["mapping_set_id"] != written(matched(), tmp_path)[0]["mapping_set_id"]


def test_output_is_the_same_under_any_hash_seed_and_needs_no_heavy_library(tmp_path):
    script = (
        "import curation, sys, warnings; warnings.simplefilter('ignore')\n"
        "alignment = curation.read_alignment(sys.argv[1])\n"
        "for ending in 'tsv json rdf csv tsv.gz'.split(): curation.export(alignment, 'out.' + ending)\n"
        "assert not {'pandas', 'rdflib', 'openpyxl', 'pydantic', 'pyoxigraph', 'scipy'} & set(sys.modules)\n"
        "for ending in 'xlsx owl ttl'.split(): curation.export(alignment, 'out.' + ending)\n"
    )
    outputs = []
    for seed in "12":
        (folder := tmp_path / seed).mkdir()
        subprocess.run(
            [sys.executable, "-c", script, ORGANS], cwd=folder, env=os.environ | {"PYTHONHASHSEED": seed}, check=True
        )
        outputs.append({path.name: path.read_bytes() for path in folder.iterdir()})
    assert len(outputs[0]) == 8
    assert outputs[0] == outputs[1]


def test_what_was_read_stays_as_and_where_it_was(tmp_path):
    header, rows = written(read_alignment(ORGANS), tmp_path)
    assert [row["confidence"] for row in rows[:5]] == ["0.90", "0.90", "1", "0.840714406", ""]
    assert [row["predicate_modifier"] for row in rows].count("Not") == 1
    assert (header["sssom_version"], header["mapping_date"], header["ext_project"]) == ("1.1", "2024-02-29", "organs")
    assert not {"license", "creator_id", "mapping_tool"} & rows[0].keys()
    assert header["comment"] == "Made up: for tests"


def test_canonical_output_has_no_bom_carriage_return_unused_prefix_or_empty_column(tmp_path):
    text = "\ufeff" + sssom(
        "A:1;=;B:1;", more="comment", header=HEADER.replace("#  A", "#  Z: https://z.example/\n#  A")
    )
    header, (row,) = written(read(text.replace("\n", "\r\n")), tmp_path)
    assert list(header["curie_map"]) == ["A", "B"]
    assert list(row) == ["subject_id", "predicate_id", "object_id", "mapping_justification"]
    content = (tmp_path / "out.sssom.tsv").read_bytes()
    assert content.startswith(b"#curie_map:\n")
    assert b"\r" not in content


def test_a_slot_of_1_1_sets_the_version_and_orcid_is_declared(tmp_path):
    columns = (("review_date", "2024-01-01"), ("reviewer_id", "orcid:0000-0000-0000-0000"))
    header, _ = written(matched().with_mappings([Mapping(A + "1", B + "1", columns=columns)]), tmp_path)
    assert (header["sssom_version"], header["curie_map"]["orcid"]) == ("1.1", "https://orcid.org/")


def test_tabs_line_breaks_and_quotes_in_a_label_are_unchanged(tmp_path):
    label = '=a\t"b"\n<script>'
    _, (row,) = written(
        matched().with_mappings([Mapping(A + "1", B + "1", columns=(("subject_label", label),))]), tmp_path
    )
    assert row["subject_label"] == label


def test_derived_prefixes_never_collide_and_can_be_set(tmp_path):
    pairs = [(OBO + "UBERON_1", "http://one.example/skos#x"), ("http://mouse.owl#MA_1", "http://two.example/mouse/y")]
    alignment = matched().with_mappings(Mapping(*pair) for pair in pairs)
    _, rows = written(alignment, tmp_path)
    assert [(row["subject_id"], row["object_id"]) for row in rows] == [
        ("UBERON:1", "skos2:x"),
        ("mouse:MA_1", "mouse2:y"),
    ]
    assert written(alignment, tmp_path, prefixes={"MA": "http://mouse.owl#MA_"})[1][0]["subject_id"] == "MA:1"
    with pytest.raises(UsageError, match="already stands for"):
        export(alignment, tmp_path / "out.tsv", prefixes={"skos": A})


def test_plain_text_in_place_of_a_curie_is_made_valid_and_comes_back(tmp_path):
    alignment = quietly(read, sssom("A:1;=;B:1;my list;lab:rule", more="subject_source;curation_rule"))
    with pytest.warns(CurationWarning, match="needs CURIEs in subject_source"):
        assert same_rows(again(alignment, tmp_path / "out.tsv"), alignment)
    assert len(sssom_pydantic.read(tmp_path / "out.tsv")[0]) == 1


def test_a_score_above_one_is_neither_rescaled_nor_written_as_a_confidence(tmp_path):
    with pytest.warns(CurationWarning, match="confidence outside 0 to 1"):
        _, (row,) = written(matched().with_mappings([Mapping(A + "1", B + "1", confidence=1.05)]), tmp_path)
    assert (row["measure"], row.get("confidence")) == ("1.05", None)


def test_cautions_are_said_again_at_each_export(tmp_path):
    with pytest.warns(CurationWarning, match="two accepted mappings conflict"):
        export(replace(matched(), cautions=("two accepted mappings conflict",)), tmp_path / "out.tsv")


def test_a_write_that_fails_halfway_leaves_the_earlier_file_whole(tmp_path):
    def cancel(*_):
        raise KeyboardInterrupt

    (path := tmp_path / "out.tsv").write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        export(matched(), path, progress=cancel)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize(
    ("name", "options", "error", "words"),
    [
        ("out.docx", {}, UsageError, "tells no format"),
        ("out.tsv", {"format": "obo"}, UsageError, "no format for an alignment"),
        ("absent/out.tsv", {}, WriteError, "does not exist"),
        ("", {"format": "sssom"}, WriteError, "is a folder"),
    ],
)
def test_a_wrong_destination_is_explained(tmp_path, name, options, error, words):
    with pytest.raises(error, match=words):
        export(matched(), tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
