"""Co-kriging against gstat and against the textbook system, and what it hides when samples are held out."""

import pickle

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.spatial.distance import cdist
from sklearn.base import clone
from sklearn.model_selection import KFold, cross_val_score

import geointerp as gi
from geointerp.engines.cokriging.readings import readings_of
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.layout import Layout
from geointerp.numerics.points import Points
from geointerp.numerics.threads import using_threads

MEUSE_MODEL = gi.Coregionalization(
    ["zinc", "copper"],
    nugget=[[0.05, 0.04, 1], [0.04, 0.06, 1.2], [1, 1.2, 80]],
    structures=[gi.Structure("spherical", 1, 900), gi.Structure("exponential", 1, 150, azimuth=40, ratio=0.5)],
    sills=[[[0.4, 0.42, 10], [0.42, 0.5, 12], [10, 12, 400]], [[0.1, 0.06, -1], [0.06, 0.08, 0.5], [-1, 0.5, 100]]],
)
# The fourth has zinc and copper, and the last is a sample.
MEUSE_TARGETS = [(179500, 330500), (180200, 331900), (181100, 333300), (181025, 333558), (181072, 333611)]
# From predict() in R's gstat, with nmax, block = c(30, 30), or the formula ~ x + y for each variable.
GSTAT = [
    (
        {},
        [4.1311379768, 4.6235617726, 4.8907263624, 5.7703704138, 5.7004435734],
        [0.2327584910, 0.1912901564, 0.1832690740, 0.0748418313, 0],
    ),
    (
        {"neighbors": 12},
        [4.1448362753, 4.6564159736, 4.8480219391, 5.7819145840, 5.7004435734],
        [0.2363617111, 0.2013017954, 0.1867116957, 0.0762124789, 0],
    ),
    (
        {"block_size": 30},
        [4.1314381361, 4.6245224249, 4.8914950809, 5.6924080893, 5.6632219550],
        [0.1583390509, 0.1173726483, 0.1094541758, 0.0702043760, 0.0438088314],
    ),
    (
        {"block_size": 30, "neighbors": 12},
        [4.1449913883, 4.6573441960, 4.8485368960, 5.7031255066, 5.6678799325],
        [0.1619338169, 0.1273691416, 0.1129205343, 0.0715671271, 0.0443784213],
    ),
    (
        {"drift": "linear"},
        [4.1386400734, 4.6250628624, 4.8883745282, 5.7920274299, 5.7004435734],
        [0.2329985294, 0.1913028561, 0.1834388907, 0.0757490432, 0],
    ),
]
NUGGET, SILLS = np.array([[0.1, 0.3], [0.3, 4]]), np.array([[1, -4], [-4, 25]])
MODEL = gi.Coregionalization(["s"], NUGGET, [gi.Structure("exponential", 1, 150)], [SILLS])


def covariance(here, a, there, b):
    distance = cdist(here, there)
    return SILLS[a, b] * np.exp(-distance / 150) + NUGGET[a, b] * (distance == 0)


def joint(xy, others):
    return np.block([[covariance(p, a, q, b) for b, q in enumerate((xy, others))] for a, p in enumerate((xy, others))])


def drawn(count=40, shared=25, more=120, dimensions=2, seed=0):
    """Samples and readings of MODEL, the first ``shared`` of them at the same places."""
    random = np.random.default_rng(seed)
    xy = random.uniform(0, 1000, (count, dimensions))
    others = np.vstack([xy[:shared], random.uniform(0, 1000, (more, dimensions))])
    both = np.linalg.cholesky(joint(xy, others)) @ random.normal(size=count + len(others))
    return xy, 10 + both[:count], others, 500 + both[count:]


def textbook(xy, z, others, s, targets, covariate=lambda p: np.empty((len(p), 0))):
    """The estimates and variances of the full system with Lagrange multipliers."""
    first, second, at = (np.column_stack([np.ones(len(p)), covariate(p)]) for p in (xy, others, targets))
    design = block_diag(first, second)
    matrix = np.block([[joint(xy, others), design], [design.T, np.zeros((design.shape[1],) * 2)]])
    sides = np.vstack([covariance(xy, 0, targets, 0), covariance(others, 1, targets, 0), at.T, 0 * at.T])
    weights = np.linalg.solve(matrix, sides)
    return np.append(z, s) @ weights[: len(design)], SILLS[0, 0] + NUGGET[0, 0] - (weights * sides).sum(axis=0)


