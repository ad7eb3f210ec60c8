"""Browse: two hierarchies side by side, in which terms are found, and mapped by hand."""

from functools import partial
from typing import Any, ClassVar

from curation.model import Mapping, Ontology, Term
from curation.present.markup import Html, counted, isolate
from curation.workspace import Workspace, search
from curation.workspace.decisions.edition import Pair
from curation.workspace.decisions.log import NO_MATCH, Step
from curation.workspace.queries.rounds import Round
from curation.workspace.queries.term import TermRow
from curation.workspace.queries.tree import Path, Tree
from widgets.components import terms
from widgets.components.judging import JudgingPanel
from widgets.components.wording import NO_HITS
from widgets.components.workspace_panel import remembered, unhurried
from widgets.framework import elements as ui
from widgets.framework.elements import button, hotkey, join, note, prose, row, section, tag
from widgets.framework.panel import action
from widgets.graph.drawings import tone_at

LEFT, RIGHT = 0, 1
_HITS, _VIOLATIONS, _ROW_HEIGHT = 50, 5, 26
_NO_CANDIDATES = "No term has a name like it. Search the other tree, or say that it has no match."
_SIDES, _SEARCHES = ("side", "other_side"), ("search", "other_search")


class BrowsePanel(JudgingPanel):
    """The ontologies as trees, with each branch's coverage and each term's mappings. `selected` is a `Term`.

    The term that is picked first is held, and its partner is revealed. A term on the other side is paired with it.
    """

    title = "Browse"
    takes: ClassVar = (Term, Mapping, str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.fields |= zip(_SIDES, workspace.ontologies.roles, strict=False)
        self._trees: dict[tuple[int, Ontology], Tree] = {}
        self._round = Round[Path]()
        """Through the unmapped terms."""
        self._held: int | None = None
        """The pane whose term the candidates are of."""
        self._active = LEFT

    @property
    def topic(self) -> str:
        return held.term.iri if (held := self._held_row()) else super().topic

    def current(self) -> Term | None:
        if self.fields["only"] and self._held is None and not self.opened:
            self._go_on(None)
        return self._tree(self._active).picked if self._trees else None

    def turn_to(self, wanted: Any) -> None:
        if isinstance(wanted, Mapping):
            self.open_mapping(*wanted.pair)
        else:
            self._hold(self.ws.term(wanted).side, wanted)

    def arrive(self, fields: dict[str, str]) -> None:
        self.clear(*_SEARCHES)
        for name, value in ({"side": self.fields["side"], "only": "", "branch": ""} | fields).items():
            self.set_field(name, value)
        if "term" in fields:
            self._hold(fields["side"], fields["term"])

    def changed(self, name: str) -> None:
        fields = self.fields
        if name in _SIDES and fields["side"] == fields["other_side"]:
            fields[_SIDES[name == "side"]] = next(role for role in self.names if role != fields[name])
        if name in (*_SIDES, "only"):
            self.clear("branch")
        if name in (*_SIDES, "only", "branch") or (name == "search" and fields["only"]):
            self._round = Round()
            self.start_over()
        elif name in _SEARCHES and (hits := self._listed(pane := _SEARCHES.index(name))):
            self.choose(pane, hits[0])

    def return_to(self, step: Step) -> None:
        if marked := [one.topic.about[1] for one in step.decisions if one.topic.kind == NO_MATCH]:
            self.turn_to(marked[0])
        else:
            super().return_to(step)
        self._round.passed.discard(self._tree(LEFT).at[-1:])

    def decided(self) -> None:
        """Among the unmapped, a term that is still so after the verdict stays on show, for another try."""
        if self.fields["only"] and self._held == LEFT and (held := self._held_row()) and held.status != "unmapped":
            self.skip()

    def body(self) -> Html:
        self.current()
        held, title, hint = self._held_row(), "Browse the hierarchies", "Pick a term, and then one in the other tree."
        if held:
            title, hint = f"What is the match of “{held.term.label}”?", "Pick a candidate, or a term in the other tree."
        elif self.fields["only"] and self.fields["search"] and not self._listed(LEFT):
            title, hint = "No unmapped term has such a name", "Switch off Unmapped to search all terms."
        elif self.fields["only"]:
            title = "You have reached the end of this list" if self._round.passed else "No term here is unmapped"
        shown = self.ws.review(self.picked) if self.picked else None
        keys = hotkey("o", self.go_over), hotkey("escape", self.start_over)
        reasons = shown and self.stake(shown), held and self._violations(held, self.picked)
        side = ui.scrolling(self._about(held), reasons, shown and self.evidence(shown), about=self.topic)
        skip = tag(".verdict.skip", button("Skip", self.skip, key="s", disabled=not held))
        buttons = self.no_match_button(*((held.term.iri, held.side) if held else ("", ""))), skip
        heading = shown or join(ui.headline(title), row(note(hint)))
        return self.desk(None, heading, tag(".panes", self._pane(LEFT), self._pane(RIGHT), keys), side, buttons)

    @action
    def choose(self, pane: int, path: Path) -> None:
        """Pick a row. One of a flat list is revealed in the tree too."""
        own, other, self._active = self._tree(pane), self._tree(1 - pane), pane
        own.at = tuple(path) if tuple(path) in own.rows else own.reveal(own.term(path))
        if self._held == 1 - pane and own.picked and other.picked:
            pair = own.picked.iri, other.picked.iri
            self.picked = self.ws.review(pair if self._place(pane) < self._place(1 - pane) else pair[::-1]).mapping.pair
            return
        self._held, self.opened, self.picked, other.at = pane, None, None, ()
        self.show_in_tree(1 - pane)
        if (held := self._held_row()) and held.likeliest:
            self.pick(*held.likeliest.mapping.pair)

    @action
    def pick(self, subject: str, object_: str) -> None:
        """Reveal the held term's candidate in the other pane."""
        pane, end, self.picked = 1 - (self._held or LEFT), int(self.topic == subject), (subject, object_)
        self.fields[_SIDES[pane]] = self.role_of(iri := self.picked[end], end)
        tree = self._tree(pane)
        tree.at = tree.reveal(iri) if iri in tree.ontology.numbers else ()

    @action
    def open_mapping(self, subject: str, object_: str) -> None:
        pair = self.ws.review((subject, object_)).mapping.pair
        ends = enumerate(self.ws.ontologies.ends(pair))
        self.start_over()
        if known := [(self.role_of(iri, end), iri) for end, (home, iri) in ends if iri in home.numbers]:
            self._hold(*max(known, key=lambda end: end[0] == self.fields["side"]))
            self.pick(*pair)
        self.opened = self.picked = pair

    @action
    def start_over(self) -> None:
        self._held, self._active, self.opened, self.picked = None, LEFT, None, None
        for tree in self._trees.values():
            tree.at = ()

    @action
    def go_over(self) -> None:
        self._active = 1 - self._active

    @action
    def show_in_tree(self, pane: int) -> None:
        if pane == RIGHT or not self.fields["only"]:
            self.clear(_SEARCHES[pane])

    @action
    def toggle(self, pane: int, path: Path) -> None:
        self._tree(pane).toggle(tuple(path))

    @action
    def skip(self) -> None:
        pane = self._held or LEFT
        tree, listed = self._tree(pane), self._listed(pane)
        rows, at = (tree.rows, tree.at) if listed is None else (listed, tree.at[-1:])
        if self.fields["only"] and pane == LEFT:
            self._round.passed.add(at)
            self._go_on(at)
        elif at in rows[:-1]:
            self.choose(pane, rows[rows.index(at) + 1])

    @action
    def go_under(self, side: str, iri: str) -> None:
        self.arrive({"side": side, "only": "unmapped", "branch": iri})

    def _place(self, pane: int) -> int:
        return self.ws.ontologies.place_of_role(self.fields[_SIDES[pane]])

    def _tree(self, pane: int) -> Tree:
        if (key := (pane, self.ws.ontologies[self._place(pane)])) not in self._trees:
            self._trees[key] = Tree(key[1])
        return self._trees[key]

    @remembered
    def _row(self, side: str, term: Term) -> TermRow:
        return self.ws.term(term, side=side)

    def _held_row(self) -> TermRow | None:
        term = None if self._held is None else self._tree(self._held).picked
        return self._row(self.fields[_SIDES[self._held or LEFT]], term) if term else None

    def _hold(self, role: str, term: Term | str) -> None:
        pane = RIGHT if role == self.fields["other_side"] else LEFT
        self.fields[_SIDES[pane]], self._held = role, None
        self.show_in_tree(pane)
        if (tree := self._tree(pane)).ontology.get(term):
            self.choose(pane, tree.reveal(term))

    def _go_on(self, last: Path | None) -> None:
        self.start_over()
        if path := self._round.after(last, self._listed(LEFT) or ()):
            self.choose(LEFT, path)

    def _listed(self, pane: int) -> list[Path] | None:
        """The rows that stand in the tree's place: the unmapped terms, or what a search has found."""
        if self.fields["only"] and pane == LEFT:
            return self._unmapped(self._round, self.fields["search"])
        text = self.fields[_SEARCHES[pane]].strip()
        return self._hits_in(self._tree(pane).ontology, text) if text else None

    @remembered
    def _unmapped(self, this_round: Round[Path], text: str) -> list[Path]:
        found = self.ws.unmapped(self.fields["side"], text=text, branch=self.fields["branch"] or None, size=1)
        numbers = self._tree(LEFT).ontology.numbers
        return this_round.ordered((numbers[iri],) for iri in found.iris())

    @remembered
    def _hits_in(self, ontology: Ontology, text: str) -> list[Path]:
        return [(hit.term.number,) for hit in search(ontology, text, limit=_HITS)]

    def _about(self, held: TermRow | None) -> Html:
        if not held:
            add = button("Add by identifiers…", self.ask_for_identifiers)
            return join(section("In the trees", terms.legend()), row(add))
        options = enumerate(held.options, 1)
        lines = [self.candidate(n, one, int(one.mapping.subject == held.term.iri)) for n, one in options]
        return section("Mappings and candidates", tag(".candidates", lines or note(_NO_CANDIDATES)))

    def _pane(self, pane: int) -> Html:
        tree, listed = self._tree(pane), self._listed(pane)
        side, name = self.fields[_SIDES[pane]], ("left", "right")[pane]
        only, branch, is_active = bool(self.fields["only"]), self.fields["branch"], pane == self._active
        tools = row(
            self.choice_field(_SIDES[pane], f"The {name} ontology", self.names, bare=True),
            self.search_field(_SEARCHES[pane], f"Search {self.names[side]}", "/f"[pane], (self.show_in_tree, pane)),
            pane == LEFT and button("Unmapped", self.set_field, "only", "unmapped" * (not only), key="h", pressed=only),
        )
        rows, at = (tree.rows, tree.at) if listed is None else (listed, tree.at[-1:])
        under = f"Only under “{self.ws.proposals.label(branch)}”: " * bool(branch)
        scope = only and pane == LEFT and note(prose(f"{under}{counted(len(rows), 'unmapped term')}, likeliest first"))
        line = partial(self._line, pane, side, tree if listed is None else None, tree.ontology)
        listing = self.listing(name, rows, line, lambda path: (self.choose, pane, path), at, _ROW_HEIGHT, is_active)
        if is_active and at and listed is None:
            listing += hotkey("arrowleft" if tree.is_open(at) else "arrowright", self.toggle, pane, at)
            listing += hotkey("arrowleft", self.choose, pane, at[:-1] or at)
        card = tag(".scroll.card", self._card(pane, tree), data_about=tree.at)
        content = ui.sidebar([tools, scope or (listed == [] and note(NO_HITS))], listing), card
        return tag(f".pane.tone.{tone_at(self._place(pane))}.{'active' * is_active}", content)

    def _line(self, pane: int, side: str, tree: Tree | None, ontology: Ontology, path: Path) -> Html:
        one, twist = self.ws.term(Term(ontology, path[-1]), side=side), None
        term, rows = one.term, self.ws.job.rows.get(one.term.iri)
        figure: object = (
            counted(rows, "row") if rows else one.status if one.status == "set aside" else not tree and term.id
        )
        if tree and tree.has_branch(path):
            branch, state = one.branch, {"aria_expanded": str(tree.is_open(path)).lower(), "aria_label": "Its branch"}
            figure = f"{branch.mapped:,} of {branch.terms:,}", ui.meter(branch.mapped / max(branch.terms, 1))
            twist = tag("button.button.twist", data_call=ui.encoded((self.toggle, pane, path)), tabindex=-1, **state)
        return join(
            tree and tag("span.indent", twist, style=f"--oc-depth:{len(path)}"),
            (terms.mark(one.status), tree and tree.is_part(path) and terms.PART),
            term.kind.endswith("property") and tag("span.part", "property"),
            tag("bdi.text", term.label, title=term.label),
            self.ws.job.is_reasoned and term.iri in self.ws.violations.unsatisfiable and ui.badge("impossible", "bad"),
            tag("span.figure", figure),
        )

    def _card(self, pane: int, tree: Tree) -> Html:
        if not (term := tree.picked):
            return note("Pick a term here to map the two." if self._held == 1 - pane else "No term is picked.")
        side, other = self.fields[_SIDES[pane]], self._tree(1 - pane).picked
        branch = self._row(side, term).branch
        above = " › ".join(map(tree.ontology.label_at, tree.at[:-1]))
        left = f"{branch.terms - branch.mapped:,} unmapped in this branch"
        unmapped = button(left, self.go_under, side, term.iri, look="link")
        let_go = button("Let go", self.start_over, look="link", title="Then either tree can lead")
        return join(
            terms.origin(self.ws.proposals, term.iri, min(self._place(pane), 1), pane == self._held and let_go),
            tag("p.note.crumbs", isolate(above), title=above),
            tag("h4", terms.differing_words(term.label, other.label if other else "")),
            branch.terms > 1 and row(unmapped, self.link("Review the branch", "Review", branch=term.iri)),
            terms.term_facts(term, self.ws.review(self.picked) if self.picked else None),
        )

    @unhurried
    def _violations(self, held: TermRow, picked: Pair | None) -> Html:
        """Apart from the one that is told with the picked mapping."""
        told = picked and self.ws.at_stake(picked)
        others = [one for one in held.violations if one != told]
        found = ui.some(others, lambda one: (prose(one.summary), " ", self.plans_link(one)), _VIOLATIONS)
        return found and section(counted(len(others), "other violation" if told else "violation"), found)


class UnmappedPanel(BrowsePanel):
    """Browse, with only the terms that have no mapping, the likeliest to have one first."""

    blank: ClassVar = {"only": "unmapped"}
