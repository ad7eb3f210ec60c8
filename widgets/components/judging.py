"""A panel in which a mapping is read and given a verdict."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from curation.model import Mapping
from curation.model.errors import UsageError
from curation.model.mapping import PHRASES
from curation.model.vocabulary import short_id
from curation.present.markup import Html, counted, isolate, plain_text
from curation.violations import Violation
from curation.violations.wording import mapping_in_words, placed
from curation.workspace.decisions.curators import UNNAMED
from curation.workspace.decisions.edition import Pair
from curation.workspace.decisions.log import REMARK, Step
from curation.workspace.queries.review import Row
from widgets.components import terms
from widgets.components.wording import NO_HITS, VERDICTS, confidence, one_line, panel_of, status_badge
from widgets.components.workspace_panel import WorkspacePanel, remembered, unhurried
from widgets.framework import elements as ui
from widgets.framework.elements import button, join, note, prose, row, scrolling, section, tag
from widgets.framework.panel import action
from widgets.graph.drawings import violation_figure

_NEIGHBOURS = {"parent": "their parents", "child": "their kinds", "whole": "their wholes", "part": "their parts"}
_NUMBER_KEYS, _KEPT_IN_A_SEARCH, _CONFLICTS_SHOWN = 9, 3, 5
_TOLD_OF_A_ROW = ("subject_label", "object_label", "author_id", "author_label", "comment")


class JudgingPanel(WorkspacePanel):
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

    def decided(self) -> None:
        """Go on, after a verdict."""
        self.start_over()

    def return_to(self, step: Step) -> None:
        if step.pair:
            self.open_mapping(*step.pair)

    @action
    def open_mapping(self, subject: str, object_: str) -> None:
        self.opened = self.picked = self.ws.review((subject, object_)).mapping.pair
        self.fields["other_term"] = ""

    @action
    def pick(self, subject: str, object_: str) -> None:
        self.picked = subject, object_

    @action
    def pick_found(self) -> None:
        if self.opened and (hits := self._hits(self.opened[0], self.fields["other_term"].strip())):
            self.picked = hits[0].mapping.pair

    @action
    def start_over(self) -> None:
        self.opened = self.picked = None

    @action
    def decide(self, subject: str, object_: str, verdict: str, topic: str) -> None:
        with self.spending(topic) as comment:
            self.ws.decide((subject, object_), verdict, comment=comment)
        self.decided()

    @action
    def no_match(self, iri: str, side: str, topic: str, undo: bool = False) -> None:
        preview = self.ws.preview(lambda: self.ws.no_match(iri, side=side, undo=True)) if undo else None
        if preview and any(one.curator != self.ws.curator for one in preview.overwritten):
            self.offer("A colleague found no match. Take their mark back?", preview, "Take it back", about=topic)
            return
        with self.spending(topic) as comment:
            self.ws.no_match(iri, side=side, comment=comment, undo=undo)
        if not undo:
            self.decided()

    @action
    def ask_for_identifiers(self) -> None:
        field = partial(self.text_field, hint="such as MONDO:0005148", submit=(self.open_typed,))
        title, show = "Add a mapping by its identifiers", button("Show it", self.open_typed, look="primary")
        self.dialog = lambda: self.question(title, [field("subject", "Subject"), field("object", "Object")], show)

    @action
    def open_typed(self) -> None:
        if not all(pair := (self.fields["subject"].strip(), self.fields["object"].strip())):
            raise UsageError("Give the identifiers of both terms.")
        self.open_mapping(*pair)
        self.clear("subject", "object")

    @action
    def show_why(self, subject: str, object_: str) -> None:
        if violation := self.ws.at_stake((subject, object_)):
            story = ui.bullets(violation.sentences(), numbered=True)
            self.ask(violation.summary, [violation_figure(violation, opener=self.open_mapping), story])

    def mapping_view(self, listing: object, leave: Html, more: object = None) -> Html:
        """The picked mapping with both terms, its candidates and its evidence, above the verdicts."""
        assert self.opened and self.picked
        shown, pair = self.ws.review(self.picked), self.picked
        links = [self.link("Browse", "Browse", side=self.role_of(iri, end), term=iri) for end, iri in enumerate(pair)]
        reasons, buttons = [self.stake(shown), self.evidence(shown), more], [tag(".verdict.skip", leave)]
        if self.ws.job.replaces_rivals:  # A value has nothing to show but its text, so its candidates take the middle.
            main = scrolling(self._candidates(self.opened, in_full=True), about=pair)
            side = join(terms.side_by_side(self.ws.proposals, shown, links, (1,)), scrolling(reasons, about=pair))
            buttons.insert(0, self.no_match_button(pair[0], "source"))
        else:
            main = terms.side_by_side(self.ws.proposals, shown, links)
            side = scrolling(self._candidates(self.opened, in_full=False), reasons, about=pair)
        return self.desk(listing, shown, main, side, buttons)

    def desk(self, listing: object, shown: Row | Html, main: object, side: object, buttons: object = None) -> Html:
        """`shown` is the mapping that the verdicts are on, or the heading that stands for none."""
        if isinstance(shown, Row):
            status = shown.is_known and status_badge(shown.status)
            column = self.ws.job.replaces_rivals and terms.home_note(self.ws.proposals, shown.mapping.subject)
            facts = row(confidence(shown.mapping), status, note(prose(shown.reason), column))
            heading = ui.headline(shown.sentence), facts
        top = tag("header.heading", heading if isinstance(shown, Row) else shown)
        middle = top, main, bool(self.topic) and tag(".comment", self.comment_field(self.topic))
        bar = tag(".verdicts", self._verdicts(shown if isinstance(shown, Row) else None), buttons)
        return ui.regions(listing, middle, side, bar)

    def no_match_button(self, iri: str, side: str) -> Html:
        if iri and self.ws.term(iri, side=side).status == "no match":
            return tag(".verdict.none", button("Take the mark back", self.no_match, iri, side, self.topic, True))
        press = button("No match", self.no_match, iri, side, self.topic, key="x", disabled=not iri)
        return tag(".verdict.none", press, tag("span.effects", bool(iri) and self._effects_of_no_match(iri, side)))

    def candidate(self, number: int, one: Row, end: int, *more: str) -> Html:
        """A numbered button for a pair, named by its term at that `end`."""
        mapping, iri = one.mapping, one.mapping.pair[end]
        relation = f"as {VERDICTS.get(mapping.relation, ('other',))[0].lower()}" * (mapping.relation != "exact")
        name = terms.named(self.ws.proposals, iri, end, (one.subject_label, one.object_label)[end])
        is_taken = (
            not one.is_known and end in self.ws.job.rival_ends and self.ws.partners(iri, side=self.role_of(iri, end))
        )
        first = filter(None, (relation, "mapped to another" * bool(is_taken), *more[:1]))
        notes = filter(None, (" · ".join(first), *more[1:]))
        content = join(
            ui.key_cap(number) if number <= _NUMBER_KEYS else tag("span"),
            tag("span.names", name, (tag("span.note.gist", text, dir="auto") for text in notes)),
            confidence(mapping),
            one.is_known and status_badge(one.status),
        )
        pressed = mapping.pair == self.picked
        return button(content, self.pick, *mapping.pair, look="candidate", pressed=pressed, data_key=number)

    def mapping_link(self, mapping: Mapping) -> Html:
        return button(
            prose(mapping_in_words(self.ws.proposals, mapping)), self.open_mapping, *mapping.pair, look="link"
        )

    def plans_link(self, violation: Violation) -> Html | None:
        return self.link("See the plans", panel_of(violation.kind), kind=violation.kind, case=violation.key)

    @unhurried
    def stake(self, shown: Row) -> Html | None:
        if (violation := self.ws.at_stake(shown.mapping)) is None:
            return None
        present = violation in self.ws.violations
        why = button("Show why", self.show_why, *shown.mapping.pair, key="w")
        title = "What it breaks" if present else "What accepting it would break"
        return section(title, tag("p", prose(violation.summary)), row(why, present and self.plans_link(violation)))

    def evidence(self, shown: Row, *, patterns: bool = True) -> Html:
        mapping = shown.mapping
        # What the matcher said of the neighbours gives way to how they stand now.
        given = (one for one in mapping.evidence if one.matcher != "neighbours" or not shown.neighbours)
        reasons: list[object] = [prose(ui.capitalised(one.text)) for one in given]
        for how, number in Counter(how for how, _ in shown.neighbours).items():
            reasons.append(f"{counted(number, 'mapping')} between {_NEIGHBOURS[how]}{' (marked ⇄)' * patterns}")
        if mapping.origin and mapping.origin.file.curated:
            said_there = (text for name, text in mapping.columns if name in _TOLD_OF_A_ROW)
            place = f"{mapping.origin.file.name}, {mapping.origin.file.unit} {mapping.origin.line}"
            reasons.append(join(isolate(place), (join(" · ", isolate(text)) for text in said_there)))
        for one in (*shown.decisions, *shown.remarks):
            said = " remarked: " if one.answer == REMARK else f" said: {PHRASES.get(one.answer, one.answer)}. "
            reasons.append(join(isolate(one.curator or UNNAMED), said, isolate(one.comment)))
        if patterns and self.bench and self.ws.job.can_merge and shown.has_linked_children:
            reasons.append(self.link("Show the patterns", "Patterns", subject=mapping.subject, object=mapping.object))
        clashing = ui.some(shown.conflicts_with, self.mapping_link, _CONFLICTS_SHOWN)
        found = section("Evidence", ui.some(reasons, join) or note("None was given."))
        return join(found, clashing and section("In conflict with", clashing))

    def _candidates(self, opened: Pair, *, in_full: bool) -> Html:
        first, typed, (subject, object_) = self.ws.review(opened), self.fields["other_term"].strip(), opened
        rows = sorted(
            (first, *first.rivals), key=lambda one: (one.status == "rejected", not one.is_known, -one.mapping.weight)
        )
        hits = self._hits(subject, typed)
        listed = {one.mapping.pair: one for one in (*rows[: _KEPT_IN_A_SEARCH if typed else None], *hits)}

        def line(number: int, one: Row) -> Html:
            if one.mapping.subject != subject:
                return self.candidate(number, one, 0, f"a rival for “{first.object_label}”")
            if not (term := in_full and self.ws.ontologies.home(object_, 1).get(one.mapping.object)):
                return self.candidate(number, one, 1)
            above = f" · a kind of {term.parents[0].label}" if term.parents else ""
            return self.candidate(number, one, 1, term.id + above, plain_text(term.definition or ""))

        lines = [line(number, one) for number, one in enumerate(listed.values(), 1)]
        search = self.search_field("other_term", "Find another term", "f", (self.pick_found,))
        return section("Candidates", tag(".candidates", lines, bool(typed) and not hits and note(NO_HITS), search))

    @remembered
    def _hits(self, subject: str, typed: str) -> Sequence[Row]:
        can_search = typed and subject in self.ws.ontologies.home(subject, 0).numbers
        return self.ws.term(subject, side=self.role_of(subject, 0)).lookalikes(typed) if can_search else ()

    def _verdicts(self, shown: Row | None) -> list[Html]:
        """Each verdict has its own place. "The same" takes that of the relation which Accept confirms."""
        mapping = shown.mapping if shown else Mapping("", "")
        names = ["exact" if name == mapping.relation else name for name in VERDICTS if name != "exact"]
        names += ["exact"] * (mapping.relation not in VERDICTS)
        own = f"skos:{mapping.relation}Match" if mapping.relation in PHRASES else short_id(mapping.predicate or "")
        predicates = {"accept": own, "reject": f"not {own}", "unsure": "undecided"}
        ends = placed(self.ws.proposals, mapping.subject, "source"), placed(self.ws.proposals, mapping.object, "target")
        # The grave effects of every verdict come first, as they are the quick ones to find.
        grave = {name: shown and self._effects(mapping, name, False) for name in names}

        def verdict(name: str) -> Html:
            (text, key), call = VERDICTS[name], (self.decide, *mapping.pair, name, self.topic)
            content = tag("span", text), tag("small", predicates.get(name, f"skos:{name}Match"))
            meaning = shown and name in PHRASES and f" is {PHRASES[name]} ".join(ends)
            look = "primary" if name == "accept" and shown and shown.is_likely else ""
            press = button(content, *call, key=key, look=look, aria_label=text, title=meaning, disabled=not shown)
            # On a decided mapping every other verdict overwrites an answer, which must not hide what else it does.
            effects = shown and ((not shown.decisions and grave[name]) or self._effects(mapping, name, True))
            return tag(f".verdict.{name}", press, tag("span.effects", effects))

        return list(map(verdict, names))

    @unhurried
    def _effects(self, mapping: Mapping, verdict: str, mild: bool) -> Html:
        preview = self.ws.preview(mapping, verdict)
        return one_line((*preview.effects(), *(preview.effects(mild=True) if mild else ())))

    @unhurried
    def _effects_of_no_match(self, iri: str, side: str) -> Html:
        preview = self.ws.preview(partial(self.ws.no_match, iri, side=side))
        rejected = tag("span.effect.bad", f"rejects {counted(len(preview.removed), 'mapping')}", title=preview.summary)
        return rejected if preview.removed else one_line(preview.effects())
