"""Review: the list of mappings, one of them in full, and one key a verdict."""

from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import Any, ClassVar

from curation.model import Mapping, Term
from curation.present.markup import Html, counted, isolate
from curation.workspace import Workspace
from curation.workspace.decisions.edition import Pair
from curation.workspace.decisions.log import Step
from curation.workspace.queries.table import Rows
from widgets.components import wording
from widgets.components.judging import VERDICTS, JudgingPanel, pair_of
from widgets.components.terms import SIGNS, named
from widgets.components.wording import FINDINGS, PHRASES, STATUSES, confidence_text
from widgets.framework.elements import (
    button,
    cells,
    empty,
    join,
    note,
    prose,
    regions,
    row,
    section,
    spacer,
    table,
    tag,
)
from widgets.framework.panel import action

_STATUSES = {
    "": "Any status",
    "mappings": "any but runner-up",
    **{name: name for name in ("undecided", "in conflict", *STATUSES, "exported")},
}
_ORDERS = {
    "queue": "Doubtful first",
    "confidence": "least confident",
    "random": "at random, as a spot check",
    "subject": "first term A–Z",
    "object": "second term A–Z",
}
_GROUP_LISTED = 200


def band(low: float, high: float) -> str:
    """A band of confidence, as the filter names it."""
    return f"{low:.1f} to {high:.1f}"


