"""Child matching (CMP) of Petrov et al.: two parents are alike if their children are.

    U   child 1 and child 2 are synonyms, and each has its parent in its own ontology
    X   child 1 and child 2 are synonyms, and each has its parent in the other ontology
    V   one child has a parent in each ontology

All parent links of a pattern are is-a, or all are part-of. A link's score is the Disj of what states it, a pattern's
is the Conj of its links and the penalty, and a pair's is that of its best pattern.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from curation.matching.arrays import Numbers, Scores, best, distinct, find, join, pack, totals, unpack
from curation.matching.names.bridges import Bridge
from curation.matching.proposals import Proposals
from curation.model import Evidence, Link, Ontology, Pattern
from curation.model.columns import unique_rows
from curation.present.markup import counted

COLOURS = ("is_a", "part_of")

Statement = tuple[str, Numbers, Scores]
"""Who says so, the pairs (sorted, each once), and their scores."""


class Links:
    """Links of one relation from terms of one ontology to terms of another, or of the same."""

    def __init__(self, relation: str, start: Ontology, end: Ontology, statements: Sequence[Statement]) -> None:
        self.relation, self.start, self.end, self._statements = relation, start, end, statements
        self.pairs = distinct(np.concatenate([np.zeros(0, np.int64), *(pairs for _, pairs, _ in statements)]))
        self.subjects, self.objects = unpack(self.pairs)
        doubt = np.ones(len(self.pairs))
        for _, pairs, scores in statements:
            doubt[find(self.pairs, pairs)] *= 1 - scores
        self.scores: Scores = 1 - doubt

    def towards(self, parent: int) -> "Links":
        """Those that end at this term."""
        flags = [unpack(pairs)[1] == parent for _, pairs, _ in self._statements]
        kept = [
            (name, pairs[at], scores[at]) for (name, pairs, scores), at in zip(self._statements, flags, strict=True)
        ]
        return Links(self.relation, self.start, self.end, kept)

    def __getitem__(self, place: int) -> Link:
        pair = self.pairs[place : place + 1]
        sources = tuple(name for name, pairs, _ in self._statements if find(pairs, pair)[0] >= 0)
        ends = self.start.iris[self.subjects[place]], self.end.iris[self.objects[place]]
        return Link(*ends, self.relation, round(float(self.scores[place]), 4), sources)

    def __len__(self) -> int:
        return len(self.pairs)


class Hierarchies(NamedTuple):
    """The links of one colour, each from a child to its parent."""

    source: Links
    target: Links
    source_to_target: Links
    target_to_source: Links

    def towards(self, subject: int, object: int) -> "Hierarchies":
        """Those that can be in a pattern of these two parents."""
        return Hierarchies(*map(Links.towards, self, (subject, object, object, subject)))


@dataclass(frozen=True)
class _Instances:
    shape: str
    pairs: Numbers
    scores: Scores
    links: list[tuple[Links, Numbers]]


class ChildMatches:
    """Every instance of the three patterns in a graph of links."""

    def __init__(self, synonyms: Links, colours: Sequence[Hierarchies], penalty: float) -> None:
        self._found, self._synonyms = [], synonyms
        for hierarchies in colours:
            for shape, pairs, links in _shapes(synonyms, hierarchies):
                order = np.argsort(pairs, kind="stable")
                ordered = [(kind, places[order]) for kind, places in links]
                scores = penalty * np.prod([kind.scores[places] for kind, places in ordered], axis=0)
                self._found.append(_Instances(shape, pairs[order], scores, ordered))

    def of(self, pair: int) -> tuple[Pattern, ...]:
        """The instances in which the pair are the parents, the best first."""
        patterns = [
            Pattern(found.shape, tuple(kind[at[row]] for kind, at in found.links), round(float(found.scores[row]), 4))
            for found in self._found
            for row in range(*np.searchsorted(found.pairs, [pair, pair + 1]))
        ]
        return tuple(sorted(patterns, key=lambda pattern: -pattern.score))

    def proposals(self) -> Proposals:
        """For the pairs that no link calls synonyms yet. The detail "patterns" is the sum of their scores."""
        pairs = np.concatenate([found.pairs for found in self._found])
        scores = np.concatenate([found.scores for found in self._found])
        kept = best(pairs, scores)
        sums = totals(find(pairs[kept], pairs), scores, len(kept))
        new = find(self._synonyms.pairs, pairs[kept]) < 0
        kept = kept[new]

        def explain(place: int) -> Evidence:
            patterns = self.of(int(pairs[kept[place]]))
            shapes = [pattern.shape for pattern in patterns]
            tally = ", ".join(counted(shapes.count(shape), f"{shape} pattern") for shape in "UXV" if shape in shapes)
            return Evidence("cmp", f"their children match: {tally}", patterns[0].score, "StructuralMatching", patterns)

        return Proposals(pairs[kept], scores[kept], explain, {"patterns": sums[new]})


def hierarchies(
    colour: str,
    source: Ontology,
    target: Ontology,
    bridges: Sequence[Bridge],
    upward: Sequence[Statement] = (),
    downward: Sequence[Statement] = (),
) -> Hierarchies:
    """`upward` are further links from a source child to a target parent, and `downward` the reverse."""
    up = [*upward, *(_stated_by(bridge, bridge.parents[colour][0]) for bridge in bridges)]
    down = [*downward, *(_stated_by(bridge, bridge.parents[colour][1]) for bridge in bridges)]
    across = Links(colour, source, target, up), Links(colour, target, source, down)
    return Hierarchies(source.derived(_own_links)[colour], target.derived(_own_links)[colour], *across)


def bridged_synonyms(bridges: Sequence[Bridge]) -> list[Statement]:
    return [_stated_by(bridge, bridge.synonyms.pairs) for bridge in bridges]


def _stated_by(bridge: Bridge, pairs: Numbers) -> Statement:
    return bridge.ontology.name, pairs, np.full(len(pairs), bridge.reliability)


def _own_links(ontology: Ontology) -> dict[str, Links]:
    pairs = {colour: pack(*unique_rows(getattr(ontology, colour)).T) for colour in COLOURS}
    return {
        colour: Links(colour, ontology, ontology, [(ontology.name, stated, np.ones(len(stated)))])
        for colour, stated in pairs.items()
    }


def _shapes(synonyms: Links, links: Hierarchies) -> Iterator[tuple[str, Numbers, list[tuple[Links, Numbers]]]]:
    for shape, first, second in (("U", *links[:2]), ("X", *links[2:])):
        synonym, one = join(synonyms.subjects, first.subjects)
        again, other = join(synonyms.objects[synonym], second.subjects)
        parents = [first.objects[one[again]], second.objects[other]]
        subjects, objects = parents if shape == "U" else parents[::-1]
        # A pair is no evidence for itself, so neither term may be one of the two children.
        kept = (synonyms.subjects[synonym[again]] != subjects) & (synonyms.objects[synonym[again]] != objects)
        again, other = again[kept], other[kept]
        yield shape, pack(subjects, objects)[kept], [(first, one[again]), (synonyms, synonym[again]), (second, other)]
    for to_source, to_target in ((links.source, links.source_to_target), (links.target_to_source, links.target)):
        one, other = join(to_source.subjects, to_target.subjects)
        yield "V", pack(to_source.objects[one], to_target.objects[other]), [(to_source, one), (to_target, other)]
