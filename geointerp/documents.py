"""Saved models: JSON with a format name and a version, never pickle."""

import json
import os
from pathlib import Path
from typing import Any

from geointerp.errors import InputError, OutputError

_MAX_BYTES = 1_000_000


def document_text(name: str, version: int, content: dict[str, Any]) -> str:
    return json.dumps({"format": name, "version": version, **content}, indent=2, allow_nan=False) + "\n"


def read_document(path: str | os.PathLike[str], name: str, version: int) -> dict[str, Any]:
    """The content of a file of format ``name``, in a version up to ``version``."""
    try:
        with Path(path).expanduser().open("rb") as file:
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
    target = Path(path).expanduser()
    partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
    try:
        try:
            partial.write_text(text, encoding="utf-8")
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise OutputError(f"Cannot write {path}: {error.strerror}.") from None
