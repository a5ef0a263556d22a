"""Where the records of delimited text begin and how many cells each has, found without parsing the cells.

pandas pads a short row and, when asked for some columns only, cuts a long one, both without a word. It also lets a
stray quote swallow the rows that follow. So the structure is established here first.
"""

import csv
import re
from dataclasses import dataclass

import numpy as np

from geointerp.numerics.arrays import Integers

SPACES = " "  # as a delimiter: any run of spaces and tabs
_QUOTE, _LINE_FEED = ord('"'), ord("\n")
_BLOCK = 1 << 18
_SPACED_CELL = re.compile(rb'"(?:[^"]|"")*"(?!\S)|\S+')


@dataclass(frozen=True)
class Records:
    """Text with well-formed quotes, and a one-byte delimiter."""

    data: bytes
    delimiter: str
    ends: Integers  # of each record: the position of its line feed
    widths: Integers

    def __len__(self) -> int:
        return len(self.ends)

    def start(self, index: int) -> int:
        return int(self.ends[index - 1]) + 1 if index else 0

    def raw(self, index: int) -> bytes:
        return self.data[self.start(index) : self.ends[index]]

    def cells(self, index: int) -> list[str]:
        text = self.raw(index).decode(errors="replace")
        if '"' not in text or len(text) >= csv.field_size_limit():
            return text.split(self.delimiter)
        return next(csv.reader([text], delimiter=self.delimiter))


def split_records(data: bytes, delimiter: str) -> Records:
    if delimiter == SPACES:
        data, delimiter = _tabbed(data), "\t"
    elif len(delimiter.encode()) > 1:
        data, delimiter = data.replace(delimiter.encode(), b"\x1f"), "\x1f"
    found = _scan(data, ord(delimiter))
    return Records(data, delimiter, *found) if found else split_records(_requoted(data, delimiter.encode()), delimiter)


def _scan(data: bytes, delimiter: int) -> tuple[Integers, Integers] | None:
    """Each record's end and width, or None if some quote does not enclose a cell. In blocks that fit the cache."""
    text, has_quotes = np.frombuffer(data, np.uint8), b'"' in data
    is_border = np.zeros(256, bool)
    is_border[[delimiter, _LINE_FEED, _QUOTE]] = True
    ends, totals, passed, inside = [], [], 0, False
    for start in range(0, len(text), _BLOCK):
        block = text[start : start + _BLOCK]
        is_mark = (block == delimiter) | (block == _LINE_FEED)
        breaks = np.flatnonzero(is_mark | (block == _QUOTE) if has_quotes else is_mark)
        if has_quotes and len(breaks):
            is_quote = block[breaks] == _QUOTE
            quoted = np.logical_xor.accumulate(is_quote) ^ inside
            # The text ends in a line feed, which also stands before a quote at position 0.
            if not is_border[text[start + breaks[is_quote] + np.where(quoted[is_quote], -1, 1)]].all():
                return None
            breaks, inside = breaks[~(quoted | is_quote)], bool(quoted[-1])
        last = np.flatnonzero(block.take(breaks) == _LINE_FEED)
        ends.append(breaks.take(last) + start)
        totals.append(last + passed)
        passed += len(breaks)
    return None if inside else (np.concatenate(ends), np.diff(np.concatenate([[-1], *totals])))


def _tabbed(data: bytes) -> bytes:
    split = _SPACED_CELL.findall if b'"' in data else bytes.split
    lines = data.replace("\N{NO-BREAK SPACE}".encode(), b" ").split(b"\n")
    return b"\n".join(b"\t".join(split(line)) for line in lines)


def _requoted(data: bytes, delimiter: bytes) -> bytes:
    """Quotes that enclose a whole cell stay. Any other, such as the mark of inches or seconds, is made literal."""
    border = re.escape(delimiter) + rb"\n"
    cell = re.compile(
        rb'(?<![^%b])(?: *+("(?:[^"]++|"")*+") *+(?=[%b])|([^%b"]*+"[^%b]*+))' % (border, border, border, border)
    )
    return cell.sub(lambda found: found[1] or b'"%b"' % found[2].replace(b'"', b'""'), data)
