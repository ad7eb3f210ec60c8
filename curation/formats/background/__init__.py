"""Lexical resources that help matching: WordNet and UMLS."""
