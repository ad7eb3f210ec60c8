"""Where an ontology came from, so that its complete source can be streamed again."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from curation.model.axioms import Axiom


@dataclass(frozen=True)
class Document:
    """One file, download or in-memory graph that was read."""

    location: str | None
    """An absolute path, or a URL without its credentials; None for what came from no file."""
    digest: str
    """SHA-256 of the bytes as stored, in hexadecimal."""
    format: str
    content: bytes | None = field(default=None, repr=False)
    """The bytes themselves, kept only when they were read from memory."""
    imports: tuple["Document", ...] = ()
    """Every imported document that was found and read, directly or not."""
    name: str = ""
    """The file's name, which can settle its format and its base IRI when `content` is read again."""
    known_as: str = ""
    """The digest by which a workspace knows this content, which was then packed differently or had other line ends."""
    encoding: str | None = None
    """The one that had to be named, since this file or one that it imports is not UTF-8."""


@dataclass(frozen=True)
class AddedAxiom:
    axiom: Axiom
    note: str
    """Where it came from, in words. It is written as an annotation of the axiom."""


@dataclass(frozen=True)
class AddedSynonym:
    iri: str
    text: str
    language: str
    note: str


@dataclass(frozen=True)
class Reading:
    """What the reader of a file mended, skipped or had no use for."""

    warnings: tuple[str, ...] = ()
    """What was mended or skipped, each as a sentence."""
    unused: Mapping[str, int] = field(default_factory=dict)
    """Statements that the model has no place for, counted by kind. They stay in the source."""
    missing_imports: tuple[str, ...] = ()
    annotation_properties: tuple[str, ...] = ()
    """Those that were declared. They are no entities of the model."""
    is_thesaurus: bool = False
    """Whether most of what the model has as classes are SKOS concepts."""
