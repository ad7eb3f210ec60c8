"""Writing an ontology whole: its source is read again into a `Graph`, edited as its recipe says, and serialised."""
