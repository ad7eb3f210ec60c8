"""Propose mappings between two ontologies, with evidence, and measure them against a reference.

Each of these uses only those before it:

    arrays, chunks, proposals, registry, settings, structure    what all share
    names/                                                      indexes of names, identifiers and background sources
    patterns, locality, task                                    child patterns, modules, and one run's shared indexes
    matchers/                                                   one file a matcher
    scoring/                                                    confidence and selection
    ensemble, links, overlapping, evaluation                    the public functions

It may use `repairs` and the packages before that.
"""

from curation.matching.ensemble import match
from curation.matching.evaluation import Evaluation, evaluate
from curation.matching.links import LinkGraph, child_patterns, link_graph, pattern_arithmetic
from curation.matching.overlapping import overlap
from curation.matching.settings import DEFAULT_MATCHERS, Background, Matcher, MatchSettings

__all__ = [
    "DEFAULT_MATCHERS",
    "Background",
    "Evaluation",
    "LinkGraph",
    "MatchSettings",
    "Matcher",
    "child_patterns",
    "evaluate",
    "link_graph",
    "match",
    "overlap",
    "pattern_arithmetic",
]
