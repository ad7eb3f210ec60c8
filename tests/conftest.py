import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support import Judges, missing

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real data and outside judges."""
    folder = Path(os.environ.get("ONTOCURATE_SHARED", Path(__file__).parents[2] / "shared")).resolve()
    if not (folder / "data").is_dir():
        missing(f"needs the shared data folder: set ONTOCURATE_SHARED (looked in {folder})")
    return folder


@pytest.fixture(scope="session")
def data(shared):
    return shared / "data"


@pytest.fixture(scope="session")
def judges(shared):
    return Judges(shared / "tools")
