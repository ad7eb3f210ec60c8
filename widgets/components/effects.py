"""What a verdict would do, in a few words and as a violation to draw."""

from collections.abc import Callable, Iterator
from itertools import islice

from curation.present.markup import Html, counted
from curation.violations import Violation, ViolationKind, Violations
from curation.workspace.decisions.preview import Preview
from curation.workspace.queries.review import Row
from widgets.framework.elements import join, tag

_MILD = {
    ViolationKind.NEW_EQUIVALENCE: "merged term",
    ViolationKind.NEW_SUBSUMPTION: "new parent",
    ViolationKind.ONE_TO_MANY: "one-to-many group",
}
_CAUSES_TRIED = 20
_VIOLATIONS_TRIED = 3


def grave_effects(preview: Preview) -> Html:
    return join(
        _effect("bad", "puts {} in conflict", len(preview.contested), "accepted mapping"),
        _effect("bad", "makes {} impossible", len(preview.broken), "term"),
        _effect("bad", "sets aside {}", len(preview.set_aside), "other mapping"),
        _effect("good", "mends {}", len(preview.mended), "impossible term"),
        _effect("good", "brings back {}", len(preview.returned), "mapping"),
    )


def mild_effects(preview: Preview) -> Html:
    """Net figures, since a violation that only changes its shape both goes and appears."""
    # An impossible term hides its milder violations, so mending it would seem to cause them.
    if preview.mended or preview.broken:
        return join()
    effects = []
    for kind, noun in _MILD.items():
        appearing, going = map(len, preview.of_kind(kind))
        effects += [
            _effect("bad", "adds {}", appearing - going, noun),
            _effect("good", "ends {}", going - appearing, noun),
        ]
    return join(effects)


def at_stake(shown: Row, violations: Violations, preview_of: Callable[[str], Preview]) -> Violation | None:
    """The gravest violation that accepting the mapping would bring, or that rejecting it would end."""
    mapping, accepting, rejecting = shown.mapping, preview_of("accept"), preview_of("reject")

    def suspects() -> Iterator[Violation]:
        if accepting.broken:
            yield from accepting.of_kind(ViolationKind.UNSATISFIABLE)[0]
        elif mended := set(rejecting.mended):
            # Whatever is mended needed this mapping, whether or not it is a root cause.
            yield from (cause for cause in violations.of_kind(ViolationKind.UNSATISFIABLE) if cause.terms[0] in mended)
            yield violations.explain(min(mended.intersection(mapping.pair) or mended))
        else:
            if shown.conflicts_with:
                yield from violations.of_kind(ViolationKind.UNSATISFIABLE)[:_CAUSES_TRIED]
            for kind in (ViolationKind.ONE_TO_MANY, ViolationKind.NEW_EQUIVALENCE, ViolationKind.NEW_SUBSUMPTION):
                yield from islice((*accepting.of_kind(kind)[0], *rejecting.of_kind(kind)[1]), _VIOLATIONS_TRIED)

    return next((one for one in suspects() if any(used.pair == mapping.pair for used in one.mappings)), None)


def _effect(tone: str, phrase: str, number: int, noun: str) -> Html | None:
    if number <= 0:
        return None
    return tag(f"span.effect.{tone}", "⚠ " if tone == "bad" else "✓ ", phrase.format(counted(number, noun)))
