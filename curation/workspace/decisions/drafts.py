"""From what a curator says to the decisions that record it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any
from uuid import uuid4

from curation.formats.mappings.membership import flipped
from curation.formats.mappings.prefixes import expand, is_iri
from curation.model import Direction, Mapping, Relation, Term
from curation.model.errors import UnknownTermError, UsageError
from curation.model.ontologies import SIDES
from curation.model.ontology import identifier_of
from curation.model.progress import track
from curation.model.stubs import Stub
from curation.model.wording import quoted
from curation.present import markup
from curation.repairs import Plan, Plans
from curation.violations import Violation, ViolationKind
from curation.workspace.decisions import log
from curation.workspace.decisions.catalogue import Catalogue
from curation.workspace.decisions.edition import Pair, directions_of, is_link
from curation.workspace.decisions.foreign import foreign
from curation.workspace.decisions.log import CLEAR, REJECT, UNSURE, YES, Decision, Step, Topic
from curation.workspace.decisions.records import axiom_text, mapping_record
from curation.workspace.decisions.rulings import Status
from curation.workspace.decisions.state import State
from curation.workspace.decisions.terms import fingerprint

TermLike = Term | str
MappingLike = Mapping | tuple[TermLike, TermLike]
RELATIONS = ("exact", "broad", "narrow", "close", "related")
VERDICTS = ("accept", REJECT, UNSURE, *RELATIONS, CLEAR)
_DONE = {"accept": "Accepted", REJECT: "Rejected", UNSURE: "Marked as unsure", CLEAR: "Took back the verdict on"}


@dataclass(frozen=True)
class Draft:
    """A step that is not in the log yet."""

    summary: str
    decisions: tuple[Decision, ...] = ()
    overrules: bool = False
    """It also replaces other curators' answers, but for those that it upholds."""
    action: str = log.DECIDE
    targets: tuple[str, ...] = ()
    brought: tuple[Step, ...] = ()
    """The steps of another copy that go into the log before it."""
    notes: tuple[str, ...] = ()
    means: str = ""

    def step(self, state: State, curator: str, comment: str, copy: str) -> Step:
        if not isinstance(comment, str):
            raise UsageError(f"A comment is text, not {comment!r}.")
        name, time, edition = f"{copy}-{uuid4().hex}", log.now(), state.edition.id

        def completed(place: int, one: Decision) -> Decision:
            # An answer from a file brings its own curator and time, and was given without sight of the log.
            earlier = [] if one.time else state.ledger.active(one.topic)
            overruled = [other for other in earlier if self.overrules and not _upholds(state, one, other)]
            replaces = tuple(other.id for other in earlier if other.curator == curator or other in overruled)
            who, when = (one.curator, one.time) if one.time else (curator, time)
            # Repeating an answer does not take back its reason.
            repeated = state.ledger.live(one.topic) if replaces else ()
            reasons = (other.comment for other in repeated if (other.curator, other.answer) == (who, one.answer))
            why = one.comment if one.time else comment or next(reasons, "")
            return Decision(one.topic, one.answer, one.details, who, why, when, replaces, name, place, edition)

        decisions = tuple(completed(place, one) for place, one in enumerate(self.decisions))
        return Step(
            name, time, curator, self.action, self.summary, comment, edition, self.targets, decisions, self.means
        )


def _upholds(state: State, new: Decision, old: Decision) -> bool:
    """Whether `old` stays in force, so that its curator and their reason are still exported."""
    is_same = new.topic.kind in (log.VERDICT, log.NO_MATCH) and new.answer == old.answer
    return is_same and old.id not in state.edition.revision.disputes


def confirmed(step: Step, comment: str) -> Step:
    """A previewed step as it is logged: at the time at which it was confirmed, and with the comment given then."""
    if not isinstance(comment, str):
        raise UsageError(f"A comment is text, not {comment!r}.")
    time, own = log.now(), step.means != log.IMPORT
    decisions = (replace(one, time=time, comment=comment or one.comment) if own else one for one in step.decisions)
    return replace(step, time=time, comment=comment or step.comment, decisions=tuple(decisions))


def resolve(state: State, given: MappingLike) -> Mapping:
    """The mapping that the curator means. It may be new to the workspace, if its terms exist."""
    if not isinstance(given, Mapping) and not _is_pair(given):
        raise UsageError(f"Expected a mapping, or a pair of a subject and an object; got {given!r}.")
    if isinstance(given, Mapping) and not is_link(given):
        raise UsageError(f"There is no verdict to give on {given.sentence(state.label)}: it links no two terms.")
    pair = given.pair if isinstance(given, Mapping) else (named(given[0]), named(given[1]))
    if state.mapping(pair) is None:
        ontologies, pair = state.edition.ontologies, (term_iri(state, 0, pair[0]), term_iri(state, 1, pair[1]))
        if pair[0] == pair[1]:
            raise UsageError(f"{quoted(state.label(pair[0]))} is one term in both ontologies, and needs no mapping.")
        if ontologies.place(pair[0], 0) == ontologies.place(pair[1], 1):
            raise UsageError(f"Both terms are of {ontologies.vocabulary(pair[0])}: a mapping links two ontologies.")
        if state.mapping(pair) is None and ontologies.is_backwards(*pair):
            inverted = flipped(replace(given, subject=pair[0], object=pair[1])) if isinstance(given, Mapping) else None
            return inverted or state.mapping(pair[::-1]) or Mapping(*pair[::-1])
    if isinstance(given, Mapping):
        return given if given.pair == pair else replace(given, subject=pair[0], object=pair[1])
    return state.mapping(pair) or Mapping(*pair)


