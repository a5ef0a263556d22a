# Written by tools/build_stub.py. Change geointerp/commands/options, then run `make docs`.
"""Spatial interpolation for mining and soil surveys.

The names in ``__all__`` are the public interface; everything else may change between releases. They are imported on
first use, so that ``import geointerp`` and ``geointerp --help`` do not load the scientific stack. Their types
are in ``__init__.pyi``, which ``make docs`` writes.
"""

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Literal, overload

from geointerp._version import __version__ as __version__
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
from geointerp.numerics.search import Neighborhood as Neighborhood
from geointerp.sar.model import SarModel as SarModel
from geointerp.commands.blocks.result import BlockModel as BlockModel
from geointerp.commands.clean.task import CleanedLog
from geointerp.commands.composite.task import Composites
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
from geointerp.commands.plan.task import Plan
from geointerp.commands.predict import Predictions
from geointerp.commands.profiles.task import Profiles
from geointerp.commands.runner.running import Drawable
from geointerp.commands.sar.fill import FillResult
from geointerp.commands.sar.fit import FitResult
from geointerp.commands.sar.predict import PredictResult
from geointerp.commands.sar.rasters import RasterResult
from geointerp.commands.simulate.result import Simulation as Simulation
from geointerp.commands.steps.scoring import Scores
from geointerp.commands.steps.structure import VariogramResult
from geointerp.commands.zones.task import Zones
from geointerp.variogram.coregionalization import Coregionalization as Coregionalization
from geointerp.variogram.empirical import empirical_variogram as empirical_variogram
from geointerp.variogram.fitting import VariogramFit as VariogramFit
from geointerp.variogram.models import Structure as Structure
from geointerp.variogram.models import Variogram as Variogram

__all__ = [
    "Auto",
    "BlockBootstrap",
    "BlockMeans",
    "BlockModel",
    "Bounded",
    "Calibrated",
    "CoKriging",
    "Coregionalization",
    "DetrendedKriging",
    "GeointerpError",
    "IDW",
    "InputError",
    "Kriging",
    "LimitError",
    "LocalPolynomial",
    "MLS",
    "MedianPolishTrend",
    "Neighborhood",
    "OutputError",
    "PolynomialTrend",
    "RBF",
    "RMLS",
    "SVRTrend",
    "SarModel",
    "Secondary",
    "Simulation",
    "SplineTrend",
    "Structure",
    "Surface",
    "Transformed",
    "Variogram",
    "VariogramFit",
    "__version__",
    "blocks",
    "bootstrap",
    "clean",
    "compare",
    "composite",
    "empirical_variogram",
    "fit_variogram",
    "inspect",
    "interpolate",
    "plan",
    "predict",
    "profiles",
    "sar_extend",
    "sar_fill",
    "sar_fit",
    "sar_predict",
    "simulate",
    "validate",
    "zones",
]

@overload
def interpolate(
    input: Layer | PathLike[str],
    value: str,
    *,
    faults: Shapes | PathLike[str] | None = None,
    covariate: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    trend: Literal["svr", "polynomial", "spline", "median-polish"] | Regressor | None = None,
    variogram: VariogramLike | PathLike[str] | None = None,
    secondary_input: Layer | PathLike[str] | None = None,
    secondary: str | Iterable[str] | None = (),
    method: Literal["auto", "kriging", "svr-kriging", "rmls", "mls", "idw", "rbf", "lpi", "cokriging", "nearest"] | None = None,
    as_classes: bool | None = False,
    cell_size: float | None = None,
    extent: Iterable[float] | None = None,
    mask: Shapes | PathLike[str] | None = None,
    hull: bool | None = False,
    footprint: bool | None = False,
    output: str | PathLike[str] | None = None,
    error: str | PathLike[str] | None = None,
    report: str | PathLike[str] | None = None,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    target_crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    neighbors: int | Literal["all"] | None = None,
    min_neighbors: int | None = None,
    radius: float | None = None,
    sectors: int | None = None,
    search_azimuth: float | None = None,
    search_ratio: float | None = None,
    taper: bool | None = False,
    thinning: float | None = None,
    categorical: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    terrain: Raster | PathLike[str] | None = None,
    mean: float | None = None,
    drift: Literal["linear", "quadratic"] | None = None,
    trend_axes: Literal["both", "x", "y", "none"] | None = None,
    trend_degree: int | None = None,
    kernel: Literal["linear", "poly", "rbf", "sigmoid"] | None = None,
    svr_c: float | None = None,
    svr_epsilon: float | None = None,
    svr_gamma: float | None = None,
    svr_degree: int | None = None,
    svr_constant: float | None = None,
    fit: Literal["reml", "ml", "ols", "wls", "wls-distance", "gls"] | None = None,
    estimator: Literal["matheron", "cressie"] | None = None,
    lag: float | None = None,
    max_lag: float | None = None,
    anisotropy: Literal["auto", "fit", "none"] | None = None,
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    smoothness: float | None = None,
    azimuth: float | None = None,
    ratio: float | None = None,
    transform: Literal["none", "log", "box-cox", "normal-score"] | None = None,
    offset: float | None = None,
    box_cox_power: float | None = None,
    decluster: bool | None = False,
    decluster_size: float | None = None,
    trim: float | None = None,
    top_cut: float | None = None,
    seed: int | None = 0,
    blocks: Iterable[int] | None = None,
    replicates: int | None = None,
    secondary_transform: str | Iterable[str] | None = (),
    secondary_layer: str | None = None,
    secondary_crs: CrsLike | None = None,
    secondary_x: str | None = None,
    secondary_y: str | None = None,
    bootstrap: bool | None = False,
    degree: int | None = None,
    power: float | None = None,
    rbf_kernel: Literal["thin_plate_spline", "linear", "cubic", "quintic", "multiquadric", "inverse_multiquadric", "inverse_quadratic", "gaussian"] | None = None,
    rbf_smoothing: float | None = None,
    rbf_epsilon: float | None = None,
    rmls_gate: float | None = None,
    rmls_prior: float | None = None,
    rmls_decay: float | None = None,
    rmls_tolerance: float | None = None,
    rmls_threshold: float | None = None,
    rmls_start: int | None = None,
    rmls_published: bool | None = False,
    calibrate: bool | None = False,
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    choice: SavedChoice | PathLike[str] | None = None,
    part: str | Iterable[str] | None = (),
    by: None = None,
    max_distance: float | None = None,
    block_size: float | None = None,
    quantiles: float | Iterable[float] | None = (),
    exceed: float | Iterable[float] | None = (),
    no_validation: bool | None = False,
    support_at: Iterable[float] | None = None,
    support_at_crs: CrsLike | None = None,
    all_touched: bool | None = False,
    extent_crs: CrsLike | None = None,
    like: Raster | PathLike[str] | None = None,
    block: bool | None = False,
    scheduler: Scheduler | None = None,
    levels: float | Iterable[float] | None = (),
    summary: str | PathLike[str] | None = None,
    support_plot: str | PathLike[str] | None = None,
    trend_plot: str | PathLike[str] | None = None,
    save_variogram: str | PathLike[str] | None = None,
    save_choice: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
    contours: str | PathLike[str] | None = None,
    classes: str | PathLike[str] | None = None,
    footprint_outline: str | PathLike[str] | None = None,
    probabilities: str | PathLike[str] | None = None,
    novelty: str | PathLike[str] | None = None,
    trend_raster: str | PathLike[str] | None = None,
    residual_raster: str | PathLike[str] | None = None,
    support_size: str | PathLike[str] | None = None,
    support_radius: str | PathLike[str] | None = None,
    rejected_share: str | PathLike[str] | None = None,
) -> Surface:
    """Interpolate a point layer to a GeoTIFF, with its standard error. A layer and a field are enough: the
    method, the CRS and the cell size are then chosen and stated.

    Returns a Surface; for several fields, or with ``by`` or ``part``, a mapping from each to its Surface.

    Parameters
    ----------
    input : points
        A point layer, or a table with coordinate columns.
    value : field
        The column to map. If it is repeated, each output's name gains the column's: out_zinc.tif,
        out_lead.tif.
    faults : lines
        A line layer. Samples on the far side of a line are not used.
    covariate : covariate
        A raster that helps to explain the value, or a column where no map is made. Kriging uses it as
        external drift. A pattern such as 'band_*' names several columns. May be repeated.
    trend : svr | polynomial | spline | median-polish
        The trend that is removed before kriging; in Python also any scikit-learn regressor. Default:
        svr.
    variogram : spherical | exponential | gaussian | matern
        A family to fit (spherical, exponential, gaussian, matern), a saved model, or a sum such as
        nugget(0.05) + spherical(partial_sill=0.59, range=900). What a sum leaves out is fitted.
        Default: the likeliest of several families. Co-kriging takes a model that it saved, or a sum
        without sills.
    secondary_input : points
        Another point layer or table, such as a sensor survey. A secondary is looked for here first, and
        then among the samples' columns. The row filter does not apply to it.
    secondary : field
        A column that goes with the value and was measured at more places, such as a cheaper assay or a
        sensor. Rows whose value is blank count too. May be repeated.
    method : auto | kriging | svr-kriging | rmls | mls | idw | rbf | lpi | cokriging | nearest
        How to interpolate. Default: auto, unless other options belong to one method.
    as_classes : flag
        The value is a class, such as a soil or rock type, in words or codes. The estimate is then the
        likeliest class, and its error the chance that it is wrong.
    cell_size : distance
        The side of a cell, in the output CRS's units. Default: a round number near a third of the
        sample spacing, or a sixth of the distance between survey lines.
    extent : extent
        The area to map; it grows east and south to whole cells. Default: the mask's or the samples'.
    mask : polygons
        A polygon layer in any CRS. Cells whose centres lie outside it are NoData.
    hull : flag
        Leave NoData outside the convex hull of the samples.
    footprint : flag
        Leave NoData beyond about half a sample spacing from the survey, and in its bays and large gaps.
    output : out_raster
        The GeoTIFF of estimates.
    error : out_raster
        A GeoTIFF of standard errors, in the data's units.
    report : out_html
        One page that shows the data, the method, its held-out accuracy and the maps.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    target_crs : crs
        The CRS of the result. Default: the samples' if it is projected, or else one that suits their
        extent.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    neighbors : count_or_all
        How many of the nearest samples each estimate uses, or all. Default: for kriging and rbf, all of
        up to 1,000 samples; otherwise 32 for kriging and rmls, 24 for mls and rbf, and 12 for idw and
        lpi. For cokriging it holds for each variable.
    min_neighbors : integer
        With fewer samples in reach there is no estimate. Default: 1.
    radius : distance
        Use only samples within this distance, along the major axis.
    sectors : integer
        Share the neighbours equally among this many sectors, usually 4 or 8, so that one line of
        samples cannot supply them all.
    search_azimuth : number
        The major axis of the search ellipse, clockwise from north. Default: the variogram's, or a
        circle.
    search_ratio : number
        The search ellipse's minor axis over its major axis.
    taper : flag
        Fade samples out toward the edge of the neighbourhood, which removes the seams between
        neighbourhoods.
    thinning : distance
        For readings along lines: use fewer of them the further away they are, down to one in each
        square of this side, so that the search reaches the next lines. Half their spacing suits.
        Default: none, except that the automatic method chooses.
    categorical : covariate
        A covariate whose numbers are classes, such as rock types. May be repeated.
    terrain : raster
        A raster of heights. It adds four covariates: height, slope, curvature, and height above the
        ground around.
    mean : number
        Use simple kriging about this mean, which is on the transformed scale if there is one. For a
        trend's residuals, give 0.
    drift : linear | quadratic
        Use universal kriging, with this polynomial in the coordinates.
    trend_axes : both | x | y | none
        The coordinates that the trend may use besides the covariates. Default: both.
    trend_degree : integer
        The degree of a polynomial trend. Default: 1.
    kernel : linear | poly | rbf | sigmoid
        The kernel of the SVR trend. Default: rbf, the Gaussian.
    svr_c : number
        The cost of a misfit; more bends the trend more. Default: tuned.
    svr_epsilon : number
        The misfit that costs nothing, in standard deviations. Default: tuned.
    svr_gamma : number
        The kernel's scale on standardised features. Default: tuned.
    svr_degree : integer
        The degree of the poly kernel. Default: tuned if C is, and otherwise 3.
    svr_constant : number
        The constant of the poly and sigmoid kernels. Default: tuned if C is, and otherwise 0.
    fit : reml | ml | ols | wls | wls-distance | gls
        Restricted or plain maximum likelihood, or least squares on the lags: ordinary, weighted by N /
        gamma² (wls) or by N / h² (wls-distance), or generalised. Default: wls if an estimator or lags
        are given; otherwise reml, or wls-distance where that is about as likely.
    estimator : matheron | cressie
        Matheron's classical estimator (the default), or Cressie and Hawkins's, which resists outliers.
    lag : distance
        The width of each lag. Default: 15 lags, finer near zero.
    max_lag : distance
        Where the lags end. Default: a third of the survey's diagonal.
    anisotropy : auto | fit | none
        Fit an azimuth and a ratio, fit them only if the data support it (auto), or do not. Default:
        auto if no variogram is named, and otherwise none. In three dimensions an ellipsoid is fitted
        unless this is none.
    nugget : number
        Hold the nugget at this value.
    partial_sill : number
        Hold the partial sill (the sill less the nugget) at this value.
    range : distance
        Hold the practical range, along the major axis, at this value.
    smoothness : number
        Hold the smoothness of a Matérn model at this value.
    azimuth : number
        Hold the direction of the longest range, clockwise from north.
    ratio : number
        Hold the shortest range over the longest.
    transform : none | log | box-cox | normal-score
        Interpolate skewed values on another scale; results come back as means in the data's units.
        Default: none, except that the automatic method chooses.
    offset : number
        Added before a log or Box-Cox transform. Default: 0, or chosen and stated if some values are not
        positive.
    box_cox_power : number
        The power of the Box-Cox transform. Default: fitted.
    decluster : flag
        Weight down crowded samples in the reported statistics and in normal scores.
    decluster_size : distance
        Decluster with cells of this size instead of a chosen one.
    trim : number
        Leave out this share of the samples from each tail, such as 0.03. Their rows are listed.
    top_cut : number
        Lower every sample above this value to it. The effect on the mean is reported.
    seed : integer
        Fixes the folds, subsamples and replicates.
    blocks : pair
        How many blocks the bootstrap cuts the survey into, west to east and south to north. Default:
        from the extent and the range.
    replicates : integer
        How often the blocks are resampled. Default: 1,000.
    secondary_transform : text
        none, log, box-cox or normal-score for every secondary, or for one as in zinc=log. Default: Box-
        Cox for a skewed one, or normal scores if that is not enough; none if the value is kriged
        skewed. May be repeated.
    secondary_layer : text
        The layer or sheet of the secondary readings.
    secondary_crs : crs
        The CRS of the secondary readings. Default: the layer's own; WGS 84 for longitude and latitude
        columns; otherwise the samples'.
    secondary_x : field
        Default: the layer's geometry, the samples' column, or else found by name.
    secondary_y : field
        Default: the layer's geometry, the samples' column, or else found by name.
    bootstrap : flag
        Correct the fitted variogram with the separate-block bootstrap.
    degree : integer
        The degree of the local polynomial. Default: tuned for rmls, 2 for mls and lpi, and the kernel's
        least for rbf.
    power : number
        Weights are 1 / distance to this power. Default: 2.
    rbf_kernel : thin_plate_spline | linear | cubic | quintic | multiquadric | inverse_multiquadric | inverse_quadratic | gaussian
        The radial function, as in SciPy. Default: thin_plate_spline.
    rbf_smoothing : number
        Above zero, the surface may miss the samples. Default: 0, unless close samples call for some.
    rbf_epsilon : number
        Distances are multiplied by this. Default: 1 / the sample spacing.
    rmls_gate : number
        Reject a sample that is this many robust standard errors from the local fit; 0 for none.
        Default: tuned.
    rmls_prior : number
        The pull toward a level surface; 0 for none. Default: tuned.
    rmls_decay : number
        How fast weights fall with distance; 0 for equal weights. Default: tuned.
    rmls_tolerance : number
        Stop adding samples when one cuts the fit's variance by less than this share; 0 for never.
        Default: tuned.
    rmls_threshold : number
        In place of the gate, reject a residual above this share of the values' standard deviation.
    rmls_start : integer
        How many samples are accepted untested. Default: 1, or as many as the polynomial has terms if
        there is no prior.
    rmls_published : flag
        Default to the paper's settings: degree 2, start 6, threshold 0.05, tolerance 0.05, no weights
        and no prior. They serve for comparison, and map poorly.
    calibrate : flag
        Measure standard errors and quantiles on held-out residuals, as the automatic method always
        does, and co-kriging with a model that it fits.
    lower_bound : number
        Raise lower estimates and quantiles to this value.
    upper_bound : number
        Lower higher estimates and quantiles to this value.
    choice : model
        Run a saved automatic choice again instead of choosing.
    part : field
        A column that makes up a whole with the value, as silt and clay do with sand. Every part is
        estimated, and they sum to the whole everywhere. May be repeated.
    by : field
        Interpolate the samples of each value of this column apart, such as each year, depth or domain.
        Maps share one grid and gain the value in their names: out_2019.tif. Targets that have the
        column are estimated from their own part, and others get columns such as estimate_2019.
    max_distance : distance
        Give no estimate further than this from the nearest sample.
    block_size : distance
        Estimate the mean of a square of this side, or in three dimensions of a cube.
    quantiles : number
        Probabilities such as 0.05,0.95; 0.5 is the median. They add q05, q95 and so on: columns of a
        prediction, or rasters named after a map.
    exceed : number
        Cut-offs such as 500. Each adds the probability of a higher value, as above_500: a column of a
        prediction, or a raster named after a map.
    no_validation : flag
        Do not measure the accuracy, which takes five to eight more automatic choices. The estimates are
        the same.
    support_at : point
        Where the support plot is drawn.
    support_at_crs : crs
        Default: the output's.
    all_touched : flag
        Map each cell that the mask, hull or footprint overlaps at all, and not only those whose centres
        are inside.
    extent_crs : crs
        The CRS that the extent is given in. Default: the output's.
    like : raster
        Take the CRS, the extent and the cells from this raster.
    block : flag
        Estimate each cell's mean, not its centre.
    scheduler : scheduler
        Send the tiles to the Dask cluster at this address; in Python also a Client.
    levels : number
        The values at which contours run and classes part. Default: about seven round numbers.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    support_plot : out_plot
        The samples accepted and rejected at one location.
    trend_plot : out_plot
        The values against each axis and covariate, and the variogram before and after detrending.
    save_variogram : out_json
        Save the model, for use as a variogram.
    save_choice : out_json
        Save the automatic choice, to run it again.
    plot : out_plot
        A picture of the estimate and its error.
    contours : out_layer
        A line layer of contours.
    classes : out_layer
        A polygon layer of the classes between the levels, or of the value's own, with their mapped and
        expected areas.
    footprint_outline : out_layer
        A polygon layer of the ground that the samples cover.
    probabilities : out_raster
        With --as-classes, a GeoTIFF with a band for each class. The bands sum to 1.
    novelty : out_raster
        A GeoTIFF of how unlike any sample each cell's covariates are. Above 1 they lie outside what was
        sampled.
    trend_raster : out_raster
        A GeoTIFF of the trend alone.
    residual_raster : out_raster
        A GeoTIFF of the kriged residuals.
    support_size : out_raster
        How many samples each cell used.
    support_radius : out_raster
        The distance to the farthest sample that each cell used.
    rejected_share : out_raster
        The share of the samples offered that each cell rejected: a map of the breaks.
    """

