from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.stats import multivariate_normal

from geointerp import InputError, SarModel, sar_fit
from geointerp.sar.cells import ArrayCells, blocks
from geointerp.sar.moments import gather_moments


@pytest.mark.parametrize("origin", ["nw", "ne", "sw", "se"])
@pytest.mark.parametrize("mean", [None, 0])
def test_the_fit_is_the_maximum_of_the_dense_likelihood(dense, paper_model, origin, mean):
    values = dense(replace(paper_model, origin=origin, mean=1), (9, 8)).draw()
    result = sar_fit(values, order=(2, 1), origin=origin, mean=mean)
    model = result.model

    def squares(guess):
        trial = replace(model, coefficients=dict(zip(model.coefficients, guess[:5], strict=True)))
        return np.sum((dense(trial, values.shape).b @ (values.ravel() - (guess[5] if mean is None else 0))) ** 2)

    best = minimize(squares, [0, 0, 0, 0, 0, 1])
    assert list(model.coefficients.values()) == pytest.approx(best.x[:5], abs=1e-4)
    assert model.mean == pytest.approx(best.x[5] if mean is None else 0, abs=1e-4)
    assert model.variance == pytest.approx(best.fun / 72)
    density = multivariate_normal(np.full(72, model.mean), dense(model, values.shape).covariance).logpdf(values.ravel())
    parameters = 7 if mean is None else 6
    assert result.summary["log_likelihood"] == pytest.approx(density)
    assert result.summary["aic"] == pytest.approx(2 * parameters - 2 * density)
    assert result.summary["bic"] == pytest.approx(np.log(72) * parameters - 2 * density)


@pytest.mark.parametrize("origin", ["nw", "ne"])
@pytest.mark.parametrize("missing", [0, 0.1])
def test_order_corner_and_coefficients_are_recovered(simulate, paper_model, origin, missing):
    # With alpha[1,1] near -alpha[1,0] alpha[0,1] the field would be the same from all four corners.
    true = replace(paper_model, coefficients={**paper_model.coefficients, (1, 0): 0.2, (1, 1): 0.15}, origin=origin)
    values = simulate(true, (280, 250))
    values[np.random.default_rng(1).random(values.shape) < missing] = np.nan
    model = sar_fit(values).model
    # A stationary field is the same from opposite corners.
    assert model.origin in {"nw": ("nw", "se"), "ne": ("ne", "sw")}[origin]
    assert model.coefficients == pytest.approx(true.coefficients, abs=0.02)
    assert (model.mean, model.variance) == pytest.approx((10, 0.25), rel=0.03)


def test_the_choice_among_gaps_does_not_depend_on_the_units(simulate, paper_model):
    values = simulate(paper_model, (40, 40))
    values[:12, :25] = np.nan
    assert len({str(sar_fit(values * unit).model) for unit in (1e-6, 1, 1e6)}) == 1


def test_standard_errors_match_the_scatter_of_repeated_fits(dense, paper_model):
    source = dense(paper_model, (24, 24))
    fits = [sar_fit(source.draw(seed), order=(2, 1), origin="nw").summary for seed in range(150)]
    estimates = pd.DataFrame({**fit["coefficients"], "mean": fit["mean"], "variance": fit["variance"]} for fit in fits)
    stated = pd.DataFrame(fit["std_errors"] for fit in fits).mean()
    assert (estimates.std() / stated).between(0.8, 1.25).all()


def test_moments_do_not_depend_on_the_blocks():
    generator = np.random.default_rng(0)
    cells = ArrayCells(np.where(generator.random((23, 300)) < 0.03, np.nan, generator.random((23, 300))))
    one, many = (gather_moments(cells, (2, 3), 0.5, windows) for windows in (None, blocks(cells.shape, (2, 7))))
    for corner in one.rim:
        np.testing.assert_allclose(many.products((2, 3), corner, "mean"), one.products((2, 3), corner, "mean"))


def test_a_large_offset_changes_only_the_mean(simulate, paper_model):
    values = simulate(paper_model, (40, 40))
    near, far = (sar_fit(values + offset, order=(1, 1), origin="nw").model for offset in (0, 1e8))
    assert far.coefficients == pytest.approx(near.coefficients, abs=1e-6)
    assert far.mean - 1e8 == pytest.approx(near.mean, abs=1e-5)


def test_a_smooth_surface_gets_unknown_edges_or_a_warning(simulate):
    values = simulate(SarModel(coefficients={(1, 0): 0.99, (0, 1): 0.99, (1, 1): -0.9801}), (60, 60))
    chosen = sar_fit(values).model
    assert (chosen.edges, chosen.variance) == ("unknown", pytest.approx(1, rel=0.1))
    assert 'edges="unknown"' in sar_fit(values, order=(1, 1), origin="nw").warnings[0]


def test_one_row_is_a_time_series(simulate):
    values = simulate(SarModel(coefficients={(0, 1): 0.7}), (1, 3000))
    assert sar_fit(values).model.coefficients == pytest.approx({(0, 1): 0.7}, abs=0.04)


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        (np.full((9, 9), np.nan), {}, "empty"),
        (np.full((9, 9), 3), {}, "constant: all 81 observed cells equal 3"),
        (np.eye(3), {}, "too small"),
        (np.ones((1, 1)), {}, "too small"),
        (np.eye(5), {"order": (5, 1)}, r"too small for order=\(5, 1\)"),
        (np.eye(9), {"order": (0, 0)}, "no coefficients"),
        (np.eye(9), {"order": (13, 1)}, "at most 12"),
        (np.eye(9), {"mean": 1e300}, "mean="),
        (np.eye(9) * -3.4e38, {}, "NoData code"),
        (np.eye(9) * 1e300, {}, "NoData code"),
        (np.where(np.indices((40, 40)).sum(axis=0) % 2, np.nan, np.arange(40)), {}, "too sparse"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_what_cannot_be_fitted_is_refused(values, options, message):
    with pytest.raises(InputError, match=message):
        sar_fit(values, **options)


def test_the_wheat_plots_give_the_reference_values(reference_data):
    table = pd.read_csv(reference_data / "mercer_wheat_spdata.csv")
    model = sar_fit(table.pivot(index="lat", columns="lon", values="yield").to_numpy(), order=(2, 1), origin="nw").model
    wanted = [0.405042, 0.217301, -0.006538, 0.187415, -0.044995, 3.952971, 0.142558]
    assert [*model.coefficients.values(), model.mean, model.variance] == pytest.approx(wanted, abs=2e-6)
