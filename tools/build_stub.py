"""Write geointerp/__init__.pyi, the static types of the names that the package imports on first use."""

import json
import re
import textwrap
from dataclasses import fields
from pathlib import Path
from typing import get_args, get_type_hints

import geointerp
from geointerp.commands.catalog import TASKS
from geointerp.commands.runner.declaration import Kind, Parameter, Task

STUB = Path(__file__).parent.parent / "geointerp" / "__init__.pyi"
_OBJECTS = "geointerp.commands.options.objects"
_HEADER = (
    "# Written by tools/build_stub.py. Change geointerp/commands/options, then run `make docs`."
)
_STANDARD_IMPORTS = """from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Literal, overload"""
# What the runner's checks accept. Any other kind takes what its field is annotated with.
_ACCEPTED = {
    Kind.POINTS: "Layer",
    Kind.LATTICE: "LatticeLike",
    Kind.FIELD: "str",
    Kind.FLAG: "bool",
    Kind.INTEGER: "int",
    Kind.NUMBER: "float",
    Kind.DISTANCE: "float",
    Kind.COUNT_OR_ALL: 'int | Literal["all"]',
    # Iterable rather than Sequence, so that an array such as total_bounds passes.
    Kind.PAIR: "Iterable[int]",
    Kind.POINT: "Iterable[float]",
    Kind.EXTENT: "Iterable[float]",
    Kind.SIDES: "Iterable[float]",
    Kind.BOX: "Iterable[float]",
}


def _item_type(task: Task, parameter: Parameter) -> str:
    kind = parameter.kind
    if kind is Kind.CHOICE:
        return f"Literal{json.dumps(parameter.choices)}" + " | Regressor" * parameter.takes_estimator
    accepted = "str" if kind.is_output else _ACCEPTED.get(kind) or _annotated(task, parameter)
    return accepted + " | PathLike[str]" * (kind.is_output or kind.may_name_a_file)


def _annotated(task: Task, parameter: Parameter) -> str:
    """The field's annotation, without the tuple or the None around one item."""
    annotation = next(each.type for each in fields(task.options) if each.name == parameter.name)
    text = annotation.__name__ if isinstance(annotation, type) else str(annotation)
    return re.sub(r"^tuple\[(.*), \.\.\.\]$", r"\1", text.removesuffix(" | None"))


def _argument(task: Task, parameter: Parameter) -> str:
    item = _item_type(task, parameter)
    accepted = f"{item} | Iterable[{item}]" if parameter.many else item
    if parameter.is_needed:
        return f"{parameter.name}: {accepted}"
    return f"{parameter.name}: {accepted} | None = {parameter.default!r}"


def _definition(task: Task, results: tuple[type, ...], **overrides: str) -> str:
    """``overrides`` are the types of required arguments in one overload."""
    parameters = task.options.parameters()
    arguments = [f"{p.name}: {overrides[p.name]}" if p.name in overrides else _argument(task, p) for p in parameters]
    arguments.insert(sum(p.is_positional for p in parameters), "*")
    docstring = (task.load().__doc__ or "").replace("\\", "\\\\")
    return "\n".join(
        [
            f"def {task.python_name}(",
            *(f"    {argument}," for argument in arguments),
            f") -> {' | '.join(result.__name__ for result in results)}:",
            textwrap.indent(f'"""{docstring}\n"""', "    "),
        ]
    )


def _results(task: Task) -> tuple[type, ...]:
    returned = get_type_hints(vars(task.load())["__wrapped__"])["return"]
    return get_args(returned) or (returned,)


def _definitions(task: Task) -> list[str]:
    """A job that returns ``One | Several`` gives the first for a single field that is not divided."""
    results = _results(task)
    if len(results) == 1 or not any(p.name == "value" and p.many for p in task.options.parameters()):
        return [_definition(task, results)]
    whole = {"by": "None = None"} if any(p.name == "by" for p in task.options.parameters()) else {}
    overloads = [
        _definition(task, results[:1], value="str", **whole),
        _definition(task, results, value="Sequence[str]", **whole),
        *([_definition(task, results[1:], by="str")] if whole else []),
    ]
    return [f"@overload\n{each}" for each in overloads]


def _imports(definitions: list[str]) -> list[str]:
    """A stub exports only what it imports as ``name as name``."""
    functions = {task.python_name for task in TASKS}
    exported = [name for name in geointerp.__all__ if name not in functions and name != "__version__"]
    results = {result for task in TASKS for result in _results(task) if result.__name__ not in exported}
    signatures = re.sub(r'""".*?"""|"[^"]*"|\'[^\']*\'|\) -> [^\n]*', "", "\n".join(definitions), flags=re.DOTALL)
    objects = set(re.findall(r"\b[A-Z]\w+", signatures)) - {
        "None",
        "True",
        "False",
        *_STANDARD_IMPORTS.replace(",", "").split(),
    }
    return sorted(
        [
            "from geointerp._version import __version__ as __version__",
            *(f"from {getattr(geointerp, name).__module__} import {name} as {name}" for name in exported),
            *(f"from {result.__module__} import {result.__name__}" for result in results),
            *(f"from {_OBJECTS} import {name}" for name in objects),
        ]
    )


def stub() -> str:
    definitions = [definition for task in TASKS for definition in _definitions(task)]
    names = "".join(f'    "{name}",\n' for name in sorted(geointerp.__all__))
    parts = [f'{_HEADER}\n"""{geointerp.__doc__}"""', _STANDARD_IMPORTS, "\n".join(_imports(definitions))]
    return "\n\n".join([*parts, f"__all__ = [\n{names}]", *definitions]) + "\n"


if __name__ == "__main__":
    STUB.write_text(stub(), encoding="utf-8")
