"""A task as a click command, whose help opens with an example and lists the options under headings."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property

import click

from geointerp.cli.options import click_parameter
from geointerp.commands.runner.checking import TUPLE_SIZES
from geointerp.commands.runner.declaration import Group, Task, flag

_NUMBER = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?", re.IGNORECASE)


class TaskCommand(click.Command):
    def __init__(self, name: str, task: Task, callback: Callable[..., None]) -> None:
        super().__init__(name, callback=callback, help=task.help, short_help=task.title + ".")
        self._task = task
        del self.params

    @cached_property
    def params(self) -> list[click.Parameter]:  # type: ignore[override]
        """Made only for the command that runs: all commands together have over a thousand."""
        messages = click.Option(
            ["--messages"],
            type=click.Choice(["text", "quiet", "json"]),
            default="text",
            help="How progress and notes are shown: as text, only warnings, or as JSON lines for another program.",
        )
        return [*map(click_parameter, self._task.options.parameters()), messages]

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """An option of click's takes a fixed number of values, so a longer form gets its own flag here."""
        for parameter in filter(lambda each: each.longer_form_of, self._task.options.parameters()):
            size = TUPLE_SIZES[parameter.kind]
            for place, word in enumerate(args):
                numbers = sum(bool(_NUMBER.fullmatch(each)) for each in args[place + 1 : place + 1 + size])
                if word == flag(parameter.longer_form_of) and numbers == size:
                    args[place] = parameter.flag
        return super().parse_args(ctx, args)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        task = self._task
        with formatter.section("Example"):
            # Not wrapped, so that it can be pasted.
            formatter.write(f"{' ' * formatter.current_indent}geointerp {task.command} {task.example}\n")
        records = {each.name: each.get_help_record(ctx) for each in self.get_params(ctx)}
        records |= {p.name: ("INPUT", p.help) for p in task.leading() if p.name == "input"}
        _section(formatter, "Most runs need only", [records.pop(p.name) for p in task.leading()])
        grouped = {group: [records.pop(p.name) for p in members] for group, members in task.grouped().items()}
        # What is left belongs to the command line alone: --messages and --help.
        grouped.setdefault(Group.RUN, []).extend(records.values())
        for group, rows in grouped.items():
            _section(formatter, group.title, rows)


def _section(formatter: click.HelpFormatter, title: str, rows: Iterable[tuple[str, str] | None]) -> None:
    with formatter.section(title):
        formatter.write_dl([row for row in rows if row], col_max=24)
