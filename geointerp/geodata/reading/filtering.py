"""Which rows of a table meet a condition. As in SQL, a blank cell meets neither a test nor its opposite."""

import fnmatch
import operator
import re
from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.reading.codes import are_plain_numbers, spelt
from geointerp.geodata.reading.conditions import Condition, Test, Token, operands
from geointerp.geodata.reading.lab import LabRules, apply_rules
from geointerp.geodata.reading.names import find_name, folded, listed, matches, tidy
from geointerp.geodata.reading.numbers import Cell, distinct_cells, plain_number
from geointerp.geodata.reading.quoting import cell_text
from geointerp.geodata.reading.table import Table
from geointerp.numerics.arrays import Flags, Floats
from geointerp.remedies import option

_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([ t]\d\d:\d\d[\d:.]*(z|[-+][\d:]+)?)?", re.ASCII)
_LIKE = {ord("%"): "*", ord("_"): "?", ord("*"): "[*]", ord("?"): "[?]", ord("["): "[[]"}


class _Verdict(NamedTuple):
    true: Flags
    false: Flags


def columns_in(condition: Condition, names: list[str]) -> list[str]:
    """The columns that a condition may need."""
    return [name for token in set(operands(condition)) if token.kind != "text" for name in matches(token.text, names)]


def rows_meeting(condition: Condition, text: str, table: Table, rules: LabRules) -> Flags:
    judge = _Judge(table, rules)
    chosen = judge.verdict(condition).true
    if len(chosen) and not chosen.any():
        held = "".join(f" {name!r} holds {listed(judge.labels(name), 12)}." for name in list(judge.tested)[:3])
        raise InputError(f"No row of {table.label} meets {option('where')} {text[:120]!r}.{held}")
    return chosen


