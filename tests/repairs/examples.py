"""The papers' examples, random small problems, and a brute-force reasoner for them."""

import random
from itertools import chain, combinations

from curation.model import Alignment, Direction, Mapping
from curation.model.builder import from_axioms
from curation.model.vocabulary import local_name


def one(name):
    return f"https://example.org/one#{name}"


def two(name):
    return f"https://example.org/two#{name}"


def up(sub, sup):
    return Direction(one(sub), two(sup))


def down(sub, sup):
    return Direction(two(sub), one(sup))


def axioms(iri, text):
    """Axioms from "A<B" (is a), "A|B" (disjoint) and "A>B" (is part of some)."""
    for word in text.split():
        if "<" in word:
            yield ("SubClassOf", *map(iri, word.split("<")))
        elif "|" in word:
            yield ("DisjointClasses", *map(iri, word.split("|")))
        elif ">" in word:
            part, whole = map(iri, word.split(">"))
            yield ("SubClassOf", part, ("ObjectSomeValuesFrom", iri("part_of"), whole))


def ontology(name, iri, text, extra=()):
    names = text.replace("<", " ").replace("|", " ").replace(">", " ").split()
    return from_axioms(name, [*axioms(iri, text), *extra], {iri(word): word for word in names})


def aligned(source, target, mappings, *, in_source=(), in_target=()):
    """`mappings` are (source name, target name, confidence), perhaps with a relation."""
    return Alignment(
        ontology("one", one, source, in_source),
        ontology("two", two, target, in_target),
        [Mapping(one(a), two(b), *relation, confidence=weight) for a, b, weight, *relation in mappings],
    )


def conferences():
    """Example 1 of Li, Zhang and Qi."""
    return aligned(
        "Reviewer<ConferenceMember ProgramCommittee<ConferenceMember Conference|ConferenceMember Chair",
        "Review<Document Reviewer<Person Chairman<Person PC-Chair<Chairman ConferenceChair<Chairman Document|Person",
        [
            ("Reviewer", "Review", 0.8),
            ("Reviewer", "Reviewer", 0.9),
            ("Chair", "PC-Chair", 0.5),
            ("Chair", "ConferenceChair", 0.7),
            ("Conference", "ConferenceChair", 0.6),
            ("ProgramCommittee", "PC-Chair", 0.8),
        ],
    )


def smegma(secretion=0.7, smegma=0.9):
    """Table 3 of the LogMap paper, which gives no confidences."""
    return aligned(
        "Smegma<Secretion Secretion<PortionBodySubstance PortionBodySubstance<AnatomicalEntity",
        "Smegma<ExocrineGlandFluid ExocrineGlandFluid<Anatomy CellularSecretion<TransmembraneTransport "
        "TransmembraneTransport<TransportProcess TransportProcess<BiologicalProcess Anatomy|BiologicalProcess",
        [("Secretion", "CellularSecretion", secretion), ("Smegma", "Smegma", smegma)],
        in_target=[
            ("SubClassOf", ("ObjectIntersectionOf", two("ExocrineGlandFluid"), two("ExfolCells")), two("Smegma"))
        ],
    )


def random_alignment(seed, classes=6, mappings=5):
    dice = random.Random(seed)
    names = [f"C{n}" for n in range(classes)]

    def text():
        links = [f"{name}<{dice.choice(names[:n])}" for n, name in enumerate(names) if n > 1 and dice.random() < 0.85]
        links += [f"{dice.choice(names)}>{dice.choice(names)}" for _ in range(dice.randrange(2))]
        links += ["|".join(dice.sample(names, 2)) for _ in range(dice.random() < 0.3)]
        return " ".join([*names, "C0|C1", *links])

    pairs = dice.sample([(a, b) for a in names for b in names], mappings)
    relations = ["exact"] * 4 + ["broad", "narrow"]
    return aligned(text(), text(), [(*pair, dice.randrange(1, 11) / 10, dice.choice(relations)) for pair in pairs])


def subsets(items):
    items = sorted(items)
    return map(frozenset, chain.from_iterable(combinations(items, size) for size in range(len(items) + 1)))


def minimal(sets):
    sets = list(sets)
    return {candidate for candidate in sets if not any(other < candidate for other in sets)}


class BruteForce:
    """Reachability over is-a and mappings, with disjointness and part-of, which shares no code with the product."""

    def __init__(self, alignment):
        self.directions = frozenset(alignment.directions)
        self.classes = [*alignment.source, *alignment.target]
        both = (alignment.source, alignment.target)
        trees = [side.axiom(number).tree for side in both for number in range(len(side.axioms))]
        self.disjoint = [set(tree[1:]) for tree in trees if tree[0] == "DisjointClasses"]
        self.is_a = [tree[1:] for tree in trees if tree[0] == "SubClassOf" and isinstance(tree[2], str)]
        self.part_of = [(tree[1], tree[2][2]) for tree in trees if isinstance(tree[2], tuple)]
        self.baseline = self._unsatisfiable(())

    def above(self, start, directions):
        reached = [start]
        for term in reached:
            reached += {sup for sub, sup in (*self.is_a, *directions) if sub == term and sup not in reached}
        return set(reached)

    def broken(self, directions):
        return self._unsatisfiable(directions) - self.baseline

    def repairs(self, terms=None):
        """Every set of directions without which those terms, by default all, are satisfiable."""
        terms = set(terms or self.classes)
        return [gone for gone in subsets(self.directions) if not terms & self.broken(self.directions - gone)]

    def _unsatisfiable(self, directions):
        above = {term: self.above(term, directions) for term in self.classes}
        found = {term for term in above if any(pair <= above[term] for pair in self.disjoint)}
        while True:
            parts = {part for part, whole in self.part_of if whole in found}
            more = {term for term in above if above[term] & parts} - found
            if not more:
                return found
            found |= more


def names(iris):
    return sorted(map(local_name, iris))
