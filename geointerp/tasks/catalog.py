"""Every task, in the order of the command line's help and of the toolbox."""

from geointerp.tasks.declaration import Task
from geointerp.tasks.options import samples, sar

TASKS: tuple[Task, ...] = (*samples.TASKS, *sar.TASKS)
