"""Names as sums of their words' hashes, so that a join finds those with the same words in any order."""

from collections import defaultdict
from collections.abc import Sequence
from hashlib import blake2b
from itertools import chain, count

import numpy as np

from curation.matching.arrays import Numbers
from curation.text.labels import STOP_WORDS


class Bags:
    def __init__(self, names: Sequence[tuple[str, ...]]) -> None:
        numbers: dict[str, int] = defaultdict(count().__next__)
        self.numbers: Numbers = np.fromiter(map(numbers.__getitem__, chain.from_iterable(names)), np.int32)
        """The words of all the names, end to end, as places in `words`."""
        self.rows: Numbers = np.repeat(np.arange(len(names), dtype=np.int32), list(map(len, names)))
        self.words = list(numbers)
        digests = (blake2b(word.encode(errors="replace"), digest_size=8).digest() for word in self.words)
        hashes = np.frombuffer(b"".join(digests), "<i8")
        kept = np.array([word not in STOP_WORDS for word in self.words], bool)[self.numbers]
        is_telling = np.array([len(word) > 1 and not word.isdigit() for word in self.words], bool)
        self.sizes: Numbers = np.bincount(self.rows[kept], minlength=len(names))
        """Joining words count neither here nor below."""
        self.starts: Numbers = np.cumsum(self.sizes) - self.sizes
        self.sums, self.telling = (
            np.append(0, np.cumsum(one[self.numbers[kept]])) for one in (hashes, hashes * is_telling)
        )
        """Running totals of the hashes: of all words, and of those that are no numbers or letters."""
        self.whole: Numbers = self.sums[self.starts + self.sizes] - self.sums[self.starts]
