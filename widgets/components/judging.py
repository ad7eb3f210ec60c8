"""A panel in which a mapping is read and given a verdict."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar

from curation.model import Mapping
from curation.model.errors import UsageError
from curation.model.vocabulary import short_id
from curation.present.markup import Html, counted, isolate, plain_text
from curation.violations import Violation
from curation.violations.wording import mapping_in_words, placed
from curation.workspace.decisions.curators import UNNAMED
from curation.workspace.decisions.edition import Pair
from curation.workspace.decisions.log import REMARK, VERDICT, Step
from curation.workspace.decisions.preview import Effect
from curation.workspace.queries.review import Row
from curation.workspace.queue.order import NOT_PROPOSED
from widgets.components import terms
from widgets.components.wording import PHRASES, confidence, effect_labels, panel_of, status_badge
from widgets.components.workspace_panel import PENDING, WorkspacePanel
from widgets.framework import elements as ui
from widgets.framework.elements import button, join, note, prose, row, section, tag
from widgets.framework.panel import action
from widgets.graph.drawings import violation_graph
from widgets.graph.figure import figure

VERDICTS = {
    "accept": ("Accept", "a"),
    "reject": ("Reject", "r"),
    "exact": ("Same", "e"),
    "broad": ("Narrower", "n"),
    "narrow": ("Broader", "b"),
    "close": ("Close", "c"),
    "related": ("Related", "l"),
    "unsure": ("Unsure", "u"),
}
"""Each one's button and key."""
NO_HITS = "Nothing like it. Try a synonym, one word, or an identifier."

_NEIGHBOURS = {
    "parent": "their parents",
    "child": "their kinds",
    "whole": "what they are part of",
    "part": "their parts",
}
_NUMBER_KEYS, _KEPT_IN_A_SEARCH, _CONFLICTS_SHOWN = 9, 3, 5
_TOLD_OF_A_ROW = ("subject_label", "object_label", "author_id", "author_label", "comment")


def has_linked_children(shown: Row) -> bool:
    return bool(shown.patterns) or any(how in ("child", "part") for how, _ in shown.neighbours)


def pair_of(step: Step) -> Pair | None:
    """The mapping that a step was about, if it was about one."""
    pairs = [decision.topic.about for decision in step.decisions if decision.topic.kind == VERDICT]
    return (pairs[0][0], pairs[0][1]) if len(pairs) == 1 else None


