"""Graphs as GraphML."""

from os import PathLike
from typing import TYPE_CHECKING

from curation.formats.io.atomic import replacing

if TYPE_CHECKING:
    import networkx as nx


def write_graphml(graph: "nx.MultiDiGraph[str]", path: str | PathLike[str]) -> None:
    import networkx as nx

    with replacing(path) as file:
        nx.write_graphml_xml(graph, file)