def end_of(state: State, term: TermLike, side: str | None) -> int:
    """The end of a mapping at which a term stands. Only between two ontologies does `side` have a say."""
    ontologies = state.edition.ontologies
    if side is not None and ontologies.roles[place := ontologies.place_of_role(side)] in SIDES:
        return place
    return int(all(one.get(named(term)) is None for one in ontologies[:-1]))


def _is_inverted(state: State, given: MappingLike, found: Mapping) -> bool:
    first = given.subject if isinstance(given, Mapping) else named(given[0])
    return first != found.subject and term_iri(state, 0, first) == found.object


def named(term: TermLike) -> str:
    if not isinstance(term, Term | str):
        raise UsageError(f"Expected a term, or its IRI or identifier; got {term!r}.")
    return identifier_of(term)


def term_iri(state: State, end: int, given: TermLike) -> str:
    homes, identifier = state.edition.ontologies.at(end), named(given)
    if term := next(filter(None, (one.get(identifier) for one in homes)), None):
        return term.iri
    other = state.edition.ontologies.get(identifier)
    if isinstance(homes[0], Stub) and not other and is_iri(iri := expand(identifier, homes[0].prefixes)):
        return iri  # there is no ontology to ask
    hint = f"It is in the {SIDES[1 - end]}, {other.ontology.name}." if other else "Search for it by its name."
    lacking = "No ontology has a" if homes[1:] else f"The {SIDES[end]}, {homes[0].name}, has no"
    raise UnknownTermError(f"{lacking} term {identifier}. {hint}")


def verdicts(state: State, given: MappingLike | Iterable[MappingLike], verdict: str, curator: str) -> Draft:
    if not isinstance(verdict, str) or verdict not in VERDICTS:
        raise UsageError(f"{verdict!r} is no verdict; use one of {', '.join(VERDICTS)}.")
    many: Any = given if isinstance(given, Iterable) and not isinstance(given, str) and not _is_pair(given) else [given]
    resolved = [(one, resolve(state, one)) for one in many]
    mappings = list({mapping.pair: mapping for _, mapping in resolved}.values())
    if verdict in (Relation.BROAD, Relation.NARROW):
        # The word describes the object as it was given, which in a network may be the subject.
        inverted = {_is_inverted(state, *one) for one in resolved}
        if len(inverted) > 1:
            raise UsageError("Give each pair with the term of the earlier ontology first, or each the other way round.")
        verdict = Relation(verdict).inverse.value if True in inverted else verdict
    if not mappings:
        raise UsageError("There is no mapping to decide on.")
    decisions = [on_mapping(state, mapping, verdict) for mapping in track(mappings, "Deciding")]
    shown = mappings[0].with_relation(Relation(verdict)) if verdict in RELATIONS else mappings[0]
    if len(mappings) == 1:
        summary = f"{_DONE.get(verdict, 'Accepted')}: {shown.sentence(state.label)}"
    else:
        summary = f"{_DONE.get(verdict, f'Accepted as {verdict}')}: {markup.counted(len(mappings), 'mapping')}"
    return Draft(summary, _with_matches_found(state, decisions, curator))


def on_mapping(state: State, mapping: Mapping, verdict: str) -> Decision:
    """The decision holds the mapping and its terms as they were seen, so it means the same in any workspace."""
    known = mapping.pair in state.edition.candidates and mapping.relation is not Relation.OTHER
    details = {
        "mapping": {"relation": mapping.relation.value} if known else mapping_record(mapping),
        "terms": state.edition.fingerprints(mapping.pair),
    }
    return Decision(
        Topic(log.VERDICT, mapping.pair), str(mapping.relation if verdict == "accept" else verdict), details
    )


def no_match(state: State, side: int, identifier: TermLike, *, present: bool = True) -> Draft:
    """Saying that a term has no match also rejects the mappings that it has."""
    iri = term_iri(state, side, identifier)
    mark = on_term(state, side, iri, YES if present else CLEAR)
    if not present:
        return Draft(f"Took back that {quoted(state.label(iri))} has no match", (mark,))
    others = state.edition.derived(foreign)
    stated = state.mappings(pair for pair in pairs_of(state, iri) if state.rows(pair) and pair not in others)
    rejections = [on_mapping(state, mapping, REJECT) for mapping in stated]
    return Draft(f"Found no match for {quoted(state.label(iri))}", (mark, *rejections))


def on_term(state: State, side: int, iri: str, answer: str) -> Decision:
    details = {"terms": [fingerprint(state.edition.ontologies.home(iri, side), iri)]}
    return Decision(Topic(log.NO_MATCH, (SIDES[side], iri)), answer, details)


