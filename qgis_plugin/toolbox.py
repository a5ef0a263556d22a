"""The declared tasks as the plugin's tools. The build saves them in the zip, since QGIS never imports the engine."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from geointerp.commands.catalog import TASKS
from geointerp.commands.options.kriging import ANY_KRIGING
from geointerp.commands.options.mapping import MAP
from geointerp.commands.options.methods import METHODS, ModelOptions
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.runner.checking import TUPLE_SIZES
from geointerp.commands.runner.declaration import Group, Kind, Parameter, Task
from qgis_plugin.geointerp_qgis.catalog import Figure, Option, Tool

_RENAMED = {"value": "FIELD"}
_AUTOMATIC = "auto"
_MAIN_LAYERS = ((Kind.OUT_LAYER, "output"), (Kind.OUT_RASTER, "output"))
# By the module that declares the task's options.
_GROUPS = {
    "samples": "start",
    **dict.fromkeys(("holes", "profiles", "cleaning"), "prepare"),
    "structure": "variograms",
    **dict.fromkeys(("mapping", "blocks"), "interpolate"),
    "sar": "lattices",
    "validating": "validation",
    **dict.fromkeys(("planning", "zoning", "simulation"), "decide"),
}
_READING = {parameter.name for parameter in SampleOptions.parameters()}
_SHAPING = {parameter.name for parameter in ModelOptions.parameters()} - _READING
_NOT_FOR_FORMS = re.compile(
    r"; in Python .*?(?=\.( |$))| In Python also .*?\.| May be repeated\.| Repeat it for several\."
    r"|, separated by commas|, in the output's CRS"
)


def tools() -> list[Tool]:
    return [tool for task in TASKS for tool in (_method_tools(task) if task is MAP else [_tool(task)])]


def _method_tools(task: Task) -> Iterator[Tool]:
    for name, method in METHODS.items():
        tool = _tool(task, name)
        yield replace(
            tool,
            id=name.replace("-", "_"),
            title=method.title,
            group="start" if name == _AUTOMATIC else tool.group,
            help=f"Interpolates a point layer to a raster. {method.help}",
        )


def _tool(task: Task, method: str = "") -> Tool:
    declared = [
        p for p in task.options.parameters() if not method or (p.name != "method" and _serves(p.methods, method))
    ]
    # The CRS of an extent or a point comes with it from QGIS's picker.
    companions = {f"{p.name}_crs": p.name for p in declared if p.kind in (Kind.EXTENT, Kind.POINT)}
    crs_flags = {companions[p.name]: p.flag for p in declared if p.name in companions}
    makes_map = any(p.kind is Kind.OUT_RASTER for p in declared)
    return Tool(
        id=task.command.replace(" ", "_"),
        title=task.title,
        group=_GROUPS.get(task.options.__module__.rpartition(".")[2], "other"),
        help=task.help,
        command=(*task.command.split(), *(["--method", method] if method else [])),
        method=method,
        options=tuple(
            replace(_option(p, method), crs_flag=crs_flags.get(p.name, ""), rasters_only=makes_map)
            for p in sorted(declared, key=_place)
            if p.name not in companions
        ),
        figures=tuple(
            Figure(each.name.upper(), each.path, each.label, each.is_text)
            for each in task.figures
            if not method or _serves(each.methods, method)
        ),
    )


def _serves(methods: tuple[str, ...], method: str) -> bool:
    return not methods or method in methods


def _place(parameter: Parameter) -> tuple[bool, bool, int]:
    """A form leads with the task's own options. The advanced ones follow, group by group."""
    rank = list(Group).index(parameter.group) if parameter.advanced else int(parameter.name in _SHAPING)
    return parameter.kind.is_output, parameter.advanced, rank


def _option(parameter: Parameter, method: str) -> Option:
    help = _NOT_FOR_FORMS.sub("", parameter.help).replace("If it is repeated", "If there are several")
    if parameter.methods and not method:
        help += f" Methods: {', '.join(parameter.methods)}."
    return Option(
        id=_identifier(parameter.name),
        flag="" if parameter.name == "input" else parameter.flag,
        kind=parameter.kind.value,
        label=f"{parameter.label} ({parameter.unit})" if parameter.unit else parameter.label,
        help=help,
        default=list(parameter.default) if isinstance(parameter.default, tuple) else parameter.default,
        required=parameter.required,
        many=parameter.many,
        choices=parameter.choices,
        minimum=0 if parameter.positive and parameter.minimum is None else parameter.minimum,
        maximum=parameter.maximum,
        advanced=parameter.advanced,
        group=parameter.group.title,
        parent=_identifier(parameter.parent),
        other_parent=_identifier(parameter.other_parent),
        ramp=parameter.ramp,
        size=TUPLE_SIZES.get(parameter.kind, 1),
        suffix=parameter.metavar.partition("FILE.")[2] if parameter.kind is Kind.OUT_LAYER else "",
        made_by_default=_made_by_default(parameter, method),
    )


def _identifier(name: str) -> str:
    return _RENAMED.get(name, name.upper())


def _made_by_default(parameter: Parameter, method: str) -> bool:
    """A form starts with the outputs that cannot fail and add little time."""
    if parameter.name == "footprint_outline":
        return True  # it veils the extrapolated part
    if not parameter.kind.is_output or parameter.advanced:
        return False
    if parameter.ramp == "error":
        return bool(method) and METHODS[method].has_errors
    if parameter.kind is Kind.OUT_HTML:
        # It costs a cross-validation, and is how a user of kriging sees the variogram and the accuracy.
        return method in ("", _AUTOMATIC, *ANY_KRIGING)
    return parameter.required or parameter.kind is Kind.OUT_PLOT or (parameter.kind, parameter.name) in _MAIN_LAYERS
