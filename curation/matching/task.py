"""One run of `match`: its inputs, and the indexes that its matchers share."""

from functools import cached_property

import numpy as np

from curation.matching.arrays import Flags, Numbers, distinct, find, pack, unpack
from curation.matching.habits import with_habits
from curation.matching.habits.dependent import under_their_parents
from curation.matching.habits.runs import one_word_longer
from curation.matching.known import Known, known_of
from curation.matching.names.bridges import Sources, bridges
from curation.matching.names.exact import exact_labels
from curation.matching.names.glossary import Glossary
from curation.matching.names.identifiers import same_identifiers
from curation.matching.names.lexicon import Lexicon
from curation.matching.names.similar import SimilarNames
from curation.matching.names.vocabulary import Vocabulary
from curation.matching.proposals import Proposals
from curation.matching.scope import Branches, mappable, selectable
from curation.matching.settings import MatchSettings
from curation.model import Ontology
from curation.model.errors import UsageError

_SETTLED = 0.92


def check_inputs(source: object, target: object, settings: object) -> None:
    for role, ontology in (("source", source), ("target", target)):
        if not isinstance(ontology, Ontology):
            raise UsageError(f"the {role} must be an Ontology, not a {type(ontology).__name__}: open it with load()")
    if not isinstance(settings, MatchSettings):
        raise UsageError(f"settings must be a MatchSettings, not a {type(settings).__name__}")


class Task:
    def __init__(
        self,
        source: Ontology,
        target: Ontology,
        background: Sources = (),
        xrefs: bool = True,
        settings: MatchSettings | None = None,
        under: tuple[Branches, Branches] = (None, None),
        known: Known | None = None,
        glossary: Glossary | None = None,
    ) -> None:
        self.source, self.target = source, target
        self.settings = settings or MatchSettings()
        self.known = known or known_of(None, source, target)
        self.mappable = mappable(source, under[0]), selectable(target, under[1])
        names, taught = (source.derived(Lexicon), target.derived(Lexicon)), glossary or Glossary()
        names = taught.applied(*names), taught.applied(*names[::-1])
        names, self.subjects = with_habits((source, target), names, self.known)
        self.lexicons, self.dependent = under_their_parents((source, target), names)
        """The names with their variants; and on each side, the terms whose label needs its parent."""
        self.bridges = bridges((source, target), self.lexicons, background, xrefs)

    @cached_property
    def exact(self) -> Proposals:
        return exact_labels(*self.lexicons)

    @cached_property
    def shared_terms(self) -> Numbers:
        return same_identifiers(self.source, self.target)

    @cached_property
    def similar(self) -> SimilarNames:
        teachers = [bridge.ontology.derived(Lexicon) for bridge in self.bridges]
        return SimilarNames(self.source, self.target, Vocabulary(*self.lexicons, teachers))

    @cached_property
    def offered(self) -> tuple[Flags, Flags]:
        """On each side, the mappable terms that have a name, and are of a sort that the other side has too."""
        sorts = [lexicon.sorts * flags for lexicon, flags in zip(self.lexicons, self.mappable, strict=True)]
        common = np.bitwise_or.reduce(sorts[0]) & np.bitwise_or.reduce(sorts[1])
        sources, targets = ((sorts[side] & common > 0) & (self.lexicons[side].counts > 0) for side in (0, 1))
        return sources, targets

    @cached_property
    def open_terms(self) -> tuple[Flags, Flags]:
        """Those of them whose label the other side does not have: where searching pays."""
        sources, targets = (flags.copy() for flags in self.offered)
        settled = self.exact.pairs[self.exact.scores >= _SETTLED]
        subjects, objects = unpack(settled[self.allows(settled)])
        sources[subjects] = targets[objects] = False
        return sources, targets

    @cached_property
    def similar_pairs(self) -> Numbers:
        """The search goes by rare words, so it would miss a long name that has none, but for one word more or less."""
        source, target = self.lexicons
        found = [self.similar.candidates(self.open_terms, self.offered)]
        for subjects, objects in (one_word_longer(source, target), one_word_longer(target, source)[::-1]):
            found.append(pack(subjects, objects)[self.open_terms[0][subjects] & self.open_terms[1][objects]])
        return distinct(np.concatenate(found))

    def allows(self, pairs: Numbers) -> Flags:
        """Whether both ends are mappable and of one sort, and no known row speaks against the pair.

        A shared term and a known equivalence are always allowed, since they support their neighbours.
        """
        subjects, objects = unpack(pairs)
        alike = self.lexicons[0].sorts[subjects] & self.lexicons[1].sorts[objects] != 0
        wanted = self.mappable[0][subjects] & self.mappable[1][objects] & ~self.known.rules_out(pairs)
        return np.asarray(alike & (wanted | self.is_given(pairs)))

    def is_given(self, pairs: Numbers) -> Flags:
        """Whether the pair needs no mapping: it is one term that both ontologies hold, or is known to be equal."""
        return (find(self.shared_terms, pairs) >= 0) | (find(self.known.equal, pairs) >= 0)
