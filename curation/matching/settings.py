"""What `match` can be told."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Real
from os import PathLike

from curation.matching.registry import METHODS
from curation.model import Alignment, Mapping, Ontology
from curation.model.errors import IN_A_CELL, UsageError

MatchFunction = Callable[[Ontology, Ontology], Iterable[Mapping | tuple[str, str, float]]]
"""A matcher of one's own: it gives mappings, or (source IRI, target IRI, score from 0 to 1)."""

DEFAULT_MATCHERS = ("exact", "words", "iri", "xrefs", "smp", "neighbours", "properties")


def _check_share(name: str, value: object) -> None:
    if not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise UsageError(f"{name} must be a number from 0 to 1, not {value!r}")


@dataclass(frozen=True)
class Matcher:
    """A member of the ensemble: a built-in one by its name, or under any name a function or an alignment.

    >>> theirs = curation.Matcher("theirs", weight=0.5, using=curation.sample())
    >>> settings = curation.MatchSettings(matchers=["exact", "words", theirs])
    """

    name: str
    weight: float = 1.0
    using: MatchFunction | Alignment | None = None

    def __post_init__(self) -> None:
        if self.using is None and self.name not in METHODS:
            raise UsageError(
                f"{self.name!r} is no built-in matcher; use one of {', '.join(METHODS)}."
                f"{IN_A_CELL}give your own as Matcher(name, using=...)."
            )
        if self.using is not None and (self.name in METHODS or not isinstance(self.name, str)):
            raise UsageError(f"give your matcher a name of its own, not {self.name!r}")
        if not (self.using is None or callable(self.using) or isinstance(self.using, Alignment)):
            raise UsageError(f"the matcher {self.name!r} must use a function or an Alignment: see read_alignment")
        if not isinstance(self.weight, Real) or not 0 < self.weight < float("inf"):
            raise UsageError(f"the weight of the matcher {self.name!r} must be a number above 0, not {self.weight!r}")


@dataclass(frozen=True)
class Background:
    """A source of synonyms and relations, and how far it is trusted.

    >>> sample, vertebrate = curation.sample(), curation.sample_path("vertebrate.obo")
    >>> alignment = curation.match(sample.source, sample.target, background=curation.Background(vertebrate, 0.7))
    """

    source: Ontology | str | PathLike[str]
    """An ontology or what `load` reads; "wordnet" or a folder of WordNet's files; a folder of a UMLS release."""
    reliability: float | None = None
    """From 0 to 1. By default 0.9, and 0.6 for WordNet, whose words have many senses."""

    def __post_init__(self) -> None:
        if self.reliability is not None:
            _check_share("reliability", self.reliability)


@dataclass(frozen=True, kw_only=True)
class MatchSettings:
    """Which matchers `match` runs, and how it selects among their candidates.

    >>> sample, strict = curation.sample(), curation.MatchSettings(threshold=0.9)
    >>> min(mapping.confidence for mapping in curation.match(sample.source, sample.target, settings=strict)) >= 0.9
    True
    """

    matchers: tuple[Matcher | str, ...] = DEFAULT_MATCHERS
    """The ensemble: names of built-in matchers, or `Matcher`s."""
    combine: str | None = None
    """How scores become a confidence: the "calibrated" chance of being right, or their weighted "mean".

    The first needs the matchers `exact` and `words`, and is the default where both are given.
    """
    threshold: float = 0.45
    """The least confidence of a mapping. Candidates below it are runners-up."""
    runners_up: int = 3
    """How many to keep for each term."""
    penalty: float = 0.6
    """What every child-matching pattern's score is multiplied by."""
    expansion_threshold: float = 0.7
    """The ISub, from -1 to 1, above which the `logmap` matcher looks on from a pair."""
    mapping_threshold: float = 0.95
    """The ISub above which it maps the pair."""
    embedding_model: str = "Xenova/all-MiniLM-L6-v2"
    """For the `embeddings` matcher: a name on Hugging Face, or a folder with `tokenizer.json` and an ONNX model."""

    def __post_init__(self) -> None:
        given = (
            (self.matchers,)
            if isinstance(self.matchers, str) or not isinstance(self.matchers, Iterable)
            else tuple(self.matchers)
        )
        object.__setattr__(self, "matchers", given)
        names = [matcher.name for matcher in ensemble(self)]
        if not names or len(set(names)) < len(names):
            raise UsageError("give at least one matcher, and each name once")
        if self.combine not in (None, "calibrated", "mean"):
            raise UsageError(f"combine must be 'calibrated' or 'mean', not {self.combine!r}")
        if self.combine == "calibrated" and not is_calibrated(self):
            raise UsageError("combine='calibrated' needs the matchers 'exact' and 'words'")
        for name in ("threshold", "penalty", "expansion_threshold", "mapping_threshold"):
            _check_share(name, getattr(self, name))
        if not isinstance(self.runners_up, int) or self.runners_up < 0:
            raise UsageError(f"runners_up must be a whole number, 0 or more, not {self.runners_up!r}")


def ensemble(settings: MatchSettings) -> list[Matcher]:
    return [matcher if isinstance(matcher, Matcher) else Matcher(matcher) for matcher in settings.matchers]


def is_calibrated(settings: MatchSettings) -> bool:
    return settings.combine != "mean" and {"exact", "words"} <= {matcher.name for matcher in ensemble(settings)}
