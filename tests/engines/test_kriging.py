import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pykrige import OrdinaryKriging

from geointerp import BlockBootstrap, InputError, Kriging, LimitError, Neighborhood, Variogram, VariogramFit
from geointerp.numerics.threads import using_threads
from geointerp.variogram.bootstrap import choose_blocks, cut_blocks

MEUSE = "nugget(0.05) + spherical(partial_sill=0.59, range=900)"
TARGETS = [[179500, 331000], [180500, 332500]]
MODELS = [
    "nugget(0.1) + spherical(1, range=0.6)",
    "exponential(2, scale=0.3) + gaussian(1, scale=0.5, azimuth=70, ratio=0.4)",
    "nugget(0.02) + matern(1, scale=0.2, smoothness=1.3, azimuth=20, ratio=0.5)",
]


def dense_kriging(model, X, y, target, drift, mean):
    """The textbook system with Lagrange multipliers."""

    def covariance(first, second):
        dx, dy = (first[:, None, axis] - second[:, axis] for axis in (0, 1))
        return model.total_sill - model.semivariance(np.hypot(dx, dy), np.degrees(np.arctan2(dx, dy)))

    def terms(points):
        x, y = points[:, 0], points[:, 1]
        polynomial = [x, y, x * x, x * y, y * y][: {None: 0, "linear": 2, "quadratic": 5}[drift]]
        return np.column_stack([np.ones(len(x)), *points[:, 2:].T, *polynomial])[:, : 0 if mean is not None else None]

    F, right = terms(X), np.append(covariance(X, target[None]), terms(target[None]))
    weights = np.linalg.solve(np.block([[covariance(X, X), F], [F.T, np.zeros((F.shape[1],) * 2)]]), right)
    return (mean or 0) + weights[: len(y)] @ (y - (mean or 0)), model.total_sill - weights @ right


@given(
    seed=st.integers(0, 10**6),
    text=st.sampled_from(MODELS),
    kind=st.sampled_from(
        [
            (None, None, 0),
            (None, 0.7, 0),
            ("linear", None, 0),
            ("quadratic", None, 0),
            (None, None, 2),
            ("linear", None, 1),
        ]
    ),
    neighbors=st.sampled_from(["all", 22, 33]),
)
def test_every_kind_equals_a_dense_solve(seed, text, kind, neighbors):
    (drift, mean, covariates), random, model = kind, np.random.default_rng(seed), Variogram.parse(text)
    X, y, targets = (
        random.random((60, 2 + covariates)),
        random.normal(size=60),
        random.uniform(0.2, 0.8, (11, 2 + covariates)),
    )
    hood = neighbors if neighbors == "all" else Neighborhood(count=neighbors, azimuth=0, ratio=1)
    estimate, error = Kriging(variogram=model, drift=drift, mean=mean, neighbors=hood).fit(X, y).predict(targets, True)
    for i, target in enumerate(targets):
        near = np.argsort(np.hypot(*(X - target)[:, :2].T))[: None if neighbors == "all" else neighbors]
        np.testing.assert_allclose(
            (estimate[i], error[i] ** 2), dense_kriging(model, X[near], y[near], target, drift, mean), atol=1e-8
        )


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"block_size": 200}, [5.83051186, 6.671344285, 0.07319339707, 0.02266382962]),
        ({"block_size": 200, "neighbors": 16}, [5.852374845, 6.673761094, 0.07685030291, 0.02298126983]),
        ({"neighbors": Neighborhood(count=100, radius=400)}, [5.919878789, 6.71169658, 0.2103462408, 0.1293226743]),
        ({"neighbors": 20, "drift": "linear"}, [5.89105549, 6.701560714, 0.2093007448, 0.1292966329]),
    ],
)
def test_estimates_and_variances_equal_gstats(log_zinc, settings, expected):
    estimate, error = Kriging(variogram=MEUSE, **settings).fit(*log_zinc).predict(TARGETS, return_std=True)
    np.testing.assert_allclose([*estimate, *error**2], expected, atol=1e-6)


