"""A digest of everything that a kernel's machine code is made from.

numba compiles the kernels and constants that a kernel uses into it, yet renews its cache only when the kernel's own
file changes. With this digest in the cached file's name, code from an earlier edit or release is never found.
"""

import hashlib
import sys
from functools import cache
from pathlib import Path
from types import ModuleType

import numpy as np


@cache
def fingerprint(module_name: str) -> str:
    """Return a digest of a module's source, its constants, and in turn every module that lends it compiled code."""
    module = sys.modules[module_name]
    package = module_name.partition(".")[0]
    digest = hashlib.blake2b(Path(str(module.__file__)).read_bytes(), digest_size=6)
    lenders = set()
    for name, value in sorted(vars(module).items()):
        if name.isupper() and isinstance(value, int | float | np.number):
            digest.update(f"{name}={value!r}".encode())
        elif (home := _home(value)) != module_name and home.partition(".")[0] == package:
            lenders.add(home)
    for lender in sorted(lenders):
        digest.update(fingerprint(lender).encode())
    return digest.hexdigest()


def _home(value: object) -> str:
    """Return the module that defines ``value`` if it can shape a kernel, and otherwise ''.

    Those that can are a kernel, an instruction, a named tuple, a decorator, a function that writes LLVM, and a module.
    """
    if isinstance(value, ModuleType):
        return value.__name__
    is_compiled = type(value).__module__.startswith("numba")
    is_record = isinstance(value, type) and issubclass(value, tuple)
    home = str(getattr(value, "__module__", ""))
    writes_code = home.endswith(".compiled") or ".llvm." in home
    return home if is_compiled or is_record or writes_code else ""
