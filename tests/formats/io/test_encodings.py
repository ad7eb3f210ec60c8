"""A file that is not UTF-8 is refused until its encoding is named, and is then written back in it."""

import codecs

import pytest

import curation
from curation import EncodingError, UsageError
from curation.cli import main
from curation.formats.io.decoding import MIXED
from curation.formats.loading import load_bytes
from tests.formats.helpers import SAMPLES

NAMES = {"windows-1250": "żółć", "windows-1251": "сердце", "windows-1252": "Ménière’s", "shift_jis": "心臓"}
SSSOM = (
    "#curie_map:\n#  A: http://a.org/\n#mapping_set_id: http://a.org/set\n#license: http://a.org/licence\n"
    "subject_id\tsubject_label\tpredicate_id\tobject_id\tmapping_justification\r\n"
    "A:2\tżółć\tskos:exactMatch\tA:1\tsemapv:ManualMappingCuration\r\n"
)


def saved(path, text, encoding):
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("rows", [0, 9000])
@pytest.mark.parametrize(("encoding", "name"), NAMES.items())
def test_the_refusal_names_the_line_and_both_ways_out(tmp_path, encoding, name, rows, end):
    lines = ["id,label", *(f"a{number},plain" for number in range(rows)), f"x,{name}", ""]
    path = saved(tmp_path / "terms.csv", end.join(lines), encoding)
    with pytest.raises(EncodingError, match=rf"(?s)terms.csv.*line {rows + 2}:.*as UTF-8.*--encoding") as refusal:
        curation.load(path)
    assert refusal.value.sample.decode(encoding) == f"x,{name}"
    assert curation.load(path, encoding=encoding)["x"].label == name


@pytest.mark.parametrize("own", ["utf-8", "utf-8-sig", "utf-16"])
def test_unicode_wins_over_the_name(tmp_path, own):
    found = curation.load(saved(tmp_path / "terms.csv", "id,label\nx,żółć\n", own), encoding="windows-1251")
    assert (found["x"].label, found.origin.encoding) == ("żółć", None)


def test_a_declared_encoding_is_followed():
    legacy = (SAMPLES / "legacy.owl").read_text(encoding="utf-8")
    assert load_bytes(legacy.replace("UTF-8", "ISO-8859-1").encode("latin-1"), "a.owl")["Heart"].label == "Herzförmig"


def test_stray_bytes_among_utf_8_have_a_name_of_their_own(tmp_path):
    (path := tmp_path / "terms.csv").write_bytes("id,label\nx,“żółć”\n".encode() + b"y,caf\xe9\n")
    with pytest.raises(EncodingError, match=r"--encoding utf-8\+windows-1252"):
        curation.load(path)
    assert [term.label for term in curation.load(path, encoding=MIXED).terms()] == ["“żółć”", "café"]


@pytest.mark.parametrize("name", ["martian", "base64", 1252])
def test_an_unknown_name_is_refused(name):
    with pytest.raises(UsageError, match="is no encoding"):
        curation.load(SAMPLES / "organs.obo", encoding=name)


def test_an_ontology_and_its_import_are_read_again_in_the_same_way(tmp_path):
    saved(tmp_path / "b.obo", "ontology: b\n[Term]\nid: B:1\nname: żółć\n", "cp1250")
    path = saved(tmp_path / "a.obo", "import: b.obo\n[Term]\nid: A:1\nname: сердце\n", "utf-8")
    found = curation.load(path, encoding="cp1250")
    assert found.origin.encoding == "cp1250"
    again = curation.load(curation.export(found, tmp_path / "out.ttl"))
    assert [term.label for term in again.terms()] == ["сердце", "żółć"]


def test_the_parse_cache_tells_encodings_apart(tmp_path):
    path = saved(tmp_path / "a.csv", "id,label\n" + "".join(f"a{number},ż\n" for number in range(200)), "cp1250")
    assert [curation.load(path, encoding=name)["a1"].label for name in ("cp1250", "cp1252")] == ["ż", "¿"]
    with pytest.raises(EncodingError):
        curation.load(path)


def test_a_set_is_written_back_in_its_encoding_while_that_holds_it(tmp_path):
    path = saved(tmp_path / "a.sssom.tsv", SSSOM, "cp1250")
    found = curation.read_alignment(path, encoding="cp1250")
    assert curation.export(found, tmp_path / "b.sssom.tsv").read_bytes() == path.read_bytes()
    changed = found.with_mappings([found[0]._with_cells({"subject_label": "żółć α"})])
    assert "\tżółć α\t" in curation.export(changed, tmp_path / "b.sssom.tsv").read_bytes().decode()


@pytest.mark.parametrize(("label", "written"), [("żółć", "cp1250"), ("żółć α", "utf-8-sig")])
def test_a_sheet_is_written_back_in_its_encoding_while_that_holds_it(tmp_path, label, written):
    terms = saved(tmp_path / "terms.csv", f"id,label,synonym\nx,{label},żółć\n", "utf-8")
    sheet, out = saved(tmp_path / "sheet.csv", "n;płyn\n1;żółć\n", "cp1250"), tmp_path / "out.csv"
    assert main(["annotate", str(sheet), str(terms), "--column", "płyn", "-o", str(out), "--encoding", "cp1250"]) == 0
    assert f"1;żółć;x;{label};" in out.read_bytes().decode(written)
    assert out.read_bytes().startswith(codecs.BOM_UTF8) == (written != "cp1250")
