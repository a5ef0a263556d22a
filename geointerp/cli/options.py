"""A declared parameter as a click option. Values pass as text, and the task checks them as it does for Python."""

import click

from geointerp.commands.runner.checking import TUPLE_SIZES
from geointerp.commands.runner.declaration import Kind, Parameter

_METAVARS = {
    Kind.COVARIATE: "RASTER|COLUMN",
    Kind.MODEL: "FILE.json",
    Kind.FIELD: "COLUMN",
    Kind.INTEGER: "N",
    Kind.COUNT_OR_ALL: "N|all",
    Kind.PAIR: "N N",
    Kind.POINT: "X Y",
    Kind.EXTENT: "XMIN YMIN XMAX YMAX",
    Kind.SIDES: "DX DY DZ",
    Kind.BOX: "XMIN YMIN ZMIN XMAX YMAX ZMAX",
    Kind.SCHEDULER: "ADDRESS",
    Kind.OUT_RASTER: "FILE.tif",
    Kind.OUT_LAYER: "FILE",
    Kind.OUT_TABLE: "FILE.csv",
    Kind.OUT_PLOT: "FILE.png",
    Kind.OUT_HTML: "FILE.html",
    Kind.OUT_JSON: "FILE.json",
}


class _RecordedOption(click.Option):
    """An option that the help shows as required, and whose absence is left for the run to judge."""

    def value_is_missing(self, value: object) -> bool:
        """Return False, since the input's record may supply the value."""
        return False


def click_parameter(parameter: Parameter) -> click.Parameter:
    """Return the argument or the option that stands for a parameter."""
    if parameter.name == "input":
        return click.Argument(["input"], nargs=-1 if parameter.many else 1, required=True)
    names = ["-o", parameter.flag] if parameter.name == "output" else [parameter.flag]
    if parameter.kind is Kind.FLAG:
        return click.Option(names, is_flag=True, help=described(parameter))
    option_type = _RecordedOption if parameter.may_be_recorded else click.Option
    return option_type(
        names,
        required=parameter.required,
        multiple=parameter.many or bool(parameter.only_one),
        nargs=TUPLE_SIZES.get(parameter.kind, 1),
        metavar=metavar(parameter),
        help=described(parameter),
    )


def metavar(parameter: Parameter) -> str:
    """Return what the help shows in place of an option's value."""
    if parameter.kind is Kind.FLAG:
        return ""
    if parameter.kind is Kind.CHOICE:
        return "|".join(parameter.choices)
    return parameter.metavar or _METAVARS.get(parameter.kind, parameter.kind.upper())


def described(parameter: Parameter) -> str:
    """Return the help, followed by the unit, the default and the methods that use the option."""
    parts = [parameter.help]
    if parameter.unit:
        parts.append(f"In {parameter.unit}.")
    if parameter.default is not None and parameter.default != () and parameter.kind is not Kind.FLAG:
        values = parameter.default if isinstance(parameter.default, tuple) else (parameter.default,)
        parts.append(f"Default: {(',' if parameter.many else ' ').join(map(str, values))}.")
    if parameter.methods:
        parts.append(f"Methods: {', '.join(parameter.methods)}.")
    return " ".join(parts)