def pairs_of(state: State, iri: str) -> list[Pair]:
    """Every pair with this term at either end: proposed, a runner-up, or added."""
    added = (pair for pair in state.tally.added if iri in pair)
    return [*state.edition.derived(Catalogue).involving(iri), *sorted(added)]


def remark(pair: Pair | None, comment: str) -> Decision:
    """A comment that came without a verdict, on a mapping or on nothing in particular."""
    return Decision(Topic(log.REMARK, pair or ()), log.REMARK, comment=comment)


def allowing(violation: Violation) -> Draft:
    if not isinstance(violation, Violation):
        raise UsageError(f"Expected one of ws.violations; got {violation!r}.")
    if violation.kind in (ViolationKind.UNSATISFIABLE, ViolationKind.CYCLE):
        raise UsageError(f"This cannot be allowed; apply one of its plans. {violation.summary}")
    details = {"side": violation.side, "summary": violation.summary}
    decision = Decision(Topic(log.ALLOWED, (violation.kind, *violation.terms)), YES, details)
    word = "intended" if violation.kind in (ViolationKind.ONE_TO_MANY, ViolationKind.COLLISION) else "true"
    return Draft(f"Marked as {word}: {violation.summary}", (decision,))


def applying(state: State, given: Plan | Iterable[Plan], curator: str) -> Draft:
    """A plan's removals are rejections. What it weakens, adds, or keeps of a one-to-many group is accepted."""
    plans = list(given) if isinstance(given, Iterable) else [given]
    if not plans or not all(isinstance(plan, Plan) for plan in plans):
        raise UsageError("Expected a plan from ws.plans, or several; a mapping needs a verdict.")
    if isinstance(given, Plans):
        raise UsageError("These plans are alternatives: pick one, such as ws.plans(violation)[0].")
    dropped = frozenset[Direction]().union(*(plan.directions for plan in plans))
    decisions: dict[Pair, Decision] = {}
    for mapping in state.mappings(state.behind(dropped)):
        rest = mapping.without(dropped)
        decisions[mapping.pair] = on_mapping(state, mapping, rest.relation.value if rest else REJECT)
    for mapping in (resolve(state, one) for plan in plans for one in plan.added):
        # Adding one direction to a pair must not take away the other.
        both = len((directions_of(state.rows(mapping.pair)) - dropped).union(mapping.directions)) == 2
        decisions[mapping.pair] = on_mapping(state, mapping, "exact" if both else "accept")
    axioms = sorted({axiom for plan in plans for axiom in plan.dropped_axioms}.difference(state.dropped_axioms))
    marks = [Decision(Topic(log.AXIOM, (axiom_text(axiom),)), YES) for axiom in axioms]
    if not decisions and not marks:
        raise UsageError("The plan would change nothing: it may have been applied already. Ask for the plans again.")
    edits = len(decisions) + len(marks)
    groups = (plan.violation for plan in plans if plan.violation and plan.violation.kind == ViolationKind.ONE_TO_MANY)
    for mapping in state.mappings(state.behind(one for group in groups for one in group.directions)):
        if mapping.pair not in decisions and not state.is_accepted(mapping.pair):
            decisions[mapping.pair] = on_mapping(state, mapping, "accept")
    what = plans[0].summary if len(plans) == 1 and edits <= 3 else markup.counted(edits, "edit")
    summary = f"Applied {'a plan' if len(plans) == 1 else markup.counted(len(plans), 'plan')}: {what}"
    return Draft(summary, (*_with_matches_found(state, list(decisions.values()), curator), *marks), means=log.PLAN)


def _with_matches_found(state: State, decisions: list[Decision], curator: str) -> tuple[Decision, ...]:
    """Accepting a mapping takes back the curator's own "no match" for its terms, and a value's undecided proposal."""
    accepted = [one for one in decisions if one.answer not in (REJECT, UNSURE, CLEAR)]
    decided = {one.topic.about for one in decisions}
    values = dict.fromkeys(one.topic.about[0] for one in accepted if state.edition.job.replaces_rivals)
    rivals = (pair for value in values for pair in pairs_of(state, value) if pair not in decided and state.rows(pair))
    replaced = state.mappings(pair for pair in rivals if not state.is_accepted(pair))
    decisions = [*decisions, *(on_mapping(state, mapping, REJECT) for mapping in replaced)]
    topics = dict.fromkeys(Topic(log.NO_MATCH, end) for one in accepted for end in product(SIDES, one.topic.about))
    own = (topic for topic in topics if any(mark.curator == curator for mark in state.marks.get(topic, ())))
    return (*decisions, *(Decision(topic, CLEAR) for topic in own))


def spared(state: State) -> tuple[Mapping, ...]:
    """What a plan leaves alone if it can."""
    return (*accepted(state), *state.mappings(filter(state.rows, state.edition.derived(foreign))))


def accepted(state: State) -> tuple[Mapping, ...]:
    return state.mappings(pair for pair, ruling in state.rulings.items() if ruling.status is Status.ACCEPTED)


def _is_pair(given: object) -> bool:
    return isinstance(given, tuple) and len(given) == 2 and all(isinstance(end, Term | str) for end in given)
