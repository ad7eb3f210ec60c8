"""What an integration did, as tables, as JSON and as a page."""

import json
import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from curation.formats.atomic import replacing
from curation.integration.measures import Measures
from curation.integration.steps import Step
from curation.model import Axiom, markup
from curation.model.errors import UsageError

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = {
    "measures": ("ontology", "stage", *Measures._fields),
    "dropped_axioms": ("ontology", "axiom", "reason", "replaced_by", "owl"),
    "changed_mappings": ("ontology", "mapping", "change", "now", "accepted", "reason", "subject", "object"),
}
_TITLES = {"measures": "Before and after", "dropped_axioms": "Dropped axioms", "changed_mappings": "Changed mappings"}
_LEGEND = (
    "Before is the plain union with all the proposed mappings. Difference counts the subsumptions that are new to the "
    "knowledge base. Ambiguity counts the names that belong to more than one class."
)
_STYLE = (
    ":root{color-scheme:light dark}body{font:15px/1.45 system-ui,sans-serif;margin:2rem auto;max-width:80rem;"
    "padding:0 1rem}table{border-collapse:collapse}th,td{border-bottom:1px solid #8885;padding:.3rem .7rem;"
    "vertical-align:top}tr>:nth-child(n+5){overflow-wrap:anywhere}"
)


class Report:
    """Three tables, "measures", "dropped_axioms" and "changed_mappings", and notes. Each is made when first needed."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self._steps = steps
        added = ", ".join(step.proposed.target.name for step in steps)
        self.title = f"Integration of {added} into {steps[0].proposed.source.name}"
        self.notes = tuple(
            f"{step.proposed.target.name}: {note}" if len(steps) > 1 else note for step in steps for note in step.notes
        )
        self.complete = all(step.complete for step in steps)
        """Whether the check of the knowledge base's safety could use every axiom in full."""

    @cached_property
    def measures(self) -> list[dict[str, Any]]:
        return [
            {"ontology": step.proposed.target.name, "stage": stage, **measures._asdict()}
            for step in self._steps
            for stage, measures in zip(("before", "after"), step.measures, strict=True)
        ]

    @cached_property
    def dropped_axioms(self) -> list[dict[str, Any]]:
        rows = []
        for step in self._steps:
            new, instead = step.proposed.target, dict[Axiom, list[str]]()
            for axiom, origin in step.attached.items():
                instead.setdefault(origin, []).append(axiom.sentence(new.label))
            for axiom in step.dropped_axioms:
                reason, replaced = step.lost[axiom].reason(step.proposed.label), "; ".join(instead.get(axiom, ()))
                rows.append((new.name, axiom.sentence(new.label), reason, replaced, str(axiom)))
        return [dict(zip(_COLUMNS["dropped_axioms"], row, strict=True)) for row in rows]

    @cached_property
    def changed_mappings(self) -> list[dict[str, Any]]:
        return [
            {
                "ontology": step.proposed.target.name,
                "mapping": mapping.sentence(step.proposed.label),
                "change": "weakened" if rest else "removed",
                "now": rest.sentence(step.proposed.label) if rest else "",
                "accepted": not step.locked.isdisjoint(mapping.directions),
                "reason": cause.reason(step.proposed.label),
                "subject": mapping.subject,
                "object": mapping.object,
            }
            for step in self._steps
            for mapping, rest, cause in step.changed_mappings
        ]

    def to_frame(self, table: str = "measures") -> "pd.DataFrame":
        import pandas as pd

        if table not in _COLUMNS:
            raise UsageError(f"the report has no table {table!r}; use one of {', '.join(_COLUMNS)}")
        return pd.DataFrame(getattr(self, table), columns=list(_COLUMNS[table]))

    def to_json(self) -> str:
        tables = {table: getattr(self, table) for table in _COLUMNS}
        whole = {"title": self.title, "complete": self.complete, "notes": self.notes, **tables}
        return json.dumps(whole, ensure_ascii=False, indent=1)

    def to_html(self) -> str:
        """One page that needs nothing else."""
        title = markup.escape(self.title)
        notes = "".join(f"<li>{markup.escape(note)}</li>" for note in (*self.notes, _LEGEND))
        tables = "".join(
            f"<h2>{heading}</h2>{self._table(table) if getattr(self, table) else '<p>None.</p>'}"
            for table, heading in _TITLES.items()
        )
        return (
            f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
            f'<meta name="viewport" content="width=device-width"><style>{_STYLE}</style></head>'
            f"<body><h1>{title}</h1><ul>{notes}</ul>{tables}</body></html>\n"
        )

    def write(self, path: str | os.PathLike[str]) -> Path:
        """Save the report as a page or as JSON, by the end of the name."""
        render = {".html": self.to_html, ".htm": self.to_html, ".json": self.to_json}.get(Path(path).suffix.lower())
        if render is None:
            raise UsageError(f"cannot write a report as {Path(path).name}: end the name in .html or .json")
        content = render().encode()
        with replacing(path) as file:
            file.write(content)
        return Path(path)

    def _table(self, table: str) -> markup.Html:
        hidden = ("ontology",) if len(self._steps) == 1 else ()
        columns = [column for column in _COLUMNS[table] if column not in hidden]
        rows = ([_shown(row[column]) for column in columns] for row in getattr(self, table))
        return markup.table([column.replace("_", " ") for column in columns], rows)

    def __len__(self) -> int:
        return 2 * len(self._steps)

    def __repr__(self) -> str:
        return f"<Report: {self.title}>"

    def _repr_html_(self) -> str:
        more = 'See also .to_frame("dropped_axioms") and .to_frame("changed_mappings").'
        return markup.card(self.title, self._table("measures"), notes=(*self.notes, _LEGEND, more))


def _shown(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else ""
    return f"{value:,}" if isinstance(value, int) else value
