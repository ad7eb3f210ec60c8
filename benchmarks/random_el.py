"""Seeded pairs of small ontologies that use every construct of the OWL 2 EL profile, with mappings of every kind."""

from collections.abc import Callable
from random import Random

from curation.model import Alignment, Mapping, Relation
from curation.model.axioms import Node, Tree
from curation.model.builder import from_axioms
from curation.model.signature import KEY_LIST
from curation.model.vocabulary import NOTHING, OWL, RDFS, THING, XSD

_COUNTS = {"C": 5, "r": 3, "d": 2, "i": 3}
"""Of classes, object properties, data properties and individuals."""
_DATATYPES = [XSD + name for name in ("integer", "nonNegativeInteger", "decimal", "string", "token")]
_DATATYPES += [XSD + "dateTime", OWL + "real", OWL + "rational", RDFS + "Literal"]
_DATATYPES += [XSD + "anyURI"]
"""Other kinds of text are left out, since HermiT nests them otherwise than XML Schema does."""
_SPELLED_ONCE = [("-1", "integer"), ("0.5", "decimal"), ("a b", "string"), ("2020-01-01T00:00:00Z", "dateTime")]
"""In a negative assertion, HermiT compares spellings and not values."""
_VALUES = [("1", "integer"), ("01", "nonNegativeInteger"), ("1.0", "decimal"), ("a", "string"), ("a", "token")]
_VALUES += _SPELLED_ONCE


def _name(random: Random, side: str, kind: str) -> str:
    return f"urn:{side}:{kind}{random.randrange(_COUNTS[kind])}"


def _axioms(random: Random, side: str) -> list[Tree]:
    def some(kind: str, count: int) -> list[str]:
        return [f"urn:{side}:{kind}{number}" for number in random.sample(range(_COUNTS[kind]), count)]

    def one(kind: str) -> str:
        return _name(random, side, kind)

    def literal(values: list[tuple[str, str]] = _VALUES) -> Tree:
        text, datatype = random.choice(values)
        return "Literal", text, XSD + datatype, ""

    def data() -> Node:
        forms = [*_DATATYPES, ("DataOneOf", literal()), ("DataIntersectionOf", *random.sample(_DATATYPES, 2))]
        return random.choice(forms)

    def role() -> str:
        return random.choices([one("r"), OWL + "topObjectProperty", OWL + "bottomObjectProperty"], (40, 3, 1))[0]

    def concept(depth: int) -> Node:
        if not depth or random.random() < 0.35:
            return random.choices([one("C"), THING, NOTHING], (60, 3, 1))[0]
        return random.choice(expressions)(depth - 1)

    expressions: list[Callable[[int], Tree]] = [
        *[lambda depth: ("ObjectSomeValuesFrom", role(), concept(depth))] * 5,
        *[lambda depth: ("ObjectIntersectionOf", concept(depth), one("C"))] * 2,
        lambda _: ("ObjectOneOf", one("i")),
        lambda _: ("ObjectHasValue", one("r"), one("i")),
        lambda _: ("ObjectHasSelf", one("r")),
        lambda _: ("DataSomeValuesFrom", one("d"), data()),
        lambda _: ("DataHasValue", one("d"), literal()),
    ]
    expressions = random.sample(expressions, random.randint(2, len(expressions)))
    usual: list[Callable[[], Tree]] = [
        *[lambda: ("SubClassOf", one("C"), concept(2))] * 3,
        *[lambda: ("SubClassOf", concept(2), one("C"))] * 2,
        lambda: ("EquivalentClasses", one("C"), (random.choice(expressions)(1))),
        lambda: ("DisjointClasses", *some("C", 2)),
    ]
    special: list[Callable[[], Tree]] = [
        lambda: ("SubObjectPropertyOf", *some("r", 2)),
        lambda: ("EquivalentObjectProperties", *some("r", 2)),
        lambda: (
            "SubObjectPropertyOf",
            ("ObjectPropertyChain", *(one("r") for _ in range(random.randint(2, 3)))),
            one("r"),
        ),
        lambda: ("TransitiveObjectProperty", one("r")),
        lambda: ("ReflexiveObjectProperty", one("r")),
        lambda: ("ObjectPropertyDomain", one("r"), concept(1)),
        lambda: ("ObjectPropertyRange", one("r"), concept(1)),
        lambda: ("SubDataPropertyOf", *some("d", 2)),
        lambda: ("EquivalentDataProperties", *some("d", 2)),
        lambda: ("DataPropertyDomain", one("d"), one("C")),
        lambda: ("DataPropertyRange", one("d"), data()),
        lambda: ("FunctionalDataProperty", one("d")),
        lambda: (
            "HasKey",
            one("C"),
            (KEY_LIST, *some("r", (n := random.randint(0, 1)))),
            (KEY_LIST, *some("d", 1 - n)),
        ),
        lambda: ("SameIndividual", *some("i", 2)),
        lambda: ("DifferentIndividuals", *some("i", 2)),
        lambda: ("ClassAssertion", concept(1), one("i")),
        lambda: ("ObjectPropertyAssertion", one("r"), one("i"), one("i")),
        lambda: ("NegativeObjectPropertyAssertion", one("r"), one("i"), one("i")),
        lambda: ("DataPropertyAssertion", one("d"), one("i"), literal()),
        lambda: ("NegativeDataPropertyAssertion", one("d"), one("i"), literal(_SPELLED_ONCE)),
    ]
    # A few kinds at a time, so that axioms of the rare ones meet.
    makers = usual + random.sample(special, random.randint(2, 7))
    declared = [("SubClassOf", name, THING) for name in some("C", 5)] + [
        ("ClassAssertion", THING, i) for i in some("i", 3)
    ]
    declared += [("ObjectPropertyDomain", name, THING) for name in some("r", 3)]
    declared += [("DataPropertyDomain", name, THING) for name in some("d", 2)]
    return declared + [random.choice(makers)() for _ in range(random.randint(5, 14))]


def random_pair(seed: int) -> Alignment:
    random = Random(seed)
    source, target = (from_axioms(side, _axioms(random, side)) for side in "st")
    kinds = random.choices(list(_COUNTS), (5, 3, 1, 1), k=random.randint(2, 8))
    relations = random.choices((Relation.EXACT, Relation.BROAD, Relation.NARROW), (3, 1, 1), k=len(kinds))
    mappings = (
        Mapping(*(_name(random, side, kind) for side in "st"), how) for kind, how in zip(kinds, relations, strict=True)
    )
    return Alignment(source, target, tuple(mappings))
