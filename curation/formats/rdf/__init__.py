"""RDF, read and written, the graph from which every ontology is written, and SPARQL. It may use `io` and `owl`."""
