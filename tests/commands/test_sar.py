import shutil
from types import SimpleNamespace

import geopandas
import numpy as np
import pytest
import rasterio
import rasterio.shutil
import shapely
from rasterio.transform import Affine
from scipy import ndimage

from geointerp import InputError, LimitError, OutputError, SarModel, sar_extend, sar_fill, sar_fit, sar_predict
from geointerp.numerics import memory

NORTH_UP = Affine(10, 0, 500_000, 0, -10, 5_000_000)
FIXED = {"order": (1, 1), "origin": "nw"}


def field(shape=(30, 40)):
    return np.round(1000 + 300 * ndimage.gaussian_filter(np.random.default_rng(0).normal(size=shape), 0.8))


def holed(shape=(30, 40)):
    values = field(shape)
    values[5:8, 6:9] = values[20, 30] = values[:2, 20:23] = np.nan
    return values


def write(path, *bands, transform=NORTH_UP, crs="EPSG:32633", mask=None, scaling=None, **profile):
    height, width = bands[0].shape
    grid = {"height": height, "width": width, "count": len(bands), "transform": transform, "crs": crs}
    with rasterio.open(path, "w", **{"driver": "GTiff", "dtype": bands[0].dtype, **grid, **profile}) as file:
        file.write(np.stack(bands))
        if mask is not None:
            file.write_mask(mask)
        if scaling:
            file.scales, file.offsets = [scaling[0]], [scaling[1]]
    return path


def read(path):
    with rasterio.open(path) as file:
        return SimpleNamespace(values=file.read(1), transform=file.transform, crs=file.crs)


@pytest.mark.parametrize("way", ["nodata", "mask", "scaled", "band", "code", "infinite", "float32", "ascii", "masked"])
def test_every_way_of_storing_a_lattice_reads_the_same(way, tmp_path):
    values, path = holed(), tmp_path / "in.tif"
    gaps = np.isnan(values)

    def coded(code, dtype, data=values):
        return np.where(gaps, code, data).astype(dtype)

    source, options = {
        "nodata": lambda: (write(path, coded(-9999, "int16"), nodata=-9999), {}),
        "mask": lambda: (write(path, coded(7, "uint16"), mask=~gaps), {}),
        "scaled": lambda: (write(path, coded(0, "int32", 2 * values - 200), nodata=0, scaling=(0.5, 100)), {}),
        "band": lambda: (write(path, values * 0, values), {"band": 2}),
        "code": lambda: (write(path, coded(-999.9, "float32")), {"missing": -999.9}),
        "infinite": lambda: (write(path, coded(np.inf, "float64")), {}),
        "float32": lambda: (write(path, coded(np.finfo("float32").min, "float32"), nodata=-3.402823e38), {}),
        "ascii": lambda: (write(tmp_path / "in.asc", coded(-1, "int32"), nodata=-1, driver="AAIGrid"), {}),
        "masked": lambda: (np.ma.array(coded(7, "int16"), mask=gaps), {}),
    }[way]()
    result = sar_fill(source, **FIXED, **options)
    np.testing.assert_allclose(result.estimate, sar_fill(values, **FIXED).estimate)
    assert any(note.startswith("Took 16 cells") for note in result.notes) == (way in ("code", "infinite"))


def test_an_undeclared_code_is_pointed_out():
    assert "-9999, which may be a NoData code" in sar_fit(np.nan_to_num(holed(), nan=-9999)).warnings[0]


@pytest.mark.parametrize(
    ("flips", "transform"),
    [
        (np.s_[:, :], NORTH_UP),
        (np.s_[::-1, :], Affine(10, 0, 500_000, 0, 10, 4_999_700)),
        (np.s_[:, ::-1], Affine(-10, 0, 500_400, 0, -10, 5_000_000)),
    ],
)
def test_corners_and_sides_are_those_of_the_map_however_rows_are_stored(flips, transform, tmp_path):
    options = {**FIXED, "cells": 3, "sides": "north,east"}
    sar_extend(write(tmp_path / "in.tif", field()[flips], transform=transform), output=tmp_path / "out.tif", **options)
    out = read(tmp_path / "out.tif")
    np.testing.assert_allclose(out.values[flips], sar_extend(field(), **options).estimate)
    x, y = out.transform @ (np.array([0, 43]), np.array([0, 33]))
    assert (sorted(x), sorted(y), out.crs) == ([500_000, 500_430], [4_999_700, 5_000_030], "EPSG:32633")


@pytest.mark.parametrize("dtype", ["float32", "float64", "int32"])
def test_files_hold_what_the_arrays_do_and_observed_cells_are_unchanged(dtype, tmp_path):
    values = np.nan_to_num(holed((520, 60)) * 100_000.1, nan=0).astype(dtype)
    source = write(tmp_path / "in.tif", values, nodata=0)
    paths = {name: tmp_path / f"{name}.tif" for name in ("output", "error", "filled")}
    assert sar_fill(source, **paths, **FIXED).estimate is None
    arrays, out = sar_fill(source, **FIXED), read(paths["output"])
    assert np.array_equal(out.values[values != 0], values[values != 0])
    assert (out.transform, out.crs) == (NORTH_UP, "EPSG:32633")
    np.testing.assert_allclose(out.values, arrays.estimate, rtol=1e-6)
    np.testing.assert_allclose(read(paths["error"]).values, arrays.std_error, rtol=1e-6)
    marks = read(paths["filled"]).values
    assert ((marks == 1).sum(), np.isnan(marks).sum()) == (10, 6)


