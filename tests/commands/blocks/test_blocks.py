import re
from itertools import product

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from distributed import Client

import geointerp
from geointerp import InputError, LimitError
from geointerp.core import grid_targets

WEST, SOUTH = 500_000, 7_000_000
FRAME = {"extent": (WEST, SOUTH, 10, WEST + 240, SOUTH + 250, 90), "cell_size": (30, 25, 10)}


@pytest.fixture
def model(deposit):
    def run(samples=deposit, **options):
        kriging = {"variogram": deposit.attrs["model"], "neighbors": 16} if "method" not in options else {}
        return geointerp.blocks(samples, "grade", **{**FRAME, **kriging, **options})

    return run


def plane(path, level, slope=0.0):
    """A raster that rises toward the east."""
    heights = np.tile(level + slope * np.arange(-95, 400, 10), (50, 1))
    transform = rasterio.Affine(10, 0, WEST - 100, 0, -10, SOUTH + 400)
    with rasterio.open(path, "w", width=50, height=50, count=1, dtype="float64", transform=transform) as raster:
        raster.write(heights, 1)
    return path


@pytest.mark.parametrize("options", [{"neighbors": 16}, {"neighbors": "all"}, {"neighbors": 16, "mean": 5}])
def test_estimates_and_diagnostics_equal_a_dense_solve(model, deposit, options):
    frame, xyz = np.array(deposit.attrs["frame"]), deposit[[*"xyz"]].to_numpy()
    nodes, weights = np.polynomial.legendre.leggauss(4)
    offsets, shares = (
        np.array(list(product(nodes, repeat=3))) * (15, 12.5, 5),
        np.prod(list(product(weights / 2, repeat=3)), 1),
    )

    def apart(first, second):
        return np.linalg.norm((first[:, None] - second) @ frame.T, axis=2)

    own = shares @ np.exp(-apart(offsets, offsets)) @ shares
    for block in model(**options).table[::150].to_dict("records"):
        centre = np.array([[block[axis] for axis in "xyz"]])
        near = np.argsort(apart(centre, xyz)[0])[: 16 if options["neighbors"] == 16 else None]
        matrix = np.exp(-apart(xyz[near], xyz[near])) + 0.05 * np.eye(len(near))
        c = shares @ np.exp(-apart(centre + offsets, xyz[near]))
        w, spare = np.linalg.solve(matrix, np.column_stack([c, np.ones(len(near))])).T
        w = w if "mean" in options else w + spare * (1 - w.sum()) / spare.sum()
        variance, grades = own - 2 * w @ c + w @ matrix @ w, deposit.grade.to_numpy()[near]
        expected = {
            "estimate": 5 + w @ (grades - 5),
            "std_error": np.sqrt(variance),
            "efficiency": 1 - variance / own,
            "slope": w @ c / (w @ matrix @ w),
            "samples": len(near),
            "holes": deposit.hole[near].nunique(),
            "distance": np.linalg.norm(xyz - centre, axis=1).min(),
            "nearest": grades[0],
        }
        assert {name: block[name] for name in expected} == pytest.approx(expected, abs=1e-6)


