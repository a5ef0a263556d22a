"""What the checks are given, and what they find."""

from dataclasses import dataclass, field
from typing import Any

from geointerp.geodata.reading.quoting import narrowed
from geointerp.geodata.reading.table import Table
from geointerp.geodata.survey.samples import UsableRows
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.remedies import option


@dataclass(frozen=True, kw_only=True)
class Results:
    """A column's values before anything averages them, and what the user has already said about them."""

    name: str
    values: Floats
    rows: Integers  # as messages name them
    below: Flags  # the results that were below a detection limit
    where: str | None = None
    keeps_codes: bool = False  # the user said that no number is a missing code
    top_cut: float | None = None
    is_trimmed: bool = False
    is_transformed: bool = False

    def picking(self, condition: str) -> tuple[str, str]:
        """Return the option, and its value, that keeps only the present rows that meet ``condition``."""
        return "where", narrowed(self.where, condition)


@dataclass(frozen=True, kw_only=True)
class Subject(Results):
    """The usable rows of a survey, before repeated locations are merged."""

    table: Table
    samples: UsableRows
    xy: Floats  # of each row, in the CRS of distances
    explained: tuple[str, ...] = ()  # columns that the method is given
    many_repeats: bool = False  # whether many rows share their location with another


@dataclass(frozen=True)
class Finding:
    kind: str
    text: str
    remedies: tuple[tuple[str, str], ...]  # options and their values
    details: dict[str, Any] = field(default_factory=dict)
    advice: str = ""  # with a {} for each remedy; one that ends it has no full stop, which would be pasted too

    @property
    def message(self) -> str:
        """What was found and what to do about it, in the caller's words."""
        return f"{self.text} {self.advice.format(*(option(*each) for each in self.remedies))}"

    def summary(self) -> dict[str, Any]:
        """Return the finding as the summary lists it."""
        options = [{"option": name, "value": str(value)} for name, value in self.remedies]
        return {"kind": self.kind, "message": self.message, "suggestions": options, **self.details}
