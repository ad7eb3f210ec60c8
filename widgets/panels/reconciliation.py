"""Browse the links between n-ary relations, and compare any two side by side."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import filterfalse
from textwrap import shorten
from typing import Any

import networkx as nx

from curation.model.errors import UsageError
from curation.present.markup import Html, counted, isolate
from curation.reconciliation import Links
from curation.reconciliation.explanation import Comparison, listed
from widgets.framework import elements as ui
from widgets.framework.elements import badge, button, join, note, prose, sidebar, tag
from widgets.framework.panel import Panel, action
from widgets.graph.figure import figure

_NODES_DRAWN = 8
_NAMES_LISTED = 4
_LISTS = {"duplicates": "Groups of duplicates", "relations": "All relations"}
_INVERSES = {"more specific": "more general", "more general": "more specific"}
_TONES = {"same": "good", "equivalent": "good", "different": "bad"}


class ReconciliationPanel(Panel):
    """The links that `curation.reconcile` found. `selected` is the IRIs of the two relations that are compared."""

    title = "Relations"
    takes = (str, tuple)

    def __init__(self, links: Links) -> None:
        if not isinstance(links, Links):
            raise UsageError(f"This panel shows what curation.reconcile gives, not {type(links).__name__}.")
        self.links = links
        self._duplicates = links.duplicates()
        super().__init__(list="duplicates" if self._duplicates else "relations")
        self._search = lru_cache(1)(links.search)
        self._linked = lru_cache(1)(self._links_from)
        self.first = self.second = ""
        self.show(self._duplicates[0][0] if self._duplicates else self._search("")[0])

    def current(self) -> tuple[str, str]:
        return self.first, self.second

    def turn_to(self, wanted: Any) -> None:
        first, second = (wanted, "") if isinstance(wanted, str) else wanted
        self.compare(first, second) if second else self.show(first)

    @action
    def show(self, relation: str) -> None:
        """Put a relation in the middle, beside the one that it is most strongly linked to."""
        self.first = self.links.describe(relation)["iri"]
        self.second = next((other for _, other in self._linked(self.first)), "")
        self.fields["kind"] = ""

    @action
    def compare(self, first: str, second: str) -> None:
        other = self.links.describe(second)["iri"]
        if self.links.describe(first)["iri"] != self.first:
            self.show(first)
        self.second = other

    @action
    def compare_typed(self) -> None:
        if typed := self.fields["other"].strip():
            self.compare(self.first, typed)
            self.fields["other"] = ""
        else:
            self.say("Type the name of a relation first.")

    def body(self) -> Html:
        notes = note(self.links.summary), (note(prose(warning)) for warning in self.links.warnings)
        main = ui.scrolling(self._comparison(), self._graph(), notes, about=self.first)
        return ui.regions(self._browser(), main, self._own_links())

    def _comparison(self) -> Html:
        first = self.links.describe(self.first)
        typed = self.text_field(
            "other", f"Compare {first['label']} with", "a name or IRI", submit=(self.compare_typed,)
        )
        swap = bool(self.second) and button("Swap", self.compare, self.second, self.first)
        controls = ui.row(typed, button("Compare", self.compare_typed), swap)
        if not self.second:
            alone = prose(f"“{first['label']}” is linked to no other relation")
            return join(tag("h2.sentence", alone), note(first["statement"]), controls)
        explanation = self.links.explain(self.first, self.second)
        sides = (
            join(isolate(own["label"]), len(self.links.sources) > 1 and [" (", isolate(own["source"]), ")"])
            for own in (first, self.links.describe(self.second))
        )
        header = ("Component", *sides, "The first is")
        compared = ui.table(header, map(_compared, explanation.comparisons))
        return join(tag("h2.sentence", prose(explanation.summary)), compared, controls)

    def _graph(self) -> Html | None:
        graph = self.links.graph(self.first, limit=_NODES_DRAWN)
        if len(graph) == 1:
            return None
        drawn: nx.DiGraph[str] = nx.DiGraph()
        for node, facts in graph.nodes(data=True):
            names = self._names([node, *(other for other in facts["relations"] if other != node)], " = ")
            label, role = f"{names}:\n{_shortened(facts['statement'])}", "start" * (node == self.first)
            drawn.add_node(node, label=label, title=facts["statement"], role=role)
        for low, high in graph.edges:
            drawn.add_edge(low, high, kind="narrower", title="Click to compare", call=(self.compare, low, high))
        left_out = graph.graph["left_out"]
        hint = "Click an arrow to compare its ends." + f" {left_out:,} more are in the list of links." * (left_out > 0)
        description = "Each arrow leads from a relation to a more general one."
        return ui.section("More general above, more specific below", figure(drawn, description, extras=hint))

    def _own_links(self) -> Html | None:
        linked = self._linked(self.first)
        if not linked:
            return None
        # A badge stands beside the other relation's name, and so is read as said of that one.
        linked = [(_INVERSES.get(kind, kind), other) for kind, other in linked]
        counts = Counter(kind for kind, _ in linked)
        options = {"": f"all ({len(linked):,})"} | {kind: f"{kind} ({n:,})" for kind, n in counts.items()}
        shown = {other: kind for kind, other in linked if self.fields["kind"] in ("", kind)}

        def draw(other: str) -> Html:
            return self._line((other,), badge(shown[other], _TONES.get(shown[other], "")))

        title = tag("h3", prose(f"Compared with “{self.links.describe(self.first)['label']}”"))
        rows = self.listing(
            "links", list(shown), draw, lambda one: (self.compare, self.first, one), self.second, keys=False
        )
        return sidebar([title, self.choice_field("kind", "Kind of link", options, bare=True)], rows)

    def _browser(self) -> Html:
        found, are_groups = self._search(self.fields["search"]), self.fields["list"] == "duplicates"
        groups: list[tuple[str, ...]] = [(relation,) for relation in found]
        if are_groups:
            groups = list(filterfalse(set(found).isdisjoint, self._duplicates))
        count = tag("h3", counted(len(groups), "group" if are_groups else "relation"))
        current = next((group for group in groups if self.first in group), None)
        rows = self.listing("browse", groups, self._line, lambda one: (self.show, one[0]), current)
        if are_groups and not self._duplicates:
            rows = ui.empty("No duplicates", "No two relations are the same or equivalent. Choose “All relations”.")
        return sidebar([self.search_field(), self.choice_field("list", "List", _LISTS, bare=True), count], rows)

    def _line(self, group: tuple[str, ...], remark: Html | None = None) -> Html:
        statement = self.links.describe(group[0])["statement"]
        sources = sorted({self.links.describe(one)["source"] for one in group}) if len(self.links.sources) > 1 else ()
        return join(
            tag("bdi.term", self._names(group, ", "), title=", ".join(sources)),
            tag("span.figure", remark or ", ".join(sources[:2])),
            tag("bdi.note.across", statement, title=statement),
        )

    def _names(self, relations: Sequence[str], joiner: str) -> str:
        names = joiner.join(self.links.describe(relation)["label"] for relation in relations[:_NAMES_LISTED])
        return names + (f" and {more:,} more" if (more := len(relations) - _NAMES_LISTED) > 0 else "")

    def _links_from(self, relation: str) -> list[tuple[str, str]]:
        """The kind of each link and the relation that it leads to, strongest first."""
        frame = self.links.to_frame(relation).sort_values("link", kind="stable")
        return list(zip(frame["link"], frame["object"], strict=True))


def _compared(comparison: Comparison) -> Html:
    """Members that only one side has are in bold."""

    def members(own: tuple[str, ...], others: tuple[str, ...]) -> Html:
        names = [isolate(name) if name in others else tag("b", isolate(name)) for name in own]
        return join(join(place > 0 and "; ", name) for place, name in enumerate(names)) or tag("span.note", listed(own))

    plain = comparison.component.casefold().removesuffix("(s)") == comparison.dimension.casefold()
    return ui.cells(
        join(isolate(comparison.dimension), not plain and tag("span.note", " (", isolate(comparison.component), ")")),
        members(comparison.first, comparison.second),
        members(comparison.second, comparison.first),
        join(badge(comparison.outcome, _TONES.get(comparison.outcome, "")), " ", prose(comparison.reason)),
    )


def _shortened(statement: str) -> str:
    return "\n".join(shorten(part, 40, placeholder="…") for part in statement.split(" | "))
