"""A panel in which a mapping can be read and given a verdict."""

from collections import Counter
from functools import partial

from curation.model import Mapping
from curation.model.markup import Html, counted
from curation.workspace import Workspace
from curation.workspace.review import Row
from widgets.elements import badge, button, capitalised, join, note, prose, row, section, spacer, tag
from widgets.panel import action
from widgets.terms import side_by_side
from widgets.wording import PHRASES, confidence_text
from widgets.workspace_panel import WorkspacePanel

KEYS = dict(zip(("accept", "reject", "unsure", *PHRASES), "aruenbcl", strict=True))
"""The key for each verdict."""

_TONES = {"accepted": "good", "rejected": "bad", "disputed": "bad", "set aside": "bad", "weakened": "bad"}
_SIDE_EFFECTS = {"new_subsumption": "new parent", "new_equivalence": "merged term", "one_to_many": "one-to-many group"}
_NEIGHBOURS = {"parent": "parents", "child": "kinds", "whole": "wholes", "part": "parts"}
_RIVALS_SHOWN = 5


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
        def verdict(name: str) -> Html:
            text = f"Is {PHRASES[name]}" if name in PHRASES else name.title()
            effect = self.unhurried(("preview", mapping.pair, name), partial(self._effect, mapping, name))
            look = "primary" if name == "accept" else ""
            return tag(".verdict", button(text, self.decide, *mapping.pair, name, key=KEYS[name], look=look), effect)

        others = [verdict(name) for name in PHRASES if relations and name != mapping.relation]
        return tag(".verdicts", map(verdict, ("accept", "reject", "unsure")), tag(".verdict", buttons), others)

    def comment_field(self) -> Html:
        return self.text_field("comment", "Comment, saved with the next decision", data_key="m")

    def _effect(self, mapping: Mapping, verdict: str) -> Html:
        preview = self.ws.preview(mapping, verdict)
        effects = [
            ("bad", preview.contested, "puts {} in conflict", "accepted mapping"),
            ("bad", preview.broken, "makes {} impossible", "term"),
            ("bad", preview.set_aside, "sets aside {}", "mapping"),
            ("good", preview.mended, "mends {}", "impossible term"),
            ("good", preview.returned, "brings back {}", "mapping"),
        ]
        for kind, noun in _SIDE_EFFECTS.items():
            appearing, going = preview.of_kind(kind)
            # One that only changes its shape both goes and appears.
            effects += [
                ("bad", appearing[len(going) :], "adds {}", noun),
                ("good", going[len(appearing) :], "ends {}", noun),
            ]
        lines = join(
            tag(f"span.effect.{tone}", "⚠ " if tone == "bad" else "✓ ", phrase.format(counted(len(found), noun)))
            for tone, found, phrase, noun in effects
            if found
        )
        return lines or tag("span.effect", "no side effects")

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
        if shown.patterns and self.navigate:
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
