# Written by tools/build_stub.py. Change geointerp/commands/options, then run `make docs`.
"""Spatial interpolation for mining and soil surveys.

The names in ``__all__`` are the public interface; everything else may change between releases. They are imported on
first use, so that ``import geointerp`` and ``geointerp --help`` do not load the scientific stack. Their types
are in ``__init__.pyi``, which ``make docs`` writes.
"""

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Literal, TypedDict, Unpack, overload

from geointerp._version import __version__ as __version__
from geointerp.commands.blocks.result import BlockModel as BlockModel
from geointerp.commands.blocks.result import BlockModels
from geointerp.commands.clean.command import CleanedLog
from geointerp.commands.composite.command import Composites
from geointerp.commands.fit.model import FittedModel as _FittedModel
from geointerp.commands.map.surface import Surface as Surface
from geointerp.commands.map.surface import Surfaces
from geointerp.commands.options.objects import CrsLike
from geointerp.commands.options.objects import LatticeLike
from geointerp.commands.options.objects import Layer
from geointerp.commands.options.objects import Raster
from geointerp.commands.options.objects import Regressor
from geointerp.commands.options.objects import SavedChoice
from geointerp.commands.options.objects import SavedSarModel
from geointerp.commands.options.objects import SavedSummary
from geointerp.commands.options.objects import Scheduler
from geointerp.commands.options.objects import Shapes
from geointerp.commands.options.objects import VariogramLike
from geointerp.commands.plan.command import Plan
from geointerp.commands.predict.command import Predictions
from geointerp.commands.profiles.command import Profiles
from geointerp.commands.sar.fill import FillResult
from geointerp.commands.sar.fit import FitResult
from geointerp.commands.sar.predict import PredictResult
from geointerp.commands.sar.rasters import RasterResult
from geointerp.commands.simulate.result import Simulation as Simulation
from geointerp.commands.steps.scoring import Scores
from geointerp.commands.steps.structure import VariogramResult
from geointerp.commands.zones.command import Zones
from geointerp.core.result import Drawable
from geointerp.engines.cokriging.readings import Secondary as Secondary
from geointerp.engines.kriging.correction import BlockBootstrap as BlockBootstrap
from geointerp.errors import GeointerpError as GeointerpError
from geointerp.errors import InputError as InputError
from geointerp.errors import LimitError as LimitError
from geointerp.errors import OutputError as OutputError
from geointerp.estimators import Auto as Auto
from geointerp.estimators import BlockMeans as BlockMeans
from geointerp.estimators import Bounded as Bounded
from geointerp.estimators import Calibrated as Calibrated
from geointerp.estimators import CoKriging as CoKriging
from geointerp.estimators import DetrendedKriging as DetrendedKriging
from geointerp.estimators import IDW as IDW
from geointerp.estimators import Kriging as Kriging
from geointerp.estimators import LocalPolynomial as LocalPolynomial
from geointerp.estimators import MLS as MLS
from geointerp.estimators import MedianPolishTrend as MedianPolishTrend
from geointerp.estimators import PolynomialTrend as PolynomialTrend
from geointerp.estimators import RBF as RBF
from geointerp.estimators import RMLS as RMLS
from geointerp.estimators import SVRTrend as SVRTrend
from geointerp.estimators import SplineTrend as SplineTrend
from geointerp.estimators import Transformed as Transformed
from geointerp.geodata.types import RasterSource, TableSource, VariogramSource
from geointerp.numerics.search import Neighborhood as Neighborhood
from geointerp.sar.model import SarModel as SarModel
from geointerp.variogram.coregionalization import Coregionalization as Coregionalization
from geointerp.variogram.empirical import empirical_variogram as empirical_variogram
from geointerp.variogram.fitting import VariogramFit as VariogramFit
from geointerp.variogram.models import Structure as Structure
from geointerp.variogram.models import Variogram as Variogram

__all__ = ["Auto", "BlockBootstrap", "BlockMeans", "BlockModel", "Bounded", "Calibrated", "CoKriging",
    "Coregionalization", "DetrendedKriging", "FittedModel", "GeointerpError", "IDW", "InputError", "Kriging",
    "LimitError", "LocalPolynomial", "MLS", "MedianPolishTrend", "Neighborhood", "OutputError", "PolynomialTrend",
    "RBF", "RMLS", "SVRTrend", "SarModel", "Secondary", "Simulation", "SplineTrend", "Structure", "Surface",
    "Transformed", "Variogram", "VariogramFit", "__version__", "blocks", "bootstrap", "clean", "compare", "composite",
    "empirical_variogram", "fit", "fit_variogram", "inspect", "interpolate", "load", "plan", "predict", "profiles",
    "sar_extend", "sar_fill", "sar_fit", "sar_predict", "simulate", "validate", "zones"]

class _Search1(TypedDict, total=False):
    faults: Shapes | PathLike[str] | TableSource | None
    """A line layer. Samples on the far side of a line are not used."""

class _Trend1(TypedDict, total=False):
    covariate: Raster | PathLike[str] | RasterSource | Iterable[Raster | PathLike[str] | RasterSource] | None
    """A raster that helps to explain the value, or a column where no map is made. Kriging uses it as external drift. A pattern such as 'band_*' names several columns. May be repeated. Methods: auto, kriging, svr-kriging, cokriging."""
    mean: float | None
    """Use simple kriging about this mean, which is on the transformed scale if there is one. For a trend's residuals, give 0. Methods: kriging, svr-kriging."""
    trend_axes: Literal["both", "x", "y", "none"] | None
    """The coordinates that the trend may use besides the covariates. Default: both. Methods: svr-kriging."""
    trend_degree: int | None
    """The degree of a polynomial trend. Default: 1. Methods: svr-kriging."""
    kernel: Literal["linear", "poly", "rbf", "sigmoid"] | None
    """The kernel of the SVR trend. Default: rbf, the Gaussian. Methods: svr-kriging."""
    svr_c: float | None
    """The cost of a misfit; more bends the trend more. Default: tuned. Methods: svr-kriging."""
    svr_epsilon: float | None
    """The misfit that costs nothing, in standard deviations. Default: tuned. Methods: svr-kriging."""
    svr_gamma: float | None
    """The kernel's scale on standardised features. Default: tuned. Methods: svr-kriging."""
    svr_degree: int | None
    """The degree of the poly kernel. Default: tuned if C is, and otherwise 3. Methods: svr-kriging."""
    svr_constant: float | None
    """The constant of the poly and sigmoid kernels. Default: tuned if C is, and otherwise 0. Methods: svr-kriging."""

class _Rmls1(TypedDict, total=False):
    trend: Literal["svr", "polynomial", "spline", "median-polish"] | Regressor | None
    """The trend that is removed before kriging; in Python also any scikit-learn regressor. Default: svr. Methods: svr-kriging."""
    bootstrap: bool | None
    """Correct the fitted variogram with the separate-block bootstrap. Methods: kriging, svr-kriging."""
    degree: int | None
    """The degree of the local polynomial. Default: tuned for rmls, 2 for mls and lpi, and the kernel's least for rbf. Methods: rmls, mls, lpi, rbf."""
    rbf_kernel: Literal["thin_plate_spline", "linear", "cubic", "quintic", "multiquadric", "inverse_multiquadric", "inverse_quadratic", "gaussian"] | None
    """The radial function, as in SciPy. Default: thin_plate_spline. Methods: rbf."""
    rbf_smoothing: float | None
    """Above zero, the surface may miss the samples. Default: 0, unless close samples call for some. Methods: rbf."""
    rbf_epsilon: float | None
    """Distances are multiplied by this. Default: 1 / the sample spacing. Methods: rbf."""
    rmls_gate: float | None
    """Reject a sample that is this many robust standard errors from the local fit; 0 for none. Default: tuned. Methods: rmls."""
    rmls_prior: float | None
    """The pull toward a level surface; 0 for none. Default: tuned. Methods: rmls."""
    rmls_decay: float | None
    """How fast weights fall with distance; 0 for equal weights. Default: tuned. Methods: rmls."""
    rmls_tolerance: float | None
    """Stop adding samples when one cuts the fit's variance by less than this share; 0 for never. Default: tuned. Methods: rmls."""
    rmls_threshold: float | None
    """In place of the gate, reject a residual above this share of the values' standard deviation. Methods: rmls."""
    rmls_start: int | None
    """How many samples are accepted untested. Default: 1, or as many as the polynomial has terms if there is no prior. Methods: rmls."""
    rmls_published: bool | None
    """Default to the paper's settings: degree 2, start 6, threshold 0.05, tolerance 0.05, no weights and no prior. They serve for comparison, and map poorly. Methods: rmls."""
    calibrate: bool | None
    """Measure standard errors and quantiles on held-out residuals, as the automatic method always does, and co-kriging with a model that it fits. Methods: kriging, svr-kriging, rmls, mls, idw, rbf, lpi, cokriging, nearest."""
    choice: SavedChoice | PathLike[str] | None
    """Run a saved automatic choice again instead of choosing. Methods: auto."""

