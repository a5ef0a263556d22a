"""Maps, each with a scale bar and a colour bar."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.offsetbox import AnchoredOffsetbox, AuxTransformBox, TextArea, VPacker
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D
from numpy.typing import NDArray
from shapely.geometry.polygon import orient

from geointerp.geodata.crs.systems import transform_xy, unit_name
from geointerp.geodata.grids.footprint import Footprint
from geointerp.geodata.grids.grid import Bounds, Canvas, Tile
from geointerp.geodata.grids.masks import cells_inside
from geointerp.geodata.survey.survey import Survey
from geointerp.geodata.writing.classes import class_colours
from geointerp.invariants import present
from geointerp.numerics.arrays import Flags, Floats
from geointerp.numerics.plane import at_most
from geointerp.report.figures import GREY, literal, new_figure

MOST_DOTS = 5000
_DOTS_OVER_A_MAP = 50_000
# By whether values lie below a colour scale, and above it.
_CUT_ENDS = {(False, False): "neither", (True, False): "min", (False, True): "max", (True, True): "both"}


def surface_figure(
    layers: Mapping[str, Canvas], survey: Survey, faults: Floats | None, footprint: Footprint | None = None
) -> Figure:
    """Draw a panel for each layer, two to a row. What lies outside ``footprint`` is veiled, and sets no colours."""
    grid = layers["estimate"].grid
    west, south, east, north = grid.bounds
    figure, panels = map_panels(len(layers), (north - south) / (east - west))
    xy = _on_map(survey.xy[at_most(len(survey.xy), _DOTS_OVER_A_MAP)], survey.crs, grid.crs, west)
    covered = None if footprint is None else footprint.in_crs(grid.crs)
    inside = np.ones(grid.shape, bool)
    if covered is not None:
        inside = cells_inside(covered, grid.centres(Tile(0, 0, *grid.shape))).reshape(grid.shape)
        figure.supxlabel("Hatched: outside the ground that the samples cover", fontsize=9, color=GREY)
    for axes, (name, canvas) in zip(panels, layers.items(), strict=False):
        title, colours = _look(name, survey.name)
        if name.startswith("above_"):
            norm = Normalize(0, 1)
            extend = "neither"
        elif name == "novelty":
            norm = Normalize(0.8, 2)
            extend = "both"
        else:
            norm, extend = stretch(canvas.values[inside] if inside.any() else canvas.values)
        values = canvas.values
        is_class = bool(survey.classes) and name == "estimate"
        if is_class:
            values, colours, norm = _as_classes(values, survey.classes)
            extend = "neither"
        elif survey.classes and name == "std_error":
            title = "Chance that the class is wrong"
        image = axes.imshow(values, extent=(west, east, south, north), cmap=colours, norm=norm, interpolation="nearest")
        if covered is not None:
            _veil(axes, covered, np.isnan(values), grid.bounds)
        if is_class and len(survey.xy) <= 1500:
            own = _as_classes(survey.values, survey.classes)[0]
            axes.scatter(xy[:, 0], xy[:, 1], c=own, s=12, cmap=colours, norm=norm, edgecolors="black", linewidths=0.5)
        else:
            _draw_samples(axes, xy)
        if faults is not None:
            draw_faults(axes, _on_map(faults.reshape(-1, 2), survey.crs, grid.crs, west))
        axes.set(xlim=(west, east), ylim=(south, north))
        dress(axes, image, title, grid.crs, extend, survey.classes if is_class else None)
    return figure


def _as_classes(numbers: Floats, classes: Mapping[int, str]) -> tuple[Floats, Any, Normalize]:
    """Each class as its place in the legend, with the colours and the scale that draw those."""
    places = np.where(np.isnan(numbers), np.nan, np.searchsorted(list(classes), numbers))
    return places, ListedColormap(list(class_colours(classes).values())), Normalize(-0.5, len(classes) - 0.5)


def outline_path(shape: shapely.Geometry) -> Path:
    """Return the path around a shape's polygons and their holes."""
    rings = shapely.get_rings([orient(part) for part in shapely.get_parts(shape) if part.area])
    return Path.make_compound_path(*(Path(shapely.get_coordinates(ring), closed=True) for ring in rings))


def _veil(axes: Axes, covered: shapely.Geometry, is_empty: Flags, bounds: Bounds) -> None:
    path = outline_path(shapely.difference(shapely.box(*bounds), covered))
    axes.add_patch(PathPatch(path, facecolor=(1, 1, 1, 0.62), edgecolor="0.55", hatch="///", linewidth=0))
    axes.add_patch(PathPatch(path, fill=False, edgecolor="0.35", linewidth=0.6))
    # White again where the map has no value, so that only estimates are hatched.
    west, south, east, north = bounds
    blank = np.where(is_empty, 1.0, np.nan)
    axes.imshow(blank, extent=(west, east, south, north), cmap="gray", vmin=0, interpolation="nearest", zorder=1)


