"""What a workspace exports."""

import os
from dataclasses import replace
from pathlib import Path

from curation.model import Alignment, Mapping
from curation.model.errors import UsageError
from curation.model.vocabulary import NO_TERM_FOUND
from curation.workspace.decisions import log
from curation.workspace.decisions.curators import ORCID_PREFIX
from curation.workspace.decisions.edition import is_link, side_number
from curation.workspace.decisions.rulings import Status, asserted, definite
from curation.workspace.decisions.state import State

_HOLD_NO_MATCH = ("sssom", "sssom-csv", "sssom-json", "csv", "xlsx")


def export(
    state: State, path: str | os.PathLike[str], reviewed_only: bool, rejections: str, format: str | None
) -> tuple[Path, ...]:
    from curation.formats import exporting

    if rejections not in ("apart", "inside", "omit"):
        raise UsageError(f'rejections is "apart", "inside" or "omit", not {rejections!r}.')
    format = exporting.export_format(path, format=format)
    alignment = replace(state.alignment, prefixes=ORCID_PREFIX | state.alignment.prefixes)
    mappings = [one for one in alignment if not reviewed_only or (is_link(one) and state.is_accepted(one.pair))]
    if format in _HOLD_NO_MATCH:
        mappings += _unmatched(state)
    denials = _denials(state)
    if rejections == "inside":
        mappings += denials
    written = [exporting.export(alignment.with_mappings(mappings), path, format=format)]
    beside = _beside(written[0])
    # One left by an earlier export must not go on denying what has since been accepted.
    if rejections == "apart" and (denials or beside.exists()):
        metadata = {name: value for name, value in alignment.metadata.items() if name == "license"}
        denied = Alignment(alignment.source, alignment.target, denials, metadata=metadata, prefixes=alignment.prefixes)
        written.append(exporting.export(denied, beside))
    return tuple(written)


def _denials(state: State) -> tuple[Mapping, ...]:
    found = []
    for _, ruling in sorted(state.rulings.items()):
        if ruling.status is Status.REJECTED and ruling.decisions:
            mapping = ruling.mapping
            # On a denial, a confidence would be read as confidence in the denial.
            scored = mapping.confidence is not None and 0 <= mapping.confidence <= 1
            columns = ({"similarity_score": f"{mapping.weight:.3g}"} if scored else {}) | dict(mapping.columns)
            denial = replace(mapping, negated=True, confidence=None, columns=tuple(columns.items()))
            found.append(asserted(denial, definite(ruling.decisions)))
    return tuple(found)


def _unmatched(state: State) -> list[Mapping]:
    """Rows for the terms without a match, but for those that another curator has mapped."""
    accepted = [pair for pair in state.rulings if state.is_accepted(pair)]
    matched = [{pair[side] for pair in accepted} for side in (0, 1)]
    return [
        asserted(Mapping(iri, NO_TERM_FOUND) if side == "source" else Mapping(NO_TERM_FOUND, iri), list(decisions))
        for (_, (side, iri)), decisions in state.marked(log.NO_MATCH)
        if iri not in matched[side_number(side)]
    ]


def _beside(path: Path) -> Path:
    stem = Path(path.name.removesuffix(".gz")).stem.removesuffix(".sssom")
    return path.with_name(f"{stem}.rejected.sssom.tsv")
