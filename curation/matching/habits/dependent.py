"""Labels that mean something only under their parents: "Other", "Of paper", or a "Frozen" that several terms have."""

from collections.abc import Iterator

import numpy as np

from curation.matching.arrays import Flags, Numbers, pack, repeats
from curation.matching.names.lexicon import Lexicon, Place, Variant
from curation.matching.structure import Graph
from curation.model import Kind, Ontology
from curation.model.wording import quoted
from curation.text.judge import may_need_its_parent, needs_its_parent
from curation.text.labels import words

_MOST_STEPS = 4


def under_their_parents(
    ontologies: tuple[Ontology, Ontology], lexicons: tuple[Lexicon, Lexicon]
) -> tuple[tuple[Lexicon, Lexicon], tuple[Flags, Flags]]:
    """The lexicons with each such label after its parent's, and on each side the terms that have one."""
    ups = [ontology.derived(Graph).up for ontology in ontologies]
    labels = [
        lexicon.starts[(lexicon.counts > 0) & (lexicon.sorts & Kind.CLASS > 0) & (np.diff(up.indptr) == 1)]
        for lexicon, up in zip(lexicons, ups, strict=True)
    ]
    parents = [up.indices[up.indptr[one.entity[rows]]] for one, up, rows in zip(lexicons, ups, labels, strict=True)]
    repeated = np.concatenate(list(map(_repeated, lexicons, labels, parents)))
    made, flags = [], []
    for lexicon, rows, up in zip(lexicons, labels, parents, strict=True):
        places = dict.fromkeys(rows[np.isin(lexicon.bags.whole[rows], repeated)].tolist(), Place.BEFORE)
        possible = (row for row in rows.tolist() if may_need_its_parent(lexicon.words[row]))
        places |= {row: Place.INSTEAD for row in possible if needs_its_parent(lexicon.text[row])}
        named = np.isin(rows, list(places)) & (lexicon.counts[up] > 0)
        above = dict(zip(rows[named].tolist(), lexicon.starts[up[named]].tolist(), strict=True))
        made.append(lexicon.with_variants(_variants(lexicon, places, above)))
        flags.append(np.bincount(lexicon.entity[rows[named]], minlength=len(lexicon.sorts)) > 0)
    return (made[0], made[1]), (flags[0], flags[1])


def _repeated(lexicon: Lexicon, rows: Numbers, parents: Numbers) -> Numbers:
    """The labels that several parents use for most of their children, as "Fresh" and "Frozen"."""
    labels, habits = lexicon.bags.whole[rows], dict[tuple[str, ...], int]()
    # "Entire lobe" and "Lobe structure" are two labels, though their habits make both "lobe".
    habit = np.array([habits.setdefault(lexicon.notes[row], len(habits)) for row in rows.tolist()], int)
    label = np.unique(pack(np.unique(labels, return_inverse=True)[1], habit), return_inverse=True)[1]
    recurs = repeats(label) > repeats(pack(label, parents))
    recurring = np.bincount(parents, recurs)[parents]
    usual = labels[recurs & (recurring > 1) & (2 * recurring > repeats(parents))]
    return usual[repeats(usual) > 1]


def _variants(lexicon: Lexicon, places: dict[int, Place], above: dict[int, int]) -> Iterator[Variant]:
    for row, parent in above.items():
        path = [parent, row]
        while path[0] in above and len(path) <= _MOST_STEPS:
            path.insert(0, above[path[0]])
        text = ", ".join(lexicon.text[one] for one in path)
        note = f"{quoted(lexicon.text[row])} is read under {quoted(lexicon.text[parent])}"
        yield Variant(row, text, words(text), note, place=places[row])
