"""The container of a saved model: a zip of one JSON document, arrays and rasters."""

from __future__ import annotations

import hashlib
import io
import json
import math
import zipfile
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from geointerp.errors import InputError, LimitError
from geointerp.numerics.arrays import Floats, Integers

FORMAT = "geointerp-model"
VERSION = 1
DOCUMENT = "model.json"
MAX_DOCUMENT_BYTES = 64_000_000
MAX_BYTES = 4_000_000_000
MAX_MEMBERS = 50_000
# Members are written unpacked, so only a file that was zipped again can grow at all.
_MOST_GROWTH = 100
_ALWAYS_UNPACKED = 64_000_000  # bytes
_DATE = (1980, 1, 1, 0, 0, 0)
_UNIX = 3
_FLOATS = np.dtype("<f8")
_INTEGERS = np.dtype("<i8")

_T = TypeVar("_T")
Shape = tuple[int | None, ...]  # None stands for any length


class DamagedError(Exception):
    """What is wrong inside a saved model, as a clause."""


def require(holds: object, fault: str) -> None:
    """Refuse a saved model with this ``fault``, unless the condition holds."""
    if not holds:
        raise DamagedError(fault)


def entry(saved: Any, key: str, kind: type[_T]) -> _T:
    """Return the entry of a JSON object, which must be there and of this kind. A whole number serves as a float."""
    value: Any = saved.get(key) if isinstance(saved, dict) else None
    if kind is float and type(value) is int:
        value = float(value)
    require(type(value) is kind, f"its {key!r} is missing or of the wrong kind")
    return value


def optional(saved: Any, key: str, kind: type[_T]) -> _T | None:
    """Return the entry of a JSON object, or None if it is null or left out."""
    is_absent = isinstance(saved, dict) and saved.get(key) is None
    return None if is_absent else entry(saved, key, kind)


def texts(saved: Any, key: str) -> tuple[str, ...]:
    """Return an entry that lists texts."""
    found = entry(saved, key, list)
    require(all(isinstance(each, str) for each in found), f"its {key!r} is not a list of texts")
    return tuple(found)


class Writer:
    """Gathers the members of a file that will stand at ``path``. Each is named by its content, so is stored once."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.rasters: dict[object, dict[str, Any]] = {}  # the entries of those that are stored already
        self.inputs: list[Path] = []  # their files
        self._members: dict[str, bytes] = {}

    def add(self, content: bytes, suffix: str) -> str:
        """Store a member, and return its name."""
        name = hashlib.sha256(content).hexdigest()[:32] + suffix
        self._members[name] = content
        return name

    def floats(self, array: ArrayLike | None) -> str | None:
        """Store an array of numbers, if there is one, and return its member's name."""
        return None if array is None else self._array(array, _FLOATS)

    def integers(self, array: ArrayLike | None) -> str | None:
        """Store an array of whole numbers, if there is one, and return its member's name."""
        return None if array is None else self._array(array, _INTEGERS)

    def _array(self, array: ArrayLike, dtype: np.dtype) -> str:
        buffer = io.BytesIO()
        np.lib.format.write_array(buffer, np.asarray(array, dtype, order="C"), version=(1, 0), allow_pickle=False)
        return self.add(buffer.getvalue(), ".npy")

    def write(self, content: dict[str, Any], staged: Path) -> None:
        """Write the document and the members. No date, platform or compressor has a say in the bytes."""
        document = json.dumps({"format": FORMAT, "version": VERSION, **content}, indent=1, allow_nan=False).encode()
        members = {DOCUMENT: document, **dict(sorted(self._members.items()))}
        excess = _excess(len(document), sum(map(len, members.values())), len(members))
        if excess:
            raise LimitError(f"The model cannot be saved, since {excess}.")
        with zipfile.ZipFile(staged, "w") as archive:
            for name, member in members.items():
                info = zipfile.ZipInfo(name, _DATE)
                info.create_system = _UNIX
                info.external_attr = 0o644 << 16
                archive.writestr(info, member)


