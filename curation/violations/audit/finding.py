"""One thing that is wrong with a row, and what would put it right."""

from dataclasses import dataclass, field

from curation.model import Mapping
from curation.model.wording import one_line
from curation.violations.violation import Violation

ERROR, WARNING = "error", "warning"
KINDS = (
    *("invalid", "unknown_term", "obsolete_term", "contradiction", "conflict", "collision"),
    *("near_twin", "one_to_many", "duplicate", "stale_label"),
)
"""Gravest first."""


@dataclass(frozen=True)
class Fix:
    """A change to one row."""

    summary: str
    """What a button would say: "Change the label to “heart”"."""
    automatic: bool = False
    """It needs no judgement."""
    cells: tuple[tuple[str, str], ...] = ()
    """New text for these columns."""
    replacement: Mapping | None = None
    """The mapping that takes the row's place. A fix with neither this nor `cells` takes the row out."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "summary", one_line(self.summary))


@dataclass(frozen=True, repr=False)
class RowFinding:
    """What an audit found on one line."""

    kind: str
    severity: str
    """"error" or "warning"."""
    line: int | None
    """None for a mapping that was not read from a file."""
    message: str
    mapping: Mapping | None = None
    """None if it is about the header, or about a row that could not be read."""
    fix: Fix | None = None
    others: tuple[Mapping, ...] = ()
    """The other rows that have a part in it."""
    file: str = ""
    violation: Violation | None = field(default=None, compare=False)
    """For a conflict, its explanation."""
    _detail: str = ""
    """What tells it from the row's other findings of this kind, with no line number in it."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "message", one_line(self.message))

    def __str__(self) -> str:
        return f"{f'line {self.line}: ' * bool(self.line)}{self.severity}, {self.kind}: {self.message}"

    def __repr__(self) -> str:
        return f"<RowFinding: {self}>"


def on_row(
    mapping: Mapping,
    kind: str,
    severity: str,
    message: str,
    *,
    fix: Fix | None = None,
    others: tuple[Mapping, ...] = (),
    violation: Violation | None = None,
    detail: str = "",
) -> RowFinding:
    line, file = (mapping.origin.line, mapping.origin.file.name) if mapping.origin else (None, "")
    return RowFinding(kind, severity, line, message, mapping, fix, others, file, violation, detail)


def where(mapping: Mapping) -> str:
    return str(mapping.origin) if mapping.origin else "a new row"
