"""Child-matching (CMP) patterns: why two parents may be the same, judged by their children."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import islice
from typing import ClassVar

import curation
from curation.matching import child_patterns, pattern_arithmetic
from curation.model import Ontology
from curation.model.errors import ReadError
from curation.model.evidence import Link, Pattern
from curation.model.progress import track
from curation.present.markup import Html, counted, isolate
from curation.violations.wording import placed
from curation.workspace import Workspace
from curation.workspace.decisions.edition import Pair
from curation.workspace.decisions.log import Step
from curation.workspace.queries.review import Row
from widgets.components.verdicts import Verdicts, has_linked_children, pair_of, status_badge
from widgets.components.wording import confidence_text
from widgets.components.workspace_view import WorkspaceView
from widgets.framework.elements import badge, button, cells, empty, join, note, prose, row, section, spacer, table, tag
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
_PAGE = 8
_PAIRS_LISTED = 200
_PATTERNS_A_PAGE = 3


class PatternsView(WorkspaceView):
    """Shows the patterns that `match` kept, and those that the mappings and `background` give now."""

    title = "Patterns"
    shortcuts: ClassVar = {"A": "accept", "R": "reject", "U": "unsure", "/": "search"}

    def __init__(self, workspace: Workspace, background: Sequence[Ontology]) -> None:
        super().__init__(workspace, search="", shape="")
        self._verdicts = self.part(Verdicts(self, opening=self._opening))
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

    def is_of_use(self) -> bool:
        return self.ws.job.can_merge

    def body(self) -> Html:
        search = self.fields["search"]
        pairs = self.remembered(("pairs", search), lambda: list(islice(self._parents(search), _PAIRS_LISTED)))
        opened = self._verdicts.opened
        shown = self.ws.review(opened) if opened else next((one for one in pairs if not one.decisions or search), None)
        advice = "Two terms show a pattern when their kinds or parts are mapped. Search for a pair, or map more terms."
        header = *self.names.values(), "patterns", "confidence", "status"
        return join(
            (tag(".notice.warning", fault) for fault in self._background[1]),
            self._pair(shown) if shown else empty("No pair of parents to show", advice),
            section(
                "Pairs of parents, the most worth a look first",
                row(self.text_field("search", "Search", live=True, placeholder="label or identifier", data_key="/")),
                bool(pairs) and self.paged_table("pairs", header, pairs, partial(self._line, shown), size=_PAGE),
                len(pairs) == _PAIRS_LISTED and note(f"These are the first {_PAIRS_LISTED}. Search for another."),
            ),
        )

    def arrive(self, fields: dict[str, str]) -> None:
        self._verdicts.open_mapping(fields["subject"], fields["object"])
        self.host.refresh()

    def changed(self, name: str) -> None:
        if name == "search":
            self._verdicts.opened = None

    def return_to(self, step: Step) -> None:
        self._verdicts.opened = pair_of(step)

    def _opening(self, _: Pair) -> None:
        self.fields["shape"] = ""
        self.turn("patterns", 0)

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
        top = join(
            self._verdicts.mapping_heading(shown),
            self._verdicts.verdict_buttons(shown.mapping, relations=False),
            row(self.comments.field(shown.mapping.pair)),
        )
        if not patterns:
            return join(top, empty("No pattern for this pair", "No child of either term is linked to the other side."))
        shapes = [pattern.shape for pattern in patterns]
        shape = shape if shape in shapes else ""
        filters = {one: f"{one} ({shapes.count(one)})" for one in _SHAPES if one in shapes}
        filters = {"": f"All ({len(shapes)})", **filters} if len(filters) > 1 else {}
        final = f"The best score of {counted(len(patterns), 'pattern')}: "
        listed = [pattern for pattern in patterns if shape in ("", pattern.shape)]
        draw = partial(self._instance, shown)
        return join(
            top,
            section("What their children say", note(_MEANING)),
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
        return cells(tag(".columns", figure(graph, self.names, _SHAPES[pattern.shape]), facts))

    def _link(self, link: Link) -> Html:
        ends = [placed(self.ws.proposals, iri) for iri in (link.subject, link.object)]
        sentence = prose(f"{ends[0]} {_LINKS[link.relation]} {ends[1]}")
        return cells(sentence, ", ".join(link.sources), f"{link.score:.3g}")

    def _line(self, shown: Row | None, one: Row) -> Html:
        shapes = [pattern.shape for pattern in self._patterns(one)]
        return cells(
            isolate(one.subject_label),
            isolate(one.object_label),
            [badge(f"{shapes.count(shape)} {shape}") for shape in _SHAPES if shape in shapes],
            confidence_text(one.mapping),
            status_badge(one.status),
            current=shown is not None and shown.mapping.pair == one.mapping.pair,
            call=(self._verdicts.open_mapping, *one.mapping.pair),
        )
