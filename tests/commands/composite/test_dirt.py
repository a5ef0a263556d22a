"""Databases as they are saved: each fault is repaired by its rule and said, or refused with its rows."""

import geopandas
import numpy as np
import pandas as pd
import pytest

import geointerp
from geointerp import InputError


def swap(old, new):
    return lambda text: text.replace(old, new)


def add(*lines):
    return lambda text: text + "\n".join(lines) + "\n"


def said(result):
    return " ".join(result.notes + result.warnings)


def test_a_clean_database_draws_no_warning(run):
    result = run()
    assert not result.warnings and result.checks.empty
    assert list(result.table) == ["hole", "from", "to", "length", "x", "y", "z", "cu", "cu_length"]
    np.testing.assert_allclose(result.table.cu, [2, 2, 0.5, 1.5])
    np.testing.assert_allclose(result.table.loc[1, ["x", "y", "z"]].astype(float), [1000, 2003, 100 - 3 * 3**0.5])


HARMLESS = {
    "rows out of order": ({"assays": lambda text: "hole,from,to,cu\n" + "\n".join(text.split()[:0:-1])}, ""),
    "stations out of order": ({"surveys": lambda text: text.split()[0] + "\n" + "\n".join(text.split()[:0:-1])}, ""),
    "other headings": ({"assays": swap("hole,from,to", "Hole ID,Depth From (m),mTo")}, ""),
    "Spanish headings": (
        {"assays": swap("hole,from,to", "Sondaje,Desde,Hasta"), "collars": swap("x,y,z", "Este,Norte,Cota")},
        "",
    ),
    "a title and units": (
        {"surveys": lambda text: "Gyro 2019\n\n" + text.replace("dip\n", "dip\n,m,deg,deg\n")},
        "units",
    ),
    "decimal commas": ({"assays": lambda text: text.replace(",", ";").replace(".", ",")}, ""),
    "names in another case": ({"assays": swap("A1,2", " a1 ,2")}, "spelt otherwise"),
    "names padded": ({"surveys": swap("B2", "B-002")}, "'B-002' is to 'B2'"),
    "a name on the first row only": (
        {"assays": lambda text: text.replace("A1,2", ",2").replace("A1,4", ",4")},
        "no name",
    ),
    "a repeated interval": ({"assays": add("A1,2,4,3")}, "1 row repeating"),
    "a blank row over the assays": ({"assays": add("A1,0,8,")}, "overlapping"),
    "a long sample over short ones": ({"assays": add("A1,0,8,9")}, "overlapping"),
    "a repeated header": ({"assays": swap("B2,0", "hole,from,to,cu\nB2,0")}, "not a number"),
    "empty rows": ({"assays": swap("B2,0", ",,,\n,,,\nB2,0")}, "no name and no depths"),
    "no length": ({"assays": add("A1,8,8,70")}, "of no length"),
    "a coded depth": ({"assays": add("A1,-999,-999,70")}, "negative"),
    "single precision": ({"assays": swap("4,8,", "4,8.0000009,")}, "single-precision"),
    "negative depths": ({"assays": "hole,from,to,cu\nA1,0,-4,2\nA1,-4,-8,2\nB2,0,-4,.5\nB2,-4,-8,1.5\n"}, "reversed"),
    "a length for an end": ({"assays": "hole,from,length,cu\nA1,0,8,2\nB2,0,4,.5\nB2,4,4,1.5\n"}, "each interval ends"),
    "a repeated collar": ({"collars": add("A1,1000,2000,100")}, "repeating a collar"),
    "a repeated header of collars": ({"collars": swap("B2", "hole,x,y,z\nB2")}, "no coordinates"),
    "a collar with no assays": ({"collars": add("C3,1020,2010,100")}, "no assays"),
    "a planned hole": ({"collars": add("C3,,,")}, "no coordinates"),
    "down is positive": ({"surveys": swap("-", "")}, "a positive dip is taken as down"),
    "azimuth 360": ({"surveys": swap("A1,8,0", "A1,8,360")}, ""),
    "azimuth 450": ({"surveys": swap(",90,", ",450,")}, "outside 0 to 360"),
    "bearings and degree signs": ({"surveys": swap("90,-45", "N90E,-45°")}, ""),
    "one station": ({"surveys": swap("A1,8,0,-60\n", "")}, "only station"),
    "none at the collar": ({"surveys": swap("A1,0,", "A1,3,")}, "below the collar"),
    "a repeated station": ({"surveys": add("A1,8,0,-60")}, "repeating a station"),
    "a contradicted station": ({"surveys": add("A1,8,40,-60")}, "the first is used"),
    "a station at 90000": ({"surveys": add("A1,90000,0,-60")}, "far below"),
    "a station at 1e30": ({"surveys": add("A1,1e30,0,-60")}, "far below"),
    "a station that lost its sign": ({"surveys": add("A1,4,0,60")}, "both sides"),
    "coded angles": ({"surveys": add("A1,3,-999,-60", "A1,5,0,-999", "A1,6,,")}, "missing"),
    "a survey of an unknown hole": ({"surveys": add("Z9,0,0,-60")}, "no collar"),
    "directions at the collars": (
        {"surveys": None, "collars": "hole,x,y,z,azi,dip\nA1,1000,2000,100,0,60\nB2,1050,2000,110,90,45\n"},
        "given at the collar",
    ),
    "a collar's direction for one hole": (
        {
            "surveys": "hole,depth,azimuth,dip\nA1,0,0,-60\n",
            "collars": "hole,x,y,z,azi,dip\nA1,1000,2000,100,7,50\nB2,1050,2000,110,90,45\n",
        },
        "given at the collar",
    ),
    "inclination from the vertical": (
        {"surveys": lambda text: text.replace("-60", "30").replace("-", ""), "dip_down": "zero"},
        "",
    ),
}


