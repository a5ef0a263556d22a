import numpy as np
import pytest

import geointerp


def test_inspect_plots_the_samples(meuse):
    plan, histogram = geointerp.inspect(meuse, "zinc").plot().axes
    np.testing.assert_array_equal(plan.collections[0].get_offsets(), meuse.get_coordinates())
    assert sum(bar.get_height() for bar in histogram.patches) == 155


def test_a_sar_result_is_drawn_where_it_lies(sample_layers):
    result = geointerp.sar_extend(sample_layers / "wheat.tif", cells=3)
    axes = result.plot().axes[0]
    top_left = (axes.images[0].get_transform() - axes.transData).transform((0, 0))
    assert tuple(top_left) == pytest.approx((result.transform.c, result.transform.f))
    assert (axes.get_xlim()[0], axes.get_ylim()[1]) == pytest.approx(tuple(top_left))
