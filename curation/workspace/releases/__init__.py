"""Carrying the work over to a new release of an ontology."""
