import ast
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import curation

ROOT = Path(__file__).parents[1]
ORDER = [
    *("model", "text", "present", "formats", "samples", "logic", "violations", "repairs", "matching", "integration"),
    *("translation", "reconciliation", "workspace", "cli"),
]
JUPYTER = ("IPython", "anywidget", "ipykernel", "ipywidgets", "jupyter", "pyvis", "traitlets", "widgets")
MODULES = sorted(path for path in (ROOT / "curation").rglob("*.py") if path != ROOT / "curation" / "__init__.py")


FORMATS = ["io", "registry", "identifiers", "codings", "owl", "rdf", "obo", "tables", "mappings", "background"]
"""The other modules of `formats` come after these."""
PATHS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("curation", "widgets")
    for path in (ROOT / package).rglob("*.py")
}


def nodes(tree, *, typing):
    for node in ast.iter_child_nodes(tree):
        if typing or not (isinstance(node, ast.If) and "TYPE_CHECKING" in ast.unparse(node.test)):
            yield node
            yield from nodes(node, typing=typing)


def imports(path, *, typing=True):
    """Also those inside functions. Without `typing`, only those that are run."""
    for node in nodes(ast.parse(path.read_text(encoding="utf-8")), typing=typing):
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


@pytest.fixture(scope="module")
def graph():
    """Which module imports which."""
    found = nx.DiGraph()
    for module, path in PATHS.items():
        for name in imports(path, typing=False):
            if (other := name if name in PATHS else name.rpartition(".")[0]) in PATHS and other != module:
                found.add_edge(module, other)
    return found


def circles(graph):
    return [nx.find_cycle(graph.subgraph(knot)) for knot in nx.strongly_connected_components(graph) if len(knot) > 1]


def test_no_modules_import_each_other_in_a_circle(graph):
    assert circles(graph) == []


@pytest.mark.parametrize("package", ["curation.formats", "curation.matching", "curation.workspace", "widgets"])
def test_no_sub_packages_import_each_other_in_a_circle(graph, package):
    def room(module):
        return module.removeprefix(f"{package}.").partition(".")[0]

    inside = graph.subgraph(module for module in graph if module.startswith(f"{package}."))
    edges = [(room(one), room(other)) for one, other in inside.edges if room(one) != room(other)]
    assert circles(nx.DiGraph(edges)) == []


def test_the_families_of_formats_build_on_each_other_in_order(graph):
    def rank(module):
        room = module.split(".")[2]
        return FORMATS.index(room) if room in FORMATS else len(FORMATS)

    inside = graph.subgraph(module for module in graph if module.startswith("curation.formats."))
    assert [(one, other) for one, other in inside.edges if rank(other) > rank(one)] == []


def test_each_package_says_what_lives_there():
    packages = {path.parent / "__init__.py" for path in PATHS.values()}
    assert [path for path in packages if not ast.get_docstring(ast.parse(path.read_text(encoding="utf-8")))] == []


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


def test_every_warning_can_be_collected_by_a_panel():
    assert [path.name for path in (ROOT / "curation").rglob("*.py") if "warnings.warn(" in path.read_text("utf-8")] == [
        "errors.py"
    ]
