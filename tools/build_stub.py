"""Write geointerp/__init__.pyi, the static types of the names that the package imports on first use.

Each option is spelled once, in a TypedDict with the options that just the same functions take. A function unpacks a
TypedDict that inherits from those. Inheriting as the option classes do would not serve: they redeclare options with
other types, and a method takes only some of a command's.

A command needs nothing here. For another function or a method that takes declared options, add to ``definitions``.
"""

import inspect
import json
import re
import textwrap
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, NamedTuple, get_args, get_type_hints

import geointerp
from geointerp.cli.options import described
from geointerp.commands.catalog import TASKS
from geointerp.commands.fit.model import OF_EACH_CALL, FittedModel
from geointerp.commands.options.blocks import BLOCKS
from geointerp.commands.options.fitting import FIT, FitOptions
from geointerp.commands.options.mapping import MAP, PREDICT
from geointerp.commands.options.simulation import SIMULATE
from geointerp.commands.options.validating import VALIDATE
from geointerp.commands.runner.declaration import Kind, Options, Parameter

STUB = Path(__file__).parent.parent / "geointerp" / "__init__.pyi"
_WIDTH = 120
_HEADER = "# Written by tools/build_stub.py. Change geointerp/commands/options, then run `make docs`."
_STANDARD_IMPORTS = """from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Literal, TypedDict, Unpack, overload"""
# Spelled here so that it returns the stub's own FittedModel, whose methods have exact signatures.
_LOAD = '''def load(path: str | PathLike[str]) -> FittedModel:
    """Return the model that ``FittedModel.save`` wrote."""'''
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
# What the runner converts, named in geointerp.geodata.types.
_CONVERTED = {
    Kind.POINTS: ("TableSource",),
    Kind.LINES: ("TableSource",),
    Kind.POLYGONS: ("TableSource", "RasterSource"),
    Kind.LATTICE: ("TableSource", "RasterSource"),
    Kind.RASTER: ("RasterSource",),
    Kind.COVARIATE: ("RasterSource",),
    Kind.VARIOGRAM: ("VariogramSource",),
}


@dataclass(frozen=True, kw_only=True)
class Definition:
    """A public function, or a method of the public class ``owner``, whose arguments are declared options."""

    name: str
    options: type[Options]
    results: tuple[type, ...]
    summary: str
    owner: str = ""
    without: frozenset[str] = frozenset()  # those of the options that it does not take
    positional: tuple[str, ...] = ("input", "value")

    @property
    def parameters(self) -> list[Parameter]:
        """The options that it takes."""
        return [each for each in self.options.parameters() if each.name not in self.without]

    @property
    def typed_dict(self) -> str:
        """The name of the TypedDict that it unpacks."""
        return f"_{self.owner}{self.name.title().replace('_', '')}Options"

    @property
    def is_overloaded(self) -> bool:
        """Whether it returns ``One | Several``, and the first for a single field that is not divided."""
        return len(self.results) > 1 and not self.owner

    def spells_out(self, parameter: Parameter) -> bool:
        """Return whether an option is in the signature itself, and so not in the TypedDict."""
        decides_result = self.is_overloaded and parameter.name == "by"
        return parameter.name in self.positional or parameter.is_needed or decides_result


def definition_of(
    function: Callable[..., Any],
    options: type[Options],
    *,
    without: Collection[str] = (),
    positional: tuple[str, ...] = ("input", "value"),
) -> Definition:
    """Return the definition of a function or a method, whose own annotation names its results.

    For a method that takes a command's options less those of another class::

        definition_of(FittedModel.predict, PredictOptions, without=option_names(FitOptions), positional=("at",))
    """
    returned = get_type_hints(inspect.unwrap(function))["return"]
    return Definition(
        name=function.__name__,
        options=options,
        results=get_args(returned) or (returned,),
        summary=(inspect.getdoc(function) or "").partition("\nParameters\n---")[0].strip(),
        owner=function.__qualname__.rpartition(".")[0].rpartition(".")[2],
        without=frozenset(without),
        positional=positional,
    )


def option_names(options: type[Options]) -> set[str]:
    """Return the names that a class of options adds to those that every job takes."""
    return {each.name for each in fields(options)} - {each.name for each in fields(Options)}


