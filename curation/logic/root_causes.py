"""Sorts unsatisfiable terms into the few in which a clash arises and the many that only inherit one."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from pyroaring import BitMap

from curation.logic.concepts import BOTTOM, SOME
from curation.logic.kernel import INHERIT
from curation.logic.saturation import Saturation
from curation.logic.theory import LOGIC, as_array
from curation.model.columns import Ints


class RootCauses:
    def __init__(self, saturation: Saturation, terms: BitMap) -> None:
        self._saturation, self._theory, self._terms = saturation, saturation.theory, terms
        self._below = self._dependants()
        self._placed: set[int] = set()
        self.groups: dict[int, list[int]] = {}
        """Each root with its terms, itself first."""
        atoms, named = as_array(terms), saturation.mask(as_array(self._theory.named))
        depths = np.bincount(saturation.all_subsumers(atoms, named)[0], minlength=terms.max() + 1)
        # Classes before properties and individuals, and each from the top down.
        ordered = atoms[np.lexsort((depths[atoms], ~named[atoms]))]
        self._spread(self._clashing(ordered))
        for atom in ordered.tolist():
            if atom not in self._placed:
                self._spread([atom])

    def _clashing(self, ordered: Ints) -> list[int]:
        """The terms that hold a told clash which none of their subsumers holds."""
        saturation, named = self._saturation, self._theory.named
        owners, clashes = saturation.all_subsumers(ordered, saturation.clashes())
        ends, flat = [0, *(np.flatnonzero(np.diff(owners)) + 1).tolist(), len(owners)], clashes.tolist()
        held = {int(owners[start]): {*flat[start:end]} for start, end in pairwise(ends) if flat}
        roots, is_root, classes = [], saturation.mask([]), saturation.mask(as_array(self._terms & named))
        for atom, its in held.items():
            facts = saturation.facts(atom)
            is_own = its.difference(*map(held.__getitem__, facts[is_root[facts]].tolist()))
            if is_own and (atom in named or not classes[facts].any()):
                is_root[atom] = True
                roots.append(atom)
        return roots

    def _dependants(self) -> dict[int, list[int]]:
        """By unsatisfiable atom: those that are told to be one, or to have a link to one."""
        source, target, letter, tag = self._saturation.edges()
        kept = (self._saturation.graph.clash[source] != 0) & (source != BOTTOM) & (letter >= INHERIT) & (tag >= LOGIC)
        below: defaultdict[int, list[int]] = defaultdict(list)
        pairs = np.sort(source[kept].astype(np.int64) << 32 | target[kept])
        for upper, lower in zip((pairs >> 32).tolist(), pairs.astype(np.int32).tolist(), strict=True):
            below[upper].append(lower)
        return below

    def _spread(self, roots: list[int]) -> None:
        """Give each atom to the nearest root, where is-a steps cost nothing and higher roots go first."""
        shapes = self._theory.concepts.shapes
        self.groups.update({root: [root] for root in roots})
        self._placed.update(roots)
        level = [(root, root) for root in roots]
        while level:
            across_links = []
            for start, root in level:
                queue = [start]
                for atom in queue:
                    for other in self._below.get(atom, ()):
                        if other in self._placed:
                            continue
                        self._placed.add(other)
                        if other in self._terms:
                            self.groups[root].append(other)
                        if shapes[other][0] == SOME:
                            across_links.append((other, root))
                        else:
                            queue.append(other)
            level = across_links
