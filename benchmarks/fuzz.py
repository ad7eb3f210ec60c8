"""Feeds each reader mutated files, and reports whatever comes out that is not a `CurationError`.

    python -m benchmarks.fuzz [--seconds 600] [--seed 0] [READER...]

Input number N of a reader is the same in every run with that seed. To add a reader, add a `Target` to `TARGETS`.
"""

import argparse
import gzip
import io
import os
import random
import re
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from benchmarks import mapping_samples, table_samples
from benchmarks.support import print_table
from curation.formats.io.streams import reading
from curation.formats.loading import load_bytes
from curation.model.errors import CurationError, CurationWarning
from curation.model.progress import reporting, silent

SAMPLES = Path(__file__).parents[1] / "tests" / "formats" / "samples"
_SLOW_SECONDS = 2
_PIECE = re.compile(rb'"[^"\n]*"|<[^<>\s]*>|[\w:#/.-]+|\s+|.', re.DOTALL)
_NAME = re.compile(rb"[A-Za-z]{3,}")
_AWKWARD = [
    *(bytes([sign]) for sign in b"\"'\\()[]{}<>&;:,.!#|=@^%-\0\t\r\n\xff\xc3"),
    *rb'\ud800 &#0; &x; <![CDATA[ <!-- """ _:a -1 1e999 null true [] {} "" () owl:Thing rdf:nil xsd:int'.split(),
    *("\ufeff", "\u2028", "²", "İ", "9" * 5000, "(" * 200, "[" * 200),
]
_CARELESS = b"""<RDF xmlns="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:owl="http://www.w3.org/2002/07/owl#"
  xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">
<owl:Class ID="1 a"><rdfs:label>a <!-- b --><![CDATA[<c>]]><?d e?></rdfs:label></owl:Class>
<owl:Class about=" #B"><rdfs:label parseType="Literal"></rdfs:label><rdfs:subClassOf nodeID="2"/></owl:Class>
<owl:Class nodeID="2"><owl:complementOf resource="#1 a"/></owl:Class>
</RDF>"""


class Target(NamedTuple):
    samples: Callable[[], list[bytes]]
    read: Callable[[bytes], object]


class Fault(NamedTuple):
    number: int
    content: bytes
    description: str


def mutated(content: bytes, chance: random.Random) -> bytes:
    """A few changes. Most move whole words or lines, which keeps the syntax valid and so reaches the code behind it."""
    for _ in range(chance.choice((1, 1, 1, 2, 3, 8))):
        pieces = content.splitlines(keepends=True) if chance.random() < 0.25 else _PIECE.findall(content)
        if not pieces:
            break
        at, other = chance.randrange(len(pieces)), chance.choice(pieces)
        awkward = chance.choice(_AWKWARD)
        match chance.randrange(14):
            case 0 | 1:
                del pieces[at : at + chance.choice((1, 1, 2, 5))]
            case 2:
                pieces.insert(at, other)
            case 3 | 4:
                pieces[at : at + chance.randrange(2)] = [awkward if isinstance(awkward, bytes) else awkward.encode()]
            case 5:
                damaged = bytearray(pieces[at])
                damaged[chance.randrange(len(damaged))] = chance.randrange(256)
                pieces[at] = bytes(damaged)
            case 6 if chance.random() < 0.3:
                del pieces[at:]
            case 7 | 8:
                # All uses of a name change together, so that each tag still has its end tag.
                names = _NAME.findall(content) or [b"x"]
                pieces = [content.replace(chance.choice(names), chance.choice(names))]
            case _:
                words = [place for place, piece in enumerate(pieces) if len(piece.strip()) > 1] or [at]
                at = chance.choice(words)
                alike = [place for place in words if pieces[place][0] == pieces[at][0] or chance.random() < 0.1]
                pieces[at] = pieces[chance.choice(alike)]
        content = b"".join(pieces)
    return content


def attempts(name: str, seed: int = 0) -> Iterator[Fault | bool]:
    """For each input without end: whether it was read (else it was refused), or the fault."""
    target = TARGETS[name]
    samples = target.samples()
    for number in count():
        chance = random.Random(f"{name} {seed} {number}")
        content = mutated(chance.choice(samples), chance)
        outcome, seconds = _attempt(target, number, content)
        # The first time may have paid for an import, or for collecting the garbage of earlier inputs.
        if seconds > _SLOW_SECONDS and _attempt(target, number, content)[1] > _SLOW_SECONDS:
            outcome = Fault(number, content, f"more than {_SLOW_SECONDS} s")
        yield outcome


def _attempt(target: Target, number: int, content: bytes) -> tuple[Fault | bool, float]:
    start = time.process_time()
    outcome: Fault | bool = True
    try:
        # Every other input has an encoding named, which gets a damaged byte past the check for UTF-8.
        with warnings.catch_warnings(), reading("windows-1250" if number % 2 else None), reporting(silent):
            warnings.simplefilter("ignore", CurationWarning)
            target.read(content)
    except CurationError:
        outcome = False
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust is no Exception.
        place = traceback.extract_tb(error.__traceback__)[-1]
        outcome = Fault(number, content, f"{type(error).__name__} at {Path(place.filename).name}:{place.lineno}")
    return outcome, time.process_time() - start


