"""Random small theories, and a plain OWL 2 EL reasoner to judge ours by."""

from itertools import product

from curation.model import Direction
from curation.model.builder import from_axioms
from curation.model.vocabulary import NOTHING, THING

SOME, AND = "ObjectSomeValuesFrom", "ObjectIntersectionOf"


def names(side, kind, count):
    return [f"urn:{side}:{kind}{number}" for number in range(count)]


def random_axioms(random, side, expressive):
    classes, roles = names(side, "C", 6), names(side, "r", 3)

    def role():
        name = random.choice(roles)
        return ("ObjectInverseOf", name) if expressive and random.random() < 0.15 else name

    def expression(depth):
        shapes = [SOME, SOME, AND] + ["ObjectAllValuesFrom", "ObjectUnionOf", "not", "Max", "Min"] * expressive
        if not depth or random.random() < 0.5:
            return random.choice(classes)
        shape = random.choice(shapes)
        if shape in (AND, "ObjectUnionOf"):
            return shape, expression(depth - 1), expression(depth - 1)
        if shape == "not":
            return "ObjectComplementOf", random.choice(classes)
        if shape in ("Max", "Min"):
            return f"Object{shape}Cardinality", ("Number", random.choice("12")), role(), THING
        return shape, role(), expression(depth - 1)

    makers = [
        *[lambda: ("SubClassOf", *random.sample(classes, 2))] * 3,
        *[lambda: ("SubClassOf", random.choice(classes), expression(2))] * 4,
        lambda: ("SubClassOf", expression(2), random.choice(classes)),
        lambda: ("EquivalentClasses", random.choice(classes), expression(2)),
        lambda: ("DisjointClasses", *random.sample(classes, 2)),
        lambda: ("ObjectPropertyDomain", role(), random.choice(classes)),
        lambda: ("SubObjectPropertyOf", role(), role()),
        lambda: ("TransitiveObjectProperty", role()),
        lambda: ("SubObjectPropertyOf", ("ObjectPropertyChain", role(), role()), role()),
    ]
    if expressive:
        makers += [
            lambda: ("ObjectPropertyRange", role(), expression(1)),
            lambda: ("FunctionalObjectProperty", role()),
            lambda: ("InverseObjectProperties", *random.sample(roles, 2)),
        ]
    declarations = [("SubClassOf", name, THING) for name in classes] + [("SubObjectPropertyOf", r, r) for r in roles]
    return declarations + [random.choice(makers)() for _ in range(random.randint(4, 10))]


def random_directions(random, count):
    def direction():
        kind, size = ("r", 3) if random.random() < 0.15 else ("C", 6)
        return Direction(*(random.choice(names(side, kind, size)) for side in random.sample("st", 2)))

    return sorted({direction() for _ in range(count)})


def random_pair(random, expressive):
    return tuple(from_axioms(side, random_axioms(random, side, expressive)) for side in "st")


def as_axiom(direction):
    kinds = {"C": "SubClassOf", "r": "SubObjectPropertyOf", "d": "SubDataPropertyOf", "i": "SameIndividual"}
    return (kinds[direction.sub[-2]], *direction)


def el_subsumers(axioms):
    """Builds the canonical model by applying every axiom everywhere until nothing changes."""
    inclusions, compositions = [], []
    for kind, *parts in axioms:
        if kind in ("SubClassOf", "EquivalentClasses"):
            inclusions += [parts, parts[::-1]] if kind == "EquivalentClasses" else [parts]
        elif kind == "DisjointClasses":
            inclusions.append([(AND, *parts), NOTHING])
        elif kind == "ObjectPropertyDomain":
            inclusions.append([(SOME, parts[0], THING), parts[1]])
        elif kind == "TransitiveObjectProperty":
            compositions.append((parts * 2, parts[0]))
        else:
            compositions.append((parts[0][1:] if isinstance(parts[0], tuple) else parts[:1], parts[1]))
    labels = {name: {name, THING} for side in "st" for name in names(side, "C", 6)}
    links = set()

    def holds(node, expression):
        if isinstance(expression, str):
            return expression in labels[node]
        if expression[0] == AND:
            return all(holds(node, part) for part in expression[1:])
        return any(link[:2] == (node, expression[1]) and holds(link[2], expression[2]) for link in links)

    def impose(node, expression):
        if isinstance(expression, str):
            labels[node].add(expression)
        elif expression[0] == AND:
            for part in expression[1:]:
                impose(node, part)
        else:
            links.add((node, *expression[1:]))
            labels.setdefault(expression[2], {THING})
            impose(expression[2], expression[2])

    size = None
    while size != (size := (len(links), sum(map(len, labels.values())))):
        for node, (condition, conclusion) in product(list(labels), inclusions):
            if holds(node, condition):
                impose(node, conclusion)
        for chain, whole in compositions:
            paths = {(start, end) for start, role, end in links if role == chain[0]}
            for step in chain[1:]:
                paths = {(start, link[2]) for start, end in paths for link in links if link[:2] == (end, step)}
            links |= {(start, whole, end) for start, end in paths}
        for start, _, end in links:
            labels[start] |= labels[end] & {NOTHING}
    return {name: labels[name] - {THING} for side in "st" for name in names(side, "C", 6)}
