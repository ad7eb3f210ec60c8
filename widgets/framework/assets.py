"""The scripts and styles that panels and saved pages carry with them, so that they need no network."""

from functools import cache
from importlib.resources import files


def static(*names: str) -> str:
    return "\n".join((files("widgets") / "static" / name).read_text(encoding="utf-8") for name in names)


@cache
def vis_network() -> str:
    """The newest vis-network inside pyvis, as an expression that gives the library and sets no global."""
    folders = [folder for folder in (files("pyvis") / "lib").iterdir() if folder.name.startswith("vis-")]
    newest = max(folders, key=lambda folder: [int(part) for part in folder.name[4:].split(".")])
    bundle = (newest / "vis-network.min.js").read_text(encoding="utf-8").rpartition("//# sourceMappingURL")
    return f"((exports, module) => {{\n{bundle[0] or bundle[2]}\nreturn exports;\n}})({{}}, {{}})"
