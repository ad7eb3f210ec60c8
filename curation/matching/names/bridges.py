"""Background sources, each tied to the terms of the two ontologies."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from curation.matching.arrays import Numbers, Scores, best, highest, join, pack, unpack
from curation.matching.names.exact import exact_labels
from curation.matching.names.identifiers import cross_references, same_identifiers
from curation.matching.names.lexicon import Lexicon
from curation.matching.settings import Background
from curation.model import Ontology
from curation.text.labels import bag, words

Sources = Iterable[Background | Ontology | str | PathLike[str]] | Background | Ontology | str | PathLike[str]

_RELIABILITY, _WORDNET_RELIABILITY = 0.9, 0.6
_MOST_PAIRS_A_TERM = 100


class Ties(NamedTuple):
    """The terms of one ontology that stand for terms of a background source."""

    own: Numbers
    third: Numbers
    score: Scores
    cited: Scores


class Crossing(NamedTuple):
    """Pairs that one source relates, each once, with the source's term for the subject."""

    pairs: Numbers
    scores: Scores
    third: Numbers
    cited: Scores


@dataclass(frozen=True)
class Bridge:
    """One background source, tied to both ontologies."""

    ontology: Ontology
    reliability: float
    source: Ties
    target: Ties

    @cached_property
    def synonyms(self) -> Crossing:
        return self._crossing(*join(self.source.third, self.target.third, _MOST_PAIRS_A_TERM))

    @cached_property
    def parents(self) -> dict[str, tuple[Numbers, Numbers]]:
        """For is-a and part-of, the sorted pairs of a child and its parent: from the source, and from the target."""
        return {
            name: (self._related(edges), np.sort(pack(*unpack(self._related(edges[:, ::-1]))[::-1])))
            for name, edges in (("is_a", self.ontology.is_a), ("part_of", self.ontology.part_of))
        }

    def _related(self, edges: Numbers) -> Numbers:
        """The pairs whose subject stands for the first term of one of the edges, and whose object for the second."""
        left, edge = join(self.source.third, edges[:, 0])
        again, right = join(edges[edge, 1], self.target.third)
        return self._crossing(left[again], right).pairs

    def _crossing(self, left: Numbers, right: Numbers) -> Crossing:
        pairs = pack(self.source.own[left], self.target.own[right])
        scores = self.source.score[left] * self.target.score[right]
        kept = best(pairs, scores)
        left, right = left[kept], right[kept]
        cited = (self.source.cited[left] + self.target.cited[right]) / 2
        return Crossing(pairs[kept], scores[kept], self.source.third[left], cited)


def bridges(ontologies: Sequence[Ontology], names: Sequence[Lexicon], background: Sources, xrefs: bool) -> list[Bridge]:
    """The source and the target, and their lexicons."""
    return [
        Bridge(third, reliability, *(_ties(one, own, third, xrefs) for one, own in zip(ontologies, names, strict=True)))
        for third, reliability in _opened(background, names)
    ]


def _ties(ontology: Ontology, names: Lexicon, third: Ontology, xrefs: bool) -> Ties:
    named = exact_labels(names, third.derived(Lexicon))
    cited = [same_identifiers(ontology, third)]
    trust: list[Scores] = [np.ones(len(cited[0]))]
    if xrefs:
        references = cross_references(ontology, third, named.pairs, shared=False)
        cited.append(references.pairs)
        trust.append(references.scores)
    pairs, scores = np.concatenate([*cited, named.pairs]), np.concatenate([*trust, named.scores])
    is_cited = np.isin(pairs, np.concatenate(cited))
    kept = best(pairs, scores)
    (own, other), scores, is_cited = unpack(pairs[kept]), scores[kept], is_cited[kept]
    # A term means its best match: the name that it shares with another term of the source says much less.
    rank = scores + 0.3 * is_cited
    return Ties(own, other, scores * (rank / highest(own, rank)) ** 2, is_cited.astype(float))


def _opened(background: Sources, names: Sequence[Lexicon]) -> Iterator[tuple[Ontology, float]]:
    from curation.formats.background import umls, wordnet

    single = isinstance(background, Background | Ontology | str | PathLike) or hasattr(background, "triples")
    for item in [background] if single else background:  # type: ignore[union-attr]
        given = item if isinstance(item, Background) else Background(item)  # type: ignore[arg-type]
        place, default = given.source, _RELIABILITY
        folder = Path(place) if isinstance(place, str | PathLike) else None
        if isinstance(place, Ontology):
            ontology = place
        elif folder and wordnet.is_meant(folder):
            ontology, default = wordnet.read_wordnet(folder, _is_name_in(names)), _WORDNET_RELIABILITY
        elif folder and umls.is_meant(folder):
            ontology = umls.read_umls(folder, _is_name_in(names))
        else:
            from curation.formats.loading import load

            ontology = load(place)
        yield ontology, default if given.reliability is None else given.reliability


def _is_name_in(names: Sequence[Lexicon]) -> Callable[[str], bool]:
    known = {bag(name) for lexicon in names for name in lexicon.words}
    return lambda name: bag(words(name)) in known
