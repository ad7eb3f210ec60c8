"""What the benchmarks share: the data, the outside judges, measured processes and tables."""

import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterable, Mapping, Sequence
from io import BytesIO
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

ONTOCURATE = (sys.executable, "-m", "curation.cli")
LAST_RELEASE = "4e027f78f0a5ddae87bf2fb638f52df73d3ef6fd"


class Pair(NamedTuple):
    source: Path
    target: Path
    reference: Path


class Run(NamedTuple):
    wall: float
    cpu: float
    megabytes: float
    output: str


def shared() -> Path:
    folder = Path(os.environ.get("ONTOCURATE_SHARED", Path(__file__).parents[2] / "shared")).resolve()
    if not (folder / "data").is_dir():
        sys.exit(f"This benchmark needs the shared data folder: set ONTOCURATE_SHARED (looked in {folder}).")
    return folder


def last_release(folder: Path) -> Path:
    """The last release's packages, from git, in a new folder that can be put on `PYTHONPATH`."""
    command = ["git", "archive", LAST_RELEASE, "curation", "widgets"]
    archive = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, check=True).stdout
    with tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder / "release", filter="data")
    return folder / "release"


def pairs() -> dict[str, Pair]:
    """Every pair of ontologies with a reference, but Conference's."""
    files = {
        "Anatomy": "anatomy/mouse.owl anatomy/human.owl anatomy/reference.rdf",
        "FMA-NCI": "fma-nci/fma.owl fma-nci/nci.owl fma-nci/reference.rdf",
        "MA-ZFA": "obo/ma.obo obo/zfa.obo obo/ma-zfa.reference.rdf",
        "Uberon-EMAPA": "obo/uberon.obo.gz obo/emapa.obo obo/uberon-emapa.reference.rdf",
        "Uberon-ZFA": "obo/uberon.obo.gz obo/zfa.obo obo/uberon-zfa.reference.rdf",
        "Mondo-DOID": "obo/mondo-lite.obo.gz obo/doid.obo.gz sssom/curated/mondo_exactmatch_doid.sssom.tsv",
        "ENVO-SWEET": "envo-sweet/envo.obo envo-sweet/sweet.owl envo-sweet/reference.rdf",
        "NCIT-DOID": "disease/ncit.obo.gz disease/doid.obo.gz disease/ncit-doid.reference.sssom.tsv",
        "ORDO-ICD10": "disease/ordo.obo.gz disease/icd10.obo.gz disease/ordo-icd10.reference.sssom.tsv",
        "ChEBI": "chebi/chebi-2026.obo.gz chebi/chebi-2017.obo.gz chebi/reference.sssom.tsv.gz",
    }
    for name, folder in {"DEFC-PACTOLS": "arch1_defc-pactols", "iDAI-PARTHENOS": "cult1_idai-parthenos"}.items():
        files[name] = " ".join(f"skos/{folder}/{part}.rdf" for part in ("source", "target", "reference"))
    return {name: Pair(*(shared() / "data" / path for path in paths.split())) for name, paths in files.items()}


def conference_pairs() -> dict[str, Pair]:
    folder = shared() / "data" / "conference"
    references = {path.stem.lower(): path for path in folder.rglob("*.rdf")}
    return {
        f"{one}-{other}": Pair(folder / f"{one}.owl", folder / f"{other}.owl", references[f"{one}-{other}".lower()])
        for one, other in combinations(("cmt", "conference", "confOf", "edas", "ekaw"), 2)
    }


def measure(
    command: Sequence[object], environment: Mapping[str, str] | None = None, allowed: Sequence[int] = (0,)
) -> Run:
    """Run a whole process, and give its times and peak memory. Needs `os.wait4`, so not Windows."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        arguments = [str(part) for part in command]
        process = subprocess.Popen(arguments, stdout=output, stderr=errors, env={**os.environ, **(environment or {})})
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode not in allowed:
            sys.exit(f"{' '.join(arguments)} failed:\n{errors.read()[-2000:]}")
        return Run(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read())


def owl(*arguments: object) -> str:
    """The output of HermiT, ELK or LogMap."""
    return measure([sys.executable, shared() / "tools" / "owl", *arguments]).output


def unsatisfiable(reasoner: str, *arguments: object) -> set[str]:
    lines = owl(reasoner, *arguments).splitlines()
    return set(lines[1 : 1 + int(lines[0].split()[1])])


def f1(*found_and_reference: Path) -> float:
    return float(measure([sys.executable, shared() / "tools" / "score", *found_and_reference]).output.split()[5])


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, each row as soon as it is measured."""
    print("| " + " | ".join(header) + " |\n|" + "---|" * len(header), flush=True)
    for row in rows:
        print("| " + " | ".join(f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row) + " |", flush=True)
