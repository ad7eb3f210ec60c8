"""Unmapped terms, those in the likely overlap first, with a search to map them by hand."""

from typing import ClassVar

from curation.model import Term
from curation.present.markup import Html, isolate
from curation.violations.wording import SIDES
from curation.workspace import Workspace
from curation.workspace.queries.coverage import Unmapped
from widgets.components.terms import term_card
from widgets.components.verdicts import VerdictView
from widgets.framework.elements import badge, button, cells, empty, join, note, prose, row, section, table, tag
from widgets.framework.view import action

_PAGE = 10
_HITS = 6


class UnmappedView(VerdictView):
    title = "Unmapped"
    shortcuts: ClassVar = {"/": "search", "1 to 6": "compare with that term", "X": "no match", "S": "skip"}

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, side="source", filter="", branch="", search="")
        self._term: str | None = None

    def body(self) -> Html:
        if self.opened:
            return self.mapping_view(self.ws.review(self.opened), button("Back", self.close_mapping, key="s"))
        side, branch = self.fields["side"], self.fields["branch"]
        terms = self.ws.unmapped(
            side, text=self.fields["filter"], branch=branch or None, page=self.page_of("terms"), size=_PAGE
        )
        place = next((place for place, one in enumerate(terms) if one.term.iri == self._term), 0)
        if terms:
            top = self._finder(terms[place].term, terms[(place + 1) % len(terms)].term)
        else:
            top = empty("No unmapped term here", "Choose the other ontology below, or clear the filter.")
        lines = [self._line(one, current=one is terms[place]) for one in terms]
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
                    "terms", ("term", "identifier", ""), lines, page=terms.page, size=_PAGE, total=terms.total
                ),
            ),
        )

    def arrive(self, fields: dict[str, str]) -> None:
        self.opened = None
        super().arrive({"filter": "", "side": "source", "branch": "", **fields})

    def changed(self, name: str) -> None:
        if name == "side":
            self.fields["branch"] = ""
        if name in ("side", "filter", "branch"):
            self.pick(None)

    @action
    def pick(self, iri: str | None) -> None:
        self._term, self.fields["search"] = iri, ""

    @action
    def decide(self, subject: str, object_: str, verdict: str) -> None:
        super().decide(subject, object_, verdict)
        self.fields["search"] = ""

    @action
    def no_match(self, iri: str, following: str) -> None:
        self.ws.no_match(iri, side=self.fields["side"])
        self.pick(following)

    def _finder(self, term: Term, following: Term) -> Html:
        side = self.fields["side"]
        other = SIDES[side == "source"]
        hits = self.ws.search(self.fields["search"] or term.label, side=other, limit=_HITS)
        lines = []
        for number, hit in enumerate(hits, 1):
            pair = (term.iri, hit.term.iri) if side == "source" else (hit.term.iri, term.iri)
            found = join(isolate(hit.term.label), hit.text != hit.term.label and note(isolate(hit.text)))
            compare = button(
                "Compare", self.open_mapping, *pair, key=str(number), aria_label=f"Compare {hit.term.label}"
            )
            lines.append(cells(found, bool(self.ws.partners(hit.term.iri, side=other)) and badge("mapped"), compare))
        return join(
            tag(
                "header",
                tag("h2.sentence", prose(f"What is “{term.label}” in {self.names[other]}?")),
                note("Compare it with a term on the right, and give the pair a verdict."),
            ),
            tag(
                ".columns",
                tag(
                    ".stack",
                    term_card(self.ws.proposals, side, term.iri),
                    row(
                        button("It has no match", self.no_match, term.iri, following.iri, key="x"),
                        button("Skip", self.pick, following.iri, key="s"),
                    ),
                ),
                tag(
                    ".stack",
                    self.text_field(
                        "search", f"Search {self.names[other]}", live=True, placeholder=term.label, data_key="/"
                    ),
                    table((), lines) if lines else note("Nothing like it. Try a synonym, one word, or an identifier."),
                ),
            ),
        )

    def _line(self, one: Unmapped, *, current: bool) -> Html:
        remark = one.likely and badge("likely to have a match", "good")
        if one.no_match or one.set_aside:
            remark = badge("no match" if one.no_match else "its mapping is set aside")
        return cells(isolate(one.term.label), one.term.id, remark, current=current, call=(self.pick, one.term.iri))
