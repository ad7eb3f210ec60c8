"""What the audit of a mapping set found, with a button for each fix."""

from functools import partial
from typing import ClassVar

from curation.present.markup import Html, counted
from curation.violations.audit import Audit, RowFinding
from curation.workspace.decisions.edition import is_link
from widgets.components.wording import FINDINGS
from widgets.components.workspace_panel import WorkspacePanel
from widgets.framework.elements import badge, button, cells, join, note, prose, row, section, spacer
from widgets.framework.panel import action

_PAGE = 8


class FindingsPanel(WorkspacePanel):
    takes = (RowFinding,)
    blank: ClassVar = {"finding": ""}
    _marked: RowFinding | None = None

    def current(self) -> RowFinding | None:
        return self._marked

    def turn_to(self, wanted: RowFinding) -> None:
        self._marked = wanted
        self.set_field("finding", wanted.kind)
        listed = [one for _, one in self._listed(wanted.kind)]
        self.turn("findings", listed.index(wanted) // _PAGE if wanted in listed else 0)

    def findings(self) -> Html:
        audit = self.unhurried("audit", self.ws.audit)
        return section("What the audit found", audit if isinstance(audit, Html) else self._listing(audit))

    @action
    def mark(self, version: str, place: int) -> None:
        self.require_unchanged(version)
        self._marked = self.ws.audit()[place]

    @action
    def offer_fix(self, version: str, place: int | None, kind: str = "") -> None:
        """One finding's fix. With no `place`, all of one kind, or else all those that need no judgement."""
        self.require_unchanged(version)
        audit = self.ws.audit()
        found = [audit[place]] if place is not None else audit.of_kind(kind) if kind else audit.fixable
        summaries = [one.fix.summary for one in found if one.fix]
        question = (
            f"{found[0].message} {summaries[0]}?"
            if place is not None
            else f"Make {counted(len(found), 'fix', 'fixes')}?"
        )
        self.offer(question, self.ws.preview(lambda: self.ws.fix(found)), "Make the change")

    def _listed(self, kind: str) -> list[tuple[int, RowFinding]]:
        listed = (item for item in enumerate(self.ws.audit()) if kind in ("", item[1].kind))
        return sorted(listed, key=lambda item: (item[1].severity, bool(item[1].mapping and not item[1].line)))

    def _listing(self, audit: Audit) -> Html:
        kind = self.fields["finding"] if self.fields["finding"] in audit.counts else ""
        kinds = {"": f"All ({len(audit):,})"} | {
            one: f"{FINDINGS.get(one, one)} ({n:,})" for one, n in audit.counts.items()
        }
        line, listed = partial(self._line, kind), self._listed(kind)
        return join(
            row(
                f"{audit.summary.capitalize()}.",
                spacer(),
                kind == "stale_label"
                and button("Change all these labels…", self.offer_fix, self.ws.version, None, kind),
                self._fix_all(audit),
            ),
            bool(audit)
            and row(
                button(text, self.set_field, "finding", one, look="chip", pressed=one == kind)
                for one, text in kinds.items()
            ),
            bool(audit) and self.paged_table("findings", ("line", "", "finding", ""), listed, line, size=_PAGE),
            (note(prose(text)) for text in audit.notes),
        )

    def _fix_all(self, audit: Audit) -> Html | None:
        text = f"Fix the {counted(len(audit.fixable), 'that needs', 'that need')} no judgement…"
        return button(text, self.offer_fix, self.ws.version, None) if audit.fixable else None

    def _line(self, kind: str, item: tuple[int, RowFinding]) -> Html:
        place, one = item
        pair = one.mapping and is_link(one.mapping) and dict(zip(("subject", "object"), one.mapping.pair, strict=True))
        return cells(
            one.line or "new" * bool(one.mapping),
            badge(one.severity, "bad" * (one.severity == "error")),
            prose(one.message),
            row(
                one.fix and button("Fix…", self.offer_fix, self.ws.version, place, title=one.fix.summary),
                pair and button("Open", self.go, "Review", pair | {"status": kind}, look="quiet"),
            ),
            current=one == self._marked,
            call=(self.mark, self.ws.version, place),
        )