@overload
def interpolate(
    input: Layer | PathLike[str],
    value: Sequence[str],
    *,
    faults: Shapes | PathLike[str] | None = None,
    covariate: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    trend: Literal["svr", "polynomial", "spline", "median-polish"] | Regressor | None = None,
    variogram: VariogramLike | PathLike[str] | None = None,
    secondary_input: Layer | PathLike[str] | None = None,
    secondary: str | Iterable[str] | None = (),
    method: Literal["auto", "kriging", "svr-kriging", "rmls", "mls", "idw", "rbf", "lpi", "cokriging", "nearest"] | None = None,
    as_classes: bool | None = False,
    cell_size: float | None = None,
    extent: Iterable[float] | None = None,
    mask: Shapes | PathLike[str] | None = None,
    hull: bool | None = False,
    footprint: bool | None = False,
    output: str | PathLike[str] | None = None,
    error: str | PathLike[str] | None = None,
    report: str | PathLike[str] | None = None,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    target_crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    neighbors: int | Literal["all"] | None = None,
    min_neighbors: int | None = None,
    radius: float | None = None,
    sectors: int | None = None,
    search_azimuth: float | None = None,
    search_ratio: float | None = None,
    taper: bool | None = False,
    thinning: float | None = None,
    categorical: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    terrain: Raster | PathLike[str] | None = None,
    mean: float | None = None,
    drift: Literal["linear", "quadratic"] | None = None,
    trend_axes: Literal["both", "x", "y", "none"] | None = None,
    trend_degree: int | None = None,
    kernel: Literal["linear", "poly", "rbf", "sigmoid"] | None = None,
    svr_c: float | None = None,
    svr_epsilon: float | None = None,
    svr_gamma: float | None = None,
    svr_degree: int | None = None,
    svr_constant: float | None = None,
    fit: Literal["reml", "ml", "ols", "wls", "wls-distance", "gls"] | None = None,
    estimator: Literal["matheron", "cressie"] | None = None,
    lag: float | None = None,
    max_lag: float | None = None,
    anisotropy: Literal["auto", "fit", "none"] | None = None,
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    smoothness: float | None = None,
    azimuth: float | None = None,
    ratio: float | None = None,
    transform: Literal["none", "log", "box-cox", "normal-score"] | None = None,
    offset: float | None = None,
    box_cox_power: float | None = None,
    decluster: bool | None = False,
    decluster_size: float | None = None,
    trim: float | None = None,
    top_cut: float | None = None,
    seed: int | None = 0,
    blocks: Iterable[int] | None = None,
    replicates: int | None = None,
    secondary_transform: str | Iterable[str] | None = (),
    secondary_layer: str | None = None,
    secondary_crs: CrsLike | None = None,
    secondary_x: str | None = None,
    secondary_y: str | None = None,
    bootstrap: bool | None = False,
    degree: int | None = None,
    power: float | None = None,
    rbf_kernel: Literal["thin_plate_spline", "linear", "cubic", "quintic", "multiquadric", "inverse_multiquadric", "inverse_quadratic", "gaussian"] | None = None,
    rbf_smoothing: float | None = None,
    rbf_epsilon: float | None = None,
    rmls_gate: float | None = None,
    rmls_prior: float | None = None,
    rmls_decay: float | None = None,
    rmls_tolerance: float | None = None,
    rmls_threshold: float | None = None,
    rmls_start: int | None = None,
    rmls_published: bool | None = False,
    calibrate: bool | None = False,
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    choice: SavedChoice | PathLike[str] | None = None,
    part: str | Iterable[str] | None = (),
    by: None = None,
    max_distance: float | None = None,
    block_size: float | None = None,
    quantiles: float | Iterable[float] | None = (),
    exceed: float | Iterable[float] | None = (),
    no_validation: bool | None = False,
    support_at: Iterable[float] | None = None,
    support_at_crs: CrsLike | None = None,
    all_touched: bool | None = False,
    extent_crs: CrsLike | None = None,
    like: Raster | PathLike[str] | None = None,
    block: bool | None = False,
    scheduler: Scheduler | None = None,
    levels: float | Iterable[float] | None = (),
    summary: str | PathLike[str] | None = None,
    support_plot: str | PathLike[str] | None = None,
    trend_plot: str | PathLike[str] | None = None,
    save_variogram: str | PathLike[str] | None = None,
    save_choice: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
    contours: str | PathLike[str] | None = None,
    classes: str | PathLike[str] | None = None,
    footprint_outline: str | PathLike[str] | None = None,
    probabilities: str | PathLike[str] | None = None,
    novelty: str | PathLike[str] | None = None,
    trend_raster: str | PathLike[str] | None = None,
    residual_raster: str | PathLike[str] | None = None,
    support_size: str | PathLike[str] | None = None,
    support_radius: str | PathLike[str] | None = None,
    rejected_share: str | PathLike[str] | None = None,
) -> Surface | Surfaces:
    """Interpolate a point layer to a GeoTIFF, with its standard error. A layer and a field are enough: the
    method, the CRS and the cell size are then chosen and stated.

    Returns a Surface; for several fields, or with ``by`` or ``part``, a mapping from each to its Surface.

    Parameters
    ----------
    input : points
        A point layer, or a table with coordinate columns.
    value : field
        The column to map. If it is repeated, each output's name gains the column's: out_zinc.tif,
        out_lead.tif.
    faults : lines
        A line layer. Samples on the far side of a line are not used.
    covariate : covariate
        A raster that helps to explain the value, or a column where no map is made. Kriging uses it as
        external drift. A pattern such as 'band_*' names several columns. May be repeated.
    trend : svr | polynomial | spline | median-polish
        The trend that is removed before kriging; in Python also any scikit-learn regressor. Default:
        svr.
    variogram : spherical | exponential | gaussian | matern
        A family to fit (spherical, exponential, gaussian, matern), a saved model, or a sum such as
        nugget(0.05) + spherical(partial_sill=0.59, range=900). What a sum leaves out is fitted.
        Default: the likeliest of several families. Co-kriging takes a model that it saved, or a sum
        without sills.
    secondary_input : points
        Another point layer or table, such as a sensor survey. A secondary is looked for here first, and
        then among the samples' columns. The row filter does not apply to it.
    secondary : field
        A column that goes with the value and was measured at more places, such as a cheaper assay or a
        sensor. Rows whose value is blank count too. May be repeated.
    method : auto | kriging | svr-kriging | rmls | mls | idw | rbf | lpi | cokriging | nearest
        How to interpolate. Default: auto, unless other options belong to one method.
    as_classes : flag
        The value is a class, such as a soil or rock type, in words or codes. The estimate is then the
        likeliest class, and its error the chance that it is wrong.
    cell_size : distance
        The side of a cell, in the output CRS's units. Default: a round number near a third of the
        sample spacing, or a sixth of the distance between survey lines.
    extent : extent
        The area to map; it grows east and south to whole cells. Default: the mask's or the samples'.
    mask : polygons
        A polygon layer in any CRS. Cells whose centres lie outside it are NoData.
    hull : flag
        Leave NoData outside the convex hull of the samples.
    footprint : flag
        Leave NoData beyond about half a sample spacing from the survey, and in its bays and large gaps.
    output : out_raster
        The GeoTIFF of estimates.
    error : out_raster
        A GeoTIFF of standard errors, in the data's units.
    report : out_html
        One page that shows the data, the method, its held-out accuracy and the maps.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    target_crs : crs
        The CRS of the result. Default: the samples' if it is projected, or else one that suits their
        extent.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    neighbors : count_or_all
        How many of the nearest samples each estimate uses, or all. Default: for kriging and rbf, all of
        up to 1,000 samples; otherwise 32 for kriging and rmls, 24 for mls and rbf, and 12 for idw and
        lpi. For cokriging it holds for each variable.
    min_neighbors : integer
        With fewer samples in reach there is no estimate. Default: 1.
    radius : distance
        Use only samples within this distance, along the major axis.
    sectors : integer
        Share the neighbours equally among this many sectors, usually 4 or 8, so that one line of
        samples cannot supply them all.
    search_azimuth : number
        The major axis of the search ellipse, clockwise from north. Default: the variogram's, or a
        circle.
    search_ratio : number
        The search ellipse's minor axis over its major axis.
    taper : flag
        Fade samples out toward the edge of the neighbourhood, which removes the seams between
        neighbourhoods.
    thinning : distance
        For readings along lines: use fewer of them the further away they are, down to one in each
        square of this side, so that the search reaches the next lines. Half their spacing suits.
        Default: none, except that the automatic method chooses.
    categorical : covariate
        A covariate whose numbers are classes, such as rock types. May be repeated.
    terrain : raster
        A raster of heights. It adds four covariates: height, slope, curvature, and height above the
        ground around.
    mean : number
        Use simple kriging about this mean, which is on the transformed scale if there is one. For a
        trend's residuals, give 0.
    drift : linear | quadratic
        Use universal kriging, with this polynomial in the coordinates.
    trend_axes : both | x | y | none
        The coordinates that the trend may use besides the covariates. Default: both.
    trend_degree : integer
        The degree of a polynomial trend. Default: 1.
    kernel : linear | poly | rbf | sigmoid
        The kernel of the SVR trend. Default: rbf, the Gaussian.
    svr_c : number
        The cost of a misfit; more bends the trend more. Default: tuned.
    svr_epsilon : number
        The misfit that costs nothing, in standard deviations. Default: tuned.
    svr_gamma : number
        The kernel's scale on standardised features. Default: tuned.
    svr_degree : integer
        The degree of the poly kernel. Default: tuned if C is, and otherwise 3.
    svr_constant : number
        The constant of the poly and sigmoid kernels. Default: tuned if C is, and otherwise 0.
    fit : reml | ml | ols | wls | wls-distance | gls
        Restricted or plain maximum likelihood, or least squares on the lags: ordinary, weighted by N /
        gamma² (wls) or by N / h² (wls-distance), or generalised. Default: wls if an estimator or lags
        are given; otherwise reml, or wls-distance where that is about as likely.
    estimator : matheron | cressie
        Matheron's classical estimator (the default), or Cressie and Hawkins's, which resists outliers.
    lag : distance
        The width of each lag. Default: 15 lags, finer near zero.
    max_lag : distance
        Where the lags end. Default: a third of the survey's diagonal.
    anisotropy : auto | fit | none
        Fit an azimuth and a ratio, fit them only if the data support it (auto), or do not. Default:
        auto if no variogram is named, and otherwise none. In three dimensions an ellipsoid is fitted
        unless this is none.
    nugget : number
        Hold the nugget at this value.
    partial_sill : number
        Hold the partial sill (the sill less the nugget) at this value.
    range : distance
        Hold the practical range, along the major axis, at this value.
    smoothness : number
        Hold the smoothness of a Matérn model at this value.
    azimuth : number
        Hold the direction of the longest range, clockwise from north.
    ratio : number
        Hold the shortest range over the longest.
    transform : none | log | box-cox | normal-score
        Interpolate skewed values on another scale; results come back as means in the data's units.
        Default: none, except that the automatic method chooses.
    offset : number
        Added before a log or Box-Cox transform. Default: 0, or chosen and stated if some values are not
        positive.
    box_cox_power : number
        The power of the Box-Cox transform. Default: fitted.
    decluster : flag
        Weight down crowded samples in the reported statistics and in normal scores.
    decluster_size : distance
        Decluster with cells of this size instead of a chosen one.
    trim : number
        Leave out this share of the samples from each tail, such as 0.03. Their rows are listed.
    top_cut : number
        Lower every sample above this value to it. The effect on the mean is reported.
    seed : integer
        Fixes the folds, subsamples and replicates.
    blocks : pair
        How many blocks the bootstrap cuts the survey into, west to east and south to north. Default:
        from the extent and the range.
    replicates : integer
        How often the blocks are resampled. Default: 1,000.
    secondary_transform : text
        none, log, box-cox or normal-score for every secondary, or for one as in zinc=log. Default: Box-
        Cox for a skewed one, or normal scores if that is not enough; none if the value is kriged
        skewed. May be repeated.
    secondary_layer : text
        The layer or sheet of the secondary readings.
    secondary_crs : crs
        The CRS of the secondary readings. Default: the layer's own; WGS 84 for longitude and latitude
        columns; otherwise the samples'.
    secondary_x : field
        Default: the layer's geometry, the samples' column, or else found by name.
    secondary_y : field
        Default: the layer's geometry, the samples' column, or else found by name.
    bootstrap : flag
        Correct the fitted variogram with the separate-block bootstrap.
    degree : integer
        The degree of the local polynomial. Default: tuned for rmls, 2 for mls and lpi, and the kernel's
        least for rbf.
    power : number
        Weights are 1 / distance to this power. Default: 2.
    rbf_kernel : thin_plate_spline | linear | cubic | quintic | multiquadric | inverse_multiquadric | inverse_quadratic | gaussian
        The radial function, as in SciPy. Default: thin_plate_spline.
    rbf_smoothing : number
        Above zero, the surface may miss the samples. Default: 0, unless close samples call for some.
    rbf_epsilon : number
        Distances are multiplied by this. Default: 1 / the sample spacing.
    rmls_gate : number
        Reject a sample that is this many robust standard errors from the local fit; 0 for none.
        Default: tuned.
    rmls_prior : number
        The pull toward a level surface; 0 for none. Default: tuned.
    rmls_decay : number
        How fast weights fall with distance; 0 for equal weights. Default: tuned.
    rmls_tolerance : number
        Stop adding samples when one cuts the fit's variance by less than this share; 0 for never.
        Default: tuned.
    rmls_threshold : number
        In place of the gate, reject a residual above this share of the values' standard deviation.
    rmls_start : integer
        How many samples are accepted untested. Default: 1, or as many as the polynomial has terms if
        there is no prior.
    rmls_published : flag
        Default to the paper's settings: degree 2, start 6, threshold 0.05, tolerance 0.05, no weights
        and no prior. They serve for comparison, and map poorly.
    calibrate : flag
        Measure standard errors and quantiles on held-out residuals, as the automatic method always
        does, and co-kriging with a model that it fits.
    lower_bound : number
        Raise lower estimates and quantiles to this value.
    upper_bound : number
        Lower higher estimates and quantiles to this value.
    choice : model
        Run a saved automatic choice again instead of choosing.
    part : field
        A column that makes up a whole with the value, as silt and clay do with sand. Every part is
        estimated, and they sum to the whole everywhere. May be repeated.
    by : field
        Interpolate the samples of each value of this column apart, such as each year, depth or domain.
        Maps share one grid and gain the value in their names: out_2019.tif. Targets that have the
        column are estimated from their own part, and others get columns such as estimate_2019.
    max_distance : distance
        Give no estimate further than this from the nearest sample.
    block_size : distance
        Estimate the mean of a square of this side, or in three dimensions of a cube.
    quantiles : number
        Probabilities such as 0.05,0.95; 0.5 is the median. They add q05, q95 and so on: columns of a
        prediction, or rasters named after a map.
    exceed : number
        Cut-offs such as 500. Each adds the probability of a higher value, as above_500: a column of a
        prediction, or a raster named after a map.
    no_validation : flag
        Do not measure the accuracy, which takes five to eight more automatic choices. The estimates are
        the same.
    support_at : point
        Where the support plot is drawn.
    support_at_crs : crs
        Default: the output's.
    all_touched : flag
        Map each cell that the mask, hull or footprint overlaps at all, and not only those whose centres
        are inside.
    extent_crs : crs
        The CRS that the extent is given in. Default: the output's.
    like : raster
        Take the CRS, the extent and the cells from this raster.
    block : flag
        Estimate each cell's mean, not its centre.
    scheduler : scheduler
        Send the tiles to the Dask cluster at this address; in Python also a Client.
    levels : number
        The values at which contours run and classes part. Default: about seven round numbers.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    support_plot : out_plot
        The samples accepted and rejected at one location.
    trend_plot : out_plot
        The values against each axis and covariate, and the variogram before and after detrending.
    save_variogram : out_json
        Save the model, for use as a variogram.
    save_choice : out_json
        Save the automatic choice, to run it again.
    plot : out_plot
        A picture of the estimate and its error.
    contours : out_layer
        A line layer of contours.
    classes : out_layer
        A polygon layer of the classes between the levels, or of the value's own, with their mapped and
        expected areas.
    footprint_outline : out_layer
        A polygon layer of the ground that the samples cover.
    probabilities : out_raster
        With --as-classes, a GeoTIFF with a band for each class. The bands sum to 1.
    novelty : out_raster
        A GeoTIFF of how unlike any sample each cell's covariates are. Above 1 they lie outside what was
        sampled.
    trend_raster : out_raster
        A GeoTIFF of the trend alone.
    residual_raster : out_raster
        A GeoTIFF of the kriged residuals.
    support_size : out_raster
        How many samples each cell used.
    support_radius : out_raster
        The distance to the farthest sample that each cell used.
    rejected_share : out_raster
        The share of the samples offered that each cell rejected: a map of the breaks.
    """

