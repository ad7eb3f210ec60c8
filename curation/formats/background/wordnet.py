"""WordNet's nouns, from its database files, as an ontology with one class a synset."""

import os
import re
from collections.abc import Callable
from itertools import chain
from pathlib import Path

from curation.formats.io.streams import open_source
from curation.model import Field, Kind, Ontology
from curation.model.builder import OntologyBuilder
from curation.model.errors import MissingExtraError, ReadError
from curation.model.vocabulary import PART_OF

_NOUNS = "data.noun"
_USUAL_FOLDERS = ("/usr/share/wordnet", "/usr/local/WordNet-3.0/dict", "~/nltk_data/corpora/wordnet")
_SYNSET = re.compile(r"(\d{8}) \d\d n ([0-9a-f]{2}) ([^|]*)")
_IS_A, _PART_OF = ("@", "@i"), ("#p", "#m")


def is_meant(place: Path) -> bool:
    """Whether `place` names WordNet: the word "wordnet", or where its files are."""
    return str(place).lower() == "wordnet" or _nouns_in(place) is not None


def read_wordnet(place: Path, wanted: Callable[[str], bool]) -> Ontology:
    """The synsets that have a `wanted` word, and the links among them."""
    path = _nouns_in(place) or _installed()
    builder, links, kept = OntologyBuilder(), [], set()
    synsets = 0
    for number, line in enumerate(chain.from_iterable(open_source(path).lines()), 1):
        if line.startswith(" ") or not line.strip():
            continue
        found = _SYNSET.match(line)
        if not found:
            raise ReadError(f"{path}, line {number}: this is no synset of a WordNet database")
        synsets += 1
        fields, size = found[3].split(), 2 * int(found[2], 16)
        names = [word.replace("_", " ") for word in fields[:size:2]]
        if any(map(wanted, names)):
            kept.add(found[1])
            builder.declare(_iri(found[1]), Kind.CLASS)
            for rank, name in enumerate(names):
                builder.add_text(_iri(found[1]), Field.EXACT_SYNONYM if rank else Field.LABEL, name)
            links += [(found[1], *link) for link in zip(fields[size + 1 :: 4], fields[size + 2 :: 4], strict=False)]
    if not synsets:
        raise ReadError(f"{path} holds no synset of a WordNet database")
    for synset, symbol, other in links:
        if other in kept and symbol in _IS_A:
            builder.add_subclass(_iri(synset), _iri(other))
        elif other in kept and symbol in _PART_OF:
            builder.add_existential(_iri(synset), PART_OF, _iri(other))
    return builder.build("WordNet")


def _iri(offset: str) -> str:
    return f"urn:wordnet#WordNet:{offset}-n"


def _nouns_in(place: Path) -> Path | None:
    paths = (place / _NOUNS, place / "dict" / _NOUNS, *([place] if place.name == _NOUNS else []))
    return next((path for path in paths if os.path.isfile(path)), None)  # noqa: PTH113  (Path.is_file can raise)


def _installed() -> Path:
    chosen = os.environ.get("WNSEARCHDIR")
    for folder in [chosen] if chosen else _USUAL_FOLDERS:
        if path := _nouns_in(Path(folder).expanduser()):
            return path
    raise MissingExtraError(
        f"WordNet was not found in {chosen or ', '.join(_USUAL_FOLDERS)}. On Debian or Ubuntu, run "
        "`apt install wordnet-base`. Elsewhere, download its database files from wordnet.princeton.edu, and give the "
        f"folder that holds {_NOUNS} as the background, or name it in WNSEARCHDIR."
    )