def _draw_samples(axes: Axes, xy: Floats) -> None:
    """Draw the samples, ever finer as they crowd, so that the pattern of a dense survey shows and hides little."""
    if len(xy) <= 1500:
        axes.scatter(xy[:, 0], xy[:, 1], s=5 if len(xy) < 400 else 2, c="black", edgecolors="white", linewidths=0.25)
    else:
        axes.scatter(
            xy[:, 0], xy[:, 1], s=np.clip(2000 / len(xy), 0.1, 1), c="black", alpha=0.5, linewidths=0, rasterized=True
        )


def lattice_figure(layers: Mapping[str, Floats], transform: Any, crs: Any) -> Figure:
    """Draw arrays in their stored order, which ``transform`` may flip or turn. With none, the first row is north."""
    rows, columns = layers["estimate"].shape
    placing = Affine2D().scale(1, -1) if transform is None else Affine2D(np.reshape(transform[:9], (3, 3)))
    corners = placing.transform([(0, 0), (columns, 0), (0, rows), (columns, rows)])
    figure, panels = map_panels(len(layers), aspect_of(corners))
    step = 1 + max(rows, columns) // 1500
    for axes, (name, values) in zip(panels, layers.items(), strict=False):
        (title, colours) = _look(name, "Estimate")
        (norm, extend) = stretch(values[::step, ::step])
        image = axes.imshow(values[::step, ::step], extent=(0, columns, rows, 0), cmap=colours, norm=norm)
        image.set_transform(placing + axes.transData)
        (west, south) = corners.min(axis=0)
        (east, north) = corners.max(axis=0)
        axes.set(xlim=(west, east), ylim=(south, north))
        dress(axes, image, title, crs, extend)
    return figure


def points_figure(xy: Floats, estimate: Floats, std_error: Floats | None, survey: Survey) -> Figure:
    """Draw the estimates at points, beside their standard errors if there are any."""
    layers = {"estimate": estimate} | ({} if std_error is None else {"std_error": std_error})
    figure, panels = map_panels(len(layers), aspect_of(xy))
    for axes, (name, values) in zip(panels, layers.items(), strict=False):
        draw_points(axes, xy, values, *_look(name, survey.name), survey.crs)
    return figure


def polygons_figure(shapes: NDArray[np.object_], estimate: Floats, std_error: Floats, survey: Survey) -> Figure:
    """Draw the polygons' means beside their standard errors."""
    is_drawn = shapely.area(shapes) > 0
    paths = [outline_path(shape) for shape in shapes[is_drawn]]
    corners = shapely.total_bounds(shapes).reshape(2, 2)
    layers = {"estimate": estimate, "std_error": std_error}
    figure, panels = map_panels(len(layers), aspect_of(corners))
    for axes, (name, values) in zip(panels, layers.items(), strict=True):
        title, colours = _look(name, survey.name)
        norm, extend = stretch(values)
        filled = PathCollection(
            paths, array=values[is_drawn], cmap=colours, norm=norm, edgecolors="0.3", linewidths=0.4
        )
        axes.add_collection(filled)
        show_box(axes, corners[0], corners[1], 1.1)
        dress(axes, filled, title, survey.crs, extend)
    return figure


def draw_points(
    axes: Axes,
    xy: Floats,
    values: Floats,
    title: str,
    colours: str,
    crs: Any,
    *,
    centred: bool = False,
    classes: Mapping[int, str] | None = None,
) -> None:
    """Draw a map of coloured dots. ``centred`` puts zero in the middle of the colour scale."""
    shown = at_most(len(xy), 4 * MOST_DOTS)
    norm, extend = stretch(np.concatenate([values, -values]) if centred else values)
    if classes:
        values, colours, norm = _as_classes(values, classes)
        extend = "neither"
    size = float(np.clip(5000 / len(shown), 2, 28))
    dots = axes.scatter(
        xy[shown, 0],
        xy[shown, 1],
        c=values[shown],
        s=size,
        cmap=colours,
        norm=norm,
        edgecolors="0.3",
        linewidths=size / 100,
    )
    show_box(axes, np.nanmin(xy, axis=0), np.nanmax(xy, axis=0), 1.1)
    dress(axes, dots, title, crs, extend, classes)


def show_box(axes: Axes, low: Floats, high: Floats, zoom_out: float) -> None:
    """Set a map's limits around the box with these corners, and widen it if it is a thin strip."""
    half = zoom_out / 2 * np.maximum(high - low, 0.4 * (high - low).max() or 1.0)
    centre = (low + high) / 2
    west, south = centre - half
    east, north = centre + half
    axes.set(xlim=(west, east), ylim=(south, north), aspect="equal")


