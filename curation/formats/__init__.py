"""Every file format, both ways. Nothing outside this package touches a file's bytes.

`registry` lists the formats. The families build on it in the order `owl`, `rdf`, `obo`, `tables`,
`mappings`; `loading`, `alignments` and `exporting` hand a file to the right one. It may use `model`, `text` and
`present`.
"""
