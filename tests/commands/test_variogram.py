import numpy as np
import pandas as pd
import pytest

import geointerp
from geointerp import Variogram


def test_a_saved_variogram_is_the_one_that_kriging_fits(meuse, tmp_path):
    options = {"variogram": "spherical", "transform": "log", "lag": 100, "max_lag": 1500, "fit": "wls-distance"}
    result = geointerp.fit_variogram(
        meuse, "zinc", output=tmp_path / "v.json", table=tmp_path / "lags.csv", plot=tmp_path / "v.png", **options
    )
    assert Variogram.load(tmp_path / "v.json") == result.model
    assert result.summary["variogram"]["range"] == pytest.approx(942.5, abs=0.1)
    assert "practical range 942.5" in str(result)
    lags = pd.read_csv(tmp_path / "lags.csv")
    assert lags[lags.azimuth.isna()].pairs.head(3).tolist() == [52, 263, 381]
    assert lags.dropna().pairs.sum() == lags[lags.azimuth.isna()].pairs.sum()
    fitted = geointerp.interpolate(meuse, "zinc", cell_size=200, **options).estimate
    saved = geointerp.interpolate(meuse, "zinc", cell_size=200, transform="log", variogram=tmp_path / "v.json").estimate
    np.testing.assert_array_equal(fitted, saved)


def test_options_hold_variogram_parameters(meuse):
    found = geointerp.fit_variogram(
        meuse, "zinc", variogram="exponential", nugget=0, range=900, azimuth=40, ratio=0.5
    ).summary["variogram"]
    assert (found["nugget"], found["range"], found["azimuth"], found["ratio"]) == (0, pytest.approx(900), 40, 0.5)
