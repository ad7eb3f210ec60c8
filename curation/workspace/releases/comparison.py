"""What differs between two alignments, or between two releases of one."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from curation.model import Alignment, Mapping, Ontology
from curation.model.errors import UsageError
from curation.model.progress import Progress, reporting, track
from curation.model.vocabulary import short_id
from curation.model.wording import quoted
from curation.present import markup
from curation.workspace.decisions.edition import Pair
from curation.workspace.decisions.terms import difference, fingerprint
from curation.workspace.listing import Listing

_PHRASES = {
    "added": ("mapping added", "mappings added"),
    "removed": ("mapping removed", "mappings removed"),
    "relation": ("relation changed", "relations changed"),
    "obsolete": ("mapping to an obsolete or absent term", "mappings to obsolete or absent terms"),
    "replacement": ("replacement proposed", "replacements proposed"),
    "changed": ("mapping with a changed term", "mappings with changed terms"),
    "candidate": ("new candidate", "new candidates"),
    "conflict": ("mapping newly in conflict", "mappings newly in conflict"),
}


class Change(NamedTuple):
    """What happened to one pair of terms."""

    kind: str
    """One of "added", "removed", "relation", "obsolete", "replacement", "changed", "candidate" and "conflict"."""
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

    def _cells(self, item: Change) -> tuple[object, ...]:
        return item.kind, item.text, short_id(item.subject), short_id(item.object)


def compare(old: Alignment, new: Alignment, *, progress: Progress | None = None) -> Changes:
    """The mappings that were added, removed or given another relation, and those whose terms changed.

    >>> alignment = curation.sample()
    >>> curation.compare(alignment, curation.repair(alignment).alignment)
    <Changes: 2 mappings removed>
    """
    if not isinstance(old, Alignment) or not isinstance(new, Alignment):
        raise UsageError("compare takes two alignments; for a workspace, pass its .alignment.")
    before, after = _by_pair(old), _by_pair(new)
    changes = [Change("added", *pair, _words(new, after[pair])) for pair in after.keys() - before.keys()]
    changes += [Change("removed", *pair, _words(old, before[pair])) for pair in before.keys() - after.keys()]
    common = [pair for pair in before if pair in after]
    changes += [
        Change("relation", *pair, f"{_words(new, after[pair])}; before, {_words(old, before[pair])}")
        for pair in common
        if _claims(before[pair]) != _claims(after[pair])
    ]
    with reporting(progress):
        return Changes([*changes, *changed_terms(old, new, common)])


def changed_terms(old: Alignment, new: Alignment, pairs: list[Pair]) -> Iterator[Change]:
    """Those of the pairs whose terms are not the same in the two alignments' ontologies."""
    releases = zip(old.ontologies, new.ontologies, strict=False)
    earlier = {now: was for was, now in releases if was is not now and len(was.iris) and len(now.iris)}
    for pair in track(pairs if earlier else [], "Comparing terms"):
        ends = new.ontologies.ends(pair)
        prints = [(fingerprint(earlier[home], iri), fingerprint(home, iri)) for home, iri in ends if home in earlier]
        if texts := [text for before, now in prints if (text := difference(before, now))]:
            died = any(before != now and now[1] != "live" for before, now in prints)
            texts += (
                []
                if died
                else [text for home, iri in ends if home in earlier for text in _redefined(earlier[home], home, iri)]
            )
            yield Change("obsolete" if died else "changed", *pair, "; ".join(texts))


def _redefined(old: Ontology, new: Ontology, iri: str) -> Iterator[str]:
    was, now = (one[iri].definition if iri in one else None for one in (old, new))
    if was != now and iri in old:
        yield f"the definition was {quoted(was) if was else 'missing'}, and is {quoted(now) if now else 'gone'}"


def _by_pair(alignment: Alignment) -> dict[Pair, list[Mapping]]:
    found = defaultdict(list)
    for mapping in alignment:
        found[mapping.pair].append(mapping)
    return found


def _claims(mappings: list[Mapping]) -> set[tuple[object, ...]]:
    return {(one.relation, one.negated, one.relation == "other" and one.predicate) for one in mappings}


def _words(alignment: Alignment, mappings: list[Mapping]) -> str:
    return " and ".join(dict.fromkeys(mapping.sentence(alignment.label) for mapping in mappings))
