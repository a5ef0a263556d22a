"""Saved models: JSON with a format name and a version, never pickle."""

import json
import os
import secrets
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from geointerp.errors import InputError, OutputError

_MAX_BYTES = 1_000_000
# Windows allows a folder 247 characters and a file 259. This leaves room for a sidecar's ending, or a file inside.
_SHORT_PATH = 230
_NUMBERS = ("offset", "power", "metres_per_unit", "cell_size")
_CHOICES = {"transform": ("log", "box-cox", "normal-score"), "drift": ("linear", "quadratic")}


@dataclass(frozen=True, kw_only=True)
class FittedTo:
    """What a saved model describes. None is no transform, drift or trend, and an unknown field or unit."""

    field: str | None = None
    transform: str | None = None
    offset: float | None = None
    power: float | None = None
    drift: str | None = None
    trend: str | None = None
    covariates: tuple[str, ...] = ()
    unit: str | None = None
    metres_per_unit: float | None = None
    cell_size: float | None = None  # of a lattice, in that unit


def fitted_to_entry(fitted_to: FittedTo | None) -> dict[str, Any]:
    """Its part of a document."""
    return {} if fitted_to is None else {"fitted_to": {k: v for k, v in asdict(fitted_to).items() if v is not None}}


def read_fitted_to(document: dict[str, Any]) -> FittedTo | None:
    saved = document.get("fitted_to")
    if saved is None:
        return None
    if not isinstance(saved, dict):
        raise InputError(f"A saved model's 'fitted_to' must hold names and values, not {saved!r:.40}.")
    saved = {name: value for name, value in saved.items() if value is not None}
    for name, value in saved.items():
        if not _is_usable(name, value):
            raise InputError(f"A saved model's 'fitted_to' cannot have {name!r:.40} set to {value!r:.40}.")
    return FittedTo(**{**saved, "covariates": tuple(saved.get("covariates", ()))})


def _is_usable(name: str, value: object) -> bool:
    if name == "covariates":
        return isinstance(value, list) and all(isinstance(each, str) for each in value)
    if name in _NUMBERS:
        least = {"offset": -1e100, "power": 0}.get(name, 1e-100)
        return isinstance(value, int | float) and not isinstance(value, bool) and least <= value <= 1e100
    is_known = name in {each.name for each in fields(FittedTo)}
    return is_known and isinstance(value, str) and value in _CHOICES.get(name, (value,))


def expanded(path: str | os.PathLike[str]) -> Path:
    """With ~ as the home folder. Path's own method raises on a name such as ~zinc.tif, which is a legal one."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def unlimited(path: Path) -> Path:
    """Return ``path``; or, if it is near Windows's limit of 259 characters, the name for it that has no such limit.

    This is for our own hidden files, whose names are longer than those that the user chose.
    """
    name = os.path.abspath(path)  # noqa: PTH100 - it also removes "..", which such a name may not hold
    if os.name != "nt" or len(name) <= _SHORT_PATH or name.startswith(("\\\\?\\", "\\\\.\\")):
        return path
    if name.startswith("\\\\"):
        return Path(f"\\\\?\\UNC{name[1:]}")
    return Path(f"\\\\?\\{name}")


def document_text(name: str, version: int, content: dict[str, Any]) -> str:
    return json.dumps({"format": name, "version": version, **content}, indent=2, allow_nan=False) + "\n"


def read_document(path: str | os.PathLike[str], name: str, version: int) -> dict[str, Any]:
    """The content of a file of format ``name``, in a version up to ``version``."""
    try:
        with expanded(path).open("rb") as file:
            raw = file.read(_MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from None
    if len(raw) > _MAX_BYTES:
        raise InputError(f"{path} is over {_MAX_BYTES:,} bytes, too large for a saved model.")
    try:
        content = json.loads(raw)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}.") from None
    found = content.get("format") if isinstance(content, dict) else None
    if found != name:
        raise InputError(f"{path} is not a {name} file: its 'format' is {found!r:.60}.")
    saved = content.get("version")
    if type(saved) not in (int, float) or not saved >= 1 or saved % 1:
        raise InputError(f"The 'version' in {path} must be a whole number, not {saved!r:.20}.")
    if saved > version:
        raise InputError(
            f"{path} has format version {saved!r:.20}, and this geointerp reads up to version {version}. Upgrade it."
        )
    return content


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Replace a file whole or not at all."""
    target = expanded(path)
    partial = unlimited(target.with_name(f".geointerp.{secrets.token_hex(8)}.partial"))
    try:
        try:
            with partial.open("w", encoding="utf-8") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise OutputError(f"Cannot write {path}: {error.strerror}.") from None
