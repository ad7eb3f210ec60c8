import pytest

import curation
from tests.widgets.screen import Screen


@pytest.fixture
def ws(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return curation.Workspace.create("sample.curation", curation.sample(), curator="Ada")


@pytest.fixture
def show():
    """Puts a panel on a `Screen`, until the test ends."""
    screens = []
    yield lambda panel: screens.append(Screen(panel)) or screens[-1]
    for screen in screens:
        screen.panel.close()
