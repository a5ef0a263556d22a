"""The account of what was found in each table, what was done about it, and in which rows."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.reading.names import listed
from geointerp.geodata.reading.table import Table, name_rows
from geointerp.geodata.survey.ledger import ROWS_LISTED
from geointerp.geodata.survey.logs.labels import Labels
from geointerp.numerics.arrays import Flags, Integers
from geointerp.remedies import option


@dataclass(frozen=True)
class Finding:
    table: str
    found: str
    action: str
    rows: Integers
    names: np.ndarray  # of each row's hole or profile
    alarming: bool

    @property
    def distinct_names(self) -> list[str]:
        return [name for name in dict.fromkeys(self.names.tolist()) if name]

    @property
    def sentence(self) -> str:
        return f"{self}: {self.action}."

    def __str__(self) -> str:
        names = f"; {listed(self.distinct_names, 3)}" if self.distinct_names else ""
        return f"{self.table}: {feedback.counted(len(self.rows), 'row')} {self.found} ({name_rows(self.rows)}{names})"


class Checks:
    """Faults that no rule can mend are gathered, so that one error lists them all; unless the user lets them go."""

    def __init__(self, *, skip_faults: bool) -> None:
        self.findings: list[Finding] = []
        self._faults: list[Finding] = []
        self._skip_faults = skip_faults

    def add(self, finding: Finding, *, is_fault: bool = False) -> None:
        if is_fault and not self._skip_faults:
            self._faults.append(finding)
            return
        self.findings.append(finding)
        (feedback.warn if finding.alarming else feedback.note)(finding.sentence)

    def refuse_faults(self) -> None:
        if self._faults:
            faults = " ".join(f"{fault}." for fault in self._faults)
            raise InputError(f"{faults} Correct them, or give {option('bad_rows', 'skip')} to leave them out.")

    def summary(self) -> list[dict[str, Any]]:
        return [
            {
                "table": each.table,
                "found": each.found,
                "action": each.action,
                "warning": each.alarming,
                "count": len(each.rows),
                "rows": each.rows[:ROWS_LISTED],
                "names": each.distinct_names[:ROWS_LISTED],
            }
            for each in self.findings
        ]

    def table(self, owner: str) -> pd.DataFrame:
        """Every row of every finding. ``owner`` heads the column of names."""
        columns = ["table", "row", owner, "found", "action"]
        parts = [
            pd.DataFrame(dict(zip(columns, (each.table, each.rows, each.names, each.found, each.action), strict=True)))
            for each in self.findings
        ]
        return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=columns)


class Sheet:
    """One table under check: whose each row is, and which rows are still in use.

    ``found`` follows a count of rows, as in '3 rows with no depth'. Rows are given as flags or as positions.
    """

    def __init__(self, table: Table, owners: Labels, checks: Checks) -> None:
        self.table, self.owners, self.checks = table, owners, checks
        self.usable = np.ones(len(table.rows), bool)

    def report(self, rows: Flags | Integers, found: str, action: str, *, alarming: bool = False) -> None:
        if finding := self._finding(rows, found, action, alarming):
            self.checks.add(finding)

    def skip(self, rows: Flags | Integers, found: str, action: str = "left out", *, alarming: bool = False) -> None:
        self.report(rows, found, action, alarming=alarming)
        self.usable[rows] = False

    def fault(self, rows: Flags | Integers, found: str) -> None:
        if finding := self._finding(rows, found, "left out", True):
            self.checks.add(finding, is_fault=True)
        self.usable[rows] = False

    def require_rows(self) -> None:
        if not self.usable.any():
            self.checks.refuse_faults()
            reasons = "; ".join(each.found for each in self.checks.findings if each.table == self.table.label)
            raise InputError(f"{self.table.label} has no usable rows{f', only rows {reasons}' if reasons else ''}.")

    def _finding(self, rows: Flags | Integers, found: str, action: str, alarming: bool) -> Finding | None:
        positions = np.flatnonzero(rows) if rows.dtype == bool else np.unique(rows).astype(int)
        positions = positions[self.usable[positions]]
        if not len(positions):
            return None
        names = self.owners.texts(positions)
        return Finding(self.table.label, found, action, self.table.rows[positions], names, alarming)
