"""A panel in which a mapping can be read and given a verdict."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from curation.model import Mapping
from curation.present.markup import Html, counted
from curation.violations.wording import placed
from curation.workspace import Workspace
from curation.workspace.decisions.preview import Preview
from curation.workspace.queries.review import Row
from widgets.components.effects import at_stake, grave_effects, mild_effects
from widgets.components.terms import side_by_side
from widgets.components.wording import PHRASES, STATUSES, confidence_text, panel_of
from widgets.components.workspace_view import PENDING, WorkspaceView
from widgets.framework.elements import (
    badge,
    bullets,
    button,
    capitalised,
    folded,
    join,
    note,
    prose,
    row,
    section,
    spacer,
    tag,
)
from widgets.framework.view import action
from widgets.graph.drawings import violation_graph
from widgets.graph.figure import figure

KEYS = dict(zip(("accept", "reject", "unsure", *PHRASES), "aruenbcl", strict=True))
"""The key for each verdict."""

_TONES = {"accepted": "good", "rejected": "bad", "disputed": "bad", "set aside": "bad", "weakened": "bad"}
_NEIGHBOURS = {
    "parent": "their parents",
    "child": "their kinds",
    "whole": "what they are part of",
    "part": "their parts",
}
_RIVALS_SHOWN = 5


def status_badge(status: str) -> Html:
    return badge(status, _TONES.get(status, ""), title=STATUSES[status])


def has_linked_children(shown: Row) -> bool:
    return bool(shown.patterns) or any(how in ("child", "part") for how, _ in shown.neighbours)


class VerdictView(WorkspaceView):
    def __init__(self, workspace: Workspace, **fields: str) -> None:
        super().__init__(workspace, comment="", **fields)
        self.opened: tuple[str, str] | None = None
        """The pair that the curator asked to see."""
        self._previews: tuple[object, dict[str, Preview]] = (None, {})

    @action
    def open_mapping(self, subject: str, object_: str) -> None:
        self.opened = subject, object_

    @action
    def try_again(self) -> None:
        self.opened = None

    @action
    def close_mapping(self) -> None:
        self.opened = None

    @action
    def decide(self, subject: str, object_: str, verdict: str) -> None:
        self.ws.decide((subject, object_), verdict, comment=self.fields["comment"].strip())
        self.opened, self.fields["comment"] = None, ""

    def mapping_link(self, mapping: Mapping) -> Html:
        sentence = prose(mapping.sentence(self.ws.proposals.label))
        return button(sentence, self.open_mapping, *mapping.pair, look="link", data_reveal=True)

    def mapping_view(self, shown: Row, *buttons: Html) -> Html:
        """The sentence, the verdicts with what each would do, both terms, what is at stake, and the evidence."""
        mapped = {iri for _, mapping in shown.neighbours for iri in mapping.pair}
        return tag(
            ".stack",
            self.mapping_heading(shown),
            self.verdict_buttons(shown.mapping, *buttons),
            side_by_side(self.ws.proposals, *shown.mapping.pair, mapped),
            tag(".stack.stake", self.unhurried(("stake", shown.mapping.pair), partial(self._stake, shown))),
            tag(".columns", self._evidence(shown), self._alternatives(shown)),
        )

    def mapping_heading(self, shown: Row) -> Html:
        return tag(
            "header",
            row(tag("h2.sentence", prose(shown.sentence)), spacer(), status_badge(shown.status)),
            note(prose(shown.reason)),
        )

    def verdict_buttons(self, mapping: Mapping, *buttons: Html, relations: bool = True) -> Html:
        names = ["accept", "reject", "unsure", *(name for name in PHRASES if relations and name != mapping.relation)]
        said = dict.fromkeys(names, join())
        # The grave effects of every verdict come first, as they are the quick ones to find.
        for find in (grave_effects, mild_effects):
            for name in names:
                found = self.unhurried((find, mapping.pair, name), partial(self._effects, find, mapping, name))
                said[name] = said[name] if said[name] == PENDING else join(said[name], found)

        ends = placed(self.ws.proposals, mapping.subject, "source"), placed(self.ws.proposals, mapping.object, "target")

        def verdict(name: str) -> Html:
            text = f"Is {PHRASES[name]}" if name in PHRASES else name.title()
            look = "primary" if name == "accept" else ""
            meaning = name in PHRASES and f" is {PHRASES[name]} ".join(ends)
            press = button(text, self.decide, *mapping.pair, name, key=KEYS[name], look=look, title=meaning)
            return tag(".verdict", press, said[name] or tag("span.effect", "no side effects"))

        return tag(".verdicts", map(verdict, names[:3]), tag(".verdict", buttons), map(verdict, names[3:]))

    def comment_field(self) -> Html:
        return self.text_field(
            "comment", "Comment", placeholder="Comment, saved with your decision", bare=True, data_key="m"
        )

    def _preview(self, mapping: Mapping, verdict: str) -> Preview:
        """Each holds a whole state, so only those of the mapping on show are kept."""
        if self._previews[0] != (about := (self.ws.version, mapping.pair)):
            self._previews = about, {}
        if verdict not in self._previews[1]:
            self._previews[1][verdict] = self.ws.preview(mapping, verdict)
        return self._previews[1][verdict]

    def _effects(self, find: Callable[[Preview], Html], mapping: Mapping, verdict: str) -> Html:
        return find(self._preview(mapping, verdict))

    def _stake(self, shown: Row) -> Html:
        violation = at_stake(shown, self.ws.violations, partial(self._preview, shown.mapping))
        if violation is None:
            return join()
        present = violation in self.ws.violations.of_kind(violation.kind)
        title, fields = panel_of(violation.kind)
        plans = button("See the plans", self.go, title, fields | {"case": violation.key}, look="link")
        return section(
            "What it breaks" if present else "What accepting it would break",
            tag("p", prose(violation.summary), " ", present and self.navigate and plans),
            figure(violation_graph(violation, opener=self.open_mapping), self.names, violation.summary),
            folded("The same in words", bullets(violation.sentences(), numbered=True)),
        )

    def _evidence(self, shown: Row) -> Html:
        mapping = shown.mapping
        reasons = [tag("li", prose(capitalised(evidence.text))) for evidence in mapping.evidence]
        for how, number in Counter(how for how, _ in shown.neighbours).items():
            reasons.append(tag("li", f"{counted(number, 'mapping')} between {_NEIGHBOURS[how]} (marked ⇄)"))
        if mapping.confidence is not None:
            reasons.append(tag("li", f"Proposed with confidence {confidence_text(mapping)}"))
        for one in shown.decisions:
            said = PHRASES.get(one.answer, one.answer)
            reasons.append(tag("li", tag("bdi", one.curator or "You"), f" said: {said}. ", tag("bdi", one.comment)))
        patterns = button(
            "Show the patterns",
            self.go,
            "Patterns",
            {"subject": mapping.subject, "object": mapping.object},
            look="link",
        )
        if self.navigate and has_linked_children(shown):
            reasons.append(tag("li", patterns))
        return section(
            "Evidence", tag("ul", reasons) if reasons else note("None was given."), row(self.comment_field())
        )

    def _alternatives(self, shown: Row) -> Html:
        def listed(items: list[Html], total: int) -> Html:
            return tag(
                "ul", (tag("li", item) for item in items), total > len(items) and note(f"and {total - len(items)} more")
            )

        rivals = [
            join(self.mapping_link(rival.mapping), f" {confidence_text(rival.mapping)} ", status_badge(rival.status))
            for rival in shown.rivals[:_RIVALS_SHOWN]
        ]
        clashing = list(map(self.mapping_link, shown.conflicts_with[:_RIVALS_SHOWN]))
        return tag(
            ".stack",
            section("Other candidates", listed(rivals, len(shown.rivals)) if rivals else note("None for either term.")),
            bool(clashing) and section("In conflict with", listed(clashing, len(shown.conflicts_with))),
        )
