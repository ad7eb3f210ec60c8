"""Terms for texts: by identifier, or else by their words."""

from collections.abc import Iterator, Sequence

from curation.matching.arrays import Flags, Scores
from curation.matching.names.glossary import Entries
from curation.matching.settings import MatchSettings
from curation.matching.values.candidates import Candidates
from curation.matching.values.choice import ranked
from curation.matching.values.targets import identified
from curation.model import Mapping, Ontology


def propose(
    texts: Sequence[str],
    among: tuple[Ontology, Flags, Scores],
    threshold: float | None,
    embeddings: bool,
    glossary: Entries,
) -> Iterator[tuple[list[Mapping], bool]]:
    """For each text that has some, its candidates, best first, and whether the first is sure enough to be proposed.

    The texts are those of one column, and are evidence for each other. A candidate's subject is `value_iri(text)`.
    """
    target, offered, bias = among
    by_identifier = {text: identified(text, target, offered) for text in texts}
    rest = [text for text, found in by_identifier.items() if not found]
    model = MatchSettings().embedding_model if embeddings else None
    matched = ranked(Candidates(rest, target, offered, model, glossary), rest, target, bias) if rest else ()
    for found in filter(None, (*by_identifier.values(), *matched)):
        yield found, found[0].weight >= (threshold or 0)
