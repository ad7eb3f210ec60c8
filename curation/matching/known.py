"""What a mapping set already says about two ontologies, so that `match` gives only what is new."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path

import numpy as np

from curation.matching.arrays import Flags, Numbers, distinct, find, pack, unpack
from curation.model import Alignment, Mapping, Ontology, Relation
from curation.model.errors import UsageError, warn
from curation.model.ontologies import Ontologies
from curation.model.vocabulary import NO_TERM_FOUND
from curation.present.markup import counted


@dataclass(frozen=True)
class Known:
    rows: tuple[Mapping, ...]
    """Those that link the two ontologies, each from the source to the target."""
    unmatched: tuple[Numbers, Numbers]
    """On each side, the terms that are said to have no match."""
    stated: Numbers
    """The pairs of all rows, asserted or denied."""
    equal: Numbers

    @cached_property
    def denied(self) -> Numbers:
        """The pairs that are said not to be the same, or are given another relation."""
        return np.setdiff1d(self.stated, self.equal)

    def rules_out(self, pairs: Numbers) -> Flags:
        """Whether a pair was denied or given another relation, or has a term that is said to have no match."""
        subjects, objects = unpack(pairs)
        closed = np.isin(subjects, self.unmatched[0]) | np.isin(objects, self.unmatched[1])
        return np.asarray((closed | (find(self.stated, pairs) >= 0)) & (find(self.equal, pairs) < 0))

    def has_partner(self, pairs: Numbers) -> Flags:
        """Whether either term has a known equal."""
        (subjects, objects), taken = unpack(pairs), unpack(self.equal)
        return np.isin(subjects, taken[0]) | np.isin(objects, taken[1])


def with_rejections(given: str | PathLike[str]) -> list[str | PathLike[str]]:
    """A workspace exports its rejections to a file beside the set."""
    from curation.formats.exporting import rejections_path

    path = Path(given).expanduser()
    beside = rejections_path(path) if path.is_file() else path
    return [given, beside] if beside != path and beside.is_file() else [given]


def consulted(given: Alignment | str | PathLike[str] | None, ontologies: Sequence[Ontology]) -> Alignment | None:
    """What was given as `known`, under the IRIs that these ontologies use."""
    if given is None:
        return None
    from curation.formats.alignments import read_alignment
    from curation.formats.mappings.membership import under_their_iris

    if isinstance(given, str | PathLike):
        given = read_alignment(with_rejections(given))
    if not isinstance(given, Alignment):
        raise UsageError(f"known must be an Alignment or the path of one, not a {type(given).__name__}")
    return under_their_iris(given, ontologies)


def known_of(given: Alignment | None, source: Ontology, target: Ontology) -> Known:
    """Rows about other ontologies are ignored."""
    rows, unmatched = linking_rows(given or (), Ontologies((source, target))), (list[int](), list[int]())
    for row in given or ():
        if NO_TERM_FOUND in row.pair:
            iri = row.object if row.subject == NO_TERM_FOUND else row.subject
            for terms, ontology in zip(unmatched, (source, target), strict=True):
                if iri in ontology.numbers and row.relation is Relation.EXACT and not row.negated:
                    terms.append(ontology.numbers[iri])
    if given and not rows and not any(unmatched):
        message = f"None of the known rows links {source.name} to {target.name}, so they changed nothing."
        warn(message)
    ends = np.array([(source.numbers[row.subject], target.numbers[row.object]) for row in rows], np.int64)
    pairs = pack(*ends.reshape(-1, 2).T)
    equal = pairs[np.array([row.relation is Relation.EXACT and not row.negated for row in rows], bool)]
    closed = np.array(unmatched[0], np.int64), np.array(unmatched[1], np.int64)
    return Known(rows, closed, distinct(pairs), distinct(equal))


def linking_rows(given: Iterable[Mapping], ontologies: Ontologies) -> tuple[Mapping, ...]:
    """Those of the rows that link two of the ontologies, each from the earlier to the later."""
    rows = (turned(row) if ontologies.is_backwards(*row.pair) else row for row in given)
    return tuple(row for row in rows if all(iri in home.numbers for home, iri in ontologies.ends(row.pair)))


def turned(mapping: Mapping) -> Mapping:
    """The same statement, from the object's side."""
    ends = replace(mapping, subject=mapping.object, object=mapping.subject, columns=())
    return ends.with_relation(mapping.relation.inverse)


def repaired_beside(known: Iterable[Mapping], alignment: Alignment, strategy: str | None = None) -> Alignment:
    """The alignment, repaired so that it is coherent together with the known rows, of which none gives way."""
    from curation.repairs import repair
    from curation.repairs.strategy import DEFAULT_STRATEGY

    held = [row for row in known if row.directions]
    if held:
        mended = repair(Alignment(ontologies=alignment.ontologies, mappings=held))
        held = list(mended.alignment)
        if len(mended):
            caution = (
                "The known rows conflict among themselves: see `check`. The proposals were checked against a coherent "
                f"part of them, in which {counted(len(mended), 'row')} gave way."
            )
            alignment = replace(alignment, warnings=(*alignment.warnings, caution))
    whole = repair(
        alignment.with_mappings((*held, *alignment)), strategy=strategy or DEFAULT_STRATEGY, locked=held
    ).alignment
    stated = {row.pair for row in held}
    return whole.with_mappings(mapping for mapping in whole if mapping.pair not in stated)
