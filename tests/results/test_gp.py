"""The Gaussian process engine, against scikit-learn, numerical gradients and plain refitting."""

import numpy as np
import pandas as pd
import pytest

import edmviz as edm
from edmviz.core.fast.hyper import objective, squared_differences
from edmviz.core.kernel import Hyper, Prior

pytestmark = pytest.mark.filterwarnings("ignore::edmviz.DataWarning")
N = edm.data.ricker(T=40, noise=0.1, obs_noise=0.1)
SPACE = edm.embed(N, E=2)
FIXED = {"phi": [0.8, 0.2], "signal": 1.3, "noise": 0.07}
PRIORS = [Prior(), Prior(standardise=False, power=1, low=0.001, high=2, cap=2.02, shape=1.1)]
APART = [
    edm.Forward(),
    edm.KFold(3),
    edm.Split(library=(1, 25), predict=(26, 39)),
    edm.Split(library=(16, 40), predict=(2, 15), exclude="strict"),
]
OVERLAPPING = edm.Split(library=(10, 30), predict=(5, 35))


def naive(fit, rows, points):
    """The textbook mean, SD and hat matrix from `rows`, standardised as the whole fit is."""
    space = fit.space
    X, y = space.X[space.usable], space.y[space.usable]
    scale, centre, size = X.std(axis=0, ddof=1), y.mean(), y.std(ddof=1)

    def covariance(A, B):
        return fit.signal * np.exp(-(((A[:, None] - B) / scale) ** 2) @ fit.phi.to_numpy())

    across = covariance(points, space.X[rows])
    weights = np.linalg.solve(
        covariance(space.X[rows], space.X[rows]) + fit.noise * np.eye(len(rows)), across.T
    ).T
    variance = fit.signal + fit.noise - (weights * across).sum(axis=1)
    return centre + weights @ (space.y[rows] - centre), size * np.sqrt(variance), weights


def numerical(function, x):
    steps = 1e-6 * np.eye(x.size).reshape(-1, *x.shape)
    return np.reshape([(function(x + step) - function(x - step)) / 2e-6 for step in steps], x.shape)


def test_predictions_and_likelihood_match_scikit_learn():
    peer = pytest.importorskip("sklearn.gaussian_process")
    fit, kernels = edm.gp(SPACE, cv=edm.Split(library=(1, 25), predict=(26, 39)), **FIXED), peer.kernels
    rows, focal = fit.library.pool, fit.library.focal
    X, y = SPACE.X[rows], SPACE.y[rows]
    scale, centre, size = X.std(axis=0, ddof=1), y.mean(), y.std(ddof=1)
    shape = 1.3 * kernels.RBF(1 / np.sqrt(2 * np.array(FIXED["phi"]))) + kernels.WhiteKernel(0.07)
    model = peer.GaussianProcessRegressor(shape, alpha=0, optimizer=None).fit(X / scale, (y - centre) / size)
    mean, sd = model.predict(SPACE.X[focal] / scale, return_std=True)
    np.testing.assert_allclose(fit.table["predicted"], centre + size * mean, rtol=1e-9)
    np.testing.assert_allclose(fit.sd, size * sd, rtol=1e-9)

    free = Prior().free(Hyper(np.array(FIXED["phi"]), 1.3, 0.07))
    value, _ = objective(Prior(), free, squared_differences(X / scale), (y - centre) / size)
    log_prior = -(0.8**2 + 0.2**2) / np.pi + sum(np.log(v / 5 * (1 - v / 5)) for v in (1.3, 0.07))
    assert -value - log_prior - len(y) / 2 * np.log(2 * np.pi) == pytest.approx(
        model.log_marginal_likelihood()
    )


@pytest.mark.parametrize("prior", PRIORS, ids=["default", "published"])
@pytest.mark.parametrize("E", [1, 3])
def test_analytic_gradients(prior, E):
    rng = np.random.default_rng(E)
    free, X, y = rng.normal(-0.5, 1, E + 2), rng.normal(size=(12, E)), rng.normal(size=12)

    def value(free=free, X=X, y=y):
        return objective(prior, free, squared_differences(X), y)[0]

    gradient = objective(prior, free, squared_differences(X), y, X)[1]
    np.testing.assert_allclose(gradient.free, numerical(value, free), atol=1e-6)
    np.testing.assert_allclose(gradient.X, numerical(lambda X: value(X=X), X), atol=1e-6)
    np.testing.assert_allclose(gradient.y, numerical(lambda y: value(y=y), y), atol=1e-6)
    np.testing.assert_allclose(prior.free(prior.hyper(free)), free)


def test_the_fit_is_a_peak_and_is_repeatable():
    model = edm.gp(SPACE).posterior
    squares, y, free = (
        squared_differences(model.units.X(model.X)),
        model.units.y(model.y),
        Prior().free(model.hyper),
    )
    peak = objective(Prior(), free, squares, y)[0]
    for nudge in np.random.default_rng(0).normal(0, 0.3, (30, 4)):
        assert objective(Prior(), free + nudge, squares, y)[0] > peak
    assert edm.gp(SPACE).table.equals(edm.gp(SPACE).table)


@pytest.mark.parametrize("exclude", ["target", "strict", "self", "none", 0, 4])
@pytest.mark.parametrize("transform", [None, "log_diff"])
def test_closed_form_leave_one_out_equals_refitting(exclude, transform):
    space, cv = edm.embed(N.drop(17), E=2, transform=transform), edm.LeaveOneOut(exclude)
    fit = edm.gp(space, cv=cv)
    for i, row in enumerate(fit.library.focal):
        rows = [space.timeline.row(t) for t in space.library(space.timeline.label(row), cv=cv)]
        mean, sd, _ = naive(fit, rows, space.X[[row]])
        assert (fit.predictions[i], fit.sd.iloc[i]) == pytest.approx((mean.item(), sd.item()), abs=1e-9)


