"""What must hold for any series: no leaks, no dependence on units or on how gaps are written."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import edmviz as edm

TRANSFORMS = [None, "log", "diff", "log_diff", "forward_diff"]
METHODS = {"simplex": edm.simplex, "smap": lambda space, **cv: edm.smap(space, theta=2, ridge=0.01, **cv)}


def pair(seed, T=50):
    return pd.DataFrame(np.random.default_rng(seed).lognormal(size=(T, 2)), columns=["x", "z"])


@pytest.mark.parametrize("transform", TRANSFORMS)
@pytest.mark.parametrize("factor", [1e-9, 0.1, 7.3, 1e9])
def test_units_change_no_neighbour(transform, factor):
    counts = pd.DataFrame(1 + np.random.default_rng(3).poisson(2, (70, 2)), columns=["x", "z"])
    for lags in ({"x": [0, 1]}, {"x": [0, 1], "z": [0]}):
        a, b = (
            edm.embed(data, target="x", lags=lags, transform=transform)
            for data in (counts, counts * [factor, 1 / 3])
        )
        plain, scaled = edm.simplex(a), edm.simplex(b)
        assert [plain.trace(t).neighbours for t in range(2, 68, 3)] == [
            scaled.trace(t).neighbours for t in range(2, 68, 3)
        ]
        np.testing.assert_allclose(scaled.table / factor, plain.table, atol=1e-9)
        np.testing.assert_allclose(scaled.baselines["mae"] / factor, plain.baselines["mae"])
        np.testing.assert_allclose(edm.smap(b, theta=3).table / factor, edm.smap(a, theta=3).table, atol=1e-7)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("transform", TRANSFORMS)
@pytest.mark.parametrize("horizon", [1, 2, 4])
@pytest.mark.parametrize("cv", [edm.LeaveOneOut("strict"), edm.KFold(3), edm.Forward(25)], ids=str)
def test_an_observation_never_changes_its_own_prediction(method, transform, horizon, cv):
    data, forward = pair(horizon), isinstance(cv, edm.Forward)

    def predictions(data):
        space = edm.embed(
            data,
            target="x",
            lags={"x": [0, 2], "z": [0]},
            horizon=horizon,
            transform=transform,
            scale=forward,
        )
        fit = METHODS[method](space, cv=cv)
        return fit.table.drop(columns="observed").assign(**fit.naive)

    before = predictions(data)
    for t in before.index[::6]:
        changed = data.copy()
        if forward:  # Nothing after the moment of the forecast may matter, in any column.
            changed.loc[t - horizon + 1 :] *= 40
        changed.loc[t, "x"] *= 40
        np.testing.assert_allclose(predictions(changed).loc[t], before.loc[t], rtol=1e-8)


@pytest.mark.parametrize("transform", TRANSFORMS)
def test_absent_rows_equal_blank_cells_in_any_order(transform):
    series, holes = pair(5)["x"], [0, 11, 12, 30, 49]
    blank, absent = series.mask(series.index.isin(holes)), series.drop(holes).sample(frac=1, random_state=0)
    a, b = (edm.simplex(edm.embed(each, E=2, transform=transform)) for each in (blank, absent))
    assert_frame_equal(a.table, b.table)
    assert_frame_equal(a.forecast(2), b.forecast(2))
    assert "3 with a missing value" in repr(a)


@pytest.mark.parametrize("cv", [edm.LeaveOneOut(), edm.KFold(4), edm.Forward()], ids=str)
def test_a_long_series_builds_no_square_matrix(cv):
    space = edm.embed(np.random.default_rng(0).normal(size=20_000), E=3)
    tracemalloc.start()
    fit = edm.simplex(space, cv=cv)
    repr(fit)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 40e6  # One T × T matrix of bytes would take 400 MB.
    assert fit.skill.rho == pytest.approx(
        0, abs=0.04
    )  # Four standard errors, for 10,000 predictions of noise.


@pytest.mark.parametrize("theta", [30, 1e3, 1e6])
def test_smap_stays_finite_with_few_effective_points(theta):
    space = edm.embed(edm.data.ricker(40, noise=0.2), E=4)
    with pytest.warns(edm.DataWarning, match="effective points"):
        fit = edm.smap(space, theta=theta)
    assert np.isfinite(fit.table).all(axis=None)
    assert list(fit.table.index) == list(range(5, 41))
    if theta == 1e6:
        assert_frame_equal(fit.table, edm.simplex(space, k=1).table)


def test_smap_with_a_repeated_coordinate():
    x = edm.data.ricker(60, noise=0.1)
    twice = edm.embed({"x": x, "copy": 3 * x + 1}, target="x", lags={"x": [0], "copy": [0]})
    once = edm.smap(edm.embed(x, E=1), theta=2)
    np.testing.assert_allclose(edm.smap(twice, theta=2).table, once.table, atol=1e-9)
    np.testing.assert_allclose(edm.smap(twice, theta=2).baselines, once.baselines, atol=1e-7)
