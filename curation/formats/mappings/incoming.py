"""From a table of text to mappings, with every fault on record."""

import datetime
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from urllib.parse import unquote

from curation.formats.io.streams import Source
from curation.formats.mappings import slots
from curation.formats.mappings.prefixes import BUILT_IN, PREFIX, expand, is_iri, namespace_in
from curation.formats.mappings.report import Fault, Report
from curation.formats.mappings.slots import Record, Spelled, Table
from curation.formats.registry import Reader
from curation.model.evidence import Evidence
from curation.model.mapping import Mapping, Relation
from curation.model.ontology import Ontology
from curation.model.progress import track
from curation.model.vocabulary import local_name
from curation.model.wording import counted

_IF_A_CODE = ", nor a code in any ontology or list of terms that was given with it"
_DATE = re.compile(r"([0-9]{4})[-/]([0-9]{1,2})[-/]([0-9]{1,2})(?:[T ]00:00(?::00)?)?")
_CURIE = re.compile(r"([\w.-]+):(\S*)")
_WORDS = {
    **{f"{relation}{ending}": relation for relation in Relation for ending in ("", "match", " match")},
    **dict.fromkeys(("=", "==", "≡", "equivalent", "equivalence"), Relation.EXACT),
    **dict.fromkeys(("<", "<=", "≤", "⊑"), Relation.BROAD),
    **dict.fromkeys((">", ">=", "≥", "⊒"), Relation.NARROW),
}
_PREDICATES = {iri.lower(): iri for iri in slots.RELATIONS}
_CHECKED = slots.REFERENCES | slots.DATES | slots.LOWEST.keys() | {slots.VERDICT, "subject_type", "object_type"}
_MATCH_TYPES = {
    "lexical": "LexicalMatching",
    "logical": "LogicalReasoning",
    "humancurated": "ManualMappingCuration",
    "complex": "CompositeMatching",
    "semanticsimilarity": "SemanticSimilarityThresholdMatching",
    "unspecified": "UnspecifiedMatching",
}
_JUSTIFICATIONS = {form.lower(): one for one in slots.JUSTIFICATIONS_1_0 for form in (one, expand(one, BUILT_IN))}


@dataclass
class Incoming:
    """What a reader found, and what its format allows."""

    table: Table
    numbers: list[int]
    """Where each record stands in its file."""
    any_iri: bool = False
    """Identifiers are IRIs, whatever they look like, and any text is a relation."""
    any_score: bool = False
    """Confidences are matchers' scores, some of which pass 1."""
    has_codes: bool = False
    """Its terms may be bare codes, or IRIs that the reader made of codes, which are to be looked up."""
    missing: tuple[str, ...] = ()
    """Required columns whose absence has been reported once for all rows."""
    content: bytes = b""
    """The file, if it is an SSSOM table that can be written back in place."""
    companion: bytes = b""


def agreeing(relation: str, predicate: str) -> bool:
    """Whether `predicate` spells out `relation`, a word or a symbol. If not, one was edited: the relation counts."""
    if relation == "%" or not predicate:
        return predicate == slots.DISJOINT
    return _WORDS.get(relation.lower()) is slots.RELATIONS.get(predicate, Relation.OTHER)


@dataclass(frozen=True)
class AlignmentReader(Reader):
    read: Callable[[Source, Report], Incoming | None]
    """None leaves the file to the next best fit."""