def test_every_format_holds_the_same_model_whatever_the_slabs(model, tmp_path, monkeypatch):
    wide = {
        "extent": (WEST, SOUTH, 40, WEST + 260, SOUTH + 90, 70),
        "cell_size": (1, 30, 10),
        "exceed": 5,
        "radius": 60,
    }
    whole = model(**wide)
    monkeypatch.setattr(grid_targets, "_IN_A_BATCH", 1600)
    files = {"output": "m.tif", "error": "e.tif", "table": "m.csv", "vtk": "m.vti"}
    written = model(**wide, **{name: tmp_path / file for name, file in files.items()}, diagnostics=True)
    assert np.isnan(whole.estimate).any() and written.summary["model"]["mean"] == pytest.approx(
        np.nanmean(whole.estimate)
    )
    for name, file in {"estimate": "m", "std_error": "e", "holes": "m_holes", "above_5": "m_above_5"}.items():
        with rasterio.open(tmp_path / f"{file}.tif") as raster:
            np.testing.assert_array_equal(raster.read(), whole.layer(name).astype("float32"))
            assert raster.descriptions[0] == "z 65 (60 to 70)" and raster.xy(0, 0) == (WEST + 0.5, SOUTH + 75)
    tables = (each.sort_values([*"xyz"], ignore_index=True) for each in (pd.read_csv(tmp_path / "m.csv"), whole.table))
    pd.testing.assert_frame_equal(*tables, check_dtype=False, rtol=1e-7)
    head, _, body = (tmp_path / "m.vti").read_bytes().partition(b'"raw">\n_')
    offset = int(re.search(rb'Name="slope" format="appended" offset="(\d+)"', head)[1])
    assert b'WholeExtent="0 260 0 3 0 3" Origin="500000.0 7000000.0 40.0" Spacing="1.0 30.0 10.0"' in head
    cells = np.frombuffer(body, "<f4", 260 * 9, offset + 8).reshape(3, 3, 260)
    np.testing.assert_array_equal(cells[::-1, ::-1], whole.layer("slope").astype("float32"))


def test_a_cluster_gives_the_same(model, monkeypatch):
    monkeypatch.setattr(grid_targets, "_IN_A_BATCH", 200)
    with Client(processes=False, n_workers=1, threads_per_worker=2, dashboard_address=None) as client:
        pd.testing.assert_frame_equal(model(scheduler=client).table, model().table, check_exact=True)


def test_surfaces_and_an_outline_cut_the_model(model, tmp_path):
    corners = np.array([[10, 10], [200, 10], [10, 200]]) + np.array([WEST, SOUTH])
    limits = {"top": plane(tmp_path / "top.tif", 83), "base": plane(tmp_path / "base.tif", 21)}
    cut = model(**limits, mask=shapely.Polygon(corners), all_touched=True)
    assert cut.summary["model"]["volume"] == pytest.approx(190**2 / 2 * 62)
    sloping, every = model(top=plane(tmp_path / "top.tif", 40, 0.2)).table, model().table
    pd.testing.assert_frame_equal(sloping, every[every.z <= 40 + 0.2 * (every.x - WEST)].reset_index(drop=True))


def test_a_block_takes_the_first_pass_that_reaches_it(model):
    passes = model(pass_radii=(70, 110), pass_min_holes=(3, 2), max_per_hole=4)
    first, second = (model(radius=radius, min_holes=holes, max_per_hole=4) for radius, holes in ((70, 3), (110, 2)))
    reached = [np.isfinite(each.estimate) for each in (first, second)]
    np.testing.assert_array_equal(passes.estimate, np.where(reached[0], first.estimate, second.estimate))
    np.testing.assert_array_equal(passes.layer("pass"), np.select(reached, [1, 2], np.nan))
    assert 0 < reached[0].sum() < reached[1].sum() and np.nanmin(first.layer("holes")) == 3


@pytest.mark.parametrize("source", ["surface", "polygons", "table", "surface alone"])
def test_domains_are_hard_however_they_are_given(model, deposit, tmp_path, source):
    samples = deposit.assign(
        rock=np.where(deposit.z > 50, "Oxide", "fresh"), grade=deposit.grade + 100 * (deposit.z > 50)
    )
    box = shapely.box(WEST - 200, SOUTH - 200, WEST + 500, SOUTH + 500)
    centroids = pd.DataFrame(
        product(WEST + np.arange(0, 300, 60), SOUTH + np.arange(0, 301, 60), [25, 75]), columns=[*"xyz"]
    )
    layers = {"domain_surface": plane(tmp_path / "contact.tif", 50), "domain_names": "OXIDE,FRESH"}
    benches = {"rock": ["OXIDE", "FRESH"], "zmin": [50, -50], "zmax": [200, 50]}
    options = {
        "surface": layers,
        "surface alone": {**layers, "domain": None},
        "polygons": {"domain_polygons": geopandas.GeoDataFrame(benches, geometry=[box, box])},
        "table": {"domain_table": centroids.assign(rock=np.where(centroids.z > 50, "OXIDE", "FRESH"))},
    }
    found = model(samples, **{"domain": "rock", **options[source]}).table
    assert found.domain.tolist() == np.where(found.z > 50, "OXIDE", "FRESH").tolist()
    np.testing.assert_allclose(
        found.estimate[found.z < 50], model(samples[samples.z <= 50]).table.estimate[found.z < 50]
    )


