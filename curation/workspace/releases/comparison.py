"""What differs between two alignments, or between two releases of one."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from os import PathLike
from typing import NamedTuple

from curation.formats.alignments import read_set
from curation.model import Alignment, Mapping, Ontology
from curation.model.errors import UsageError
from curation.model.mapping import PHRASES
from curation.model.progress import Progress, reporting, track
from curation.model.stubs import is_at_hand
from curation.model.vocabulary import NO_TERM_FOUND, short_id
from curation.model.wording import quoted
from curation.present import markup
from curation.present.listing import Listing
from curation.violations.audit.terms import Terms
from curation.workspace.decisions.edition import Pair
from curation.workspace.decisions.terms import difference, fingerprint

_PHRASES = {
    "added": ("mapping added", "mappings added"),
    "removed": ("mapping removed", "mappings removed"),
    "rejected": ("mapping rejected", "mappings rejected"),
    "replaced": ("mapping replaced", "mappings replaced"),
    "relation": ("relation changed", "relations changed"),
    "relabelled": ("mapping relabelled", "mappings relabelled"),
    "edited": ("row with other cells changed", "rows with other cells changed"),
    "obsolete": ("mapping to an obsolete or absent term", "mappings to obsolete or absent terms"),
    "replacement": ("replacement proposed", "replacements proposed"),
    "changed": ("mapping with a changed term", "mappings with changed terms"),
    "candidate": ("new candidate", "new candidates"),
    "conflict": ("mapping newly in conflict", "mappings newly in conflict"),
}
_LABELS = ("subject_label", "object_label")


class Change(NamedTuple):
    """What happened to one pair of terms."""

    kind: str
    """Between two sets: "added", "removed", "replaced", "relation", "relabelled" or "edited". Between two releases:
    "obsolete", "replacement", "changed", "candidate" or "conflict"."""
    subject: str
    object: str
    text: str


class Changes(Listing[Change]):
    """What differs between two alignments or releases, kind by kind."""

    _noun = "change"
    _columns = ("kind", "what", "subject_id", "object_id")

    def __init__(self, changes: Iterable[Change]) -> None:
        order = list(_PHRASES)
        super().__init__(sorted(changes, key=lambda change: (order.index(change.kind), change)))

    @property
    def counts(self) -> dict[str, int]:
        """The number of changes of each kind."""
        return dict(Counter(change.kind for change in self))

    @property
    def summary(self) -> str:
        parts = (markup.counted(count, *_PHRASES[kind]) for kind, count in self.counts.items())
        return ", ".join(parts) or "no mapping is affected"

    def to_markdown(self) -> str:
        """As release notes."""
        lines = [] if self else ["No mapping has changed."]
        for kind, count in self.counts.items():
            items = (f"- {markup.escape_markdown(one.text)}" for one in self if one.kind == kind)
            lines += [f"## {markup.counted(count, *_PHRASES[kind])}", "", *items, ""]
        return "\n".join(lines).rstrip() + "\n"

    def _cells(self, item: Change) -> tuple[object, ...]:
        return item.kind, item.text, short_id(item.subject), short_id(item.object)


def compare(
    old: Alignment | str | PathLike[str],
    new: Alignment | str | PathLike[str],
    *ontologies: Ontology,
    progress: Progress | None = None,
) -> Changes:
    """The mappings that were added, removed, replaced or changed, and by whom; and those whose terms changed.

    Labels come from the alignments' own ontologies and any further ones, else from their rows.

    >>> alignment = curation.sample()
    >>> curation.compare(alignment, curation.repair(alignment).alignment)
    <Changes: 2 mappings removed>
    """
    if not all(isinstance(one, Alignment | str | PathLike) for one in (old, new)):
        raise UsageError("compare takes two alignments, or their files; for a workspace, pass its .alignment.")
    with reporting(progress):
        old, new = (one if isinstance(one, Alignment) else read_set(one, lenders=ontologies) for one in (old, new))
        before, after = _Rows(old, ontologies), _Rows(new, ontologies)
        common = [key for key in before.rows if key in after.rows]
        changes = [*_came_and_went(before, after), *filter(None, (_altered(before, after, key) for key in common))]
        return Changes([*changes, *changed_terms(old, new, [after.rows[key][0].pair for key in common])])


class _Rows:
    """An alignment's rows by their two ends, of which a literal one goes by its text."""

    def __init__(self, alignment: Alignment, ontologies: Sequence[Ontology]) -> None:
        self._alignment, self._ontologies = alignment, list(filter(is_at_hand, (*alignment.ontologies, *ontologies)))
        self.rows: dict[Pair, list[Mapping]] = {}
        for row in (*alignment, *alignment.unmatched):
            subject, object_ = (
                iri or dict(row.columns).get(slot, "") for iri, slot in zip(row.pair, _LABELS, strict=True)
            )
            self.rows.setdefault((subject, object_), []).append(row)

    def in_words(self, key: Pair) -> str:
        terms, rows = self._terms, self.rows[key]
        labels = {iri: terms.label(iri) if iri else text for iri, text in zip(rows[0].pair, key, strict=True)}
        said = " and ".join(dict.fromkeys(row.sentence(labels.__getitem__) for row in rows))
        return f"{said} ({', '.join(terms.curie(iri) for iri in rows[0].pair if iri not in ('', NO_TERM_FOUND))})"

    def cells(self, key: Pair, *slots: str) -> list[str]:
        return list(
            dict.fromkeys(text for slot in slots for row in self.rows[key] if (text := dict(row.columns).get(slot)))
        )

    def by(self, key: Pair) -> str:
        people = self.cells(key, "author_label", "author_id") or self.cells(key, "reviewer_label", "reviewer_id")
        return f", by {', '.join(people).replace('|', ', ')}" * bool(people)

    @cached_property
    def _terms(self) -> Terms:
        return Terms(self._alignment, self._ontologies)


