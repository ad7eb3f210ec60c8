"""Explanations outside the workbench: one violation in a cell, or a whole report as one web page."""

from os import PathLike
from pathlib import Path

from curation.model import Alignment, Mapping
from curation.model.errors import UsageError
from curation.model.vocabulary import VALUE, short_id
from curation.model.wording import listed
from curation.present.markup import Html, counted, isolate, link
from curation.repairs.plan import Plan
from curation.violations import Violation, Violations, detect
from curation.violations.kinds import kinds_of
from curation.workspace import Workspace
from curation.workspace.decisions.curators import UNNAMED
from curation.workspace.decisions.log import ALLOWED, AXIOM, CHOICE, NO_MATCH, Decision, Topic
from curation.workspace.jobs import job_for
from widgets.components.terms import home_note
from widgets.components.wording import KINDS, confidence_text, relation_phrase, tile
from widgets.framework.elements import bullets, capitalised, cells, join, note, prose, section, table, tag
from widgets.framework.pages import save_page
from widgets.framework.panel import Panel
from widgets.graph.drawings import side_names, violation_figure

_ROWS_LISTED = 20_000


class Drawing(Panel):
    """A violation drawn and told, with what `plan` would change marked. `selected` is the violation, or its plan."""

    takes = (Violation, Plan)

    def __init__(self, violation: Violation, plan: Plan | None = None) -> None:
        if not isinstance(violation, Violation) or not isinstance(plan, Plan | None):
            raise UsageError("Drawing takes one violation, such as detect(alignment)[0], and perhaps one of its plans.")
        super().__init__()
        self._violation, self._plan, self.layout.height = violation, plan, "auto"

    def current(self) -> Violation | Plan:
        return self._plan or self._violation

    def turn_to(self, wanted: Violation | Plan) -> None:
        if isinstance(wanted, Plan):
            self._violation, self._plan = wanted.violation or self._violation, wanted
        else:
            self._violation, self._plan = wanted, None

    def page(self, tabs: Html) -> Html:
        return tag(".drawing", self.message, _explained(self._violation, self._plan))


def save_report(work: Workspace | Alignment, path: str | PathLike[str], *, drawn: int = 10) -> Path:
    """Write one HTML file that needs no network. The `drawn` largest violations of each kind come with graphs.

    >>> save_report(curation.sample(), "report.html").name
    'report.html'
    """
    if not isinstance(work, Workspace | Alignment):
        raise UsageError(f"A report is of a Workspace or an Alignment, not {type(work).__name__}.")
    alignment = work.alignment if isinstance(work, Workspace) else work
    violations = work.violations if isinstance(work, Workspace) else detect(work)
    tiles = (tag(".card.tile", tile(violations, kind)) for kind in kinds_of(violations.alignment))
    workspace = work if isinstance(work, Workspace) else None
    is_reasoned = job_for(alignment)(alignment).is_reasoned
    # A set may hold a row twice.
    mappings = list({(one.pair, one.relation, one.negated): one for one in (*alignment, *alignment.unmatched)}.values())
    sections = [
        *((KINDS[kind].title, _kind(violations, kind, drawn)) for kind in kinds_of(violations.alignment)),
        ("Disagreements", workspace and _disagreements(workspace)),
        ("Decisions", workspace and _decisions(workspace)),
        (counted(len(mappings), "mapping"), _mappings(alignment, mappings, workspace)),
    ]
    filled = list(enumerate((title, content) for title, content in sections if content))
    names = list(side_names(alignment).values())
    return save_page(
        path,
        f"Mappings between {listed(names)}" if names[2:] else "Mappings from {} to {}".format(*names),
        tag("nav.row", "Contents:", (tag("a", title, href=f"#part-{number}") for number, (title, _) in filled)),
        workspace and _standing(workspace, is_reasoned),
        is_reasoned and tag(".tiles", tiles),
        violations.caveat and note(violations.caveat),
        (tag("div", section(*part), id=f"part-{number}") for number, part in filled),
    )


def _explained(violation: Violation, plan: Plan | None = None) -> Html:
    return tag(
        ".stack",
        tag("h2.sentence", prose(violation.summary)),
        violation_figure(violation, plan),
        bullets(violation.sentences(), numbered=True),
        plan and tag(".notice", prose(plan.summary)),
    )


def _standing(workspace: Workspace, is_reasoned: bool) -> Html:
    return join(
        tag("p", f"{workspace.overview().progress}."),
        is_reasoned
        and note(
            "The figures and graphs are of the proposed mappings, with the decisions so far. The list at the end is "
            "what is exported, which leaves out or weakens undecided mappings that are in a conflict."
        ),
        (tag(".notice.warning", prose(caution)) for caution in workspace.alignment.cautions),
    )


def _kind(violations: Violations, kind: str, drawn: int) -> Html | None:
    found = violations.of_kind(kind)
    if not found:
        return None
    more = len(found) > drawn and note(f"The largest {drawn:,} of {len(found):,} are drawn.")
    cases = (tag(".card", _explained(violation)) for violation in found[:drawn])
    return join(note(KINDS[kind].meaning), more, cases)


def _disagreements(workspace: Workspace) -> Html | None:
    history = workspace.history
    rows = [
        cells(
            _about(one.question, one.topic),
            (
                tag("p", _by(said), ": ", prose(history.in_words(said)), " ", tag("bdi.note", said.comment))
                for said in one.decisions
            ),
        )
        for one in workspace.disagreements
    ]
    return table(("question", "answers"), rows) if rows else None


def _decisions(workspace: Workspace) -> Html | None:
    history = workspace.history
    decisions = [one for step in history if not history.undone(step) for one in step.decisions]
    replaced = {name for one in decisions for name in one.replaces}
    rows = [
        cells(
            tag("span.when", one.time[:10]),
            _by(one),
            _about(capitalised(history.in_words(one)), one.topic),
            join(isolate(one.comment), one.id in replaced and note("replaced since")),
        )
        for one in decisions
    ]
    return table(("date", "curator", "decision", "comment"), rows) if rows else None


def _by(decision: Decision) -> Html:
    return isolate(decision.curator or UNNAMED)


def _about(sentence: str, topic: Topic) -> Html:
    """With the terms' identifiers, since two terms often have one name."""
    iris = topic.about[topic.kind in (NO_MATCH, ALLOWED) :] if topic.kind not in (AXIOM, CHOICE) else ()
    return join(prose(sentence), note(isolate(", ".join(filter(None, map(_identifier, iris))))))


def _identifier(iri: str) -> str:
    """A sheet's value has none."""
    return "" if iri.startswith(VALUE) else short_id(iri)


def _mappings(alignment: Alignment, mappings: list[Mapping], workspace: Workspace | None) -> Html:
    statuses = {row.mapping.pair: row.verdict for row in workspace.outcome} if workspace else {}

    def term(iri: str) -> Html:
        return join(link(iri, alignment.label(iri)), home_note(alignment, iri), " ", tag("bdi.note", _identifier(iri)))

    rows = (
        cells(
            term(mapping.subject),
            relation_phrase(mapping),
            term(mapping.object),
            confidence_text(mapping),
            statuses.get(mapping.pair, ""),
        )
        for mapping in mappings[:_ROWS_LISTED]
    )
    source, target = ("term", "term") if alignment.ontologies[2:] else side_names(alignment).values()
    more = len(mappings) > _ROWS_LISTED and note(f"The first {_ROWS_LISTED:,} are listed.")
    return join(more, table((source, "is", target, "confidence", "status" if workspace else ""), rows))
