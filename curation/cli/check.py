"""The command `check`."""

import json
from argparse import Namespace
from collections.abc import Iterator
from itertools import islice
from typing import Any

import curation
from curation.model import Alignment, Mapping
from curation.model.errors import UsageError
from curation.model.vocabulary import NO_TERM_FOUND, short_id
from curation.model.wording import counted
from curation.violations import ViolationKind
from curation.violations.audit.conflicts import rows_behind
from curation.violations.audit.terms import has_obsolete_term

INCOHERENT = 1
_CAUSES_SHOWN = 10
_ROOT_CAUSES = {
    ViolationKind.NEW_SUBSUMPTION: "new parent",
    ViolationKind.NEW_EQUIVALENCE: "merged term",
    ViolationKind.CYCLE: "loop",
}


def run(options: Namespace, alignment: Alignment) -> int:
    _require_some_row(alignment)
    violations = curation.detect(alignment)
    unsatisfiable, baseline = violations.unsatisfiable, violations.baseline
    reasoner, notes = violations.reasoner, []
    inconsistent, caveat = bool(violations.unsatisfiable_individuals), violations.caveat
    if inconsistent:
        notes.append("The mappings make some individuals impossible, so other reasoners will reject the whole merge.")
    elif reasoner.unsatisfiable_individuals():
        notes.append("Some individuals are impossible without any mapping, so other reasoners will reject the merge.")
    if options.complete:
        complete = curation.complete_check(alignment, time_limit=options.time_limit)
        unsatisfiable, baseline, inconsistent = complete.unsatisfiable, complete.baseline, not complete.consistent
        notes.insert(0, complete.summary)  # It can miss a class and report no gap, so the caveat stands.
    elif caveat:
        notes.insert(0, caveat + " --complete may find more." * bool(violations.unused))
    if reasoner.outside_owl_dl():
        notes.append("Property mappings make a counted property transitive, so HermiT will refuse the merge.")
    if retired := sum(has_obsolete_term(one, alignment) for one in alignment if one.directions):
        notes.append(
            f"{counted(retired, 'mapping has', 'mappings have')} an obsolete term: ontocurate audit says which."
        )
    denied = {(one.pair, one.relation) for one in alignment if one.negated}
    if both := len(denied & {(one.pair, one.relation) for one in alignment if one.directions}):
        number = counted(both, "mapping is", "mappings are")
        notes.append(f"{number} both asserted and denied: ontocurate audit says which.")
    causes = violations.of_kind(ViolationKind.UNSATISFIABLE)
    facts = {
        "unsatisfiable": len(unsatisfiable),
        "unsatisfiable_properties": len(violations.unsatisfiable_properties),
        "baseline": len(baseline),
        "inconsistent": inconsistent,
        "complete": not caveat,
        "new_subsumptions": violations.new_subsumptions,
        "one_to_many": len(violations.of_kind(ViolationKind.ONE_TO_MANY)),
        "causes": [cause.summary for cause in causes],
        "cause_rows": [[_row_facts(row, alignment) for row in rows_behind(cause, alignment)] for cause in causes],
        "counts": violations.counts,
        "unsatisfiable_classes": sorted(unsatisfiable),
        "notes": notes,
    }
    collisions = violations.of_kind(ViolationKind.COLLISION)
    if alignment.can_collide:
        facts["collisions"] = len(collisions)
        facts["collision_causes"] = [one.summary for one in collisions]
        facts["collision_rows"] = [
            [_row_facts(row, alignment) for row in rows_behind(one, alignment)] for one in collisions
        ]
    print(json.dumps(facts, indent=2) if options.json else "\n".join(_check_in_words(alignment, facts)))
    return INCOHERENT if unsatisfiable or inconsistent or collisions else 0


def _check_in_words(alignment: Alignment, facts: dict[str, Any]) -> Iterator[str]:
    found = "" if facts["complete"] else " found"
    yield counted(facts["unsatisfiable"], "unsatisfiable class", "unsatisfiable classes") + found
    if facts["unsatisfiable_properties"]:
        yield counted(facts["unsatisfiable_properties"], "unsatisfiable property", "unsatisfiable properties")
    yield from _causes_in_words(facts["causes"], facts["cause_rows"])
    if facts["baseline"]:
        yield f"{counted(facts['baseline'], 'more class is', 'more classes are')} unsatisfiable without any mapping"
    if "collisions" in facts:
        yield counted(facts["collisions"], "collision")
        yield from _causes_in_words(facts["collision_causes"], facts["collision_rows"])
    for ontology, number in zip(alignment.ontologies, facts["new_subsumptions"].values(), strict=True):
        yield f"{counted(number, 'new subsumption')}{found} in {ontology.name}"
    parents, merged, loops = (counted(facts["counts"][kind], noun) for kind, noun in _ROOT_CAUSES.items())
    if any(facts["new_subsumptions"].values()) or any(map(facts["counts"].get, _ROOT_CAUSES)):
        yield f"  They follow from these root causes: {parents}, {merged} and {loops}."
    yield counted(facts["one_to_many"], "one-to-many group")
    yield from facts["notes"]


def _causes_in_words(causes: list[str], their_rows: list[list[dict[str, Any]]]) -> Iterator[str]:
    for cause, rows in islice(zip(causes, their_rows, strict=True), _CAUSES_SHOWN):
        yield f"  {cause}"
        yield from (f"    {row['text']}" for row in rows)
    if (more := len(causes) - _CAUSES_SHOWN) > 0:
        yield f"  and {counted(more, 'more cause')}: see --json"


def _require_some_row(alignment: Alignment) -> None:
    """Mappings of other terms break nothing, and would pass for sound."""
    links = [one for one in alignment if not {"", NO_TERM_FOUND}.intersection(one.pair)]
    ontologies = alignment.ontologies
    pairs = (pair for one in links for pair in (one.pair, one.pair[::-1]))
    if not links or any(all(iri in home.numbers for home, iri in ontologies.ends(pair)) for pair in pairs):
        return
    lacking = [
        f"{ontology.name} has none of its {role}s, such as {links[0].pair[side]}"
        for side, (role, ontology) in enumerate((("subject", ontologies[0]), ("object", ontologies[-1])))
        if not any(one.pair[side] in ontology.numbers for one in links)
    ]
    raise UsageError(
        f"No row of the alignment links {' to '.join(ontologies.names)}, so there is nothing to check: "
        f"{'; and '.join(lacking) or 'in each, one of the two terms is unknown'}. "
        "Are these the right ontologies, and do its prefixes stand for their IRIs?"
    )


def _row_facts(row: Mapping, alignment: Alignment) -> dict[str, Any]:
    return ({"file": row.origin.file.name} if row.origin and alignment.files[1:] else {}) | {
        "line": row.origin and row.origin.line,
        "subject": row.subject,
        "object": row.object,
        "text": f"{row.origin}: {row.sentence(alignment.label)} ({', '.join(map(short_id, row.pair))})",
    }