class _Variogram1(TypedDict, total=False):
    variogram: VariogramLike | PathLike[str] | VariogramSource | None
    """A family to fit (spherical, exponential, gaussian, matern), a saved model, or a sum such as nugget(0.05) + spherical(partial_sill=0.59, range=900). What a sum leaves out is fitted. Default: the likeliest of several families. Co-kriging takes a model that it saved, or a sum without sills. Methods: kriging, svr-kriging, cokriging."""
    drift: Literal["linear", "quadratic"] | None
    """Use universal kriging, with this polynomial in the coordinates. Methods: kriging, svr-kriging, cokriging."""
    fit: Literal["reml", "ml", "ols", "wls", "wls-distance", "gls"] | None
    """Restricted or plain maximum likelihood, or least squares on the lags: ordinary, weighted by N / gamma² (wls) or by N / h² (wls-distance), or generalised. Default: wls if an estimator or lags are given; otherwise reml, or wls-distance where that is about as likely. Methods: kriging, svr-kriging."""
    estimator: Literal["matheron", "cressie"] | None
    """Matheron's classical estimator (the default), or Cressie and Hawkins's, which resists outliers. Methods: kriging, svr-kriging."""
    lag: float | None
    """The width of each lag. Default: 15 lags, finer near zero. Methods: kriging, svr-kriging."""
    max_lag: float | None
    """Where the lags end. Default: a third of the survey's diagonal. Methods: kriging, svr-kriging."""
    anisotropy: Literal["auto", "fit", "none"] | None
    """Fit an azimuth and a ratio, fit them only if the data support it (auto), or do not. Default: auto if no variogram is named, and otherwise none. In three dimensions an ellipsoid is fitted unless this is none. Methods: kriging, svr-kriging, cokriging."""
    nugget: float | None
    """Hold the nugget at this value. Methods: kriging, svr-kriging."""
    partial_sill: float | None
    """Hold the partial sill (the sill less the nugget) at this value. Methods: kriging, svr-kriging."""
    range: float | None
    """Hold the practical range, along the major axis, at this value. Methods: kriging, svr-kriging."""
    smoothness: float | None
    """Hold the smoothness of a Matérn model at this value. Methods: kriging, svr-kriging."""
    azimuth: float | None
    """Hold the direction of the longest range, clockwise from north. In degrees. Methods: kriging, svr-kriging."""
    ratio: float | None
    """Hold the shortest range over the longest. Methods: kriging, svr-kriging."""
    offset: float | None
    """Added before a log or Box-Cox transform. Default: 0, or chosen and stated if some values are not positive."""
    box_cox_power: float | None
    """The power of the Box-Cox transform. Default: fitted."""

class _Secondary1(TypedDict, total=False):
    secondary_input: Layer | PathLike[str] | TableSource | None
    """Another point layer or table, such as a sensor survey. A secondary is looked for here first, and then among the samples' columns. The row filter does not apply to it. Methods: auto, cokriging."""
    secondary: str | Iterable[str] | None
    """A column that goes with the value and was measured at more places, such as a cheaper assay or a sensor. Rows whose value is blank count too. May be repeated. Methods: auto, cokriging."""
    secondary_transform: str | Iterable[str] | None
    """none, log, box-cox or normal-score for every secondary, or for one as in zinc=log. Default: Box-Cox for a skewed one, or normal scores if that is not enough; none if the value is kriged skewed. May be repeated. Methods: auto, cokriging."""
    secondary_layer: str | None
    """The layer or sheet of the secondary readings. Methods: auto, cokriging."""
    secondary_crs: CrsLike | None
    """The CRS of the secondary readings. Default: the layer's own; WGS 84 for longitude and latitude columns; otherwise the samples'. Methods: auto, cokriging."""
    secondary_x: str | None
    """Default: the layer's geometry, the samples' column, or else found by name. Methods: auto, cokriging."""
    secondary_y: str | None
    """Default: the layer's geometry, the samples' column, or else found by name. Methods: auto, cokriging."""
    pass_radii: float | Iterable[float] | None
    """The search radius of each pass, along the major axis. A place is estimated in the first pass that finds enough samples and holes, and records it. Methods: kriging, idw, nearest."""
    pass_min_neighbors: int | Iterable[int] | None
    """One number for each pass. Methods: kriging, idw."""
    power: float | None
    """Weights are 1 / distance to this power. Default: 2. Methods: idw."""
    lower_bound: float | None
    """Raise lower estimates and quantiles to this value."""
    upper_bound: float | None
    """Lower higher estimates and quantiles to this value."""

class _Samples1(TypedDict, total=False):
    method: Literal["auto", "kriging", "svr-kriging", "rmls", "mls", "idw", "rbf", "lpi", "cokriging", "nearest"] | Regressor | None
    """How to interpolate; in Python also an estimator. Default: auto, unless other options belong to one method."""
    as_classes: bool | None
    """The value is a class, such as a soil or rock type, in words or codes. The estimate is then the likeliest class, and its error the chance that it is wrong. Methods: auto."""
    part: str | Iterable[str] | None
    """A column that makes up a whole with the value, as silt and clay do with sand. Every part is estimated, and they sum to the whole everywhere. May be repeated."""

class _Grid1(TypedDict, total=False):
    cell_size: float | None
    """The side of a cell, in the output CRS's units. Default: a round number near a third of the sample spacing, or a sixth of the distance between survey lines."""
    extent: Iterable[float] | None
    """The area to map; it grows east and south to whole cells. Default: the mask's or the samples'."""
    mask: Shapes | PathLike[str] | TableSource | RasterSource | None
    """A polygon layer in any CRS. Cells whose centres lie outside it are NoData."""
    hull: bool | None
    """Leave NoData outside the convex hull of the samples."""
    footprint: bool | None
    """Leave NoData beyond about half a sample spacing from the survey, and in its bays and large gaps."""
    all_touched: bool | None
    """Map each cell that the mask, hull or footprint overlaps at all, and not only those whose centres are inside."""
    like: Raster | PathLike[str] | RasterSource | None
    """Take the CRS, the extent and the cells from this raster."""

class _Outputs1(TypedDict, total=False):
    output: str | PathLike[str] | None
    """The GeoTIFF of estimates."""
    error: str | PathLike[str] | None
    """A GeoTIFF of standard errors, in the data's units."""
    report: str | PathLike[str] | None
    """One page that shows the data, the method, its held-out accuracy and the maps."""
    block: bool | None
    """Estimate each cell's mean, not its centre."""
    levels: float | Iterable[float] | None
    """The values at which contours run and classes part. Default: about seven round numbers."""
    plot: str | PathLike[str] | None
    """A picture of the estimate and its error."""
    contours: str | PathLike[str] | None
    """A line layer of contours."""
    classes: str | PathLike[str] | None
    """A polygon layer of the classes between the levels, or of the value's own, with their mapped and expected areas."""
    footprint_outline: str | PathLike[str] | None
    """A polygon layer of the ground that the samples cover."""
    probabilities: str | PathLike[str] | None
    """With --as-classes, a GeoTIFF with a band for each class. The bands sum to 1. Methods: auto."""
    novelty: str | PathLike[str] | None
    """A GeoTIFF of how unlike any sample each cell's covariates are. Above 1 they lie outside what was sampled. Methods: auto, kriging, svr-kriging."""
    trend_raster: str | PathLike[str] | None
    """A GeoTIFF of the trend alone. Methods: svr-kriging."""
    residual_raster: str | PathLike[str] | None
    """A GeoTIFF of the kriged residuals. Methods: svr-kriging."""
    support_size: str | PathLike[str] | None
    """How many samples each cell used. Methods: rmls."""
    support_radius: str | PathLike[str] | None
    """The distance to the farthest sample that each cell used. Methods: rmls."""
    rejected_share: str | PathLike[str] | None
    """The share of the samples offered that each cell rejected: a map of the breaks. Methods: rmls."""

class _Run1(TypedDict, total=False):
    threads: int | None
    """Number of processor cores to use. Default: all."""
    summary: str | PathLike[str] | None
    """Write what was read, chosen and measured to this JSON file."""

class _Reading1(TypedDict, total=False):
    x: str | None
    """The column of eastings or longitudes. Default: the layer's geometry, or else found by name."""
    y: str | None
    """The column of northings or latitudes. Default: the layer's geometry, or else found by name."""
    crs: CrsLike | None
    """The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default: the layer's own; WGS 84 for longitude and latitude columns; otherwise none."""
    grid_unit: Literal["m", "ft", "us-ft", "cm"] | None
    """The unit of x and y where there is no CRS, for areas, volumes and tonnes. Default: what the file records, or its columns' names state, as x_ft does."""
    layer: str | None
    """The layer or sheet of a file that has several."""
    where: str | None
    """Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B')."""
    encoding: str | None
    """The encoding of a text file or a shapefile's table, such as cp1256. Default: detected."""
    delimiter: str | None
    """What separates the columns of a text file: comma, semicolon, tab, space, or a character. Default: detected."""
    decimal: Literal["point", "comma"] | None
    """The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be either."""
    header_row: int | None
    """The row of a text file or a sheet that holds the column names; 0 if there is none, and the columns are then called 1, 2, 3 and so on. Default: detected."""

