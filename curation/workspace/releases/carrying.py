"""Carry a workspace over to new releases of its ontologies.

Decisions name terms by IRI, so they need no carrying. What is made here is the next edition: the old proposals,
replacements for obsolete terms, and candidates for the terms that are new or changed.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cache

from curation.matching.values.cells import FROM_THE_SHEET
from curation.model import Alignment, Evidence, Mapping, Ontology
from curation.model.columns import Field
from curation.model.errors import WorkspaceError, collecting_warnings
from curation.model.ontologies import Ontologies
from curation.model.progress import track
from curation.model.vocabulary import NO_TERM_FOUND
from curation.model.wording import quoted
from curation.violations.audit.terms import has_obsolete_term, successors
from curation.workspace.decisions.edition import Edition, Pair, is_link
from curation.workspace.decisions.outcome import Outcome
from curation.workspace.decisions.state import State
from curation.workspace.decisions.terms import fingerprint
from curation.workspace.queue import order as queue
from curation.workspace.releases.comparison import Change, changed_terms
from curation.workspace.releases.next_sheet import typed_over
from curation.workspace.releases.versions import moved_files, moved_header


def next_edition(
    before: State,
    ontologies: Ontologies,
    digests: tuple[str, ...],
    candidates: Alignment | None,
    lost: Collection[int] = (),
    denied: Iterable[Mapping] = (),
) -> Edition:
    """`lost` are the places whose old release is not at hand; `before` then has the new one there.

    `denied` are the rejections that lie beside a set.
    """
    old = before.edition
    ontologies = Ontologies(new if len(new.iris) else was for new, was in zip(ontologies, old.ontologies, strict=True))
    stated = before.mappings(mapping.pair for mapping in before.proposals if is_link(mapping))
    require_related([mapping.pair for mapping in stated], ontologies, old.ontologies, lost)
    overruled = typed_over(before, ontologies[0])
    standing = old.rows.keys() - overruled
    known = {*standing, *(pair for pair, ruling in before.rulings.items() if ruling.settled)}
    if candidates is None:
        with collecting_warnings():  # those of matching concern no step that the curator took
            rows = before.derived(Outcome).for_export(with_rejections=True)
            kept = (row for row in rows if row.pair not in overruled)
            candidates = old.job.candidates(replace(rows, ontologies=ontologies, mappings=(*kept, *denied)))
    replacements = _unknown(known, _replacements(stated, ontologies, Field.REPLACED_BY))
    found, runners_up = _candidates(old, ontologies, candidates, lost)
    fresh = _unknown(known | replacements.keys(), found)
    runners_up += [*_replacements(stated, ontologies, Field.CONSIDER), *before.mappings(overruled)]
    added = [*replacements.values(), *fresh.values()]
    exported = added if old.job.exports_unreviewed else []
    proposed = {*standing, *(one.pair for one in exported)}
    # A sheet's "no match" may have been typed into it, or have been said of the value in other capitals.
    answered = before.unmatched | {one.subject for one in old.proposals if one.object == NO_TERM_FOUND} | {""}
    unmatched = [
        one for one in candidates if old.job.rows and one.object == NO_TERM_FOUND and one.subject not in answered
    ]
    widened = replace(
        old.proposals,
        ontologies=ontologies,
        mappings=(*(row for row in old.proposals if row.pair not in overruled), *exported, *unmatched),
        runners_up=tuple(_unknown(proposed, (*added, *old.proposals.runners_up, *runners_up)).values()),
        metadata=moved_header(old.proposals, ontologies),
    )
    proposals, held = old.job.proposed(widened)
    draft = Edition(
        proposals, digests, old.job_class, held, revision=moved_files(old.revision, old.proposals, ontologies)
    )
    after = State.of(draft, before.ledger)

    # A rejection is asked again too, if its terms are no longer what was judged.
    asked = after.tally.outdated.keys() - before.tally.outdated.keys()
    changes = _of_terms(before, after, sorted(asked.union(mapping.pair for mapping in stated)), bool(lost))
    changes += [Change("replacement", *pair, _words(after, one)) for pair, one in replacements.items()]
    changes += [Change("candidate", *pair, _words(after, one)) for pair, one in fresh.items()]
    conflicting = _in_conflict(after) - (set() if lost else _in_conflict(before)) - fresh.keys() - replacements.keys()
    changes += [Change("conflict", *one.pair, one.sentence(after.label)) for one in after.mappings(conflicting)]
    notes = {pair: note for pair, note in before.derived(queue.rechecks).items() if note == old.notes.get(pair)}
    notes |= dict.fromkeys(sorted(conflicting), "It is in a conflict since the new release.")
    unanswered = (pair for pair, one in fresh.items() if not one._stance and not old.job.rows)
    notes |= dict.fromkeys(
        unanswered, "It is a new candidate" + ", since the new release" * (digests != old.digests) + "."
    )
    handed_in = _unknown(known, (one for one in runners_up if FROM_THE_SHEET in one.evidence))
    changes += [Change("candidate", *pair, _words(after, one)) for pair, one in handed_in.items()]
    handed_in |= {pair: one for pair, one in fresh.items() if FROM_THE_SHEET in one.evidence}
    notes |= dict.fromkeys(handed_in, "The sheet came with this term, which nobody has chosen here.")
    notes |= {pair: f"It is proposed because {one.evidence[0]}." for pair, one in replacements.items()}
    return replace(draft, notes=notes, changes=[list(change) for change in changes])


def require_related(pairs: list[Pair], ontologies: Ontologies, earlier: Ontologies, lost: Collection[int]) -> None:
    """Refuse what is plainly another ontology, such as the two given the wrong way round."""
    mapped = {(earlier.place(iri, end), iri) for pair in pairs for end, iri in enumerate(pair)}
    for place, ontology in enumerate(ontologies):
        terms = {iri for home, iri in mapped if home == place and (place in lost or iri in earlier[place].numbers)}
        if 2 * (present := sum(iri in ontology.numbers for iri in terms)) < len(terms):
            raise WorkspaceError(
                f"{ontology.name} has only {present:,} of the {len(terms):,} mapped {earlier.roles[place]} terms, so "
                "it is not a release of the same ontology. Nothing was changed."
            )


def _replacements(stated: tuple[Mapping, ...], ontologies: Ontologies, field: Field) -> Iterator[Mapping]:
    verb = "replaces" if field is Field.REPLACED_BY else "is suggested for"
    for mapping in (one for one in stated if has_obsolete_term(one, Alignment(ontologies=ontologies))):
        homes = [home for home, _ in ontologies.ends(mapping.pair)]
        subjects, objects = (_standing_for(*end, field) for end in zip(homes, mapping.pair, strict=True))
        for pair in ((subject, object_) for subject in subjects for object_ in objects):
            texts = [
                f"{quoted(ontology.label(new))} {verb} the obsolete {quoted(ontology.label(old))}"
                for ontology, old, new in zip(homes, mapping.pair, pair, strict=True)
                if old != new
            ]
            if texts and pair[0] != pair[1]:
                evidence = Evidence("release", " and ".join(texts), justification="MappingChaining")
                yield Mapping(*pair, mapping.relation, mapping.confidence, (evidence,), mapping.predicate)


def _standing_for(ontology: Ontology, iri: str, field: Field) -> list[str]:
    return [term.iri for term in successors(ontology[iri], field)] if iri in ontology.numbers else []


def _candidates(
    old: Edition, ontologies: Ontologies, given: Alignment, lost: Collection[int]
) -> tuple[list[Mapping], list[Mapping]]:
    """Proposals and runners-up for the terms that are new or changed; on the same releases, for any."""
    same_releases = all(before is now for before, now in zip(old.ontologies, ontologies, strict=True))

    @cache
    def changed(end: int, iri: str) -> bool:
        side = ontologies.place(iri, end) or 0
        before, now = old.ontologies[side], ontologies[side]
        return (
            same_releases or side in lost or (before is not now and fingerprint(before, iri) != fingerprint(now, iri))
        )

    def affected(mappings: tuple[Mapping, ...]) -> list[Mapping]:
        links = filter(is_link, track(mappings, "Finding new candidates"))
        return [
            one for one in links if changed(0, one.subject) or changed(1, one.object) or FROM_THE_SHEET in one.evidence
        ]

    return affected((*given.weakened, *given, *given.removed)), affected(given.runners_up)


def _unknown(known: Collection[Pair], mappings: Iterable[Mapping]) -> dict[Pair, Mapping]:
    found: dict[Pair, Mapping] = {}
    for mapping in mappings:
        if mapping.pair not in known:
            found.setdefault(mapping.pair, mapping)
    return found


def _of_terms(before: State, after: State, pairs: list[Pair], lost: bool) -> list[Change]:
    if not lost:
        return list(changed_terms(before.edition.proposals, after.edition.proposals, pairs))
    # Without the old release, only what the decisions recorded of their terms can be compared.
    rechecks = after.derived(queue.rechecks)
    return [
        Change("changed" if after.edition.is_live(pair) else "obsolete", *pair, rechecks[pair])
        for pair in pairs
        if pair in rechecks
    ]


def _in_conflict(state: State) -> set[Pair]:
    return {*state.aside, *(mapping.pair for mapping in state.contested)}


def _words(state: State, mapping: Mapping) -> str:
    return "; ".join([mapping.sentence(state.label), *map(str, mapping.evidence[:1])])
