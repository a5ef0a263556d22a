"""The options of ``variogram`` and ``bootstrap``."""

from __future__ import annotations

from typing import TYPE_CHECKING

from geointerp.commands.options.kriging import MeanOptions, ResamplingOptions, VariogramOptions
from geointerp.commands.options.mapping import VARIOGRAM_FIGURES
from geointerp.commands.options.methods import ValueOptions
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.options.space import SpaceOptions
from geointerp.commands.runner.declaration import Figure, Group, Kind, Task

if TYPE_CHECKING:
    from geointerp.commands.options.objects import Shapes, TrendLike


class StructureOptions(ValueOptions, VariogramOptions, MeanOptions, SampleOptions):
    trend: TrendLike | None = Group.TREND.advanced(
        Kind.CHOICE,
        "Trend",
        "Study the residuals of this trend; in Python also of any scikit-learn regressor.",
        choices=("svr", "polynomial", "spline", "median-polish"),
        takes_estimator=True,
    )
    output: str | None = Group.OUTPUTS.option(
        Kind.OUT_JSON, "Saved model", "Save the model, to give as the variogram of a map."
    )


class VariogramTaskOptions(SpaceOptions, StructureOptions):
    faults: Shapes | None = Group.SEARCH.advanced(
        Kind.LINES, "Faults", "A line layer. Pairs of samples across a line are left out."
    )
    directions: tuple[float, ...] = Group.VARIOGRAM.advanced(
        Kind.NUMBER,
        "Directions",
        "The azimuths of the directional variograms. Default: four, 45 degrees apart, from the major axis or north; "
        "in three dimensions, the ellipsoid's axes.",
        many=True,
        metavar="AZ,AZ",
    )
    plunges: tuple[float, ...] = Group.VARIOGRAM.advanced(
        Kind.NUMBER,
        "Plunges of the directions",
        "In three dimensions, how far each of the directions points below the horizontal. Default: 0.",
        many=True,
        minimum=-90,
        maximum=90,
        metavar="P,P",
    )
    angle_tolerance: float = Group.VARIOGRAM.advanced(
        Kind.NUMBER,
        "Angular tolerance",
        "How far a pair may turn from a direction and still count.",
        unit="degrees",
        default=22.5,
        positive=True,
        maximum=90,
    )
    plot: str | None = Group.OUTPUTS.option(
        Kind.OUT_PLOT, "Plot", "The lags with their pair counts, the model, and the directions."
    )
    table: str | None = Group.OUTPUTS.advanced(Kind.OUT_TABLE, "Lags", "The empirical variograms as a table.")


class BootstrapOptions(ResamplingOptions, StructureOptions):
    plot: str | None = Group.OUTPUTS.option(Kind.OUT_PLOT, "Plot", "The blocks, and the replicates of each parameter.")


_FITTED = tuple(Figure(each.name, each.path, each.label, each.is_text) for each in VARIOGRAM_FIGURES)
VARIOGRAM = Task(
    command="variogram",
    title="Fit a variogram",
    help="Estimate the variogram, fit a model and draw both. Use it to see the range, the nugget and any direction in "
    "the data, and to save a model for kriging.",
    options=VariogramTaskOptions,
    function="variogram:fit_variogram",
    example="samples.csv --value zinc --plot variogram.png -o model.json",
    common=("variogram", "transform", "plot", "output"),
    figures=(
        *_FITTED,
        Figure("fitted_azimuth", "variogram.azimuth", "Azimuth of the major axis"),
        Figure("fitted_ratio", "variogram.ratio", "Anisotropy ratio"),
    ),
)
BOOTSTRAP = Task(
    command="bootstrap",
    title="Bootstrap a variogram",
    help="Measure the bias and the uncertainty of a variogram's parameters by resampling blocks, and correct them. "
    "Use it on a small survey whose kriging errors look too large or too small; it does little for the estimates.",
    options=BootstrapOptions,
    function="bootstrap:bootstrap",
    example="samples.csv --value zinc --variogram spherical -o corrected.json",
    common=("variogram", "blocks", "plot", "output"),
    figures=(*_FITTED, Figure("msse", "chosen.msse", "Leave-one-out MSSE of the chosen model")),
)
TASKS = (VARIOGRAM, BOOTSTRAP)
