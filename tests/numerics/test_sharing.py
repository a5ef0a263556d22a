import numpy as np
import pandas as pd

import geointerp
from geointerp.commands.steps import loading
from geointerp.numerics import search, sharing
from geointerp.numerics.sharing import Topic


def test_work_is_kept_only_inside_a_block_and_within_bounds(monkeypatch):
    def twice(topic):
        return [sharing.shared(topic, lambda: "key", lambda: np.zeros(10)) for _ in range(2)]

    with sharing.sharing(Topic.GEOMETRY):
        first, second = twice(Topic.GEOMETRY)
        with sharing.sharing(Topic.GEOMETRY, Topic.NEIGHBORS):
            assert first is second is twice(Topic.GEOMETRY)[0]
            monkeypatch.setattr(sharing, "_MOST_BYTES", 79)
            assert len(set(map(id, twice(Topic.NEIGHBORS)))) == 2
    assert twice(Topic.GEOMETRY)[0] is not first


def test_fields_share_one_reading_and_one_search_and_give_their_own_maps(tmp_path, monkeypatch):
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.uniform(0, 1000, (200, 5)), columns=["x", "y", "a", "b", "c"])
    table.loc[:20, "c"] = np.nan
    table.to_csv(path := tmp_path / "survey.csv", index=False)
    options = {"method": "idw", "cell_size": 50, "extent": (0, 0, 1000, 1000)}
    alone = {name: geointerp.interpolate(path, name, **options) for name in "abc"}
    calls = []

    def counted(module, name, is_counted):
        function = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given: calls.extend([name] * is_counted(*given)) or function(*given))

    counted(loading, "open_table", lambda *_: True)
    counted(search, "select_neighbors", lambda *given: given[-1].rows.shape == (400, 12))
    together = geointerp.interpolate(path, list("abc"), **options)
    assert calls == ["open_table", "select_neighbors", "select_neighbors"]
    for name, surface in alone.items():
        np.testing.assert_array_equal(together[name].estimate, surface.estimate)
        assert together[name].summary["notes"] == surface.notes
