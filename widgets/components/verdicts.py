"""The part of a panel in which a mapping is read and given a verdict."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import starmap

from curation.model import Mapping
from curation.model.wording import quoted
from curation.present.markup import Html, counted, isolate
from curation.violations.wording import mapping_in_words, placed
from curation.workspace.decisions.curators import UNNAMED
from curation.workspace.decisions.edition import Pair
from curation.workspace.decisions.log import REMARK, VERDICT, Step
from curation.workspace.queries.review import Row
from curation.workspace.queue.order import NOT_PROPOSED
from widgets.components.effects import effect_labels
from widgets.components.terms import homonym_note, side_by_side
from widgets.components.wording import PHRASES, STATUSES, confidence_text, panel_of, relation_phrase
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
NO_HITS = "Nothing like it. Try a synonym, one word, or an identifier."

_TONES = {"accepted": "good", "rejected": "bad", "disputed": "bad", "set aside": "bad", "weakened": "bad"}
_NEIGHBOURS = {
    "parent": "their parents",
    "child": "their kinds",
    "whole": "what they are part of",
    "part": "their parts",
}
_RIVALS_SHOWN = 5
_TOLD_OF_A_ROW = ("subject_label", "object_label", "author_id", "author_label", "comment")


def status_badge(status: str) -> Html:
    return badge(status, _TONES.get(status, ""), title=STATUSES[status])


def has_linked_children(shown: Row) -> bool:
    return bool(shown.patterns) or any(how in ("child", "part") for how, _ in shown.neighbours)


def pair_of(step: Step) -> Pair | None:
    """The mapping that a step was about, if it was about one."""
    pairs = [decision.topic.about for decision in step.decisions if decision.topic.kind == VERDICT]
    return (pairs[0][0], pairs[0][1]) if len(pairs) == 1 else None


class Verdicts:
    """`deciding` is given the pair and the change, for a panel that moves on after a verdict."""

    def __init__(
        self,
        view: WorkspaceView,
        deciding: Callable[[Pair, Callable[[], object]], object] = lambda _, change: change(),
        opening: Callable[[Pair], object] = lambda _: None,
    ) -> None:
        self._view, self.ws, self._deciding, self._opening = view, view.ws, deciding, opening
        self.opened: Pair | None = None
        """The pair that the curator asked to see."""
        self._searched_for = ""
        view.fields["other_term"] = ""

    @action
    def open_mapping(self, subject: str, object_: str) -> None:
        self.opened = subject, object_
        self._opening(self.opened)

    @action
    def close_mapping(self) -> None:
        self.opened = None

    @action
    def decide(self, subject: str, object_: str, verdict: str) -> None:
        pair = subject, object_
        with self._view.comments.spending(pair) as comment:
            self._deciding(pair, lambda: self.ws.decide(pair, verdict, comment=comment))
        self.opened = None

    @action
    def find_no_term(self, value: str, term: str) -> None:
        with self._view.comments.spending((value, term)) as comment:
            self._deciding((value, term), lambda: self.ws.no_match(value, comment=comment))
        self.opened = None

    def opened_view(self) -> Html | None:
        """The mapping that was opened from a list or a graph, with the way back."""
        back = button("Back", self.close_mapping, key="s")
        return self.mapping_view(self.ws.review(self.opened), back) if self.opened else None

    def mapping_link(self, mapping: Mapping) -> Html:
        alignment = self.ws.proposals
        said = (
            mapping.sentence(alignment.label) if alignment.ontologies.is_pair else mapping_in_words(alignment, mapping)
        )
        if self.ws.job.replaces_rivals:  # The value is on the page already, and may be long.
            said = f"{relation_phrase(mapping)} {quoted(alignment.label(mapping.object))}"
        link = button(prose(said), self.open_mapping, *mapping.pair, look="link", data_reveal=True)
        ends = alignment.ontologies.ends(mapping.pair)
        return join(link, starmap(homonym_note, ends))

    def mapping_view(self, shown: Row, *buttons: Html) -> Html:
        """The sentence, the verdicts with what each would do, both terms, what is at stake, and the evidence."""
        mapped = {iri for _, mapping in shown.neighbours for iri in mapping.pair}
        return tag(
            ".stack",
            self.mapping_heading(shown),
            self.verdict_buttons(shown.mapping, *buttons),
            self.ws.job.replaces_rivals and self._other_terms(shown.mapping),
            side_by_side(self.ws.proposals, *shown.mapping.pair, mapped),
            tag(".stack.stake", self._view.unhurried(("stake", shown.mapping.pair), partial(self._stake, shown))),
            tag(".columns", self._evidence(shown), self._alternatives(shown)),
        )

    def mapping_heading(self, shown: Row) -> Html:
        is_known = shown.reason != NOT_PROPOSED
        return tag(
            "header",
            row(tag("h2.sentence", prose(shown.sentence)), spacer(), is_known and status_badge(shown.status)),
            note(prose(shown.reason)),
        )

    def verdict_buttons(self, mapping: Mapping, *buttons: Html, relations: bool = True) -> Html:
        names = ["accept", "reject", "unsure", *(name for name in PHRASES if relations and name != mapping.relation)]
        said = dict.fromkeys(names, join())
        # The grave effects of every verdict come first, as they are the quick ones to find.
        for mild in (False, True):
            for name in names:
                found = self._view.unhurried((mild, mapping.pair, name), partial(self._effects, mapping, name, mild))
                said[name] = said[name] if said[name] == PENDING else join(said[name], found)

        ends = placed(self.ws.proposals, mapping.subject, "source"), placed(self.ws.proposals, mapping.object, "target")

        def verdict(name: str) -> Html:
            text = f"Is {PHRASES[name]}" if name in PHRASES else name.title()
            look = "primary" if name == "accept" else ""
            meaning = name in PHRASES and f" is {PHRASES[name]} ".join(ends)
            press = button(text, self.decide, *mapping.pair, name, key=KEYS[name], look=look, title=meaning)
            return tag(".verdict", press, said[name] or tag("span.effect", "no side effects"))

        return tag(".verdicts", map(verdict, names[:3]), tag(".verdict", buttons), map(verdict, names[3:]))

    def _other_terms(self, mapping: Mapping) -> Html:
        """The right term for a value is often none of its candidates."""
        view, value = self._view, mapping.subject
        if self._searched_for != value:
            self._searched_for, view.fields["other_term"] = value, ""
        hits = self.ws.search(view.fields["other_term"], limit=_RIVALS_SHOWN)
        hint = f"Find another term in {self.ws.target.name}"
        found = [
            button(join(isolate(one.label), homonym_note(one.ontology, one.iri)), self.open_mapping, value, one.iri)
            for one in (hit.term for hit in hits)
        ]
        return join(
            row(
                view.text_field("other_term", "Another term", live=True, bare=True, placeholder=hint, data_key="f"),
                button("It has no match", self.find_no_term, *mapping.pair, key="x"),
                effect_labels(self.ws.preview(partial(self.ws.no_match, value))),
            ),
            bool(view.fields["other_term"].strip()) and row(found or note(NO_HITS)),
        )

    def _effects(self, mapping: Mapping, verdict: str, mild: bool) -> Html:
        return effect_labels(self.ws.preview(mapping, verdict), mild=mild)

    def _stake(self, shown: Row) -> Html:
        violation = self.ws.at_stake(shown.mapping)
        if violation is None:
            return join()
        present = violation in self.ws.violations.of_kind(violation.kind)
        title, fields = panel_of(violation.kind)
        plans = button("See the plans", self._view.go, title, fields | {"case": violation.key}, look="link")
        return section(
            "What it breaks" if present else "What accepting it would break",
            tag("p", prose(violation.summary), " ", present and self._view.navigate and plans),
            figure(violation_graph(violation, opener=self.open_mapping), self._view.names, violation.summary),
            folded("The same in words", bullets(violation.sentences(), numbered=True)),
        )

    def _evidence(self, shown: Row) -> Html:
        mapping = shown.mapping
        reasons = [tag("li", prose(capitalised(evidence.text))) for evidence in mapping.evidence]
        for how, number in Counter(how for how, _ in shown.neighbours).items():
            reasons.append(tag("li", f"{counted(number, 'mapping')} between {_NEIGHBOURS[how]} (marked ⇄)"))
        if mapping.origin and mapping.origin.file.curated:
            said_there = (text for name, text in mapping.columns if name in _TOLD_OF_A_ROW)
            place = f"{mapping.origin.file.name}, {mapping.origin.file.unit} {mapping.origin.line}"
            reasons.append(tag("li", isolate(place), (join(" · ", isolate(text)) for text in said_there)))
        if mapping.confidence is not None:
            reasons.append(tag("li", f"Proposed with confidence {confidence_text(mapping)}"))
        for one in (*shown.decisions, *shown.remarks):
            said = PHRASES.get(one.answer, one.answer)
            reasons.append(
                tag(
                    "li",
                    tag("bdi", one.curator or UNNAMED),
                    " remarked: " if one.answer == REMARK else f" said: {said}. ",
                    tag("bdi", one.comment),
                )
            )
        patterns = button(
            "Show the patterns",
            self._view.go,
            "Patterns",
            {"subject": mapping.subject, "object": mapping.object},
            look="link",
        )
        if self._view.navigate and self.ws.job.can_merge and has_linked_children(shown):
            reasons.append(tag("li", patterns))
        return section(
            "Evidence",
            tag("ul", reasons) if reasons else note("None was given."),
            row(self._view.comments.field(mapping.pair)),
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
