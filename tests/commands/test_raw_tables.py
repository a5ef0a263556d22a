"""What a raw table means is settled, or doubted, before anything averages it."""

import numpy as np
import pandas as pd
import pytest

import geointerp

MODEL = "nugget(0.3) + spherical(partial_sill=0.7, range=100)"


def says(result, text):
    return any(text in warning for warning in result.warnings)


def composites(folder, value, **options):
    return geointerp.composite(folder / "assays.csv", collars=folder / "collars.csv", value=value, **options)


def test_zeros_in_horizons_are_found_before_the_spline(failing):
    job = {"input": failing / "raw-tables-not-screened" / "horizons.csv", "value": "pH", "depths": (0, 30, 60)}
    assert says(geointerp.profiles(**job, crs="none"), "missing=0")
    mended = geointerp.profiles(**job, crs="none", missing=0)
    assert not says(mended, "exactly 0")
    assert mended.table.pH_30_60.mean() == pytest.approx(6.9, abs=0.05)


def test_a_slip_in_an_assay_is_found_before_compositing(failing):
    folder = failing / "raw-tables-not-screened"
    assert says(composites(folder, "Ni_pct"), "row 42")
    assert not says(composites(folder, "Ni_pct", top_cut=3), "row 42")


@pytest.mark.parametrize(
    ("name", "wrong", "is_said"),
    [("Fe_pct", 104, True), ("pH", 15, True), ("Yield", -2, True), ("yield_change", -2, False), ("depth", -2, False)],
)
def test_values_that_their_quantity_cannot_have(name, wrong, is_said):
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.uniform(0, 100, (60, 2)), columns=["x", "y"])
    table[name] = np.append(random.uniform(1, 70 if wrong > 100 else 9, 59), wrong)
    assert says(geointerp.inspect(table, name, crs="none"), "impossible") == is_said


def test_an_old_detection_limit_is_not_a_lost_sample(failing):
    table = composites(failing / "negative-limit", "mo").table
    assert np.average(table.mo, weights=table.mo_length) == pytest.approx(0.00377, abs=1e-5)


def test_stones_in_classes_count():
    table = pd.DataFrame({"profile": "P", "x": 0, "y": 0, "top": [0, 10], "bottom": [10, 30], "oc_pct": 2, "bd": 1.2})
    job = {"depths": (0, 30), "bulk_density": "bd", "coarse_fragments": "stones", "crs": "none", "fit": "average"}
    result = geointerp.profiles(table.assign(stones=["35-60", ">60"]), value="oc_pct", **job)
    assert result.table.oc_pct_stock_0_30[0] == pytest.approx(2 * 1.2 * (10 * 0.525 + 20 * 0.4))
    assert says(geointerp.profiles(table.assign(stones=["10", "many"]), value="oc_pct", **job), "not a percentage")


def test_profiles_at_one_place_are_told_apart_by_name(failing):
    source = failing / "profile-id-not-found" / "horizons.csv"
    table = geointerp.profiles(source, value="oc", crs="none", depths=(0, 30), fit="average").table
    assert dict(zip(table.ProfID, table.oc_0_30, strict=True)) == pytest.approx({"A7": 4 / 3, "A8": 4, "A9": 7 / 3})


def test_a_hole_starts_in_its_collar_s_direction(failing):
    folder = failing / "collar-direction-ignored"
    tables = {"collars": folder / "collar.csv", "surveys": folder / "survey.csv"}
    table = geointerp.composite(folder / "assay.csv", value="Au", crs="none", **tables).table
    last = table[table.hole == "C1"].iloc[-1]
    assert [last.x, last.y, last.z] == pytest.approx([5109.5, 7987.4, 245.8], abs=0.06)


def test_the_column_of_holes_is_named_once():
    assays = pd.DataFrame({"ref": ["a", "b"], "from": 0, "to": 2, "cu": [1.0, 2.0]})
    collars = pd.DataFrame({"REF": ["a", "b"], "x": [0, 50], "y": 0, "z": 100})
    assert len(geointerp.composite(assays, collars=collars, value="cu", hole="ref", crs="none").table) == 2


@pytest.mark.parametrize(
    ("file", "value", "column"), [("yield.csv", "yield", "year"), ("sites.csv", "flux", "treatment")]
)
def test_two_surveys_in_one_table_are_named(failing, file, value, column):
    assert says(geointerp.inspect(failing / "two-years-still-blended" / file, value, crs="none"), repr(column))


def test_two_years_that_agree_draw_no_warning(failing):
    table = pd.read_csv(failing / "two-years-still-blended" / "yield.csv")
    table["yield"] -= table.groupby("year")["yield"].transform("mean") - 70
    assert not says(geointerp.inspect(table, "yield", crs="none"), "'year'")


@pytest.mark.parametrize("job", [{"variogram": MODEL}, {"method": "idw"}])
def test_a_sliver_counts_for_its_length(failing, tmp_path, job):
    table = composites(failing / "sliver-composite", "cu", domain="rock", length=10, output=tmp_path / "c.csv").table
    host = table[table.domain == "HOST"]
    grid = {"cell_size": (25, 25, 10), "extent": (-25, -25, 60, 125, 125, 100)}
    model = geointerp.blocks(tmp_path / "c.csv", "cu", where="domain = 'HOST'", **grid, **job)
    assert np.nanmean(model.estimate) == pytest.approx(np.average(host.cu, weights=host.length), rel=0.1)
    assert any("counted by length" in note for note in model.notes)


@pytest.mark.parametrize("place", [{}, {"hole": 0, "x": 0, "y": 0, "z": -250}])
def test_a_sliver_with_nothing_near_to_join_is_counted_in_a_warning(place):
    table = pd.DataFrame({"hole": np.arange(21) // 4, "z": -10.0 * (np.arange(21) % 4), "cu": 1.0, "length": 10.0})
    table = table.assign(x=table.hole * 30.0, y=table.hole % 2 * 30.0)
    table.loc[20, ["cu", "length", *place]] = [4, 0.1, *place.values()]
    assert says(geointerp.blocks(table, "cu", method="idw", cell_size=(30, 30, 10)), "counted in full")


def test_an_option_given_twice_is_refused(cli, sample_layers):
    job = ("map", sample_layers / "meuse.gpkg", "--value", "zinc", "-o", "z.tif")
    assert "--cell-size is given 2 times" in cli(*job, "--cell-size", 40, "--cell-size", 80, status=2).stderr


def test_a_vein_s_dip_is_advised_despite_another_lens(failing, tmp_path):
    job = {"domain": "rock", "unit": "VEIN", "by_unit": True}
    assert says(composites(failing / "vein-dip-advice", "zn", **job), "unit_dip=65 unit_dip_direction=270")


def test_one_bench_of_composites_is_fitted_in_the_plane(failing):
    drilled = composites(failing / "sliver-composite", "cu", length=10)
    model = geointerp.fit(drilled, method="idw", where="from = 0", z="none")
    assert model.map(cell_size=25).estimate.ndim == 2
