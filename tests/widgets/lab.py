"""A real JupyterLab in headless Chromium, for the browser tests, the screenshots and the key-press benchmark.

The browser is the one that ONTOCURATE_CHROMIUM names, else a Chromium on the PATH, else Playwright's own.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import count

from playwright.sync_api import expect, sync_playwright

from curation.cli.lab import write_extension

PATIENCE_SECONDS = 90
expect.set_options(timeout=PATIENCE_SECONDS * 1000)

_QUIET_BROWSER = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-domain-reliability",
    "--disable-gpu",
    "--disable-sync",
    "--no-pings",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
_QUIET_SERVER = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--port=0",
    "--expose-app-in-browser",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
_EXECUTE = """async (code) => {
    const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
    const user_expressions = { value: `__import__("json").dumps(${code}).encode().hex()` };
    return (await kernel.requestExecute({ code: "", user_expressions }).done).content.user_expressions.value;
}"""


@contextmanager
def running_lab(folder):
    """Serve `folder` as `ontocurate lab` does, with settings of its own, and open a browser."""
    private = folder / ".jupyter"
    private.mkdir()
    places = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "IPYTHONDIR": "ipython",
        "XDG_CONFIG_HOME": "user",
    }
    environment = {**os.environ, **{name: str(private / place) for name, place in places.items()}}
    write_extension(private / "data")
    command = [sys.executable, "-m", "jupyterlab", *_QUIET_SERVER]
    with (private / "server.log").open("w") as log:
        server = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
    try:
        with sync_playwright() as playwright:
            browser = launch_chromium(playwright)
            yield Lab(folder, browser, *_address(server, private / "server.log"))
            browser.close()
    finally:
        server.terminate()
        server.wait()


def launch_chromium(playwright):
    path = os.environ.get("ONTOCURATE_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    return playwright.chromium.launch(executable_path=path, args=_QUIET_BROWSER)


def _address(server, log):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := re.search(r"(http://127.0.0.1:[1-9]\d*)/lab\?token=(\w+)", log.read_text())):
        assert server.poll() is None and time.monotonic() < deadline, f"JupyterLab did not start:\n{log.read_text()}"
        time.sleep(0.1)
    return found.groups()


class Lab:
    """One browser page on JupyterLab. `problems` gathers every console error and outside request."""

    def __init__(self, folder, browser, address, token):
        self.folder, self.address, self.problems = folder, address, []
        self._numbers = count(1)
        self.context = browser.new_context(viewport={"width": 1280, "height": 900})
        self.context.set_default_timeout(PATIENCE_SECONDS * 1000)
        self.context.on("console", self._note_error)
        self.context.on("weberror", lambda event: self.problems.append(f"uncaught: {event.error.stack}"))
        self.context.on("request", self._note_outside)
        self.context.on("dialog", self._answer)
        self.page = self.context.new_page()
        self.page.goto(f"{address}/lab?token={token}")
        self.wait_for_start()

    def _note_error(self, message):
        if message.type == "error":
            self.problems.append(f"console: {message.text} ({message.location['url']})")

    def _note_outside(self, request):
        if not request.url.startswith((f"{self.address}/", "blob:", "data:", self.folder.as_uri())):
            self.problems.append(f"outside request: {request.url}")

    def _answer(self, dialog):
        if dialog.type != "beforeunload":
            self.problems.append(f"a script opened a dialog: {dialog.message}")
        dialog.accept()

    def wait_for_start(self):
        self.page.wait_for_function("window.jupyterapp")
        self.page.evaluate("jupyterapp.restored")
        expect(self.page.locator("#jupyterlab-splash")).to_have_count(0)

    def command(self, name, **arguments):
        self.page.evaluate(
            "async ([name, given]) => { await jupyterapp.commands.execute(name, given) }", [name, arguments]
        )

    def open(self, *cells):
        """Run a new notebook of these cells, in a new folder, and give that folder."""
        folder = self.new_folder()
        code = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
        notebook = {
            "cells": [{**code, "id": f"cell{number}", "source": source} for number, source in enumerate(cells)],
            "metadata": {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}},
            "nbformat": 4,
            "nbformat_minor": 5,
        }
        (folder / "curation.ipynb").write_text(json.dumps(notebook))
        self.run_notebook(folder / "curation.ipynb")
        return folder

    def new_folder(self):
        folder = self.folder / f"work{next(self._numbers)}"
        folder.mkdir()
        return folder

    def run_notebook(self, path):
        self.close_notebook()
        self.command("docmanager:open", path=path.relative_to(self.folder).as_posix())
        self.run_all()

    def close_notebook(self):
        self.page.evaluate(
            """async () => {
                const notebook = jupyterapp.shell.currentWidget;
                if (!notebook?.sessionContext) return;
                const session = notebook.sessionContext.session;
                const id = session?.id;
                notebook.dispose();
                if (id) await jupyterapp.serviceManager.sessions.shutdown(id);
            }"""
        )

    def wait_for_kernel(self):
        self.page.wait_for_function(
            """() => {
                const kernel = jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel;
                return kernel?.connectionStatus === "connected" && kernel.status === "idle";
            }"""
        )

    def run_all(self):
        self.wait_for_kernel()
        self.command("notebook:run-all-cells")
        failures = self.page.locator("[data-mime-type='application/vnd.jupyter.stderr']", has_text="Traceback")
        assert not failures.count(), failures.all_inner_texts()
        self.settle()

    def restart_kernel(self):
        self.page.evaluate("async () => { await jupyterapp.shell.currentWidget.sessionContext.restartKernel() }")
        self.run_all()

    def reload(self):
        self.command("docmanager:save")
        self.page.reload()
        self.wait_for_start()
        self.settle()

    def value(self, expression):
        """What a Python expression gives in the notebook's kernel, by way of JSON."""
        reply = self.page.evaluate(_EXECUTE, expression)
        assert reply["status"] == "ok", f"{reply['ename']}: {reply['evalue']}"
        return json.loads(bytes.fromhex(reply["data"]["text/plain"].strip("'")))

    def cells(self):
        """The kind and text of each cell."""
        return self.page.evaluate(
            "jupyterapp.shell.currentWidget.model.toJSON().cells.map((cell) => [cell.cell_type, cell.source])"
        )

    def set_theme(self, theme):
        self.command("apputils:change-theme", theme=f"JupyterLab {theme.title()}")
        expect(self.page.locator("body")).to_have_attribute("data-jp-theme-light", str(theme == "light").lower())
        expect(self.page.locator("#jupyterlab-splash")).to_have_count(0)

    @property
    def panel(self):
        """The first panel on show."""
        return self.page.locator(".oc-root:visible").first

    def settle(self):
        """Wait until the kernel has answered, and every graph is drawn."""
        self.page.wait_for_function(
            """() => {
                const root = [...document.querySelectorAll(".oc-root")].find((one) => one.offsetWidth);
                const isDrawn = root?.dataset.complete === "true" && !root.querySelector(".oc-graph:not(:has(canvas))");
                return isDrawn && root.ariaBusy === "false";
            }"""
        )
        assert not (faults := self.panel.locator(".oc-fault").all_text_contents()), faults

    def tab(self, title):
        self.panel.get_by_role("tab", name=title).click()
        self.arrive(title)

    def arrive(self, title):
        """Wait until the workbench shows that panel."""
        expect(self.panel.locator(f"[data-panel='{title}']")).to_be_attached()
        self.settle()

    def click(self, name, within=None):
        (within or self.panel).get_by_role("button", name=name, exact=isinstance(name, str)).first.click()
        self.settle()

    def click_row(self, text):
        self.panel.locator("[role=option]", has_text=text).first.click()
        self.settle()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def fill(self, label, text):
        self.panel.get_by_label(label, exact=True).fill(text)

    def select(self, label, option):
        self.panel.get_by_label(label, exact=True).select_option(label=option)
        self.settle()

    def download(self, name):
        """Press a button, and give the file that the browser receives."""
        with self.page.expect_download() as started:
            self.click(name)
        path = self.new_folder() / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def drawn(self):
        """The first graph as the browser has it: nodes with their boxes, and edges with their middles."""
        return drawn(self.panel.locator(".oc-graph").first)

    def click_edge(self, edge):
        self.panel.locator("canvas").first.click(position=edge["middle"])


