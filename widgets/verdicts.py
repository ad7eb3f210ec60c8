"""A panel in which a mapping can be read and given a verdict."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from curation.model import Mapping
from curation.model.markup import Html, counted
from curation.workspace import Workspace
from curation.workspace.preview import Preview
from curation.workspace.review import Row
from widgets.elements import badge, button, capitalised, join, note, prose, row, section, spacer, tag
from widgets.panel import action
from widgets.terms import side_by_side
from widgets.wording import PHRASES, confidence_text
from widgets.workspace_panel import PENDING, WorkspacePanel

KEYS = dict(zip(("accept", "reject", "unsure", *PHRASES), "aruenbcl", strict=True))
"""The key for each verdict."""

_TONES = {"accepted": "good", "rejected": "bad", "disputed": "bad", "set aside": "bad", "weakened": "bad"}
_SIDE_EFFECTS = {"new_subsumption": "new parent", "new_equivalence": "merged term", "one_to_many": "one-to-many group"}
_NEIGHBOURS = {"parent": "parents", "child": "kinds", "whole": "wholes", "part": "parts"}
_RIVALS_SHOWN = 5

_Effect = tuple[str, str, int, str]
"""A tone, a phrase, and the number and noun that go into it."""


def status_badge(status: str) -> Html:
    return badge(status, _TONES.get(status, ""))


class VerdictPanel(WorkspacePanel):
    def __init__(self, workspace: Workspace, **fields: str) -> None:
        super().__init__(workspace, comment="", **fields)
        self.opened: tuple[str, str] | None = None
        """The pair that the curator asked to see."""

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
        """The sentence, the verdicts with what each would do, both terms, and the evidence."""
        mapped = {iri for _, mapping in shown.neighbours for iri in mapping.pair}
        return tag(
            ".stack",
            self.mapping_heading(shown),
            self.verdict_buttons(shown.mapping, *buttons),
            side_by_side(self.ws.proposals, *shown.mapping.pair, mapped),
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
        for find in (_grave_effects, _side_effects):
            for name in names:
                found = self.unhurried((find, mapping.pair, name), partial(self._effects, find, mapping, name))
                said[name] = said[name] if said[name] == PENDING else join(said[name], found)

        def verdict(name: str) -> Html:
            text = f"Is {PHRASES[name]}" if name in PHRASES else name.title()
            look = "primary" if name == "accept" else ""
            press = button(text, self.decide, *mapping.pair, name, key=KEYS[name], look=look)
            return tag(".verdict", press, said[name] or tag("span.effect", "no side effects"))

        return tag(".verdicts", map(verdict, names[:3]), tag(".verdict", buttons), map(verdict, names[3:]))

    def comment_field(self) -> Html:
        return self.text_field("comment", "Comment, saved with the next decision", data_key="m")

    def _effects(self, find: Callable[[Preview], list[_Effect]], mapping: Mapping, verdict: str) -> Html:
        return join(
            tag(f"span.effect.{tone}", "⚠ " if tone == "bad" else "✓ ", phrase.format(counted(number, noun)))
            for tone, phrase, number, noun in find(self.ws.preview(mapping, verdict))
            if number > 0
        )

    def _evidence(self, shown: Row) -> Html:
        mapping = shown.mapping
        reasons = [tag("li", prose(capitalised(evidence.text))) for evidence in mapping.evidence]
        for how, number in Counter(how for how, _ in shown.neighbours).items():
            reasons.append(tag("li", f"⇄ {counted(number, 'mapping')} between their {_NEIGHBOURS[how]}"))
        if mapping.confidence is not None:
            reasons.append(tag("li", f"Confidence {confidence_text(mapping)}"))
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
        if self.navigate and (shown.patterns or any(how in ("child", "part") for how, _ in shown.neighbours)):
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


def _grave_effects(preview: Preview) -> list[_Effect]:
    return [
        ("bad", "puts {} in conflict", len(preview.contested), "accepted mapping"),
        ("bad", "makes {} impossible", len(preview.broken), "term"),
        ("bad", "sets aside {}", len(preview.set_aside), "mapping"),
        ("good", "mends {}", len(preview.mended), "impossible term"),
        ("good", "brings back {}", len(preview.returned), "mapping"),
    ]


def _side_effects(preview: Preview) -> list[_Effect]:
    """Net figures, since a violation that only changes its shape both goes and appears."""
    effects = []
    for kind, noun in _SIDE_EFFECTS.items():
        appearing, going = map(len, preview.of_kind(kind))
        effects += [("bad", "adds {}", appearing - going, noun), ("good", "ends {}", going - appearing, noun)]
    return effects