class _Grid2(TypedDict, total=False):
    target_crs: CrsLike | None
    """The CRS of the result. Default: the samples' if it is projected, or else one that suits their extent."""

class _Cleaning1(TypedDict, total=False):
    missing: str | float | Iterable[str | float] | None
    """A number or a word that stands for a missing value, or 'none' to take every number as it is. Default: codes such as -9999 and 1E31, where they lie far from the other values."""

class _Cleaning2(TypedDict, total=False):
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None
    """What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the limit, zero, or a skipped row. Default: half."""
    above_limit: Literal["limit", "skip"] | None
    """What a result such as >10000 becomes: the limit, or a skipped row. Default: limit."""
    detection_limit: float | None
    """The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped."""

class _Cleaning3(TypedDict, total=False):
    negatives: Literal["keep", "below-limit", "skip"] | None
    """What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip. Default: itself, with a warning if the negatives look like limits."""
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None
    """How the values at a repeated location become one. Default: mean."""
    duplicate_tolerance: float | None
    """Samples within this distance of an earlier one count as the same location. Default: 0."""
    strays: Literal["refuse", "drop", "keep"] | None
    """What to do with the odd sample that lies very far from all the others. Default: refuse."""

class _Search2(TypedDict, total=False):
    neighbors: int | Literal["all"] | None
    """How many of the nearest samples each estimate uses, or all. Default: for kriging and rbf, all of up to 1,000 samples; otherwise 32 for kriging and rmls, 24 for mls and rbf, and 12 for idw and lpi. For cokriging it holds for each variable."""
    min_neighbors: int | None
    """With fewer samples in reach there is no estimate. Default: 1."""
    radius: float | None
    """Use only samples within this distance, along the major axis."""
    sectors: int | None
    """Share the neighbours equally among this many sectors, usually 4 or 8, so that one line of samples cannot supply them all."""
    search_azimuth: float | None
    """The major axis of the search ellipse, clockwise from north. Default: the variogram's, or a circle. In degrees."""
    search_ratio: float | None
    """The search ellipse's minor axis over its major axis."""
    taper: bool | None
    """Fade samples out toward the edge of the neighbourhood, which removes the seams between neighbourhoods. Methods: auto, kriging, svr-kriging, cokriging, idw."""
    thinning: float | None
    """For readings along lines: use fewer of them the further away they are, down to one in each square of this side, so that the search reaches the next lines. Half their spacing suits. Default: none, except that the automatic method chooses. Methods: auto, kriging, svr-kriging, cokriging."""
    domain: str | None
    """Treat each value of this column apart, with its own samples and variogram. Unless polygons, surfaces or a table say where the domains lie, a place takes the domain of the nearest sample. Targets that have the column keep their own."""
    domain_polygons: Layer | PathLike[str] | TableSource | None
    """Each polygon of this layer is a domain. In three dimensions, columns such as zmin and zmax limit it to a bench. Samples take their domain from it too, unless a column gives theirs."""
    domain_polygon_field: str | None
    """Polygons with the same name are one domain. Default: the domain field, or else each by its row."""
    domain_variograms: str | None
    """For each domain that has one of its own, its name, = and a variogram, parted by semicolons: OXIDE=oxide.json; FRESH=spherical. The others take the variogram, or fit their own. Methods: kriging, svr-kriging."""

class _Values1(TypedDict, total=False):
    categorical: Raster | PathLike[str] | RasterSource | Iterable[Raster | PathLike[str] | RasterSource] | None
    """A covariate whose numbers are classes, such as rock types. May be repeated. Methods: auto, kriging, svr-kriging, cokriging."""
    terrain: Raster | PathLike[str] | RasterSource | None
    """A raster of heights. It adds four covariates: height, slope, curvature, and height above the ground around. Methods: auto, kriging, svr-kriging."""
    decluster: bool | None
    """Weight down crowded samples in the reported statistics and in normal scores."""
    decluster_size: float | None
    """Decluster with cells of this size instead of a chosen one."""
    trim: float | None
    """Leave out this share of the samples from each tail, such as 0.03. Their rows are listed."""
    top_cut: float | None
    """Lower every sample above this value to it. The effect on the mean is reported."""

class _Values2(TypedDict, total=False):
    transform: Literal["none", "log", "box-cox", "normal-score"] | None
    """Interpolate skewed values on another scale; results come back as means in the data's units. Default: none, except that the automatic method chooses."""

class _Run2(TypedDict, total=False):
    seed: int | None
    """Fixes the folds, subsamples and replicates. Default: 0."""

class _Bootstrap1(TypedDict, total=False):
    blocks: Iterable[int] | None
    """How many blocks the bootstrap cuts the survey into, west to east and south to north. Default: from the extent and the range. Methods: kriging, svr-kriging."""
    replicates: int | None
    """How often the blocks are resampled. Default: 1,000. Methods: kriging, svr-kriging."""

class _Grid3(TypedDict, total=False):
    max_distance: float | None
    """Give no estimate further than this from the nearest sample."""

class _Uncertainty1(TypedDict, total=False):
    block_size: float | None
    """Estimate the mean of a square of this side, or in three dimensions of a cube."""
    quantiles: float | Iterable[float] | None
    """Probabilities such as 0.05,0.95; 0.5 is the median. They add q05, q95 and so on: columns of a prediction, or rasters named after a map."""
    exceed: float | Iterable[float] | None
    """Cut-offs such as 500. Each adds the probability of a higher value, as above_500: a column of a prediction, or a raster named after a map."""
    no_validation: bool | None
    """Do not measure the accuracy, which takes five to eight more automatic choices. The estimates are the same. Methods: auto."""
    support_at: Iterable[float] | None
    """Where the support plot is drawn. Methods: rmls."""
    support_at_crs: CrsLike | None
    """Default: the output's. Methods: rmls."""
    support_plot: str | PathLike[str] | None
    """The samples accepted and rejected at one location. Methods: rmls."""
    trend_plot: str | PathLike[str] | None
    """The values against each axis and covariate, and the variogram before and after detrending. Methods: svr-kriging."""
    save_variogram: str | PathLike[str] | None
    """Save the model, for use as a variogram. Methods: kriging, svr-kriging, cokriging."""
    save_choice: str | PathLike[str] | None
    """Save the automatic choice, to run it again. Methods: auto."""

class _Grid4(TypedDict, total=False):
    extent_crs: CrsLike | None
    """The CRS that the extent is given in. Default: the output's."""

class _Run3(TypedDict, total=False):
    scheduler: Scheduler | None
    """Send the tiles to the Dask cluster at this address; in Python also a Client."""

class _Targets1(TypedDict, total=False):
    output: str | PathLike[str] | None
    """The targets' rows in order, with estimate and std_error added."""
    report: str | PathLike[str] | None
    """One page that shows the data, the method, its held-out accuracy and the estimates."""
    area_unit: Literal["m2", "ha", "km2", "acre", "ft2"] | None
    """A polygon's total is its mean times its area in this unit, so ha suits values in t/ha. Default: m2."""
    at_layer: str | None
    """The layer or sheet of the targets."""
    at_x: str | None
    """Default: as for the samples, or found by name."""
    at_y: str | None
    """Default: as for the samples, or found by name."""

class _Samples2(TypedDict, total=False):
    z: str | None
    """Work in three dimensions, with this column as the elevation; z also means the height of 3-D points. A column named like a depth counts downward. Default: heights are ignored."""

class _Reading2(TypedDict, total=False):
    hole: str | None
    """In three dimensions, the column that names each sample's hole or profile. Default: found by name, or else the samples that lie in a line are taken for a hole."""
    z_unit: Literal["m", "ft", "us-ft", "cm"] | None
    """Elevations are converted from this to the unit of the CRS. Default: what the column's name or a vertical CRS states, or else the unit of the samples' own coordinates."""

class _Search3(TypedDict, total=False):
    max_per_hole: int | None
    """In three dimensions, use only this many of the nearest samples of any one hole. Default: no limit, except that kriging takes 48 samples, and 8 from a hole, unless the neighbours, sectors or octants are given."""
    min_holes: int | None
    """With samples from fewer holes there is no estimate. Default: 1."""
    octants: bool | None
    """Take at most an eighth of the neighbours from each octant of the search ellipsoid."""
    search_plunge: float | None
    """How far the search ellipsoid's major axis points below the horizontal. In degrees."""
    search_roll: float | None
    """The turn about that axis; positive tips the right-hand side down. In degrees."""
    search_vertical_ratio: float | None
    """The search ellipsoid's third axis over its major axis. Default: the variogram's ellipsoid, or a sphere."""
    domain_surface: Raster | PathLike[str] | RasterSource | Iterable[Raster | PathLike[str] | RasterSource] | None
    """A raster of the elevation of a contact between two domains, from the top down. May be repeated."""
    domain_names: str | Iterable[str] | None
    """The domains that the surfaces part, from the top down: one more than there are surfaces. Default: 1, 2, 3 and so on."""
    domain_table: Layer | PathLike[str] | TableSource | None
    """The centroids of a geological model, with x, y, z and a column named as the domain field. It may be turned in plan, or split if it has dx, dy and dz. Samples with no such column take theirs from it."""

