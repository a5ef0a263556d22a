"""How hot loops are compiled: once, cached on disk, and free of the interpreter lock.

Under ``NUMBA_DISABLE_JIT=1`` nothing is compiled, and the same loops run as plain Python.
"""

import os
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from geointerp import feedback
from geointerp.numerics.fingerprints import fingerprint
from geointerp.numerics.llvm.building import Lowering, for_kernels
from geointerp.numerics.llvm.shortcuts import UNCOUNTED, with_quick_cache

_F = TypeVar("_F", bound=Callable[..., Any])
_IS_COMPILING = not numba.config.DISABLE_JIT  # type: ignore[attr-defined]
_MARK = "__of_"
_SECONDS_BETWEEN_NOTICES = 3
at_first_compile: list[Callable[[], object]] = []


def kernel(function: _F) -> _F:
    """Compile a loop. It runs on one thread; ``threads.in_parallel`` spreads calls over the cores.

    Fused multiply-add is the only liberty taken with arithmetic, so NaN keeps its meaning and sums keep their order.
    """
    return _compile(function, fastmath={"contract"})


def bare(function: _F) -> _F:
    """Compile a kernel that makes no arrays. It then counts no references, which in a tight loop can halve its time."""
    return _compile(function, fastmath={"contract"}, **UNCOUNTED)


def inlined(function: _F) -> _F:
    """Compile a small helper into the kernels that call it. It has no code of its own to cache."""
    return cast(_F, numba.njit(error_model="numpy", fastmath={"contract"}, inline="always")(function))


def reordered(function: _F) -> _F:
    """Compile a kernel whose sums may be taken in any order, so that they use the vector units."""
    return _compile(function, fastmath={"contract", "reassoc", "nsz"})


def instruction(lowering: Callable[..., Lowering]) -> Callable[[_F], _F]:
    """Declare an operation for which ``lowering`` writes the machine code. Only kernels can call it.

    The decorated function says the same in plain Python. It runs when nothing is compiled, and is otherwise kept as
    ``py_func``, as that of a kernel is.
    """

    def declare(plain: _F) -> _F:
        if not _IS_COMPILING:
            return plain
        compiled = for_kernels(lowering)
        compiled.py_func = plain
        # A fingerprint follows this name, and through that module reaches the lowering as well.
        compiled.__module__ = plain.__module__
        return cast(_F, compiled)

    return declare


def _uncompiled(function: _F) -> _F:
    """Silence NumPy's warnings, since compiled code overflows and divides by zero without a word."""

    @wraps(function)
    def run(*arguments: Any, **keywords: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*arguments, **keywords)

    return cast(_F, run)


def _compile(function: _F, **options: Any) -> _F:
    if not _IS_COMPILING:
        return _uncompiled(function)
    # The cached files are named after the function.
    function.__qualname__ += f"{_MARK}{fingerprint(function.__module__)}"
    options |= {"no_cfunc_wrapper": True}
    compile_with = numba.njit(cache=True, nogil=True, error_model="numpy", **options)
    try:
        return with_quick_cache(compile_with(function))
    except RuntimeError:
        # numba could write neither beside the source nor in the user's cache folder.
        numba.config.CACHE_DIR = _private_temporary_folder()  # type: ignore[attr-defined]
        return with_quick_cache(compile_with(function))


def _private_temporary_folder() -> str:
    """Return a folder that lasts between runs, unless someone else could have put code in it."""
    if hasattr(os, "getuid"):
        folder = Path(tempfile.gettempdir(), f"geointerp-kernels-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if found.st_uid == os.getuid() and not found.st_mode & 0o077:
            return str(folder)
    return tempfile.mkdtemp(prefix="geointerp-kernels-")


def _remove_outdated(compiled: Any) -> None:
    """Delete what other versions of this kernel left in the cache."""
    module = compiled.py_func.__module__.rpartition(".")[2]
    name = compiled.py_func.__qualname__
    if compiled.stats.cache_path is None:
        return
    for path in Path(compiled.stats.cache_path).glob(f"{module}.{name.partition(_MARK)[0]}{_MARK}*.nb[ic]"):
        if name not in path.name:
            with suppress(OSError):
                path.unlink()


class _CompileNotice(event.Listener):
    """Says why a first run is slow and how far it has got, and tidies the cache. A cached kernel raises no event."""

    started = 0.0
    said = 0.0

    def on_start(self, event: Any) -> None:
        """Tidy the kernel's cache, and tell the user at the first kernel and then every few seconds."""
        module = event.data["dispatcher"].py_func.__module__ or ""
        now = time.monotonic()
        if not module.startswith("geointerp"):
            return
        _remove_outdated(event.data["dispatcher"])
        if not self.started:
            self.started = self.said = now
            feedback.status("Compiling kernels for this machine. This happens once; later runs start at once.")
            for action in at_first_compile:
                action()
        elif now > self.said + _SECONDS_BETWEEN_NOTICES:
            self.said = now
            feedback.status(f"Compiling {module.partition('.')[2]}, after {now - self.started:.0f} s.")

    def on_end(self, event: Any) -> None:
        """Do nothing; numba requires the method."""


event.register("numba:compile", _CompileNotice())
