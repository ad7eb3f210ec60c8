"""The command `audit`."""

import json
from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import curation
from curation.formats.alignments import with_columns
from curation.formats.exporting import export_format
from curation.formats.io.addresses import without_credentials
from curation.formats.mappings.in_place import file_of
from curation.formats.mappings.several import by_file
from curation.model import Ontology
from curation.model.errors import UsageError
from curation.model.wording import counted
from curation.violations.audit import Audit, RowFinding

HAS_ERRORS = 1
_WARNINGS_SHOWN = 20


def run(options: Namespace, ontologies: Sequence[Ontology], prefixes: dict[str, str], columns: dict[str, str]) -> int:
    """With --fix, the exit status and the findings are those of the file that was written."""

    def readable(path: str) -> Any:
        return with_columns(path, columns) if columns else path

    sets, since = [options.alignment, *options.also], options.since and readable(options.since)
    found = curation.audit(list(map(readable, sets)), *ontologies, since=since, prefixes=prefixes)
    read_from = _paths(found, sets)
    fixed = found.fixable if options.fix else ()
    if options.fix:
        for file in found.alignment.files:
            if not file.content and file.faults:
                raise UsageError(
                    f"{file.name} is no plain SSSOM/TSV file, so its faults must be put right by hand first"
                )
        curation.export(found.fixed(), options.output)
        is_copy = file_of(found.alignment) and export_format(options.output) == "sssom"
        sets = (
            [str(Path(options.output) / name) for name in by_file(found.alignment)]
            if options.also
            else [options.output]
        )
        if fixed or not is_copy:
            found = curation.audit(sets, *ontologies, since=since, prefixes=prefixes)
    if options.json:
        named = bool(options.also)
        facts = {"findings": [_facts(one, named) for one in found], "counts": found.counts, "notes": found.notes}
        print(json.dumps(facts | ({"fixed": [_facts(one, named) for one in fixed]} if options.fix else {}), indent=2))
    else:
        for one in fixed:
            print(f"{read_from[one.file]}:{one.line}: fixed: {one.message} {one.fix and one.fix.summary}.")
        if options.fix:
            print(f"Wrote {options.output} with {counted(len(fixed), 'fix', 'fixes')}.")
        print("\n".join(_in_words(found, _paths(found, sets), bool(options.since))))
    return HAS_ERRORS if found.errors else 0


def _paths(found: Audit, sets: Sequence[str]) -> dict[str, str]:
    """Each file as it was given, by the name that its findings have."""
    sets = list(map(without_credentials, sets))
    return {"": sets[0]} | {file.name: path for file, path in zip(found.alignment.files, sets, strict=True)}


def _facts(one: RowFinding, named: bool) -> dict[str, Any]:
    fix = one.fix and {"summary": one.fix.summary, "automatic": one.fix.automatic}
    facts = {"kind": one.kind, "line": one.line, "severity": one.severity, "message": one.message, "fix": fix}
    return facts | ({"file": one.file} if named else {})


def _in_words(found: Audit, paths: dict[str, str], only_new: bool) -> Iterator[str]:
    """As a compiler would say it, so that editors and CI services link each line."""
    warnings = [one for one in found if one.severity != "error"]
    for one in (*found.errors, *warnings[:_WARNINGS_SHOWN]):
        yield f"{paths[one.file]}:{one.line}: {one.severity}: {one.kind}: {one.message}"
    if len(warnings) > _WARNINGS_SHOWN:
        yield f"and {counted(len(warnings) - _WARNINGS_SHOWN, 'more warning')}: see --json"
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in found.counts.items())
    yield f"{'New since the earlier set: ' * only_new}{found.summary}{f': {kinds}' * bool(kinds)}."
    if found.fixable:
        yield f"--fix -o OUT would put right {len(found.fixable):,} of them."
    yield from found.notes
