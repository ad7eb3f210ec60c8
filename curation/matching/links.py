"""The links of DM, SMP and CMP, as one graph over both ontologies."""

from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from curation.formats.io.atomic import replacing
from curation.formats.io.streams import reading
from curation.matching.arrays import best, pack, unpack
from curation.matching.matchers.cmp import synonym_links
from curation.matching.names.bridges import Bridge, Sources, bridges
from curation.matching.names.lexicon import Lexicon
from curation.matching.patterns import COLOURS, ChildMatches, Links, Statement, bridged_synonyms, hierarchies
from curation.matching.settings import MatchSettings
from curation.matching.task import Task, check_inputs
from curation.model import Alignment, Link, Mapping, Ontology, Pattern, Relation, Term
from curation.model.progress import Progress, reporting, track
from curation.present import markup

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

_DEFAULTS = MatchSettings()
# What the object is to the subject, when the subject is the child and when it is the parent.
_NAMES = {"is_a": ("hypernym", "hyponym"), "part_of": ("holonym", "meronym")}


@dataclass(frozen=True, repr=False)
class LinkGraph:
    """Scored links from source terms to target terms.

    A link's relation says what the object is to the subject: its synonym, hypernym, hyponym, holonym or meronym.
    """

    source: Ontology
    target: Ontology
    links: tuple[Link, ...]

    def to_frame(self) -> "pd.DataFrame":
        """One row a link, with the labels of its ends and what states it."""
        import pandas as pd

        columns = ["subject", "subject_label", "relation", "object", "object_label", "score", "sources"]
        return pd.DataFrame(list(self._rows()), columns=columns)

    def graph(self) -> "nx.MultiDiGraph[str]":
        """The linked terms, with the links across and each ontology's own is-a and part-of links among them."""
        import networkx as nx

        graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
        for subject, subject_label, relation, partner, partner_label, score, sources in self._rows():
            graph.add_node(subject, label=subject_label, side="source")
            graph.add_node(partner, label=partner_label, side="target")
            graph.add_edge(subject, partner, relation=relation, score=score, sources=sources)
        for ontology in (self.source, self.target):
            for colour in COLOURS:
                for child, parent in getattr(ontology, colour).tolist():
                    if (ends := (ontology.iris[child], ontology.iris[parent]))[0] in graph and ends[1] in graph:
                        graph.add_edge(*ends, relation=colour, score=1.0, sources=ontology.name)
        return graph

    def write(self, path: str | PathLike[str]) -> None:
        """Save `graph()` as GraphML, which Cytoscape and Gephi open."""
        import networkx as nx

        with replacing(path) as file:
            nx.write_graphml_xml(self.graph(), file)

    def __iter__(self) -> Iterator[Link]:
        return iter(self.links)

    def __len__(self) -> int:
        return len(self.links)

    def __repr__(self) -> str:
        return f"<LinkGraph {self.source.name} to {self.target.name}: {markup.counted(len(self), 'link')}>"

    def _repr_html_(self) -> str:
        relations = [link.relation for link in self.links]
        rows = [(relation, f"{relations.count(relation):,}") for relation in dict.fromkeys(relations)]
        return markup.card(repr(self)[1:-1], markup.table(("relation", "links"), rows))

    def _rows(self) -> Iterator[tuple[str, str, str, str, str, float, str]]:
        for link in self.links:
            subject, partner = (link.subject, self.source.label(link.subject)), self.target.label(link.object)
            yield (*subject, link.relation, link.object, partner, link.score, ", ".join(link.sources))


def link_graph(
    source: Ontology,
    target: Ontology,
    *,
    background: Sources = (),
    xrefs: bool = True,
    settings: MatchSettings = _DEFAULTS,
    progress: Progress | None = None,
    encoding: str | None = None,
) -> LinkGraph:
    """All that DM, SMP and CMP predict, with nothing selected or repaired.

    >>> sample = curation.sample()
    >>> links = curation.link_graph(sample.source, sample.target, background=curation.sample_path("vertebrate.obo"))
    >>> sorted({link.relation for link in links})
    ['holonym', 'hypernym', 'hyponym', 'meronym', 'synonym']
    """
    check_inputs(source, target, settings)
    with reporting(progress), reading(encoding):
        task = Task(source, target, background, xrefs, settings)
        synonyms = synonym_links(task)
        colours = [hierarchies(colour, source, target, task.bridges) for colour in COLOURS]
        links = [synonyms[place] for place in track(range(len(synonyms)), "Listing synonyms")]
        for _, _, up, down in colours:
            above, below = _NAMES[up.relation]
            for link in map(up.__getitem__, track(range(len(up)), "Listing parents")):
                links.append(Link(link.subject, link.object, above, link.score, link.sources))
            for link in map(down.__getitem__, track(range(len(down)), "Listing children")):
                links.append(Link(link.object, link.subject, below, link.score, link.sources))
        parents = ChildMatches(synonyms, colours, settings.penalty).proposals()
        for subject, partner, score in zip(*unpack(parents.pairs), parents.scores.tolist(), strict=True):
            links.append(Link(source.iris[subject], target.iris[partner], "synonym", round(score, 4), ("CMP",)))
        return LinkGraph(source, target, tuple(links))


