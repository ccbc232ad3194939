"""Forecasts beyond the data, their intervals, and the warnings that go with a fit."""

import warnings

import numpy as np
import pandas as pd
import pytest

import edmviz as edm

VALUES = edm.data.ricker(42, noise=0.1).to_numpy()


@pytest.mark.parametrize("transform", [None, "log", "diff", "forward_diff"])
def test_intervals_come_from_ranked_errors_at_each_horizon(transform):
    fit = edm.simplex(edm.embed(VALUES, E=2, transform=transform))
    forecast = fit.forecast(3, level=0.8)
    assert list(forecast.index) == [42, 43, 44]
    for horizon, (predicted, lower, upper) in enumerate(forecast.to_numpy(), 1):
        errors = edm.simplex(
            edm.embed(VALUES, E=2, horizon=horizon, transform=transform)
        ).transformed.table.diff(axis=1)
        width = np.sort(errors["predicted"].abs())[int(np.ceil(0.8 * (len(errors) + 1) - 1e-9)) - 1]
        ends = (
            np.log([lower / predicted, upper / predicted])
            if transform == "log"
            else [lower - predicted, upper - predicted]
        )
        assert list(ends) == pytest.approx([-width, width])
        assert fit.ahead(horizon).trace(41 - (transform == "forward_diff")).predicted == pytest.approx(
            predicted
        )


def test_forecast_says_when_it_is_short_of_data():
    with pytest.warns(edm.DataWarning, match="too short for a 99% interval, which needs 99"):
        edm.simplex(edm.embed(VALUES, E=2)).forecast(level=0.99)
    with pytest.warns(edm.DataWarning, match="starts 2 step"):
        assert list(edm.simplex(edm.embed(pd.Series(VALUES).drop(40), E=2)).forecast().index) == [42]


@pytest.mark.parametrize("transform", [None, "diff"])
def test_season_and_trend_are_put_back(transform):
    time = np.arange(126)
    pattern = 50 * np.sin(time * np.pi / 6) ** 3 + 0.7 * time
    series = pd.Series(
        pattern + np.random.default_rng(0).normal(0, 0.01, 126),
        pd.period_range("2000-01", periods=126, freq="M"),
    )
    fit = edm.simplex(edm.embed(series[:120], E=2, transform=transform, remove=["season", "trend"]))
    np.testing.assert_allclose(fit.forecast(6)["predicted"], pattern[120:], atol=0.1)
    assert fit.baselines.loc["season and trend alone", "mae"] < 0.02


def test_oversampling_warns_until_the_advice_is_taken():
    space = edm.embed(edm.data.lorenz(600, dt=0.01)["x"], E=3)
    with pytest.warns(edm.DataWarning, match=r"oversampled.*exclude=\d+"):
        edm.simplex(space)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        edm.simplex(space, cv=edm.LeaveOneOut(30))
        edm.simplex(edm.embed(edm.data.ricker(40, noise=0.1), E=2)).forecast()
