"""Long jobs are cut into chunks that fit in the processor's cache, and threads share them out."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

Result = TypeVar("Result")

CHUNK_ENTRIES = 2**16  # half a megabyte of floats


def slices(count: int, size: int) -> list[slice]:
    size = max(size, 1)
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def thread_count() -> int:
    """As many as there are cores, up to four. OMP_NUM_THREADS lowers it, as it does for NumPy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores, int(asked) if asked.isdigit() else 4))


def in_chunks(work: Callable[[slice], Result], count: int, size: int) -> list[Result]:
    """`work(rows)` for each run of `size` rows out of `count`, in order.

    Threads help because NumPy lets go of the interpreter while it computes.
    """
    chunks = slices(count, size)
    # Once it has freed a block this large, Linux's allocator keeps the chunks' memory for reuse instead of
    # asking the system for it each time, which would double the time of a first call.
    np.empty(3 * 2**20)
    if len(chunks) < 3 or thread_count() == 1:
        return [work(rows) for rows in chunks]
    pool = ThreadPoolExecutor(thread_count())
    try:
        return list(pool.map(work, chunks))
    finally:
        pool.shutdown(cancel_futures=True)
