"""A model that is saved and loaded is the model that was fitted, and a bad file is refused in a few words."""

import io
import json
import shutil
import zipfile
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from rasterio.transform import from_origin
from sklearn.linear_model import Ridge

import geointerp
from geointerp import InputError, OutputError
from geointerp.commands.fit.saving import archive, rasters

FIXTURES = Path(__file__).parents[2] / "fixtures"
WEST = 500_000
SOUTH = 5_000_000
MODEL = "nugget(0.1) + spherical(partial_sill=2, range=60)"
KRIGING = {"method": "kriging", "variogram": "exponential"}
IN_SPACE = {"method": "kriging", "variogram": MODEL, "z": "z"}


def survey(count=40, seed=0):
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(2, 98, (2, count))
    zinc = 10 + 2 * np.sin(x / 20) + np.cos(y / 15) + rng.normal(0, 0.2, count)
    table = pd.DataFrame({"x": WEST + x, "y": SOUTH + y, "z": rng.uniform(0, 30, count), "zinc": zinc})
    table["lead"] = 2 * zinc + rng.normal(0, 0.3, count)
    table["sparse"] = zinc.copy()
    table.loc[::2, "sparse"] = np.nan
    table["rest"] = 100 - table.zinc - table.lead
    table["rock"] = np.where(x < 50, "schist", "Gneiß")
    table["vein"] = np.where(np.arange(count) < 7, "vein", "host")
    return table


def holes():
    table = survey(8).loc[np.repeat(np.arange(8), 6)]
    table["hole"] = [f"H{number}" for number in table.index]
    table["z"] = np.tile(np.arange(6) * 5.0 + 1, 8)
    table["zinc"] += np.sin(table.z / 6)
    return table.reset_index(drop=True)


def raster(path, surface=lambda x, y: np.sin(x / 20) + (y / 50) ** 2, dtype="float32", **profile):
    y, x = np.mgrid[107.5:-10:-5, -7.5:110:5]
    profile = {"driver": "GTiff", "crs": "EPSG:32633", **profile}
    transform = from_origin(WEST - 10, SOUTH + 110, 5, 5)
    with rasterio.open(path, "w", width=24, height=24, count=1, dtype=dtype, transform=transform, **profile) as file:
        file.write(surface(x, y).astype(dtype), 1)
    return path


def polygons():
    west = shapely.box(WEST, SOUTH, WEST + 50, SOUTH + 100)
    island = shapely.box(WEST + 10, SOUTH + 10, WEST + 25, SOUTH + 25)
    east = shapely.box(WEST + 50, SOUTH, WEST + 100, SOUTH + 100)
    return geopandas.GeoDataFrame({"unit": ["a", "b"]}, geometry=[west - island, east | island], crs=32633)


def faults():
    return geopandas.GeoSeries([shapely.LineString([(WEST + 40, SOUTH), (WEST + 55, SOUTH + 70)])], crs=32633)


def block_table():
    x, y, z = np.mgrid[10:100:20, 10:100:20, 5:30:10].reshape(3, -1)
    return pd.DataFrame({"x": WEST + x, "y": SOUTH + y, "z": z, "rock": np.where(x < 50, "schist", "Gneiß")})


def variogram_file(folder):
    path = folder / "variogram.json"
    fitted(**KRIGING, transform="log").variogram.save(path)
    return path


def choice_file(folder):
    return shutil.copy(FIXTURES / "choice_v1.json", folder)


def crs_file(folder):
    path = folder / "site.prj"
    path.write_text(rasterio.CRS.from_epsg(32633).to_wkt())
    return path


def cokriging():
    readings = survey(50, 3)
    return geointerp.CoKriging(
        secondary=[geointerp.Secondary("lead", readings[["x", "y"]], readings.lead)], variogram="exponential"
    )