def drawn(graph):
    return graph.evaluate(
        """({ network, dataset }) => {
            network.redraw();
            const box = ({ left, top, width, height }) => ({ left, top, right: left + width, bottom: top + height });
            const nodes = Object.values(network.body.nodes).filter((node) => node.options.shape === "box");
            const edges = Object.values(network.body.edges).map((edge) => ({
                label: edge.options.label ?? "",
                call: JSON.parse(dataset.network).edges[edge.id].call,
                box: box(edge.labelModule.size),
                middle: network.canvasToDOM(edge.edgeType.getPoint(0.5)),
            }));
            const { clientWidth, clientHeight } = network.canvas.frame;
            const corner = network.DOMtoCanvas({ x: clientWidth, y: clientHeight });
            const origin = network.DOMtoCanvas({ x: 0, y: 0 });
            return {
                nodes: nodes.map(({ options: { label, color }, shape }) => ({ label, color, box: box(shape) })),
                edges,
                frame: { left: origin.x, top: origin.y, right: corner.x, bottom: corner.y },
            };
        }"""
    )


def unreadable(graph):
    """The labels of a drawn graph that overlap another, or pass its frame."""
    items = [item for item in graph["nodes"] + graph["edges"] if item["label"].strip()]
    frame, faults = graph["frame"], []
    for place, item in enumerate(items):
        box = item["box"]
        if any(box[side] < frame[side] for side in ("left", "top")) or any(
            box[side] > frame[side] for side in ("right", "bottom")
        ):
            faults.append(f"cut off: {item['label']}")
        for other in items[:place]:
            wide = min(box["right"], other["box"]["right"]) - max(box["left"], other["box"]["left"])
            high = min(box["bottom"], other["box"]["bottom"]) - max(box["top"], other["box"]["top"])
            if wide > 0 and high > 0:
                faults.append(f"overlap: {item['label']} and {other['label']}")
    return faults
