"""The steps that `engine` times inside a process, in this checkout or in the last release. It prints CPU seconds."""

import json
import sys
import tempfile
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from time import process_time

import curation
from curation.logic import Reasoner
from curation.logic.saturation import Saturation
from curation.logic.theory import Theory
from curation.model.progress import reporting, silent

_DECISIONS = 40


def classify(alignment: curation.Alignment) -> list[float]:
    """One classification of an indexed theory from nothing; and all that a first `Reasoner` does."""
    start = process_time()
    reasoner = Reasoner.of(alignment)
    reasoner.classify()
    whole, theory = process_time() - start, Theory(*alignment.ontologies)
    active = reasoner.baseline._active.copy()
    active.update(map(theory.tag, alignment.directions))
    start = process_time()
    if hasattr(Saturation, "complete"):  # The last release.
        from curation.logic.roles import Roles

        Saturation(theory, active, Roles(theory, active)).complete(theory.named)
    else:
        from curation.logic.tables import Tables
        from curation.logic.theory import as_array

        Saturation(Tables(theory, active), active).work_out(as_array(theory.named))
    return [process_time() - start, whole]


def cards(alignment: curation.Alignment) -> list[float]:
    """What Review shows of each mapping in the queue. One in four is then rejected, and the others accepted."""
    times = []
    with tempfile.TemporaryDirectory() as folder:
        ws = curation.Workspace.create(Path(folder, "work.curation"), alignment)
        for number in range(_DECISIONS):
            mapping, start = ws.next(), process_time()
            ws.review(mapping)._repr_html_()
            if violation := ws.at_stake(mapping):
                violation.sentences()
            for verdict in ("accept", "reject"):
                ws.preview(mapping, verdict).sentences()
            times.append(process_time() - start)
            ws.decide(mapping, "accept" if number % 4 else "reject")
    return times


def first_next(ws: curation.Workspace) -> None:
    ws.next()


def workbook(ws: curation.Workspace) -> None:
    ws.export(ws.path.with_suffix(".xlsx"))


def report(ws: curation.Workspace) -> None:
    import widgets

    widgets.save_report(ws, ws.path.with_suffix(".html"))


def in_a_workspace(step: Callable[[curation.Workspace], None], alignment: curation.Alignment) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        ws, start = curation.Workspace.create(Path(folder, "work.curation"), alignment), process_time()
        step(ws)
        return [process_time() - start]


if __name__ == "__main__":
    with suppress(ImportError):
        from curation.logic.compiling import warm_up

        warm_up().result()  # As the workbench does while Start is shown.
    with reporting(silent), warnings.catch_warnings(action="ignore"):
        work, *ontologies, file = sys.argv[1:]
        given = curation.read_alignment(file, *map(curation.load, ontologies))
        steps = {step.__name__: partial(in_a_workspace, step) for step in (first_next, workbook, report)}
        print(json.dumps({"classify": classify, "cards": cards, **steps}[work](given)))
