"""OWL's own statements, the collector that every reader fills, and three syntaxes. It may use `io`."""
