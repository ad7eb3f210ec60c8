"""Whether a term is still the one that a curator saw."""

import zlib

from curation.model import Ontology, Term
from curation.model.wording import quoted

_PARTS = ("synonyms", "definition", "parents")


def fingerprint(ontology: Ontology, iri: str) -> list[str]:
    """The term's label, its standing, and a checksum of each of `_PARTS`. Logs keep these: never change how."""
    term = ontology[iri] if iri in ontology.numbers else None
    if term is None:
        return [ontology.label(iri), "absent"]
    parts = sorted(term.synonyms), [term.definition or ""], _above(term)
    checksums = (format(zlib.crc32("\n".join(part).encode(errors="replace")), "x") for part in parts)
    return [term.label, "obsolete" if term.obsolete else "live", *checksums]


def difference(before: list[str], now: list[str]) -> str | None:
    """How a term changed between two fingerprints, in words."""
    if before == now:
        return None
    name = quoted(before[0])
    if before[1] != now[1]:
        return f"{name} {({'absent': 'is gone', 'obsolete': 'became obsolete'}).get(now[1], 'is in use now')}"
    changed = [part for part, old, new in zip(_PARTS, before[2:], now[2:], strict=False) if old != new]
    phrases = [f"is now called {quoted(now[0])}"] if before[0] != now[0] else []
    if changed:
        phrases.append(f"has changed its {' and '.join(changed)}")
    return f"{name} {', and '.join(phrases)}"


def _above(term: Term) -> list[str]:
    return [*(parent.iri for parent in term.parents), "", *(whole.iri for whole in term.part_of)]
