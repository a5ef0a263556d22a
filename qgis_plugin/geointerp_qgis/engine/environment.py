"""The environment variables of a child process, without what would lead it into QGIS's Python and libraries."""

from __future__ import annotations

import os
import sys
from pathlib import Path

_REMOVED = {
    *("PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "GDAL_DRIVER_PATH", "GEOTIFF_CSV", "QT_PLUGIN_PATH"),
    *("VIRTUAL_ENV", "__PYVENV_LAUNCHER__", "MPLBACKEND"),
    # These would have pip install somewhere else than in the engine's environment.
    *("PIP_USER", "PIP_TARGET", "PIP_PREFIX", "PIP_ROOT"),
}
_PATH_LISTS = {
    *("PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "DYLD_FALLBACK_LIBRARY_PATH", "DYLD_FRAMEWORK_PATH"),
    *("SSL_CERT_FILE", "SSL_CERT_DIR", "CURL_CA_BUNDLE", "REQUESTS_CA_BUNDLE"),
}
_SHARED_PREFIXES = {Path(each) for each in ("/", "/usr", "/usr/local", "/opt/local", "/opt/homebrew")}


def child_environment() -> dict[str, str]:
    """Return this process's variables, less those that belong to QGIS."""
    roots = _qgis_folders()
    environment = {}
    for name, value in os.environ.items():
        if name.upper().startswith("PYTHON") or name.upper() in _REMOVED:
            continue
        if name.upper() in _PATH_LISTS:
            value = os.pathsep.join(part for part in value.split(os.pathsep) if not _is_inside(part, roots))
            if not value:
                continue
        environment[name] = value
    return {**environment, "PYTHONUTF8": "1", "PYTHONUNBUFFERED": "1", "PYTHONSAFEPATH": "1"}


def _qgis_prefix() -> str:
    """Set-up also runs in a QGIS's Python without QGIS itself, where only the variable of its launcher tells."""
    if core := sys.modules.get("qgis.core"):
        return str(core.QgsApplication.prefixPath())
    return os.environ.get("QGIS_PREFIX_PATH", "")


def _qgis_folders() -> list[Path]:
    """Where QGIS keeps libraries of its own. A distribution's QGIS, in /usr, has none."""
    prefix = Path(_qgis_prefix() or "/").resolve()
    bundles = [folder for folder in Path(sys.executable or "/").parents if folder.suffix == ".app"]
    osgeo = [Path(root).resolve() for root in [os.environ.get("OSGEO4W_ROOT")] if root]
    return [folder for folder in (prefix, *bundles, *osgeo) if folder not in _SHARED_PREFIXES and folder.name]


def _is_inside(entry: str, roots: list[Path]) -> bool:
    return any(Path(os.path.realpath(entry)).is_relative_to(root) for root in roots)
