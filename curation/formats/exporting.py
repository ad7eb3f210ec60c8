"""Writing an alignment or an ontology, in the format that the file's name calls for."""

import os
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import BinaryIO, Protocol, runtime_checkable

from curation.formats.io.atomic import packed, packed_by_name, replacing, together
from curation.formats.io.decoding import encoded
from curation.formats.mappings import in_place, several
from curation.formats.mappings.finishing import finished
from curation.formats.mappings.outgoing import AlignmentWriter
from curation.formats.mappings.prefixes import BUILT_IN, PREFIX
from curation.formats.mappings.slots import Table
from curation.formats.rdf.graph import OntologyWriter
from curation.formats.registry import Writer, registered
from curation.model.alignment import Alignment
from curation.model.errors import UsageError, warn
from curation.model.garbage import collector_paused
from curation.model.ontology import Ontology
from curation.model.progress import Progress, reporting
from curation.model.values import as_literal
from curation.model.wording import counted

_HOLD_LITERALS = ("sssom", "sssom-csv", "sssom-json", "csv")
_OTHER_NAMES = {"ttl": "turtle", "rdf/xml": "rdfxml", "bio-ml": "bioml"}


@runtime_checkable
class SelfWriting(Protocol):
    """A result of a higher package, such as the links of `reconcile`, which knows its own formats."""

    def write(self, path: str | os.PathLike[str], /) -> object: ...


def export(
    content: "Alignment | Ontology | SelfWriting",
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    prefixes: dict[str, str] | None = None,
    progress: Progress | None = None,
    columns: Collection[str] = (),
) -> Path:
    """Write an alignment or an ontology, and give the path. A name that ends in .gz is packed.

    An alignment's `format` is sssom (.tsv), sssom-json (.json), sssom-csv (.sssom.csv), csv, xlsx, alignment (.rdf),
    bioml (.bioml.tsv), logmap (.logmap.tsv), owl, skos (.ttl), robot (.robot.tsv), xrefs (.xrefs.obo),
    fhir-r4 (.r4.json) or fhir-r5 (.r5.json). An ontology's is rdfxml (.owl), turtle or obo.
    `prefixes` take the place of those that would be derived. What the format cannot hold comes as a `CurationWarning`.
    A set that was read from SSSOM/TSV is written back as it was but for what changed, and gains the `columns` named.
    Several that were read together become one set; or, if `path` is a folder, each is written back there by its name.

    >>> alignment = curation.sample()
    >>> curation.export(alignment, "mappings.sssom.tsv").name
    'mappings.sssom.tsv'
    >>> len(curation.load(curation.export(alignment.source, "mouse.owl"))) == len(alignment.source)
    True
    """
    if isinstance(content, SelfWriting):
        if format or prefixes:
            raise UsageError(f"For {type(content).__name__} the name of the file alone tells the format")
        with reporting(progress):
            content.write(path)
        return Path(path)
    if not isinstance(content, Alignment | Ontology):
        parts = [f".{part}" for part in ("alignment", "ontology") if hasattr(content, part)]
        hint = f": pass its {' or '.join(parts)}" if parts else ""
        raise UsageError(f"Only an Alignment or an Ontology can be exported, not a {type(content).__name__}{hint}")
    content = _with_unmatched(content) if isinstance(content, Alignment) else content
    if isinstance(content, Alignment) and goes_to_its_files(content, path):
        if format not in (None, "sssom"):
            raise UsageError(f"The sets are written to a folder as SSSOM/TSV; for {format}, name a file")
        with together():
            for name, part in several.by_file(content).items():
                export(part, Path(path) / name, format="sssom", prefixes=prefixes, progress=progress, columns=columns)
        return Path(path)
    name = Path(path).name
    chosen = export_format(name, ontology=isinstance(content, Ontology), format=format)
    in_place.check_columns(columns)
    if isinstance(content, Alignment):
        content = _with_literals(content, chosen)
    with reporting(progress), collector_paused(), together(), packed_by_name(path) as file:
        if isinstance(content, Ontology):
            notes = _write_ontology(content, file, chosen, prefixes or {})
        elif chosen == "sssom" and (read := in_place.file_of(content)):
            written = in_place.rewritten(finished(_with_prefixes(content, prefixes or {})), read, columns)
            file.write(encoded(written.content.decode(), read.encoding))
            if written.companion:
                with replacing(companion_path(path)) as beside:
                    beside.write(written.companion)
            notes = _notes(content, written.table)
        else:
            notes = _write_alignment(content, file, chosen, name, prefixes or {})
    for note in notes:
        warn(f"{name}: {note}")
    return Path(path)


def left_out(
    alignment: Alignment, name: str | os.PathLike[str], *, format: str | None = None, columns: Collection[str] = ()
) -> list[str]:
    """What `export` would warn of for a file of this name or ending, such as the rows that its format cannot hold."""
    chosen = export_format(name, format=format)
    alignment = _with_literals(_with_unmatched(alignment), chosen)
    if chosen == "sssom" and (read := in_place.file_of(alignment)):
        return _notes(alignment, in_place.rewritten(finished(alignment), read, columns).table)
    return _write_alignment(alignment, BytesIO(), chosen, Path(name).name, {})


