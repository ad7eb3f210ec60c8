"""Finds the terms of a map that gives codes, and no IRIs, in the ontologies that it is read with."""

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

from curation.formats.codings import coding_of, iri_of
from curation.formats.mappings.incoming import Incoming
from curation.formats.mappings.report import Report
from curation.model.ontologies import namespaces
from curation.model.ontology import Ontology
from curation.model.vocabulary import NO_TERM_FOUND

UNNAMED = "urn:codes:"
"""Begins the system of codes whose file does not say what they are codes of."""

_ENDS = ("subject", "object")


class _Found(NamedTuple):
    iris: dict[str, str]
    """By the text of the cell."""
    fit: int
    notes: set[str]


def look_up(incoming: Incoming, ontologies: Sequence[Ontology], report: Report) -> None:
    """Each column goes with the ontology that fits it best. Where that is a tie, they go in the order given."""
    found = [_found_in(ontologies, incoming, end) for end in _ENDS]
    best = max(permutations(range(len(ontologies)), 2), key=lambda at: found[0][at[0]].fit + found[1][at[1]].fit)
    for end, each, place in zip(_ENDS, found, best, strict=True):
        report.notes += each[place].notes
        for record in incoming.table.records:
            if iri := each[place].iris.get(record.get(f"{end}_id", "")):
                record[f"{end}_id"] = iri


def _found_in(ontologies: Sequence[Ontology], incoming: Incoming, end: str) -> list[_Found]:
    labels = {row.get(f"{end}_id", ""): row.get(f"{end}_label", "") for row in incoming.table.records}
    cells = [cell for cell in labels if cell not in ("", NO_TERM_FOUND)]
    if incoming.any_iri:
        codings = {cell: coding_of(cell) for cell in cells if not any(cell in one.numbers for one in ontologies)}
    else:
        codings = {cell: ("", cell) for cell in cells if ":" not in cell}
    found = []
    for ontology in ontologies:
        iris, notes = _terms(codings, ontology)
        # Two lists may both count from 1, so a term counts double if it has the row's label, or its very IRI.
        fit = sum(1 + (labels[cell].casefold() == ontology.label(iri).casefold()) for cell, iri in iris.items())
        fit += 2 * sum(ontology.get(cell) is not None for cell in cells if cell not in codings)
        if iris and not incoming.any_iri:
            # A code that the list lacks is kept, and is reported with the other absent terms.
            space = ontology.derived(namespaces).most_common(1)[0][0]
            iris = {code: iri_of(space, code) for code in codings} | iris
        found.append(_Found(iris, fit, notes))
    return found


def _terms(codings: dict[str, tuple[str, str]], ontology: Ontology) -> tuple[dict[str, str], set[str]]:
    """A list of terms names no system, so it can stand for any, but not for two."""
    is_one_system = len({system for system, _ in codings.values()}) == 1
    iris, notes, by_code = {}, set[str](), ontology.derived(_by_code) if codings else {}
    for cell, (system, code) in codings.items():
        terms = by_code.get(code) or by_code.get(code.removesuffix(".0"), {})  # as pandas saves a column with a gap
        if system in terms:
            iris[cell] = terms[system]
        elif is_one_system and len(terms) == 1:
            ((own, iri),) = terms.items()
            if not system or system.startswith((UNNAMED, "urn:usagi:")):
                iris[cell] = iri
            elif own.startswith("urn:terms:"):
                iris[cell] = iri
                notes.add(f"Took the codes of {system} for those of {ontology.name}.")
        elif not system and (term := ontology.get(code)):
            iris[cell] = term.iri
    return iris, notes


def _by_code(ontology: Ontology) -> dict[str, dict[str, str]]:
    """For each code, its IRI in each system."""
    found: dict[str, dict[str, str]] = {}
    for iri in ontology.iris:
        system, code = coding_of(iri)
        found.setdefault(code, {})[system] = iri
    return found
