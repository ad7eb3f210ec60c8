"""The rows against the ontologies: terms that are unknown or obsolete, and labels that are out of date."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from curation.model import Alignment, Mapping, Ontology, Term
from curation.model.columns import Field
from curation.model.ontologies import namespaces
from curation.model.progress import track
from curation.model.vocabulary import BUILT_IN, OBO, OBO_IN_OWL, SSSOM, namespace_of, short_id
from curation.model.wording import counted, quoted
from curation.violations.audit.finding import ERROR, WARNING, Fix, RowFinding, on_row, where

ROLES = ("subject", "object")

_OWN_SHARE, _NEARLY_ALL = 0.25, 0.9
_SLIPS = 2
_DCTERMS = "http://purl.org/dc/terms/"
_RETIRING = {OBO + "IAO_0100001": 0, OBO_IN_OWL + "consider": 0, _DCTERMS + "isReplacedBy": 0, _DCTERMS + "replaces": 1}
"""The predicates that lead from a retired term to its successor, each with the side of the retired one."""
_DATE = re.compile(r"(?<!\d)(?:19|20)\d\d-\d\d-\d\d")
_SET_DATES = ("mapping_set_version", "mapping_date", "publication_date")
_SIGNATURE = (
    "author_id",
    "author_label",
    "reviewer_id",
    "reviewer_label",
    "review_date",
    "reviewer_agreement",
    "mapping_date",
)


class Terms:
    """Which ontology answers for each term of a set. One that only borrows a few terms of a namespace does not."""

    def __init__(self, alignment: Alignment, ontologies: Sequence[Ontology]) -> None:
        self._prefixes, self._metadata = alignment.prefixes, alignment.metadata
        self._lacking: set[Ontology] = set()
        """Those that lack more of the set's terms than typing errors would explain."""
        used: dict[str, set[str]] = {}
        self._labels: dict[str, str] = {}
        for mapping in alignment:
            cells = dict(mapping.columns)
            for role, iri in zip(ROLES, mapping.pair, strict=True):
                if iri and not iri.startswith((SSSOM, *BUILT_IN)):
                    used.setdefault(namespace_of(iri), set()).add(iri)
                    self._labels[iri] = self._labels.get(iri) or cells.get(f"{role}_label", "")
        self._homes: dict[str, list[Ontology]] = {}
        self._only_home: dict[str, Ontology] = {}
        self.unchecked = Counter[str]()
        """How many terms of each prefix no ontology answers for."""
        for space, iris in sorted(used.items()):
            homes = [one for one in ontologies if _answers_for(one, space, iris)]
            self._homes[space] = sorted(homes, key=lambda one: -one.derived(namespaces)[space])
            self._lacking.update(one for one in homes if len(iris - one.numbers.keys()) > _SLIPS)
            self._only_home.update((iri, homes[0]) for iri in (iris if len(homes) == 1 else ()))
            if not homes:
                self.unchecked.update(
                    curie.partition(":")[0] if ":" in (curie := self.curie(iri)) else space for iri in iris
                )

    def covers(self, iris: Iterable[str]) -> bool:
        """Whether the set had a term of each one's namespace, so that `home` can tell."""
        return all(namespace_of(iri) in self._homes for iri in iris if iri and not iri.startswith((SSSOM, *BUILT_IN)))

    def home(self, iri: str) -> Ontology | None:
        if iri in self._only_home:
            return self._only_home[iri]
        homes = self._homes.get(namespace_of(iri), ()) if iri else ()
        return next((one for one in homes if iri in one.numbers), homes[0] if homes else None)

    def label(self, iri: str) -> str:
        """The ontology's, else the set's own."""
        home = self.home(iri)
        return home.label(iri) if home is not None and iri in home.numbers else self._labels.get(iri) or self.curie(iri)

    def name(self, mapping: Mapping, side: int) -> str:
        """A label that somebody gave the term; "" if there is none."""
        home, iri = self.home(mapping.pair[side]), mapping.pair[side]
        stated = home.text_at(home.numbers[iri], Field.LABEL) if home is not None and iri in home.numbers else None
        return stated or dict(mapping.columns).get(f"{ROLES[side]}_label", "")

    def predates_the_set(self, ontology: Ontology | None, role: str) -> bool:
        """By their dates. Where one has none, by whether the set has terms that the ontology lacks.

        The release that the header names is taken for the set's own, unless it lacks terms: a move writes it there.
        """
        if ontology is None:
            return False
        own, *theirs = (
            max(_DATE.findall(str(text)), default="")
            for text in (ontology.version, *map(self._metadata.get, (f"{role}_source_version", *_SET_DATES)))
        )
        is_lacking = ontology in self._lacking
        if not own or not any(theirs):
            return is_lacking
        return own < max(theirs) and (own != theirs[0] or is_lacking)

    def is_obsolete(self, iri: str) -> bool:
        home = self.home(iri)
        return home is not None and iri in home.obsolete

    def curie(self, iri: str) -> str:
        fitting = [(len(start), prefix) for prefix, start in self._prefixes.items() if iri.startswith(start)]
        return f"{max(fitting)[1]}:{iri[max(fitting)[0] :]}" if fitting else short_id(iri)

    def notes(self) -> list[str]:
        if not self.unchecked:
            return []
        largest = sorted(self.unchecked.items(), key=lambda item: (-item[1], item[0]))[:8]
        listed = ", ".join(f"{prefix} ({count:,})" for prefix, count in largest)
        return [
            f"Not checked, for want of their ontology: {counted(sum(self.unchecked.values()), 'term')} in {listed}"
            f"{' and others' * (len(self.unchecked) > len(largest))}. They may be unknown or obsolete, have other "
            "labels, or be in conflicts that do not show here."
        ]


