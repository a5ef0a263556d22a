"""Set-up: the locked libraries from the package index, and geointerp from the plugin's own copy.

geointerp itself is never asked for by name, since that name on PyPI belongs to another project. No module that set-up
uses imports QGIS, so the tests can run it under Wine.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from .. import catalog
from .building import Builder
from .fetching import Sources
from .home import Home, Record, python_in
from .process import EngineError


def install(feedback: Any, home: Home, sources: Sources, *, cluster: bool, rebuild: bool) -> str:
    """Return the Python of an engine that is up to date and has just made a map. The caller holds the set-up's lock.

    The engine in use is never changed. A new one is built beside it, and takes its place only once it works.
    """
    if sources.wheels and not any(Path(sources.wheels).glob("*.whl")):
        raise EngineError(f"There is no wheel (a .whl file) in {sources.wheels}.")
    home.folder.mkdir(parents=True, exist_ok=True)
    home.remove_unfinished()
    builder = Builder(feedback, home, sources)
    record = home.current()
    if record and not rebuild:
        cluster = cluster or record.has_cluster
    if record is None or rebuild or sources.python or not _serves(feedback, builder, home, record, cluster):
        record = _build(builder, record, cluster)
        home.adopt(record)
    home.remove_earlier(first=1)  # the unnumbered one takes no lock, so it is left for the next start of QGIS
    feedback.setProgress(100)
    return python_in(home.folder_of(record.number))


def _serves(feedback: Any, builder: Builder, home: Home, record: Record, cluster: bool) -> bool:
    if record.fingerprint != catalog.library().fingerprint or record.has_cluster != cluster:
        return False
    fault = builder.fault_in(python_in(home.folder_of(record.number)))
    if fault:
        feedback.pushWarning(f"A new engine is needed, since {fault}.")
    return not fault


def _build(builder: Builder, earlier: Record | None, cluster: bool) -> Record:
    library = catalog.library()
    requirements = [*library.requirements, *(library.cluster_requirements if cluster else [])]
    try:
        number, base = builder.build(requirements, earlier.base if earlier else [])
    except EngineError as error:
        if earlier is None:
            raise
        raise EngineError(f"{error}\nThe earlier engine is as it was.") from None
    return Record(number, library.fingerprint, cluster, base)
