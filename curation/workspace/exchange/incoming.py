"""Verdicts from a table: a workbook that comes back, or the rows of an SSSOM file that people signed."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from curation.formats.mappings.prefixes import expand
from curation.formats.mappings.slots import split_values
from curation.model import Alignment, Mapping
from curation.model.errors import ReadError, UnknownTermError, UsageError, collecting_warnings
from curation.model.progress import track
from curation.model.vocabulary import NO_TERM_FOUND
from curation.model.wording import counted, listed, quoted
from curation.workspace.decisions import drafts, log
from curation.workspace.decisions.curators import UNNAMED, curator_name
from curation.workspace.decisions.drafts import Draft
from curation.workspace.decisions.edition import is_link
from curation.workspace.decisions.log import Decision, Topic
from curation.workspace.decisions.state import State

if TYPE_CHECKING:
    from curation.formats.mappings.returned import Returned, ReturnedRow

_NAMED = 10


class _Answer(NamedTuple):
    """What one row says. A row that could not be read has no mapping, and one with only a comment no verdict."""

    place: str
    mapping: Mapping | None
    verdict: str
    comment: str
    people: Sequence[str] = ()
    time: str = ""


def importing(state: State, source: Any, curator: str) -> Draft:
    """The table's verdicts and comments that the log lacks, with a note on whatever else it changed."""
    from curation.formats.alignments import read_alignment
    from curation.formats.mappings.returned import read_returned

    name = Path(source).name if isinstance(source, str | os.PathLike) else "a table"
    returned = None if isinstance(source, Alignment) else read_returned(source, state.edition.ontologies)
    if returned is not None:
        answers, notes = _filled_in(state, returned)
        names = list(dict.fromkeys(_person(row.name) for row in returned.rows if row.name))
        answers = _with_authors(state, answers, names, curator, name)
    else:
        with collecting_warnings():
            table = source if isinstance(source, Alignment) else read_alignment(source, *state.edition.ontologies)
        answers = list(_signed(state, table))
        notes = [] if table is source else [note for note in table.warnings if "import_verdicts" not in note][:_NAMED]
        if not answers:
            raise ReadError(f"{name} holds no verdicts: no row has a verdict, an author, a reviewer or a denial.")
    _check_words(state, answers, name)
    # The same answers are the same person, whatever the file is called.
    nobody = curator or f"{UNNAMED} {sha256(ascii(sorted(map(_said, answers))).encode()).hexdigest()[:4]}"
    decisions, unused = _decisions(state, answers, nobody)
    for why, places in unused.items():
        notes.append(f"left out {counted(len(places), 'verdict')} {why} ({_some(places)}); the log keeps what it says.")
    if not curator and any(one.curator == nobody for one in decisions):
        notes.append(f"it does not say who answered, so the answers are logged under {quoted(nobody)}.")
    remarks = sum(one.topic.kind == log.REMARK for one in decisions)
    what = counted(len(decisions) - remarks, "verdict") + f" and {counted(remarks, 'remark')}" * bool(remarks)
    return Draft(
        f"Took in {what} from {name}", decisions, means=log.IMPORT, notes=tuple(f"{name}: {note}" for note in notes)
    )


def _filled_in(state: State, returned: "Returned") -> tuple[list[_Answer], list[str]]:
    answers = []
    for row in returned.rows:
        mapping, verdict = row.mapping, row.verdict
        comment = row.comment if row.knows_what_was_sent else _without_logged_comments(state, row)
        if mapping is not None and row.restated:
            verdict = verdict or (log.REJECT if mapping.negated else "accept")
            mapping = replace(mapping, negated=False) if verdict == log.REJECT else mapping
        if verdict or comment:
            people = [_person(row.name)] if row.name else []
            answers.append(_Answer(f"row {row.number}", mapping, verdict, comment, people))
    notes = []
    if edited := [f"row {row.number}" for row in returned.rows if row.edited]:
        notes.append(f"other cells than the verdict, relation and comment were edited ({_some(edited)}): not taken in.")
    if returned.missing:
        gone = counted(returned.missing, "row that was sent is", "rows that were sent are")
        notes.append(f"{gone} missing. That is no verdict, so those mappings stay as they are.")
    if not answers:
        notes.append("no verdict or comment was filled in.")
    return answers, notes


