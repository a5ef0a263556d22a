import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import geointerp

ROCKS = "hole,from,to,rock\nA1,0,1,Sand\nA1,1,3,Coal\nA1,3,4,Clay\nA1,4,6,COAL\nA1,6,8,Clay\nB2,0,5,Sand\nB2,5,8,Coal\n"
WAYS = [{"length": 3.7, "remainder": rule} for rule in ("merge", "keep", "spread")]
WAYS += [{"bench_height": 6.5, "bench_floor": 1.2}, {"by_unit": True}]


def random_database(seed):
    """With gaps, blanks, contacts inside the assays, and holes that curve and rise."""
    random, assays, rocks, surveys = np.random.default_rng(seed), [], [], []
    for hole in "ABCDE":
        edges, contacts = np.cumsum(random.uniform(0.1, 5, 31)).round(2), np.cumsum(random.uniform(1, 25, 6)).round(2)
        assays.append(pd.DataFrame({"hole": hole, "from": edges[:-1], "to": edges[1:]}).sample(26, random_state=seed))
        rocks.append(pd.DataFrame({"hole": hole, "from": contacts[:-1], "to": contacts[1:], "rock": list("PQPRQ")}))
        dips = random.uniform(-60, 10) + np.array([0, 12, 24])
        surveys.append(pd.DataFrame({"hole": hole, "at": [0, 30, 70], "az": random.uniform(0, 20, 3), "dip": dips}))
    assays = pd.concat(assays, ignore_index=True)
    for name in ("cu", "au"):
        assays[name] = np.where(random.random(len(assays)) < 0.2, np.nan, random.lognormal(size=len(assays)))
    assays["sg"] = random.uniform(2, 4.5, len(assays))
    collars = pd.DataFrame({"hole": list("ABCDE"), **{axis: random.uniform(0, 100, 5) for axis in "xyz"}})
    return assays, {"collars": collars, "surveys": pd.concat(surveys), "lithology": pd.concat(rocks)}


