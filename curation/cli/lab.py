"""Starts JupyterLab on the workbench notebook."""

import json
import os
import shutil
import signal
import subprocess
import sys
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from curation.formats.io.addresses import is_url
from curation.formats.io.streams import open_source
from curation.model.errors import UsageError, WriteError
from curation.samples import shipped_folder

WORKBENCH = "01-workbench.ipynb"
_NEWS = "@jupyterlab/apputils-extension:announcements"


def open_lab(source: str | None, target: str | None, jupyter_arguments: list[str]) -> int:
    if (source is None) != (target is None):
        raise UsageError("Give two ontologies, or none to choose them in the workbench")
    environment = dict(os.environ)
    for variable, given in {"ONTOCURATE_SOURCE": source, "ONTOCURATE_TARGET": target}.items():
        environment.pop(variable, None)
        if given is not None:
            # A wrong path is told here, not in a cell.
            environment[variable] = given if is_url(given) else open_source(given).location or given
    copy_notebooks(Path.cwd())
    with TemporaryDirectory() as folder:
        _write_kernel(Path(folder))
        write_extension(Path(folder))
        environment["JUPYTER_PATH"] = os.pathsep.join(filter(None, [folder, environment.get("JUPYTER_PATH")]))
        with subprocess.Popen(jupyter_command(jupyter_arguments), env=environment) as server:
            # Ctrl-C reaches Jupyter by itself, and Jupyter asks before it stops.
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            signal.signal(signal.SIGTERM, lambda *_: server.terminate())
            return server.wait()


def copy_notebooks(folder: Path) -> None:
    """A notebook that is there already is the user's, and stays."""
    for notebook in sorted(shipped_folder("notebooks").glob("*.ipynb")):
        copy = folder / notebook.name
        try:
            if not copy.exists():
                shutil.copyfile(notebook, copy)
        except OSError as error:
            raise WriteError(f"Cannot copy the notebooks to {folder}: {error.strerror}") from None


def jupyter_command(arguments: list[str]) -> list[str]:
    command = [sys.executable, "-m", "jupyterlab", WORKBENCH, f"--LabApp.default_url=/lab/tree/{WORKBENCH}"]
    if not any(argument.partition("=")[0] in ("--ip", "--ServerApp.ip", "--sock") for argument in arguments):
        command.append("--ip=127.0.0.1")
    if hasattr(os, "geteuid") and os.geteuid() == 0 and "--allow-root" not in arguments:
        command.append("--allow-root")  # In a container, root is often the only user.
    return command + arguments


def write_extension(folder: Path) -> None:
    """Have JupyterLab run the workbench's cell by itself and show nothing else, if `folder` is on its path."""
    cell = json.loads((shipped_folder("notebooks") / WORKBENCH).read_bytes())["cells"][0]
    script = Path(__file__).with_name("run_workbench.js").read_text(encoding="utf-8")
    extension = folder / "labextensions" / "ontocurate-workbench"
    (extension / "static").mkdir(parents=True)
    script = script.replace("SHIPPED_CELL", json.dumps("".join(cell["source"])))
    # Browsers keep the script for a year, so another text needs another name.
    name = f"static/run.{sha256(script.encode()).hexdigest()[:16]}.js"
    (extension / name).write_text(f"{{\n{script}}}\n", encoding="utf-8")
    build = {"extension": True, "disabledExtensions": [_NEWS], "_build": {"load": name, "extension": "./extension"}}
    about = {"name": extension.name, "version": "1.0.0", "jupyterlab": build}
    (extension / "package.json").write_text(json.dumps(about), encoding="utf-8")


def _write_kernel(folder: Path) -> None:
    """Make this Python the default kernel, even where the user has installed another under that name."""
    kernel = folder / "kernels" / "python3"
    kernel.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    description = {"argv": command, "display_name": "Python 3 (ontocurate)", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(description), encoding="utf-8")
