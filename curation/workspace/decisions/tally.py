"""The rulings as columns beside the catalogue's. One is made from the last, so a decision costs the same however
many came before it."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from curation.model import Relation
from curation.model.progress import track
from curation.workspace.decisions.catalogue import Catalogue, Flags, Places
from curation.workspace.decisions.edition import Edition, Pair
from curation.workspace.decisions.rulings import Ruling, Status
from curation.workspace.decisions.terms import difference

STATUSES = tuple(Status)
CODES = {status: code for code, status in enumerate(STATUSES)}


@dataclass(frozen=True, eq=False)
class Tally:
    edition: Edition
    codes: Places
    """Each candidate's status, as if nothing were set aside."""
    confirmed: Flags
    """It was accepted with the relation that was proposed."""
    exact: Flags
    """It was accepted as an equivalence."""
    withheld: Flags
    """It is proposed, but its ruling leaves no row."""
    steps: Places
    """The same number for those that one step decided."""
    added: set[Pair]
    """The pairs that only a decision knows of."""
    disputed: set[Pair]
    denied: set[Pair]
    """Those whose terms are said not to be the same."""
    outdated: dict[Pair, str]
    """Those decided on another release that need another look, each with the reason."""

    @classmethod
    def empty(cls, edition: Edition) -> "Tally":
        proposed = edition.derived(Catalogue).proposed
        codes, nothing = np.where(proposed, CODES[Status.PROPOSED], CODES[Status.RUNNER_UP]), np.zeros_like(proposed)
        return cls(edition, codes, nothing, nothing, nothing, np.zeros_like(codes), set(), set(), set(), {})

    def updated(self, rulings: dict[Pair, Ruling], pairs: Collection[Pair]) -> "Tally":
        """The tally of `rulings`, which differ from this one's only on those pairs."""
        edition, catalogue = self.edition, self.edition.derived(Catalogue)
        numbers = edition.derived(_step_numbers)
        codes, confirmed, exact, steps = self.codes.copy(), self.confirmed.copy(), self.exact.copy(), self.steps.copy()
        added, disputed, outdated = self.added.difference(pairs), self.disputed.difference(pairs), dict(self.outdated)
        withheld, denied = self.withheld.copy(), self.denied.difference(pairs)
        for pair in track(pairs, "Counting decisions"):
            ruling, place = rulings.get(pair), catalogue.places.get(pair)
            outdated.pop(pair, None)
            if ruling is None:
                if place is not None:
                    codes[place] = CODES[Status.PROPOSED if catalogue.proposed[place] else Status.RUNNER_UP]
                    confirmed[place] = exact[place] = withheld[place] = False
                continue
            if ruling.status is Status.DISPUTED:
                disputed.add(pair)
            if ruling.parts_its_terms:
                denied.add(pair)
            if reason := _why_outdated(edition, pair, ruling):
                outdated[pair] = reason
            if place is None:
                added.add(pair)
                continue
            codes[place] = CODES[ruling.status]
            confirmed[place] = ruling.accepted_as(catalogue.mappings[place].relation)
            exact[place] = ruling.accepted_as(Relation.EXACT)
            withheld[place] = not ruling.rows
            steps[place] = numbers.setdefault(ruling.decisions[0].step if ruling.decisions else "", len(numbers))
        return Tally(edition, codes, confirmed, exact, withheld, steps, added, disputed, denied, outdated)


def _why_outdated(edition: Edition, pair: Pair, ruling: Ruling) -> str | None:
    if not ruling.decisions or any(decision.edition in (edition.id, "") for decision in ruling.decisions):
        return None
    now = edition.fingerprints(pair)
    if ruling.status is Status.REJECTED and any(term[1] != "live" for term in now):
        return None
    if all(decision.details["terms"] != now for decision in ruling.decisions):
        changes = "; ".join(filter(None, map(difference, ruling.decisions[-1].details["terms"], now)))
        told = edition.derived(_told_changes).get(pair, "")  # that may go on to give the old definition
        return f"Since it was decided, {told if told.startswith(changes) else changes}."
    return None if ruling.status is Status.REJECTED else edition.notes.get(pair)


def _told_changes(edition: Edition) -> dict[Pair, str]:
    return {(subject, object_): text for kind, subject, object_, text in edition.changes or () if kind == "changed"}


def _step_numbers(_: Edition) -> dict[str, int]:
    return {}
