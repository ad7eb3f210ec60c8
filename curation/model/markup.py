"""The one place where text from an ontology becomes HTML or Markdown."""

import html
import re
from collections.abc import Iterable, Sequence

_MARKDOWN_SIGNS = re.compile(r"([\\`*_\[\]<>|~#&!@$])")


class Html(str):
    """Markup that is already safe, which `escape` leaves alone."""


def escape(value: object) -> Html:
    return value if isinstance(value, Html) else Html(html.escape(str(value)))


def isolate(value: object) -> Html:
    """Escaped text whose writing direction cannot reorder its surroundings."""
    return Html(f"<bdi>{escape(value)}</bdi>")


def link(iri: str, text: str) -> Html:
    """`text` as a link to `iri`, if that is a web address."""
    if not iri.lower().startswith(("http://", "https://")):
        return isolate(text)
    return Html(f'<a href="{html.escape(iri)}" target="_blank" rel="noopener noreferrer">{isolate(text)}</a>')


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> Html:
    def line(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align:left">{isolate(cell)}</{tag}>' for cell in cells) + "</tr>"

    head = f"<thead>{line('th', header)}</thead>" if header else ""
    return Html(f"<table>{head}<tbody>{''.join(line('td', row) for row in rows)}</tbody></table>")


def card(title: object, *parts: Html, notes: Iterable[object] = ()) -> Html:
    """The HTML view of a result: a title, its parts, and a list of notes."""
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    listed = f"<ul>{items}</ul>" if items else ""
    # The class keeps MathJax away from labels that hold dollar signs.
    return Html(f'<div class="tex2jax_ignore mathjax_ignore"><b>{escape(title)}</b>{"".join(parts)}{listed}</div>')


def escape_markdown(text: str) -> str:
    return _MARKDOWN_SIGNS.sub(r"\\\1", " ".join(text.split()))


def counted(number: int, singular: str, plural: str | None = None) -> str:
    """`counted(1150, "class", "classes")` is "1,150 classes"."""
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"
