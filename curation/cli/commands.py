"""One function a command. Each gives the exit status, or None for 0."""

import json
import re
from argparse import Namespace
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import fields
from functools import cache
from pathlib import Path
from typing import Any

import curation
from curation.formats.exporting import export_format
from curation.formats.io.limits import Limits
from curation.formats.io.streams import Source, open_source, reading
from curation.formats.tables.extended_table import separator_for
from curation.model import Alignment, Ontology
from curation.model.errors import CurationError, MissingExtraError, UsageError, WriteError, warn
from curation.model.wording import counted
from curation.present.markup import printable

_SECONDS_TO_REACH_SCHEDULER = 10


def lab(options: Namespace) -> int:
    from curation.cli.lab import open_lab

    return open_lab(options.source, options.target, options.jupyter_arguments)


def info(options: Namespace) -> None:
    summary = _load(options.file, options).summary()
    if options.json:
        print(json.dumps(summary, indent=2))
        return
    summary["unused"] = [f"{kind} ({number:,})" for kind, number in summary["unused"].items()]
    for key, value in summary.items():
        if value not in (None, []):
            shown = "".join(f"\n  {item}" for item in value) if isinstance(value, list) else f" {value}"
            print(f"{key.replace('_', ' ')}:{shown}")


def match(options: Namespace) -> None:
    from curation.matching.known import with_rejections

    export_format(options.output)
    sets = [*filter(None, [options.known]), *options.also]
    known = list(dict.fromkeys(str(path) for one in sets for path in with_rejections(one)))
    _check_outputs(options, [*options.background, *known, options.glossary or ""])
    settings = _match_settings(options)
    with _executor(options.scheduler) as executor:
        alignment = curation.match(
            *_ontologies(options),
            background=options.background,
            repair=not options.no_repair,
            xrefs=not options.no_xrefs,
            settings=settings,
            executor=executor,
            relations=[name.strip() for name in options.relations.split(",")],
            source_under=options.source_under,
            target_under=options.target_under,
            known=_read_alignment(known, options) if known else None,
            strategy=options.strategy,
            glossary=options.glossary,
        )
    _warn(alignment.warnings)
    curation.export(alignment, options.output)
    repaired = f"; repair removed {len(alignment.removed):,} and weakened {len(alignment.weakened):,}"
    print(f"Wrote {counted(len(alignment), 'mapping')} to {options.output}{repaired * (not options.no_repair)}.")
    _write_crosswalk(alignment, options)


def annotate(options: Namespace) -> None:
    from curation.formats.tables.records import column_key

    as_table = ".sssom." not in Path(options.output).name.lower()
    if not as_table:
        export_format(options.output)
    elif Path(options.output).suffix.lower() not in (".csv", ".tsv", ".txt", ".xlsx"):
        raise UsageError(
            f"End the name {options.output} in .csv, .tsv or .xlsx; or in .sssom.tsv for the mappings alone"
        )
    files = [*options.ontologies, *(path for _, path in options.column_ontology)]
    _check_output(options.output, [options.table, *files, *(options.known or ()), options.glossary or ""])
    load, ontologies, under = cache(lambda path: _load(path, options)), options.ontologies, options.under
    named = [name for name, _ in (*options.column_ontology, *options.column_under)]
    if columns := list({column_key(name): name for name in (*(options.column or ()), *named)}.values()):

        def own(pairs: list[list[str]], column: str) -> list[str]:
            return [value for name, value in pairs if column_key(name) == column_key(column)]

        ontologies = {name: list(map(load, own(options.column_ontology, name) or ontologies)) for name in columns}
        under = {name: own(options.column_under, name) or under for name in columns}
    result = curation.annotate(
        options.table,
        ontologies if columns else list(map(load, ontologies)),
        under=under,
        sheet=options.sheet,
        separator=options.separator,
        known=options.known,
        threshold=options.threshold,
        embeddings=options.embeddings,
        glossary=options.glossary,
    )
    curation.export(result if as_table else result.alignment, options.output)
    print(f"Wrote {options.output}. {result.summary}.")


