"""The options that describe a kriging model: its variogram, its mean or trend, and its bootstrap."""

from __future__ import annotations

from typing import TYPE_CHECKING

from geointerp.commands.runner.declaration import Group, Kind, Options

if TYPE_CHECKING:
    from geointerp.commands.options.objects import Raster, TrendLike, VariogramLike

KRIGING = ("kriging", "svr-kriging")
ANY_KRIGING = (*KRIGING, "cokriging")
FAMILIES = ("spherical", "exponential", "gaussian", "matern")

OF_A_STRUCTURE = ("partial_sill", "range", "smoothness", "azimuth", "ratio")
OF_THE_LAGS = ("estimator", "lag", "max_lag")


class VariogramOptions(Options):
    variogram: VariogramLike | None = Group.VARIOGRAM.option(
        Kind.VARIOGRAM,
        "Variogram",
        "A family to fit (spherical, exponential, gaussian, matern), a saved model, or a sum such as "
        "nugget(0.05) + spherical(partial_sill=0.59, range=900). What a sum leaves out is fitted. "
        "Default: the likeliest of several families. Co-kriging takes a model that it saved, or a sum without sills.",
        choices=FAMILIES,
        methods=ANY_KRIGING,
    )
    fit: str | None = Group.VARIOGRAM.advanced(
        Kind.CHOICE,
        "Fitting method",
        "Restricted or plain maximum likelihood, or least squares on the lags: ordinary, weighted by N / gamma² (wls) "
        "or by N / h² (wls-distance), or generalised. Default: wls if an estimator or lags are given; otherwise "
        "reml, or wls-distance where that is about as likely.",
        *KRIGING,
        choices=("reml", "ml", "ols", "wls", "wls-distance", "gls"),
    )
    estimator: str | None = Group.VARIOGRAM.advanced(
        Kind.CHOICE,
        "Semivariance estimator",
        "Matheron's classical estimator (the default), or Cressie and Hawkins's, which resists outliers.",
        *KRIGING,
        choices=("matheron", "cressie"),
    )
    lag: float | None = Group.VARIOGRAM.advanced(
        Kind.DISTANCE, "Lag width", "The width of each lag. Default: 15 lags, finer near zero.", *KRIGING, positive=True
    )
    max_lag: float | None = Group.VARIOGRAM.advanced(
        Kind.DISTANCE,
        "Longest lag",
        "Where the lags end. Default: a third of the survey's diagonal.",
        *KRIGING,
        positive=True,
    )
    anisotropy: str | None = Group.VARIOGRAM.advanced(
        Kind.CHOICE,
        "Anisotropy",
        "Fit an azimuth and a ratio, fit them only if the data support it (auto), or do not. "
        "Default: auto if no variogram is named, and otherwise none. In three dimensions an ellipsoid is fitted "
        "unless this is none.",
        *ANY_KRIGING,
        choices=("auto", "fit", "none"),
    )
    nugget: float | None = Group.VARIOGRAM.advanced(
        Kind.NUMBER, "Fixed nugget", "Hold the nugget at this value.", *KRIGING, minimum=0
    )
    partial_sill: float | None = Group.VARIOGRAM.advanced(
        Kind.NUMBER,
        "Fixed partial sill",
        "Hold the partial sill (the sill less the nugget) at this value.",
        *KRIGING,
        minimum=0,
    )
    range: float | None = Group.VARIOGRAM.advanced(
        Kind.DISTANCE,
        "Fixed range",
        "Hold the practical range, along the major axis, at this value.",
        *KRIGING,
        positive=True,
    )
    smoothness: float | None = Group.VARIOGRAM.advanced(
        Kind.NUMBER, "Fixed smoothness", "Hold the smoothness of a Matérn model at this value.", *KRIGING, positive=True
    )
    azimuth: float | None = Group.VARIOGRAM.advanced(
        Kind.NUMBER,
        "Fixed azimuth",
        "Hold the direction of the longest range, clockwise from north.",
        *KRIGING,
        unit="degrees",
        minimum=-360,
        maximum=360,
    )
    ratio: float | None = Group.VARIOGRAM.advanced(
        Kind.NUMBER,
        "Fixed anisotropy ratio",
        "Hold the shortest range over the longest.",
        *KRIGING,
        positive=True,
        maximum=1,
    )


