"""Times the reading of an invented release of SNOMED CT, against the same names and parents as OBO.

python -m benchmarks.snomed [--concepts 350000]
"""

import argparse
import os
import random
import tempfile
import time
from pathlib import Path

import curation
from benchmarks.support import print_table

FULL_NAME, SYNONYM, PREFERRED, ACCEPTABLE = (f"900000000000{end}" for end in ("003001", "013009", "548007", "549004"))
US, GB, IS_A = "900000000000509007", "900000000000508004", "116680003"
FILES = {
    "concept": ("Terminology/sct2_Concept_Snapshot", "definitionStatusId"),
    "description": (
        "Terminology/sct2_Description_Snapshot-en",
        "conceptId languageCode typeId term caseSignificanceId",
    ),
    "relationship": (
        "Terminology/sct2_Relationship_Snapshot",
        "sourceId destinationId relationshipGroup typeId characteristicTypeId modifierId",
    ),
    "language": ("Refset/Language/der2_cRefset_LanguageSnapshot-en", "refsetId referencedComponentId acceptabilityId"),
    "association": (
        "Refset/Content/der2_cRefset_AssociationSnapshot",
        "refsetId referencedComponentId targetComponentId",
    ),
}


def release(module="XX", date="20260101", **tables):
    """The files by their paths. A row is its id, whether it is active, and the columns after the module."""
    return {
        f"Snapshot/{FILES[kind][0]}_{module}_{date}.txt": "".join(
            "\t".join(map(str, row)) + "\r\n"
            for row in (
                f"id effectiveTime active moduleId {FILES[kind][1]}".split(),
                *((row[0], date, row[1], "900000000000207008", *row[2:]) for row in rows),
            )
        )
        for kind, rows in tables.items()
    }


SMALL = release(
    concept=[(1, 1, 1), (2, 1, 1), (3, 0, 1)],
    description=[
        (11, 1, 1, "en", FULL_NAME, "Plant (organism)", 1),
        (21, 1, 2, "en", FULL_NAME, "Grey fern (organism)", 1),
        (22, 1, 2, "en", SYNONYM, "Grey fern", 1),
        (23, 1, 2, "en", SYNONYM, "Gray fern", 1),
        (24, 1, 2, "en", SYNONYM, '"Ash" fern', 1),
        (25, 0, 2, "en", SYNONYM, "Withdrawn name", 1),
        (31, 1, 3, "en", FULL_NAME, "Old fern (organism)", 1),
    ],
    language=[("a", 1, GB, 22, PREFERRED), ("b", 1, US, 23, PREFERRED), ("c", 0, US, 24, PREFERRED)],
    relationship=[(41, 1, 2, 1, 0, IS_A, 1, 1), (42, 0, 2, 3, 0, IS_A, 1, 1), (43, 1, 1, 2, 0, 363698007, 1, 1)],
    association=[("d", 1, "900000000000526001", 3, 2), ("e", 1, "900000000000523009", 3, 1)],
)
"""For the tests and the fuzzer."""


def save(files, folder):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode())
    return folder


def invented(size):
    """Each concept has four descriptions, eight rows of language and eight relationships; some of each are inactive."""
    chance, codes = random.Random(0), range(10**7, 10**7 + size)
    names = {code: [f"fern {chance.getrandbits(48):x} of kind {n}" for n in range(4)] for code in codes}
    parents = {code: [chance.randrange(codes[0], code) for _ in range(8 * (code > codes[0]))] for code in codes}
    files = release(
        concept=((code, 1, 1) for code in codes),
        description=(
            (code * 10 + n, int(n < 3), code, "en", SYNONYM if n else FULL_NAME, name, 1)
            for code in codes
            for n, name in enumerate(names[code])
        ),
        language=(
            (f"{code:030}{n}{dialect[-5:]}", 1, dialect, code * 10 + n, PREFERRED if n < 2 else ACCEPTABLE)
            for code in codes
            for n in range(4)
            for dialect in (US, GB)
        ),
        relationship=(
            (code * 10 + n, int(n != 2), code, parent, 0, IS_A if n < 3 else 363698007, "900000000000011006", 1)
            for code in codes
            for n, parent in enumerate(parents[code])
        ),
    )
    stanzas = (
        f'[Term]\nid: S:{code}\nname: {names[code][1]}\nsynonym: "{names[code][0]}" EXACT []\n'
        f'synonym: "{names[code][2]}" EXACT []\n' + "".join(f"is_a: S:{parent}\n" for parent in parents[code][:2])
        for code in codes
    )
    return files | {"same.obo": "\n".join(stanzas)}


def _timed(path):
    start = time.process_time()
    return len(curation.load(path, progress=lambda *_: None)), time.process_time() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--concepts", type=int, default=350_000)
    with tempfile.TemporaryDirectory() as name:
        os.environ["XDG_CACHE_HOME"] = name
        folder = save(invented(parser.parse_args().concepts), Path(name))
        times = {"OBO": _timed(folder / "same.obo"), "RF2": _timed(folder), "RF2, cached": _timed(folder)}
        print(f"{sum(path.stat().st_size for path in folder.rglob('*.txt')) / 1e6:.0f} MB of RF2")
    rows = [
        (what, size, f"{seconds:.1f}", f"{seconds / times['OBO'][1]:.1f}") for what, (size, seconds) in times.items()
    ]
    print_table(("Read", "Concepts", "CPU seconds", "Times OBO"), rows)


if __name__ == "__main__":
    main()
