"""Unconditional Gaussian fields as sums of waves (Shinozuka 1971), which have a value at any point.

Each realisation draws its own frequencies, one from each stratum of the spectrum, so the covariance over realisations
is exactly the model's. Strata are narrow in the spectrum's tails: drawn by variance alone, a handful of waves would
carry all the fine texture, and show as stripes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import bare, inlined
from geointerp.numerics.plane import diameter
from geointerp.numerics.threads import in_parallel, slices
from geointerp.simulation.spectra import shares_below
from geointerp.variogram.models import Structure, Variogram, frame_of

Singles = NDArray[np.float32]
_WAVES = {2: 512, 3: 1024}  # for each structure
_RANGES_SERVED, _MOST_MULTIPLES = 30, 4
_HIGHEST = 1e6  # radians per scale: no grid resolves more, and phases keep their digits
_GOLDEN, _PLASTIC = 0.6180339887498949, 1.324717957244746
# cos(2 pi t) on [-1/2, 1/2] as a polynomial in t^2, within 1e-7.
_NODES = np.cos(np.pi * (np.arange(64) + 0.5) / 128) / 2
_C0, _C1, _C2, _C3, _C4, _C5, _C6 = np.polynomial.polynomial.polyfit(_NODES**2, np.cos(2 * np.pi * _NODES), 6).astype(
    np.float32
)


@dataclass(frozen=True)
class Waves:
    """The sum of amplitude * cos(2 pi (frequency . (x - origin) + phase)). It has no nugget."""

    origin: Floats
    frequencies: Floats  # (realisations, dimensions, waves), in turns per unit
    phases: Floats  # (realisations, waves)
    amplitudes: Singles  # (waves,)

    @classmethod
    def drawn(cls, model: Variogram, samples: Floats, seeds: Sequence[np.random.SeedSequence]) -> "Waves":
        """A realisation for each seed, which the others do not affect."""
        origin, dimensions, count = samples.min(axis=0), samples.shape[1], waves_for(model, samples)
        edges, total = _strata(count), count * len(model.structures)
        frequencies, phases = np.empty((len(seeds), dimensions, total)), np.empty((len(seeds), total))
        for r, generator in enumerate(map(np.random.default_rng, seeds)):
            phases[r] = generator.random(total)
            for part, structure in zip(slices(total, count), model.structures, strict=True):
                frequencies[r, :, part] = _frequencies(structure, dimensions, edges, generator)
        variances = np.outer([each.partial_sill for each in model.structures], np.diff(edges))
        return cls(origin, frequencies, phases, np.sqrt(2 * variances).ravel().astype(np.float32))

    def at(self, locations: Floats) -> Singles:
        """(realisations, locations)."""
        offsets, out = np.ascontiguousarray((locations - self.origin).T), self._zeros(len(locations))

        def some(part: slice) -> None:
            turns = np.empty(256)
            for r in range(part.start, part.stop):
                _at_points(self.frequencies[r], self.phases[r], self.amplitudes, offsets, turns, out[r])

        in_parallel(some, slices(len(out), 4))
        return out

    def on(self, rows: Floats, eastings: Floats) -> Singles:
        """(realisations, rows x eastings), where each of ``rows`` is a northing and perhaps a height.

        cos(a + b) = cos a cos b - sin a sin b, so a lattice needs cosines only along its edges.
        """
        others, across = np.ascontiguousarray((rows - self.origin[1:]).T), eastings - self.origin[0]
        out, turns = self._zeros(len(rows), len(across)), np.empty(len(rows))
        left, right = np.empty((8, len(rows)), np.float32), np.empty((8, len(across)), np.float32)
        for r, field in enumerate(out):
            _on_lattice(self.frequencies[r], self.phases[r], self.amplitudes, others, across, turns, left, right, field)
        return out.reshape(len(out), -1)

    def _zeros(self, *shape: int) -> Singles:
        return np.zeros((len(self.phases), *shape), np.float32)


def waves_for(model: Variogram, samples: Floats) -> int:
    """For each structure. Over ground that is many ranges wide, too few would show as a repeating pattern."""
    width = diameter(samples) / max((each.range for each in model.structures), default=np.inf)
    return _WAVES[samples.shape[1]] * int(np.clip(np.ceil(width / _RANGES_SERVED), 1, _MOST_MULTIPLES))


@cache
def _strata(count: int) -> Floats:
    """Edges as shares of the variance. The longest waves decide a large area's total, and the shortest the texture."""
    low, high = np.linspace(0, 1, count // 4 + 1), np.linspace(1, 0, count - count // 4 + 1)[1:]
    return np.append(0.4 * np.expm1(8 * low) / np.expm1(8), 1 - 0.6 * np.expm1(5.5 * high) / np.expm1(5.5))


def _frequencies(structure: Structure, dimensions: int, edges: Floats, generator: np.random.Generator) -> Floats:
    shares = edges[:-1] + np.diff(edges) * generator.random(len(edges) - 1)
    lengths = np.exp(np.interp(shares, *shares_below(structure.family, structure.smoothness, dimensions)))
    turns = np.minimum(lengths, _HIGHEST) / (2 * np.pi) * _directions(len(shares), dimensions, generator)
    return np.einsum("ij,ik->jk", frame_of(structure, dimensions), turns)


def _directions(count: int, dimensions: int, generator: np.random.Generator) -> Floats:
    """Each is uniform on a half circle or half sphere, and any run of them is spread evenly over it."""
    steps = np.arange(count)
    if dimensions == 2:
        angles = np.pi * (generator.random() + _GOLDEN * steps + 0.05 * generator.random(count))
        return np.array([np.cos(angles), np.sin(angles)])
    angles = 2 * np.pi * (generator.random() + steps / _PLASTIC)
    up = (generator.random() + steps / _PLASTIC**2) % 1
    return np.array([np.sqrt(1 - up**2) * np.cos(angles), np.sqrt(1 - up**2) * np.sin(angles), up])


@inlined
def _cosine(turns: float) -> np.float32:
    t = np.float32(turns - np.rint(turns))
    s = t * t
    return _C0 + s * (_C1 + s * (_C2 + s * (_C3 + s * (_C4 + s * (_C5 + s * _C6)))))


@bare
def _at_points(
    frequencies: Floats, phases: Floats, amplitudes: Singles, offsets: Floats, turns: Floats, out: Singles
) -> None:
    for start in range(0, len(out), len(turns)):
        some = out[start : start + len(turns)]
        for k in range(len(phases)):
            phase, amplitude = phases[k], amplitudes[k]
            for i in range(len(some)):
                turns[i] = phase
            for axis in range(len(offsets)):
                frequency, along = frequencies[axis, k], offsets[axis, start:]
                for i in range(len(some)):
                    turns[i] += frequency * along[i]
            for i in range(len(some)):
                some[i] += amplitude * _cosine(turns[i])


@bare
def _on_lattice(
    frequencies: Floats,
    phases: Floats,
    amplitudes: Singles,
    others: Floats,
    across: Floats,
    turns: Floats,
    left: Singles,
    right: Singles,
    out: Singles,
) -> None:
    """Four waves at a time. Every point sums them in the same order, so its value does not depend on the tile."""
    for first in range(0, len(phases), 4):
        for w in range(4):
            phase, amplitude, eastward = phases[first + w], amplitudes[first + w], frequencies[0, first + w]
            for i in range(len(turns)):
                turns[i] = phase
            for axis in range(len(others)):
                frequency = frequencies[1 + axis, first + w]
                for i in range(len(turns)):
                    turns[i] += frequency * others[axis, i]
            for quarter in range(2):
                down, along, shift = left[2 * w + quarter], right[2 * w + quarter], 0.25 * quarter
                for i in range(len(turns)):
                    down[i] = amplitude * _cosine(turns[i] + shift)
                for j in range(len(across)):
                    along[j] = _cosine(eastward * across[j] - shift)
        for i in range(len(out)):
            a, b, c, d, row = left[0, i], left[1, i], left[2, i], left[3, i], out[i]
            e, f, g, h = left[4, i], left[5, i], left[6, i], left[7, i]
            for j in range(len(row)):
                half = row[j] + a * right[0, j] + b * right[1, j] + c * right[2, j] + d * right[3, j]
                row[j] = half + e * right[4, j] + f * right[5, j] + g * right[6, j] + h * right[7, j]
