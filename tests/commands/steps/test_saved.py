import json
from pathlib import Path

import numpy as np
import pytest

import geointerp
from geointerp import InputError, Variogram
from geointerp.auto.recipes import Choice

FIXTURES = Path(__file__).parents[2] / "fixtures"


@pytest.fixture
def save(meuse, tmp_path):
    def fit(**options):
        geointerp.fit_variogram(meuse, "zinc", variogram="spherical", output=tmp_path / "v.json", **options)
        return tmp_path / "v.json"

    return fit


@pytest.fixture
def predict(meuse):
    targets = meuse.iloc[::10].assign(geometry=lambda frame: frame.translate(35, 35))
    return lambda value="zinc", **options: geointerp.predict(meuse, value, at=targets, **options)


@pytest.mark.parametrize(
    "settings",
    [{"transform": "log"}, {"transform": "log", "offset": 50}, {"transform": "box-cox"}, {"drift": "linear"}],
    ids=str,
)
def test_the_saved_scale_and_drift_are_applied(save, predict, settings):
    applied, fitted = predict(variogram=save(**settings)), predict(variogram="spherical", **settings)
    np.testing.assert_allclose(applied.table[["estimate", "std_error"]], fitted.table[["estimate", "std_error"]])
    assert applied.table.std_error.min() > 30
    assert any("as the saved variogram was fitted so" in note for note in applied.notes)
    assert not applied.warnings


def test_a_model_in_memory_and_one_saved_by_a_map_know_their_scale(meuse, predict, tmp_path):
    fitted = predict(variogram="spherical", transform="log", save_variogram=tmp_path / "v.json")
    model = geointerp.fit_variogram(meuse, "zinc", variogram="spherical", transform="log").model
    for given in (model, tmp_path / "v.json"):
        np.testing.assert_allclose(predict(variogram=given).table.std_error, fitted.table.std_error)
    mapped = geointerp.interpolate(meuse, "zinc", variogram=model, cell_size=200)
    assert np.nanmin(mapped.std_error) > 20
    assert 0.3 < geointerp.validate(meuse, "zinc", variogram=model).summary["validation"]["msse"] < 3


@pytest.mark.parametrize(
    ("saved", "given", "message"),
    [
        ({"transform": "log"}, {"transform": "none"}, 'fitted with transform="log"'),
        ({}, {"transform": "log"}, "fitted without transform="),
        ({"drift": "linear"}, {"drift": "quadratic"}, 'fitted with drift="linear"'),
        ({"covariate": "elev"}, {}, "covariates 'elev'"),
        ({"trend": "polynomial"}, {}, 'method="svr-kriging" trend="polynomial"'),
        ({}, {"value": "lead"}, "fitted to 'zinc', not to 'lead'"),
    ],
)
def test_a_mismatch_is_refused(save, predict, saved, given, message):
    with pytest.raises(InputError, match=message):
        predict(variogram=save(**saved), **given)


def test_ranges_are_converted_to_the_unit_of_the_run(meuse, save, predict):
    in_feet = meuse.crs.to_wkt("WKT1_GDAL").replace('UNIT["metre",1,AUTHORITY["EPSG","9001"]]', 'UNIT["foot",0.3048]')
    feet = predict(variogram=save(), target_crs=in_feet.replace(',AUTHORITY["EPSG","28992"]', ""))
    metres = predict(variogram=save())
    assert feet.summary["variogram"]["range"] == pytest.approx(metres.summary["variogram"]["range"] / 0.3048)
    np.testing.assert_allclose(feet.table.std_error, metres.table.std_error, rtol=1e-6)


def test_a_version_1_file_gives_the_same_answers_and_a_warning_on_the_wrong_scale(predict, tmp_path):
    saved, path = json.loads((FIXTURES / "variogram_v2.json").read_text()), tmp_path / "old.json"
    del saved["fitted_to"]
    path.write_text(json.dumps(saved | {"version": 1}))
    model = Variogram.load(path)
    assert model.fitted_to is None
    logged = predict(variogram=path, transform="log")
    np.testing.assert_array_equal(logged.table.estimate, predict(variogram=model, transform="log").table.estimate)
    assert not logged.warnings
    assert "far from the variance of 'zinc'" in predict(variogram=path).warnings[0]


def test_version_2_files_open():
    model, choice = Variogram.load(FIXTURES / "variogram_v2.json"), Choice.load(FIXTURES / "choice_v2.json")
    assert (model.fitted_to.field, model.fitted_to.transform, model.fitted_to.unit) == ("zinc", "log", "m")
    assert choice.fitted_to.field == "zinc"


def test_options_replace_the_parameters_of_a_saved_variogram(save, predict):
    before = Variogram.load(path := save())
    after = predict(variogram=path, range=500, nugget=1000).summary["variogram"]
    assert (after["range"], after["nugget"]) == pytest.approx((500, 1000))
    assert after["partial_sill"] == pytest.approx(before.structures[0].partial_sill)
    with pytest.raises(InputError, match="the saved one has 2"):
        predict(variogram=Variogram(0, before.structures * 2), range=500)


def test_a_choice_knows_its_field(predict, tmp_path):
    predict(choice=FIXTURES / "choice_v1.json", no_validation=True, save_choice=tmp_path / "c.json")
    assert json.loads((tmp_path / "c.json").read_text())["fitted_to"]["field"] == "zinc"
    assert "made for 'zinc'" in predict("lead", choice=tmp_path / "c.json", no_validation=True).warnings[0]
