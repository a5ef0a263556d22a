"""The choice of method, and every option that shapes one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from geointerp.commands.options.domains import DomainOptions, PassOptions, SpaceDomainOptions, SpacePassOptions
from geointerp.commands.options.kriging import ANY_KRIGING, KRIGING, MeanOptions, ResamplingOptions, VariogramOptions
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.options.secondary import SecondaryOptions
from geointerp.commands.options.space import SpaceSearchOptions
from geointerp.commands.runner.declaration import Group, Kind, Options

if TYPE_CHECKING:
    from geointerp.commands.options.objects import MethodLike, SavedChoice, Shapes


@dataclass(frozen=True)
class MethodHelp:
    """What forms and help say of a method."""

    title: str
    help: str
    has_errors: bool = True


METHODS = {
    "auto": MethodHelp(
        "Automatic map",
        "Tries several kinds of kriging, transforms, trends and RMLS on your samples, blends those that predict best, "
        "and measures its errors on held-out samples. Start here unless a standard prescribes a method.",
    ),
    "kriging": MethodHelp(
        "Kriging",
        "Ordinary, simple, universal, external-drift or block kriging, with a variogram that you give or that is "
        "fitted. Use it when you must state the model.",
    ),
    "svr-kriging": MethodHelp(
        "Detrended (SVR) kriging",
        "Removes a trend, by default by support vector regression, kriges the rest and adds the trend back. Use it "
        "when values climb across the site, or follow covariates in a way that is not linear.",
    ),
    "rmls": MethodHelp(
        "Recursive moving least squares (RMLS)",
        "Fits a local polynomial that leaves out samples from across a break. Use it for seams and grades that jump "
        "at faults or contacts that you have not mapped.",
    ),
    "mls": MethodHelp(
        "Moving least squares",
        "Fits a smoothly weighted local polynomial. Use it to smooth a surface such as a horizon. It has no "
        "error model.",
        has_errors=False,
    ),
    "idw": MethodHelp(
        "Inverse distance weighting",
        "Averages the nearest samples by inverse distance. It is quick and never leaves the samples' range, but draws "
        "bull's-eyes and has no error model.",
        has_errors=False,
    ),
    "rbf": MethodHelp(
        "Radial basis functions",
        "Passes a spline through the samples. Use it for smooth, precisely measured surfaces; it overshoots on noisy "
        "assays, and has no error model.",
        has_errors=False,
    ),
    "lpi": MethodHelp(
        "Local polynomials",
        "Fits an unweighted polynomial to the nearest samples. It serves as a yardstick, and has no error model.",
        has_errors=False,
    ),
    "cokriging": MethodHelp(
        "Co-kriging",
        "Kriges the value together with secondary variables, under a model of coregionalisation that is fitted "
        "unattended. Use it when something cheaper that goes with the value was measured at more places.",
    ),
    "nearest": MethodHelp(
        "Nearest neighbour",
        "Takes the value of the nearest sample. It does not smooth, so its mean is a declustered mean to check other "
        "methods against. It has no error model.",
        has_errors=False,
    ),
}
_BY_HAND = tuple(name for name in METHODS if name != "auto")


class SearchOptions(Options):
    faults: Shapes | None = Group.SEARCH.option(
        Kind.LINES, "Faults", "A line layer. Samples on the far side of a line are not used."
    )
    neighbors: int | Literal["all"] | None = Group.SEARCH.advanced(
        Kind.COUNT_OR_ALL,
        "Neighbours",
        "How many of the nearest samples each estimate uses, or all. Default: for kriging and rbf, all of up to 1,000 "
        "samples; otherwise 32 for kriging and rmls, 24 for mls and rbf, and 12 for idw and lpi. "
        "For cokriging it holds for each variable.",
        minimum=1,
    )
    min_neighbors: int | None = Group.SEARCH.advanced(
        Kind.INTEGER, "Fewest neighbours", "With fewer samples in reach there is no estimate. Default: 1.", minimum=1
    )
    radius: float | None = Group.SEARCH.advanced(
        Kind.DISTANCE, "Search radius", "Use only samples within this distance, along the major axis.", positive=True
    )
    sectors: int | None = Group.SEARCH.advanced(
        Kind.INTEGER,
        "Search sectors",
        "Share the neighbours equally among this many sectors, usually 4 or 8, so that one line of samples cannot "
        "supply them all.",
        minimum=2,
        maximum=32,
    )
    search_azimuth: float | None = Group.SEARCH.advanced(
        Kind.NUMBER,
        "Search azimuth",
        "The major axis of the search ellipse, clockwise from north. Default: the variogram's, or a circle.",
        unit="degrees",
        minimum=-360,
        maximum=360,
    )
    search_ratio: float | None = Group.SEARCH.advanced(
        Kind.NUMBER, "Search ratio", "The search ellipse's minor axis over its major axis.", positive=True, maximum=1
    )
    taper: bool = Group.SEARCH.advanced(
        Kind.FLAG,
        "Tapered search",
        "Fade samples out toward the edge of the neighbourhood, which removes the seams between neighbourhoods.",
        "auto",
        *ANY_KRIGING,
        "idw",
    )
    thinning: float | None = Group.SEARCH.advanced(
        Kind.DISTANCE,
        "Search thinning",
        "For readings along lines: use fewer of them the further away they are, down to one in each square of this "
        "side, so that the search reaches the next lines. Half their spacing suits. Default: none, except that the "
        "automatic method chooses.",
        "auto",
        *ANY_KRIGING,
        positive=True,
    )


class ValueOptions(Options):
    transform: str | None = Group.VALUES.advanced(
        Kind.CHOICE,
        "Transform",
        "Interpolate skewed values on another scale; results come back as means in the data's units. "
        "Default: none, except that the automatic method chooses.",
        choices=("none", "log", "box-cox", "normal-score"),
    )
    offset: float | None = Group.VALUES.advanced(
        Kind.NUMBER,
        "Transform offset",
        "Added before a log or Box-Cox transform. Default: 0, or chosen and stated if some values are not positive.",
    )
    box_cox_power: float | None = Group.VALUES.advanced(
        Kind.NUMBER, "Box-Cox power", "The power of the Box-Cox transform. Default: fitted.", minimum=0, maximum=10
    )
    decluster: bool = Group.VALUES.advanced(
        Kind.FLAG, "Decluster", "Weight down crowded samples in the reported statistics and in normal scores."
    )
    decluster_size: float | None = Group.VALUES.advanced(
        Kind.DISTANCE, "Declustering cell", "Decluster with cells of this size instead of a chosen one.", positive=True
    )
    trim: float | None = Group.VALUES.advanced(
        Kind.NUMBER,
        "Trimmed share",
        "Leave out this share of the samples from each tail, such as 0.03. Their rows are listed.",
        minimum=0,
        maximum=0.49,
    )
    top_cut: float | None = Group.VALUES.advanced(
        Kind.NUMBER, "Top-cut", "Lower every sample above this value to it. The effect on the mean is reported."
    )
    seed: int = Group.RUN.advanced(
        Kind.INTEGER,
        "Random seed",
        "Fixes the folds, subsamples and replicates.",
        default=0,
        minimum=0,
        maximum=2**31 - 1,
    )


class ModelOptions(
    PassOptions,
    DomainOptions,
    SecondaryOptions,
    ResamplingOptions,
    ValueOptions,
    VariogramOptions,
    MeanOptions,
    SearchOptions,
    SampleOptions,
):
    """All that shapes a method, without the choice of one."""

    bootstrap: bool = Group.BOOTSTRAP.advanced(
        Kind.FLAG, "Bootstrap correction", "Correct the fitted variogram with the separate-block bootstrap.", *KRIGING
    )
    degree: int | None = Group.METHOD.advanced(
        Kind.INTEGER,
        "Polynomial degree",
        "The degree of the local polynomial. Default: tuned for rmls, 2 for mls and lpi, and the kernel's least "
        "for rbf.",
        *("rmls", "mls", "lpi", "rbf"),
        minimum=0,
        maximum=3,
    )
    power: float | None = Group.METHOD.advanced(
        Kind.NUMBER, "IDW power", "Weights are 1 / distance to this power. Default: 2.", "idw", minimum=0
    )
    rbf_kernel: str | None = Group.METHOD.advanced(
        Kind.CHOICE,
        "RBF kernel",
        "The radial function, as in SciPy. Default: thin_plate_spline.",
        "rbf",
        choices=(
            *("thin_plate_spline", "linear", "cubic", "quintic"),
            *("multiquadric", "inverse_multiquadric", "inverse_quadratic", "gaussian"),
        ),
    )
    rbf_smoothing: float | None = Group.METHOD.advanced(
        Kind.NUMBER,
        "RBF smoothing",
        "Above zero, the surface may miss the samples. Default: 0, unless close samples call for some.",
        "rbf",
        minimum=0,
    )
    rbf_epsilon: float | None = Group.METHOD.advanced(
        Kind.NUMBER,
        "RBF epsilon",
        "Distances are multiplied by this. Default: 1 / the sample spacing.",
        "rbf",
        positive=True,
    )
    rmls_gate: float | None = Group.RMLS.advanced(
        Kind.NUMBER,
        "RMLS gate",
        "Reject a sample that is this many robust standard errors from the local fit; 0 for none. Default: tuned.",
        "rmls",
        minimum=0,
    )
    rmls_prior: float | None = Group.RMLS.advanced(
        Kind.NUMBER, "RMLS prior", "The pull toward a level surface; 0 for none. Default: tuned.", "rmls", minimum=0
    )
    rmls_decay: float | None = Group.RMLS.advanced(
        Kind.NUMBER,
        "RMLS decay",
        "How fast weights fall with distance; 0 for equal weights. Default: tuned.",
        "rmls",
        minimum=0,
    )
    rmls_tolerance: float | None = Group.RMLS.advanced(
        Kind.NUMBER,
        "RMLS trace tolerance",
        "Stop adding samples when one cuts the fit's variance by less than this share; 0 for never. Default: tuned.",
        "rmls",
        minimum=0,
        maximum=1,
    )
    rmls_threshold: float | None = Group.RMLS.advanced(
        Kind.NUMBER,
        "RMLS threshold",
        "In place of the gate, reject a residual above this share of the values' standard deviation.",
        "rmls",
        minimum=0,
    )
    rmls_start: int | None = Group.RMLS.advanced(
        Kind.INTEGER,
        "RMLS start size",
        "How many samples are accepted untested. Default: 1, or as many as the polynomial has terms if there is "
        "no prior.",
        "rmls",
        minimum=1,
    )
    rmls_published: bool = Group.RMLS.advanced(
        Kind.FLAG,
        "RMLS as published",
        "Default to the paper's settings: degree 2, start 6, threshold 0.05, tolerance 0.05, no weights and no prior. "
        "They serve for comparison, and map poorly.",
        "rmls",
    )
    calibrate: bool = Group.UNCERTAINTY.advanced(
        Kind.FLAG,
        "Calibrate errors",
        "Measure standard errors and quantiles on held-out residuals, as the automatic method always does, and "
        "co-kriging with a model that it fits.",
        *_BY_HAND,
    )
    lower_bound: float | None = Group.VALUES.advanced(
        Kind.NUMBER, "Lower bound", "Raise lower estimates and quantiles to this value."
    )
    upper_bound: float | None = Group.VALUES.advanced(
        Kind.NUMBER, "Upper bound", "Lower higher estimates and quantiles to this value."
    )
    choice: SavedChoice | None = Group.METHOD.advanced(
        Kind.MODEL, "Saved choice", "Run a saved automatic choice again instead of choosing.", "auto"
    )


class MethodOptions(ModelOptions):
    """A method, and all that shapes it."""

    method: MethodLike | None = Group.METHOD.option(
        Kind.CHOICE,
        "Method",
        "How to interpolate; in Python also an estimator. Default: auto, unless other options belong to one method.",
        choices=tuple(METHODS),
        takes_estimator=True,
    )
    as_classes: bool = Group.SAMPLES.option(
        Kind.FLAG,
        "The value is a class",
        "The value is a class, such as a soil or rock type, in words or codes. The estimate is then the likeliest "
        "class, and its error the chance that it is wrong.",
        methods=("auto",),
    )
    part: tuple[str, ...] = Group.SAMPLES.advanced(
        Kind.FIELD,
        "Other parts of the whole",
        "A column that makes up a whole with the value, as silt and clay do with sand. Every part is estimated, and "
        "they sum to the whole everywhere. May be repeated.",
        many=True,
    )


class InSpaceOptions(SpacePassOptions, SpaceDomainOptions, SpaceSearchOptions):
    """What a model gains in three dimensions."""


class SpaceMethodOptions(InSpaceOptions, MethodOptions):
    """A method, in the plane or in space."""
