"""Changing a few entries of an SSSOM header, and leaving every other line of it as it is."""

import re
from typing import Any

from curation.formats.mappings import header
from curation.formats.mappings.slots import SET_SLOTS
from curation.formats.tables.records import column_key


class HeaderText:
    """`mark` begins each line: "#" above a table, and nothing in a YAML file."""

    def __init__(self, lines: list[str], mark: str, line_end: str) -> None:
        self.lines, self._line_end = list(lines), line_end
        entry = re.compile(rf"({mark} *)[\w\"'][^\s:]*:(?:\s|$)")
        self._indent = next((found[1] for line in lines if (found := entry.match(line))), mark)
        self._entry = re.compile(rf"{re.escape(self._indent)}([\w\"'][^:\r\n]*):(?:\s|$)")
        self._remark = re.compile(rf"(?:{mark}\s*(?:#.*)?)?\s*")

    def set(self, name: str, value: Any) -> None:
        """None takes the entry out. A new one goes after the last that SSSOM lists before it."""
        blocks = self._blocks()
        earlier = SET_SLOTS[: SET_SLOTS.index(name)] if name in SET_SLOTS else blocks
        first = min((start for start, _ in blocks.values()), default=0)
        place = max((end for slot, (_, end) in blocks.items() if slot in earlier), default=first)
        start, end = blocks.get(name, (place, place))
        lines = [] if value is None else header.yaml_lines({name: value})
        self._put(start, end, [self._indent + line for line in lines])

    def declare(self, new: dict[str, str], known: dict[str, str]) -> None:
        """Add prefixes, each where the alphabet puts it."""
        for prefix, iri in sorted(new.items()):
            start, end = self._blocks().get("curie_map", (0, 0))
            entry = re.compile(rf"({re.escape(self._indent)}[ \t]+)[\"']?([\w.-]+)[\"']?:\s")
            listed = {place: found for place in range(start + 1, end) if (found := entry.match(self.lines[place]))}
            if not listed or "{" in self.lines[start]:
                self.set("curie_map", dict(sorted((known | new).items())))
                return
            place = next((place for place, found in listed.items() if found[2] > prefix), end)
            self._put(place, place, [listed[min(listed)][1] + line for line in header.yaml_lines({prefix: iri})])

    def _put(self, start: int, end: int, lines: list[str]) -> None:
        if start and not self.lines[start - 1].endswith(("\n", "\r")):
            self.lines[start - 1] += self._line_end
        self.lines[start:end] = [line + self._line_end for line in lines]

    def _blocks(self) -> dict[str, tuple[int, int]]:
        """The lines of each entry, less the comments that follow it."""
        starts = [(place, found[1]) for place, line in enumerate(self.lines) if (found := self._entry.match(line))]
        blocks = {}
        for (start, name), (end, _) in zip(starts, [*starts[1:], (len(self.lines), "")], strict=False):
            while self._remark.fullmatch(self.lines[end - 1]):
                end -= 1
            blocks[column_key(name) if column_key(name) in SET_SLOTS else name.strip("\"'")] = start, end
        return blocks