def _with_unmatched(alignment: Alignment) -> Alignment:
    return replace(alignment, mappings=(*alignment, *alignment.unmatched), unmatched=())


def _with_literals(alignment: Alignment, format: str) -> Alignment:
    if format not in _HOLD_LITERALS:
        return alignment
    return alignment.with_mappings(as_literal(row, alignment.ontologies) for row in alignment)


def goes_to_its_files(alignment: Alignment, path: str | os.PathLike[str]) -> bool:
    return len(alignment.files) > 1 and Path(path).expanduser().is_dir()


def companion_path(path: str | os.PathLike[str], ending: str = ".sssom.yml") -> Path:
    """A file that goes beside a set; by default its header, where it keeps that apart."""
    stem = Path(Path(path).name.removesuffix(".gz")).stem.removesuffix(".sssom")
    return Path(path).with_name(stem + ending)


def rejections_path(path: str | os.PathLike[str]) -> Path:
    return companion_path(path, ".rejected.sssom.tsv")


def ontology_bytes(ontology: Ontology) -> bytes:
    """The whole ontology, its imports included, as gzipped Turtle that `load_bytes` reads."""
    content = BytesIO()
    with packed(content) as file:
        _write_ontology(ontology, file, "turtle", {})
    return content.getvalue()


def export_format(name: str | os.PathLike[str], *, ontology: bool = False, format: str | None = None) -> str:
    """The format that `export` would write. Call it before long work, to hear of a wrong name early."""
    kind: type[Writer] = OntologyWriter if ontology else AlignmentWriter
    what = "an ontology" if ontology else "an alignment"
    formats = {known: writer.endings for known, writer in registered(kind).items()}
    endings = {ending: known for known, listed in formats.items() for ending in listed.split()}
    if format is not None:
        wanted = format.lower().lstrip(".")
        for known in (wanted, _OTHER_NAMES.get(wanted), endings.get(f".{wanted}")):
            if known in formats:
                return known
        raise UsageError(f"{format!r} is no format for {what}; use one of {', '.join(formats)}")
    fitting = [ending for ending in endings if Path(name).name.lower().removesuffix(".gz").endswith(ending)]
    if not fitting:
        usual = ", ".join(listed.split()[0] for listed in formats.values())
        raise UsageError(f"The name {Path(name).name} tells no format for {what}; end it in one of {usual}")
    return endings[max(fitting, key=len)]


@collector_paused()
def _write_ontology(ontology: Ontology, file: BinaryIO, format: str, prefixes: dict[str, str]) -> list[str]:
    from curation.formats.rereading import graph_of

    lost = Counter[str]()
    graph = graph_of(ontology, lost)
    graph.prefixes = {prefix: iri for prefix, iri in graph.prefixes.items() if iri not in prefixes.values()} | prefixes
    lost += registered(OntologyWriter)[format].write(graph, ontology, file)
    return [f"left out {'; '.join(f'{what} ({count:,})' for what, count in lost.items())}."] if lost else []


def _write_alignment(
    alignment: Alignment, file: BinaryIO, format: str, name: str, prefixes: dict[str, str]
) -> list[str]:
    writer = registered(AlignmentWriter)[format]
    write = writer.variants.get(Path(name.lower().removesuffix(".gz")).suffix, writer.write)
    return _notes(alignment, write(finished(_with_prefixes(several.as_one_set(alignment), prefixes)), file))


def _notes(alignment: Alignment, table: Table) -> list[str]:
    notes = [*alignment.cautions, *table.cautions]
    if table.respelled:
        notes.append(f"SSSOM needs CURIEs in {', '.join(table.respelled)}: other values were given the prefix text.")
    if table.lost_rows:
        kinds = ", ".join(f"{count:,} {kind}" for kind, count in table.lost_rows.items())
        notes.append(f"left out {counted(table.lost_rows.total(), 'mapping')} that this format cannot hold: {kinds}.")
    parts = [f"{what} in {counted(count, 'row')}" for what, count in table.left_out.items()]
    parts += [f"the metadata {', '.join(table.lost_metadata)}"] if table.lost_metadata else []
    return [*notes, f"left out {'; '.join(parts)}."] if parts else notes


def _with_prefixes(alignment: Alignment, prefixes: dict[str, str]) -> Alignment:
    for prefix, namespace in prefixes.items():
        if (known := (alignment.prefixes | BUILT_IN).get(prefix, namespace)) != namespace:
            raise UsageError(f"The prefix {prefix} already stands for {known} in this alignment")
        if not PREFIX.fullmatch(prefix):
            raise UsageError(f"{prefix!r} cannot be a prefix: use letters, digits and underscores, a letter first")
    return replace(alignment, prefixes=prefixes | alignment.prefixes)