@overload
def interpolate(
    input: Layer | PathLike[str],
    value: str | Iterable[str],
    *,
    faults: Shapes | PathLike[str] | None = None,
    covariate: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    trend: Literal["svr", "polynomial", "spline", "median-polish"] | Regressor | None = None,
    variogram: VariogramLike | PathLike[str] | None = None,
    secondary_input: Layer | PathLike[str] | None = None,
    secondary: str | Iterable[str] | None = (),
    method: Literal["auto", "kriging", "svr-kriging", "rmls", "mls", "idw", "rbf", "lpi", "cokriging", "nearest"] | None = None,
    as_classes: bool | None = False,
    cell_size: float | None = None,
    extent: Iterable[float] | None = None,
    mask: Shapes | PathLike[str] | None = None,
    hull: bool | None = False,
    footprint: bool | None = False,
    output: str | PathLike[str] | None = None,
    error: str | PathLike[str] | None = None,
    report: str | PathLike[str] | None = None,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    target_crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    neighbors: int | Literal["all"] | None = None,
    min_neighbors: int | None = None,
    radius: float | None = None,
    sectors: int | None = None,
    search_azimuth: float | None = None,
    search_ratio: float | None = None,
    taper: bool | None = False,
    thinning: float | None = None,
    categorical: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    terrain: Raster | PathLike[str] | None = None,
    mean: float | None = None,
    drift: Literal["linear", "quadratic"] | None = None,
    trend_axes: Literal["both", "x", "y", "none"] | None = None,
    trend_degree: int | None = None,
    kernel: Literal["linear", "poly", "rbf", "sigmoid"] | None = None,
    svr_c: float | None = None,
    svr_epsilon: float | None = None,
    svr_gamma: float | None = None,
    svr_degree: int | None = None,
    svr_constant: float | None = None,
    fit: Literal["reml", "ml", "ols", "wls", "wls-distance", "gls"] | None = None,
    estimator: Literal["matheron", "cressie"] | None = None,
    lag: float | None = None,
    max_lag: float | None = None,
    anisotropy: Literal["auto", "fit", "none"] | None = None,
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    smoothness: float | None = None,
    azimuth: float | None = None,
    ratio: float | None = None,
    transform: Literal["none", "log", "box-cox", "normal-score"] | None = None,
    offset: float | None = None,
    box_cox_power: float | None = None,
    decluster: bool | None = False,
    decluster_size: float | None = None,
    trim: float | None = None,
    top_cut: float | None = None,
    seed: int | None = 0,
    blocks: Iterable[int] | None = None,
    replicates: int | None = None,
    secondary_transform: str | Iterable[str] | None = (),
    secondary_layer: str | None = None,
    secondary_crs: CrsLike | None = None,
    secondary_x: str | None = None,
    secondary_y: str | None = None,
    bootstrap: bool | None = False,
    degree: int | None = None,
    power: float | None = None,
    rbf_kernel: Literal["thin_plate_spline", "linear", "cubic", "quintic", "multiquadric", "inverse_multiquadric", "inverse_quadratic", "gaussian"] | None = None,
    rbf_smoothing: float | None = None,
    rbf_epsilon: float | None = None,
    rmls_gate: float | None = None,
    rmls_prior: float | None = None,
    rmls_decay: float | None = None,
    rmls_tolerance: float | None = None,
    rmls_threshold: float | None = None,
    rmls_start: int | None = None,
    rmls_published: bool | None = False,
    calibrate: bool | None = False,
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    choice: SavedChoice | PathLike[str] | None = None,
    part: str | Iterable[str] | None = (),
    by: str,
    max_distance: float | None = None,
    block_size: float | None = None,
    quantiles: float | Iterable[float] | None = (),
    exceed: float | Iterable[float] | None = (),
    no_validation: bool | None = False,
    support_at: Iterable[float] | None = None,
    support_at_crs: CrsLike | None = None,
    all_touched: bool | None = False,
    extent_crs: CrsLike | None = None,
    like: Raster | PathLike[str] | None = None,
    block: bool | None = False,
    scheduler: Scheduler | None = None,
    levels: float | Iterable[float] | None = (),
    summary: str | PathLike[str] | None = None,
    support_plot: str | PathLike[str] | None = None,
    trend_plot: str | PathLike[str] | None = None,
    save_variogram: str | PathLike[str] | None = None,
    save_choice: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
    contours: str | PathLike[str] | None = None,
    classes: str | PathLike[str] | None = None,
    footprint_outline: str | PathLike[str] | None = None,
    probabilities: str | PathLike[str] | None = None,
    novelty: str | PathLike[str] | None = None,
    trend_raster: str | PathLike[str] | None = None,
    residual_raster: str | PathLike[str] | None = None,
    support_size: str | PathLike[str] | None = None,
    support_radius: str | PathLike[str] | None = None,
    rejected_share: str | PathLike[str] | None = None,
) -> Surfaces:
    """Interpolate a point layer to a GeoTIFF, with its standard error. A layer and a field are enough: the
    method, the CRS and the cell size are then chosen and stated.

    Returns a Surface; for several fields, or with ``by`` or ``part``, a mapping from each to its Surface.

    Parameters
    ----------
    input : points
        A point layer, or a table with coordinate columns.
    value : field
        The column to map. If it is repeated, each output's name gains the column's: out_zinc.tif,
        out_lead.tif.
    faults : lines
        A line layer. Samples on the far side of a line are not used.
    covariate : covariate
        A raster that helps to explain the value, or a column where no map is made. Kriging uses it as
        external drift. A pattern such as 'band_*' names several columns. May be repeated.
    trend : svr | polynomial | spline | median-polish
        The trend that is removed before kriging; in Python also any scikit-learn regressor. Default:
        svr.
    variogram : spherical | exponential | gaussian | matern
        A family to fit (spherical, exponential, gaussian, matern), a saved model, or a sum such as
        nugget(0.05) + spherical(partial_sill=0.59, range=900). What a sum leaves out is fitted.
        Default: the likeliest of several families. Co-kriging takes a model that it saved, or a sum
        without sills.
    secondary_input : points
        Another point layer or table, such as a sensor survey. A secondary is looked for here first, and
        then among the samples' columns. The row filter does not apply to it.
    secondary : field
        A column that goes with the value and was measured at more places, such as a cheaper assay or a
        sensor. Rows whose value is blank count too. May be repeated.
    method : auto | kriging | svr-kriging | rmls | mls | idw | rbf | lpi | cokriging | nearest
        How to interpolate. Default: auto, unless other options belong to one method.
    as_classes : flag
        The value is a class, such as a soil or rock type, in words or codes. The estimate is then the
        likeliest class, and its error the chance that it is wrong.
    cell_size : distance
        The side of a cell, in the output CRS's units. Default: a round number near a third of the
        sample spacing, or a sixth of the distance between survey lines.
    extent : extent
        The area to map; it grows east and south to whole cells. Default: the mask's or the samples'.
    mask : polygons
        A polygon layer in any CRS. Cells whose centres lie outside it are NoData.
    hull : flag
        Leave NoData outside the convex hull of the samples.
    footprint : flag
        Leave NoData beyond about half a sample spacing from the survey, and in its bays and large gaps.
    output : out_raster
        The GeoTIFF of estimates.
    error : out_raster
        A GeoTIFF of standard errors, in the data's units.
    report : out_html
        One page that shows the data, the method, its held-out accuracy and the maps.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    target_crs : crs
        The CRS of the result. Default: the samples' if it is projected, or else one that suits their
        extent.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    neighbors : count_or_all
        How many of the nearest samples each estimate uses, or all. Default: for kriging and rbf, all of
        up to 1,000 samples; otherwise 32 for kriging and rmls, 24 for mls and rbf, and 12 for idw and
        lpi. For cokriging it holds for each variable.
    min_neighbors : integer
        With fewer samples in reach there is no estimate. Default: 1.
    radius : distance
        Use only samples within this distance, along the major axis.
    sectors : integer
        Share the neighbours equally among this many sectors, usually 4 or 8, so that one line of
        samples cannot supply them all.
    search_azimuth : number
        The major axis of the search ellipse, clockwise from north. Default: the variogram's, or a
        circle.
    search_ratio : number
        The search ellipse's minor axis over its major axis.
    taper : flag
        Fade samples out toward the edge of the neighbourhood, which removes the seams between
        neighbourhoods.
    thinning : distance
        For readings along lines: use fewer of them the further away they are, down to one in each
        square of this side, so that the search reaches the next lines. Half their spacing suits.
        Default: none, except that the automatic method chooses.
    categorical : covariate
        A covariate whose numbers are classes, such as rock types. May be repeated.
    terrain : raster
        A raster of heights. It adds four covariates: height, slope, curvature, and height above the
        ground around.
    mean : number
        Use simple kriging about this mean, which is on the transformed scale if there is one. For a
        trend's residuals, give 0.
    drift : linear | quadratic
        Use universal kriging, with this polynomial in the coordinates.
    trend_axes : both | x | y | none
        The coordinates that the trend may use besides the covariates. Default: both.
    trend_degree : integer
        The degree of a polynomial trend. Default: 1.
    kernel : linear | poly | rbf | sigmoid
        The kernel of the SVR trend. Default: rbf, the Gaussian.
    svr_c : number
        The cost of a misfit; more bends the trend more. Default: tuned.
    svr_epsilon : number
        The misfit that costs nothing, in standard deviations. Default: tuned.
    svr_gamma : number
        The kernel's scale on standardised features. Default: tuned.
    svr_degree : integer
        The degree of the poly kernel. Default: tuned if C is, and otherwise 3.
    svr_constant : number
        The constant of the poly and sigmoid kernels. Default: tuned if C is, and otherwise 0.
    fit : reml | ml | ols | wls | wls-distance | gls
        Restricted or plain maximum likelihood, or least squares on the lags: ordinary, weighted by N /
        gamma² (wls) or by N / h² (wls-distance), or generalised. Default: wls if an estimator or lags
        are given; otherwise reml, or wls-distance where that is about as likely.
    estimator : matheron | cressie
        Matheron's classical estimator (the default), or Cressie and Hawkins's, which resists outliers.
    lag : distance
        The width of each lag. Default: 15 lags, finer near zero.
    max_lag : distance
        Where the lags end. Default: a third of the survey's diagonal.
    anisotropy : auto | fit | none
        Fit an azimuth and a ratio, fit them only if the data support it (auto), or do not. Default:
        auto if no variogram is named, and otherwise none. In three dimensions an ellipsoid is fitted
        unless this is none.
    nugget : number
        Hold the nugget at this value.
    partial_sill : number
        Hold the partial sill (the sill less the nugget) at this value.
    range : distance
        Hold the practical range, along the major axis, at this value.
    smoothness : number
        Hold the smoothness of a Matérn model at this value.
    azimuth : number
        Hold the direction of the longest range, clockwise from north.
    ratio : number
        Hold the shortest range over the longest.
    transform : none | log | box-cox | normal-score
        Interpolate skewed values on another scale; results come back as means in the data's units.
        Default: none, except that the automatic method chooses.
    offset : number
        Added before a log or Box-Cox transform. Default: 0, or chosen and stated if some values are not
        positive.
    box_cox_power : number
        The power of the Box-Cox transform. Default: fitted.
    decluster : flag
        Weight down crowded samples in the reported statistics and in normal scores.
    decluster_size : distance
        Decluster with cells of this size instead of a chosen one.
    trim : number
        Leave out this share of the samples from each tail, such as 0.03. Their rows are listed.
    top_cut : number
        Lower every sample above this value to it. The effect on the mean is reported.
    seed : integer
        Fixes the folds, subsamples and replicates.
    blocks : pair
        How many blocks the bootstrap cuts the survey into, west to east and south to north. Default:
        from the extent and the range.
    replicates : integer
        How often the blocks are resampled. Default: 1,000.
    secondary_transform : text
        none, log, box-cox or normal-score for every secondary, or for one as in zinc=log. Default: Box-
        Cox for a skewed one, or normal scores if that is not enough; none if the value is kriged
        skewed. May be repeated.
    secondary_layer : text
        The layer or sheet of the secondary readings.
    secondary_crs : crs
        The CRS of the secondary readings. Default: the layer's own; WGS 84 for longitude and latitude
        columns; otherwise the samples'.
    secondary_x : field
        Default: the layer's geometry, the samples' column, or else found by name.
    secondary_y : field
        Default: the layer's geometry, the samples' column, or else found by name.
    bootstrap : flag
        Correct the fitted variogram with the separate-block bootstrap.
    degree : integer
        The degree of the local polynomial. Default: tuned for rmls, 2 for mls and lpi, and the kernel's
        least for rbf.
    power : number
        Weights are 1 / distance to this power. Default: 2.
    rbf_kernel : thin_plate_spline | linear | cubic | quintic | multiquadric | inverse_multiquadric | inverse_quadratic | gaussian
        The radial function, as in SciPy. Default: thin_plate_spline.
    rbf_smoothing : number
        Above zero, the surface may miss the samples. Default: 0, unless close samples call for some.
    rbf_epsilon : number
        Distances are multiplied by this. Default: 1 / the sample spacing.
    rmls_gate : number
        Reject a sample that is this many robust standard errors from the local fit; 0 for none.
        Default: tuned.
    rmls_prior : number
        The pull toward a level surface; 0 for none. Default: tuned.
    rmls_decay : number
        How fast weights fall with distance; 0 for equal weights. Default: tuned.
    rmls_tolerance : number
        Stop adding samples when one cuts the fit's variance by less than this share; 0 for never.
        Default: tuned.
    rmls_threshold : number
        In place of the gate, reject a residual above this share of the values' standard deviation.
    rmls_start : integer
        How many samples are accepted untested. Default: 1, or as many as the polynomial has terms if
        there is no prior.
    rmls_published : flag
        Default to the paper's settings: degree 2, start 6, threshold 0.05, tolerance 0.05, no weights
        and no prior. They serve for comparison, and map poorly.
    calibrate : flag
        Measure standard errors and quantiles on held-out residuals, as the automatic method always
        does, and co-kriging with a model that it fits.
    lower_bound : number
        Raise lower estimates and quantiles to this value.
    upper_bound : number
        Lower higher estimates and quantiles to this value.
    choice : model
        Run a saved automatic choice again instead of choosing.
    part : field
        A column that makes up a whole with the value, as silt and clay do with sand. Every part is
        estimated, and they sum to the whole everywhere. May be repeated.
    by : field
        Interpolate the samples of each value of this column apart, such as each year, depth or domain.
        Maps share one grid and gain the value in their names: out_2019.tif. Targets that have the
        column are estimated from their own part, and others get columns such as estimate_2019.
    max_distance : distance
        Give no estimate further than this from the nearest sample.
    block_size : distance
        Estimate the mean of a square of this side, or in three dimensions of a cube.
    quantiles : number
        Probabilities such as 0.05,0.95; 0.5 is the median. They add q05, q95 and so on: columns of a
        prediction, or rasters named after a map.
    exceed : number
        Cut-offs such as 500. Each adds the probability of a higher value, as above_500: a column of a
        prediction, or a raster named after a map.
    no_validation : flag
        Do not measure the accuracy, which takes five to eight more automatic choices. The estimates are
        the same.
    support_at : point
        Where the support plot is drawn.
    support_at_crs : crs
        Default: the output's.
    all_touched : flag
        Map each cell that the mask, hull or footprint overlaps at all, and not only those whose centres
        are inside.
    extent_crs : crs
        The CRS that the extent is given in. Default: the output's.
    like : raster
        Take the CRS, the extent and the cells from this raster.
    block : flag
        Estimate each cell's mean, not its centre.
    scheduler : scheduler
        Send the tiles to the Dask cluster at this address; in Python also a Client.
    levels : number
        The values at which contours run and classes part. Default: about seven round numbers.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    support_plot : out_plot
        The samples accepted and rejected at one location.
    trend_plot : out_plot
        The values against each axis and covariate, and the variogram before and after detrending.
    save_variogram : out_json
        Save the model, for use as a variogram.
    save_choice : out_json
        Save the automatic choice, to run it again.
    plot : out_plot
        A picture of the estimate and its error.
    contours : out_layer
        A line layer of contours.
    classes : out_layer
        A polygon layer of the classes between the levels, or of the value's own, with their mapped and
        expected areas.
    footprint_outline : out_layer
        A polygon layer of the ground that the samples cover.
    probabilities : out_raster
        With --as-classes, a GeoTIFF with a band for each class. The bands sum to 1.
    novelty : out_raster
        A GeoTIFF of how unlike any sample each cell's covariates are. Above 1 they lie outside what was
        sampled.
    trend_raster : out_raster
        A GeoTIFF of the trend alone.
    residual_raster : out_raster
        A GeoTIFF of the kriged residuals.
    support_size : out_raster
        How many samples each cell used.
    support_radius : out_raster
        The distance to the farthest sample that each cell used.
    rejected_share : out_raster
        The share of the samples offered that each cell rejected: a map of the breaks.
    """

def predict(
    input: Layer | PathLike[str],
    value: str,
    *,
    at: Layer | PathLike[str],
    faults: Shapes | PathLike[str] | None = None,
    covariate: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    trend: Literal["svr", "polynomial", "spline", "median-polish"] | Regressor | None = None,
    variogram: VariogramLike | PathLike[str] | None = None,
    secondary_input: Layer | PathLike[str] | None = None,
    secondary: str | Iterable[str] | None = (),
    method: Literal["auto", "kriging", "svr-kriging", "rmls", "mls", "idw", "rbf", "lpi", "cokriging", "nearest"] | None = None,
    as_classes: bool | None = False,
    output: str | PathLike[str] | None = None,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    target_crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    neighbors: int | Literal["all"] | None = None,
    min_neighbors: int | None = None,
    radius: float | None = None,
    sectors: int | None = None,
    search_azimuth: float | None = None,
    search_ratio: float | None = None,
    taper: bool | None = False,
    thinning: float | None = None,
    categorical: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    terrain: Raster | PathLike[str] | None = None,
    mean: float | None = None,
    drift: Literal["linear", "quadratic"] | None = None,
    trend_axes: Literal["both", "x", "y", "none"] | None = None,
    trend_degree: int | None = None,
    kernel: Literal["linear", "poly", "rbf", "sigmoid"] | None = None,
    svr_c: float | None = None,
    svr_epsilon: float | None = None,
    svr_gamma: float | None = None,
    svr_degree: int | None = None,
    svr_constant: float | None = None,
    fit: Literal["reml", "ml", "ols", "wls", "wls-distance", "gls"] | None = None,
    estimator: Literal["matheron", "cressie"] | None = None,
    lag: float | None = None,
    max_lag: float | None = None,
    anisotropy: Literal["auto", "fit", "none"] | None = None,
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    smoothness: float | None = None,
    azimuth: float | None = None,
    ratio: float | None = None,
    transform: Literal["none", "log", "box-cox", "normal-score"] | None = None,
    offset: float | None = None,
    box_cox_power: float | None = None,
    decluster: bool | None = False,
    decluster_size: float | None = None,
    trim: float | None = None,
    top_cut: float | None = None,
    seed: int | None = 0,
    blocks: Iterable[int] | None = None,
    replicates: int | None = None,
    secondary_transform: str | Iterable[str] | None = (),
    secondary_layer: str | None = None,
    secondary_crs: CrsLike | None = None,
    secondary_x: str | None = None,
    secondary_y: str | None = None,
    bootstrap: bool | None = False,
    degree: int | None = None,
    power: float | None = None,
    rbf_kernel: Literal["thin_plate_spline", "linear", "cubic", "quintic", "multiquadric", "inverse_multiquadric", "inverse_quadratic", "gaussian"] | None = None,
    rbf_smoothing: float | None = None,
    rbf_epsilon: float | None = None,
    rmls_gate: float | None = None,
    rmls_prior: float | None = None,
    rmls_decay: float | None = None,
    rmls_tolerance: float | None = None,
    rmls_threshold: float | None = None,
    rmls_start: int | None = None,
    rmls_published: bool | None = False,
    calibrate: bool | None = False,
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    choice: SavedChoice | PathLike[str] | None = None,
    part: str | Iterable[str] | None = (),
    by: str | None = None,
    max_distance: float | None = None,
    block_size: float | None = None,
    quantiles: float | Iterable[float] | None = (),
    exceed: float | Iterable[float] | None = (),
    no_validation: bool | None = False,
    support_at: Iterable[float] | None = None,
    support_at_crs: CrsLike | None = None,
    z: str | None = None,
    hole: str | None = None,
    z_unit: Literal["m", "ft", "us-ft", "cm"] | None = None,
    max_per_hole: int | None = None,
    min_holes: int | None = None,
    octants: bool | None = False,
    search_plunge: float | None = None,
    search_roll: float | None = None,
    search_vertical_ratio: float | None = None,
    area_unit: Literal["m2", "ha", "km2", "acre", "ft2"] | None = None,
    at_layer: str | None = None,
    at_x: str | None = None,
    at_y: str | None = None,
    at_z: str | None = None,
    at_crs: CrsLike | None = None,
    summary: str | PathLike[str] | None = None,
    support_plot: str | PathLike[str] | None = None,
    trend_plot: str | PathLike[str] | None = None,
    save_variogram: str | PathLike[str] | None = None,
    save_choice: str | PathLike[str] | None = None,
) -> Predictions:
    """Estimate the value, and its standard error, at the points or for the polygons of another layer. Use
    it for planned holes or block centres, and for the mean and the total of each field, plot or pit.

    Returns a result whose ``table`` is the targets' (Geo)DataFrame with the new columns.

    Parameters
    ----------
    input : points
        A point layer, or a table with coordinate columns.
    value : field
        The column that holds the measured value.
    at : points
        Where to estimate: a point layer or a table. With a polygon layer, each polygon gets its mean
        and its total.
    faults : lines
        A line layer. Samples on the far side of a line are not used.
    covariate : covariate
        A raster that helps to explain the value, or a column where no map is made. Kriging uses it as
        external drift. A pattern such as 'band_*' names several columns. May be repeated.
    trend : svr | polynomial | spline | median-polish
        The trend that is removed before kriging; in Python also any scikit-learn regressor. Default:
        svr.
    variogram : spherical | exponential | gaussian | matern
        A family to fit (spherical, exponential, gaussian, matern), a saved model, or a sum such as
        nugget(0.05) + spherical(partial_sill=0.59, range=900). What a sum leaves out is fitted.
        Default: the likeliest of several families. Co-kriging takes a model that it saved, or a sum
        without sills.
    secondary_input : points
        Another point layer or table, such as a sensor survey. A secondary is looked for here first, and
        then among the samples' columns. The row filter does not apply to it.
    secondary : field
        A column that goes with the value and was measured at more places, such as a cheaper assay or a
        sensor. Rows whose value is blank count too. May be repeated.
    method : auto | kriging | svr-kriging | rmls | mls | idw | rbf | lpi | cokriging | nearest
        How to interpolate. Default: auto, unless other options belong to one method.
    as_classes : flag
        The value is a class, such as a soil or rock type, in words or codes. The estimate is then the
        likeliest class, and its error the chance that it is wrong.
    output : out_layer
        The targets' rows in order, with estimate and std_error added.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    target_crs : crs
        The CRS of the result. Default: the samples' if it is projected, or else one that suits their
        extent.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    neighbors : count_or_all
        How many of the nearest samples each estimate uses, or all. Default: for kriging and rbf, all of
        up to 1,000 samples; otherwise 32 for kriging and rmls, 24 for mls and rbf, and 12 for idw and
        lpi. For cokriging it holds for each variable.
    min_neighbors : integer
        With fewer samples in reach there is no estimate. Default: 1.
    radius : distance
        Use only samples within this distance, along the major axis.
    sectors : integer
        Share the neighbours equally among this many sectors, usually 4 or 8, so that one line of
        samples cannot supply them all.
    search_azimuth : number
        The major axis of the search ellipse, clockwise from north. Default: the variogram's, or a
        circle.
    search_ratio : number
        The search ellipse's minor axis over its major axis.
    taper : flag
        Fade samples out toward the edge of the neighbourhood, which removes the seams between
        neighbourhoods.
    thinning : distance
        For readings along lines: use fewer of them the further away they are, down to one in each
        square of this side, so that the search reaches the next lines. Half their spacing suits.
        Default: none, except that the automatic method chooses.
    categorical : covariate
        A covariate whose numbers are classes, such as rock types. May be repeated.
    terrain : raster
        A raster of heights. It adds four covariates: height, slope, curvature, and height above the
        ground around.
    mean : number
        Use simple kriging about this mean, which is on the transformed scale if there is one. For a
        trend's residuals, give 0.
    drift : linear | quadratic
        Use universal kriging, with this polynomial in the coordinates.
    trend_axes : both | x | y | none
        The coordinates that the trend may use besides the covariates. Default: both.
    trend_degree : integer
        The degree of a polynomial trend. Default: 1.
    kernel : linear | poly | rbf | sigmoid
        The kernel of the SVR trend. Default: rbf, the Gaussian.
    svr_c : number
        The cost of a misfit; more bends the trend more. Default: tuned.
    svr_epsilon : number
        The misfit that costs nothing, in standard deviations. Default: tuned.
    svr_gamma : number
        The kernel's scale on standardised features. Default: tuned.
    svr_degree : integer
        The degree of the poly kernel. Default: tuned if C is, and otherwise 3.
    svr_constant : number
        The constant of the poly and sigmoid kernels. Default: tuned if C is, and otherwise 0.
    fit : reml | ml | ols | wls | wls-distance | gls
        Restricted or plain maximum likelihood, or least squares on the lags: ordinary, weighted by N /
        gamma² (wls) or by N / h² (wls-distance), or generalised. Default: wls if an estimator or lags
        are given; otherwise reml, or wls-distance where that is about as likely.
    estimator : matheron | cressie
        Matheron's classical estimator (the default), or Cressie and Hawkins's, which resists outliers.
    lag : distance
        The width of each lag. Default: 15 lags, finer near zero.
    max_lag : distance
        Where the lags end. Default: a third of the survey's diagonal.
    anisotropy : auto | fit | none
        Fit an azimuth and a ratio, fit them only if the data support it (auto), or do not. Default:
        auto if no variogram is named, and otherwise none. In three dimensions an ellipsoid is fitted
        unless this is none.
    nugget : number
        Hold the nugget at this value.
    partial_sill : number
        Hold the partial sill (the sill less the nugget) at this value.
    range : distance
        Hold the practical range, along the major axis, at this value.
    smoothness : number
        Hold the smoothness of a Matérn model at this value.
    azimuth : number
        Hold the direction of the longest range, clockwise from north.
    ratio : number
        Hold the shortest range over the longest.
    transform : none | log | box-cox | normal-score
        Interpolate skewed values on another scale; results come back as means in the data's units.
        Default: none, except that the automatic method chooses.
    offset : number
        Added before a log or Box-Cox transform. Default: 0, or chosen and stated if some values are not
        positive.
    box_cox_power : number
        The power of the Box-Cox transform. Default: fitted.
    decluster : flag
        Weight down crowded samples in the reported statistics and in normal scores.
    decluster_size : distance
        Decluster with cells of this size instead of a chosen one.
    trim : number
        Leave out this share of the samples from each tail, such as 0.03. Their rows are listed.
    top_cut : number
        Lower every sample above this value to it. The effect on the mean is reported.
    seed : integer
        Fixes the folds, subsamples and replicates.
    blocks : pair
        How many blocks the bootstrap cuts the survey into, west to east and south to north. Default:
        from the extent and the range.
    replicates : integer
        How often the blocks are resampled. Default: 1,000.
    secondary_transform : text
        none, log, box-cox or normal-score for every secondary, or for one as in zinc=log. Default: Box-
        Cox for a skewed one, or normal scores if that is not enough; none if the value is kriged
        skewed. May be repeated.
    secondary_layer : text
        The layer or sheet of the secondary readings.
    secondary_crs : crs
        The CRS of the secondary readings. Default: the layer's own; WGS 84 for longitude and latitude
        columns; otherwise the samples'.
    secondary_x : field
        Default: the layer's geometry, the samples' column, or else found by name.
    secondary_y : field
        Default: the layer's geometry, the samples' column, or else found by name.
    bootstrap : flag
        Correct the fitted variogram with the separate-block bootstrap.
    degree : integer
        The degree of the local polynomial. Default: tuned for rmls, 2 for mls and lpi, and the kernel's
        least for rbf.
    power : number
        Weights are 1 / distance to this power. Default: 2.
    rbf_kernel : thin_plate_spline | linear | cubic | quintic | multiquadric | inverse_multiquadric | inverse_quadratic | gaussian
        The radial function, as in SciPy. Default: thin_plate_spline.
    rbf_smoothing : number
        Above zero, the surface may miss the samples. Default: 0, unless close samples call for some.
    rbf_epsilon : number
        Distances are multiplied by this. Default: 1 / the sample spacing.
    rmls_gate : number
        Reject a sample that is this many robust standard errors from the local fit; 0 for none.
        Default: tuned.
    rmls_prior : number
        The pull toward a level surface; 0 for none. Default: tuned.
    rmls_decay : number
        How fast weights fall with distance; 0 for equal weights. Default: tuned.
    rmls_tolerance : number
        Stop adding samples when one cuts the fit's variance by less than this share; 0 for never.
        Default: tuned.
    rmls_threshold : number
        In place of the gate, reject a residual above this share of the values' standard deviation.
    rmls_start : integer
        How many samples are accepted untested. Default: 1, or as many as the polynomial has terms if
        there is no prior.
    rmls_published : flag
        Default to the paper's settings: degree 2, start 6, threshold 0.05, tolerance 0.05, no weights
        and no prior. They serve for comparison, and map poorly.
    calibrate : flag
        Measure standard errors and quantiles on held-out residuals, as the automatic method always
        does, and co-kriging with a model that it fits.
    lower_bound : number
        Raise lower estimates and quantiles to this value.
    upper_bound : number
        Lower higher estimates and quantiles to this value.
    choice : model
        Run a saved automatic choice again instead of choosing.
    part : field
        A column that makes up a whole with the value, as silt and clay do with sand. Every part is
        estimated, and they sum to the whole everywhere. May be repeated.
    by : field
        Interpolate the samples of each value of this column apart, such as each year, depth or domain.
        Maps share one grid and gain the value in their names: out_2019.tif. Targets that have the
        column are estimated from their own part, and others get columns such as estimate_2019.
    max_distance : distance
        Give no estimate further than this from the nearest sample.
    block_size : distance
        Estimate the mean of a square of this side, or in three dimensions of a cube.
    quantiles : number
        Probabilities such as 0.05,0.95; 0.5 is the median. They add q05, q95 and so on: columns of a
        prediction, or rasters named after a map.
    exceed : number
        Cut-offs such as 500. Each adds the probability of a higher value, as above_500: a column of a
        prediction, or a raster named after a map.
    no_validation : flag
        Do not measure the accuracy, which takes five to eight more automatic choices. The estimates are
        the same.
    support_at : point
        Where the support plot is drawn.
    support_at_crs : crs
        Default: the output's.
    z : field
        Work in three dimensions, with this column as the elevation; z also means the height of 3-D
        points. A column named like a depth counts downward. Default: heights are ignored.
    hole : field
        In three dimensions, the column that names each sample's hole or profile. Default: found by
        name, or else the samples that lie in a line are taken for a hole.
    z_unit : m | ft | us-ft | cm
        Elevations are converted from this to the unit of the CRS. Default: what the column's name or a
        vertical CRS states, or else the unit of the samples' own coordinates.
    max_per_hole : integer
        In three dimensions, use only this many of the nearest samples of any one hole. Default: no
        limit, except that kriging takes 48 samples, and 8 from a hole, unless the neighbours, sectors
        or octants are given.
    min_holes : integer
        With samples from fewer holes there is no estimate. Default: 1.
    octants : flag
        Take at most an eighth of the neighbours from each octant of the search ellipsoid.
    search_plunge : number
        How far the search ellipsoid's major axis points below the horizontal.
    search_roll : number
        The turn about that axis; positive tips the right-hand side down.
    search_vertical_ratio : number
        The search ellipsoid's third axis over its major axis. Default: the variogram's ellipsoid, or a
        sphere.
    area_unit : m2 | ha | km2 | acre | ft2
        A polygon's total is its mean times its area in this unit, so ha suits values in t/ha. Default:
        m2.
    at_layer : text
        The layer or sheet of the targets.
    at_x : field
        Default: as for the samples, or found by name.
    at_y : field
        Default: as for the samples, or found by name.
    at_z : field
        In three dimensions. Default: as for the samples, or z.
    at_crs : crs
        Default: the layer's own, or else that of the samples.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    support_plot : out_plot
        The samples accepted and rejected at one location.
    trend_plot : out_plot
        The values against each axis and covariate, and the variogram before and after detrending.
    save_variogram : out_json
        Save the model, for use as a variogram.
    save_choice : out_json
        Save the automatic choice, to run it again.
    """

