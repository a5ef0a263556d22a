"""The vocabulary in which tasks declare their parameters.

A task's settings are a frozen dataclass whose fields are made by ``Group.option`` or ``Group.advanced``. The Python
signature and its types, the command line, the QGIS forms and the reference tables are all generated from it. Only the
standard library is imported here.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from enum import Enum, StrEnum
from functools import cache
from importlib import import_module
from typing import Any, dataclass_transform

GEOTIFF_SUFFIXES = (".tif", ".tiff")


class Kind(StrEnum):
    """What a parameter holds, which decides how it is checked and which picker QGIS shows."""

    POINTS = "points"  # a point layer or a table: a path, or in Python a (Geo)DataFrame
    POLYGONS = "polygons"
    LINES = "lines"
    RASTER = "raster"
    LATTICE = "lattice"  # a raster, or points on a regular lattice, or in Python an array
    COVARIATE = "covariate"  # a raster's path or a column's name
    MODEL = "model"  # a saved JSON model, or in Python the model itself
    VARIOGRAM = "variogram"  # a saved model, a family name or a sum of terms
    FIELD = "field"  # a column of the layer named by ``parent``
    TEXT = "text"
    CHOICE = "choice"
    FLAG = "flag"
    INTEGER = "integer"
    NUMBER = "number"
    DISTANCE = "distance"  # a number in the units of the CRS that distances are computed in
    COUNT_OR_ALL = "count_or_all"
    PAIR = "pair"  # two integers
    POINT = "point"  # x and y
    EXTENT = "extent"  # xmin, ymin, xmax, ymax
    SIDES = "sides"  # dx, dy, dz
    BOX = "box"  # xmin, ymin, zmin, xmax, ymax, zmax
    CRS = "crs"
    SCHEDULER = "scheduler"  # a Dask scheduler's address, or in Python a Client
    OUT_RASTER = "out_raster"
    OUT_LAYER = "out_layer"  # a vector layer or a table, by its extension
    OUT_TABLE = "out_table"  # CSV without geometry
    OUT_PLOT = "out_plot"  # PNG, SVG or PDF
    OUT_HTML = "out_html"
    OUT_JSON = "out_json"

    @property
    def is_output(self) -> bool:
        return self.startswith("out_")

    @property
    def may_name_a_file(self) -> bool:
        return self in {"points", "polygons", "lines", "raster", "lattice", "covariate", "model", "variogram"}


class Group(Enum):
    """What an option is about. The values are the headings of the help and the reference page, in their order."""

    SAMPLES = "Samples"
    HOLES = "Drill holes"
    COMPOSITES = "Composites"
    PROFILES = "Soil profiles"
    SENSOR = "Sensor log"
    FILTERS = "Filters"
    PLAN = "Sampling plan"
    ZONES = "Zones"
    TARGETS = "Targets"
    GRID = "Grid and area"
    OUTPUTS = "Outputs"
    HOLDING_OUT = "Holding out"
    METHOD = "Method"
    DOMAINS = "Domains and passes"
    SIMULATION = "Simulation"
    TONNAGE = "Grade and tonnage"
    SAR = "SAR model"
    VALUES = "Transforms and limits"
    VARIOGRAM = "Variogram"
    BOOTSTRAP = "Bootstrap"
    TREND = "Mean and trend"
    SECONDARY = "Secondary variables"
    SEARCH = "Search"
    RMLS = "RMLS"
    UNCERTAINTY = "Uncertainty"
    READING = "Reading the file"
    CLEANING = "Cleaning the samples"
    RUN = "Running"

    @property
    def title(self) -> str:
        return self.value

    def option(self, kind: Kind, label: str, help: str, **details: Any) -> Any:
        """Declare a field of a task's options. ``details`` are the other fields of ``Parameter``."""
        unset = () if details.get("many") else False if kind is Kind.FLAG else None
        parameter = Parameter(group=self, kind=kind, label=label, help=help, **{"default": unset, **details})
        return field(default=parameter.default, metadata={"parameter": parameter})

    def advanced(self, kind: Kind, label: str, help: str, *methods: str, **details: Any) -> Any:
        """Declare an option that forms tuck away, for ``methods`` or else for all."""
        return self.option(kind, label, help, advanced=True, methods=methods, **details)


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """One option of a task."""

    group: Group
    kind: Kind
    label: str  # a few words, for a form
    help: str
    name: str = ""
    default: Any = None  # None means "not given"; the help says what happens then
    required: bool = False  # a required output is optional in Python, where the result is returned
    many: bool = False  # may be repeated; the value is a tuple
    only_one: str = ""  # why it may not be repeated, where a sibling command's may
    choices: tuple[str, ...] = ()
    takes_estimator: bool = False  # in Python, an estimator may stand in for a choice
    minimum: float | None = None
    maximum: float | None = None
    positive: bool = False  # zero and below are refused
    unit: str = ""
    metavar: str = ""
    longer_form_of: str = ""  # another option, which stands for this one when it is given this many numbers
    suffixes: tuple[str, ...] = ()  # of an output, where they are not those of its kind
    advanced: bool = False
    methods: tuple[str, ...] = ()  # the methods that use it; empty for all
    parent: str = "input"  # the layer whose columns a FIELD picks from
    other_parent: str = ""  # a second such layer
    ramp: str = "estimate"  # how QGIS colours an output raster: estimate, error, diverging, probability or count

    @property
    def flag(self) -> str:
        return flag(self.name)

    @property
    def is_positional(self) -> bool:
        """Whether a Python caller may leave out its name."""
        return self.name in ("input", "value")

    @property
    def is_needed(self) -> bool:
        """Whether a Python caller must give it."""
        return self.required and not self.kind.is_output and not self.may_be_recorded

    @property
    def may_be_recorded(self) -> bool:
        """Whether the input's record may supply it, so that only the run can tell that it is missing."""
        return self.name == "value"


