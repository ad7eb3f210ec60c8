"""Overview: how far the work has come, and what to do next. Each figure leads to its list."""

from curation.present.markup import Html, counted, isolate
from curation.workspace import Workspace
from curation.workspace.queries.coverage import Branch
from curation.workspace.queries.overview import Overview
from widgets.components.findings import Findings
from widgets.components.wording import STATUSES, kinds_in, panel_of, tile
from widgets.components.workspace_view import WorkspaceView
from widgets.framework.elements import (
    bullets,
    button,
    capitalised,
    cells,
    folded,
    for_a_panel,
    join,
    meter,
    note,
    row,
    section,
    spacer,
    table,
    tag,
)
from widgets.panels.review import band

_NEXT: dict[str, tuple[str, dict[str, str]]] = {
    "nothing": ("Unmapped", {}),
    "contested": ("Conflicts", {}),
    "conflicts": ("Conflicts", {}),
    "disagreements": ("History", {}),
    "release": ("Review", {}),
    "review": ("Review", {}),
    "one_to_many": ("One-to-many", {}),
    "export": ("Export", {}),
}
_BRANCHES = 8
_UNCHECKED = "To learn how many unreviewed mappings are wrong, judge some that are drawn at random."


class OverviewView(WorkspaceView):
    title = "Overview"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, under="")
        self.fields["side"] = next(iter(self.names))
        self._findings = self.part(Findings(self))

    def body(self) -> Html:
        overview = self.ws.overview()
        title, fields = _NEXT[overview.advice.topic]
        if title == "Conflicts":
            fields = {"kind": self.gravest_kind}
        advice = tag("div", tag("p.note", "Next"), tag("h2", overview.advice.text))
        return join(
            tag(
                ".card.next",
                row(advice, spacer(), button(f"Go to {title}", self.go, title, fields, key="g", look="primary")),
            ),
            self.ws.job.is_audited and self._findings.listing(),
            bool(self.ws.job.rows) and self._rows_covered(),
            self.ws.job.is_reasoned
            and section("What the mappings break", tag(".tiles", map(self._tile, kinds_in(self.ws.violations)))),
            tag(".columns", self._progress(overview), self._histogram(overview)),
            self.ws.job.is_reasoned and self._coverage(),
            self._notes(),
        )

    def changed(self, name: str) -> None:
        if name == "side":
            self.fields["under"] = ""

    def _tile(self, kind: str) -> Html:
        return button(
            self.unhurried(kind, lambda: tile(self.ws.violations, kind)), self.go, *panel_of(kind), look="tile"
        )

    def _rows_covered(self) -> Html:
        mapped = {one.subject for one in self.ws.alignment if not one.negated and one.object in self.ws.target}
        rows = self.ws.job.rows
        covered = [count for iri, count in rows.items() if iri in mapped]
        without = self.ws.unmapped(size=1).total
        return section(
            "The column",
            row(
                f"{len(covered):,} of {counted(len(rows), 'value')} have a term. They stand in {sum(covered):,} of "
                f"the {counted(sum(rows.values()), 'row')} that hold a value.",
                without > 0 and button(f"{without:,} without a term", self.go, "Unmapped", {}),
            ),
        )

    def _progress(self, overview: Overview) -> Html:
        statuses = [
            button(f"{number:,} {status}", self.go, "Review", {"status": status}, title=STATUSES[status])
            for status, number in overview.counts.items()
            if number
        ]
        done, total = overview.values or (overview.reviewed, overview.total)
        return section(
            "Progress",
            meter(done / max(total, 1)),
            tag("p", f"{overview.progress}; {counted(overview.exported, 'mapping')} would be exported."),
            row(
                note(capitalised("; ".join(overview.estimates) + ".") if overview.estimates else _UNCHECKED),
                button("Spot check", self.go, "Review", {"order": "random"}),
            ),
            row(statuses),
        )

    def _histogram(self, overview: Overview) -> Html:
        tallest = max(number for *_, number in overview.histogram)
        bars = [
            button(
                join(
                    tag("span", f"{number:,}" if number else ""),
                    tag("span.bar", style=f"height:{max(70 * number / max(tallest, 1), 2 * bool(number)):.0f}px"),
                    tag("span.tick", f"{low:.1f}"),
                ),
                self.go,
                "Review",
                {"confidence": band(low, high), "status": "mappings"},
                look="column",
                disabled=not number,
                aria_label=f"{counted(number, 'mapping')} of confidence {band(low, high)}",
            )
            for low, high, number in overview.histogram
        ]
        outside = {
            "runners-up": overview.counts["runner-up"],
            "mappings without a confidence from 0 to 1": overview.total - sum(one[2] for one in overview.histogram),
        }
        left_out = ", ".join(f"{what} ({number:,})" for what, number in outside.items() if number)
        return section(
            "Mappings by confidence",
            tag(".histogram", bars) if tallest else note("No mapping has a confidence."),
            bool(tallest and left_out) and note(f"Not in these bars: {left_out}."),
        )

    def _coverage(self) -> Html:
        side, under = self.fields["side"], self.fields["under"]

        def branches() -> Html:
            found = self.ws.coverage(side, under=under or None, limit=_BRANCHES)
            header = "largest branches", "share of terms mapped", "unmapped terms", "mappings", "accepted"
            return table(header, map(self._branch, found)) if found else note("This term has nothing under it.")

        return section(
            "Coverage by branch",
            row(
                (button(name, self.set_field, "side", one, pressed=one == side) for one, name in self.names.items()),
                bool(under) and join("under ", tag("bdi.label", self.ws.proposals.label(under))),
                bool(under) and button("Back to the top", self.set_field, "under", "", look="link"),
            ),
            self.unhurried(("coverage", side, under), branches),
        )

    def _branch(self, branch: Branch) -> Html:
        side, iri = self.fields["side"], branch.term.iri

        def mappings(status: str) -> Html:
            total = self.ws.table(branch=iri, status=status, size=1).total
            return button(f"{total:,}", self.go, "Review", {"branch": iri, "status": status}, look="link")

        unmapped = self.ws.unmapped(side, branch=iri, size=1).total
        return cells(
            button(isolate(branch.term.label), self.set_field, "under", iri, look="link", title="Show its branches"),
            meter(branch.mapped / max(branch.terms, 1)),
            button(f"{unmapped:,}", self.go, "Unmapped", {"side": side, "branch": iri}, look="link"),
            mappings("exported"),
            mappings("accepted"),
        )

    def _notes(self) -> Html | None:
        notes = [f"{one.name}: {warning}" for one in self.ws.ontologies for warning in one.warnings]
        notes += self.ws.proposals.warnings
        return (
            folded(f"{counted(len(notes), 'note')} from reading the files", bullets(map(for_a_panel, notes)))
            if notes
            else None
        )