def _use_ontology(content: bytes) -> None:
    """What was read must also be fit to show."""
    ontology = load_bytes(content, "fuzzed")
    shown = [ontology._repr_html_(), *(term._repr_html_() for term in ontology.terms())]
    shown += [ontology.axiom(number).sentence() for number in range(len(ontology.axioms))]
    "".join(shown).encode()


def _files(*names: str) -> Callable[[], list[bytes]]:
    return lambda: [(SAMPLES / name).read_bytes() for name in names]


def _as_rdf(extension: str) -> Callable[[], list[bytes]]:
    def convert() -> list[bytes]:
        from pyoxigraph import RdfFormat, parse, serialize

        converted = serialize(parse(path=SAMPLES / "body.ttl"), format=RdfFormat.from_extension(extension)) or b""
        # Blank nodes get random names, which would make each run different.
        names: dict[bytes, bytes] = {}
        return [re.sub(rb"[0-9a-f]{24,32}", lambda found: names.setdefault(found[0], b"n%d" % len(names)), converted)]

    return convert


def _packed() -> list[bytes]:
    content, archive = (SAMPLES / "organs.obo").read_bytes(), io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writer:
        writer.writestr(zipfile.ZipInfo("fuzzed.obo"), b"import: body.ofn\n" + content, zipfile.ZIP_DEFLATED)
        writer.writestr(zipfile.ZipInfo("body.ofn"), (SAMPLES / "body.ofn").read_bytes(), zipfile.ZIP_DEFLATED)
    return [gzip.compress(content, mtime=0), archive.getvalue(), content.decode().encode("utf-16")]


TARGETS = {
    "rdf-xml": Target(lambda: _as_rdf("rdf")() + _files("legacy.owl")() + [_CARELESS], _use_ontology),
    "turtle": Target(lambda: _as_rdf("nt")() + _files("body.ttl", "body.ttl", "thesaurus.ttl")(), _use_ontology),
    "json-ld": Target(_as_rdf("jsonld"), _use_ontology),
    "owl-xml": Target(_files("body.owx"), _use_ontology),
    "functional": Target(_files("body.ofn"), _use_ontology),
    "manchester": Target(_files("body.omn"), _use_ontology),
    "obo": Target(_files("organs.obo"), _use_ontology),
    "obo-graphs": Target(_files("organs.json"), _use_ontology),
    "term-list": Target(_files("organs.csv"), _use_ontology),
    "packed": Target(_packed, _use_ontology),
    "alignment-table": Target(mapping_samples.tables, mapping_samples.use),
    "alignment-format": Target(mapping_samples.alignment_format, mapping_samples.use),
    "sssom-json": Target(mapping_samples.sssom_json, mapping_samples.use),
    "mapping-rdf": Target(mapping_samples.rdf, mapping_samples.use),
    "robot-and-omop": Target(lambda: [table_samples.ROBOT, table_samples.OMOP], _use_ontology),
    "code-system": Target(table_samples.code_system, _use_ontology),
    "rf2": Target(table_samples.rf2, _use_ontology),
    "concept-map": Target(table_samples.concept_map, mapping_samples.use),
    "usagi": Target(lambda: table_samples.USAGI, mapping_samples.use),
    "codes": Target(lambda: table_samples.CODES, mapping_samples.use),
    "audit": Target(mapping_samples.sssom, mapping_samples.use_in_audit),
    "returned-workbook": Target(mapping_samples.worksheet, mapping_samples.use_as_returned),
    "sheet": Target(table_samples.sample("tissues.csv"), table_samples.use_sheet),
    "relations": Target(table_samples.sample("relations.csv"), table_samples.use_relations),
    "configuration": Target(table_samples.sample("relations.json"), table_samples.use_configuration),
    "wordnet": Target(lambda: [table_samples.WORDNET], table_samples.use_wordnet),
    "umls": Target(lambda: [table_samples.UMLS], table_samples.use_umls),
}


def _run(name: str, seed: int, seconds: float, faults: dict[str, Path]) -> tuple[object, ...]:
    start, outcomes = time.process_time(), []
    for outcome in attempts(name, seed):
        outcomes.append(outcome if isinstance(outcome, bool) else None)
        if isinstance(outcome, Fault) and (key := f"{name}: {outcome.description}") not in faults:
            faults[key] = Path(tempfile.gettempdir()) / f"fuzz-{name}-{seed}-{outcome.number}"
            faults[key].write_bytes(outcome.content)
            print(f"{key}; the input is in {faults[key]}", file=sys.stderr, flush=True)
        if time.process_time() - start > seconds:
            break
    cpu = round(time.process_time() - start)
    return name, len(outcomes), outcomes.count(True), outcomes.count(False), outcomes.count(None), cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("readers", nargs="*", metavar="READER", help=", ".join(TARGETS))
    parser.add_argument("--seconds", type=float, default=600, help="of CPU time, for each reader")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if unknown := set(arguments.readers) - TARGETS.keys():
        parser.error(f"no such reader: {', '.join(sorted(unknown))}")
    faults: dict[str, Path] = {}
    with tempfile.TemporaryDirectory() as cache:
        os.environ["XDG_CACHE_HOME"] = cache
        rows = (_run(name, arguments.seed, arguments.seconds, faults) for name in arguments.readers or TARGETS)
        print_table(("Reader", "Inputs", "Read", "Refused", "Faults", "CPU seconds"), rows)
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
