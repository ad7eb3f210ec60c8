"""Unmapped terms, those in the likely overlap first, with a search to map them by hand."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

from curation.model import Term
from curation.model.ontologies import SIDES
from curation.model.wording import listed
from curation.present.markup import Html, counted, isolate
from curation.workspace import Workspace
from curation.workspace.decisions.edition import Pair
from curation.workspace.decisions.log import NO_MATCH, Step
from curation.workspace.queries.coverage import Unmapped, UnmappedTerms
from curation.workspace.queries.search import Hit
from widgets.components.rounds import Round
from widgets.components.terms import home_note, homonym_note, term_card
from widgets.components.verdicts import NO_HITS, Verdicts, pair_of, status_badge
from widgets.components.workspace_view import WorkspaceView
from widgets.framework.elements import badge, button, cells, empty, join, note, prose, row, section, table, tag
from widgets.framework.view import action

_PAGE = 10
_HITS, _HITS_SIFTED = 6, 18


class UnmappedView(WorkspaceView):
    title = "Unmapped"
    shortcuts: ClassVar = {
        "/": "search",
        "1 to 6": "compare with that term",
        "X": "no match",
        "S": "skip",
        "M": "comment",
    }

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, filter="", branch="", search="")
        self.fields["side"] = next(iter(self.names))
        self._verdicts = self.part(Verdicts(self, self._deciding))
        self._round = Round(self._iris, self.pager("terms", _PAGE))

    def body(self) -> Html:
        if opened := self._verdicts.opened_view():
            return opened
        branch, iri = self.fields["branch"], self._round.current()
        terms = self._terms()
        if iri:
            top = self._finder(self._terms(page=self._iris().index(iri), size=1)[0])
        elif terms:
            again = button("Go through it again", self.go_round_again)
            top = empty("You have reached the end of this list", "Each term here has been shown once.", again)
        else:
            top = empty("No unmapped term here", "Choose another ontology below, or clear the filter.")
        lines = [self._line(one, current=one.term.iri == iri) for one in terms]
        return join(
            top,
            section(
                "Unmapped terms, the likeliest to have a match first",
                row(
                    self.choice_field("side", "Ontology", self.names),
                    self.text_field("filter", "Filter", live=True, placeholder="label or identifier"),
                ),
                bool(branch)
                and row(
                    tag("span", prose(f"Only under “{self.ws.proposals.label(branch)}”")),
                    button("Show all", self.set_field, "branch", "", look="link"),
                ),
                self.table_page(
                    "terms",
                    ("term", "identifier" * (self.fields["side"] in self.ws.job.released), ""),
                    lines,
                    page=terms.page,
                    size=_PAGE,
                    total=terms.total,
                ),
            ),
        )

    def arrive(self, fields: dict[str, str]) -> None:
        self._verdicts.opened = None
        super().arrive({"filter": "", "side": next(iter(self.names)), "branch": "", **fields})

    def changed(self, name: str) -> None:
        if name == "side":
            self.fields["branch"] = ""
        if name in ("side", "filter", "branch"):
            self.go_round_again()

    def return_to(self, step: Step) -> None:
        marked = [one.topic.about for one in step.decisions if one.topic.kind == NO_MATCH]
        side, pair = self.fields["side"], pair_of(step)
        side, iri = marked[0] if marked else (side, self._own_end(pair) if pair else "")
        self.set_field("side", self._role(iri, side))
        self._round.passed.discard(iri)
        self._verdicts.opened = None if iri in self._iris() else pair
        self.pick(iri)

    @action
    def pick(self, iri: str) -> None:
        self._round.go_to(iri)
        self.fields["search"] = ""

    @action
    def compare(self, subject: str, object_: str) -> None:
        self.comments.follow((subject, object_))
        self._verdicts.open_mapping(subject, object_)

    @action
    def skip(self, iri: str) -> None:
        self._round.leave(iri)
        self.fields["search"] = ""

    @action
    def go_round_again(self) -> None:
        self._round.restart()
        self.fields["search"] = ""

    @action
    def no_match(self, iri: str, undo: bool = False) -> None:
        with self.comments.spending(iri) as comment:
            mark = partial(self.ws.no_match, iri, side=self.fields["side"], comment=comment, undo=undo)
            if undo:
                mark()
            else:
                self._round.leave(iri, mark)
        self.fields["search"] = ""

    def _terms(self, **paging: int) -> UnmappedTerms:
        fields, paging = self.fields, {"page": self.page_of("terms"), "size": _PAGE} | paging
        return self.ws.unmapped(fields["side"], text=fields["filter"], branch=fields["branch"] or None, **paging)

    def _iris(self) -> list[str]:
        return self.remembered(tuple(map(self.fields.get, ("side", "filter", "branch"))), lambda: self._terms().iris())

    def _own_end(self, pair: Pair) -> str:
        """The term that is of the ontology on show."""
        return pair[self._role(pair[1], "target") == self.fields["side"]]

    def _role(self, iri: str, side: str) -> str:
        ontologies = self.ws.ontologies
        place = ontologies.place(iri, SIDES.index(side) if side in SIDES else None)
        return self.fields["side"] if place is None else ontologies.roles[place]

    def _hits(self, term: Term, others: list[str]) -> list[tuple[str, Hit]]:
        text = self.fields["search"] or term.label
        found = [(side, hit) for side in others for hit in self.ws.search(text, side=side, limit=_HITS_SIFTED)]
        found = [one for one in found if one[1].term.kind.endswith("property") == term.kind.endswith("property")]
        # An ontology may also hold terms of the one on show.
        found = [(side, hit) for side, hit in found if self._role(hit.term.iri, side) == side]
        return sorted(found, key=lambda one: -one[1].score)[:_HITS]

    def _deciding(self, pair: Pair, change: Callable[[], object]) -> None:
        """A term that is still unmapped after the verdict stays on show, for another try."""
        iri, before = self._own_end(pair), self._iris()
        change()
        if iri in before and iri not in self._iris():
            self.pick(next((one for one in before[before.index(iri) + 1 :] if one not in self._round.passed), ""))

    def _no_match_button(self, one: Unmapped) -> Html:
        iri = one.term.iri
        if one.no_match:
            return join(badge("marked as having no match"), button("Take the mark back", self.no_match, iri, True))
        preview = one.set_aside and self.ws.preview(partial(self.ws.no_match, iri, side=self.fields["side"]))
        return join(button("It has no match", self.no_match, iri, key="x"), preview and note(preview.summary))

    def _finder(self, one: Unmapped) -> Html:
        side, term = self.fields["side"], one.term
        sides, alignment = list(self.names), self.ws.proposals
        others = [other for other in sides if other != side]
        elsewhere = listed([self.names[other] for other in others], "or")
        lines = []
        for number, (other, hit) in enumerate(self._hits(term, others), 1):
            pair = (term.iri, hit.term.iri) if sides.index(side) < sides.index(other) else (hit.term.iri, term.iri)
            found = join(
                isolate(hit.term.label),
                home_note(alignment, hit.term.iri) or homonym_note(hit.term.ontology, hit.term.iri),
                hit.text != hit.term.label and note(isolate(hit.text)),
            )
            compare = button("Compare", self.compare, *pair, key=str(number), aria_label=f"Compare {hit.term.label}")
            lines.append(cells(found, self._remark(pair, hit.term, other), compare))
        return join(
            tag(
                "header",
                tag("h2.sentence", prose(f"What is “{term.label}” in {elsewhere}?")),
                note("Compare it with a term on the right, and give the pair a verdict."),
            ),
            tag(
                ".columns",
                tag(
                    ".stack",
                    term_card(alignment, SIDES[side == sides[-1]], term.iri),
                    row(self._no_match_button(one), button("Skip", self.skip, term.iri, key="s")),
                    row(self.comments.field(term.iri)),
                ),
                tag(
                    ".stack",
                    self.text_field("search", f"Search {elsewhere}", live=True, placeholder=term.label, data_key="/"),
                    table((), lines) if lines else note(NO_HITS),
                ),
            ),
        )

    def _remark(self, pair: Pair, found: Term, side: str) -> Html | None:
        if (status := self.ws.review(pair).status) == "rejected":
            return status_badge(status)
        return badge("mapped") if 1 in self.ws.job.rival_ends and self.ws.partners(found.iri, side=side) else None

    def _line(self, one: Unmapped, *, current: bool) -> Html:
        remark = one.likely and badge("likely to have a match", "good")
        if one.no_match or one.set_aside:
            remark = badge("no match" if one.no_match else "its mapping is set aside")
        return cells(
            isolate(one.term.label),
            counted(rows, "row") if (rows := self.ws.job.rows.get(one.term.iri)) else one.term.id,
            remark,
            current=current,
            call=(self.pick, one.term.iri),
        )