def translate(options: Namespace) -> None:

    separator_for(Path(options.output))
    _check_output(options.output, [options.table, *options.via, *options.ontology])
    result = curation.translate(
        options.table,
        *options.via,
        column=options.column,
        to=options.to,
        ontologies=[_load(path, options) for path in options.ontology],
        roll_up=options.roll_up,
        sheet=options.sheet,
    )
    result.write(options.output)
    print(f"Wrote {options.output}. {result.summary}.")
    if lost := ", ".join(f"{code[:60]} ({count:,})" for code, count in result.lost.most_common(5)):
        print(f"Lost most often: {printable(lost)}.")


def _match_settings(options: Namespace) -> "curation.MatchSettings":
    given = {"combine": options.combine, "threshold": options.threshold}
    if options.matchers is not None:
        given["matchers"] = [_matcher(*item.partition("=")[::2]) for item in options.matchers.split(",")]
    return curation.MatchSettings(**{name: value for name, value in given.items() if value is not None})


def _matcher(name: str, weight: str) -> "curation.Matcher":
    try:
        number = float(weight or 1)
    except ValueError:
        raise UsageError(f"--matchers {name}={weight}: the weight must be a number") from None
    return curation.Matcher(name.strip(), number)


def check(options: Namespace) -> int:
    from curation.cli.check import run

    return run(options, _read_alignment([options.alignment, *options.also], options, *_ontologies(options)))


def audit(options: Namespace) -> int:
    from curation.cli.audit import run

    if bool(options.fix) != bool(options.output):
        raise UsageError("--fix and -o OUT go together; OUT may be the set itself")
    if options.fix and options.also:
        if not Path(options.output).expanduser().is_dir():
            raise UsageError("With --also, --fix writes each set by its own name, so OUT must be a folder that exists")
    elif options.fix:
        if export_format(options.output) != "sssom":
            raise UsageError(f"--fix writes SSSOM/TSV, so end {options.output} in .sssom.tsv")
        _check_output(options.output, [*options.ontology, options.since or ""])
    ontologies = [_load(path, options) for path in options.ontology]
    return run(options, ontologies, _named_values(options.prefix, "--prefix"), _columns(options, of_terms=False))


def diff(options: Namespace) -> None:
    old, new = (_read_alignment(path, options) for path in (options.old, options.alignment))
    print(curation.compare(old, new, *(_load(path, options) for path in options.ontology)).to_markdown(), end="")


def evaluate(options: Namespace) -> None:
    from curation.matching import Evaluation

    found = curation.evaluate(*(_read_alignment(path, options) for path in (options.alignment, options.reference)))

    def figures(part: Evaluation) -> dict[str, float]:
        scores = {name: round(getattr(part, name), 3) for name in ("precision", "recall", "f1")}
        return scores | {name: len(getattr(part, name)) for name in ("right", "wrong", "missed")}

    each = {name: figures(part) for name, part in found.by_relation.items()}
    each = each if len(each) > 1 else {}
    told = "Precision {precision:.3f}, recall {recall:.3f}, F1 {f1:.3f}: "
    told += "{right:,} right, {wrong:,} wrong, {missed:,} missed."
    lines = [told.format(**figures(found)), *(f"  {name}: {told.format(**part)}" for name, part in each.items())]
    print(
        json.dumps({**figures(found), **({"relations": each} if each else {})}, indent=2)
        if options.json
        else "\n".join(lines)
    )


