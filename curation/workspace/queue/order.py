"""What is most worth a look, and why."""

from collections.abc import Iterable

import numpy as np

from curation.model.wording import quoted
from curation.present import markup
from curation.workspace.decisions.catalogue import Catalogue, Flags, Floats
from curation.workspace.decisions.edition import Edition, Pair
from curation.workspace.decisions.foreign import foreign
from curation.workspace.decisions.rulings import Ruling, Status
from curation.workspace.decisions.state import State
from curation.workspace.queue.findings import leads
from curation.workspace.queue.scoring import probabilities
from curation.workspace.queue.standing import Standing

NOT_ASKED = -1.0
NOT_PROPOSED = "It was not proposed."
URGENT = 10.0
_WORTH_OF_CONFLICTS = 0.05


def worth(state: State, curator: str) -> Floats:
    """What a look at each candidate is worth: mostly the chance that the export is wrong about it."""
    standing, chance = state.derived(Standing), state.derived(probabilities)
    catalogue = standing.catalogue
    found = np.where(standing.exported, 1 - chance, chance) + _WORTH_OF_CONFLICTS * np.log1p(standing.conflicts)
    found *= state.edition.derived(_shares_of_rows)
    pointless = ~catalogue.proposed & (catalogue.dead | standing.unmatched)
    found[~standing.undecided | pointless] = NOT_ASKED
    for place in np.flatnonzero(standing.among(Status.UNSURE, Status.DISPUTED)).tolist():
        if _answered(state.rulings[catalogue.pairs[place]], curator):
            found[place] = NOT_ASKED
    found[[catalogue.places[pair] for pair in state.edition.derived(foreign)]] = NOT_ASKED
    if state.edition.job.rows:
        found[~_one_for_each_value(state, curator, chance)] = NOT_ASKED
    front = [catalogue.places[pair] for pair in urgent(state, curator) if pair in catalogue.places]
    found[front] = URGENT + np.where(catalogue.dead[front], 2, np.abs(found[front]))
    for pair, lead in state.derived(leads).items():
        found[catalogue.places[pair]] = URGENT + 2 + lead.gravity
    return found


def best(state: State, curator: str, skip: Iterable[Pair]) -> Pair | None:
    catalogue, skipped = state.derived(Standing).catalogue, set(skip)
    if added := sorted(pair for pair in urgent(state, curator).keys() - skipped if pair not in catalogue.places):
        return added[0]
    values = worth(state, curator)
    values[[catalogue.places[pair] for pair in skipped if pair in catalogue.places]] = NOT_ASKED
    return catalogue.pairs[int(values.argmax())] if len(values) and values.max() > NOT_ASKED else None


def urgent(state: State, curator: str) -> dict[Pair, str]:
    """What goes to the front whatever its score, each with the reason."""
    disputed = {
        pair: "Other curators disagree about it."
        for pair in sorted(state.tally.disputed)
        if not _answered(state.rulings[pair], curator)
    }
    audited = {pair: lead.reason for pair, lead in state.derived(leads).items()}
    return state.derived(rechecks) | audited | disputed


def rechecks(state: State) -> dict[Pair, str]:
    """What a release has put into the queue, until it is answered on that release."""
    notes = state.edition.derived(_notes)
    return {pair: note for pair, note in notes.items() if not state.is_decided(pair)} | state.tally.outdated


def reason(state: State, curator: str, pair: Pair) -> str:
    """Why the queue asks about this pair, or what became of it."""
    if note := urgent(state, curator).get(pair):
        return note
    standing, status = state.derived(Standing), state.status(pair)
    place = standing.catalogue.places.get(pair)
    if status is Status.RUNNER_UP and pair in state.rulings:
        return "It is not exported, since one of its terms is marked as having no match."
    if pair in state.rulings and not state.is_decided(pair):
        return f"The set that was read has it as {status}."
    if pair in state.rulings and (place is None or status is not Status.UNSURE):
        return "Curators disagree about it." if status is Status.DISPUTED else f"It is marked as {status}."
    if place is None:
        return NOT_PROPOSED
    if pair in state.aside:
        sentence = f"It is {'weakened' if state.exported(pair) else 'set aside'} because of a conflict"
    elif not standing.exported[place]:
        sentence = "It is a runner-up that is not in the alignment"
    elif conflicts := int(standing.conflicts[place]):
        sentence = f"It is in the alignment and takes part in {markup.counted(conflicts, 'conflict')}"
    else:
        sentence = "It is in the alignment unreviewed"
    taken = [
        f" {quoted(state.label(pair[side]))} already has an accepted match."
        for side in state.edition.job.rival_ends
        if standing.taken[standing.catalogue.seats[side, place]]
    ]
    if rows := state.edition.job.rows.get(pair[0]):
        sentence += f"; {markup.counted(rows, 'row holds', 'rows hold')} this value"
    return f"{sentence}.{''.join(taken)}"


def _one_for_each_value(state: State, curator: str, chance: Floats) -> Flags:
    """The proposal, or else the likeliest candidate, of each value that is neither settled nor answered."""
    standing, rows = state.derived(Standing), state.edition.job.rows
    catalogue = standing.catalogue
    done = {pair[0] for pair, one in state.rulings.items() if state.is_accepted(pair) or _answered(one, curator)}
    order = np.lexsort((-chance, ~standing.exported))
    order = order[(standing.undecided & catalogue.marking(rows.keys() - done)[catalogue.ends[0]])[order]]
    asked = np.zeros(len(catalogue), bool)
    asked[order[np.unique(catalogue.ends[0][order], return_index=True)[1]]] = True
    return asked


def _shares_of_rows(edition: Edition) -> Floats:
    """A mistake in a value counts once for each row that holds it. These are at most 1, and 1 for ordinary terms."""
    rows = edition.job.rows
    counts = np.array([rows.get(pair[0], 1) for pair in edition.derived(Catalogue).pairs], float)
    return np.asarray(counts / counts.max(initial=1))


def _answered(ruling: Ruling, curator: str) -> bool:
    return any(decision.curator == curator for decision in ruling.decisions)


def _notes(edition: Edition) -> dict[Pair, str]:
    catalogue = edition.derived(Catalogue)
    dead = (catalogue.pairs[place] for place in np.flatnonzero(catalogue.dead & catalogue.proposed).tolist())
    return {pair: _why_dead(edition, pair) for pair in dead if pair not in edition.curated} | edition.notes


def _why_dead(edition: Edition, pair: Pair) -> str:
    terms, homes = edition.fingerprints(pair), map(edition.ontologies.vocabulary, pair, (0, 1))
    return " ".join(
        f"{quoted(label)} is {'obsolete' if standing == 'obsolete' else 'not'} in {home}."
        for (label, standing, *_), home in zip(terms, homes, strict=True)
        if standing != "live"
    )