@pytest.mark.parametrize(("tables", "words"), HARMLESS.values(), ids=HARMLESS)
def test_dirt_that_changes_nothing(run, tables, words):
    result = run(**tables)
    pd.testing.assert_frame_equal(result.table, run().table, rtol=1e-9)
    assert words in said(result)


@pytest.mark.parametrize(
    ("cell", "grade", "length"),
    [
        *((cell, 1, 2) for cell in ("NS", "", "-99", "-9999", "1e31", "lost core", "-5")),
        *((cell, 0.505, 4) for cell in ("<0.02", "-0.02")),
        (">5", 3, 4),
        ("0", 0.5, 4),
    ],
)
def test_what_a_cell_becomes(run, cell, grade, length):
    first = run(assays=swap("2,4,3", f"2,4,{cell}")).table.iloc[0]
    assert (first.cu, first.cu_length) == pytest.approx((grade, length))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"assays": swap("4,8,2", "4,800,2")}, "50 times the usual length"),
        ({"collars": "hole,x,y,z,max_depth\nA1,1000,2000,100,6\nB2,1050,2000,110,8\n"}, "ending below the hole's"),
        ({"surveys": swap("A1,8,0", "A1,8,180")}, "turning over 30°"),
        ({"surveys": "hole,md,azi,inc\nA1,0,0,2\nB2,0,90,5\n"}, "angle from the vertical"),
        ({"collars": "hole,x,y\nA1,1000,2000\nB2,1050,2000\n"}, "every collar is put at 0"),
        ({"collars": add("C,1020,2020,90", "D,1030,2040,95", "E,1010,2030,0")}, "elevation far from the usual"),
        (
            {
                "assays": add("C,0,8,1"),
                "collars": add("C,1020,2020,90"),
                "surveys": lambda text: text.replace(",8,", ",26,") + "C,26,0,-60\n",
            },
            "as if they were in feet",
        ),
    ],
)
def test_what_is_kept_but_doubted(run, tables, words):
    assert words in " ".join(run(**tables).warnings)


