"""The workspace: one file with the proposals and every decision on them.

This is the façade. Each method takes the lock, and hands the present state to the part whose job it is. Every change
ends in `_commit`, which writes it, or during `preview` only holds it.
"""

import os
import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from curation.formats.io.streams import reading
from curation.integration import Choice, IntegrationSettings
from curation.matching import AnnotatedTable
from curation.matching.scope import Branches
from curation.model import Alignment, Mapping, Ontology, Term
from curation.model.errors import IN_A_CELL, ReadError, UsageError, WorkspaceError, warn
from curation.model.ontologies import SIDES, Ontologies
from curation.model.progress import Progress, reporting
from curation.model.wording import listed
from curation.present import markup
from curation.repairs import Plan, Plans
from curation.repairs.disambiguation import Policy, check_policy
from curation.violations import Violation
from curation.violations.audit import Audit, RowFinding
from curation.violations.collection import Violations
from curation.workspace import opening
from curation.workspace.decisions import drafts, log, planning
from curation.workspace.decisions.curators import curator_name
from curation.workspace.decisions.drafts import Draft, MappingLike, TermLike
from curation.workspace.decisions.edition import Pair
from curation.workspace.decisions.log import Step
from curation.workspace.decisions.outcome import Outcome
from curation.workspace.decisions.preview import Preview
from curation.workspace.decisions.replay import ReplayedIntegration, choosing, replay
from curation.workspace.decisions.state import State
from curation.workspace.exchange import agreement, copies, incoming, outgoing, sheets
from curation.workspace.exchange.agreement import Disagreement, Disagreements
from curation.workspace.jobs import Job
from curation.workspace.queries import auditing, coverage, differences, stake, table
from curation.workspace.queries.coverage import Coverage, UnmappedTerms
from curation.workspace.queries.differences import Difference, Differences
from curation.workspace.queries.history import Findings, History
from curation.workspace.queries.overview import Overview, overview
from curation.workspace.queries.review import Row
from curation.workspace.queries.search import Hits, search
from curation.workspace.queries.table import Rows
from curation.workspace.queries.term import TermRow
from curation.workspace.queue import order as queue
from curation.workspace.queue.spot_check import draw
from curation.workspace.releases import rebasing
from curation.workspace.releases.comparison import Change, Changes
from curation.workspace.releases.offers import Offer
from curation.workspace.storage.journal import Entry, Journal
from curation.workspace.storage.ontologies import Locator
from curation.workspace.storage.store import Store
from curation.workspace.storage.user import remembered_curator

FileName = str | os.PathLike[str]
_DEFAULT_SETTINGS = IntegrationSettings()


