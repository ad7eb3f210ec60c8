"""From what the matchers found to an alignment: the measures, their fitted weights, the confidence, and selection.

It reads `Proposals`, and imports no matcher.
"""
