import json
import shutil

import pandas as pd
import pytest

import curation
from curation.cli import main
from tests.networks.made import NAMES, SETS, anatomies, colliding, sample

ONTOLOGIES, PATHS = ([str(curation.sample_path(name)) for name in names] for names in (NAMES, SETS))
ALSO = [PATHS[0], "--also", PATHS[1], "--also", PATHS[2]]


@pytest.mark.parametrize("step", [1, -1])
def test_each_set_is_written_back_as_it_was_in_any_order_of_the_ontologies(tmp_path, step):
    alignment = curation.read_alignment(PATHS, *anatomies()[::step])
    curation.export(alignment, tmp_path)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        name: curation.sample_path(name).read_bytes() for name in SETS
    }


def test_a_change_goes_to_its_own_file(tmp_path):
    alignment = sample()
    _, fish, frog = alignment.ontologies
    new = curation.Mapping(fish["FISH_0040"].iri, frog["FROG:0015"].iri)
    curation.export(alignment.with_mappings([*alignment[1:], new]), tmp_path)
    lines = [
        len((tmp_path / name).read_text().splitlines()) - len(curation.sample_path(name).read_text().splitlines())
        for name in SETS
    ]
    assert lines == [-1, 0, 1]


def test_files_of_one_name_stay_apart(tmp_path):
    copies = [tmp_path / folder / "set.sssom.tsv" for folder in "xy"]
    for path, copy in zip(PATHS, copies, strict=False):
        copy.parent.mkdir()
        shutil.copy(path, copy)
    alignment = curation.read_alignment(copies, *anatomies())
    assert {one.origin.file.name for one in alignment} == {"set.sssom.tsv", "2-set.sssom.tsv"}
    with pytest.raises(curation.UsageError, match="given twice"):
        curation.read_alignment(copies[:1] * 2)


def test_one_file_keeps_what_each_header_said_of_its_rows(tmp_path):
    other = tmp_path / "other.sssom.tsv"
    other.write_text(curation.sample_path(SETS[2]).read_text().replace("#license", "#mapping_tool: theirs\n#license"))
    back = curation.read_alignment(
        curation.export(curation.read_alignment([PATHS[0], other]), tmp_path / "all.sssom.tsv")
    )
    assert {("FROG" in one.object, dict(one.columns).get("mapping_tool")) for one in back} == {
        (True, "theirs"),
        (False, None),
    }


@pytest.mark.parametrize(("name", "read"), [("table.csv", pd.read_csv), ("table.xlsx", pd.read_excel)])
def test_the_crosswalk_has_a_row_for_each_group(tmp_path, name, read):
    table = read(curation.export_crosswalk(sample(), tmp_path / name)).fillna("").set_index("mouse_label")
    assert table.loc["spinal cord"].tolist() == ["MOUSE:0028", "FISH:0024", "spinal cord", "FROG:0017", "spinal cord"]
    assert table.loc["retina | lens", "frog_id"] == "FROG:0010"
    assert table.loc["lung", "zebrafish_id"] == ""
    with pytest.raises(curation.UsageError, match="xlsx"):
        curation.export_crosswalk(sample(), tmp_path / "table.owl")


def test_the_commands_take_a_network(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["check", *ONTOLOGIES, "--json", *ALSO]) == 1
    assert json.loads(capsys.readouterr().out)["collisions"] == 4  # atria, kidneys, pituitaries, retina and lens
    assert main(["audit", *ALSO[:1], *ONTOLOGIES, *ALSO[1:]]) == 1
    assert f"{PATHS[2]}:15: error: collision" in capsys.readouterr().out
    assert not main(["repair", *ONTOLOGIES, *ALSO, "-o", ".", "--crosswalk", "table.csv"])
    assert not colliding(curation.read_alignment(list(SETS)))
    assert not main(["match", *ONTOLOGIES, "-o", "found.sssom.tsv"])
    assert not main(["check", *ONTOLOGIES, "found.sssom.tsv"])
    assert "0 collisions" in capsys.readouterr().out
    (tmp_path / "fixed").mkdir()
    main(["audit", *ALSO[:1], *ONTOLOGIES, *ALSO[1:], "--fix", "-o", "fixed"])
    assert "FROG:0018" not in (tmp_path / "fixed" / SETS[1]).read_text()


def test_collisions_among_real_cross_references(shared):
    folder = shared / "data" / "disease"
    ontologies = [curation.load(folder / f"{name}.obo.gz") for name in ("doid", "ncit", "ordo")]
    alignment = curation.read_alignment(folder / "doid-xrefs.sssom.tsv", *ontologies)
    assert len(curation.detect(alignment).of_kind("collision")) == 290  # by an independent count of prefixes
