"""What the fuzzer starts from for the readers of alignments, and what it does with whatever they accept."""

import io
import tempfile
import warnings
import zipfile
import zlib
from pathlib import Path

from curation.formats.alignments import read_alignment
from curation.formats.exporting import export
from curation.formats.io.streams import from_bytes
from curation.formats.mappings.returned import read_returned
from curation.model.builder import from_axioms
from curation.model.errors import CurationError, CurationWarning
from curation.model.progress import silent
from curation.violations.audit import audit

_SAMPLES = Path(__file__).parents[1] / "tests" / "formats" / "mappings" / "samples"
_ENDINGS = ("tsv", "tsv", "json", "rdf", "csv", "sssom.csv", "xlsx", "bioml.tsv", "logmap.tsv", "owl", "ttl")
_ENDINGS += ("r4.json", "r5.json", "robot.tsv", "xrefs.obo")
_WORKBOOK = b"workbook:"
_WORKSHEET = "xl/worksheets/sheet1.xml"
# The two are the wrong way round, so that flipping is fuzzed too.
_ONTOLOGIES = [
    from_axioms(name, labels={iri: name})
    for name, iri in (("B", "https://example.org/b#0001"), ("A", "https://example.org/a/001"))
]
_exported: dict[str, bytes] = {}


def tables() -> list[bytes]:
    endings = ("tsv", "tsv", "tsv", "csv", "sssom.csv", "bioml.tsv", "logmap.tsv", "xlsx")
    return [*map(_as, endings), *worksheet()]


def worksheet() -> list[bytes]:
    """The XML of a workbook's worksheet, which is packed again after the damage."""
    return [_WORKBOOK + zipfile.ZipFile(io.BytesIO(_as("xlsx"))).read(_WORKSHEET)]


def sssom() -> list[bytes]:
    return [_as("tsv")]


def alignment_format() -> list[bytes]:
    return [(_SAMPLES / "organs.rdf").read_bytes(), _as("rdf")]


def sssom_json() -> list[bytes]:
    return [_as("json")]


def rdf() -> list[bytes]:
    return [_as("ttl"), _as("owl")]


def use(content: bytes) -> None:
    """What was read must be fit to show and to write, and what was written as SSSOM must be read again in full."""
    if content.startswith(_WORKBOOK):
        content = _repacked(content.removeprefix(_WORKBOOK))
    choice = zlib.crc32(content)
    alignment = read_alignment(from_bytes(content, "fuzzed"), *_ONTOLOGIES[: choice % 3], progress=silent)
    alignment._repr_html_()
    ending = _ENDINGS[choice % len(_ENDINGS)]
    with tempfile.TemporaryDirectory() as folder:
        path = export(alignment, Path(folder, f"out.{ending}"), progress=silent)
        if ending in ("tsv", "json", "xlsx"):
            try:
                again = read_alignment(path, progress=silent)
            except CurationError as error:
                raise AssertionError(error) from error
            assert len(again) == len(alignment)


def use_in_audit(content: bytes) -> None:
    found = audit(from_bytes(content, "fuzzed.sssom.tsv"))
    assert all(len(str(finding).splitlines()) == 1 for finding in found)
    with tempfile.TemporaryDirectory() as folder:
        export(found.fixed(), Path(folder, "out.sssom.tsv"))


def use_as_returned(content: bytes) -> None:
    read_returned(from_bytes(_repacked(content.removeprefix(_WORKBOOK)), "fuzzed"), _ONTOLOGIES)


def _as(ending: str) -> bytes:
    if ending not in _exported:
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
            warnings.simplefilter("ignore", CurationWarning)
            alignment = read_alignment(_SAMPLES / "organs.sssom.tsv")
            _exported[ending] = export(alignment, Path(folder, f"sample.{ending}")).read_bytes()
    return _exported[ending]


def _repacked(worksheet: bytes) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(_as("xlsx"))) as old, zipfile.ZipFile(packed, "w") as new:
        for name in old.namelist():
            new.writestr(zipfile.ZipInfo(name), worksheet if name == _WORKSHEET else old.read(name))
    return packed.getvalue()
