"""What a repair did, and why."""

from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING

from curation.logic.negation import can_clash
from curation.model import Alignment, Axiom, Mapping
from curation.model.chains import reached
from curation.model.errors import UsageError
from curation.present import markup
from curation.repairs.plan import Plan
from curation.violations import Violation, ViolationKind, Violations
from curation.violations.limits import caveat
from curation.violations.wording import OUTSIDE_OWL_DL, mapping_in_words

if TYPE_CHECKING:
    import pandas as pd

_ROWS_SHOWN = 10


@dataclass(frozen=True, eq=False, repr=False)
class Repair:
    """The result of `repair` or `prune`. Its `len` is the number of mappings removed or weakened."""

    plan: Plan
    """All the edits as one plan, with their `.cost`, what they `.mends` and what is `.lost`."""
    picks: tuple[Plan, ...] = ()
    """The plans that `prune` picked, in turn."""
    _cheapest: bool = False

    @cached_property
    def complete(self) -> bool:
        """Whether every axiom could be used in full. If not, a conflict may be left that was not found."""
        alignment = self.plan.alignment
        return not caveat(alignment.ontologies, self.plan.after if can_clash(alignment) else None)

    @property
    def optimal(self) -> bool:
        """True only if the check was `complete`, and it is proven that no repair has a lower `.plan.cost`."""
        return self._cheapest and self.complete

    @property
    def assurance(self) -> str:
        """What is known of the result, as a clause."""
        if not self.complete:
            return f"no {'further ' * bool(len(self))}conflict found, but not every axiom could be used in full"
        return "proven optimal" if self.optimal else "not proven optimal"

    @cached_property
    def alignment(self) -> Alignment:
        """The repaired alignment, which keeps what went on record."""
        return self.plan.apply() if self.plan != Plan(self.plan.alignment) else self.plan.alignment

    @property
    def removed(self) -> tuple[Mapping, ...]:
        """The mappings of which nothing is left."""
        return self.plan.removed

    @property
    def weakened(self) -> tuple[Mapping, ...]:
        """The equivalences, as they were, of which one direction is left."""
        return self.plan.weakened

    @property
    def dropped_axioms(self) -> tuple[Axiom, ...]:
        """The axioms of the target that went. Only the plans of an integration drop any."""
        return self.plan.dropped_axioms

    def why(self, mapping: Mapping) -> Violation | None:
        """The violation that would come back with a removed or weakened mapping.

        None if it went for no violation: by a plan made by hand, or to keep the merge within OWL 2 DL.
        """
        gone = self.plan.directions.intersection(getattr(mapping, "directions", ()))
        if not gone:
            raise UsageError(f"{mapping!r} is not among those that this repair removed or weakened")
        for plan in self.picks:
            if gone & plan.directions:
                return plan.violation
        if collision := self._collision_with(mapping):
            return collision
        restored = (self.plan.after.changed(add=[direction]) for direction in sorted(gone))
        causes = (
            Violations(self.plan.alignment, snapshot).of_kind(ViolationKind.UNSATISFIABLE) for snapshot in restored
        )
        return next(chain.from_iterable(causes), None)

    def to_frame(self) -> "pd.DataFrame":
        """One row for each mapping that was removed or weakened, with the reason."""
        import pandas as pd

        return pd.DataFrame(self._rows(len(self)), columns=["subject", "object", "mapping", "edit", "why"])

    def __len__(self) -> int:
        return len(self.removed) + len(self.weakened)

    def __bool__(self) -> bool:
        """A repair that had nothing to do is still a result."""
        return True

    def __repr__(self) -> str:
        return f"<Repair: {self._headline()}>"

    def _repr_html_(self) -> str:
        rows = [row[2:] for row in self._rows(_ROWS_SHOWN)]
        if len(self) > _ROWS_SHOWN:
            rows.append((f"and {len(self) - _ROWS_SHOWN:,} more: see .to_frame()", "", ""))
        return markup.card(
            f"Repair: {self._headline()}", markup.table(("mapping", "edit", "why") if rows else (), rows)
        )

    def _collision_with(self, mapping: Mapping) -> Violation | None:
        if not self.alignment.can_collide or len(mapping.directions) < 2:
            return None
        involving, partners = self.alignment.involving, self.alignment.partners
        near = dict.fromkeys(row for end in mapping.pair for iri in reached(end, partners) for row in involving(iri))
        around = self.alignment.with_mappings((mapping, *near))
        found = Violations(around, self.plan.after.changed(add=mapping.directions)).of_kind(ViolationKind.COLLISION)
        return next((one for one in found if mapping in one.mappings), None)

    def _headline(self) -> str:
        parts = [f"{len(self.removed):,} removed", f"{len(self.weakened):,} weakened"]
        if self.plan.added:
            parts.append(f"{len(self.plan.added):,} added")
        if self.dropped_axioms:
            parts.append(f"{markup.counted(len(self.dropped_axioms), 'axiom')} dropped")
        return f"{', '.join(parts)} of {markup.counted(len(self.plan.alignment), 'mapping')}; {self.assurance}"

    def _rows(self, most: int) -> list[tuple[str, ...]]:
        words = partial(mapping_in_words, self.plan.alignment)
        rows: list[tuple[str, ...]] = []
        for mapping in (*self.removed, *self.weakened)[:most]:
            rest = mapping.without(self.plan.directions)
            edit = "removed" if rest is None else f"weakened: {words(rest)}"
            violation = self.why(mapping)
            reason = violation.summary if violation else "" if self.picks else f"The mappings {OUTSIDE_OWL_DL}."
            if others := [words(other) for other in (violation.mappings if violation else ()) if other != mapping]:
                reason += f" The others involved: {'; '.join(others)}."
            rows.append((*mapping.pair, words(mapping), edit, reason))
        return rows
