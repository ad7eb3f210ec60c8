"""Ontologies and data as triples, read and written."""
