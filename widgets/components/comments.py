"""The comment box. What is typed there belongs to the thing that was on show."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from curation.present.markup import Html
from widgets.framework.view import View


class CommentBox:
    def __init__(self, view: View) -> None:
        self._view = view
        self._about: Hashable = None
        self._drafts: dict[Hashable, str] = {}
        view.fields["comment"] = ""

    def field(self, about: Hashable) -> Html:
        self._turn_to(about)
        hint = "Comment, saved with your decision"
        return self._view.text_field("comment", "Comment", placeholder=hint, bare=True, data_key="m")

    @contextmanager
    def spending(self, about: Hashable) -> Iterator[str]:
        """The comment on that thing, which is cleared if the decision goes through."""
        self._turn_to(about)
        yield self._view.fields["comment"].strip()
        self._view.fields["comment"] = ""

    def follow(self, about: Hashable) -> None:
        """Take what is typed along to that thing."""
        typed, self._view.fields["comment"] = self._view.fields["comment"], ""
        self._turn_to(about)
        self._view.fields["comment"] = typed or self._view.fields["comment"]

    def _turn_to(self, about: Hashable) -> None:
        if about != self._about:
            fields = self._view.fields
            if fields["comment"]:
                self._drafts[self._about] = fields["comment"]
            self._about, fields["comment"] = about, self._drafts.pop(about, "")
