"""The little of a block model that its figures need, gathered as the pieces go by. It draws nothing itself."""

import numpy as np

from geointerp.core.batches import Piece
from geointerp.core.model import Model
from geointerp.geodata.grids.blocks import BlockGrid
from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.holes import hole_centres
from geointerp.numerics.spacing import spacing
from geointerp.report.drilling import Drilling, Section, choose_sections

SWATHS = 25
_BENCHES = 4
_PLAN_SIDE = 500
_SECTION_STEPS = 600
_SCATTERED = 50_000
_MAPPED = ("estimate", "std_error", "pass", "slope", "domain")


class Glimpses:
    """A sink that keeps some benches, three sections, sums by swath, and an even scatter of all blocks."""

    def __init__(self, grid: BlockGrid, model: Model) -> None:
        survey = model.samples
        domains = survey.domains.names
        self.grid = grid
        self.model = model
        self.survey = survey
        self.domains = domains
        self.drilling = drilling_of(survey)
        self.sample_places = self._places_of(survey.locations)
        self.is_inside = np.asarray(((self.sample_places >= 0) & (self.sample_places < grid.shape)).all(axis=1))
        levels = self.sample_places[self.is_inside, 0] if self.is_inside.any() else np.arange(grid.levels)
        self.benches = np.unique(np.quantile(levels, (np.arange(_BENCHES) + 0.5) / _BENCHES, method="nearest"))
        self.step = -(-max(grid.plan.shape) // _PLAN_SIDE)
        shape = (len(self.benches), *(-(-side // self.step) for side in grid.plan.shape))
        self.plans = {name: np.full(shape, np.nan, np.float32) for name in _MAPPED}
        self.sections = choose_sections(self._within_the_model())
        self._lines = [self._line(section) for section in self.sections]
        self._cuts = [np.full((grid.levels, len(line[1])), np.nan, np.float32) for line in self._lines]
        self.swath_widths = [-(-side // SWATHS) for side in grid.shape]  # in blocks
        # By domain, axis and swath: the weights, and the weighted estimates and nearest samples.
        self.swaths = np.zeros((3, len(domains), 3, SWATHS))
        self._scattered: list[dict[str, Floats]] = []

    def _places_of(self, locations: Floats) -> Integers:
        """Return the level, row and column of each location."""
        west, _, _, _, north, top = self.grid.bounds
        return np.floor((locations - (west, north, top)) / self.grid.sides * (1, -1, -1))[:, ::-1].astype(np.int64)

    def _within_the_model(self) -> Drilling:
        kept = self.is_inside if self.is_inside.sum() > 1 else slice(None)
        whole = self.drilling
        return Drilling(names=whole.names, traces=whole.traces, strokes=whole.strokes[kept], values=whole.values[kept])

    def _line(self, section: Section) -> tuple[Floats, Integers, Integers]:
        """Return the edges of short steps along a section, the distinct cells under them, and each step's cell."""
        west, south, east, north = self.grid.plan.bounds
        ends = section.along(np.array([[west, south], [west, north], [east, south], [east, north]]))
        edges = np.linspace(ends.min(), ends.max(), _SECTION_STEPS + 1)
        xy = section.centre + np.outer((edges[1:] + edges[:-1]) / 2, section.axis)
        places = self._places_of(np.column_stack([xy, np.zeros(len(xy))]))[:, 1:]
        is_inside = ((places >= 0) & (places < self.grid.plan.shape)).all(axis=1)
        cells, steps = np.unique(np.where(is_inside, places @ (self.grid.plan.shape[1], 1), -1), return_inverse=True)
        return edges, cells, steps

    def __call__(self, piece: Piece) -> None:
        done = np.isfinite(piece.found["estimate"])
        level, row, column = (each[done] for each in piece.indices())
        found = {name: each[done] for name, each in piece.found.items()}
        shown = np.flatnonzero(np.isin(level, self.benches) & (row % self.step == 0) & (column % self.step == 0))
        at = np.searchsorted(self.benches, level[shown]), row[shown] // self.step, column[shown] // self.step
        for name in self.plans.keys() & found.keys():
            self.plans[name][at] = found[name][shown]
        cell = row * self.grid.plan.shape[1] + column
        for (_, cells, _), cut in zip(self._lines, self._cuts, strict=True):
            on = np.flatnonzero(np.isin(cell, cells))
            cut[level[on], np.searchsorted(cells, cell[on])] = found["estimate"][on]
        for axis, place in enumerate((level, row, column)):
            swath = (found["domain"].astype(np.int64) - 1) * SWATHS + place // self.swath_widths[axis]
            for sums, values in zip(
                self.swaths, (np.ones(len(cell)), found["estimate"], found["nearest"]), strict=True
            ):
                sums[:, axis] += np.bincount(swath, found["share"] * values, sums[:, axis].size).reshape(-1, SWATHS)
        # The golden ratio's multiples fall evenly, and follow no row or level.
        some = (level * self.grid.plan.cells + cell) * 0.6180339887498949 % 1 < _SCATTERED / self.grid.count
        self._scattered.append({name: values[some] for name, values in found.items()})

    def cut(self, number: int) -> tuple[Floats, Floats]:
        """Return a section's edges along it, and its (levels, steps) of estimates."""
        edges, _, steps = self._lines[number]
        return edges, self._cuts[number][:, steps]

    def scattered(self, name: str) -> Floats:
        """Return one column's values at the even scatter of blocks."""
        return np.concatenate([part[name] for part in self._scattered])


def drilling_of(survey: Survey) -> Drilling:
    """Return the holes as the samples alone show them: a trace through each one's samples, and a stroke for each."""
    locations = survey.locations
    numbers, holes = np.unique(np.asarray(survey.holes), return_inverse=True)
    offsets = locations - hole_centres(locations, holes)[holes]
    scatter = np.zeros((len(numbers), 3, 3))
    np.add.at(scatter, holes, offsets[:, :, None] * offsets[:, None])
    headings = np.linalg.eigh(scatter + np.diag([0, 0, 1e-12]))[1][:, :, -1]
    headings = np.where(headings[:, 2:] > 0, -headings, headings)[holes]
    order = np.lexsort([(offsets * headings).sum(axis=1), holes])
    half = headings * spacing(locations) / 2
    return Drilling(
        names=[survey.hole_names[number] if number < len(survey.hole_names) else "" for number in numbers],
        traces=np.split(locations[order], np.flatnonzero(np.diff(holes[order])) + 1),
        strokes=np.stack([locations - half, locations + half], axis=1),
        values=survey.values,
    )