@pytest.mark.filterwarnings("error")
def test_an_array_can_be_written_and_read_again_without_georeferencing(tmp_path):
    sar_fill(holed(), output=tmp_path / "out.tif", **FIXED)
    assert sar_fit(tmp_path / "out.tif", **FIXED).model == sar_fit(sar_fill(holed(), **FIXED).estimate, **FIXED).model


def test_a_mask_in_another_crs_and_a_hole_size_choose_the_cells(tmp_path):
    source = write(tmp_path / "in.tif", holed())
    north = shapely.box(500_070, 4_999_900, 500_400, 5_000_000)
    geopandas.GeoSeries([north], crs=32633).to_crs(4326).to_file(tmp_path / "mask.gpkg")
    masked = sar_fill(source, mask=tmp_path / "mask.gpkg", **FIXED)
    assert (masked.filled[5:8, 7:9].all(), masked.filled[:2, 20:23].all(), masked.filled.sum()) == (True, True, 12)
    assert sar_fill(source, max_hole=8, **FIXED).summary["left"] == {"open": 6, "large": 9, "outside_mask": 0}
    assert sar_fill(source, max_hole=8, everywhere=True, **FIXED).summary["filled"] == 7
    assert "no cell to fill" in sar_fill(field()).warnings[0]


def test_a_model_saved_by_the_command_applies_to_another_raster(cli, cli_summary, tmp_path):
    write(tmp_path / "first.tif", field())
    write(tmp_path / "second.tif", holed()[::-1])
    fit = cli_summary("sar", "fit", "first.tif", "--order", 2, 1, "--origin", "se", "-o", "model.json")
    model = SarModel.load(tmp_path / "model.json")
    assert fit["coefficients"]["2,1"] == model.coefficients[2, 1]
    done = cli("sar", "predict", "second.tif", "--model", "model.json", "-o", "out.tif", "--residuals", "z.tif")
    assert "SAR(2,1) from se" in done.stdout
    wanted = sar_predict(holed()[::-1], model=model).residuals
    np.testing.assert_allclose(read(tmp_path / "z.tif").values, wanted, rtol=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"band": 2}, "no band=2"),
        ({"value": "grade"}, "value= is for points"),
        ({"where": "a > 1"}, "where= is for points"),
        ({"missing": "n.d."}, "missing= takes numbers"),
        ({"model": "model.json", "order": (1, 1)}, "order= cannot be used with model="),
        ({"model": "absent.json"}, "Cannot read absent.json"),
        ({"everywhere": True, "mask": "mask.gpkg"}, "Give one of them"),
        ({"uncalibrated": True}, "error="),
    ],
)
def test_no_option_is_ignored(options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        sar_fill(write(tmp_path / "in.tif", holed()), output=tmp_path / "out.tif", **options)
    assert [path.name for path in tmp_path.iterdir()] == ["in.tif"]


def test_a_damaged_raster_leaves_the_earlier_output_whole(tmp_path):
    source = write(tmp_path / "in.tif", field((600, 60)))
    source.write_bytes(source.read_bytes()[:200_000])
    (tmp_path / "out.tif").write_text("earlier")
    with pytest.raises(InputError, match="damaged or cut short"):
        sar_predict(source, model=SarModel(coefficients={(1, 0): 0.5}), output=tmp_path / "out.tif")
    assert (tmp_path / "out.tif").read_text() == "earlier"
    assert len(list(tmp_path.iterdir())) == 2
    with pytest.raises(InputError, match="no such file"):
        sar_fit(tmp_path / "absent.tif")


def test_an_output_never_replaces_the_source_of_a_virtual_raster(tmp_path):
    rasterio.shutil.copy(write(tmp_path / "in.tif", holed()), tmp_path / "in.vrt", driver="VRT")
    with pytest.raises(OutputError, match="input"):
        sar_fill(tmp_path / "in.vrt", output=tmp_path / "in.tif")


def test_jobs_past_a_limit_are_refused_before_any_work(monkeypatch, tmp_path):
    empty = np.full((9, 9), np.nan)  # any work on it would raise another error
    with pytest.raises(LimitError, match="past the limit of 4,000,000,000"):
        sar_extend(empty, cells=10**6)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=10**6))
    with pytest.raises(LimitError, match="MB free"):
        sar_extend(empty, cells=1000, output=tmp_path / "out.tif")
    monkeypatch.setattr(memory, "free_memory", lambda: 10**9)
    with pytest.raises(LimitError, match="Give an output file"):
        sar_extend(empty, cells=10_000)
