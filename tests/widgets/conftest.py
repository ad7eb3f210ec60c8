import pytest

import curation
from tests.widgets.lab import running_lab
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


@pytest.fixture(scope="module")
def jupyter(tmp_path_factory):
    with running_lab(tmp_path_factory.mktemp("lab")) as running:
        yield running


@pytest.fixture
def lab(jupyter):
    """The test fails on any console error, dialog or outside request."""
    yield jupyter
    problems, jupyter.problems[:] = jupyter.problems[:], []
    assert not problems
