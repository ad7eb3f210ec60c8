"""Move a workspace on Uberon 2015 and ZFA to today's Uberon: is any decision lost, or any obsolete term missed?"""

import gzip
import random
import re
import tempfile
from pathlib import Path

import curation
from benchmarks.support import print_table, shared
from curation.model.vocabulary import short_id
from curation.workspace import Workspace


def live_terms(path: Path) -> set[str]:
    """Read without the product's reader."""
    stanzas = gzip.decompress(path.read_bytes()).decode().split("\n\n")
    live = (stanza for stanza in stanzas if "\nis_obsolete: true" not in stanza)
    return {found[1] for stanza in live if (found := re.search(r"^\[Term\]\nid: (\S+)", stanza))}


def main() -> None:
    folder = shared() / "data" / "obo"
    old, new = folder / "uberon-2015.obo.gz", folder / "uberon.obo.gz"
    died = live_terms(old) - live_terms(new)
    alignment = curation.match(curation.load(old), curation.load(folder / "zfa.obo"))
    chance = random.Random(1)
    with tempfile.TemporaryDirectory() as scratch:
        ws = Workspace.create(Path(scratch, "work.curation"), alignment)
        looked_at = chance.sample(alignment.mappings, len(alignment) // 2)
        verdicts = {mapping.pair: chance.choices(("accept", "reject", "unsure"), (8, 1, 1))[0] for mapping in looked_at}
        for verdict in ("accept", "reject", "unsure"):
            ws.decide([pair for pair, given in verdicts.items() if given == verdict], verdict)
        before = {pair: ws.review(pair).decisions for pair in verdicts}
        stale = {mapping.pair for mapping in ws.proposals if short_id(mapping.subject) in died}
        changes = ws.move(source=new)

        ws = Workspace.open(ws.path)
        queued = {mapping.pair for mapping in ws.table(status="queued").everything()}
        exported = {mapping.pair for mapping in ws.alignment}
        accepted = {pair for pair, verdict in verdicts.items() if verdict == "accept"}
        rows = [
            ("decisions kept", sum(ws.review(pair).decisions == was for pair, was in before.items()), len(verdicts)),
            ("accepted mappings still exported", len(accepted & exported), len(accepted)),
            ("mappings to a term that became obsolete or left, in the queue", len(stale & queued), len(stale)),
            ("decided mappings asked again", len(queued & verdicts.keys()), len(verdicts)),
        ]
    print_table(("After the move", "count", "of"), rows)
    print(f"\n{changes.summary}")


if __name__ == "__main__":
    main()