def inspect(
    input: Layer | PathLike[str],
    value: str,
    *,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    target_crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    z: str | None = None,
    hole: str | None = None,
    z_unit: Literal["m", "ft", "us-ft", "cm"] | None = None,
    summary: str | PathLike[str] | None = None,
) -> Drawable:
    """Say how a file was read and what needs a look. It lists skipped rows, censored values, repeated
    locations, stray coordinates, outliers, skew and spacing. Run it on a new file before mapping.

    Returns a result that prints as a short report. Its ``summary`` has ``samples``, ``values`` and ``spacing``.

    Parameters
    ----------
    input : points
        A point layer, or a table with coordinate columns.
    value : field
        The column that holds the measured value.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    target_crs : crs
        The CRS of the result. Default: the samples' if it is projected, or else one that suits their
        extent.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    z : field
        Work in three dimensions, with this column as the elevation; z also means the height of 3-D
        points. A column named like a depth counts downward. Default: heights are ignored.
    hole : field
        In three dimensions, the column that names each sample's hole or profile. Default: found by
        name, or else the samples that lie in a line are taken for a hole.
    z_unit : m | ft | us-ft | cm
        Elevations are converted from this to the unit of the CRS. Default: what the column's name or a
        vertical CRS states, or else the unit of the samples' own coordinates.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    """

def fit_variogram(
    input: Layer | PathLike[str],
    value: str,
    *,
    covariate: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    variogram: VariogramLike | PathLike[str] | None = None,
    output: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    target_crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    categorical: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    terrain: Raster | PathLike[str] | None = None,
    mean: float | None = None,
    drift: Literal["linear", "quadratic"] | None = None,
    trend: Literal["svr", "polynomial", "spline", "median-polish"] | Regressor | None = None,
    trend_axes: Literal["both", "x", "y", "none"] | None = None,
    trend_degree: int | None = None,
    kernel: Literal["linear", "poly", "rbf", "sigmoid"] | None = None,
    svr_c: float | None = None,
    svr_epsilon: float | None = None,
    svr_gamma: float | None = None,
    svr_degree: int | None = None,
    svr_constant: float | None = None,
    fit: Literal["reml", "ml", "ols", "wls", "wls-distance", "gls"] | None = None,
    estimator: Literal["matheron", "cressie"] | None = None,
    lag: float | None = None,
    max_lag: float | None = None,
    anisotropy: Literal["auto", "fit", "none"] | None = None,
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    smoothness: float | None = None,
    azimuth: float | None = None,
    ratio: float | None = None,
    transform: Literal["none", "log", "box-cox", "normal-score"] | None = None,
    offset: float | None = None,
    box_cox_power: float | None = None,
    decluster: bool | None = False,
    decluster_size: float | None = None,
    trim: float | None = None,
    top_cut: float | None = None,
    seed: int | None = 0,
    z: str | None = None,
    hole: str | None = None,
    z_unit: Literal["m", "ft", "us-ft", "cm"] | None = None,
    faults: Shapes | PathLike[str] | None = None,
    directions: float | Iterable[float] | None = (),
    plunges: float | Iterable[float] | None = (),
    angle_tolerance: float | None = 22.5,
    summary: str | PathLike[str] | None = None,
    table: str | PathLike[str] | None = None,
) -> VariogramResult:
    """Estimate the variogram, fit a model and draw both. Use it to see the range, the nugget and any
    direction in the data, and to save a model for kriging.

    Returns a result with the fitted ``model``. The lags are in its ``summary``.

    Parameters
    ----------
    input : points
        A point layer, or a table with coordinate columns.
    value : field
        The column that holds the measured value.
    covariate : covariate
        A raster that helps to explain the value, or a column where no map is made. Kriging uses it as
        external drift. A pattern such as 'band_*' names several columns. May be repeated.
    variogram : spherical | exponential | gaussian | matern
        A family to fit (spherical, exponential, gaussian, matern), a saved model, or a sum such as
        nugget(0.05) + spherical(partial_sill=0.59, range=900). What a sum leaves out is fitted.
        Default: the likeliest of several families. Co-kriging takes a model that it saved, or a sum
        without sills.
    output : out_json
        Save the model, to give as the variogram of a map.
    plot : out_plot
        The lags with their pair counts, the model, and the directions.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    target_crs : crs
        The CRS of the result. Default: the samples' if it is projected, or else one that suits their
        extent.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    categorical : covariate
        A covariate whose numbers are classes, such as rock types. May be repeated.
    terrain : raster
        A raster of heights. It adds four covariates: height, slope, curvature, and height above the
        ground around.
    mean : number
        Use simple kriging about this mean, which is on the transformed scale if there is one. For a
        trend's residuals, give 0.
    drift : linear | quadratic
        Use universal kriging, with this polynomial in the coordinates.
    trend : svr | polynomial | spline | median-polish
        Study the residuals of this trend; in Python also of any scikit-learn regressor.
    trend_axes : both | x | y | none
        The coordinates that the trend may use besides the covariates. Default: both.
    trend_degree : integer
        The degree of a polynomial trend. Default: 1.
    kernel : linear | poly | rbf | sigmoid
        The kernel of the SVR trend. Default: rbf, the Gaussian.
    svr_c : number
        The cost of a misfit; more bends the trend more. Default: tuned.
    svr_epsilon : number
        The misfit that costs nothing, in standard deviations. Default: tuned.
    svr_gamma : number
        The kernel's scale on standardised features. Default: tuned.
    svr_degree : integer
        The degree of the poly kernel. Default: tuned if C is, and otherwise 3.
    svr_constant : number
        The constant of the poly and sigmoid kernels. Default: tuned if C is, and otherwise 0.
    fit : reml | ml | ols | wls | wls-distance | gls
        Restricted or plain maximum likelihood, or least squares on the lags: ordinary, weighted by N /
        gamma² (wls) or by N / h² (wls-distance), or generalised. Default: wls if an estimator or lags
        are given; otherwise reml, or wls-distance where that is about as likely.
    estimator : matheron | cressie
        Matheron's classical estimator (the default), or Cressie and Hawkins's, which resists outliers.
    lag : distance
        The width of each lag. Default: 15 lags, finer near zero.
    max_lag : distance
        Where the lags end. Default: a third of the survey's diagonal.
    anisotropy : auto | fit | none
        Fit an azimuth and a ratio, fit them only if the data support it (auto), or do not. Default:
        auto if no variogram is named, and otherwise none. In three dimensions an ellipsoid is fitted
        unless this is none.
    nugget : number
        Hold the nugget at this value.
    partial_sill : number
        Hold the partial sill (the sill less the nugget) at this value.
    range : distance
        Hold the practical range, along the major axis, at this value.
    smoothness : number
        Hold the smoothness of a Matérn model at this value.
    azimuth : number
        Hold the direction of the longest range, clockwise from north.
    ratio : number
        Hold the shortest range over the longest.
    transform : none | log | box-cox | normal-score
        Interpolate skewed values on another scale; results come back as means in the data's units.
        Default: none, except that the automatic method chooses.
    offset : number
        Added before a log or Box-Cox transform. Default: 0, or chosen and stated if some values are not
        positive.
    box_cox_power : number
        The power of the Box-Cox transform. Default: fitted.
    decluster : flag
        Weight down crowded samples in the reported statistics and in normal scores.
    decluster_size : distance
        Decluster with cells of this size instead of a chosen one.
    trim : number
        Leave out this share of the samples from each tail, such as 0.03. Their rows are listed.
    top_cut : number
        Lower every sample above this value to it. The effect on the mean is reported.
    seed : integer
        Fixes the folds, subsamples and replicates.
    z : field
        Work in three dimensions, with this column as the elevation; z also means the height of 3-D
        points. A column named like a depth counts downward. Default: heights are ignored.
    hole : field
        In three dimensions, the column that names each sample's hole or profile. Default: found by
        name, or else the samples that lie in a line are taken for a hole.
    z_unit : m | ft | us-ft | cm
        Elevations are converted from this to the unit of the CRS. Default: what the column's name or a
        vertical CRS states, or else the unit of the samples' own coordinates.
    faults : lines
        A line layer. Pairs of samples across a line are left out.
    directions : number
        The azimuths of the directional variograms. Default: four, 45 degrees apart, from the major axis
        or north; in three dimensions, the ellipsoid's axes.
    plunges : number
        In three dimensions, how far each of the directions points below the horizontal. Default: 0.
    angle_tolerance : number
        How far a pair may turn from a direction and still count.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    table : out_table
        The empirical variograms as a table.
    """

def bootstrap(
    input: Layer | PathLike[str],
    value: str,
    *,
    covariate: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    variogram: VariogramLike | PathLike[str] | None = None,
    output: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    target_crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    categorical: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    terrain: Raster | PathLike[str] | None = None,
    mean: float | None = None,
    drift: Literal["linear", "quadratic"] | None = None,
    trend: Literal["svr", "polynomial", "spline", "median-polish"] | Regressor | None = None,
    trend_axes: Literal["both", "x", "y", "none"] | None = None,
    trend_degree: int | None = None,
    kernel: Literal["linear", "poly", "rbf", "sigmoid"] | None = None,
    svr_c: float | None = None,
    svr_epsilon: float | None = None,
    svr_gamma: float | None = None,
    svr_degree: int | None = None,
    svr_constant: float | None = None,
    fit: Literal["reml", "ml", "ols", "wls", "wls-distance", "gls"] | None = None,
    estimator: Literal["matheron", "cressie"] | None = None,
    lag: float | None = None,
    max_lag: float | None = None,
    anisotropy: Literal["auto", "fit", "none"] | None = None,
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    smoothness: float | None = None,
    azimuth: float | None = None,
    ratio: float | None = None,
    transform: Literal["none", "log", "box-cox", "normal-score"] | None = None,
    offset: float | None = None,
    box_cox_power: float | None = None,
    decluster: bool | None = False,
    decluster_size: float | None = None,
    trim: float | None = None,
    top_cut: float | None = None,
    seed: int | None = 0,
    blocks: Iterable[int] | None = None,
    replicates: int | None = None,
    summary: str | PathLike[str] | None = None,
) -> VariogramResult:
    """Measure the bias and the uncertainty of a variogram's parameters by resampling blocks, and correct
    them. Use it on a small survey whose kriging errors look too large or too small; it does little for
    the estimates.

    Returns a result with the chosen ``model``. Its ``summary`` has ``parameters`` and ``candidates``.

    Parameters
    ----------
    input : points
        A point layer, or a table with coordinate columns.
    value : field
        The column that holds the measured value.
    covariate : covariate
        A raster that helps to explain the value, or a column where no map is made. Kriging uses it as
        external drift. A pattern such as 'band_*' names several columns. May be repeated.
    variogram : spherical | exponential | gaussian | matern
        A family to fit (spherical, exponential, gaussian, matern), a saved model, or a sum such as
        nugget(0.05) + spherical(partial_sill=0.59, range=900). What a sum leaves out is fitted.
        Default: the likeliest of several families. Co-kriging takes a model that it saved, or a sum
        without sills.
    output : out_json
        Save the model, to give as the variogram of a map.
    plot : out_plot
        The blocks, and the replicates of each parameter.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    target_crs : crs
        The CRS of the result. Default: the samples' if it is projected, or else one that suits their
        extent.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    categorical : covariate
        A covariate whose numbers are classes, such as rock types. May be repeated.
    terrain : raster
        A raster of heights. It adds four covariates: height, slope, curvature, and height above the
        ground around.
    mean : number
        Use simple kriging about this mean, which is on the transformed scale if there is one. For a
        trend's residuals, give 0.
    drift : linear | quadratic
        Use universal kriging, with this polynomial in the coordinates.
    trend : svr | polynomial | spline | median-polish
        Study the residuals of this trend; in Python also of any scikit-learn regressor.
    trend_axes : both | x | y | none
        The coordinates that the trend may use besides the covariates. Default: both.
    trend_degree : integer
        The degree of a polynomial trend. Default: 1.
    kernel : linear | poly | rbf | sigmoid
        The kernel of the SVR trend. Default: rbf, the Gaussian.
    svr_c : number
        The cost of a misfit; more bends the trend more. Default: tuned.
    svr_epsilon : number
        The misfit that costs nothing, in standard deviations. Default: tuned.
    svr_gamma : number
        The kernel's scale on standardised features. Default: tuned.
    svr_degree : integer
        The degree of the poly kernel. Default: tuned if C is, and otherwise 3.
    svr_constant : number
        The constant of the poly and sigmoid kernels. Default: tuned if C is, and otherwise 0.
    fit : reml | ml | ols | wls | wls-distance | gls
        Restricted or plain maximum likelihood, or least squares on the lags: ordinary, weighted by N /
        gamma² (wls) or by N / h² (wls-distance), or generalised. Default: wls if an estimator or lags
        are given; otherwise reml, or wls-distance where that is about as likely.
    estimator : matheron | cressie
        Matheron's classical estimator (the default), or Cressie and Hawkins's, which resists outliers.
    lag : distance
        The width of each lag. Default: 15 lags, finer near zero.
    max_lag : distance
        Where the lags end. Default: a third of the survey's diagonal.
    anisotropy : auto | fit | none
        Fit an azimuth and a ratio, fit them only if the data support it (auto), or do not. Default:
        auto if no variogram is named, and otherwise none. In three dimensions an ellipsoid is fitted
        unless this is none.
    nugget : number
        Hold the nugget at this value.
    partial_sill : number
        Hold the partial sill (the sill less the nugget) at this value.
    range : distance
        Hold the practical range, along the major axis, at this value.
    smoothness : number
        Hold the smoothness of a Matérn model at this value.
    azimuth : number
        Hold the direction of the longest range, clockwise from north.
    ratio : number
        Hold the shortest range over the longest.
    transform : none | log | box-cox | normal-score
        Interpolate skewed values on another scale; results come back as means in the data's units.
        Default: none, except that the automatic method chooses.
    offset : number
        Added before a log or Box-Cox transform. Default: 0, or chosen and stated if some values are not
        positive.
    box_cox_power : number
        The power of the Box-Cox transform. Default: fitted.
    decluster : flag
        Weight down crowded samples in the reported statistics and in normal scores.
    decluster_size : distance
        Decluster with cells of this size instead of a chosen one.
    trim : number
        Leave out this share of the samples from each tail, such as 0.03. Their rows are listed.
    top_cut : number
        Lower every sample above this value to it. The effect on the mean is reported.
    seed : integer
        Fixes the folds, subsamples and replicates.
    blocks : pair
        How many blocks the bootstrap cuts the survey into, west to east and south to north. Default:
        from the extent and the range.
    replicates : integer
        How often the blocks are resampled. Default: 1,000.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    """

