"""A panel without a browser: its page is parsed, and its buttons send what static/panel.js would send."""

import json
import re
from itertools import count

from bs4 import BeautifulSoup

from widgets.framework import worker

PYTHON = re.compile(r"\bws\.|Traceback|Workspace\.\w+|\bcuration\.\w+\(|\w=\.\.\.")
"""What no curator should have to read."""


def text_of(element):
    return " ".join(element.get_text().split())


class Screen:
    def __init__(self, panel):
        self.panel, self.downloads, self._typed, self._tokens = panel, {}, {}, count()
        panel.send = lambda message, buffers: buffers and self.downloads.update({message["download"]: buffers[0]})
        self.send(kind="shown")

    def send(self, *buffers, **message):
        self.panel._connection.receive(
            None, {**message, "viewer": "test", "token": str(next(self._tokens))}, list(buffers)
        )
        worker.wait()

    @property
    def page(self):
        worker.wait()
        page = BeautifulSoup(self.panel._page["html"], "html.parser")
        assert not (fault := page.select_one(".oc-fault")), fault.get_text()
        assert not (code := PYTHON.search(page.get_text(" "))), code
        for key in page.select("kbd[aria-hidden]"):
            key.extract()
        return page

    def texts(self, selector):
        return [text_of(element) for element in self.page.select(selector)]

    @property
    def text(self):
        return text_of(self.page)

    @property
    def heading(self):
        return self.texts(".oc-desk h2")[0]

    @property
    def current(self):
        """The row of the list that is marked."""
        return self.texts("[role=option][aria-selected]")

    @property
    def reachable(self):
        """While a question is open, nothing else is."""
        page = self.page
        return page.select_one(".oc-dialog") or page

    @property
    def error(self):
        return " ".join(self.texts(".oc-error"))

    def rows(self, table):
        return self.texts(f"[data-table={table}] > table > tbody > tr, [data-list={table}] [role=option]")

    def graphs(self):
        return [json.loads(graph["data-network"]) for graph in self.page.select("[data-network]")]

    def call(self, call, *buffers):
        typed, self._typed = self._typed, {}
        self.send(*buffers, kind="call", call=call, fields=[["", *field] for field in typed.items()])
        return self.text

    def find(self, pattern):
        """The call of the first enabled button or row whose text matches."""
        targets = self.reachable.select("[data-call]:not([disabled], [hidden])")
        found = [one for one in targets if re.search(pattern, one.get("aria-label") or text_of(one))]
        found.sort(key=lambda one: (one.name != "button", one.get("role") == "tab" and text_of(one) == "Start"))
        assert found, f"nothing like {pattern!r} among {[text_of(one) for one in targets]}"
        return json.loads(found[0]["data-call"])

    def click(self, pattern):
        return self.call(self.find(pattern))

    def press(self, keys):
        for key in keys:
            self.call(json.loads(self.reachable.select_one(f"[data-key~='{key}']:not([disabled])")["data-call"]))
        return self.text

    def fill(self, **fields):
        """`comment` is whichever comment box is on show."""
        if "comment" in fields:
            fields[self.reachable.select_one("[data-keep]")["data-field"]] = fields.pop("comment")
        assert fields.keys() <= {field["data-field"] for field in self.reachable.select("[data-field]")}
        self._typed = fields
        return self.call(["redraw"])
