import geopandas
import numpy as np
import pandas as pd

import geointerp

MODEL = "nugget(25000) + spherical(partial_sill=135000, range=830)"


def test_predictions_keep_the_targets_rows_and_columns(meuse, tmp_path):
    (tmp_path / "holes.csv").write_text("id,x,y,estimate\n007,180000,331500,old\n008,,,old\n009,179500,331000,old\n")
    result = geointerp.predict(
        meuse,
        "zinc",
        at=tmp_path / "holes.csv",
        variogram=MODEL,
        quantiles="0.05,0.95",
        exceed=500,
        output=tmp_path / "out.csv",
    )
    found = pd.read_csv(tmp_path / "out.csv", dtype={"id": str})
    assert list(found) == ["id", "x", "y", "estimate_input", "estimate", "std_error", "q05", "q95", "above_500"]
    assert found.id.tolist() == ["007", "008", "009"]
    expected = (
        geointerp.Kriging(variogram=MODEL)
        .fit(meuse.get_coordinates(), meuse.zinc)
        .predict([[180000, 331500], [179500, 331000]])
    )
    np.testing.assert_allclose(found.estimate, [expected[0], np.nan, expected[1]])
    assert "1 target had no location and got no estimate." in result.notes


def test_targets_in_another_crs_keep_it(meuse, tmp_path):
    targets = meuse[["geometry"]].head(5).translate(30, 30).to_frame("geometry")
    geointerp.predict(meuse, "zinc", at=targets.to_crs(4326), method="idw", output=tmp_path / "out.gpkg")
    found = geopandas.read_file(tmp_path / "out.gpkg")
    assert found.crs.to_epsg() == 4326
    assert found.std_error.isna().all()
    np.testing.assert_allclose(
        found.estimate, geointerp.predict(meuse, "zinc", at=targets, method="idw").table.estimate, rtol=1e-4
    )


def test_columns_serve_as_covariates_at_points(meuse):
    train, test = meuse.iloc[::2], meuse.iloc[1::2]

    def matrix(frame):
        return np.column_stack([frame.get_coordinates(), frame.dist, frame.ffreq == 2, frame.ffreq == 3])

    result = geointerp.predict(train, "zinc", at=test, variogram=MODEL, covariate="dist", categorical="ffreq")
    np.testing.assert_allclose(
        result.table.estimate, geointerp.Kriging(variogram=MODEL).fit(matrix(train), train.zinc).predict(matrix(test))
    )
    assert len(result.plot().axes) == 2
