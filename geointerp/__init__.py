"""Spatial interpolation for mining and soil surveys.

The names in ``__all__`` are the public interface; everything else may change between releases. They are imported on
first use, so that ``import geointerp`` and ``geointerp --help`` do not load the scientific stack. Their types
are in ``__init__.pyi``, which ``make docs`` writes.
"""

from importlib import import_module

# Otherwise each module that asks this one for it would search the catalog.
from geointerp import feedback
from geointerp._version import __version__
from geointerp.errors import GeointerpError, InputError, LimitError, OutputError
from geointerp.numerics.runtime import load_cpp_runtime as _load_cpp_runtime

_load_cpp_runtime()

_EAGER = ("GeointerpError", "InputError", "LimitError", "OutputError", "__version__")
# Each task's function is public too, and is found in the catalog.
_HOMES = {
    "fit": "commands.fit",
    "load": "commands.fit",
    "FittedModel": "commands.fit",
    "Surface": "commands.map",
    "BlockModel": "commands.blocks",
    "Simulation": "commands.simulate",
    "SarModel": "sar",
    **dict.fromkeys(
        ("Auto", "Kriging", "DetrendedKriging", "RMLS", "MLS", "LocalPolynomial", "IDW", "RBF"), "estimators"
    ),
    **dict.fromkeys(("Transformed", "Calibrated", "BlockMeans", "Bounded"), "estimators"),
    **dict.fromkeys(("SVRTrend", "PolynomialTrend", "SplineTrend", "MedianPolishTrend"), "estimators"),
    "CoKriging": "estimators",
    "Secondary": "engines.cokriging.readings",
    "Coregionalization": "variogram.coregionalization",
    "Neighborhood": "numerics.search",
    "Variogram": "variogram.models",
    "Structure": "variogram.models",
    "VariogramFit": "variogram.fitting",
    "BlockBootstrap": "engines.kriging.correction",
    "empirical_variogram": "variogram.empirical",
}


def _homes() -> dict[str, str]:
    from geointerp.commands.catalog import TASKS

    return {task.python_name: f"commands.{task.function.partition(':')[0]}" for task in TASKS} | _HOMES


def __getattr__(name: str) -> object:
    if name == "__all__":
        return [*_EAGER, *_homes()]
    if home := _HOMES.get(name) or _homes().get(name):
        return getattr(import_module(f"geointerp.{home}"), name)
    raise AttributeError(f"module 'geointerp' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*_EAGER, *_homes()])
