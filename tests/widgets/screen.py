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
        panel.send = lambda message, buffers: self.downloads.update({message["download"]: buffers[0]})
        self.send(kind="shown", viewer="test")

    def send(self, *buffers, **message):
        self.panel._receive(None, {**message, "token": str(next(self._tokens))}, list(buffers))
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
        return self.texts("h2")[0]

    @property
    def error(self):
        return " ".join(self.texts(".oc-error"))

    def rows(self, table):
        return self.texts(f"[data-table={table}] > table > tbody > tr")

    def graphs(self):
        return [json.loads(graph["data-network"]) for graph in self.page.select("[data-network]")]

    def call(self, call, *buffers):
        typed, self._typed = self._typed, {}
        self.send(*buffers, kind="call", call=call, fields=typed)
        return self.text

    def find(self, pattern):
        """The call of the first enabled button or row whose text matches."""
        targets = self.page.select("[data-call]:not([disabled])")
        found = [one for one in targets if re.search(pattern, one.get("aria-label") or text_of(one))]
        assert found, f"nothing like {pattern!r} among {[text_of(one) for one in targets]}"
        return json.loads(found[0]["data-call"])

    def click(self, pattern):
        return self.call(self.find(pattern))

    def press(self, keys):
        for key in keys:
            self.call(json.loads(self.page.select_one(f"[data-key='{key}']:not([disabled])")["data-call"]))

    def fill(self, **fields):
        assert fields.keys() <= {field["data-field"] for field in self.page.select("[data-field]")}
        self._typed = fields
        return self.call(["redraw"])
