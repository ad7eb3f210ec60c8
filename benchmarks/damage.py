"""Damaged files: real ones cut off at 200 seeded places, and bombs, each in a process with 3 GB of memory.

python -m benchmarks.damage [cuts] [bombs]
"""

import argparse
import gzip
import io
import os
import re
import subprocess
import sys
import tempfile
import time
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from random import Random

import curation
from benchmarks.support import ONTOCURATE, print_table, shared
from curation.formats.io.streams import from_bytes
from curation.formats.loading import load_bytes
from curation.model.progress import silent
from curation.model.vocabulary import OWL, RDF, RDFS

_CUTS, _MEMORY, _SECONDS = 200, 3 * 2**30, 5
_CUT_FILES = (
    "syntaxes/ekaw/* syntaxes/zfs/*.obo conference/reference/cmt-edas.rdf sssom/curated/mp_hp_eye_impc.sssom.tsv "
    "sssom/sssom-py/basic.json"
)
# These formats have no mark at their end, so a cut just after a statement leaves a file that is whole in every way.
_WHOLE_STATEMENTS = {
    **dict.fromkeys((".obo", ".omn", ".tsv"), re.compile(rb"\n *\Z")),
    **dict.fromkeys((".ttl", ".nt"), re.compile(rb"(\.|\n#[^\n]*\n)\s*\Z")),
}
_PREFIXES = f"@prefix : <urn:x:> . @prefix owl: <{OWL}> . @prefix rdfs: <{RDFS}> .\n"


def zipped(files: Mapping[str, str | bytes]) -> bytes:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writer:
        for name, data in files.items():
            writer.writestr(name, data)
    return archive.getvalue()


def _rdf_xml(body: str, doctype: str = "") -> bytes:
    return f'{doctype}<rdf:RDF xmlns:rdf="{RDF}" xmlns:owl="{OWL}" xmlns:rdfs="{RDFS}">{body}</rdf:RDF>'.encode()


_LAUGHS = '<!ENTITY e0 "laugh">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
_DEEP = 100_000
BOMBS: dict[str, Callable[[], bytes]] = {
    "entities": lambda: _rdf_xml('<owl:Class rdf:about="&e12;"/>', f"<!DOCTYPE r [{_LAUGHS}]>"),
    "entities in a comment": lambda: _rdf_xml('<owl:Class rdf:about="&e12;"/>', f"<!DOCTYPE r [<!-- {_LAUGHS} -->]>"),
    "entities in a default": lambda: _rdf_xml("", f'<!DOCTYPE r [{_LAUGHS}<!ATTLIST r a CDATA "&e12;">]>'),
    "one entity, often": lambda: _rdf_xml(
        f"<owl:Class><rdfs:label>{'&e;' * 10**6}</rdfs:label></owl:Class>", f'<!DOCTYPE r [<!ENTITY e "{"x" * 250}">]>'
    ),
    "gzip": lambda: gzip.compress(b"format-version: 1.2\n") + gzip.compress(b"a\n" * 2**22) * 500,
    "gzip in gzip": lambda: gzip.compress(gzip.compress(b" " * 2**23) * 5000),
    "zip": lambda: zipped({"a.ttl": b"<a> <b> <c> .\n" * 2**22}),
    "workbook": lambda: zipped({"[Content_Types].xml": b" " * 2**26}),
    "Turtle": lambda: f"{_PREFIXES}:a :b {'[ :b ' * _DEEP} :c {']' * _DEEP} .".encode(),
    "Turtle, hidden": lambda: (_PREFIXES + ":a :b " + '[ :c "]", <]> ; # ]\n :b ' * _DEEP).encode(),
    "Turtle lists": lambda: f"{_PREFIXES}:a :b {'(' * _DEEP}{')' * _DEEP} .".encode(),
    "JSON": lambda: b"[" * _DEEP + b"]" * _DEEP,
    "OBO Graphs": lambda: b'{"graphs":' + b"[" * _DEEP,
    "RDF/XML": lambda: _rdf_xml("<owl:Class><owl:complementOf>" * _DEEP + "</owl:complementOf></owl:Class>" * _DEEP),
    "OWL/XML": lambda: b'<Ontology xmlns="http://www.w3.org/2002/07/owl#">' + b"<ObjectComplementOf>" * _DEEP,
    "functional": lambda: b"Ontology(" + b"ObjectComplementOf(" * _DEEP,
    "owl-axioms": lambda: b"format-version: 1.2\nowl-axioms: Ontology(" + b"(" * _DEEP,
    "Manchester": lambda: b"Class: <urn:a> SubClassOf: " + b"(" * _DEEP,
    "Manchester, not": lambda: b"Class: <urn:a> SubClassOf: " + b"not " * _DEEP,
    "a chain of nodes": lambda: (
        _PREFIXES + ":A rdfs:subClassOf _:0 ." + "".join(f"_:{n} owl:complementOf _:{n + 1} ." for n in range(2000))
    ).encode(),
    "shared nodes": lambda: (
        _PREFIXES
        + ":A rdfs:subClassOf _:0 . _:60 owl:complementOf :B ."
        + "".join(f"_:{n} owl:unionOf (_:{n + 1} [owl:complementOf _:{n + 1}]) ." for n in range(60))
    ).encode(),
}
ALIGNMENT_BOMBS: dict[str, Callable[[], bytes]] = {
    "entities": BOMBS["entities"],
    "gzip": BOMBS["gzip"],
    "JSON": BOMBS["JSON"],
    "Turtle": BOMBS["Turtle"],
    "XML": lambda: b"<Alignment>" + b"<map>" * _DEEP,
    "YAML": lambda: b"#comment: " + b"[" * _DEEP + b"\nsubject_id\tobject_id\n",
}


