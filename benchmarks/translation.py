"""A million records through two mapping sets, beside pandas reading and writing them."""

import tempfile
import time
from pathlib import Path

import pandas as pd

import curation
from benchmarks.support import print_table, shared

ROWS = 1_000_000
SETS = "disease/ncit-doid.reference.sssom.tsv", "sssom/curated/mondo_exactmatch_doid.sssom.tsv"


def main() -> None:
    data = shared() / "data"
    sheet, sets = data / "values" / "cbioportal-ncit.csv", [data / name for name in SETS]
    ncit = curation.load(data / "disease" / "ncit.obo.gz")
    for ontologies in ((), ncit):
        print(curation.translate(sheet, *sets, column="answer", to="MONDO", ontologies=ontologies).summary)
    with tempfile.TemporaryDirectory() as folder:
        given, out = Path(folder, "in.csv"), Path(folder, "out.csv")
        pd.read_csv(sheet).sample(ROWS, replace=True, random_state=0).reset_index(drop=True).to_csv(given)
        start = time.process_time()
        pd.read_csv(given).to_csv(out, index=False)
        between = time.process_time()
        curation.translate(given, *sets, column="answer", to="MONDO", ontologies=ncit).write(out)
        theirs, ours = between - start, time.process_time() - between
    print_table(
        ["Rows", "pandas, CPU s", "translate, CPU s", "ratio"],
        [(f"{ROWS:,}", f"{theirs:.1f}", f"{ours:.1f}", f"{ours / theirs:.1f}")],
    )


if __name__ == "__main__":
    main()
