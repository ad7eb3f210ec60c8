"""What a reader of ontologies offers, and which one a file needs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from curation.formats.io.streams import Source
from curation.formats.owl.collector import Collector
from curation.formats.owl.statements import Statement, collect
from curation.formats.registry import Reader, fitting


@dataclass(frozen=True)
class OntologyReader(Reader):
    """`statements` are all that most formats need. RDF and OBO, whose files are the largest, use `direct` for speed."""

    statements: Callable[[Source], Iterator[Statement]] | None = None
    direct: Callable[[Source, Collector], None] | None = None
    own_iris: Callable[[Source], list[str]] | None = None
    """The IRI and the version IRI that a file gives itself; None if no ontology can import such a file."""

    def collect(self, source: Source, collector: Collector) -> None:
        if self.direct:
            self.direct(source, collector)
        elif self.statements:
            collect(self.statements(source), source, collector)


def reader_of(source: Source) -> OntologyReader:
    """What is in no other format is taken for a term list, whose reader says what it misses."""
    return fitting(OntologyReader, source)[0]


def iris_in_header(
    statements: Callable[[Source], Iterator[Statement]], *, whole: bool = False
) -> Callable[[Source], list[str]]:
    """Some readers go through all of a file before their first statement, so they get only its start, if they can."""

    def own_iris(source: Source) -> list[str]:
        start = source if whole else Source(source.name, source.head.encode(errors="replace"))
        return next((list(tree[1:]) for _, tree in statements(start) if tree[0] == "Ontology"), [])

    return own_iris
