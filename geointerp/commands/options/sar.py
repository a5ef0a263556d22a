"""The options of the ``sar`` commands."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.runner.declaration import Figure, Group, Kind, Parameter, Task

if TYPE_CHECKING:
    from geointerp.commands.options.objects import SavedSarModel, Shapes


def _estimate_raster(label: str, help: str) -> Any:
    return Group.OUTPUTS.option(Kind.OUT_RASTER, label, help, required=True)


def _calibration_switch() -> Any:
    return Group.UNCERTAINTY.advanced(
        Kind.FLAG,
        "Keep the model's own standard errors",
        "Do not scale the standard errors to the errors made on observed cells that were hidden for a trial.",
    )


class LatticeOptions(SampleOptions):
    """The lattice, and the model to fit to it. The inherited options say how points are read."""

    input: Any = Group.SAMPLES.option(
        Kind.LATTICE,
        "Raster or plot grid",
        "A raster, or a point layer or table whose points lie on a regular lattice.",
        required=True,
    )
    value: Any = Group.SAMPLES.option(
        Kind.FIELD, "Value field", "For points on a lattice: the column that holds the value."
    )
    band: int | None = Group.SAMPLES.option(
        Kind.INTEGER, "Band", "The raster band to read. Default: the first.", minimum=1
    )
    order: tuple[int, int] | None = Group.SAR.option(
        Kind.PAIR,
        "Order",
        "How many rows and columns back each cell depends on, such as 2 1. Default: chosen from the data.",
        minimum=0,
        maximum=12,
        metavar="P Q",
    )
    origin: str = Group.SAR.option(
        Kind.CHOICE,
        "Origin corner",
        "The corner that the model runs from.",
        choices=("auto", "nw", "ne", "sw", "se"),
        default="auto",
    )
    mean: float | None = Group.SAR.advanced(
        Kind.NUMBER,
        "Known mean",
        "Hold the mean at this value, such as 0. Default: estimated.",
        minimum=-1e30,
        maximum=1e30,
    )
    edges: str = Group.SAR.advanced(
        Kind.CHOICE,
        "Cells beyond the edge",
        "Whether cells beyond the edge equal the mean, as in the published method, or are unknown, which suits "
        "smooth surfaces. auto is mean when --order and --origin are both given, and otherwise follows the data.",
        choices=("auto", "mean", "unknown"),
        default="auto",
    )
    missing: tuple[str | float, ...] = Group.CLEANING.advanced(
        Kind.TEXT,
        "Missing codes",
        "A value that stands for a missing cell, besides the raster's own NoData. For points, as in 'inspect'.",
        many=True,
        metavar="CODE",
    )

    @classmethod
    def parameters(cls) -> tuple[Parameter, ...]:
        """A lattice is never reprojected."""
        return tuple(parameter for parameter in super().parameters() if parameter.name != "target_crs")


class FitOptions(LatticeOptions):
    output: str | None = Group.OUTPUTS.option(
        Kind.OUT_JSON, "Model", "Save the fitted model, to apply it to another raster."
    )


class ApplyOptions(LatticeOptions):
    model: SavedSarModel | None = Group.SAR.option(
        Kind.MODEL, "Saved model", "Use this model from 'sar fit' instead of fitting one."
    )
    error: str | None = Group.OUTPUTS.option(
        Kind.OUT_RASTER, "Standard error", "Write each cell's standard error.", ramp="error"
    )


class PredictOptions(ApplyOptions):
    using: str = Group.SAR.option(
        Kind.CHOICE,
        "Predict from",
        "Predict each cell from all other cells, or from those in its quadrant towards the origin.",
        choices=("all", "quadrant"),
        default="all",
    )
    output: str | None = _estimate_raster("Prediction", "The GeoTIFF of each cell's prediction from its neighbours.")
    residuals: str | None = Group.OUTPUTS.option(
        Kind.OUT_RASTER,
        "Standardised residuals",
        "Write observed minus predicted, in standard errors. Cells beyond 4 or so are anomalies or bad readings.",
        ramp="diverging",
    )


class ExtendOptions(ApplyOptions):
    cells: int = Group.GRID.option(
        Kind.INTEGER, "Cells to add", "How many cells to add on each side.", default=10, minimum=1
    )
    sides: tuple[str, ...] = Group.GRID.option(
        Kind.CHOICE,
        "Sides",
        "The sides to grow, separated by commas. Default: all four.",
        choices=("north", "east", "south", "west"),
        many=True,
    )
    uncalibrated: bool = _calibration_switch()
    output: str | None = _estimate_raster("Extended raster", "The GeoTIFF of the raster and its new cells.")


class FillOptions(ApplyOptions):
    everywhere: bool = Group.GRID.option(
        Kind.FLAG, "Fill everywhere", "Also fill NoData that reaches the raster's edge, not only enclosed holes."
    )
    mask: Shapes | None = Group.GRID.option(
        Kind.POLYGONS, "Fill inside", "Fill the missing cells inside these polygons, and no others."
    )
    max_hole: int | None = Group.GRID.option(
        Kind.INTEGER, "Largest hole", "Leave larger holes unfilled. Default: no limit.", minimum=1, unit="cells"
    )
    as_numbers: bool = Group.SAR.advanced(
        Kind.FLAG,
        "The cells are measurements",
        "Fill a raster that looks like one of classes, which is otherwise refused.",
    )
    uncalibrated: bool = _calibration_switch()
    output: str | None = _estimate_raster("Filled raster", "The GeoTIFF of the observed and the filled cells.")
    filled: str | None = Group.OUTPUTS.option(
        Kind.OUT_RASTER, "Filled cells", "Write 1 where a cell was filled and 0 where it was observed.", ramp="count"
    )


_MODEL = Figure("model_name", "name", "Model", is_text=True)
_TRIAL_RMSE = Figure("trial_rmse", "trial.rmse", "RMSE on hidden cells")

FIT = Task(
    command="sar fit",
    title="Fit a spatial autoregression",
    help="Fit a unilateral spatial autoregression, SAR(p, q), to a raster or a plot grid by maximum likelihood. "
    "It reports the coefficients with their standard errors, the likelihood and whether the model is stable.",
    options=FitOptions,
    function="sar.fit:sar_fit",
    example="yield.tif --order 1 1 -o model.json",
    common=("value", "order", "output"),
    figures=(
        _MODEL,
        Figure("fitted_mean", "mean", "Mean"),
        Figure("variance", "variance", "Noise variance"),
        Figure("log_likelihood", "log_likelihood", "Log-likelihood"),
        Figure("aic", "aic", "AIC"),
        Figure("bic", "bic", "BIC"),
    ),
)
PREDICT = Task(
    command="sar predict",
    title="Predict each cell from its neighbours",
    help="Predict each observed cell of a raster or a plot grid from the other cells. "
    "Use it to score a model, to smooth a yield map, or to find anomalies and bad cells in the residuals.",
    options=PredictOptions,
    function="sar.predict:sar_predict",
    example="yield.tif -o predicted.tif --residuals residuals.tif",
    common=("value", "residuals", "model"),
    figures=(
        _MODEL,
        Figure("mae", "scores.mae", "Mean absolute error"),
        Figure("mse", "scores.mse", "Mean squared error"),
        Figure("mare", "scores.mare", "Mean absolute relative error"),
        Figure("anomalies", "anomalies.count", "Anomalous cells"),
    ),
)
EXTEND = Task(
    command="sar extend",
    title="Extend a raster past its edges",
    help="Grow a raster or a plot grid on any of its sides. "
    "The standard error grows with distance, and far from the data the estimate is no better than their mean.",
    options=ExtendOptions,
    function="sar.extend:sar_extend",
    example="yield.tif --cells 5 --sides north,east -o extended.tif",
    common=("value", "cells", "sides", "error"),
    figures=(_MODEL, Figure("added_cells", "added", "Cells added"), _TRIAL_RMSE),
)
FILL = Task(
    command="sar fill",
    title="Fill gaps in a raster",
    help="Fill the missing cells of a raster or a plot grid with their conditional mean. "
    "Observed cells are unchanged, and only enclosed holes are filled unless you ask for more.",
    options=FillOptions,
    function="sar.fill:sar_fill",
    example="yield.tif -o filled.tif --error filled_error.tif",
    common=("value", "mask", "everywhere", "error"),
    figures=(_MODEL, Figure("filled_cells", "filled", "Cells filled"), _TRIAL_RMSE),
)

TASKS: tuple[Task, ...] = (FIT, PREDICT, EXTEND, FILL)