# Each gives the options of a fit, and may write files to a folder that is gone when the model is loaded.
CASES = {
    "default": lambda _: {},
    "few samples": lambda _: {"input": survey(6)},
    "constant": lambda _: {"input": survey().assign(zinc=3.0), **KRIGING},
    **{
        name: lambda _, name=name: {"method": name}
        for name in ("kriging", "rmls", "mls", "lpi", "idw", "rbf", "nearest")
    },
    "svr-kriging": lambda _: {"method": "svr-kriging", "variogram": "exponential", "svr_c": 1, "svr_gamma": 1},
    "bootstrap": lambda _: {**KRIGING, "bootstrap": True, "replicates": 100},
    "log": lambda _: {**KRIGING, "transform": "log", "trim": 0.05, "upper_bound": 12.5},
    "box-cox": lambda _: {**KRIGING, "transform": "box-cox", "drift": "linear"},
    "normal scores": lambda _: {**KRIGING, "transform": "normal-score", "decluster": True},
    "several values": lambda _: {**KRIGING, "value": ["zinc", "sparse"], "domain": "rock"},
    "parts": lambda _: {**KRIGING, "part": ["lead", "rest"]},
    "classes": lambda _: {"value": "rock", "as_classes": True},
    "a borrowed variogram": lambda _: {**KRIGING, "domain": "vein"},
    "polygons": lambda _: {**KRIGING, "domain_polygons": polygons(), "domain_polygon_field": "unit"},
    "surfaces": lambda at: {**IN_SPACE, "domain_surface": raster(at / "top.tif", lambda x, y: 10 + x / 10)},
    "table of blocks": lambda _: {**IN_SPACE, "domain": "rock", "domain_table": block_table()},
    "passes": lambda _: {**KRIGING, "pass_radii": [15, 40], "pass_min_neighbors": [3, 1]},
    "faults": lambda _: {**KRIGING, "faults": faults()},
    "columns": lambda _: {**KRIGING, "covariate": ["lead", "rock"]},
    "raster": lambda at: {**KRIGING, "covariate": raster(at / "ndvi.asc", driver="AAIGrid")},
    "raster of classes": lambda at: {
        **KRIGING,
        "categorical": raster(at / "soil.tif", lambda x, y: (x > 30) * 1 + (x > 60) + 7 * (y > 90), "uint8", nodata=7),
    },
    "raster in memory": lambda _: {
        **KRIGING,
        "covariate": geointerp.interpolate(survey(), "lead", crs=32633, method="idw", cell_size=5),
    },
    "terrain": lambda at: {**KRIGING, "terrain": raster(at / "dem.tif")},
    "secondary": lambda _: {"value": "sparse", "method": "cokriging", "secondary": "lead", "variogram": "exponential"},
    "secondary in domains": lambda _: {
        "input": survey(60),
        "value": "sparse",
        "method": "cokriging",
        "secondary": "lead",
        "variogram": "exponential",
        "domain": "rock",
    },
    "secondary for the default": lambda _: {"value": "sparse", "secondary": "lead", "at": survey(9, 5)},
    "holes": lambda _: {"input": holes(), **IN_SPACE, "hole": "hole", "max_per_hole": 2},
    "no CRS": lambda _: {**KRIGING, "crs": None},
    "a CRS's file": lambda at: {**KRIGING, "crs": crs_file(at), "target_crs": rasterio.CRS.from_epsg(25833)},
    "aimed": lambda _: {**KRIGING, "calibrate": True, "at": survey(9, 5)},
    "a variogram's file": lambda at: {"variogram": variogram_file(at)},
    "a domain's file": lambda at: {
        "domain": "rock",
        "domain_variograms": f"schist={variogram_file(at)}; Gneiß={MODEL}",
    },
    "a choice's file": lambda at: {"choice": choice_file(at)},
    "a Variogram": lambda _: {"variogram": geointerp.Variogram.parse(MODEL)},
    "a trend": lambda _: {"trend": geointerp.PolynomialTrend(degree=2), "variogram": "exponential"},
    "an estimator": lambda at: {
        "method": geointerp.Bounded(
            geointerp.Transformed(
                geointerp.Kriging(
                    variogram=geointerp.VariogramFit(model=variogram_file(at)),
                    neighbors=geointerp.Neighborhood(count=np.int64(12)),
                    faults=np.array([[WEST + 40, SOUTH, WEST + 55, SOUTH + 70]]),
                )
            ),
            upper=np.inf,
        )
    },
    "an estimator with a secondary": lambda _: {"method": cokriging()},
}


