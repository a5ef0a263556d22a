import numpy as np
import pandas as pd
import shapely

import geointerp
from geointerp.fieldwork.sensors.edges import depth_in_coverage


def depth_in_hull(xy):
    return shapely.distance(shapely.multipoints(xy).convex_hull.boundary, shapely.points(xy))


def test_the_edge_of_a_walked_survey_is_the_outer_one(failing):
    path = failing / "walked-survey-edge" / "walk.csv"
    depth = depth_in_hull(pd.read_csv(path)[["x", "y"]].to_numpy())
    flags = geointerp.clean(path, "ec", crs=32630, edge=5).table.flag
    assert (depth > 15).sum() > 800
    assert not (flags[depth > 15] == "edge").any()
    assert not (flags[depth < 2] == "ok").any()


def test_lone_lines_are_bridged_where_no_lap_encloses_them():
    x, y = np.meshgrid([0, 2, 4, 24, 44, 64, 84, 104], np.arange(150.0))
    xy = np.column_stack([x.ravel(), y.ravel()])
    depth = depth_in_coverage(xy, 2)
    assert depth[depth_in_hull(xy) > 15].min() > 10
    assert depth[depth_in_hull(xy) == 0].max() < 2


def test_a_pond_in_a_harvested_field_has_an_edge():
    x, y = np.meshgrid(np.arange(0, 300.0, 6), np.arange(0, 300.0, 2))
    to_shore = np.hypot(x - 150, y - 150).ravel() - 40
    xy = np.column_stack([x.ravel(), y.ravel()])[to_shore > 0]
    assert depth_in_coverage(xy, 6)[to_shore[to_shore > 0] < 2].max() < 8
