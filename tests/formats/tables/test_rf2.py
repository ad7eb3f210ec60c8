"""An invented release of SNOMED CT."""

import pytest

import curation
from benchmarks.damage import zipped
from benchmarks.snomed import SMALL, release, save
from curation import CurationWarning, ReadError, Workspace
from curation.formats.loading import load_bytes
from tests.formats.helpers import content

DESCRIPTIONS = next(text for name, text in SMALL.items() if "Description" in name)


def summary(ontology):
    return {term.id: (term.label, term.synonyms, *(one.id for one in term.parents)) for term in ontology.terms()}


def test_a_snapshot_as_a_folder_and_as_a_zip_file(tmp_path):
    full = {name.replace("Snapshot", "Full"): text.replace("Plant", "Weed") for name, text in SMALL.items()}
    found = curation.load(save(SMALL | full, tmp_path / "SnomedCT_XX"))
    assert summary(found) == {
        "1": ("Plant", ("Plant (organism)",)),
        "2": ("Gray fern", ('"Ash" fern', "Grey fern", "Grey fern (organism)"), "1"),
    }
    assert (found["2"].iri, found.version) == ("http://snomed.info/id/2", "20260101")
    assert (found["3"].obsolete, found["3"].replaced_by) == (True, (found["2"].iri,))
    packed = zipped({f"SnomedCT_XX/{name}": text for name, text in (SMALL | full).items()})
    assert content(load_bytes(packed, "release.zip")) == content(found)
    assert summary(curation.load(curation.export(found, tmp_path / "out.ttl"))) == summary(found)


@pytest.mark.parametrize("module", ["AA", "ZZ"])
def test_an_extensions_later_row_counts(tmp_path, module):
    later = release(module, "20260601", concept=[(2, 0, 1)])
    assert list(summary(curation.load(save(SMALL | later, tmp_path)))) == ["1"]


def test_a_workspace_finds_the_folder_again(tmp_path):
    snomed = curation.load(save(SMALL, tmp_path / "release"))
    Workspace.create(tmp_path / "w.curation", curation.Alignment(curation.sample().source, snomed))
    assert content(Workspace.open(tmp_path / "w.curation").target) == content(snomed)


@pytest.mark.parametrize(
    "text",
    [
        DESCRIPTIONS,
        DESCRIPTIONS.replace("\r\n", "\n"),
        DESCRIPTIONS.replace("\r\n", "\t\r\n").replace('"Ash" fern', '"""Ash"" fern"'),
        "".join("\t".join(line.split("\t")[::-1]) + "\n" for line in DESCRIPTIONS.splitlines()),
        "# A remark\r\n" + DESCRIPTIONS,
        "A title\r\n\r\n" + DESCRIPTIONS,
        DESCRIPTIONS.replace("effectiveTime", "EFFECTIVETIME"),
        DESCRIPTIONS.replace('"Ash" fern', '"""Ash"" fern"').replace("\t", ";"),
    ],
)
def test_descriptions_alone_have_no_withdrawn_name(text):
    with pytest.warns(CurationWarning, match="Give the release's folder"):
        fern = load_bytes(text.encode(), "descriptions.txt")["2"]
    assert (fern.label, fern.synonyms) == ("Grey fern", ('"Ash" fern', "Gray fern", "Grey fern (organism)"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (DESCRIPTIONS[:-30], "cut off or damaged in row 8 of a description file"),
        (DESCRIPTIONS.replace("900000000000013009", "9E+17"), "spreadsheet rounds"),
        (next(iter(release(concept=[(1, 1, 1)]).values())), "has no names"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(text, cause):
    with pytest.raises(ReadError, match=cause):
        load_bytes(text.encode(), "part.txt")
