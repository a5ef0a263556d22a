"""The grade-tonnage table, counted again from the realisations."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from rasterio.transform import from_origin

import geointerp


def test_the_table_is_counted_from_the_realisations(samples, settings, write_raster, tmp_path):
    thickness = np.tile(np.linspace(1, 4, 20), (20, 1))
    raster = write_raster("thickness.tif", thickness, from_origin(500_000, 1000, 50, 50))
    result = geointerp.simulate(
        samples, "grade", **settings, block=True, cutoffs=(1.5, 0.5), density=2.5, thickness_raster=raster,
        grade_unit="percent", grade_tonnage=tmp_path / "table.csv",
    )  # fmt: skip
    fields, mass = result.realizations, 2500 * thickness * 2.5
    table = pd.read_csv(tmp_path / "table.csv")
    assert table.cutoff.tolist() == [0.5, 1.5] and "tonnes t; grade percent; metal t" in table.units[0]
    for row in table.itertuples():
        tonnes, metal = (((fields > row.cutoff) * each).sum(axis=(1, 2)) for each in (mass, mass * fields / 100))
        assert (row.tonnes, row.metal) == pytest.approx((tonnes.mean(), metal.mean()))
        assert (row.share, row.grade) == pytest.approx((tonnes.mean() / mass.sum(), 100 * metal.sum() / tonnes.sum()))
        assert row.area == pytest.approx((fields > row.cutoff).mean() * 1e6)
        interval = np.quantile(tonnes, (0.05, 0.5, 0.95), method="weibull")
        assert (row.tonnes_q05, row.tonnes_q50, row.tonnes_q95) == pytest.approx(interval)


def test_the_smooth_columns_are_those_of_a_kriged_map(samples, settings):
    row = geointerp.simulate(samples, "grade", **settings, cutoffs=1.5).grade_tonnage.iloc[0]
    kriged = geointerp.interpolate(samples, "grade", method="kriging", extent=settings["extent"], cell_size=50).estimate
    assert (row.share_smooth, row.grade_smooth) == pytest.approx(((kriged > 1.5).mean(), kriged[kriged > 1.5].mean()))


def test_polygons_and_domains_add_up_to_the_whole(samples, settings):
    ring = shapely.Point(500_480, 510).buffer(300) - shapely.Point(500_480, 510).buffer(110)
    speck = shapely.box(500_901, 901, 500_903, 902)
    rest = shapely.box(*settings["extent"]) - ring - speck
    pits = geopandas.GeoDataFrame({"name": ["pit", "speck", "rest"]}, geometry=[ring, speck, rest], crs=32633)
    table = geointerp.simulate(
        samples, "grade", **settings, cutoffs=(0, 1), polygons=pits, polygon_field="name", domain="rock"
    ).grade_tonnage
    sums = table.groupby(["kind", "cutoff"])[["area", "metal"]].sum()
    np.testing.assert_allclose(sums.loc["polygon"], sums.loc["all"])
    np.testing.assert_allclose(sums.loc["domain"], sums.loc["all"])
    np.testing.assert_allclose(table.query("kind == 'polygon' and cutoff == 0").area, pits.area)


def test_feet_become_metres(samples):
    feet = samples.set_crs(2263, allow_override=True).translate(500_000, 200_000)
    result = geointerp.simulate(
        samples.set_crs(None, allow_override=True).set_geometry(feet), "grade", realizations=2, cell_size=100,
        extent=(1_000_000, 200_000, 1_001_000, 201_000), cutoffs=0, thickness=2, density=3,
    )  # fmt: skip
    assert result.grade_tonnage.tonnes[0] == pytest.approx(6 * 304.8006**2)
    assert "at least 19 realisations" in result.warnings[-1]
