"""Run as a program, so that it can be stopped: classify one file with rustdl, and print the findings as JSON."""

import json
import sys
import warnings


def main(path: str) -> None:
    import rustdl

    # What these warn of is reported below.
    warnings.simplefilter("ignore")
    found = rustdl.classify(path, per_pair_timeout_ms=0, global_timeout_ms=0)
    gaps = [
        f"axioms that it cannot read: {kind} ({count:,})" for kind, count in sorted(rustdl.dropped_axioms(path).items())
    ]
    if not found.complete or found.consistency_undetermined:
        gaps.append("tests that it gave up on")
    if found.wedge_hierarchy_blind or found.wedge_clauses_refused:
        gaps.append("axioms that it uses only in part")
    json.dump({"unsatisfiable": found.unsatisfiable, "inconsistent": found.inconsistent, "gaps": gaps}, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1])
