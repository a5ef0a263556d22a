import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

from geointerp import InputError
from geointerp.commands.steps.loading import load_survey, load_targets

PLANE = "x,y,v\n0,0,1\n10,0,2\n0,10,3\n"
DEGREES = "lon,lat,v\n15,0,1\n15.01,0,2\n15,0.01,3\n"


@pytest.fixture
def targets(read, tmp_path):
    def load(source, samples=PLANE, options=None, **keywords):
        options = read.options(samples, **options or {})
        if isinstance(source, str):
            (tmp_path / "at.csv").write_text(source, encoding="utf-8")
            source = tmp_path / "at.csv"
        return read.listen(load_targets, source, options, read.listen(load_survey, options), **keywords)

    return load


def test_every_row_stays_in_order_with_its_columns(read, targets):
    content = (
        "id;x;y;hole;lab;n;note\n007;1,5;2;1.1;12E3;4;NA\n008;;;1.10;13E3;;<5\n009;1,5;2;2;14E3;6;\n010;;;3;1E3;7;a\n"
    )
    found = targets(content, options={"where": "v > 1"})
    np.testing.assert_array_equal(found.xy, [[1.5, 2], [np.nan] * 2, [1.5, 2], [np.nan] * 2])
    assert found.table.to_csv(index=False).splitlines()[:3] == [
        "id,x,y,hole,lab,n,note",
        "007,1.5,2,1.1,12E3,4,NA",
        "008,,,1.10,13E3,,<5",
    ]
    assert "2 rows of at.csv with no usable location (rows 3 and 5)" in read.notes


def test_coordinate_columns(targets):
    samples, named = "a,b,v\n0,0,1\n9,9,2\n", {"x": "a", "y": "b"}
    assert targets("x,y,A,B\n1,2,3,4\n", samples, named).xy.tolist() == [[3, 4]]
    assert targets("east,north\n1,2\n", samples, named).xy.tolist() == [[1, 2]]
    assert targets("p,q,a,b\n1,2,3,4\n", samples, named, x="p", y="q").xy.tolist() == [[1, 2]]
    assert targets("1,2\n3,4\n").xy.tolist() == [[1, 2], [3, 4]]


def test_which_crs_targets_are_in(targets):
    origin = [[500_000, 0]]
    layer = geopandas.GeoDataFrame(geometry=shapely.points([(15, 0)]), crs=4326).to_crs(3857)
    utm = {"samples": "x,y,v\n500000,0,1\n500100,90,2\n", "options": {"crs": 32633}}
    for found in (
        targets("x,y\n15,0\n", DEGREES),
        targets("x,y\n500000,0\n", DEGREES, crs=32633),
        targets("longitude,latitude\n15,0\n", **utm),
        targets("x,y\n500000,0\n", **utm),
        targets(layer, **utm),
    ):
        np.testing.assert_allclose(found.xy, origin, atol=1e-6)
    assert found.table.crs == found.source_crs == layer.crs


def test_targets_that_cannot_be_placed(targets):
    with pytest.raises(InputError, match="samples have no CRS"):
        targets("lon,lat\n15,0\n")
    with pytest.raises(InputError, match=r"cannot be degrees.*--at-crs"):
        targets("x,y\n500000,0\n", DEGREES)
    assert targets("lon,lat\n15,0\n", DEGREES, {"crs": "none"}).xy.tolist() == [[15, 0]]
    with pytest.raises(InputError, match="--at-x and --at-y"):
        targets("a,b\n1,2\n")


def test_a_frame_keeps_its_index_and_gives_covariates(targets):
    frame = pd.DataFrame({"x": [1, 2], "y": [3, 4], "Height": ["5,5", "-9999"]}, index=["a", "b"])
    found = targets(frame, columns=["height"])
    pd.testing.assert_frame_equal(found.table, frame)
    np.testing.assert_array_equal(found.columns["height"], [5.5, np.nan])
