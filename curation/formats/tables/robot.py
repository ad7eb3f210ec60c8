"""A ROBOT template as a list of terms. Its second row says what the columns mean, whatever their headings are."""

import re

from curation.formats.io.streams import Source
from curation.formats.tables.sheets import Sheet
from curation.model.wording import counted

_ANNOTATION = r"A[LT]? '?({})'?(@[\w-]+|\^\^\S+)?"
_OBO_IN_OWL = "(oboInOwl|oio):"
_COLUMNS = {
    "iri": "ID",
    "preferredlabel": "LABEL|" + _ANNOTATION.format("(rdfs:)?label"),
    "parent": "S?C %",
    "definition": _ANNOTATION.format("IAO:0000115|definition"),
    "synonym": _ANNOTATION.format(
        f"{_OBO_IN_OWL}hasExactSynonym|has.exact.synonym|IAO:0000118|alternative (term|label)|skos:altLabel"
    ),
    "xref": _ANNOTATION.format(f"{_OBO_IN_OWL}hasDbXref|database.cross.reference"),
    "obsolete": _ANNOTATION.format("(owl:)?deprecated"),
    "replacedby": "AI? (IAO:0100001|'?term replaced by'?)",
}
"""The template strings, by the name that a list of terms has for such a column."""
_KINDS = {
    "class": "Class",
    "objectproperty": "ObjectProperty",
    "dataproperty": "DataProperty",
    "datatypeproperty": "DataProperty",
    "annotationproperty": "AnnotationProperty",
    "datatype": "Datatype",
}
_EXPRESSION = re.compile(r"['(]|\b(some|only|value|min|max|exactly|and|or|not) ")


def is_template(cells: list[str]) -> bool:
    return "ID" in cells and any(cell != "ID" and _column(cell) for cell in cells)


def to_term_list(source: Source, sheet: Sheet, strings: list[str]) -> dict[int, str]:
    """Rename the columns, and put each value of a cell on a line of its own. Gives what each row declares."""
    strings = strings[: len(sheet.columns)]
    names = list(map(_column, strings))
    sheet.columns = [name or f"other {heading}" for name, heading in zip(names, sheet.columns, strict=True)]
    labels = {row.cells[place] for place, name in enumerate(names) if name == "preferredlabel" for row in sheet.rows}
    kinds, skipped = {}, list[int]()
    for number, cells in sheet.rows:
        said = dict(zip(strings, cells, strict=False))
        # Any other type is the class of an individual.
        kind = re.sub(r"^(owl|rdfs):| ", "", said.get("TYPE", "").lower()) or "class"
        kinds[number] = _KINDS.get(kind, "NamedIndividual")
        for place, string in enumerate(strings):
            joiner = string.partition(" SPLIT=")[2]
            values = [value.strip() for value in (cells[place].split(joiner) if joiner else [cells[place]])]
            if names[place] == "parent":
                # The older "C %" means whatever the row's CLASS_TYPE says.
                is_below = string.startswith("S") or said.get("CLASS_TYPE", "").lower() in ("", "subclass")
                stated = [re.sub(r"^'([^']*)'$", r"\1", value) for value in values if value]
                values = [value for value in stated if is_below and (value in labels or not _EXPRESSION.search(value))]
                skipped += [number] * (len(stated) - len(values))
            cells[place] = "\n".join(values)
    if skipped:
        source.warn(
            f"Only named parents are read from a template: skipped {counted(len(skipped), 'other statement')} "
            f"of {source.name}, first in row {skipped[0]}."
        )
    return kinds


def _column(string: str) -> str | None:
    string = " ".join(string.split()).partition(" SPLIT=")[0]
    return next((name for name, pattern in _COLUMNS.items() if re.fullmatch(pattern, string)), None)