class _Domains1(TypedDict, total=False):
    pass_min_holes: int | Iterable[int] | None
    """One number for each pass. Methods: kriging, idw."""

class _Targets2(TypedDict, total=False):
    at_z: str | None
    """In three dimensions. Default: as for the samples, or z."""

class _Targets3(TypedDict, total=False):
    at_crs: CrsLike | None
    """Default: the layer's own, or else that of the samples."""

class _Outputs2(TypedDict, total=False):
    output: str | PathLike[str] | None
    """Save the model, to give as the variogram of a map."""
    trend: Literal["svr", "polynomial", "spline", "median-polish"] | Regressor | None
    """Study the residuals of this trend; in Python also of any scikit-learn regressor."""

class _HoldingOut1(TypedDict, total=False):
    scheme: Literal["k-fold", "leave-one-out", "blocks", "groups", "test", "distance", "holes"] | None
    """What is held out: random folds, each sample in turn, spatial blocks, groups, a test layer, (distance) blocks sized so that samples lie as far from the rest as a map's cells do, or whole holes. Default: k-fold, or holes in three dimensions, unless a group column, a test layer or a block size is given."""
    folds: int | None
    """The number of folds. Default: 10, or one for each group."""
    fold_size: float | None
    """The side of the blocks that are held out. Default: about four blocks to a fold."""
    group: str | None
    """Hold out together the samples that share this column's value."""
    test: Layer | PathLike[str] | TableSource | None
    """A second layer with the same value column, which is only predicted. The row filter does not apply to it."""
    test_layer: str | None
    """The layer or sheet of the test samples."""
    refit: bool | None
    """In leave-one-out kriging, fit the variogram without each sample too. Every other case always refits."""
    keep_secondary: bool | None
    """Score estimates at places where the secondaries were measured. Otherwise a held-out sample keeps no reading nearer than those of a map's cells are. Methods: auto, cokriging."""

class _Outputs3(TypedDict, total=False):
    output: str | PathLike[str] | None
    """The held-out samples with their estimates and errors."""
    plot: str | PathLike[str] | None
    """Observed against predicted, the errors on a map, and interval coverage."""

class _Cleaning4(TypedDict, total=False):
    negatives: Literal["keep", "below-limit", "skip"] | None
    """What a negative value means: itself, a result below the limit (-0.5 is <0.5), or no result. Default: itself if negatives are many and varied; else a limit if it is small beside the other values; else no result."""
    checks: str | PathLike[str] | None
    """List every row that was repaired, doubted or left out, with the reason."""

class _Grid5(TypedDict, total=False):
    top: Raster | PathLike[str] | RasterSource | None
    """A raster of the ground or of a roof, in the unit of the samples' elevations. Blocks above it are left out."""
    base: Raster | PathLike[str] | RasterSource | None
    """A raster of a floor, in the same unit. Blocks below it are left out."""

class _Outputs4(TypedDict, total=False):
    cell_size: Iterable[float] | None
    """The sides of a block: east, north and up. Default: round numbers near half the spacing of the holes, and two samples high."""
    extent: Iterable[float] | None
    """The model's origin and its opposite corner, as XMIN YMIN ZMIN XMAX YMAX ZMAX. It grows east, north and up to whole blocks. Default: around the outline or the samples, on multiples of the block size."""
    mask: Shapes | PathLike[str] | TableSource | RasterSource | None
    """A polygon layer in any CRS. Blocks outside it in plan are left out."""
    footprint: bool | None
    """Leave out the blocks beyond about half a hole spacing from the drilling in plan."""
    output: str | PathLike[str] | None
    """The model: a .tif with a band for each level, from the top down; a .csv of centroids; or a .vti for ParaView."""
    error: str | PathLike[str] | None
    """A GeoTIFF of the blocks' standard errors."""
    table: str | PathLike[str] | None
    """A CSV with a row for each block: its size, its estimate and its diagnostics."""
    report: str | PathLike[str] | None
    """One page with the samples, variograms, plans, sections, swath plots and parameters."""
    hull: bool | None
    """Leave out the blocks outside the samples' convex hull in plan."""
    all_touched: bool | None
    """Keep each block that the outline or a surface cuts, wherever its centroid lies, with the share of it that is inside."""
    quantiles: float | Iterable[float] | None
    """Probabilities such as 0.05,0.95. They add q05, q95 and so on: columns, or rasters named after the model."""
    exceed: float | Iterable[float] | None
    """Cut-offs such as 0.5. Each adds the probability that a block is richer, as above_0.5: a column, or a raster named after the model."""
    no_validation: bool | None
    """Leave the accuracy out of the report. It takes five more fits of each domain."""
    composite_summary: SavedSummary | PathLike[str] | None
    """The summary that composite wrote for these samples; in Python also its result's summary. The report then opens with the database and its checks."""
    diagnostics: bool | None
    """Write each diagnostic as a GeoTIFF too, named after the model: model_pass.tif, model_slope.tif and so on."""
    vtk: str | PathLike[str] | None
    """The same as VTK image data."""
    plot: str | PathLike[str] | None
    """A bench and three sections, with the holes."""
    save_variogram: str | PathLike[str] | None
    """Save the model; with domains, one for each, named after it. Methods: kriging, svr-kriging, cokriging."""

class _Tonnage1(TypedDict, total=False):
    block: bool | None
    """Simulate each cell's mean, as for a mining block, and not the value at its centre."""
    cutoffs: float | Iterable[float] | None
    """Count what lies above each of these values. Default: round values, if a table is asked for."""
    density: float | None
    """In tonnes a cubic metre. Tonnes need it. In t/m³."""
    thickness: float | None
    """Of the seam, bench or soil layer, in metres. In m."""
    realizations: int | None
    """How many to draw. Default: 100."""
    grade_tonnage: str | PathLike[str] | None
    """Share, area, volume, tonnes, grade and metal above each cut-off, with their 5%, 50% and 95% values and those of the kriged map."""
    output: str | PathLike[str] | None
    """A GeoTIFF with a band a realisation, or for each of its levels. The other outputs do not need it."""
    estimate: str | PathLike[str] | None
    """A GeoTIFF of the realisations' mean."""
    report: str | PathLike[str] | None
    """One page with some realisations, the grade-tonnage curves, and how well the histogram and the variogram are reproduced."""
    seed: int | None
    """The same seed gives the same realisations, whatever the threads, the extent or their number. Default: 0."""
    density_raster: Raster | PathLike[str] | RasterSource | None
    """The density in tonnes a cubic metre, where it varies."""
    thickness_raster: Raster | PathLike[str] | RasterSource | None
    """The thickness in metres, where it varies."""
    grade_unit: Literal["percent", "g/kg", "ppm", "g/t", "mg/kg", "ppb", "oz/t", "lb/t"] | None
    """With it, metal is in tonnes. oz/t is troy ounces a short ton. Default: metal is tonnes times the value."""
    polygons: Layer | PathLike[str] | TableSource | None
    """Also count within each polygon of this layer, such as pits or fields."""
    polygon_field: str | None
    """Polygons with the same name are counted together. Default: each by its row."""
    block_sides: Iterable[float] | None
    """In three dimensions, in place of the cell size. Default: half the spacing of the holes across, and about two samples high."""
    block_extent: Iterable[float] | None
    """In three dimensions, in place of the extent. Default: around the samples."""
    block_points: int | None
    """How many points along each side of a cell are averaged. Default: from the range, 5 to 12; in space 3 to 6."""
    quantiles: float | Iterable[float] | None
    """Probabilities such as 0.05,0.95. They add q05, q95 and so on: rasters named after the realisations' or else the mean's, or columns of a table."""
    exceed: float | Iterable[float] | None
    """Values such as 500. Each adds the share of realisations above it, as above_500."""
    at: Layer | PathLike[str] | TableSource | None
    """Simulate at the points of this layer or table, in place of a grid."""
    at_output: str | PathLike[str] | None
    """The targets' rows with the summaries, and a column a realisation."""
    error: str | PathLike[str] | None
    """A GeoTIFF of the realisations' standard deviation."""
    centroids: str | PathLike[str] | None
    """A row for each cell or block, with its place and its summaries."""
    plot: str | PathLike[str] | None
    """The grade-tonnage curves, or with no cut-offs some realisations."""

