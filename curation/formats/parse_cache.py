"""Parsed ontologies and indexes of them, kept by content in the user's cache folder.

An entry is the SHA-256 of all that follows, a line of JSON with the length of each section, and the sections: arrays
as raw bytes, the rest as JSON. Nothing in it is ever run. One that cannot be read counts as absent.
"""

import hashlib
import json
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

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

T = TypeVar("T")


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
    return _read(_path(source), _decoded)


def remember(source: Source, entry: Entry) -> None:
    has_credentials = any(without_credentials(one.iri) != one.iri.partition("#")[0] for one in entry.imports)
    if len(entry.ontology.iris) + len(entry.ontology.texts) >= _FEWEST_ROWS and not has_credentials:
        path = _path(source)
        _write(path, _encoded(entry, path.name))


def kept(ontology: Ontology, name: str, make: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """`make()`, or what it gave earlier for the same `name`, the same content of `ontology` and the same code.

    The values are numpy arrays of numbers, or plain data that JSON gives back unchanged, such as lists of strings.
    """
    if len(ontology.iris) + len(ontology.texts) < _FEWEST_ROWS_TO_DERIVE:
        return make()
    path = _entry_path(name, ontology.derived(_fingerprint), _version_of_code(""))
    if (found := _read(path, _decoded_values)) is None:
        found = make()
        arrays = {key: value for key, value in found.items() if isinstance(value, np.ndarray)}
        shapes = {key: (array.dtype.str, array.shape) for key, array in arrays.items()}
        header = [path.name, shapes, {key: None if key in arrays else value for key, value in found.items()}]
        _write(path, [json.dumps(header).encode(), *(array.tobytes() for array in arrays.values())])
    return found


def _decoded_values(sections: list[bytes], key: str) -> dict[str, Any]:
    own_key, shapes, values = json.loads(sections[0])
    if own_key != key:
        raise ValueError("the entry of another ontology")
    for (name, (dtype, shape)), section in zip(shapes.items(), sections[1:], strict=True):
        values[name] = np.frombuffer(section, dtype).reshape(shape).copy()
    return dict(values)


def _fingerprint(ontology: Ontology) -> str:
    texts, axioms = ontology.texts, ontology.axioms
    digest = hashlib.sha256(repr((ontology.name, ontology.iri, ontology.language, axioms.others)).encode())
    for strings in (ontology.iris, texts.text, texts.language):
        digest.update(hashlib.sha256("\0".join(strings).encode(errors="surrogatepass")).digest())
    for column in (ontology.kinds, texts.entity, texts.field, axioms.subclasses, axioms.existentials):
        digest.update(hashlib.sha256(column.tobytes()).digest())
    return digest.hexdigest()


def _read(path: Path, decode: Callable[[list[bytes], str], T]) -> T | None:
    try:
        with path.open("rb") as file:
            if file.read(32) != hashlib.file_digest(file, "sha256").digest():
                return None
            file.seek(32)
            found = decode([file.read(length) for length in json.loads(file.readline())], path.name)
    except (OSError, ValueError, LookupError, TypeError):
        return None
    with suppress(OSError):
        os.utime(path)
    return found


def _write(path: Path, sections: list[bytes]) -> None:
    """A cache that cannot be written is no fault: the next time is only slower."""
    sections.insert(0, json.dumps([len(section) for section in sections]).encode() + b"\n")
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
        source.digest, source.name, source.base_iri, source.limits, source.encoding, _version_of_readers()
    )


def _entry_path(*key: object) -> Path:
    return cache_folder("ontologies") / (hashlib.sha256(repr(key).encode(errors="replace")).hexdigest() + _SUFFIX)


def _version_of_readers() -> str:
    return _version_of_code("formats") + _version_of_code("model")


@cache
def _version_of_code(package: str) -> str:
    """A hash of the code, which unlike a version number cannot be forgotten when a reader changes."""
    digest = hashlib.sha256()
    for path in sorted((Path(__file__).parents[1] / package).rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _encoded(entry: Entry, key: str) -> list[bytes]:
    ontology, texts, axioms = entry.ontology, entry.ontology.texts, entry.ontology.axioms
    languages = {language: code for code, language in enumerate(dict.fromkeys(texts.language))}
    header = {
        "key": key,
        "format": entry.format,
        "imports": entry.imports,
        "languages": list(languages),
        "details": {name: getattr(ontology, name) for name in ("name", "iri", "version", "prefixes")},
        "reading": asdict(ontology.reading),
    }
    codes = np.fromiter(map(languages.__getitem__, texts.language), np.int32, len(texts))
    return [
        *(
            json.dumps(part, separators=(",", ":")).encode()
            for part in (header, ontology.iris, texts.text, axioms.others)
        ),
        *(column.tobytes() for column in (ontology.kinds, texts.field)),
        *(column.astype("<i4").tobytes() for column in (texts.entity, codes, axioms.subclasses, axioms.existentials)),
    ]


def _decoded(sections: list[bytes], key: str) -> Entry:
    header, iris, text, others = map(json.loads, sections[:4])
    if header["key"] != key:
        raise ValueError("the entry of another file")
    kinds, fields = (np.frombuffer(section, np.uint8).copy() for section in sections[4:6])
    entity, codes, subclasses, existentials = (np.frombuffer(part, "<i4").astype(np.int32) for part in sections[6:])
    texts = Texts(entity, fields, text, list(map(header["languages"].__getitem__, codes.tolist())))
    axioms = Axioms(subclasses.reshape(-1, 2), existentials.reshape(-1, 3), list(map(as_tree, others)))
    reading = Reading(**{name: as_tree(value) for name, value in header["reading"].items()})
    ontology = Ontology(iris=iris, kinds=kinds, texts=texts, axioms=axioms, reading=reading, **header["details"])
    return Entry(ontology, header["format"], [Import(*row) for row in header["imports"]])