def fitted(**options):
    options = {"input": survey(), "value": "zinc", "crs": 32633, **options}
    return geointerp.fit(**options)


def again(model, folder):
    model.save(folder / "model.geointerp")
    return geointerp.load(folder / "model.geointerp")


def assert_same_predictions(first, second):
    targets = survey(25, 9).drop(columns=["zinc", "sparse", "rest"])
    expected = first.predict(targets)
    found = second.predict(targets)
    pd.testing.assert_frame_equal(found.table, expected.table, rtol=1e-9)
    assert found.summary == expected.summary


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    fitted(**KRIGING, covariate=raster(folder / "ndvi.tif"), domain="rock").save(folder / "model.geointerp")
    return folder / "model.geointerp"


def edited(source, target, change, compression=zipfile.ZIP_STORED):
    """Copy a saved model, after ``change(document, members)``."""
    with zipfile.ZipFile(source) as file:
        members = {name: file.read(name) for name in file.namelist()}
    document = json.loads(members.pop("model.json"))
    change(document, members)
    with zipfile.ZipFile(target, "w", compression) as file:
        for name, content in {"model.json": json.dumps(document), **members}.items():
            file.writestr(name, content)
    return target


def npy(array):
    buffer = io.BytesIO()
    np.save(buffer, array)
    return buffer.getvalue()


@pytest.mark.parametrize("case", CASES)
def test_a_loaded_model_is_the_fitted_one_and_needs_none_of_its_files(case, tmp_path):
    inputs = tmp_path / "inputs"
    inputs.mkdir()
    model = fitted(**CASES[case](inputs))
    loaded = again(model, tmp_path)
    assert_same_predictions(model, loaded)
    assert loaded.summary == model.summary
    assert loaded.text == model.text
    assert loaded.variogram == model.variogram

    shutil.rmtree(inputs)
    geointerp.load(tmp_path / "model.geointerp").save(tmp_path / "second.geointerp")
    assert (tmp_path / "second.geointerp").read_bytes() == (tmp_path / "model.geointerp").read_bytes()
    assert str(tmp_path).encode() not in (tmp_path / "model.geointerp").read_bytes()


@pytest.mark.parametrize("case", ["default", "kriging", "secondary", "parts", "a borrowed variogram", "passes"])
def test_loading_searches_for_nothing_that_was_learned(case, tmp_path):
    for kept in again(fitted(**CASES[case](tmp_path)), tmp_path)._kept.values():
        assert kept.model.histories.keys() == kept.model.submodels.keys()


def test_a_loaded_model_maps_simulates_validates_and_reports(tmp_path):
    model = fitted(**KRIGING, covariate=raster(tmp_path / "ndvi.tif"))
    loaded = again(model, tmp_path)
    for options in ({}, {"block": True}):
        expected = model.map(cell_size=10, **options)
        found = loaded.map(cell_size=10, **options)
        np.testing.assert_allclose(found.std_error, expected.std_error)
        assert found.summary == expected.summary
    pd.testing.assert_frame_equal(loaded.predict(polygons()).table, model.predict(polygons()).table)
    for options in ({"folds": 3}, {"test": survey(12, 4)}):
        assert loaded.validate(**options).summary == model.validate(**options).summary
    drawn = [each.simulate(cell_size=20, realizations=3, seed=2) for each in (model, loaded)]
    assert drawn[0].summary == drawn[1].summary
    loaded.map(cell_size=20, report=tmp_path / "report.html", output=tmp_path / "map.tif")
    assert "ndvi.tif" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_loaded_model_fills_blocks(tmp_path):
    model = fitted(**CASES["surfaces"](tmp_path))
    loaded = again(model, tmp_path)
    size = (25, 25, 10)
    pd.testing.assert_frame_equal(loaded.blocks(cell_size=size).table, model.blocks(cell_size=size).table)


