"""Carry a column of codes through mapping sets, into another vocabulary."""

from curation.translation.table import TranslatedTable, translate, vocabularies

__all__ = ["TranslatedTable", "translate", "vocabularies"]
