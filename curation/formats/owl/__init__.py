"""OWL's own syntaxes: functional, Manchester and OWL/XML."""
