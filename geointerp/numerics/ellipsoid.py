"""An ellipsoid's three angles and two ratios, and the axes that they stand for."""

from typing import NamedTuple

import numpy as np

from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import ellipse_frame


class Ellipsoid(NamedTuple):
    """An ellipsoid whose major axis points to ``azimuth``, ``plunge`` degrees below the horizontal.

    ``roll`` turns about it; positive tips the right-hand side down, looking along the axis. ``ratio`` and
    ``vertical_ratio`` are the second and the third axis over the first.
    """

    azimuth: float = 0.0
    plunge: float = 0.0
    roll: float = 0.0
    ratio: float = 1.0
    vertical_ratio: float = 1.0

    @property
    def is_planar(self) -> bool:
        """Whether an ellipse says as much."""
        return (self.plunge, self.roll, self.vertical_ratio) == (0, 0, 1)

    @property
    def is_round(self) -> bool:
        """Whether it is a sphere."""
        return self.ratio == self.vertical_ratio == 1

    @property
    def ratios(self) -> Floats:
        """The length of each axis over that of the major one."""
        return np.array([1, self.ratio, self.vertical_ratio])

    @property
    def axes(self) -> Floats:
        """The axes' directions, as a unit vector (east, north, up) in each row."""
        major, right, up = _unrolled(self.azimuth, self.plunge)
        sine = np.sin(np.radians(self.roll))
        cosine = np.cos(np.radians(self.roll))
        return np.array([major, cosine * right - sine * up, sine * right + cosine * up])

    def frame(self, dimensions: int = 3) -> Floats:
        """Return the matrix that takes a lag to one in which the ellipsoid is a sphere as wide as its major axis."""
        if self.is_planar:
            return ellipse_frame(self.azimuth, self.ratio, dimensions)
        return self.axes / self.ratios[:, None]


def direction_of(azimuth: Floats | float, plunge: Floats | float) -> Floats:
    """Return unit vectors (east, north, up), along the last axis."""
    turn, tilt = np.broadcast_arrays(np.radians(azimuth), np.radians(plunge))
    return np.stack([np.sin(turn) * np.cos(tilt), np.cos(turn) * np.cos(tilt), -np.sin(tilt)], axis=-1)


def bearing_of(axis: Floats) -> tuple[float, float]:
    """Return the azimuth and the plunge of the end of a line that points down, or of a level one's eastern end."""
    east, north, up = np.round(axis / np.linalg.norm(axis), 12) + 0.0
    if (-up, east, north) < (0, 0, 0):
        east = 0.0 - east
        north = 0.0 - north
        up = -up
    return float(np.degrees(np.arctan2(east, north)) % 360), float(np.degrees(np.arcsin(min(abs(up), 1))))


def angles_of(major: Floats, second: Floats) -> tuple[float, float, float]:
    """Return the azimuth, the plunge, and a roll from -90 to 90, of the ellipsoid with these first two axes."""
    azimuth, plunge = bearing_of(major)
    _, right, up = _unrolled(azimuth, plunge)
    roll = (np.degrees(np.arctan2(-second @ up, second @ right)) + 90) % 180 - 90
    return azimuth, plunge, float(np.round(roll, 9)) + 0.0


def angles_of_plane(dip_direction: float, dip: float, pitch: float) -> tuple[float, float, float]:
    """Return the angles of an ellipsoid whose first two axes lie in a plane, the major ``pitch`` below the strike.

    The strike is by the right-hand rule: the plane dips to the right of someone who looks along it.
    """
    strike = direction_of(dip_direction - 90, 0)
    down = direction_of(dip_direction, dip)
    sine = np.sin(np.radians(pitch))
    cosine = np.cos(np.radians(pitch))
    return angles_of(cosine * strike + sine * down, cosine * down - sine * strike)


def plane_of(ellipsoid: Ellipsoid) -> tuple[float, float, float]:
    """Return the dip direction, dip and pitch that ``angles_of_plane`` takes."""
    major, _, pole = ellipsoid.axes
    azimuth, plunge = bearing_of(pole)
    dip_direction = (azimuth + 180) % 360
    dip = 90 - plunge
    along = major @ direction_of(dip_direction - 90, 0)
    down = major @ direction_of(dip_direction, dip)
    return dip_direction, dip, float(np.degrees(np.arctan2(down, along)) % 180)


def spanned(axes: Floats, lengths: Floats) -> Ellipsoid:
    """Return the ellipsoid with these axes, a row each, put in order of their lengths."""
    order = np.argsort(-lengths, kind="stable")
    _, second, third = (lengths[order] / lengths.max()).tolist()
    return Ellipsoid(*angles_of(*axes[order[:2]]), second, third)


def _unrolled(azimuth: float, plunge: float) -> tuple[Floats, Floats, Floats]:
    return direction_of(azimuth, plunge), direction_of(azimuth + 90, 0), direction_of(azimuth, plunge - 90)