def _cuts(misses: list[str]) -> Iterator[tuple[object, ...]]:
    data = shared() / "data"
    for path in (path for pattern in _CUT_FILES.split() for path in sorted(data.glob(pattern))):
        files = {path.name: path.read_bytes().rstrip()}
        if path.suffix == ".obo":
            files[path.name + ".gz"] = gzip.compress(path.read_bytes())
        for name, whole in files.items():
            places = Random(0).sample(range(1, len(whole)), _CUTS)
            found = Counter(_outcome(whole[:place], name, "syntaxes" in path.parts) for place in places)
            misses += [name] * bool(found["unnoticed"])
            yield name, *(found[outcome] for outcome in ("refused", "warned", "invisible", "unnoticed"))


def _outcome(cut: bytes, name: str, is_ontology: bool) -> str:
    try:
        with warnings.catch_warnings(action="ignore"):
            if is_ontology:
                notes = load_bytes(cut, name).warnings
            else:
                notes = curation.read_alignment(from_bytes(cut, name), progress=silent).warnings
    except curation.ReadError:
        return "refused"
    if any("cut off" in note for note in notes):
        return "warned"
    whole = _WHOLE_STATEMENTS.get(Path(name).suffix)
    return "invisible" if whole and whole.search(cut[-1000:]) else "unnoticed"


def _bombs(folder: Path, misses: list[str]) -> Iterator[tuple[object, ...]]:
    import resource

    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))

    for command, bombs in ((["info"], BOMBS), (["convert", "-o", str(folder / "out.tsv")], ALIGNMENT_BOMBS)):
        for name, make in bombs.items():
            (path := folder / "bomb").write_bytes(make())
            start = time.perf_counter()
            run = subprocess.run([*ONTOCURATE, *command, str(path)], capture_output=True, preexec_fn=cap, timeout=60)
            seconds = time.perf_counter() - start
            refused = run.returncode == 2 and re.search(rb"is refused|nested too deeply", run.stderr) is not None
            misses += [name] * (not refused or seconds > _SECONDS)
            yield name, command[0], "yes" if refused else "no", f"{seconds:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help="cuts or bombs; both by default")
    tables = parser.parse_args().tables
    if unknown := set(tables) - {"cuts", "bombs"}:
        parser.error(f"no such table: {', '.join(sorted(unknown))}")
    misses: list[str] = []
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CACHE_HOME"] = folder
        if tables != ["bombs"]:
            print_table(("File", "Refused", "Warned of", "Between statements", "Unnoticed"), _cuts(misses))
            print()
        if tables != ["cuts"]:
            print_table(("Bomb", "Command", "Refused", "Seconds"), _bombs(Path(folder), misses))
    if misses:
        sys.exit(f"Off target: {', '.join(misses)}")


if __name__ == "__main__":
    main()
