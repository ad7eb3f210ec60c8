"""Score `match` on every pair, clean and restyled, beside the last release, and name whatever fell.

    python -m benchmarks.ratchet [--pair NAME]... [--keep FOLDER]

It exits with status 1 if an F1 is more than 0.005 lower. `--keep` saves the release's results for the next run.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.matching import Case, named_cases
from benchmarks.support import f1, last_release, measure, print_table

_MOST_FALL = 0.005


def score(name: str, case: Case, code: Path, folder: Path) -> float:
    files = []
    for key, pair in case.pairs.items():
        if not (found := folder / f"{name} {key}.rdf").exists():
            command = [sys.executable, "-P", "-m", "curation.cli", "match", *pair[:2], "-o", found, *case.options]
            measure(command, {"PYTHONPATH": str(code)})
        files += [found, pair.reference]
    return f1(*files)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--pair", action="append", help="only those whose name holds this")
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    options, fallen = parser.parse_args(), []

    def rows(scratch: Path) -> Iterator[Sequence[object]]:
        (kept := options.keep or scratch / "kept").mkdir(parents=True, exist_ok=True)
        release = last_release(scratch)
        for name, case in named_cases(options.pair, kept).items():
            before, now = score(name, case, release, kept), score(name, case, Path(__file__).parents[1], scratch)
            fallen.extend([name] * (round(before - now, 3) > _MOST_FALL))
            yield name, f"{before:.3f}", f"{now:.3f}", "FELL" * (name in fallen)

    with tempfile.TemporaryDirectory() as scratch:
        print_table(("Pair", "F1, last release", "F1", ""), rows(Path(scratch)))
    if fallen:
        sys.exit(f"Fell: {'; '.join(fallen)}")


if __name__ == "__main__":
    main()
