import bz2
import codecs
import gzip
import lzma
import os
import random
import subprocess
import sys
import warnings
from itertools import islice

import pytest

from benchmarks import fuzz
from benchmarks.damage import ALIGNMENT_BOMBS, BOMBS, zipped
from curation import sample_path
from curation.cli import main
from curation.formats.alignments import read_alignment
from curation.formats.io.limits import Limits
from curation.formats.io.streams import from_bytes
from curation.formats.loading import load, load_bytes, reopen
from curation.model.errors import CurationWarning, LimitError, ReadError, UsageError
from tests.formats.helpers import EX, PREFIXES, SAMPLES, content, rdf_xml, turtle

LEGACY = (SAMPLES / "legacy.owl").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", sorted(path.name for path in SAMPLES.iterdir()))
def test_packing_and_unicode_encodings_change_nothing(name):
    plain = (SAMPLES / name).read_bytes()
    text, expected = plain.decode(), content(load(SAMPLES / name))
    for changed in (
        *(module.compress(plain) for module in (gzip, bz2, lzma)),
        zipped({"README.md": "Hello", "folder/" + name: plain, "__MACOSX/._" + name: "x"}),
        *(text.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        gzip.compress(codecs.BOM_UTF16_BE + ("\n" + text).replace("\n", "\r\n").encode("utf-16-be")),
    ):
        assert content(load_bytes(changed, name)) == expected


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("padding", range(4))
def test_texts_that_span_chunks(encoding, padding):
    label = "x" * padding + '([😀"\\\n' * 40_000 + "."
    escaped = label.replace("\\", "\\\\").replace('"', '\\"')
    for text in (
        f'{PREFIXES}:A a owl:Class ; rdfs:label """{escaped}""" .',
        f'Ontology(Declaration(Class(<{EX}A>)) AnnotationAssertion(rdfs:label <{EX}A> "{escaped}"))',
    ):
        assert load_bytes(text.encode(encoding), "long")["A"].label == label


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b"\n<!DOCTYPE html>\n<html><body>404</body></html>", "is a web page"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 12\n", "Git LFS pointer"),
        (b"%PDF-1.7", "is a PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", "not a text file"),
        (b"<notes><note>x</note></notes>", "neither RDF/XML nor OWL/XML"),
        (b'{"a": 1}', "holds no ontology"),
        (b'<?xml version="1.0" encoding="martian"?><a/>', "unknown encoding"),
        (f"{PREFIXES}:A :b ? .\n:c :d :e .".encode(), "not valid Turtle.*line 4"),
        (zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}), "save it as .xlsx or CSV"),
        (zipped({"a.owl": "x", "b.owl": "y"}), "several files .a.owl, b.owl"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_wrong_file_gets_a_message_with_its_name_and_the_cause(tmp_path, data, cause):
    (tmp_path / "wrong.owl").write_bytes(data)
    with pytest.raises(ReadError, match=f"wrong.owl.*{cause}"):
        load(tmp_path / "wrong.owl")


def test_an_alignment_in_place_of_an_ontology(data):
    with pytest.raises(ReadError, match="is an alignment"):
        load(data / "conference/reference/cmt-ekaw.rdf")


def test_wrong_arguments(tmp_path):
    with pytest.raises(ReadError, match=r"absent\.owl.*no such file"):
        load(tmp_path / "absent.owl")
    with pytest.raises(ReadError, match="is a folder"):
        load(tmp_path)
    with pytest.raises(ReadError, match="only http and https"):
        load("ftp://127.0.0.1/a.owl")
    with pytest.raises(UsageError, match="path or URL"):
        load(3)
    with pytest.raises(UsageError, match="nesting"):
        Limits(nesting=0)


@pytest.mark.parametrize("name", [*sorted(path.name for path in SAMPLES.iterdir()), "gzip", "zip"])
def test_a_cut_is_refused_or_warned_of_wherever_the_format_can_show_it(name):
    packed = {"gzip": gzip.compress(LEGACY.encode()), "zip": zipped({"a.owl": LEGACY})}
    whole = packed.get(name) or (SAMPLES / name).read_bytes().rstrip()
    for position in random.Random(0).sample(range(1, len(whole) - 1), 200 if len(whole) > 202 else 100):
        cut = whole[:position]
        with warnings.catch_warnings(action="ignore"):
            try:
                noticed = bool(load_bytes(cut, name).warnings)
            except ReadError:
                noticed = True
        at_line_end = name.endswith((".obo", ".omn", ".csv")) and cut.rstrip(b" ").endswith(b"\n")
        last_line = cut.rstrip().rpartition(b"\n")[2]
        between_statements = name.endswith(".ttl") and last_line.endswith(b".")
        assert noticed or at_line_end or between_statements, cut[-60:]


def test_an_obo_file_cut_between_stanzas_shows_in_its_missing_parents():
    with pytest.warns(CurationWarning, match="1 parent that it does not define, such as X:2"):
        load_bytes(b"[Term]\nid: X:1\nis_a: X:2\nis_a: BFO:1\n\n", "x.obo")


@pytest.mark.parametrize("name", BOMBS)
def test_a_bomb_is_refused(name):
    with pytest.raises(LimitError, match="bomb is refused"):
        load_bytes(BOMBS[name](), "bomb")


@pytest.mark.parametrize("name", ALIGNMENT_BOMBS)
def test_a_bomb_in_place_of_an_alignment_is_refused(name):
    with pytest.raises((LimitError, ReadError), match=r"bomb is refused|nested too deeply"):
        read_alignment(from_bytes(ALIGNMENT_BOMBS[name](), "bomb"))


def test_an_external_entity_is_never_read(tmp_path):
    (tmp_path / "private.txt").write_text("private")
    doctype = f'<!DOCTYPE r [<!ENTITY e SYSTEM "{(tmp_path / "private.txt").as_uri()}">]>'
    with pytest.raises(ReadError, match="external XML entity"):
        load_bytes(rdf_xml('<owl:Class rdf:ID="A"><rdfs:label>&e;</rdfs:label></owl:Class>', doctype), "x.owl")


def test_limits_can_be_lowered_and_raised():
    with pytest.raises(LimitError, match=r"(?s)100 bytes.*--limit unpacked_bytes="):
        load(SAMPLES / "body.ttl", limits=Limits(unpacked_bytes=100))
    with pytest.raises(LimitError, match="token_bytes"):
        load_bytes(b"[Term]\nname: " + b"x" * 200_000, "x.obo", limits=Limits(token_bytes=1000))
    deep = f":A rdfs:subClassOf {'[owl:complementOf ' * 160} :B {']' * 160} ."
    with pytest.raises(LimitError, match="nesting"):
        turtle(deep)
    assert len(turtle(deep, limits=Limits(nesting=170)).axioms) == 1
    with pytest.raises(LimitError, match="nested"):
        turtle(f":A rdfs:subClassOf {'[owl:complementOf ' * 3000} :B {']' * 3000} .", limits=Limits(nesting=10**6))


@pytest.mark.parametrize("command", ["info TERMS", "convert MAP -o OUT", "annotate TERMS FROG --column label -o OUT"])
def test_the_limit_on_a_line_holds_for_tables_and_its_flag_is_named(tmp_path, capsys, command):
    files = {name: tmp_path / f"{name}.csv" for name in ("TERMS", "MAP", "OUT")} | {"FROG": sample_path("frog.obo")}
    files["TERMS"].write_text(f"id,label,note\n1,fern,{'x' * 2000}\n")
    files["MAP"].write_text(f"source,target,note\nurn:a,urn:b,{'x' * 2000}\n")
    words = [str(files.get(word, word)) for word in command.split()]
    assert main([*words, "--limit", "token_bytes=1000"]) == 2
    assert "--limit token_bytes=" in capsys.readouterr().err
    assert main([*words, "--limit", "token_bytes=3000"]) == 0


@pytest.mark.parametrize("name", fuzz.TARGETS)
def test_mutated_files_raise_only_curation_errors(name):
    outcomes = list(islice(fuzz.attempts(name), 100))
    assert [outcome for outcome in outcomes if isinstance(outcome, fuzz.Fault)] == []


@pytest.mark.parametrize("fault", [ValueError, OSError, KeyboardInterrupt])
def test_a_progress_callback_can_cancel(monkeypatch, fault):
    monkeypatch.setattr("curation.model.progress._SECONDS_BETWEEN_REPORTS", 0)

    def cancel(stage, done, total):
        if done:
            raise fault("cancelled")

    for path in SAMPLES.iterdir():
        with pytest.raises(fault, match="cancelled"):
            load(path, progress=cancel)


def test_the_source_can_be_streamed_again_until_it_changes(tmp_path):
    path = tmp_path / "legacy.owl.gz"
    path.write_bytes(gzip.compress(LEGACY.encode()))
    found = load(path)
    assert (found.name, reopen(found.origin).read_text()) == ("legacy", LEGACY)
    path.write_text(LEGACY + "\n", encoding="utf-8")
    with pytest.raises(ReadError, match="has changed"):
        reopen(found.origin)


def test_the_result_does_not_depend_on_the_hash_seed_and_needs_no_heavy_library():
    script = f"""
import pathlib, sys, curation
for path in sorted(pathlib.Path({str(SAMPLES)!r}).iterdir()):
    found = curation.load(path)
    print(ascii((found.iris, found.texts.text, list(found.axioms), found.summary())))
assert not {{"rdflib", "pandas", "scipy", "networkx", "openpyxl"}} & set(sys.modules)
"""
    command = [sys.executable, "-c", script]
    first, second = (subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "12")
    assert first == second
