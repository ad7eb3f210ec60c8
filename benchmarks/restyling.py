"""Ontologies with their names respelt as other terminologies would have them. The terms mean what they meant."""

import random
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import curation
from benchmarks.support import measure, shared
from curation.model import Field, Term

SHARED_STYLES = ("filler", "tag", "code", "inverted", "unspecified")
"""Those of the tool `restyle`, which takes OBO files."""

Style = Callable[[str, int], str]
"""From a name, and a number that is drawn for its term."""

STYLES: dict[str, Style] = {
    "labels only": lambda name, _: name,
    "clinical": lambda name, n: [*[f"Structure of {name}", f"{name} structure"] * 4, name, name, f"Entire {name}"][
        n % 11
    ],
    "filler and tag": lambda name, n: f"{[f'Region of the {name}', f'{name} proper'][n % 2]} (body site)",
    "classification": lambda name, n: (
        f"{n % 89:02}.{n % 97}.{n % 7} - {['Cases reported as ', '', ''][n % 3]}{name}".upper()
    ),
    "code after": lambda name, n: [f"{name} [{n % 99991}]", f"{name} | ID{n % 9973:04}", name][n % 3],
    "long remark": lambda name, n: [f"{name}, site or cause left open", f"[D] {name}", name][n % 3],
    "other words": lambda name, _: name,
}
_WITHOUT_SYNONYMS = ("labels only", "clinical")
_WORD = re.compile(r"[A-Za-z]{5,}")


def restyled(path: Path, style: str, folder: Path) -> Path:
    """An OBO file, whose name starts as that of `path`. It is written unless it is there."""
    made = folder / f"{path.name.partition('.')[0]}.{path.parent.name}.{style.replace(' ', '-')}.obo"
    if made.exists():
        return made
    if style in SHARED_STYLES:
        measure([sys.executable, shared() / "tools" / "restyle", style, path, made])
        return made
    terms = list(curation.load(path).terms())
    respell = _other_words(terms) if style == "other words" else STYLES[style]
    draws = random.Random(0)
    write(made, (line for term in terms for line in _stanzas(term, style, respell, draws.getrandbits(32))))
    return made


def write(path: Path, lines: Iterator[str]) -> None:
    path.write_text("\n".join(["format-version: 1.2", *lines, ""]), encoding="utf-8")


def stanza(term: Term, respell: Callable[[str], str] = str, *, synonyms: bool = True) -> Iterator[str]:
    yield f"\n[Term]\nid: {term.iri}\nname: {_escaped(respell(term.label))}"
    for name, _, field in term.names if synonyms else ():
        if name != term.label:
            scope = "EXACT" if field is Field.LABEL else field.name.partition("_")[0]
            yield f'synonym: "{_escaped(respell(name))}" {scope} []'
    yield from (f"is_a: {parent.iri}" for parent in term.parents)
    yield from (f"relationship: BFO:0000050 {whole.iri}" for whole in term.part_of)


def _stanzas(term: Term, style: str, respell: Style, draw: int) -> Iterator[str]:
    yield from stanza(term, lambda name: respell(name.replace("_", " "), draw), synonyms=style not in _WITHOUT_SYNONYMS)
    if style == "clinical" and draw % 11 < 10 and draw % 4 == 0:
        # A child with another filler, which is no match for anything.
        yield f"\n[Term]\nid: {term.iri}_whole\nname: Entire {_escaped(term.label.replace('_', ' '))}\nis_a: {term.iri}"


def _other_words(terms: list[Term]) -> Style:
    """Each of the twenty commonest words becomes an invented one, or two."""
    uses = Counter(word.lower() for term in terms for word in _WORD.findall(term.label))
    swaps = {
        word: f"{word[::-1]}{' ' * (rank % 4 == 3)}qu{word[:3]}" for rank, (word, _) in enumerate(uses.most_common(20))
    }
    return lambda name, _: _WORD.sub(lambda word: swaps.get(word[0].lower(), word[0]), name)


def _escaped(text: str) -> str:
    return re.sub(r'([\\"{!])', r"\\\1", " ".join(text.split()))