@pytest.mark.parametrize(
    "cv", [*map(edm.LeaveOneOut, ["target", "strict", "self", "none", 3]), *APART, OVERLAPPING], ids=str
)
def test_a_trace_equals_the_table(cv):
    fit = edm.gp(edm.embed(N, E=2, transform="log"), cv=cv)
    for time, predicted in fit.table["predicted"].items():
        trace = fit.trace(time - 1)
        centre = trace.posterior.units.centre[-1]
        assert (trace.predicted, trace.sd) == pytest.approx((predicted, fit.sd[time]), rel=1e-8)
        assert centre + trace.weights @ (trace.outcomes - centre) == pytest.approx(trace.prediction)
        np.testing.assert_allclose(trace.closeness, np.exp(-(trace.distances**2)), atol=1e-12)
    assert fit.trace(40).predicted == pytest.approx(fit.forecast()["predicted"].item())


@pytest.mark.parametrize("cv", APART, ids=str)
@pytest.mark.parametrize("transform", [None, "diff"])
def test_a_prediction_never_sees_its_answer(cv, transform):
    before = edm.gp(edm.embed(N, E=2, transform=transform), cv=cv).table["predicted"]
    for time in before.index[[0, len(before) // 3 - 1, -1]]:
        changed = N.copy()
        changed.loc[time : None if isinstance(cv, edm.Forward) else time] += 5
        after = edm.gp(edm.embed(changed, E=2, transform=transform), cv=cv).table["predicted"]
        assert after[time] == pytest.approx(before[time], abs=1e-12)


def test_the_summary_says_when_hyperparameters_saw_the_answers():
    for cv in (edm.LeaveOneOut(), OVERLAPPING):
        assert "flatters" in repr(edm.gp(SPACE, cv=cv))
    for fit in (edm.gp(SPACE, **FIXED), *(edm.gp(SPACE, cv=cv) for cv in APART)):
        assert "flatters" not in repr(fit)


@pytest.mark.parametrize(("times", "plus"), [(1e9, 0), (1e-9, 0), (3, 1e4)])
def test_units_change_nothing_else(times, plus):
    fit, other = edm.gp(SPACE), edm.gp(edm.embed(times * N + plus, E=2))
    np.testing.assert_allclose((other.table - plus) / times, fit.table, atol=1e-5)
    np.testing.assert_allclose(other.sd / times, fit.sd, rtol=1e-4)
    np.testing.assert_allclose([*other.phi, other.df], [*fit.phi, fit.df], atol=1e-3)


@pytest.mark.parametrize("rng", range(3))
def test_useless_coordinates_are_switched_off(rng):
    data = pd.DataFrame(
        {"N": edm.data.ricker(noise=0.1, rng=rng), "junk": edm.data.linear(ar=0, rng=rng + 9)}
    )
    phi = edm.gp(edm.embed(data, target="N", lags={"N": [0, 15], "junk": [0, 1]})).phi
    assert phi.iloc[0] > 1 and phi.iloc[1:].max() < 0.02


def test_degrees_of_freedom_and_criteria():
    fit, rows = edm.gp(SPACE), np.flatnonzero(SPACE.usable)
    mean, _, hat = naive(fit, rows, SPACE.X[rows])
    n, df, residuals = len(rows), hat.trace(), SPACE.y[rows] - mean
    variance = residuals @ residuals / (n - df)
    likelihood = np.sum(-np.log(2 * np.pi * variance) / 2 - residuals**2 / (2 * variance))
    assert (fit.df, fit.log_likelihood) == pytest.approx((df, likelihood))
    assert (fit.aic, fit.bic) == pytest.approx((2 * df - 2 * likelihood, df * np.log(n) - 2 * likelihood))


def test_the_size_limit(monkeypatch):
    with pytest.raises(edm.DataError, match=r"limited to 2,000 rows.*2,001.*smap"):
        edm.gp(edm.embed(edm.data.linear(T=2002), E=1))
    monkeypatch.setattr("edmviz.core.fast.hyper.MOST_ROWS", 38)
    assert edm.gp(SPACE).skill.n == 38


def test_repeated_states_are_no_trouble():
    fit = edm.gp(edm.embed([0, 0, 1, 3] * 8, E=2))
    assert fit.skill.mae < 0.01 and np.isfinite([*fit.sd, fit.aic]).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"phi": 1}, "together"),
        ({"signal": 1, "noise": 1}, "together"),
        (FIXED | {"phi": [1, 2, 3]}, "each of the 2"),
        (FIXED | {"phi": []}, "each of the 2"),
        (FIXED | {"phi": -1}, "phi must be"),
        (FIXED | {"phi": "big"}, "phi must be"),
        (FIXED | {"phi": [1, [2, 3]]}, "phi must be"),
        (FIXED | {"signal": np.nan}, "signal must be"),
        (FIXED | {"noise": 0}, "noise must be"),
        ({"phi": 0, "signal": 1e12, "noise": 1e-10}, "singular"),
        ({"starts": 0}, "starts must be"),
        ({"starts": 1.5}, "starts must be"),
        ({"cv": "loo"}, "cv must be"),
        ({"cv": edm.Forward(4)}, "start Forward later"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(edm.DataError, match=message):
        edm.gp(SPACE, **options)


def test_bad_data():
    with pytest.raises(edm.DataError, match="embed"):
        edm.gp(N)
    with pytest.raises(edm.DataError, match="too short"):
        edm.gp(edm.embed(N.iloc[:7], E=2))
