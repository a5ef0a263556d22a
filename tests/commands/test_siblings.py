"""Commands that are given the same job give the same answer."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from rasterio.transform import from_origin

import geointerp
from geointerp import InputError

WEST, SOUTH, CRS = 500_000, 5_800_000, 32633
MODEL = "nugget(0.05) + exponential(partial_sill=1, scale=150)"
GRID = {"extent": (WEST, SOUTH, WEST + 600, SOUTH + 400), "cell_size": 50}
BLOCKS = {"extent": (500_000, 7_000_000, -90, 500_250, 7_000_250, 0), "cell_size": (30, 30, 30)}


def survey(seed, count=70):
    """Two values that step up across a contact at x = 310, where the rock changes."""
    random = np.random.default_rng(seed)
    x, y = random.uniform(0, [[600], [400]], (2, count))
    east = x > 310
    table = pd.DataFrame({"rock": np.where(east, "east", "west")})
    table["cu"] = np.exp(0.5 * np.sin(x / 90) + 0.3 * np.cos(y / 70) + random.normal(0, 0.1, count)) + 5 * east
    table["zn"] = 20 + y / 50 + random.normal(0, 0.5, count) - 6 * east
    return geopandas.GeoDataFrame(table, geometry=geopandas.points_from_xy(WEST + x, SOUTH + y), crs=CRS)


def rocks():
    shapes = [
        shapely.box(WEST - 9, SOUTH - 9, WEST + 310, SOUTH + 409),
        shapely.box(WEST + 310, SOUTH - 9, WEST + 609, SOUTH + 409),
    ]
    return geopandas.GeoDataFrame({"rock": ["west", "east"]}, geometry=shapes, crs=CRS)


def centres(surface):
    dataset = surface.to_xarray()
    x, y = np.meshgrid(dataset.x, dataset.y)
    return geopandas.GeoDataFrame(geometry=geopandas.points_from_xy(x.ravel(), y.ravel()), crs=CRS)


@pytest.fixture(scope="module")
def slope(tmp_path_factory):
    import rasterio

    path = tmp_path_factory.mktemp("covariate") / "slope.tif"
    rows, columns = np.mgrid[:50, :70]
    profile = {"height": 50, "width": 70, "count": 1, "dtype": "float64", "crs": CRS}
    with rasterio.open(path, "w", transform=from_origin(WEST - 50, SOUTH + 450, 10, 10), **profile) as raster:
        raster.write(np.sin(columns / 9) + np.cos(rows / 11), 1)
    return str(path)


FEATURES = {
    "domains": st.sampled_from([None, "column", "polygons"]),
    "faults": st.booleans(),
    "covariate": st.booleans(),
    "transform": st.sampled_from([None, "log"]),
    "passes": st.booleans(),
    "top_cut": st.booleans(),
}


def model_options(slope, domains, faults, covariate, transform, passes, top_cut):
    options = {"method": "kriging", "variogram": MODEL, "transform": transform}
    if domains == "column":
        options["domain"] = "rock"
    if domains == "polygons":
        options.update(domain_polygons=rocks(), domain_polygon_field="rock")
    if faults:
        options["faults"] = geopandas.GeoSeries(
            [shapely.LineString([(WEST, SOUTH + 190), (WEST + 420, SOUTH + 213)])], crs=CRS
        )
    if covariate:
        options["covariate"] = slope
    if passes:
        options.update(pass_radii=(70, 500), pass_min_neighbors=(4, 1))
    if top_cut:
        options["top_cut"] = 6.2
    return options


@settings(max_examples=12)
@given(st.integers(0, 1000), st.fixed_dictionaries(FEATURES))
def test_map_predict_validate_compare_and_a_fitted_model_agree(slope, seed, features):
    samples = survey(seed)
    options = model_options(slope, **features)
    surface = geointerp.interpolate(samples, "cu", quantiles=0.9, **options, **GRID)
    places = centres(surface)
    expected = np.column_stack([surface.estimate.ravel(), surface.std_error.ravel(), surface.quantile(0.9).ravel()])
    assert np.isfinite(expected).mean() > 0.9

    table = geointerp.predict(samples, "cu", at=places, quantiles=0.9, **options).table
    np.testing.assert_allclose(table[["estimate", "std_error", "q90"]], expected, rtol=1e-9)
    fitted = geointerp.fit(samples, "cu", **options)
    np.testing.assert_allclose(fitted.map(**GRID).estimate.ravel(), expected[:, 0], rtol=1e-9)
    np.testing.assert_allclose(fitted.predict(places.to_crs(4326)).table.std_error, expected[:, 1], rtol=1e-6)

    test = places.assign(cu=2.0)
    scores = geointerp.validate(samples, "cu", test=test, **options)
    np.testing.assert_allclose(scores.table[["estimate", "std_error"]], expected[:, :2], rtol=1e-9)
    del options["method"]
    ranking = geointerp.compare(samples, "cu", methods=["kriging", "idw"], test=test, **options).table
    if np.isfinite(expected).all():
        assert ranking.set_index("method").rmse["kriging"] == pytest.approx(np.sqrt(np.mean((expected[:, 0] - 2) ** 2)))


@settings(max_examples=6)
@given(st.integers(0, 1000), st.sampled_from([None, "column", "polygons"]), st.booleans())
def test_realisations_centre_on_the_kriged_map(slope, seed, domains, covariate):
    samples = survey(seed)
    options = model_options(slope, domains, False, covariate, "none", False, False)
    surface = geointerp.interpolate(samples, "zn", **options, **GRID)
    del options["method"]
    options["variogram"] = geointerp.Variogram.parse(MODEL)
    drawn = geointerp.simulate(samples, "zn", realizations=300, **options, **GRID)
    at_points = geointerp.simulate(samples, "zn", realizations=300, at=centres(surface), **options)
    np.testing.assert_allclose(at_points.estimate, drawn.estimate.ravel(), atol=1e-3)
    assert np.abs((drawn.estimate - surface.estimate) / surface.std_error).max() < 5 / np.sqrt(300)
    assert np.mean(drawn.std_error / surface.std_error) == pytest.approx(1, abs=0.06)


@pytest.mark.parametrize(
    "more",
    [{}, {"domain": "rock"}, {"pass_radii": (30, 200), "pass_min_holes": (2, 1)}, {"transform": "log", "top_cut": 7}],
    ids=str,
)
def test_blocks_are_what_predict_gives_for_cubes_and_what_a_fitted_model_fills(deposit, more):
    holes = deposit.assign(rock=np.where(deposit.z > -42, "cover", "ore"))
    options = {"z": "z", "method": "kriging", "variogram": deposit.attrs["model"], **more}
    model = geointerp.blocks(holes, "grade", **options, **BLOCKS).table
    cubes = geointerp.predict(holes, "grade", at=model[["x", "y", "z"]], block_size=30, **options).table
    np.testing.assert_allclose(cubes[["estimate", "std_error"]], model[["estimate", "std_error"]], rtol=1e-9)
    for name in {"domain", "pass"} & set(cubes):
        assert cubes[name].fillna(0).tolist() == model[name].fillna(0).tolist()
    pd.testing.assert_frame_equal(geointerp.fit(holes, "grade", **options).blocks(**BLOCKS).table, model)


def test_each_domain_is_kriged_from_its_own_samples_as_a_dense_solve_does():
    samples = survey(3)
    places = centres(geointerp.interpolate(samples, "cu", method="idw", **GRID))
    table = geointerp.predict(samples, "cu", at=places, variogram=MODEL, domain="rock", domain_polygons=rocks()).table
    assert (table.domain == np.where(places.geometry.x > WEST + 310, "east", "west")).all()
    for rock, own in samples.groupby("rock"):
        xy = own.get_coordinates().to_numpy()
        asked = table[table.domain == rock]
        system = np.ones((len(xy) + 1, len(xy) + 1))
        system[-1, -1] = 0
        system[:-1, :-1] = np.exp(-np.linalg.norm(xy[:, None] - xy, axis=2) / 150) + 0.05 * np.eye(len(xy))
        right = np.exp(-np.linalg.norm(xy[:, None] - asked.get_coordinates().to_numpy(), axis=2) / 150)
        weights = np.linalg.solve(system, np.vstack([right, np.ones(len(asked))]))
        np.testing.assert_allclose(asked.estimate, own.cu.to_numpy() @ weights[:-1], rtol=1e-5)


def test_a_target_that_names_its_domain_keeps_it():
    places = pd.DataFrame({"x": [WEST + 100.0] * 4, "y": SOUTH + 200.0, "ROCK": ["west", "East", None, "granite"]})
    found = geointerp.predict(survey(1), "cu", at=places, method="idw", domain="rock")
    west, east, blank, unknown = found.table.estimate
    assert west == blank < 3 < 5 < east
    assert np.isnan(unknown)
    assert "1 target lay in no domain and got no estimate." in found.notes


def test_a_polygon_across_a_contact_is_the_sum_of_its_two_sides():
    sides = [
        shapely.box(WEST + 200, SOUTH + 100, WEST + 310, SOUTH + 300),
        shapely.box(WEST + 310, SOUTH + 100, WEST + 500, SOUTH + 300),
    ]
    polygons = geopandas.GeoDataFrame(geometry=[*sides, shapely.union_all(sides)], crs=CRS)
    options = {"variogram": MODEL, "domain_polygons": rocks()}
    table = geointerp.predict(survey(2), "cu", at=polygons, **options).table
    assert table.total[2] == pytest.approx(table.total[:2].sum(), rel=0.02)
    assert table.total_error[2] == pytest.approx(np.hypot(*table.total_error[:2]), rel=0.05)


@pytest.mark.parametrize("scheme", ["k-fold", "leave-one-out"])
def test_validation_by_domain_never_uses_a_sample_of_another_domain(scheme):
    samples = survey(4)
    options = {"method": "idw", "domain": "rock", "scheme": scheme}
    scores = geointerp.validate(samples, "cu", **options)
    moved = geointerp.validate(samples.assign(cu=samples.cu + 100 * (samples.rock == "east")), "cu", **options)
    np.testing.assert_allclose(moved.table.error, scores.table.error, atol=1e-9)
    assert (scores.table.domain == samples.rock).all()
    assert [each["domain"] for each in scores.summary["validation"]["by_domain"]] == ["east", "west"]
    assert (
        scores.summary["validation"]["rmse"]
        < geointerp.validate(samples, "cu", method="idw").summary["validation"]["rmse"]
    )


def test_a_held_out_value_does_not_reach_a_borrowed_variogram():
    samples = survey(5).assign(rock=lambda table: np.where(table.index < 9, "small", "large"))
    options = {"method": "kriging", "variogram": "exponential", "domain": "rock", "folds": 3}
    before = geointerp.validate(samples, "zn", **options).table
    samples.loc[0, "zn"] += 3
    after = geointerp.validate(samples, "zn", **options).table
    same_fold = before.fold == before.fold[0]
    pd.testing.assert_frame_equal(
        after[same_fold][["estimate", "std_error"]], before[same_fold][["estimate", "std_error"]]
    )


def test_validate_repeats_the_accuracy_in_a_block_models_report(deposit, tmp_path):
    options = {"z": "z", "variogram": deposit.attrs["model"], "neighbors": 16, "top_cut": 6.5}
    model = geointerp.blocks(deposit, "grade", report=tmp_path / "model.html", **options, **BLOCKS)
    scores = geointerp.validate(deposit, "grade", folds=5, **options).summary["validation"]
    assert scores["rmse"] == pytest.approx(model.summary["domains"][0]["validation"]["rmse"])


def test_several_values_are_each_what_one_alone_gives(deposit, tmp_path):
    samples = survey(6)
    options = {"method": "kriging", "variogram": MODEL, "domain": "rock"}
    places = survey(7)[["geometry"]]
    both = geointerp.predict(samples, ["cu", "zn"], at=places, **options).table
    scores = geointerp.validate(samples, ["cu", "zn"], **options).table
    ranking = geointerp.compare(samples, ["cu", "zn"], methods=["idw", "lpi"]).table
    for name in ("cu", "zn"):
        np.testing.assert_array_equal(
            both[f"estimate_{name}"], geointerp.predict(samples, name, at=places, **options).table.estimate
        )
        np.testing.assert_array_equal(
            scores[scores.value == name].error, geointerp.validate(samples, name, **options).table.error
        )
        np.testing.assert_array_equal(
            ranking[ranking.value == name].rmse, geointerp.compare(samples, name, methods=["idw", "lpi"]).table.rmse
        )

    holes = deposit.assign(
        rock=np.where(deposit.z > -42, "cover", "ore"), share=deposit.grade.where(deposit.index % 3 > 0) ** 2
    )
    options = {"method": "idw", "domain": "rock", **BLOCKS}
    files = {"output": tmp_path / "model.tif", "table": tmp_path / "model.csv"}
    models = geointerp.blocks(holes, ["grade", "share"], **options, **files)
    written = pd.read_csv(tmp_path / "model.csv")
    pd.testing.assert_frame_equal(written, models.table, check_dtype=False, rtol=1e-8)
    alone = geointerp.blocks(holes, "grade", **options).table
    np.testing.assert_allclose(written.grade, alone.estimate, rtol=1e-8)
    assert (written.domain == alone.domain).all()
    assert {"share_", "grade_samples", "share__samples"} < set(written)
    assert (tmp_path / "model_grade.tif").exists()
    assert (tmp_path / "model_share.tif").exists()


def test_blocks_take_the_mean_of_a_covariate_over_their_plan(deposit, write_raster):
    rows, columns = np.mgrid[:200, :200]
    cells = np.sin(columns / 7.0) + (rows / 60.0) ** 2
    path = write_raster("cover.tif", cells, from_origin(499_850, 7_000_450, 3, 3), crs=None)
    across = (deposit.x - 499_850) / 3 - 0.5
    down = (7_000_450 - deposit.y) / 3 - 0.5
    holes = deposit.assign(grade=10 + 2 * (np.sin(across / 7) + (down / 60) ** 2))
    options = {"variogram": "nugget(0.001)", "covariate": path, "neighbors": "all"}
    model = geointerp.blocks(
        holes, "grade", extent=(500_000, 7_000_000, -30, 500_240, 7_000_240, 0), cell_size=(30, 60, 30), **options
    )
    means = cells[70:150, 50:130].reshape(4, 20, 8, 10).mean(axis=(1, 3))
    np.testing.assert_allclose(model.estimate[0], 10 + 2 * means, atol=0.02)


def test_a_map_by_domain_states_its_accuracy_and_reports_each_domain(tmp_path):
    options = {"domain_polygons": rocks(), "domain_polygon_field": "rock", "report": tmp_path / "map.html"}
    surface = geointerp.interpolate(survey(8), "cu", save_choice=tmp_path / "choice.json", **options, **GRID)
    x = surface.to_xarray().x.to_numpy()
    assert surface.estimate[:, x < WEST + 310].max() < 4 < surface.estimate[:, x > WEST + 310].min()
    assert surface.summary["validation"]["rmse"] < 0.5
    assert {path.name for path in tmp_path.glob("choice*")} == {"choice_east.json", "choice_west.json"}
    page = (tmp_path / "map.html").read_text(encoding="utf-8")
    assert "Method in domain east" in page
    assert "Method in domain west" in page


def test_polygons_in_a_geopackage_keep_the_column_that_names_them(tmp_path):
    rocks().to_file(tmp_path / "rocks.gpkg")
    options = {"domain_polygons": tmp_path / "rocks.gpkg", "domain_polygon_field": "rock"}
    surface = geointerp.interpolate(survey(1), "cu", method="idw", **options, **GRID)
    assert [each["name"] for each in surface.summary["domains"]] == ["east", "west"]


@pytest.mark.parametrize(
    "options", [{"value": "cu", "method": "kriging"}, {"value": "rock", "as_classes": True}], ids=str
)
def test_predict_has_a_report(tmp_path, options):
    found = geointerp.predict(survey(9), at=survey(10, 12)[["geometry"]], report=tmp_path / "page.html", **options)
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert f"Prediction of {options['value']}" in page
    assert "<h2>Accuracy</h2>" in page
    assert "cells" not in page.partition("<body>")[2].replace("base64", "").partition("data:image")[0]
    assert found.summary["validation"]["count"] == 70


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"value": ["cu", "zn"]}, "value= takes one column here, not 2. .* correlation"),
        ({"value": "cu", "pass_radii": (50, 100)}, "simulate takes no pass_radii=. .* seam"),
    ],
)
def test_simulate_refuses_by_name_what_makes_no_sense(options, message):
    with pytest.raises(InputError, match=message):
        geointerp.simulate(survey(1), **options)


def test_the_command_line_refuses_them_too(cli, sample_layers):
    job = ("simulate", sample_layers / "meuse.gpkg", "--value", "zinc")
    assert "takes one column here" in cli(*job, "--value", "lead", status=2).stderr
    assert "simulate takes no --pass-radii" in cli(*job, "--pass-radii", "50,100", status=2).stderr


@pytest.mark.parametrize("options", [{"decluster": True}, {"decluster_size": 120, "top_cut": 5.5}], ids=str)
def test_a_block_model_states_one_declustered_mean(deposit, options):
    summary = geointerp.blocks(deposit, "grade", method="idw", **options, **BLOCKS).summary
    stated = summary["samples"]["declustering"]
    assert summary["domains"][0]["samples"]["declustered_mean"] == pytest.approx(
        stated.get("mean_after_top_cut", stated["mean"])
    )