def test_an_azimuth_correction_turns_every_hole(run):
    turned = run(surveys=lambda text: text.replace(",0,-", ",348,-").replace(",90,", ",78,"), azimuth_correction=12)
    pd.testing.assert_frame_equal(turned.table, run().table)


def test_a_quantity_that_is_often_negative_is_kept(run):
    rows = "".join(f"A1,{i},{i + 1},{i - 14.5}\n" for i in range(20))
    assert run(assays="hole,from,to,cu\n" + rows, length=20).table.cu.tolist() == [-5]


def test_a_repeated_assay_is_averaged_and_its_rows_are_listed(run, tmp_path):
    result = run(assays=add("B2,0,4,1.5"), checks=tmp_path / "checks.csv")
    assert result.table.cu[2] == 1
    assert pd.read_csv(tmp_path / "checks.csv")[["row", "hole"]].to_numpy().tolist() == [[5, "B2"], [7, "B2"]]


def test_names_that_look_like_numbers_stay_apart(run):
    names = ["007", "7", "1.1", "1.10", "1E3", "NA"]
    assays = "hole,from,to,cu\n" + "".join(f"{name},0,4,{i}\n" for i, name in enumerate(names))
    collars = "hole,x,y,z\n" + "".join(f"{name},{i},0,0\n" for i, name in enumerate(names))
    table = run(assays=assays, collars=collars, surveys=None).table
    assert table.hole.tolist() == names and table.x.tolist() == table.cu.tolist()


def test_a_hole_of_the_other_sign_goes_up_and_one_with_no_survey_goes_down(run):
    result = run(
        assays=add("U,0,4,1", "V,0,4,1"), collars=add("U,1000,2020,50", "V,1020,2020,50"), surveys=add("U,0,0,90")
    )
    assert result.table.z.tolist()[-2:] == [52, 48]
    assert any("points up" in text and "'U'" in text for text in result.warnings)
    assert any("vertical" in text and "'V'" in text for text in result.warnings)


FAULTS = {
    "no collar": ({"assays": add("Z9,0,4,1")}, r"1 row whose hole has no collar in collars.csv \(row 7; 'Z9'\)"),
    "reversed": ({"assays": add("A1,12,10,1")}, r"ends before it starts \(row 7; 'A1'\)"),
    "both at once": ({"assays": add("A1,12,10,1", "Z9,0,4,1")}, "row 7.*row 8"),
    "two positions": ({"assays": add("C,0,4,1"), "collars": add("C,1,2,3", "C,9,2,3")}, "no single, complete position"),
    "no elevation": ({"assays": add("C,0,4,1"), "collars": add("C,1010,2000,-9999")}, "no single, complete position"),
}


@pytest.mark.parametrize(("tables", "message"), FAULTS.values(), ids=FAULTS)
def test_faults_are_refused_with_their_rows_or_skipped_on_request(run, tmp_path, tables, message):
    with pytest.raises(InputError, match=message + '.*bad_rows="skip"'):
        run(**tables, output=tmp_path / "out.csv")
    assert not (tmp_path / "out.csv").exists()
    result = run(**tables, bad_rows="skip")
    pd.testing.assert_frame_equal(result.table, run().table)
    assert result.warnings


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"collars": "hole,x,y,z\nP,0,0,0\n"}, "cannot be joined.*'A1', 'B2'.*'P'"),
        ({"surveys": "hole,at,az,dip\nP,0,0,90\n"}, "surveys.csv and collars.csv cannot be joined"),
        ({"assays": swap("hole", "thing")}, "names of the holes. Name it with hole="),
        ({"assays": "hole,from,to,cu\n"}, "no rows"),
        ({"assays": "hole,from,to,cu\nA1,0,2,\n"}, "no value"),
        ({"assays": "hole,from,to,cu\nA1,0,2,shale\n"}, "does not hold numbers"),
        ({"assays": swap("from,to", "from_m,to_ft")}, "different units"),
        ({"surveys": "hole,at,az,dip\nA1,0,60,270\n"}, "cannot be dips"),
        ({"collars": add("C,1020,2020,90", "D,1030,2040,90", "E,1010,2030,90", "F,0,0,0")}, "'F' looks like a missing"),
        ({"depth_unit": "ft"}, "grid_unit="),
        ({"surveys": None, "dip_down": "positive"}, "need surveys="),
        ({"length": 2, "bench_height": 5}, "cannot be combined"),
        ({"by_unit": True}, "needs lithology= or domain="),
        ({"top_cut": "high"}, "top_cut= takes"),
        ({"bench_height": 5, "bench_floor": 500}, "run from 90 to 105"),
        ({"lithology": "hole,from,to,rock\nA1,0,8,COAL\n", "unit": "cole"}, "codes are: 'COAL'"),
        ({"crs": 32633, "target_crs": 4326}, "projected"),
    ],
)
def test_refusals(run, options, message):
    with pytest.raises(InputError, match=message):
        run(**options)