def has_obsolete_term(row: Mapping, alignment: Alignment) -> bool:
    """But for the term of which the row itself says that it was replaced."""
    ends = (end for side, end in enumerate(alignment.ontologies.ends(row.pair)) if side != _retired_side(row))
    return any(iri in ontology.obsolete for ontology, iri in ends)


def _retired_side(row: Mapping) -> int | None:
    return _RETIRING.get(row.predicate or "")


def findings(alignment: Alignment, terms: Terms) -> Iterator[RowFinding]:
    stated: dict[tuple[str, str], list[Mapping]] = {}
    for mapping in alignment:
        stated.setdefault(mapping.pair, []).append(mapping)
    for mapping in track(alignment.mappings, "Checking the terms"):
        # A denial stays true of a term that is gone.
        severity = WARNING if mapping.negated else ERROR
        for side, (role, iri) in enumerate(zip(ROLES, mapping.pair, strict=True)):
            if (home := terms.home(iri)) is None or side == _retired_side(mapping):
                continue
            if iri not in home.numbers:
                label = terms.name(mapping, side)
                message = f"{home.name} has no term {terms.curie(iri)}{f' {quoted(label)}' * bool(label)}."
                yield on_row(mapping, "unknown_term", severity, message, detail=iri)
            elif iri in home.obsolete:
                message, fix = _obsolete(mapping, side, terms, stated)
                yield on_row(mapping, "obsolete_term", severity, message, fix=fix, detail=iri)
            elif written := dict(mapping.columns).get(f"{role}_label"):
                labels = [text.strip() for text in home.texts.of(home.numbers[iri], Field.LABEL)]
                if labels and written not in labels:
                    now = home.label(iri)
                    message = f"{terms.curie(iri)} is called {quoted(now)} in {home.name}, not {quoted(written)}."
                    is_older = terms.predates_the_set(home, role)
                    message += f" Your copy of {home.name} may be older than the set." * is_older
                    fix = Fix(f"Change the label to {quoted(now)}", not is_older, ((f"{role}_label", now),))
                    yield on_row(mapping, "stale_label", WARNING, message, fix=fix, detail=f"{iri} {written}")


def _obsolete(
    mapping: Mapping, side: int, terms: Terms, stated: dict[tuple[str, str], list[Mapping]]
) -> tuple[str, Fix | None]:
    def named(term: Term) -> str:
        return f"{terms.curie(term.iri)} {quoted(term.label)}"

    home = terms.home(mapping.pair[side])
    assert home is not None
    term = home[mapping.pair[side]]
    start, heirs = f"{named(term)} is obsolete in {home.name}", successors(term, Field.REPLACED_BY)
    if not heirs:
        if elsewhere := [iri for iri in term.replaced_by if home.get(iri) is None]:
            return f"{start}, and replaced by {', '.join(map(terms.curie, elsewhere))} of another ontology.", None
        hints = " or ".join(map(named, successors(term, Field.CONSIDER)))
        removal = None if mapping.negated else Fix("Take the row out")
        return f"{start}, with no replacement{f'; consider {hints}' * bool(hints)}.", removal
    message = f"{start}, and replaced by {' and '.join(map(named, heirs))}."
    if len(heirs) > 1 or mapping.negated or heirs[0].iri == mapping.pair[1 - side]:
        return message, None
    pair = (heirs[0].iri, mapping.object) if side == 0 else (mapping.subject, heirs[0].iri)
    if rivals := stated.get(pair):
        same = all(not one.negated and one.relation is mapping.relation for one in rivals)
        what = "says so already" if same else "says otherwise of it"
        return f"{message} The row on {where(rivals[0])} {what}.", Fix("Take the row out", same)
    moved = replace(mapping, subject=pair[0], object=pair[1])
    labels = {f"{role}_label": terms.name(moved, end) for end, role in enumerate(ROLES)}
    labels = {slot: text for slot, text in labels.items() if slot in dict(mapping.columns)}
    if (kept := f"{ROLES[1 - side]}_label") in labels and terms.predates_the_set(
        terms.home(pair[1 - side]), ROLES[1 - side]
    ):
        del labels[kept]
    # No person has looked at the new row: it follows from the old one and from the ontology's replacement.
    moved = moved._with_cells(
        labels | dict.fromkeys(_SIGNATURE, "") | {"mapping_justification": "semapv:MappingChaining"}
    )
    alone = not terms.is_obsolete(mapping.pair[1 - side])
    if alone:
        stated[pair] = [moved]  # two terms may have been merged into one
    return message, Fix(f"Map to {named(heirs[0])} instead", alone, replacement=moved)


def successors(term: Term, field: Field) -> list[Term]:
    """The live terms that stand for this one: itself, or those at the end of a chain of replacements."""
    chain = [term]
    for one in chain:
        if one.obsolete:
            named = map(term.ontology.get, term.ontology.texts.of(one.number, Field.REPLACED_BY, field))
            chain += [other for other in dict.fromkeys(named) if other is not None and other not in chain]
    return [one for one in chain if not one.obsolete]


def _answers_for(ontology: Ontology, space: str, iris: set[str]) -> bool:
    counts = ontology.derived(namespaces)
    if counts[space] and counts[space] >= _OWN_SHARE * max(counts.values()):
        return True
    return sum(iri in ontology.numbers for iri in iris) >= _NEARLY_ALL * len(iris)
