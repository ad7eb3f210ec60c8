"""Links between relations as N-Triples or SSSOM/TSV, written a block at a time."""

import hashlib
import os
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from curation.formats.identifiers import percent_encoded
from curation.formats.io.atomic import packed_by_name
from curation.formats.mappings import slots
from curation.formats.mappings.header import comment_lines
from curation.formats.mappings.prefixes import BUILT_IN, Compressor
from curation.formats.tables.cells import line_of
from curation.model.columns import Codes, Ints
from curation.model.errors import UsageError

Block = tuple[Ints, Codes, Ints]
"""The numbers of some links' subjects, predicates and objects."""

_COLUMNS = "subject_id subject_label predicate_id object_id object_label mapping_justification"


class LinkSet(NamedTuple):
    iris: Sequence[str]
    labels: Sequence[str]
    linked: Sequence[int]
    """The relations that have any link."""
    predicates: Sequence[str]
    blocks: Callable[[], Iterable[Block]]


def write_links(links: LinkSet, path: str | os.PathLike[str]) -> None:
    writer = writer_for(path)
    with packed_by_name(path, level=3) as file:
        file.writelines(text.encode(errors="replace") for text in writer(links))


def writer_for(path: str | os.PathLike[str]) -> Callable[[LinkSet], Iterator[str]]:
    name = os.fspath(path).lower().removesuffix(".gz")
    if name.endswith((".nt", ".ttl")):
        return _n_triples
    if name.endswith(".tsv"):
        return _sssom
    raise UsageError(f"The name {path} does not say how to write links: end it in .nt, .ttl or .sssom.tsv.")


def _n_triples(links: LinkSet) -> Iterator[str]:
    ends, predicates = ([f"<{percent_encoded(iri)}> " for iri in own] for own in (links.iris, links.predicates))
    return _lines(links, ends, predicates, [end + ".\n" for end in ends])


def _sssom(links: LinkSet) -> Iterator[str]:
    compressor = Compressor({})
    ends = [""] * len(links.iris)
    for number in links.linked:
        curie = compressor.compress(percent_encoded(links.iris[number]))
        ends[number] = line_of([curie, links.labels[number], ""], "\t")
    predicates = [line_of([compressor.compress(iri), ""], "\t") for iri in links.predicates]
    prefixes = {prefix: iri for prefix, iri in compressor.used.items() if prefix not in BUILT_IN}
    digest = hashlib.sha256(repr((ends, predicates, prefixes)).encode(errors="replace"))
    for block in links.blocks():
        digest.update(np.column_stack(block).astype("<i4").tobytes())
    metadata = {
        "mapping_set_id": uuid.uuid5(uuid.NAMESPACE_URL, slots.OURS + digest.hexdigest()).urn,
        "license": slots.UNSPECIFIED_LICENSE,
        "mapping_tool": "ontocurate",
    }
    yield "\n".join([*comment_lines(slots.Table([], metadata, prefixes)), _COLUMNS.replace(" ", "\t"), ""])
    yield from _lines(links, ends, predicates, [end + "semapv:LogicalReasoning\n" for end in ends])


def _lines(links: LinkSet, *texts: Sequence[str]) -> Iterator[str]:
    """Each link as the text of its subject, of its predicate and of its object."""
    first, middle, last = (np.array(own, object) for own in texts)
    for subjects, predicates, objects in links.blocks():
        yield "".join(np.column_stack([first[subjects], middle[predicates], last[objects]]).ravel())
