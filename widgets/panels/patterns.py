"""Child-matching (CMP) patterns: why two parents may be the same, judged by their children."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import islice
from typing import Any, ClassVar

import curation
from curation.matching import child_patterns, pattern_arithmetic
from curation.model import Mapping, Ontology
from curation.model.errors import ReadError
from curation.model.evidence import Link, Pattern
from curation.model.progress import track
from curation.present.markup import Html, counted
from curation.violations.wording import placed
from curation.workspace import Workspace
from curation.workspace.decisions.edition import Pair
from curation.workspace.decisions.log import Step
from curation.workspace.jobs import Job
from curation.workspace.queries.review import Row
from widgets.components.judging import JudgingPanel, has_linked_children, pair_of
from widgets.components.terms import named
from widgets.components.wording import confidence_text, status_badge
from widgets.framework.elements import (
    button,
    cells,
    empty,
    join,
    note,
    prose,
    regions,
    row,
    scrolling,
    section,
    spacer,
    table,
    tag,
)
from widgets.graph.drawings import pattern_graph
from widgets.graph.figure import figure

_MEANING = (
    "Two terms are probably the same if their kinds or parts are. Each pattern is one hint, named for its shape. "
    "Its score is the product of its links' scores and of a penalty for being indirect."
)
_SHAPES = {
    "U": "Two children are the same, and each has its parent in its own ontology.",
    "X": "Two children are the same, and each has its parent in the other ontology.",
    "V": "One child has a parent in each ontology.",
}
_LINKS = {"synonym": "is the same as", "is_a": "is a kind of", "part_of": "is part of"}
_PAIRS_LISTED = 200
_PATTERNS_A_PAGE = 3


class PatternsPanel(JudgingPanel):
    """The U, X and V patterns of a pair of parents: those that `match` kept, and those that `background` gives.

    `selected` is the `Mapping` on show.
    """

    title = "Patterns"
    takes = (Mapping, tuple)
    blank: ClassVar = {"search": "", "shape": ""}
    shortcuts: ClassVar = {keys: does for keys, does in JudgingPanel.shortcuts.items() if keys not in ("1 to 9", "F")}

    def __init__(self, workspace: Workspace, *, background: Sequence[Ontology] = ()) -> None:
        super().__init__(workspace)
        self._given = background

    @cached_property
    def _background(self) -> tuple[list[Ontology], list[str]]:
        """The sources, and what is wrong with those of the workspace's that cannot be read."""
        sources, faults = list(self._given), []
        for place in () if sources else self.ws.background:
            try:
                sources.append(curation.load(place))
            except ReadError as error:
                faults.append(f"A background source gives no patterns. {error}")
        return sources, faults

    @classmethod
    def is_of_use(cls, job: Job) -> bool:
        return job.can_merge

    def current(self) -> Mapping | None:
        if self.opened is None:
            waiting = (pair for pair, one in self._rows().items() if not one.decisions or self.fields["search"])
            self.opened = self.picked = next(waiting, None)
            self.turn("patterns", 0)
        return self.opened and self.ws.review(self.opened).mapping

    def turn_to(self, wanted: Any) -> None:
        self.open_mapping(*self.ws.review(wanted).mapping.pair)

    def body(self) -> Html:
        shown, pairs = self.current() and self.ws.review(self.opened or ("", "")), list(self._rows())
        count = (
            f"The first {_PAIRS_LISTED}; search for another"
            if pairs[_PAIRS_LISTED - 1 :]
            else counted(len(pairs), "pair")
        )
        listing = join(
            tag(".tools", self.search_field("search", "Search"), tag("h3", count)),
            self.listing("pairs", pairs, self._line, lambda pair: (self.open_mapping, *pair), self.opened),
        )
        faults = [tag(".notice.warning", fault) for fault in self._background[1]]
        if not shown:
            advice = (
                "Two terms show a pattern when their kinds or parts are mapped. Search for a pair, or map more terms."
            )
            return regions(listing, [faults, empty("No pair of parents to show", advice)], bar=self.verdict_bar(None))
        main = scrolling(faults, self._pair(shown), about=self.opened), tag(".comment", self.comment_field(self.topic))
        side = scrolling(section("What their children say", note(_MEANING)), self.stake(shown), self.evidence(shown))
        return regions(listing, [self.heading(shown), main], side, self.verdict_bar(shown))

    def arrive(self, fields: dict[str, str]) -> None:
        self.open_mapping(fields["subject"], fields["object"])

    def changed(self, name: str) -> None:
        if name == "search":
            self.close_mapping()

    def return_to(self, step: Step) -> None:
        self.opened = self.picked = pair_of(step)

    def _rows(self) -> dict[Pair, Row]:
        rows = islice(self._parents(search := self.fields["search"]), _PAIRS_LISTED)
        return self.remembered(("pairs", search), lambda: {one.mapping.pair: one for one in rows})

    def _parents(self, search: str) -> Iterator[Row]:
        """A search finds any proposed pair, as only a closer look shows the patterns that the background gives."""
        listed = partial(self.ws.table, text=search, status=None if search else "parents", size=_PAIRS_LISTED)
        for page in track(range(listed().pages), "Looking for pairs of parents"):
            rows = listed(page=page)
            yield from (one for one in rows if search or has_linked_children(one))

    def _patterns(self, one: Row) -> tuple[Pattern, ...]:
        subject, object_ = one.mapping.pair
        if any(iri not in home for home, iri in self.ws.ontologies.ends(one.mapping.pair)):
            return ()
        find = partial(child_patterns, self.ws.proposals, subject, object_, background=self._background[0])
        return self.remembered(one.mapping.pair, find)

    def _pair(self, shown: Row) -> Html:
        patterns, shape = self._patterns(shown), self.fields["shape"]
        if not patterns:
            return empty("No pattern for this pair", "No child of either term is linked to the other side.")
        shapes = [pattern.shape for pattern in patterns]
        shape = shape if shape in shapes else ""
        filters = {one: f"{one} ({shapes.count(one)})" for one in _SHAPES if one in shapes}
        filters = {"": f"All ({len(shapes)})", **filters} if len(filters) > 1 else {}
        final = f"The best score of {counted(len(patterns), 'pattern')}: "
        listed = [pattern for pattern in patterns if shape in ("", pattern.shape)]
        draw = partial(self._instance, shown)
        return join(
            row(
                (
                    button(text, self.set_field, "shape", value, pressed=value == shape)
                    for value, text in filters.items()
                ),
                spacer(),
                tag("span", final, tag("b", f"{patterns[0].score:.3g}")),
            ),
            tag(".instances", self.paged_table("patterns", (), listed, draw, size=_PATTERNS_A_PAGE)),
        )

    def _instance(self, shown: Row, pattern: Pattern) -> Html:
        graph = pattern_graph(self.ws.proposals, *shown.mapping.pair, pattern)
        facts = tag(
            ".stack",
            tag("p", tag("b", f"{pattern.shape} pattern. "), _SHAPES[pattern.shape]),
            table(("link", "stated by", "score"), map(self._link, pattern.links)),
            tag("p", "Score: ", pattern_arithmetic(pattern)),
        )
        return cells(tag(".stack", figure(graph, _SHAPES[pattern.shape]), facts))

    def _link(self, link: Link) -> Html:
        ends = [placed(self.ws.proposals, iri) for iri in (link.subject, link.object)]
        sentence = prose(f"{ends[0]} {_LINKS[link.relation]} {ends[1]}")
        return cells(sentence, ", ".join(link.sources), f"{link.score:.3g}")

    def _line(self, pair: Pair) -> Html:
        one, alignment = self._rows()[pair], self.ws.proposals
        shapes = [pattern.shape for pattern in self._patterns(one)]
        tally = " ".join(f"{shapes.count(shape)}{shape}" for shape in _SHAPES if shape in shapes)
        return join(
            named(alignment, pair[0], 0, one.subject_label),
            tag("span.figure", confidence_text(one.mapping)),
            named(alignment, pair[1], 1, one.object_label),
            tag("span.figure", tally if one.status == "proposed" else status_badge(one.status)),
        )
