"""Keeping a mapping set that people have curated: its rows change only by a decision, and go back in place."""

from dataclasses import replace

from curation.model import Alignment, Direction
from curation.violations.audit.terms import has_obsolete_term
from curation.workspace.jobs.job import Job


class MappingSet(Job, name="set"):
    title = "Take up a mapping set"
    about = "Check a file of mappings, put it right, and get it back with only your changes."
    exports_unreviewed = False
    is_audited = True

    @classmethod
    def takes(cls, alignment: Alignment) -> bool:
        return any(mapping._curated for mapping in alignment)

    @classmethod
    def proposed(cls, given: Alignment) -> tuple[Alignment, frozenset[Direction]]:
        """It is not repaired."""
        return replace(given, runners_up=(*given.removed, *given.runners_up), removed=(), weakened=()), frozenset()

    @property
    def successors(self) -> dict[str, str]:
        own = zip(self.proposals.ontologies.roles, self.proposals.ontologies, strict=True)
        return {role: f"The ontology of {one.name}" for role, one in own if one.is_stub}

    def candidates(self, now: Alignment) -> Alignment:
        """Only what is new. A term whose partner is obsolete is in need of another.

        They are not repaired: each waits for a verdict, before which Review shows what it would break.
        """
        from curation.matching import match

        live = now.with_mappings(row for row in now if not has_obsolete_term(row, now))
        return match(*now.ontologies, known=live, repair=False)
