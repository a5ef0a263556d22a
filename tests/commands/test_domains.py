"""Domains that are small, barren or not assayed for every value, and samples and ground in none."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import geointerp

MODEL = "nugget(0.05) + exponential(partial_sill=1, range=400)"
LOCAL = {"crs": "none", "domain": "rock"}
GRID = {"extent": (0, 0, 1000, 500), "cell_size": 100}


@pytest.fixture
def table():
    """Return samples of 'west' around 1 and of 'east' around 7. Only the west is assayed for ``oxide``."""
    random = np.random.default_rng(0)
    x, y = random.uniform(0, [[1000], [500]], (2, 120))
    east = x > 500
    gold = 1 + 6 * east + np.sin(x / 90) / 2 + random.normal(0, 0.1, 120)
    rock = np.where(east, "east", "west")
    return pd.DataFrame({"x": x, "y": y, "rock": rock, "gold": gold, "oxide": np.where(east, np.nan, gold / 2)})


def with_small_domain(table, count):
    table.loc[table.x.nlargest(count).index, "rock"] = "small"
    return table


@pytest.mark.parametrize("values", [["oxide", "gold"], ["gold", "oxide"]])
def test_one_value_s_blanks_do_not_move_another_s_domains(table, values):
    job = {"method": "idw", **LOCAL, **GRID}
    maps = geointerp.interpolate(table, values, **job)
    alone = geointerp.interpolate(table, "gold", **job)
    np.testing.assert_allclose(maps["gold"].estimate, alone.estimate)
    assert (np.isnan(maps["oxide"].estimate) == (alone.estimate > 4)).all()
    assert any("'east' has 0 samples" in warning for warning in maps["oxide"].warnings)


def test_default_blocks_hold_the_samples_of_every_value(table):
    holes = pd.concat([table.assign(z=z, hole=table.index) for z in (-5, -15, -25)])
    job = {"method": "idw", "crs": "none", "cell_size": (100, 100, 10)}
    together = geointerp.blocks(holes, ["oxide", "gold"], **job)
    np.testing.assert_allclose(together["gold"].estimate, geointerp.blocks(holes, "gold", **job).estimate)


def test_parts_number_their_domains_alike_and_need_not_have_them_all(table):
    years = pd.concat([table.assign(year=1), table[table.rock == "west"].assign(year=2)])
    job = {"by": "year", "domain_variograms": f"east={MODEL}", "method": "kriging", **LOCAL, **GRID}
    maps = geointerp.interpolate(years, "gold", **job)
    assert [each["name"] for each in maps["2"].summary["domains"]] == ["east", "west"]
    assert not any("0 samples" in warning for warning in maps["2"].warnings)


def test_a_barren_domain_lends_no_variogram(table):
    table = with_small_domain(table, 6)
    table.loc[table.rock == table.rock.mode()[0], "gold"] = 0
    at = table[table.rock == "small"].assign(y=lambda rows: rows.y + 20)
    assert geointerp.predict(table, "gold", at=at, method="kriging", **LOCAL).table.std_error.min() > 0.01


def test_a_small_domain_keeps_the_variogram_that_was_fixed(table):
    job = {"variogram": "spherical", "nugget": 0.1, "partial_sill": 1, "range": 300}
    model = geointerp.fit(with_small_domain(table, 12), "gold", **job, **LOCAL)
    assert len({each["variogram"]["text"] for each in model.summary["domains"]}) == 1


@pytest.mark.parametrize("job", [{"method": "idw", "calibrate": True}, {"method": "svr-kriging"}])
def test_a_domain_too_small_for_the_method_is_left_blank(table, job):
    surface = geointerp.interpolate(with_small_domain(table, 4), "gold", **job, **LOCAL, **GRID)
    assert any("'small' has 4 samples" in warning for warning in surface.warnings)


def test_ground_in_no_domain_has_no_say_in_the_errors(table):
    field = geopandas.GeoDataFrame(geometry=[shapely.box(0, 0, 1000, 500)])
    job = {"method": "idw", "calibrate": True, "crs": "none", "extent": (0, 0, 3000, 1500), "cell_size": 100}
    alone = geointerp.interpolate(table, "gold", domain_polygons=field, **job)
    masked = geointerp.interpolate(table, "gold", domain_polygons=field, mask=field, **job)
    assert np.nanmean(alone.std_error) == pytest.approx(np.nanmean(masked.std_error), rel=0.05)


def test_samples_in_no_domain_are_as_if_deleted(table):
    job = {"method": "idw", "footprint": True, **LOCAL, **GRID}
    blanked = geointerp.interpolate(table.assign(rock=table.rock.where(table.x < 700)), "gold", **job)
    np.testing.assert_allclose(blanked.estimate, geointerp.interpolate(table[table.x < 700], "gold", **job).estimate)


def test_leaving_one_out_counts_a_domain_with_no_model(table):
    result = geointerp.validate(with_small_domain(table, 1), "gold", method="idw", scheme="leave-one-out", **LOCAL)
    assert (result.summary["validation"]["count"], result.summary["validation"]["unpredicted"]) == (119, 1)


def test_leaving_one_out_in_passes_is_as_refitting(table):
    job = {"variogram": MODEL, "pass_radii": (50, 120), "pass_min_neighbors": (3, 1), "scheme": "leave-one-out"}
    closed = geointerp.validate(table[:50], "gold", **job, **LOCAL).table
    refitted = geointerp.validate(table[:50], "gold", refit=True, **job, **LOCAL).table
    np.testing.assert_allclose(closed[["estimate", "std_error"]], refitted[["estimate", "std_error"]], rtol=1e-6)


def test_two_domains_at_one_place_draw_a_warning(table):
    twins = pd.concat([table, table[:1].assign(rock="other")], ignore_index=True)
    result = geointerp.predict(twins, "gold", at=table[:2], method="idw", **LOCAL)
    assert any("another domain than the first row" in warning for warning in result.warnings)


def test_residuals_are_not_recorded_as_the_value(table):
    assert geointerp.validate(table, "gold", method="idw", crs="none").record.value == "gold error"


def test_a_report_s_command_repeats_the_whole_run(table, tmp_path):
    table.to_csv(tmp_path / "s.csv", index=False)
    job = {"at": tmp_path / "s.csv", "method": "idw", "crs": "none", "report": tmp_path / "p.html"}
    geointerp.predict(tmp_path / "s.csv", ["gold", "oxide"], **job)
    page = (tmp_path / "p_gold.html").read_text(encoding="utf-8")
    assert "--value gold --value oxide" in page


def test_a_domain_s_variogram_is_not_overwritten(table, tmp_path):
    geointerp.Variogram.parse(MODEL).save(tmp_path / "east.json")
    job = {"domain_variograms": f"east={tmp_path / 'east.json'}", "summary": tmp_path / "east.json"}
    with pytest.raises(geointerp.OutputError, match="is an input"):
        geointerp.interpolate(table, "gold", **job, **LOCAL, **GRID)
