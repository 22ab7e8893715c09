"""Working through blocks on several cores. Kernels and most of NumPy release the GIL."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from threading import Lock
from typing import TypeVar

from threadpoolctl import ThreadpoolController

_Result = TypeVar("_Result")

# Each thread holds a block's scratch arrays, and beyond this many they mostly wait for the GIL.
_MOST_THREADS = 8


def in_blocks(work: Callable[[slice], _Result], count: int, size: int) -> Iterator[_Result]:
    """Yield `work` of each block of `range(count)`, in order. The blocks do not depend on the cores."""
    blocks = [slice(first, min(first + size, count)) for first in range(0, count, size)]
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    threads = min(cores, _MOST_THREADS, len(blocks))
    if threads < 2:
        yield from map(work, blocks)
        return
    # Few blocks wait at a time, since an exit or an interrupt has to see them through.
    running = deque[Future[_Result]]()
    with ThreadPoolExecutor(threads) as pool:
        for block in blocks:
            running.append(pool.submit(work, block))
            if len(running) > threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


class _BlasLimit:
    """The limit is the whole process's, so of several threads the first sets it and the last lifts it."""

    lock = Lock()
    holders = 0
    lift = ExitStack()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """On small matrices BLAS's threads spin for each other: ten times slower beside one busy process."""
    with _BlasLimit.lock:
        if not _BlasLimit.holders:
            _BlasLimit.lift.enter_context(_thread_pools().limit(limits=1, user_api="blas"))
        _BlasLimit.holders += 1
    try:
        yield
    finally:
        with _BlasLimit.lock:
            _BlasLimit.holders -= 1
            if not _BlasLimit.holders:
                _BlasLimit.lift.close()


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
