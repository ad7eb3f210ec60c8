"""Browse: two hierarchies side by side, in which terms are found, and mapped by hand."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

from curation.model import Mapping, Term
from curation.present.markup import Html, counted, isolate
from curation.workspace import Workspace
from curation.workspace.decisions.edition import Pair
from curation.workspace.decisions.log import NO_MATCH, Step
from curation.workspace.queries.search import search
from curation.workspace.queries.term import TermRow
from curation.workspace.queries.tree import Path, Tree
from widgets.components import terms
from widgets.components.judging import NO_HITS, JudgingPanel, pair_of
from widgets.components.wording import effect_labels, status_badge
from widgets.framework import elements as ui
from widgets.framework.elements import button, hotkey, join, note, prose, row, section, tag
from widgets.framework.panel import action
from widgets.graph.drawings import tone_at

_HITS, _CANDIDATES, _VIOLATIONS = 50, 9, 5
_SIDES, _SEARCHES = ("side", "other_side"), ("search", "other_search")
_MARKS = {"accepted": "✓", "mapped": "●", "unmapped": "○", "set aside": "◌", "no match": "∅"}


@dataclass
class _Pane:
    tree: Tree
    at: Path | None = None
    """The row that is picked."""

    @property
    def term(self) -> Term | None:
        return self.tree.term(self.at) if self.at else None


class BrowsePanel(JudgingPanel):
    """The ontologies as trees, with each branch's coverage and each term's mappings. `selected` is a `Term`.

    The term that is picked first is held, and its partner is revealed. A term on the other side is paired with it.
    """

    title = "Browse"
    takes = (Term, Mapping, str)
    shortcuts: ClassVar = JudgingPanel.shortcuts | {
        "←, →": "close or open a branch",
        "O": "go over to the other tree",
        "/": "search the left tree",
        "F": "search the right tree",
        "H": "only the unmapped terms",
        "X": "it has no match",
        "S": "skip to the next term",
    }
    blank: ClassVar = dict.fromkeys((*_SEARCHES, "only", "branch"), "")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.fields |= dict(zip(_SIDES, workspace.ontologies.roles, strict=False))
        self._trees: dict[str, _Pane] = {}
        self._held: int | None = None
        """The pane whose term the candidates are of."""
        self._active = 0
        self._passed: set[int] = set()

    @property
    def topic(self) -> str:
        return held.term.iri if (held := self._held_term()) else super().topic

    def current(self) -> Term | None:
        if self.fields["only"] and self._held is None and not self.opened:
            self._go_on(self._listed(0) or [])
        return self._pane(self._active).term if self._trees else None

    def turn_to(self, wanted: Any) -> None:
        if isinstance(wanted, Mapping):
            self.open_mapping(*wanted.pair)
            return
        term = wanted if isinstance(wanted, Term) else self.ws.term(wanted).term
        homes = list(self.ws.ontologies)
        home = term.ontology if term.ontology in homes else self.ws.term(term).term.ontology
        self._hold(self.ws.ontologies.roles[homes.index(home)], term.iri)

    def arrive(self, fields: dict[str, str]) -> None:
        self.fields |= self.blank
        self.let_go()
        super().arrive({name: value for name, value in fields.items() if name != "term"})
        if "term" in fields:
            self._hold(fields["side"], fields["term"])

    def changed(self, name: str) -> None:
        fields, roles = self.fields, self.ws.ontologies.roles
        if name in _SIDES and fields["side"] == fields["other_side"]:
            fields[_SIDES[name == "side"]] = next(role for role in roles if role != fields[name])
        if name in _SIDES or name == "only":
            fields["branch"] = ""
        if name in (*_SIDES, "only", "branch") or (name == "search" and fields["only"]):
            self._passed.clear()
            self.let_go()
        elif name in _SEARCHES and (hits := self._listed(pane := _SEARCHES.index(name))):
            self.choose(pane, hits[0])

    def return_to(self, step: Step) -> None:
        marked = [one.topic.about[1] for one in step.decisions if one.topic.kind == NO_MATCH]
        if pair := pair_of(step) if not marked else None:
            self.open_mapping(*pair)
        elif marked:
            self.turn_to(marked[0])
        self._passed.difference_update(self._pane(0).at or ())

    def deciding(self, pair: Pair, change: Callable[[], object]) -> None:
        """Among the unmapped, a term that is still so after the verdict stays on show, for another try."""
        before = self._listed(0) if self.fields["only"] else None
        change()
        if before and (at := self._pane(0).at) and at[-1:] not in (self._listed(0) or ()):
            self._go_on(before)

    def body(self) -> Html:
        self.current()
        held, shown = self._held_term(), self.ws.review(self.picked) if self.picked else None
        title, hint = (
            "Browse the hierarchies",
            "Pick a term to see its mappings, then one in the other tree to map the two.",
        )
        if held:
            title, hint = f"What is the match of “{held.term.label}”?", "Pick a candidate, or a term in the other tree."
        elif self.fields["only"]:
            title = "You have reached the end of this list" if self._passed else "No term here is unmapped"
        heading = self.heading(shown) if shown else tag("header.heading", ui.headline(title), row(note(hint)))
        panes = tag(".panes", map(self._pane_view, (0, 1)), hotkey("o", self.go_over), hotkey("escape", self.let_go))
        reasons = shown and [self.stake(shown), self.evidence(shown)]
        side = ui.scrolling(self._about(held) if held else self._legend(), reasons, about=self.topic)
        skip = button("Skip", self.skip, key="s", disabled=not held)
        bar = self.verdict_bar(shown, tag(".verdict.none", self._no_match(held)), tag(".verdict.skip", skip))
        return ui.regions(None, [heading, panes, tag(".comment", self.comment_field(self.topic))], side, bar)

    @action
    def choose(self, pane: int, path: Path) -> None:
        """Pick a row. One of a flat list is revealed in the tree too."""
        own, other, path = self._pane(pane), self._pane(1 - pane), tuple(path)
        is_in_tree = self._listed(pane) is None and path in own.tree.rows
        own.at, self._active = path if is_in_tree else own.tree.reveal(own.tree.term(path)), pane
        if self._held == 1 - pane and own.term and other.term:
            pair = own.term.iri, other.term.iri
            self.picked = self.ws.review(pair if self._place(pane) < self._place(1 - pane) else pair[::-1]).mapping.pair
            return
        self._held, self.opened, self.picked, other.at = pane, None, None, None
        self.fields[_SEARCHES[1 - pane]] *= bool(pane and self.fields["only"])
        held = self._held_term()
        if held and (likeliest := held.likeliest):
            self.pick(*likeliest.mapping.pair)

    @action
    def pick(self, subject: str, object_: str) -> None:
        """Reveal the held term's candidate in the other pane."""
        pane, held = 1 - (self._held or 0), self._held_term()
        end = int(bool(held and held.term.iri == subject))
        self.picked, (home, iri) = (subject, object_), self.ws.ontologies.ends((subject, object_))[end]
        self.fields[_SIDES[pane]] = self.role_of(iri, end)
        self._pane(pane).at = self._pane(pane).tree.reveal(iri) if iri in home else None

    @action
    def open_mapping(self, subject: str, object_: str) -> None:
        pair = self.ws.review((subject, object_)).mapping.pair
        ends = enumerate(self.ws.ontologies.ends(pair))
        known = [(self.role_of(iri, end), iri) for end, (home, iri) in ends if iri in home]
        self.let_go()
        if known:
            self._hold(*max(known, key=lambda end: end[0] == self.fields["side"]))
            self.pick(*pair)
        self.opened = self.picked = pair

    @action
    def let_go(self) -> None:
        self._held, self._active, self.opened, self.picked = None, 0, None, None
        for pane in self._trees.values():
            pane.at = None

    @action
    def try_again(self) -> None:
        self.let_go()

    @action
    def go_over(self) -> None:
        self._active = 1 - self._active

    @action
    def show_in_tree(self, pane: int) -> None:
        self.fields[_SEARCHES[pane]] *= bool(self.fields["only"] and not pane)

    @action
    def toggle(self, pane: int, path: Path) -> None:
        own, path = self._pane(pane), tuple(path)
        (own.tree.close if own.tree.is_open(path) else own.tree.open)(path)

    @action
    def skip(self) -> None:
        pane = self._held or 0
        rows, at = self._listed(pane), self._pane(pane).at or ()
        if self.fields["only"] and not pane:
            self._passed.update(at[-1:])
            self._go_on(rows or [])
        elif (at := at[-1:] if rows else at) in (rows := rows or self._pane(pane).tree.rows)[:-1]:
            self.choose(pane, rows[rows.index(at) + 1])

    @action
    def no_match(self, iri: str, side: str, undo: bool) -> None:
        before = self._listed(0) if self.fields["only"] and self._held == 0 and not undo else None
        with self.spending(iri) as comment:
            self.ws.no_match(iri, side=side, comment=comment, undo=undo)
        if before:
            self._passed.update((self._pane(0).at or ())[-1:])
            self._go_on(before)

    def _place(self, pane: int) -> int:
        return self.ws.ontologies.place_of_role(self.fields[_SIDES[pane]])

    def _pane(self, pane: int) -> _Pane:
        role, ontology = self.fields[_SIDES[pane]], self.ws.ontologies[self._place(pane)]
        if role not in self._trees or self._trees[role].tree.ontology is not ontology:
            self._trees[role] = _Pane(Tree(ontology))
        return self._trees[role]

    def _held_term(self) -> TermRow | None:
        term = self._held is not None and self._pane(self._held).term
        side = self.fields[_SIDES[self._held or 0]]
        return self.remembered((side, term), lambda: self.ws.term(term, side=side)) if term else None

    def _hold(self, role: str, iri: str) -> None:
        pane = int(role == self.fields["other_side"])
        self.fields[_SIDES[pane]], self._held = role, None
        self.show_in_tree(pane)
        self.choose(pane, self._pane(pane).tree.reveal(iri))

    def _go_on(self, before: list[Path]) -> None:
        """To the unmapped term that followed the one on show."""
        at, left = (self._pane(0).at or ())[-1:], set(self._listed(0) or ())
        following = before[before.index(at) + 1 :] + before if at in before else before
        self.let_go()
        if path := next((one for one in following if one in left and one[0] not in self._passed), None):
            self.choose(0, path)

    def _listed(self, pane: int) -> list[Path] | None:
        """The rows that stand in the tree's place: the unmapped terms, or what a search has found."""
        side, text, branch = self.fields[_SIDES[pane]], self.fields[_SEARCHES[pane]].strip(), self.fields["branch"]
        ontology = self.ws.ontologies[self._place(pane)]
        is_unmapped = bool(self.fields["only"] and not pane)

        def found() -> list[Path]:
            if is_unmapped:
                iris = self.ws.unmapped(side, text=text, branch=branch or None, size=1).iris()
                return [(ontology.numbers[iri],) for iri in iris]
            return [(hit.term.number,) for hit in search(ontology, text, limit=_HITS)]

        return self.remembered((side, text, is_unmapped, branch), found) if text or is_unmapped else None

    def _pane_view(self, pane: int) -> Html:
        own, listed, side = self._pane(pane), self._listed(pane), self.fields[_SIDES[pane]]
        only, branch, tree = bool(self.fields["only"]), self.fields["branch"], own.tree
        label = f"Search {self.names[side]}"
        tools = row(
            self.choice_field(_SIDES[pane], ("Left ontology", "Right ontology")[pane], self.names, bare=True),
            self.search_field(_SEARCHES[pane], label, "/f"[pane], submit=(self.show_in_tree, pane)),
            not pane and button("Unmapped", self.set_field, "only", "unmapped" * (not only), key="h", pressed=only),
        )
        at = own.at and (own.at if listed is None else own.at[-1:])
        rows, is_active = tree.rows if listed is None else listed, pane == self._active
        line = partial(self._line, pane, tree, listed is None)
        keys = []
        if is_active and at and listed is None:
            is_open = tree.is_open(at)
            keys = [
                hotkey("arrowleft", *((self.toggle, pane, at) if is_open else (self.choose, pane, at[:-1] or at))),
                not is_open and hotkey("arrowright", self.toggle, pane, at),
            ]
        scope = f"{counted(len(rows), 'unmapped term')}, the likeliest first"
        scope = f"Only under “{self.ws.proposals.label(branch)}”: {scope}" if branch else scope
        return tag(
            f".pane.tone.{tone_at(self._place(pane))}.{'active' * is_active}",
            tag(".tools", tools, only and not pane and note(prose(scope)), listed == [] and note(NO_HITS)),
            self.listing(
                ("left", "right")[pane],
                rows,
                line,
                lambda path: (self.choose, pane, path),
                at,
                height=26,
                keys=is_active,
            ),
            keys,
            tag(".scroll.card", self._card(pane, own), data_about=own.at),
        )

    def _line(self, pane: int, tree: Tree, is_tree: bool, path: Path) -> Html:
        one = self.ws.term(tree.term(path), side=self.fields[_SIDES[pane]])
        term, status, twist, figure = one.term, one.status, join(), join()
        if is_tree and tree.has_branch(path):
            branch, is_open = one.branch, tree.is_open(path)
            share = f"{branch.mapped:,} of {branch.terms:,}"
            figure = tag(
                "span.figure", share, ui.meter(branch.mapped / branch.terms), title=f"{share} terms are mapped"
            )
            label = f"{'Close' if is_open else 'Open'} {term.label}"
            twist = button(
                "",
                self.toggle,
                pane,
                path,
                look="twist",
                aria_expanded=str(is_open).lower(),
                aria_label=label,
                tabindex=-1,
            )
        if rows := self.ws.job.rows.get(term.iri):
            figure = tag("span.figure", counted(rows, "row"))
        elif not is_tree:
            figure = tag("span.figure", status_badge(status) if status == "set aside" else term.id)
        return join(
            is_tree and tag("span.indent", twist, style=f"--oc-depth:{len(path)}"),
            tag(f"span.mark.is-{status.replace(' ', '-')}", _MARKS[status], title=status),
            tree.is_part(path) and terms.PART,
            tag("bdi.text", term.label, title=term.label),
            term.iri in self.remembered("impossible", lambda: self.ws.violations.unsatisfiable)
            and ui.badge("impossible", "bad"),
            figure,
        )

    def _card(self, pane: int, own: _Pane) -> Html:
        if not (own.at and (term := own.term)):
            return note("Pick a term here to map the two." if self._held == 1 - pane else "No term is picked.")
        side, end = self.fields[_SIDES[pane]], min(self._place(pane), 1)
        branch, other = self.ws.term(term, side=side).branch, self._pane(1 - pane).term
        neighbours = self.ws.review(self.picked).neighbours if self.picked else ()
        above = " › ".join(own.tree.term(own.at[:depth]).label for depth in range(1, len(own.at)))
        lists = branch.terms > 1 and row(
            button(
                f"{branch.terms - branch.mapped:,} unmapped in this branch", self.go_under, side, term.iri, look="link"
            ),
            self.bench and button("Review the branch", self.go, "Review", {"branch": term.iri}, look="link"),
        )
        let_go = pane == self._held and button(
            "Let go", self.let_go, look="link", title="Then either tree can lead (Esc)"
        )
        return join(
            terms.origin(self.ws.proposals, term.ontology, term.iri, end, let_go),
            bool(above) and tag("p.note.crumbs", isolate(above), title=above),
            tag("h4", tag("bdi", terms.differing_words(term.label, other.label if other else ""))),
            lists,
            terms.term_facts(term, {iri for _, mapping in neighbours for iri in mapping.pair}),
        )

    @action
    def go_under(self, side: str, iri: str) -> None:
        self.arrive({"side": side, "only": "unmapped", "branch": iri})

    def _about(self, held: TermRow) -> Html:
        def violations() -> Html:
            lines = [tag("li", prose(one.summary), " ", self.plans_link(one)) for one in held.violations[:_VIOLATIONS]]
            return section(counted(len(held.violations), "violation"), tag("ul", lines)) if lines else join()

        rows = enumerate(held.options[:_CANDIDATES], 1)
        lines = [self.candidate(number, one, [held.term.iri]) for number, one in rows]
        return join(
            tag("section.section.candidates", tag("h3", "Mappings and candidates"), lines or note(NO_HITS)),
            tag(".stake", self.unhurried(("violations", held), violations)),
        )

    def _legend(self) -> Html:
        marks = (
            tag("p", tag(f"span.mark.is-{name.replace(' ', '-')}", mark), " ", name) for name, mark in _MARKS.items()
        )
        return join(
            section(
                "In the trees", marks, tag("p", terms.PART, " a part of the term above; the others are kinds of it")
            ),
            row(button("Add by identifiers…", self.ask_for_identifiers)),
        )

    def _no_match(self, held: TermRow | None) -> Html:
        iri, side = held.term.iri if held else "", self.fields[_SIDES[self._held or 0]]
        if held and held.status == "no match":
            return button("Take the mark back", self.no_match, iri, side, True)
        preview = partial(self.ws.preview, partial(self.ws.no_match, iri, side=side))

        def effects() -> Html:
            found = preview()
            rejected = bool(found.removed) and tag(
                "span.effect.bad", f"rejects {counted(len(found.removed), 'mapping')}"
            )
            return tag("span.effects", rejected or effect_labels(found.effects()[:1]), title=found.summary)

        said = self.unhurried(("no match", side, iri), effects) if held else None
        return join(button("No match", self.no_match, iri, side, False, key="x", disabled=not held), said)


class UnmappedPanel(BrowsePanel):
    """Browse, with only the terms that have no mapping, the likeliest to have one first."""

    blank: ClassVar = BrowsePanel.blank | {"only": "unmapped"}
