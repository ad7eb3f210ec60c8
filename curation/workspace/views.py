"""The half of `Workspace` that only looks."""

import threading
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from curation.integration import IntegrationSettings
from curation.model import Alignment, Mapping, Ontology
from curation.model.errors import CurationWarning, RepairError, UsageError
from curation.model.progress import Progress, reporting, track
from curation.present import markup
from curation.repairs import Plan, Plans, repair_plans, revise
from curation.repairs.disambiguation import Policy, check_policy, plan_by
from curation.violations import Violation, ViolationKind
from curation.violations.collection import Violations
from curation.workspace.decisions import drafts
from curation.workspace.decisions.drafts import MappingLike
from curation.workspace.decisions.edition import directions_of
from curation.workspace.decisions.replay import ReplayedIntegration, replay
from curation.workspace.decisions.state import State
from curation.workspace.exchange.agreement import Disagreements
from curation.workspace.queries import coverage, table
from curation.workspace.queries.coverage import Coverage, UnmappedTerms
from curation.workspace.queries.history import Findings, History
from curation.workspace.queries.overview import Overview, overview
from curation.workspace.queries.review import Row
from curation.workspace.queries.search import Hits, search
from curation.workspace.queries.table import Rows
from curation.workspace.queue import order as queue
from curation.workspace.releases.comparison import Change, Changes
from curation.workspace.storage.journal import Journal
from curation.workspace.storage.ontologies import side_number

_DEFAULT_SETTINGS = IntegrationSettings()


