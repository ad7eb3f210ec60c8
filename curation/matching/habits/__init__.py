"""The habits in which two ontologies' names differ, learned from the pair itself.

A habit is a code or a tag around a name (`marks`), or some words that one side adds or swaps (`rewording`). Each is
counted wherever it is all that stands between two names (`votes`). A name with a likely habit gets a variant without
it, which is trusted as far as the habit is. Rarer habits give no variants: `scoring/differences.py` weighs those.
"""

from curation.matching.habits.marks import unmarked
from curation.matching.habits.rewording import Rewording, Subject
from curation.matching.habits.votes import Votes
from curation.matching.known import Known
from curation.matching.names.lexicon import Lexicon, Place, Variant
from curation.model import Ontology
from curation.model.progress import track

_PASSES = 4
_WORTH_A_PASS = 0.02


def with_habits(
    ontologies: tuple[Ontology, Ontology], names: tuple[Lexicon, Lexicon], known: Known
) -> tuple[tuple[Lexicon, Lexicon], list[Subject]]:
    """One habit can hide another, as in "Structure of liver (body site)", so there are several passes."""
    votes, subjects = Votes(ontologies, names, known), list[Subject]()

    def reworded(votes: Votes) -> list[list[Variant]]:
        found = Rewording(votes)
        subjects[:] = found.subjects
        return [list(found.variants(side)) for side in (0, 1)]

    for _ in track(range(_PASSES), "Learning habits"):
        changed = 0
        for variants in (unmarked, reworded):
            if any(found := variants(votes)):
                names = names[0].with_variants(found[0]), names[1].with_variants(found[1])
                changed += sum(one.place is not Place.AFTER for side in found for one in side)
                votes = Votes(ontologies, names, known)
        if changed <= _WORTH_A_PASS * min(map(len, names)):
            break
    return names, subjects
