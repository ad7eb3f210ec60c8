"""Which replacements of obsolete terms need no judgement: those after which an audit finds nothing new."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from curation.model import Alignment, Mapping
from curation.model.chains import reached
from curation.violations.audit import rows, terms
from curation.violations.audit.finding import RowFinding
from curation.violations.audit.terms import Terms
from curation.violations.collection import Violations


def vetted(
    found: list[RowFinding],
    alignment: Alignment,
    known: Terms,
    parts: Sequence[Violations],
    judged: Container[tuple[str, str]],
) -> list[RowFinding]:
    """The same findings, but a fix is left to the curator if its new row would have a finding, or was `judged`."""
    heirs = {one: one.fix.replacement for one in found if one.fix and one.fix.automatic and one.fix.replacement}
    if not heirs:
        return found
    old = {id(one.mapping) for one in heirs}
    near = {id(row): row for heir in heirs.values() for iri in heir.pair for row in alignment.involving(iri)}
    after = alignment.with_mappings((*(row for key, row in near.items() if key not in old), *heirs.values()))
    faults = [*rows.findings(after, known), *terms.findings(after, known)]
    doubtful = {id(row) for one in faults for row in (one.mapping, *one.others)}
    doubtful.update(id(heir) for heir in heirs.values() if heir.pair in judged)
    for part in parts:
        doubtful.update(map(id, _harmful([heir for heir in heirs.values() if id(heir) not in doubtful], part)))
    return [
        replace(one, fix=replace(one.fix, automatic=False))
        if one.fix and one.fix.replacement and id(one.fix.replacement) in doubtful
        else one
        for one in found
    ]


def _harmful(heirs: list[Mapping], part: Violations) -> Iterator[Mapping]:
    """Those that, one after another, would make a class unsatisfiable or join terms that are to stay apart."""
    reasoner, alignment = part.reasoner, part.alignment
    if alignment.edited(mappings=(*alignment, *heirs)).can_collide:
        live = [row for row in alignment if not terms.has_obsolete_term(row, alignment)]
        whole = alignment.edited(mappings=(*live, *heirs))
        yield from (heir for heir in heirs if whole.apart.within(reached(heir.subject, whole.partners)))
    if (
        reasoner.changed(add=[way for heir in heirs for way in heir.directions]).newly_unsatisfiable()
        > reasoner.newly_unsatisfiable()
    ):
        for heir in heirs:
            if (tried := reasoner.changed(add=heir.directions)).newly_unsatisfiable() > reasoner.newly_unsatisfiable():
                yield heir
            else:
                reasoner = tried
