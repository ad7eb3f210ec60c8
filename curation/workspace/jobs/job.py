"""What every job says of itself, with the answers that most of them give."""

from collections.abc import Collection, Sequence
from typing import Any, ClassVar

from curation.model import Alignment, Direction, Mapping
from curation.model.stubs import is_at_hand
from curation.violations import ViolationKind
from curation.violations.audit.terms import has_obsolete_term
from curation.violations.kinds import kinds_of

JOBS: dict[str, type["Job"]] = {}
"""By the name that a workspace stores."""


class Job:
    """One kind of work, on these proposals. A subclass registers itself: `class Linking(Job, name="match")`."""

    name: ClassVar[str]
    title: ClassVar[str]
    about: ClassVar[str]
    """What Start says of it."""
    rival_ends: ClassVar[tuple[int, ...]] = (0, 1)
    """The ends of a mapping at which a term should have one partner, so that its candidates are rivals."""
    replaces_rivals: ClassVar[bool] = False
    """Whether accepting a candidate rejects what was proposed in its place."""
    exports_unreviewed: ClassVar[bool] = True
    """Whether what a new release brings is exported before a curator has accepted it."""
    rejections: ClassVar[str] = "apart"
    """Where an export in SSSOM has them."""
    is_audited: ClassVar[bool] = False
    """Whether the audit's findings are listed, and lead the queue. Its files are then followed as they change."""
    moving: ClassVar[str] = "Move to a new release"
    """What History calls that."""

    def __init_subclass__(cls, name: str, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.name, JOBS[name] = name, cls

    def __init__(self, proposals: Alignment) -> None:
        self.proposals = proposals

    @classmethod
    def takes(cls, alignment: Alignment) -> bool:
        """Whether it can work on this input."""
        return True

    @classmethod
    def proposed(cls, given: Alignment) -> tuple[Alignment, frozenset[Direction]]:
        """What a workspace starts from, and the directions that give way first in a conflict.

        The mappings are exported until someone decides otherwise, and the runners-up only once they are accepted.
        """
        return given, frozenset()

    def candidates(self, now: Alignment) -> Alignment:
        """Proposals for new releases. `now` has those, with the rows as they stand and the rejections."""
        from curation.matching import match

        decided = (row for row in now if row._stance in ("accept", "reject") and not has_obsolete_term(row, now))
        return match(*now.ontologies, known=now.with_mappings(decided), repair=False)

    def as_link(self, row: Mapping) -> Mapping:
        """A row of a file that comes back, as the workspace holds it."""
        return row

    @property
    def kinds(self) -> Sequence[ViolationKind]:
        """The violations that apply. Most need every ontology's hierarchy."""
        is_whole = all(map(is_at_hand, self.proposals.ontologies))
        of_rows_alone = ViolationKind.COLLISION, ViolationKind.ONE_TO_MANY
        return [kind for kind in kinds_of(self.proposals) if is_whole or kind in of_rows_alone]

    @property
    def is_reasoned(self) -> bool:
        return ViolationKind.UNSATISFIABLE in self.kinds

    @property
    def can_merge(self) -> bool:
        """Whether there is one knowledge base, and one ontology to add to it."""
        return self.is_reasoned and self.proposals.ontologies.is_pair

    @property
    def downloads(self) -> tuple[str, ...]:
        """What is written, the main thing first."""
        offered = {
            "alignment": True,
            "sets": len(self.proposals.files) > 1,
            "crosswalk": self.proposals.can_collide,
            "merge": self.can_merge,
            "report": True,
        }
        return tuple(name for name, is_offered in offered.items() if is_offered)

    @property
    def released(self) -> Sequence[str]:
        """The roles of the ontologies that can have a new release."""
        return self.proposals.ontologies.roles

    @property
    def successors(self) -> dict[str, str]:
        """By role, what History calls the next file of an input that is not one ontology."""
        return {}

    @property
    def rows(self) -> dict[str, int]:
        """Where the subjects stand for records, how many each one does. Progress then counts subjects."""
        return {}

    def settled(self, answered: Collection[str]) -> tuple[int, int] | None:
        """Of the subjects that stand for records: how many are among these terms, and how many there are."""
        return (len(self.rows.keys() & answered), len(self.rows)) if self.rows else None
