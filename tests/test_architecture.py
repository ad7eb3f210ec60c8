import ast
import subprocess
import sys
from pathlib import Path

import pytest

import curation

ROOT = Path(__file__).parents[1]
ORDER = [
    *("model", "text", "present", "formats", "samples", "logic", "violations", "repairs", "matching", "integration"),
    *("reconciliation", "workspace", "cli"),
]
JUPYTER = ("IPython", "anywidget", "ipykernel", "ipywidgets", "jupyter", "pyvis", "traitlets", "widgets")
MODULES = sorted(path for path in (ROOT / "curation").rglob("*.py") if path != ROOT / "curation" / "__init__.py")


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_run_one_way():
    backwards = []
    for path in MODULES:
        package = path.relative_to(ROOT / "curation").parts[0].removesuffix(".py")
        for name in imports(path):
            # The bare package offers every name, so it counts as the last.
            top, other, *_ = [*name.split("."), "cli"]
            if top == "curation" and ORDER.index(other if other in ORDER else "cli") > ORDER.index(package):
                backwards.append((str(path.relative_to(ROOT)), name))
    assert backwards == []


def test_curation_imports_nothing_of_jupyter():
    assert [(path.name, name) for path in MODULES for name in imports(path) if name.startswith(JUPYTER)] == []


@pytest.mark.parametrize(
    ("call", "unneeded"),
    [
        ("import curation", {"numpy", "scipy", "pandas", "rdflib", "networkx", "pyoxigraph", "IPython"}),
        (
            "import curation; s = curation.sample(); curation.match(s.source, s.target)",
            {"pandas", "rdflib", "networkx"},
        ),
        (
            "import curation; [getattr(curation, name) for name in curation.__all__]",
            {"pandas", "IPython", "distributed"},
        ),
    ],
)
def test_a_call_loads_no_heavy_library_that_it_does_not_need(call, unneeded):
    program = f"{call}\nimport sys; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert unneeded.isdisjoint(loaded)


def test_type_checkers_see_every_public_name():
    tree = ast.parse((ROOT / "curation" / "__init__.py").read_text(encoding="utf-8"))
    (guarded,) = (node for node in tree.body if isinstance(node, ast.If))
    assert sorted(alias.asname for node in guarded.body for alias in node.names) == curation.__all__
