"""A new engine, from the first Python with which it can be installed and then makes a map."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import catalog
from .checking import fault_of
from .fetching import Fetcher, Sources
from .home import Home, python_in
from .process import Child, EngineError
from .pythons import advice, examined, find_pythons
from .targets import VERSIONS

_HERE = Path(__file__).parent
_PRINT_SITE_PACKAGES = "import sysconfig; print(sysconfig.get_path('purelib'))"
_NO_LIBRARIES = (
    "The libraries could not be installed; the lines above say why. Check the connection, the proxy under Options > "
    "Network, and the free disk space; or give a “Folder of wheels” that suits one of these Pythons."
)


class _Unfit(Exception):
    """Why one way of making the engine failed."""


class _NoLibraries(_Unfit):
    """The locked libraries could not be installed."""


class _NoMap(_Unfit):
    """The engine was installed, and made no right map."""


class _NoSqlite(_Unfit):
    """The environment's Python cannot import sqlite3."""


@dataclass(frozen=True)
class _Way:
    """One way to make an environment."""

    name: str
    command: list[str]  # to be followed by the folder
    base: list[str]  # the Python's own command; empty if uv chooses it
    borrowed: Path | None = None  # a DLL that the Python lacks outside QGIS


class Builder:
    """Builds an engine beside those that are in ``home``, and touches none of them."""

    def __init__(self, feedback: Any, home: Home, sources: Sources) -> None:
        self._feedback = feedback
        self._home = home
        self._sources = sources
        self._fetcher = Fetcher(feedback, sources, home.folder)
        self._faults: dict[str, _Unfit] = {}  # by the name of the way

    def build(self, requirements: list[str], earlier_base: Sequence[str]) -> tuple[int, list[str]]:
        """Return the number of an engine that works, and the Python that it was made from. A failure leaves nothing."""
        for way in self._ways(earlier_base):
            number = self._home.next_number()
            folder = self._home.folder_of(number)
            works = False
            try:
                self._make(way, folder, requirements)
                works = True
                return number, way.base
            except _Unfit as fault:
                self._faults[way.name] = fault
                self._feedback.pushWarning(f"{way.name}: {fault}")
            finally:
                if not works:
                    shutil.rmtree(folder, ignore_errors=True)
        faults = [f"{name}: {fault}" for name, fault in self._faults.items()]
        raise EngineError("\n".join([self._verdict(), *faults]))

    def fault_in(self, python: str) -> str:
        """Compile an engine's kernels and have it make a map. Return what went wrong; blank if nothing did."""
        if fault := fault_of(python, self._feedback):
            return f"the engine {fault}"
        steps = (
            ("Compiling the kernels", 60, ["-m", "geointerp.warmup"]),
            ("Making a test map", 90, [str(_HERE / "proof.py")]),
        )
        for stage, percent, words in steps:
            self._begin(stage, percent)
            if not self._fetcher.succeeds([python, *words]):
                last_words = self._fetcher.printed[-1] if self._fetcher.printed else "it printed nothing"
                return f"the engine failed while {stage.lower()} ({last_words})"
        return ""

    def _make(self, way: _Way, folder: Path, requirements: list[str]) -> None:
        python = python_in(folder)
        self._begin("Making an environment", 2)
        if not self._fetcher.succeeds([*way.command, str(folder)]):
            raise _Unfit("it could not make an environment")
        packages = self._site_packages(folder)
        shutil.copyfile(_HERE / "starting.py", packages / "_geointerp_starting.py")
        (packages / "_geointerp_starting.pth").write_text("import _geointerp_starting\n", encoding="ascii")
        if way.borrowed:
            (folder / "DLLs").mkdir()
            shutil.copyfile(way.borrowed, folder / "DLLs" / way.borrowed.name)
        # These standard modules rest on libraries outside Python.
        if fault := examined([python], "ctypes, ssl", self._feedback).fault:
            raise _Unfit(fault)
        if fault := examined([python], "sqlite3", self._feedback).fault:
            raise _NoSqlite(fault)
        self._begin("Installing the scientific libraries", 5)
        if not self._fetcher.install_wheels(folder, requirements):
            raise _NoLibraries("the libraries could not be installed")
        self._begin("Installing geointerp", 55)
        # It is pure Python, so a copy installs it, with no build tools to download.
        shutil.copytree(catalog.FOLDER / "library" / "geointerp", packages / "geointerp", copy_function=shutil.copyfile)
        if fault := self.fault_in(python):
            raise _NoMap(fault)

    def _site_packages(self, folder: Path) -> Path:
        try:
            child = Child([python_in(folder), "-c", _PRINT_SITE_PACKAGES])
        except EngineError as error:
            raise _Unfit(str(error)) from None
        if child.follow(self._feedback) or not child.lines:
            raise _Unfit("the Python of its environment does not run")
        packages = Path(child.lines[-1])
        if not packages.resolve().is_relative_to(folder.resolve()):
            raise _Unfit(f"its environment would install into {packages}")
        return packages

    def _ways(self, earlier_base: Sequence[str]) -> Iterator[_Way]:
        """Yield the Pythons that are here, then those of uv, and last QGIS's own with the DLL that it lacked."""
        pythons = find_pythons(self._feedback, self._sources.python, earlier_base)
        self._faults |= {str(python): _Unfit(python.fault) for python in pythons if python.fault}
        # pip is added later, and only if it is needed.
        ways = [
            _Way(str(python), [*python.command, "-m", "venv", "--without-pip"], python.command)
            for python in pythons
            if not python.fault
        ]
        yield from ways
        fetcher = self._fetcher
        if fetcher.uv:  # it needs no venv module, and knows of the Pythons that it has fetched before
            locked = f">={min(VERSIONS)},<={max(VERSIONS)}.99"
            yield _Way("uv", [fetcher.uv, "venv", "--no-project", "--no-python-downloads", "--python", locked], [])
        if self._sources.may_download_python and not self._sources.python:
            if not fetcher.uv:
                fetcher.fetch_uv(pythons)
            fetcher.keep_pythons_here()
            yield from self._downloading_ways()
        sqlite = _qgis_sqlite()
        for way in ways:
            if sqlite and isinstance(self._faults[way.name], _NoSqlite):
                yield _Way(f"{way.name}, with a copy of {sqlite}", way.command, way.base, sqlite)

    def _downloading_ways(self) -> Iterator[_Way]:
        if not self._fetcher.uv:
            self._faults["uv"] = _Unfit("it could not be fetched")
            return
        # The full name, since on Windows for ARM only the x86-64 Python has wheels of everything.
        wanted = f"cpython-{VERSIONS[0]}-windows-x86_64-none" if os.name == "nt" else VERSIONS[0]
        # Without the preference uv would take a Python of this computer's, which has failed already.
        command = [self._fetcher.uv, "venv", "--no-project", "--python-preference", "only-managed", "--python", wanted]
        yield _Way(f"Python {VERSIONS[0]} from uv", command, [])

    def _verdict(self) -> str:
        kinds = {type(fault) for fault in self._faults.values()}
        if _NoMap in kinds:
            return (
                "The engine was installed, but could not make a test map; the lines above say why. "
                "Run this again with another Python, and report the fault with this log."
            )
        if _NoLibraries in kinds:
            return _NO_LIBRARIES
        return f"Found no Python that can hold the engine. {advice()}, and run this again."

    def _begin(self, stage: str, percent: int) -> None:
        self._feedback.setProgressText(stage)
        self._feedback.setProgress(percent)


def _qgis_sqlite() -> Path | None:
    """QGIS for Windows keeps the SQLite of its Python among its own libraries, which an engine must not see."""
    root = os.environ.get("OSGEO4W_ROOT")
    if root and Path(root, "bin", "sqlite3.dll").is_file():
        return Path(root, "bin", "sqlite3.dll")
    return None
