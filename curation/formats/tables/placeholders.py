"""What people type into a cell for yes, for no, and where there is no value."""

import re

_PLACEHOLDER = re.compile(
    r"[-–—?.]+|NA|NaN|nan|\\N"
    r"|(?i:#?n/a|n\.a\.?|<na>|null|none|unknown|not[ _](applicable|available|specified|reported))"
)
YES = {"true", "yes", "y", "1", "x", "t", "wahr", "vrai", "verdadero", "ja", "oui"}
NO = {"false", "no", "n", "0", "f", "falsch", "faux", "falso", "nein", "non"}


def is_placeholder(text: str) -> bool:
    return _PLACEHOLDER.fullmatch(text) is not None
