"""Propose mappings between ontologies, with evidence, and measure them against a reference.

Each of these uses only those before it:

    arrays, chunks, proposals, registry, settings, structure    what all share
    names/                                                      indexes of names, identifiers and background sources
    patterns, locality                                          child patterns, and modules
    known, habits/                                              verdicts, and the variants of names that a pair teaches
    scope, task, advice                                         one run: what it may map, and its shared indexes
    matchers/                                                   one file a matcher
    scoring/                                                    confidence, selection, and broad and narrow mappings
    values/                                                     a column of free text as the source
    network, pairing                                            three or more ontologies, two at a time
    ensemble, links, overlapping, evaluation                    the public functions

It may use `repairs` and the packages before that.
"""

from curation.matching.ensemble import match
from curation.matching.evaluation import Evaluation, evaluate
from curation.matching.links import LinkGraph, child_patterns, link_graph, pattern_arithmetic
from curation.matching.overlapping import overlap
from curation.matching.settings import DEFAULT_MATCHERS, Background, Matcher, MatchSettings
from curation.matching.values.annotation import AnnotatedTable, annotate

__all__ = [
    "DEFAULT_MATCHERS",
    "AnnotatedTable",
    "Background",
    "Evaluation",
    "LinkGraph",
    "MatchSettings",
    "Matcher",
    "annotate",
    "child_patterns",
    "evaluate",
    "link_graph",
    "match",
    "overlap",
    "pattern_arithmetic",
]
