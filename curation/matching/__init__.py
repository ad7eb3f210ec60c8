"""Propose mappings between two ontologies, with evidence, and measure them against a reference."""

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