class _Sar1(TypedDict, total=False):
    band: int | None
    """The raster band to read. Default: the first."""
    order: Iterable[int] | None
    """How many rows and columns back each cell depends on, such as 2 1. Default: chosen from the data."""
    origin: Literal["auto", "nw", "ne", "sw", "se"] | None
    """The corner that the model runs from. Default: auto."""
    missing: str | float | Iterable[str | float] | None
    """A value that stands for a missing cell, besides the raster's own NoData. For points, as in 'inspect'."""
    mean: float | None
    """Hold the mean at this value, such as 0. Default: estimated."""
    edges: Literal["auto", "mean", "unknown"] | None
    """Whether cells beyond the edge equal the mean, as in the published method, or are unknown, which suits smooth surfaces. auto is mean when --order and --origin are both given, and otherwise follows the data. Default: auto."""

class _Sar2(TypedDict, total=False):
    model: SavedSarModel | PathLike[str] | None
    """Use this model from 'sar fit' instead of fitting one."""
    error: str | PathLike[str] | None
    """Write each cell's standard error."""

class _Uncertainty2(TypedDict, total=False):
    uncalibrated: bool | None
    """Do not scale the standard errors to the errors made on observed cells that were hidden for a trial."""

class _InterpolateOptions(_Search1, _Trend1, _Rmls1, _Variogram1, _Secondary1, _Samples1, _Grid1, _Outputs1, _Run1,
        _Reading1, _Grid2, _Cleaning1, _Cleaning2, _Cleaning3, _Search2, _Values1, _Values2, _Run2, _Bootstrap1, _Grid3,
        _Uncertainty1, _Grid4, _Run3, total=False):
    pass

class _PredictOptions(_Search1, _Trend1, _Rmls1, _Variogram1, _Secondary1, _Samples1, _Run1, _Reading1, _Grid2,
        _Cleaning1, _Cleaning2, _Cleaning3, _Search2, _Values1, _Values2, _Run2, _Bootstrap1, _Grid3, _Uncertainty1,
        _Targets1, _Samples2, _Reading2, _Search3, _Domains1, _Targets2, _Targets3, total=False):
    by: str | None
    """Interpolate the samples of each value of this column apart, such as each year, depth or domain. Maps share one grid and gain the value in their names: out_2019.tif. Targets that have the column are estimated from their own part, and others get columns such as estimate_2019."""

class _InspectOptions(_Run1, _Reading1, _Grid2, _Cleaning1, _Cleaning2, _Cleaning3, _Samples2, _Reading2, total=False):
    pass

class _FitVariogramOptions(_Trend1, _Variogram1, _Run1, _Reading1, _Grid2, _Cleaning1, _Cleaning2, _Cleaning3, _Values1,
        _Values2, _Run2, _Samples2, _Reading2, _Outputs2, total=False):
    plot: str | PathLike[str] | None
    """The lags with their pair counts, the model, and the directions."""
    faults: Shapes | PathLike[str] | TableSource | None
    """A line layer. Pairs of samples across a line are left out."""
    directions: float | Iterable[float] | None
    """The azimuths of the directional variograms. Default: four, 45 degrees apart, from the major axis or north; in three dimensions, the ellipsoid's axes."""
    plunges: float | Iterable[float] | None
    """In three dimensions, how far each of the directions points below the horizontal. Default: 0."""
    angle_tolerance: float | None
    """How far a pair may turn from a direction and still count. In degrees. Default: 22.5."""
    table: str | PathLike[str] | None
    """The empirical variograms as a table."""

class _BootstrapOptions(_Trend1, _Variogram1, _Run1, _Reading1, _Grid2, _Cleaning1, _Cleaning2, _Cleaning3, _Values1,
        _Values2, _Run2, _Bootstrap1, _Outputs2, total=False):
    plot: str | PathLike[str] | None
    """The blocks, and the replicates of each parameter."""

class _ValidateOptions(_Search1, _Trend1, _Rmls1, _Variogram1, _Secondary1, _Samples1, _Run1, _Reading1, _Grid2,
        _Cleaning1, _Cleaning2, _Cleaning3, _Search2, _Values1, _Values2, _Run2, _Bootstrap1, _Samples2, _Reading2,
        _Search3, _Domains1, _HoldingOut1, _Outputs3, total=False):
    pass

class _CompareOptions(_Search1, _Trend1, _Rmls1, _Variogram1, _Secondary1, _Run1, _Reading1, _Grid2, _Cleaning1,
        _Cleaning2, _Cleaning3, _Search2, _Values1, _Values2, _Run2, _Bootstrap1, _Samples2, _Reading2, _Search3,
        _Domains1, _HoldingOut1, total=False):
    methods: Literal["auto", "kriging", "svr-kriging", "rmls", "mls", "idw", "rbf", "lpi", "cokriging", "nearest"] | Iterable[Literal["auto", "kriging", "svr-kriging", "rmls", "mls", "idw", "rbf", "lpi", "cokriging", "nearest"]] | None
    """The methods to compare. An option applies to those of them that take it. With a secondary, the default gains cokriging. In three dimensions it is kriging, idw and nearest. Default: kriging,rmls,idw,rbf,lpi."""
    output: str | PathLike[str] | None
    """The table of methods and scores."""
    plot: str | PathLike[str] | None
    """RMSE and MAE of each method."""

class _CompositeOptions(_Run1, _Reading1, _Cleaning1, _Cleaning2, _Cleaning4, total=False):
    surveys: Layer | PathLike[str] | TableSource | None
    """A table of hole, depth, azimuth and dip. With no survey a hole follows its collar's dip, or is vertical."""
    lithology: Layer | PathLike[str] | TableSource | None
    """A table of hole, from, to and a rock code. No composite crosses a contact."""
    domain: str | None
    """The column of rock codes: in the lithology table, where it is found by name, or else among the assays."""
    density: str | None
    """Weight by this column as well as by length. Where it is blank, the mean of the rock unit stands in."""
    length: float | None
    """Composite by this length down the hole, from the collar or a contact, in the unit of the depths. Default: the length at which most core was assayed."""
    bench_height: float | None
    """Composite by level benches of this height, in the map's units."""
    bench_floor: float | None
    """The elevation of one bench's floor. The others are counted from it, and the intercepts are of this bench. Default: floors at multiples of the height."""
    by_unit: bool | None
    """Make one composite each time a hole passes through a rock unit."""
    unit: str | Iterable[str] | None
    """The rock code that the intercepts are of. Several codes, such as a seam's plies, count as one unit."""
    top_cut: str | float | Iterable[str | float] | None
    """Cap the assays at this grade before compositing. With several values, name each: CU=2.5."""
    unsampled: Literal["ignore", "zero"] | None
    """Whether gaps and blank assays are left out of a composite's mean, or count as zero. Default: ignore."""
    output: str | PathLike[str] | None
    """The composites, as 3-D points or a table."""
    traces: str | PathLike[str] | None
    """A 3-D line along each hole."""
    intercepts: str | PathLike[str] | None
    """One row a hole, to map: the top, base, thickness, grade and accumulation of a unit, of a bench, or with neither of the whole hole."""
    report: str | PathLike[str] | None
    """The database checks, a plan, sections, and the grades before and after compositing."""
    bad_rows: Literal["refuse", "skip"] | None
    """What to do with an interval that ends before it starts, or whose hole has no collar: stop and list them, or leave them out with a warning. Default: refuse."""
    dip_down: Literal["positive", "negative", "zero"] | None
    """Whether a hole that goes straight down has a positive dip (90), a negative one (-90), or zero (an inclination from the vertical). Default: the sign that most holes have."""
    azimuth_correction: float | None
    """Add this to every azimuth, to turn magnetic or true north onto the grid's. In degrees. Default: 0."""
    depth_unit: Literal["m", "ft", "us-ft", "cm"] | None
    """The unit of depths down the hole. Default: what the column's name states, or else the collars' unit."""
    elevation_unit: Literal["m", "ft", "us-ft", "cm"] | None
    """The unit of the collars' elevations. Default: what the column's name states, or else that of x and y."""
    target_crs: CrsLike | None
    """The projected CRS of the results. Default: the collars' if it is projected, or else one that suits them."""
    strays: Literal["refuse", "drop", "keep"] | None
    """What to do with the odd collar that lies very far from all others. Default: refuse."""
    hole: str | None
    """The column of hole names among the assays. Default: found by name."""
    from_depth: str | None
    """The column of depths at which assays start. Default: found by name."""
    to_depth: str | None
    """The column of depths at which assays end. Default: found by name."""
    collar_hole: str | None
    """The column of hole names among the collars. Default: found by name."""
    z: str | None
    """The column of the collars' elevations. Default: found by name."""
    survey_hole: str | None
    """The column of hole names among the surveys. Default: found by name."""
    survey_depth: str | None
    """The column of the stations' depths. Default: found by name."""
    azimuth: str | None
    """The column of azimuths, among the collars if there are no surveys. Default: found by name."""
    dip: str | None
    """The column of dips, among the collars if there are no surveys. Default: found by name."""
    lithology_hole: str | None
    """The column of hole names in the lithology table. Default: found by name."""
    lithology_from: str | None
    """The column of depths at which rocks start. Default: found by name."""
    lithology_to: str | None
    """The column of depths at which rocks end. Default: found by name."""
    unit_dip: float | None
    """With the dip direction, corrects the top, base and thickness in inclined holes, and adds true_thickness. Default: level. In degrees."""
    unit_dip_direction: float | None
    """The azimuth toward which the unit descends. In degrees."""
    min_coverage: float | None
    """The share of a composite's length that must be assayed for it to have a value. Default: 0.5."""
    remainder: Literal["merge", "keep", "drop", "spread"] | None
    """What becomes of the piece left at a contact or the end of a hole: merged with the composite above if it is under half the length; kept; dropped if it is under half; or spread evenly over the run. Default: merge."""

