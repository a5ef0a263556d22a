import geopandas
import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import LeaveOneGroupOut, LeaveOneOut, PredefinedSplit, cross_val_predict

import geointerp
from geointerp import InputError


@pytest.mark.parametrize("scheme", [{"folds": 4}, {"scheme": "blocks", "folds": 4}])
def test_every_fold_is_refitted(meuse, scheme):
    result = geointerp.validate(meuse, "zinc", variogram="exponential", **scheme)
    table, scores = result.table, result.summary["validation"]
    expected = cross_val_predict(
        geointerp.Kriging(variogram="exponential"), meuse.get_coordinates(), meuse.zinc, cv=PredefinedSplit(table.fold)
    )
    np.testing.assert_allclose(table.estimate, expected)
    error = expected - meuse.zinc
    assert [
        scores[name] for name in ("rmse", "mae", "mean_error", "median_error", "r2", "msse", "coverage_90")
    ] == pytest.approx(
        [
            *(np.sqrt(np.mean(error**2)), np.abs(error).mean(), error.mean(), error.median()),
            *(
                1 - np.mean(error**2) / np.var(meuse.zinc),
                np.mean((error / table.std_error) ** 2),
                np.mean(np.abs(error) < 1.6449 * table.std_error),
            ),
        ]
    )


@pytest.mark.parametrize(
    "options",
    [{"method": "auto"}, {"method": "rmls"}, {"kernel": "rbf", "transform": "normal-score", "calibrate": True}],
    ids=str,
)
def test_a_held_out_value_never_reaches_its_own_estimate(meuse, options):
    first = geointerp.validate(meuse, "zinc", folds=2, **options).table
    changed = meuse.assign(zinc=np.where(first.fold == 1, 3 * meuse.zinc[::-1].to_numpy(), meuse.zinc))
    second = geointerp.validate(changed, "zinc", folds=2, **options).table
    columns = ["estimate", "std_error", "q05"]
    pd.testing.assert_frame_equal(first.loc[first.fold == 1, columns], second.loc[first.fold == 1, columns])


def test_groups_leave_one_out_and_a_test_layer(meuse, tmp_path):
    xy, idw = meuse.get_coordinates(), geointerp.IDW()
    grouped = geointerp.validate(
        meuse, "zinc", method="idw", group="soil", output=tmp_path / "r.gpkg", plot=tmp_path / "r.png"
    )
    np.testing.assert_allclose(
        geopandas.read_file(tmp_path / "r.gpkg").estimate,
        cross_val_predict(idw, xy, meuse.zinc, groups=meuse.soil, cv=LeaveOneGroupOut()),
    )
    assert grouped.summary["validation"]["msse"] is None
    alone = geointerp.validate(meuse, "zinc", method="idw", scheme="leave-one-out")
    np.testing.assert_allclose(alone.table.estimate, cross_val_predict(idw, xy, meuse.zinc, cv=LeaveOneOut()))
    tested = geointerp.validate(meuse[:100], "zinc", method="idw", test=meuse[100:].to_crs(4326))
    np.testing.assert_allclose(tested.table.estimate, idw.fit(xy[:100], meuse.zinc[:100]).predict(xy[100:]), rtol=1e-4)


def test_closed_form_leave_one_out_says_that_it_keeps_the_variogram(meuse):
    kept, refitted = (
        geointerp.validate(meuse[:30], "zinc", variogram="exponential", scheme="leave-one-out", refit=refit)
        for refit in (False, True)
    )
    assert any("keeps the variogram" in text for text in kept.notes)
    assert not any("keeps the variogram" in text for text in refitted.notes)
    expected = cross_val_predict(
        geointerp.Kriging(variogram="exponential"), meuse[:30].get_coordinates(), meuse.zinc[:30], cv=LeaveOneOut()
    )
    np.testing.assert_allclose(refitted.table.estimate, expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scheme": "groups"}, "needs group="),
        ({"scheme": "leave-one-out", "folds": 3}, "does nothing"),
        ({"folds": 999}, "Lower folds="),
    ],
)
def test_a_scheme_that_cannot_work_says_why(meuse, options, message):
    with pytest.raises(InputError, match=message):
        geointerp.validate(meuse, "zinc", method="idw", **options)
