"""How well `match` does on every pair with a reference.

    python -m benchmarks.matching [scores|relations|verdicts|matchers|confidence|overlap] [--pair NAME]...
                                  [--matcher NAME]... [--no-logmap] [--keep FOLDER]

`scores` runs the command beside LogMap and has HermiT or ELK judge the result; `--keep` saves LogMap's outputs for the
next run. `matchers` shows what each matcher adds, `confidence` how often each band is right, and `overlap` how many of
the missed mappings the modules hold. `relations` grades broad and narrow mappings, and `verdicts` shows what a
curator's answers teach. Without a name, all tables are printed.
"""

import argparse
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import curation
from benchmarks.restyling import SHARED_STYLES, restyled
from benchmarks.support import ONTOCURATE, Pair, conference_pairs, measure, owl, pairs, print_table, shared
from benchmarks.support import f1 as outside_f1
from benchmarks.support import unsatisfiable as outside_unsatisfiable
from curation.matching.evaluation import Evaluation
from curation.matching.registry import METHODS
from curation.matching.settings import DEFAULT_MATCHERS
from curation.model.progress import reporting, silent

_VERDICTS = 100


class Case(NamedTuple):
    pairs: dict[str, Pair]
    judge: tuple[str, ...] = ("elk",)
    xrefs: bool = True
    background: tuple[Path, ...] = ()
    partial: bool = False
    """Its reference is known to leave out right mappings."""
    logmap: bool = True
    fitted: bool = True
    """The weights are fitted on it."""

    @property
    def options(self) -> list[object]:
        backgrounds = (part for path in self.background for part in ("--background", path))
        return [*backgrounds, *["--no-xrefs"] * (not self.xrefs)]


def cases() -> dict[str, Case]:
    """Where the references were derived from cross-references, those are ignored."""
    one = {name: {name: pair} for name, pair in pairs().items()}
    uberon, hermit = (shared() / "data" / "obo" / "uberon.obo.gz",), ("hermit",)
    return {
        "Anatomy": Case(one["Anatomy"], hermit),
        "Anatomy with Uberon": Case(one["Anatomy"], hermit, background=uberon, logmap=False, fitted=False),
        "Anatomy with Uberon, no xrefs": Case(one["Anatomy"], hermit, False, uberon, logmap=False),
        "FMA-NCI": Case(one["FMA-NCI"], hermit),
        "MA-ZFA": Case(one["MA-ZFA"], xrefs=False, partial=True),
        "Conference": Case(conference_pairs(), hermit),
        "ENVO-SWEET": Case(one["ENVO-SWEET"], ("elk", "--no-abox"), partial=True),
        "DEFC-PACTOLS": Case(one["DEFC-PACTOLS"]),
        "iDAI-PARTHENOS": Case(one["iDAI-PARTHENOS"]),
        "Uberon-EMAPA": Case(one["Uberon-EMAPA"], xrefs=False, partial=True),
        "Mondo-DOID": Case(one["Mondo-DOID"], xrefs=False, partial=True),
        "NCIT-DOID": Case(one["NCIT-DOID"], partial=True, logmap=False),
        "Uberon-ZFA": Case(one["Uberon-ZFA"], xrefs=False, logmap=False, fitted=False),
        "ORDO-ICD10": Case(one["ORDO-ICD10"], logmap=False, fitted=False),
    }


def restyled_cases(folder: Path) -> dict[str, Case]:
    """Pairs whose target, and in the last also the source, is respelt. The files are written to `folder`."""
    clean, found = cases(), {}
    for name, *styles in (
        *(("NCIT-DOID", style) for style in (*SHARED_STYLES, "classification", "other words")),
        *(("FMA-NCI", style) for style in ("labels only", "clinical", "filler and tag")),
        *(("Anatomy", style) for style in ("labels only", "clinical", "code after", "long remark", "other words")),
        ("MA-ZFA", "filler and tag", "classification"),
    ):
        pair = clean[name].pairs[name]
        files = {
            end: restyled(getattr(pair, end), style, folder)
            for end, style in zip(("target", "source"), styles, strict=False)
        }
        found[f"{name}, {'; '.join(styles)}"] = clean[name]._replace(pairs={name: pair._replace(**files)}, logmap=False)
    return found


def named_cases(parts: Sequence[str] | None, folder: Path) -> dict[str, Case]:
    """Clean and restyled: those whose name holds one of the parts, or all."""
    every = cases() | restyled_cases(folder)
    return {name: case for name, case in every.items() if any(part in name for part in parts or [""])}


