"""From an input and its configuration to links."""

import os
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from curation.formats.io.streams import reading
from curation.model.alignment import Alignment
from curation.model.errors import UsageError, warn
from curation.model.progress import Progress, reporting
from curation.reconciliation.config import ReconciliationConfig
from curation.reconciliation.config_files import read_config
from curation.reconciliation.inputs import Input, read_input
from curation.reconciliation.linking import link
from curation.reconciliation.links import Links
from curation.reconciliation.relations import find_relations


def reconcile(
    graph: Input,
    config: ReconciliationConfig | Mapping[str, Any] | str | os.PathLike[str],
    *,
    alignment: Alignment | str | os.PathLike[str] | None = None,
    min_specified: int | None = None,
    min_similarity: float | None = None,
    min_comparable: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    encoding: str | None = None,
) -> Links:
    """Link every two relations by the first of the five rules that holds.

    `graph` is the path or URL of an RDF file or a table, a SPARQL endpoint, an `rdflib.Graph` or a DataFrame.
    `config` is a `ReconciliationConfig` or its JSON; a threshold given here overrides it.
    `alignment` bridges vocabularies. An `executor` spreads the comparing over its workers; the links are the same.

    >>> from curation import sample_path
    >>> links = reconcile(sample_path("relations.ttl"), sample_path("relations.json"))
    >>> links.explain("G1", "A1").link
    'more specific'
    """
    if executor is not None and not isinstance(executor, Executor):
        raise UsageError("executor must be a concurrent.futures.Executor; for Dask, pass client.get_executor().")
    given: dict[str, Any] = {
        "min_specified": min_specified,
        "min_similarity": min_similarity,
        "min_comparable": min_comparable,
    }
    with reporting(progress), reading(encoding):
        config = replace(read_config(config), **{name: value for name, value in given.items() if value is not None})
        if alignment is not None and not isinstance(alignment, Alignment):
            from curation.formats.alignments import read_alignment

            alignment = read_alignment(alignment)
        relations = find_relations(*read_input(graph, config, alignment), alignment)
        for message in relations.warnings:
            warn(message)
        return Links(relations, link(relations.problem, executor), config)
