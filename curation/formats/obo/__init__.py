"""OBO, read and written, and OBO Graphs JSON. It may use `io`, `owl` and `rdf`."""