def definitions() -> list[Definition]:
    """Return everything whose signature the stub must supply. Any other public name is imported as it is."""
    found = [definition_of(task.load(), task.options) for task in (*TASKS, FIT)]
    of_the_fit = (option_names(FitOptions) - OF_EACH_CALL) | {"by"}
    for method, task in ((FittedModel.map, MAP), (FittedModel.blocks, BLOCKS)):
        found.append(definition_of(method, task.options, without=of_the_fit, positional=()))
    found.append(definition_of(FittedModel.predict, PREDICT.options, without=of_the_fit, positional=("at",)))
    for seeded, task in ((FittedModel.simulate, SIMULATE), (FittedModel.validate, VALIDATE)):
        found.append(definition_of(seeded, task.options, without=of_the_fit - {"seed"}, positional=()))
    return found


class _Key(NamedTuple):
    """An option as a key of a TypedDict."""

    name: str
    accepted: str
    help: str


def _accepted(options: type[Options], parameter: Parameter) -> str:
    """Return the type of everything that may be given for an option."""
    kind = parameter.kind
    if kind is Kind.CHOICE:
        types = [f"Literal{json.dumps(parameter.choices)}"]
    elif kind.is_output:
        types = ["str"]
    else:
        types = [_ACCEPTED.get(kind) or _annotated(options, parameter)]
    if parameter.takes_estimator:
        types.append("Regressor")
    if kind.is_output or kind.may_name_a_file:
        types.append("PathLike[str]")
    types += _CONVERTED.get(kind, ())
    item = " | ".join(types)
    accepted = f"{item} | Iterable[{item}]" if parameter.many else item
    return accepted if parameter.is_needed else f"{accepted} | None"


def _annotated(options: type[Options], parameter: Parameter) -> str:
    """Return a field's annotation, without the tuple or the None around one item."""
    annotation = next(each.type for each in fields(options) if each.name == parameter.name)
    text = annotation.__name__ if isinstance(annotation, type) else str(annotation)
    return re.sub(r"^tuple\[(.*), \.\.\.\]$", r"\1", text.removesuffix(" | None"))


def _typed_dicts(stubbed: Sequence[Definition]) -> Iterator[str]:
    """Yield a TypedDict for each set of options that are always taken together, and then one for each function."""
    takers: dict[_Key, list[str]] = {}
    subjects: dict[_Key, str] = {}
    for definition in stubbed:
        declared = {each.name: each.metadata["parameter"] for each in fields(definition.options)}
        for parameter in definition.parameters:
            if not definition.spells_out(parameter):
                key = _Key(
                    parameter.name, _accepted(definition.options, parameter), described(declared[parameter.name])
                )
                takers.setdefault(key, []).append(definition.typed_dict)
                subjects.setdefault(key, parameter.group.name.title().replace("_", ""))
    together: dict[tuple[str, ...], list[_Key]] = {}
    for key, names in takers.items():
        together.setdefault(tuple(names), []).append(key)

    bases: dict[str, list[str]] = {definition.typed_dict: [] for definition in stubbed}
    named: Counter[str] = Counter()
    for sharers, keys in together.items():
        if len(sharers) > 1:
            subject = Counter(subjects[key] for key in keys).most_common(1)[0][0]
            named[subject] += 1
            name = f"_{subject}{named[subject]}"
            yield _typed_dict(name, [], keys)
            for sharer in sharers:
                bases[sharer].append(name)
    for name, inherited in bases.items():
        yield _typed_dict(name, inherited, together.get((name,), []))


def _typed_dict(name: str, bases: list[str], keys: list[_Key]) -> str:
    inherited = ", ".join([*(bases or ["TypedDict"]), "total=False"])
    lines = textwrap.wrap(f"class {name}({inherited}):", _WIDTH, subsequent_indent=" " * 8)
    for key in keys:
        lines.append(f"    {key.name}: {key.accepted}")
        lines.append(f"    {_quoted(key.help)}")
    if not keys:
        lines.append("    pass")
    return "\n".join(lines)


