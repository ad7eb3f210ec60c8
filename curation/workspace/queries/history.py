"""The log, and what curators found, as lists to read."""

from dataclasses import dataclass

from curation.model.vocabulary import short_id
from curation.model.wording import quoted
from curation.present.listing import Listing
from curation.violations import ViolationKind
from curation.violations.wording import home_name
from curation.workspace.decisions import log
from curation.workspace.decisions.log import Decision, Step
from curation.workspace.decisions.state import State


class History(Listing[Step]):
    """Every step, oldest first. An undo is a step too: nothing is ever taken out."""

    _noun = "step"
    _columns = ("time", "curator", "what", "comment", "undone")

    def __init__(self, state: State) -> None:
        super().__init__(state.ledger.steps.values())
        self._state, self._inactive = state, state.ledger.inactive

    def in_words(self, decision: Decision) -> str:
        """One of a step's `decisions`: its answer with its question."""
        return self._state.in_words(decision)

    def undone(self, step: Step) -> bool:
        """Whether the step is out of force."""
        return step.id in self._inactive

    def _cells(self, item: Step) -> tuple[object, ...]:
        return item.time, item.curator, item.summary, item.comment, self.undone(item)

    def _shown(self) -> tuple[Step, ...]:
        return self._items[::-1]


@dataclass(frozen=True)
class Finding:
    """A subsumption that an ontology lacks and a curator holds true: something to tell its editors."""

    ontology: str
    sentence: str
    terms: tuple[str, ...]
    decisions: tuple[Decision, ...]


class Findings(Listing[Finding]):
    """What curators found missing from the ontologies."""

    _noun = "finding"
    _columns = ("ontology", "finding", "terms", "curators", "comment")

    def __init__(self, state: State) -> None:
        def name(decision: Decision, terms: list[str]) -> str:
            return home_name(state.edition.proposals, terms[0], decision.details["side"]) or ""

        super().__init__(
            Finding(name(decisions[0], terms), _claim(state, kind, terms), tuple(terms), decisions)
            for (_, (kind, *terms)), decisions in state.marked(log.ALLOWED)
            if kind not in (ViolationKind.ONE_TO_MANY, ViolationKind.COLLISION)
        )

    def _cells(self, item: Finding) -> tuple[object, ...]:
        curators = ", ".join(filter(None, (one.curator for one in item.decisions)))
        comments = "; ".join(filter(None, (one.comment for one in item.decisions)))
        return item.ontology, item.sentence, " ".join(map(short_id, item.terms)), curators, comments


def _claim(state: State, kind: str, terms: list[str]) -> str:
    return (" is a kind of " if kind == ViolationKind.NEW_SUBSUMPTION else " is the same as ").join(
        quoted(state.label(iri)) for iri in terms
    )
