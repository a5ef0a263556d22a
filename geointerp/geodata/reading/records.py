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
    text = np.frombuffer(data, np.uint8)
    is_break = text == ord(delimiter)
    is_break |= text == _LINE_FEED
    if b'"' not in data:
        breaks = np.flatnonzero(is_break)
    else:
        is_break |= text == _QUOTE
        marks = np.flatnonzero(is_break)
        is_quote = text[marks] == _QUOTE
        quoted = np.logical_xor.accumulate(is_quote)
        if not _well_quoted(text, marks[is_quote], ord(delimiter)):
            return split_records(_requoted(data, delimiter.encode()), delimiter)
        breaks = marks[~(quoted | is_quote)]
    last_breaks = np.flatnonzero(text[breaks] == _LINE_FEED)
    return Records(data, delimiter, breaks[last_breaks], np.diff(last_breaks, prepend=-1))


def _tabbed(data: bytes) -> bytes:
    split = _SPACED_CELL.findall if b'"' in data else bytes.split
    lines = data.replace("\N{NO-BREAK SPACE}".encode(), b" ").split(b"\n")
    return b"\n".join(b"\t".join(split(line)) for line in lines)


def _well_quoted(text: np.ndarray, quotes: Integers, delimiter: int) -> bool:
    if len(quotes) % 2:
        return False
    borders = np.zeros(256, bool)
    borders[[delimiter, _LINE_FEED, _QUOTE]] = True
    # The text ends in a line feed, which also stands before a quote at position 0.
    return bool(borders[text[quotes[::2] - 1]].all() and borders[text[quotes[1::2] + 1]].all())


def _requoted(data: bytes, delimiter: bytes) -> bytes:
    """Quotes that enclose a whole cell stay. Any other, such as the mark of inches or seconds, is made literal."""
    border = re.escape(delimiter) + rb"\n"
    cell = re.compile(
        rb'(?<![^%b])(?: *+("(?:[^"]++|"")*+") *+(?=[%b])|([^%b"]*+"[^%b]*+))' % (border, border, border, border)
    )
    return cell.sub(lambda found: found[1] or b'"%b"' % found[2].replace(b'"', b'""'), data)
