"""Indexes of what terms are called: their names, words and identifiers, and their ties to a background source.

They know no `Task` and no matcher, so they serve any two ontologies.
"""
