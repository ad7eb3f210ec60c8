import pytest

from curation.reconciliation import reconcile
from tests.reconciliation.support import DATA


@pytest.fixture(scope="session")
def authors(data):
    """The graph and configuration that the paper's authors test with."""
    return data / "nary/tcn3r/pgxo+test.owl", data / "nary/tcn3r/test-conf.json"


@pytest.fixture(scope="session")
def sample_files():
    return DATA / "relations.ttl", DATA / "relations.json"


@pytest.fixture(scope="session")
def links(sample_files):
    return reconcile(*sample_files)
