import shlex
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
import rasterio

import geointerp
from geointerp.commands.options.methods import METHODS


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.texts = [], [], {}
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join(self.texts.values())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        tag = self.tags[-1] if self.tags else ""
        self.texts[tag] = self.texts.get(tag, "") + data


def test_the_report_is_self_contained_and_its_command_repeats_the_run(sample_layers, tmp_path, cli):
    surface = geointerp.interpolate(
        sample_layers / "meuse.gpkg",
        "om",
        cell_size=50,
        hull=True,
        exceed=10,
        output=tmp_path / "a.tif",
        report=tmp_path / "a.html",
    )
    page = Page(tmp_path / "a.html")
    assert len(page.links) == 4
    assert all(link.startswith("data:image/png") for link in page.links)
    for expected in (
        f"{surface.summary['validation']['rmse']:.4g}",
        "2 skipped",
        "SVR-detrended kriging",
        geointerp.__version__,
    ):
        assert expected in page.text
    (tmp_path / "a.tif").unlink()
    cli(*shlex.split(page.texts["pre"])[1:])
    with rasterio.open(tmp_path / "a.tif") as raster:
        np.testing.assert_array_equal(raster.read(1), surface.estimate.astype("float32"))


@pytest.mark.parametrize("method", [each for each in METHODS if each != "cokriging"])
def test_markup_in_a_field_name_stays_text(meuse, tmp_path, method):
    name = "<script>x</script> $a^$ {{ 7 * 7 }}"
    geointerp.interpolate(meuse[:40].rename(columns={"zinc": name}), name, method=method, report=tmp_path / "r.html")
    page = Page(tmp_path / "r.html")
    assert "script" not in page.tags
    assert name in page.texts["h1"]


@pytest.mark.parametrize(
    ("values", "words"),
    [(np.random.default_rng(1).normal(size=80), "no clear spatial structure"), (np.ones(80), "constant")],
)
def test_a_map_that_says_little_says_so(tmp_path, values, words):
    x, y = np.random.default_rng(0).uniform(0, 1000, (2, 80))
    geointerp.interpolate(pd.DataFrame({"x": x, "y": y, "z": values}), "z", report=tmp_path / "r.html")
    assert words in Page(tmp_path / "r.html").text


def test_the_report_of_a_block_map_validates_points(meuse, tmp_path):
    point, block = (
        geointerp.interpolate(meuse, "zinc", method="kriging", block=block, cell_size=200, report=tmp_path / "r.html")
        for block in (False, True)
    )
    assert block.summary["validation"] == point.summary["validation"]
    assert "that of point estimates" in Page(tmp_path / "r.html").text