@pytest.mark.parametrize(("settings", "estimates", "variances"), GSTAT)
def test_estimates_and_variances_equal_gstats(meuse, settings, estimates, variances):
    xy = meuse.get_coordinates().to_numpy()
    secondary = [gi.Secondary("zinc", xy, np.log(meuse.zinc)), gi.Secondary("copper", xy[1::2], meuse.copper[1::2])]
    fitted = gi.CoKriging(secondary=secondary, variogram=MEUSE_MODEL, **settings).fit(xy[::3], np.log(meuse.lead[::3]))
    estimate, error = fitted.predict(MEUSE_TARGETS, return_std=True)
    # gstat keeps a block's weights in single precision.
    tolerance = 1e-6 if "block_size" in settings else 1e-8
    np.testing.assert_allclose(estimate, estimates, atol=tolerance, rtol=0)
    np.testing.assert_allclose(error**2, variances, atol=tolerance, rtol=0)


@pytest.mark.parametrize("neighbors", ["all", gi.Neighborhood(count=200)])
@pytest.mark.parametrize(("dimensions", "covariates"), [(2, 0), (2, 1), (3, 0)])
def test_both_solvers_equal_the_textbook_system(neighbors, dimensions, covariates):
    xy, z, others, s = drawn(dimensions=dimensions)
    targets = np.vstack([np.random.default_rng(1).uniform(0, 1000, (20, dimensions)), others[20:30]])

    def covariate(places):
        return np.sin(places[:, :covariates] / 90)

    secondary = [gi.Secondary("s", np.hstack([others, covariate(others)]), s)]
    fitted = gi.CoKriging(secondary=secondary, variogram=MODEL, neighbors=neighbors)
    found = fitted.learn(Points.at(xy, covariate(xy)), z).evaluate(Points.at(targets, covariate(targets)), True)
    expected = textbook(xy, z, others, s, targets, covariate)
    np.testing.assert_allclose([found.estimate, found.std_error**2], expected, atol=1e-8)


@pytest.mark.parametrize("neighbors", ["all", gi.Neighborhood(count=200)])
@pytest.mark.parametrize("at_readings", [False, True])
@pytest.mark.parametrize("grouped", [False, True])
def test_a_sample_left_out_is_estimated_as_if_it_and_its_readings_were_absent(neighbors, at_readings, grouped):
    xy, z, others, s = drawn(shared=40, more=0)
    secondary = [gi.Secondary("s", others, s, targets=others if at_readings else None)]
    fitted = gi.CoKriging(secondary=secondary, variogram=MODEL, neighbors=neighbors).fit(xy, z)
    groups, rows = np.arange(40) // (4 if grouped else 1), np.array([3, 17, 38])
    held = fitted.left_out(Holdout.by(groups, rows) if grouped else Holdout(rows))
    for row, estimate, error in zip(rows, held.estimate, held.std_error, strict=True):
        kept = groups != groups[row]
        read = kept | at_readings
        expected = textbook(xy[kept], z[kept], others[read], s[read], xy[[row]])
        np.testing.assert_allclose([[estimate], [error**2]], expected, atol=1e-7)


def test_the_default_search_hides_the_same_readings_as_a_fold_does():
    xy, z, others, s = drawn(count=60, shared=60, more=1000)
    search = gi.Neighborhood(taper=True)
    whole = gi.CoKriging(secondary=[gi.Secondary("s", others, s)], variogram=MODEL, neighbors=search).fit(xy, z)
    held = whole.left_out(Holdout(np.arange(5)))
    for row in range(5):
        kept = np.arange(60) != row
        fold = whole.without(Layout(xy), np.array([row])).fit(xy[kept], z[kept])
        np.testing.assert_allclose(fold.predict(xy[[row]], True), [[held.estimate[row]], [held.std_error[row]]], 1e-3)


def test_held_out_samples_keep_readings_as_near_as_the_targets_have_them(survey_lines):
    random = np.random.default_rng(0)
    xy = random.uniform(0, 1000, (200, 2))
    clusters = xy[:20].repeat(30, axis=0) + random.normal(0, 10, (600, 2))

    def distances(samples, places, targets=None):
        """From each sample to the nearest reading that stays, and from the targets to the nearest."""
        (readings,) = readings_of([gi.Secondary("s", places, np.arange(len(places)), targets=targets)], 2)
        layout = Layout(samples)
        stays = readings.owners(layout) != np.arange(len(samples))[:, None]
        asked = layout.probes if targets is None else targets
        return np.where(stays, cdist(samples, places), np.inf).min(axis=1), cdist(asked, places).min(axis=1), stays

    dense = distances(xy, survey_lines(20, 5))
    assert dense[2].all(axis=0).mean() > 0.995 and dense[0].mean() == pytest.approx(dense[1].mean(), rel=0.1)
    more = np.vstack([xy, random.uniform(0, 1000, (800, 2))])
    held, asked, _ = distances(xy, more)
    assert held.min() > 0 and held.mean() == pytest.approx(asked.mean(), rel=0.15)
    assert np.mean(distances(xy, more, np.vstack([more[200:500], random.uniform(0, 1000, (100, 2))]))[0] == 0) == 0.75
    held, asked, _ = distances(clusters[::30], clusters)
    assert np.median(held) == pytest.approx(np.median(asked), rel=0.4)


