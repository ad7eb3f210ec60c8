"""What the panels call things, for a curator who has had no training in logic."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from curation.model import Mapping
from curation.present.markup import Html, counted, join, tag
from curation.violations import ViolationKind, Violations
from curation.violations.kinds import kinds_of
from curation.workspace.decisions.preview import Effect, Preview
from widgets.framework.elements import badge, bullets, cells, folded, meter, note, prose, table

_ROWS_LISTED = 200
_TONES = {"accepted": "good", "rejected": "bad", "disputed": "bad", "set aside": "warn", "weakened": "warn"}


class Kind(NamedTuple):
    title: str
    caption: str
    meaning: str


KINDS: dict[str, Kind] = {
    ViolationKind.UNSATISFIABLE: Kind(
        "Impossible classes",
        "nothing could belong to them",
        "Nothing could belong to such a class (it is unsatisfiable), so some mapping is wrong, or claims too much.",
    ),
    ViolationKind.COLLISION: Kind(
        "Collisions",
        "a chain joins two terms of one ontology",
        "Followed from one ontology to the next, these mappings make two terms of one ontology the same thing.",
    ),
    ViolationKind.NEW_EQUIVALENCE: Kind(
        "Merged terms",
        "different terms would become one",
        "Terms that an ontology keeps apart would become one (a new equivalence). Often a mapping claims too much.",
    ),
    ViolationKind.NEW_SUBSUMPTION: Kind(
        "New parents",
        "links that the ontology lacks",
        "Either a mapping claims too much, or you have found a link (a subsumption) that the ontology lacks.",
    ),
    ViolationKind.CYCLE: Kind(
        "Loops",
        "a term would be its own ancestor",
        "Each of these terms would be its own ancestor (a cycle). One mapping on the loop has to give way.",
    ),
    ViolationKind.ONE_TO_MANY: Kind(
        "One-to-many",
        "one term is mapped to several",
        "One term cannot be the same as several different ones, or those would be the same as each other.",
    ),
}

STATUSES = {
    "proposed": "Nobody has decided on it yet. It is exported.",
    "set aside": "It makes a class impossible, or terms collide, so it is left out of the export until you decide.",
    "weakened": "To avoid a conflict, it is exported as “narrower than” or “broader than”, in place of “the same as”.",
    "runner-up": "A less likely candidate. It is exported only if you accept it.",
    "accepted": "It is exported, and never set aside.",
    "rejected": "It is not exported.",
    "unsure": "It has left your queue, and is exported as undecided, with your comment.",
    "disputed": "Curators gave different verdicts. Unless one chose it as proposed, it is not exported. See History.",
}

FINDINGS = {
    "invalid": "Against the rules of SSSOM",
    "unknown_term": "Unknown terms",
    "obsolete_term": "Obsolete terms",
    "contradiction": "Contradictions",
    "conflict": "In a conflict",
    "collision": "In a collision",
    "near_twin": "Labels that contradict",
    "one_to_many": "One-to-many",
    "duplicate": "Repeated rows",
    "stale_label": "Outdated labels",
}

WORDS = {
    "mapping": "A statement that a term (or class) of one ontology matches a term of another.",
    "impossible": "The mappings make the class two things at once, of which an ontology says that nothing is both.",
    "collision": "Among three or more ontologies, a chain of mappings makes two terms of one ontology the same thing.",
    "confidence": "How sure the matcher, or the file's author, was of a mapping: from 0 to 1.",
    "plan": "One way to end a conflict, by removing or weakening mappings.",
    "weaken": "To keep one direction of “the same as”: one term is then only a kind of the other.",
}

# SKOS names a relation after its object, and a sentence after its subject: hence "broad" is "narrower than".
PHRASES = {
    "exact": "the same as",
    "broad": "narrower than",
    "narrow": "broader than",
    "close": "nearly the same as",
    "related": "related to",
}


def kinds_in(violations: Violations) -> Sequence[str]:
    """Those of `KINDS` that these ontologies can have."""
    return kinds_of(violations.alignment)


def figures_of(violations: Violations, kind: str) -> tuple[str, str]:
    """The figure that stands beside a kind's title, and how it relates to the list of causes or to `check`."""
    causes = len(violations.of_kind(kind))
    if kind == ViolationKind.UNSATISFIABLE:
        return f"{len(violations.unsatisfiable):,}", f"from {counted(causes, 'cause')}" * bool(causes)
    if kind == ViolationKind.NEW_SUBSUMPTION and causes:
        return f"{causes:,}", f"{counted(sum(violations.new_subsumptions.values()), 'new link')} in all"
    return f"{causes:,}", ""


def panel_of(kind: str) -> tuple[str, dict[str, str]]:
    """The title of the panel that lists violations of a kind, and the fields that make it do so."""
    return ("One-to-many", {}) if kind == ViolationKind.ONE_TO_MANY else ("Conflicts", {"kind": kind})


def relation_phrase(mapping: Mapping) -> str:
    return "not " * mapping.negated + PHRASES.get(mapping.relation, "linked to")


def confidence_text(mapping: Mapping) -> str:
    return "" if mapping.confidence is None else f"{mapping.confidence:.2f}"


def status_badge(status: str) -> Html:
    return badge(status, _TONES.get(status, ""), title=STATUSES[status])


def confidence(mapping: Mapping) -> Html:
    """As a figure and a bar; nothing where none was given."""
    figure = confidence_text(mapping)
    return tag("span.confidence", meter(mapping.weight), figure, title=WORDS["confidence"]) if figure else join()


def effect_labels(effects: Iterable[Effect]) -> Html:
    return join(tag(f"span.effect.{'good' if one.welcome else 'bad'}", one.text) for one in effects)


def in_full(preview: Preview) -> Html:
    """Every kind of effect in a sentence, above the list of all that it befalls."""
    rows = preview.rows()
    listed = table((), (cells(effect, prose(what)) for effect, what in rows[:_ROWS_LISTED]))
    more = len(rows) > _ROWS_LISTED and note(f"and {len(rows) - _ROWS_LISTED:,} more")
    return join(
        bullets(preview.sentences()), bool(rows) and folded(f"List {counted(len(rows), 'effect')}", listed, more)
    )


def tile(violations: Violations, kind: str) -> Html:
    number, detail = figures_of(violations, kind)
    caption = "; ".join(filter(None, [detail, KINDS[kind].caption]))
    return join(tag("span.number", number), tag("span", KINDS[kind].title), tag("span.note", caption))
