"""The kinds of violation."""

from enum import StrEnum

from curation.model import Alignment
from curation.model.errors import UsageError


class ViolationKind(StrEnum):
    """Gravest first. Each equals its string, which is what programs and stored workspaces hold."""

    UNSATISFIABLE = "unsatisfiable"
    COLLISION = "collision"
    NEW_EQUIVALENCE = "new_equivalence"
    NEW_SUBSUMPTION = "new_subsumption"
    CYCLE = "cycle"
    ONE_TO_MANY = "one_to_many"

    def __repr__(self) -> str:
        return repr(self.value)


KINDS = tuple(kind for kind in ViolationKind if kind != ViolationKind.COLLISION)
"""Those that two ontologies can have."""


def kinds_of(alignment: Alignment) -> tuple[ViolationKind, ...]:
    return tuple(ViolationKind) if alignment.can_collide else KINDS


def check_kind(kind: str) -> None:
    if kind not in tuple(ViolationKind):
        raise UsageError(f"{kind!r} is no kind of violation; use one of {', '.join(ViolationKind)}")
