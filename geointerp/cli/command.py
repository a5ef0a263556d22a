"""A task as a click command. ``--help`` shows what most runs need, and ``--help-all`` every option under headings."""

import re
import textwrap
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property

import click

from geointerp.cli.options import click_parameter
from geointerp.commands.runner.checking import TUPLE_SIZES
from geointerp.commands.runner.declaration import Group, Task, flag

_NUMBER = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?", re.IGNORECASE)
_SHOWS_ALL = "geointerp.help_all"  # a key of the context's meta
_Row = tuple[str, str] | None


class TaskCommand(click.Command):
    """The command of one task."""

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
        help_all = click.Option(
            ["--help-all"],
            is_flag=True,
            is_eager=True,
            expose_value=False,
            callback=_show_all,
            help="Show every option and exit.",
        )
        return [*map(click_parameter, self._task.options.parameters()), messages, help_all]

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """An option of click's takes a fixed number of values, so a longer form gets its own flag here."""
        for parameter in filter(lambda each: each.longer_form_of, self._task.options.parameters()):
            size = TUPLE_SIZES[parameter.kind]
            for place, word in enumerate(args):
                numbers = sum(bool(_NUMBER.fullmatch(each)) for each in args[place + 1 : place + 1 + size])
                if word == flag(parameter.longer_form_of) and numbers == size:
                    args[place] = parameter.flag
        try:
            self._refuse_repeats(ctx, args)
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            reasons = {flag(name): reason for name, reason in self._task.refusals.items()}
            if error.option_name in reasons:
                refusal = f"{self._task.command} takes no {error.option_name}. {reasons[error.option_name]}"
                raise click.UsageError(refusal, ctx) from None
            raise

    def _refuse_repeats(self, ctx: click.Context, args: list[str]) -> None:
        """Refuse an option that takes one value and is given twice, since click would keep only the last."""
        if ctx.resilient_parsing:
            return
        for parameter, count in Counter(self.make_parser(ctx).parse_args(list(args))[2]).items():
            if count > 1 and isinstance(parameter, click.Option) and not (parameter.multiple or parameter.is_flag):
                raise click.UsageError(f"{parameter.opts[-1]} is given {count} times, and takes one value.", ctx)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Write an example and the options that most runs need; then all the others, or where to find them."""
        task = self._task
        with formatter.section("Example"):
            # Not wrapped, so that it can be pasted.
            formatter.write(f"{' ' * formatter.current_indent}geointerp {task.command} {task.example}\n")
        rows = {each.name: each.get_help_record(ctx) for each in self.get_params(ctx)}
        rows |= {p.name: ("INPUT", p.help) for p in task.leading() if p.name == "input"}
        _section(formatter, "Most runs need only", [rows.pop(p.name) for p in task.leading()])
        if ctx.meta.get(_SHOWS_ALL):
            _write_the_rest(formatter, task, rows)
        else:
            _point_to_the_rest(formatter, task)


def _show_all(ctx: click.Context, _: click.Parameter, is_given: bool) -> None:
    if is_given and not ctx.resilient_parsing:
        ctx.meta[_SHOWS_ALL] = True
        click.echo(ctx.get_help(), color=ctx.color)
        ctx.exit()


def _write_the_rest(formatter: click.HelpFormatter, task: Task, rows: dict[str, _Row]) -> None:
    grouped = {group: [rows.pop(p.name) for p in members] for group, members in task.grouped().items()}
    # What is left belongs to the command line alone: --messages, --help-all and --help.
    grouped.setdefault(Group.RUN, []).extend(rows.values())
    for group, members in grouped.items():
        _section(formatter, group.title, members)


def _point_to_the_rest(formatter: click.HelpFormatter, task: Task) -> None:
    """Name the other options that are not advanced, and say what the rest are about."""
    grouped = task.grouped()
    usual = [p.flag for members in grouped.values() for p in members if not p.advanced]
    if usual:
        _list(formatter, "Also often used", usual)
    _list(formatter, "More options, by subject", [group.title for group in grouped], separator="; ")
    formatter.write_paragraph()
    formatter.write(f"To see every option explained: geointerp {task.command} --help-all\n")


def _list(formatter: click.HelpFormatter, title: str, items: list[str], separator: str = ", ") -> None:
    with formatter.section(title):
        # click's own wrapping would break a flag at its hyphens.
        text = textwrap.fill(separator.join(items), formatter.width - formatter.current_indent, break_on_hyphens=False)
        formatter.write(textwrap.indent(text, " " * formatter.current_indent) + "\n")


def _section(formatter: click.HelpFormatter, title: str, rows: Iterable[_Row]) -> None:
    with formatter.section(title):
        formatter.write_dl([row for row in rows if row], col_max=24)
