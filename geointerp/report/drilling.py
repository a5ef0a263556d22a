"""What is drawn of drill holes, and where sections through them lie."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import at_most

_MOST_SAMPLES = 40_000


@dataclass(frozen=True, kw_only=True)
class Drilling:
    """What is drawn of some holes: their traces, and a coloured stroke for each sample."""

    names: Sequence[str]
    traces: Sequence[Floats]  # each (vertices, 3), from the collar
    strokes: Floats  # (samples, 2, 3): the two ends
    values: Floats


@dataclass(frozen=True, kw_only=True)
class Section:
    """A vertical slab through ``centre``, seen with ``azimuth`` to the right."""

    name: str
    centre: Floats
    azimuth: float
    width: float

    @property
    def axis(self) -> Floats:
        """The unit vector (east, north) along the section."""
        return np.array([np.sin(np.radians(self.azimuth)), np.cos(np.radians(self.azimuth))])

    def along(self, points: Floats) -> Floats:
        """Return how far each point lies along the section from its centre."""
        return (points[..., :2] - self.centre) @ self.axis

    def across(self, points: Floats) -> Floats:
        """Return how far each point lies off the section, positive toward the viewer."""
        return (points[..., :2] - self.centre) @ np.array([self.axis[1], -self.axis[0]])

    def flattened(self, points: Floats) -> Floats:
        """Return each point's distance along the section, and its elevation."""
        return np.stack([self.along(points), points[..., 2]], axis=-1)


def choose_sections(drilling: Drilling) -> list[Section]:
    """Return two sections in the direction of drilling and one across it, where the samples are densest."""
    points = drilling.strokes.mean(axis=1)
    points = points[at_most(len(points), _MOST_SAMPLES)]
    collars = np.array([trace[0, :2] for trace in drilling.traces])
    width = max(
        float(np.sqrt(np.prod(np.ptp(collars, axis=0)) / len(collars))), np.ptp(points, axis=0).max() / 25, 1e-3
    )
    azimuth = _drilling_azimuth(drilling.traces)
    centre = points[:, :2].mean(axis=0)
    sections: list[Section] = []
    for bearing, count in ((azimuth, 2), ((azimuth + 90) % 180, 1)):
        offsets = np.sort(Section(name="", centre=centre, azimuth=bearing, width=width).across(points))
        for _ in range(count):
            if len(offsets):
                middle = _densest(offsets, width / 2)
                shift = middle * np.array([np.cos(np.radians(bearing)), -np.sin(np.radians(bearing))])
                sections.append(Section(name="ABC"[len(sections)], centre=centre + shift, azimuth=bearing, width=width))
                offsets = offsets[np.abs(offsets - middle) > 1.5 * width]
    return sections


def _densest(offsets: Floats, width: float) -> float:
    """Return the middle of the fullest window of sorted ``offsets``.

    One as wide as a slab could straddle two fences.
    """
    held = np.searchsorted(offsets, offsets + width) - np.arange(len(offsets))
    return float(np.median(offsets[held.argmax() :][: held.max()]))


def _drilling_azimuth(traces: Sequence[Floats]) -> float:
    """Return the line along which the holes lean, to the nearest 5°; east and west if they hardly do."""
    chords = np.array([trace[-1] - trace[0] for trace in traces])
    lean = np.hypot(chords[:, 0], chords[:, 1])
    doubled = np.sum(lean * np.exp(2j * np.arctan2(chords[:, 0], chords[:, 1])))
    if abs(doubled) < 0.03 * np.linalg.norm(chords, axis=1).sum():
        return 90.0
    return float(5 * round(np.degrees(np.angle(doubled)) / 10) % 180)
