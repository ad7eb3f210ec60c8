"""What a set that has changed must bring up to date before it is written, in whichever format."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

from curation.formats.mappings import slots
from curation.formats.mappings.outgoing import predicate_iri, set_sources
from curation.formats.mappings.prefixes import is_iri
from curation.formats.mappings.provenance import content_hash
from curation.model.alignment import Alignment
from curation.model.mapping import Mapping
from curation.model.vocabulary import NO_TERM_FOUND, namespace_of

_EDITED = re.compile(r"\+edit\.[0-9a-f]{8}$")


def finished(alignment: Alignment) -> Alignment:
    """The alignment with a version, record identifiers, cardinalities and sources that fit its rows."""
    file = alignment.files[0] if len(alignment.files) == 1 else None
    now = content_hash(alignment) if file and file.content_hash else ""
    if file and now and now == file.content_hash:
        return alignment
    if file and file.version and alignment.metadata.get("mapping_set_version") == file.version:
        alignment = with_version(alignment, edited(file.version, now))
    alignment = _with_sources(alignment)
    used = {name for mapping in alignment for name, _ in mapping.columns}
    if "record_id" in used:
        alignment = _with_record_ids(alignment)
    if "mapping_cardinality" in used:
        counts = zip(alignment, cardinalities(alignment), strict=True)
        alignment = alignment.with_mappings(
            one._with_cells({"mapping_cardinality": text}) if _has_cardinality(one) else one for one, text in counts
        )
    return alignment


def with_version(alignment: Alignment, version: str) -> Alignment:
    return replace(alignment, metadata=alignment.metadata | {"mapping_set_version": version})


def released(version: str) -> str:
    return _EDITED.sub("", version)


def edited(version: str, digest: str) -> str:
    """Only its owner can name a release. This says what it was made from, and differs for other rows.

    An address with more at its end would lead nowhere.
    """
    return version if "://" in version else f"{released(version)}+edit.{digest[:8]}"


def cardinalities(alignment: Alignment) -> list[str]:
    """Each row's `mapping_cardinality`, within its `cardinality_scope`."""
    rows = [(_scope(one, alignment.metadata), _end(one, 0), _end(one, 1)) for one in alignment]
    links = {row for row in rows if NO_TERM_FOUND not in row}
    objects, subjects = (Counter((row[0], row[side]) for row in links) for side in (1, 2))
    return [
        f"{int(subject != NO_TERM_FOUND)}:{int(object_ != NO_TERM_FOUND)}"
        if NO_TERM_FOUND in (subject, object_)
        else f"{'n' if subjects[scope, object_] > 1 else 1}:{'n' if objects[scope, subject] > 1 else 1}"
        for scope, subject, object_ in rows
    ]


def _has_cardinality(mapping: Mapping) -> bool:
    return mapping.origin is None or "mapping_cardinality" in dict(mapping.columns)


def _end(mapping: Mapping, side: int) -> str:
    return mapping.pair[side] or f"literal {dict(mapping.columns).get(('subject_label', 'object_label')[side])}"


def _scope(mapping: Mapping, metadata: dict[str, Any]) -> tuple[str, ...]:
    cells = dict(mapping.columns)
    names = slots.split_values(cells.get("cardinality_scope", "")) or metadata.get("cardinality_scope", ())
    if names:
        cells |= {"predicate_id": predicate_iri(mapping), "predicate_modifier": "Not" * mapping.negated}
    return tuple(cells.get(name, "") for name in names)


def _with_record_ids(alignment: Alignment) -> Alignment:
    """All rows have one or none has. A new one is made of the row, under the prefix that the others have."""
    given = [dict(one.columns).get("record_id", "") for one in alignment]
    usual = Counter(namespace_of(name) if is_iri(name) else name.partition(":")[0] + ":" for name in given if name)
    start, taken, mappings = usual.most_common(1)[0][0], set(given), []
    for mapping, name in zip(alignment, given, strict=True):
        new = name or start + content_hash([mapping])
        while not name and new in taken:
            new += "a"
        taken.add(new)
        mappings.append(mapping if name else mapping._with_cells({"record_id": new}))
    return alignment.with_mappings(mappings)


def _with_sources(alignment: Alignment) -> Alignment:
    """Name the ontology that was searched in each new "no term found" row, or in the header."""
    for side, slot in enumerate(("subject_source", "object_source")):
        ontology = alignment.ontologies[-side]
        lacking = {
            id(one)
            for one in alignment
            if one.pair[side] == NO_TERM_FOUND and one.origin is None and slot not in dict(one.columns)
        }
        if not lacking or slot in alignment.metadata:
            continue
        terms = [one for one in alignment if one.pair[side] not in ("", NO_TERM_FOUND)]
        inside = [one for one in terms if one.pair[side] in ontology.numbers]
        stated = Counter(text for one in inside for name, text in one.columns if name == slot)
        spaces = Counter(
            map(namespace_of, [one.pair[side] for one in inside] or ontology or (one.pair[side] for one in terms))
        )
        names = [*dict(stated.most_common(1)), *filter(is_iri, [ontology.iri or ""]), *dict(spaces.most_common(1))]
        if not names:
            continue
        alone = not stated and {namespace_of(one.pair[side]) for one in terms} <= dict(spaces.most_common(1)).keys()
        if "mapping_set_id" not in alignment.metadata and ontology.iri and not stated and set_sources(alignment):
            continue  # a new set names its ontologies in its header
        if alone and any(file.published for file in alignment.files):
            alignment = replace(alignment, metadata=alignment.metadata | {slot: names[0]})
        else:
            alignment = alignment.with_mappings(
                one._with_cells({slot: names[0]}) if id(one) in lacking else one for one in alignment
            )
    return alignment
