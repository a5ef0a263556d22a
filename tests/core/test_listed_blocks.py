"""Domains from the table of another program's blocks, which may be split and turned."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import geointerp
from geointerp import InputError
from geointerp.core.listed_blocks import ListedBlocks

PARENT = np.array([20.0, 10.0, 8.0])
COUNTS = np.array([5, 6, 3])


def model(seed, is_split):
    """Return the centroids and sides of a model in its own axes. Some parents are halved along each axis."""
    random = np.random.default_rng(seed)
    centroids, sides = [], []
    for corner in np.argwhere(np.ones(COUNTS)) * PARENT:
        parts = random.integers(1, 4, 3) if is_split and random.random() < 0.3 else np.ones(3, int)
        for place in np.argwhere(np.ones(parts)):
            centroids.append(corner + (place + 0.5) * PARENT / parts)
            sides.append(PARENT / parts)
    return np.array(centroids), np.array(sides)


def turned(places, degrees):
    plan = (places[:, 0] + 1j * places[:, 1]) * np.exp(1j * np.radians(degrees))
    return np.column_stack([plan.real + 5e5, plan.imag + 7e6, places[:, 2]])


@settings(max_examples=25)
@given(st.integers(0, 99), st.booleans(), st.sampled_from([0, 5, 30, 45, 70, -20, 110]))
def test_every_place_is_in_the_block_that_holds_it(seed, is_split, degrees):
    centroids, sides = model(seed, is_split)
    numbers = np.arange(len(centroids))
    blocks = ListedBlocks.of(turned(centroids, degrees).round(3), numbers, sides if is_split else None)
    offsets = np.random.default_rng(seed).uniform(-0.48, 0.48, centroids.shape)
    assert (blocks(turned(centroids + offsets * sides, degrees)) == numbers).all()
    assert (blocks(turned(centroids + COUNTS * PARENT * [1, 0, 0], degrees)) == -1).all()
    assert is_split or blocks.are_regular()


@pytest.fixture
def job():
    centroids, sides = model(0, is_split=True)
    table = pd.DataFrame(np.hstack([turned(centroids, 30), sides]), columns=["XC", "YC", "ZC", "XINC", "YINC", "ZINC"])
    table["rock"] = np.where(centroids[:, 0] < 40, "ORE", "WASTE")
    places = np.random.default_rng(0).uniform(0, COUNTS * PARENT, (200, 3))
    samples = pd.DataFrame(turned(places, 30), columns=["x", "y", "z"]).assign(cu=np.where(places[:, 0] < 40, 2.0, 0.1))
    grid = {"extent": (5e5 - 32, 7e6, 0, 5e5 + 88, 7e6 + 104, 24), "cell_size": (2, 2, 8)}
    return {"input": samples, "value": "cu", "domain": "rock", "domain_table": table, "method": "idw", **grid}


def test_a_split_and_turned_table_flags_the_samples_and_keeps_its_volume(job):
    table = geointerp.blocks(**job).table
    ore = table[table.domain == "ORE"]
    assert 32 * len(ore) == pytest.approx(40 * 60 * 24, rel=0.01)
    assert ore.estimate.tolist() == pytest.approx([2] * len(ore))


def test_split_blocks_need_their_sides(job):
    with pytest.raises(InputError, match="not the centroids of regular blocks"):
        geointerp.blocks(**job | {"domain_table": job["domain_table"].drop(columns="XINC")})


def test_the_parents_sides_on_split_blocks_are_refused(job):
    with pytest.raises(InputError, match="overlap"):
        geointerp.blocks(**job | {"domain_table": job["domain_table"].assign(XINC=20, YINC=10, ZINC=8)})


def test_a_saved_model_keeps_the_table(job, tmp_path):
    grid = {name: job.pop(name) for name in ("extent", "cell_size")}
    fitted = geointerp.fit(**job, z="z")
    fitted.save(tmp_path / "model.geointerp")
    loaded = geointerp.load(tmp_path / "model.geointerp")
    np.testing.assert_array_equal(loaded.blocks(**grid).estimate, fitted.blocks(**grid).estimate)


def test_centroids_with_datamine_s_names(failing):
    folder = failing / "centroid-names-xc"
    grid = {"cell_size": (10, 10, 5), "extent": (0, 0, 0, 120, 120, 40)}
    job = {"method": "idw", "crs": "none", "domain": "rock", "domain_table": folder / "model.csv", **grid}
    table = geointerp.blocks(folder / "composites.csv", "cu", **job).table
    assert table.domain.value_counts().to_dict() == {"FR": 720, "OX": 432}


def test_a_level_of_split_blocks_does_not_look_turned():
    parents = np.argwhere(np.ones((12, 12, 4))) * 10.0 + 5
    halves = np.argwhere(np.ones((24, 24, 2))) * 5.0 + [2.5, 2.5, 42.5]
    sides = np.repeat([[10.0] * 3, [5.0] * 3], [len(parents), len(halves)], axis=0)
    assert ListedBlocks.of(np.vstack([parents, halves]), np.zeros(len(sides), int), sides).turn == 0


def test_a_diagonal_dyke_does_not_look_turned():
    centroids = np.array([(step, step, z) for step in range(5, 100, 10) for z in (5, 15)], float)
    assert ListedBlocks.of(centroids, np.zeros(len(centroids), int), None).sides[0].tolist() == [10, 10, 10]
