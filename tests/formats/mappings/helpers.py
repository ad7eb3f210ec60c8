import warnings
from collections import Counter
from pathlib import Path

from curation import CurationWarning, export, read_alignment
from curation.formats.io.streams import from_bytes
from curation.model.builder import from_axioms

SAMPLES = Path(__file__).parent / "samples"
ORGANS, ORGANS_RDF = SAMPLES / "organs.sssom.tsv", SAMPLES / "organs.rdf"
A, B = "https://example.org/a/", "https://example.org/b#"
HEADER = (
    f"#curie_map:\n#  A: {A}\n#  B: {B}\n#mapping_set_id: https://example.org/set\n#license: https://example.org/l\n"
)
LEXICAL = "semapv:LexicalMatching"


def sssom(*rows, more="", header=HEADER):
    """Rows are "subject;predicate;object;further cells". The first is on line 7."""
    lines = [f"subject_id;predicate_id;object_id;mapping_justification;{more}".rstrip(";")]
    for row in rows:
        cells = row.split(";")
        lines.append(";".join([*cells[:3], LEXICAL, *cells[3:]]))
    return header + "".join(line.replace(";", "\t") + "\n" for line in lines)


def read(content, *ontologies, **options):
    return read_alignment(
        from_bytes(content.encode() if isinstance(content, str) else content, "given"), *ontologies, **options
    )


def quietly(function, *arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CurationWarning)
        return function(*arguments, **options)


def again(alignment, path):
    return read_alignment(export(alignment, path))


def same_rows(one, other):
    return Counter(one) == Counter(other)


def two_ontologies():
    return (
        from_axioms("a", labels={f"{A}{number}": f"a {number}" for number in range(1, 4)}),
        from_axioms("b", labels={f"{B}{number}": f"b {number}" for number in range(1, 4)}),
    )