class JudgingPanel(WorkspacePanel):
    shortcuts: ClassVar = {
        "A, R, U": "accept, reject, unsure",
        "E, N, B, C, L": "accept as the same, narrower, broader, close, related",
        "1 to 9": "pick that candidate",
        "F": "find another term",
        "W": "draw what it breaks",
        "M": "comment",
        "↑, ↓ or K, J": "move in the list",
        "/": "search the list",
    }
    opened: Pair | None = None
    """The pair whose candidates are listed, and which a comment waits with."""
    picked: Pair | None = None
    """The one of those candidates that a verdict would be on."""

    @property
    def topic(self) -> str:
        """What the comment box is about."""
        return " ".join(self.opened or ())

    def role_of(self, iri: str, end: int) -> str:
        """What the workspace calls the ontology of the term at that end of a mapping."""
        return self.ws.ontologies.roles[self.ws.ontologies.place(iri, end) or 0]

    def deciding(self, pair: Pair, change: Callable[[], object]) -> None:
        """Make the change, and go on."""
        change()
        self.close_mapping()

    @action
    def open_mapping(self, subject: str, object_: str) -> None:
        self.opened = self.picked = self.ws.review((subject, object_)).mapping.pair
        self.fields["other_term"] = ""

    @action
    def pick(self, subject: str, object_: str) -> None:
        self.picked = subject, object_

    @action
    def close_mapping(self) -> None:
        self.opened = self.picked = None

    @action
    def try_again(self) -> None:
        self.close_mapping()

    @action
    def decide(self, subject: str, object_: str, verdict: str, topic: str) -> None:
        with self.spending(topic) as comment:
            self.deciding((subject, object_), lambda: self.ws.decide((subject, object_), verdict, comment=comment))

    @action
    def find_no_term(self, subject: str, object_: str, topic: str) -> None:
        with self.spending(topic) as comment:
            self.deciding((subject, object_), lambda: self.ws.no_match(subject, comment=comment))

    @action
    def ask_for_identifiers(self) -> None:
        hint, submit = "such as MONDO:0005148", (self.open_typed,)
        self.dialog = lambda: self.question(
            "Add a mapping by its identifiers",
            [self.text_field(end, end.title(), placeholder=hint, submit=submit) for end in ("subject", "object")],
            button("Show it", self.open_typed, look="primary"),
        )

    @action
    def open_typed(self) -> None:
        subject, object_ = (self.fields.get(end, "").strip() for end in ("subject", "object"))
        if not (subject and object_):
            raise UsageError("Give the identifiers of both terms.")
        self.open_mapping(subject, object_)
        self.fields.update(subject="", object="")

    @action
    def show_why(self, subject: str, object_: str) -> None:
        if violation := self.ws.at_stake((subject, object_)):
            picture = figure(violation_graph(violation, opener=self.open_mapping), violation.summary)
            story = ui.bullets(violation.sentences(), numbered=True)
            self.dialog = lambda: self.question(violation.summary, [picture, story], leave="Close")

    def mapping_view(self, listing: object, *buttons: object, more: object = None) -> Html:
        """The picked mapping with both terms, its candidates and its evidence, above the verdicts."""
        assert self.opened and self.picked
        shown, job, pair = self.ws.review(self.picked), self.ws.job, self.picked
        links = [
            self.bench
            and iri in home
            and button("Browse", self.go, "Browse", {"side": self.role_of(iri, end), "term": iri}, look="link")
            for end, (home, iri) in enumerate(self.ws.ontologies.ends(pair))
        ]
        reasons = self.stake(shown), self.evidence(shown), more
        if job.replaces_rivals:  # A value has nothing to show but its text, so its candidates take the middle.
            card = terms.side_by_side(self.ws.proposals, shown, links, ends=(1,))
            main, side = (
                ui.scrolling(self._candidates(in_full=True), about=pair),
                [card, ui.scrolling(reasons, about=pair)],
            )
            effects = self.unhurried(("no match", pair[0]), self.ws.preview(partial(self.ws.no_match, pair[0])).effects)
            none = button("No match", self.find_no_term, *pair, self.topic, key="x")
            buttons = tag(".verdict.none", none, _one_line(effects)), *buttons
        else:
            main = terms.side_by_side(self.ws.proposals, shown, links)
            side = [ui.scrolling(self._candidates(in_full=False), reasons, about=pair)]
        middle = self.heading(shown), main, tag(".comment", self.comment_field(self.topic))
        return ui.regions(listing, middle, side, self.verdict_bar(shown, *buttons))

    def heading(self, shown: Row) -> Html:
        is_known = shown.reason != NOT_PROPOSED
        facts = row(confidence(shown.mapping), is_known and status_badge(shown.status), note(prose(shown.reason)))
        return tag("header.heading", ui.headline(shown.sentence), facts)

    def verdict_bar(self, shown: Row | None, *buttons: object) -> Html:
        """Each verdict has its own place. "The same" takes that of the relation which Accept confirms."""
        relation = shown.mapping.relation if shown else "exact"
        names = ["exact" if name == relation else name for name in VERDICTS if name != "exact"]
        names += ["exact"] * (relation not in VERDICTS)
        found: dict[str, Sequence[Effect] | Html] = dict.fromkeys(names, ())
        # The grave effects of every verdict come first, as they are the quick ones to find.
        for mild in (False, True) if shown else ():
            for name in filter(lambda name: not found[name], names):
                assert shown
                make = partial(self._effects, shown.mapping, name, mild)
                found[name] = self.unhurried((mild, shown.mapping.pair, name), make)
        cells = (tag(f".verdict.{name}", self._verdict(shown, name), _one_line(found[name])) for name in names)
        return tag(".verdicts", cells, buttons)

    def candidate(self, number: int, one: Row, own: Sequence[str], *more: str) -> Html:
        """A numbered button for a pair, which names its terms but those that are the case's `own`."""
        mapping, labels = one.mapping, (one.subject_label, one.object_label)
        ends = [end for end in (0, 1) if mapping.pair[end] not in own] or [1]
        names = [terms.named(self.ws.proposals, mapping.pair[end], end, labels[end]) for end in ends]
        relation = f"as {VERDICTS.get(mapping.relation, ('other',))[0].lower()}" * (mapping.relation != "exact")
        notes = " · ".join(filter(None, (relation, *more[:1]))), *more[1:]
        content = join(
            ui.key_cap(number) if number <= _NUMBER_KEYS else tag("span"),
            tag("span.names", names, (tag("span.note.gist", text, dir="auto") for text in notes if text)),
            confidence(mapping),
            status_badge(one.status) if one.reason != NOT_PROPOSED else self._taken(mapping.pair[ends[0]], ends[0]),
        )
        pressed = mapping.pair == self.picked
        return button(content, self.pick, *mapping.pair, look="candidate", pressed=pressed, data_key=number)

    def mapping_link(self, mapping: Mapping) -> Html:
        alignment = self.ws.proposals
        said = (
            mapping.sentence(alignment.label) if alignment.ontologies.is_pair else mapping_in_words(alignment, mapping)
        )
        return button(prose(said), self.open_mapping, *mapping.pair, look="link")

    def plans_link(self, violation: Violation) -> Html | None:
        title, fields = panel_of(violation.kind)
        return (
            button("See the plans", self.go, title, fields | {"case": violation.key}, look="link")
            if self.bench
            else None
        )

    def stake(self, shown: Row) -> Html:
        def found() -> Html:
            if (violation := self.ws.at_stake(shown.mapping)) is None:
                return join()
            present = violation in self.ws.violations.of_kind(violation.kind)
            why = button("Show why", self.show_why, *shown.mapping.pair, key="w")
            title = "What it breaks" if present else "What accepting it would break"
            return section(title, tag("p", prose(violation.summary)), row(why, present and self.plans_link(violation)))

        return tag(".stake", self.unhurried(("stake", shown.mapping.pair), found))

    def evidence(self, shown: Row) -> Html:
        mapping = shown.mapping
        reasons: list[object] = [prose(ui.capitalised(evidence.text)) for evidence in mapping.evidence]
        for how, number in Counter(how for how, _ in shown.neighbours).items():
            reasons.append(f"{counted(number, 'mapping')} between {_NEIGHBOURS[how]} (marked ⇄)")
        if mapping.origin and mapping.origin.file.curated:
            said_there = (text for name, text in mapping.columns if name in _TOLD_OF_A_ROW)
            place = f"{mapping.origin.file.name}, {mapping.origin.file.unit} {mapping.origin.line}"
            reasons.append(join(isolate(place), (join(" · ", isolate(text)) for text in said_there)))
        for one in (*shown.decisions, *shown.remarks):
            said = " remarked: " if one.answer == REMARK else f" said: {PHRASES.get(one.answer, one.answer)}. "
            reasons.append(join(isolate(one.curator or UNNAMED), said, isolate(one.comment)))
        reasons += [
            join("In conflict with: ", self.mapping_link(one)) for one in shown.conflicts_with[:_CONFLICTS_SHOWN]
        ]
        if (more := len(shown.conflicts_with) - _CONFLICTS_SHOWN) > 0:
            reasons.append(f"In conflict with {more:,} more")
        if self.bench and self.title != "Patterns" and self.ws.job.can_merge and has_linked_children(shown):
            fields = {"subject": mapping.subject, "object": mapping.object}
            reasons.append(button("Show the patterns", self.go, "Patterns", fields, look="link"))
        return section(
            "Evidence", tag("ul", (tag("li", one) for one in reasons)) if reasons else note("None was given.")
        )

    def _candidates(self, *, in_full: bool) -> Html:
        assert self.opened
        first, typed = self.ws.review(self.opened), self.fields.get("other_term", "").strip()
        subject, object_ = self.opened
        rows = sorted((first, *first.rivals), key=lambda one: (one.reason == NOT_PROPOSED, -one.mapping.weight))
        home, other = (ontology for ontology, _ in self.ws.ontologies.ends(self.opened))
        hits: Sequence[Row] = ()
        if typed and subject in home:
            rows, side = rows[:_KEPT_IN_A_SEARCH], self.role_of(subject, 0)
            hits = self.remembered(("hits", subject, typed), lambda: self.ws.term(subject, side=side).lookalikes(typed))
        listed = {one.mapping.pair: one for one in (*rows, *hits)}.values()

        def line(number: int, one: Row) -> Html:
            if one.mapping.subject != subject:
                return self.candidate(number, one, [object_], f"a rival for “{first.object_label}”")
            if not (term := in_full and other.get(one.mapping.object)):
                return self.candidate(number, one, [subject])
            above = f" · a kind of {term.parents[0].label}" if term.parents else ""
            return self.candidate(number, one, [subject], term.id + above, plain_text(term.definition or ""))

        return tag(
            "section.section.candidates",
            tag("h3", "Candidates"),
            (line(number, one) for number, one in enumerate(listed, 1)),
            bool(typed) and not hits and note(NO_HITS),
            self.search_field("other_term", "Find another term", "f"),
        )

    def _taken(self, iri: str, end: int) -> Html | None:
        is_known = iri in self.ws.ontologies.home(iri, end) and end in self.ws.job.rival_ends
        is_mapped = is_known and self.ws.term(iri, side=self.role_of(iri, end)).status in ("mapped", "accepted")
        return ui.badge("mapped", title="It is mapped to another term") if is_mapped else None

    def _verdict(self, shown: Row | None, name: str) -> Html:
        (text, key), mapping = VERDICTS[name], shown.mapping if shown else Mapping("", "")
        own = f"skos:{mapping.relation}Match" if mapping.relation in PHRASES else short_id(mapping.predicate or "")
        predicates = {"accept": own, "reject": f"not {own}", "unsure": "undecided"}
        content = join(tag("span", text), tag("small", predicates.get(name, f"skos:{name}Match")))
        ends = map(partial(placed, self.ws.proposals), mapping.pair, ("source", "target"))
        meaning = shown and name in PHRASES and f" is {PHRASES[name]} ".join(ends)
        look = "primary" if name == "accept" and shown and shown.is_likely else ""
        call = self.decide, *mapping.pair, name, self.topic
        return button(content, *call, key=key, look=look, aria_label=text, title=meaning, disabled=not shown)

    def _effects(self, mapping: Mapping, verdict: str, mild: bool) -> Sequence[Effect]:
        return self.ws.preview(mapping, verdict).effects(mild=mild)


def _one_line(effects: Sequence[Effect] | Html) -> Html:
    """The weightiest effect, and how many more there are. The tooltip has them all."""
    if isinstance(effects, Html) or not effects:
        return tag("span.effects", bool(effects) and PENDING)
    first = max(effects, key=lambda one: "impossible" in one.text)
    more = len(effects) > 1 and tag("span.more", f"+{len(effects) - 1}")
    return tag("span.effects", effect_labels([first]), more, title="; ".join(one.text for one in effects))
