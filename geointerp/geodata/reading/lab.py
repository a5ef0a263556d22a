"""Laboratory conventions: results beyond a limit, missing codes, and negative numbers that stand for limits."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.feedback import counted
from geointerp.geodata.missing import HUGE, NEGATIVE_CODES, NINES, is_far_below
from geointerp.geodata.reading.names import folded, listed, tidy
from geointerp.geodata.reading.numbers import Cell, Numbers, distinct_cells, plain_number
from geointerp.numerics.arrays import Flags, Floats
from geointerp.remedies import advised, aside, option, remedy

_BELOW_RULES = {
    "half": (0.5, "half the limit"),
    "root2": (0.5**0.5, "the limit over the square root of 2"),
    "limit": (1.0, "the limit"),
    "zero": (0.0, "zero"),
}
_UNDETECTED = "not detected, with no stated limit"


@dataclass(frozen=True, kw_only=True)
class LabRules:
    missing: tuple[object, ...] = ()
    below_limit: str = "half"
    above_limit: str = "limit"
    detection_limit: float | None = None
    negatives: str | None = None

    @property
    def codes(self) -> list[str]:
        """The missing codes one by one. A comma separates them, unless it is the decimal mark of a single number."""
        lists = ([given] if plain_number(given) is not None else given.split(",") for given in map(str, self.missing))
        return [code.strip() for codes in lists for code in codes if folded(code) not in ("", "none")]


@dataclass(kw_only=True)
class Assays:
    """A column after the rules. ``values`` is NaN wherever one of ``gaps`` is set."""

    values: Floats
    gaps: dict[str, Flags] = field(default_factory=dict)  # by reason
    below: Flags
    above: Flags

    def leave_out(self, reason: str, flags: Flags) -> None:
        if flags.any():
            self.gaps[reason] = flags | self.gaps.get(reason, False)
            self.values[flags] = np.nan


def apply_rules(numbers: Numbers, cells: pd.Series, name: str, rules: LabRules) -> Assays:
    assays = Assays(values=numbers.values.copy(), below=numbers.are(Cell.BELOW), above=numbers.are(Cell.ABOVE))
    coded = _given_codes(numbers, cells, rules, assays)
    assays.below &= ~coded
    assays.above &= ~coded
    if "none" not in map(folded, rules.missing):
        _usual_codes(name, assays)
    else:
        assays.leave_out("too large to compute with", np.abs(assays.values) > 1e100)
    assays.leave_out("blank", numbers.are(Cell.BLANK))
    assays.leave_out("marked as missing", numbers.are(Cell.ABSENT) & ~coded)
    assays.leave_out("not a number", numbers.are(Cell.UNREADABLE) & ~coded)
    _negatives(name, rules, assays)
    _undetected(numbers.are(Cell.UNDETECTED) & ~coded, cells, name, rules, assays)
    _censored(name, rules, assays)
    return assays


def examples(cells: pd.Series, flags: Flags, most: int = 3) -> str:
    """The first few distinct cells among those flagged, quoted."""
    return listed(list(dict.fromkeys(tidy(cell) for cell in cells[flags].iloc[:1000]))[:most])


def _given_codes(numbers: Numbers, cells: pd.Series, rules: LabRules, assays: Assays) -> Flags:
    coded = np.zeros(len(cells), bool)
    for code in rules.codes:
        if (number := plain_number(code)) is not None:
            # A code that has been through single precision is no longer quite itself.
            with np.errstate(over="ignore"):
                spellings = [number, float(np.float32(number))]
            found = numbers.are(Cell.NUMBER) & np.isin(numbers.values, spellings)
            if abs(number) >= HUGE:  # nobody types all its digits
                found |= np.abs(numbers.values / number - 1) < 1e-4
        else:
            codes, distinct = distinct_cells(cells)
            found = np.array([*(folded(cell) == folded(code) for cell in distinct), False])[codes]
        assays.leave_out(f"missing code {code}", found)
        coded |= found
    return coded


def _usual_codes(name: str, assays: Assays) -> None:
    values = assays.values
    if np.fmin.reduce(values, initial=0) > -NINES[0] and np.fmax.reduce(values, initial=0) < NINES[1]:
        return
    for code in np.unique(values[np.abs(values) >= HUGE])[:5]:
        assays.leave_out(f"missing code {code:g}", values == code)
    assays.leave_out(f"missing codes beyond {HUGE:g}", np.abs(values) >= HUGE)
    low = np.flatnonzero(values <= -NINES[0])
    single = NEGATIVE_CODES.astype(np.float32)
    suspects = low[np.isin(values[low].astype(np.float32), single)]
    others = np.delete(values, suspects)
    least, greatest = np.fmin.reduce(others, initial=np.inf), np.fmax.reduce(others, initial=-np.inf)
    for code, count in zip(*np.unique(values[suspects], return_counts=True), strict=True):
        if is_far_below(code, least, greatest):
            assays.leave_out(f"missing code {code:.10g}", values == code)
        elif code < least or (count >= 3 and count > 5 * np.count_nonzero(np.abs(others - code) < -0.02 * code)):
            _suspect(name, code, count)
    # A high code cannot be told from a high grade, so it is only pointed out.
    if greatest in NINES[1:] and greatest > 2 * np.fmax.reduce(values[values < greatest], initial=-np.inf) > -np.inf:
        _suspect(name, greatest, int((values == greatest).sum()))


def _suspect(name: str, code: float, count: int) -> None:
    feedback.warn(
        f"{name!r} is {code:.10g} in {counted(count, 'row')}, which is kept as a value. "
        f"If it is a missing code, give {option('missing', code)}."
    )


def _negatives(name: str, rules: LabRules, assays: Assays) -> None:
    negative = (assays.values < 0) & ~assays.below & ~assays.above
    if rules.negatives == "below-limit":
        assays.values[negative] *= -1
        assays.below |= negative
    elif rules.negatives == "skip":
        assays.leave_out("negative", negative)
    elif rules.negatives is None and negative.any() and _look_like_limits(assays.values, negative, name):
        distinct = ", ".join(f"{value:g}" for value in np.unique(assays.values[negative]))
        kept = f"{name!r} has {counted(int(negative.sum()), 'negative value')} ({distinct}), kept as written."
        as_limits = (
            "laboratories write results below the detection limit so: if these are, give "
            f"{option('negatives', 'below-limit')}"
        )
        feedback.warn(advised(kept, remedy(as_limits, needs=["negatives"])))


def _look_like_limits(values: Floats, negative: Flags, name: str) -> bool:
    """Limits are few and round, they repeat, and measured values do not fall below the lowest of them."""
    limits = -pd.unique(values[negative])
    if len(limits) > 5 or any(float(f"{limit:.3g}") != float(f"{limit:.6g}") for limit in limits):
        return False
    if re.search(r"pp[mb]|g/kg|g/t|g/l|pct|%", name.lower()):
        return True
    measured = values[values >= 0]
    if not len(measured):
        return len(limits) == 1
    repeated = np.count_nonzero(negative) >= 2 * len(limits) or (len(limits) == 1 and len(measured) >= 10)
    return bool(repeated and np.mean(measured < limits.min()) <= 0.01)


def _undetected(flags: Flags, cells: pd.Series, name: str, rules: LabRules, assays: Assays) -> None:
    if not flags.any():
        return
    if rules.detection_limit is not None or rules.below_limit in ("zero", "skip"):
        assays.values[flags] = rules.detection_limit or 0
        assays.below |= flags
        return
    assays.leave_out(_UNDETECTED, flags)
    limit = remedy(f": if they are below a limit, give it with {option('detection_limit')}", needs=["detection_limit"])
    feedback.warn(
        f"{name!r} is {examples(cells, flags)} in {counted(int(flags.sum()), 'row')}, with no limit stated. "
        f"Leaving out low results makes a map too high{limit}."
    )


def _censored(name: str, rules: LabRules, assays: Assays) -> None:
    if rules.below_limit == "skip":
        assays.leave_out("below the limit", assays.below)
    elif assays.below.any():
        factor, outcome = _BELOW_RULES[rules.below_limit]
        # A fraction of a negative bound, as of a level or a potential, would lie above the bound.
        np.multiply(assays.values, factor, out=assays.values, where=assays.below & (assays.values > 0))
        results = counted(count := int(np.count_nonzero(assays.below)), "result")
        feedback.note(f"{name!r}: {results} below the limit, set to {outcome}{aside('below_limit')}.")
        if (share := count / int(np.count_nonzero(np.isfinite(assays.values)))) > 0.3:
            feedback.warn(
                f"{share:.0%} of {name!r} is below the limit, so its map shows the limit as much as the ground."
            )
    if rules.above_limit == "skip":
        assays.leave_out("above the limit", assays.above)
    elif assays.above.any():
        results = counted(int(assays.above.sum()), "result")
        feedback.note(f"{name!r}: {results} above the limit, set to the limit{aside('above_limit')}.")
