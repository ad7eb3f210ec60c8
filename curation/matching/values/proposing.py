"""Terms for texts: by identifier, or else by their words."""

from collections.abc import Iterator, Sequence

from curation.matching.arrays import Flags, Scores
from curation.matching.names.glossary import Entries
from curation.matching.settings import MatchSettings
from curation.matching.values.candidates import Candidates
from curation.matching.values.choice import LEAST_FIT, ranked
from curation.matching.values.codes import identified
from curation.model import Mapping, Ontology

_SURE_CODE = 0.5


def propose(
    texts: Sequence[str],
    among: tuple[Ontology, Flags, Scores],
    threshold: float | None,
    embeddings: bool,
    glossary: Entries,
) -> Iterator[tuple[list[Mapping], bool]]:
    """For each text that has some, its candidates, best first, and whether the first is sure enough to be proposed.

    The texts are those of one column, and are evidence for each other. A candidate's subject is `value_iri(text)`.
    With no `threshold`, a term is sure unless it seems not to fit the text. One that the text denies never is.
    """
    target, offered, bias = among
    by_identifier = {text: identified(text, target, offered) for text in texts}
    for found in filter(None, by_identifier.values()):
        yield found, found[0].weight > _SURE_CODE if threshold is None else found[0].weight >= threshold
    if rest := [text for text, found in by_identifier.items() if found is None]:
        model = MatchSettings().embedding_model if embeddings else None
        for found, fit in ranked(Candidates(rest, target, offered, model, glossary), rest, target, bias):
            yield found, fit >= LEAST_FIT if threshold is None else fit > 0 and found[0].weight >= threshold
