"""Lets a value show itself in a notebook, by a view that `curation.present` registers."""

from functools import singledispatch


@singledispatch
def html_view(value: object) -> str | None:
    return None


class Viewable:
    __slots__ = ()

    def _repr_html_(self) -> str | None:
        return html_view(self)
