import json
import random

import pytest

import curation
from curation.cli import main
from curation.model.builder import from_axioms
from tests.formats.mappings.helpers import HEADER, A, B, quietly, read, sssom

COLUMNS = "subject_id\tsubject_label\tpredicate_id\tpredicate_modifier\tobject_id\tobject_label\tmapping_justification"
SIZE = 40


def row(subject, object_, predicate="skos:exactMatch", modifier="", label=None, why="semapv:ManualMappingCuration"):
    labels = f"organ {subject}", label or f"organ {object_}"
    return "\t".join([f"A:{subject}", labels[0], predicate, modifier, f"B:{object_}", labels[1], why])


def obo(prefix, namespace, more):
    terms = "".join(f"[Term]\nid: {prefix}:{n}\nname: organ {n}\n{more.get(n, '')}\n" for n in range(SIZE + 20))
    return f"format-version: 1.2\nontology: {prefix.lower()}\nidspace: {prefix} {namespace}\n\n{terms}"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.obo").write_text(obo("A", A, {51: "is_a: A:50\n"}))
    more = {
        41: "is_obsolete: true\nreplaced_by: B:42\n",
        51: "disjoint_from: B:50\n",
        53: 'synonym: "organ 52" EXACT []\n',
    }
    (tmp_path / "b.obo").write_text(obo("B", B, more))
    return tmp_path


def write(path, rows):
    path.write_text(HEADER + "".join(line + "\n" for line in [COLUMNS, *rows]))
    return path.name


def planted(seed):
    """The rows, and the kind and line of each thing that is wrong with them."""
    rows = [(row(n, n), None) for n in range(SIZE)]
    rows += [
        (row(42, 41), "obsolete_term"),
        (row(43, 43, label="old name"), "stale_label"),
        (row(44, 999, "skos:closeMatch"), "unknown_term"),
        (row(45, 45), "contradiction"),
        (row(45, 45, modifier="Not"), "contradiction"),
        (row(46, 46), "contradiction"),
        (row(46, 46, "skos:broadMatch"), "contradiction"),
        (row(47, 48), "near_twin"),
        (row(50, 50), "conflict"),
        (row(51, 51), "conflict"),
        (row(52, 52), "one_to_many"),
        (row(52, 53), "one_to_many"),
        (row(54, 54, why="semapv:Guessing"), "invalid"),
        (row(55, 55).replace("B:", "C:"), "invalid"),
    ]
    random.Random(seed).shuffle(rows)
    rows.append((row(seed, seed), "duplicate"))
    return [text for text, _ in rows], {(kind, line) for line, (_, kind) in enumerate(rows, 7) if kind}


@pytest.mark.parametrize("seed", range(4))
def test_all_that_is_planted_is_found_on_its_line_and_nothing_else(folder, seed):
    rows, expected = planted(seed)
    found = curation.audit(write(folder / "set.tsv", rows), *["a.obo", "b.obo"][:: 1 if seed % 2 else -1])
    # The obsolete row's labels differ in their number too.
    twin = {("near_twin", line) for kind, line in expected if kind == "obsolete_term"}
    assert {(one.kind, one.line) for one in found} == expected | twin
    assert found.notes == ()