def _came_and_went(before: _Rows, after: _Rows) -> Iterator[Change]:
    """A term that lost one partner and gained one has had its mapping replaced."""
    gone, come = before.rows.keys() - after.rows.keys(), after.rows.keys() - before.rows.keys()
    for end in (0, 1):
        lost, gained = (Counter(key[end] for key in keys) for keys in (gone, come))
        earlier = {
            key[end]: key for key in gone if lost[key[end]] == gained[key[end]] == 1 and key[end] != NO_TERM_FOUND
        }
        for key in [key for key in come if key[end] in earlier]:
            come.remove(key)
            gone.remove(was := earlier[key[end]])
            yield Change("replaced", *key, f"{after.in_words(key)}{after.by(key)}; before, {before.in_words(was)}")
    yield from (Change("added", *key, after.in_words(key) + after.by(key)) for key in come)
    yield from (Change("removed", *key, before.in_words(key)) for key in gone)


def _altered(before: _Rows, after: _Rows, key: Pair) -> Change | None:
    old, new = before.rows[key], after.rows[key]
    if _claims(old) != _claims(new):
        was = " and ".join(dict.fromkeys("not " * row.negated + _phrase(row) for row in old))
        return Change("relation", *key, f"{after.in_words(key)}{after.by(key)}; it was “{was}”")
    # Two matchers' outputs differ in every score, which is no news.
    if old == new or not all(row.origin for row in (*old, *new)):
        return None
    slots = sorted({slot for row in (*old, *new) for slot, _ in row.columns})
    differing = {
        slot: texts for slot in slots if (texts := (before.cells(key, slot), after.cells(key, slot)))[0] != texts[1]
    }
    told = [f"{slot} is {_quoted(now)}, and was {_quoted(was)}" for slot, (was, now) in differing.items()]
    told += [f"it stands {markup.counted(len(new), 'time')}, and stood {len(old):,}"] * (len(old) != len(new))
    if old[0]._curated and (scores := [str(rows[0].confidence or "empty") for rows in (new, old)])[0] != scores[1]:
        told.append("confidence is {}, and was {}".format(*scores))
    kind = "edited" if differing.keys().isdisjoint(_LABELS) else "relabelled"
    return Change(kind, *key, f"{after.in_words(key)}: {'; '.join(told)}") if told else None


def _phrase(row: Mapping) -> str:
    return PHRASES.get(row.relation) or short_id(row.predicate or "?")


def _quoted(texts: list[str]) -> str:
    return " and ".join(map(quoted, texts)) or "empty"


def changed_terms(old: Alignment, new: Alignment, pairs: list[Pair]) -> Iterator[Change]:
    """Those of the pairs whose terms are not the same in the two alignments' ontologies."""
    releases = zip(old.ontologies, new.ontologies, strict=False)
    earlier = {now: was for was, now in releases if was is not now and len(was.iris) and len(now.iris)}
    for pair in track(pairs if earlier else [], "Comparing terms"):
        ends = new.ontologies.ends(pair)
        prints = [(fingerprint(earlier[home], iri), fingerprint(home, iri)) for home, iri in ends if home in earlier]
        if texts := [text for before, now in prints if (text := difference(before, now))]:
            died = any(before != now and now[1] != "live" for before, now in prints)
            known = [(home, iri) for home, iri in ends if home in earlier and not earlier[home].is_stub]
            if not (died or known):  # A stub has only the set's labels, so its ontology differs in every term.
                continue
            texts += [text for home, iri in known if not died for text in _redefined(earlier[home], home, iri)]
            yield Change("obsolete" if died else "changed", *pair, "; ".join(texts))


def _redefined(old: Ontology, new: Ontology, iri: str) -> Iterator[str]:
    was, now = (one[iri].definition if iri in one.numbers else None for one in (old, new))
    if was != now and iri in old.numbers:
        yield f"the definition was {quoted(was) if was else 'missing'}, and is {quoted(now) if now else 'gone'}"


def _claims(mappings: list[Mapping]) -> set[tuple[object, ...]]:
    return {(one.relation, one.negated, one.relation == "other" and one.predicate) for one in mappings}
