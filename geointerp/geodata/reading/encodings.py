"""From a text file's bytes to UTF-8 with one kind of line end."""

import codecs
import re
from collections.abc import Sequence

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.reading.names import folded
from geointerp.remedies import option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1256", "cp1253", "cp1254", "cp1257", "cp1255", "cp874"),
    *("gb18030", "cp932", "cp949", "cp950", "cp850", "cp866", "mac_roman"),
)
_HEAD = 1 << 16
# What UTF-8 could not decode is kept as lone surrogates; these are the same bytes in cp1252.
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def as_utf8(data: bytes, label: str, encoding: str | None, expected: Sequence[str]) -> tuple[bytes, str]:
    """The text, ending in a line feed, and the name of the encoding that it had."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if marked and (not encoding or checked_encoding(encoding).startswith(marked)):
        encoding = marked
    if encoding := encoding or _unmarked_utf16(data[:_HEAD]):
        data = _decoded(data, checked_encoding(encoding), label).encode(errors="replace")
    elif data.isascii() or is_valid(data, "utf-8"):
        encoding = "utf-8"
    else:
        _require_text(data, label)
        text, encoding = _legacy(data.removeprefix(codecs.BOM_UTF8), label, expected)
        data = text.encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    _require_text(data, label)
    if b"\0" in data or b"\x1a" in data:
        data = data.translate(None, b"\0\x1a")
    if b"\r" in data:
        data = _line_feeds(data)
    return data if data.endswith(b"\n") else data + b"\n", encoding


def checked_encoding(encoding: str) -> str:
    try:
        "a".encode(encoding)
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise InputError(
            f"{option('encoding')} cannot be {encoding!r}. Give a name such as utf-8, cp1252 or cp1256."
        ) from None


def _line_feeds(data: bytes) -> bytes:
    # Two returns before a line feed are what a text-mode copy makes of a Windows line end.
    if b"\r\r\n" in data[:_HEAD]:
        data = data.replace(b"\r\r\n", b"\n")
    returns = data.count(b"\r")
    if returns == data.count(b"\r\n"):
        return data.replace(b"\r", b"")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _require_text(data: bytes, label: str) -> None:
    head = data[:_HEAD]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > 2 + len(head) / 100:
        raise InputError(f"{label} is not a text table, a workbook or a vector layer, or it is damaged.")


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) < len(head) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decoded(data: bytes, encoding: str, label: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{label} is not valid {encoding} at line {line}. Give its encoding with {option('encoding')}."
        ) from None


def is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _legacy(data: bytes, label: str, expected: Sequence[str]) -> tuple[str, str]:
    """A code page does not name itself. Digits are the same in all, so only names and labels are at stake."""
    mixed = data.decode("utf-8", "surrogateescape")
    stray = len(re.findall("[\udc80-\udcff]", mixed))
    if stray <= len(re.findall("[\x80-\ud7ff]", mixed)) / 2:
        feedback.note(f"{label} is UTF-8 but for {feedback.counted(stray, 'byte')}, read as cp1252.")
        return mixed.translate(_STRAY_BYTES), "utf-8"
    clues = [folded(word) for word in expected if not word.isascii()]
    for page in _CODE_PAGES if clues else ():
        head = folded(data[:_HEAD].decode(page, "replace"))
        if any(clue in head for clue in clues) and is_valid(data, page):
            feedback.note(
                f"{label} is read as {page}, in which it has the names that were asked for ({option('encoding')})."
            )
            return data.decode(page), page
    # Western text has an accent here and there; whole words of high bytes are another script.
    if re.search(rb"[\x80-\xff]{4}", data[: 16 * _HEAD]):
        feedback.warn(
            f"{label} is in a code page that cannot be told from its bytes. Numbers are read correctly, but names and "
            f"labels are garbled unless you give {option('encoding')}: cp1256 for Persian and Arabic, cp1251 for "
            "Cyrillic, gbk, cp932 or cp949 for Chinese, Japanese or Korean."
        )
    else:
        feedback.note(f"{label} is not UTF-8, and is read as cp1252, Western European ({option('encoding')}).")
    return data.decode("cp1252", "replace"), "cp1252"
