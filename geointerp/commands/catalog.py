"""Every task, in the order of the command line's help."""

from geointerp.commands.options import (
    blocks,
    cleaning,
    holes,
    mapping,
    planning,
    profiles,
    samples,
    sar,
    simulation,
    structure,
    validating,
    zoning,
)
from geointerp.commands.runner.declaration import Task

_MODULES = (
    mapping,
    samples,
    structure,
    validating,
    holes,
    profiles,
    blocks,
    simulation,
    cleaning,
    planning,
    zoning,
    sar,
)
TASKS: tuple[Task, ...] = tuple(task for module in _MODULES for task in module.TASKS)
