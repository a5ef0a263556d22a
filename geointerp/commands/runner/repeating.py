"""The command that repeats a run."""

from typing import Any

from geointerp.commands.runner.declaration import Kind, Options, Task
from geointerp.shells import joined
from geointerp.variogram.models import Variogram


def command_line(task: Task, options: Options) -> str:
    """Return the command, quoted for this system's shell. A Python object is named in capitals, for a file."""
    words = ["geointerp", *task.command.split()]
    trailing: list[str] = []
    for parameter in options.given():
        value = getattr(options, parameter.name)
        for item in value if parameter.many else [value]:
            parts = [_word(part, parameter.name) for part in (item if isinstance(item, tuple) else [item])]
            if parameter.name == "input" and parts[0].startswith("-"):
                trailing = ["--", *parts]
            elif parameter.name == "input":
                words += parts
            else:
                words += [parameter.flag] if parameter.kind is Kind.FLAG else [parameter.flag, *parts]
    return joined(words + trailing)


def _word(value: Any, name: str) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, str | int | Variogram):
        return str(value)
    return value.to_string() if name.endswith("crs") and hasattr(value, "to_string") else name.upper()