def _with_authors(state: State, answers: list[_Answer], names: list[str], curator: str, file: str) -> list[_Answer]:
    """One name signs a whole workbook. But it may have been passed on, with the first colleague's answers in it."""
    drafted = ((_decision(state, one), one.comment) for one in answers)
    said = [(one.topic, one.answer, comment) if isinstance(one, Decision) else None for one, comment in drafted]
    authors = _earlier_authors(state, set(said), names)
    newcomers = [one for one in names if one not in authors.values()]
    if curator and len(newcomers) != 1:
        newcomers = [curator]
    signers = newcomers or names
    unsigned = [one.place for one, key in zip(answers, said, strict=True) if not one.people and key not in authors]
    if unsigned and signers[1:]:
        raise ReadError(
            f"{file} is signed by {listed(names)}, and does not say which of them answered {_some(unsigned)}. Put the "
            "name in each of those rows; or, if one person answered them all, say who. Nothing was taken in."
        )
    return [
        one._replace(people=[authors[key]] if key in authors else one.people or signers)
        for one, key in zip(answers, said, strict=True)
    ]


def _earlier_authors(state: State, said: set[Any], names: list[str]) -> dict[Any, str]:
    """Who gave those answers of a workbook that were taken in when it came back before."""
    authors: dict[Any, str] = {}
    for step in state.ledger.steps.values():
        if step.means == log.IMPORT and step.id not in state.ledger.inactive:
            theirs = {(one.topic, one.answer, one.comment): one.curator for one in step.decisions}
            repeated = {key: who for key, who in theirs.items() if key in said}
            # Two people may give the same verdicts and the same one word, but do not write the same comments.
            is_passed_on = any(" " in comment for *_, comment in repeated) and 2 * len(repeated) > len(theirs)
            authors |= {key: who for key, who in repeated.items() if is_passed_on or who in names}
    return authors


def _without_logged_comments(state: State, row: "ReturnedRow") -> str:
    """For a row that does not record what was sent in it."""
    if row.mapping is None:
        return row.comment
    pair, comment = row.mapping.pair, row.comment
    sent = {one.comment for one in state.ledger.decisions.get(Topic(log.VERDICT, pair), ()) if _made_here(state, one)}
    sent |= {dict(one.columns).get("comment", "") for one in state.edition.rows.get(pair, ())}
    from curation.formats.mappings.returned import added_to

    while (rest := min((added_to(text, comment) for text in sent), key=len, default=comment)) != comment:
        comment = rest
    return comment


def _made_here(state: State, decision: Decision) -> bool:
    return state.ledger.steps[decision.step].means != log.IMPORT


def _signed(state: State, table: Alignment) -> Iterator[_Answer]:
    has_verdicts = any("verdict" in dict(mapping.columns) for mapping in table)
    for number, mapping in enumerate(track(table, "Reading verdicts"), 1):
        columns, place = dict(mapping.columns), f"mapping {number}"
        comment = columns.get("comment", "")
        if has_verdicts:
            # Here the other columns name whoever had decided before the table was sent out.
            sent = {dict(one.columns).get("comment") for one in state.rows(mapping.pair)}
            if "verdict" in columns or comment not in {"", *sent}:
                people = [_person(columns["your_name"])] if "your_name" in columns else []
                yield _Answer(place, mapping, columns.get("verdict", ""), "" if comment in sent else comment, people)
        elif stance := mapping._stance:
            stated = replace(mapping, negated=False) if stance != "accept" else mapping
            yield _Answer(place, stated, stance, comment, list(_people(columns, table)), _date(columns, table))