def repair(options: Namespace) -> None:
    to_folder = bool(options.also) and Path(options.output).expanduser().is_dir()
    if not to_folder:
        export_format(options.output)
    _check_outputs(options, [], to_folder=to_folder)
    alignment = _read_alignment([options.alignment, *options.also], options, *_ontologies(options))
    result = curation.repair(alignment, **({"strategy": options.strategy} if options.strategy else {}))
    curation.export(result.alignment, options.output)
    proof = "No cheaper repair exists." if result.optimal else "It is not proven to be the cheapest repair."
    edits = f"removed {len(result.removed):,} and weakened {len(result.weakened):,}"
    if result.complete:
        outcome = f"{edits}. {proof}" if len(result) else "nothing needed repair."
    else:
        outcome = f"{edits}; {result.assurance}." if len(result) else f"{result.assurance}."
    print(f"Wrote {counted(len(result.alignment), 'mapping')} to {options.output}; {outcome}")
    for verb, rows in (("Removed", result.removed), ("Weakened", result.weakened)):
        for row in rows:
            if row.origin and row.origin.file.curated:
                warn(f"{verb} a row of a curated set, {row.origin}: {row.sentence(alignment.label)}.")
    _write_crosswalk(result.alignment, options)


def _check_outputs(options: Namespace, others: list[str], *, to_folder: bool = False) -> None:
    inputs = [options.source, options.target, *options.more, *others]
    if not to_folder:
        _check_output(options.output, inputs)
    if options.crosswalk:
        separator_for(Path(options.crosswalk))
        _check_output(options.crosswalk, [*inputs, getattr(options, "alignment", ""), *options.also, options.output])


def _write_crosswalk(alignment: Alignment, options: Namespace) -> None:
    if options.crosswalk:
        print(f"Wrote the crosswalk to {curation.export_crosswalk(alignment, options.crosswalk)}.")


def integrate(options: Namespace) -> None:
    export_format(options.output, ontology=True)
    inputs = [options.kb, *options.new, *options.alignment, *options.background]
    _check_output(options.output, inputs)
    if options.report:
        _check_output(options.report, [*inputs, options.output])
        if Path(options.report).suffix.lower() not in (".html", ".json"):
            raise UsageError(f"The report {options.report} must end in .html or .json")
    if options.alignment and len(options.alignment) != len(options.new):
        raise UsageError("Give --alignment once for each new ontology, in the same order, or not at all")
    matching = _match_settings(options)
    kb, *new = [_load(path, options) for path in (options.kb, *options.new)]
    given = [_read_alignment(path, options, kb, one) for path, one in zip(options.alignment, new, strict=False)]
    settings = curation.IntegrationSettings(exact=options.exact, fuse=options.fuse, reattach=not options.no_reattach)
    result = curation.integrate(
        kb,
        *new,
        alignment=given,
        labels_only=options.labels_only,
        settings=settings,
        background=options.background,
        xrefs=not options.no_xrefs,
        matching=None if matching == curation.MatchSettings() else matching,
        strategy=options.strategy,
    )
    curation.export(result.ontology, options.output)
    if options.report:
        result.report.write(options.report)
    _warn(result.report.notes)
    print(result.report.to_json() if options.json else f"Wrote {options.output}. {result.summary}")


def convert(options: Namespace) -> None:
    export_format(options.output)
    _check_output(options.output, [])
    alignment = _read_alignment(options.alignment, options)
    curation.export(alignment, options.output)
    print(f"Converted {counted(len(alignment), 'mapping')} to {options.output}.")


def reconcile(options: Namespace) -> None:
    from curation.formats.relation_links import writer_for

    writer_for(options.output)
    _check_output(options.output, [options.graph, options.config, options.alignment or ""])
    with _executor(options.scheduler) as executor:
        links = curation.reconcile(
            options.graph,
            options.config,
            alignment=options.alignment,
            min_specified=options.min_specified,
            min_similarity=options.min_similarity,
            min_comparable=options.min_comparable,
            executor=executor,
        )
        links.write(options.output)
    print(f"Wrote {options.output}. {links.summary}")


