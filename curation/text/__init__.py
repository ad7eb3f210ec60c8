"""Comparing names as text: normalisation, inflection, stems and ISub. It uses no other part of the package."""

from curation.text.labels import normalise, words

__all__ = ["normalise", "words"]
