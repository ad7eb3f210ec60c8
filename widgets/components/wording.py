"""What the panels call things, for a curator who has had no training in logic."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from curation.model import Mapping
from curation.model.mapping import PHRASES
from curation.present.markup import Html, counted, join, tag
from curation.violations import ViolationKind, Violations
from curation.workspace.decisions.preview import Effect, Preview
from widgets.framework.elements import badge, bullets, folded, meter, prose, some

_ROWS_LISTED = 200
_TONES = {"accepted": "good", "rejected": "bad", "disputed": "bad", "set aside": "warn", "weakened": "warn"}


class Kind(NamedTuple):
    title: str
    caption: str
    meaning: str
    link: str
    """What a list puts between a case's first term and the others."""
    unit: str = "link"
    allowing: str = "It is true: allow it"


KINDS: dict[str, Kind] = {
    ViolationKind.UNSATISFIABLE: Kind(
        "Impossible classes",
        "nothing could belong to them",
        "Nothing could belong to such a class (it is unsatisfiable), so some mapping is wrong, or claims too much.",
        *("is impossible", "term", ""),
    ),
    ViolationKind.COLLISION: Kind(
        "Collisions",
        "a chain joins two terms of one ontology",
        "Followed from one ontology to the next, these mappings make two terms the same that must stay apart.",
        *("collides with", "term"),
    ),
    ViolationKind.NEW_EQUIVALENCE: Kind(
        "Merged terms",
        "different terms would become one",
        "Terms that an ontology keeps apart would become one (a new equivalence). Often a mapping claims too much.",
        "becomes one with",
    ),
    ViolationKind.NEW_SUBSUMPTION: Kind(
        "New parents",
        "the ontology lacks them",
        "Either a mapping claims too much, or you have found a link (a subsumption) that the ontology lacks.",
        "becomes a kind of",
    ),
    ViolationKind.CYCLE: Kind(
        "Loops",
        "a term would be its own ancestor",
        "Each of these terms would be its own ancestor (a cycle). One mapping on the loop has to give way.",
        *("in a loop with", "link", ""),
    ),
    ViolationKind.ONE_TO_MANY: Kind(
        "One-to-many",
        "one term is mapped to several",
        "One term cannot be the same as several different ones, or those would be the same as each other.",
        *("mapped to", "term", "It is intended"),
    ),
}

VERDICTS = {
    "accept": ("Accept", "a"),
    "reject": ("Reject", "r"),
    "exact": ("Same", "e"),
    "broad": ("Narrower", "n"),
    "narrow": ("Broader", "b"),
    "close": ("Close", "c"),
    "related": ("Related", "l"),
    "unsure": ("Unsure", "u"),
}
"""Each one's button and key."""

KEYS = {
    "A letter or a digit": "presses the button, or goes to the box, that shows it",
    "↑, ↓ or K, J": "move in the list; so do Home, End, Page Up and Page Down",
    "←, →": "close or open a branch of a tree",
    "O": "goes over to the other tree",
    "[, ]": "the tab before, the tab after",
    "Tab, Enter": "go to the next button, press it",
    "Esc": "leaves a text box or a question, lets go of a term, or cancels long work",
}
NO_HITS = "Nothing like it. Try a synonym, one word, or an identifier."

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


def band(low: float, high: float) -> str:
    """A band of confidence, as Review's filter names it."""
    return f"{low:.1f} to {high:.1f}"


def figures_of(violations: Violations, kind: str) -> tuple[str, str]:
    """The figure that stands beside a kind's title, and how it relates to the list of causes or to `check`."""
    causes = len(violations.of_kind(kind))
    if kind == ViolationKind.UNSATISFIABLE:
        return f"{len(violations.unsatisfiable):,}", f"from {counted(causes, 'cause')}" * bool(causes)
    if kind == ViolationKind.NEW_SUBSUMPTION and causes:
        return f"{causes:,}", f"{counted(sum(violations.new_subsumptions.values()), 'new link')} in all"
    return f"{causes:,}", ""


def panel_of(kind: str) -> str:
    """The title of the panel that lists violations of a kind."""
    return "One-to-many" if kind == ViolationKind.ONE_TO_MANY else "Conflicts"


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


def one_line(effects: Sequence[Effect]) -> Html:
    """The weightiest effect, and how many more there are. The tooltip has them all."""
    first = sorted(effects, key=lambda one: ("impossible" not in one.text, one.text.startswith("overwrites")))[:1]
    more = len(effects) > 1 and tag("span.more", f"+{len(effects) - 1}")
    return tag("span", effect_labels(first), more, title="; ".join(one.text for one in effects)) if first else join()


def in_full(preview: Preview) -> Html:
    """Every kind of effect in a sentence, above the list of all that it befalls."""
    listed = some(rows := preview.rows(), lambda one: (tag("span.note", one[0], ": "), prose(one[1])), _ROWS_LISTED)
    return join(bullets(preview.sentences()), listed and folded(f"List {counted(len(rows), 'effect')}", listed))


def tile(violations: Violations, kind: str) -> Html:
    number, detail = figures_of(violations, kind)
    caption = "; ".join(filter(None, [detail, KINDS[kind].caption]))
    return join(tag("span.number", number), tag("span", KINDS[kind].title), tag("span.note", caption))