def test_ordinary_kriging_equals_pykriges(log_zinc):
    xy, z = log_zinc
    peer = OrdinaryKriging(*xy.T, z, "spherical", {"psill": 0.59, "range": 900, "nugget": 0.05})
    estimate, error = Kriging(variogram=MEUSE).fit(xy, z).predict(xy + 33, return_std=True)
    np.testing.assert_allclose([estimate, error**2], peer.execute("points", *(xy + 33).T), atol=1e-9)


def test_leave_one_out_equals_gstats(log_zinc):
    estimate, error = Kriging(variogram=MEUSE).fit(*log_zinc).leave_one_out()
    residuals = estimate - log_zinc[1]
    assert np.sqrt(np.mean(residuals**2)) == pytest.approx(0.3919771, abs=1e-7)
    assert np.mean((residuals / error) ** 2) == pytest.approx(0.8255167, abs=1e-7)


@pytest.mark.parametrize("settings", [{"drift": "quadratic"}, {"mean": 5.0}, {"neighbors": 9}])
def test_leave_one_out_equals_refitting(log_zinc, settings):
    (xy, z), model = log_zinc, Kriging(variogram=MEUSE, **settings)
    closed = np.array(model.fit(xy, z).leave_one_out())
    for i in (0, 77, 120):
        refit = model.fit(np.delete(xy, i, 0), np.delete(z, i)).predict(xy[[i]], return_std=True)
        np.testing.assert_allclose(closed[:, i], np.ravel(refit), atol=1e-9)


@pytest.mark.parametrize("neighbors", ["all", 30])
def test_a_block_is_the_mean_of_its_points_under_a_quadratic_drift(log_zinc, neighbors):
    settings = {"variogram": "nugget(0.1) + gaussian(0.5, range=900)", "drift": "quadratic", "neighbors": neighbors}
    xy, z = (part[-30:] for part in log_zinc)
    settings["neighbors"] = Neighborhood(count=30) if neighbors == 30 else "all"
    centre, steps = xy.mean(axis=0), (np.arange(60) + 0.5) * 5 - 150
    points = centre + np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    block = Kriging(block_size=300, **settings).fit(xy, z).predict([centre])
    assert block[0] == pytest.approx(Kriging(**settings).fit(xy, z).predict(points).mean(), abs=1e-4)


def test_shift_rotation_and_row_order_change_nothing(log_zinc):
    (xy, z), turn = log_zinc, np.radians(25)
    rotation = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
    first = Kriging(variogram="spherical(1, range=900, azimuth=30, ratio=0.5)", neighbors=14, drift="linear").fit(xy, z)
    second = Kriging(variogram="spherical(1, range=900, azimuth=55, ratio=0.5)", neighbors=14, drift="linear")
    second.fit((xy @ rotation + 5e6)[::-1], z[::-1])
    np.testing.assert_allclose(first.predict(TARGETS, True), second.predict(TARGETS @ rotation + 5e6, True), atol=1e-8)


@pytest.mark.parametrize("neighbors", ["all", 12])
def test_answers_do_not_depend_on_batches_or_threads(log_zinc, neighbors):
    model = Kriging(variogram=MEUSE, neighbors=neighbors).fit(*log_zinc)
    targets = np.random.default_rng(0).uniform((178600, 329700), (181400, 333600), (9000, 2))
    with using_threads(1):
        pieces = np.hstack([model.predict(part, True) for part in np.array_split(targets, 7)])
    with using_threads(3):
        np.testing.assert_array_equal(model.predict(targets, True), pieces)


def test_a_taper_removes_the_seams(log_zinc):
    line = np.linspace((179300, 330300), (180200, 331700), 30_000)

    def largest_step(taper):
        return np.abs(
            np.diff(Kriging(variogram=MEUSE, neighbors=Neighborhood(count=8, taper=taper)).fit(*log_zinc).predict(line))
        ).max()

    assert largest_step(True) < 0.002 < 0.05 < largest_step(False)