class MeanOptions(Options):
    covariate: tuple[Raster, ...] = Group.TREND.option(
        Kind.COVARIATE,
        "Covariates",
        "A raster that helps to explain the value, or a column where no map is made. Kriging uses it as external "
        "drift. A pattern such as 'band_*' names several columns. May be repeated.",
        many=True,
        methods=("auto", *ANY_KRIGING),
    )
    categorical: tuple[Raster, ...] = Group.TREND.advanced(
        Kind.COVARIATE,
        "Categorical covariates",
        "A covariate whose numbers are classes, such as rock types. May be repeated.",
        "auto",
        *ANY_KRIGING,
        many=True,
    )
    terrain: Raster | None = Group.TREND.advanced(
        Kind.RASTER,
        "Terrain from a DEM",
        "A raster of heights. It adds four covariates: height, slope, curvature, and height above the ground around.",
        "auto",
        *KRIGING,
    )
    mean: float | None = Group.TREND.advanced(
        Kind.NUMBER,
        "Known mean",
        "Use simple kriging about this mean, which is on the transformed scale if there is one. For a trend's "
        "residuals, give 0.",
        *KRIGING,
    )
    drift: str | None = Group.TREND.advanced(
        Kind.CHOICE,
        "Drift",
        "Use universal kriging, with this polynomial in the coordinates.",
        *ANY_KRIGING,
        choices=("linear", "quadratic"),
    )
    trend: TrendLike | None = Group.TREND.option(
        Kind.CHOICE,
        "Trend",
        "The trend that is removed before kriging; in Python also any scikit-learn regressor. Default: svr.",
        choices=("svr", "polynomial", "spline", "median-polish"),
        takes_estimator=True,
        methods=("svr-kriging",),
    )
    trend_axes: str | None = Group.TREND.advanced(
        Kind.CHOICE,
        "Trend axes",
        "The coordinates that the trend may use besides the covariates. Default: both.",
        "svr-kriging",
        choices=("both", "x", "y", "none"),
    )
    trend_degree: int | None = Group.TREND.advanced(
        Kind.INTEGER,
        "Polynomial trend degree",
        "The degree of a polynomial trend. Default: 1.",
        "svr-kriging",
        minimum=1,
        maximum=3,
    )
    kernel: str | None = Group.TREND.advanced(
        Kind.CHOICE,
        "SVR kernel",
        "The kernel of the SVR trend. Default: rbf, the Gaussian.",
        "svr-kriging",
        choices=("linear", "poly", "rbf", "sigmoid"),
    )
    svr_c: float | None = Group.TREND.advanced(
        Kind.NUMBER,
        "SVR C",
        "The cost of a misfit; more bends the trend more. Default: tuned.",
        "svr-kriging",
        positive=True,
    )
    svr_epsilon: float | None = Group.TREND.advanced(
        Kind.NUMBER,
        "SVR epsilon",
        "The misfit that costs nothing, in standard deviations. Default: tuned.",
        "svr-kriging",
        minimum=0,
    )
    svr_gamma: float | None = Group.TREND.advanced(
        Kind.NUMBER,
        "SVR gamma",
        "The kernel's scale on standardised features. Default: tuned.",
        "svr-kriging",
        positive=True,
    )
    svr_degree: int | None = Group.TREND.advanced(
        Kind.INTEGER,
        "SVR degree",
        "The degree of the poly kernel. Default: tuned if C is, and otherwise 3.",
        "svr-kriging",
        minimum=1,
        maximum=10,
    )
    svr_constant: float | None = Group.TREND.advanced(
        Kind.NUMBER,
        "SVR constant",
        "The constant of the poly and sigmoid kernels. Default: tuned if C is, and otherwise 0.",
        "svr-kriging",
    )


class ResamplingOptions(Options):
    blocks: tuple[int, int] | None = Group.BOOTSTRAP.advanced(
        Kind.PAIR,
        "Bootstrap blocks",
        "How many blocks the bootstrap cuts the survey into, west to east and south to north. "
        "Default: from the extent and the range.",
        *KRIGING,
        minimum=1,
        metavar="K L",
    )
    replicates: int | None = Group.BOOTSTRAP.advanced(
        Kind.INTEGER,
        "Bootstrap replicates",
        "How often the blocks are resampled. Default: 1,000.",
        *KRIGING,
        minimum=10,
    )
