"""Linking two or more ontologies: a matcher proposes, and what conflicts is set aside until someone decides."""

from dataclasses import replace

from curation.logic import Reasoner
from curation.logic.negation import can_clash
from curation.model import Alignment, Direction, Mapping
from curation.model.chains import Chains
from curation.model.progress import track
from curation.repairs import repair
from curation.workspace.jobs.job import Job


class Linking(Job, name="match"):
    title = "Match ontologies"
    about = "Have mappings proposed between two or more, and review them."

    @classmethod
    def proposed(cls, given: Alignment) -> tuple[Alignment, frozenset[Direction]]:
        """What an earlier repair took out is proposed again if it still conflicts.

        What went for any other reason becomes a runner-up, so that a new workspace exports exactly the coherent
        alignment that it was given.
        """
        kept, conflicting = _coherent_part(given) if can_clash(given) or given.can_collide else (None, set())
        whole = {mapping.pair: mapping for mapping in given.weakened if mapping in conflicting}
        proposed = [whole.get(one.pair, one) if one.directions else one for one in given]
        proposed += [mapping for mapping in given.removed if mapping in conflicting]
        runners_up = (*(mapping for mapping in given.removed if mapping not in conflicting), *given.runners_up)
        proposals = replace(given, mappings=tuple(proposed), runners_up=runners_up, removed=(), weakened=())
        return proposals, frozenset() if kept is None else frozenset(proposals.directions) - kept


def _coherent_part(alignment: Alignment) -> tuple[frozenset[Direction], set[Mapping]]:
    """The directions that repair keeps, and what an earlier repair took out that conflicts with them."""
    kept, clashes = Reasoner.of(alignment), can_clash(alignment)
    if alignment.can_collide or _conflicts(kept):
        kept = Reasoner.of(repair(alignment).alignment)
    chains = Chains(alignment.apart, kept.directions) if alignment.can_collide else None
    earlier = track((*alignment.weakened, *alignment.removed), "Checking what repair dropped")
    return kept.directions, {
        mapping
        for mapping in earlier
        if (chains and chains.would_collide(mapping)) or (clashes and _conflicts(kept.changed(add=mapping.directions)))
    }


def _conflicts(reasoner: Reasoner) -> bool:
    return bool(reasoner.newly_unsatisfiable() or reasoner.outside_owl_dl())
