"""The formats of alignments. Each turns its file into a `Table` of SSSOM columns, or a `Table` into its file.

It may use `io`, `rdf` and `tables`.
"""
