"""Writing a set back into the file that it was read from, so that a diff holds what changed and nothing else.

A row that is as it was read keeps its bytes, and a changed row keeps those of its other cells.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from curation.formats.mappings import header, membership, outgoing, slots
from curation.formats.mappings.header_edits import HeaderText
from curation.formats.mappings.layout import BOM, Layout, Line, places, split_lines
from curation.formats.mappings.prefixes import BUILT_IN, Compressor, is_iri
from curation.formats.mappings.slots import Record, Table
from curation.formats.tables.cells import written_cell
from curation.model.alignment import Alignment
from curation.model.errors import UsageError
from curation.model.mapping import Mapping
from curation.model.mapping_file import MappingFile
from curation.model.values import Values
from curation.model.wording import counted, listed

_AUTHOR, _REVIEWER = ("author_id", "author_label"), ("reviewer_id", "reviewer_label")
_LABELS = ("subject_label", "object_label")


class Written(NamedTuple):
    content: bytes
    companion: bytes
    table: Table
    """Only for its record of what was left out."""


@dataclass
class _Row:
    cells: Record
    line: Line | None = None
    """None for a new row."""
    changes: Record | None = None
    """The cells to write anew."""


def file_of(alignment: Alignment) -> MappingFile | None:
    """The one file that the alignment can be written back into. A sheet's earlier answers are only an input."""
    if isinstance(alignment.ontologies[0], Values):
        return None
    return alignment.files[0] if len(alignment.files) == 1 and alignment.files[0].content else None


def rewritten(alignment: Alignment, file: MappingFile, columns: Collection[str] = ()) -> Written:
    """The file with the alignment's mappings as its rows. `columns` are to be added if it lacks them."""
    return _Writer(alignment, file, columns).written()


def check_columns(columns: Collection[str]) -> None:
    known = (*slots.ROW_SLOTS, *slots.OUR_COLUMNS)
    if isinstance(columns, str) or not all(column in known for column in columns):
        raise UsageError(f'Expected a list of SSSOM\'s columns, such as ["reviewer_id", "comment"]; got {columns!r}')


