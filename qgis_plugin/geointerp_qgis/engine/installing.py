"""The managed environment: the requirements from the package index, and the library from the plugin's own copy.

geointerp itself is never asked for by name, since that name on PyPI belongs to another project.
"""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QLockFile

from .. import catalog
from .locating import fault_of, managed_folder, managed_python, stamp
from .process import Cancelled, Child, EngineError
from .pythons import find_uv, usable_pythons

_PRINT_SITE_PACKAGES = "import sysconfig; print(sysconfig.get_path('purelib'))"


def install(feedback: Any, *, base: str, cluster: bool, rebuild: bool) -> str:
    """Make the environment or bring it up to date, and return its Python."""
    folder = managed_folder()
    folder.parent.mkdir(parents=True, exist_ok=True)
    lock = QLockFile(str(folder.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # it is stale only when its process has gone
    if not lock.tryLock(0):
        raise EngineError("The engine is already being set up in this profile. Wait for that to finish.")
    uv = None if base else find_uv()
    is_new = False
    try:
        if rebuild or base or not _runs(managed_python(), feedback):
            _make_environment(feedback, uv, base)
            is_new = True
        _fill_environment(feedback, uv, cluster)
    except (Cancelled, EngineError, OSError):
        if is_new:
            shutil.rmtree(folder, ignore_errors=True)
        raise
    finally:
        lock.unlock()
    return managed_python()


def _runs(python: str, feedback: Any) -> bool:
    """It will not if the Python that it was made from has been removed or upgraded."""
    return Path(python).is_file() and not Child([python, "-c", "import ssl"]).follow(feedback)


def _make_environment(feedback: Any, uv: str | None, base: str) -> None:
    _stage(feedback, "Making a Python environment", 0)
    folder = str(managed_folder())
    if uv and _try_making([uv, "venv", "--no-project", "--python", ">=3.11", folder], feedback):
        return
    for python in usable_pythons(feedback, base):
        if _try_making([*python, "-m", "venv", folder], feedback):
            return


def _try_making(command: list[str], feedback: Any) -> bool:
    folder, is_made = managed_folder(), False
    if folder.exists():
        shutil.rmtree(folder)
    try:
        is_made = not _run(command, feedback) and _runs(managed_python(), feedback)
    finally:
        if not is_made:
            shutil.rmtree(folder, ignore_errors=True)
    return is_made


def _fill_environment(feedback: Any, uv: str | None, cluster: bool) -> None:
    library, python = catalog.library(), managed_python()
    _stage(feedback, "Installing the scientific libraries", 10)
    requirements = [*library.requirements, *(library.cluster_requirements if cluster else [])]
    if not _install_wheels(requirements, uv, feedback):
        raise EngineError(
            "The libraries could not be installed; the lines above say why. Check the connection and the free disk "
            "space. Behind a proxy, set HTTPS_PROXY under Options > System > Environment. If a library has no wheel "
            "for this Python, give another under “Python to build it with”."
        )
    _stage(feedback, "Installing geointerp", 55)
    stamp().unlink(missing_ok=True)
    _copy_library(python, feedback)
    _stage(feedback, "Compiling the kernels", 60)
    if _run([python, "-m", "geointerp.warmup"], feedback):
        raise EngineError("The engine was installed but does not run; the lines above say why. Try “Start afresh”.")
    if fault := fault_of(python, feedback):
        raise EngineError(f"The engine {fault}. Try “Start afresh”.")
    stamp().write_text(library.fingerprint, encoding="utf-8")
    feedback.setProgress(100)


def _install_wheels(requirements: list[str], uv: str | None, feedback: Any) -> bool:
    """pip is tried after uv too, since uv does not read the mirror or the certificates that pip is set up with."""
    python, wanted = managed_python(), ["--only-binary", ":all:", *requirements]
    if uv and not _run([uv, "pip", "install", "--python", python, *wanted], feedback):
        return True
    _run([python, "-m", "ensurepip"], feedback)  # an environment that uv made has no pip
    return not _run([python, "-m", "pip", "install", "--no-input", *wanted], feedback)


def _copy_library(python: str, feedback: Any) -> None:
    """It is pure Python, so a copy installs it, with no build tools to download."""
    child = Child([python, "-c", _PRINT_SITE_PACKAGES])
    if child.follow(feedback) or not child.lines:
        raise EngineError("The engine's Python does not run. Try “Start afresh”.")
    target = Path(child.lines[-1], "geointerp")
    if not target.resolve().is_relative_to(managed_folder().resolve()):
        raise EngineError(f"The engine's environment is damaged: it installs into {target.parent}. Try “Start afresh”.")
    if target.exists():
        shutil.rmtree(target)
    shutil.copytree(catalog.FOLDER / "library" / "geointerp", target)


def _stage(feedback: Any, text: str, percent: int) -> None:
    feedback.setProgressText(text)
    feedback.setProgress(percent)


def _run(command: list[str], feedback: Any) -> int:
    feedback.pushCommandInfo(" ".join(command))
    return Child(command, managed_folder().parent).follow(feedback, feedback.pushConsoleInfo)
