"""Which Python holds the engine."""

from __future__ import annotations

import os
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsSettings

from .. import catalog
from .checking import fault_of
from .home import Home, Record, python_in
from .process import EngineError

PYTHON_SETTING = "GEOINTERP_PYTHON"
_SET_UP = "Run “Set up engine”, in the Plugins menu or the Processing Toolbox, under geointerp"


@dataclass(frozen=True)
class NamedEngine:
    """An engine of the user's own."""

    python: str
    origin: str  # where it was named


def named_engine() -> NamedEngine | None:
    """Return the engine that the user has named in place of the managed one, if any."""
    if python := os.environ.get(PYTHON_SETTING):
        return NamedEngine(python, f"the environment variable {PYTHON_SETTING}")
    if python := QgsSettings().value(f"Processing/Configuration/{PYTHON_SETTING}", "", type=str):
        return NamedEngine(python, "the setting under Options > Processing > Providers > geointerp")
    return None


def profile_home() -> Home:
    """Return the place of the engines that set-up makes for this QGIS profile."""
    return Home(Path(QgsApplication.qgisSettingsDirPath(), "geointerp").absolute())


def remove_earlier_engines() -> None:
    """Start to remove the engines that were still running when set-up replaced them. It takes seconds."""
    threading.Thread(target=profile_home().remove_earlier, daemon=True).start()


def lack_of_engine() -> str:
    """Return why no tool can run, as far as can be told without starting anything; blank if one may."""
    if named_engine():
        return ""
    return _lack_in(profile_home().current())


def _lack_in(record: Record | None) -> str:
    if record is None:
        return "The engine that does the work is not installed yet. Setting it up takes a few minutes, once."
    if record.fingerprint != catalog.library().fingerprint:
        return "The engine is out of date: it came with another version of the plugin."
    return ""


def checked_engine(feedback: Any) -> str:
    """Return the Python to run the engine with, once it is known to fit the tools."""
    if named := named_engine():
        python = os.path.expanduser(named.python)  # noqa: PTH111 - a bare name stays one, for PATH to resolve
        python = str(Path(python).absolute()) if Path(python).is_file() else python
        if fault := fault_of(python, feedback):
            raise EngineError(
                f"The engine in {named.python} {fault}. Install this version of geointerp there; or clear "
                f"{named.origin}, and run “Set up engine”."
            )
        return python
    home = profile_home()
    record = home.current()
    if (lack := _lack_in(record)) or record is None:
        raise EngineError(f"{lack} {_SET_UP}.")
    python = python_in(home.folder_of(record.number))
    if fault := fault_of(python, feedback):
        raise EngineError(f"The engine {fault}. {_SET_UP}.")
    return python
