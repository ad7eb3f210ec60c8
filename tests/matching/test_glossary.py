import openpyxl
import pandas as pd
import pytest

import curation
from curation import ReadError, UsageError, match
from curation.cli import main
from curation.matching.names.glossary import Glossary, parse_glossary
from tests.matching.made import made, named, said

ENTRIES = [("früh", "early"), ("spät", "late"), ("Zeit", "age"), ("rote Ware", "terra sigillata")]
GERMAN = made("de", "Frühbronzezeit", "Späte Bronzezeit", "rote Ware")
ENGLISH = made("en", "Early Bronze Age", "Late Bronze Age", "Middle Bronze Age", "terra sigillata")
RIGHT = {("Frühbronzezeit", "Early Bronze Age"), ("Späte Bronzezeit", "Late Bronze Age"), ENTRIES[3]}


@pytest.mark.parametrize("given", [ENTRIES, dict(ENTRIES), pd.DataFrame(ENTRIES), [one[::-1] for one in ENTRIES]])
def test_words_phrases_compounds_and_inflections_are_read_in_the_other_words(given):
    assert not match(GERMAN, ENGLISH)
    found = named(match(GERMAN, ENGLISH, glossary=given))
    assert found.keys() == RIGHT
    assert "the glossary reads “" in said(found[ENTRIES[3]])
    assert {pair[::-1] for pair in named(match(ENGLISH, GERMAN, glossary=given))} == RIGHT


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("above", ["", "German{}English\r\n", "\ufeffOur words\r\n\r\n", "# by Ada\n"])
def test_a_file_as_people_save_it(tmp_path, separator, above):
    rows = "".join(f" {one}{separator}{other}{separator}\r\n\r\n" for one, other in ENTRIES)
    (path := tmp_path / "words.csv").write_bytes((above.format(separator) + rows).encode())
    assert named(match(GERMAN, ENGLISH, glossary=path)).keys() == RIGHT


def test_an_entry_with_a_third_cell_is_not_taken_for_a_title(tmp_path):
    (path := tmp_path / "words.csv").write_text("Leber,liver,checked\nHerz,heart,\n")
    with pytest.raises(curation.UsageError, match="Row 1"):
        Glossary(path)


def test_a_dict_may_give_a_word_several_others():
    assert Glossary({"Grab": ["grave", "tomb"]}).entries == (("Grab", "grave"), ("Grab", "tomb"))


def test_a_workbook_serves_both_commands(tmp_path):
    book, mouse = openpyxl.Workbook(), str(curation.sample_path("mouse.ttl"))
    book.active.append(["Leber", "liver"])
    book.save(words := tmp_path / "words.xlsx")
    (terms := tmp_path / "terms.csv").write_text("id,label\nX:1,Leber\n")
    flags = "--glossary", str(words), "-o", str(out := tmp_path / "out.tsv")
    for command in (["match", str(terms), mouse], ["annotate", str(terms), mouse, "--column", "label"]):
        assert main([*command, *flags]) == 0
        assert "liver" in out.read_text()
    assert main(["annotate", str(terms), mouse, "--column", "label", *flags[:3], str(words)]) != 0


def test_phrases_that_stand_for_one_stand_for_each_other():
    glossary = Glossary([("a1", "b1"), ("c1", "d1"), ("d1", "a1")])
    assert len({glossary.read(f"{letter}1 cell", ())[0] for letter in "abcd"}) == 1


def test_a_word_that_the_other_side_has_is_not_cut():
    assert Glossary({"colon": "large bowel"}).read("colony", {"colony"}) == ("colony", "")


def test_a_bad_entry_is_named(tmp_path):
    assert parse_glossary("a, left = b\n\n c;d ") == [("a, left", "b"), ("c", "d")]
    with pytest.raises(UsageError, match=r"Line 2 of the glossary .* “Keramik”"):
        parse_glossary("a = b\nKeramik")
    (path := tmp_path / "g.csv").write_text("a,b\nc,d,e\n")
    with pytest.raises(UsageError, match=r"Row 2 of g\.csv"):
        match(GERMAN, ENGLISH, glossary=path)
    path.write_text("a\nb\n")
    with pytest.raises(ReadError, match="two columns"):
        match(GERMAN, ENGLISH, glossary=path)
    with pytest.raises(UsageError, match="not a int"):
        match(GERMAN, ENGLISH, glossary=3)
