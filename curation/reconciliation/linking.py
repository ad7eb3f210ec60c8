"""From distinct relations to the verdicts between them, here or in chunks on an executor."""

import zlib
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
from msgspec import msgpack
from pyroaring import BitMap
from scipy import sparse

from curation.model.columns import Codes, Ints
from curation.model.progress import Stage, reporting, silent
from curation.reconciliation.index import DimensionIndex, Index
from curation.reconciliation.preorders import Preorder
from curation.reconciliation.rules import CONVERSE, Facet, Thresholds, Verdict, compare, decide

_PAIRS_AT_ONCE = 200_000
_SMALLEST_CHUNK = 500
_MOST_CHUNKS = 64

Found = tuple[Ints, Ints, Codes]
"""First relations, second relations and verdicts."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Relations with no two the same, as numbers only."""

    preorders: list[Preorder]
    facets: list[list[Facet]]
    """The distinct facets of each dimension."""
    rows: Ints
    """For each relation, the number of its facet in each dimension."""
    thresholds: Thresholds

    def packed(self) -> bytes:
        """As one opaque value, which an executor copies without walking through it, and a worker can recognise."""
        return zlib.compress(msgpack.encode(self, enc_hook=lambda numbers: np.array(numbers).tolist()), 1)

    @classmethod
    def unpacked(cls, packed: bytes) -> Self:
        def made(kind: type, numbers: list[int]) -> object:
            return BitMap(numbers) if kind is BitMap else np.array(numbers, np.int32)

        return msgpack.decode(zlib.decompress(packed), type=cls, dec_hook=made)


class Linker:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        with Stage("Indexing relations", problem.rows.size) as stage:
            dimensions = [
                DimensionIndex(facets, column.tolist(), preorder, problem.thresholds.similarity, stage)
                for facets, column, preorder in zip(problem.facets, problem.rows.T, problem.preorders, strict=True)
            ]
        self._index = Index(dimensions, problem.thresholds, len(problem.rows))

    def link(self, start: int, stop: int) -> Found:
        """The verdicts from each of these relations to every later one."""
        parts = []
        with Stage("Linking relations", stop - start) as stage:
            for firsts, seconds in self.candidates(start, stop, stage):
                verdicts = self._judge(firsts, seconds, stage)
                linked = verdicts != Verdict.NONE
                parts.append((firsts[linked], seconds[linked], verdicts[linked]))
        return _joined(parts)

    def candidates(self, start: int, stop: int, stage: Stage) -> Iterator[tuple[Ints, Ints]]:
        """The pairs that the index cannot rule out, in batches."""
        seconds: list[Ints] = []
        waiting = 0
        for first, facets in enumerate(self._problem.rows[start:stop].tolist(), start):
            later = self._index.candidates(facets)
            later.remove_range(0, first + 1)
            seconds.append(np.frombuffer(later.to_array(), np.int32))
            waiting += len(later)
            stage.advance()
            if waiting >= _PAIRS_AT_ONCE or first == stop - 1:
                firsts = np.arange(first + 1 - len(seconds), first + 1, dtype=np.int32)
                yield firsts.repeat([len(own) for own in seconds]), np.concatenate(seconds)
                seconds, waiting = [], 0

    def _judge(self, firsts: Ints, seconds: Ints, stage: Stage) -> Codes:
        """Many pairs of relations share a pair of facets, which is compared once."""
        problem, findings = self._problem, []
        for facets, column, preorder in zip(problem.facets, problem.rows.T, problem.preorders, strict=True):
            keys = column[firsts].astype(np.int64) * len(facets) + column[seconds]
            distinct, places = np.unique(keys, return_inverse=True)
            found = []
            for ours, theirs in zip((distinct // len(facets)).tolist(), (distinct % len(facets)).tolist(), strict=True):
                found.append(compare(facets[ours], facets[theirs], preorder, problem.thresholds.similarity))
                stage.advance(0)
            findings.append(np.array(found, np.uint8)[places])
        return decide(np.array(findings), problem.thresholds)


def link(problem: Problem, executor: Executor | None) -> "sparse.csr_array[np.uint8]":
    """The verdict from each relation (a row) to each relation that it is linked to, itself included."""
    size = len(problem.rows)
    firsts, seconds, verdicts = Linker(problem).link(0, size) if executor is None else _spread(problem, executor)
    forward = sparse.csr_array((verdicts, (firsts, seconds)), shape=(size, size))
    backward = forward.T.tocsr()
    backward.data = CONVERSE[backward.data]
    return forward + backward + sparse.eye_array(size, dtype=np.uint8, format="csr")


def _link_chunk(chunk: tuple[bytes, int, int]) -> Found:
    """What a worker runs. It depends on the chunk alone, so one that is lost can be run again anywhere."""
    packed, start, stop = chunk
    with reporting(silent):
        return _linker(packed).link(start, stop)


@lru_cache(1)
def _linker(packed: bytes) -> Linker:
    return Linker(Problem.unpacked(packed))


def _spread(problem: Problem, executor: Executor) -> Found:
    from curation.matching.chunks import run_chunks

    size, packed = len(problem.rows), problem.packed()
    step = max(_SMALLEST_CHUNK, -(-size // _MOST_CHUNKS))
    chunks = [(packed, start, min(start + step, size)) for start in range(0, size, step)]
    return _joined(list(run_chunks(_link_chunk, chunks, len(chunks), "Linking relations", executor)))


def _joined(parts: list[Found]) -> Found:
    firsts, seconds, verdicts = map(np.concatenate, zip(*parts, strict=True))
    return firsts, seconds, verdicts
