"""Incoherent alignments, checked and repaired, with HermiT and ELK as judges.

python -m benchmarks.repair [judged | strategies | complete] [NAME_PART]
"""

import sys
import time
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import curation
from benchmarks import support
from curation.repairs import STRATEGIES
from curation.violations.complete import complete_check

load = cache(curation.load)


class Case(NamedTuple):
    name: str
    group: str
    pair: support.Pair
    file: Path
    judge: tuple[str, ...] = ("hermit",)

    def read(self) -> curation.Alignment:
        return curation.read_alignment(self.file, load(self.pair.source), load(self.pair.target))

    def judged(self, file: Path) -> set[str]:
        return support.unsatisfiable(*self.judge, self.pair.source, self.pair.target, file)


def cases() -> list[Case]:
    data, pairs, conference = support.shared() / "data", support.pairs(), support.conference_pairs()
    found = []
    for file in sorted((data / "incoherent").glob("*.rdf")):
        name = file.stem.partition("-")[2]
        group, pair = ("Conference", conference[name]) if name in conference else ("Anatomy", pairs["Anatomy"])
        found.append(Case(file.stem, group, pair, file))
    found.sort(key=lambda case: case.group != "Conference")
    file = next((data / "fma-nci" / "systems").glob("LogMapLt*"))
    found.append(Case("LogMapLt-fma-nci", "FMA-NCI", pairs["FMA-NCI"], file))
    for name in ("Uberon-EMAPA", "Uberon-ZFA", "ENVO-SWEET"):
        found.append(Case(name, "references", pairs[name], pairs[name].reference, ("elk", "--no-abox")))
    return found


def judged(chosen: list[Case], folder: Path) -> None:
    def row(case: Case) -> tuple[object, ...]:
        out = folder / "repaired.rdf"
        command = [*support.ONTOCURATE, "repair", case.pair.source, case.pair.target, case.file, "-o", out]
        run = support.measure(command, {"XDG_CACHE_HOME": str(folder / case.name)})
        alignment = case.read()
        violations, theirs, repaired = curation.detect(alignment), case.judged(case.file), curation.repair(alignment)
        return (
            *(case.name, case.judge[0], len(theirs), len(violations.unsatisfiable)),
            *(len(theirs - violations.unsatisfiable), len(violations.of_kind("unsatisfiable")), len(case.judged(out))),
            *(len(repaired.removed), len(repaired.weakened), f"{len(repaired.alignment) / len(alignment):.1%}"),
            *("yes" if repaired.optimal else "no", f"{run.cpu:.1f}", round(run.megabytes)),
        )

    header = (
        "Alignment,Judge,It finds,We find,We miss,Causes,It finds after,Removed,Weakened,Pairs kept,Proven,CPU s,MB"
    )
    support.print_table(header.split(","), map(row, chosen))


def strategies(chosen: list[Case], folder: Path) -> None:
    groups = list(dict.fromkeys(case.group for case in chosen if case.group != "references"))

    def f1(group: str, strategy: str | None) -> str:
        files: list[Path] = []
        for case in (case for case in chosen if case.group == group):
            alignment = case.read()
            files += [folder / f"{case.name}.rdf", case.pair.reference]
            curation.export(
                curation.repair(alignment, strategy=strategy).alignment if strategy else alignment, files[-2]
            )
        return f"{support.f1(*files):.3f}"

    names = [None, *STRATEGIES, "graph:P1,P3,P2", "graph:P3,P1,P2"]
    rows = ([name or "no repair", *(f1(group, name) for group in groups)] for name in names)
    support.print_table(["Strategy", *groups], rows)


def complete(chosen: list[Case], _: Path) -> None:
    def row(case: Case) -> tuple[object, ...]:
        alignment, start = case.read(), time.perf_counter()
        try:
            checked = complete_check(alignment)
        except curation.CurationError as error:
            return case.name, str(error), "", "", ""
        seconds = f"{time.perf_counter() - start:.1f}"
        return case.name, len(checked.unsatisfiable), len(checked.missed), "; ".join(checked.gaps) or "none", seconds

    small = (case for case in chosen if case.group != "references")
    support.print_table(["Alignment", "Found", "Beyond ours", "Gaps", "Seconds"], map(row, small))


def main(table: str | None = None, part: str = "") -> None:
    tables = {function.__name__: function for function in (judged, strategies, complete)}
    if table and table not in tables:
        sys.exit(__doc__)
    for name in [table] if table else tables:
        with TemporaryDirectory() as folder:
            tables[name]([case for case in cases() if part in case.name], Path(folder))
        print()


if __name__ == "__main__":
    main(*sys.argv[1:3])
