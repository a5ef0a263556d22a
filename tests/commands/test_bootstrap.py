import pytest

import geointerp
from geointerp import InputError, Variogram

MODEL = "nugget(25000) + spherical(partial_sill=135000, range=830)"


@pytest.mark.parametrize("more", [{}, {"trend": "polynomial"}])
def test_the_bootstrap_inside_a_map_is_the_bootstrap_command(meuse, tmp_path, more):
    options = {"transform": "log", "variogram": "spherical", "blocks": (2, 3), "replicates": 60, **more}
    result = geointerp.bootstrap(meuse, "zinc", output=tmp_path / "b.json", plot=tmp_path / "b.png", **options)
    assert len(result.summary["candidates"]) == 8
    assert set(result.summary["parameters"]["range"]) >= {"estimate", "bias", "std_error", "corrected", "interval"}
    geointerp.interpolate(meuse, "zinc", cell_size=200, bootstrap=True, save_variogram=tmp_path / "m.json", **options)
    assert Variogram.load(tmp_path / "m.json") == Variogram.load(tmp_path / "b.json")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"blocks": (50, 50)}, "Use fewer blocks="),
        ({"variogram": MODEL}, "nothing left to fit"),
        ({"fit": "reml"}, "least squares"),
    ],
)
def test_a_bootstrap_that_cannot_work_says_why(meuse, options, message):
    with pytest.raises(InputError, match=message):
        geointerp.bootstrap(meuse, "zinc", **options)
