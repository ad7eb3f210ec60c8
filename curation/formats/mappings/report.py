"""What reading an alignment found wrong, gathered so that the user hears all of it at once."""

from curation.model.errors import ReadError
from curation.model.mapping_file import Fault as Fault
from curation.model.wording import counted, quoted

_VALUES_SHOWN = 3
_LONGEST_VALUE = 60


class InvalidAlignmentError(ReadError):
    """An alignment has faults. The message names them all; `faults` has one for each cell."""

    def __init__(self, message: str, faults: tuple[Fault, ...] = ()) -> None:
        super().__init__(message)
        self.faults = faults


class Report:
    def __init__(self, name: str) -> None:
        self.name = name
        self.unit = "row"
        self.faults: list[Fault] = []
        self.doubts: list[Fault] = []
        """Faults that change no mapping's meaning, and so only warn."""
        self.notes: list[str] = []

    def warnings(self) -> tuple[str, ...]:
        return (*self.notes, *(line[0].upper() + line[1:] for line in self._lines(self.doubts)))

    def check(self) -> None:
        if self.faults:
            lines = "".join(f"\n- {line}" for line in self._lines(self.faults))
            others = "".join(f"\n- {line}" for line in self._lines(self.doubts))
            message = f"{self.name} has {counted(len(self.faults), 'fault')}:{lines}"
            raise InvalidAlignmentError(message + (others and f"\nAlso worth a look:{others}"), tuple(self.faults))

    def _lines(self, faults: list[Fault]) -> list[str]:
        groups: dict[tuple[bool, str, str], list[Fault]] = {}
        for fault in sorted(faults, key=lambda fault: fault.row or 0):
            groups.setdefault((fault.row is None, fault.column, fault.problem), []).append(fault)
        lines = []
        for (whole, column, problem), group in groups.items():
            rows = sorted({fault.row for fault in group if fault.row is not None})
            place = ["header" if whole else f"{self.unit}{'s' * (len(rows) > 1)} {_ranges(rows)}"]
            place += [column if whole else f"column {column}"] if column else []
            values = list(dict.fromkeys(fault.value for fault in group if fault.value))
            shown = [quoted(value[:_LONGEST_VALUE]) for value in values[:_VALUES_SHOWN]]
            examples = f" ({', '.join(shown)}{', …' * (len(values) > _VALUES_SHOWN)})" if shown else ""
            lines.append(f"{', '.join(place)}{examples}: {problem}.")
        return lines


def _ranges(numbers: list[int]) -> str:
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