@pytest.mark.parametrize("unsampled", ["ignore", "zero"])
@pytest.mark.parametrize("way", WAYS, ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_length_times_density_times_grade_is_conserved_in_each_hole(seed, way, unsampled):
    assays, tables = random_database(seed)
    options = {"density": "sg", "min_coverage": 0, "top_cut": "au=3", "unsampled": unsampled}
    table = geointerp.composite(assays, ["cu", "au"], **tables, **way, **options).table
    for name, cap in (("cu", np.inf), ("au", 3)):
        metal = (assays[name].clip(upper=cap) * assays.sg * (assays.to - assays["from"])).groupby(assays.hole).sum()
        found = (table[name] * table[f"{name}_length"] * table[f"{name}_density"]).groupby(table.hole).sum()
        np.testing.assert_allclose(found, metal, rtol=1e-6)
    for hole, contact in tables["lithology"][["hole", "to"]].to_numpy():
        assert not ((table.hole == hole) & (table["from"] < contact - 1e-6) & (table.to > contact + 1e-6)).any()
    if "bench" in table:
        assert ((table.z >= table.bench) & (table.z <= table.bench + 6.5)).all()


def test_the_order_of_rows_does_not_matter():
    assays, tables = random_database(0)
    assays = pd.concat([assays, assays[:9].assign(to=assays.to + 1.5, cu=2.0)], ignore_index=True)
    mixed = {
        name: table if name == "collars" else table.sample(frac=1, random_state=1) for name, table in tables.items()
    }
    first = geointerp.composite(assays, "cu", **tables, length=5).table
    pd.testing.assert_frame_equal(geointerp.composite(assays[::-1], "cu", **mixed, length=5).table, first)


def test_unsampled_core_and_coverage(run):
    assays = "hole,from,to,cu\nA1,1,4,2\nA1,4,7,\nA1,7,8,4\n"
    ignored = run(assays=assays)
    assert ignored.table[["cu", "cu_length"]].to_numpy().tolist() == [[2, 3]]
    assert any("2.5 with that ignored" in text and "1.25 if it is barren" in text for text in ignored.warnings)
    assert any("25.00% of the assayed length" in text for text in ignored.warnings)
    assert run(assays=assays, unsampled="zero").table.cu.tolist() == [1.5, 1]


def test_a_short_last_piece_can_be_dropped(run):
    result = run(length=7, remainder="drop")
    assert result.table.to.tolist() == [7, 7]
    assert "2 short last pieces" in " ".join(result.warnings)


def test_a_missing_density_is_that_of_its_rock(run):
    assays = "hole,from,to,cu,sg,rock\nA1,0,2,1,2,X\nA1,2,4,4,4,Y\nA1,4,6,1,,Y\nA1,6,8,1,0,X\n"
    table = run(["cu", "sg"], assays=assays, density="sg", domain="rock", by_unit=True).table
    assert table[["domain", "density", "cu"]].to_numpy().tolist() == [["X", 2, 1], ["Y", 4, 2.5], ["X", 2, 1]]
    assert table.sg[:2].tolist() == [2, 4]


def test_a_seam_with_a_parting_and_one_that_is_not_drilled_through(run):
    result = run(lithology=ROCKS, surveys=None, unit="coal")
    columns = ["top", "base", "thickness", "parting", "complete", "cu", "cu_accumulation"]
    np.testing.assert_allclose(result.intercepts[columns], [[99, 94, 4, 1, 1, 2, 8], [105, 102, 3, 0, 0, 1.5, 4.5]])
    assert any("'B2'" in text and "complete = 1" in text for text in result.warnings)


def test_a_bench_in_an_inclined_hole(run):
    row = run(bench_height=2, bench_floor=106).intercepts.iloc[0]
    assert (row["from"], row.to, row.top, row.base, row.x) == pytest.approx((8**0.5, 32**0.5, 108, 106, 1053))


def test_the_dip_of_a_unit_is_pointed_out_and_corrected():
    x, y = np.array([[0, 40, 80, 0, 40, 80], [0, 0, 0, 50, 50, 50]])
    names, rise = list("ABCDEF"), np.tan(np.radians(30))
    collars = pd.DataFrame({"hole": names, "x": x, "y": y, "z": 100, "azimuth": 270, "dip": -60})
    # The roof is z = -rise x, and the floor 10 lower.
    roof, floor = ((100 + below + rise * x) / (np.sin(np.radians(60)) + rise / 2) for below in (0, 10))
    assays = pd.DataFrame({"hole": names, "from": roof, "to": floor, "cu": 1, "rock": "VEIN"})
    job = {"collars": collars.assign(depth=400), "domain": "rock", "unit": "VEIN", "by_unit": True}
    assert "unit_dip=30 unit_dip_direction=90" in " ".join(geointerp.composite(assays, "cu", **job).warnings)
    found = geointerp.composite(assays, "cu", **job, unit_dip=30, unit_dip_direction=90).intercepts
    np.testing.assert_allclose(found[["thickness", "true_thickness"]], [[10, 5 * 3**0.5]] * 6, atol=1e-4)
    np.testing.assert_allclose(found.top, -rise * found.x, atol=1e-4)


def test_a_value_named_like_a_column_of_the_result_gives_way(run):
    table = run("Z", assays=lambda text: text.replace("cu", "Z")).table
    assert table.Z_input.tolist() == [2, 2, 0.5, 1.5] and (table.z > 90).all()


def test_the_layers_and_the_report_of_the_simulated_deposit(simulated, tmp_path):
    files = {name: tmp_path / f"{name}.gpkg" for name in ("output", "traces", "intercepts")}
    result = geointerp.composite(**simulated, **files, unit="SEAM", density="density", report=tmp_path / "r.html")
    points, traces, seam = map(geopandas.read_file, files.values())
    assert points.crs == traces.crs == seam.crs == "EPSG:32750" and not result.warnings
    np.testing.assert_allclose(points.get_coordinates(include_z=True), points[["x", "y", "z"]])
    lines = traces.set_index("hole").geometry
    assert shapely.distance(lines[points.hole].to_numpy(), points.geometry.to_numpy()).max() < 0.02
    for hole, length in traces[["hole", "length"]].to_numpy():
        steps = np.diff(shapely.get_coordinates(lines[hole], include_z=True), axis=0)
        assert np.linalg.norm(steps, axis=1).sum() == pytest.approx(length, abs=0.01)
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert page.count("data:image/png") == 3 and "overlapping another" in page and "geointerp composite" in page
    surface = geointerp.interpolate(files["intercepts"], "thickness", method="idw", cell_size=50)
    assert surface.summary["samples"]["locations"] == len(traces) == 63


def test_one_vertical_hole_of_one_grade_can_be_reported(run, tmp_path):
    run(assays="hole,from,to,cu\nA1,0,4,0\n", surveys=None, report=tmp_path / "r.html")
    assert "1 composite in 1 hole," in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_babbitt_conserves_its_copper_by_bench(reference_data):
    assay, collar, survey = (
        reference_data / f"drill-holes/babbitt_{part}.csv" for part in ("assay", "collar", "survey")
    )
    table = geointerp.composite(assay, "CU", collars=collar, surveys=survey, bench_height=40, min_coverage=0).table
    rows = pd.read_csv(assay)
    assert (table.CU * table.CU_length).sum() == pytest.approx((rows.CU * (rows.TO - rows.FROM)).sum(), rel=1e-7)
