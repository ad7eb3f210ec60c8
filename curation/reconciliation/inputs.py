"""Tells a file, an endpoint and a table apart, and reads whichever it is."""

import os
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias

from curation.formats.io.addresses import is_url
from curation.formats.io.streams import open_source
from curation.formats.owl.readers import reader_of
from curation.formats.rdf.rdflib_graphs import source_of
from curation.formats.rdf.sparql import Endpoint, RemoteStatements, holds, is_endpoint
from curation.formats.rdf.statements import Statements, read_statements
from curation.formats.rdf.syntaxes import RDF_SYNTAXES
from curation.formats.tables.term_lists import TERM_LIST
from curation.model.alignment import Alignment
from curation.model.errors import UsageError
from curation.reconciliation.config import ReconciliationConfig
from curation.reconciliation.tables import as_graph

if TYPE_CHECKING:
    import pandas as pd
    import rdflib

Input: TypeAlias = "str | os.PathLike[str] | Endpoint | rdflib.Graph | pd.DataFrame"

_FOR_A_TABLE = "a configuration for a table: one that names columns, and no relation_types"


def read_input(
    graph: Input, config: ReconciliationConfig, alignment: Alignment | None
) -> tuple[Statements, ReconciliationConfig]:
    """The statements, and the configuration that applies to them."""
    if not config.relation_types:
        return _table(graph, config, alignment)
    if hasattr(graph, "columns"):
        raise UsageError(f"A DataFrame needs {_FOR_A_TABLE}.")
    if isinstance(graph, str) and is_url(graph) and is_endpoint(graph):
        graph = Endpoint(graph)
        if name := config.default_graphs.get(graph.url):
            # Another server may now be at that address, with the statements in its default graph.
            named = replace(graph, graph=name)
            graph = named if holds(named, "?s ?p ?o") else graph
    if isinstance(graph, Endpoint):
        return RemoteStatements(graph), config
    source = source_of(graph)
    if reader_of(source).name == TERM_LIST:
        raise UsageError(f"{source.name} is not RDF. If it is a table, it needs {_FOR_A_TABLE}.")
    return read_statements(source), config


def _table(
    table: Input, config: ReconciliationConfig, alignment: Alignment | None
) -> tuple[Statements, ReconciliationConfig]:
    if isinstance(table, str | os.PathLike):
        source = open_source(table)
        if reader_of(source).name not in RDF_SYNTAXES:
            return as_graph(source, config, alignment)
    else:
        import pandas as pd

        if isinstance(table, pd.DataFrame):
            return as_graph(table, config, alignment)
    raise UsageError("The configuration has no relation_types, so it describes a table, and this input is not one.")
