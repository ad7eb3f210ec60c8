"""What people type into a cell that has no value."""

import re

_PLACEHOLDER = re.compile(
    r"[-–—?.]+|NA|NaN|nan|\\N"
    r"|(?i:#?n/a|n\.a\.?|<na>|null|none|unknown|not[ _](applicable|available|specified|reported))"
)


def is_placeholder(text: str) -> bool:
    return _PLACEHOLDER.fullmatch(text) is not None
