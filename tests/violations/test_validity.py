"""Each file breaks one rule of the SSSOM specification."""

import pytest

import curation
from curation.cli import main
from tests.formats.mappings.helpers import HEADER, sssom

ROW = "A:1;skos:exactMatch;B:1"
NEWER = HEADER + "#sssom_version: '1.1'\n"


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        (sssom(ROW + ";A:7|https://orcid.org/1", more="author_id"), 7, "must be a CURIE"),
        (sssom(ROW, header=HEADER + "#subject_source: http://example.org/a\n"), 6, "must be one CURIE"),
        ("\ufeff" + sssom(ROW), 1, "byte-order mark"),
        (sssom(ROW + ";fougère", more="subject_label").encode("cp1252"), 7, "not UTF-8"),
        (sssom(ROW).encode("utf-16"), 1, "tools will not read it"),
        (sssom(ROW).replace("\t", ","), 1, "tools will not read it"),
        (sssom(ROW, header=HEADER + "\n"), 6, "empty line"),
        (sssom(ROW, header=HEADER + "#object_type: fern\n"), 6, "no such type"),
        (sssom(ROW + ";OWL Class", more="object_type"), 7, "small letters"),
        (sssom(ROW + ";rdfs literal", more="predicate_type", header=NEWER), 8, "predicate cannot"),
        (sssom(ROW + ";see the minutes", more="see_also", header=NEWER), 8, "must be a URI"),
        (sssom(ROW + ";CC BY", more="license"), 7, "must be a URI"),
        (sssom(ROW, header=NEWER.replace("'", "")), 6, "in quotes"),
        (sssom("A:1;sssom:NoTermFound;B:1"), 7, "only in subject_id"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_an_invalid_file(tmp_path, content, line, words):
    (path := tmp_path / "set.sssom.tsv").write_bytes(content if isinstance(content, bytes) else content.encode())
    (finding,) = curation.audit(path)
    assert (finding.kind, finding.severity, finding.line) == ("invalid", "error", line)
    assert words in finding.message


def test_free_text_in_see_also_is_valid_in_the_older_version(tmp_path):
    (path := tmp_path / "set.sssom.tsv").write_text(sssom(ROW + ";see the minutes", more="see_also"))
    assert len(curation.audit(path)) == 0


def test_letters_that_were_guessed_are_never_written(tmp_path):
    (path := tmp_path / "set.sssom.tsv").write_bytes(sssom(ROW + ";żółć", more="subject_label").encode("cp1250"))
    assert main(["audit", str(path), "--fix", "-o", str(tmp_path / "out.sssom.tsv")]) == 2
    assert "is in cp1250" in curation.audit(path, encoding="cp1250")[0].message


def test_a_finding_stays_on_one_line(tmp_path, capsys):
    (path := tmp_path / "set.sssom.tsv").write_text(sssom(ROW + ';"a\nb\x1b[2k\u2028c"', more="object_type"))
    assert main(["audit", str(path)]) == 1
    finding, _, _ = capsys.readouterr().out.splitlines()
    assert r"a\nb\x1b[2k\u2028c" in finding


def test_the_shared_cases(shared):
    paths = sorted((shared / "cases" / "invalid-sssom").iterdir())
    assert [curation.audit(path).counts for path in paths] == [{"invalid": 1}] * 7