class Reader:
    """Reads the members of an open file, which is ``size`` bytes long, into memory. Nothing is unpacked to a disk."""

    def __init__(self, archive: zipfile.ZipFile, path: Path, size: int) -> None:
        self.path = path
        self.rasters: dict[str, Any] = {}  # those that are open already, by their entries
        self._archive = archive
        self._members = {each.filename: each for each in archive.infolist()}
        if DOCUMENT not in self._members:
            raise InputError(f"{path} is not a saved model: it is a zip with no {DOCUMENT}.")
        unpacked = sum(each.file_size for each in self._members.values())
        excess = _excess(self._members[DOCUMENT].file_size, unpacked, len(self._members))
        if unpacked > max(_ALWAYS_UNPACKED, _MOST_GROWTH * size):
            excess = f"it would unpack to over {_MOST_GROWTH} times its size"
        if excess:
            raise InputError(f"{path} cannot be a saved model, since {excess}.")

    def document(self) -> dict[str, Any]:
        """Return the document, if it is of this format and of a version that can be read."""
        try:
            content = json.loads(self.member(DOCUMENT), parse_constant=_no_constant)
        except (ValueError, RecursionError):
            raise DamagedError(f"its {DOCUMENT} is not valid JSON") from None
        found = content.get("format") if isinstance(content, dict) else None
        if found != FORMAT:
            raise InputError(f"{self.path} is not a {FORMAT} file: its 'format' is {found!r:.60}.")
        version = entry(content, "version", int)
        require(version >= 1, "its 'version' is below 1")
        if version > VERSION:
            raise InputError(
                f"{self.path} has format version {version!r:.20}, and this geointerp reads up to version {VERSION}. "
                "Upgrade it."
            )
        return content

    def member(self, name: str) -> bytes:
        """Return the content of a member."""
        require(name in self._members, f"it lacks the member {name!r:.60}")
        info = self._members[name]
        # The other methods unpack a whole piece at once, whatever size the zip states.
        require(info.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED), "it is packed by an unknown method")
        require(not info.flag_bits & 1, "it is encrypted")
        with self._archive.open(info) as file:
            return file.read(info.file_size)

    def floats(self, saved: Any, key: str, shape: Shape | None, *, finite: bool = True) -> Floats:
        """Return the array of numbers that an entry names. With a ``shape`` of None, any will do."""
        array = self._array(saved, key, _FLOATS, shape).astype(np.float64)
        require(not finite or np.isfinite(array).all(), f"its {key!r} has a number that is not finite")
        return array

    def integers(self, saved: Any, key: str, shape: Shape, low: int = 0, below: int = 2**62) -> Integers:
        """Return the array of whole numbers that an entry names, each of which is from ``low`` and under ``below``."""
        array = self._array(saved, key, _INTEGERS, shape).astype(np.int64)
        require(((array >= low) & (array < below)).all(), f"its {key!r} has a number that is out of range")
        return array

    def _array(self, saved: Any, key: str, dtype: np.dtype, wanted: Shape | None) -> np.ndarray:
        """Return an array whose header was checked first, so that it can ask for neither objects nor memory."""
        content = self.member(entry(saved, key, str))
        file = io.BytesIO(content)
        require(content.startswith(np.lib.format.magic(1, 0)), f"its {key!r} is not an array")
        np.lib.format.read_magic(file)
        shape, is_by_column, found = np.lib.format.read_array_header_1_0(file)
        require(found == dtype and not is_by_column, f"its {key!r} is an array of the wrong kind")
        is_whole = math.prod(shape) * dtype.itemsize == len(content) - file.tell()
        require(is_whole and (wanted is None or _agree(shape, wanted)), f"its {key!r} has the wrong shape")
        return np.frombuffer(content, dtype, offset=file.tell()).reshape(shape)


def _agree(shape: tuple[int, ...], wanted: Shape) -> bool:
    return len(shape) == len(wanted) and all(asked in (None, own) for own, asked in zip(shape, wanted, strict=True))


def _excess(document_bytes: int, all_bytes: int, members: int) -> str:
    """Return the clause that names the limit which a file is past; or nothing."""
    if document_bytes > MAX_DOCUMENT_BYTES:
        return f"its {DOCUMENT} is over {MAX_DOCUMENT_BYTES:,} bytes"
    if all_bytes > MAX_BYTES:
        return f"it holds over {MAX_BYTES:,} bytes"
    if members > MAX_MEMBERS:
        return f"it has over {MAX_MEMBERS:,} members"
    return ""


def _no_constant(name: str) -> None:
    raise ValueError(name)
