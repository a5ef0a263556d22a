"""Names that look like numbers keep their spelling, in every command."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import geointerp
from geointerp.geodata.reading.codes import places_among

CRS = "EPSG:32750"
WEST, SOUTH = 500_000, 7_000_000
VALUES = {"1.1": 10.0, "1.10": 20.0, "1.2": 30.0}
PLAIN = {"crs": CRS, "method": "idw"}


def strips(names):
    """Return 150 samples in strips 100 m wide, one for each name. Strip n holds the value 10 n."""
    xy = np.random.default_rng(0).uniform(0, [100 * len(names), 100], (150, 2))
    strip = (xy[:, 0] // 100).astype(int)
    return pd.DataFrame(
        {"x": xy[:, 0] + WEST, "y": xy[:, 1] + SOUTH, "v": 10.0 * strip + 10, "k": np.take(names, strip)}
    )


def boxes(names):
    shapes = [shapely.box(WEST + 100 * i, SOUTH, WEST + 100 * i + 100, SOUTH + 100) for i in range(len(names))]
    return geopandas.GeoDataFrame({"k": names}, geometry=shapes, crs=CRS)


@pytest.fixture(params=["csv", "gpkg", "frame"])
def seams(request, tmp_path):
    table = strips(list(VALUES))
    path = tmp_path / f"seams.{request.param}"
    if request.param == "frame":
        return table
    if request.param == "csv":
        table.to_csv(path, index=False)
    else:
        geopandas.GeoDataFrame(table, geometry=geopandas.points_from_xy(table.x, table.y), crs=CRS).to_file(path)
    return path


@pytest.fixture
def middles(tmp_path):
    path = tmp_path / "middles.csv"
    path.write_text("x,y\n" + "".join(f"{WEST + x},{SOUTH + 50}\n" for x in (50, 150, 250)))
    return path


def test_domains_stay_apart(seams, middles):
    table = geointerp.predict(seams, "v", at=middles, domain="k", **PLAIN).table
    assert table.domain.tolist() == list(VALUES)
    assert table.estimate.tolist() == pytest.approx(list(VALUES.values()))


def test_classes_stay_apart(seams, middles):
    table = geointerp.predict(seams, "k", at=middles, as_classes=True, crs=CRS, no_validation=True).table
    assert table["class"].tolist() == list(VALUES)


def test_parts_stay_apart(seams):
    maps = geointerp.interpolate(seams, "v", by="k", cell_size=50, **PLAIN)
    assert {name: np.nanmean(each.estimate) for name, each in maps.items()} == pytest.approx(VALUES)


@pytest.mark.parametrize("role", ["domain", "by"])
def test_a_target_keeps_its_own_name(seams, tmp_path, role):
    (tmp_path / "at.csv").write_text(f"x,y,k\n{WEST + 50},{SOUTH + 50},1.10\n")
    table = geointerp.predict(seams, "v", at=tmp_path / "at.csv", **{role: "k"}, **PLAIN).table
    assert table.k[0] == "1.10"
    assert table.estimate[0] == pytest.approx(20)


def test_the_classes_of_a_covariate_stay_apart(seams, tmp_path):
    (tmp_path / "at.csv").write_text(f"x,y,k\n{WEST + 50},{SOUTH + 50},1.10\n{WEST + 150},{SOUTH + 50},1.1\n")
    job = {"crs": CRS, "categorical": "k", "method": "kriging", "variogram": "nugget(1) + spherical(1, range=30)"}
    table = geointerp.predict(seams, "v", at=tmp_path / "at.csv", **job).table
    assert table.estimate.tolist() == pytest.approx([20, 10])


def test_a_quoted_condition_picks_one_spelling(seams):
    found = geointerp.inspect(seams, "v", crs=CRS, where="k = '1.10'").summary["samples"]
    assert (found["min"], found["max"]) == (20, 20)


def test_a_bare_number_warns_that_it_picks_two_spellings(seams):
    found = geointerp.inspect(seams, "v", crs=CRS, where="k = 1.1")
    assert (found.summary["samples"]["min"], found.summary["samples"]["max"]) == (10, 20)
    assert any("each of '1.1" in warning for warning in found.warnings)


@pytest.mark.parametrize("of_polygons", [["01", "02", "10"], [1, 2, 10]])
def test_leading_zeros_match_their_polygons(tmp_path, middles, of_polygons):
    strips(["01", "02", "10"]).to_csv(tmp_path / "samples.csv", index=False)
    job = {"domain": "k", "domain_polygons": boxes(of_polygons), **PLAIN}
    result = geointerp.predict(tmp_path / "samples.csv", "v", at=middles, **job)
    assert result.table.estimate.tolist() == pytest.approx([10, 20, 30])
    assert result.table.domain.tolist() == [str(name) for name in of_polygons]
    assert not result.warnings


def test_whole_numbers_written_as_decimals_lose_the_decimal(tmp_path):
    strips([2019.0, 2021.0]).to_csv(tmp_path / "years.csv", index=False)
    maps = geointerp.interpolate(tmp_path / "years.csv", "v", by="k", cell_size=50, **PLAIN)
    assert list(maps) == ["2019", "2021"]


def test_codes_at_one_place_are_not_averaged(middles):
    table = strips([1.1, 2.1, 3.1])
    twin = table[table.k == 1.1].head(1).assign(k=2.1)
    result = geointerp.predict(pd.concat([table, twin]), "v", at=middles, domain="k", **PLAIN)
    assert [each["name"] for each in result.summary["domains"]] == ["1.1", "2.1", "3.1"]


def test_a_missing_code_is_no_name(tmp_path, middles):
    table = strips(["01", "02", "03"])
    table.loc[0, "k"] = "-9999"
    table.to_csv(tmp_path / "samples.csv", index=False)
    result = geointerp.predict(tmp_path / "samples.csv", "v", at=middles, domain="k", **PLAIN)
    assert [each["name"] for each in result.summary["domains"]] == ["01", "02", "03"]


codes = st.lists(st.from_regex(r"0?[12](\.[01]0?)?", fullmatch=True), unique=True, max_size=6)


@given(codes, codes)
def test_no_two_names_share_a_partner(names, known):
    places = places_among(names, known).tolist()
    matched = [place for place in places if place >= 0]
    assert len(set(matched)) == len(matched)
    for name, place in zip(names, places, strict=True):
        assert place < 0 or float(known[place]) == float(name)
        assert name not in known or known[place] == name
