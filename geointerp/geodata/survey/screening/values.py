"""Zeros that mean "no result", values that cannot be, and values that rule the rest."""

import numpy as np

from geointerp.feedback import counted, digits_for
from geointerp.geodata.reading.names import words
from geointerp.geodata.reading.quoting import column_term
from geointerp.geodata.reading.stated import grade_unit_in, is_derived, is_yield
from geointerp.geodata.reading.table import name_rows
from geointerp.geodata.survey.ledger import ROWS_LISTED
from geointerp.geodata.survey.screening.findings import Finding, Results
from geointerp.geodata.units import GRADES
from geointerp.numerics.arrays import Floats, Integers
from geointerp.remedies import Digits, has

# If values ran evenly down to zero, the chance of so many between the least and twice the least would be 1 in 64.
_CROWD, _CROWD_FOR_A_FEW_ZEROS = 7, 12
_LEAST_ROWS, _MOST_RULING = 10, 5
_GAP, _SHARE = 4, 2 / 3  # a ruling value is so many times further out than the next, and has this much of the variance
_NEARLY_ZERO = 0.01  # of the median
_SAMPLED = 20_000


def doubtful_values(results: Results) -> list[Finding]:
    """Return what is found in the values alone. A value that is impossible is not also said to rule."""
    return [each for each in (false_zeros(results), impossible_values(results) or ruling_values(results)) if each]


def false_zeros(results: Results) -> Finding | None:
    """Zeros that stand apart: the other values do not run down to them, and rounding does not explain the gap."""
    values = results.values
    if results.keeps_codes or values.min() != 0:
        return None
    zeros, positive = int(np.count_nonzero((values == 0) & ~results.below)), values[values > 0]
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
        f"{zeros:,} of {counted(len(values), 'row')} of {results.name!r} {'is' if zeros == 1 else 'are'} exactly 0, "
        f"and the next value is {least:.6g}.",
        (("missing", Digits("0")),),
        {"count": zeros, "next": least, "mean_of_others": positive.mean()},
        f"If 0 means no result, give {{}} and the mean goes from {values.mean():.6g} to {positive.mean():.6g}.",
    )


def impossible_values(results: Results) -> Finding | None:
    """Values that the quantity in the column's name cannot have: over 100%, a yield below zero, or a pH of 71."""
    name = results.name
    quantity = _possible_range(name, results.values)
    if quantity is None:
        return None
    noun, least, most = quantity
    wrong = (results.values < least) | (results.values > most)
    if results.top_cut is not None and results.top_cut <= most:
        wrong &= results.values < least
    if not wrong.any():
        return None
    values = results.values[wrong]
    tests = []
    if values.min() < least:
        tests.append(f"{column_term(name)} >= {least:.10g}")
    if values.max() > most:
        tests.append(f"{column_term(name)} <= {most:.10g}")
    return Finding(
        "impossible values",
        f"{name!r} is impossible for {noun} in {name_rows(results.rows[wrong])}, such as {values[0]:.6g}.",
        (results.picking(" and ".join(tests)),),
        {"rows": results.rows[wrong][:ROWS_LISTED], "count": len(values)},
        "Check the values and their unit, or leave them out with {}",
    )


def _possible_range(name: str, values: Floats) -> tuple[str, float, float] | None:
    """Return the quantity that a column's name shows, with its least and its greatest value."""
    parts = words(name)
    if is_derived(name) or np.mean(values < 0) > 0.3:
        return None
    unit = grade_unit_in(name)
    if unit in GRADES and np.mean(values > 1 / GRADES[unit]) < 0.1:
        return f"a grade in {unit}", -np.inf, 1 / GRADES[unit]
    if parts[:1] == ["ph"] and np.median(values) < 14:
        return "a pH", 0, 14
    return ("a yield", 0, np.inf) if is_yield(name) else None


def ruling_values(results: Results) -> Finding | None:
    """A few values so far beyond all others that the variogram and the colours are theirs."""
    if len(results.values) < _LEAST_ROWS or results.is_trimmed:
        return None
    values = results.values if results.top_cut is None else np.minimum(results.values, results.top_cut)
    ruling = _furthest(np.log(values) if results.is_transformed and values.min() > 0 else values)
    if not len(ruling):
        return None
    others = np.delete(values, ruling)
    low, high, rows = others.min(), others.max(), results.rows[ruling]
    digits = digits_for(low, high, 6)
    named = ", ".join(
        f"{value:.{digits}g} in row {row}" for value, row in zip(results.values[ruling], rows, strict=True)
    )
    column = column_term(results.name)
    floor, ceiling = _round_bounds(low, high, values[ruling])
    tests = []
    if values.min() < low:
        tests.append(f"{column} >= {floor}")
    if values.max() > high:
        tests.append(f"{column} <= {ceiling}")
    remedies = [results.picking(" and ".join(tests))]
    advice = "leave it out with {}"
    if values.max() > high and has("top_cut"):
        remedies.insert(0, ("top_cut", Digits(ceiling)))
        advice = "cap it with {} or " + advice
    return Finding(
        "ruling value",
        f"{named} of {results.name!r} would rule the result: the other values run from {low:.{digits}g} to "
        f"{high:.{digits}g}.",
        tuple(remedies),
        {"rows": rows, "values": results.values[ruling]},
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
