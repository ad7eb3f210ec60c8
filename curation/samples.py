"""The small sample that ships with the product."""

from pathlib import Path

from curation.formats.alignments import read_alignment
from curation.formats.loading import load
from curation.model.alignment import Alignment
from curation.model.errors import UsageError


def shipped_folder(name: str) -> Path:
    """The folder "data" or "notebooks": inside the installed package, or beside it in a checkout."""
    installed = Path(__file__).with_name(f"_{name}")
    return installed if installed.is_dir() else Path(__file__).parents[1] / name


def sample_path(name: str) -> Path:
    """The path of one file of the sample, such as "mouse.ttl", "zebrafish.ttl" or "vertebrate.obo".

    >>> curation.load(curation.sample_path("vertebrate.obo"))
    <Ontology vertebrate: 14 classes, 1 property>
    """
    folder = shipped_folder("data")
    names = sorted(path.name for path in folder.iterdir() if path.name != "README.md")
    if name not in names:
        raise UsageError(f"The sample has no file {name!r}; it has {', '.join(names)}.")
    return folder / name


def sample() -> Alignment:
    """A mouse and a zebrafish anatomy, aligned with mistakes of every kind.

    >>> curation.sample()
    <Alignment mouse to zebrafish: 34 mappings>
    """
    mouse, zebrafish = load(sample_path("mouse.ttl")), load(sample_path("zebrafish.ttl"))
    return read_alignment(sample_path("mouse-zebrafish.sssom.tsv"), mouse, zebrafish)


def sample_network() -> Alignment:
    """The sample with a frog as the third, and a set for each pair. They are taken as a matcher's, to be repaired."""
    ontologies = [load(sample_path(name)) for name in ("mouse.ttl", "zebrafish.ttl", "frog.obo")]
    sets = [sample_path(f"{name}.sssom.tsv") for name in ("mouse-zebrafish", "mouse-frog", "zebrafish-frog")]
    return read_alignment(sets, *ontologies, curated=False)


def sample_set() -> Alignment:
    """A set in the form of a curated one, with the faults that an audit finds."""
    mouse, frog = load(sample_path("mouse.ttl")), load(sample_path("frog.obo"))
    return read_alignment(sample_path("mouse-frog.sssom.tsv"), mouse, frog)
