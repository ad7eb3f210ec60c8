"""Reads OWL's functional syntax, whose statements are already the model's trees."""

import re
from collections.abc import Iterator
from typing import Any

from curation.formats.io.streams import Source
from curation.formats.owl.readers import OntologyReader, iris_in_header
from curation.formats.owl.statements import Statement
from curation.formats.owl.tokens import STRING, Names, Unreadable, number, tokens
from curation.formats.registry import opens_with
from curation.model.errors import ReadError
from curation.model.signature import KEY_LIST

_WORD = r'[^\s()<>"=]++'
_TOKEN = re.compile(
    rf"(?P<open>(?:[A-Za-z]++\s*+)?\()|(?P<close>\))|(?P<iri><[^<>\n]*+>)|(?P<skip>\#[^\n]*+|=)|(?P<word>{_WORD})"
    rf"|(?P<literal>{STRING}(?:@[\w-]++|\^\^(?:<[^<>\n]*+>|{_WORD}))?)|(?P<stray>\S)",
    re.DOTALL,
)


def functional_statements(source: Source) -> Iterator[Statement]:
    names = Names(source)
    stack: list[list[Any]] = []
    start, top, fault, ended = 1, 1, "", False
    for line, kind, text in tokens(source, _TOKEN):
        if kind == "open":
            if top == len(stack) == 1 and stack[0][0] == "Ontology":
                yield line, ("Ontology", *(iri for iri in stack[0][1:] if isinstance(iri, str)))
                top = 2
            stack.append([text[:-1].rstrip() or KEY_LIST])
            start = line if len(stack) == top else start
            if len(stack) > source.limits.nesting:
                raise source.limits.refusal(source.name, "nesting")
        elif not stack or kind == "stray":
            raise ReadError(f"{source.name} is not valid OWL functional syntax: line {line} has a stray {text[:40]}")
        elif kind == "close":
            tree = tuple(stack.pop())
            if tree[0] in ("Literal", "Number", "Facet", "Unreadable") or (tree[0] == "Ontology" and stack):
                fault = f"OWL has no {tree[0]} here"
            if len(stack) >= top:
                stack[-1].append(tree)
            elif fault:
                yield start, ("Unreadable", tree[0], fault)
                fault = ""
            elif tree[0] == "Ontology":
                if top == 1:
                    yield start, tree
                top, ended = 1, True
            elif tree[0] == "Prefix" and len(tree) == 3 and all(isinstance(part, str) for part in tree):
                yield start, names.declare(tree[1], tree[2])
            else:
                yield start, tree
        else:
            try:
                stack[-1].append(text if stack[-1] == ["Prefix"] else _leaf(kind, text, names))
            except Unreadable as error:
                fault = str(error)
    if stack or not ended:
        raise ReadError(f"{source.name} is cut off (truncated): its Ontology( is never closed. Fetch it again.")


def _leaf(kind: str, text: str, names: Names) -> Any:
    if kind == "literal":
        return names.literal(text)
    return number(text) if text.isdigit() else names.iri(text)


FORMATS = [
    OntologyReader(
        "OWL functional syntax",
        opens_with(r"(Prefix|Ontology)\s*+\("),
        functional_statements,
        own_iris=iris_in_header(functional_statements),
    )
]
