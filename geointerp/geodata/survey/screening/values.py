"""Zeros that mean "no result", and values that rule the map."""

import numpy as np

from geointerp.feedback import counted, digits_for
from geointerp.geodata.reading.quoting import column_term
from geointerp.geodata.survey.screening.findings import Finding, Subject
from geointerp.numerics.arrays import Floats, Integers
from geointerp.remedies import Digits, has

# If values ran evenly down to zero, the chance of so many between the least and twice the least would be 1 in 64.
_CROWD, _CROWD_FOR_A_FEW_ZEROS = 7, 12
_LEAST_ROWS, _MOST_RULING = 10, 5
_GAP, _SHARE = 4, 2 / 3  # a ruling value is so many times further out than the next, and has this much of the variance
_NEARLY_ZERO = 0.01  # of the median
_SAMPLED = 20_000


def false_zeros(subject: Subject) -> Finding | None:
    """Zeros that stand apart: the other values do not run down to them, and rounding does not explain the gap."""
    samples = subject.samples
    values = samples.values
    if subject.keeps_codes or values.min() != 0:
        return None
    zeros, positive = int(np.count_nonzero((values == 0) & ~samples.below)), values[values > 0]
    if not zeros or len(positive) < 4:
        return None
    least = positive.min()
    crowd = positive[positive < 2 * least]
    steps = np.diff(np.unique(positive[positive < 2.2 * least][:_SAMPLED]))
    enough = min(_CROWD if zeros > 2 else _CROWD_FOR_A_FEW_ZEROS, len(positive))
    is_rounding = not len(steps) or least < 2.5 * steps.min() or least < 1.4 * steps.max()
    if (
        len(crowd) < enough
        or is_rounding
        or least < _NEARLY_ZERO * np.median(positive[:: 1 + len(positive) // _SAMPLED])
    ):
        return None
    return Finding(
        "zeros",
        f"{zeros:,} of {counted(len(values), 'row')} of {samples.name!r} {'is' if zeros == 1 else 'are'} exactly 0, "
        f"and the next value is {least:.6g}.",
        (("missing", Digits("0")),),
        {"count": zeros, "next": least, "mean_of_others": positive.mean()},
        f"If 0 means no result, give {{}} and the mean goes from {values.mean():.6g} to {positive.mean():.6g}.",
    )


def ruling_values(subject: Subject) -> Finding | None:
    """A few values so far beyond all others that the variogram and the colours are theirs."""
    samples = subject.samples
    if len(samples.values) < _LEAST_ROWS or subject.is_trimmed:
        return None
    values = samples.values if subject.top_cut is None else np.minimum(samples.values, subject.top_cut)
    ruling = _furthest(np.log(values) if subject.is_transformed and values.min() > 0 else values)
    if not len(ruling):
        return None
    others = np.delete(values, ruling)
    low, high, rows = others.min(), others.max(), samples.rows[ruling]
    digits = digits_for(low, high, 6)
    named = ", ".join(
        f"{value:.{digits}g} in row {row}" for value, row in zip(samples.values[ruling], rows, strict=True)
    )
    column = column_term(samples.name)
    floor, ceiling = _round_bounds(low, high, values[ruling])
    tests = []
    if values.min() < low:
        tests.append(f"{column} >= {floor}")
    if values.max() > high:
        tests.append(f"{column} <= {ceiling}")
    remedies = [subject.picking(" and ".join(tests))]
    advice = "leave it out with {}"
    if values.max() > high and has("top_cut"):
        remedies.insert(0, ("top_cut", Digits(ceiling)))
        advice = "cap it in a map with {} or " + advice
    return Finding(
        "ruling value",
        f"{named} of {samples.name!r} would rule the map: the other values run from {low:.{digits}g} to "
        f"{high:.{digits}g}.",
        tuple(remedies),
        {"rows": rows, "values": samples.values[ruling]},
        f"Check it; then keep it, or {advice}".replace(" it", " it" if len(ruling) == 1 else " them"),
    )


def _furthest(values: Floats) -> Integers:
    """The ruling values' positions, the furthest first."""
    departures = np.abs(values - np.median(values[:: max(1, len(values) // _SAMPLED)]))
    total, most = float(np.einsum("i,i", departures, departures)), min(_MOST_RULING, max(1, len(values) // 20))
    if most * departures.max() ** 2 < _SHARE * total:
        return np.empty(0, int)
    top = np.argpartition(departures, -most - 1)[-most - 1 :]
    top = top[np.argsort(-departures[top], kind="stable")]
    sizes = departures[top]
    stands_out = (sizes[:-1] > _GAP * sizes[1:]) & (sizes[1:] > 0) & (np.cumsum(sizes[:-1] ** 2) > _SHARE * total)
    return top[: np.flatnonzero(stands_out).max(initial=-1) + 1]


def _round_bounds(low: float, high: float, ruling: Floats) -> tuple[str, str]:
    """Short numbers just outside the other values, which cut off none of them."""
    step = 10.0 ** np.floor(np.log10((high - low or np.abs(ruling - low).min()) / 10))
    floor, ceiling = step * np.floor(low / step), step * np.ceil(high / step)
    return f"{floor - step * (floor > low):.14g}", f"{ceiling + step * (ceiling < high):.14g}"
