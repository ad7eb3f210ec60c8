"""What a decision would do."""

from functools import cached_property
from typing import TYPE_CHECKING

from curation.model import Alignment, Mapping
from curation.present import markup
from curation.violations import KINDS, Violation, ViolationKind
from curation.workspace.decisions.edition import directions_of
from curation.workspace.decisions.log import VERDICT, Step
from curation.workspace.decisions.state import State

if TYPE_CHECKING:
    import pandas as pd

_ROWS_SHOWN = 20


class Preview:
    """The difference between a workspace and what one more step would make of it.

    `summary` is quick. `appearing` and `going` look at every kind of violation, which takes longer.
    """

    def __init__(self, before: State, step: Step) -> None:
        old = before.aside
        self._before, self._after = before, before.after([step])
        new = self._after.aside
        decided = {decision.topic.about for decision in step.decisions if decision.topic.kind == VERDICT}
        others = (old.keys() | new.keys()) - decided
        nothing: frozenset[object] = frozenset()
        self.set_aside = before.mappings(pair for pair in others if new.get(pair, nothing) - old.get(pair, nothing))
        """The other mappings that would leave `ws.alignment`, or be weakened in it."""
        self.returned = before.mappings(pair for pair in others if old.get(pair, nothing) - new.get(pair, nothing))
        """The other mappings that would come back."""
        self._same_logic = before.dropped_axioms == self._after.dropped_axioms and all(
            directions_of(before.rows((one, other))) == directions_of(self._after.rows((one, other)))
            for one, other in decided
        )

    @property
    def alignment(self) -> Alignment:
        """What `ws.alignment` would be."""
        return self._after.alignment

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

    @cached_property
    def appearing(self) -> tuple[Violation, ...]:
        """What would be new in `ws.violations`."""
        return tuple(violation for kind in KINDS for violation in self.of_kind(kind)[0])

    @cached_property
    def going(self) -> tuple[Violation, ...]:
        """What would leave `ws.violations`."""
        return tuple(violation for kind in KINDS for violation in self.of_kind(kind)[1])

    def of_kind(self, kind: str) -> tuple[tuple[Violation, ...], tuple[Violation, ...]]:
        """The violations of one kind that would appear, and those that would go."""
        if self._same_logic and kind in KINDS and kind != ViolationKind.ONE_TO_MANY:
            return (), ()
        old, new = self._before.violations.of_kind(kind), self._after.violations.of_kind(kind)
        both = set(old) & set(new)
        return tuple(one for one in new if one not in both), tuple(one for one in old if one not in both)

    @cached_property
    def summary(self) -> str:
        """The grave effects in one sentence."""
        effects = [
            (self.contested, "put {} in conflict", "accepted mapping"),
            (self.broken, "make {} impossible", "term"),
            (self.mended, "mend {}", "impossible term"),
            (self.set_aside, "set aside {}", "other mapping"),
            (self.returned, "bring back {}", "other mapping"),
        ]
        phrases = [phrase.format(markup.counted(len(found), noun)) for found, phrase, noun in effects if found]
        if not phrases:
            return "This would make no term impossible, and set no other mapping aside."
        return f"This would {', '.join(phrases[:-1])}{' and ' * (len(phrases) > 1)}{phrases[-1]}."

    def to_frame(self) -> "pd.DataFrame":
        """One row an effect."""
        import pandas as pd

        return pd.DataFrame(self._rows(), columns=["effect", "what"])

    def __repr__(self) -> str:
        return f"<Preview: {self.summary}>"

    def _repr_html_(self) -> str:
        rows = self._rows()
        more = [f"and {len(rows) - _ROWS_SHOWN:,} more: see .to_frame()"] if len(rows) > _ROWS_SHOWN else []
        return markup.card(self.summary, markup.table((), rows[:_ROWS_SHOWN]), notes=more)

    def _rows(self) -> list[tuple[str, str]]:
        mappings = {"in conflict": self.contested, "set aside": self.set_aside, "comes back": self.returned}
        violations = {"appears": self.appearing, "goes": self.going}
        rows = [(effect, one.sentence(self._before.label)) for effect, found in mappings.items() for one in found]
        return rows + [(effect, one.summary) for effect, found in violations.items() for one in found]

    @cached_property
    def _unsatisfiable(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        if self._same_logic or not self._before.edition.can_clash:
            return (), ()
        old, new = self._before.reasoner.broken(), self._after.reasoner.broken()
        return tuple(sorted(new - old)), tuple(sorted(old - new))
