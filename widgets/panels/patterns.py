"""Child-matching (CMP) patterns: why two parents may be the same, judged by their children."""

from collections import Counter
from collections.abc import Sequence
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
from curation.workspace.jobs import Job
from curation.workspace.queries.review import Row
from widgets.components.judging import JudgingPanel
from widgets.components.terms import pair_line
from widgets.components.workspace_panel import remembered
from widgets.framework.elements import cells, empty, join, note, prose, row, scrolling, sidebar, table, tag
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
    takes: ClassVar = (Mapping, tuple)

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
            rows = self._rows(search := self.fields["search"])
            self.opened = self.picked = next((pair for pair in rows if search or not rows[pair].decisions), None)
            self.turn("patterns", 0)
        return self.opened and self.ws.review(self.opened).mapping

    def turn_to(self, wanted: Any) -> None:
        self.open_mapping(*self.ws.review(wanted).mapping.pair)

    def body(self) -> Html:
        mapping, pairs = self.current(), list(self._rows(self.fields["search"]))
        count = "The first " * (len(pairs) == _PAIRS_LISTED) + counted(len(pairs), "pair")
        rows = self.listing("pairs", pairs, self._line, lambda pair: (self.open_mapping, *pair), self.opened)
        listing = sidebar([self.search_field(), tag("h3", count)], rows, list(map(note, self._background[1])))
        if not mapping:
            advice = "Two terms show a pattern when their kinds or parts are mapped. Search, or map more terms."
            return self.desk(listing, join(), empty("No pair of parents to show", advice), None)
        shown = self.ws.review(mapping)
        side = scrolling(note(_MEANING), self.stake(shown), self.evidence(shown, patterns=False))
        return self.desk(listing, shown, scrolling(self._pair(shown), about=self.opened), side)

    def arrive(self, fields: dict[str, str]) -> None:
        self.open_mapping(fields["subject"], fields["object"])

    def changed(self, name: str) -> None:
        if name == "search":
            self.start_over()

    @remembered
    def _rows(self, search: str) -> dict[Pair, Row]:
        """A search finds any proposed pair, as only a closer look shows the patterns that the background gives."""
        listed = partial(self.ws.table, text=search, status=None if search else "parents", size=_PAIRS_LISTED)
        rows = (
            one for page in track(range(listed().pages), "Looking for pairs of parents") for one in listed(page=page)
        )
        parents = islice((one for one in rows if search or one.has_linked_children), _PAIRS_LISTED)
        return {one.mapping.pair: one for one in parents}

    @remembered
    def _patterns(self, pair: Pair) -> tuple[Pattern, ...]:
        is_known = all(iri in home.numbers for home, iri in self.ws.ontologies.ends(pair))
        return child_patterns(self.ws.proposals, *pair, background=self._background[0]) if is_known else ()

    def _pair(self, shown: Row) -> Html:
        if not (patterns := self._patterns(shown.mapping.pair)):
            return empty("No pattern for this pair", "No child of either term is linked to the other side.")
        counts = Counter(pattern.shape for pattern in patterns)
        filters = {"": f"All ({len(patterns)})"} | {one: f"{one} ({counts[one]})" for one in _SHAPES if one in counts}
        chips = self.chips("shape", filters)
        listed = [pattern for pattern in patterns if self.fields["shape"] in ("", pattern.shape)]
        drawn = self.paged_table("patterns", (), listed, partial(self._instance, shown), size=_PATTERNS_A_PAGE)
        return join(row(chips, note(f"The best score is {patterns[0].score:.3g}.")), tag(".instances", drawn))

    def _instance(self, shown: Row, pattern: Pattern) -> Html:
        graph = pattern_graph(self.ws.proposals, *shown.mapping.pair, pattern)
        title = tag("p", tag("b", f"{pattern.shape} pattern. "), _SHAPES[pattern.shape])
        links = table(("link", "stated by", "score"), map(self._link, pattern.links))
        score = tag("p", "Score: ", pattern_arithmetic(pattern))
        return cells(tag(".stack", figure(graph, _SHAPES[pattern.shape]), title, links, score))

    def _link(self, link: Link) -> Html:
        ends = [placed(self.ws.proposals, iri) for iri in (link.subject, link.object)]
        sentence = prose(f"{ends[0]} {_LINKS[link.relation]} {ends[1]}")
        return cells(sentence, ", ".join(link.sources), f"{link.score:.3g}")

    def _line(self, pair: Pair) -> Html:
        tally = sorted(Counter(pattern.shape for pattern in self._patterns(pair)).items())
        return pair_line(self.ws.proposals, self.ws.review(pair), " ".join(f"{count}{shape}" for shape, count in tally))
