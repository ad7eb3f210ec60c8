"""The YAML header of an SSSOM file, both ways."""

import re
from itertools import accumulate
from typing import Any

import yaml

from curation.formats.mappings.report import Fault, Report
from curation.formats.mappings.slots import LOWEST, MULTIVALUED, SET_SLOTS, Table, split_values
from curation.formats.tables.records import Row, column_key
from curation.model.wording import quoted

_DEEPEST = 20
_BRACKET = re.compile(r"[\[\]{}]")
_PREFIX_LINE = re.compile(r"""\s+["']?([\w.-]+)["']?:\s+["']?(\w+:[^\s"']+)""")


class _Loader(yaml.BaseLoader):
    """Keeps every value as text, so that version 1.10 and the prefix NO survive."""

    def compose_node(self, parent: Any, index: Any) -> Any:
        if self.check_event(yaml.AliasEvent):
            raise yaml.MarkedYAMLError(problem="an alias is not allowed here", problem_mark=self.get_mark())
        return super().compose_node(parent, index)

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        found: dict[str, Any] = {}
        for key_node, value_node in node.value:
            key, value = str(self.construct_object(key_node, deep)), self.construct_object(value_node, deep)
            if found.setdefault(key, value) != value:
                raise yaml.MarkedYAMLError(problem=f"{key} has two values", problem_mark=key_node.start_mark)
        return found


class _Dumper(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def choose_scalar_style(self) -> Any:
        # Double quotes keep a value on its own line, whatever it holds.
        return '"' if super().choose_scalar_style() else ""


def from_comments(comments: list[Row], report: Report) -> dict[str, Any]:
    """The metadata behind the `#` signs. Lines of prose above it are skipped."""
    lines = [Row(number, [re.sub(r"^[ \t]+", _as_spaces, text[1:])]) for number, (text,) in comments]
    start = next((place for place, line in enumerate(lines) if re.match(r"\s*\S+:(\s|$)", line.cells[0])), len(lines))
    if prose := [text for _, (text,) in lines[:start] if text.strip("#- ")]:
        report.notes.append(f"Skipped a comment that is no metadata: {quoted(prose[0].strip()[:80])}.")
    return from_yaml(lines[start:], report)


def from_yaml(lines: list[Row], report: Report) -> dict[str, Any]:
    texts = [text for _, (text,) in lines]
    document = "\n".join(texts) + "\n"
    try:
        # PyYAML would take seconds to run into the same error.
        if max(accumulate(1 if sign in "[{" else -1 for sign in _BRACKET.findall(document)), default=0) > _DEEPEST**2:
            raise RecursionError
        found = yaml.load(document, _Loader)
        if found is None or isinstance(found, dict):
            return found or {}
        report.faults.append(Fault(None, "", "it must be lines of the form “name: value”"))
    except (yaml.YAMLError, RecursionError, ValueError, OverflowError) as error:
        mark = getattr(error, "problem_mark", None)
        number, (text,) = lines[min(mark.line, len(lines) - 1) if mark else 0]
        problem = getattr(error, "problem", None) or getattr(error, "reason", "it is nested too deeply or garbled")
        hint = "; put quotes around a value that holds “: ”" if "mapping values" in problem else ""
        report.faults.append(Fault(number, "", f"the header is no valid YAML: {problem}{hint}", text.strip()))
    # The prefixes are still picked out, so that the rows can be checked.
    return {"curie_map": {match[1]: match[2] for text in texts if (match := _PREFIX_LINE.match(text))}}


def table_with(header: dict[str, Any], report: Report) -> Table:
    """An empty table with this header, whose standard slots are checked for their shape."""
    table = Table()
    for name, value in header.items():
        slot = column_key(name) if column_key(name) in SET_SLOTS else name
        if value in ("", None, [], {}):
            continue
        if _depth(value) > _DEEPEST:
            report.faults.append(Fault(None, slot, "it is nested too deeply"))
        elif slot == "curie_map":
            if isinstance(value, dict) and all(isinstance(iri, str) for iri in value.values()):
                table.prefixes = {prefix: iri.strip() for prefix, iri in value.items() if iri.strip()}
            else:
                report.faults.append(Fault(None, slot, "it must be indented lines of the form “PREFIX: IRI”"))
        elif slot == "extension_definitions":
            if isinstance(value, list) and all(_is_definition(definition) for definition in value):
                table.metadata[slot] = value
            else:
                report.faults.append(Fault(None, slot, "each must have a slot_name"))
        elif slot in MULTIVALUED and isinstance(value, str):
            table.metadata[slot] = split_values(value)
        else:
            table.metadata[slot] = value
    return table


def ordered(table: Table) -> dict[str, Any]:
    """The whole header as it is written: the standard slots first, and numbers as numbers."""
    header = {**table.metadata, "curie_map": dict(sorted(table.prefixes.items()))}
    for slot in LOWEST.keys() & header.keys():
        if re.fullmatch(r"[0-9]*\.?[0-9]+", str(header[slot])):
            header[slot] = float(header[slot])
    names = [slot for slot in SET_SLOTS if slot in header] + sorted(header.keys() - set(SET_SLOTS))
    return {name: header[name] for name in names}


def comment_lines(table: Table) -> list[str]:
    return ["#" + line for line in yaml_lines(ordered(table))]


def yaml_lines(entries: dict[str, Any]) -> list[str]:
    return yaml.dump(entries, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=2**30).split("\n")[:-1]


def _as_spaces(indent: re.Match[str]) -> str:
    return indent[0].replace("\t", "  ")


def _is_definition(value: Any) -> bool:
    return isinstance(value, dict) and "slot_name" in value and all(isinstance(part, str) for part in value.values())


def _depth(value: Any) -> int:
    depth, level = 0, [value]
    while level := [part for item in level if isinstance(item, list | dict) for part in _parts(item)]:
        depth += 1
    return depth


def _parts(value: list[Any] | dict[str, Any]) -> list[Any]:
    return list(value.values()) if isinstance(value, dict) else value
