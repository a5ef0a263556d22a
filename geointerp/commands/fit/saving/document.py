"""The whole of a saved model, written and read."""

from __future__ import annotations

import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from shapely.errors import ShapelyError

from geointerp import feedback
from geointerp._version import __version__
from geointerp.commands.fit.kept import Kept
from geointerp.commands.fit.saving.archive import DamagedError, Reader, Writer, entry, texts
from geointerp.commands.fit.saving.options import Origin, read_options, write_options
from geointerp.commands.fit.saving.rebuilding import rebuilt
from geointerp.commands.fit.saving.values import read_value, write_value
from geointerp.commands.options.fitting import FitOptions
from geointerp.documents import expanded
from geointerp.errors import InputError, LimitError
from geointerp.geodata.writing.outputs import Outputs

# What a zip's reader, a constructor or an engine raises when it is handed something that no model has.
_OF_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, ShapelyError),
    *(ValueError, TypeError, LookupError, AttributeError, ArithmeticError, AssertionError, RuntimeError),
)


@dataclass(frozen=True)
class Contents:
    """What a fitted model is made of."""

    options: FitOptions
    origin: Origin
    kept: Mapping[str, Kept]
    summary: dict[str, Any]
    text: str


def write_model(path: str | os.PathLike[str], contents: Contents) -> None:
    """Write a model whole or not at all, and never over a file that it was made from."""
    writer = Writer(_path_of(path))
    with feedback.recording(quiet=True):
        content = {
            "geointerp": __version__,
            "options": write_options(contents.origin, writer),
            "values": [write_value(name, kept, writer) for name, kept in contents.kept.items()],
            "summary": contents.summary,
            "text": contents.text,
        }
    with Outputs([*contents.origin.paths, *writer.inputs], "fit") as outputs:
        writer.write(content, outputs.stage(path))


def read_model(path: str | os.PathLike[str]) -> Contents:
    """Return the contents of a saved model, with its engines fitted again. A change in its answers is warned of."""
    file = _path_of(path)
    with _opened(file) as archive, _refusing_damage(file):
        reader = Reader(archive, file, file.stat().st_size)
        document = reader.document()
        summary = entry(document, "summary", dict)
        text = entry(document, "text", str)
        texts(summary, "notes")
        earlier = texts(summary, "warnings")
        options = read_options(document, reader)
        values = [read_value(each, reader) for each in entry(document, "values", list)]
        kept, warnings = rebuilt(options, values, entry(document, "geointerp", str))
    for warning in warnings:
        feedback.warn(warning)
    # The options hold only the labels of files. Those that the model still reads are the rasters outside it.
    linked = tuple(str(each) for each in reader.rasters.values() if isinstance(each, str))
    origin = replace(Origin.of(options), paths=linked)
    return Contents(options, origin, kept, {**summary, "warnings": [*earlier, *warnings]}, text)


def _path_of(path: Any) -> Path:
    if not (isinstance(path, str | os.PathLike) and os.fspath(path)):
        raise InputError(f"A saved model needs a file name, not {path!r:.60}.")
    return expanded(path)


def _opened(file: Path) -> zipfile.ZipFile:
    try:
        if file.exists() and not file.is_file():
            raise InputError(f"Cannot read {file}: it is a folder or a device, not a file.")
        return zipfile.ZipFile(file)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Cannot read {file}: {error.strerror or error}.") from None
    except _OF_DAMAGE:
        raise InputError(f"{file} is not a model that FittedModel.save wrote, or it is damaged or cut short.") from None


@contextmanager
def _refusing_damage(file: Path) -> Iterator[None]:
    """Turn whatever a file's content makes go wrong into a short error that names the file."""
    try:
        yield
    except DamagedError as error:
        raise InputError(f"The saved model {file} is damaged: {error}.") from None
    except InputError as error:
        if str(file) in error.cause:
            raise
        raise InputError(f"The saved model {file} cannot be used. {error.cause}") from None
    except MemoryError:
        raise LimitError(f"There is too little memory to load {file}.") from None
    except _OF_DAMAGE as error:
        raise InputError(f"The saved model {file} is damaged ({error!s:.120}).") from error
