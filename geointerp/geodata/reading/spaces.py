"""Text whose columns are separated by spaces, where neither an empty cell nor a space in a name shows itself."""

import re
from collections import Counter

import numpy as np

from geointerp.geodata.reading.dialects import first_lines
from geointerp.geodata.reading.layout import numbers_in
from geointerp.geodata.reading.table import PREVIEW_ROWS

_LONGEST_LINE = 2000


def with_plain_header(data: bytes) -> bytes:
    """Drop the mark before a commented header, and quote names that wider gaps show to have spaces in them."""
    head = first_lines(data, PREVIEW_ROWS)
    lines = head.split(b"\n")
    widths = Counter(len(cells) for line in lines if numbers_in(cells := line.decode(errors="replace").split()) >= 2)
    width = max(widths, key=widths.__getitem__, default=0)
    for i, line in enumerate(lines):
        if numbers_in(line.decode(errors="replace").split()) >= 2:
            break
        line = re.sub(rb"^\s*(#|//?)", b"", line)
        names = re.split(rb"\s{2,}|\t", line.strip())
        if len(line.split()) == width:
            lines[i] = line
        elif len(names) == width and b'"' not in line:
            lines[i] = b" ".join(b'"%b"' % name for name in names)
    return b"\n".join(lines) + data[len(head) :]


def fixed_width_as_tabs(data: bytes) -> bytes | None:
    """The table with tabs between its cells, if its rows differ in their number of words but line up under a header."""
    if b"\t" in data or b'"' in data or b"  " not in data:
        return None
    lines = data.decode(errors="replace").split("\n")
    rows = (i for i, line in enumerate(lines) if numbers_in(line.split()) >= 2)
    if not (first := next(rows, 0)):
        return None
    last = next(i for i in reversed(range(len(lines))) if numbers_in(lines[i].split()) >= 2)
    block = lines[first - 1 : last + 1]
    length = max(map(len, block))
    if length > _LONGEST_LINE or "  " not in block[0] or len({len(line.split()) for line in block[1:]} - {0}) < 2:
        return None
    inked = (np.array(block, f"U{length}").view(np.uint32).reshape(len(block), length) > ord(" ")).any(axis=0)
    edges = np.flatnonzero(np.diff(inked, prepend=False, append=False)).reshape(-1, 2)
    # A run with no name above it is the second word of the cells to its left.
    starts = [int(start) for start, end in edges if block[0][start:end].strip()]
    spans = list(zip([0, *starts[1:]], [*starts[1:], length], strict=True))
    cells = [[line[start:end].strip() for start, end in spans] for line in block]
    if len(spans) < 3 or any(numbers_in(cell.split()) > 1 for row in cells for cell in row if " " in cell):
        return None
    lines[first - 1 : last + 1] = ["\t".join(row) if any(row) else "" for row in cells]
    return "\n".join(lines).encode()