def test_domains_that_are_constant_small_or_given_a_variogram(model, deposit, tmp_path):
    rock = np.select(
        [deposit.z > 80, deposit.index == 130, (deposit.hole == "H14"), deposit.z < 30], [*"CODE"[:4]], "M"
    )
    samples = deposit.assign(rock=rock, grade=np.where(rock == "C", 0, deposit.grade))
    given = f"m={deposit.attrs['model']}; E=nugget(0.2) + spherical(partial_sill=1, range=50)"
    found = model(samples, domain="rock", variogram=None, domain_variograms=given, save_variogram=tmp_path / "v.json")
    means = {each["name"]: each["model"]["mean"] for each in found.summary["domains"]}
    assert means["C"] == 0 and means["O"] is None and 3 < means["D"] < 7
    assert "'O' has 1 sample" in str(found.warnings) and "Used that of 'M'" in str(found.warnings)
    assert geointerp.Variogram.load(tmp_path / "v_E.json").nugget == 0.2


def test_the_checks_and_a_transform(model, deposit):
    nearest, idw = model(method="nearest").table, model(method="idw", neighbors=1).table
    assert nearest.estimate.tolist() == nearest.nearest.tolist() == idw.estimate.tolist()
    coarse = {"extent": (WEST, SOUTH, 40, WEST + 240, SOUTH + 50, 60), "pass_radii": (80, 400)}
    logged = model(deposit.assign(grade=np.exp(deposit.grade / 10)), variogram="exponential", transform="log", **coarse)
    assert np.abs(10 * np.log(logged.estimate) - model(**coarse).estimate).mean() < 0.2
    assert "slope" not in logged.table and (logged.std_error > 0).all()


def test_the_report_has_the_database_and_every_figure(sample_layers, tmp_path):
    tables = {name: sample_layers / f"simulated_{name}.csv" for name in ("collars", "surveys", "lithology")}
    made = geointerp.composite(sample_layers / "simulated_assays.csv", "cu_pct", **tables, length=8)
    ore = made.table[made.table.domain == "ORE"].assign(domain="<b>ore</b>")
    given = "nugget(0.01) + spherical(partial_sill=0.16, range=200, azimuth=0, roll=35, ratio=0.6, vertical_ratio=0.2)"
    found = geointerp.blocks(
        ore, "cu_pct", domain="domain", variogram=given, composite_summary=made.summary, report=tmp_path / "r.html"
    )
    page, scores = (tmp_path / "r.html").read_text("utf-8"), found.summary["domains"][0]["validation"]
    assert page.count("data:image/png") == 6 and "simulated_collars.csv" in page and "<b>" not in page
    assert f"{scores['rmse']:.4g}" in page and scores["r2"] > 0.2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cell_size": (0.01, 0.01, 1)}, "24,000 x 25,000 x 80 blocks, 48,000,000,000 in all"),
        ({"extent": (0, 0, 0, 100, 100, 100)}, "misses the samples"),
        ({"extent": (WEST, SOUTH, WEST + 9, SOUTH + 9, 0, 90)}, "each minimum below"),
        ({"pass_radii": (100, 50)}, "strictest pass first"),
        ({"pass_radii": (50, 100), "pass_min_holes": 2}, "one number for every pass"),
        ({"method": "auto", "pass_radii": (50, 100)}, "pass_radii= does nothing for auto"),
        ({"method": "idw", "exceed": 1}, "no error model"),
        ({"radius": 0.01}, "No block has an estimate"),
        ({"domain_variograms": "A=spherical"}, "NAME=MODEL"),
        ({"output": "m.csv", "diagnostics": True}, "holds them already"),
        ({"composite_summary": {"values": 1}, "report": "r.html"}, "that composite wrote"),
    ],
)
def test_refusals(model, options, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises((InputError, LimitError), match=message):
        model(**options)
    assert not list(tmp_path.iterdir())
