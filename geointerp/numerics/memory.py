"""Refuse at once what would not fit in memory."""

from pathlib import Path

from geointerp.errors import LimitError


def free_memory() -> int:
    """Return the bytes that this process could still take, also inside a container."""
    import psutil

    free = psutil.virtual_memory().available
    try:
        return min(free, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    except (OSError, ValueError):
        return free


def require_memory(size: float, what: str, remedy: str) -> None:
    """Raise LimitError if ``what``, which needs ``size`` bytes, would not fit."""
    if size > 2**28 and size > (free := free_memory()):
        raise LimitError(
            f"{what} needs about {size / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB are free. {remedy}"
        )