class _Writer:
    def __init__(self, alignment: Alignment, file: MappingFile, asked: Collection[str]) -> None:
        self._layout = layout = Layout(file)
        self._alignment, self._file, self._asked = layout.with_prefixes(alignment), file, set(asked)
        self._backwards = 2 * len(file.inverted) > len(layout.read_as)
        self._compressor = Compressor(self._alignment.prefixes, alignment.ontologies)
        self._report, self._homeless = Table(), set[str]()
        self._metadata = dict(layout.metadata)
        now, before = outgoing.plain_parts(alignment.metadata), layout.alignment.metadata
        for name in sorted((now.keys() | before.keys()) - {"curie_map"}):
            if now.get(name) != before.get(name):
                self._metadata[membership.opposite(name) if file.inverted else name] = now.get(name) or None

    def written(self) -> Written:
        rows, layout = self._rows(), self._layout
        changed = [row for row in rows if row.changes]
        wanted = self._asked.union(*map(self._needed, changed)).difference(layout.columns)
        if wanted.difference(self._asked).intersection(_REVIEWER):  # A file that names its reviewers names its authors.
            wanted.update(slot for row in changed for slot in _AUTHOR if (row.changes or {}).get(slot))
        wanted |= self._move_credit_down(rows, wanted)
        columns = [*layout.columns, *Table([dict.fromkeys(wanted.difference(layout.columns), "")]).columns]
        for row in changed:
            self._fit(row, columns)
        if self._homeless:
            slots_left_out = listed(sorted(self._homeless), "or")
            self._report.cautions.append(f"the file has no column for {slots_left_out}, so those cells are left out.")
        if added := columns[len(layout.columns) :]:
            outgoing.define_our_columns(self._metadata, added, self._compressor)
            if self._file.published and not self._asked.issuperset(added):
                unasked = listed([column for column in added if column not in self._asked])
                self._report.cautions.append(f"every line changes, since the file needs a place for {unasked}.")
        fresh = Table([dict.fromkeys(added, ""), *(row.changes for row in rows if row.changes)])
        if outgoing.needs_1_1(fresh, [column for column in fresh.columns if column in columns]):
            self._metadata["sssom_version"] = "1.1"
        names = _Row({}, layout.names, dict(zip(added, added, strict=True)))
        body = [(self._text(row, columns), row.line.after if row.line else layout.line_end) for row in (names, *rows)]
        text = "".join(line + (after or layout.line_end) for line, after in body)
        if not [layout.names, *layout.lines.values()][-1].after and text.endswith(layout.line_end):
            text = text.removesuffix(layout.line_end)
        head, companion = self._header(rows)
        return Written((layout.bom + head + text).encode(errors="replace"), companion, self._report)

    def _rows(self) -> list[_Row]:
        layout, taken, new = self._layout, dict[int, Mapping](), list[Mapping]()
        for mapping in self._alignment:
            line = mapping.origin.line if mapping.origin and mapping.origin.file == self._file else 0
            if line not in layout.read_as or (line in taken and mapping != layout.read_as[line]):
                new.append(mapping)
                continue
            if line in taken:  # a row that was made from this one gives way to it
                new.append(taken[line])
            taken[line] = mapping
        # What is now said of a pair takes the line of what was said before.
        vacant = {was.pair: line for line, was in reversed(layout.read_as.items()) if line not in taken}
        fresh = []
        for mapping in new:
            if mapping.pair in vacant:
                taken[vacant.pop(mapping.pair)] = mapping
            else:
                fresh.append(self._new_row(mapping))
        rows = [
            self._old_row(number, taken.get(number))
            for number in layout.lines
            if number in taken or number not in layout.read_as
        ]
        spots = places([row.cells for row in rows], [row.cells for row in fresh])
        ordered = [((place, 1, list[str]()), row) for place, row in enumerate(rows)]
        ordered += [((place, 0, key), row) for (place, key), row in zip(spots, fresh, strict=True)]
        return [row for _, row in sorted(ordered, key=lambda item: item[0])]

    def _old_row(self, number: int, mapping: Mapping | None) -> _Row:
        line, was = self._layout.lines[number], self._layout.read_as[number] if mapping else None
        if mapping is None or was is None or mapping == was:
            return _Row(line.cells, line)
        inverted = number in self._file.inverted
        before = self._record(was, inverted, labelled=())
        other_terms = [label for label, old, new in zip(_LABELS, was.pair, mapping.pair, strict=True) if old != new]
        after = self._record(mapping, inverted, labelled=other_terms if mapping.origin else _LABELS)
        if mapping.origin is None:
            after |= {label: before[label] for label in _LABELS if label in before}
        changes = {slot: after.get(slot, "") for slot in before | after if before.get(slot) != after.get(slot)}
        changes = self._spelled(self._in_its_columns(changes, mapping, was))
        return _Row(line.cells | changes, line, changes)

    def _new_row(self, mapping: Mapping) -> _Row:
        record = self._record(mapping, self._backwards and membership.can_flip(mapping), _LABELS)
        if mapping.predicate is None:
            # A set that says owl:equivalentClass throughout goes on doing so.
            usual = {one.predicate for one in self._layout.written_as.values() if one.relation is mapping.relation}
            if len(usual) == 1 and mapping.directions and not self._backwards:
                record["predicate_id"] = usual.pop() or record["predicate_id"]
        cells = self._spelled(self._in_its_columns(record, mapping, None))
        return _Row(cells, None, cells)

    def _record(self, mapping: Mapping, inverted: bool, labelled: Collection[str]) -> Record:
        """With full IRIs, and the way round that the file has it."""
        ends = zip(_LABELS, self._alignment.ontologies.ends(mapping.pair), strict=True)
        own = dict(mapping.columns)
        labels = {slot: own.get(slot) or outgoing.label_of(*end) for slot, end in ends if slot in labelled}
        mapping = mapping._with_cells(labels)
        record = outgoing.record_of(membership.flipped(mapping) if inverted else mapping, Table())
        record.setdefault("mapping_justification", slots.UNSPECIFIED)
        outgoing.set_aside_measure(record, Table())
        return record

    def _in_its_columns(self, changes: Record, mapping: Mapping, was: Mapping | None) -> Record:
        """Where a published set has no column for the author or the reviewer, a verdict is said in those it has."""
        present = {*self._layout.columns, *self._asked}
        has_only_names = {slot.partition("_")[2] for slot in present.intersection(_AUTHOR + _REVIEWER)} == {"label"}
        for identifier, label in (_AUTHOR, _REVIEWER) if self._file.published else ():
            if changes.get(identifier) and has_only_names:  # An ORCID is text too.
                names = "|".join(filter(None, [changes.get(label), changes[identifier]]))
                changes = {slot: text for slot, text in changes.items() if slot != identifier} | {label: names}
        for author, reviewer in zip(_AUTHOR, _REVIEWER, strict=True):
            if self._file.published and changes.get(author) and author not in present and reviewer in present:
                return {slot: text for slot, text in changes.items() if slot != author} | {reviewer: changes[author]}
        reviewers = {slot: changes[slot] for slot in _REVIEWER if changes.get(slot)}
        if not self._file.published or not reviewers or present.issuperset(reviewers):
            return changes
        if mapping._stance == "accept" and (was is None or was._stance != "accept"):
            authors = {slot.replace("reviewer", "author"): text for slot, text in reviewers.items()}
            unsigned = not any(name.startswith("author") for name, _ in mapping.columns)
            rest = {slot: text for slot, text in changes.items() if not (unsigned and slot in reviewers)}
            return rest | (authors if unsigned else {}) | {"mapping_justification": slots.BY_HAND}
        if mapping._stance == "unsure" and "comment" in present and "reviewer_agreement" not in present:
            said = [dict(mapping.columns).get("comment", ""), f"{', '.join(reviewers.values())} is unsure"]
            rest = {slot: text for slot, text in changes.items() if not slot.startswith("review")}
            return rest | {"comment": "; ".join(filter(None, said))}
        return changes

    def _spelled(self, cells: Record) -> Record:
        """The IRIs of terms as CURIEs."""
        return cells | {slot: self._compressor.compress(cells[slot]) for slot in slots.REQUIRED[:3] if cells.get(slot)}

    def _needed(self, row: _Row) -> set[str]:
        """The columns without which the row would say something else, or be invalid."""
        filled = {slot for slot, text in (row.changes or {}).items() if text}
        if not self._file.published:
            return filled.difference(_LABELS)
        needed = filled.intersection([*slots.REQUIRED, "predicate_modifier"])
        if "reviewer_agreement" in filled:
            needed |= filled.intersection(["reviewer_agreement", *_REVIEWER])
        for side in ("subject", "object"):
            if row.cells.get(f"{side}_id") == slots.NO_TERM and row.line is None:
                needed |= filled.intersection([f"{side}_source"])
            elif not row.cells.get(f"{side}_id"):
                needed |= filled.intersection([f"{side}_type", f"{side}_label"])
        return needed

    def _move_credit_down(self, rows: list[_Row], wanted: set[str]) -> set[str]:
        """What the header says holds for every row, unless some row has its own value. Gives the columns filled."""
        made = [row for row in rows if row.line is None and row.cells["mapping_justification"] == slots.BY_HAND]
        moving = [slot for slot in slots.TOOL if made and self._metadata.get(slot)]
        if self._metadata.get("mapping_date") and (moving or "mapping_date" in wanted):
            moving.append("mapping_date")
        elif self._metadata.get("mapping_date") and made and "mapping_date" not in self._layout.columns:
            self._report.cautions.append(
                f"the header's mapping_date also covers {counted(len(made), 'new row')}, as there is no such column."
            )
        new = set(map(id, made))
        for slot in moving:
            value, self._metadata[slot] = str(self._metadata[slot]), None
            for row in rows:
                if id(row) not in new and not row.cells.get(slot):
                    row.cells, row.changes = row.cells | {slot: value}, (row.changes or {}) | {slot: value}
        return set(moving)

    def _fit(self, row: _Row, columns: list[str]) -> None:
        """Leave out what has no column, and spell the references of the rest."""
        changes = row.changes or {}
        named = any(row.cells.get(slot) for slot in _REVIEWER if slot in columns)
        for slot, text in list(changes.items()):
            if slot not in columns or (slot == "review_date" and text and not named):
                del changes[slot]
                if text and slot not in _LABELS:
                    self._homeless.add(slot)
            elif text and slot in slots.REFERENCES:
                changes[slot] = slots.with_each_value(slot, text, self._compressor.reference)

    def _text(self, row: _Row, columns: list[str]) -> str:
        widened = len(columns) > len(self._layout.columns)
        if row.line and not row.changes and not widened:
            return row.line.text
        model = row.line or next(iter(self._layout.lines.values()), self._layout.names)
        like = model.written
        always = all(cell.startswith('"') for cell in like if cell)
        cells = list(like) if row.line else []
        last = max((place for place, slot in enumerate(columns, 1) if (row.changes or {}).get(slot)), default=0)
        cells += [""] * ((last if row.line and not widened else len(columns)) - len(cells))
        for place, slot in enumerate(columns[: len(cells)]):
            if (text := (row.changes or {}).get(slot)) is not None:
                cells[place] = written_cell(text, "\t", quote=bool(text) and (always or cells[place].startswith('"')))
        return "\t".join(cells)

    def _header(self, rows: list[_Row]) -> tuple[str, bytes]:
        layout, apart = self._layout, self._file.companion.decode()
        if apart:
            text = HeaderText(split_lines(apart.removeprefix(BOM)), "", "\r\n" if "\r\n" in apart else "\n")
        else:
            text = HeaderText(layout.head, "#", layout.line_end)
        changes = {name: value for name, value in self._metadata.items() if value != layout.metadata.get(name)}
        for name, value in changes.items():
            if name in slots.REFERENCES and isinstance(value, str) and (is_iri(value) or ":" in value):
                value = self._compressor.reference(value)
            text.set(name, value and header.ordered(Table(metadata={name: value}))[name])
        # Those that had to be supplied for reading are needed by the next reader too.
        used = {row.cells.get(slot, "").partition(":")[0] for row in rows for slot in slots.REQUIRED[:3]}
        wanted = {prefix: iri for prefix, iri in self._file.prefixes.items() if prefix in used} | self._compressor.used
        known = layout.declared | BUILT_IN
        text.declare({prefix: iri for prefix, iri in wanted.items() if prefix not in known}, layout.declared)
        if apart:
            return "".join(layout.head), (BOM * apart.startswith(BOM) + "".join(text.lines)).encode()
        return "".join(text.lines), b""