def scores(chosen: dict[str, Case], folder: Path) -> None:
    header = "Pair", "Precision", "Recall", "F1", "LogMap's F1", "Unsatisfiable"
    print_table(header, (_score(name, case, folder) for name, case in chosen.items()))


def _score(name: str, case: Case, folder: Path) -> Sequence[object]:
    ours, evaluations, broken = [], [], 0
    for key, pair in case.pairs.items():
        found = folder / f"ours-{key}.rdf"
        measure([*ONTOCURATE, "match", pair.source, pair.target, "-o", found, *case.options])
        ours += [found, pair.reference]
        evaluations.append(curation.evaluate(curation.read_alignment(found), _reference(pair.reference)))
        if merged := outside_unsatisfiable(*case.judge, pair.source, pair.target, found):
            broken += len(merged - outside_unsatisfiable(*case.judge, pair.source, pair.target))
    right, wrong, missed = _totals(evaluations)
    shares = (f"{share:.3f}" for share in (right / (right + wrong), right / (right + missed), outside_f1(*ours)))
    judged = f"{broken} ({'HermiT' if case.judge[0] == 'hermit' else 'ELK'})"
    return name, *shares, _logmap(case, folder) if case.logmap else "", judged


def _logmap(case: Case, folder: Path) -> str:
    files = []
    for key, pair in case.pairs.items():
        if not (found := folder / f"logmap-{key}.rdf").exists():
            try:
                owl("logmap", pair.source, pair.target, found)
            except SystemExit:
                return "failed"
        files += [found, pair.reference]
    return f"{outside_f1(*files):.3f}"


def relations(_: dict[str, Case], folder: Path) -> None:
    """Orphanet's own mappings to ICD-10, most of which are broad. Subject, relation and object must all be right."""
    pair, found = pairs()["ORDO-ICD10"], folder / "relations.sssom.tsv"
    measure([*ONTOCURATE, "match", pair.source, pair.target, "-o", found, "--relations", "exact,broad,narrow"])
    graded = measure([sys.executable, shared() / "tools" / "grade", "relations", pair.reference, found]).output.split()
    print_table(("Pair", *graded[::2]), [("ORDO-ICD10", *graded[1::2])])


def verdicts(chosen: dict[str, Case], folder: Path) -> None:
    """A simulated curator answers the queue from the reference. The answers are then given to `match` as `known`."""

    def row(name: str, case: Case) -> Sequence[object]:
        ((before, reference),) = matched(case)
        answer = {frozenset(one.pair): "exact" if one.relation == "exact" else "unsure" for one in reference}
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            ws, answers = curation.Workspace.create(Path(scratch, "work.curation"), before), []
            while len(answers) < _VERDICTS and (asked := ws.next()):
                ws.decide(asked, verdict := answer.get(frozenset(asked.pair), "reject"))
                answers += [curation.Mapping(*asked.pair, negated=verdict == "reject")] * (verdict != "unsure")
        after = curation.match(*before.ontologies, xrefs=case.xrefs, repair=False, known=before.with_mappings(answers))
        judged = {frozenset(one.pair) for one in answers}
        # An accepted mapping settles its two terms, whose other partners `match` then leaves out.
        settled = {iri for one in answers if not one.negated for iri in one.pair}
        *found, wanted = (
            rows.with_mappings(
                one for one in rows if frozenset(one.pair) not in judged and settled.isdisjoint(one.pair)
            )
            for rows in (before, after, reference)
        )
        return name, *(f"{curation.evaluate(one, wanted).f1:.3f}" for one in found)

    rows = (row(name, case) for name, case in chosen.items() if len(case.pairs) == 1 and not case.background)
    print_table(("Pair", "F1 of the pairs not judged", f"After {_VERDICTS} verdicts"), rows)


def matchers(chosen: dict[str, Case], _: Path, only: Sequence[str] = ()) -> None:
    """F1 before repair. The default's matchers are taken out one by one, and the others put in, and run alone."""
    optional = [name for name in METHODS if name not in DEFAULT_MATCHERS]
    ensembles = {"default": DEFAULT_MATCHERS}
    for name in DEFAULT_MATCHERS[2:]:
        ensembles[f"without `{name}`"] = tuple(other for other in DEFAULT_MATCHERS if other != name)
    ensembles |= {f"with `{name}`": (*DEFAULT_MATCHERS, name) for name in optional}
    ensembles |= {f"`{name}` alone": (name,) for name in ("exact", "logmap", "dm")}
    ensembles = {key: one for key, one in ensembles.items() if not only or {"default", *only} & {*key.split("`")}}

    def cell(case: Case, members: tuple[str, ...]) -> str:
        return f1_of(matched(case, curation.MatchSettings(matchers=members)))

    rows = ([name, *(cell(case, members) for case in chosen.values())] for name, members in ensembles.items())
    print_table(("Ensemble", *chosen), rows)


