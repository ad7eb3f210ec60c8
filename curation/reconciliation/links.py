"""The result of reconciliation.

Verdicts are kept between groups of relations that are the same, at five bytes each, and are spelled out for single
relations a block at a time. So ten thousand copies of one statement cost nothing until their links are written.
"""

import os
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np
from scipy import sparse

from curation.formats.relation_links import Block, LinkSet, write_links
from curation.model.columns import Ints
from curation.model.errors import UnknownTermError
from curation.model.progress import Progress, Stage, reporting
from curation.model.vocabulary import local_name
from curation.present import markup
from curation.reconciliation.config import PREDICATES, ReconciliationConfig
from curation.reconciliation.explanation import Explanation, explain, listed
from curation.reconciliation.relations import Relations
from curation.reconciliation.rules import Verdict

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

_LINKS_AT_ONCE = 100_000
_KINDS = tuple(Verdict)[1:]


class Link(NamedTuple):
    subject: str
    predicate: str
    object: str
    link: str
    """What the subject is to the object: same, equivalent, more specific, more general, comparable or related."""
    rule: int


class Links:
    """Every link in both directions, by subject and then object. Methods take a relation's IRI or its label."""

    def __init__(
        self, relations: Relations, verdicts: "sparse.csr_array[np.uint8]", config: ReconciliationConfig
    ) -> None:
        self._relations, self._verdicts = relations, verdicts
        self.config = config
        self.relations = tuple(relations.iris)
        """The IRIs of all relations, linked or not."""
        self.sources = tuple(sorted(set(relations.sources)))
        self.warnings = tuple(relations.warnings)
        self._predicates = list((PREDICATES | dict(config.predicates)).values())
        size = len(relations.iris)
        self._members = sparse.csr_array((np.ones(size, np.uint8), (relations.groups, np.arange(size, dtype=np.int32))))

    @cached_property
    def counts(self) -> dict[str, int]:
        """The number of links of each kind."""
        return {kind.words: int(table.sum()) for kind, table in self._between_sources.items()}

    @property
    def summary(self) -> str:
        kinds = ", ".join(f"{count:,} {kind}" for kind, count in self.counts.items() if count)
        return f"{self._title}{': ' if kinds else ''}{kinds}."

    def write(self, path: str | os.PathLike[str], *, progress: Progress | None = None) -> None:
        """Write N-Triples (.nt or .ttl) or SSSOM (.sssom.tsv), gzipped if the name goes on with .gz."""
        linked = np.flatnonzero(self._degrees).tolist()
        with reporting(progress):
            write_links(LinkSet(self.relations, self._relations.labels, linked, self._predicates, self._blocks), path)

    def to_frame(self, relation: str | None = None) -> "pd.DataFrame":
        """All links, or those from one relation. The columns are categorical, so that millions of rows are small."""
        import pandas as pd

        blocks = self._blocks() if relation is None else [self._block(np.array([self._number(relation)], np.int32))]
        subjects, kinds, objects = map(np.concatenate, zip(*blocks, strict=True))
        found = self._relations
        iris, labels, sources = map(pd.Categorical, (found.iris, found.labels, found.sources))
        columns = {
            "subject": iris[subjects],
            "subject_label": labels[subjects],
            "link": pd.Categorical(list(PREDICATES), list(PREDICATES))[kinds],
            "object": iris[objects],
            "object_label": labels[objects],
            "rule": np.array([kind.rule for kind in _KINDS], np.int8)[kinds],
            "predicate": pd.Categorical(self._predicates)[kinds],
            "subject_source": sources[subjects],
            "object_source": sources[objects],
        }
        return pd.DataFrame(columns)

    def by_source(self) -> "pd.DataFrame":
        """The paper's Table 2: links by rule, from the source of each row to the source of each column."""
        import pandas as pd

        kinds = [kind for kind in _KINDS if kind is not Verdict.MORE_GENERAL]
        names = self.sources
        rows = [(kind.rule, kind.words, name) for kind in kinds for name in names]
        counts = np.concatenate([self._between_sources[kind].toarray() for kind in kinds])
        return pd.DataFrame(
            counts, pd.MultiIndex.from_tuples(rows, names=["rule", "link", "from"]), pd.Index(names, name="to")
        )

    def explain(self, first: str, second: str) -> Explanation:
        """Why two relations have the link that they have, or none."""
        return explain(self._relations, self._number(first), self._number(second))

    def describe(self, relation: str) -> dict[str, str]:
        """A relation's IRI, label and source, and under "statement" its members in words."""
        number, found = self._number(relation), self._relations
        statement = " | ".join(listed(found.stated(facet)) for facet in found.facets(number))
        return {
            "iri": found.iris[number],
            "label": found.labels[number],
            "source": found.sources[number],
            "statement": statement,
        }

    def search(self, text: str) -> list[str]:
        """The relations with every word of `text` in their label, source or members, those with most links first."""
        words = text.casefold().split()
        order: list[int] = np.argsort(-self._degrees, kind="stable").tolist()
        return [self.relations[n] for n in order if all(word in self._searched[n] for word in words)]

    def duplicates(self) -> list[tuple[str, ...]]:
        """The groups of relations that are the same or equivalent (Rules 1 and 2), largest first."""
        found: dict[int, list[str]] = {}
        for iri, leader in zip(self.relations, self._leaders[self._relations.groups].tolist(), strict=True):
            found.setdefault(leader, []).append(iri)
        return sorted((tuple(group) for group in found.values() if len(group) > 1), key=len, reverse=True)

    def graph(self, relation: str, *, limit: int = 30) -> "nx.DiGraph[str]":
        """What is more general and more specific than a relation, with edges up and none that others imply.

        Duplicates share a node, which lists them as `relations`. At most `limit` nodes stand around the relation's
        own, the nearest first; `graph.graph["left_out"]` counts the rest.
        """
        import networkx as nx

        number = self._number(relation)
        leaders, centre = self._leaders, int(self._leaders[self._relations.groups[number]])
        # Of two ancestors, the nearer has more above it; of two descendants, fewer.
        height = np.diff(self._upward.indptr)
        above, below = (
            sorted(
                set(leaders[self._neighbours(centre, kind)].tolist()), key=lambda group: (sign * height[group], group)
            )
            for kind, sign in ((Verdict.MORE_SPECIFIC, -1), (Verdict.MORE_GENERAL, 1))
        )
        shown_above = above[: max(limit // 2, limit - len(below))]
        shown = [centre, *shown_above, *below[: limit - len(shown_above)]]
        leader_of = leaders[self._relations.groups]
        members = [[self.relations[n] for n in np.flatnonzero(leader_of == group).tolist()] for group in shown]
        names = [self.relations[number], *(own[0] for own in members[1:])]
        graph: nx.DiGraph[str] = nx.DiGraph(left_out=len(above) + len(below) + 1 - len(shown))
        graph.add_nodes_from(
            (name, {**self.describe(name), "relations": tuple(own)}) for name, own in zip(names, members, strict=True)
        )
        steps = self._upward[shown][:, shown].toarray().astype(np.int32)
        graph.add_edges_from((names[low], names[high]) for low, high in np.argwhere((steps > 0) & (steps @ steps == 0)))
        return graph

    def __iter__(self) -> Iterator[Link]:
        words, rules = list(PREDICATES), [kind.rule for kind in _KINDS]
        for numbers in self._spans:
            subjects, kinds, objects = self._block(numbers)
            for first, kind, second in zip(subjects.tolist(), kinds.tolist(), objects.tolist(), strict=True):
                yield Link(
                    self.relations[first], self._predicates[kind], self.relations[second], words[kind], rules[kind]
                )

    def __len__(self) -> int:
        return int(self._degrees.sum())

    def __repr__(self) -> str:
        return f"<Links: {self._title}>"

    def _repr_html_(self) -> str:
        counts = markup.table(
            ("rule", "link", "count"), [(k.rule, k.words, f"{self.counts[k.words]:,}") for k in _KINDS]
        )
        return markup.card(self._title, counts, notes=self.warnings)

    @property
    def _title(self) -> str:
        return f"{markup.counted(len(self), 'link')} among {markup.counted(len(self.relations), 'relation')}"

    def _number(self, relation: str) -> int:
        found = self._numbers.get(str(relation), [])
        if len(found) != 1:
            fault = "Several relations are called {!r}; give the IRI." if found else "There is no relation {!r}."
            raise UnknownTermError(fault.format(relation))
        return found[0]

    def _neighbours(self, group: int, kind: Verdict) -> Ints:
        row = slice(*self._verdicts.indptr[group : group + 2])
        found: Ints = self._verdicts.indices[row][self._verdicts.data[row] == kind]
        return found

    def _only(self, kind: Verdict) -> "sparse.csr_array[np.bool_]":
        # scipy's stubs do not know that comparing gives a matrix.
        return cast("sparse.csr_array[np.bool_]", cast(object, self._verdicts) == int(kind))

    def _blocks(self) -> Iterator[Block]:
        with Stage("Listing links", len(self)) as stage:
            for numbers in self._spans:
                block = self._block(numbers)
                yield block
                stage.advance(len(block[0]))

    def _block(self, numbers: Ints) -> Block:
        rows = self._verdicts[self._relations.groups[numbers]] @ self._members
        rows.sort_indices()
        subjects = numbers.repeat(np.diff(rows.indptr))
        others = subjects != rows.indices
        return subjects[others], rows.data[others] - np.uint8(1), rows.indices[others]

    @cached_property
    def _spans(self) -> list[Ints]:
        """Runs of relations, each with about as many links as are handled at once."""
        cuts = np.flatnonzero(np.diff(self._degrees.cumsum() // _LINKS_AT_ONCE)) + 1
        return np.split(np.arange(len(self.relations), dtype=np.int32), cuts)

    @cached_property
    def _degrees(self) -> "np.ndarray[tuple[int], np.dtype[np.int64]]":
        """The number of links from each relation."""
        sizes = np.diff(self._members.indptr)
        # No row is empty, as each group is the same as itself.
        reached = np.add.reduceat(sizes[self._verdicts.indices], self._verdicts.indptr[:-1])
        return reached[self._relations.groups].astype(np.int64) - 1

    @cached_property
    def _between_sources(self) -> "dict[Verdict, sparse.csr_array[np.int64]]":
        places = {name: place for place, name in enumerate(self.sources)}
        sources = np.array([places[name] for name in self._relations.sources])
        shares = sparse.csr_array((np.ones(len(sources), np.int64), (self._relations.groups, sources)))
        found = {kind: sparse.csr_array(shares.T @ self._only(kind) @ shares) for kind in _KINDS}
        found[Verdict.SAME] = found[Verdict.SAME] - sparse.csr_array(np.diag(np.bincount(sources)))
        return found

    @cached_property
    def _upward(self) -> "sparse.csr_array[np.bool_]":
        return self._only(Verdict.MORE_SPECIFIC)

    @cached_property
    def _leaders(self) -> Ints:
        """For each group, the first that is equivalent to it."""
        indices, equivalent = self._verdicts.indices, self._verdicts.data <= Verdict.EQUIVALENT
        found: Ints = np.minimum.reduceat(
            np.where(equivalent, indices, len(self.relations)), self._verdicts.indptr[:-1]
        )
        return found

    @cached_property
    def _numbers(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for number, (iri, label) in enumerate(zip(self.relations, self._relations.labels, strict=True)):
            for name in {label, local_name(iri)}:
                found.setdefault(name, []).append(number)
        return found | {iri: [number] for number, iri in enumerate(self.relations)}

    @cached_property
    def _searched(self) -> list[str]:
        described = map(self.describe, self.relations)
        return [f"{own['label']} {own['source']} {own['statement']}".casefold() for own in described]