def _decisions(
    state: State, answers: Iterable[_Answer], nobody: str
) -> tuple[tuple[Decision, ...], dict[str, list[str]]]:
    """Those that the log lacks, and the places of the verdicts that could not be used, by the reason."""
    found: dict[tuple[object, ...], Decision] = {}
    unused: dict[str, list[str]] = {}
    for answer in answers:
        decision, comment = _decision(state, answer), answer.comment
        if isinstance(decision, str):
            if answer.verdict:
                unused.setdefault(decision, []).append(answer.place)
            about = answer.mapping.sentence(state.label) if answer.mapping else ""
            comment = ": ".join(filter(None, [about, answer.verdict, comment]))
            decision = drafts.remark(None, comment)
        for person in answer.people or [nobody]:
            one = replace(decision, curator=person, time=answer.time or log.now(), comment=comment)
            pending = found.get((one.topic, person, one.answer))
            earlier = [*state.ledger.active(one.topic), *filter(None, [pending])]
            same = [old.comment for old in earlier if (old.curator, old.answer) == (person, one.answer)]
            if same and one.topic.kind != log.REMARK:
                if not comment or comment in same:
                    continue
                about_pair = answer.mapping.pair if answer.mapping and one.topic.kind == log.VERDICT else None
                one = replace(drafts.remark(about_pair, comment), curator=person, time=one.time)
                same = [old.comment for old in state.ledger.active(one.topic) if old.curator == person]
            if one.topic.kind != log.REMARK:
                found[one.topic, person, one.answer] = one
            elif comment not in same:
                found[one.topic, person, one.answer, comment] = one
    return tuple(found.values()), unused


def _decision(state: State, answer: _Answer) -> Decision | str:
    """The decision, or why there is none."""
    mapping, verdict = answer.mapping, answer.verdict
    if mapping is None:
        return "on rows that name no two terms"
    mapping = state.edition.job.as_link(mapping)
    if state.edition.ontologies.is_backwards(*mapping.pair) and NO_TERM_FOUND not in mapping.pair:
        flipped = mapping.with_relation(mapping.relation.inverse)
        mapping = replace(flipped, subject=mapping.object, object=mapping.subject)
        verdict = {"broad": "narrow", "narrow": "broad"}.get(verdict, verdict)
    try:
        if NO_TERM_FOUND in mapping.pair and verdict in ("accept", log.REJECT):
            iri = mapping.pair[1 - mapping.pair.index(NO_TERM_FOUND)]
            end = drafts.end_of(state, iri, None)
            return drafts.on_term(
                state, end, drafts.term_iri(state, end, iri), log.YES if verdict == "accept" else log.NO
            )
        if not is_link(mapping):
            return "on rows that affirm no link between two terms"
        link = drafts.resolve(state, replace(mapping, columns=()))
    except (UnknownTermError, UsageError):
        return "on terms that the ontologies do not hold"
    if not verdict:
        return drafts.remark(link.pair, answer.comment)
    shown = {one.relation for one in (state.edition.candidates.get(link.pair), state.mapping(link.pair)) if one}
    if answer.time and verdict == log.REJECT and link.pair in state.edition.candidates and link.relation not in shown:
        return "that deny another relation than the one proposed or accepted"
    return drafts.on_mapping(state, link, verdict)


def _check_words(state: State, answers: list[_Answer], name: str) -> None:
    allowed = [word for word in drafts.VERDICTS if word != log.CLEAR]
    faults = [
        f"{one.verdict!r} for {one.mapping.sentence(state.label)} ({one.place})"
        for one in answers
        if one.mapping and one.verdict not in ("", *allowed)
    ]
    if faults:
        raise ReadError(
            f"{name} has words that are no verdict: {_some(faults, '; ')}. "
            f"Use {', '.join(allowed)}. Nothing was taken in."
        )


def _said(answer: _Answer) -> tuple[object, ...]:
    return answer.mapping.pair if answer.mapping else ("", ""), answer.verdict, answer.comment


def _some(items: list[str], separator: str = ", ") -> str:
    return separator.join(items[:_NAMED]) + f" and {len(items) - _NAMED:,} more" * (len(items) > _NAMED)


def _person(name: str) -> str:
    try:
        return curator_name(name)
    except UsageError:  # a mistyped ORCID still tells people apart
        return name


def _people(columns: dict[str, str], table: Alignment) -> Iterator[str]:
    for role in ("reviewer", "author"):
        identifiers, labels = (split_values(columns.get(f"{role}_{part}", "")) for part in ("id", "label"))
        yield from (_person(expand(name, table.prefixes)) for name in identifiers)
        # As many labels as identifiers are the names of the same people.
        yield from map(_person, labels if len(labels) != len(identifiers) or role == "reviewer" else ())
        if identifiers or labels:
            return


def _date(columns: dict[str, str], table: Alignment) -> str:
    whole_set = (table.metadata.get(slot) for slot in ("mapping_date", "publication_date"))
    for text in (columns.get("review_date"), columns.get("mapping_date"), *whole_set):
        with suppress(ValueError):
            return date.fromisoformat(str(text)).isoformat()
    return log.now()
