"""Parsed ontologies and indexes of them, kept by content in the user's cache folder.

An entry is the SHA-256 of all that follows, a line of JSON with the plain values and the arrays' shapes, and
their raw bytes. Nothing in it is ever run. One that cannot be read counts as absent.
"""

import hashlib
import json
import math
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from curation.formats.io.addresses import without_credentials
from curation.formats.io.atomic import replacing
from curation.formats.io.folders import cache_folder, forget_least_used
from curation.formats.io.streams import Source
from curation.model.axioms import as_tree
from curation.model.columns import Axioms, Texts
from curation.model.errors import WriteError
from curation.model.ontology import Ontology
from curation.model.origin import Reading

_MOST_BYTES = 2 * 2**30
_MOST_ENTRIES = 200
_FEWEST_ROWS = 100
"""Less is read again as quickly as it is recalled."""
_FEWEST_ROWS_TO_DERIVE = 5000
_SUFFIX = ".ontology"
_FIELDS = (
    ("format", "imports"),
    ("name", "iri", "version", "prefixes", "iris", "kinds"),
    ("entity", "field", "text"),
    ("subclasses", "existentials", "others"),
)
"""Of an `Entry`, its `Ontology`, and that one's `Texts` and `Axioms`."""


class Import(NamedTuple):
    """What became of one import. An entry holds only while each of these would turn out the same."""

    iri: str
    importer: int
    """0 for the main file, else 1 + the place of the importer's own `Import`."""
    digest: str | None
    """Of the file that was found."""
    format: str | None
    """Of that file, if it was read."""


class Entry(NamedTuple):
    ontology: Ontology
    format: str
    imports: list[Import]


def recall(source: Source) -> Entry | None:
    return _decoded(values) if (values := _read(_path(source))) else None


def remember(source: Source, entry: Entry) -> None:
    has_credentials = any(without_credentials(one.iri) != one.iri.partition("#")[0] for one in entry.imports)
    if len(entry.ontology.iris) + len(entry.ontology.texts) >= _FEWEST_ROWS and not has_credentials:
        _write(_path(source), _encoded(entry))


def kept(ontology: Ontology, name: str, make: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """`make()`, or what it gave earlier for the same `name`, the same content of `ontology` and the same code.

    The values are numpy arrays of numbers, or plain data that JSON gives back unchanged, such as lists of strings.
    """
    if len(ontology.iris) + len(ontology.texts) < _FEWEST_ROWS_TO_DERIVE:
        return make()
    path = _entry_path(name, ontology.derived(_fingerprint), _version_of_code(""))
    if (found := _read(path)) is None:
        _write(path, found := make())
    return found


def _fingerprint(ontology: Ontology) -> str:
    texts, axioms = ontology.texts, ontology.axioms
    digest = hashlib.sha256(repr((ontology.name, ontology.iri, ontology.language, axioms.others)).encode())
    for strings in (ontology.iris, texts.text, texts.language):
        digest.update(hashlib.sha256("\0".join(strings).encode(errors="surrogatepass")).digest())
    for column in (ontology.kinds, texts.entity, texts.field, axioms.subclasses, axioms.existentials):
        digest.update(hashlib.sha256(column.tobytes()).digest())
    return digest.hexdigest()


def _read(path: Path) -> dict[str, Any] | None:
    try:
        with path.open("rb") as file:
            if file.read(32) != hashlib.file_digest(file, "sha256").digest():
                return None
            file.seek(32)
            key, shapes, values = json.loads(file.readline())
            for name, (dtype, shape) in shapes.items():
                values[name] = np.fromfile(file, dtype, math.prod(shape)).reshape(shape)
    except (OSError, ValueError, LookupError, TypeError):
        return None
    with suppress(OSError):
        os.utime(path)
    return values if key == path.name else None


def _write(path: Path, values: dict[str, Any]) -> None:
    """A cache that cannot be written is no fault: the next time is only slower."""
    arrays = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
    shapes = {name: (array.dtype.str, array.shape) for name, array in arrays.items()}
    header = json.dumps([path.name, shapes, values | dict.fromkeys(arrays)], separators=(",", ":"))
    sections = [header.encode(), b"\n", *(array.tobytes() for array in arrays.values())]
    digest = hashlib.sha256()
    for section in sections:
        digest.update(section)
    with suppress(OSError, WriteError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path, durable=False) as file:
            file.writelines([digest.digest(), *sections])
        forget_least_used(path.parent, _SUFFIX, _MOST_ENTRIES, _MOST_BYTES)


def _path(source: Source) -> Path:
    # The name is in the key because warnings, relative IRIs and the IRIs of a term list hold it.
    return _entry_path(
        source.digest,
        source.name,
        source.base_iri,
        source.limits,
        source.encoding,
        *map(_version_of_code, ("formats", "model")),
    )


def _entry_path(*key: object) -> Path:
    return cache_folder("ontologies") / (hashlib.sha256(repr(key).encode(errors="replace")).hexdigest() + _SUFFIX)


@cache
def _version_of_code(package: str) -> str:
    """A hash of the code, which unlike a version number cannot be forgotten when a reader changes."""
    digest = hashlib.sha256()
    for path in sorted((Path(__file__).parents[1] / package).rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _encoded(entry: Entry) -> dict[str, Any]:
    ontology, texts, axioms = entry.ontology, entry.ontology.texts, entry.ontology.axioms
    languages = {language: code for code, language in enumerate(dict.fromkeys(texts.language))}
    return {
        **{
            name: getattr(part, name)
            for part, names in zip((entry, ontology, texts, axioms), _FIELDS, strict=True)
            for name in names
        },
        "reading": asdict(ontology.reading),
        "languages": list(languages),
        "codes": np.fromiter(map(languages.__getitem__, texts.language), np.int32, len(texts)),
    }


def _decoded(values: dict[str, Any]) -> Entry:
    entry, ontology, texts, axioms = ({name: values[name] for name in names} for names in _FIELDS)
    ontology["texts"] = Texts(**texts, language=list(map(values["languages"].__getitem__, values["codes"].tolist())))
    ontology["axioms"] = Axioms(others=list(map(as_tree, axioms.pop("others"))), **axioms)
    ontology["reading"] = Reading(**{name: as_tree(value) for name, value in values["reading"].items()})
    return Entry(Ontology(**ontology), entry["format"], [Import(*row) for row in entry["imports"]])
