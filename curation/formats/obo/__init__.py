"""OBO flat files and OBO Graphs, read and written."""
