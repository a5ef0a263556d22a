import pandas as pd
import pytest

import geointerp


def test_compare_ranks_on_the_same_folds_and_tells_noise_from_difference(meuse, tmp_path):
    result = geointerp.compare(
        meuse, "zinc", methods="idw,kriging,rmls", power=0, output=tmp_path / "t.csv", plot=tmp_path / "t.png"
    )
    table = pd.read_csv(tmp_path / "t.csv").set_index("method")
    assert table.rmse.is_monotonic_increasing
    assert table.within_noise.to_dict() == {"kriging": True, "rmls": True, "idw": False}
    assert table.rmse["rmls"] == pytest.approx(
        geointerp.validate(meuse, "zinc", method="rmls").summary["validation"]["rmse"]
    )
    assert "within the noise" in str(result)


def test_compare_leaves_out_a_method_that_fails(meuse):
    result = geointerp.compare(meuse[:5], "zinc", methods="kriging,idw,mls")
    assert set(result.table.method) == {"idw", "mls"}
    assert result.warnings[0].startswith("kriging failed and is left out")


def test_compare_gives_each_method_only_its_own_options(meuse):
    assert set(geointerp.compare(meuse, "zinc", methods="idw,lpi", taper=True, folds=2).table.method) == {"idw", "lpi"}