def test_the_default_search_is_nearly_global_beside_a_dense_secondary():
    xy, z, others, s = drawn(count=50, shared=0, more=1500)
    targets = np.random.default_rng(1).uniform(0, 1000, (300, 2))
    secondary = [gi.Secondary("s", others, s)]
    best, default, nearest = (
        gi.CoKriging(secondary=secondary, variogram=MODEL, neighbors=each).fit(xy, z).predict(targets, True)[1].mean()
        for each in ("all", None, 28)
    )
    assert best < default < 1.04 * best and default < nearest


def test_the_default_search_draws_no_seams():
    xy, z, others, s = drawn(count=50, shared=0, more=1500)
    transect = np.column_stack([np.linspace(200, 800, 6001), np.full(6001, 503.0)])
    steps = [
        np.abs(np.diff(fitted.fit(xy, z).predict(transect))).max()
        for fitted in (
            gi.CoKriging(secondary=[gi.Secondary("s", others, s)], variogram=MODEL, neighbors=each)
            for each in ("all", None, 20)
        )
    ]
    assert steps[1] < 1.5 * steps[0] and steps[2] > 5 * steps[0]


def test_readings_across_a_fault_are_not_used():
    xy, z, others, s = drawn()
    fault, targets = np.array([[500.0, -10, 500, 1010]]), [(480, 300), (400, 700)]
    found = [
        gi.CoKriging(
            secondary=[gi.Secondary("s", others, s + shift * (others[:, 0] > 500))], variogram=MODEL, faults=fault
        )
        .fit(xy, z + shift * (xy[:, 0] > 500))
        .predict(targets)
        for shift in (0, 100)
    ]
    np.testing.assert_allclose(*found)


def test_a_fit_does_not_depend_on_units_origin_row_order_or_threads():
    xy, z, others, s = drawn()
    targets = xy[:10] + 20
    with using_threads(1):
        plain = gi.CoKriging(secondary=[gi.Secondary("s", others, s)]).fit(xy, z).predict(targets, True)
    origin = np.array([500_000, 6_000_000])
    moved = gi.CoKriging(secondary=[gi.Secondary("s", others[::-1] + origin, 1e-6 * s[::-1])])
    estimate, error = moved.fit(xy[::-1] + origin, 1000 * z[::-1]).predict(targets + origin, True)
    np.testing.assert_allclose([estimate / 1000, error / 1000], plain, rtol=1e-4)


def test_scikit_learn_can_clone_score_and_pickle(meuse, log_zinc):
    xy, zinc = log_zinc
    lead, folds = np.log(meuse.lead.to_numpy(float)), KFold(3, shuffle=True, random_state=0)
    estimator = gi.CoKriging(secondary=[gi.Secondary("zinc", xy, np.where(np.arange(155) == 7, np.nan, zinc))])
    assert cross_val_score(estimator, xy, lead, cv=folds).mean() > 0.9
    fitted = clone(estimator).fit(xy, lead)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(fitted)).predict(xy + 9), fitted.predict(xy + 9))
    assert fitted.predict(np.empty((0, 2))).shape == (0,)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"secondary": []}, "needs a secondary="),
        ({"secondary": {"s": 1}}, "must be a list of Secondary"),
        ({"secondary": [gi.Secondary("s", np.eye(9, 2), [1, 2])]}, "one number for each row"),
        ({"variogram": "spherical(partial_sill=1)"}, "names the structures only"),
        ({"variogram": MEUSE_MODEL}, "has no secondary 's'"),
        ({"neighbors": gi.Neighborhood(count=3), "block_size": -1}, "above zero"),
    ],
)
def test_settings_that_cannot_work_are_refused(settings, message):
    xy, z, others, s = drawn()
    with pytest.raises(gi.InputError, match=message):
        gi.CoKriging(**{"secondary": [gi.Secondary("s", others, s)], **settings}).fit(xy, z)
