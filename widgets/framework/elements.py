"""The pieces that panels are built from. Each escapes what it is given, unless that is already `Html`."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from curation.model.errors import IN_A_CELL
from curation.present.markup import Html, escape
from curation.present.markup import join as join
from curation.present.markup import tag as tag

T = TypeVar("T")

_QUOTED = re.compile("(“[^”]*”)")
_LONG_HEADLINE = 105
_FILE_NAME = re.compile(r"\S+\.\w")

Call = tuple[Any, ...]
"""An action of a panel, then its arguments, which are plain JSON values."""


def prose(sentence: str) -> Html:
    """A sentence with its quoted labels set off, so that a right-to-left label cannot reorder the rest."""
    parts = _QUOTED.split(sentence)
    return join(
        join("“", tag("bdi.label", breakable(part[1:-1])), "”") if place % 2 else part
        for place, part in enumerate(parts)
    )


def headline(sentence: str) -> Html:
    """A long one is set smaller."""
    return tag(f"h2.{'long' * (len(sentence) > _LONG_HEADLINE)}", prose(sentence), title=sentence)


def breakable(label: str) -> Html:
    """A label that may be wrapped after an underscore."""
    return escape(label).replace("_", Html("_<wbr>"))


def for_a_panel(message: object) -> str:
    return str(message).partition(IN_A_CELL)[0]


def capitalised(sentence: str) -> str:
    """Unless it begins with the name of a file."""
    return sentence if _FILE_NAME.match(sentence) else sentence[:1].upper() + sentence[1:]


def encoded(call: Call) -> str:
    return json.dumps([call[0].__name__, *call[1:]], ensure_ascii=False)


def button(
    text: object,
    action: Callable[..., object],
    *arguments: object,
    key: str | None = None,
    look: str = "",
    pressed: bool | None = None,
    **attributes: object,
) -> Html:
    """A button that calls a panel's action. `key` presses it too; `look` is "primary", "quiet" or "link"."""
    attributes = {"data_key": key, "aria_pressed": None if pressed is None else str(pressed).lower(), **attributes}
    call = encoded((action, *arguments))
    return tag(f"button.button.{look}", text, key and key_cap(key), data_call=call, aria_keyshortcuts=key, **attributes)


def key_cap(key: object) -> Html:
    return tag("kbd", str(key).capitalize(), aria_hidden="true")


def hotkey(keys: str, *call: Any) -> Html:
    """Keys that call an action for which no button is drawn."""
    return tag("button", hidden=True, data_key=keys, data_call=encoded(call))


def regions(listing: object, main: object, side: object = None, bar: object = None) -> Html:
    """The frame that panels share: a list, the thing on show, what bears on it, and the buttons that decide."""
    columns = listing and tag("nav.left", listing), tag(".main", main), side and tag("aside.side", side)
    return join(tag(".regions", columns), bar and tag("footer.bar", bar))


def sidebar(above: object, listing: object, below: object = None) -> Html:
    """A list with its tools."""
    return join(tag(".tools", above), listing, tag(".tools.foot", below))


def scrolling(*children: object, about: object = "") -> Html:
    """A region that scrolls by itself, and is back at its top when it is `about` something else."""
    return tag(".scroll.stack", *children, data_about=about)


def row(*children: object) -> Html:
    return tag(".row", *children)


def spacer() -> Html:
    return tag("span.spacer")


def note(*children: object) -> Html:
    return tag("p.note", *children)


def badge(text: object, tone: str = "", **attributes: object) -> Html:
    """`tone` is "good", "bad", or that of an ontology. The text must say it all, since colour may not be seen."""
    return tag(f"span.badge.{tone}", text, **attributes)


def section(title: object, *children: object) -> Html:
    return tag("section.section", tag("h3", title), *children)


def folded(title: object, *children: object) -> Html:
    return tag("details.folded", tag("summary", title), *children)


def empty(title: str, advice: str, *buttons: object) -> Html:
    """What a panel shows when it has nothing to list: why, and what to do."""
    return tag(".empty", tag("h2", title), tag("p", advice), row(*buttons))


def bullets(sentences: Iterable[str], *, numbered: bool = False) -> Html:
    return tag("ol" if numbered else "ul", (tag("li", prose(capitalised(sentence))) for sentence in sentences))


def some(items: Sequence[T], draw: Callable[[T], object], most: int | None = None) -> Html:
    """A list of the first items, which says how many more there are; nothing, if there are none."""
    lines = [tag("li", draw(one)) for one in items[:most]]
    more = len(items) > len(lines) and tag("li.note", f"and {len(items) - len(lines):,} more")
    return tag("ul", lines, more) if lines else join()


def meter(share: float) -> Html:
    return tag("span.meter", tag("span", style=f"width:{100 * min(max(share, 0), 1):.1f}%"), aria_hidden="true")


def table(header: Iterable[object], rows: Iterable[Html]) -> Html:
    titles = join(tag("th", title, scope="col") for title in header)
    return tag("table.table", titles and tag("thead", tag("tr", titles)), tag("tbody", rows))


def cells(*values: object, current: bool = False, call: Call | None = None) -> Html:
    """One row of a table. With `call`, a click anywhere on it, or Enter, runs that action."""
    facts = {"aria_current": current and "true", "data_call": call and encoded(call), "tabindex": call and "0"}
    return tag("tr", (tag("td", value) for value in values), **facts)
