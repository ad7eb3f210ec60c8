"""What has become of the decisions on a mapping set, since the set changed on disk."""

from msgspec import Struct

from curation.model.mapping_file import Origin
from curation.workspace.decisions.log import THEIRS, Decision, Ledger, Topic

ABSORBED, SUPERSEDED = "absorbed", "superseded"
Versions = dict[str, str | None]


class Revision(Struct, frozen=True, omit_defaults=True):
    """The default is that of sets that are as they were first read."""

    names: dict[str, str] = {}
    """For each file that has changed, what tells the lines of its present state from those of earlier ones."""
    fates: dict[str, str] = {}
    """By a decision's id: "absorbed" once the set says the same, and "superseded" once it has moved on."""
    disputes: dict[str, tuple[str, str]] = {}
    """For each decision on a row that someone else has changed too: the file, and what it now says."""
    rows: dict[str, dict[int, str]] = {}
    """By file and line, what the rows that a fix has edited were called when it was made."""
    versions: dict[str, Versions] = {}
    """By file and slot, what a move to a new release makes its header say. None takes the entry out."""

    def row_id(self, origin: Origin) -> str:
        """What a row is called in a decision. Unlike its line, that stays when rows come and go above it."""
        file = origin.file.name
        return self.rows.get(file, {}).get(origin.line, f"{origin.line}{self.names.get(file, '')}")

    def live(self, ledger: Ledger, topic: Topic) -> tuple[Decision, ...]:
        """The curators' answers that still count, and then the set's own if it disputes one of them."""
        found = [one for one in ledger.live(topic) if self.fates.get(one.id) != SUPERSEDED]
        disputed = dict.fromkeys(self.disputes[one.id] for one in found if one.id in self.disputes)
        return *found, *(Decision(topic, THEIRS, curator=file, comment=now) for file, now in disputed)
