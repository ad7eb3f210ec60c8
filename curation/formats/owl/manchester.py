"""Reads the frames of Manchester syntax as OWL statements."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from curation.formats.io.streams import Source
from curation.formats.owl.manchester_expressions import ExpressionParser
from curation.formats.owl.readers import OntologyReader, iris_in_header
from curation.formats.owl.statements import CHARACTERISTIC_NAMES, Statement
from curation.formats.owl.tokens import Unreadable
from curation.formats.registry import opens_with
from curation.model.axioms import Tree
from curation.model.signature import KEY_LIST

_ENTITY_FRAMES = ("Class", "ObjectProperty", "DataProperty", "AnnotationProperty", "Individual", "Datatype")
_GROUPS = (
    "EquivalentClasses DisjointClasses EquivalentProperties DisjointProperties SameIndividual DifferentIndividuals"
)
_FRAMES = {"Prefix", "Ontology", "Import", "Rule", *_ENTITY_FRAMES, *_GROUPS.split()}
# By frame and section: the axiom, and what each item of the section is. "{}" is Object, Data or Annotation.
_SECTIONS = {
    "Class": {
        "SubClassOf": ("SubClassOf", "class"),
        "SuperClassOf": ("SubClassOf", "class"),
        "EquivalentTo": ("EquivalentClasses", "class"),
        "DisjointWith": ("DisjointClasses", "class"),
    },
    "Property": {
        "Domain": ("{}PropertyDomain", "class"),
        "Range": ("{}PropertyRange", "range"),
        "SubPropertyOf": ("Sub{}PropertyOf", "property"),
        "SuperPropertyOf": ("Sub{}PropertyOf", "property"),
        "EquivalentTo": ("Equivalent{}Properties", "property"),
        "DisjointWith": ("Disjoint{}Properties", "property"),
        "InverseOf": ("Inverse{}Properties", "property"),
    },
    "Individual": {
        "Types": ("ClassAssertion", "class"),
        "SameAs": ("SameIndividual", "property"),
        "DifferentFrom": ("DifferentIndividuals", "property"),
    },
    "Datatype": {"EquivalentTo": ("DatatypeDefinition", "range")},
}
_SUBJECT_LAST = ("SuperClassOf", "SuperPropertyOf", "Types")


def manchester_statements(source: Source) -> Iterator[Statement]:
    # Only a declaration, which may come later, tells a data property from an object property.
    declarations = _Parser(source)
    declarations.note_declarations()
    parser = _Parser(source)
    parser.declared = declarations.declared
    return parser.statements()


class _Parser(ExpressionParser):
    frame = ""
    subject: Any = None

    def note_declarations(self) -> None:
        while self.kind:
            keyword = self.take()
            with suppress(Unreadable):
                if keyword == "Prefix:":
                    self._prefix()
                elif keyword in self.declared:
                    self._annotations()
                    self.declared[keyword].add(self.name())

    def statements(self) -> Iterator[Statement]:
        while self.kind:
            line, kind, keyword = self.line, self.kind, self.take()
            try:
                if kind != "keyword":
                    raise Unreadable("a keyword such as “Class:” was expected")
                read = self._frame if keyword[:-1] in _FRAMES else self._section
                for tree in read(keyword[:-1]):
                    yield line, tree
            except Unreadable as error:
                yield line, ("Unreadable", keyword, str(error))
                self._skip_to_keyword()

    def _skip_to_keyword(self) -> None:
        depth = 0
        while self.kind not in ("", "keyword"):
            depth += self.take() in "([{"
            if self.text in ")]}":
                depth -= 1
            self.check_depth(depth)

    def _prefix(self) -> Tree:
        prefix = self.take()
        if not self.text.startswith("<"):
            raise self.unexpected("an IRI")
        return self.names.declare(prefix, self.name())

    def _frame(self, keyword: str) -> Iterator[Tree]:
        self.frame, self.subject = keyword, None
        if keyword == "Prefix":
            yield self._prefix()
        elif keyword == "Ontology":
            yield ("Ontology", *[self.name() for _ in range(2) if self.kind == "name"])
        elif keyword == "Import":
            yield ("Import", self.name())
        elif keyword == "Rule":
            self._annotations()
            self._skip_to_keyword()
            yield ("DLSafeRule",)
        elif keyword in _ENTITY_FRAMES:
            notes = self._annotations()
            self.subject = self.expression() if keyword == "Class" else self.property()
            if isinstance(self.subject, str) and not self.subject.startswith("_:"):
                yield ("Declaration", *notes, ("NamedIndividual" if keyword == "Individual" else keyword, self.subject))
        else:
            notes = self._annotations()
            members = self.listed(self.expression if keyword.endswith("Classes") else self.property)
            yield (keyword.replace("Properties", self.sort_of(*members) + "Properties"), *notes, *members)

    def _section(self, keyword: str) -> Iterator[Tree]:
        if self.subject is None and (keyword != "Annotations" or self.frame in _ENTITY_FRAMES):
            raise Unreadable("it belongs to no frame that could be read")
        if self.kind in ("", "keyword") and self.text != "Annotations:":
            raise self.unexpected("the content of the section")
        more = True
        while more:
            notes = self._annotations()
            operator, *operands = self._item(keyword)
            yield (operator, *notes, *operands)
            more = self.accept(",")

    def _item(self, keyword: str) -> Tree:
        subject, sort = self.subject, self.frame.removesuffix("Property")
        family = "Property" if sort != self.frame else self.frame
        if keyword in _SECTIONS.get(family, ()):
            operator, content = _SECTIONS[family][keyword]
            is_data = content == "range" and sort.startswith("Data")
            item = self.property() if content == "property" else self.expression("Data" if is_data else "Object")
            return (operator.format(sort), *((item, subject) if keyword in _SUBJECT_LAST else (subject, item)))
        match family, keyword:
            case _, "Annotations":
                role, value = self.name(), self.value()
                return ("Annotation", role, value) if subject is None else ("AnnotationAssertion", role, subject, value)
            case "Class", "DisjointUnionOf":
                return ("DisjointUnion", subject, *self.listed(self.expression))
            case "Class", "HasKey":
                keys = [self.property()]
                while self.accept(",") or self.kind == "name":
                    keys.append(self.property())
                lists = [(KEY_LIST, *(key for key in keys if self.sort_of(key) == one)) for one in ("Object", "Data")]
                return ("HasKey", subject, *lists)
            case "Property", "Characteristics" if self.text in CHARACTERISTIC_NAMES:
                return (f"{self.take()}{sort}Property", subject)
            case "Property", "SubPropertyChain":
                return ("SubObjectPropertyOf", ("ObjectPropertyChain", *self.listed(self.property, "o")), subject)
            case "Individual", "Facts":
                sign, role, value = "Negative" * self.accept("not"), self.property(), self.value()
                return (
                    f"{sign}{'Data' if isinstance(value, tuple) else 'Object'}PropertyAssertion",
                    role,
                    subject,
                    value,
                )
        raise Unreadable(f"a {self.frame} frame has no such section")

    def _annotations(self, depth: int = 0) -> list[Tree]:
        """Those that stand before an item, and are about its axiom."""
        self.check_depth(depth)
        found: list[Tree] = []
        while self.accept("Annotations:") or (found and self.accept(",")):
            found.append(("Annotation", *self._annotations(depth + 1), self.name(), self.value()))
        return found


FORMATS = [
    OntologyReader(
        "Manchester syntax",
        opens_with(r"(Prefix|Ontology|Class|ObjectProperty|DataProperty|Individual):(\s|<|$)"),
        manchester_statements,
        own_iris=iris_in_header(manchester_statements),
    )
]
