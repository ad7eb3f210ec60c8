"""The command `audit`."""

import json
from argparse import Namespace
from collections.abc import Iterator, Sequence
from typing import Any

import curation
from curation.model import Ontology
from curation.model.errors import UsageError
from curation.present.markup import counted
from curation.violations.audit import Audit, RowFinding

HAS_ERRORS = 1
_WARNINGS_SHOWN = 20


def run(options: Namespace, ontologies: Sequence[Ontology], prefixes: dict[str, str]) -> int:
    """With --fix, the exit status and the findings are those of the file that was written."""
    found = curation.audit(options.alignment, *ontologies, since=options.since, prefixes=prefixes)
    fixed = found.fixable if options.fix else ()
    if options.fix:
        file = found.alignment.files[0]
        if not file.content and file.faults:
            raise UsageError(f"{file.name} is no plain SSSOM/TSV file, so its faults must be put right by hand first")
        curation.export(found.fixed(), options.output)
        found = curation.audit(options.output, *ontologies, since=options.since, prefixes=prefixes)
    if options.json:
        facts = {"findings": list(map(_facts, found)), "counts": found.counts, "notes": found.notes}
        print(json.dumps(facts | ({"fixed": list(map(_facts, fixed))} if options.fix else {}), indent=2))
    else:
        for one in fixed:
            print(f"{options.alignment}:{one.line}: fixed: {one.message} {one.fix and one.fix.summary}.")
        if options.fix:
            print(f"Wrote {options.output} with {counted(len(fixed), 'fix', 'fixes')}.")
        print("\n".join(_in_words(found, options.output if options.fix else options.alignment, bool(options.since))))
    return HAS_ERRORS if found.errors else 0


def _facts(one: RowFinding) -> dict[str, Any]:
    fix = one.fix and {"summary": one.fix.summary, "automatic": one.fix.automatic}
    return {"kind": one.kind, "line": one.line, "severity": one.severity, "message": one.message, "fix": fix}


def _in_words(found: Audit, path: str, only_new: bool) -> Iterator[str]:
    """As a compiler would say it, so that editors and CI services link each line."""
    warnings = [one for one in found if one.severity != "error"]
    for one in (*found.errors, *warnings[:_WARNINGS_SHOWN]):
        yield f"{path}:{one.line}: {one.severity}: {one.kind}: {one.message}"
    if len(warnings) > _WARNINGS_SHOWN:
        yield f"and {counted(len(warnings) - _WARNINGS_SHOWN, 'more warning')}: see --json"
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in found.counts.items())
    yield f"{'New since the earlier set: ' * only_new}{found.summary}{f': {kinds}' * bool(kinds)}."
    if found.fixable:
        yield f"--fix -o OUT would put right {len(found.fixable):,} of them."
    yield from found.notes
