"""Seeded pairs of ontologies of any size, with a known alignment and planted violations.

    python -m benchmarks.generate FOLDER [--source 340000] [--target 130000] [--seed 1]

The source is shaped like SNOMED CT: about 1.5 parents a class, synonyms, links between branches, and full definitions.
The target is shaped like the NCI Thesaurus: about 1.1 parents a class and disjoint top branches. A quarter of its
classes are the source's under other identifiers, some under a synonym only.
"""

import argparse
import json
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import NamedTuple

from curation.model.vocabulary import OBO

BRANCHES = 16
SITE_BRANCHES = 4
"""The first branches are like anatomy: the others link to them, and they have parts."""
SYLLABLES = [consonant + vowel for consonant in "bcdfghklmnprstvz" for vowel in "aeiou"]


@dataclass
class Node:
    branch: int
    names: list[str]
    parents: list[int]
    links: list[tuple[str, int]] = field(default_factory=list)
    defined: bool = False


class Generated(NamedTuple):
    source: Path
    target: Path
    reference: Path
    planted: dict[str, int]


class _Names:
    def __init__(self, random: Random, size: int) -> None:
        self._random, self._taken = random, set[frozenset[str]]()
        self._words = ["".join(random.choices(SYLLABLES, k=random.randint(2, 4))) + "l" for _ in range(200 + size // 8)]

    def new(self, like: str = "") -> str:
        """A name whose bag of words no other has; like real ones, it often keeps the end of its parent's."""
        while True:
            # Squaring makes a few words common and most rare.
            own = [self._words[int(self._random.random() ** 2 * len(self._words))] for _ in range(2)]
            words = own[: self._random.randint(1, 2)] + like.split()[-self._random.randint(1, 3) :]
            if frozenset(words) not in self._taken:
                self._taken.add(frozenset(words))
                return " ".join(words)


def _earlier(random: Random, nodes: list[Node], before: int, branch: int) -> int:
    """Some class of the branch that comes before that number, and so can be its parent without a cycle."""
    while nodes[other := random.randrange(before)].branch != branch:
        pass
    return other


def _source(random: Random, names: _Names, size: int) -> list[Node]:
    nodes = [Node(branch, [names.new()], []) for branch in range(BRANCHES)]
    members = [[branch] for branch in range(BRANCHES)]
    children: list[list[int]] = [[] for _ in range(size)]
    for number in range(BRANCHES, size):
        branch = random.randrange(BRANCHES)
        parent = random.choice(members[branch])
        node = Node(branch, [names.new(nodes[parent].names[0]) for _ in range(random.choice((1, 1, 2, 3)))], [parent])
        if nodes[parent].parents and random.random() < 0.6:
            uncle = random.choice(children[nodes[parent].parents[0]])
            node.parents += [uncle] * (uncle != parent)
        if branch < SITE_BRANCHES:
            if nodes[parent].parents and random.random() < 0.2:
                node.links.append(("part_of", random.choice(children[nodes[parent].parents[0]])))
        elif random.random() < 0.3:
            site = random.choice(members[random.randrange(SITE_BRANCHES)])
            node.links.append(("has_site", site))
            node.defined = site >= BRANCHES and random.random() < 0.3
        nodes.append(node)
        members[branch].append(number)
        children[parent].append(number)
    return nodes


def _target(random: Random, names: _Names, source: list[Node], size: int) -> tuple[list[Node], dict[int, int]]:
    shared = [*range(BRANCHES), *sorted(random.sample(range(BRANCHES, len(source)), min(size, len(source)) // 4))]
    twins = {original: number for number, original in enumerate(shared)}
    nodes = []
    for original in shared:
        above = source[original].parents[:1]
        while above and above[0] not in twins:
            above = source[above[0]].parents[:1]
        name = random.choice(source[original].names) if random.random() < 0.3 else source[original].names[0]
        nodes.append(Node(source[original].branch, [name.capitalize()], [twins[parent] for parent in above]))
    while len(nodes) < size:
        parent = random.randrange(len(nodes))
        node = Node(nodes[parent].branch, [names.new(nodes[parent].names[0].lower()).capitalize()], [parent])
        node.names += [names.new()] * random.randint(0, 1)
        if random.random() < 0.1:
            node.parents.append(_earlier(random, nodes, len(nodes), node.branch))
        if random.random() < 0.15:
            node.links.append(("related_to", random.randrange(len(nodes))))
        nodes.append(node)
    return nodes, twins


def _plant(random: Random, source: list[Node], target: list[Node], twins: dict[int, int]) -> dict[str, int]:
    """Change the target so that the known alignment breaks something. Gives how many changes of each kind."""
    originals = list(twins)[BRANCHES:]
    with_shared_children = {parent for twin in twins.values() for parent in target[twin].parents}
    leaves = [original for original in originals if twins[original] not in with_shared_children]
    random.shuffle(leaves)
    counts = {"disagreeing parents": len(leaves) // 20, "moves to a disjoint branch": len(leaves) // 200 + 1}
    counts["second classes for one term"] = len(leaves) // 100 + 1
    for _ in range(counts["disagreeing parents"]):
        twin = twins[leaves.pop()]
        target[twin].parents.append(_earlier(random, target, twin, target[twin].branch))
    moved = {twins[leaves.pop()] for _ in range(counts["moves to a disjoint branch"])}
    for twin in sorted(moved):
        target[twin].parents = [(target[twin].branch + 1) % BRANCHES]
    for number, node in enumerate(target):
        # What lies below a moved class goes with it and keeps no other parent, so the target alone stays coherent.
        if below := [parent for parent in node.parents if parent in moved]:
            node.parents = below[:1]
            moved.add(number)
    for _ in range(counts["second classes for one term"]):
        original = leaves.pop()
        target.append(Node(source[original].branch, [source[original].names[0]], target[twins[original]].parents[:1]))
    return counts


def _write(path: Path, prefix: str, nodes: list[Node], disjoint: bool) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f"format-version: 1.2\nontology: {prefix.lower()}\n")
        for number, node in enumerate(nodes):
            lines = ["", "[Term]", f"id: {prefix}:{number:07}", f"name: {node.names[0]}"]
            lines += [f'synonym: "{name}" EXACT []' for name in node.names[1:]]
            lines += [f'def: "A kind of {nodes[parent].names[0]}." []' for parent in node.parents[:1]]
            lines += [f"is_a: {prefix}:{parent:07}" for parent in dict.fromkeys(node.parents)]
            lines += [f"relationship: {role} {prefix}:{filler:07}" for role, filler in node.links]
            if node.defined:
                lines += [f"intersection_of: {prefix}:{node.parents[0]:07}"]
                lines += [f"intersection_of: {role} {prefix}:{filler:07}" for role, filler in node.links]
            if disjoint:
                lines += [f"disjoint_from: {prefix}:{other:07}" for other in range(number + 1, BRANCHES)]
            file.write("\n".join(lines) + "\n")
        for role in sorted({role for node in nodes for role, _ in node.links}):
            file.write(f"\n[Typedef]\nid: {role}\nname: {role.replace('_', ' ')}\n")
            file.write("is_transitive: true\n" * (role == "part_of"))


def generate(folder: Path, source_size: int, target_size: int, seed: int = 1) -> Generated:
    random = Random(seed)
    names = _Names(random, source_size + target_size)
    source = _source(random, names, source_size)
    target, twins = _target(random, names, source, target_size)
    planted = _plant(random, source, target, twins)
    folder.mkdir(parents=True, exist_ok=True)
    made = Generated(folder / "source.obo", folder / "target.obo", folder / "reference.sssom.tsv", planted)
    _write(made.source, "KB", source, disjoint=False)
    _write(made.target, "NEW", target, disjoint=True)
    header = (
        f"#curie_map:\n#  KB: {OBO}KB_\n#  NEW: {OBO}NEW_\n#mapping_set_id: https://example.org/generated\n"
        "#license: https://w3id.org/sssom/license/unspecified\n"
        "subject_id\tpredicate_id\tobject_id\tmapping_justification\n"
    )
    rows = (
        f"KB:{one:07}\tskos:exactMatch\tNEW:{other:07}\tsemapv:UnspecifiedMatching\n" for one, other in twins.items()
    )
    made.reference.write_text(header + "".join(rows), encoding="utf-8", newline="\n")
    return made


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--source", type=int, default=340_000)
    parser.add_argument("--target", type=int, default=130_000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if min(options.source, options.target) < 200:
        parser.error("each ontology needs at least 200 classes")
    print(json.dumps(generate(options.folder, options.source, options.target, options.seed).planted))