def flag(name: str) -> str:
    """A parameter's name as the command line spells it."""
    return "--" + name.replace("_", "-")


@dataclass_transform(eq_default=False, kw_only_default=True, frozen_default=True)
class _Declared:
    """Its subclasses are frozen dataclasses. Writing each an ``__init__`` would be the slowest part of ``--help``."""

    def __init_subclass__(cls) -> None:
        cls.__doc__ = cls.__doc__ or cls.__name__  # or else a signature is worked out to serve as one
        dataclass(frozen=True, kw_only=True, init=False, eq=False, repr=False)(cls)

    def __init__(self, **values: Any) -> None:
        defaults = {each.name: each.default for each in fields(self)}  # type: ignore[arg-type]
        if unknown := values.keys() - defaults.keys():
            raise TypeError(f"{type(self).__name__} has no option {', '.join(sorted(unknown))}")
        vars(self).update(defaults | values)


class Options(_Declared):
    """What every task takes."""

    summary: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_JSON, "Summary", "Write what was read, chosen and measured to this JSON file."
    )
    threads: int | None = Group.RUN.advanced(
        Kind.INTEGER, "Threads", "Number of processor cores to use. Default: all.", minimum=1, maximum=1024
    )

    @classmethod
    def parameters(cls) -> tuple[Parameter, ...]:
        """In the order of a form: input and value, other inputs, outputs, and tuning last."""
        found = list(_declared(cls))  # type: ignore[arg-type]  # a class is hashable
        if not any(p.name in ("method", "methods") for p in found):
            found = [replace(p, methods=()) for p in found]
        first = {"input": 0, "value": 1}
        return tuple(sorted(found, key=lambda p: (first.get(p.name, 2), p.advanced, p.kind.is_output, not p.required)))

    def given(self) -> list[Parameter]:
        """The parameters that differ from their defaults."""
        return [p for p in self.parameters() if not _same(getattr(self, p.name), p.default)]


@cache
def _declared(options: type[Options]) -> tuple[Parameter, ...]:
    return tuple(replace(each.metadata["parameter"], name=each.name) for each in fields(options))


def _same(value: Any, default: Any) -> bool:
    return value is default or (
        isinstance(value, str | int | float | tuple) and default is not None and value == default
    )


@dataclass(frozen=True)
class Figure:
    """A value in a task's summary that QGIS offers as an output. ``path`` is its keys, joined by dots."""

    name: str
    path: str
    label: str
    is_text: bool = False
    methods: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Task:
    """One user job."""

    command: str  # "map", "sar fit"
    title: str
    help: str  # the first sentence says what it does; the rest, when to use it
    options: type[Options]
    function: str  # "module:name", below geointerp.commands
    example: str  # a typical run: the words after the command
    common: tuple[str, ...] = ()  # the few options, besides the required ones, that its help opens with
    figures: tuple[Figure, ...] = ()
    # The options of its siblings that make no sense for it, each with the reason.
    refusals: Mapping[str, str] = field(default_factory=dict, hash=False)

    @property
    def python_name(self) -> str:
        """The name of its function in ``geointerp``."""
        return self.function.partition(":")[2]

    def leading(self) -> list[Parameter]:
        """What most runs need: the required options, and then the common ones."""
        declared = {p.name: p for p in self.options.parameters()}
        return [*(p for p in declared.values() if p.required), *(declared[name] for name in self.common)]

    def grouped(self) -> dict[Group, list[Parameter]]:
        """All the other options, under the groups that have any."""
        others = [p for p in self.options.parameters() if not p.required and p.name not in self.common]
        return {group: members for group in Group if (members := [p for p in others if p.group is group])}

    def load(self) -> Callable[..., Any]:
        module, name = self.function.split(":")
        return getattr(import_module(f"geointerp.commands.{module}"), name)
