"""What the tests and the docstrings' examples share."""

from uuid import uuid4

import pytest

import curation


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep the tests out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True)
def private_settings(tmp_path_factory, monkeypatch):
    """Each test is a user who has not yet said who they are."""
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path_factory.getbasetemp() / f"settings-{uuid4().hex}"))


@pytest.fixture(autouse=True)
def examples_run_in_an_empty_folder(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        doctest_namespace["curation"] = curation
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
