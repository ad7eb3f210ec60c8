"""A UMLS release (MRCONSO.RRF, MRREL.RRF) as an ontology with one class a concept."""

import os
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path

from curation.formats.io.streams import open_source
from curation.model import Field, Kind, Ontology
from curation.model.builder import OntologyBuilder
from curation.model.errors import ReadError
from curation.model.vocabulary import PART_OF

_NAMES, _RELATIONS = "MRCONSO.RRF", "MRREL.RRF"
_PARTS = frozenset({"part_of", "regional_part_of", "constitutional_part_of", "systemic_part_of"})
_LANGUAGES = """ARA ar, BAQ eu, CHI zh, CZE cs, DAN da, DUT nl, ENG en, EST et, FIN fi, FRE fr, GER de, GRE el, HEB he,
HUN hu, ISL is, ITA it, JPN ja, KOR ko, LAV lv, LIT lt, NOR no, POL pl, POR pt, RUS ru, SCR hr, SPA es, SWE sv, TUR tr,
UKR uk"""
_TAGS = {both.split()[0]: both.split()[1] for both in _LANGUAGES.split(",")}


def is_meant(place: Path) -> bool:
    """Whether `place` is a release's folder, its META folder, or its file of names."""
    return _folder_of(place) is not None


def read_umls(place: Path, wanted: Callable[[str], bool]) -> Ontology:
    """The concepts' `wanted` names, each in its language, and the links among the concepts that have one.

    Suppressed rows are left out.
    """
    folder = _folder_of(place) or place
    builder, kept = OntologyBuilder(), set()
    for row in _rows(folder / _NAMES, 18):
        concept, language, status, form, preferred, name, suppressed = (row[at] for at in (0, 1, 2, 4, 6, 14, 16))
        if suppressed in ("N", "") and wanted(name):
            kept.add(concept)
            builder.declare(_iri(concept), Kind.CLASS)
            is_label = (status, form, preferred) == ("P", "PF", "Y")
            tag = _TAGS.get(language, language.lower())
            builder.add_text(_iri(concept), Field.LABEL if is_label else Field.EXACT_SYNONYM, name, tag)
    if (folder / _RELATIONS).is_file():
        for row in _rows(folder / _RELATIONS, 16):
            first, relation, second, detail, suppressed = (row[at] for at in (0, 3, 4, 7, 14))
            # A row says what the second concept is to the first, and each link has a row each way.
            if first == second or first not in kept or second not in kept or suppressed not in ("N", ""):
                continue
            if detail in _PARTS:
                builder.add_existential(_iri(second), PART_OF, _iri(first))
            elif detail == "isa" or (relation == "CHD" and not detail):
                builder.add_subclass(_iri(second), _iri(first))
    return builder.build("UMLS")


def _iri(concept: str) -> str:
    return f"urn:umls#UMLS:{concept}"


def _folder_of(place: Path) -> Path | None:
    folders = (place, place / "META", *([place.parent] if place.name in (_NAMES, _RELATIONS) else []))
    return next((folder for folder in folders if os.path.isfile(folder / _NAMES)), None)  # noqa: PTH113


def _rows(path: Path, width: int) -> Iterator[list[str]]:
    for number, line in enumerate(chain.from_iterable(open_source(path).lines()), 1):
        row = line.split("|")
        if len(row) >= width:
            yield row
        elif line.strip():
            raise ReadError(f"{path}, line {number}: {len(row)} fields, where UMLS has {width}")