class _ProfilesOptions(_Run1, _Reading1, _Cleaning1, _Cleaning2, _Cleaning4, total=False):
    depths: float | Iterable[float] | None
    """The boundaries of the layers to estimate. In centimetres. Default: 0,5,15,30,60,100,200."""
    fit: Literal["spline", "average"] | None
    """The equal-area spline, for a property that changes gradually; or the average of the horizons by thickness, for one that changes at their boundaries. Default: spline."""
    bulk_density: str | None
    """The fine earth's bulk density, in g/cm³ or kg/m³. It adds stocks in t/ha."""
    output: str | PathLike[str] | None
    """A row for each profile and a column for each layer, to map."""
    plot: str | PathLike[str] | None
    """The horizons, the fit and the layers of a spread of the profiles."""
    bad_rows: Literal["refuse", "skip"] | None
    """What to do with a horizon that ends before it starts: stop and list them, or leave them out with a warning. Default: refuse."""
    smoothing: float | None
    """The spline's lambda, for depths in centimetres. At 0 it keeps every horizon's mean exactly. Default: 0.1."""
    min_coverage: float | None
    """The share of a layer that a profile must reach for the layer to have a value. A stock needs all of it. Default: 0.5."""
    coarse_fragments: str | None
    """The percentage of the volume that is stones, which holds no stock."""
    concentration_unit: Literal["percent", "g/kg", "mg/kg"] | None
    """The unit of the values, for stocks. Default: what each column's name states."""
    depth_unit: Literal["cm", "m", "mm", "in", "ft"] | None
    """Default: what the table states; else metres if no depth passes 3; else centimetres."""
    profile: str | None
    """The column that names each profile. Default: found by name, or else each location is a profile."""
    top: str | None
    """The column of upper depths, or of text such as 0 - 12. Default: found by name."""
    bottom: str | None
    """The column of lower depths. Default: found by name."""

class _BlocksOptions(_Search1, _Variogram1, _Secondary1, _Run1, _Reading1, _Grid2, _Cleaning1, _Cleaning2, _Cleaning3,
        _Search2, _Values1, _Values2, _Run2, _Grid3, _Run3, _Reading2, _Search3, _Domains1, _Grid5, _Outputs4,
        total=False):
    z: str | None
    """The column of elevations. A column named like a depth counts downward. Default: z, or the height of 3-D points."""
    method: Literal["kriging", "idw", "nearest", "auto", "cokriging"] | Regressor | None
    """Block kriging; inverse distance or the nearest sample at each centroid, as checks; the automatic blend, averaged over each block, which is much slower; or block co-kriging, with secondary variables. In Python also an estimator. Default: kriging."""
    covariate: Raster | PathLike[str] | RasterSource | Iterable[Raster | PathLike[str] | RasterSource] | None
    """A raster that helps to explain the value at every level, averaged over each block's plan. Kriging uses it as external drift. May be repeated. Methods: auto, kriging, svr-kriging, cokriging."""
    mean: float | None
    """Use simple kriging about this mean. Methods: kriging, svr-kriging."""

class _SimulateOptions(_Search1, _Trend1, _Variogram1, _Grid1, _Run1, _Reading1, _Grid2, _Cleaning1, _Cleaning2,
        _Cleaning3, _Search2, _Values1, _Grid4, _Run3, _Samples2, _Reading2, _Search3, _Targets2, _Targets3, _Grid5,
        _Tonnage1, total=False):
    trend: Literal["svr", "polynomial", "spline", "median-polish"] | Regressor | None
    """Simulate about this trend; in Python also about any scikit-learn regressor."""
    transform: Literal["none", "log", "box-cox", "normal-score"] | None
    """The scale on which the values are Gaussian, which a given variogram or mean must be on too. Default: normal-score, declustered."""
    lower_bound: float | None
    """Raise lower values to this."""
    upper_bound: float | None
    """Cut higher values to this."""

class _CleanOptions(_Run1, _Reading1, _Cleaning1, total=False):
    flow: str | None
    """The column of grain mass a second, from which the yield is derived."""
    delay: float | None
    """How long a reading comes after its position: in seconds, or in readings if the log has no times. Default: what makes passes in opposite directions agree."""
    mask: Shapes | PathLike[str] | TableSource | RasterSource | None
    """A polygon layer. Default: the ground that the readings cover."""
    min_value: float | None
    """Lower values are impossible. Default: zero and below, unless many are negative; and any far below the rest."""
    max_value: float | None
    """Higher values are impossible. Default: any far above the rest."""
    output: str | PathLike[str] | None
    """Every row in order, with pass, flag and cleaned added."""
    plot: str | PathLike[str] | None
    """The log, its flags and what is kept."""
    time: str | None
    """The column of seconds, clock times or timestamps. Default: found by name, or else the order of the rows."""
    interval: str | None
    """The column of seconds that each reading covers. Default: found by name, or else from the times."""
    distance: str | None
    """The column of distance that each reading covers. Default: found by name, or else from the positions."""
    swath: str | float | None
    """The width cut, for a flow: a column or a number. Default: found by name, or else the spacing of the passes."""
    moisture: str | None
    """The column of grain moisture in percent, for a flow. Default: found by name."""
    standard_moisture: float | None
    """The moisture that a derived yield is stated at. Default: 15.5. In percent."""
    length_unit: Literal["m", "cm", "mm", "ft", "in"] | None
    """The unit of the distance and the swath, for a flow. Default: as named, or as fits the positions."""
    flow_unit: Literal["kg/s", "lb/s", "kg/min", "lb/min", "kg/h", "t/h", "st/h"] | None
    """The unit of the flow. Default: as its name states; else lb/s with lengths in feet or inches; else kg/s."""
    bushel: float | None
    """Derive bushels of this weight an acre, such as 56 for maize, and not tonnes a hectare. In pounds."""
    pass_ends: float | None
    """Flag this much of each end of a pass. Default: as far as the readings there depart from those further in."""
    edge: float | None
    """Flag readings this close to the field's edge. Default: one or two passes, if they differ from the next."""
    speed_tolerance: float | None
    """Flag a speed this share below the usual one, or as many times above it, or that changes by half this share. Default: 0.5."""
    outlier_limit: float | None
    """Flag a value this many robust standard deviations from the median of its 16 neighbours. Default: 3.5."""
    keep: Literal["turn", "pass-end", "impossible", "speed", "edge", "outlier"] | Iterable[Literal["turn", "pass-end", "impossible", "speed", "edge", "outlier"]] | None
    """Do not flag readings for these reasons."""
    no_levelling: bool | None
    """Leave the offsets between passes, as a strip trial needs."""

class _PlanOptions(_Search1, _Variogram1, _Run1, _Reading1, _Grid2, _Cleaning1, _Cleaning2, _Cleaning3, _Grid4,
        total=False):
    count: int | None
    """How many samples to add. With a wanted error it is the most to add, and 500 by default."""
    target_error: float | None
    """Stop once the map's root mean square standard error is this low; or, with a threshold, the share of the ground that is expected on the wrong side of it."""
    threshold: float | None
    """Plan to settle which side of this value the ground is on, not for the mean error."""
    min_distance: float | None
    """Keep each new sample this far from every other, old or new. Default: 0."""
    mask: Shapes | PathLike[str] | TableSource | RasterSource | None
    """A polygon layer of the area to map and sample. Default: the ground the samples cover."""
    exclude: Shapes | PathLike[str] | TableSource | RasterSource | None
    """A polygon layer of ground that is mapped but cannot be sampled."""
    candidates: Layer | PathLike[str] | TableSource | None
    """Choose among these points, whose columns are kept. Default: any cell's centre."""
    covariate: Raster | PathLike[str] | RasterSource | Iterable[Raster | PathLike[str] | RasterSource] | None
    """A raster that helps to explain the value. Kriging uses it as external drift, and a first survey covers its range. May be repeated. Methods: auto, kriging, svr-kriging, cokriging."""
    output: str | PathLike[str] | None
    """A row a sample, in order of worth, with the error after it."""
    plot: str | PathLike[str] | None
    """The plan, and error against the number added."""
    clearance: float | None
    """Keep this far from excluded ground and from the edge of the area. Default: 0."""
    candidates_crs: CrsLike | None
    """Default: the layer's own, or else that of the samples."""
    extent: Iterable[float] | None
    """The area to map and sample, or the part of the mask."""
    cell_size: float | None
    """New samples lie at the centres of cells of this size. Default: under half the spacing of the samples."""
    transform: Literal["none", "log", "box-cox", "normal-score"] | None
    """Krige skewed values on another scale. Errors stay in the data's units."""
    gpx: str | PathLike[str] | None
    """The new samples as GPX, for a receiver or a phone."""
    error: str | PathLike[str] | None
    """A GeoTIFF of the standard error to expect."""

