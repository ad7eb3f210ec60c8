"""Review: the list of mappings, one of them in full, and one key a verdict."""

from itertools import combinations
from typing import Any, ClassVar

from curation.model import Mapping, Term
from curation.model.mapping import PHRASES
from curation.present.markup import Html, counted
from curation.workspace import Workspace
from curation.workspace.decisions.edition import Pair
from curation.workspace.decisions.log import Step
from curation.workspace.queries.rounds import Round
from curation.workspace.queries.table import Rows
from widgets.components.judging import JudgingPanel
from widgets.components.terms import named, pair_line
from widgets.components.wording import FINDINGS, STATUSES, VERDICTS, band, confidence
from widgets.components.workspace_panel import remembered, unhurried
from widgets.framework import elements as ui
from widgets.framework.elements import button, join, note, prose, row, section, spacer, tag
from widgets.framework.panel import action

_FILTERS = "search", "status", "relation", "confidence", "branch", "between", "order"
_STATUSES = {"mappings": "any but runner-up"} | {
    one: one for one in ("undecided", "in conflict", *STATUSES, "exported")
}
_ORDERS = {"confidence": "least confident", "subject": "first term A–Z", "object": "second term A–Z"}


class ReviewPanel(JudgingPanel):
    """One mapping at a time, with one key a verdict. `selected` is the `Mapping` on show.

    It follows the workspace's queue; or goes once through the list, when that is searched, filtered or sorted.
    """

    title = "Review"
    takes: ClassVar = (Mapping, tuple, Term)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.begin_a_pass()

    def current(self) -> Mapping | None:
        if self.opened is None and (pair := self._next()):
            self.open_mapping(*pair)
        return self.picked and self.ws.review(self.picked).mapping

    def turn_to(self, wanted: Any) -> None:
        for one in self.ws.term(wanted).candidates[:1] if isinstance(wanted, Term) else [self.ws.review(wanted)]:
            self.open_mapping(*one.mapping.pair)

    def body(self) -> Html:
        if shown := self.current():
            return self.mapping_view(self._list(), button("Skip", self.skip, key="s"), self._alike(shown))
        seen = len(self._round.passed)
        if self._is_filtered:
            title = "You have reached the end of this list" if seen else "No mapping fits"
            advice = f"You have seen {counted(seen, 'row')}." if seen else "Change the search or the filters."
            ways = [button("Back to the queue", self.clear_filters)]
        else:
            title, advice = "Nothing is waiting for you", "Open any mapping from the list, or look for missing ones."
            ways = [button("Find missing mappings", self.go, "Browse", {"only": "unmapped"})]
        again = "Go through it again" if self._is_filtered else f"Go back to the {seen:,} skipped"
        done = ui.empty(
            title, advice, bool(seen and self._pairs(self._round)) and button(again, self.begin_a_pass), ways
        )
        return self.desk(self._list(), join(), done, None)

    def arrive(self, fields: dict[str, str]) -> None:
        self.fields |= {name: fields.get(name, "") for name in _FILTERS}
        self.begin_a_pass()
        if "subject" in fields:
            self.open_mapping(fields["subject"], fields["object"])

    def changed(self, name: str) -> None:
        if name in _FILTERS:
            self.begin_a_pass()

    def return_to(self, step: Step) -> None:
        """A step on one value of a sheet may hold several verdicts."""
        values = {iri for one in step.decisions[:1] for iri in one.topic.about} if self.ws.job.replaces_rivals else ()
        if pair := step.pair or next((one for one in self._pairs(self._round) if one[0] in values), None):
            self._round.passed.discard(self._round.key(pair))
            self.open_mapping(*pair)

    def decided(self) -> None:
        """After a verdict on one of its rivals, a mapping stays on show unless that has settled it too."""
        is_value = self.ws.job.replaces_rivals
        is_settled = self.opened and is_value and self.ws.term(self.opened[0]).status in ("accepted", "no match")
        if self.picked != self.opened and not is_settled:
            self.picked = self.opened
        elif self._is_filtered:
            self.skip()
        else:
            self.start_over()

    @action
    def skip(self) -> None:
        if self.opened:
            self._round.passed.add(self._round.key(self.opened))
            self._left.append(self.opened)
        self.start_over()

    @action
    def begin_a_pass(self) -> None:
        self._round = Round[Pair](lambda pair: pair[0]) if self.ws.job.replaces_rivals else Round[Pair]()
        self._left: list[Pair] = []
        """Those that were passed, in order."""
        self.start_over()

    @action
    def clear_filters(self) -> None:
        self.arrive({})

    @action
    def offer_bulk(self, verdict: str, everything: bool = False) -> None:
        rows = self._rows()
        mappings = rows.everything() if everything else rows.unreviewed()
        what, others = f"{verdict.title()} {counted(len(mappings), 'mapping')}", rows.total - len(mappings)
        spared = f"{counted(others, 'row is a runner-up or has', 'rows are runners-up or have')} a verdict already"
        include = others > 0 and button(f"Include the other {others:,}…", self.offer_bulk, verdict, True)
        if not mappings:
            self.say(f"There is nothing left to {verdict}: {spared}.", include)
            return
        question = f"{what}, as one step?" + f" Left alone: {spared}." * bool(others)
        self.offer(question, self.ws.preview(mappings, verdict), what, include, then=self.begin_a_pass)

    @action
    def decide_alike(self, pair: list[str], version: str, spared: list[int], verdict: str = "") -> None:
        """List the candidates that differ by the same words; or offer a verdict on those that are not `spared`."""
        self.require_unchanged(version)
        group, again = self.ws.difference((pair[0], pair[1])), (self.decide_alike, pair, version)
        assert group
        mappings = [one for place, one in enumerate(group.mappings) if place not in spared]
        if verdict:
            what = f"{'Reject' if verdict == 'reject' else 'Accept'} {counted(len(mappings), 'mapping')}"
            question = f"{what} that differ by {group.text}{f', as {PHRASES.get(verdict)}' * (verdict in PHRASES)}?"
            self.offer(question, self.ws.preview(mappings, verdict), what, then=self.start_over, about=self.topic)
            return

        def line(place: int) -> Html:
            one, is_in = group.mappings[place], place not in spared
            toggled, label = sorted({*spared} ^ {place}), f"Include {self.ws.proposals.label(one.subject)}"
            tick = button("✓" * is_in, *again, toggled, look="tick", pressed=is_in, aria_label=label)
            return ui.cells(
                tick, *(named(self.ws.proposals, iri, end) for end, iri in enumerate(one.pair)), confidence(one)
            )

        offered = {name: said for name, said in VERDICTS.items() if mappings and name not in ("exact", "unsure")}
        answers = [button(f"{text}…", *again, spared, name, key=key) for name, (text, key) in offered.items()]
        places = range(len(group.mappings))
        self.dialog = lambda: self.question(
            group.summary, self.paged_table("alike", (), places, line, size=50), answers
        )

    @property
    def _is_filtered(self) -> bool:
        return any(self.fields[name] for name in _FILTERS[:-1]) or self.fields["order"] in _ORDERS

    @property
    def _ontology_pairs(self) -> dict[str, tuple[str, str]]:
        return {" and ".join(pair): pair for pair in combinations(self.names, 2)}

    def _next(self) -> Pair | None:
        if self._is_filtered:
            return self._round.after(self._left[-1] if self._left else None, self._pairs(self._round))
        mapping = (self.ws.spot_check if self.fields["order"] else self.ws.next)(skip=self._left)
        return mapping.pair if mapping else None

    def _rows(self, **instead: Any) -> Rows:
        fields = self.fields
        filters: dict[str, Any] = {name: fields[name] or None for name in ("status", "relation", "branch")}
        filters["order"] = fields["order"] if fields["order"] in _ORDERS else "queue"
        filters["confidence"] = tuple(map(float, fields["confidence"].split(" to "))) if fields["confidence"] else None
        filters["between"] = self._ontology_pairs.get(fields["between"], ())
        return self.ws.table(text=fields["search"], size=1, **filters | instead)

    @remembered
    def _pairs(self, this_round: Round[Pair]) -> list[Pair]:
        """Each verdict reorders the queue, but a pass keeps the order that it began with."""
        return this_round.ordered(self._rows().cases()) if self._is_filtered else self._rows().cases()

    @unhurried
    def _alike(self, shown: Mapping) -> Html | None:
        group = self.ws.difference(shown)
        if not (group and (others := sum(one.pair != shown.pair for one in group.mappings))):
            return None
        said = f"{counted(others, 'more differs', 'more differ')} by {group.text}."
        if group.accepted or group.rejected:
            said += f" So far {group.accepted:,} accepted, {group.rejected:,} rejected."
        together = button("Decide together…", self.decide_alike, shown.pair, self.ws.version, [], key="d")
        return section("The same difference", tag("p", prose(said)), row(together))

    @remembered
    def _count(self, this_round: Round[Pair]) -> str:
        """Runners-up are listed, but are not among the mappings that the other figures count."""
        status, total = self.fields["status"], len(self._pairs(this_round))
        if self.ws.job.replaces_rivals:
            return counted(total, "value")
        runners_up = self._rows(status="runner-up").total if status in ("", "runner-up") else 0
        parts = counted(total - runners_up, "mapping"), counted(runners_up, "runner-up", "runners-up")
        return " and ".join(parts[status == "runner-up" : 1 + bool(runners_up)]) or parts[1]

    def _list(self) -> Html:
        pairs, branch, status = self._pairs(self._round), self.fields["branch"], self.fields["status"]
        bands = [band(low, high) for low, high, _ in self.ws.overview().histogram]
        finding = {status: f"audit: {FINDINGS[status].lower()}"} if status in FINDINGS else {}
        choices = {
            "status": {"": "Any status", **_STATUSES, **finding},
            "order": {"": "Doubtful first", **_ORDERS, "random": "at random, as a spot check"},
            "relation": {"": "Any relation", **PHRASES},
            "confidence": {"": "Any confidence", **{name: name for name in bands}},
        }
        if len(self._ontology_pairs) > 1:
            choices["between"] = {"": "Between any two", **{name: name for name in self._ontology_pairs}}
        clear = self._is_filtered and button("Clear", self.clear_filters, look="link")
        tools = (
            self.search_field(),
            tag(".filters", (self.choice_field(name, name.title(), one, bare=True) for name, one in choices.items())),
            bool(branch) and note(prose(f"Only under “{self.ws.proposals.label(branch)}”")),
            row(tag("h3", self._count(self._round)), spacer(), clear),
        )
        current = self.opened
        if current and self.ws.job.replaces_rivals:
            current = next((one for one in pairs if one[0] == current[0]), None)
        bulk = (button(f"{one.title()} all…", self.offer_bulk, one, disabled=not pairs) for one in ("accept", "reject"))
        rows = self.listing(
            "mappings", pairs, self._line, lambda pair: (self.open_mapping, *pair), current, order=self.ws.version
        )
        return ui.sidebar(tools, rows, row(bulk, spacer(), button("Add…", self.ask_for_identifiers)))

    def _line(self, pair: Pair) -> Html:
        rows = self.ws.job.rows.get(pair[0])
        return pair_line(self.ws.proposals, self.ws.review(pair), counted(rows, "row") if rows else "")