class _Judge:
    def __init__(self, table: Table, rules: LabRules) -> None:
        self._table, self._rules = table, rules
        self.tested: dict[str, None] = {}
        self._spelt: dict[str, pd.Series] = {}

    def verdict(self, condition: Condition) -> _Verdict:
        if isinstance(condition, Test):
            return self._test(condition)
        parts = map(self.verdict, condition.parts)
        if condition.operator == "not":
            true, false = next(parts)
            return _Verdict(false, true)
        if condition.operator == "and":
            return reduce(lambda a, b: _Verdict(a.true & b.true, a.false | b.false), parts)
        return reduce(lambda a, b: _Verdict(a.true | b.true, a.false & b.false), parts)

    def labels(self, name: str) -> list[str]:
        return list(dict.fromkeys(tidy(cell) for cell in distinct_cells(self._cells(name))[1][:200]))

    def _test(self, test: Test) -> _Verdict:
        sign, left, right = test.operator, test.left, test.right
        if left.kind == "text" and self._is_named(left) and not any(map(self._is_column, right)):
            left = Token("column", left.text)
        if (
            sign in _OPERATORS
            and not self._is_column(left)
            and (plain_number(left.text) is not None or left.kind == "text")
        ):
            sign, left, right = _MIRRORED.get(sign, sign), right[0], (left,)
        if left.kind == "word" and re.search(r"[*/+]| -", left.text) and not self._is_column(left):
            raise InputError(
                f"{option('where')} does no arithmetic, as in {left.text!r}. If that is a column, put it in double "
                "quotes."
            )
        name = find_name(left.text, self._table.names, self._table.label)
        self.tested[name] = None
        if sign == "null":
            # A column of nothing but marks such as < holds labels, although they read as results.
            is_measured = self._is_numeric(name) and np.isfinite(self._table.numbers(name).values).any()
            blank = np.isnan(self._values(name)) if is_measured else self._blank(name)
            return _Verdict(blank, ~blank)
        if sign == "like":
            pattern = re.compile(fnmatch.translate(folded(right[0].text).translate(_LIKE)))
            return self._each_text(name, lambda text: bool(pattern.match(text)))
        if sign == "in":
            return self._among(name, right)
        if self._is_column(right[0]) and (other := self._other_column(name, right[0])):
            return self._between_columns(sign, name, other)
        if sign in ("=", "!="):
            true, false = self._among(name, right)
            return _Verdict(true, false) if sign == "=" else _Verdict(false, true)
        return self._ordered(sign, name, right[0])

    def _is_column(self, token: Token) -> bool:
        if token.kind == "word" and plain_number(token.text) is not None:
            return False
        return token.kind == "column" or (token.kind != "text" and self._is_named(token))

    def _is_named(self, token: Token) -> bool:
        return any(folded(name) == folded(token.text) for name in self._table.names)

    def _other_column(self, name: str, token: Token) -> str | None:
        """In ``element = Cu``, Cu is a label even if a column has that name too."""
        other = find_name(token.text, self._table.names, self._table.label)
        return other if token.kind == "column" or self._is_numeric(name) == self._is_numeric(other) else None

    def _is_numeric(self, name: str) -> bool:
        return self._table.numbers(name).unreadable_share < 0.5

    def _blank(self, name: str) -> Flags:
        return ~self._each_text(name, bool).true

    def _values(self, name: str) -> Floats:
        with feedback.recording(quiet=True):
            return apply_rules(self._table.numbers(name), self._table.column(name), name, self._rules).values

    def _like_column(self, name: str, numbers: Any) -> Any:
        """A single-precision column holds 0.3 as the nearest number that it can."""
        with np.errstate(over="ignore"):
            return np.float32(numbers) if self._table.column(name).dtype == np.float32 else numbers

    def _each_text(self, name: str, holds: Callable[[str], bool]) -> _Verdict:
        codes, distinct = distinct_cells(self._cells(name))
        texts = [_as_text(cell) for cell in distinct]
        true = np.array([*(bool(text) and holds(text) for text in texts), False])[codes]
        return _Verdict(true, ~true & np.array([*map(bool, texts), False])[codes])

    def _among(self, name: str, members: tuple[Token, ...]) -> _Verdict:
        numbers = {member: number for member in members if (number := plain_number(member.text)) is not None}
        is_numeric = self._table.column(name).dtype.kind in "fiub"
        if is_numeric:
            odd = [member.text for member in members if member not in numbers]
            if odd:
                raise InputError(
                    f"{option('where')} compares {name!r}, which holds numbers, with {odd[0]!r}, which is not one."
                )
            false = ~np.isnan(self._table.numbers(name).values)
            true = np.zeros_like(false)
        else:
            wanted = {folded(member.text) for member in members}
            self._say_spellings(name, wanted)
            true, false = self._each_text(name, wanted.__contains__)
            numbers = {member: number for member, number in numbers.items() if member.kind == "word"}
        if numbers:
            true |= self._equal_to(name, numbers)
        return _Verdict(true, false & ~true)

    def _equal_to(self, name: str, numbers: dict[Token, float]) -> Flags:
        """Return which rows hold one of these numbers. In quotes, one stands for its own spelling if a row has that."""
        parsed = self._table.numbers(name)
        is_equal = parsed.are(Cell.NUMBER) & np.isin(parsed.values, self._like_column(name, list(numbers.values())))
        if not is_equal.any() or (self._table.typed and self._table.column(name).dtype.kind in "fiub"):
            return is_equal
        rows = np.flatnonzero(is_equal)
        codes, distinct = distinct_cells(self._table.as_typed(name).iloc[rows])
        texts = [tidy(cell) for cell in distinct]
        spellings: dict[float | None, list[str]] = {}
        for text, first in zip(texts, np.unique(codes, return_index=True)[1], strict=True):
            spellings.setdefault(float(parsed.values[rows[first]]), []).append(text)
        picked = set()
        for member, number in numbers.items():
            own = spellings.get(number, [])
            if member.kind != "word" and tidy(member.text) in own:
                own = [tidy(member.text)]
            elif len(own) > 1 and not are_plain_numbers(pd.Series(own)):
                feedback.warn(
                    f"{option('where')} takes {member.text} to be each of {listed(own)} in {name!r}. To pick one "
                    "spelling, put it in single quotes."
                )
            picked.update(own)
        is_equal[rows] = np.array([text in picked for text in texts])[codes]
        return is_equal

    def _cells(self, name: str) -> pd.Series:
        if name not in self._spelt:
            self._spelt[name] = spelt(self._table, name)
        return self._spelt[name]

    def _say_spellings(self, name: str, wanted: set[str]) -> None:
        spellings: dict[str, set[str]] = {}
        for cell in distinct_cells(self._table.column(name))[1]:
            if folded(cell) in wanted:
                spellings.setdefault(folded(cell), set()).add(tidy(cell))
        for found in spellings.values():
            if len(found) > 1:
                feedback.warn(
                    f"{option('where')} ignores case, so in {name!r} it takes these to be the same: "
                    f"{listed(sorted(found))}."
                )

    def _ordered(self, sign: str, name: str, token: Token) -> _Verdict:
        compare = _OPERATORS[sign]
        if _ISO_DATE.fullmatch(date := folded(token.text)):
            if odd := [text for text in self.labels(name) if text and not _ISO_DATE.fullmatch(text.lower())]:
                raise InputError(
                    f"{option('where')} compares dates written year-month-day, but {name!r} holds {odd[0]!r}."
                )
            # Cut to the length of what was asked, so that a day includes all its hours.
            return self._each_text(
                name, lambda text: compare(text.replace("t", " ")[: len(date)], date.replace("t", " "))
            )
        if (number := plain_number(token.text)) is None:
            raise InputError(
                f"{option('where')}: {sign} needs a number, a column or a date such as 2020-06-30, not {token.text!r}."
            )
        values = self._measured(name, sign)
        true = compare(values, self._like_column(name, number))
        return _Verdict(true, ~true & ~np.isnan(values))

    def _measured(self, name: str, sign: str) -> Floats:
        if not self._is_numeric(name):
            raise InputError(
                f"{option('where')}: {sign} needs numbers, but {name!r} holds {listed(self.labels(name), 3)}."
            )
        if count := np.count_nonzero(self._table.numbers(name).are(Cell.UNREADABLE)):
            feedback.warn(
                f"{option('where')} cannot judge {feedback.counted(int(count), 'row')} where {name!r} is not a number."
            )
        return self._values(name)

    def _between_columns(self, sign: str, name: str, other: str) -> _Verdict:
        if sign in ("=", "!=") and not self._is_numeric(name):
            first, second = (self._table.column(each).map(_as_text).to_numpy(object) for each in (name, other))
            known = ~self._blank(name) & ~self._blank(other)
        else:
            first, second = self._measured(name, sign), self._measured(other, sign)
            known = ~np.isnan(first) & ~np.isnan(second)
        true = _OPERATORS[sign](first, second)
        return _Verdict(true & known, ~true & known)


def _as_text(cell: object) -> str:
    return folded(cell_text(cell))
