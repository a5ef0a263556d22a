"""Shortcuts through numba's internals. Each only saves time, and is left out where numba may differ."""

from functools import cache
from typing import Any

import numba

_IS_TESTED = numba.__version__.split(".")[:2] == ["0", "68"]


def _option_to_count_no_references() -> dict[str, bool]:
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {"_nrt": False} if hasattr(CPUTargetOptions, "_nrt") else {}


UNCOUNTED = _option_to_count_no_references()


@cache
def _name_the_runtime() -> None:
    from llvmlite import binding
    from numba.core.runtime import _nrt_python  # type: ignore[attr-defined]

    for name, address in _nrt_python.c_helpers.items():
        binding.add_symbol(name if name.startswith("_") else f"NRT_{name}", address)


def with_quick_cache(compiled: Any) -> Any:
    """Have a kernel load its machine code without first setting up numba's compiler, a quarter of a short run.

    Cached code needs only the functions that numba's runtime has in C, and a miss sets the compiler up as usual.
    """
    if not _IS_TESTED or not hasattr(compiled, "_cache"):
        return compiled
    stored = compiled._cache
    usual = stored.load_overload

    def load_overload(signature: Any, context: Any) -> Any:
        try:
            _name_the_runtime()
            return stored._load_overload(signature, context)
        except (AttributeError, TypeError, OSError):
            return usual(signature, context)

    stored.load_overload = load_overload
    return compiled
