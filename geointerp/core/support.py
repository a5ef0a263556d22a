"""Change of support: from an engine that was fitted for points to one of block means, with no new fit."""

from copy import copy

import numpy as np

from geointerp.engines.base import Engine
from geointerp.engines.blocks import BlockMeans
from geointerp.engines.bounded import Bounded
from geointerp.engines.closed import Closed
from geointerp.engines.cokriging.estimator import CoKriging
from geointerp.engines.kriging.estimator import Kriging
from geointerp.engines.tied import Tied
from geointerp.errors import InputError
from geointerp.geodata.survey.covariates import Block
from geointerp.numerics.arrays import Floats
from geointerp.numerics.points import BlockSize
from geointerp.validation.calibration import Calibrated


def of_blocks(engine: Engine, size: BlockSize, faults: Floats | None, keeps_calibration: bool) -> Engine:
    """Return a fitted engine of the means of blocks. ``engine`` itself stays as it is.

    Kriging has them in closed form where it is linear in the values and in the covariates. Any other engine's points
    are averaged. Co-kriging calibrates its points unasked, and gives that up unless it ``keeps_calibration``.
    """
    require_points(engine)
    if isinstance(engine, Bounded):
        bounded = copy(engine)
        bounded.estimator_ = of_blocks(engine.estimator_, size, faults, keeps_calibration)
        return bounded
    if isinstance(engine, Closed):
        closed = copy(engine)
        closed.estimators_ = [of_blocks(each, size, faults, keeps_calibration) for each in engine.estimators_]
        return closed
    if isinstance(engine, Tied):  # a mean has no mass at the value that samples share
        return of_blocks(engine.estimator_, size, faults, keeps_calibration)
    inner = engine.estimator_ if isinstance(engine, Calibrated) and not keeps_calibration else engine
    if isinstance(inner, CoKriging) and faults is None:
        return inner.of_blocks(size)
    if isinstance(engine, Kriging):
        return engine.of_blocks(size)
    from geointerp.engines.trends.detrended import DetrendedKriging

    if isinstance(engine, DetrendedKriging) and not engine.samples_.covariate_count:
        return engine.of_blocks(size)
    return BlockMeans.around(engine, size, faults)


def require_points(engine: Engine) -> None:
    """Refuse an engine, fitted or not, that has blocks of its own where a job sets their size."""
    cause = "The job sets the size of the blocks, so it needs an estimator of points"
    if engine.find(BlockMeans):
        raise InputError(f"{cause}, not BlockMeans.", remedies=["give the estimator that is inside it"])
    kriging = engine.find(Kriging) or engine.find(CoKriging)
    if kriging and kriging.block_size is not None:
        raise InputError(f"{cause}.", remedies=[f"leave block_size out of {type(kriging).__name__}"])


def covariate_block(engine: Engine) -> Block | None:
    """Return how a fitted engine needs its targets' covariates averaged in plan; None if it estimates points."""
    means = engine.find(BlockMeans)
    kriging = engine.find(Kriging) or engine.find(CoKriging)
    if means:
        size = means.size
    elif kriging and kriging.block_size:
        size = kriging.block_size
    else:
        return None
    if engine.samples_.dimensions == 3:
        return Block(tuple(np.broadcast_to(size, 3)[:2]), 1)
    return Block(float(np.max(size)), means.parts_a_side_ if means else 1)
