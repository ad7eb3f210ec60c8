"""Sheets, and the term lists in them."""
