"""Overview: how far the work has come, and what to do next. Each figure leads to its list."""

from curation.present.markup import Html, counted, isolate
from curation.violations.audit import Audit, RowFinding
from curation.workspace.decisions.edition import is_link
from curation.workspace.queries.overview import Overview
from widgets.components.wording import FINDINGS, STATUSES, band, panel_of, tile
from widgets.components.workspace_panel import WorkspacePanel, unhurried
from widgets.framework import elements as ui
from widgets.framework.elements import badge, button, cells, join, meter, note, prose, row, section, spacer, tag
from widgets.framework.panel import action
from widgets.graph.drawings import tone_at

_PAGE = 8
_NEXT = {"nothing": "Browse", "disagreements": "History", "one_to_many": "One-to-many", "export": "Export"}
_NEXT |= {"contested": "Conflicts", "conflicts": "Conflicts", "release": "Review", "review": "Review"}
_UNCHECKED = "To learn how many unreviewed mappings are wrong, judge some that are drawn at random."


class OverviewPanel(WorkspacePanel):
    """Progress, what the mappings break, and the next thing to do. `selected` is a finding of the audit."""

    title = "Overview"
    takes = (RowFinding,)

    def turn_to(self, wanted: RowFinding) -> None:
        self.chosen = wanted
        self.set_field("finding", wanted.kind)
        listed = [one for _, one in self._listed(wanted.kind)]
        self.turn("findings", listed.index(wanted) // _PAGE if wanted in listed else 0)

    def body(self) -> Html:
        overview, job = self.ws.overview(), self.ws.job
        title = _NEXT[overview.advice.topic]
        advice = tag("div", tag("p.note", "Next"), tag("h2", overview.advice.text))
        go = button(f"Go to {title}", self.go, title, {}, key="g", look="primary")
        kinds = (button(self._tile(one), self.go, panel_of(one), {"kind": one}, look="tile") for one in job.kinds)
        sides = (button(self._mapped(side), self.go, "Browse", {"side": side}, look="tile") for side in self.names)
        notes = [f"{one.name}: {said}" for one in self.ws.ontologies for said in one.warnings]
        notes += self.ws.proposals.warnings
        told = ui.folded(
            f"{counted(len(notes), 'note')} from reading the files", ui.bullets(map(ui.for_a_panel, notes))
        )
        page = ui.scrolling(
            tag(".card.next", row(advice, spacer(), go)),
            job.is_audited and section("What the audit found", self._findings()),
            bool(job.rows) and self._rows_covered(),
            job.is_reasoned and section("What the mappings break", tag(".tiles", kinds)),
            tag(".columns", self._standing(overview), self._histogram(overview)),
            job.is_reasoned and section("How much is mapped", tag(".tiles", sides)),
            bool(notes) and told,
        )
        return tag(".sheet", page)

    @action
    def mark(self, version: str, place: int) -> None:
        self.require_unchanged(version)
        self.chosen = self.ws.audit()[place]

    @action
    def offer_fix(self, version: str, place: int | None, kind: str = "") -> None:
        """One finding's fix. With no `place`, all of one kind, or else all those that need no judgement."""
        self.require_unchanged(version)
        audit = self.ws.audit()
        found = [audit[place]] if place is not None else audit.of_kind(kind) if kind else audit.fixable
        question = f"Make {counted(len(found), 'fix', 'fixes')}?"
        if place is not None and found[0].fix:
            question = f"{found[0].message} {found[0].fix.summary}?"
        self.offer(question, self.ws.preview(lambda: self.ws.fix(found)), "Make the change")

    def _listed(self, kind: str) -> list[tuple[int, RowFinding]]:
        listed = (item for item in enumerate(self.ws.audit()) if kind in ("", item[1].kind))
        return sorted(listed, key=lambda item: (item[1].severity, bool(item[1].mapping and not item[1].line)))

    def _findings(self) -> Html:
        if isinstance(audit := self._audit(), Html):
            return audit
        kinds = {one: f"{FINDINGS.get(one, one)} ({count:,})" for one, count in audit.counts.items()}
        chips, kind = self.chips("finding", {"": f"All ({len(audit):,})", **kinds}), self.fields["finding"]
        text = f"Fix the {counted(len(audit.fixable), 'that needs', 'that need')} no judgement…"
        fixes = (
            kind == "stale_label" and button("Change all these labels…", self.offer_fix, self.ws.version, None, kind),
            bool(audit.fixable) and button(text, self.offer_fix, self.ws.version, None),
        )
        rows = self.paged_table("findings", ("line", "", "finding", ""), self._listed(kind), self._line, size=_PAGE)
        summary = row(f"{audit.summary.capitalize()}.", spacer(), fixes)
        return join(summary, bool(audit) and [chips, rows], (note(prose(text)) for text in audit.notes))

    @unhurried
    def _audit(self) -> Audit | Html:
        return self.ws.audit()

    def _line(self, item: tuple[int, RowFinding]) -> Html:
        place, one = item
        pair = one.mapping and is_link(one.mapping) and dict(zip(("subject", "object"), one.mapping.pair, strict=True))
        return cells(
            one.line or "new" * bool(one.mapping),
            badge(one.severity, "bad" * (one.severity == "error")),
            prose(one.message),
            row(
                one.fix and button("Fix…", self.offer_fix, self.ws.version, place, title=one.fix.summary),
                pair and button("Open", self.go, "Review", pair | {"status": self.fields["finding"]}, look="quiet"),
            ),
            current=one == self.chosen,
            call=(self.mark, self.ws.version, place),
        )

    @unhurried
    def _tile(self, kind: str) -> Html:
        return tile(self.ws.violations, kind)

    def _rows_covered(self) -> Html:
        mapped = {one.subject for one in self.ws.alignment if not one.negated and one.object in self.ws.target.numbers}
        rows = self.ws.job.rows
        covered = [count for iri, count in rows.items() if iri in mapped]
        without = self.ws.unmapped(size=1).total
        return section(
            "The sheet",
            row(
                f"{len(covered):,} of {counted(len(rows), 'value')} have a term. They make up {sum(covered):,} of "
                f"the sheet's {counted(sum(rows.values()), 'entry', 'entries')}.",
                without > 0 and button(f"{without:,} without a term", self.go, "Browse", {"only": "unmapped"}),
            ),
        )

    def _standing(self, overview: Overview) -> Html:
        statuses = [
            button(
                counted(number, status, status.replace("runner", "runners")),
                self.go,
                "Review",
                {"status": status},
                title=STATUSES[status],
            )
            for status, number in overview.counts.items()
            if number
        ]
        return section(
            "Progress",
            meter(overview.share),
            tag("p", f"{overview.progress}; {counted(overview.exported, 'mapping')} would be exported."),
            overview.reviewed < overview.total
            and row(
                note(ui.capitalised("; ".join(overview.estimates) + ".") if overview.estimates else _UNCHECKED),
                button("Spot check", self.go, "Review", {"order": "random"}),
            ),
            row(statuses),
        )

    def _histogram(self, overview: Overview) -> Html | None:
        if not (tallest := max(number for *_, number in overview.histogram)):
            return None

        def bar(low: float, high: float, number: int) -> Html:
            height = tag("span.height", style=f"height:{max(70 * number / tallest, 2 * bool(number)):.0f}px")
            content = tag("span", number > 0 and f"{number:,}"), height, tag("span.from", f"{low:.1f}")
            fields = {"confidence": band(low, high), "status": "mappings"}
            label = f"{counted(number, 'mapping')} of confidence {band(low, high)}"
            return button(content, self.go, "Review", fields, look="column", disabled=not number, aria_label=label)

        outside = {
            "runners-up": overview.counts["runner-up"],
            "mappings without a confidence from 0 to 1": overview.total - sum(one[2] for one in overview.histogram),
        }
        left_out = ", ".join(f"{what} ({number:,})" for what, number in outside.items() if number)
        return section(
            "Mappings by confidence",
            tag(".histogram", (bar(*one) for one in overview.histogram)),
            bool(left_out) and note(f"Not in these bars: {left_out}."),
        )

    @unhurried
    def _mapped(self, side: str) -> Html:
        ontology = self.ws.ontologies[place := self.ws.ontologies.place_of_role(side)]
        terms = len(ontology.classes) + len(ontology.properties)
        share = (mapped := max(terms - self.ws.unmapped(side, size=1).total, 0)) / max(terms, 1)
        title = row(tag("span.number", f"{share:.0%}"), tag("b", isolate(self.names[side])))
        return join(
            title, tag(f".tone.{tone_at(place)}", meter(share)), note(f"{mapped:,} of {counted(terms, 'term')}")
        )
