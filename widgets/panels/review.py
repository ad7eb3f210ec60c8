"""Review: one mapping at a time, with one key a verdict, above a table of them all."""

from collections.abc import Callable
from itertools import combinations
from typing import Any, ClassVar

from curation.present.markup import Html, counted, isolate
from curation.workspace import Workspace
from curation.workspace.decisions.edition import Pair
from curation.workspace.decisions.log import Step
from curation.workspace.queries.review import Row
from curation.workspace.queries.table import Rows
from widgets.components.rounds import Round
from widgets.components.terms import home_note, homonym_note
from widgets.components.verdicts import KEYS, Verdicts, pair_of, status_badge
from widgets.components.wording import FINDINGS, PHRASES, STATUSES, confidence_text, relation_phrase
from widgets.components.workspace_view import WorkspaceView
from widgets.framework.elements import button, cells, empty, join, prose, row, section, spacer, tag
from widgets.framework.view import action

_FILTERS = {"search": "", "status": "", "relation": "", "confidence": "", "branch": "", "between": "", "order": "queue"}
_STATUSES = {
    "": "any",
    "mappings": "any but runner-up",
    **{name: name for name in ("undecided", "in conflict", *STATUSES, "exported")},
}
_ORDERS = {
    "queue": "most worth a look",
    "confidence": "least confident",
    "random": "at random, as a spot check",
    "subject": "first term A–Z",
    "object": "second term A–Z",
}
_PAGE = 10


def band(low: float, high: float) -> str:
    """A band of confidence, as the filter names it."""
    return f"{low:.1f} to {high:.1f}"