class Interpreter:
    def __init__(self, incoming: Incoming, report: Report) -> None:
        table = incoming.table
        self._incoming, self._table, self._report, self._raw = incoming, table, report, incoming.any_iri
        self._prefixes = table.prefixes | BUILT_IN
        self._used: dict[str, str] = {}
        self._predicates: dict[str, tuple[Relation, str | None]] = {}
        self._cells: dict[tuple[str, str], tuple[str, str]] = {}
        self._row: int | None = None
        for prefix, iri in table.prefixes.items():
            if BUILT_IN.get(prefix, iri) != iri:
                report.doubts.append(Fault(None, "curie_map", f"the built-in prefix {prefix} keeps its meaning", iri))

    @property
    def prefixes(self) -> dict[str, str]:
        """Those that the rows used come first, so that they win over another name for the same namespace."""
        return {prefix: iri for prefix, iri in (self._used | self._prefixes).items() if prefix not in BUILT_IN}

    def borrow_prefixes(self, ontologies: Sequence[Ontology]) -> None:
        """Give undeclared prefixes the meaning that they have in the ontologies, where that is one meaning."""
        meanings: dict[str, set[str]] = {}
        for record in () if self._raw else self._table.records:
            for curie in map(record.get, slots.REQUIRED[:3]):
                prefix = (curie or "").partition(":")[0]
                if curie and prefix not in self._prefixes and ":" in curie and not is_iri(curie):
                    found = meanings.setdefault(prefix, set())
                    found.update(filter(None, (namespace_in(curie, ontology) for ontology in ontologies)))
        if taken := {prefix: found.pop() for prefix, found in meanings.items() if len(found) == 1}:
            self._prefixes |= taken
            listed = ", ".join(f"{prefix} as {iri}" for prefix, iri in taken.items())
            self._report.notes.append(f"Took undeclared prefixes from the ontologies: {listed}.")

    def check_metadata(self) -> None:
        metadata = self._table.metadata
        for slot, value in metadata.items():
            if slot in _CHECKED and isinstance(value, str):
                metadata[slot] = self._cell(slot, value)
            elif slot in _CHECKED and isinstance(value, list):
                metadata[slot] = [self._cell(slot, str(item)) for item in value]
            elif slot in ("license", "mapping_set_id") and not is_iri(str(value)):
                self._report.doubts.append(Fault(None, slot, "it should be a web address", str(value)))

    def mappings(self) -> list[Mapping]:
        """The table's records, which are used up."""
        self._trim_column_names()
        rows = zip(self._incoming.numbers, track(self._table.records, f"Checking {self._report.name}"), strict=True)
        judged = sum(slots.VERDICT in record for record in self._table.records)
        if judged:
            self._report.notes.append(
                f"{counted(judged, 'row')} came with a verdict, which takes effect only in a workspace: "
                "see import_verdicts."
            )
        return [self._mapping(number, record) for number, record in rows]

    def legible_mappings(self) -> list[tuple[int, Mapping]]:
        """Each with its number, less those whose terms, predicate or modifier have a fault."""
        rows = zip(self._incoming.numbers, self.mappings(), strict=True)
        if not set(self._incoming.missing).isdisjoint(slots.STATEMENT):
            return []
        faulty = {fault.row for fault in self._report.faults if fault.column in slots.STATEMENT}
        return [row for row in rows if row[0] not in faulty]

    def _trim_column_names(self) -> None:
        """JSON and RDF allow names that no table could hold: empty ones, and those that differ only in padding."""
        taken = set(self._table.columns)
        for column in sorted(column for column in taken if not column or column != column.strip()):
            name = column.strip() or "column"
            while name in taken:
                name += "_"
            taken.add(name)
            for record in self._table.records:
                if column in record:
                    record[name] = record.pop(column)

    def _mapping(self, number: int, record: Record) -> Mapping:
        self._row = number
        subject, object_ = self._end(record, "subject"), self._end(record, "object")
        stated = record.pop("predicate_id", "")
        relation, predicate = self._predicates.get(stated) or self._predicate(stated)
        confidence = self._confidence(record.pop("confidence")) if "confidence" in record else None
        if "mapping_justification" not in record and "match_type" in record:
            record["mapping_justification"] = self._older_justification(record)
        if "mapping_justification" not in record:
            self._fault("mapping_justification", f"it is empty; {slots.UNSPECIFIED} will do")
        for slot in [slot for slot in record if slot in _CHECKED]:
            record[slot] = self._cell(slot, record[slot])
        modifier = record.pop("predicate_modifier", "")
        if modifier.lower() not in ("", "not"):
            self._fault("predicate_modifier", "it must be Not, or empty", modifier)
        if (disputed := slots.disputed(record)) and modifier:
            record["predicate_modifier"] = "Not"
        justification = record.get("mapping_justification", "")
        if justification == slots.UNSPECIFIED:
            del record["mapping_justification"]
        evidence: tuple[Evidence, ...] = ()
        if slots.EVIDENCE in record:
            tool = record.get("mapping_tool") or str(self._table.metadata.get("mapping_tool", "file"))
            kind = local_name(expand(justification, BUILT_IN))
            evidence = tuple(
                Evidence(tool, text, None, kind) for text in slots.split_values(record.pop(slots.EVIDENCE))
            )
        columns = tuple(sorted(record.items()))
        record.clear()
        return Mapping(subject, object_, relation, confidence, evidence, predicate, disputed or bool(modifier), columns)

    def _older_justification(self, record: Record) -> str:
        kinds = {_MATCH_TYPES.get(kind.rpartition(":")[2].lower()) for kind in slots.split_values(record["match_type"])}
        if None in kinds or not kinds:
            self._report.doubts.append(Fault(self._row, "match_type", "SSSOM has no such type", record["match_type"]))
            return slots.UNSPECIFIED
        if len(kinds) > 1:
            return "semapv:CompositeMatching"
        del record["match_type"]
        return f"semapv:{kinds.pop()}"

    def _end(self, record: Record, side: str) -> str:
        column, label = f"{side}_id", record.get(f"{side}_label", "")
        value = record.pop(column, "")
        if value:
            return value if self._raw else self._iri(column, value, label)
        kind = record.get(f"{side}_type") or str(self._table.metadata.get(f"{side}_type", ""))
        if kind.lower() != slots.LITERAL:
            self._fault(column, "it is empty")
        elif not label:
            self._fault(f"{side}_label", "a literal needs a label")
        return ""

    def _iri(self, column: str, value: str, label: str = "") -> str:
        prefix, colon, local = value.partition(":")
        if colon and prefix in self._prefixes and not local.startswith("//"):
            self._used[prefix] = namespace = self._prefixes[prefix]
            return namespace + local
        if is_iri(bare := value.removeprefix("<").removesuffix(">")):
            return bare
        if colon and (respelled := self._respelled(prefix)):
            self._report.doubts.append(Fault(self._row, column, f"read the prefix {prefix} as {respelled}"))
            return self._iri(column, f"{respelled}:{local}")
        if _CURIE.fullmatch(value):
            self._fault(column, f"the prefix {prefix} is not declared; add it to curie_map, or supply it", value)
        elif _CURIE.fullmatch(label):
            self._fault(column, "it is no identifier, but the label is one: are the two columns swapped", value)
        else:
            self._fault(column, "it is neither a CURIE nor an IRI" + _IF_A_CODE * self._incoming.has_codes, value)
        return ""

    def _respelled(self, prefix: str) -> str | None:
        alike = [known for known in self._prefixes if known.lower() == prefix.lower() and known != prefix]
        return alike[0] if len(alike) == 1 else None

    def _predicate(self, text: str) -> tuple[Relation, str | None]:
        found: tuple[Relation, str | None]
        if not text:
            self._fault("predicate_id", "it is empty")
            return Relation.OTHER, None
        if text.lower() in _WORDS:
            found = _WORDS[text.lower()], None
        elif text == "%":
            found = Relation.OTHER, slots.DISJOINT
        elif text == "?" or (self._raw and not is_iri(expand(text, self._prefixes))):
            found = Relation.OTHER, text
        elif iri := self._iri("predicate_id", text):
            iri = _PREDICATES.get(iri.lower(), iri)
            relation = slots.RELATIONS.get(iri, Relation.OTHER)
            stated = unquote(iri.removeprefix(slots.SYMBOL)) if iri.startswith(slots.SYMBOL) else iri
            found = relation, None if iri in (slots.SKOS_PREDICATES.get(relation), slots.SYMBOL + "other") else stated
        else:
            return Relation.OTHER, None
        self._predicates[text] = found
        return found

    def _confidence(self, text: str) -> float | None:
        if text.lower() in ("nan", "na", "n/a"):
            self._report.doubts.append(Fault(self._row, "confidence", "read as missing", text))
            return None
        if problem := _number_problem(text, 0):
            kept = (
                self._incoming.any_score
                and bool(slots.NUMBER.fullmatch(text.replace(",", ".")))
                and math.isfinite(float(text.replace(",", ".")))
            )
            (self._report.doubts if kept else self._report.faults).append(Fault(self._row, "confidence", problem, text))
            if not kept:
                return None
        number = Spelled(text.replace(",", "."))
        number.text = text.replace(",", ".")
        return number

    def _cell(self, slot: str, text: str) -> str:
        """The cell in its standard spelling. Most columns repeat a few values, so each is judged once."""
        if (slot, text) not in self._cells:
            self._cells[slot, text] = self._judge(slot, text)
        standard, problem = self._cells[slot, text]
        if problem:
            grave = slot in slots.LOWEST or slot in ("mapping_justification", slots.VERDICT)
            (self._report.faults if grave else self._report.doubts).append(Fault(self._row, slot, problem, text))
        return standard

    def _judge(self, slot: str, text: str) -> tuple[str, str]:
        if slot in slots.LOWEST:
            return text.replace(",", "."), _number_problem(text, slots.LOWEST[slot])
        if slot in slots.DATES:
            try:
                year, month, day = map(int, found.groups()) if (found := _DATE.fullmatch(text)) else (0, 0, 0)
                return datetime.date(year, month, day).isoformat(), ""
            except ValueError:
                return text, "it is no date of the form YYYY-MM-DD, and is kept as text"
        if slot == slots.VERDICT:
            return (text.lower() if text.lower() in slots.VERDICTS else text), ""
        if slot == "mapping_justification":
            text = _JUSTIFICATIONS.get(text.lower(), text)
        if slot not in slots.REFERENCES:
            return text.lower(), ""
        problem = max((self._reference(value)[1] for value in slots.values_of(slot, text)), default="")
        return slots.with_each_value(slot, text, lambda value: self._reference(value)[0]), problem

    def _reference(self, value: str) -> tuple[str, str]:
        if (iri := expand(value, self._prefixes)).startswith(slots.TEXT):
            return unquote(iri.removeprefix(slots.TEXT)), ""
        prefix, colon, _ = value.partition(":")
        if colon and prefix in self._prefixes:
            self._used[prefix] = self._prefixes[prefix]
        elif value and not is_iri(value):
            undeclared = colon and PREFIX.fullmatch(prefix)
            return value, f"the prefix {prefix} is not declared" if undeclared else "it is no CURIE"
        return value, ""

    def _fault(self, column: str, problem: str, value: str = "") -> None:
        if column not in self._incoming.missing:
            self._report.faults.append(Fault(self._row, column, problem, value))


def _number_problem(text: str, lowest: int) -> str:
    if not slots.NUMBER.fullmatch(text.replace(",", ".")):
        return f"it must be a number from {lowest} to 1"
    return "" if lowest <= float(text.replace(",", ".")) <= 1 else f"it is outside {lowest} to 1; nothing was rescaled"
