"""What `features` times, each in a process of its own."""

import json
import os
import random
import sys
import time
import warnings
from functools import cached_property
from pathlib import Path

import pandas as pd

import curation
import widgets
from benchmarks import reconciliation
from benchmarks.generate import generate
from tests.widgets.screen import Screen

SOURCE, TARGET, STATEMENTS, VALUES, ROWS = 15_000, 10_000, 3_000, 1_000, 20_000
PAIR, SET = "source.obo target.obo", "reference.sssom.tsv"


class Inputs:
    """Those of the present folder, each read when it is first asked for."""

    source = cached_property(lambda _: curation.load("source.obo"))
    target = cached_property(lambda _: curation.load("target.obo"))
    rows = cached_property(lambda self: curation.read_alignment(SET, self.source, self.target))
    linking = cached_property(lambda _: curation.Workspace.open("linking.curation", curator="Ada"))
    curated = cached_property(lambda _: curation.Workspace.open("set.curation", curator="Ada"))
    sheet = cached_property(lambda _: curation.Workspace.open("sheet.curation", curator="Ada"))
    links = cached_property(lambda _: curation.reconcile("relations.nt", "config.json"))
    nothing = None


def tab(work, title):
    return Screen(widgets.Workbench(work).panels[title])


def started(job, **fields):
    def start(_):
        screen = tab(None, "Start")
        screen.click(job)
        for name, value in fields.items():
            screen.fill(**{name: value})
        assert not (screen.click("^(Start|Translate)$") and screen.error), screen.error

    return "nothing", start


def shown(work, title, *clicks, keys=""):
    def show(inputs):
        screen = tab(getattr(inputs, work), title)
        for pattern in clicks:
            screen.click(pattern)
        assert screen.press(keys) and not screen.error, screen.error

    return work, show


def ten_verdicts(inputs):
    ws = inputs.linking
    for _ in range(10):
        ws.preview(ws.next(), "reject").apply()


def first_plans(inputs):
    violations = inputs.linking.violations
    return violations[0].sentences(), inputs.linking.plans(violations[0])[0]


# For each: what a cell needs and does, the command, and what a panel needs and does.
FEATURES = {
    "load": (("nothing", lambda one: one.source), "info source.obo", None),
    "match": (
        ("rows", lambda one: curation.match(one.source, one.target)),
        f"match {PAIR} -o out.sssom.tsv",
        started("Match ontologies", source="source.obo", target="target.obo"),
    ),
    "reopen": (("nothing", lambda one: one.linking.overview()), None, ("nothing", shown("linking", "Overview")[1])),
    "ten verdicts": (("linking", ten_verdicts), None, shown("linking", "Review", keys="r" * 10)),
    "browse": (
        ("linking", lambda one: (one.linking.coverage(), one.linking.unmapped())),
        None,
        shown("linking", "Browse"),
    ),
    "check": (("rows", lambda one: curation.detect(one.rows).counts), f"check {PAIR} {SET}", None),
    "plans": (("linking", first_plans), None, shown("linking", "Conflicts")),
    "one-to-many": (("linking", lambda one: one.linking.policy_plans("best")), None, shown("linking", "One-to-many")),
    "patterns": (
        ("rows", lambda one: curation.child_patterns(one.rows, *one.rows[0].pair)),
        None,
        shown("linking", "Patterns"),
    ),
    "repair": (("rows", lambda one: curation.repair(one.rows)), f"repair {PAIR} {SET} -o out.sssom.tsv", None),
    "integrate": (
        (
            "rows",
            lambda one: curation.export(
                curation.integrate(one.source, one.target, alignment=one.rows).ontology, "o.owl"
            ),
        ),
        f"integrate {PAIR} --alignment {SET} -o out.owl",
        shown("linking", "Integrate", "Work out the merge"),
    ),
    "audit": (
        ("rows", lambda one: curation.audit(one.rows)),
        f"audit {SET} {PAIR} --fix -o out.sssom.tsv",
        started("Take up a mapping set", alignment=SET, source="source.obo", target="target.obo"),
    ),
    "new release": (("linking", lambda one: one.linking.move(target="later.obo")), None, None),
    "export": (
        ("linking", lambda one: one.linking.export("out.sssom.tsv")),
        f"convert {SET} -o out.rdf",
        shown("linking", "Export", "Download the alignment"),
    ),
    "workbook": (("curated", lambda one: one.curated.export("out.xlsx")), f"convert {SET} -o out.xlsx", None),
    "report": (
        ("linking", lambda one: widgets.save_report(one.linking, "out.html")),
        None,
        shown("linking", "Export", "Download the report"),
    ),
    "annotate": (
        ("source", lambda one: curation.annotate("sheet.xlsx", one.source, column="value").write("out.xlsx")),
        "annotate sheet.xlsx source.obo --column value -o out.xlsx",
        started("Map a sheet", sheet="sheet.xlsx", column="value", ontology="source.obo"),
    ),
    "next sheet": (("sheet", lambda one: one.sheet.move(source="later.csv")), None, None),
    "translate": (
        (
            "source",
            lambda one: curation.translate("later.csv", SET, column="code", to="NEW", ontologies=one.source).write(
                "o.csv"
            ),
        ),
        f"translate later.csv --column code --via {SET} --to NEW --ontology source.obo -o out.csv",
        None,
    ),
    "reconcile": (
        ("nothing", lambda one: one.links.write("out.nt")),
        "reconcile relations.nt --config config.json -o out.nt",
        ("links", lambda one: Screen(widgets.ReconciliationPanel(one.links)).text),
    ),
}
WAYS = ("cell", "command", "panel")


def prepare(folder: Path, scale: int, seed: int) -> None:
    generate(folder, SOURCE * scale, TARGET * scale, seed)
    reconciliation.save(reconciliation.generate(STATEMENTS * scale, seed), folder)
    os.chdir(folder)
    inputs, draw = Inputs(), random.Random(seed)
    stanzas = Path("target.obo").read_text().split("\nname: ")
    Path("later.obo").write_text(
        "".join(text + "\nname: " + "new " * (draw.random() < 0.02) for text in stanzas[:-1]) + stanzas[-1]
    )
    terms = draw.sample(list(inputs.source.terms()), 2 * VALUES * scale)
    typed = [(" ".join(term.label.upper().split()[::-1])[: draw.choice((-1, None))], term.id) for term in terms]
    first, later = (
        pd.DataFrame(draw.choices(some, k=ROWS * scale), columns=["value", "code"]) for some in (typed[::2], typed)
    )
    first.to_excel("sheet.xlsx", index=False)
    later.to_csv("later.csv", index=False)
    curation.Workspace.create("linking.curation", curation.match(inputs.source, inputs.target))
    curation.Workspace.create("set.curation", inputs.rows)
    curation.Workspace.create("sheet.curation", curation.annotate("sheet.xlsx", inputs.source, column="value"))


def step(feature: str, way: str) -> None:
    (needed, run), inputs = FEATURES[feature][WAYS.index(way)], Inputs()
    getattr(inputs, needed)
    start = time.process_time()
    run(inputs)
    print(time.process_time() - start)


if __name__ == "__main__":
    warnings.simplefilter("ignore", curation.CurationWarning)
    match sys.argv[1:]:
        case ["prepare", folder, scale, seed]:
            prepare(Path(folder), int(scale), int(seed))
        case ["list"]:
            own = [(name, *way) for name, steps in FEATURES.items() for way in zip(WAYS, steps, strict=True) if way[1]]
            print(json.dumps([(name, way, what if way == "command" else "") for name, way, what in own]))
        case [feature, way]:
            step(feature, way)
