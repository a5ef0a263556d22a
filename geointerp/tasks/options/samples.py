"""How samples are read: the options that every point task shares, and ``inspect``."""

from dataclasses import dataclass
from typing import Any

from geointerp.tasks.declaration import Kind, Options, Task, option


@dataclass(frozen=True, kw_only=True)
class SampleOptions(Options):
    input: Any = option(Kind.POINTS, "Samples", "A point layer, or a table with coordinate columns.", required=True)
    value: Any = option(Kind.FIELD, "Value field", "The column that holds the measured value.", required=True)


TASKS: tuple[Task, ...] = ()
