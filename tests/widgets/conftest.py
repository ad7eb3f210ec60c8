import pytest

from tests.widgets.lab import running_lab


@pytest.fixture(scope="session")
def jupyter(tmp_path_factory):
    with running_lab(tmp_path_factory.mktemp("lab")) as running:
        yield running


@pytest.fixture
def lab(jupyter):
    """Real JupyterLab in Chromium. The test fails on any console error or outside request."""
    yield jupyter
    problems, jupyter.problems[:] = jupyter.problems[:], []
    assert not problems
