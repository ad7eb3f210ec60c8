"""The recipes of docs/architecture.md, followed in a copy of the package."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import curation

OUTLINE = """
from collections import Counter

from curation.formats.owl.readers import OntologyReader
from curation.formats.rdf.graph import OntologyWriter
from curation.formats.registry import opens_with


def statements(source):
    for number, line in enumerate(source.read_text().splitlines()[1:], 2):
        yield number, ("SubClassOf", *line.split())


def write(graph, ontology, file):
    lines = [f"{term.iri} {parent.iri}\\n" for term in ontology.terms() for parent in term.parents]
    file.write("".join(["[outline]\\n", *lines]).encode())
    return Counter()


FORMATS = [OntologyReader("outline", opens_with(r"\\[outline]"), statements), OntologyWriter("outline", ".out", write)]
"""
PAIRS = """
from curation.formats.mappings.incoming import AlignmentReader, Incoming
from curation.formats.mappings.outgoing import AlignmentWriter, full_table
from curation.formats.mappings.slots import REQUIRED, UNSPECIFIED, Table
from curation.formats.registry import opens_with


def read(source, report):
    rows = [dict(zip(REQUIRED, [*line.split(), UNSPECIFIED])) for line in source.read_text().splitlines()[1:]]
    return Incoming(Table(rows), list(range(2, len(rows) + 2)))


def write(alignment, file):
    table = full_table(alignment)
    lines = [" ".join(row[slot] for slot in REQUIRED[:3]) for row in table.records]
    file.write("\\n".join(["PAIRS", *lines]).encode())
    return table


FORMATS = [AlignmentReader("pairs", opens_with("PAIRS"), read), AlignmentWriter("pairs", ".pairs", write)]
"""
PROGRAM = """
import curation

outline = curation.load(curation.export(curation.load("first.out"), "second.out"))
print(outline.summary()["format"], curation.load(curation.export(outline, "third.ttl"))["urn:x#heart"].parents)
pairs = curation.Alignment(outline, outline, [curation.Mapping("urn:x#heart", "urn:x#organ")])
print(curation.read_alignment(curation.export(pairs, "a.pairs")).mappings[0].pair)
"""


def test_a_new_format_is_one_file_and_its_name_in_the_table(tmp_path):
    copy = shutil.copytree(Path(curation.__file__).parent, tmp_path / "curation")
    (copy / "formats" / "outline.py").write_text(OUTLINE)
    (copy / "formats" / "mappings" / "pairs.py").write_text(PAIRS)
    table = (copy / "formats" / "registry.py").read_text()
    table = re.sub(r'("Alignment\w+": ")', r"\1mappings.pairs ", re.sub(r'("Ontology\w+": ")', r"\1outline ", table))
    (copy / "formats" / "registry.py").write_text(table)
    (tmp_path / "first.out").write_text("[outline]\nurn:x#heart urn:x#organ\n")
    done = subprocess.run([sys.executable, "-c", PROGRAM], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["outline (<Term organ 'organ'>,)", "('urn:x#heart', 'urn:x#organ')"], (
        done.stderr
    )
