import numpy as np
import pandas as pd
import pytest
import rasterio

import geointerp


def test_each_part_is_mapped_on_one_grid(failing, tmp_path):
    source = failing / "two-years" / "yield.csv"
    maps = geointerp.interpolate(source, "yield", by="year", method="idw", crs=32633, output=tmp_path / "y.tif")
    assert [each.summary["samples"]["mean"] for each in maps.values()] == pytest.approx([60.01, 100.25], abs=0.005)
    assert not maps.warnings
    with rasterio.open(tmp_path / "y_2019.tif") as first, rasterio.open(tmp_path / f"y_{list(maps)[1]}.tif") as second:
        assert (first.transform, first.shape) == (second.transform, second.shape)
        assert first.read(1).max() < 70 < 90 < second.read(1).min()
    assert not (tmp_path / "y.tif").exists()


def test_parts_combine_with_fields_filters_and_awkward_labels(tmp_path):
    labels = ["0 - 12", "O’Neil's ≤ 5", "or", "OR", None, "lone"]
    rows = [(x, y, label, 10 * i + x) for i, label in enumerate(labels) for x in range(3) for y in range(2)][:-5]
    frame = pd.DataFrame(rows, columns=["x", "y", "Depth (in)", "a"]).eval("b = -a")
    maps = geointerp.interpolate(
        frame, ["a", "b"], by="depth", where="x < 2 or x > 5", method="idw", output=tmp_path / "m.tif"
    )
    means = {name: each.summary["samples"]["mean"] for name, each in maps.items()}
    assert list(means.values()) == [0.5, 25.5, 10.5, -0.5, -25.5, -10.5]
    assert (tmp_path / "m_b_0-12.tif").exists()
    assert "4 rows with no 'Depth (in)'" in maps.warnings[0]
    assert "'lone', which has only one location" in maps.warnings[1]


def test_predictions_by_part(failing):
    source, targets = failing / "two-sites" / "plots.csv", pd.DataFrame({"X": [5, 15, 15], "Y": [5, 15, 25]})
    alone = {
        site: geointerp.predict(source, "Moisture", at=targets, method="idw", where=f"Site = {site}").table.estimate
        for site in "AB"
    }
    wide = geointerp.predict(source, "Moisture", at=targets, method="idw", by="Site").table
    np.testing.assert_array_equal(wide[["estimate_A", "estimate_B"]].T, [alone["A"], alone["B"]])
    own = geointerp.predict(source, "Moisture", at=targets.assign(site=["b", "A", "C"]), method="idw", by="Site")
    np.testing.assert_array_equal(own.table.estimate, [alone["B"][0], alone["A"][1], np.nan])
    assert any("1 target had a 'site' that no part has" in warning for warning in own.warnings)


def test_too_many_parts_are_refused(meuse):
    with pytest.raises(geointerp.LimitError, match="limit is 100"):
        geointerp.interpolate(meuse, "zinc", by="elev")
