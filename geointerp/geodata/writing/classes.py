"""A GeoTIFF of classes: a byte a cell, with a colour table and names."""

import colorsys
from collections.abc import Mapping
from pathlib import Path
from types import TracebackType
from typing import Any

import numpy as np

from geointerp.geodata import markup
from geointerp.geodata.writing.geotiff import GeoTiffWriter
from geointerp.geodata.writing.sidecars import CRS_SIDECAR
from geointerp.numerics.arrays import Floats

NO_CLASS = 255
# Okabe and Ito's, which the colour-blind can tell apart, and then some darker and paler ones.
_COLOURS: tuple[str, ...] = ("#e69f00", "#56b4e9", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7", "#999999")
_COLOURS += ("#7a4a1e", "#5e3c99", "#b8e186", "#fcc5c0")


def class_colours(classes: Mapping[int, str]) -> dict[int, str]:
    def colour(place: int) -> str:
        if place < len(_COLOURS):
            return _COLOURS[place]
        shade = colorsys.hls_to_rgb(place * 0.381966 % 1, (0.35, 0.55, 0.75)[place % 3], 0.6)  # the golden angle
        return "#" + bytes(round(255 * each) for each in shade).hex()

    return {number: colour(place) for place, number in enumerate(classes)}


class ClassWriter(GeoTiffWriter):
    """GDAL and QGIS read the names from a sidecar. The band's tags repeat them, in case that is lost."""

    nodata = NO_CLASS

    def __init__(self, path: Path, *, classes: Mapping[int, str], **settings: Any) -> None:
        settings["dtype"] = "uint8"
        super().__init__(path, **settings)
        self._classes = {number: "".join(filter(str.isprintable, name)) for number, name in classes.items()}
        colours = class_colours(classes)
        self._file.write_colormap(1, {number: (*bytes.fromhex(each[1:]), 255) for number, each in colours.items()})
        self._file.update_tags(1, **{f"class_{number}": name for number, name in self._classes.items()})

    def _storage(self) -> dict[str, Any]:
        return super()._storage() | {"predictor": 1, "photometric": "palette"}

    def write(self, values: Floats, row: int = 0, column: int = 0, level: int = 0) -> None:
        super().write(np.nan_to_num(values, nan=NO_CLASS), row, column, level)

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> None:
        super().__exit__(kind, error, traceback)
        if error is not None:
            return
        sidecar = self._path.with_name(self._path.name + CRS_SIDECAR)
        root = markup.parse(sidecar.read_bytes()) if sidecar.exists() else markup.Element("PAMDataset")
        band = root.find("PAMRasterBand") or root.add("PAMRasterBand", band="1")
        names = band.add("CategoryNames")
        for number in range(max(self._classes) + 1):
            names.add("Category", self._classes.get(number, ""))
        sidecar.write_bytes(root.written().encode())