def test_the_file_of_version_1_gives_its_recorded_answers():
    model = geointerp.load(FIXTURES / "model_v1.geointerp")
    recorded = pd.read_csv(FIXTURES / "model_v1_answers.csv")
    found = model.predict(recorded[["x", "y", "rock"]]).table
    pd.testing.assert_frame_equal(found[recorded.columns], recorded, rtol=1e-8, check_dtype=False)
    assert not any("check points" in warning for warning in model.warnings)


def test_a_file_that_changes_after_the_fit_does_not_change_what_is_saved(tmp_path):
    path = variogram_file(tmp_path)
    model = fitted(variogram=path)
    geointerp.Variogram.parse(MODEL).save(path)
    loaded = again(model, tmp_path)
    assert loaded.variogram == model.variogram
    assert loaded.warnings == model.warnings


def test_what_was_learned_is_searched_for_again_if_it_misses_the_check_points(saved, tmp_path):
    def change(document, _):
        document["values"][0]["fits"][0]["learned"][0]["settings"]["nugget"] = 5

    loaded = geointerp.load(edited(saved, tmp_path / "other.zip", change))
    assert loaded.warnings == geointerp.load(saved).warnings
    assert_same_predictions(geointerp.load(saved), loaded)


def test_answers_that_have_changed_draw_a_warning_that_says_by_how_much(saved, tmp_path):
    def change(document, members):
        name = document["values"][0]["fits"][0]["checks"]["estimates"]
        members[name] = npy(np.load(io.BytesIO(members[name])) + 0.25)

    loaded = geointerp.load(edited(saved, tmp_path / "other.zip", change))
    assert "differ by up to 0.25" in loaded.warnings[-1]
    assert loaded.warnings[-1] in loaded.predict(survey(3, 1)).warnings


def test_a_large_raster_stays_outside_and_is_checked(tmp_path, monkeypatch):
    monkeypatch.setattr(rasters, "LARGEST_INSIDE", 100)
    (tmp_path / "job" / "grids").mkdir(parents=True)
    model = fitted(**KRIGING, covariate=raster(tmp_path / "job" / "grids" / "ndvi.tif"))
    model.save(tmp_path / "job" / "model.geointerp")
    moved = shutil.copytree(tmp_path / "job", tmp_path / "moved")
    loaded = geointerp.load(moved / "model.geointerp")
    assert_same_predictions(model, loaded)
    with pytest.raises(OutputError, match="it is an input"):
        loaded.save(moved / "grids" / "ndvi.tif")
    with pytest.raises(OutputError, match="it is an input"):
        loaded.map(cell_size=20, output=moved / "grids" / "ndvi.tif")
    raster(moved / "grids" / "ndvi.tif", lambda x, y: x)
    with pytest.raises(InputError, match=r"ndvi\.tif has changed"):
        geointerp.load(moved / "model.geointerp")
    (moved / "grids" / "ndvi.tif").unlink()
    with pytest.raises(InputError, match=r"ndvi\.tif, which is missing"):
        geointerp.load(moved / "model.geointerp")


def test_a_raster_keeps_a_crs_that_a_geotiff_cannot_hold(tmp_path):
    crs = "+proj=eqearth +datum=WGS84 +units=m"
    model = fitted(**KRIGING, crs=crs, target_crs=crs, covariate=raster(tmp_path / "ndvi.tif", crs=crs))
    assert_same_predictions(model, again(model, tmp_path))