def draw_faults(axes: Axes, ends: Floats) -> None:
    """Draw fault segments, without widening the map to hold them."""
    axes.add_collection(LineCollection(list(ends.reshape(-1, 2, 2)), colors="black", linewidths=1.2), autolim=False)


def stretch(values: Floats) -> tuple[Normalize, str]:
    """Return a colour scale, and which of its ends cut values off.

    It runs from the 1st to the 99th percentile, so that a few high grades do not flatten the rest.
    """
    known = values[np.isfinite(values)]
    low, high = np.percentile(known, [1, 99]) if len(known) else (0.0, 1.0)
    if high - low <= 1e-9 * abs(high):
        margin = 0.05 * abs(high) or 1.0
        low = low - margin
        high = high + margin
    is_cut_below = known.min(initial=low) < low
    is_cut_above = known.max(initial=high) > high
    return Normalize(low, high), _CUT_ENDS[bool(is_cut_below), bool(is_cut_above)]


def dress(axes: Axes, drawn: Any, title: str, crs: Any, extend: str, classes: Mapping[int, str] | None = None) -> None:
    """Give a map its title, its ticks, a scale bar, and a colour bar for ``drawn``."""
    axes.set_title(literal(title), fontsize=11)
    axes.ticklabel_format(style="plain", useOffset=False)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(4))
    axes.tick_params(labelsize=7)
    axes.tick_params(axis="y", labelrotation=90)
    for label in axes.get_yticklabels():
        label.set_verticalalignment("center")
    bar = present(axes.figure).colorbar(drawn, cax=axes.inset_axes((1.03, 0.05, 0.04, 0.9)), extend=extend)
    bar.ax.tick_params(labelsize=8)
    bar.ax.ticklabel_format(useOffset=False)
    if classes:
        bar.set_ticks(range(len(classes)), labels=[literal(name[:24]) for name in classes.values()])
        bar.ax.tick_params(length=0, labelsize=8 if len(classes) <= 20 else 5)
        bar.ax.invert_yaxis()
    _scale_bar(axes, crs)


def aspect_of(xy: Floats) -> float:
    """Return the height of the points' bounding box over its width."""
    width, height = np.nanmax(xy, axis=0) - np.nanmin(xy, axis=0)
    return float(height / width) if width > 0 else 1.0


def _scale_bar(axes: Axes, crs: Any) -> None:
    (west, east) = axes.get_xlim()
    (south, north) = axes.get_ylim()
    unit = unit_name(crs)
    per_unit = 1.0
    if unit == "degrees":
        parallel = max(np.cos(np.radians((south + north) / 2)), 0.05)
        unit = "m"
        per_unit = 111_320 * parallel
        axes.set_aspect(1 / parallel)
    wanted = (east - west) * per_unit / 4
    decade = 10.0 ** np.floor(np.log10(wanted))
    length = max(step * decade for step in (1, 2, 5) if step * decade <= wanted * (1 + 1e-9))
    label = f"{length / 1000:g} km" if unit == "m" and length >= 1000 else f"{length:g} {unit}"
    bar = AuxTransformBox(axes.get_xaxis_transform())
    bar.add_artist(Rectangle((west, 0), length / per_unit, 0.008, color="black"))
    content = VPacker(children=[TextArea(label, textprops={"size": 8}), bar], align="center", pad=0, sep=2)
    box = AnchoredOffsetbox("lower right", child=content, pad=0.3, borderpad=0.4)
    box.patch.set(alpha=0.8, edgecolor="none")
    axes.add_artist(box)


def map_panels(count: int, aspect: float) -> tuple[Figure, list[Axes]]:
    """Return a figure with ``count`` panels for maps, two to a row. A long, low map gets a row of its own."""
    columns = 1 if count == 1 or aspect < 0.4 else 2
    rows = -(-count // columns)
    width = 9.0 if aspect < 0.4 else 4.0
    figure = new_figure(columns * (width + 1), rows * (width * float(np.clip(aspect, 0.15, 1.5)) + 0.7))
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def _look(layer: str, field: str) -> tuple[str, str]:
    if layer.startswith("above_"):
        return f"Probability above {layer.removeprefix('above_')}", "YlOrRd"
    if layer == "novelty":
        return "Novelty of the covariates (above 1: unsampled)", "Reds"
    return (field, "viridis") if layer == "estimate" else ("Standard error", "magma_r")


def _on_map(xy: Floats, source: Any, crs: Any, west: float) -> Floats:
    moved = transform_xy(xy, source, crs)
    if crs is None or not crs.is_geographic:
        return moved
    return np.column_stack([(moved[:, 0] - west + 90) % 360 + west - 90, moved[:, 1]])
