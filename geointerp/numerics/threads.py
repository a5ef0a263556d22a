"""One level of threads for everything.

Work is cut into pieces whose bounds do not depend on the number of threads, and each piece runs a serial kernel or a
single-threaded BLAS call. So the cores are never oversubscribed, and results do not change with their number.
"""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import cache
from threading import Lock
from typing import Any, TypeVar

_T = TypeVar("_T")
_R = TypeVar("_R")
_limit: ContextVar[int | None] = ContextVar("threads", default=None)
_FIRST_PROCESS = os.getpid()


def thread_count() -> int:
    """Return how many threads may be used here: the limit in force, or else one for each core."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return _limit.get() or cores


def gdal_thread_count() -> int:
    """Return how many threads GDAL may use. A forked child inherits its pool without the threads, and would hang."""
    return thread_count() if os.getpid() == _FIRST_PROCESS else 1


@contextmanager
def using_threads(count: int | None) -> Iterator[None]:
    """Use ``count`` threads inside the block (None leaves the count as it is), and one for each BLAS call."""
    token = _limit.set(count or _limit.get())
    try:
        with _serial_blas:
            yield
    finally:
        _limit.reset(token)


def each_in_parallel(work: Callable[[_T], _R], items: Iterable[_T]) -> Iterator[_R]:
    """Yield ``work(item)`` in order, with a bounded number in flight. Nested calls run serially."""
    threads = thread_count()
    if threads == 1:
        yield from map(work, items)
        return

    def alone(item: _T) -> _R:
        _limit.set(1)
        return work(item)

    pending: deque[Future[_R]] = deque()
    with _serial_blas, ThreadPoolExecutor(threads) as pool:
        try:
            for item in items:
                pending.append(pool.submit(copy_context().run, alone, item))
                if len(pending) > 2 * threads:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()


def in_parallel(work: Callable[[_T], _R], items: Iterable[_T]) -> list[_R]:
    """Return ``work(item)`` for each item, in order."""
    items = list(items)
    return list(each_in_parallel(work, items)) if len(items) > 1 else [work(item) for item in items]


def slices(count: int, size: int) -> list[slice]:
    """Cut ``range(count)`` into pieces of at most ``size``."""
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


class _SerialBlas:
    """Holds BLAS to one thread while any of our blocks, on any thread, is open."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._depth = 0
        self._limiter: Any = None

    def __enter__(self) -> None:
        with self._lock:
            if self._depth == 0 and not _blas_loads_serial:
                self._limiter = _blas_controller().limit(limits=1)
            self._depth += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0 and self._limiter:
                self._limiter.restore_original_limits()


@cache
def _blas_controller() -> Any:
    import scipy.linalg  # noqa: F401  SciPy carries a BLAS of its own, which has to be loaded to be found.
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def load_blas_serial() -> None:
    """Have BLAS start with one thread. For a process that we own, before NumPy is imported."""
    global _blas_loads_serial
    if "numpy" not in sys.modules:
        for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
            os.environ[name] = "1"
        _blas_loads_serial = True


_blas_loads_serial = False
_serial_blas = _SerialBlas()
