"""Every feature through a cell, the command line and a panel, at a usual size and at ten times that.

    python -m benchmarks.features [FEATURE...] [--seed 7] [--way cell|command|panel]

The inputs are generated, so a new seed gives some that nothing was tuned to. Each figure is from a process of its own:
the CPU seconds of the step, and the peak memory of the process. A command is timed whole. For a cell or a panel the
ontologies are loaded first, and the workspace is open; a panel is driven as the browser would, up to its finished page.
"""

import argparse
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.support import ONTOCURATE, measure, print_table

STEPS = (sys.executable, "-m", "benchmarks.feature_steps")


def timed(feature: str, way: str, command: str, inputs: Path) -> tuple[float, float]:
    """On a copy. The ontologies have been read before, and are in the cache, unless it is loading that is timed."""
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(shutil.copytree(inputs, Path(scratch, "inputs")))
        cache = {"XDG_CACHE_HOME": scratch} if feature == "load" else {}
        run = measure(
            [*ONTOCURATE, *command.split()] if command else [*STEPS, feature, way], cache, allowed=(0, bool(command))
        )
        return run.cpu if command else float(run.output.split()[-1]), run.megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("features", nargs="*", metavar="FEATURE")
    parser.add_argument("--seed", type=int, default=7)
    parser.add_argument("--way", choices=("cell", "command", "panel"))
    parser.add_argument("--inputs", type=Path, help="a folder in which to keep the inputs for the next run")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        root = (options.inputs or Path(scratch)).resolve()
        os.environ.update(PYTHONPATH=str(Path(__file__).parents[1]), XDG_CACHE_HOME=str(root / "cache"))
        folders = {scale: root / f"{options.seed}-{scale}" for scale in (1, 10)}
        for scale, folder in folders.items():
            if not (folder / "sheet.curation").exists():
                measure([*STEPS, "prepare", folder, scale, options.seed])

        def row(feature: str, way: str, command: str) -> tuple[object, ...]:
            (seconds, memory), (longer, more) = (timed(feature, way, command, one) for one in folders.values())
            times = f"{seconds:.2f}", f"{longer:.2f}", f"{longer / seconds:.1f}"
            return feature, way, *times, round(memory), round(more), f"{more / memory:.1f}"

        steps = json.loads(measure([*STEPS, "list"]).output)
        chosen = (one for one in steps if one[0] in (options.features or one[:1]) and options.way in (None, one[1]))
        header = ["Feature", "through", "CPU s", "at 10 times", "ratio", "MB", "at 10 times", "ratio"]
        print_table(header, (row(*one) for one in chosen))


if __name__ == "__main__":
    main()