class _ZonesOptions(_Run1, _Reading1, _Grid2, _Cleaning1, _Cleaning2, _Cleaning3, total=False):
    raster: Raster | PathLike[str] | RasterSource | Iterable[Raster | PathLike[str] | RasterSource] | None
    """A raster, in any CRS. May be repeated."""
    count: int | None
    """How many zones to draw. Default: one for each rate, or else chosen from 2 to 6."""
    min_area: float | None
    """Smaller patches join a neighbour. In hectares, or in the area unit. Default: a two-hundredth of the field."""
    rates: float | Iterable[float] | None
    """What to apply to a hectare, or to the area unit, in each zone. Zone 1 has the lowest mean of the first layer."""
    mask: Shapes | PathLike[str] | TableSource | RasterSource | None
    """A polygon layer in any CRS. Default: where every layer has a value."""
    output: str | PathLike[str] | None
    """A feature a zone, with its area and the mean of each layer."""
    plot: str | PathLike[str] | None
    """The zones, and what other numbers would explain."""
    area_unit: Literal["ha", "acre"] | None
    """The unit of areas, and what rates are for. Default: ha."""
    cell_size: float | None
    """The side of the cells that zones are made of. Default: the first raster's, or that of a map of the samples."""
    prescription: str | PathLike[str] | None
    """Single polygons in WGS 84 with their rates. Rate controllers read a shapefile."""
    zone_raster: str | PathLike[str] | None
    """A GeoTIFF of each cell's zone."""

class _SarFitOptions(_Run1, _Reading1, _Cleaning2, _Cleaning3, _Sar1, total=False):
    output: str | PathLike[str] | None
    """Save the fitted model, to apply it to another raster."""

class _SarPredictOptions(_Run1, _Reading1, _Cleaning2, _Cleaning3, _Sar1, _Sar2, total=False):
    using: Literal["all", "quadrant"] | None
    """Predict each cell from all other cells, or from those in its quadrant towards the origin. Default: all."""
    output: str | PathLike[str] | None
    """The GeoTIFF of each cell's prediction from its neighbours."""
    residuals: str | PathLike[str] | None
    """Write observed minus predicted, in standard errors. Cells beyond 4 or so are anomalies or bad readings."""

class _SarExtendOptions(_Run1, _Reading1, _Cleaning2, _Cleaning3, _Sar1, _Sar2, _Uncertainty2, total=False):
    cells: int | None
    """How many cells to add on each side. Default: 10."""
    sides: Literal["north", "east", "south", "west"] | Iterable[Literal["north", "east", "south", "west"]] | None
    """The sides to grow, separated by commas. Default: all four."""
    output: str | PathLike[str] | None
    """The GeoTIFF of the raster and its new cells."""

class _SarFillOptions(_Run1, _Reading1, _Cleaning2, _Cleaning3, _Sar1, _Sar2, _Uncertainty2, total=False):
    everywhere: bool | None
    """Also fill NoData that reaches the raster's edge, not only enclosed holes."""
    mask: Shapes | PathLike[str] | TableSource | RasterSource | None
    """Fill the missing cells inside these polygons, and no others."""
    max_hole: int | None
    """Leave larger holes unfilled. Default: no limit. In cells."""
    output: str | PathLike[str] | None
    """The GeoTIFF of the observed and the filled cells."""
    filled: str | PathLike[str] | None
    """Write 1 where a cell was filled and 0 where it was observed."""
    as_numbers: bool | None
    """Fill a raster that looks like one of classes, which is otherwise refused."""

class _FitOptions(_Search1, _Trend1, _Rmls1, _Variogram1, _Secondary1, _Samples1, _Run1, _Reading1, _Grid2, _Cleaning1,
        _Cleaning2, _Cleaning3, _Search2, _Values1, _Values2, _Run2, _Bootstrap1, _Samples2, _Reading2, _Search3,
        _Domains1, _Targets3, total=False):
    at: Layer | PathLike[str] | TableSource | None
    """Points or polygons like those that the model will be asked about. The automatic method and calibrated errors are then suited to their distances from the samples, and the points' own secondary readings are used. Default: the ground that the samples cover."""

class _FittedModelMapOptions(_Grid1, _Outputs1, _Run1, _Grid2, _Grid3, _Uncertainty1, _Grid4, _Run3, total=False):
    value: str | Iterable[str] | None
    """The column to map. If it is repeated, each output's name gains the column's: out_zinc.tif, out_lead.tif."""

class _FittedModelBlocksOptions(_Run1, _Grid2, _Grid3, _Run3, _Grid5, _Outputs4, total=False):
    value: str | Iterable[str] | None
    """The grade to estimate. If it is repeated, a table has a column named for each, with others such as cu_std_error, and each raster's name gains the grade's: model_cu.tif."""

class _FittedModelPredictOptions(_Run1, _Grid2, _Grid3, _Uncertainty1, _Targets1, _Targets2, _Targets3, total=False):
    value: str | Iterable[str] | None
    """The column to estimate. If it is repeated, each new column gains its name: estimate_zinc, estimate_lead."""

class _FittedModelSimulateOptions(_Grid1, _Run1, _Grid2, _Grid4, _Run3, _Targets2, _Targets3, _Grid5, _Tonnage1,
        total=False):
    value: str | None
    """The column that holds the measured value."""

class _FittedModelValidateOptions(_Run1, _Grid2, _Run2, _HoldingOut1, _Outputs3, total=False):
    value: str | Iterable[str] | None
    """The column that holds the measured value. If it is repeated, each is scored."""

@overload
def interpolate(
    input: Layer | PathLike[str] | TableSource,
    value: str | None = None,
    *,
    by: None = None,
    **options: Unpack[_InterpolateOptions],
) -> Surface:
    """Interpolate a point layer to a GeoTIFF, with its standard error. A layer and a field are enough: the
    method, the CRS and the cell size are then chosen and stated.

    Returns a Surface; for several fields, or with ``by`` or ``part``, a mapping from each to its Surface."""

@overload
def interpolate(
    input: Layer | PathLike[str] | TableSource,
    value: Sequence[str],
    *,
    by: None = None,
    **options: Unpack[_InterpolateOptions],
) -> Surface | Surfaces:
    """Interpolate a point layer to a GeoTIFF, with its standard error. A layer and a field are enough: the
    method, the CRS and the cell size are then chosen and stated.

    Returns a Surface; for several fields, or with ``by`` or ``part``, a mapping from each to its Surface."""

@overload
def interpolate(
    input: Layer | PathLike[str] | TableSource,
    value: str | Iterable[str] | None = (),
    *,
    by: str,
    **options: Unpack[_InterpolateOptions],
) -> Surfaces:
    """Interpolate a point layer to a GeoTIFF, with its standard error. A layer and a field are enough: the
    method, the CRS and the cell size are then chosen and stated.

    Returns a Surface; for several fields, or with ``by`` or ``part``, a mapping from each to its Surface."""

def predict(
    input: Layer | PathLike[str] | TableSource,
    value: str | Iterable[str] | None = (),
    *,
    at: Layer | PathLike[str] | TableSource,
    **options: Unpack[_PredictOptions],
) -> Predictions:
    """Estimate the value, and its standard error, at the points or for the polygons of another layer. Use
    it for planned holes or block centres, and for the mean and the total of each field, plot or pit.

    Returns a result whose ``table`` is the targets' (Geo)DataFrame with the new columns."""

def inspect(
    input: Layer | PathLike[str] | TableSource,
    value: str | None = None,
    **options: Unpack[_InspectOptions],
) -> Drawable:
    """Say how a file was read and what needs a look. It lists skipped rows, censored values, repeated
    locations, stray coordinates, outliers, skew and spacing. Run it on a new file before mapping.

    Returns a result that prints as a short report.

    Its ``summary`` has ``samples``, ``values`` and ``spacing``, and ``record`` if an earlier step left one."""

def fit_variogram(
    input: Layer | PathLike[str] | TableSource,
    value: str | None = None,
    **options: Unpack[_FitVariogramOptions],
) -> VariogramResult:
    """Estimate the variogram, fit a model and draw both. Use it to see the range, the nugget and any
    direction in the data, and to save a model for kriging.

    Returns a result with the fitted ``model``. The lags are in its ``summary``."""

def bootstrap(
    input: Layer | PathLike[str] | TableSource,
    value: str | None = None,
    **options: Unpack[_BootstrapOptions],
) -> VariogramResult:
    """Measure the bias and the uncertainty of a variogram's parameters by resampling blocks, and correct
    them. Use it on a small survey whose kriging errors look too large or too small; it does little for
    the estimates.

    Returns a result with the chosen ``model``. Its ``summary`` has ``parameters`` and ``candidates``."""

