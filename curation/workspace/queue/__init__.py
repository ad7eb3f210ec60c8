"""The order in which mappings are put to the curator."""
