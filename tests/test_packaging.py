"""The wheel works outside the checkout."""

import json
import os
import signal
import subprocess
import sys
import time
import tomllib
import zipfile
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "curation.cli"]
pytestmark = pytest.mark.xdist_group("packaging")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


@pytest.fixture
def environment(installed, tmp_path):
    """The wheel comes before the checkout, and Jupyter has no settings of the user's."""
    private = {f"JUPYTER_{name}_DIR": str(tmp_path / name.lower()) for name in ("CONFIG", "DATA", "RUNTIME")}
    return {**os.environ, **private, "PYTHONPATH": str(installed)}


@pytest.mark.parametrize(
    ("folder", "inside"), [("data", "curation/_data"), ("notebooks", "curation/_notebooks"), ("widgets/static",) * 2]
)
def test_the_wheel_holds_the_files_that_are_no_code(installed, folder, inside):
    expected = {path.name for path in (ROOT / folder).iterdir() if path.is_file()}
    assert {path.name for path in (installed / inside).iterdir()} == expected


def test_the_workbench_notebook_runs_from_the_wheel(installed, environment, tmp_path):
    program = "from curation.cli import lab; lab.copy_notebooks(lab.Path()); print(lab.__file__)"
    place = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=environment, text=True)
    assert Path(place.strip()).is_relative_to(installed)
    execute = [sys.executable, "-m", "nbconvert", "--execute", "--inplace", "01-workbench.ipynb"]
    subprocess.run(execute, cwd=tmp_path, env=environment, check=True)
    assert "<Workbench: no workspace yet>" in (tmp_path / "01-workbench.ipynb").read_text(encoding="utf-8")
    assert (installed / "curation" / "cli" / "run_workbench.js").is_file()


def test_the_lowest_versions_that_are_allowed_are_those_that_are_tested():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = [listed for name, listed in project["optional-dependencies"].items() if name != "test"]
    lowest = {wanted.replace(">=", "==") for listed in (project["dependencies"], *extras) for wanted in listed}
    assert (
        lowest - set((ROOT / "constraints.txt").read_text(encoding="utf-8").lower().replace("_", "-").split()) == set()
    )


def started(runtime, server):
    """What Jupyter says of itself, once it answers."""
    deadline = time.monotonic() + 180
    while server.poll() is None and time.monotonic() < deadline:
        for file in runtime.glob("jpserver-*.json"):
            try:
                about = json.loads(file.read_text(encoding="utf-8"))
                get(about, "api")
                return about
            except (OSError, ValueError):
                pass
        time.sleep(0.2)
    pytest.fail("JupyterLab did not start")


def get(about, path, token=""):
    with build_opener(ProxyHandler({})).open(f"{about['url']}{path}?token={token}", timeout=60) as answer:
        return json.load(answer)


@pytest.mark.skipif(os.name == "nt", reason="stops the server with a signal")
def test_lab_serves_the_notebooks_on_loopback_behind_a_token(environment, tmp_path):
    with subprocess.Popen([*COMMAND, "lab", "--", "--no-browser"], cwd=tmp_path, env=environment) as server:
        try:
            about = started(tmp_path / "runtime", server)
            assert about["hostname"] == "127.0.0.1"
            with pytest.raises(HTTPError, match="403") as refusal:
                get(about, "api/contents")
            refusal.value.close()
            assert get(about, "api/contents/01-workbench.ipynb", about["token"])["type"] == "notebook"
            kernels = get(about, "api/kernelspecs", about["token"])
            assert kernels["kernelspecs"][kernels["default"]]["spec"]["argv"][0] == sys.executable
        finally:
            server.send_signal(signal.SIGTERM)
    assert not list((tmp_path / "runtime").glob("jpserver-*.json"))