class ReviewPanel(JudgingPanel):
    """One mapping at a time, with one key a verdict. `selected` is the `Mapping` on show.

    It follows the workspace's queue; or goes once through the list, when that is searched, filtered or sorted.
    """

    title = "Review"
    takes = (Mapping, tuple, Term)
    shortcuts: ClassVar = JudgingPanel.shortcuts | {"S": "skip", "D": "decide on all that differ by the same words"}
    blank: ClassVar = dict.fromkeys(("search", "status", "relation", "confidence", "branch", "between"), "") | {
        "order": "queue"
    }

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._passed: set[Pair] = set()
        self._ranks: dict[Pair, int] = {}
        self._passes = 0

    def current(self) -> Mapping | None:
        if self.opened is None:
            if self._is_filtered:
                pair = next((one for one in self._pairs() if one not in self._passed), None)
            else:
                mapping = (self.ws.spot_check if self.fields["order"] == "random" else self.ws.next)(skip=self._passed)
                pair = mapping.pair if mapping else None
            self.opened = self.picked = pair
            self.fields["other_term"] = ""
        return self.picked and self.ws.review(self.picked).mapping

    def turn_to(self, wanted: Any) -> None:
        found = self.ws.term(wanted).candidates[:1] if isinstance(wanted, Term) else [self.ws.review(wanted)]
        for one in found:
            self.open_mapping(*one.mapping.pair)

    def body(self) -> Html:
        if shown := self.current():
            skip = tag(".verdict.skip", button("Skip", self.skip, key="s"))
            return self.mapping_view(
                self._list(), skip, more=self.unhurried(("alike", shown.pair), partial(self._alike, shown))
            )
        seen, again = len(self._passed), button("Go through it again", self.begin_a_pass)
        if self._is_filtered:
            done = empty(
                "You have reached the end of this list" if seen else "No mapping fits",
                f"You have seen {counted(seen, 'row')}." if seen else "Change the search or the filters.",
                bool(seen and self._pairs()) and again,
                button("Back to the queue", self.clear_filters),
            )
        else:
            done = empty(
                "Nothing is waiting for you",
                "Open any mapping from the list, look for missing ones, or export the alignment.",
                seen > 0 and button(f"Go back to the {seen:,} skipped", self.begin_a_pass),
                button("Find missing mappings", self.go, "Browse", {"only": "unmapped"}),
                button("Export", self.go, "Export", {}),
            )
        return regions(self._list(), done, bar=self.verdict_bar(None))

    def arrive(self, fields: dict[str, str]) -> None:
        self.fields |= self.blank | {name: value for name, value in fields.items() if name in self.blank}
        self.begin_a_pass()
        if "subject" in fields:
            self.open_mapping(fields["subject"], fields["object"])

    def changed(self, name: str) -> None:
        if name in self.blank:
            self.begin_a_pass()

    def return_to(self, step: Step) -> None:
        if pair := pair_of(step) or next(filter(None, map(self._listed_as, step.decisions[:1])), None):
            self._passed.discard(pair)
            self.open_mapping(*pair)

    def deciding(self, pair: Pair, change: Callable[[], object]) -> None:
        """After a verdict on one of its rivals, a mapping stays on show unless that has settled it too."""
        opened, before = self.opened or pair, self._pairs() if self._is_filtered else []
        status = self.ws.review(opened).status
        change()
        is_replaced = self.ws.job.replaces_rivals and self.ws.term(pair[0]).status in ("accepted", "no match")
        if pair == opened or is_replaced or self.ws.review(opened).status != status:
            self._leave(opened, before, passing=self._is_filtered)
        else:
            self.picked = opened

    @action
    def skip(self) -> None:
        if self.opened:
            self._leave(self.opened, self._pairs(), passing=True)

    @action
    def begin_a_pass(self) -> None:
        self._passed, self._ranks, self._passes = set(), {}, self._passes + 1
        self.close_mapping()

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
    def show_alike(self, subject: str, object_: str, spared: list[int], version: str) -> None:
        """The candidates that differ by the same words. Those at the places `spared` get no verdict."""
        self.require_unchanged(version)
        group = self.ws.difference((subject, object_))
        assert group

        def line(place: int, one: Mapping) -> Html:
            tick = button(
                "✓" * (place not in spared),
                self.show_alike,
                *(subject, object_, sorted({*spared} ^ {place}), version),
                look="tick",
                pressed=place not in spared,
                aria_label=f"Include {self.ws.proposals.label(one.subject)}",
            )
            ends = (named(self.ws.proposals, iri, end) for end, iri in enumerate(one.pair))
            return cells(tick, *ends, wording.confidence(one), wording.status_badge(self.ws.review(one).status))

        listed = table((), map(line, range(_GROUP_LISTED), group.mappings))
        more = len(group.mappings) > _GROUP_LISTED and note(f"and {len(group.mappings) - _GROUP_LISTED:,} more")
        answers = [
            button(f"{text}…", self.offer_alike, subject, object_, spared, version, name, key=key)
            for name, (text, key) in VERDICTS.items()
            if name not in ("exact", "unsure") and len(spared) < len(group.mappings)
        ]
        self.dialog = lambda: self.question(group.summary, [listed, more], answers)

    @action
    def offer_alike(self, subject: str, object_: str, spared: list[int], version: str, verdict: str) -> None:
        self.require_unchanged(version)
        group = self.ws.difference((subject, object_))
        assert group
        mappings = [one for place, one in enumerate(group.mappings) if place not in spared]
        what = f"{'Reject' if verdict == 'reject' else 'Accept'} {counted(len(mappings), 'mapping')}"
        question = f"{what} that differ by {group.text}" + f", as “{PHRASES.get(verdict)}”" * (verdict in PHRASES)
        self.offer(f"{question}?", self.ws.preview(mappings, verdict), what, then=self.close_mapping, about=self.topic)

    @property
    def _is_filtered(self) -> bool:
        return any(self.fields[name] not in (one, "random" * (name == "order")) for name, one in self.blank.items())

    @property
    def _ontology_pairs(self) -> dict[str, tuple[str, str]]:
        return {" and ".join(pair): pair for pair in combinations(self.names, 2)}

    def _rows(self, **instead: Any) -> Rows:
        fields = self.fields
        filters: dict[str, Any] = {name: fields[name] or None for name in ("status", "relation", "branch")}
        filters["order"] = fields["order"].replace("random", "queue")
        if fields["confidence"]:
            filters["confidence"] = tuple(map(float, fields["confidence"].split(" to ")))
        if fields["between"]:
            filters["between"] = self._ontology_pairs[fields["between"]]
        return self.ws.table(text=fields["search"], size=1, **filters | instead)

    def _pairs(self) -> list[Pair]:
        """Each verdict reorders the queue, but a pass keeps the order that it began with."""

        def listed() -> list[Pair]:
            ranks, pairs = self._ranks, self._rows().cases()
            return (
                sorted(pairs, key=lambda pair: ranks.setdefault(self._case(pair), len(ranks)))
                if self._is_filtered
                else pairs
            )

        return self.remembered(("pairs", self._passes), listed)

    def _case(self, pair: Pair) -> Pair:
        """What a row of the list stands for: a pair, or a value with all its candidates."""
        return (pair[0], "") if self.ws.job.replaces_rivals else pair

    def _listed_as(self, decision: Any) -> Pair | None:
        """The row of the value that a decision was about."""
        about = decision.topic.about if self.ws.job.replaces_rivals else ()
        return next((pair for pair in self._pairs() if pair[0] in about), None)

    def _leave(self, pair: Pair, before: list[Pair], *, passing: bool) -> None:
        self.close_mapping()
        if passing:
            rivals = self.ws.review(pair).rivals if self.ws.job.replaces_rivals else ()
            self._passed |= {pair, *(one.mapping.pair for one in rivals)}
        if self._is_filtered and pair in before:
            listed = set(self._pairs()) - self._passed
            if following := next((one for one in before[before.index(pair) + 1 :] if one in listed), None):
                self.open_mapping(*following)

    def _alike(self, shown: Mapping) -> Html:
        group = self.ws.difference(shown)
        others = sum(one.pair != shown.pair for one in group.mappings) if group else 0
        if not (group and others):
            return join()
        so_far = f" So far {group.accepted:,} accepted, {group.rejected:,} rejected." * bool(
            group.accepted or group.rejected
        )
        return section(
            "The same difference",
            tag("p", prose(f"{counted(others, 'more differs', 'more differ')} by {group.text}.{so_far}")),
            row(button("Decide together…", self.show_alike, *shown.pair, [], self.ws.version, key="d")),
        )

    def _count(self) -> str:
        """Runners-up are listed, but are not among the mappings that the other figures count."""
        status, total = self.fields["status"], len(self._pairs())
        if self.ws.job.replaces_rivals:
            return counted(total, "value")
        runners_up = self._rows(status="runner-up").total if status in ("", "runner-up") else 0
        parts = counted(total - runners_up, "mapping"), counted(runners_up, "runner-up", "runners-up")
        return " and ".join(parts[status == "runner-up" : 1 + bool(runners_up)]) or parts[1]

    def _list(self) -> Html:
        pairs, branch, status = self._pairs(), self.fields["branch"], self.fields["status"]
        finding = {status: f"audit: {FINDINGS[status].lower()}"} if status in FINDINGS else {}
        bands = [band(low, high) for low, high, _ in self.ws.overview().histogram]
        choices = {
            "status": _STATUSES | finding,
            "order": _ORDERS,
            "relation": {"": "Any relation", **PHRASES},
            "confidence": {"": "Any confidence", **{name: name for name in bands}},
        }
        if len(self._ontology_pairs) > 1:
            choices["between"] = {"": "Between any two", **{name: name for name in self._ontology_pairs}}
        count = self.remembered(("count", self._passes), self._count)
        tools = (
            self.search_field("search", "Search"),
            tag(".filters", (self.choice_field(name, name.title(), one, bare=True) for name, one in choices.items())),
            bool(branch) and note(prose(f"Only under “{self.ws.proposals.label(branch)}”")),
            row(tag("h3", count), spacer(), self._is_filtered and button("Clear", self.clear_filters, look="link")),
        )
        case = self.opened and self._case(self.opened)
        current = self.opened if case == self.opened else next((one for one in pairs if self._case(one) == case), None)
        bulk = (button(f"{one.title()} all…", self.offer_bulk, one, disabled=not pairs) for one in ("accept", "reject"))
        return join(
            tag(".tools", tools),
            self.listing("mappings", pairs, self._line, lambda pair: (self.open_mapping, *pair), current),
            tag(".tools.foot", row(bulk, spacer(), button("Add…", self.ask_for_identifiers))),
        )

    def _line(self, pair: Pair) -> Html:
        one, alignment, rows = self.ws.review(pair), self.ws.proposals, self.ws.job.rows.get(pair[0])
        sign = "≠" if one.mapping.negated else SIGNS.get(one.mapping.relation, "~")
        status = one.status != "proposed" and wording.status_badge(one.status)
        return join(
            named(alignment, pair[0], 0, one.subject_label),
            tag("span.figure", sign != "=" and tag("b", isolate(sign), " "), confidence_text(one.mapping)),
            named(alignment, pair[1], 1, one.object_label),
            tag("span.figure", status or (rows and counted(rows, "row"))),
        )
