"""Explanations outside the workbench: one violation in a cell, or a whole report as one web page."""

from os import PathLike
from pathlib import Path

from curation.model import Alignment
from curation.model.errors import UsageError
from curation.present.markup import Html, counted, link
from curation.repairs.plan import Plan
from curation.violations import Violation, Violations, detect
from curation.workspace import Workspace
from widgets.components.wording import KINDS, confidence_text, relation_phrase, tile
from widgets.framework.elements import bullets, cells, join, note, prose, section, table, tag
from widgets.framework.pages import save_page
from widgets.framework.view import View
from widgets.graph.drawings import side_names, violation_graph
from widgets.graph.figure import figure

_ROWS_LISTED = 20_000


class DrawingView(View):
    def __init__(self, violation: Violation, plan: Plan | None = None) -> None:
        if not isinstance(violation, Violation) or not isinstance(plan, Plan | None):
            raise UsageError("Drawing takes one violation, such as detect(alignment)[0], and perhaps one of its plans.")
        super().__init__()
        self._violation, self._plan = violation, plan

    def body(self) -> Html:
        return _explained(self._violation, self._plan)


def save_report(work: Workspace | Alignment, path: str | PathLike[str], *, drawn: int = 10) -> Path:
    """Write one HTML file that needs no network. The `drawn` largest violations of each kind come with graphs."""
    if not isinstance(work, Workspace | Alignment):
        raise UsageError(f"A report is of a Workspace or an Alignment, not {type(work).__name__}.")
    alignment = work.alignment if isinstance(work, Workspace) else work
    violations = work.violations if isinstance(work, Workspace) else detect(work)
    tiles = (tag(".card.tile", tile(violations, kind)) for kind in KINDS)
    return save_page(
        path,
        "Mappings from {source} to {target}".format(**side_names(alignment)),
        isinstance(work, Workspace) and _standing(work),
        tag(".tiles", tiles),
        bool(violations.unused)
        and note(f"{counted(len(violations.unused), 'axiom')} could not be used in full, so conflicts may be missed."),
        (_kind(violations, kind, drawn) for kind in KINDS),
        isinstance(work, Workspace) and _decisions(work),
        _mappings(alignment),
    )


def _explained(violation: Violation, plan: Plan | None = None) -> Html:
    return tag(
        ".stack",
        tag("h2.sentence", prose(violation.summary)),
        figure(violation_graph(violation, plan), side_names(violation.alignment), violation.summary),
        bullets(violation.sentences(), numbered=True),
        plan and tag(".notice", prose(plan.summary)),
    )


def _standing(workspace: Workspace) -> Html:
    overview = workspace.overview()
    return join(
        tag("p", f"{overview.reviewed:,} of {counted(overview.total, 'mapping')} reviewed."),
        note(
            "The figures and graphs are of the proposed mappings, with the decisions so far. The list at the end is "
            "what is exported, which leaves out or weakens undecided mappings that make a class impossible."
        ),
        (tag(".notice.warning", prose(caution)) for caution in workspace.alignment.cautions),
    )


def _kind(violations: Violations, kind: str, drawn: int) -> Html | None:
    found = violations.of_kind(kind)
    if not found:
        return None
    more = len(found) > drawn and note(f"The largest {drawn:,} of {len(found):,} are drawn.")
    cases = (tag(".card", _explained(violation)) for violation in found[:drawn])
    return section(KINDS[kind].title, note(KINDS[kind].meaning), more, cases)


def _decisions(workspace: Workspace) -> Html | None:
    history = workspace.history
    steps = [step for step in history if step.decisions and not history.undone(step)]
    rows = [cells(step.time[:10], step.curator, prose(step.summary), tag("bdi", step.comment)) for step in steps]
    return section("Decisions", table(("date", "curator", "decision", "comment"), rows)) if rows else None


def _mappings(alignment: Alignment) -> Html:
    rows = (
        cells(
            link(mapping.subject, alignment.source.label(mapping.subject)),
            relation_phrase(mapping),
            link(mapping.object, alignment.target.label(mapping.object)),
            confidence_text(mapping),
        )
        for mapping in alignment.mappings[:_ROWS_LISTED]
    )
    source, target = side_names(alignment).values()
    more = len(alignment) > _ROWS_LISTED and note(f"The first {_ROWS_LISTED:,} are listed.")
    return section(counted(len(alignment), "mapping"), more, table((source, "is", target, "confidence"), rows))
