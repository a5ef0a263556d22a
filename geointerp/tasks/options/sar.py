"""The options of the ``sar`` commands."""

from geointerp.tasks.declaration import Task

TASKS: tuple[Task, ...] = ()
