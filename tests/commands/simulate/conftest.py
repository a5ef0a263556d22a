import geopandas
import numpy as np
import pytest


@pytest.fixture(scope="session")
def samples(terrain):
    """150 skewed grades in a 1 km square, with a rock type that changes at x = 500."""
    random = np.random.default_rng(0)
    xy = random.uniform(0, 1000, (150, 2))
    grade = np.exp(0.6 * terrain(150)(xy) + random.normal(0, 0.15, len(xy)))
    columns = {"grade": grade, "rock": np.where(xy[:, 0] < 500, "west", "east")}
    return geopandas.GeoDataFrame(columns, geometry=geopandas.points_from_xy(*np.add(xy, [500_000, 0]).T), crs=32633)


@pytest.fixture(scope="session")
def settings():
    model = "nugget(0.1) + exponential(partial_sill=0.9, scale=150)"
    return {"variogram": model, "extent": (500_000, 0, 501_000, 1000), "cell_size": 50, "realizations": 30}
