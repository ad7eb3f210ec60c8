"""Review: one mapping at a time, with one key a verdict, above a table of them all."""

from typing import Any, ClassVar

from curation.present.markup import Html, counted, isolate
from curation.workspace import Workspace
from curation.workspace.decisions.log import VERDICT
from curation.workspace.queries.review import Row
from curation.workspace.queries.table import Rows
from widgets.components.verdicts import KEYS, VerdictView, status_badge
from widgets.components.wording import PHRASES, confidence_text, relation_phrase
from widgets.framework.elements import button, cells, empty, join, prose, row, section, spacer, tag
from widgets.framework.view import action

_FILTERS = {"search": "", "status": "", "relation": "", "confidence": "", "branch": "", "order": "queue"}
_STATUSES = "undecided,in conflict,proposed,set aside,weakened,runner-up,accepted,rejected,unsure,disputed,exported"
_ORDERS = {
    "queue": "most worth a look",
    "confidence": "least confident",
    "subject": "source A–Z",
    "object": "target A–Z",
}
_PAGE = 10


def band(low: float, high: float) -> str:
    """A band of confidence, as the filter names it."""
    return f"{low:.1f} to {high:.1f}"


class ReviewView(VerdictView):
    """Follows the workspace's queue; or the table, once that is searched, filtered or sorted."""

    title = "Review"
    shortcuts: ClassVar = {
        **{key.upper(): PHRASES.get(verdict, verdict) for verdict, key in KEYS.items()},
        "S": "skip",
        "M": "comment",
        "/": "search",
    }

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, **_FILTERS)
        self._skipped: list[tuple[str, str]] = []

    @property
    def current(self) -> Row | None:
        """The mapping on show."""
        mapping = self.opened or self.ws.next(skip=self._skipped)
        return self.ws.review(mapping) if mapping else None

    def body(self) -> Html:
        shown = self.current
        if shown:
            top = self.mapping_view(shown, button("Skip", self.skip, *shown.mapping.pair, key="s"))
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
        self.opened = None
        super().arrive(_FILTERS | fields)
        self.changed("search")

    def changed(self, name: str) -> None:
        if name in _FILTERS:
            self.opened = next((first.mapping.pair for first in self._rows()), None) if self._is_filtered else None

    @action
    def decide(self, subject: str, object_: str, verdict: str) -> None:
        following = self._following((subject, object_))
        super().decide(subject, object_, verdict)
        self.opened = following

    @action
    def skip(self, subject: str, object_: str) -> None:
        self._skipped.append((subject, object_))
        self.opened = self._following((subject, object_))

    @action
    def unskip(self) -> None:
        self._skipped.clear()

    @action
    def undo(self) -> None:
        undone = self.ws.undo()
        decisions = undone.decisions if undone else ()
        pairs = [decision.topic.about for decision in decisions if decision.topic.kind == VERDICT]
        self.opened = (pairs[0][0], pairs[0][1]) if len(pairs) == 1 else None

    @action
    def clear_filters(self) -> None:
        self.arrive({})

    @action
    def offer_bulk(self, verdict: str) -> None:
        mappings = self._rows().everything()
        what = f"{verdict.title()} {counted(len(mappings), 'mapping')}"
        confirm = button(what, self.decide_listed, verdict, look="primary")
        self.say(f"{what}, as one step? {self.ws.preview(mappings, verdict).summary}", confirm, self.cancel_button())

    @action
    def decide_listed(self, verdict: str) -> None:
        self.ws.decide(self._rows().everything(), verdict, comment=self.fields["comment"].strip())
        self.opened, self.fields["comment"] = None, ""

    @property
    def _is_filtered(self) -> bool:
        return any(self.fields[name] != default for name, default in _FILTERS.items())

    def _rows(self, pages_on: int = 0) -> Rows:
        fields = self.fields
        filters: dict[str, Any] = {name: fields[name] or None for name in ("status", "relation", "branch", "order")}
        if fields["confidence"]:
            filters["confidence"] = tuple(map(float, fields["confidence"].split(" to ")))
        return self.ws.table(text=fields["search"], page=self.page_of("mappings") + pages_on, size=_PAGE, **filters)

    def _following(self, pair: tuple[str, str]) -> tuple[str, str] | None:
        """The row after this one, where the curator is working through a list of their own."""
        if not self._is_filtered:
            return None
        here = self._rows()
        pairs = list(dict.fromkeys(one.mapping.pair for one in (*here, *self._rows(1))))
        place = pairs.index(pair) + 1 if pair in pairs else 0
        if len(here) <= place < len(pairs):
            self.turn("mappings", here.page + 1)
        # At the end of the list the last mapping stays: a further key must not decide on something outside it.
        return pairs[place] if place < len(pairs) else pair

    def _list(self, shown: Row | None) -> Html:
        rows, branch = self._rows(), self.fields["branch"]
        bands = [band(low, high) for low, high, _ in self.ws.overview().histogram]
        filters = row(
            self.text_field("search", "Search", live=True, placeholder="label or identifier", data_key="/"),
            self.choice_field("status", "Status", {"": "any", **{name: name for name in _STATUSES.split(",")}}),
            self.choice_field("relation", "Relation", {"": "any", **PHRASES}),
            self.choice_field("confidence", "Confidence", {"": "any", **{name: name for name in bands}}),
            self.choice_field("order", "Order", _ORDERS),
        )
        bulk = row(
            bool(branch) and tag("span", prose(f"Only under “{self.ws.proposals.label(branch)}”")),
            self._is_filtered and button("Clear the filters", self.clear_filters, look="link"),
            spacer(),
            [
                button(f"{verdict.title()} all {rows.total:,}…", self.offer_bulk, verdict, data_reveal=True)
                for verdict in ("accept", "reject")
                if rows.total
            ],
        )
        header = self.names["source"], "is", self.names["target"], "confidence", "status"
        lines = [self._line(one, shown) for one in rows]
        listed = self.table_page("mappings", header, lines, page=rows.page, size=_PAGE, total=rows.total)
        return section("All mappings", filters, listed, bulk)

    def _line(self, one: Row, shown: Row | None) -> Html:
        mapping = one.mapping
        return cells(
            isolate(one.subject_label),
            tag("span.note", relation_phrase(mapping)),
            isolate(one.object_label),
            confidence_text(mapping),
            status_badge(one.status),
            current=shown is not None and shown.mapping.pair == mapping.pair,
            call=(self.open_mapping, *mapping.pair),
        )
