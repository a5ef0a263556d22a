"""Write a block model piece by piece, as a table of centroids or as VTK image data."""

import struct
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from geointerp.geodata.markup import quoted
from geointerp.geodata.writing.spreadsheets import guarded_text
from geointerp.numerics.arrays import Floats


class _Staged:
    def __init__(self, path: Path) -> None:
        self._file = path.open("wb")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()


class CentroidWriter(_Staged):
    """A CSV with a row for each block. A column in ``labels`` holds numbers that are written as those names."""

    def __init__(self, path: Path, columns: Sequence[str], labels: Mapping[str, Sequence[str]]) -> None:
        super().__init__(path)
        self._columns = columns
        self._labels = {name: np.array([*map(_quoted, texts), ""], object) for name, texts in labels.items()}
        # Without the mark, Excel reads UTF-8 in the local code page.
        is_ascii = all(text.isascii() for texts in labels.values() for text in texts)
        self._file.write((",".join(columns) + "\n").encode("utf-8" if is_ascii else "utf-8-sig"))

    def write(self, found: Mapping[str, Floats]) -> None:
        rows = zip(*(self._texts(name, found[name]) for name in self._columns), strict=True)
        self._file.write("".join([",".join(row) + "\n" for row in rows]).encode(errors="replace"))

    def _texts(self, name: str, values: Floats) -> list[str]:
        """Most columns have few distinct values, and each is spelt only once."""
        if name in self._labels:
            return self._labels[name][np.nan_to_num(values, nan=-1).astype(int)].tolist()
        codes, distinct = pd.factorize(values)
        pattern = "%.14g" if name in ("x", "y", "z") else "%.9g"
        return np.array([*(pattern % value for value in distinct.tolist()), ""], object)[codes].tolist()


def _quoted(text: str) -> str:
    text = guarded_text(text)
    return '"' + text.replace('"', '""') + '"' if set(text) & set(',"\r\n') else text


class VtkWriter(_Staged):
    """A .vti file, with an array of cell data for each name and NaN where there is no value.

    The arrays are appended raw, so each piece can go straight to its place.
    """

    def __init__(
        self, path: Path, names: Sequence[str], origin: Sequence[float], sides: Sequence[float],
        shape: tuple[int, int, int], dtype: str = "float32",
    ) -> None:  # fmt: skip
        super().__init__(path)
        self._shape, self._dtype = shape, np.dtype(dtype).newbyteorder("<")
        size, extent = int(np.prod(shape)) * self._dtype.itemsize, " ".join(f"0 {count}" for count in shape[::-1])
        arrays = "".join(
            f'<DataArray type="{dtype.title()}" Name={quoted(name)} format="appended" offset="{i * (size + 8)}"/>\n'
            for i, name in enumerate(names)
        )
        corner, spacing = (" ".join(repr(float(each)) for each in numbers) for numbers in (origin, sides))
        head = (
            '<?xml version="1.0"?>\n'
            '<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n'
            f'<ImageData WholeExtent="{extent}" Origin="{corner}" Spacing="{spacing}">\n<Piece Extent="{extent}">\n'
            f"<CellData Scalars={quoted(names[0])}>\n{arrays}</CellData>\n</Piece>\n</ImageData>\n"
            '<AppendedData encoding="raw">\n_'
        ).encode()
        self._file.write(head)
        self._starts = {name: len(head) + i * (size + 8) + 8 for i, name in enumerate(names)}
        for _ in names:
            self._file.write(struct.pack("<Q", size))
            self._file.seek(size, 1)
        self._file.write(b"\n</AppendedData>\n</VTKFile>\n")

    def write(self, name: str, values: Floats, level: int, row: int, column: int) -> None:
        """``values`` is (levels, rows, columns), from the top and the north. VTK counts from the base and the south."""
        (levels, rows, columns), (depth, height, width) = self._shape, values.shape
        cells = np.ascontiguousarray(values[::-1, ::-1], self._dtype)
        for k, layer in enumerate(cells, levels - level - depth):
            for j, run in enumerate([layer] if width == columns else layer, rows - row - height):
                self._file.seek(self._starts[name] + ((k * rows + j) * columns + column) * self._dtype.itemsize)
                self._file.write(run.tobytes())
