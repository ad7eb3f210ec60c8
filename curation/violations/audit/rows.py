"""The rows against each other, and each row's two labels. None of it needs an ontology."""

from collections import Counter
from collections.abc import Iterator

from curation.formats.mappings.outgoing import predicate_iri
from curation.model import Alignment, Mapping, Relation
from curation.model.columns import Field
from curation.model.progress import track
from curation.model.vocabulary import NO_TERM_FOUND, namespace_of
from curation.model.wording import quoted
from curation.text.judge import judge
from curation.violations.audit.finding import ERROR, WARNING, Fix, RowFinding, on_row, where
from curation.violations.audit.terms import Terms

_OTHERS_NAMED = 3
_WHO_SAYS = ("mapping_justification", "author_id", "author_label", "mapping_tool", "mapping_source")


def findings(alignment: Alignment, terms: Terms) -> Iterator[RowFinding]:
    links = [one for one in alignment if "" not in one.pair and NO_TERM_FOUND not in one.pair]
    equal = [one for one in links if one.relation is Relation.EXACT and not one.negated]
    by_pair: dict[tuple[str, ...], list[Mapping]] = {}
    for mapping in links:
        by_pair.setdefault(tuple(sorted(mapping.pair)), []).append(mapping)
    yield from _duplicates(alignment)
    yield from (one for rows in by_pair.values() if len(rows) > 1 for one in _contradictions(rows, terms))
    yield from _matched_after_all(alignment, terms)
    yield from _near_twins(equal, terms)
    yield from _one_to_many(equal, terms)


def _duplicates(alignment: Alignment) -> Iterator[RowFinding]:
    """SSSOM lets a set state a mapping once for each justification and author."""
    seen: dict[tuple[object, ...], list[Mapping]] = {}
    uses = Counter(one.pair for one in alignment)
    for mapping in (one for one in alignment if uses[one.pair] > 1):
        cells = dict(mapping.columns)
        ends = mapping.subject or cells.get("subject_label"), mapping.object or cells.get("object_label")
        sources = (cells.get("subject_source"), cells.get("object_source")) if NO_TERM_FOUND in ends else ()
        key = *ends, *sources, predicate_iri(mapping), mapping.negated, *map(cells.get, _WHO_SAYS)
        earlier = seen.setdefault(key, [])
        if mapping in earlier:
            first = earlier[earlier.index(mapping)]
            fix = Fix("Take the copy out", True)
            yield on_row(mapping, "duplicate", WARNING, f"It is a copy of {where(first)}.", fix=fix, others=(first,))
            continue
        if earlier:
            message = f"It repeats {where(earlier[0])}, but for some other cells."
            yield on_row(mapping, "duplicate", WARNING, message, fix=Fix("Take the row out"), others=(earlier[0],))
        earlier.append(mapping)


def _contradictions(rows: list[Mapping], terms: Terms) -> Iterator[RowFinding]:
    def said(one: Mapping) -> object:
        if one.relation is Relation.OTHER:
            return one.predicate, one.pair
        return one.relation if one.pair == rows[0].pair else one.relation.inverse

    def clash(one: Mapping, other: Mapping) -> bool:
        if one.negated or other.negated:
            return one.negated != other.negated and said(one) == said(other)
        return Relation.OTHER not in (one.relation, other.relation) and said(one) != said(other)

    kinds = list({(said(one), one.negated): one for one in reversed(rows)}.values())
    for row in rows:
        if others := tuple(other for other in kinds if clash(row, other)):
            against = f"the row on {where(others[0])} says that {others[0].sentence(terms.label)}"
            message = f"It says that {row.sentence(terms.label)}, but {against}."
            yield on_row(row, "contradiction", ERROR, message, others=others)


def _matched_after_all(alignment: Alignment, terms: Terms) -> Iterator[RowFinding]:
    """A warning only, since the row may speak of a source that it does not name."""
    for row in alignment:
        if row.pair.count(NO_TERM_FOUND) != 1 or row.negated:
            continue
        side = row.pair.index(NO_TERM_FOUND)
        slot, term = ("subject_source", "object_source")[side], row.pair[1 - side]
        others = tuple(
            one
            for one in alignment.involving(term)
            if NO_TERM_FOUND not in one.pair and not one.negated and one.relation is row.relation
            if dict(one.columns).get(slot) == dict(row.columns).get(slot)
        )
        if others:
            against = f"the row on {where(others[0])} says that {others[0].sentence(terms.label)}"
            message = f"It says that {row.sentence(terms.label)}, but {against}."
            yield on_row(row, "contradiction", WARNING, message, fix=Fix("Take the row out"), others=others)


def _near_twins(equal: list[Mapping], terms: Terms) -> Iterator[RowFinding]:
    for row in track(equal, "Comparing the labels"):
        one, other = terms.name(row, 0), terms.name(row, 1)
        if one and other and one != other and (found := judge(one, other).why) and not _share_a_name(row, terms):
            message = f"{quoted(one)} and {quoted(other)} are said to be the same, but differ: {found}."
            yield on_row(row, "near_twin", WARNING, message)


def _share_a_name(row: Mapping, terms: Terms) -> bool:
    """Whether an ontology itself gives one term the other's label as an exact synonym."""
    for side, iri in enumerate(row.pair):
        if (home := terms.home(iri)) is not None and iri in home.numbers:
            exact = (name for name, _, scope in home[iri].names if scope in (Field.LABEL, Field.EXACT_SYNONYM))
            if terms.name(row, 1 - side).casefold() in map(str.casefold, exact):
                return True
    return False


def _one_to_many(equal: list[Mapping], terms: Terms) -> Iterator[RowFinding]:
    """One partner in each of several vocabularies is no group."""
    groups: dict[tuple[str, str], list[Mapping]] = {}
    uses = Counter(iri for row in equal for iri in row.pair)
    for row in equal:
        if (
            row.subject != row.object
            and max(uses[row.subject], uses[row.object]) > 1
            and not any(map(terms.is_obsolete, row.pair))
        ):
            for one, partner in (row.pair, row.pair[::-1]):
                groups.setdefault((one, namespace_of(partner)), []).append(row)
    for (one, _), rows in groups.items():
        partners = {row.pair[row.subject == one]: row for row in reversed(rows)}
        for row in rows if len(partners) > 1 else ():
            own = row.pair[row.subject == one]
            others = [(iri, other) for iri, other in reversed(partners.items()) if iri != own]
            named = ", ".join(f"{quoted(terms.label(iri))} ({where(other)})" for iri, other in others[:_OTHERS_NAMED])
            more = f" and {len(others) - _OTHERS_NAMED:,} more" * (len(others) > _OTHERS_NAMED)
            message = f"{quoted(terms.label(one))} is the same as {quoted(terms.label(own))}, and as {named}{more}."
            yield on_row(row, "one_to_many", WARNING, message, others=tuple(dict(others).values()), detail=one)
