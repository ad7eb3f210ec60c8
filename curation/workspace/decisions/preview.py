"""What a change would do: the difference between the workspace and the state that the change has worked out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from curation.model import Alignment, Mapping
from curation.model.wording import counted
from curation.present import markup
from curation.violations import Violation, ViolationKind
from curation.violations.kinds import check_kind
from curation.workspace.decisions import log
from curation.workspace.decisions.curators import UNNAMED
from curation.workspace.decisions.edition import Pair, directions_of
from curation.workspace.decisions.log import Decision, Step
from curation.workspace.decisions.outcome import Outcome
from curation.workspace.decisions.rulings import Status
from curation.workspace.decisions.state import State

if TYPE_CHECKING:
    import pandas as pd

_ROWS_SHOWN = 20
_MILD = {
    ViolationKind.COLLISION: "collision",
    ViolationKind.NEW_EQUIVALENCE: "merged term",
    ViolationKind.NEW_SUBSUMPTION: "new parent",
    ViolationKind.CYCLE: "loop",
    ViolationKind.ONE_TO_MANY: "one-to-many group",
}
_LINKS = ViolationKind.NEW_EQUIVALENCE, ViolationKind.NEW_SUBSUMPTION


class Effect(NamedTuple):
    """One thing that a change does, in a few words."""

    text: str
    welcome: bool


class Preview:
    """What one change would do, and `apply` to make exactly that change.

    `summary` is quick. `sentences`, `appearing` and `going` look at every kind of violation, which takes longer.
    """

    def __init__(
        self, before: State, after: State, step: Step | None, notes: Sequence[str], write: Callable[[str], Step | None]
    ) -> None:
        self._before, self._after, self._write = before, after, write
        self.step = step
        """What `ws.history` would gain; None if there is nothing to do."""
        self.notes = tuple(notes)
        """What could not be used, and why."""
        self._traded: dict[str, tuple[tuple[Violation, ...], tuple[Violation, ...]]] = {}
        self._decided = sorted(_differing(before, after))
        old, new = before.aside, after.aside
        self.set_aside = self._shown(
            pair for pair in new if new[pair] != old.get(pair) and new[pair] & directions_of(before.exported(pair))
        )
        """The undecided mappings that would leave `ws.alignment`, or be weakened in it."""
        undecided = (pair for pair in old if pair not in after.rulings or not after.rulings[pair].settled)
        self.returned = self._shown(
            pair for pair in undecided if old[pair] != new.get(pair) and old[pair] & directions_of(after.exported(pair))
        )
        """The undecided mappings that would come back."""
        self._same_logic = (
            before.edition is after.edition
            and before.dropped_axioms == after.dropped_axioms
            and all(directions_of(before.rows(pair)) == directions_of(after.rows(pair)) for pair in self._decided)
        )

    def apply(self, *, comment: str = "") -> Step | None:
        """Make the change. It is refused if the workspace has changed since the preview was made."""
        return self._write(comment)

    @property
    def alignment(self) -> Alignment:
        """What `ws.alignment` would be."""
        return self._after.derived(Outcome).alignment

    @property
    def removed(self) -> tuple[Mapping, ...]:
        """The mappings that would leave `ws.proposals`."""
        return self._before.mappings(self._edits["removed"])

    @property
    def weakened(self) -> tuple[Mapping, ...]:
        """The mappings, as they are now, that would say less."""
        return self._before.mappings(self._edits["weakened"])

    @property
    def added(self) -> tuple[Mapping, ...]:
        """The mappings that would be new in `ws.proposals`, or would say something that they do not now."""
        return self._after.mappings(self._edits["added"])

    @cached_property
    def overwritten(self) -> tuple[Decision, ...]:
        """The answers that would go out of force, with their comments. They stay in the log."""
        before, after = self._before, self._after
        topics = [log.Topic(log.VERDICT, pair) for pair in self._decided if pair in before.rulings]
        topics += [topic for topic, live in before.marks.items() if after.marks.get(topic) != live]
        found = []
        for topic in topics:
            kept = {(one.curator, one.answer, said) for one in after.ledger.live(topic) for said in (one.comment, "")}
            found += [one for one in before.ledger.live(topic) if (one.curator, one.answer, one.comment) not in kept]
        return tuple(found)

    @cached_property
    def disputed(self) -> tuple[Mapping, ...]:
        """The mappings on which curators would come to disagree."""
        after, before = self._after, self._before
        return after.mappings(
            pair for pair in self._decided if after.status(pair) is Status.DISPUTED is not before.status(pair)
        )

    @property
    def contested(self) -> tuple[Mapping, ...]:
        """The accepted mappings that would come into conflict with each other."""
        already = {mapping.pair for mapping in self._before.contested}
        return tuple(mapping for mapping in self._after.contested if mapping.pair not in already)

    @property
    def broken(self) -> tuple[str, ...]:
        """The terms that would become unsatisfiable in `ws.violations`, that is before anything is set aside."""
        return self._unsatisfiable[0]

    @property
    def mended(self) -> tuple[str, ...]:
        """The terms that would be satisfiable again."""
        return self._unsatisfiable[1]

    @property
    def harmful(self) -> bool:
        """Whether it breaks more than it mends, or makes the export incoherent."""
        return bool(self.contested) or len(self.broken) > len(self.mended)

    @cached_property
    def appearing(self) -> tuple[Violation, ...]:
        """What would be new in `ws.violations`."""
        return tuple(violation for kind in ViolationKind for violation in self.of_kind(kind)[0])

    @cached_property
    def going(self) -> tuple[Violation, ...]:
        """What would leave `ws.violations`."""
        return tuple(violation for kind in ViolationKind for violation in self.of_kind(kind)[1])

    def of_kind(self, kind: str) -> tuple[tuple[Violation, ...], tuple[Violation, ...]]:
        """The violations of one kind that would appear, and those that would go."""
        check_kind(kind)
        before, after = self._before, self._after
        if self._same_logic and before.marks == after.marks and before.apart.denied == after.apart.denied:
            return (), ()
        if kind not in after.edition.job.kinds:
            return (), ()
        if kind not in self._traded:
            old, new = before.violations, after.violations
            old.number(kind)  # First, so that the other is worked out from it.
            self._traded[kind] = new.beyond(old, kind), old.beyond(new, kind)
        return self._traded[kind]

    def effects(self, *, mild: bool = False) -> tuple[Effect, ...]:
        """The grave side effects, or the slower mild ones, as the panels put them beside a button."""
        if not mild:
            return tuple(Effect(f"{verb}s {rest}", welcome) for verb, rest, welcome in self._grave())
        # An impossible term hides its milder violations, so mending it would seem to cause them.
        if self.mended or self.broken:
            return ()
        net = {noun: len(come) - len(go) for kind, noun in _MILD.items() for come, go in [self.of_kind(kind)]}
        if (links := self._links_against_the_causes()) is not None:
            net |= {_MILD[kind]: 0 for kind in _LINKS} | {"new link": links}
        return tuple(
            Effect(f"{'adds' if more > 0 else 'ends'} {counted(abs(more), noun)}", more < 0)
            for noun, more in net.items()
            if more
        )

    @cached_property
    def summary(self) -> str:
        """The edits and the grave effects, in one or two sentences."""
        edits = {"remove": "removed", "weaken": "weakened", "add": "added", "reword": "reworded"}
        phrases = [
            f"{verb} {counted(len(pairs), 'mapping')}" for verb, how in edits.items() if (pairs := self._edits[how])
        ]
        if self._fixed:
            lines = {one.topic.about[:2] for one in self._fixed}
            phrases.append(f"correct {counted(len(lines), 'line')} of the set")
        if dropped := set(self._after.dropped_axioms).difference(self._before.dropped_axioms):
            phrases.append(f"drop {counted(len(dropped), 'statement')} from the merge")
        grave = [f"{verb} {rest}" for verb, rest, _ in self._grave()]
        finding = "was not found to make a term impossible, and would" if self._after.may_miss_conflicts else ""
        harmless = f"{finding or 'would make no term impossible, and'} set no other mapping aside."
        is_reasoned = self._after.edition.job.is_reasoned
        if not phrases and not grave:
            return f"This {harmless}" if is_reasoned else "This would add, remove and weaken no mapping."
        *first, last = phrases + grave
        assurance = f" It {harmless}" * (is_reasoned and not grave)
        return f"This would {', '.join(first)}{' and ' * bool(first)}{last}.{assurance}"

    def sentences(self) -> list[str]:
        """`summary`, then each kind of violation that comes or goes, then the `notes`."""
        found = [self.summary]
        for verdict, pairs in self._confirmed.items():
            found.append(f"{counted(len(pairs), 'mapping')} would be {verdict}, with no other change.")
        for kind, noun in _MILD.items():
            come, go = map(len, self.of_kind(kind))
            if come or go:
                now = self._before.violations.number(kind)
                trade = f": {come:,} would come and {go:,} go" * bool(come and go)
                found.append(f"{noun.capitalize()}s would go from {now:,} to {now + come - go:,}{trade}.")
        if self.mended and any(self.of_kind(kind)[0] for kind in _MILD):
            found.append("An impossible term hides its milder troubles, so mending it brings them to light.")
        elif not self.broken and (links := self._links_against_the_causes()):
            found.append(f"In all, the new links would be {abs(links):,} {'more' if links > 0 else 'fewer'}.")
        return [*found, *self.notes]

    def to_frame(self) -> "pd.DataFrame":
        """One row an effect."""
        import pandas as pd

        return pd.DataFrame(self.rows(), columns=["effect", "what"])

    def rows(self) -> list[tuple[str, str]]:
        """Each effect, with the mapping, verdict or violation that it befalls, in words."""
        after, label = self._after, self._label
        mappings = {
            "removed": self.removed,
            "weakened to": after.mappings(self._edits["weakened"]),
            "added": self.added,
            "reworded to": after.mappings(self._edits["reworded"]),
            **{str(verdict): after.mappings(pairs) for verdict, pairs in self._confirmed.items()},
            "disputed": self.disputed,
            "in conflict": self.contested,
            "set aside": self.set_aside,
            "comes back": self.returned,
        }
        rows = [("overwritten", self._in_words(one)) for one in self.overwritten]
        opened = (live for topic, live in after.disputes.items() if topic not in self._before.disputes)
        rows += [("disputed", after.in_words(live[0])) for live in opened if live[0].topic.kind != log.VERDICT]
        rows += [("corrected", one.answer) for one in self._fixed]
        rows += [(effect, one.sentence(label)) for effect, found in mappings.items() for one in found]
        violations = {"appears": self.appearing, "goes": self.going}
        return rows + [(effect, one.summary) for effect, found in violations.items() for one in found]

    def __repr__(self) -> str:
        return f"<Preview: {self.summary}>"

    def _repr_html_(self) -> str:
        rows = self.rows()
        more = [f"and {len(rows) - _ROWS_SHOWN:,} more: see .to_frame()"] if len(rows) > _ROWS_SHOWN else []
        return markup.card(self.summary, markup.table((), rows[:_ROWS_SHOWN]), notes=[*more, *self.sentences()[1:]])

    def _grave(self) -> Iterator[tuple[str, str, bool]]:
        chosen = {pair[0] for pair in self._decided if self._after.is_accepted(pair)}
        replaced = [
            pair for pair in self._edits["removed"] if pair[0] in chosen and self._after.edition.job.replaces_rivals
        ]
        for found, verb, rest, noun, welcome in (
            (replaced, "reject", "{} for the same value", "proposal", False),
            (self.overwritten, "overwrite", "{}", "answer", False),
            (self._after.disputes.keys() - self._before.disputes.keys(), "open", "{}", "disagreement", False),
            (self.contested, "put", "{} in conflict", "accepted mapping", False),
            (self.broken, "make", "{} impossible", "term", False),
            (self.mended, "mend", "{}", "impossible term", True),
            (self.set_aside, "set", "aside {}", "other mapping", False),
            (self.returned, "bring", "back {}", "other mapping", True),
        ):
            if found:
                yield verb, rest.format(counted(len(found), noun)), welcome

    def _links_against_the_causes(self) -> int | None:
        """The change in new links, if that in their causes would mislead: one cause can fall apart into several."""
        traded = list(map(self.of_kind, _LINKS))
        links = sum(sum(one.count for one in come) - sum(one.count for one in go) for come, go in traded)
        causes = (len(come) - len(go) for come, go in traded)
        return links if any(more and more * links <= 0 for more in causes) else None

    def _shown(self, pairs: Iterable[Pair]) -> tuple[Mapping, ...]:
        return tuple(filter(None, (self._before.mapping(one) or self._after.mapping(one) for one in sorted(pairs))))

    def _label(self, iri: str) -> str:
        return (self._after if self._after.edition.ontologies.holds(iri) else self._before).label(iri)

    def _in_words(self, decision: Decision) -> str:
        said = f"{decision.curator or UNNAMED}: {self._before.in_words(decision)}"
        return f"{said} ({decision.comment})" if decision.comment else said

    @cached_property
    def _fixed(self) -> list[Decision]:
        """The new corrections of a file's lines, which change no mapping's meaning."""
        return [live[0] for topic, live in self._after.marked(log.EDIT) if topic not in self._before.marks]

    @cached_property
    def _edits(self) -> dict[str, list[Pair]]:
        found: dict[str, list[Pair]] = {"removed": [], "weakened": [], "added": [], "reworded": []}
        for pair in self._decided:
            old, new = self._before.rows(pair), self._after.rows(pair)
            if old and not new:
                found["removed"].append(pair)
            elif (new and not old) or directions_of(new) - directions_of(old):
                found["added"].append(pair)
            if new and directions_of(old) - directions_of(new):
                found["weakened"].append(pair)
            elif old and new and not directions_of((*old, *new)) and old[0].relation is not new[0].relation:
                found["reworded"].append(pair)
        return found

    @cached_property
    def _confirmed(self) -> dict[Status, list[Pair]]:
        """The verdicts that edit nothing, such as a proposal that is accepted as it is."""
        edited, found = set[Pair]().union(*self._edits.values()), dict[Status, list[Pair]]()
        for pair in self._decided if self._before.edition is self._after.edition else ():
            ruling = self._after.rulings.get(pair)
            if ruling and ruling.settled and pair not in edited and ruling.status is not self._before.status(pair):
                found.setdefault(ruling.status, []).append(pair)
        return found

    @cached_property
    def _unsatisfiable(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        if self._same_logic or not (self._before.edition.can_clash or self._after.edition.can_clash):
            return (), ()
        old, new = self._before.reasoner.newly_unsatisfiable(), self._after.reasoner.newly_unsatisfiable()
        return tuple(sorted(new - old)), tuple(sorted(old - new))


def _differing(before: State, after: State) -> set[Pair]:
    """The pairs that get other verdicts, or that a new edition proposes."""
    if before.edition is not after.edition:
        return before.edition.rows.keys() ^ after.edition.rows.keys()
    old, new = before.rulings, after.rulings
    return {pair for pair, ruling in new.items() if old.get(pair) is not ruling} | (old.keys() - new.keys())
