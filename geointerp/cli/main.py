"""The ``geointerp`` command, generated from the catalog of tasks."""

import sys

import click

from geointerp import feedback, remedies
from geointerp._version import __version__
from geointerp.cli.ahead import compile_ahead_if_cold
from geointerp.cli.command import TaskCommand
from geointerp.cli.listeners import JsonListener, TerminalListener
from geointerp.cli.process import owning_the_process
from geointerp.commands.catalog import TASKS
from geointerp.commands.runner.declaration import Task
from geointerp.errors import GeointerpError

_GROUP_HELP = {"sar": "Spatial autoregression on rasters and plot grids: fit, predict, extend and fill."}
BAD_INPUT, INTERRUPTED = 2, 130


class _Group(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


def build() -> click.Group:
    root = _Group(
        "geointerp",
        help="From a point layer to a GeoTIFF that you can defend.\n\n"
        "Start with: geointerp map INPUT --value FIELD -o OUT.tif",
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
    )
    click.version_option(__version__, message="geointerp %(version)s")(root)
    groups: dict[str, click.Group] = {"": root}
    for task in TASKS:
        parent, _, name = task.command.rpartition(" ")
        if parent not in groups:
            groups[parent] = _Group(parent, help=_GROUP_HELP[parent])
            root.add_command(groups[parent])
        groups[parent].add_command(_command(name, task))
    return root


def _command(name: str, task: Task) -> click.Command:
    def run(messages: str, **given: object) -> None:
        listener = JsonListener() if messages == "json" else TerminalListener(quiet=messages == "quiet")
        if given.get("method", "") in (None, "auto") and not given.get("variogram") and given.get("threads") != 1:
            compile_ahead_if_cold()
        try:
            with remedies.calling(remedies.CommandLine()), feedback.listening(listener), listener:
                result = task.load()(**{name: value for name, value in given.items() if value not in (None, ())})
        except GeointerpError as error:
            listener.error(str(error))
            sys.exit(BAD_INPUT)
        except KeyboardInterrupt:
            listener.error("Stopped. Earlier outputs are as they were.")
            sys.exit(INTERRUPTED)
        listener.result(result.text, result.summary)

    return TaskCommand(name, task, run)


def main() -> None:
    with owning_the_process():
        build().main(prog_name="geointerp", windows_expand_args=False)