def test_a_length_that_would_fill_the_memory_is_refused_with_the_size(run):
    with pytest.raises(geointerp.LimitError, match="200,008,000 pieces"):
        run(assays=add("A1,8,200000,1"), length=0.001)


@pytest.mark.parametrize(
    ("options", "drop", "collar"),
    [
        ({"crs": 32633, "depth_unit": "ft", "elevation_unit": "m"}, 0.3048, 100),
        ({"crs": 32633, "assays": swap("from,to", "From (ft),To (ft)"), "elevation_unit": "ft"}, 0.3048, 30.48),
        ({"grid_unit": "ft", "depth_unit": "m"}, 1 / 0.3048, 100),
        ({"crs": 2263, "assays": swap("from,to", "from_m,to_m")}, 3937 / 1200, 100),
        ({"crs": 2263}, 1, 100),
    ],
)
def test_depths_in_another_unit_than_the_crs(run, options, drop, collar):
    collars = "hole,x,y,z\nA1,900000,200000,100\nB2,900050,200000,110\n"
    row = run(collars=collars, surveys=None, **options).table.iloc[1]
    assert (row["from"], row["to"], row.z) == pytest.approx((4, 8, collar - 6 * drop))


def test_surveys_in_feet_beside_assays_in_metres(run):
    def surveys(name, depth):
        return f"hole,{name},azimuth,dip\nA1,0,0,-80\nA1,{depth},0,-55\n"

    assays = swap("from,to", "from_m,to_m")
    feet, metres = (run(assays=assays, surveys=surveys(*each)).table for each in (("at_ft", 20), ("at", 6.096)))
    pd.testing.assert_frame_equal(feet, metres)


def test_collars_in_degrees_keep_true_north():
    from pyproj import Geod

    collars = geopandas.GeoDataFrame({"hole": ["A"]}, geometry=geopandas.points_from_xy([17.9], [65], [300]), crs=4326)
    assays = pd.DataFrame({"hole": ["A"], "from": 0, "to": 2000, "cu": 1})
    table = geointerp.composite(assays, "cu", collars=collars.assign(azimuth=30, dip=-60), length=2000).table
    end = table.to_crs(4326).geometry[0]
    azimuth, _, distance = Geod(ellps="WGS84").inv(17.9, 65, end.x, end.y)
    assert (azimuth, distance, end.z) == pytest.approx((30, 500, 300 - 500 * 3**0.5), rel=1e-3)


def test_one_workbook_holds_the_database(run, tmp_path):
    expected, book = run().table, tmp_path / "database.xlsx"
    with pd.ExcelWriter(book) as writer:
        for name, sheet in {"collars": "COLLAR", "surveys": "Surveys", "assays": "Assay data"}.items():
            pd.read_csv(tmp_path / f"{name}.csv").to_excel(writer, sheet_name=sheet, index=False)
    found = geointerp.composite(book, "cu", collars=book, surveys=book, length=4).table
    pd.testing.assert_frame_equal(found, expected)
