"""What is at stake in a verdict: the one violation that is most worth drawing."""

from collections.abc import Iterator
from itertools import islice

from curation.violations import Violation, ViolationKind, Violations
from curation.workspace.decisions.preview import Preview
from curation.workspace.queries.review import Row

_CAUSES_TRIED = 20
_VIOLATIONS_TRIED = 3


def at_stake(shown: Row, violations: Violations, accepting: Preview, rejecting: Preview) -> Violation | None:
    mapping = shown.mapping

    def suspects() -> Iterator[Violation]:
        if accepting.broken:
            yield from accepting.of_kind(ViolationKind.UNSATISFIABLE)[0]
        elif mended := set(rejecting.mended):
            # Whatever is mended needed this mapping, whether or not it is a root cause.
            if not mended.isdisjoint(violations.reasoner.root_causes()):
                yield from (one for one in violations.of_kind(ViolationKind.UNSATISFIABLE) if one.terms[0] in mended)
            yield violations.explain(min(mended.intersection(mapping.pair) or mended))
        else:
            if shown.conflicts_with:
                yield from violations.of_kind(ViolationKind.UNSATISFIABLE)[:_CAUSES_TRIED]
            for kind in (
                ViolationKind.COLLISION,
                ViolationKind.ONE_TO_MANY,
                ViolationKind.NEW_EQUIVALENCE,
                ViolationKind.NEW_SUBSUMPTION,
            ):
                yield from islice((*accepting.of_kind(kind)[0], *rejecting.of_kind(kind)[1]), _VIOLATIONS_TRIED)

    return next((one for one in suspects() if any(used.pair == mapping.pair for used in one.mappings)), None)