def validate(
    input: Layer | PathLike[str],
    value: str,
    *,
    faults: Shapes | PathLike[str] | None = None,
    covariate: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    trend: Literal["svr", "polynomial", "spline", "median-polish"] | Regressor | None = None,
    variogram: VariogramLike | PathLike[str] | None = None,
    secondary_input: Layer | PathLike[str] | None = None,
    secondary: str | Iterable[str] | None = (),
    method: Literal["auto", "kriging", "svr-kriging", "rmls", "mls", "idw", "rbf", "lpi", "cokriging", "nearest"] | None = None,
    as_classes: bool | None = False,
    scheme: Literal["k-fold", "leave-one-out", "blocks", "groups", "test", "distance", "holes"] | None = None,
    output: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    target_crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    neighbors: int | Literal["all"] | None = None,
    min_neighbors: int | None = None,
    radius: float | None = None,
    sectors: int | None = None,
    search_azimuth: float | None = None,
    search_ratio: float | None = None,
    taper: bool | None = False,
    thinning: float | None = None,
    categorical: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    terrain: Raster | PathLike[str] | None = None,
    mean: float | None = None,
    drift: Literal["linear", "quadratic"] | None = None,
    trend_axes: Literal["both", "x", "y", "none"] | None = None,
    trend_degree: int | None = None,
    kernel: Literal["linear", "poly", "rbf", "sigmoid"] | None = None,
    svr_c: float | None = None,
    svr_epsilon: float | None = None,
    svr_gamma: float | None = None,
    svr_degree: int | None = None,
    svr_constant: float | None = None,
    fit: Literal["reml", "ml", "ols", "wls", "wls-distance", "gls"] | None = None,
    estimator: Literal["matheron", "cressie"] | None = None,
    lag: float | None = None,
    max_lag: float | None = None,
    anisotropy: Literal["auto", "fit", "none"] | None = None,
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    smoothness: float | None = None,
    azimuth: float | None = None,
    ratio: float | None = None,
    transform: Literal["none", "log", "box-cox", "normal-score"] | None = None,
    offset: float | None = None,
    box_cox_power: float | None = None,
    decluster: bool | None = False,
    decluster_size: float | None = None,
    trim: float | None = None,
    top_cut: float | None = None,
    seed: int | None = 0,
    blocks: Iterable[int] | None = None,
    replicates: int | None = None,
    secondary_transform: str | Iterable[str] | None = (),
    secondary_layer: str | None = None,
    secondary_crs: CrsLike | None = None,
    secondary_x: str | None = None,
    secondary_y: str | None = None,
    bootstrap: bool | None = False,
    degree: int | None = None,
    power: float | None = None,
    rbf_kernel: Literal["thin_plate_spline", "linear", "cubic", "quintic", "multiquadric", "inverse_multiquadric", "inverse_quadratic", "gaussian"] | None = None,
    rbf_smoothing: float | None = None,
    rbf_epsilon: float | None = None,
    rmls_gate: float | None = None,
    rmls_prior: float | None = None,
    rmls_decay: float | None = None,
    rmls_tolerance: float | None = None,
    rmls_threshold: float | None = None,
    rmls_start: int | None = None,
    rmls_published: bool | None = False,
    calibrate: bool | None = False,
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    choice: SavedChoice | PathLike[str] | None = None,
    part: str | Iterable[str] | None = (),
    z: str | None = None,
    hole: str | None = None,
    z_unit: Literal["m", "ft", "us-ft", "cm"] | None = None,
    max_per_hole: int | None = None,
    min_holes: int | None = None,
    octants: bool | None = False,
    search_plunge: float | None = None,
    search_roll: float | None = None,
    search_vertical_ratio: float | None = None,
    folds: int | None = None,
    fold_size: float | None = None,
    group: str | None = None,
    test: Layer | PathLike[str] | None = None,
    test_layer: str | None = None,
    refit: bool | None = False,
    keep_secondary: bool | None = False,
    summary: str | PathLike[str] | None = None,
) -> Scores:
    """Measure a method's accuracy on samples that it did not see. Everything is fitted again in each fold.
    Use the distance scheme on lines and clusters, since random folds then flatter every method.

    Returns a result whose ``table`` is a GeoDataFrame of residuals. The scores are in ``summary["validation"]``.

    Parameters
    ----------
    input : points
        A point layer, or a table with coordinate columns.
    value : field
        The column that holds the measured value.
    faults : lines
        A line layer. Samples on the far side of a line are not used.
    covariate : covariate
        A raster that helps to explain the value, or a column where no map is made. Kriging uses it as
        external drift. A pattern such as 'band_*' names several columns. May be repeated.
    trend : svr | polynomial | spline | median-polish
        The trend that is removed before kriging; in Python also any scikit-learn regressor. Default:
        svr.
    variogram : spherical | exponential | gaussian | matern
        A family to fit (spherical, exponential, gaussian, matern), a saved model, or a sum such as
        nugget(0.05) + spherical(partial_sill=0.59, range=900). What a sum leaves out is fitted.
        Default: the likeliest of several families. Co-kriging takes a model that it saved, or a sum
        without sills.
    secondary_input : points
        Another point layer or table, such as a sensor survey. A secondary is looked for here first, and
        then among the samples' columns. The row filter does not apply to it.
    secondary : field
        A column that goes with the value and was measured at more places, such as a cheaper assay or a
        sensor. Rows whose value is blank count too. May be repeated.
    method : auto | kriging | svr-kriging | rmls | mls | idw | rbf | lpi | cokriging | nearest
        How to interpolate. Default: auto, unless other options belong to one method.
    as_classes : flag
        The value is a class, such as a soil or rock type, in words or codes. The estimate is then the
        likeliest class, and its error the chance that it is wrong.
    scheme : k-fold | leave-one-out | blocks | groups | test | distance | holes
        What is held out: random folds, each sample in turn, spatial blocks, groups, a test layer,
        (distance) blocks sized so that samples lie as far from the rest as a map's cells do, or whole
        holes. Default: k-fold, or holes in three dimensions, unless a group column, a test layer or a
        block size is given.
    output : out_layer
        The held-out samples with their estimates and errors.
    plot : out_plot
        Observed against predicted, the errors on a map, and interval coverage.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    target_crs : crs
        The CRS of the result. Default: the samples' if it is projected, or else one that suits their
        extent.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    neighbors : count_or_all
        How many of the nearest samples each estimate uses, or all. Default: for kriging and rbf, all of
        up to 1,000 samples; otherwise 32 for kriging and rmls, 24 for mls and rbf, and 12 for idw and
        lpi. For cokriging it holds for each variable.
    min_neighbors : integer
        With fewer samples in reach there is no estimate. Default: 1.
    radius : distance
        Use only samples within this distance, along the major axis.
    sectors : integer
        Share the neighbours equally among this many sectors, usually 4 or 8, so that one line of
        samples cannot supply them all.
    search_azimuth : number
        The major axis of the search ellipse, clockwise from north. Default: the variogram's, or a
        circle.
    search_ratio : number
        The search ellipse's minor axis over its major axis.
    taper : flag
        Fade samples out toward the edge of the neighbourhood, which removes the seams between
        neighbourhoods.
    thinning : distance
        For readings along lines: use fewer of them the further away they are, down to one in each
        square of this side, so that the search reaches the next lines. Half their spacing suits.
        Default: none, except that the automatic method chooses.
    categorical : covariate
        A covariate whose numbers are classes, such as rock types. May be repeated.
    terrain : raster
        A raster of heights. It adds four covariates: height, slope, curvature, and height above the
        ground around.
    mean : number
        Use simple kriging about this mean, which is on the transformed scale if there is one. For a
        trend's residuals, give 0.
    drift : linear | quadratic
        Use universal kriging, with this polynomial in the coordinates.
    trend_axes : both | x | y | none
        The coordinates that the trend may use besides the covariates. Default: both.
    trend_degree : integer
        The degree of a polynomial trend. Default: 1.
    kernel : linear | poly | rbf | sigmoid
        The kernel of the SVR trend. Default: rbf, the Gaussian.
    svr_c : number
        The cost of a misfit; more bends the trend more. Default: tuned.
    svr_epsilon : number
        The misfit that costs nothing, in standard deviations. Default: tuned.
    svr_gamma : number
        The kernel's scale on standardised features. Default: tuned.
    svr_degree : integer
        The degree of the poly kernel. Default: tuned if C is, and otherwise 3.
    svr_constant : number
        The constant of the poly and sigmoid kernels. Default: tuned if C is, and otherwise 0.
    fit : reml | ml | ols | wls | wls-distance | gls
        Restricted or plain maximum likelihood, or least squares on the lags: ordinary, weighted by N /
        gamma² (wls) or by N / h² (wls-distance), or generalised. Default: wls if an estimator or lags
        are given; otherwise reml, or wls-distance where that is about as likely.
    estimator : matheron | cressie
        Matheron's classical estimator (the default), or Cressie and Hawkins's, which resists outliers.
    lag : distance
        The width of each lag. Default: 15 lags, finer near zero.
    max_lag : distance
        Where the lags end. Default: a third of the survey's diagonal.
    anisotropy : auto | fit | none
        Fit an azimuth and a ratio, fit them only if the data support it (auto), or do not. Default:
        auto if no variogram is named, and otherwise none. In three dimensions an ellipsoid is fitted
        unless this is none.
    nugget : number
        Hold the nugget at this value.
    partial_sill : number
        Hold the partial sill (the sill less the nugget) at this value.
    range : distance
        Hold the practical range, along the major axis, at this value.
    smoothness : number
        Hold the smoothness of a Matérn model at this value.
    azimuth : number
        Hold the direction of the longest range, clockwise from north.
    ratio : number
        Hold the shortest range over the longest.
    transform : none | log | box-cox | normal-score
        Interpolate skewed values on another scale; results come back as means in the data's units.
        Default: none, except that the automatic method chooses.
    offset : number
        Added before a log or Box-Cox transform. Default: 0, or chosen and stated if some values are not
        positive.
    box_cox_power : number
        The power of the Box-Cox transform. Default: fitted.
    decluster : flag
        Weight down crowded samples in the reported statistics and in normal scores.
    decluster_size : distance
        Decluster with cells of this size instead of a chosen one.
    trim : number
        Leave out this share of the samples from each tail, such as 0.03. Their rows are listed.
    top_cut : number
        Lower every sample above this value to it. The effect on the mean is reported.
    seed : integer
        Fixes the folds, subsamples and replicates.
    blocks : pair
        How many blocks the bootstrap cuts the survey into, west to east and south to north. Default:
        from the extent and the range.
    replicates : integer
        How often the blocks are resampled. Default: 1,000.
    secondary_transform : text
        none, log, box-cox or normal-score for every secondary, or for one as in zinc=log. Default: Box-
        Cox for a skewed one, or normal scores if that is not enough; none if the value is kriged
        skewed. May be repeated.
    secondary_layer : text
        The layer or sheet of the secondary readings.
    secondary_crs : crs
        The CRS of the secondary readings. Default: the layer's own; WGS 84 for longitude and latitude
        columns; otherwise the samples'.
    secondary_x : field
        Default: the layer's geometry, the samples' column, or else found by name.
    secondary_y : field
        Default: the layer's geometry, the samples' column, or else found by name.
    bootstrap : flag
        Correct the fitted variogram with the separate-block bootstrap.
    degree : integer
        The degree of the local polynomial. Default: tuned for rmls, 2 for mls and lpi, and the kernel's
        least for rbf.
    power : number
        Weights are 1 / distance to this power. Default: 2.
    rbf_kernel : thin_plate_spline | linear | cubic | quintic | multiquadric | inverse_multiquadric | inverse_quadratic | gaussian
        The radial function, as in SciPy. Default: thin_plate_spline.
    rbf_smoothing : number
        Above zero, the surface may miss the samples. Default: 0, unless close samples call for some.
    rbf_epsilon : number
        Distances are multiplied by this. Default: 1 / the sample spacing.
    rmls_gate : number
        Reject a sample that is this many robust standard errors from the local fit; 0 for none.
        Default: tuned.
    rmls_prior : number
        The pull toward a level surface; 0 for none. Default: tuned.
    rmls_decay : number
        How fast weights fall with distance; 0 for equal weights. Default: tuned.
    rmls_tolerance : number
        Stop adding samples when one cuts the fit's variance by less than this share; 0 for never.
        Default: tuned.
    rmls_threshold : number
        In place of the gate, reject a residual above this share of the values' standard deviation.
    rmls_start : integer
        How many samples are accepted untested. Default: 1, or as many as the polynomial has terms if
        there is no prior.
    rmls_published : flag
        Default to the paper's settings: degree 2, start 6, threshold 0.05, tolerance 0.05, no weights
        and no prior. They serve for comparison, and map poorly.
    calibrate : flag
        Measure standard errors and quantiles on held-out residuals, as the automatic method always
        does, and co-kriging with a model that it fits.
    lower_bound : number
        Raise lower estimates and quantiles to this value.
    upper_bound : number
        Lower higher estimates and quantiles to this value.
    choice : model
        Run a saved automatic choice again instead of choosing.
    part : field
        A column that makes up a whole with the value, as silt and clay do with sand. Every part is
        estimated, and they sum to the whole everywhere. May be repeated.
    z : field
        Work in three dimensions, with this column as the elevation; z also means the height of 3-D
        points. A column named like a depth counts downward. Default: heights are ignored.
    hole : field
        In three dimensions, the column that names each sample's hole or profile. Default: found by
        name, or else the samples that lie in a line are taken for a hole.
    z_unit : m | ft | us-ft | cm
        Elevations are converted from this to the unit of the CRS. Default: what the column's name or a
        vertical CRS states, or else the unit of the samples' own coordinates.
    max_per_hole : integer
        In three dimensions, use only this many of the nearest samples of any one hole. Default: no
        limit, except that kriging takes 48 samples, and 8 from a hole, unless the neighbours, sectors
        or octants are given.
    min_holes : integer
        With samples from fewer holes there is no estimate. Default: 1.
    octants : flag
        Take at most an eighth of the neighbours from each octant of the search ellipsoid.
    search_plunge : number
        How far the search ellipsoid's major axis points below the horizontal.
    search_roll : number
        The turn about that axis; positive tips the right-hand side down.
    search_vertical_ratio : number
        The search ellipsoid's third axis over its major axis. Default: the variogram's ellipsoid, or a
        sphere.
    folds : integer
        The number of folds. Default: 10, or one for each group.
    fold_size : distance
        The side of the blocks that are held out. Default: about four blocks to a fold.
    group : field
        Hold out together the samples that share this column's value.
    test : points
        A second layer with the same value column, which is only predicted. The row filter does not
        apply to it.
    test_layer : text
        The layer or sheet of the test samples.
    refit : flag
        In leave-one-out kriging, fit the variogram without each sample too. Every other case always
        refits.
    keep_secondary : flag
        Score estimates at places where the secondaries were measured. Otherwise a held-out sample keeps
        no reading nearer than those of a map's cells are.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    """

def compare(
    input: Layer | PathLike[str],
    value: str,
    *,
    faults: Shapes | PathLike[str] | None = None,
    covariate: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    trend: Literal["svr", "polynomial", "spline", "median-polish"] | Regressor | None = None,
    variogram: VariogramLike | PathLike[str] | None = None,
    secondary_input: Layer | PathLike[str] | None = None,
    secondary: str | Iterable[str] | None = (),
    scheme: Literal["k-fold", "leave-one-out", "blocks", "groups", "test", "distance", "holes"] | None = None,
    methods: Literal["auto", "kriging", "svr-kriging", "rmls", "mls", "idw", "rbf", "lpi", "cokriging", "nearest"] | Iterable[Literal["auto", "kriging", "svr-kriging", "rmls", "mls", "idw", "rbf", "lpi", "cokriging", "nearest"]] | None = ('kriging', 'rmls', 'idw', 'rbf', 'lpi'),
    output: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    target_crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    neighbors: int | Literal["all"] | None = None,
    min_neighbors: int | None = None,
    radius: float | None = None,
    sectors: int | None = None,
    search_azimuth: float | None = None,
    search_ratio: float | None = None,
    taper: bool | None = False,
    thinning: float | None = None,
    categorical: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    terrain: Raster | PathLike[str] | None = None,
    mean: float | None = None,
    drift: Literal["linear", "quadratic"] | None = None,
    trend_axes: Literal["both", "x", "y", "none"] | None = None,
    trend_degree: int | None = None,
    kernel: Literal["linear", "poly", "rbf", "sigmoid"] | None = None,
    svr_c: float | None = None,
    svr_epsilon: float | None = None,
    svr_gamma: float | None = None,
    svr_degree: int | None = None,
    svr_constant: float | None = None,
    fit: Literal["reml", "ml", "ols", "wls", "wls-distance", "gls"] | None = None,
    estimator: Literal["matheron", "cressie"] | None = None,
    lag: float | None = None,
    max_lag: float | None = None,
    anisotropy: Literal["auto", "fit", "none"] | None = None,
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    smoothness: float | None = None,
    azimuth: float | None = None,
    ratio: float | None = None,
    transform: Literal["none", "log", "box-cox", "normal-score"] | None = None,
    offset: float | None = None,
    box_cox_power: float | None = None,
    decluster: bool | None = False,
    decluster_size: float | None = None,
    trim: float | None = None,
    top_cut: float | None = None,
    seed: int | None = 0,
    blocks: Iterable[int] | None = None,
    replicates: int | None = None,
    secondary_transform: str | Iterable[str] | None = (),
    secondary_layer: str | None = None,
    secondary_crs: CrsLike | None = None,
    secondary_x: str | None = None,
    secondary_y: str | None = None,
    bootstrap: bool | None = False,
    degree: int | None = None,
    power: float | None = None,
    rbf_kernel: Literal["thin_plate_spline", "linear", "cubic", "quintic", "multiquadric", "inverse_multiquadric", "inverse_quadratic", "gaussian"] | None = None,
    rbf_smoothing: float | None = None,
    rbf_epsilon: float | None = None,
    rmls_gate: float | None = None,
    rmls_prior: float | None = None,
    rmls_decay: float | None = None,
    rmls_tolerance: float | None = None,
    rmls_threshold: float | None = None,
    rmls_start: int | None = None,
    rmls_published: bool | None = False,
    calibrate: bool | None = False,
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    choice: SavedChoice | PathLike[str] | None = None,
    z: str | None = None,
    hole: str | None = None,
    z_unit: Literal["m", "ft", "us-ft", "cm"] | None = None,
    max_per_hole: int | None = None,
    min_holes: int | None = None,
    octants: bool | None = False,
    search_plunge: float | None = None,
    search_roll: float | None = None,
    search_vertical_ratio: float | None = None,
    folds: int | None = None,
    fold_size: float | None = None,
    group: str | None = None,
    test: Layer | PathLike[str] | None = None,
    test_layer: str | None = None,
    refit: bool | None = False,
    keep_secondary: bool | None = False,
    summary: str | PathLike[str] | None = None,
) -> Scores:
    """Rank methods by their errors on the same held-out samples, and say which differences are within the
    noise. Use it to justify a choice of method.

    Returns a result whose ``table`` is a DataFrame of the methods, best first.

    Parameters
    ----------
    input : points
        A point layer, or a table with coordinate columns.
    value : field
        The column that holds the measured value.
    faults : lines
        A line layer. Samples on the far side of a line are not used.
    covariate : covariate
        A raster that helps to explain the value, or a column where no map is made. Kriging uses it as
        external drift. A pattern such as 'band_*' names several columns. May be repeated.
    trend : svr | polynomial | spline | median-polish
        The trend that is removed before kriging; in Python also any scikit-learn regressor. Default:
        svr.
    variogram : spherical | exponential | gaussian | matern
        A family to fit (spherical, exponential, gaussian, matern), a saved model, or a sum such as
        nugget(0.05) + spherical(partial_sill=0.59, range=900). What a sum leaves out is fitted.
        Default: the likeliest of several families. Co-kriging takes a model that it saved, or a sum
        without sills.
    secondary_input : points
        Another point layer or table, such as a sensor survey. A secondary is looked for here first, and
        then among the samples' columns. The row filter does not apply to it.
    secondary : field
        A column that goes with the value and was measured at more places, such as a cheaper assay or a
        sensor. Rows whose value is blank count too. May be repeated.
    scheme : k-fold | leave-one-out | blocks | groups | test | distance | holes
        What is held out: random folds, each sample in turn, spatial blocks, groups, a test layer,
        (distance) blocks sized so that samples lie as far from the rest as a map's cells do, or whole
        holes. Default: k-fold, or holes in three dimensions, unless a group column, a test layer or a
        block size is given.
    methods : auto | kriging | svr-kriging | rmls | mls | idw | rbf | lpi | cokriging | nearest
        The methods to compare. An option applies to those of them that take it. With a secondary, the
        default gains cokriging. In three dimensions it is kriging, idw and nearest.
    output : out_table
        The table of methods and scores.
    plot : out_plot
        RMSE and MAE of each method.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    target_crs : crs
        The CRS of the result. Default: the samples' if it is projected, or else one that suits their
        extent.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    neighbors : count_or_all
        How many of the nearest samples each estimate uses, or all. Default: for kriging and rbf, all of
        up to 1,000 samples; otherwise 32 for kriging and rmls, 24 for mls and rbf, and 12 for idw and
        lpi. For cokriging it holds for each variable.
    min_neighbors : integer
        With fewer samples in reach there is no estimate. Default: 1.
    radius : distance
        Use only samples within this distance, along the major axis.
    sectors : integer
        Share the neighbours equally among this many sectors, usually 4 or 8, so that one line of
        samples cannot supply them all.
    search_azimuth : number
        The major axis of the search ellipse, clockwise from north. Default: the variogram's, or a
        circle.
    search_ratio : number
        The search ellipse's minor axis over its major axis.
    taper : flag
        Fade samples out toward the edge of the neighbourhood, which removes the seams between
        neighbourhoods.
    thinning : distance
        For readings along lines: use fewer of them the further away they are, down to one in each
        square of this side, so that the search reaches the next lines. Half their spacing suits.
        Default: none, except that the automatic method chooses.
    categorical : covariate
        A covariate whose numbers are classes, such as rock types. May be repeated.
    terrain : raster
        A raster of heights. It adds four covariates: height, slope, curvature, and height above the
        ground around.
    mean : number
        Use simple kriging about this mean, which is on the transformed scale if there is one. For a
        trend's residuals, give 0.
    drift : linear | quadratic
        Use universal kriging, with this polynomial in the coordinates.
    trend_axes : both | x | y | none
        The coordinates that the trend may use besides the covariates. Default: both.
    trend_degree : integer
        The degree of a polynomial trend. Default: 1.
    kernel : linear | poly | rbf | sigmoid
        The kernel of the SVR trend. Default: rbf, the Gaussian.
    svr_c : number
        The cost of a misfit; more bends the trend more. Default: tuned.
    svr_epsilon : number
        The misfit that costs nothing, in standard deviations. Default: tuned.
    svr_gamma : number
        The kernel's scale on standardised features. Default: tuned.
    svr_degree : integer
        The degree of the poly kernel. Default: tuned if C is, and otherwise 3.
    svr_constant : number
        The constant of the poly and sigmoid kernels. Default: tuned if C is, and otherwise 0.
    fit : reml | ml | ols | wls | wls-distance | gls
        Restricted or plain maximum likelihood, or least squares on the lags: ordinary, weighted by N /
        gamma² (wls) or by N / h² (wls-distance), or generalised. Default: wls if an estimator or lags
        are given; otherwise reml, or wls-distance where that is about as likely.
    estimator : matheron | cressie
        Matheron's classical estimator (the default), or Cressie and Hawkins's, which resists outliers.
    lag : distance
        The width of each lag. Default: 15 lags, finer near zero.
    max_lag : distance
        Where the lags end. Default: a third of the survey's diagonal.
    anisotropy : auto | fit | none
        Fit an azimuth and a ratio, fit them only if the data support it (auto), or do not. Default:
        auto if no variogram is named, and otherwise none. In three dimensions an ellipsoid is fitted
        unless this is none.
    nugget : number
        Hold the nugget at this value.
    partial_sill : number
        Hold the partial sill (the sill less the nugget) at this value.
    range : distance
        Hold the practical range, along the major axis, at this value.
    smoothness : number
        Hold the smoothness of a Matérn model at this value.
    azimuth : number
        Hold the direction of the longest range, clockwise from north.
    ratio : number
        Hold the shortest range over the longest.
    transform : none | log | box-cox | normal-score
        Interpolate skewed values on another scale; results come back as means in the data's units.
        Default: none, except that the automatic method chooses.
    offset : number
        Added before a log or Box-Cox transform. Default: 0, or chosen and stated if some values are not
        positive.
    box_cox_power : number
        The power of the Box-Cox transform. Default: fitted.
    decluster : flag
        Weight down crowded samples in the reported statistics and in normal scores.
    decluster_size : distance
        Decluster with cells of this size instead of a chosen one.
    trim : number
        Leave out this share of the samples from each tail, such as 0.03. Their rows are listed.
    top_cut : number
        Lower every sample above this value to it. The effect on the mean is reported.
    seed : integer
        Fixes the folds, subsamples and replicates.
    blocks : pair
        How many blocks the bootstrap cuts the survey into, west to east and south to north. Default:
        from the extent and the range.
    replicates : integer
        How often the blocks are resampled. Default: 1,000.
    secondary_transform : text
        none, log, box-cox or normal-score for every secondary, or for one as in zinc=log. Default: Box-
        Cox for a skewed one, or normal scores if that is not enough; none if the value is kriged
        skewed. May be repeated.
    secondary_layer : text
        The layer or sheet of the secondary readings.
    secondary_crs : crs
        The CRS of the secondary readings. Default: the layer's own; WGS 84 for longitude and latitude
        columns; otherwise the samples'.
    secondary_x : field
        Default: the layer's geometry, the samples' column, or else found by name.
    secondary_y : field
        Default: the layer's geometry, the samples' column, or else found by name.
    bootstrap : flag
        Correct the fitted variogram with the separate-block bootstrap.
    degree : integer
        The degree of the local polynomial. Default: tuned for rmls, 2 for mls and lpi, and the kernel's
        least for rbf.
    power : number
        Weights are 1 / distance to this power. Default: 2.
    rbf_kernel : thin_plate_spline | linear | cubic | quintic | multiquadric | inverse_multiquadric | inverse_quadratic | gaussian
        The radial function, as in SciPy. Default: thin_plate_spline.
    rbf_smoothing : number
        Above zero, the surface may miss the samples. Default: 0, unless close samples call for some.
    rbf_epsilon : number
        Distances are multiplied by this. Default: 1 / the sample spacing.
    rmls_gate : number
        Reject a sample that is this many robust standard errors from the local fit; 0 for none.
        Default: tuned.
    rmls_prior : number
        The pull toward a level surface; 0 for none. Default: tuned.
    rmls_decay : number
        How fast weights fall with distance; 0 for equal weights. Default: tuned.
    rmls_tolerance : number
        Stop adding samples when one cuts the fit's variance by less than this share; 0 for never.
        Default: tuned.
    rmls_threshold : number
        In place of the gate, reject a residual above this share of the values' standard deviation.
    rmls_start : integer
        How many samples are accepted untested. Default: 1, or as many as the polynomial has terms if
        there is no prior.
    rmls_published : flag
        Default to the paper's settings: degree 2, start 6, threshold 0.05, tolerance 0.05, no weights
        and no prior. They serve for comparison, and map poorly.
    calibrate : flag
        Measure standard errors and quantiles on held-out residuals, as the automatic method always
        does, and co-kriging with a model that it fits.
    lower_bound : number
        Raise lower estimates and quantiles to this value.
    upper_bound : number
        Lower higher estimates and quantiles to this value.
    choice : model
        Run a saved automatic choice again instead of choosing.
    z : field
        Work in three dimensions, with this column as the elevation; z also means the height of 3-D
        points. A column named like a depth counts downward. Default: heights are ignored.
    hole : field
        In three dimensions, the column that names each sample's hole or profile. Default: found by
        name, or else the samples that lie in a line are taken for a hole.
    z_unit : m | ft | us-ft | cm
        Elevations are converted from this to the unit of the CRS. Default: what the column's name or a
        vertical CRS states, or else the unit of the samples' own coordinates.
    max_per_hole : integer
        In three dimensions, use only this many of the nearest samples of any one hole. Default: no
        limit, except that kriging takes 48 samples, and 8 from a hole, unless the neighbours, sectors
        or octants are given.
    min_holes : integer
        With samples from fewer holes there is no estimate. Default: 1.
    octants : flag
        Take at most an eighth of the neighbours from each octant of the search ellipsoid.
    search_plunge : number
        How far the search ellipsoid's major axis points below the horizontal.
    search_roll : number
        The turn about that axis; positive tips the right-hand side down.
    search_vertical_ratio : number
        The search ellipsoid's third axis over its major axis. Default: the variogram's ellipsoid, or a
        sphere.
    folds : integer
        The number of folds. Default: 10, or one for each group.
    fold_size : distance
        The side of the blocks that are held out. Default: about four blocks to a fold.
    group : field
        Hold out together the samples that share this column's value.
    test : points
        A second layer with the same value column, which is only predicted. The row filter does not
        apply to it.
    test_layer : text
        The layer or sheet of the test samples.
    refit : flag
        In leave-one-out kriging, fit the variogram without each sample too. Every other case always
        refits.
    keep_secondary : flag
        Score estimates at places where the secondaries were measured. Otherwise a held-out sample keeps
        no reading nearer than those of a map's cells are.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    """