class Views:
    def __init__(self, journal: Journal, curator: str) -> None:
        self.curator = curator
        """Who new decisions are logged under; "" if nobody was named."""
        self.lock = threading.RLock()
        """Every method holds it. Hold it too, to make several calls on one state from among threads."""
        self._journal = journal
        self._subscribers: dict[object, Callable[[], object]] = {}
        self._announced = self.version

    @property
    def path(self) -> Path:
        """The workspace's file."""
        return self._journal.store.path

    @property
    def source(self) -> Ontology:
        """The ontology of the subjects, which is the knowledge base when integrating."""
        return self._state.edition.proposals.source

    @property
    def target(self) -> Ontology:
        """The ontology of the objects."""
        return self._state.edition.proposals.target

    @property
    def version(self) -> str:
        """Changes with every step, whoever made it."""
        state = self._state
        return next(reversed(state.ledger.steps), state.edition.id)

    @property
    def alignment(self) -> Alignment:
        """What is exported: `proposals`, less the undecided mappings that coherence needs set aside."""
        with self._looking() as state:
            return state.alignment

    @property
    def proposals(self) -> Alignment:
        """The proposals with the decisions applied, before anything is set aside."""
        with self._looking() as state:
            return state.proposals

    @property
    def violations(self) -> Violations:
        """Those of `proposals`, less what a curator has allowed."""
        with self._looking() as state:
            return state.violations

    @property
    def contested(self) -> tuple[Mapping, ...]:
        """Accepted mappings that conflict among themselves. While there are any, the export is not coherent."""
        with self._looking() as state:
            return state.contested

    @property
    def history(self) -> History:
        """Every step of every curator, oldest first."""
        return History(self._state.ledger)

    @property
    def disagreements(self) -> Disagreements:
        """The questions on which curators differ, with how well they agree."""
        with self._looking() as state:
            return state.derived(Disagreements)

    @property
    def findings(self) -> Findings:
        """The new subsumptions that curators hold true, to send to the ontologies' editors."""
        return Findings(self._state)

    @property
    def changes(self) -> Changes | None:
        """What the last move to a new release changed, if there was one."""
        rows = self._state.edition.changes
        return None if rows is None else Changes(Change(*row) for row in rows)

    @property
    def can_undo(self) -> bool:
        """Whether you have a step to take back."""
        return self._state.ledger.undoable(self.curator) is not None

    @property
    def can_redo(self) -> bool:
        """Whether you have an undone step to bring back."""
        return self._state.ledger.redoable(self.curator) is not None

    def next(self, *, skip: Iterable[MappingLike] = ()) -> Mapping | None:
        """The mapping most worth a look, or None when all are answered. `review` says why."""
        with self._looking() as state:
            pair = queue.best(state, self.curator, (drafts.resolve(state, one).pair for one in skip))
            return None if pair is None else state.mapping(pair)

    def review(self, mapping: MappingLike) -> Row:
        """A mapping's status, why it is asked, its rivals, its mapped neighbours and its conflicts."""
        with self._looking() as state:
            return Row(drafts.resolve(state, mapping), state, self.curator)

    def table(
        self,
        *,
        text: str = "",
        status: str | Collection[str] | None = None,
        relation: str | None = None,
        confidence: tuple[float, float] | None = None,
        branch: str | None = None,
        order: str = "queue",
        page: int = 0,
        size: int = 25,
    ) -> Rows:
        """One page of the mappings and runners-up that pass all the given filters.

        `status` is a row's own, or "queued", "undecided", "reviewed", "exported", "in conflict" or "with patterns".
        `branch` is a term of either ontology. `order` is "queue", "confidence" (lowest first), "subject" or "object".
        """
        wanted = table.Filter(text, status, relation, confidence, branch)
        with self._looking() as state:
            return table.table(state, self.curator, wanted, order, page, size)

    def partners(self, term: str, *, side: str = "source") -> tuple[Mapping, ...]:
        """The term's mappings in `alignment`."""
        with self._looking() as state:
            number = side_number(side)
            pairs = drafts.pairs_of(state, number, drafts.term_iri(state, number, term))
            return tuple(mapping for pair in pairs for mapping in state.exported(pair))

    def overview(self) -> Overview:
        """The progress, an estimate of the errors that remain, and the next thing to do."""
        with self._looking() as state:
            return state.derived(overview)

    def coverage(self, side: str = "source", *, under: str | None = None, limit: int = 20) -> Coverage:
        """How much is mapped of the largest top branches, or of those just under a term."""
        with self._looking() as state:
            return coverage.coverage(state, side_number(side), under, limit)

    def unmapped(
        self, side: str = "source", *, text: str = "", branch: str | None = None, page: int = 0, size: int = 25
    ) -> UnmappedTerms:
        """The terms without a mapping, those most likely to have one first."""
        with self._looking() as state:
            return coverage.unmapped(state, side_number(side), text, branch, page, size)

    def search(self, text: str, *, side: str = "target", limit: int = 10) -> Hits:
        """Terms by label, synonym or identifier, despite typing errors."""
        with self._looking() as state:
            return search(state.edition.ontologies[side_number(side)], text, limit=limit)

    def plans(self, violation: Violation, *, limit: int = 10, progress: Progress | None = None) -> Plans:
        """Ways to end a violation. They change accepted mappings only if nothing else would do."""
        with self._looking(progress) as state:
            try:
                return repair_plans(violation, limit=limit, locked=drafts.accepted(state))
            except RepairError:
                return repair_plans(violation, limit=limit)

    def repair_plan(self) -> Plan:
        """One plan for all the conflicts: applying it makes final what is now set aside."""
        with self._looking() as state:
            directions = frozenset().union(*state.aside.values())
            return Plan(state.proposals, directions, title="Confirm what is set aside", reasoner=state.reasoner)

    def policy_plans(
        self, policy: Policy, *, side: str | None = None, progress: Progress | None = None
    ) -> tuple[Plan, ...]:
        """What a policy does with the open one-to-many groups, or with those whose one term is on `side`.

        It is "best", "weaken", "weaken_reversed", "parent" or "drop", and spares accepted mappings.
        """
        check_policy(policy)
        if side is not None:
            side_number(side)
        with self._looking(progress) as state:
            locked = directions_of(drafts.accepted(state))
            groups = [
                group for group in state.violations.of_kind(ViolationKind.ONE_TO_MANY) if side in (None, group.side)
            ]
            plans = (plan_by(policy, group, locked=locked) for group in track(groups, "Applying the policy"))
            return tuple(plan for plan in plans if plan.directions)

    def revisions(self, *, progress: Progress | None = None) -> Alignment:
        """Weaker mappings that could stand in for those set aside or rejected. Accept them with `decide`."""
        with self._looking(progress) as state:
            return state.derived(_revisions)

    def integrate(
        self, *, settings: IntegrationSettings = _DEFAULT_SETTINGS, progress: Progress | None = None
    ) -> ReplayedIntegration:
        """Add the target to the source safely, with the logged choices; `.open_choices` are the others."""
        with self._looking(progress) as state:
            return replay(state, settings)

    def subscribe(self, callback: Callable[[], object]) -> Callable[[], object]:
        """Call `callback` after every change, until the function that this returns is called."""
        if not callable(callback):
            raise UsageError(f"subscribe takes a function of no arguments, not {callback!r}.")
        key = object()
        self._subscribers[key] = callback
        return lambda: self._subscribers.pop(key, None)

    def _announce(self) -> None:
        """Tell the subscribers if anything has changed since they were last told, as another kernel may have."""
        with self.lock:
            earlier, self._announced = self._announced, self.version
            if earlier == self._announced:
                return
        for callback in list(self._subscribers.values()):
            try:
                callback()
            except Exception as error:  # the step is saved, and must not look as if it had failed
                warnings.warn(f"A view of the workspace failed to refresh: {error!r}", CurationWarning, stacklevel=2)

    def __repr__(self) -> str:
        state = self._state
        source, target = state.edition.ontologies
        steps = markup.counted(len(state.ledger.steps), "step")
        who = f", as {self.curator}" if self.curator else ""
        return f"<Workspace {self.path.name}: {source.name} to {target.name}, {steps}{who}>"

    def _repr_html_(self) -> str:
        return markup.card(repr(self)[1:-1], markup.Html(self.overview()._repr_html_()))

    @property
    def _state(self) -> State:
        with self.lock:
            return self._journal.current()

    @contextmanager
    def _looking(self, progress: Progress | None = None) -> Iterator[State]:
        with self.lock, reporting(progress):
            yield self._journal.current()


def _revisions(state: State) -> Alignment:
    alignment = state.alignment
    rejected = state.mappings(pair for pair in state.rulings if pair in state.edition.rows and not state.rows(pair))
    proposals = revise(replace(alignment, removed=(*alignment.removed, *rejected)))
    return proposals.with_mappings(
        one for one in proposals if one.pair not in state.rulings and not state.exported(one.pair)
    )
