"""The workbench as `ontocurate lab` serves it: up without a command, also after a reload or a restart."""

import json
import shutil

import pytest
from playwright.sync_api import expect

from curation.cli.lab import WORKBENCH, copy_notebooks, write_extension
from tests.widgets.lab import running_lab

pytestmark = pytest.mark.xdist_group("front door")

_OPEN_AT_ONCE = """async (paths) => {
    const opened = await Promise.all(paths.map((path) => jupyterapp.commands.execute("docmanager:open", { path })));
    await Promise.all(opened.map((notebook) => notebook.revealed));
    jupyterapp.shell.activateById(opened.at(-1).id);
}"""


def test_the_script_has_another_name_when_its_text_changes(tmp_path, monkeypatch):
    write_extension(tmp_path / "now")
    monkeypatch.setattr("curation.cli.lab.WORKBENCH", "05-reconcile.ipynb")
    write_extension(tmp_path / "later")
    assert len({path.name for path in tmp_path.rglob("*.js")}) == 2


def test_the_panel_comes_up_by_itself_and_says_when_its_kernel_is_gone(tmp_path):
    copy_notebooks(tmp_path)
    edited = json.loads((tmp_path / WORKBENCH).read_bytes())
    edited["cells"][0]["source"] = ["open('ran', 'w').close()"]
    shutil.copy(tmp_path / WORKBENCH, tmp_path / "edited.ipynb").write_text(json.dumps(edited))
    with running_lab(tmp_path) as lab:
        lab.page.evaluate(_OPEN_AT_ONCE, ["edited.ipynb", WORKBENCH])
        lab.arrive("Start")
        assert lab.panel.bounding_box() == {"x": 0, "y": 0, **lab.page.viewport_size}
        assert not lab.page.evaluate("jupyterapp.hasPlugin('@jupyterlab/apputils-extension:announcements')")
        lab.click("Try the sample")
        lab.arrive("Overview")
        lab.tab("Review")
        expect(lab.panel.locator(".oc-work")).to_have_text("sample.curation")
        lab.press("r", "m", *"half a thought")
        restart = "async () => { await jupyterapp.shell.currentWidget.sessionContext.restartKernel() }"
        for interruption in (lab.reload, lambda: lab.page.evaluate(restart)):
            interruption()
            lab.arrive("Overview")
            lab.tab("Review")
            expect(lab.panel.get_by_label("Comment")).to_have_value("half a thought")
            lab.tab("History")
            expect(lab.panel.locator(".oc-status")).to_contain_text("1 of 34 reviewed")

        lab.click("Notebook")
        lab.page.get_by_text("Workbench(resume=True)").click()
        assert lab.panel.bounding_box()["height"] == 680

        lab.page.evaluate("async () => { await jupyterapp.shell.currentWidget.sessionContext.shutdown() }")
        lab.panel.get_by_role("button", name="Undo this").click()
        expect(lab.panel.get_by_role("alert")).to_contain_text("The kernel does not answer")
    assert not (tmp_path / "ran").exists()
