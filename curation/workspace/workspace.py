"""The workspace: one file with the proposals and every decision on them."""

import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Self

from curation.integration import Choice
from curation.model import Alignment
from curation.model.errors import CurationWarning, UsageError, WorkspaceError
from curation.model.progress import Progress, reporting
from curation.repairs import Plan
from curation.violations import Violation
from curation.workspace import opening
from curation.workspace.decisions import drafts, log
from curation.workspace.decisions.curators import curator_name
from curation.workspace.decisions.drafts import Draft, MappingLike
from curation.workspace.decisions.log import Step
from curation.workspace.decisions.preview import Preview
from curation.workspace.decisions.replay import choosing
from curation.workspace.decisions.state import State
from curation.workspace.exchange import agreement, incoming, outgoing
from curation.workspace.exchange.agreement import Disagreement
from curation.workspace.releases.comparison import Changes
from curation.workspace.storage.ontologies import Locator, Pointer, side_number
from curation.workspace.storage.store import Store
from curation.workspace.views import Views

FileName = str | os.PathLike[str]


class Workspace(Views):
    """A curator's work on one alignment. Each decision is on disk when its call returns; there is nothing to close.

    Wherever a mapping is expected, a `(subject, object)` pair of IRIs or identifiers will do.
    """

    @classmethod
    def create(
        cls, path: FileName, alignment: Alignment, *, curator: str | None = None, progress: Progress | None = None
    ) -> Self:
        """Start a workspace in a new file. `curator` is an ORCID, or a name."""
        name = curator_name(curator or "")
        with reporting(progress):
            return cls(opening.create(Store(path), alignment, name), name)

    @classmethod
    def open(
        cls,
        path: FileName,
        *,
        curator: str | None = None,
        source: Locator | None = None,
        target: Locator | None = None,
        progress: Progress | None = None,
    ) -> Self:
        """Continue a workspace, by default as the curator who created it.

        `source` and `target` say where an ontology is now. One that has changed is taken as a new release.
        """
        with reporting(progress):
            return cls(*opening.open_file(Store(path), curator_name(curator) if curator else None, (source, target)))

    @classmethod
    def open_or_create(
        cls,
        path: FileName,
        alignment: Alignment | Callable[[], Alignment],
        *,
        curator: str | None = None,
        progress: Progress | None = None,
    ) -> Self:
        """For a cell that is run again and again. Given as a function, the alignment is only made the first time."""
        with reporting(progress):
            if not Store(path).path.exists():
                return cls.create(path, alignment() if callable(alignment) else alignment, curator=curator)
            workspace = cls.open(path, curator=curator)
            if isinstance(alignment, Alignment):
                workspace._require_ontologies_of(alignment)
            return workspace

    def preview(
        self,
        what: MappingLike | Iterable[MappingLike] | Plan | Iterable[Plan],
        verdict: str | None = None,
        *,
        progress: Progress | None = None,
    ) -> Preview:
        """What `decide(what, verdict)` or `apply(what)` would do. Nothing changes."""
        given: Any = what
        with self._looking(progress) as state:
            if verdict is None:
                draft = drafts.applying(state, given, self.curator)
            else:
                draft = drafts.verdicts(state, given, verdict, self.curator)
            return Preview(state, draft.step(state, self.curator, ""))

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
        return self._do(lambda state: drafts.verdicts(state, mapping, verdict, self.curator), comment, progress)

    def add(self, subject: str, object: str, relation: str = "exact", *, comment: str = "") -> Step:
        """Map a term of the source to a term of the target."""
        if relation not in drafts.RELATIONS:
            raise UsageError(f"{relation!r} is no relation; use one of {', '.join(drafts.RELATIONS)}.")
        return self.decide((subject, object), relation, comment=comment)

    def no_match(self, term: str, *, side: str | None = None, comment: str = "") -> Step:
        """Record that a term has no match, and reject the mappings that it has."""

        def draft(state: State) -> Draft:
            in_source = isinstance(term, str) and state.edition.proposals.source.get(term) is not None
            return drafts.no_match(state, side_number(side) if side else 1 - in_source, term)

        return self._do(draft, comment)

    def allow(self, violation: Violation, *, comment: str = "") -> Step:
        """Record that a one-to-many group is intended, or that a new subsumption or equivalence is true."""
        return self._do(lambda _: drafts.allowing(violation), comment)

    def apply(self, plan: Plan | Iterable[Plan], *, comment: str = "", progress: Progress | None = None) -> Step:
        """Carry out a plan, or several as one step. What it removes is rejected; what it weakens or adds, accepted."""
        return self._do(lambda state: drafts.applying(state, plan, self.curator), comment, progress)

    def choose(self, choice: Choice | Iterable[Choice], plan: Plan | None = None, *, comment: str = "") -> Step:
        """Answer a choice of `integrate`. With no plan, confirm the strategy's pick, for one choice or many."""
        return self._do(lambda _: choosing(choice, plan), comment)

    def settle(self, disagreement: Disagreement, answer: str, *, comment: str = "") -> Step:
        """End a disagreement with an answer that takes the place of everyone's."""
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
            steps, draft = incoming.from_copy(state, Store(other.path if isinstance(other, Workspace) else other))
            return self._write(state, draft, comment, steps) if draft.targets else None

    def import_verdicts(
        self, table: Any, *, curator: str | None = None, comment: str = "", progress: Progress | None = None
    ) -> Step | None:
        """Take in the verdicts of a workbook, an SSSOM file or a DataFrame, as one step; None if none is new.

        `curator` gave the verdicts that name nobody; by default they are logged under the file's name.
        """
        name = Path(table).name if isinstance(table, str | os.PathLike) else "a table"
        with self._looking(progress) as state:
            rows, doubts = (table, []) if isinstance(table, Alignment) else incoming.read_table(state, table, name)
            draft, notes = incoming.from_table(state, rows, name, curator and curator_name(curator))
            for note in (*doubts, *notes):
                warnings.warn(note, CurationWarning, stacklevel=2)
            return self._write(state, draft, comment) if draft.decisions else None

    def move(
        self,
        *,
        source: Locator | None = None,
        target: Locator | None = None,
        candidates: Alignment | None = None,
        comment: str = "",
        progress: Progress | None = None,
    ) -> Changes:
        """Move to a new release of either ontology, keeping every decision.

        New candidates come from `match`, unless `candidates` is an alignment of the new releases to take them from.
        """
        if source is None and target is None:
            raise UsageError("Give the new release as source= or target=.")
        with self.lock, reporting(progress):
            changes = opening.move(self._journal, self.curator, (source, target), candidates, comment)
        self._announce()
        return changes or Changes(())

    def export(
        self,
        path: FileName,
        *,
        reviewed_only: bool = False,
        rejections: str = "apart",
        format: str | None = None,
        progress: Progress | None = None,
    ) -> tuple[Path, ...]:
        """Write the alignment with who decided what, and give the files written.

        Rejections go "apart", to NAME.rejected.sssom.tsv; or "inside", as `Not` rows; or nowhere, with "omit".
        """
        if Path(path).expanduser().resolve() == self.path:
            raise UsageError(f"{self.path.name} is the workspace itself: export under another name.")
        with self._looking(progress) as state:
            return outgoing.export(state, path, reviewed_only, rejections, format)

    def _do(self, make: Callable[[State], Draft], comment: str, progress: Progress | None = None) -> Step:
        with self._looking(progress) as state:
            return self._write(state, make(state), comment)

    def _switch(self, state: State, step: Step | None, action: str, verb: str) -> Step | None:
        if step is not None:
            self._write(state, Draft(f"{verb}: {step.summary}", action=action, targets=(step.id,)), "")
        return step

    def _write(self, state: State, draft: Draft, comment: str, brought: Sequence[Step] = ()) -> Step:
        step = draft.step(state, self.curator, comment)
        self._journal.write(state, [*brought, step])
        self._announce()
        return step

    def _require_ontologies_of(self, alignment: Alignment) -> None:
        given = (Pointer.to(ontology, self.path.parent).digest for ontology in (alignment.source, alignment.target))
        with self._journal.store.transaction() as connection:
            known = connection.execute("SELECT source, target FROM editions").fetchall()
        if tuple(given) not in known:
            raise WorkspaceError(
                f"{self.path.name} holds work on other files, of {self.source.name} and {self.target.name}. Choose "
                "another name; or, for a new release, open it with source= or target=."
            )
