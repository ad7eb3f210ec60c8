"""Comparing names as text: normalisation, inflection, stems, contradiction and ISub. It uses no other package."""

from curation.text.labels import normalise, words

__all__ = ["normalise", "words"]