def test_the_command_exits_on_errors_and_since_counts_only_new_ones(folder, capsys):
    rows, _ = planted(0)
    old = write(folder / "old.tsv", rows)
    assert main(["audit", old, "a.obo", "b.obo", "--json"]) == 1
    assert {"kind", "line", "severity", "message"} <= json.loads(capsys.readouterr().out)["findings"][0].keys()
    moved = write(folder / "moved.tsv", [row(56, 56), *reversed(rows)])
    assert main(["audit", moved, "a.obo", "b.obo", "--since", old, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["findings"] == []
    worse = write(folder / "worse.tsv", [row(56, 888, "skos:closeMatch"), *rows])
    assert main(["audit", worse, "a.obo", "b.obo", "--since", old, "--json"]) == 1
    assert [(one["kind"], one["line"]) for one in json.loads(capsys.readouterr().out)["findings"]] == [
        ("unknown_term", 7)
    ]


def test_a_new_conflict_counts_since(folder):
    old, new = write(folder / "old.tsv", [row(50, 50)]), write(folder / "new.tsv", [row(50, 50), row(51, 51)])
    assert [(one.kind, one.line) for one in curation.audit(new, "a.obo", "b.obo", since=old)] == [
        ("conflict", 7),
        ("conflict", 8),
    ]


def test_fix_changes_only_what_needs_no_judgement(folder):
    rows, _ = planted(1)
    assert main(["-q", "audit", write(folder / "set.tsv", rows), "a.obo", "b.obo", "--fix", "-o", "out.tsv"]) == 1
    fixes = {
        row(42, 41): row(42, 42).replace("ManualMappingCuration", "MappingChaining"),
        row(43, 43, label="old name"): row(43, 43),
    }
    write(folder / "expected.tsv", [fixes.get(one, one) for one in rows[:-1]])
    assert (folder / "out.tsv").read_bytes() == (folder / "expected.tsv").read_bytes()
    assert main(["audit", "set.tsv", "--fix"]) == 2


def test_without_ontologies_it_says_what_it_could_not_check(folder):
    found = curation.audit(write(folder / "set.tsv", planted(2)[0]))
    assert found.counts.keys() == {"invalid", "contradiction", "near_twin", "one_to_many", "duplicate"}
    assert "Not checked" in found.notes[0]


def test_an_ontology_does_not_answer_for_terms_that_it_only_borrows():
    labels = {f"{A}{n}": "organ" for n in range(20)} | {B + "1": "organ"}
    found = curation.audit(
        read(sssom("A:1;skos:closeMatch;B:1", "A:2;skos:closeMatch;B:2")), from_axioms("a", labels=labels)
    )
    assert (len(found), len(found.notes)) == (0, 1)


@pytest.mark.parametrize(
    ("more", "cells", "words"),
    [
        ("confidence", "9", "outside 0 to 1"),
        ("confidence", "0,5", "decimal point"),
        ("mapping_date", "2020/1/2", "YYYY-MM-DD"),
        ("subject_type", "thing", "no such type"),
        ("review_date", "2020-01-02", "needs a reviewer"),
        ("mapping_cardinality", "1:n", "make it 1:1"),
        ("author_id", "orcid:0000-0002-1825-0097", "not declared"),
    ],
)
def test_rules_of_the_specification(tmp_path, more, cells, words):
    (path := tmp_path / "set.tsv").write_text(sssom(f"A:1;skos:exactMatch;B:1;{cells}", more=more))
    assert [(one.kind, one.line) for one in curation.audit(path) if words in one.message] == [("invalid", 7)]


def test_check_names_rows_counts_root_causes_and_refuses_other_ontologies(capsys):
    mouse, fish, frog, theirs = (
        str(curation.sample_path(name))
        for name in ("mouse.ttl", "zebrafish.ttl", "frog.obo", "mouse-zebrafish.sssom.tsv")
    )
    assert main(["check", mouse, fish, theirs, "--json"]) == 1
    facts = json.loads(capsys.readouterr().out)
    assert facts["counts"] == curation.detect(curation.sample()).counts
    assert [[one["line"] for one in rows] for rows in facts["cause_rows"]] == [[8, 28], [8, 24]]
    assert main(["-q", "check", mouse, frog, theirs]) == 2
    assert "frog has none of its objects" in capsys.readouterr().err


def test_integrate_writes_no_obsolete_or_denied_pair(folder):
    a, b = curation.load("a.obo"), curation.load("b.obo")
    rows = [row(1, 1), row(42, 41), row(45, 45), row(45, 45, modifier="Not")]
    merged = curation.integrate(a, b, alignment=curation.read_alignment(write(folder / "set.tsv", rows), a, b))
    assert [one.pair for one in merged.alignment if one.directions] == [(A + "1", B + "1")]


def test_mondo_doid(data):
    ontologies = (quietly(curation.load, data / "obo" / name) for name in ("mondo-lite.obo.gz", "doid.obo.gz"))
    counts = curation.audit(data / "sssom" / "curated" / "mondo_exactmatch_doid.sssom.tsv", *ontologies).counts
    assert (counts["obsolete_term"], counts["stale_label"]) == (16, 154)
