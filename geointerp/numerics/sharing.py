"""Work that the fits, members or fields of one job have in common is done once. Results are the same without it."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum
from typing import Any, TypeVar, cast

import numpy as np

_T = TypeVar("_T")
_MOST_BYTES = 200_000_000  # of arrays kept for each topic; what comes later is not kept


class Topic(Enum):
    """The kinds of work that can be shared."""

    TABLES = "files that have been opened"
    GEOMETRY = "trees and orderings of samples"
    NEIGHBORS = "the neighbours of targets"
    PART_FITS = "the fits to the parts of a whole"


class _Store:
    def __init__(self) -> None:
        self.kept: dict[Hashable, Any] = {}
        self.bytes = 0


_stores: ContextVar[dict[Topic, _Store] | None] = ContextVar("shared work", default=None)


@contextmanager
def sharing(*topics: Topic) -> Iterator[None]:
    """Keep this work until the block ends, or an outer one that shares it too."""
    token = _stores.set({topic: _Store() for topic in topics} | (_stores.get() or {}))
    try:
        yield
    finally:
        _stores.reset(token)


def shared(topic: Topic, key: Callable[[], Hashable], make: Callable[[], _T]) -> _T:
    """Return what ``make`` returned before for this key, or else now. Nobody may change it."""
    store = (_stores.get() or {}).get(topic)
    if store is None:
        return make()
    if (name := key()) in store.kept:
        return cast(_T, store.kept[name])
    made = make()
    size = sum(each.nbytes for each in (made if isinstance(made, tuple) else [made]) if isinstance(each, np.ndarray))
    if store.bytes + size > _MOST_BYTES:
        return made
    store.bytes += size
    return cast(_T, store.kept.setdefault(name, made))
