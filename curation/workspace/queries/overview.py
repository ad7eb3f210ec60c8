"""How far the work has come, and what to do next."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

import numpy as np

from curation.model.stubs import is_at_hand
from curation.model.wording import counted
from curation.present import markup
from curation.violations import ViolationKind
from curation.workspace.decisions.foreign import foreign
from curation.workspace.decisions.rulings import Status
from curation.workspace.decisions.state import State
from curation.workspace.decisions.tally import STATUSES
from curation.workspace.exchange.agreement import Disagreements
from curation.workspace.queries.table import within
from curation.workspace.queue import order as queue
from curation.workspace.queue.findings import leads
from curation.workspace.queue.scoring import probabilities
from curation.workspace.queue.spot_check import Estimate, estimate
from curation.workspace.queue.standing import Standing

_BANDS = 10


@dataclass(frozen=True)
class Advice:
    """The next thing to do."""

    topic: str
    """"nothing", "contested", "disagreements", "release", "conflicts", "review", "one_to_many" or "export"."""
    text: str


@dataclass(frozen=True, repr=False)
class Overview:
    """How far the work has come."""

    counts: dict[str, int]
    """The mappings of each status."""
    reviewed: int
    """Those accepted or rejected."""
    total: int
    """The proposals, and whatever else has a verdict."""
    exported: int
    """Those in `ws.alignment`."""
    wrong: Estimate
    """What the spot check says of the unreviewed mappings in the alignment."""
    missing: Estimate
    """The same of the right mappings among the runners-up. What no matcher found cannot be counted."""
    histogram: tuple[tuple[float, float, int], ...]
    """The confidences of those in `total`, as (from, to, count)."""
    _advise: Callable[[], Advice] = field(compare=False)
    values: tuple[int, int] | None = None
    """For a sheet: the values that have an accepted term or no match, and all the values."""

    @property
    def advice(self) -> Advice:
        """Worked out only if it is asked for, since it may need the whole audit."""
        return self._advise()

    @property
    def progress(self) -> str:
        """A sheet counts its values, since choosing another term for one gives two verdicts."""
        if self.values:
            return "{:,} of {:,} values settled".format(*self.values)
        return f"{self.reviewed:,} of {self.total:,} reviewed"

    @property
    def share(self) -> float:
        """The `progress`, from 0 to 1."""
        done, total = self.values or (self.reviewed, self.total)
        return done / max(total, 1)

    @property
    def wrong_range(self) -> tuple[int, int]:
        """How many unreviewed mappings are wrong, with 95% confidence. It takes a spot check to narrow it."""
        return self.wrong.low, self.wrong.high

    @property
    def missing_range(self) -> tuple[int, int]:
        """The same for the runners-up that are right."""
        return self.missing.low, self.missing.high

    @property
    def estimates(self) -> list[str]:
        """What the spot checks support, in words."""
        found = {"unreviewed mappings are wrong": self.wrong, "runners-up are right": self.missing}
        return [
            f"by a spot check of {one.sampled:,}, {one.low:,} to {one.high:,} {what}"
            for what, one in found.items()
            if one.sampled
        ]

    @property
    def summary(self) -> str:
        """The progress and the estimates in one line."""
        return "; ".join([f"{self.reviewed:,} of {counted(self.total, 'mapping')} reviewed", *self.estimates])

    def __repr__(self) -> str:
        return f"<Overview: {self.summary}>"

    def _repr_html_(self) -> str:
        rows = [(status, f"{count:,}") for status, count in self.counts.items() if count]
        return markup.card(self.summary, markup.table((), rows), notes=[self.advice.text])


def overview(state: State) -> Overview:
    standing = state.derived(Standing)
    catalogue = standing.catalogue
    counts = Counter(dict(zip(STATUSES, np.bincount(standing.codes, minlength=len(STATUSES)).tolist(), strict=True)))
    counts.update(map(state.status, standing.added))
    added = np.array([mapping.confidence for mapping in state.mappings(standing.added)], float)
    confidence = np.append(catalogue.confidence[~standing.among(Status.RUNNER_UP)], added)
    bands = pairwise(band / _BANDS for band in range(_BANDS + 1))
    exported = int((standing.exported | standing.among(Status.WEAKENED)).sum())
    unmatched = state.unmatched - {value for value, _ in state.tally.disputed}
    return Overview(
        {status.value: count for status, count in counts.items()},
        counts[Status.ACCEPTED] + counts[Status.REJECTED],
        counts.total() - counts[Status.RUNNER_UP],
        exported + sum(map(state.is_accepted, standing.added)),
        estimate(state, left_out=False),
        estimate(state, left_out=True),
        tuple((low, high, int(within(confidence, low, high).sum())) for low, high in bands),
        partial(state.derived, _advice),
        state.edition.job.settled({pair[0] for pair in state.rulings if state.is_accepted(pair)} | unmatched),
    )


def _expected_errors(state: State) -> float:
    standing, chance = state.derived(Standing), state.derived(probabilities)
    outside = standing.undecided & ~standing.exported & ~standing.unmatched & ~standing.catalogue.dead
    asked = np.ones(len(standing.catalogue), bool)
    asked[[standing.catalogue.places[pair] for pair in state.edition.derived(foreign)]] = False
    return float((1 - chance)[standing.undecided & standing.exported & asked].sum() + chance[outside].sum())


def _advice(state: State) -> Advice:
    if not state.edition.rows and not state.rulings:
        said = (one.removeprefix("No mappings: ") for one in state.edition.proposals.warnings)
        why = " ".join(one[:1].upper() + one[1:] for one in said)
        why = why or "No term of one has a name like a term of the other."
        return Advice("nothing", f"No mapping was found. {why} Check the two files, or map terms by hand.")
    if state.contested:
        return Advice("contested", f"Settle the conflicts among {counted(len(state.contested), 'accepted mapping')}.")
    if disagreements := state.derived(Disagreements):
        return Advice("disagreements", f"Settle {counted(len(disagreements), 'disagreement')} between curators.")
    if rechecks := state.derived(queue.rechecks):
        return Advice("release", f"Look at {counted(len(rechecks), 'mapping')} whose terms are new, changed or gone.")
    if found := state.derived(leads):
        return Advice("review", f"Look at {counted(len(found), 'mapping')} in which the audit found something.")
    if state.aside:
        return Advice("conflicts", f"Settle the conflicts that hold back {counted(len(state.aside), 'mapping')}.")
    if _expected_errors(state) >= 1:
        return Advice("review", "Review the queue, which starts with the likeliest errors.")
    if state.edition.job.kinds and (groups := state.violations.of_kind(ViolationKind.ONE_TO_MANY)):
        return Advice("one_to_many", f"Look at {counted(len(groups), 'one-to-many group')}.")
    if not all(map(is_at_hand, state.edition.ontologies)):
        return Advice("export", "Export the alignment. Without both ontologies, conflicts could not be looked for.")
    left = "No further conflict was found" if state.may_miss_conflicts else "No conflict is left"
    return Advice("export", f"{left} and few errors are expected: export the alignment.")