def validate(
    input: Layer | PathLike[str] | TableSource,
    value: str | Iterable[str] | None = (),
    **options: Unpack[_ValidateOptions],
) -> Scores:
    """Measure a method's accuracy on samples that it did not see. Everything is fitted again in each fold.
    Use the distance scheme on lines and clusters, since random folds then flatter every method.

    Returns a result whose ``table`` is a GeoDataFrame of residuals. The scores are in ``summary[\"validation\"]``."""

def compare(
    input: Layer | PathLike[str] | TableSource,
    value: str | Iterable[str] | None = (),
    **options: Unpack[_CompareOptions],
) -> Scores:
    """Rank methods by their errors on the same held-out samples, and say which differences are within the
    noise. Use it to justify a choice of method.

    Returns a result whose ``table`` is a DataFrame of the methods, best first."""

def composite(
    input: Layer | PathLike[str] | TableSource,
    value: str | Iterable[str] | None = (),
    *,
    collars: Layer | PathLike[str] | TableSource,
    **options: Unpack[_CompositeOptions],
) -> Composites:
    """Turn collar, survey and assay tables into composites in three dimensions. It checks and repairs the
    tables, follows each hole by minimum curvature, and averages by length, bench or rock unit. Its
    intercepts give one row a hole for a seam or a bench, ready to map.

    Returns a result with the composites as ``table``, a GeoDataFrame if there is a CRS; and with ``traces``,
    ``checks`` and, for a unit or a bench, ``intercepts``."""

def profiles(
    input: Layer | PathLike[str] | TableSource,
    value: str | Iterable[str] | None = (),
    **options: Unpack[_ProfilesOptions],
) -> Profiles:
    """Turn soil horizons of any thickness into values and stocks at standard depths. The result has a row
    for each profile, and one map command makes a raster of each depth.

    Returns a result whose ``table`` has a row for each profile, and whose ``columns`` name the layers in it."""

@overload
def blocks(
    input: Layer | PathLike[str] | TableSource,
    value: str | None = None,
    **options: Unpack[_BlocksOptions],
) -> BlockModel:
    """Estimate a 3-D block model from composites, with each block's standard error and diagnostics. Use it
    for a deposit that is too thick for one map. It takes domains with hard boundaries, search passes,
    and a topography.

    Returns a BlockModel, with arrays such as ``estimate`` and the centroids as ``table``.

    For several values, it returns a mapping from each to its BlockModel, whose ``table`` has the columns of all."""

@overload
def blocks(
    input: Layer | PathLike[str] | TableSource,
    value: Sequence[str],
    **options: Unpack[_BlocksOptions],
) -> BlockModel | BlockModels:
    """Estimate a 3-D block model from composites, with each block's standard error and diagnostics. Use it
    for a deposit that is too thick for one map. It takes domains with hard boundaries, search passes,
    and a topography.

    Returns a BlockModel, with arrays such as ``estimate`` and the centroids as ``table``.

    For several values, it returns a mapping from each to its BlockModel, whose ``table`` has the columns of all."""

def simulate(
    input: Layer | PathLike[str] | TableSource,
    value: str | None = None,
    **options: Unpack[_SimulateOptions],
) -> Simulation:
    """Draw equally likely maps that honour the samples and vary as much as the ground does. Use it for the
    tonnes or the area above a cut-off, with an interval: a kriged map is too smooth to count on.

    Returns a result with ``realizations``, their ``estimate`` and ``std_error``, and the ``grade_tonnage`` table."""

def clean(
    input: Layer | PathLike[str] | TableSource,
    value: str | None = None,
    **options: Unpack[_CleanOptions],
) -> CleanedLog:
    """Correct the delay of a yield monitor or a towed sensor, level its passes and flag its faulty
    readings. Run it before mapping such a log. Every row is kept, with the reason if it is flagged.

    Returns a result whose ``table`` is the log's (Geo)DataFrame with the columns pass, flag and cleaned."""

def plan(
    input: Layer | PathLike[str] | TableSource,
    value: str | None = None,
    **options: Unpack[_PlanOptions],
) -> Plan:
    """Choose where to take the next samples or drill the next holes, in order of worth. They lower the
    map's error most, or settle which side of a threshold the ground is on. Given only an outline, it
    lays out a first survey.

    Returns a result whose ``table`` is a GeoDataFrame of the new samples, in order of worth."""

def zones(
    input: LatticeLike | PathLike[str] | TableSource | RasterSource,
    value: str | Iterable[str] | None = (),
    **options: Unpack[_ZonesOptions],
) -> Zones:
    """Divide a field into a few zones that are alike in one or more maps. Given a rate for each zone, it
    writes a prescription for a rate controller and states the total needed.

    Returns a result whose ``table`` is a GeoDataFrame with a row for each zone."""

def sar_fit(
    input: LatticeLike | PathLike[str] | TableSource | RasterSource,
    value: str | None = None,
    **options: Unpack[_SarFitOptions],
) -> FitResult:
    """Fit a unilateral spatial autoregression, SAR(p, q), to a raster or a plot grid by maximum
    likelihood. It reports the coefficients with their standard errors, the likelihood and whether the
    model is stable.

    The result has ``model``, a SarModel, and ``summary``, with the standard errors and the likelihood."""

def sar_predict(
    input: LatticeLike | PathLike[str] | TableSource | RasterSource,
    value: str | None = None,
    **options: Unpack[_SarPredictOptions],
) -> PredictResult:
    """Predict each observed cell of a raster or a plot grid from the other cells. Use it to score a model,
    to smooth a yield map, or to find anomalies and bad cells in the residuals.

    The result has ``model``, ``summary``, ``transform`` and ``crs``.

    Without ``output`` it also has the arrays ``estimate``, ``std_error`` and ``residuals``."""

def sar_extend(
    input: LatticeLike | PathLike[str] | TableSource | RasterSource,
    value: str | None = None,
    **options: Unpack[_SarExtendOptions],
) -> RasterResult:
    """Grow a raster or a plot grid on any of its sides. The standard error grows with distance, and far
    from the data the estimate is no better than their mean.

    The result has ``summary``, and the ``transform`` and ``crs`` of the grown raster.

    Without ``output`` it also has the arrays ``estimate`` and ``std_error``."""

def sar_fill(
    input: LatticeLike | PathLike[str] | TableSource | RasterSource,
    value: str | None = None,
    **options: Unpack[_SarFillOptions],
) -> FillResult:
    """Fill the missing cells of a raster or a plot grid with their conditional mean. Observed cells are
    unchanged, and only enclosed holes are filled unless you ask for more.

    The result has ``summary``, ``transform`` and ``crs``.

    Without ``output`` it also has the arrays ``estimate``, ``std_error`` and ``filled``, which is True where a cell
    was filled."""

def fit(
    input: Layer | PathLike[str] | TableSource,
    value: str | Iterable[str] | None = (),
    **options: Unpack[_FitOptions],
) -> FittedModel:
    """Fit a model once, to predict, map, fill blocks, simulate and validate with it, or to save it.

    Returns a FittedModel, with ``predict``, ``map``, ``blocks``, ``simulate``, ``validate`` and ``save``."""

class FittedModel(_FittedModel):
    def map(  # type: ignore[override, unused-ignore]
        self,
        **options: Unpack[_FittedModelMapOptions],
    ) -> Surface | Surfaces:
        """Make a map, as ``geointerp.interpolate`` does. Its accuracy is measured only for a report."""

    def blocks(  # type: ignore[override, unused-ignore]
        self,
        **options: Unpack[_FittedModelBlocksOptions],
    ) -> BlockModel | BlockModels:
        """Estimate a block model, as ``geointerp.blocks`` does."""

    def predict(  # type: ignore[override, unused-ignore]
        self,
        at: Layer | PathLike[str] | TableSource,
        **options: Unpack[_FittedModelPredictOptions],
    ) -> Predictions:
        """Estimate at the points, or for the polygons, of a layer in any CRS, as ``geointerp.predict`` does."""

    def simulate(  # type: ignore[override, unused-ignore]
        self,
        **options: Unpack[_FittedModelSimulateOptions],
    ) -> Simulation:
        """Draw realisations, as ``geointerp.simulate`` does with the options of the fit.

        They need a variogram on a Gaussian scale. Unless one was given, the first call fits it for them all. If the
        fit was given a mean, a nugget or a sill of the raw values, those are simulated with no transform."""

    def validate(  # type: ignore[override, unused-ignore]
        self,
        **options: Unpack[_FittedModelValidateOptions],
    ) -> Scores:
        """Score the model, as ``geointerp.validate`` does.

        A ``test`` layer is predicted by the model as it is. The model has seen its own samples, so each fold of those
        gets a fit of its own, which leaves this one unchanged."""

def load(path: str | PathLike[str]) -> FittedModel:
    """Return the model that ``FittedModel.save`` wrote."""