def reading_as_told(options: Namespace) -> AbstractContextManager[None]:
    """--encoding and --limit hold for every file that a command reads."""
    limits, names = _named_values(getattr(options, "limit", []), "--limit"), [limit.name for limit in fields(Limits)]
    for name, value in limits.items():
        if name not in names or not value.isdecimal():
            raise UsageError(f"--limit {name}={value}: give a whole number for one of {', '.join(names)}")
    return reading(getattr(options, "encoding", None), Limits(**{name: int(value) for name, value in limits.items()}))


def _load(path: str, options: Namespace) -> Ontology:
    source = open_source(path)
    columns = _columns_for(source, options)
    return curation.load(source, language=options.language, fetch_imports=options.fetch_imports, columns=columns)


def _columns(options: Namespace, *, of_terms: bool) -> dict[str, str]:
    items = [item for given in getattr(options, "columns", []) for item in re.split(r",(?=\w+=)", given)]
    if not (named := _named_values(items, "--columns")):
        return {}
    from curation.formats import alignments
    from curation.formats.tables.term_lists import MEANINGS

    if unknown := [what for what in named if what not in MEANINGS | alignments.MEANINGS]:
        raise UsageError(
            f"--columns {unknown[0]}=: for a list of terms use {', '.join(MEANINGS)}; "
            "for mappings use subject, object, relation or a column of SSSOM"
        )
    return {what: name for what, name in named.items() if (what in MEANINGS) == of_terms}


def _columns_for(source: Source, options: Namespace) -> dict[str, str]:
    """The flag is given once for all the inputs, so each list of terms takes the columns that it has."""
    from curation.formats.owl.readers import reader_of
    from curation.formats.tables.records import column_key
    from curation.formats.tables.term_lists import TERM_LIST
    from curation.formats.tables.user_table import columns_of

    if not (named := _columns(options, of_terms=True)) or reader_of(source).name != TERM_LIST:
        return {}
    present = set(map(column_key, columns_of(source)))
    _warn(f"{source.name} has no column “{name}”." for name in named.values() if column_key(name) not in present)
    return {what: name for what, name in named.items() if column_key(name) in present}


def _ontologies(options: Namespace) -> list[Ontology]:
    return [_load(path, options) for path in (options.source, options.target, *options.more)]


def _read_alignment(path: str | list[str], options: Namespace, *ontologies: Ontology) -> Alignment:
    prefixes = _named_values(getattr(options, "prefix", []), "--prefix")
    return curation.read_alignment(path, *ontologies, prefixes=prefixes, columns=_columns(options, of_terms=False))


def _named_values(items: list[str], flag: str) -> dict[str, str]:
    for item in items:
        if "=" not in item:
            raise UsageError(f"{flag} takes a name, an equals sign and a value, not {item!r}")
    return dict(item.split("=", 1) for item in items)


def _check_output(output: str, inputs: Iterable[str]) -> None:
    """Refuse before the long work what could only fail, or destroy an input, after it."""
    path = Path(output).expanduser().resolve()
    if path.is_dir():
        raise WriteError(f"Cannot write {output}: it is a folder")
    if not path.parent.is_dir():
        raise WriteError(f"Cannot write {output}: the folder {path.parent} does not exist")
    if any(path == Path(other).expanduser().resolve() for other in inputs):
        raise WriteError(f"Cannot write {output}: it is one of the inputs. Choose another name.")


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warn(message)


@contextmanager
def _executor(address: str | None) -> Iterator[Executor | None]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise MissingExtraError('--scheduler needs Dask: pip install "ontocurate[cluster]"') from None
    connect: Any = Client  # Dask's own annotations are partial.
    try:
        client = connect(address, timeout=_SECONDS_TO_REACH_SCHEDULER, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CurationError(f"Cannot reach the Dask scheduler at {address}: {error}") from None
    with client:
        if not client.nthreads():
            _warn([f"The Dask scheduler at {address} has no workers yet; the work waits for one."])
        yield client.get_executor(pure=False)
