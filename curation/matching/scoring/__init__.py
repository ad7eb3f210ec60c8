"""From what the matchers found to an alignment: measures, weights, contradictions, rivals and selection.

`subsumptions` then adds broad and narrow mappings. All of it reads `Proposals`, and imports no matcher.
"""