def _quoted(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return f'"""{escaped}"""'


def _signature(definition: Definition, results: tuple[type, ...], **overrides: str) -> str:
    """Return a ``def`` with its docstring. ``overrides`` are the types of arguments in one overload."""
    positional = ["self"] if definition.owner else []
    keywords = []
    for parameter in filter(definition.spells_out, definition.parameters):
        accepted = _accepted(definition.options, parameter)
        if not parameter.is_needed:
            accepted += f" = {parameter.default!r}"
        argument = f"{parameter.name}: {overrides.get(parameter.name, accepted)}"
        if parameter.name in definition.positional:
            positional.append(argument)
        else:
            keywords.append(argument)
    if keywords:
        keywords.insert(0, "*")
    arguments = [*positional, *keywords, f"**options: Unpack[{definition.typed_dict}]"]
    return "\n".join(
        [
            f"def {definition.name}(",
            *(f"    {argument}," for argument in arguments),
            f") -> {' | '.join(result.__name__ for result in results)}:",
            textwrap.indent(_quoted(definition.summary), "    "),
        ]
    )


def _function(definition: Definition) -> str:
    results = definition.results
    if not definition.is_overloaded:
        return _signature(definition, results)
    is_divisible = any(each.name == "by" for each in definition.parameters)
    overloads = [
        _signature(definition, results[:1], value="str | None = None", by="None = None"),
        _signature(definition, results, value="Sequence[str]", by="None = None"),
    ]
    if is_divisible:
        overloads.append(_signature(definition, results[1:], by="str"))
    return "\n\n".join(f"@overload\n{each}" for each in overloads)


def _class(owner: str, methods: Sequence[Definition]) -> str:
    """Return a subclass that stands for a public class, with the exact signatures of these methods."""
    body = "\n\n".join(map(_function, methods))
    # The class's own methods take any keyword, so these are narrower.
    body = re.sub(r"^(def \w+\()$", r"\1  # type: ignore[override, unused-ignore]", body, flags=re.MULTILINE)
    return f"class {owner}(_{owner}):\n{textwrap.indent(body, '    ')}"


def _imports(stubbed: Sequence[Definition], code: str) -> list[str]:
    """Return the imports of the package's own names. A stub exports only what it imports as ``name as name``."""
    owners = {each.owner for each in stubbed if each.owner}
    defined = {each.owner or each.name for each in stubbed} | {"load"}
    exported = [name for name in geointerp.__all__ if name not in defined and name != "__version__"]
    results = {result for each in stubbed for result in each.results if result.__name__ not in (*exported, *defined)}
    converted = {name for names in _CONVERTED.values() for name in names}
    annotations = re.sub(r'""".*?(?<!\\)"""|"[^"]*"|\'[^\']*\'|\) -> [^\n]*', "", code, flags=re.DOTALL)
    known = {"None", "True", "False", *_STANDARD_IMPORTS.replace(",", "").split(), *converted, *exported, *defined}
    objects = set(re.findall(r"\b[A-Z]\w+", annotations)) - known
    return sorted(
        [
            "from geointerp._version import __version__ as __version__",
            f"from geointerp.geodata.types import {', '.join(sorted(converted))}",
            *(f"from {getattr(geointerp, name).__module__} import {name} as {name}" for name in exported),
            *(f"from {getattr(geointerp, name).__module__} import {name} as _{name}" for name in owners),
            *(f"from {result.__module__} import {result.__name__}" for result in results),
            *(f"from geointerp.commands.options.objects import {name}" for name in objects),
        ]
    )


def stub(stubbed: Sequence[Definition] | None = None) -> str:
    """Return the text of the stub."""
    stubbed = definitions() if stubbed is None else stubbed
    blocks = [_function(each) for each in stubbed if not each.owner]
    for owner in dict.fromkeys(each.owner for each in stubbed if each.owner):
        blocks.append(_class(owner, [each for each in stubbed if each.owner == owner]))
    code = "\n\n".join([*_typed_dicts(stubbed), *blocks, _LOAD])
    names = textwrap.fill(f"__all__ = {json.dumps(sorted(geointerp.__all__))}", _WIDTH, subsequent_indent="    ")
    parts = [f'{_HEADER}\n"""{geointerp.__doc__}"""', _STANDARD_IMPORTS, "\n".join(_imports(stubbed, code))]
    return "\n\n".join([*parts, names, code]) + "\n"


if __name__ == "__main__":
    STUB.write_text(stub(), encoding="utf-8")
