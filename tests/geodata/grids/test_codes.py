import re

import numpy as np
import pytest
import rasterio
from affine import Affine

import geointerp
from geointerp.geodata.grids.rasters import open_raster, sample_raster


@pytest.mark.parametrize("samples", ["samples.csv", "inland.csv"])
def test_an_undeclared_code_in_a_covariate_is_nodata(failing, samples):
    folder = failing / "untagged-nodata"
    coded, declared = (
        geointerp.interpolate(folder / samples, "v", crs=32633, covariate=dem, like=dem, method="kriging")
        for dem in (folder / "dem_9999.tif", folder / "dem_declared.tif")
    )
    np.testing.assert_array_equal(coded.estimate, declared.estimate)
    assert np.isnan(coded.estimate).sum() == 150
    (warning,) = set(coded.warnings) - set(declared.warnings)
    assert "dem_9999.tif holds -9999" in warning


@pytest.mark.parametrize(
    ("low", "code", "is_nodata", "warned"),
    [(200, -32768, True, True), (200, 1e30, True, True), (-150, -99, False, False), (200, 9999, False, True)],
)
def test_codes_are_judged_against_the_other_cells(write_raster, heard, low, code, is_nodata, warned):
    cells = np.arange(low, low + 100, dtype="float32").reshape(10, 10)
    cells[0, 0] = code
    with open_raster(str(write_raster("r.tif", cells, Affine(1, 0, 0, 0, -1, 10))), "covariate") as raster:
        (value,) = sample_raster(raster, np.array([[0.5, 9.5]]), nearest=True)
    assert (np.isnan(value), bool(heard.warnings)) == (is_nodata, warned)


def test_a_code_that_the_patches_of_a_large_raster_miss(write_raster, heard):
    cells = np.full((2100, 2100), 300, "int16")
    cells[300, 300], cells[0, 0] = -9999, 310
    with open_raster(str(write_raster("r.tif", cells, Affine(1, 0, 0, 0, -1, 2100))), "covariate") as raster:
        assert np.isnan(sample_raster(raster, np.array([[300.5, 1799.5]]), nearest=True))
    assert "holds -9999" in heard.warnings[0]


def test_the_lowest_float_is_filled_and_the_suggestion_works(failing):
    source = failing / "lowest-float/dem.tif"
    found = geointerp.sar_fill(source)
    suggested = re.search(r"missing=(\S+)", found.warnings[0])[1]
    assert found.summary["filled"] == 30 and 59 < found.estimate.min() < found.estimate.max() < 181
    for code in (suggested, "-3.40282e+38"):
        declared = geointerp.sar_fill(source, missing=code)
        np.testing.assert_array_equal(declared.estimate, found.estimate)
        assert not any("holds" in each for each in declared.warnings)


def test_outputs_keep_the_precision_that_the_values_need(failing, meuse, tmp_path):
    result = geointerp.interpolate(
        failing / "large-offset/samples.csv", "v", method="kriging", output=tmp_path / "g.tif"
    )
    with rasterio.open(tmp_path / "g.tif") as raster:
        np.testing.assert_array_equal(raster.read(1), result.estimate)
    assert re.search(r"from 979812\.0\d+ to 979812\.1\d+", result.text)
    geointerp.interpolate(meuse, "zinc", method="idw", cell_size=200, output=tmp_path / "z.tif")
    with rasterio.open(tmp_path / "z.tif") as raster:
        assert raster.dtypes == ("float32",)


def test_a_sar_model_knows_its_cells(write_raster, tmp_path):
    cells = np.random.default_rng(0).normal(size=(30, 30)).cumsum(axis=1)
    fine, coarse = (write_raster(f"{size}.tif", cells, Affine(size, 0, 0, 0, -size, 1e6)) for size in (10, 30))
    geointerp.sar_fit(fine, output=tmp_path / "m.json")
    assert not any("saved" in each for each in geointerp.sar_predict(fine, model=tmp_path / "m.json").warnings)
    with pytest.raises(geointerp.InputError, match="cells of 10 m, and these are of 30 m"):
        geointerp.sar_fill(coarse, model=tmp_path / "m.json")
    assert "far from that of the steps" in geointerp.sar_predict(cells * 1000, model=tmp_path / "m.json").warnings[0]
