"""What the audit of a mapping set found, with a button for each fix."""

from functools import partial

from curation.model.errors import UsageError
from curation.present.markup import Html, counted
from curation.violations.audit import Audit, RowFinding
from curation.workspace.decisions.edition import is_link
from widgets.components.wording import FINDINGS
from widgets.components.workspace_view import WorkspaceView
from widgets.framework.elements import badge, button, cells, join, note, prose, row, section, spacer
from widgets.framework.view import action


class Findings:
    def __init__(self, view: WorkspaceView) -> None:
        self._view, self._ws = view, view.ws
        view.fields["finding"] = ""

    def listing(self) -> Html:
        key = "findings", self._view.fields["finding"], self._view.page_of("findings")
        return section("What the audit found", self._view.unhurried(key, self._listing))

    @action
    def offer_fix(self, version: str, place: int | None, kind: str = "") -> None:
        """One finding's fix. With no `place`, all of one kind, or else all those that need no judgement."""
        if version != self._ws.version:
            raise UsageError("The work has changed since that was shown, so nothing was done. Look again.")
        audit = self._ws.audit()
        found = [audit[place]] if place is not None else audit.of_kind(kind) if kind else audit.fixable
        summaries = [one.fix.summary for one in found if one.fix]
        question = (
            f"{found[0].message} {summaries[0]}?"
            if place is not None
            else f"Make {counted(len(found), 'fix', 'fixes')}?"
        )
        self._view.offer(question, self._ws.preview(lambda: self._ws.fix(found)), "Make the change")

    def _listing(self) -> Html:
        view, audit = self._view, self._ws.audit()
        kind = view.fields["finding"] if view.fields["finding"] in audit.counts else ""
        kinds = {"": f"All ({len(audit):,})"} | {
            one: f"{FINDINGS.get(one, one)} ({n:,})" for one, n in audit.counts.items()
        }
        listed = [item for item in enumerate(audit) if kind in ("", item[1].kind)]
        listed.sort(key=lambda item: (item[1].severity, bool(item[1].mapping and not item[1].line)))
        line = partial(self._line, kind)
        return join(
            row(
                f"{audit.summary.capitalize()}.",
                spacer(),
                kind == "stale_label"
                and button("Change all these labels…", self.offer_fix, self._ws.version, None, kind, data_reveal=True),
                self._fix_all(audit),
            ),
            bool(audit)
            and row(button(text, view.set_field, "finding", one, pressed=one == kind) for one, text in kinds.items()),
            bool(audit) and view.paged_table("findings", ("line", "", "finding", ""), listed, line, size=8),
            (note(prose(text)) for text in audit.notes),
        )

    def _fix_all(self, audit: Audit) -> Html | None:
        text = f"Fix the {counted(len(audit.fixable), 'that needs', 'that need')} no judgement…"
        return button(text, self.offer_fix, self._ws.version, None, data_reveal=True) if audit.fixable else None

    def _line(self, kind: str, item: tuple[int, RowFinding]) -> Html:
        place, one = item
        pair = one.mapping and is_link(one.mapping) and dict(zip(("subject", "object"), one.mapping.pair, strict=True))
        return cells(
            one.line or "new" * bool(one.mapping),
            badge(one.severity, "bad" * (one.severity == "error")),
            prose(one.message),
            row(
                one.fix
                and button("Fix…", self.offer_fix, self._ws.version, place, title=one.fix.summary, data_reveal=True),
                pair and button("Open", self._view.go, "Review", pair | {"status": kind}, look="quiet"),
            ),
        )
