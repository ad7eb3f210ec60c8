"""One run of `match`: its inputs, and the indexes that its matchers share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from curation.matching.arrays import Flags, Numbers, unpack
from curation.matching.names.bridges import Bridge
from curation.matching.names.exact import exact_labels
from curation.matching.names.identifiers import same_identifiers
from curation.matching.names.lexicon import Lexicon
from curation.matching.names.similar import SimilarNames
from curation.matching.names.vocabulary import Vocabulary
from curation.matching.proposals import Proposals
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


@dataclass(frozen=True)
class Task:
    source: Ontology
    target: Ontology
    bridges: list[Bridge]
    settings: MatchSettings

    @property
    def lexicons(self) -> tuple[Lexicon, Lexicon]:
        return self.source.derived(Lexicon), self.target.derived(Lexicon)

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
    def open_terms(self) -> tuple[Flags, Flags]:
        """On each side, the named terms whose label the other side does not have: where searching pays."""
        sources, targets = (lexicon.counts > 0 for lexicon in self.lexicons)
        subjects, objects = unpack(self.exact.pairs[self.exact.scores >= _SETTLED])
        sources[subjects] = targets[objects] = False
        return sources, targets

    def comparable(self, pairs: Numbers) -> Flags:
        """Whether both ends are classes, or properties of one kind."""
        subjects, objects = unpack(pairs)
        return np.asarray(self.lexicons[0].sorts[subjects] & self.lexicons[1].sorts[objects] != 0)
