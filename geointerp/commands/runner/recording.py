"""The record with which a job's files start: the command, the version, and the options that shaped the result."""

import re
from pathlib import PurePosixPath, PureWindowsPath
from typing import Any

from geointerp._version import __version__
from geointerp.commands.runner.declaration import Kind, Options, Parameter, Task
from geointerp.core.summary import plain
from geointerp.geodata.paths import split_layer
from geointerp.geodata.record import Record
from geointerp.variogram.models import Variogram

# An address or a connection string, such as https://host/dem.tif?key=1 or PG:password=1, may hold a secret.
_CONNECTION = re.compile(r"^/vsi|://|^[A-Za-z_0-9]{2,}:.*[=\"/]")


def starting_record(task: Task, options: Options) -> Record:
    """Return the record of a run before it has read anything.

    Where and how the job ran is left out, so that the same input gives the same bytes.
    """
    given = {
        parameter.name: _recorded(getattr(options, parameter.name), parameter)
        for parameter in options.given()
        if not (parameter.kind.is_output or parameter.kind is Kind.SCHEDULER or parameter.name == "threads")
    }
    return Record(command=task.command, version=__version__, options=given)


def _recorded(value: Any, parameter: Parameter) -> Any:
    """Return an option's value in JSON's own types. A Python object is named by its type."""
    if isinstance(value, tuple):
        return [_recorded(item, parameter) for item in value]
    if isinstance(value, str) and (parameter.kind.may_name_a_file or parameter.kind is Kind.CRS):
        return _without_folders(value)
    if isinstance(value, str | int | float | Variogram):
        return plain(value)
    return f"<{type(value).__name__}>"


def _without_folders(source: str) -> str:
    """Return a relative path as it was typed, and only the file's name of any other: files get passed on."""
    name, layer = split_layer(source)
    if _CONNECTION.search(name):
        return "<address>"
    if PurePosixPath(name).is_absolute() or PureWindowsPath(name).is_absolute():
        name = PureWindowsPath(name).name
    return name if layer is None else f"{name}|layername={layer}"