class ReviewView(WorkspaceView):
    """Follows the workspace's queue; or goes once through the table, when that is searched, filtered or sorted."""

    title = "Review"
    shortcuts: ClassVar = {
        **{key.upper(): PHRASES.get(verdict, verdict) for verdict, key in KEYS.items()},
        "S": "skip",
        "M": "comment",
        "/": "search",
    }

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, **_FILTERS)
        self._verdicts = self.part(Verdicts(self, self._deciding, self._opening))
        self._round = Round(self._pairs, self.pager("mappings", _PAGE))
        self._skipped: list[Pair] = []
        self._ranks: dict[Pair, int] = {}
        self._passes = 0

    @property
    def current(self) -> Row | None:
        """The mapping on show."""
        mapping = self._verdicts.opened or (
            self._round.current()
            if self._is_filtered
            else (self.ws.spot_check if self._is_spot_check else self.ws.next)(skip=self._skipped)
        )
        return self.ws.review(mapping) if mapping else None

    def body(self) -> Html:
        shown = self.current
        if shown:
            top = self._verdicts.mapping_view(shown, button("Skip", self.skip, *shown.mapping.pair, key="s"))
        elif self._is_filtered:
            seen = len(self._round.passed)
            top = empty(
                "You have reached the end of this list" if seen else "No mapping fits",
                f"You have seen {counted(seen, 'row')}." if seen else "Change the search or the filters below.",
                bool(seen and self._pairs()) and button("Go through it again", self.unskip),
                button("Back to the queue", self.clear_filters),
            )
        else:
            top = empty(
                "Nothing is waiting for you",
                "Open any mapping from the table below, look for missing ones, or export the alignment.",
                bool(self._skipped) and button(f"Go back to the {len(self._skipped):,} skipped", self.unskip),
                button("Find missing mappings", self.go, "Unmapped", {}),
                button("Export", self.go, "Export", {}),
            )
        return join(top, self._list(shown))

    def arrive(self, fields: dict[str, str]) -> None:
        super().arrive(_FILTERS | {name: value for name, value in fields.items() if name in _FILTERS})
        self.changed("search")
        if "subject" in fields:
            self._verdicts.open_mapping(fields["subject"], fields["object"])

    def changed(self, name: str) -> None:
        if name in _FILTERS:
            self._verdicts.opened = None
            self._begin_a_pass()

    def return_to(self, step: Step) -> None:
        if pair := pair_of(step):
            self._round.passed.discard(pair)
            self._verdicts.open_mapping(*pair)

    @action
    def skip(self, subject: str, object_: str) -> None:
        if self._is_filtered:
            self._round.leave((subject, object_))
        else:
            self._skipped.append((subject, object_))
        self._verdicts.opened = None

    @action
    def unskip(self) -> None:
        self._skipped.clear()
        self._begin_a_pass()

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
            self.say(f"There is nothing left to {verdict}: {spared}.", include, self.cancel_button())
            return
        question = f"{what}, as one step?" + f" Left alone: {spared}." * bool(others)
        self.offer(question, self.ws.preview(mappings, verdict), what, include)

    @property
    def _is_filtered(self) -> bool:
        return not self._is_spot_check and any(self.fields[name] != default for name, default in _FILTERS.items())

    @property
    def _is_spot_check(self) -> bool:
        return all(self.fields[name] == value for name, value in (_FILTERS | {"order": "random"}).items())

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
        return self.ws.table(text=fields["search"], page=self.page_of("mappings"), size=_PAGE, **filters | instead)

    def _begin_a_pass(self) -> None:
        self._ranks, self._passes = {}, self._passes + 1
        self._round.restart()

    def _pairs(self) -> list[Pair]:
        """Each verdict reorders the queue, but a pass keeps the order that it began with."""

        def listed() -> list[Pair]:
            ranks = self._ranks
            return sorted(self._rows().pairs(), key=lambda pair: ranks.setdefault(pair, len(ranks)))

        return self.remembered(("pairs", self._passes), listed)

    def _deciding(self, pair: Pair, change: Callable[[], object]) -> None:
        if self._is_filtered:
            self._round.leave(pair, change)
        else:
            change()

    def _opening(self, pair: Pair) -> None:
        if self._is_filtered and pair in self._pairs():
            self._round.go_to(pair)

    def _title(self, rows: Rows) -> str:
        """Runners-up are listed, but are not among the mappings that the other figures count."""
        status = self.fields["status"]
        runners_up = self._rows(status="runner-up").total if status in ("", "runner-up") else 0
        parts = counted(rows.total - runners_up, "mapping"), counted(runners_up, "runner-up", "runners-up")
        return " and ".join(parts[status == "runner-up" : 1 + bool(runners_up)]) or parts[1]

    def _list(self, shown: Row | None) -> Html:
        rows, branch, status = self._rows(), self.fields["branch"], self.fields["status"]
        finding = {status: f"audit: {FINDINGS[status].lower()}"} if status in FINDINGS else {}
        bands = [band(low, high) for low, high, _ in self.ws.overview().histogram]
        filters = row(
            self.text_field("search", "Search", live=True, placeholder="label or identifier", data_key="/"),
            self.choice_field("status", "Status", _STATUSES | finding),
            self.choice_field("relation", "Relation", {"": "any", **PHRASES}),
            self.choice_field("confidence", "Confidence", {"": "any", **{name: name for name in bands}}),
            len(self._ontology_pairs) > 1
            and self.choice_field("between", "Between", {"": "any", **{name: name for name in self._ontology_pairs}}),
            self.choice_field("order", "Order", _ORDERS),
        )
        bulk = row(
            bool(branch) and tag("span", prose(f"Only under “{self.ws.proposals.label(branch)}”")),
            self._is_filtered and button("Clear the filters", self.clear_filters, look="link"),
            spacer(),
            [
                button(f"{verdict.title()} all…", self.offer_bulk, verdict, data_reveal=True)
                for verdict in ("accept", "reject")
                if rows.total
            ],
        )
        first, second = self.names.values() if self.ws.ontologies.is_pair else ("term", "term")
        header = first, "is", second, "confidence", "status", *["rows"] * bool(self.ws.job.rows)
        start = rows.page * _PAGE
        on_page = map(self.ws.review, self._pairs()[start : start + _PAGE]) if self._is_filtered else rows
        lines = [self._line(one, shown) for one in on_page]
        listed = self.table_page("mappings", header, lines, page=rows.page, size=_PAGE, total=rows.total)
        return section(self._title(rows), filters, listed, bulk)

    def _line(self, one: Row, shown: Row | None) -> Html:
        mapping, alignment, rows = one.mapping, self.ws.proposals, self.ws.job.rows
        homes = [
            home_note(alignment, iri) or homonym_note(ontology, iri)
            for ontology, iri in alignment.ontologies.ends(mapping.pair)
        ]
        return cells(
            join(isolate(one.subject_label), homes[0]),
            tag("span.note", relation_phrase(mapping)),
            join(isolate(one.object_label), homes[1]),
            confidence_text(mapping),
            status_badge(one.status),
            *[f"{rows.get(mapping.subject, 0):,}"] * bool(rows),
            current=shown is not None and shown.mapping.pair == mapping.pair,
            call=(self._verdicts.open_mapping, *mapping.pair),
        )
