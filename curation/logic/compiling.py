"""Runs the kernel: as plain Python while there is little to do, and then compiled by Numba. The results are the same.

Importing Numba and loading the kernel from its cache takes most of a second, and the first compilation several.
"""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from inspect import isfunction
from typing import Any

import numpy as np

from curation.logic import kernel
from curation.model.progress import Stage

_PLAIN_WORK = 2_500_000
"""Plain Python does this much in about the time that loading the kernel takes."""
_WORK_AT_ONCE = 100_000, 20_000_000
"""Plain and compiled: what is done between two chances to cancel."""
_SECONDS_BETWEEN_LOOKS = 0.1

_Functions = dict[Callable[..., Any], Callable[..., Any]]


@cache
def warm_up() -> Future[_Functions]:
    """Start to compile the reasoner in the background, so that a large ontology need not wait for it."""
    with_one_thread = ThreadPoolExecutor(1, "compiling")
    future = with_one_thread.submit(_compile)
    with_one_thread.shutdown(wait=False)
    return future


class Runner:
    """Calls the kernel for one theory, and counts what that has cost in plain Python."""

    def __init__(self) -> None:
        self._work = 0

    def expect(self, work: int) -> None:
        self._work += work

    @property
    def budget(self) -> int:
        return _WORK_AT_ONCE[self._is_compiled]

    def __call__(self, function: Callable[..., Any], *arguments: Any) -> Any:
        if not self._is_compiled:
            return function(*map(_viewed, arguments))
        if not (future := warm_up()).done():
            with Stage("Preparing the reasoner") as stage:
                while wait([future], _SECONDS_BETWEEN_LOOKS).not_done:
                    stage.advance()
        return future.result()[function](*arguments)

    @property
    def _is_compiled(self) -> bool:
        return self._work > _PLAIN_WORK or bool(warm_up.cache_info().currsize and warm_up().done())


def _viewed(argument: Any) -> Any:
    """Python indexes a memoryview three times as fast as an array."""
    if isinstance(argument, tuple):
        return type(argument)(*[array.data for array in argument])
    return argument.data if isinstance(argument, np.ndarray) else argument


def _compile() -> _Functions:
    import numba
    from numba.extending import register_jitable

    types: Any = numba.types
    ints, number = types.int32[::1], types.int64
    tables, pool = (types.NamedUniTuple(ints, len(kind._fields), kind) for kind in (kernel.Tables, kernel.Pool))
    graph = types.NamedTuple([*[ints] * kernel.BY_CONTEXT, *[types.int32[:]] * kernel.BY_EDGE, ints], kernel.Graph)
    signatures: dict[Callable[..., Any], tuple[Any, ...]] = {
        kernel.connect_all: (graph, ints),
        kernel.saturate: (tables, graph, pool, ints, ints, number),
        kernel.retract: (graph, pool, ints, ints, ints),
        kernel.beyond_el: (tables, graph, pool, ints),
        kernel.add_up: (graph, pool, ints, types.int64[::1], types.int64[::1]),
        kernel.copy_lists: (graph, pool, pool),
    }
    # The kernel allocates nothing, and counting references to its arrays would double its time.
    for function in filter(isfunction, vars(kernel).values()):
        if function.__module__ == kernel.__name__ and function not in signatures:
            register_jitable(_nrt=False, forceinline=True)(function)

    def compiled(*, cached: bool) -> _Functions:
        jit: Any = numba.njit
        return {one: jit(its, cache=cached, nogil=True, _nrt=False)(one) for one, its in signatures.items()}

    try:
        return compiled(cached=True)
    except Exception:  # The cache cannot be written, or is damaged. Any other fault comes again.
        return compiled(cached=False)
