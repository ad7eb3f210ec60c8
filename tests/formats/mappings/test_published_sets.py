import csv
import logging
from collections import Counter

import pytest
import sssom_pydantic

from curation import ReadError, export, read_alignment
from curation.formats.mappings.outgoing import full_table
from tests.formats.mappings.helpers import quietly

# Each with the faults that one sees in the file, by column and number of rows.
INVALID = {
    "bad_basic.tsv": {"mapping_justification": 11},
    "basic6.tsv": {"mapping_justification": 11},
    "basic7.tsv": {"predicate_id": 2},
    "basic_strict_fail.tsv": {"mapping_justification": 1},
    "bosch-wd-matches.tsv": {"predicate_id": 947, "object_id": 947},
    "test_clean_prefix.tsv": {"subject_id": 7, "object_id": 7},
    "test_validation1.sssom.tsv": {"": 1, "object_id": 268, "predicate_id": 1},
}
# sssom-pydantic wants a CURIE as a category, where the specification allows this file's free text.
FREE_TEXT_CATEGORY = "asymmetric.tsv"


@pytest.fixture(scope="module")
def valid(data):
    paths = sorted(path for path in (data / "sssom").glob("**/*") if path.suffix in (".tsv", ".json", ".ttl", ".rdf"))
    assert len(paths) > 75
    return {path: quietly(read_alignment, path) for path in paths if path.name not in INVALID}


def rows_of(path):
    lines = path.read_text(encoding="utf-8").splitlines(keepends=True)
    start = next(place for place, line in enumerate(lines) if not line.startswith("#"))
    rows = csv.DictReader(lines[start:], delimiter="\t", restval="")
    return [{name: cell.strip() for name, cell in row.items() if name and cell.strip()} for row in rows]


def counted(rows, ignored=()):
    return Counter(tuple(sorted(cell for cell in row.items() if cell[0] not in ignored)) for row in rows if row)


def test_every_valid_file_survives_row_for_row(valid, tmp_path):
    for path, alignment in valid.items():
        out = quietly(export, alignment, tmp_path / "out.sssom.tsv")
        before, after = full_table(alignment), full_table(quietly(read_alignment, out))
        assert counted(before.records) == counted(after.records), path
        assert all(after.metadata[slot] == value for slot, value in before.metadata.items()), path
        if path.suffix == ".tsv":
            # Where a file has something else in place of a CURIE, ours has a CURIE.
            ignored = ("subject_source", "object_source", "subject_match_field", "object_match_field")
            ignored = ignored if path.parent.name == "sssom-py" else ()
            assert counted(rows_of(path), ignored) == counted(rows_of(out), ignored), path


def test_sssom_pydantic_reads_every_row_that_we_write(valid, tmp_path, caplog):
    caplog.set_level(logging.CRITICAL)
    for path, alignment in valid.items():
        if path.name != FREE_TEXT_CATEGORY:
            some = alignment[:300]
            found = sssom_pydantic.read(quietly(export, some, tmp_path / "out.sssom.tsv"))[0]
            assert len(found) == sum("" not in mapping.pair for mapping in some), path


@pytest.mark.parametrize("name", INVALID)
def test_an_invalid_file_gets_all_its_faults(data, name):
    with pytest.raises(ReadError) as caught:
        read_alignment(data / "sssom" / "sssom-py" / name)
    assert Counter(fault.column for fault in caught.value.faults) == INVALID[name]
