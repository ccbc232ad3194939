"""Simplex, the S-map, the library rules and the baselines against plain loops."""

from dataclasses import replace

import naive
import numpy as np
import pandas as pd
import pytest

import edmviz as edm
from edmviz.core.fast import linear, neighbours

RULES = {name: edm.LeaveOneOut(name) for name in ("none", "self", "target", "strict", 3)}
RULES |= {"kfold": edm.KFold(4), "forward": edm.Forward(35)}
SHAPES = [
    (1, 1, 1, None),
    (3, 1, 1, "diff"),
    (2, 2, 3, "log_diff"),
    (2, 1, 2, "forward_diff"),
    (3, 1, 2, "log"),
]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(("E", "tau", "horizon", "transform"), SHAPES)
def test_predictions_and_baselines(rule, E, tau, horizon, transform):
    series = edm.data.ricker(60, noise=0.2, rng=E).drop([17, 41])
    space = edm.embed(series, E=E, tau=tau, horizon=horizon, transform=transform)
    fit, local = edm.simplex(space, cv=RULES[rule]), edm.smap(space, theta=2, cv=RULES[rule])
    table, expected = naive.rows(series, E, tau, horizon, transform), {}
    undo = np.exp if "log" in str(transform) else float
    for t in (t for t in table if rule != "forward" or t >= 35):
        allowed, (*_, time, start) = naive.library(table, t, rule, E, tau, horizon), table[t]
        near, predicted = naive.simplex(table, t, allowed, E + 1)
        trace = fit.trace(t)
        assert space.library(t, cv=RULES[rule]) == allowed
        assert trace.neighbours == near
        assert trace.prediction == pytest.approx(predicted) == pytest.approx(trace.weights @ trace.outcomes)
        assert sorted([*allowed, *trace.excluded.index]) == list(range(1, 61))
        modelled = [predicted, naive.smap(table, t, allowed, 2), naive.smap(table, t, allowed, 0)]
        mean = np.mean([series[table[s][3]] for s in allowed])
        expected[time] = [
            series[time],
            *(undo(start + each) for each in modelled),
            mean,
            series[time - horizon],
        ]
    assert list(fit.table.index) == list(expected)
    found = [
        *fit.table.to_numpy().T,
        local.table["predicted"],
        *(fit.naive[n] for n in ("linear AR", "mean", "last value")),
    ]
    np.testing.assert_allclose(np.transpose(found), list(expected.values()), rtol=1e-7, atol=1e-8)
    errors = fit.table["predicted"] - fit.table["observed"]
    by_hand = [fit.table.corr().iloc[0, 1], errors.abs().mean(), (errors**2).mean() ** 0.5, len(errors)]
    assert list(dict(fit.skill).values()) == pytest.approx(by_hand)


@pytest.mark.parametrize("options", [{"intercept": False}, {"ridge": 0.3}, {"ridge": 2, "intercept": False}])
@pytest.mark.parametrize("pivot", [1e-7, 2], ids=["normal equations", "svd"])
def test_smap_options(options, pivot, monkeypatch):
    monkeypatch.setattr("edmviz.core.fast.regression.PIVOT", pivot)
    series = edm.data.ricker(50, noise=0.2)
    table, fit = naive.rows(series, 2), edm.smap(edm.embed(series, E=2), theta=3, **options)
    expected = [naive.smap(table, t, naive.library(table, t, "target", 2, 1, 1), 3, **options) for t in table]
    np.testing.assert_allclose(fit.table["predicted"], expected, rtol=1e-8)
    assert fit.trace(20).prediction == pytest.approx(fit.table.loc[21, "predicted"])


def test_ties_go_to_the_nearer_time_then_the_earlier():
    series = pd.Series(np.random.default_rng(0).poisson(1.5, 80))
    table, fit = naive.rows(series, 2), edm.simplex(edm.embed(series, E=2, ties="time"))
    for t in table:
        near, predicted = naive.simplex(table, t, naive.library(table, t, "target", 2, 1, 1), 3)
        assert fit.trace(t).neighbours == near
        assert fit.table.loc[t + 1, "predicted"] == pytest.approx(predicted)


@pytest.mark.parametrize(
    "cv", [*RULES.values(), edm.LeaveOneOut(60), edm.Split(library=(0, 400), predict=(300, 900))], ids=str
)
@pytest.mark.parametrize("kind", ["smooth", "counts", "zeros", "rare"])
def test_tree_and_dense_search_agree(cv, kind, monkeypatch):
    rng = np.random.default_rng(1)
    values = {
        "smooth": rng.normal(size=900).cumsum(),
        "counts": 0.1 * rng.poisson(4, 900),
        "zeros": rng.poisson(0.2, 900),
        "rare": rng.poisson(0.02, 900),
    }
    space, found = edm.embed(values[kind], E=2, transform="diff"), []
    for cells in (0, np.inf):
        monkeypatch.setattr(neighbours, "DENSE_CELLS", cells)
        found.append(neighbours.nearest(edm.simplex(space, cv=cv).library, 3))
    np.testing.assert_array_equal(found[0][0], found[1][0])
    np.testing.assert_allclose(found[0][1], found[1][1])


@pytest.mark.parametrize(
    "cv", [edm.LeaveOneOut(), edm.LeaveOneOut(5), edm.KFold(4), edm.Forward(150)], ids=str
)
@pytest.mark.parametrize("stride", [1, 7])
def test_rows_that_share_a_library_share_its_residual_variances(cv, stride):
    x = edm.data.linear(450, ar=(0.3, 0.2, -0.6)).to_numpy().copy()
    x[[40, 300]] = np.nan
    whole = edm.simplex(edm.embed(x, E=3), cv=cv).library
    library, space = replace(whole, pool=whole.pool[::stride]), whole.space
    assert len(library.focal) > 200
    for focal, found in zip(library.focal, linear.residual_variances(library), strict=True):
        rows = library.pool[library.allows(focal, library.pool)]
        X, y = space.X[rows] - space.X[rows].mean(axis=0), space.y[rows] - space.y[rows].mean()
        left = [np.linalg.lstsq(X[:, :order], y, rcond=None)[1][0] / (y @ y) for order in (1, 2, 3)]
        assert found == pytest.approx(left)
