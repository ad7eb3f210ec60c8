"""Words that are alike in form: derived from one stem, one letter apart, or cognate."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from curation.text.isub import common_prefix

# Endings that turn a noun into its adjective or its Latin form. Those that name another thing (-er, -ase, -itis,
# -oma, -ole) are left out.
_ENDING_LIST = """a e i o y ac ae al an ar ed en es ia ic is on um us ium ius eum eus ial eal ual ian ean ary ory ine
ous ing ion ive ose ical eous ious atic etic inal alis aris icus ular ation ative atory"""
_ENDINGS = frozenset(_ENDING_LIST.split())
_SHORTEST_STEM = 4
_SHORTEST_RESPELLED = 7
_SHORTEST_ROOT, _LONGEST_ENDING = 6, 4
_SAME_SOUNDS = str.maketrans("kzy", "cci")
_MOST_A_BLOCK = 2000


def stems(word: str) -> list[str]:
    """What may be the word's stem. Two words are related if they share one: "pharynx" and "pharyngeal"."""
    if len(word) < _SHORTEST_STEM or not word.isalpha():
        return []
    found = [
        word,
        *(word[:-cut] for cut in range(1, 6) if len(word) - cut >= _SHORTEST_STEM and word[-cut:] in _ENDINGS),
    ]
    if word.endswith("nx"):
        found.append(word[:-1] + "g")
    elif word.endswith("x"):
        found.append(word[:-2] + "ic" if word.endswith("ex") else word[:-1] + "c")
    elif word.endswith("cle"):
        found.append(word[:-2] + "ul")
    elif word.endswith("sis"):
        found.append(word[:-3] + "t")
    return found


def are_akin(one: str, other: str) -> bool:
    return one == other or not {*stems(one)}.isdisjoint(stems(other))


def respellings(some: Sequence[str], others: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The places of long words that differ by one letter, neither among the first three nor the last two."""
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extract

    blocks: dict[str, dict[int, str]] = defaultdict(dict)
    for place, word in enumerate(others):
        if len(word) >= _SHORTEST_RESPELLED:
            blocks[word[:3] + word[-2:]][place] = word
    for place, word in enumerate(some):
        block = blocks.get(word[:3] + word[-2:])
        if block and len(word) >= _SHORTEST_RESPELLED and len(block) <= _MOST_A_BLOCK:
            yield from ((place, found) for _, _, found in extract(word, block, scorer=OSA.distance, score_cutoff=1))


def cognates(some: Sequence[str], others: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The places of long words of two languages that differ only in their endings, and in how a sound is spelt.

    >>> list(cognates(["archaisch", "keramik"], ["ceramic", "archaic", "architect"]))
    [(0, 1), (1, 0)]
    """
    blocks: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for place, word in enumerate(map(_by_sound, others)):
        blocks[word[:_SHORTEST_ROOT]].append((place, word))
    for place, word in enumerate(map(_by_sound, some)):
        block = blocks.get(word[:_SHORTEST_ROOT], [])
        if len(word) >= _SHORTEST_ROOT and word.isalpha() and len(block) <= _MOST_A_BLOCK:
            for found, other in block:
                if max(len(word), len(other)) - common_prefix(word, other) <= _LONGEST_ENDING:
                    yield place, found


def _by_sound(word: str) -> str:
    return word.replace("ph", "f").replace("th", "t").translate(_SAME_SOUNDS)