def test_save_spares_the_inputs_and_takes_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    survey().to_csv("samples.csv", index=False)
    model = fitted(input="samples.csv", method="idw")
    monkeypatch.chdir(tmp_path.parent)
    with pytest.raises(OutputError, match="it is an input"):
        model.save("~/samples.csv")
    with pytest.raises(OutputError, match="does not exist"):
        model.save("~/nowhere/model.geointerp")
    model.save("~/model.geointerp")
    (tmp_path / "samples.csv").unlink()
    assert_same_predictions(model, geointerp.load("~/model.geointerp"))


@pytest.mark.parametrize("name", ["method", "trend"])
def test_a_foreign_regressor_is_refused_and_nothing_is_written(name, tmp_path):
    with pytest.raises(InputError, match=f"{name}.* holds a Ridge"):
        fitted(**{name: Ridge()}).save(tmp_path / "model.geointerp")
    assert not list(tmp_path.iterdir())


def samples_of(document):
    return document["values"][0]["samples"]


def with_option(**options):
    return lambda document, _: document["options"].update(options)


def with_array(key, content):
    return lambda document, members: members.update({samples_of(document)[key]: content})


def with_raster(content):
    return lambda document, members: members.update(
        {samples_of(document)["covariates"][0]["raster"]["member"]: content}
    )


def with_link(path):
    link = {"name": "a", "files": [{"path": path, "size": 1, "sha256": ""}]}
    return lambda document, _: samples_of(document)["covariates"][0].update(raster=link)


DAMAGE = {
    "Upgrade it": lambda document, _: document.update(version=2),
    "not a geointerp-model file": lambda document, _: document.update(format="other"),
    "'values' is missing": lambda document, _: document.pop("values"),
    "lacks the member": lambda _, members: members.clear(),
    "wrong shape": with_array("values", npy(np.ones(3))),
    "has the wrong shape": with_array("values", npy(np.ones(40))[:-8]),
    "wrong kind": with_array("values", npy(np.ones(40, object))),
    "not finite": with_array("values", npy(np.full(40, np.nan))),
    "not a GeoTIFF": with_raster(b'<VRTDataset rasterXSize="1" rasterYSize="1"><VRTRasterBand band="1"/></VRTDataset>'),
    "not relative": with_link("/data/ndvi.tif"),
    "not WKT": lambda document, _: samples_of(document).update(crs="site.prj"),
    "a model cannot hold": with_option(method={"class": "Path", "settings": {}}),
    "has no setting": with_option(method={"class": "IDW", "settings": {"colour": 1}}),
    "'variogram' names a file": with_option(variogram="other.json"),
    "'faults' names a file": with_option(faults="maps/faults.shp"),
    "it sets 'summary'": with_option(summary="summary.json"),
    "no option 'colour'": with_option(colour=1),
    "must be above zero": with_option(radius=-1),
}


@pytest.mark.parametrize("words", DAMAGE)
def test_a_damaged_foreign_or_newer_model_is_refused(words, saved, tmp_path):
    with pytest.raises(InputError, match=words) as caught:
        geointerp.load(edited(saved, tmp_path / "bad.zip", DAMAGE[words]))
    assert "bad.zip" in str(caught.value)


def test_a_file_that_is_no_model_is_refused(saved, tmp_path):
    path = tmp_path / "bad"
    with pytest.raises(InputError, match="Cannot read"):
        geointerp.load(path)
    whole = saved.read_bytes()
    for content in (b"", b"x,y\n1,2\n", whole[:-100], whole.replace(b"schist", b"schizt")):
        path.write_bytes(content)
        with pytest.raises(InputError, match="damaged"):
            geointerp.load(path)


def test_a_model_may_be_zipped_again_but_not_into_a_bomb(saved, tmp_path, monkeypatch):
    geointerp.load(edited(saved, tmp_path / "packed.zip", lambda *_: None, zipfile.ZIP_DEFLATED))
    monkeypatch.setattr(archive, "_ALWAYS_UNPACKED", 1000)
    bomb = edited(saved, tmp_path / "bomb.zip", with_array("values", bytes(20_000_000)), zipfile.ZIP_DEFLATED)
    with pytest.raises(InputError, match="100 times its size"):
        geointerp.load(bomb)
