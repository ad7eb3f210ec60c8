"""Overview: how far the work has come, and what to do next. Each figure leads to its list."""

from typing import ClassVar

from curation.present.markup import Html, counted, isolate
from curation.workspace.queries.overview import Overview
from widgets.components.findings import FindingsPanel
from widgets.components.wording import STATUSES, kinds_in, panel_of, tile
from widgets.framework.elements import (
    bullets,
    button,
    capitalised,
    folded,
    for_a_panel,
    join,
    meter,
    note,
    row,
    scrolling,
    section,
    spacer,
    tag,
)
from widgets.graph.drawings import tone_at
from widgets.panels.review import band

_NEXT: dict[str, tuple[str, dict[str, str]]] = {
    "nothing": ("Browse", {"only": "unmapped"}),
    "contested": ("Conflicts", {}),
    "conflicts": ("Conflicts", {}),
    "disagreements": ("History", {}),
    "release": ("Review", {}),
    "review": ("Review", {}),
    "one_to_many": ("One-to-many", {}),
    "export": ("Export", {}),
}
_UNCHECKED = "To learn how many unreviewed mappings are wrong, judge some that are drawn at random."


class OverviewPanel(FindingsPanel):
    """Progress, what the mappings break, and the next thing to do. `selected` is a finding of the audit."""

    title = "Overview"
    shortcuts: ClassVar = {"G": "go to the next thing to do"}

    def body(self) -> Html:
        overview = self.ws.overview()
        title, fields = _NEXT[overview.advice.topic]
        if title == "Conflicts":
            fields = {"kind": self.gravest_kind}
        advice = tag("div", tag("p.note", "Next"), tag("h2", overview.advice.text))
        page = scrolling(
            tag(
                ".card.next",
                row(advice, spacer(), button(f"Go to {title}", self.go, title, fields, key="g", look="primary")),
            ),
            self.ws.job.is_audited and self.findings(),
            bool(self.ws.job.rows) and self._rows_covered(),
            self.ws.job.is_reasoned
            and section("What the mappings break", tag(".tiles", map(self._tile, kinds_in(self.ws.violations)))),
            tag(".columns", self._standing(overview), self._histogram(overview)),
            self.ws.job.is_reasoned and section("How much is mapped", tag(".tiles", map(self._mapped, self.names))),
            self._notes(),
        )
        return tag(".sheet", page)

    def _tile(self, kind: str) -> Html:
        content = self.unhurried(kind, lambda: tile(self.ws.violations, kind))
        return button(content, self.go, *panel_of(kind), look="tile")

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
                without > 0 and button(f"{without:,} without a term", self.go, "Browse", {"only": "unmapped"}),
            ),
        )

    def _standing(self, overview: Overview) -> Html:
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
                    tag("span.height", style=f"height:{max(70 * number / max(tallest, 1), 2 * bool(number)):.0f}px"),
                    tag("span.from", f"{low:.1f}"),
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

    def _mapped(self, side: str) -> Html:
        place = self.ws.ontologies.place_of_role(side)

        def figures() -> Html:
            ontology = self.ws.ontologies[place]
            terms = len(ontology.classes) + len(ontology.properties)
            mapped = max(terms - self.ws.unmapped(side, size=1).total, 0)
            share = tag("span.number", f"{mapped / max(terms, 1):.0%}"), tag("b", isolate(self.names[side]))
            return join(row(share), meter(mapped / max(terms, 1)), note(f"{mapped:,} of {counted(terms, 'term')}"))

        content = self.unhurried(("mapped", side), figures)
        return button(content, self.go, "Browse", {"side": side}, look=f"tile.tone.{tone_at(place)}", title="Browse it")

    def _notes(self) -> Html | None:
        notes = [f"{one.name}: {warning}" for one in self.ws.ontologies for warning in one.warnings]
        notes += self.ws.proposals.warnings
        return (
            folded(f"{counted(len(notes), 'note')} from reading the files", bullets(map(for_a_panel, notes)))
            if notes
            else None
        )
