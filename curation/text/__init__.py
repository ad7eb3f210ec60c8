"""Comparing names: normalisation, and the ISub string similarity."""

from curation.text.labels import normalise, words

__all__ = ["normalise", "words"]
