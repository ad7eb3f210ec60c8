"""The workbench as `ontocurate lab` serves it: up without a command, also after a reload or a restart."""

import json
import shutil

import pytest
from playwright.sync_api import expect

from curation.cli.lab import WORKBENCH, copy_notebooks
from tests.widgets.lab import running_lab

pytestmark = pytest.mark.xdist_group("front door")


def test_the_panel_comes_up_by_itself_and_says_when_its_kernel_is_gone(tmp_path):
    copy_notebooks(tmp_path)
    edited = json.loads((tmp_path / WORKBENCH).read_bytes())
    edited["cells"][0]["source"] = ["open('ran', 'w').close()"]
    shutil.copy(tmp_path / WORKBENCH, tmp_path / "edited.ipynb").write_text(json.dumps(edited))
    with running_lab(tmp_path, autorun=True) as lab:
        lab.command("docmanager:open", path="edited.ipynb")
        lab.wait_for_kernel()
        lab.command("docmanager:open", path=WORKBENCH)
        lab.arrive("Start")
        lab.click("Try the sample")
        lab.arrive("Overview")
        lab.tab("Review")
        lab.press("r")
        restart = "async () => { await jupyterapp.shell.currentWidget.sessionContext.restartKernel() }"
        for interruption in (lab.reload, lambda: lab.page.evaluate(restart)):
            interruption()
            lab.arrive("Overview")
            lab.tab("History")
            expect(lab.panel.locator(".oc-status")).to_contain_text("1 of 34 reviewed")

        lab.page.evaluate("async () => { await jupyterapp.shell.currentWidget.sessionContext.shutdown() }")
        lab.panel.get_by_role("button", name="Undo this").click()
        expect(lab.panel.get_by_role("alert")).to_contain_text("The kernel does not answer")
    assert not (tmp_path / "ran").exists()