def child_patterns(
    alignment: Alignment,
    subject: Term | str,
    object: Term | str,
    *,
    background: Sources = (),
    penalty: float = _DEFAULTS.penalty,
    encoding: str | None = None,
) -> tuple[Pattern, ...]:
    """The U, X and V patterns that suggest that two parents are the same, the best first.

    They are the ones that `match` kept for the pair, and those that the alignment's own mappings (an equivalence is a
    synonym link, a subsumption an is-a link) and the `background` give. None rests on a mapping that was rejected.

    >>> sample = curation.sample()
    >>> tract = curation.search(sample.source, "digestive tract")[0].term
    >>> gut = curation.search(sample.target, "gut")[0].term
    >>> curation.child_patterns(sample, tract, gut)[0].shape
    'U'
    """
    source, target = alignment.source, alignment.target
    parents = source[subject], target[object]
    with reading(encoding):
        through = _kept_bridges(source, target, background)
    stated = _stated_links(alignment, _around(alignment, parents[0].iri, parents[1].iri))
    synonyms = Links("synonym", source, target, [stated[Relation.EXACT], *bridged_synonyms(through)])
    colours = [
        hierarchies("is_a", source, target, through, [stated[Relation.BROAD]], [stated[Relation.NARROW]]),
        hierarchies("part_of", source, target, through),
    ]
    colours = [links.towards(parents[0].number, parents[1].number) for links in colours]
    pair = int(pack(np.array(parents[0].number), np.array(parents[1].number)))
    kept = [
        pattern
        for mapping in (*alignment.involving(parents[0].iri), *alignment.runners_up, *alignment.removed)
        if mapping.subject == parents[0].iri and mapping.object == parents[1].iri
        for evidence in mapping.evidence
        for pattern in evidence.patterns
    ]
    found = {
        frozenset((link.subject, link.object, link.relation) for link in pattern.links): pattern
        for pattern in (*ChildMatches(synonyms, colours, penalty).of(pair), *kept)
        if not any(_is_overruled(link, alignment, (parents[0].iri, parents[1].iri)) for link in pattern.links)
    }
    return tuple(sorted(found.values(), key=lambda pattern: -pattern.score))


def pattern_arithmetic(pattern: Pattern) -> str:
    """The score as a product: "1 × 0.9 × 1 × 0.6 (penalty) = 0.54"."""
    product = float(np.prod([link.score for link in pattern.links]))
    factors = " × ".join(f"{link.score:.3g}" for link in pattern.links)
    return f"{factors} × {pattern.score / product if product else 0:.2g} (penalty) = {pattern.score:.3g}"


def _kept_bridges(source: Ontology, target: Ontology, background: Sources) -> list[Bridge]:
    """A panel asks of many pairs after each verdict, so the ties to loaded sources are kept with the ontology."""
    given = list(background) if isinstance(background, list | tuple) else [background]
    is_loaded = all(isinstance(getattr(one, "source", one), Ontology) for one in given)
    kept = source.derived(_last_bridges) if is_loaded else {}
    if (key := (target, *given) if is_loaded else ()) not in kept:
        kept.clear()
        kept[key] = bridges((source, target), (source.derived(Lexicon), target.derived(Lexicon)), background, True)
    return kept[key]


def _last_bridges(_: Ontology) -> dict[tuple[object, ...], list[Bridge]]:
    return {}


def _is_overruled(link: Link, alignment: Alignment, parents: tuple[str, str]) -> bool:
    """Whether it joins the two parents themselves, or says what a curator or a row has denied."""
    pair = link.subject, link.object
    if {*pair} == {*parents}:
        return True
    if link.relation != "synonym":
        said = {(pair, Relation.BROAD), (pair[::-1], Relation.NARROW)}
        return any(one.negated and (one.pair, one.relation) in said for one in alignment.involving(link.subject))
    rows = (one for one in alignment.involving(link.subject) if one.pair == pair)
    return pair in alignment.denied or any(one.negated == (one.relation is Relation.EXACT) for one in rows)


def _stated_links(alignment: Alignment, mappings: list[Mapping]) -> dict[Relation, Statement]:
    source, target = alignment.source.numbers, alignment.target.numbers
    known = [one for one in mappings if one.subject in source and one.object in target and not one.negated]
    stated = {}
    for relation in (Relation.EXACT, Relation.BROAD, Relation.NARROW):
        chosen = [mapping for mapping in known if mapping.relation is relation]
        ends = np.array([(source[one.subject], target[one.object]) for one in chosen], np.int64).reshape(-1, 2).T
        pairs = pack(*(ends[::-1] if relation is Relation.NARROW else ends))
        scores = np.array([mapping.weight for mapping in chosen], float)
        kept = best(pairs, scores)
        stated[relation] = "alignment", pairs[kept], scores[kept]
    return stated


def _around(alignment: Alignment, subject: str, object: str) -> list[Mapping]:
    """The mappings that can be in a pattern for these parents: theirs, their children's, and those one step on."""
    terms = [subject, object]
    for parent in (alignment.source[subject], alignment.target[object]):
        terms += [child.iri for child in (*parent.children, *parent.parts)]
    terms += [end for parent in (subject, object) for mapping in alignment.involving(parent) for end in mapping.pair]
    return [mapping for term in dict.fromkeys(terms) for mapping in alignment.involving(term)]