def test_a_class_that_is_absent_nearby_costs_nothing(heard):
    xy = np.random.default_rng(0).random((200, 2))
    X = np.column_stack([xy, xy[:, 0] > 0.5])
    model = Kriging(variogram=MODELS[0], neighbors=8).fit(X, 3 + 10 * X[:, 2])
    np.testing.assert_allclose(
        model.predict([[0.1, 0.5, 0], [0.49, 0.5, 0], [0.51, 0.5, 1], [0.9, 0.5, 1]]), [3, 3, 13, 13]
    )
    assert not heard.notes
    model.predict([[0.1, 0.5, 1]])
    assert "1 target had neighbours that could not fix every drift term" in heard.notes[0]


def test_impossible_requests_are_refused(log_zinc):
    with pytest.raises(InputError, match="simple kriging"):
        Kriging(mean=1, drift="linear").fit(*log_zinc)
    xy = np.random.default_rng(0).random((20_001, 2))
    with pytest.raises(LimitError, match="20,000 samples"):
        Kriging(variogram=MEUSE, neighbors="all").fit(xy, xy[:, 0])


def bootstrapped(log_zinc, **settings):
    variogram = BlockBootstrap(**{"fit": VariogramFit(model="spherical"), "replicates": 100, **settings})
    return Kriging(variogram=variogram).fit(*log_zinc)


def test_the_bootstrap_follows_its_definitions(log_zinc, heard):
    model = bootstrapped(log_zinc, blocks=(3, 4))
    correction, summary = model.correction_, model.correction_.summary()
    plain = Kriging(variogram=VariogramFit(model="spherical", method="wls")).fit(*log_zinc).variogram_
    assert summary["parameters"]["range"]["estimate"] == pytest.approx(plain.structures[0].range, rel=1e-3)
    for found in list(summary["parameters"].values())[1:]:
        assert found["corrected"] == pytest.approx(found["estimate"] - found["bias"])
    assert len({each.corrected for each in correction.candidates}) == 8
    for candidate in correction.candidates:
        estimate, error = Kriging(variogram=candidate.model).fit(*log_zinc).leave_one_out()
        assert candidate.msse == pytest.approx(np.mean(((estimate - log_zinc[1]) / error) ** 2))
        assert abs(correction.chosen.msse - 1) <= abs(candidate.msse - 1)
    assert model.variogram_ == correction.chosen.model
    assert summary["blocks"]["empty"] > 0
    assert any("hold no samples" in note for note in heard.notes)


def test_the_bootstrap_is_seeded_whatever_the_threads(log_zinc):
    with using_threads(1):
        first = bootstrapped(log_zinc).correction_.replicates
    np.testing.assert_array_equal(first, bootstrapped(log_zinc).correction_.replicates)
    assert not np.array_equal(first, bootstrapped(log_zinc, seed=1).correction_.replicates)


def test_resampling_identical_blocks_changes_nothing():
    patch = np.stack(np.meshgrid(np.arange(6.0), np.arange(6.0)), axis=-1).reshape(-1, 2)
    xy = np.vstack([patch + shift for shift in ((0, 0), (6, 0), (0, 6), (6, 6))])
    values = np.tile(np.sin(patch[:, 0]) + np.random.default_rng(0).normal(0, 0.3, 36), 4)
    fit = VariogramFit(model="spherical", lag=1.27, max_lag=5.08, method="ols")
    correction = bootstrapped((xy, values), blocks=(2, 2), fit=fit).correction_
    np.testing.assert_allclose(correction.replicates, np.tile(correction.estimate, (100, 1)), rtol=1e-5)


def test_blocks_follow_the_extent_and_the_range():
    xy = np.random.default_rng(0).uniform(0, (4000, 2000), (400, 2))
    assert choose_blocks(xy, 450) == (4, 2)
    assert np.prod(choose_blocks(xy, 1e5)) in (4, 6)
    with pytest.raises(InputError, match="Use fewer blocks="):
        cut_blocks(xy, 40, 40)
    with pytest.raises(InputError, match="one block"):
        cut_blocks(xy, 1, 1)