class Workspace:
    """A curator's work on one alignment. Each decision is on disk when its call returns; there is nothing to close.

    Wherever a mapping is expected, a `(subject, object)` pair of terms, IRIs or identifiers will do. In a network,
    a `side` may be the name of one ontology.

    >>> ws = curation.Workspace.create("work.curation", curation.sample(), curator="orcid:0000-0002-1825-0097")
    >>> ws.preview(("MOUSE_0029", "FISH_0016"), "reject")
    <Preview: This would remove 1 mapping and mend 5 impossible terms.>
    >>> ws.decide(("MOUSE_0029", "FISH_0016"), "reject", comment="a space, not a chamber")
    <Step: Rejected: “brain ventricle” is the same as “ventricle”>
    """

    def __init__(self, journal: Journal, curator: str, *, named: bool = True) -> None:
        self._curator, self._named = curator, named
        self.lock = threading.RLock()
        """Every method holds it. Hold it too, to make several calls on one state from among threads."""
        self._journal = journal
        self._subscribers: dict[object, Callable[[], object]] = {}
        self._dry_run: list[Entry] | None = None
        self._previews: tuple[object, dict[tuple[Mapping, str], Preview]] = None, {}
        self._drawn: set[Pair] = set()
        """The pairs that `spot_check` has drawn, whose verdicts count as its sample."""
        self._announced = self.version

    @classmethod
    def create(
        cls,
        path: FileName,
        alignment: Alignment | AnnotatedTable,
        *,
        curator: str | None = None,
        progress: Progress | None = None,
        job: str | None = None,
    ) -> Self:
        """Start a workspace in a new file. `curator` is an ORCID, or a name. By default the input tells the `job`."""
        name = curator_name(curator or "")
        with reporting(progress):
            journal = opening.create(Store(path), sheets.alignment_of(alignment), name, job)
            return cls(journal, name, named=bool(name))._with_credit_told()

    @classmethod
    def open(
        cls,
        path: FileName,
        *,
        curator: str | None = None,
        source: Locator | None = None,
        target: Locator | None = None,
        progress: Progress | None = None,
        ontology: Locator | Sequence[Locator] | None = None,
        encoding: str | None = None,
    ) -> Self:
        """Continue a workspace. By default you are its creator; in a copy, whoever you told the panels that you are.

        `source` and `target` say where an ontology is now. One that the workspace has never seen is a new release.
        `ontology` does the same for any one of them, or for a list, and finds which it is.
        """
        with reporting(progress), reading(encoding):
            name = curator_name(curator or "")
            opened = opening.open_file(Store(path), name or None, Offer(source, target, ontology))
            workspace = cls(*opened, named=bool(name))
            try:
                workspace._follow_the_sets()
            except (ReadError, WorkspaceError) as error:  # The work can be looked at. An export is refused.
                warn(f"The changes to the mapping set could not be taken in: {error}")
            return workspace._with_credit_told()

    @classmethod
    def open_or_create(
        cls,
        path: FileName,
        alignment: Alignment | AnnotatedTable | Callable[[], Alignment | AnnotatedTable],
        *,
        curator: str | None = None,
        progress: Progress | None = None,
    ) -> Self:
        """For a cell that is run again and again. Given as a function, the alignment is only made the first time."""
        with reporting(progress):
            if not Store(path).path.exists():
                return cls.create(path, alignment() if callable(alignment) else alignment, curator=curator)
            workspace = cls.open(path, curator=curator)
            if isinstance(alignment, AnnotatedTable) and opening.is_next_sheet(workspace._journal, alignment.alignment):
                workspace._move(Offer(alignment).in_order(workspace._journal), None, "")
                warn(f"{workspace.history[-1].summary}.")
            elif not callable(alignment):
                opening.require_same_work(workspace._journal, sheets.alignment_of(alignment))
            return workspace

    @property
    def curator(self) -> str:
        """Who new decisions are logged under; "" if nobody was named."""
        return self._curator

    @curator.setter
    def curator(self, name: str) -> None:
        self._curator, self._named = curator_name(name), bool(name)
        self._announced = ""
        self._announce()

    def assume_nobody(self) -> None:
        """Unless a curator was named, work as this machine's user, or unnamed if they have not said who they are."""
        if not self._named:
            self._curator = remembered_curator()

    @property
    def path(self) -> Path:
        """The workspace's file."""
        return self._journal.store.path

    @property
    def source(self) -> Ontology:
        """Of a pair, the ontology of the subjects, which is the knowledge base when integrating."""
        return self._state.edition.proposals.source

    @property
    def target(self) -> Ontology:
        """Of a pair, the ontology of the objects."""
        return self._state.edition.proposals.target

    @property
    def ontologies(self) -> Ontologies:
        """All of them, in the order given."""
        return self._state.edition.proposals.ontologies

    @property
    def job(self) -> Job:
        """The kind of work: linking, a mapping set or a sheet."""
        return self._state.edition.job

    @property
    def addresses(self) -> tuple[str, ...]:
        """Those from which its ontologies were downloaded, less any credential."""
        return tuple(map(str, filter(None, opening.addresses(self._journal))))

    @property
    def background(self) -> tuple[str, ...]:
        """Where the sources are in which the Patterns panel looks for links. Set it to paths or web addresses."""
        return opening.background(self._journal)

    @background.setter
    def background(self, places: Iterable[FileName]) -> None:
        opening.keep_background(self._journal, places)

    @property
    def columns(self) -> tuple[str, ...]:
        """Those that a mapping set gains in every export, such as "author_label". Set it to a list of names."""
        return tuple(self._journal.settings().get("columns", "").split())

    @columns.setter
    def columns(self, names: Collection[str]) -> None:
        self._journal.note(columns=" ".join(outgoing.ExportOptions(columns=names).columns))

    @property
    def missing_credit(self) -> str | None:
        """The column that the set lacks to name you: "author_label", say, if it names people only by their ORCIDs."""
        return outgoing.missing_credit(self._state, self.curator, self.columns)

    @property
    def sheet(self) -> AnnotatedTable | None:
        """For work that was begun from `annotate` on a file: that table, with the terms as they now stand."""
        with self._looking() as state:
            return state.derived(sheets.reviewed)

    @property
    def version(self) -> str:
        """Changes with every step, whoever made it."""
        state = self._state
        return next(reversed(state.ledger.steps), state.edition.id)

    @property
    def alignment(self) -> Alignment:
        """What is exported: `proposals`, less the undecided mappings that coherence needs set aside."""
        with self._looking() as state:
            return state.derived(Outcome).alignment

    @property
    def outcome(self) -> Outcome:
        """What the workspace says now: each row that is exported or rejected, its verdict, and whose it is."""
        with self._looking() as state:
            return state.derived(Outcome)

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
        return History(self._state)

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

    def spot_check(self, *, left_out: bool = False, skip: Iterable[MappingLike] = ()) -> Mapping | None:
        """An unreviewed mapping drawn at random; with `left_out`, a runner-up. Verdicts on these narrow `overview`."""
        with self._looking() as state:
            pair = draw(state, [drafts.resolve(state, one).pair for one in skip], left_out=left_out)
            self._drawn.update(filter(None, [pair]))
            return pair and state.mapping(pair)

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
        branch: TermLike | None = None,
        order: str = "queue",
        page: int = 0,
        size: int = 25,
        between: Collection[str] = (),
    ) -> Rows:
        """One page of the mappings and runners-up that pass all the given filters.

        `status` is a row's own, or "mappings" (all but the runners-up), "queued", "undecided", "reviewed", "exported",
        "in conflict", "with patterns", or a kind of finding of the audit, such as "stale_label".
        `branch` is a term of either ontology. `order` is "queue", "confidence" (lowest first), "subject" or "object".
        `between` names two ontologies of a network.
        """
        wanted = table.Filter(text, status, relation, confidence, branch, between)
        with self._looking() as state:
            return table.table(state, self.curator, wanted, order, page, size)

    def difference(self, mapping: MappingLike) -> Difference | None:
        """The words by which its labels differ, with the candidates that differ alike: `preview` its `mappings`."""
        with self._looking() as state:
            return differences.difference(state, drafts.resolve(state, mapping).pair)

    def differences(self) -> Differences:
        """Every such group of undecided candidates, the largest first."""
        with self._looking() as state:
            return state.derived(differences.differences)

    def partners(self, term: TermLike, *, side: str = "source") -> tuple[Mapping, ...]:
        """The term's mappings in `alignment`."""
        with self._looking() as state:
            pairs = drafts.pairs_of(state, drafts.term_iri(state, drafts.end_of(state, term, side), term))
            return tuple(mapping for pair in pairs for mapping in state.exported(pair))

    def term(self, term: TermLike, *, side: str | None = None) -> TermRow:
        """A term's status, its candidates, its violations, and how much of its branch is mapped."""
        with self._looking() as state:
            ontologies = state.edition.ontologies
            if side is not None:
                place = ontologies.place_of_role(side)
            elif isinstance(term, Term) and term.ontology in ontologies:
                place = ontologies.index(term.ontology)
            else:
                end = drafts.end_of(state, term, None)
                place = ontologies.place(drafts.term_iri(state, end, term), end) or 0
            return TermRow(ontologies[place][term], place, state, self.curator)

    def overview(self) -> Overview:
        """The progress, an estimate of the errors that remain, and the next thing to do."""
        with self._looking() as state:
            return state.derived(overview)

    def audit(self, *, progress: Progress | None = None) -> Audit:
        """What `curation.audit` finds in `proposals`, less what a curator has answered. `fix` takes its findings."""
        with self._looking(progress) as state:
            return state.derived(auditing.audit)

    def coverage(self, side: str = "source", *, under: TermLike | None = None, limit: int = 20) -> Coverage:
        """How much is mapped of the largest top branches, or of those just under a term."""
        with self._looking() as state:
            return coverage.coverage(state, side, under, limit)

    def unmapped(
        self, side: str = "source", *, text: str = "", branch: TermLike | None = None, page: int = 0, size: int = 25
    ) -> UnmappedTerms:
        """The terms without a mapping, those most likely to have one first."""
        with self._looking() as state:
            return coverage.unmapped(state, side, text, branch, page, size)

    def search(self, text: str, *, side: str = "target", limit: int = 10, under: Branches = None) -> Hits:
        """Terms by label, synonym or identifier, despite typing errors."""
        with self._looking() as state:
            ontologies = state.edition.ontologies
            named = [ontologies[ontologies.place_of_role(side)]]
            among = {"source": ontologies[:-1], "target": ontologies[1:]}.get(side, named)
            hits = (hit for one in among for hit in search(one, text, limit=limit, under=under))
            return Hits(sorted(hits, key=lambda hit: -hit.score)[:limit])

    def plans(self, violation: Violation, *, limit: int = 10, progress: Progress | None = None) -> Plans:
        """Ways to end a violation. Harmful ones come last, and accepted mappings change only if they must."""
        with self._looking(progress) as state:
            return planning.plans(state, violation, limit)

    def repair_plan(self) -> Plan:
        """One plan for all the conflicts: applying it makes final what is now set aside."""
        with self._looking() as state:
            return planning.repair_plan(state)

    def policy_plans(
        self, policy: Policy, *, side: str | None = None, progress: Progress | None = None
    ) -> tuple[Plan, ...]:
        """What a policy does with the open one-to-many groups, or with those whose one term is on `side`.

        It is "best", "weaken", "weaken_reversed", "parent" or "drop", and spares accepted mappings. A group stays open
        if it has no clear best, if its plan would break something, or if it would undo another group's.
        """
        check_policy(policy)
        sides = SIDES[::-1] if side is None else [SIDES[bool(self.ontologies.place_of_role(side))]]
        with self._looking(progress) as state:
            return planning.policy_plans(state, policy, sides)

    def revisions(self, *, progress: Progress | None = None) -> Alignment:
        """Weaker mappings that could stand in for those set aside or rejected. Accept them with `decide`."""
        with self._looking(progress) as state:
            return state.derived(planning.revisions)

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

    @contextmanager
    def steady(self) -> Iterator[None]:
        """For many quick questions on one state: inside this block, the file is not checked for others' steps."""
        with self._looking() as self._journal.steady:
            try:
                yield
            finally:
                self._journal.steady = None

    def preview(
        self,
        what: MappingLike | Iterable[MappingLike] | Plan | Iterable[Plan] | Callable[[], object],
        verdict: str | None = None,
        *,
        progress: Progress | None = None,
    ) -> Preview:
        """What `decide(what, verdict)` or `apply(what)` would do. Nothing changes until the preview's `apply()`.

        For any other change, give a function that makes it: `ws.preview(lambda: ws.merge("theirs.curation"))`.
        """
        given: Any = what
        with self._looking(progress) as state:
            if verdict is None:
                return self._preview(given if callable(given) else lambda: self.apply(given))
            if not isinstance(given, Mapping):
                return self._preview(lambda: self.decide(given, verdict))
            # Each holds a whole state, so only those of the mapping last asked about are kept.
            if self._previews[0] != (about := (state, self.curator, given.pair)):
                self._previews = about, {}
            if not isinstance(verdict, str) or (given, verdict) not in self._previews[1]:
                self._previews[1][given, verdict] = self._preview(lambda: self.decide(given, verdict))
            return self._previews[1][given, verdict]

    def at_stake(self, mapping: MappingLike) -> Violation | None:
        """The gravest violation that accepting the mapping would bring, or that rejecting it would end."""
        with self._looking() as state:
            row = self.review(mapping)
            accepting, rejecting = self.preview(row.mapping, "accept"), self.preview(row.mapping, "reject")
            return stake.at_stake(row, state.violations, accepting, rejecting)

    def decide(
        self,
        mapping: MappingLike | Iterable[MappingLike],
        verdict: str,
        *,
        comment: str = "",
        progress: Progress | None = None,
    ) -> Step:
        """Give a verdict on one mapping, or on many as one step.

        "accept" confirms the relation shown, and "exact", "broad", "narrow", "close" or "related" sets it. "reject"
        denies it, "unsure" takes it out of your queue, and "clear" takes back your verdict.
        """

        def draft(state: State) -> Draft:
            found = drafts.verdicts(state, mapping, verdict, self.curator)
            is_one = isinstance(mapping, Mapping) or len(found.decisions) == 1 or state.edition.job.replaces_rivals
            is_drawn = is_one and found.decisions[0].topic.about in self._drawn
            return replace(found, means=log.SPOT_CHECK) if is_drawn else found

        return self._do(draft, comment, progress)

    def add(self, subject: TermLike, object: TermLike, relation: str = "exact", *, comment: str = "") -> Step:
        """Map a term of the source to a term of the target."""
        if relation not in drafts.RELATIONS:
            raise UsageError(f"{relation!r} is no relation; use one of {', '.join(drafts.RELATIONS)}.")
        return self.decide((subject, object), relation, comment=comment)

    def no_match(self, term: TermLike, *, side: str | None = None, comment: str = "", undo: bool = False) -> Step:
        """Record that a term has no match, and reject the mappings that it has. With `undo`, take the mark back."""

        def draft(state: State) -> Draft:
            found = drafts.no_match(state, drafts.end_of(state, term, side), term, present=not undo)
            return replace(found, overrules=undo)

        return self._do(draft, comment)

    def allow(self, violation: Violation, *, comment: str = "") -> Step:
        """Record that a one-to-many group or a collision is meant, or a new subsumption or equivalence true."""
        return self._do(lambda _: drafts.allowing(violation), comment)

    def apply(self, plan: Plan | Iterable[Plan], *, comment: str = "", progress: Progress | None = None) -> Step:
        """Carry out a plan, or several as one step. What it removes is rejected; what it keeps or adds, accepted."""
        return self._do(lambda state: drafts.applying(state, plan, self.curator), comment, progress)

    def fix(self, finding: RowFinding | Iterable[RowFinding], *, comment: str = "") -> Step:
        """Make the fix of one of the audit's findings, or of many as one step, such as `ws.audit().fixable`."""
        return self._do(lambda state: auditing.fixing(state, finding), comment)

    def choose(self, choice: Choice | Iterable[Choice], plan: Plan | None = None, *, comment: str = "") -> Step:
        """Answer a choice of `integrate`. With no plan, confirm the strategy's pick, for one choice or many."""
        return self._do(lambda _: choosing(choice, plan), comment)

    def settle(self, disagreement: Disagreement, answer: str, *, comment: str = "") -> Step:
        """End a disagreement with an answer that takes the place of all that differ from it."""
        return self._do(lambda state: agreement.settling(state, disagreement, answer, self.curator), comment)

    def undo(self, step: Step | None = None) -> Step | None:
        """Take back your last step, or any one of `history`. Gives that step, or None if there is none."""
        with self._looking() as state:
            if step is None:
                step = state.ledger.undoable(self.curator)
            elif not isinstance(step, Step) or step.id not in state.ledger.steps:
                raise UsageError(f"Expected one of ws.history; got {step!r}.")
            elif step.action in (log.UNDO, log.REDO) or step.id in state.ledger.inactive:
                raise UsageError("That step is already undone, or is itself an undo or a redo.")
            fates = state.edition.revision.fates
            if step and (step.means == log.REVISION or any(one.id in fates for one in step.decisions)):
                raise UsageError(
                    "That is in the set's own file by now, so it cannot be undone. Decide on its rows anew."
                )
            return self._switch(state, step, log.UNDO, "Undid")

    def redo(self) -> Step | None:
        """Bring back the step that you last undid. Gives that step, or None if there is none."""
        with self._looking() as state:
            return self._switch(state, state.ledger.redoable(self.curator), log.REDO, "Redid")

    def merge(
        self, other: "FileName | Workspace", *, comment: str = "", progress: Progress | None = None
    ) -> Step | None:
        """Take in the decisions of another copy, as one step; None if it has nothing new. See `disagreements`."""
        with self._looking(progress) as state:
            draft = copies.merging(state, Store(other.path if isinstance(other, Workspace) else other))
            return self._write(state, draft, comment) if draft else None

    def import_verdicts(
        self,
        table: Any,
        *,
        curator: str | None = None,
        comment: str = "",
        progress: Progress | None = None,
        encoding: str | None = None,
    ) -> Step | None:
        """Take in the verdicts of a workbook, an SSSOM file or a DataFrame, as one step; None if none is new.

        `curator` gave the answers that name nobody. Whatever else the table changed is told in a warning.
        """
        with self._looking(progress) as state, reading(encoding):
            draft = incoming.importing(state, table, curator_name(curator or ""))
            if draft.decisions:
                return self._write(state, draft, comment)
            self._commit(Entry(state, notes=draft.notes))
            return None

    def move(
        self,
        *,
        source: Locator | None = None,
        target: Locator | None = None,
        candidates: Alignment | None = None,
        comment: str = "",
        progress: Progress | None = None,
        ontology: Locator | Sequence[Locator] | None = None,
        encoding: str | None = None,
    ) -> Changes:
        """Move to a new release of an ontology, keeping every decision. For `ontology`, it finds which one that is.

        New candidates come from `match`, unless `candidates` is an alignment of the new releases to take them from.
        Given alone, `candidates` adds the proposals that the workspace lacks. For a sheet, `source` is the next one.
        """
        if not (offer := Offer(source, target, ontology)) and candidates is None:
            raise UsageError("Give the new release as source= or target=, or as ontology=.")
        with self.lock, reporting(progress), reading(encoding):
            return self._move(offer.in_order(self._journal), candidates, comment)

    def refresh(
        self, mapping_set: FileName | None = None, *, progress: Progress | None = None, encoding: str | None = None
    ) -> Changes:
        """Take in a curated set as it now is, or that other file. Exporting does so too, and opening for one on disk.

        Your decisions are laid on it. A row that you changed too is among `disagreements`, until you `settle` it.
        """
        with self._looking(progress) as state, reading(encoding):
            given = None if mapping_set is None else os.fspath(mapping_set)
            return self._release(rebasing.taking_in(self._journal, state, self.curator, given, online=True))

    def move_to_latest(self, *, comment: str = "", progress: Progress | None = None) -> Changes:
        """Download the ontologies that came from the web again, and `move` to those that have changed."""
        with self.lock, reporting(progress):
            return self._move(opening.addresses(self._journal), None, comment)

    def export(
        self,
        path: FileName,
        *,
        reviewed_only: bool = False,
        rejections: str | None = None,
        format: str | None = None,
        progress: Progress | None = None,
        columns: Collection[str] = (),
        version: str | None = None,
    ) -> tuple[Path, ...]:
        """Write the alignment with who decided what, and give the files written.

        Rejections go "apart", to NAME.rejected.sssom.tsv; or "inside", as `Not` rows; or nowhere, with "omit".
        By default they are apart, but for a sheet's answers in SSSOM.
        A set that was read from SSSOM/TSV is written back in place: `diff` shows how. It gains the `columns` named,
        such as "reviewer_id", and `version` becomes its `mapping_set_version`. Sets that were read together are
        each written back if `path` is a folder.
        """
        self._refuse_own_file(path)
        usual = self.job.rejections if format == "sssom" or (not format and ".sssom." in Path(path).name) else "apart"
        options = self._options(reviewed_only, usual if rejections is None else rejections, columns, version)
        with self.lock, reporting(progress):
            outgoing.require_settled(state := self._follow_the_sets(online=True))
            return outgoing.export(self._journal, state, path, options, format)

    def left_out(self, name: FileName, *, reviewed_only: bool = False, columns: Collection[str] = ()) -> list[str]:
        """What a file of this name or ending could not hold, such as "no match" rows. Nothing is written."""
        from curation.formats.exporting import left_out

        rows = replace(self.outcome.for_export(reviewed_only=reviewed_only), cautions=())
        return left_out(rows, name, columns=(*self.columns, *columns))

    def export_crosswalk(self, path: FileName) -> Path:
        """Write `alignment.crosswalk()` as .csv, .tsv or .xlsx, and give the path."""
        from curation.formats.crosswalks import export_crosswalk

        self._refuse_own_file(path)
        outgoing.require_settled(self._follow_the_sets(online=True))
        return export_crosswalk(self.alignment, path)

    def diff(
        self,
        *,
        reviewed_only: bool = False,
        rejections: str | None = None,
        columns: Collection[str] = (),
        version: str | None = None,
    ) -> str:
        """The lines that `export` would change in the SSSOM file that was read, as a unified diff; "" if none."""
        with self.lock:
            options = self._options(reviewed_only, rejections or self.job.rejections, columns, version)
            return outgoing.diff(self._journal, self._follow_the_sets(), options)

    def release_notes(self, *, reviewed_only: bool = False, columns: Collection[str] = ()) -> Changes:
        """What `export` would change in the set, as `compare` tells it."""
        with self.lock:
            return outgoing.release_notes(
                self._journal, self._follow_the_sets(), self._options(reviewed_only, "apart", columns, None)
            )

    def _options(
        self, reviewed_only: bool, rejections: str, columns: Collection[str], version: str | None
    ) -> outgoing.ExportOptions:
        options = outgoing.ExportOptions(reviewed_only, rejections, columns, version)
        return replace(options, columns=(*self.columns, *columns))

    def _follow_the_sets(self, *, online: bool = False) -> State:
        with self._looking() as state:
            if self._release(rebasing.taking_in(self._journal, state, self.curator, online=online)):
                warn(f"{self.history[-1].summary}.")
            return self._state

    def _with_credit_told(self) -> Self:
        if self.curator and (column := self.missing_credit):
            warn(
                f"The set has no column {column}, so the rows that you change would not name you.{IN_A_CELL}work under "
                f'your ORCID with curator=, or set ws.columns = ["{column}"].'
            )
        return self

    def _move(self, locators: Sequence[Locator | None], candidates: Alignment | None, comment: str) -> Changes:
        return self._release(opening.moving(self._journal, self.curator, locators, candidates, comment))

    def _release(self, entry: Entry | None) -> Changes:
        if entry is None or entry.edition is None:
            return Changes(())
        self._commit(entry)
        return Changes(Change(*row) for row in entry.edition.changes or ())

    def _refuse_own_file(self, path: FileName) -> None:
        if Path(path).expanduser().resolve() == self.path:
            raise UsageError(f"{self.path.name} is the workspace itself: export under another name.")

    def _do(self, make: Callable[[State], Draft], comment: str, progress: Progress | None = None) -> Step:
        with self._looking(progress) as state:
            return self._write(state, make(state), comment)

    def _switch(self, state: State, step: Step | None, action: str, verb: str) -> Step | None:
        if step is not None:
            self._write(state, Draft(f"{verb}: {step.summary}", action=action, targets=(step.id,)), "")
        return step

    def _write(self, state: State, draft: Draft, comment: str) -> Step:
        step = draft.step(state, self.curator, comment, self._journal.store.copy)
        self._commit(Entry(state, (*draft.brought, step), notes=draft.notes))
        return step

    def _commit(self, entry: Entry) -> None:
        if self._dry_run is not None:
            self._dry_run.append(entry)
            return
        for note in entry.notes:
            warn(note)
        if entry.steps:
            self._journal.write(entry)
            self._announce()

    def _preview(self, change: Callable[[], object]) -> Preview:
        outer, entries = self._dry_run, list[Entry]()
        try:
            self._dry_run = entries
            change()
        finally:
            self._dry_run = outer
        if len(entries) > 1:
            raise UsageError("A preview shows one change, and that function makes several. Nothing was changed.")
        entry, version, curator = entries[0] if entries else Entry(self._state), self.version, self.curator

        def write(comment: str) -> Step | None:
            with self.lock:
                if (self.version, self.curator) != (version, curator):
                    raise UsageError("The work has changed since that was shown, so nothing was done. Look again.")
                steps = (*entry.steps[:-1], *(drafts.confirmed(step, comment) for step in entry.steps[-1:]))
                self._commit(replace(entry, steps=steps, notes=()))
                return steps[-1] if steps else None

        step = entry.steps[-1] if entry.steps else None
        return Preview(entry.before, self._journal.outcome(entry), step, entry.notes, write)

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
                warn(f"A view of the workspace failed to refresh: {error!r}")

    def __repr__(self) -> str:
        state = self._state
        steps = markup.counted(len(state.ledger.steps), "step")
        who = f", as {self.curator}" if self.curator else ""
        names = state.edition.ontologies.names
        what = listed(names) if names[2:] else " to ".join(names)
        return f"<Workspace {self.path.name}: {what}, {steps}{who}>"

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
