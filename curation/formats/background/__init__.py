"""Lexical resources that help matching: WordNet and UMLS, each read as an `Ontology`. They use `formats.io`."""
