"""Microsoft's C++ runtime, which numba's wheel needs and does not carry, and which a new PC may lack."""

import sys
import warnings
from importlib.util import find_spec
from pathlib import Path

_NAME = "msvcp140.dll"
_REMEDY = (
    f"This computer lacks {_NAME}, without which numba cannot be imported. Install Microsoft's Visual C++ "
    "Redistributable for x64."
)


def load_cpp_runtime() -> None:
    """Load the system's runtime, or else the copy in scikit-learn's wheel. Later libraries then find it by its name."""
    if sys.platform != "win32":
        return
    import ctypes

    for name in (_NAME, *_copies()):
        try:
            ctypes.WinDLL(name)
        except OSError:
            continue
        return
    warnings.warn(_REMEDY, RuntimeWarning, stacklevel=2)


def _copies() -> list[str]:
    package = find_spec("sklearn")
    if package is None or package.origin is None:
        return []
    return [str(Path(package.origin).parent / ".libs" / _NAME)]
