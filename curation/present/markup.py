"""The one place where text from an ontology becomes HTML or Markdown."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from html import unescape

import markupsafe

from curation.model.wording import counted as counted

Html = markupsafe.Markup
"""Markup that is already safe, which `escape` leaves alone."""

_MARKDOWN_SIGNS = re.compile(r"([\\`*_\[\]<>|~#&!@$])")
_CONTROLS = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f\ud800-\udfff]")
_FORMATTING = re.compile(
    r"(?i)</?(?:(?P<block>p|br|div|[uo]l|li|h[1-6])|a|b|i|u|em|strong|su[bp]|span|small|code|font|stereo|ital|smallsup)"
    r"""(?:\s+[\w:-]+=(?:"[^"<>]*"|'[^'<>]*'|[^\s<>]+))*\s*/?>"""
)
_VOID = frozenset({"br", "input", "meta"})
_SPECIAL = re.compile(f"""[&<>"']|{_CONTROLS.pattern}""")


def printable(text: str) -> str:
    """With a visible mark for each character that no page can hold, such as NUL."""
    return _CONTROLS.sub("\ufffd", text)


def plain_text(text: str) -> str:
    """A definition without its formatting, such as <i> and &mdash;. Any other "<" stays."""
    bare = _FORMATTING.sub(lambda found: " " * bool(found["block"]), text)
    return " ".join(re.sub(r"&#?\w+;", lambda found: unescape(found[0]), bare).split())


def escape(value: object) -> Html:
    return value if isinstance(value, Html) else markupsafe.escape(printable(str(value)))


def escape_markdown(text: str) -> str:
    return _MARKDOWN_SIGNS.sub(r"\\\1", printable(" ".join(text.split())))


def join(*children: object) -> Html:
    """The children one after another. Lists are flattened; None and False are left out."""
    return Html("".join(map(_written, children)))


def tag(selector: str, /, *children: object, **attributes: object) -> Html:
    """`tag("p.note", "a < b", aria_live="off")` is `<p class="oc-note" aria-live="off">a &lt; b</p>`."""
    name, classes = _selected(selector)
    text = name
    for attribute, value in {"class": classes, **attributes}.items():
        if value is not None and value is not False:
            text += f' {attribute.replace("_", "-")}="{"" if value is True else _written(str(value))}"'
    return Html(f"<{text}>" if name in _VOID else f"<{text}>{''.join(map(_written, children))}</{name}>")


def _written(child: object) -> str:
    if isinstance(child, str):
        return child if isinstance(child, Html) or not _SPECIAL.search(child) else escape(child)
    if child is None or child is False:
        return ""
    return "".join(map(_written, child)) if isinstance(child, Iterable) else escape(child)


@lru_cache
def _selected(selector: str) -> tuple[str, str | None]:
    name, *classes = selector.split(".")
    return name or "div", " ".join(f"oc-{each}" for each in classes if each) or None


def isolate(value: object) -> Html:
    """Escaped text whose writing direction cannot reorder its surroundings."""
    return tag("bdi", value if isinstance(value, str) else str(value))


def link(iri: str, text: str) -> Html:
    """`text` as a link to `iri`, if that is a web address."""
    if not iri.lower().startswith(("http://", "https://")):
        return isolate(text)
    return tag("a", isolate(text), href=iri, target="_blank", rel="noopener noreferrer")


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> Html:
    def line(name: str, cells: Sequence[object]) -> Html:
        return tag("tr", (tag(name, isolate(cell), style="text-align:left") for cell in cells))

    return tag("table", header and tag("thead", line("th", header)), tag("tbody", (line("td", row) for row in rows)))


def listed(notes: Iterable[object]) -> Html:
    items = join(tag("li", escape(note)) for note in notes)
    return items and tag("ul", items)


def card(title: object, *parts: Html, notes: Iterable[object] = ()) -> Html:
    """The HTML view of a result: a title, its parts, and a list of notes."""
    # The class keeps MathJax away from labels that hold dollar signs.
    return tag("div", tag("b", escape(title)), parts, listed(notes), **{"class": "tex2jax_ignore mathjax_ignore"})
