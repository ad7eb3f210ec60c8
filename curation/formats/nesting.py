"""The depth of brackets in Turtle and JSON, measured before a parser that might overflow its stack sees them."""

import re
from collections.abc import Iterator

from curation.formats.streams import Source

# Skips texts, IRIs and comments. It stops at a bracket, or at one of those that the chunk leaves unfinished.
_TO_BRACKET = re.compile(
    r'''(?:[^"'<\#\\()\[\]{}]++
        | <[^<>\n]*+> | <(?=[^<>\n]*+[<\n])
        | """(?:[^"\\]++|\\.|"(?!""))*+""" | "(?!"")(?:[^"\\\n]++|\\.)*+(?:"(?!\Z)|\n)
        | \'\'\'(?:[^'\\]++|\\.|'(?!\'\'))*+\'\'\' | '(?!\'\')(?:[^'\\\n]++|\\.)*+(?:'(?!\Z)|\n)
        | \#[^\r\n]*+[\r\n] | \\.
    )*+([()\[\]{}]|.*)''',
    re.VERBOSE | re.DOTALL,
)
_STEPS = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


def shallow_text(source: Source) -> Iterator[str]:
    """The source's text, as long as it stays within the limits of nesting and of a text's length."""
    depth, unfinished, waiting, limits = 0, "", "", source.limits
    for text in source.text():
        waiting += text
        # Waiting until the text has doubled keeps the scanning of a very long text linear.
        if len(waiting) < len(unfinished):
            continue
        depth, unfinished = _scan(unfinished + waiting, depth, source)
        if len(unfinished) > limits.token_bytes:
            raise limits.refusal(source.name, "token_bytes")
        yield waiting
        waiting = ""
    _scan(unfinished + waiting, depth, source)
    yield waiting


def _scan(text: str, depth: int, source: Source) -> tuple[int, str]:
    for found in _TO_BRACKET.findall(text):
        if found not in _STEPS:
            return depth, found
        depth = max(0, depth + _STEPS[found])
        if depth > source.limits.nesting:
            raise source.limits.refusal(source.name, "nesting")
    return depth, ""
