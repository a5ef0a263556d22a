"""A job takes its value from the record that the step before it left."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from click.testing import CliRunner

import geointerp
from geointerp import InputError
from geointerp.cli.main import build
from geointerp.core.result import with_record
from geointerp.geodata.record import Record

through_both = pytest.mark.parametrize("through", ["files", "results"])


def passed_on(through, path, job, *arguments, **options):
    """Run a job, and return what the next is given: its file or its result."""
    if through == "results":
        return job(*arguments, **options)
    job(*arguments, **options, output=path)
    return path


def taken(result):
    return [note for note in result.notes if "as the samples' record advises" in note]


@pytest.fixture(scope="module")
def topsoil(sample_layers, tmp_path_factory):
    """The pH of one layer of 96 profiles, and its column."""
    path = tmp_path_factory.mktemp("profiles") / "topsoil.gpkg"
    result = geointerp.profiles(sample_layers / "simulated_horizons.csv", "ph", depths=(0, 30), crs=32755, output=path)
    return path, result.columns[0]


@through_both
def test_clean_map_zones(through, sample_layers, tmp_path):
    source = sample_layers / "simulated_harvest.csv"
    log = passed_on(through, tmp_path / "log.gpkg", geointerp.clean, source, flow="flow", crs=32633)
    surface = geointerp.interpolate(log, method="idw", output=tmp_path / "yield.tif" if through == "files" else None)
    assert surface.summary["samples"]["value"] == "cleaned"
    assert len(taken(surface)) == 1
    zones = geointerp.zones(tmp_path / "yield.tif" if through == "files" else surface, count=3)
    # The field is 252 by 270 m. Cleaning drops the outer passes and the ends of the others, which leaves 234 by 260.
    assert zones.table.area_ha.sum() == pytest.approx(234 * 260 / 10_000, rel=0.02)
    assert zones.summary["layer_units"] == {"yield": "t/ha"}


@through_both
def test_zones_of_a_default_map_keep_to_an_l_shaped_field(through, tmp_path):
    field = shapely.box(0, 0, 600, 600) - shapely.box(200, 200, 600, 600)  # 20 ha, in a square of 36
    x, y = np.mgrid[25:600:50, 25:600:50].reshape(2, -1)
    samples = pd.DataFrame({"x": x + 500_000, "y": y + 5_800_000, "pH": 6 + np.sin(x / 150) + y / 600})
    samples = samples[shapely.contains_xy(field, x, y)]
    surface = passed_on(through, tmp_path / "ph.tif", geointerp.interpolate, samples, "pH", crs=32633)
    zones = geointerp.zones(surface, rates=(3000, 1500, 0))
    # A default map ends at the outermost samples, which are 25 m inside the field.
    mapped = field & shapely.box(25, 25, 575, 575)
    assert zones.table.area_ha.sum() == pytest.approx(mapped.area / 10_000, rel=0.04)
    assert any("of the footprint lies beyond the edges of ph" in note.lower() for note in zones.notes)


@through_both
def test_composite_blocks(through, sample_layers, tmp_path):
    tables = {name: sample_layers / f"simulated_{name}.csv" for name in ("collars", "surveys")}
    assays = sample_layers / "simulated_assays.csv"
    composites = passed_on(through, tmp_path / "cu.gpkg", geointerp.composite, assays, "cu_pct", **tables, length=20)
    options = {"method": "idw", "cell_size": (100, 100, 50)}
    model = geointerp.blocks(composites, **options)
    np.testing.assert_array_equal(model.estimate, geointerp.blocks(composites, "cu_pct", **options).estimate)
    assert "'cu_pct'" in taken(model)[0]
    inspected = geointerp.inspect(composites)
    assert inspected.summary["record"]["roles"] == {"z": "z", "hole": "hole", "length": "length"}
    assert "Column roles    z in 'z', hole in 'hole', length in 'length'" in inspected.text


@through_both
def test_profiles_map(through, sample_layers, tmp_path):
    horizons = sample_layers / "simulated_horizons.csv"
    layer = passed_on(through, tmp_path / "ph.gpkg", geointerp.profiles, horizons, "ph", depths=(0, 30), crs=32755)
    surface = geointerp.interpolate(layer, method="idw")
    column = surface.summary["samples"]["value"]
    assert column.startswith("ph_")
    np.testing.assert_array_equal(surface.estimate, geointerp.interpolate(layer, column, method="idw").estimate)


@pytest.mark.parametrize(
    ("job", "options"),
    [
        ("inspect", {}),
        ("fit_variogram", {}),
        ("validate", {"method": "idw"}),
        ("compare", {"methods": ["idw", "nearest"]}),
        ("fit", {"method": "idw"}),
        ("simulate", {"variogram": "spherical", "cell_size": 200}),
        ("zones", {"count": 2, "cell_size": 50}),
    ],
)
def test_each_job_says_once_which_column_it_took(job, options, topsoil):
    path, column = topsoil
    (note,) = taken(getattr(geointerp, job)(path, **options))
    assert repr(column) in note


def test_a_value_that_is_given_overrides_the_record(topsoil):
    path, column = topsoil
    layer = geopandas.read_file(path)
    other = next(name for name in layer.select_dtypes("number") if name != column)
    result = geointerp.inspect(path, other)
    assert result.summary["samples"]["value"] == other
    assert not taken(result)


def test_the_command_line_takes_the_column_and_records_it(topsoil, tmp_path):
    path, column = topsoil
    done = CliRunner().invoke(build(), ["map", str(path), "--method", "idw", "-o", str(tmp_path / "ph.tif")])
    assert done.exit_code == 0, done.output
    assert f"The value is the column {column!r}, as the samples' record advises (--value)." in done.output
    with rasterio.open(tmp_path / "ph.tif") as raster:
        assert f'"value": ["{column}"]' in raster.tags()["GEOINTERP_RECORD"]


@pytest.mark.parametrize("name", ["meuse.gpkg", "walker_lake.csv"])
def test_without_a_record_the_value_is_required(name, sample_layers, tmp_path):
    with pytest.raises(InputError, match="value= is required"):
        geointerp.interpolate(sample_layers / name)
    done = CliRunner().invoke(build(), ["map", str(sample_layers / name), "-o", str(tmp_path / "out.tif")])
    assert done.exit_code == 2
    assert "--value is required" in done.output
    assert not list(tmp_path.iterdir())


def test_the_help_shows_the_value_as_required():
    text = " ".join(CliRunner().invoke(build(), ["variogram", "--help"]).output.split())
    assert "--value COLUMN The column that holds the measured value. [required]" in text


def test_a_plan_with_no_value_is_still_a_first_survey(topsoil):
    zones = geointerp.zones(topsoil[0], count=2, cell_size=50)
    assert not taken(geointerp.plan(zones, count=4))


def test_sar_takes_the_column_of_points_on_a_lattice(topsoil, tmp_path):
    path, _ = topsoil
    west, south, _, _ = geopandas.read_file(path).total_bounds
    x, y = np.mgrid[0:600:50, 0:600:50].reshape(2, -1)
    targets = pd.DataFrame({"x": west + x, "y": south + y})
    geointerp.predict(path, at=targets, method="idw", output=tmp_path / "lattice.gpkg")
    assert "'estimate'" in taken(geointerp.sar_fit(tmp_path / "lattice.gpkg", order=(1, 1)))[0]


def test_inspect_shows_the_record(sample_layers):
    log = geointerp.clean(sample_layers / "simulated_harvest.csv", flow="flow", crs=32633)
    text = geointerp.inspect(log).text
    assert f"Made by         clean (geointerp {geointerp.__version__})" in text
    assert "Recorded value  yield, in t/ha" in text
    assert "Next column     'cleaned'" in text
    assert "record" not in geointerp.inspect(sample_layers / "meuse.gpkg", "zinc").summary


@pytest.mark.parametrize(
    ("crs", "grid_unit", "shown"),
    [(32633, None, "20 ha"), (None, "ft", "1.8581 ha"), (None, None, "200000 square units")],
)
def test_inspect_measures_the_footprint(crs, grid_unit, shown):
    outline = shapely.box(500_000, 5_800_000, 500_500, 5_800_400)
    places = shapely.points(shapely.get_coordinates(outline)[:4])
    layer = geopandas.GeoDataFrame({"cu": [1, 2, 3, 4]}, geometry=places, crs=crs)
    layer = with_record(layer, Record(next_column="cu", footprint=outline, grid_unit=grid_unit))
    assert f"Footprint       {shown}" in geointerp.inspect(layer).text


@pytest.mark.parametrize(("typed", "meant"), [("cu;au", ["cu", "au"]), ("Zn; ppm", ["Zn; ppm"])])
def test_a_semicolon_parts_values_unless_a_column_has_it(typed, meant):
    columns = ["x", "y", "cu", "au", "cu/au", "Zn; ppm"]
    table = pd.DataFrame(np.random.default_rng(0).uniform(200, 900, (30, 6)), columns=columns)
    summary = geointerp.validate(table, typed, method="idw").summary
    assert list(summary.get("parts", [summary["samples"]["value"]])) == meant
