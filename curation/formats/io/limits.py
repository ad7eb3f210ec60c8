"""How much a file may ask of the machine before it is refused."""

from dataclasses import dataclass, fields

from curation.model.errors import IN_A_CELL, LimitError, UsageError


@dataclass(frozen=True)
class Limits:
    """The defaults lie well above what released ontologies need."""

    unpacked_bytes: int = 32 * 2**30
    """The size of one file, once downloaded and unpacked."""
    compression_ratio: int = 200
    """How many times its packed size a file may grow to, beyond its first 16 MB."""
    workbook_bytes: int = 500_000_000
    """The size of an .xlsx file, once unpacked."""
    workbook_cells: int = 15_000_000
    """The cells of all its worksheets, up to the last value of each row. A row counts as five more."""
    token_bytes: int = 16 * 2**20
    """The length of one line of OBO, or of one quoted text."""
    nesting: int = 150
    """The depth of brackets, XML elements and class expressions."""
    entity_characters: int = 4096
    """The length of one XML entity, once expanded."""
    timeout_seconds: float = 30
    """How long a server may stay silent."""
    attempts: int = 3
    """How often a download is tried."""

    def __post_init__(self) -> None:
        for setting in fields(self):
            value = getattr(self, setting.name)
            if not isinstance(value, int | float) or not value > 0:
                raise UsageError(f"The limit {setting.name} must be a number above 0, not {value!r}")

    def refusal(self, name: str, setting: str) -> LimitError:
        """The error for the file `name`, which passed the limit `setting`."""
        fault = _FAULTS[setting].format(getattr(self, setting))
        return LimitError(
            f"{name} is refused: {fault}.{IN_A_CELL}if you trust the file, read it with "
            f"limits=Limits({setting}=...); on the command line, with --limit {setting}=NUMBER."
        )


_FAULTS = {
    "unpacked_bytes": "it is larger than the limit of {:,} bytes",
    "compression_ratio": "it unpacks to more than the limit of {:,} times its size",
    "workbook_bytes": "it is a workbook that unpacks to more than the limit of {:,} bytes",
    "workbook_cells": "it is a workbook of more than the limit of {:,} cells",
    "token_bytes": "one line or text in it is longer than the limit of {:,} bytes",
    "nesting": "it is nested deeper than the limit of {:,} levels",
    "entity_characters": "an XML entity in it expands to more than the limit of {:,} characters",
}
DEFAULT_LIMITS = Limits()