def composite(
    input: Layer | PathLike[str],
    value: str | Iterable[str],
    *,
    collars: Layer | PathLike[str],
    surveys: Layer | PathLike[str] | None = None,
    lithology: Layer | PathLike[str] | None = None,
    domain: str | None = None,
    density: str | None = None,
    length: float | None = None,
    bench_height: float | None = None,
    bench_floor: float | None = None,
    by_unit: bool | None = False,
    unit: str | Iterable[str] | None = (),
    top_cut: str | float | Iterable[str | float] | None = (),
    unsampled: Literal["ignore", "zero"] | None = 'ignore',
    output: str | PathLike[str] | None = None,
    traces: str | PathLike[str] | None = None,
    intercepts: str | PathLike[str] | None = None,
    report: str | PathLike[str] | None = None,
    threads: int | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    bad_rows: Literal["refuse", "skip"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    dip_down: Literal["positive", "negative", "zero"] | None = None,
    azimuth_correction: float | None = 0,
    depth_unit: Literal["m", "ft", "us-ft", "cm"] | None = None,
    elevation_unit: Literal["m", "ft", "us-ft", "cm"] | None = None,
    grid_unit: Literal["m", "ft", "us-ft", "cm"] | None = None,
    crs: CrsLike | None = None,
    target_crs: CrsLike | None = None,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    hole: str | None = None,
    from_depth: str | None = None,
    to_depth: str | None = None,
    collar_hole: str | None = None,
    x: str | None = None,
    y: str | None = None,
    z: str | None = None,
    survey_hole: str | None = None,
    survey_depth: str | None = None,
    azimuth: str | None = None,
    dip: str | None = None,
    lithology_hole: str | None = None,
    lithology_from: str | None = None,
    lithology_to: str | None = None,
    unit_dip: float | None = None,
    unit_dip_direction: float | None = None,
    min_coverage: float | None = 0.5,
    remainder: Literal["merge", "keep", "drop", "spread"] | None = 'merge',
    summary: str | PathLike[str] | None = None,
    checks: str | PathLike[str] | None = None,
) -> Composites:
    """Turn collar, survey and assay tables into composites in three dimensions. It checks and repairs the
    tables, follows each hole by minimum curvature, and averages by length, bench or rock unit. Its
    intercepts give one row a hole for a seam or a bench, ready to map.

    Returns a result with the composites as ``table``, a GeoDataFrame if there is a CRS; and with ``traces``,
    ``checks`` and, for a unit or a bench, ``intercepts``.

    Parameters
    ----------
    input : points
        A table of intervals: hole, from, to and the values.
    value : field
        The column to composite. Repeat it for several.
    collars : points
        A table or a point layer: hole, x, y, z, and perhaps one azimuth and dip.
    surveys : points
        A table of hole, depth, azimuth and dip. With no survey a hole follows its collar's dip, or is
        vertical.
    lithology : points
        A table of hole, from, to and a rock code. No composite crosses a contact.
    domain : field
        The column of rock codes: in the lithology table, where it is found by name, or else among the
        assays.
    density : field
        Weight by this column as well as by length. Where it is blank, the mean of the rock unit stands
        in.
    length : number
        Composite by this length down the hole, from the collar or a contact, in the unit of the depths.
        Default: the length at which most core was assayed.
    bench_height : number
        Composite by level benches of this height, in the map's units.
    bench_floor : number
        The elevation of one bench's floor. The others are counted from it, and the intercepts are of
        this bench. Default: floors at multiples of the height.
    by_unit : flag
        Make one composite each time a hole passes through a rock unit.
    unit : text
        The rock code that the intercepts are of. Several codes, such as a seam's plies, count as one
        unit.
    top_cut : text
        Cap the assays at this grade before compositing. With several values, name each: CU=2.5.
    unsampled : ignore | zero
        Whether gaps and blank assays are left out of a composite's mean, or count as zero.
    output : out_layer
        The composites, as 3-D points or a table.
    traces : out_layer
        A 3-D line along each hole.
    intercepts : out_layer
        One row a hole, to map: the top, base, thickness, grade and accumulation of a unit, of a bench,
        or with neither of the whole hole.
    report : out_html
        The database checks, a plan, sections, and the grades before and after compositing.
    threads : integer
        Number of processor cores to use. Default: all.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or no result.
        Default: itself if negatives are many and varied; else a limit if it is small beside the other
        values; else no result.
    bad_rows : refuse | skip
        What to do with an interval that ends before it starts, or whose hole has no collar: stop and
        list them, or leave them out with a warning.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    dip_down : positive | negative | zero
        Whether a hole that goes straight down has a positive dip (90), a negative one (-90), or zero
        (an inclination from the vertical). Default: the sign that most holes have.
    azimuth_correction : number
        Add this to every azimuth, to turn magnetic or true north onto the grid's.
    depth_unit : m | ft | us-ft | cm
        The unit of depths down the hole. Default: what the column's name states, or else the collars'
        unit.
    elevation_unit : m | ft | us-ft | cm
        The unit of the collars' elevations. Default: what the column's name states, or else that of x
        and y.
    grid_unit : m | ft | us-ft | cm
        The unit of x and y where the collars have no CRS. It is needed only if depths are in another.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    target_crs : crs
        The projected CRS of the results. Default: the collars' if it is projected, or else one that
        suits them.
    strays : refuse | drop | keep
        What to do with the odd collar that lies very far from all others.
    hole : field
        The column of hole names among the assays. Default: found by name.
    from_depth : field
        The column of depths at which assays start. Default: found by name.
    to_depth : field
        The column of depths at which assays end. Default: found by name.
    collar_hole : field
        The column of hole names among the collars. Default: found by name.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    z : field
        The column of the collars' elevations. Default: found by name.
    survey_hole : field
        The column of hole names among the surveys. Default: found by name.
    survey_depth : field
        The column of the stations' depths. Default: found by name.
    azimuth : field
        The column of azimuths, among the collars if there are no surveys. Default: found by name.
    dip : field
        The column of dips, among the collars if there are no surveys. Default: found by name.
    lithology_hole : field
        The column of hole names in the lithology table. Default: found by name.
    lithology_from : field
        The column of depths at which rocks start. Default: found by name.
    lithology_to : field
        The column of depths at which rocks end. Default: found by name.
    unit_dip : number
        With the dip direction, corrects the top, base and thickness in inclined holes, and adds
        true_thickness. Default: level.
    unit_dip_direction : number
        The azimuth toward which the unit descends.
    min_coverage : number
        The share of a composite's length that must be assayed for it to have a value.
    remainder : merge | keep | drop | spread
        What becomes of the piece left at a contact or the end of a hole: merged with the composite
        above if it is under half the length; kept; dropped if it is under half; or spread evenly over
        the run.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    checks : out_table
        List every row that was repaired, doubted or left out, with the reason.
    """

def profiles(
    input: Layer | PathLike[str],
    value: str | Iterable[str],
    *,
    depths: float | Iterable[float] | None = (0, 5, 15, 30, 60, 100, 200),
    fit: Literal["spline", "average"] | None = 'spline',
    bulk_density: str | None = None,
    output: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
    threads: int | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    bad_rows: Literal["refuse", "skip"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    smoothing: float | None = 0.1,
    min_coverage: float | None = 0.5,
    coarse_fragments: str | None = None,
    concentration_unit: Literal["percent", "g/kg", "mg/kg"] | None = None,
    depth_unit: Literal["cm", "m", "mm", "in", "ft"] | None = None,
    profile: str | None = None,
    top: str | None = None,
    bottom: str | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    summary: str | PathLike[str] | None = None,
    checks: str | PathLike[str] | None = None,
) -> Profiles:
    """Turn soil horizons of any thickness into values and stocks at standard depths. The result has a row
    for each profile, and one map command makes a raster of each depth.

    Returns a result whose ``table`` has a row for each profile, and whose ``columns`` name the layers in it.

    Parameters
    ----------
    input : points
        A table or a point layer with a row for each horizon.
    value : field
        The column of a soil property. Repeat it for several.
    depths : number
        The boundaries of the layers to estimate.
    fit : spline | average
        The equal-area spline, for a property that changes gradually; or the average of the horizons by
        thickness, for one that changes at their boundaries.
    bulk_density : field
        The fine earth's bulk density, in g/cm³ or kg/m³. It adds stocks in t/ha.
    output : out_layer
        A row for each profile and a column for each layer, to map.
    plot : out_plot
        The horizons, the fit and the layers of a spread of the profiles.
    threads : integer
        Number of processor cores to use. Default: all.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or no result.
        Default: itself if negatives are many and varied; else a limit if it is small beside the other
        values; else no result.
    bad_rows : refuse | skip
        What to do with a horizon that ends before it starts: stop and list them, or leave them out with
        a warning.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    smoothing : number
        The spline's lambda, for depths in centimetres. At 0 it keeps every horizon's mean exactly.
    min_coverage : number
        The share of a layer that a profile must reach for the layer to have a value. A stock needs all
        of it.
    coarse_fragments : field
        The percentage of the volume that is stones, which holds no stock.
    concentration_unit : percent | g/kg | mg/kg
        The unit of the values, for stocks. Default: what each column's name states.
    depth_unit : cm | m | mm | in | ft
        Default: what the table states; else metres if no depth passes 3; else centimetres.
    profile : field
        The column that names each profile. Default: found by name, or else each location is a profile.
    top : field
        The column of upper depths, or of text such as 0 - 12. Default: found by name.
    bottom : field
        The column of lower depths. Default: found by name.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    checks : out_table
        List every row that was repaired, doubted or left out, with the reason.
    """

def blocks(
    input: Layer | PathLike[str],
    value: str,
    *,
    faults: Shapes | PathLike[str] | None = None,
    variogram: VariogramLike | PathLike[str] | None = None,
    z: str | None = None,
    top: Raster | PathLike[str] | None = None,
    secondary_input: Layer | PathLike[str] | None = None,
    secondary: str | Iterable[str] | None = (),
    cell_size: Iterable[float] | None = None,
    extent: Iterable[float] | None = None,
    mask: Shapes | PathLike[str] | None = None,
    footprint: bool | None = False,
    method: Literal["kriging", "idw", "nearest", "auto", "cokriging"] | None = 'kriging',
    output: str | PathLike[str] | None = None,
    error: str | PathLike[str] | None = None,
    table: str | PathLike[str] | None = None,
    report: str | PathLike[str] | None = None,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    target_crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    neighbors: int | Literal["all"] | None = None,
    min_neighbors: int | None = None,
    radius: float | None = None,
    sectors: int | None = None,
    search_azimuth: float | None = None,
    search_ratio: float | None = None,
    taper: bool | None = False,
    thinning: float | None = None,
    fit: Literal["reml", "ml", "ols", "wls", "wls-distance", "gls"] | None = None,
    estimator: Literal["matheron", "cressie"] | None = None,
    lag: float | None = None,
    max_lag: float | None = None,
    anisotropy: Literal["auto", "fit", "none"] | None = None,
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    smoothness: float | None = None,
    azimuth: float | None = None,
    ratio: float | None = None,
    transform: Literal["none", "log", "box-cox", "normal-score"] | None = None,
    offset: float | None = None,
    box_cox_power: float | None = None,
    decluster: bool | None = False,
    decluster_size: float | None = None,
    trim: float | None = None,
    top_cut: float | None = None,
    seed: int | None = 0,
    hole: str | None = None,
    z_unit: Literal["m", "ft", "us-ft", "cm"] | None = None,
    max_per_hole: int | None = None,
    min_holes: int | None = None,
    octants: bool | None = False,
    search_plunge: float | None = None,
    search_roll: float | None = None,
    search_vertical_ratio: float | None = None,
    base: Raster | PathLike[str] | None = None,
    domain: str | None = None,
    domain_polygons: Layer | PathLike[str] | None = None,
    domain_polygon_field: str | None = None,
    domain_surface: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    domain_names: str | Iterable[str] | None = (),
    domain_table: Layer | PathLike[str] | None = None,
    secondary_transform: str | Iterable[str] | None = (),
    secondary_layer: str | None = None,
    secondary_crs: CrsLike | None = None,
    secondary_x: str | None = None,
    secondary_y: str | None = None,
    hull: bool | None = False,
    all_touched: bool | None = False,
    max_distance: float | None = None,
    mean: float | None = None,
    drift: Literal["linear", "quadratic"] | None = None,
    power: float | None = None,
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    domain_variograms: str | None = None,
    pass_radii: float | Iterable[float] | None = (),
    pass_min_neighbors: int | Iterable[int] | None = (),
    pass_min_holes: int | Iterable[int] | None = (),
    quantiles: float | Iterable[float] | None = (),
    exceed: float | Iterable[float] | None = (),
    no_validation: bool | None = False,
    composite_summary: SavedSummary | PathLike[str] | None = None,
    scheduler: Scheduler | None = None,
    diagnostics: bool | None = False,
    summary: str | PathLike[str] | None = None,
    vtk: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
    save_variogram: str | PathLike[str] | None = None,
) -> BlockModel:
    """Estimate a 3-D block model from composites, with each block's standard error and diagnostics. Use it
    for a deposit that is too thick for one map. It takes domains with hard boundaries, search passes,
    and a topography.

    Returns a BlockModel, with arrays such as ``estimate`` and the centroids as ``table``.

    Parameters
    ----------
    input : points
        A point layer, or a table with coordinate columns.
    value : field
        The column that holds the measured value.
    faults : lines
        A line layer. Samples on the far side of a line are not used.
    variogram : spherical | exponential | gaussian | matern
        A family to fit (spherical, exponential, gaussian, matern), a saved model, or a sum such as
        nugget(0.05) + spherical(partial_sill=0.59, range=900). What a sum leaves out is fitted.
        Default: the likeliest of several families. Co-kriging takes a model that it saved, or a sum
        without sills.
    z : field
        The column of elevations. A column named like a depth counts downward. Default: z, or the height
        of 3-D points.
    top : raster
        A raster of the ground or of a roof, in the unit of the samples' elevations. Blocks above it are
        left out.
    secondary_input : points
        Another point layer or table, such as a sensor survey. A secondary is looked for here first, and
        then among the samples' columns. The row filter does not apply to it.
    secondary : field
        A column that goes with the value and was measured at more places, such as a cheaper assay or a
        sensor. Rows whose value is blank count too. May be repeated.
    cell_size : sides
        The sides of a block: east, north and up. Default: round numbers near half the spacing of the
        holes, and two samples high.
    extent : box
        The model's origin and its opposite corner, as XMIN YMIN ZMIN XMAX YMAX ZMAX. It grows east,
        north and up to whole blocks. Default: around the outline or the samples, on multiples of the
        block size.
    mask : polygons
        A polygon layer in any CRS. Blocks outside it in plan are left out.
    footprint : flag
        Leave out the blocks beyond about half a hole spacing from the drilling in plan.
    method : kriging | idw | nearest | auto | cokriging
        Block kriging; inverse distance or the nearest sample at each centroid, as checks; the automatic
        blend, averaged over each block, which is much slower; or block co-kriging, with secondary
        variables.
    output : out_raster
        The model: a .tif with a band for each level, from the top down; a .csv of centroids; or a .vti
        for ParaView.
    error : out_raster
        A GeoTIFF of the blocks' standard errors.
    table : out_table
        A CSV with a row for each block: its size, its estimate and its diagnostics.
    report : out_html
        One page with the samples, variograms, plans, sections, swath plots and parameters.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    target_crs : crs
        The CRS of the result. Default: the samples' if it is projected, or else one that suits their
        extent.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    neighbors : count_or_all
        How many of the nearest samples each estimate uses, or all. Default: for kriging and rbf, all of
        up to 1,000 samples; otherwise 32 for kriging and rmls, 24 for mls and rbf, and 12 for idw and
        lpi. For cokriging it holds for each variable.
    min_neighbors : integer
        With fewer samples in reach there is no estimate. Default: 1.
    radius : distance
        Use only samples within this distance, along the major axis.
    sectors : integer
        Share the neighbours equally among this many sectors, usually 4 or 8, so that one line of
        samples cannot supply them all.
    search_azimuth : number
        The major axis of the search ellipse, clockwise from north. Default: the variogram's, or a
        circle.
    search_ratio : number
        The search ellipse's minor axis over its major axis.
    taper : flag
        Fade samples out toward the edge of the neighbourhood, which removes the seams between
        neighbourhoods.
    thinning : distance
        For readings along lines: use fewer of them the further away they are, down to one in each
        square of this side, so that the search reaches the next lines. Half their spacing suits.
        Default: none, except that the automatic method chooses.
    fit : reml | ml | ols | wls | wls-distance | gls
        Restricted or plain maximum likelihood, or least squares on the lags: ordinary, weighted by N /
        gamma² (wls) or by N / h² (wls-distance), or generalised. Default: wls if an estimator or lags
        are given; otherwise reml, or wls-distance where that is about as likely.
    estimator : matheron | cressie
        Matheron's classical estimator (the default), or Cressie and Hawkins's, which resists outliers.
    lag : distance
        The width of each lag. Default: 15 lags, finer near zero.
    max_lag : distance
        Where the lags end. Default: a third of the survey's diagonal.
    anisotropy : auto | fit | none
        Fit an azimuth and a ratio, fit them only if the data support it (auto), or do not. Default:
        auto if no variogram is named, and otherwise none. In three dimensions an ellipsoid is fitted
        unless this is none.
    nugget : number
        Hold the nugget at this value.
    partial_sill : number
        Hold the partial sill (the sill less the nugget) at this value.
    range : distance
        Hold the practical range, along the major axis, at this value.
    smoothness : number
        Hold the smoothness of a Matérn model at this value.
    azimuth : number
        Hold the direction of the longest range, clockwise from north.
    ratio : number
        Hold the shortest range over the longest.
    transform : none | log | box-cox | normal-score
        Interpolate skewed values on another scale; results come back as means in the data's units.
        Default: none, except that the automatic method chooses.
    offset : number
        Added before a log or Box-Cox transform. Default: 0, or chosen and stated if some values are not
        positive.
    box_cox_power : number
        The power of the Box-Cox transform. Default: fitted.
    decluster : flag
        Weight down crowded samples in the reported statistics and in normal scores.
    decluster_size : distance
        Decluster with cells of this size instead of a chosen one.
    trim : number
        Leave out this share of the samples from each tail, such as 0.03. Their rows are listed.
    top_cut : number
        Lower every sample above this value to it. The effect on the mean is reported.
    seed : integer
        Fixes the folds, subsamples and replicates.
    hole : field
        In three dimensions, the column that names each sample's hole or profile. Default: found by
        name, or else the samples that lie in a line are taken for a hole.
    z_unit : m | ft | us-ft | cm
        Elevations are converted from this to the unit of the CRS. Default: what the column's name or a
        vertical CRS states, or else the unit of the samples' own coordinates.
    max_per_hole : integer
        In three dimensions, use only this many of the nearest samples of any one hole. Default: no
        limit, except that kriging takes 48 samples, and 8 from a hole, unless the neighbours, sectors
        or octants are given.
    min_holes : integer
        With samples from fewer holes there is no estimate. Default: 1.
    octants : flag
        Take at most an eighth of the neighbours from each octant of the search ellipsoid.
    search_plunge : number
        How far the search ellipsoid's major axis points below the horizontal.
    search_roll : number
        The turn about that axis; positive tips the right-hand side down.
    search_vertical_ratio : number
        The search ellipsoid's third axis over its major axis. Default: the variogram's ellipsoid, or a
        sphere.
    base : raster
        A raster of a floor, in the same unit. Blocks below it are left out.
    domain : field
        Treat each value of this column apart, with its own samples and variogram. Unless polygons,
        surfaces or a table say where the domains lie, a place takes the domain of the nearest sample.
    domain_polygons : points
        Each polygon of this layer is a domain. In three dimensions, columns such as zmin and zmax limit
        it to a bench. Samples take their domain from it too, unless a column gives theirs.
    domain_polygon_field : field
        Polygons with the same name are one domain. Default: the domain field, or else each by its row.
    domain_surface : raster
        A raster of the elevation of a contact between two domains, from the top down. May be repeated.
    domain_names : text
        The domains that the surfaces part, from the top down: one more than there are surfaces.
        Default: 1, 2, 3 and so on.
    domain_table : points
        The centroids of a regular geological model, with x, y, z and a column named as the domain
        field. Its blocks need not be the same as these.
    secondary_transform : text
        none, log, box-cox or normal-score for every secondary, or for one as in zinc=log. Default: Box-
        Cox for a skewed one, or normal scores if that is not enough; none if the value is kriged
        skewed. May be repeated.
    secondary_layer : text
        The layer or sheet of the secondary readings.
    secondary_crs : crs
        The CRS of the secondary readings. Default: the layer's own; WGS 84 for longitude and latitude
        columns; otherwise the samples'.
    secondary_x : field
        Default: the layer's geometry, the samples' column, or else found by name.
    secondary_y : field
        Default: the layer's geometry, the samples' column, or else found by name.
    hull : flag
        Leave out the blocks outside the samples' convex hull in plan.
    all_touched : flag
        Keep each block that the outline or a surface cuts, wherever its centroid lies, with the share
        of it that is inside.
    max_distance : distance
        Give no estimate further than this from the nearest sample.
    mean : number
        Use simple kriging about this mean.
    drift : linear | quadratic
        Use universal kriging, with this polynomial in the coordinates.
    power : number
        Weights are 1 / distance to this power. Default: 2.
    lower_bound : number
        Raise lower estimates and quantiles to this value.
    upper_bound : number
        Lower higher estimates and quantiles to this value.
    domain_variograms : text
        For each domain that has one of its own, its name, = and a variogram, parted by semicolons:
        OXIDE=oxide.json; FRESH=spherical. The others take the variogram, or fit their own.
    pass_radii : distance
        The search radius of each pass, along the major axis. A block is estimated in the first pass
        that finds enough samples and holes, and records it.
    pass_min_neighbors : integer
        One number for each pass.
    pass_min_holes : integer
        One number for each pass.
    quantiles : number
        Probabilities such as 0.05,0.95. They add q05, q95 and so on: columns, or rasters named after
        the model.
    exceed : number
        Cut-offs such as 0.5. Each adds the probability that a block is richer, as above_0.5: a column,
        or a raster named after the model.
    no_validation : flag
        Leave the accuracy out of the report. It takes five more fits of each domain.
    composite_summary : model
        The summary that composite wrote for these samples; in Python also its result's summary. The
        report then opens with the database and its checks.
    scheduler : scheduler
        Send the tiles to the Dask cluster at this address; in Python also a Client.
    diagnostics : flag
        Write each diagnostic as a GeoTIFF too, named after the model: model_pass.tif, model_slope.tif
        and so on.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    vtk : out_layer
        The same as VTK image data.
    plot : out_plot
        A bench and three sections, with the holes.
    save_variogram : out_json
        Save the model; with domains, one for each, named after it.
    """

def simulate(
    input: Layer | PathLike[str],
    value: str,
    *,
    faults: Shapes | PathLike[str] | None = None,
    covariate: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    variogram: VariogramLike | PathLike[str] | None = None,
    cell_size: float | None = None,
    extent: Iterable[float] | None = None,
    mask: Shapes | PathLike[str] | None = None,
    hull: bool | None = False,
    footprint: bool | None = False,
    block: bool | None = False,
    cutoffs: float | Iterable[float] | None = (),
    density: float | None = None,
    thickness: float | None = None,
    realizations: int | None = 100,
    grade_tonnage: str | PathLike[str] | None = None,
    output: str | PathLike[str] | None = None,
    estimate: str | PathLike[str] | None = None,
    report: str | PathLike[str] | None = None,
    threads: int | None = None,
    neighbors: int | Literal["all"] | None = None,
    min_neighbors: int | None = None,
    radius: float | None = None,
    sectors: int | None = None,
    search_azimuth: float | None = None,
    search_ratio: float | None = None,
    taper: bool | None = False,
    thinning: float | None = None,
    categorical: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    terrain: Raster | PathLike[str] | None = None,
    mean: float | None = None,
    drift: Literal["linear", "quadratic"] | None = None,
    trend: Literal["svr", "polynomial", "spline", "median-polish"] | Regressor | None = None,
    trend_axes: Literal["both", "x", "y", "none"] | None = None,
    trend_degree: int | None = None,
    kernel: Literal["linear", "poly", "rbf", "sigmoid"] | None = None,
    svr_c: float | None = None,
    svr_epsilon: float | None = None,
    svr_gamma: float | None = None,
    svr_degree: int | None = None,
    svr_constant: float | None = None,
    fit: Literal["reml", "ml", "ols", "wls", "wls-distance", "gls"] | None = None,
    estimator: Literal["matheron", "cressie"] | None = None,
    lag: float | None = None,
    max_lag: float | None = None,
    anisotropy: Literal["auto", "fit", "none"] | None = None,
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    smoothness: float | None = None,
    azimuth: float | None = None,
    ratio: float | None = None,
    transform: Literal["none", "log", "box-cox", "normal-score"] | None = None,
    offset: float | None = None,
    box_cox_power: float | None = None,
    decluster: bool | None = False,
    decluster_size: float | None = None,
    trim: float | None = None,
    top_cut: float | None = None,
    seed: int | None = 0,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    target_crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    all_touched: bool | None = False,
    extent_crs: CrsLike | None = None,
    like: Raster | PathLike[str] | None = None,
    scheduler: Scheduler | None = None,
    density_raster: Raster | PathLike[str] | None = None,
    thickness_raster: Raster | PathLike[str] | None = None,
    grade_unit: Literal["percent", "g/kg", "ppm", "g/t", "mg/kg", "ppb"] | None = None,
    polygons: Layer | PathLike[str] | None = None,
    polygon_field: str | None = None,
    z: str | None = None,
    hole: str | None = None,
    z_unit: Literal["m", "ft", "us-ft", "cm"] | None = None,
    max_per_hole: int | None = None,
    min_holes: int | None = None,
    octants: bool | None = False,
    search_plunge: float | None = None,
    search_roll: float | None = None,
    search_vertical_ratio: float | None = None,
    top: Raster | PathLike[str] | None = None,
    base: Raster | PathLike[str] | None = None,
    domain: str | None = None,
    domain_polygons: Layer | PathLike[str] | None = None,
    domain_polygon_field: str | None = None,
    domain_surface: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    domain_names: str | Iterable[str] | None = (),
    domain_table: Layer | PathLike[str] | None = None,
    block_sides: Iterable[float] | None = None,
    block_extent: Iterable[float] | None = None,
    domain_variograms: str | None = None,
    at_z: str | None = None,
    block_points: int | None = None,
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    quantiles: float | Iterable[float] | None = (),
    exceed: float | Iterable[float] | None = (),
    at: Layer | PathLike[str] | None = None,
    at_crs: CrsLike | None = None,
    summary: str | PathLike[str] | None = None,
    at_output: str | PathLike[str] | None = None,
    error: str | PathLike[str] | None = None,
    centroids: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
) -> Simulation:
    """Draw equally likely maps that honour the samples and vary as much as the ground does. Use it for the
    tonnes or the area above a cut-off, with an interval: a kriged map is too smooth to count on.

    Returns a result with ``realizations``, their ``estimate`` and ``std_error``, and the ``grade_tonnage`` table.

    Parameters
    ----------
    input : points
        A point layer, or a table with coordinate columns.
    value : field
        The column that holds the measured value.
    faults : lines
        A line layer. Samples on the far side of a line are not used.
    covariate : covariate
        A raster that helps to explain the value, or a column where no map is made. Kriging uses it as
        external drift. A pattern such as 'band_*' names several columns. May be repeated.
    variogram : spherical | exponential | gaussian | matern
        A family to fit (spherical, exponential, gaussian, matern), a saved model, or a sum such as
        nugget(0.05) + spherical(partial_sill=0.59, range=900). What a sum leaves out is fitted.
        Default: the likeliest of several families. Co-kriging takes a model that it saved, or a sum
        without sills.
    cell_size : distance
        The side of a cell, in the output CRS's units. Default: a round number near a third of the
        sample spacing, or a sixth of the distance between survey lines.
    extent : extent
        The area to map; it grows east and south to whole cells. Default: the mask's or the samples'.
    mask : polygons
        A polygon layer in any CRS. Cells whose centres lie outside it are NoData.
    hull : flag
        Leave NoData outside the convex hull of the samples.
    footprint : flag
        Leave NoData beyond about half a sample spacing from the survey, and in its bays and large gaps.
    block : flag
        Simulate each cell's mean, as for a mining block, and not the value at its centre.
    cutoffs : number
        Count what lies above each of these values. Default: round values, if a table is asked for.
    density : number
        In tonnes a cubic metre. Tonnes need it.
    thickness : number
        Of the seam, bench or soil layer, in metres.
    realizations : integer
        How many to draw.
    grade_tonnage : out_table
        Share, area, volume, tonnes, grade and metal above each cut-off, with their 5%, 50% and 95%
        values and those of the kriged map.
    output : out_raster
        A GeoTIFF with a band a realisation, or for each of its levels. The other outputs do not need
        it.
    estimate : out_raster
        A GeoTIFF of the realisations' mean.
    report : out_html
        One page with some realisations, the grade-tonnage curves, and how well the histogram and the
        variogram are reproduced.
    threads : integer
        Number of processor cores to use. Default: all.
    neighbors : count_or_all
        How many of the nearest samples each estimate uses, or all. Default: for kriging and rbf, all of
        up to 1,000 samples; otherwise 32 for kriging and rmls, 24 for mls and rbf, and 12 for idw and
        lpi. For cokriging it holds for each variable.
    min_neighbors : integer
        With fewer samples in reach there is no estimate. Default: 1.
    radius : distance
        Use only samples within this distance, along the major axis.
    sectors : integer
        Share the neighbours equally among this many sectors, usually 4 or 8, so that one line of
        samples cannot supply them all.
    search_azimuth : number
        The major axis of the search ellipse, clockwise from north. Default: the variogram's, or a
        circle.
    search_ratio : number
        The search ellipse's minor axis over its major axis.
    taper : flag
        Fade samples out toward the edge of the neighbourhood, which removes the seams between
        neighbourhoods.
    thinning : distance
        For readings along lines: use fewer of them the further away they are, down to one in each
        square of this side, so that the search reaches the next lines. Half their spacing suits.
        Default: none, except that the automatic method chooses.
    categorical : covariate
        A covariate whose numbers are classes, such as rock types. May be repeated.
    terrain : raster
        A raster of heights. It adds four covariates: height, slope, curvature, and height above the
        ground around.
    mean : number
        Use simple kriging about this mean, which is on the transformed scale if there is one. For a
        trend's residuals, give 0.
    drift : linear | quadratic
        Use universal kriging, with this polynomial in the coordinates.
    trend : svr | polynomial | spline | median-polish
        Simulate about this trend; in Python also about any scikit-learn regressor.
    trend_axes : both | x | y | none
        The coordinates that the trend may use besides the covariates. Default: both.
    trend_degree : integer
        The degree of a polynomial trend. Default: 1.
    kernel : linear | poly | rbf | sigmoid
        The kernel of the SVR trend. Default: rbf, the Gaussian.
    svr_c : number
        The cost of a misfit; more bends the trend more. Default: tuned.
    svr_epsilon : number
        The misfit that costs nothing, in standard deviations. Default: tuned.
    svr_gamma : number
        The kernel's scale on standardised features. Default: tuned.
    svr_degree : integer
        The degree of the poly kernel. Default: tuned if C is, and otherwise 3.
    svr_constant : number
        The constant of the poly and sigmoid kernels. Default: tuned if C is, and otherwise 0.
    fit : reml | ml | ols | wls | wls-distance | gls
        Restricted or plain maximum likelihood, or least squares on the lags: ordinary, weighted by N /
        gamma² (wls) or by N / h² (wls-distance), or generalised. Default: wls if an estimator or lags
        are given; otherwise reml, or wls-distance where that is about as likely.
    estimator : matheron | cressie
        Matheron's classical estimator (the default), or Cressie and Hawkins's, which resists outliers.
    lag : distance
        The width of each lag. Default: 15 lags, finer near zero.
    max_lag : distance
        Where the lags end. Default: a third of the survey's diagonal.
    anisotropy : auto | fit | none
        Fit an azimuth and a ratio, fit them only if the data support it (auto), or do not. Default:
        auto if no variogram is named, and otherwise none. In three dimensions an ellipsoid is fitted
        unless this is none.
    nugget : number
        Hold the nugget at this value.
    partial_sill : number
        Hold the partial sill (the sill less the nugget) at this value.
    range : distance
        Hold the practical range, along the major axis, at this value.
    smoothness : number
        Hold the smoothness of a Matérn model at this value.
    azimuth : number
        Hold the direction of the longest range, clockwise from north.
    ratio : number
        Hold the shortest range over the longest.
    transform : none | log | box-cox | normal-score
        The scale on which the values are Gaussian, which a given variogram or mean must be on too.
        Default: normal-score, declustered.
    offset : number
        Added before a log or Box-Cox transform. Default: 0, or chosen and stated if some values are not
        positive.
    box_cox_power : number
        The power of the Box-Cox transform. Default: fitted.
    decluster : flag
        Weight down crowded samples in the reported statistics and in normal scores.
    decluster_size : distance
        Decluster with cells of this size instead of a chosen one.
    trim : number
        Leave out this share of the samples from each tail, such as 0.03. Their rows are listed.
    top_cut : number
        Lower every sample above this value to it. The effect on the mean is reported.
    seed : integer
        The same seed gives the same realisations, whatever the threads, the extent or their number.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    target_crs : crs
        The CRS of the result. Default: the samples' if it is projected, or else one that suits their
        extent.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    all_touched : flag
        Map each cell that the mask, hull or footprint overlaps at all, and not only those whose centres
        are inside.
    extent_crs : crs
        The CRS that the extent is given in. Default: the output's.
    like : raster
        Take the CRS, the extent and the cells from this raster.
    scheduler : scheduler
        Send the tiles to the Dask cluster at this address; in Python also a Client.
    density_raster : raster
        The density in tonnes a cubic metre, where it varies.
    thickness_raster : raster
        The thickness in metres, where it varies.
    grade_unit : percent | g/kg | ppm | g/t | mg/kg | ppb
        With it, metal is in tonnes. Default: metal is tonnes times the value.
    polygons : points
        Also count within each polygon of this layer, such as pits or fields.
    polygon_field : field
        Polygons with the same name are counted together. Default: each by its row.
    z : field
        Work in three dimensions, with this column as the elevation; z also means the height of 3-D
        points. A column named like a depth counts downward. Default: heights are ignored.
    hole : field
        In three dimensions, the column that names each sample's hole or profile. Default: found by
        name, or else the samples that lie in a line are taken for a hole.
    z_unit : m | ft | us-ft | cm
        Elevations are converted from this to the unit of the CRS. Default: what the column's name or a
        vertical CRS states, or else the unit of the samples' own coordinates.
    max_per_hole : integer
        In three dimensions, use only this many of the nearest samples of any one hole. Default: no
        limit, except that kriging takes 48 samples, and 8 from a hole, unless the neighbours, sectors
        or octants are given.
    min_holes : integer
        With samples from fewer holes there is no estimate. Default: 1.
    octants : flag
        Take at most an eighth of the neighbours from each octant of the search ellipsoid.
    search_plunge : number
        How far the search ellipsoid's major axis points below the horizontal.
    search_roll : number
        The turn about that axis; positive tips the right-hand side down.
    search_vertical_ratio : number
        The search ellipsoid's third axis over its major axis. Default: the variogram's ellipsoid, or a
        sphere.
    top : raster
        A raster of the ground or of a roof, in the unit of the samples' elevations. Blocks above it are
        left out.
    base : raster
        A raster of a floor, in the same unit. Blocks below it are left out.
    domain : field
        Treat each value of this column apart, with its own samples and variogram. Unless polygons,
        surfaces or a table say where the domains lie, a place takes the domain of the nearest sample.
    domain_polygons : points
        Each polygon of this layer is a domain. In three dimensions, columns such as zmin and zmax limit
        it to a bench. Samples take their domain from it too, unless a column gives theirs.
    domain_polygon_field : field
        Polygons with the same name are one domain. Default: the domain field, or else each by its row.
    domain_surface : raster
        A raster of the elevation of a contact between two domains, from the top down. May be repeated.
    domain_names : text
        The domains that the surfaces part, from the top down: one more than there are surfaces.
        Default: 1, 2, 3 and so on.
    domain_table : points
        The centroids of a regular geological model, with x, y, z and a column named as the domain
        field. Its blocks need not be the same as these.
    block_sides : sides
        In three dimensions, in place of the cell size. Default: half the spacing of the holes across,
        and about two samples high.
    block_extent : box
        In three dimensions, in place of the extent. Default: around the samples.
    domain_variograms : text
        For each domain that has one of its own, its name, = and a variogram, parted by semicolons:
        OXIDE=oxide.json; FRESH=spherical. The others take the variogram, or fit their own.
    at_z : field
        In three dimensions. Default: as for the samples, or z.
    block_points : integer
        How many points along each side of a cell are averaged. Default: from the range, 5 to 12; in
        space 3 to 6.
    lower_bound : number
        Raise lower values to this.
    upper_bound : number
        Cut higher values to this.
    quantiles : number
        Probabilities such as 0.05,0.95. They add q05, q95 and so on: rasters named after the
        realisations' or else the mean's, or columns of a table.
    exceed : number
        Values such as 500. Each adds the share of realisations above it, as above_500.
    at : points
        Simulate at the points of this layer or table, in place of a grid.
    at_crs : crs
        Default: the layer's own, or else that of the samples.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    at_output : out_layer
        The targets' rows with the summaries, and a column a realisation.
    error : out_raster
        A GeoTIFF of the realisations' standard deviation.
    centroids : out_table
        A row for each cell or block, with its place and its summaries.
    plot : out_plot
        The grade-tonnage curves, or with no cut-offs some realisations.
    """

def clean(
    input: Layer | PathLike[str],
    value: str | None = None,
    *,
    flow: str | None = None,
    delay: float | None = None,
    mask: Shapes | PathLike[str] | None = None,
    min_value: float | None = None,
    max_value: float | None = None,
    output: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
    threads: int | None = None,
    time: str | None = None,
    interval: str | None = None,
    distance: str | None = None,
    swath: str | float | None = None,
    moisture: str | None = None,
    standard_moisture: float | None = None,
    length_unit: Literal["m", "cm", "mm", "ft", "in"] | None = None,
    flow_unit: Literal["kg/s", "lb/s"] | None = None,
    bushel: float | None = None,
    pass_ends: float | None = None,
    edge: float | None = None,
    speed_tolerance: float | None = 0.5,
    outlier_limit: float | None = 3.5,
    keep: Literal["turn", "pass-end", "impossible", "speed", "edge", "outlier"] | Iterable[Literal["turn", "pass-end", "impossible", "speed", "edge", "outlier"]] | None = (),
    no_levelling: bool | None = False,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    summary: str | PathLike[str] | None = None,
) -> CleanedLog:
    """Correct the delay of a yield monitor or a towed sensor, level its passes and flag its faulty
    readings. Run it before mapping such a log. Every row is kept, with the reason if it is flagged.

    Returns a result whose ``table`` is the log's (Geo)DataFrame with the columns pass, flag and cleaned.

    Parameters
    ----------
    input : points
        The readings of a yield monitor or a towed sensor, as logged.
    value : field
        The column to clean. Default: a yield, or else a flow, found by name.
    flow : field
        The column of grain mass a second, from which the yield is derived.
    delay : number
        How long a reading comes after its position: in seconds, or in readings if the log has no times.
        Default: what makes passes in opposite directions agree.
    mask : polygons
        A polygon layer. Default: the ground that the readings cover.
    min_value : number
        Lower values are impossible. Default: zero and below, unless many are negative; and any far
        below the rest.
    max_value : number
        Higher values are impossible. Default: any far above the rest.
    output : out_layer
        Every row in order, with pass, flag and cleaned added.
    plot : out_plot
        The log, its flags and what is kept.
    threads : integer
        Number of processor cores to use. Default: all.
    time : field
        The column of seconds, clock times or timestamps. Default: found by name, or else the order of
        the rows.
    interval : field
        The column of seconds that each reading covers. Default: found by name, or else from the times.
    distance : field
        The column of distance that each reading covers. Default: found by name, or else from the
        positions.
    swath : text
        The width cut, for a flow: a column or a number. Default: found by name, or else the spacing of
        the passes.
    moisture : field
        The column of grain moisture in percent, for a flow. Default: found by name.
    standard_moisture : number
        The moisture that a derived yield is stated at. Default: 15.5.
    length_unit : m | cm | mm | ft | in
        The unit of the distance and the swath, for a flow. Default: for each, the one that fits the
        positions.
    flow_unit : kg/s | lb/s
        The unit of the flow. Default: lb/s if lengths are in feet or inches, and otherwise kg/s.
    bushel : number
        Derive bushels of this weight an acre, such as 56 for maize, and not tonnes a hectare.
    pass_ends : distance
        Flag this much of each end of a pass. Default: as far as the readings there depart from those
        further in.
    edge : distance
        Flag readings this close to the field's edge. Default: one or two passes, if they differ from
        the next.
    speed_tolerance : number
        Flag a speed this share below the usual one, or as many times above it, or that changes by half
        this share.
    outlier_limit : number
        Flag a value this many robust standard deviations from the median of its 16 neighbours.
    keep : turn | pass-end | impossible | speed | edge | outlier
        Do not flag readings for these reasons.
    no_levelling : flag
        Leave the offsets between passes, as a strip trial needs.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    """

def plan(
    input: Layer | PathLike[str],
    value: str | None = None,
    *,
    variogram: VariogramLike | PathLike[str] | None = None,
    count: int | None = None,
    target_error: float | None = None,
    threshold: float | None = None,
    min_distance: float | None = 0,
    mask: Shapes | PathLike[str] | None = None,
    exclude: Shapes | PathLike[str] | None = None,
    candidates: Layer | PathLike[str] | None = None,
    covariate: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    output: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    target_crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    fit: Literal["reml", "ml", "ols", "wls", "wls-distance", "gls"] | None = None,
    estimator: Literal["matheron", "cressie"] | None = None,
    lag: float | None = None,
    max_lag: float | None = None,
    anisotropy: Literal["auto", "fit", "none"] | None = None,
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    smoothness: float | None = None,
    azimuth: float | None = None,
    ratio: float | None = None,
    clearance: float | None = 0,
    candidates_crs: CrsLike | None = None,
    extent: Iterable[float] | None = None,
    extent_crs: CrsLike | None = None,
    cell_size: float | None = None,
    drift: Literal["linear", "quadratic"] | None = None,
    transform: Literal["none", "log", "box-cox", "normal-score"] | None = None,
    offset: float | None = None,
    box_cox_power: float | None = None,
    summary: str | PathLike[str] | None = None,
    gpx: str | PathLike[str] | None = None,
    error: str | PathLike[str] | None = None,
) -> Plan:
    """Choose where to take the next samples or drill the next holes, in order of worth. They lower the
    map's error most, or settle which side of a threshold the ground is on. Given only an outline, it
    lays out a first survey.

    Returns a result whose ``table`` is a GeoDataFrame of the new samples, in order of worth.

    Parameters
    ----------
    input : points
        The samples so far; or, for a first survey, a polygon layer of the area.
    value : field
        The column that holds the measured value. Leave it out for a first survey.
    variogram : spherical | exponential | gaussian | matern
        A family to fit (spherical, exponential, gaussian, matern), a saved model, or a sum such as
        nugget(0.05) + spherical(partial_sill=0.59, range=900). What a sum leaves out is fitted.
        Default: the likeliest of several families. Co-kriging takes a model that it saved, or a sum
        without sills.
    count : integer
        How many samples to add. With a wanted error it is the most to add, and 500 by default.
    target_error : number
        Stop once the map's root mean square standard error is this low; or, with a threshold, the share
        of the ground that is expected on the wrong side of it.
    threshold : number
        Plan to settle which side of this value the ground is on, not for the mean error.
    min_distance : distance
        Keep each new sample this far from every other, old or new.
    mask : polygons
        A polygon layer of the area to map and sample. Default: the ground the samples cover.
    exclude : polygons
        A polygon layer of ground that is mapped but cannot be sampled.
    candidates : points
        Choose among these points, whose columns are kept. Default: any cell's centre.
    covariate : covariate
        A raster that helps to explain the value. Kriging uses it as external drift, and a first survey
        covers its range. May be repeated.
    output : out_layer
        A row a sample, in order of worth, with the error after it.
    plot : out_plot
        The plan, and error against the number added.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    target_crs : crs
        The CRS of the result. Default: the samples' if it is projected, or else one that suits their
        extent.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    fit : reml | ml | ols | wls | wls-distance | gls
        Restricted or plain maximum likelihood, or least squares on the lags: ordinary, weighted by N /
        gamma² (wls) or by N / h² (wls-distance), or generalised. Default: wls if an estimator or lags
        are given; otherwise reml, or wls-distance where that is about as likely.
    estimator : matheron | cressie
        Matheron's classical estimator (the default), or Cressie and Hawkins's, which resists outliers.
    lag : distance
        The width of each lag. Default: 15 lags, finer near zero.
    max_lag : distance
        Where the lags end. Default: a third of the survey's diagonal.
    anisotropy : auto | fit | none
        Fit an azimuth and a ratio, fit them only if the data support it (auto), or do not. Default:
        auto if no variogram is named, and otherwise none. In three dimensions an ellipsoid is fitted
        unless this is none.
    nugget : number
        Hold the nugget at this value.
    partial_sill : number
        Hold the partial sill (the sill less the nugget) at this value.
    range : distance
        Hold the practical range, along the major axis, at this value.
    smoothness : number
        Hold the smoothness of a Matérn model at this value.
    azimuth : number
        Hold the direction of the longest range, clockwise from north.
    ratio : number
        Hold the shortest range over the longest.
    clearance : distance
        Keep this far from excluded ground and from the edge of the area.
    candidates_crs : crs
        Default: the layer's own, or else that of the samples.
    extent : extent
        The area to map and sample, or the part of the mask.
    extent_crs : crs
        The CRS that the extent is given in. Default: the output's.
    cell_size : distance
        New samples lie at the centres of cells of this size. Default: under half the spacing of the
        samples.
    drift : linear | quadratic
        Use universal kriging, with this polynomial in the coordinates.
    transform : none | log | box-cox | normal-score
        Krige skewed values on another scale. Errors stay in the data's units.
    offset : number
        Added before a log or Box-Cox transform. Default: 0, or chosen and stated if some values are not
        positive.
    box_cox_power : number
        The power of the Box-Cox transform. Default: fitted.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    gpx : out_layer
        The new samples as GPX, for a receiver or a phone.
    error : out_raster
        A GeoTIFF of the standard error to expect.
    """

def zones(
    input: LatticeLike | PathLike[str],
    value: str | Iterable[str] | None = (),
    *,
    raster: Raster | PathLike[str] | Iterable[Raster | PathLike[str]] | None = (),
    count: int | None = None,
    min_area: float | None = None,
    rates: float | Iterable[float] | None = (),
    mask: Shapes | PathLike[str] | None = None,
    output: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    target_crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    area_unit: Literal["ha", "acre"] | None = 'ha',
    cell_size: float | None = None,
    summary: str | PathLike[str] | None = None,
    prescription: str | PathLike[str] | None = None,
    zone_raster: str | PathLike[str] | None = None,
) -> Zones:
    """Divide a field into a few zones that are alike in one or more maps. Given a rate for each zone, it
    writes a prescription for a rate controller and states the total needed.

    Returns a result whose ``table`` is a GeoDataFrame with a row for each zone.

    Parameters
    ----------
    input : lattice
        A raster; or samples, in any pattern, whose fields are mapped.
    value : field
        A column of the samples to krige and use as a layer. May be repeated.
    raster : covariate
        A raster, in any CRS. May be repeated.
    count : integer
        How many zones to draw. Default: one for each rate, or else chosen from 2 to 6.
    min_area : number
        Smaller patches join a neighbour. In hectares, or in the area unit. Default: a two-hundredth of
        the field.
    rates : number
        What to apply to a hectare, or to the area unit, in each zone. Zone 1 has the lowest mean of the
        first layer.
    mask : polygons
        A polygon layer in any CRS. Default: where every layer has a value.
    output : out_layer
        A feature a zone, with its area and the mean of each layer.
    plot : out_plot
        The zones, and what other numbers would explain.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    target_crs : crs
        The CRS of the result. Default: the samples' if it is projected, or else one that suits their
        extent.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A number or a word that stands for a missing value, or 'none' to take every number as it is.
        Default: codes such as -9999 and 1E31, where they lie far from the other values.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    area_unit : ha | acre
        The unit of areas, and what rates are for.
    cell_size : distance
        The side of the cells that zones are made of. Default: the first raster's, or that of a map of
        the samples.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    prescription : out_layer
        Single polygons in WGS 84 with their rates. Rate controllers read a shapefile.
    zone_raster : out_raster
        A GeoTIFF of each cell's zone.
    """

def sar_fit(
    input: LatticeLike | PathLike[str],
    value: str | None = None,
    *,
    band: int | None = None,
    order: Iterable[int] | None = None,
    origin: Literal["auto", "nw", "ne", "sw", "se"] | None = 'auto',
    output: str | PathLike[str] | None = None,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    mean: float | None = None,
    edges: Literal["auto", "mean", "unknown"] | None = 'auto',
    summary: str | PathLike[str] | None = None,
) -> FitResult:
    """Fit a unilateral spatial autoregression, SAR(p, q), to a raster or a plot grid by maximum
    likelihood. It reports the coefficients with their standard errors, the likelihood and whether the
    model is stable.

    The result has ``model``, a SarModel, and ``summary``, with the standard errors and the likelihood.

    Parameters
    ----------
    input : lattice
        A raster, or a point layer or table whose points lie on a regular lattice.
    value : field
        For points on a lattice: the column that holds the value.
    band : integer
        The raster band to read. Default: the first.
    order : pair
        How many rows and columns back each cell depends on, such as 2 1. Default: chosen from the data.
    origin : auto | nw | ne | sw | se
        The corner that the model runs from.
    output : out_json
        Save the fitted model, to apply it to another raster.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A value that stands for a missing cell, besides the raster's own NoData. For points, as in
        'inspect'.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    mean : number
        Hold the mean at this value, such as 0. Default: estimated.
    edges : auto | mean | unknown
        Whether cells beyond the edge equal the mean, as in the published method, or are unknown, which
        suits smooth surfaces. auto is mean when --order and --origin are both given, and otherwise
        follows the data.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    """

def sar_predict(
    input: LatticeLike | PathLike[str],
    value: str | None = None,
    *,
    band: int | None = None,
    order: Iterable[int] | None = None,
    origin: Literal["auto", "nw", "ne", "sw", "se"] | None = 'auto',
    model: SavedSarModel | PathLike[str] | None = None,
    using: Literal["all", "quadrant"] | None = 'all',
    output: str | PathLike[str] | None = None,
    error: str | PathLike[str] | None = None,
    residuals: str | PathLike[str] | None = None,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    mean: float | None = None,
    edges: Literal["auto", "mean", "unknown"] | None = 'auto',
    summary: str | PathLike[str] | None = None,
) -> PredictResult:
    """Predict each observed cell of a raster or a plot grid from the other cells. Use it to score a model,
    to smooth a yield map, or to find anomalies and bad cells in the residuals.

    The result has ``model``, ``summary``, ``transform`` and ``crs``.

    Without ``output`` it also has the arrays ``estimate``, ``std_error`` and ``residuals``.

    Parameters
    ----------
    input : lattice
        A raster, or a point layer or table whose points lie on a regular lattice.
    value : field
        For points on a lattice: the column that holds the value.
    band : integer
        The raster band to read. Default: the first.
    order : pair
        How many rows and columns back each cell depends on, such as 2 1. Default: chosen from the data.
    origin : auto | nw | ne | sw | se
        The corner that the model runs from.
    model : model
        Use this model from 'sar fit' instead of fitting one.
    using : all | quadrant
        Predict each cell from all other cells, or from those in its quadrant towards the origin.
    output : out_raster
        The GeoTIFF of each cell's prediction from its neighbours.
    error : out_raster
        Write each cell's standard error.
    residuals : out_raster
        Write observed minus predicted, in standard errors. Cells beyond 4 or so are anomalies or bad
        readings.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A value that stands for a missing cell, besides the raster's own NoData. For points, as in
        'inspect'.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    mean : number
        Hold the mean at this value, such as 0. Default: estimated.
    edges : auto | mean | unknown
        Whether cells beyond the edge equal the mean, as in the published method, or are unknown, which
        suits smooth surfaces. auto is mean when --order and --origin are both given, and otherwise
        follows the data.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    """

def sar_extend(
    input: LatticeLike | PathLike[str],
    value: str | None = None,
    *,
    band: int | None = None,
    order: Iterable[int] | None = None,
    origin: Literal["auto", "nw", "ne", "sw", "se"] | None = 'auto',
    model: SavedSarModel | PathLike[str] | None = None,
    cells: int | None = 10,
    sides: Literal["north", "east", "south", "west"] | Iterable[Literal["north", "east", "south", "west"]] | None = (),
    output: str | PathLike[str] | None = None,
    error: str | PathLike[str] | None = None,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    mean: float | None = None,
    edges: Literal["auto", "mean", "unknown"] | None = 'auto',
    uncalibrated: bool | None = False,
    summary: str | PathLike[str] | None = None,
) -> RasterResult:
    """Grow a raster or a plot grid on any of its sides. The standard error grows with distance, and far
    from the data the estimate is no better than their mean.

    The result has ``summary``, and the ``transform`` and ``crs`` of the grown raster.

    Without ``output`` it also has the arrays ``estimate`` and ``std_error``.

    Parameters
    ----------
    input : lattice
        A raster, or a point layer or table whose points lie on a regular lattice.
    value : field
        For points on a lattice: the column that holds the value.
    band : integer
        The raster band to read. Default: the first.
    order : pair
        How many rows and columns back each cell depends on, such as 2 1. Default: chosen from the data.
    origin : auto | nw | ne | sw | se
        The corner that the model runs from.
    model : model
        Use this model from 'sar fit' instead of fitting one.
    cells : integer
        How many cells to add on each side.
    sides : north | east | south | west
        The sides to grow, separated by commas. Default: all four.
    output : out_raster
        The GeoTIFF of the raster and its new cells.
    error : out_raster
        Write each cell's standard error.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A value that stands for a missing cell, besides the raster's own NoData. For points, as in
        'inspect'.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    mean : number
        Hold the mean at this value, such as 0. Default: estimated.
    edges : auto | mean | unknown
        Whether cells beyond the edge equal the mean, as in the published method, or are unknown, which
        suits smooth surfaces. auto is mean when --order and --origin are both given, and otherwise
        follows the data.
    uncalibrated : flag
        Do not scale the standard errors to the errors made on observed cells that were hidden for a
        trial.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    """

def sar_fill(
    input: LatticeLike | PathLike[str],
    value: str | None = None,
    *,
    band: int | None = None,
    order: Iterable[int] | None = None,
    origin: Literal["auto", "nw", "ne", "sw", "se"] | None = 'auto',
    model: SavedSarModel | PathLike[str] | None = None,
    everywhere: bool | None = False,
    mask: Shapes | PathLike[str] | None = None,
    max_hole: int | None = None,
    output: str | PathLike[str] | None = None,
    error: str | PathLike[str] | None = None,
    filled: str | PathLike[str] | None = None,
    threads: int | None = None,
    x: str | None = None,
    y: str | None = None,
    crs: CrsLike | None = None,
    layer: str | None = None,
    where: str | None = None,
    missing: str | float | Iterable[str | float] | None = (),
    below_limit: Literal["half", "root2", "limit", "zero", "skip"] | None = 'half',
    above_limit: Literal["limit", "skip"] | None = 'limit',
    detection_limit: float | None = None,
    negatives: Literal["keep", "below-limit", "skip"] | None = None,
    duplicates: Literal["mean", "median", "first", "last", "min", "max"] | None = 'mean',
    duplicate_tolerance: float | None = 0,
    strays: Literal["refuse", "drop", "keep"] | None = 'refuse',
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_row: int | None = None,
    mean: float | None = None,
    edges: Literal["auto", "mean", "unknown"] | None = 'auto',
    as_numbers: bool | None = False,
    uncalibrated: bool | None = False,
    summary: str | PathLike[str] | None = None,
) -> FillResult:
    """Fill the missing cells of a raster or a plot grid with their conditional mean. Observed cells are
    unchanged, and only enclosed holes are filled unless you ask for more.

    The result has ``summary``, ``transform`` and ``crs``.

    Without ``output`` it also has the arrays ``estimate``, ``std_error`` and ``filled``, which is True where a cell
    was filled.

    Parameters
    ----------
    input : lattice
        A raster, or a point layer or table whose points lie on a regular lattice.
    value : field
        For points on a lattice: the column that holds the value.
    band : integer
        The raster band to read. Default: the first.
    order : pair
        How many rows and columns back each cell depends on, such as 2 1. Default: chosen from the data.
    origin : auto | nw | ne | sw | se
        The corner that the model runs from.
    model : model
        Use this model from 'sar fit' instead of fitting one.
    everywhere : flag
        Also fill NoData that reaches the raster's edge, not only enclosed holes.
    mask : polygons
        Fill the missing cells inside these polygons, and no others.
    max_hole : integer
        Leave larger holes unfilled. Default: no limit.
    output : out_raster
        The GeoTIFF of the observed and the filled cells.
    error : out_raster
        Write each cell's standard error.
    filled : out_raster
        Write 1 where a cell was filled and 0 where it was observed.
    threads : integer
        Number of processor cores to use. Default: all.
    x : field
        The column of eastings or longitudes. Default: the layer's geometry, or else found by name.
    y : field
        The column of northings or latitudes. Default: the layer's geometry, or else found by name.
    crs : crs
        The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. Default:
        the layer's own; WGS 84 for longitude and latitude columns; otherwise none.
    layer : text
        The layer or sheet of a file that has several.
    where : text
        Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').
    missing : text
        A value that stands for a missing cell, besides the raster's own NoData. For points, as in
        'inspect'.
    below_limit : half | root2 | limit | zero | skip
        What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the
        limit, zero, or a skipped row.
    above_limit : limit | skip
        What a result such as >10000 becomes: the limit, or a skipped row.
    detection_limit : number
        The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.
    negatives : keep | below-limit | skip
        What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip.
        Default: itself, with a warning if the negatives look like limits.
    duplicates : mean | median | first | last | min | max
        How the values at a repeated location become one.
    duplicate_tolerance : distance
        Samples within this distance of an earlier one count as the same location.
    strays : refuse | drop | keep
        What to do with the odd sample that lies very far from all the others.
    encoding : text
        The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.
    delimiter : text
        What separates the columns of a text file: comma, semicolon, tab, space, or a character.
        Default: detected.
    decimal : point | comma
        The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be
        either.
    header_row : integer
        The row of a text file or a sheet that holds the column names; 0 if there is none, and the
        columns are then called 1, 2, 3 and so on. Default: detected.
    mean : number
        Hold the mean at this value, such as 0. Default: estimated.
    edges : auto | mean | unknown
        Whether cells beyond the edge equal the mean, as in the published method, or are unknown, which
        suits smooth surfaces. auto is mean when --order and --origin are both given, and otherwise
        follows the data.
    as_numbers : flag
        Fill a raster that looks like one of classes, which is otherwise refused.
    uncalibrated : flag
        Do not scale the standard errors to the errors made on observed cells that were hidden for a
        trial.
    summary : out_json
        Write what was read, chosen and measured to this JSON file.
    """
