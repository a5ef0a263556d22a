"""Write docs/reference.md from the tasks' declarations."""

from dataclasses import replace
from pathlib import Path

from geointerp.cli.options import described, metavar
from geointerp.commands.catalog import TASKS
from geointerp.commands.runner.declaration import Group, Parameter, Task

_INTRODUCTION = """# Reference

<!-- Written by docs/build_reference.py. Change geointerp/commands/options, then run `make docs`. -->

Every command and option. `geointerp COMMAND --help` shows those that most runs need, and `--help-all` shows them all.
`--cell-size` is `cell_size=` in [Python](python.md) and `CELL_SIZE` in [QGIS](qgis.md). An
option that would do nothing is refused. A command exits with 0 on success, 2 for bad input, and 130 if interrupted.
Notes and progress go to standard error; `--messages quiet` keeps only warnings, and `--messages json` writes JSON lines
to standard output, each with a `type` of progress, note, warning, error or result. A message of type held has the
`path` of an output that another program has open, and the command waits ten seconds for it to be closed.
"""


def _table(headings: list[str], rows: list[list[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in [headings, *rows]]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]]) + "\n"


def _cells(parameter: Parameter) -> list[str]:
    name = "INPUT" if parameter.name == "input" else f"{parameter.flag} {metavar(parameter)}".strip()
    return [
        f"`{'-o, ' * (parameter.name == 'output')}{name}`",
        "Required. " * parameter.required + described(parameter),
    ]


def _command_section(task: Task) -> list[str]:
    links = ", ".join(f"[{group.title}](#{group.title.lower().replace(' ', '-')})" for group in task.grouped())
    return [
        f"### `geointerp {task.command}`\n",
        f"{task.help} In Python: `geointerp.{task.python_name}`.\n",
        f"```sh\ngeointerp {task.command} {task.example}\n```\n",
        _table(["Option", "Meaning"], [_cells(parameter) for parameter in task.leading()]),
        f"Its other options are under: {links}.\n",
    ]


def _group_section(group: Group) -> list[str]:
    """A row for each meaning of a flag, with the commands that take it in that meaning."""
    takers: dict[Parameter, list[str]] = {}
    shown: dict[Parameter, Parameter] = {}
    for task in TASKS:
        others = task.grouped().get(group, [])
        for parameter in task.options.parameters():
            # A command with no choice of method lists no methods, yet its option is the same one.
            meaning = replace(parameter, methods=())
            takers.setdefault(meaning, []).append(task.command)
            if parameter in others and (parameter.methods or meaning not in shown):
                shown[meaning] = parameter
    rows = [[*_cells(parameter), _commands(takers[meaning])] for meaning, parameter in shown.items()]
    return [f"### {group.title}\n", _table(["Option", "Meaning", "Commands"], rows)] if rows else []


def _commands(takers: list[str]) -> str:
    """The commands by name, or by their exceptions if that is shorter."""
    others = [task.command for task in TASKS if task.command not in takers]
    if not others:
        return "all"
    return f"all but {', '.join(others)}" if 2 * len(others) < len(takers) else ", ".join(takers)


def reference() -> str:
    commands = [part for task in TASKS for part in _command_section(task)]
    groups = [part for group in Group for part in _group_section(group)]
    return "\n".join([_INTRODUCTION, "## Commands\n", *commands, "## Options by subject\n", *groups])


if __name__ == "__main__":
    Path(__file__).with_name("reference.md").write_text(reference(), encoding="utf-8")
