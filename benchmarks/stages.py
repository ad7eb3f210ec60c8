"""Match in this process, and print each stage's seconds as JSON: `python -m benchmarks.stages SOURCE TARGET OUT`."""

import json
import sys
import time
from collections import Counter

import curation

_GROUPS = {
    "Repair": ("Reasoning", "Finding conflicts", "Tracing", "Indexing the definitions", "Repairing"),
    "Learning habits": (
        "Learning",
        "Looking for codes",
        "Reading codes",
        "Indexing phrases",
        "Comparing phrases",
        "Applying",
    ),
    "Finding and scoring candidates": ("Finding similar", "Scoring", "Comparing equal", "Looking up"),
    "Neighbours and confidence": ("Comparing", "Weighing", "Looking for contradictions"),
    "Evidence in words": ("Writing evidence",),
    "Indexing names and words": ("Indexing", "Finding", "Reading cross-references"),
}


class Stopwatch:
    """A progress callback. Time counts toward the stage that reported last."""

    def __init__(self) -> None:
        self.seconds: Counter[str] = Counter()
        self.longest_silence = 0.0
        self._stage, self._since = "Importing", time.perf_counter()

    def __call__(self, stage: str, *_: object) -> None:
        now = time.perf_counter()
        self.seconds[self._stage] += now - self._since
        self.longest_silence = max(self.longest_silence, now - self._since)
        self._since = now
        self._stage = next((group for group, starts in _GROUPS.items() if stage.startswith(starts)), stage)


def main(source: str, target: str, output: str) -> None:
    stopwatch = Stopwatch()
    load, match, export = curation.load, curation.match, curation.export
    ontologies = [load(path, progress=lambda *_: stopwatch("Reading")) for path in (source, target)]
    alignment = match(*ontologies, progress=stopwatch)
    stopwatch("Writing")
    export(alignment, output, progress=lambda *_: stopwatch("Writing"))
    stopwatch("")
    print(json.dumps({**stopwatch.seconds, "(longest time between two progress reports)": stopwatch.longest_silence}))


if __name__ == "__main__":
    main(*sys.argv[1:])