def confidence(chosen: dict[str, Case], _: Path) -> None:
    """The share that is right in each band, of the mappings before repair and their runners-up."""
    lows = 0.0, 0.1, 0.3, 0.5, 0.7, 0.9

    def row(name: str, case: Case) -> Sequence[object]:
        bands = [
            band
            for found, reference in matched(case)
            for band in curation.evaluate(found.with_mappings((*found, *found.runners_up)), reference).bands
        ]
        counts = [[sum(band[part] for band in bands if band.low == low) for part in (2, 3)] for low in lows]
        return name, *(f"{right / size:.0%} of {size:,}" if size else "" for size, right in counts)

    header = [f"{low:g} to {high:g}" for low, high in zip(lows, (*lows[1:], 1), strict=True)]
    print_table(("Pair", *header), (row(name, case) for name, case in chosen.items()))


def overlap(chosen: dict[str, Case], _: Path) -> None:
    def row(name: str, case: Case) -> Sequence[object]:
        inside = classes = held = missed = 0
        for found, reference in matched(case):
            modules = curation.overlap(found)
            inside, classes = inside + len(modules), classes + len(found.source) + len(found.target)
            for mapping in curation.evaluate(found, reference).missed:
                if all(iri in found.source or iri in found.target for iri in mapping.pair):
                    missed += 1
                    held += all(iri in modules.source or iri in modules.target for iri in mapping.pair)
        return name, f"{inside / classes:.0%}", f"{held:,} of {missed:,}"

    header = "Pair", "Classes in the overlap", "Missed mappings in it"
    print_table(header, (row(name, case) for name, case in chosen.items() if not case.background))


_DEFAULTS = curation.MatchSettings()
loaded = cache(curation.load)


@cache
def _reference(path: Path) -> curation.Alignment:
    """Its equivalences, and the pairs that it is unsure of."""
    rows = curation.read_alignment(path)
    return rows.with_mappings(row for row in rows if row.relation == "exact" or row.predicate == "?")


def matched(
    case: Case, settings: curation.MatchSettings = _DEFAULTS, repair: bool = False
) -> Iterator[tuple[curation.Alignment, curation.Alignment]]:
    background = [loaded(path) for path in case.background]
    for pair in case.pairs.values():
        both = loaded(pair.source), loaded(pair.target)
        found = curation.match(*both, background=background, xrefs=case.xrefs, repair=repair, settings=settings)
        yield found, _reference(pair.reference)


def f1_of(found: Iterable[tuple[curation.Alignment, curation.Alignment]]) -> str:
    right, wrong, missed = _totals([curation.evaluate(*both) for both in found])
    return f"{2 * right / (2 * right + wrong + missed):.3f}"


def _totals(evaluations: Sequence[Evaluation]) -> list[int]:
    return [sum(len(getattr(one, outcome)) for one in evaluations) for outcome in ("right", "wrong", "missed")]


def main() -> None:
    tables: dict[str, Callable[[dict[str, Case], Path], None]]
    tables = {table.__name__: table for table in (scores, relations, verdicts, matchers, confidence, overlap)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("table", nargs="?", choices=tables)
    parser.add_argument("--pair", action="append", choices=cases())
    parser.add_argument("--matcher", action="append", default=[], choices=METHODS, help="only its rows of `matchers`")
    parser.add_argument("--no-logmap", action="store_true", help="leave LogMap's column of `scores` empty")
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    options = parser.parse_args()
    tables["matchers"] = partial(matchers, only=options.matcher)
    chosen = {name: case for name, case in cases().items() if not options.pair or name in options.pair}
    chosen = {name: case._replace(logmap=case.logmap and not options.no_logmap) for name, case in chosen.items()}
    warnings.simplefilter("ignore", curation.CurationWarning)
    with tempfile.TemporaryDirectory() as scratch, reporting(silent):
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name in [options.table] if options.table else tables:
            tables[name](chosen, folder)
            print()


if __name__ == "__main__":
    main()
