"""Indexes of the names of terms, and how alike two names are."""
