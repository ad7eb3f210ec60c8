"""What an integration did, as tables, as JSON and as a page."""

import json
import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from curation.formats.io.atomic import replacing
from curation.integration import report_page
from curation.integration.additions import Addition
from curation.integration.conflicts import reason
from curation.integration.measures import Measures
from curation.integration.report_page import Rows
from curation.model import Axiom
from curation.model.errors import UsageError
from curation.model.progress import track
from curation.present import markup

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = {
    "measures": ("ontology", "stage", *Measures._fields),
    "dropped_axioms": ("ontology", "axiom", "reason", "replaced_by", "owl"),
    "changed_mappings": ("ontology", "mapping", "change", "now", "accepted", "reason", "subject", "object"),
}


class Report:
    """Three tables, "measures", "dropped_axioms" and "changed_mappings", and notes. Each is made when first needed."""

    def __init__(self, additions: Sequence[Addition]) -> None:
        self._additions = additions
        added = ", ".join(addition.proposed.target.name for addition in additions)
        self.title = f"Integration of {added} into {additions[0].proposed.source.name}"
        """What was added to what."""
        self.notes = tuple(
            f"{one.proposed.target.name}: {note}" if additions[1:] else note for one in additions for note in one.notes
        )
        """What a curator should know, each as a sentence or two."""
        self.complete = all(addition.complete for addition in additions)
        """Whether the check of the knowledge base's safety could use every axiom in full."""

    @cached_property
    def measures(self) -> Rows:
        """For each new ontology, the figures of the plain union ("before") and of the safe merge ("after")."""
        return [
            {"ontology": addition.proposed.target.name, "stage": stage, **measures._asdict()}
            for addition in self._additions
            for stage, measures in zip(("before", "after"), addition.measures, strict=True)
        ]

    @cached_property
    def dropped_axioms(self) -> Rows:
        """Each axiom that stayed out, in words and in OWL, with the reason and with what stands in for it."""
        rows = []
        for addition in self._additions:
            new, instead = addition.proposed.target, dict[Axiom, list[str]]()
            for axiom, origin in addition.attached.items():
                instead.setdefault(origin, []).append(axiom.sentence(new.label))
            for axiom in track(addition.dropped_axioms, "Writing the report"):
                why, replaced = reason(addition.lost[axiom], addition.proposed.label), "; ".join(instead.get(axiom, ()))
                rows.append((new.name, axiom.sentence(new.label), why, replaced, str(axiom)))
        return [dict(zip(_COLUMNS["dropped_axioms"], row, strict=True)) for row in rows]

    @cached_property
    def changed_mappings(self) -> Rows:
        """Each mapping that was weakened or removed, with the reason."""
        return [
            {
                "ontology": addition.proposed.target.name,
                "mapping": mapping.sentence(addition.proposed.label),
                "change": "weakened" if rest else "removed",
                "now": rest.sentence(addition.proposed.label) if rest else "",
                "accepted": not addition.locked.isdisjoint(mapping.directions),
                "reason": reason(cause, addition.proposed.label),
                "subject": mapping.subject,
                "object": mapping.object,
            }
            for addition in self._additions
            for mapping, rest, cause in track(addition.changed_mappings, "Writing the report")
        ]

    def to_frame(self, table: str = "measures") -> "pd.DataFrame":
        """One of the three tables."""
        import pandas as pd

        if table not in _COLUMNS:
            raise UsageError(f"the report has no table {table!r}; use one of {', '.join(_COLUMNS)}")
        return pd.DataFrame(getattr(self, table), columns=list(_COLUMNS[table]))

    def to_json(self) -> str:
        """The title, `complete`, the notes and the three tables, as one object."""
        whole = {"title": self.title, "complete": self.complete, "notes": self.notes, **self._tables()}
        return json.dumps(whole, ensure_ascii=False, indent=1)

    def to_html(self) -> str:
        """One page that needs nothing else."""
        summary = tally(self._additions, len(self.dropped_axioms))
        return report_page.page(self.title, summary, self._verdict(), self.notes, self._tables())

    def write(self, path: str | os.PathLike[str]) -> Path:
        """Save the report as a page or as JSON, by the end of the name."""
        render = {".html": self.to_html, ".htm": self.to_html, ".json": self.to_json}.get(Path(path).suffix.lower())
        if render is None:
            raise UsageError(f"cannot write a report as {Path(path).name}: end the name in .html or .json")
        content = render().encode()
        with replacing(path) as file:
            file.write(content)
        return Path(path)

    def _tables(self) -> dict[str, Rows]:
        return {table: getattr(self, table) for table in _COLUMNS}

    def _verdict(self) -> str:
        kb = self._additions[0].proposed.source.name
        if self.complete:
            return f"The hierarchy of {kb} is unchanged, and no class became impossible."
        return f"No change to the hierarchy of {kb} and no impossible class was found, but the check was not complete."

    def __len__(self) -> int:
        return 2 * len(self._additions)

    def __repr__(self) -> str:
        return f"<Report: {self.title}>"

    def _repr_html_(self) -> str:
        more = 'See also .to_frame("dropped_axioms") and .to_frame("changed_mappings").'
        notes = (self._verdict(), *self.notes, more)
        return markup.card(self.title, report_page.figures(self.measures), notes=notes)


def tally(additions: Sequence[Addition], dropped_axioms: int) -> str:
    kept = sum(bool(mapping.directions) for addition in additions for mapping in addition.kept)
    removed = [rest is None for addition in additions for _, rest, _ in addition.changed_mappings]
    return (
        f"{markup.counted(kept, 'mapping')} kept ({removed.count(False):,} weakened), "
        f"{removed.count(True):,} removed, {markup.counted(dropped_axioms, 'axiom')} dropped"
    )
