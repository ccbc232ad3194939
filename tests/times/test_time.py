"""Times, groups, forecasts and their labels."""

import numpy as np
import pandas as pd
import pytest

import edmviz as edm

VALUES = edm.data.ricker(42, noise=0.1).to_numpy()
INDEXES = {
    "years": pd.RangeIndex(1950, 1992),
    "odd years": pd.Index(range(1951, 2035, 2)),
    "floats": pd.Index(np.arange(42.0)),
    "mid-month": pd.date_range("2001-01-01", periods=42, freq="MS") + pd.Timedelta(14, "D"),
    "summer time": pd.date_range("2020-03-10", periods=42, freq="D", tz="Europe/Oslo"),
    "hours": pd.date_range("2020-03-28", periods=42, freq="h", tz="Europe/Oslo"),
    **{
        freq: pd.date_range("2001-01-01", periods=42, freq=freq)
        for freq in ("D", "W", "28D", "MS", "ME", "QE", "YS", "YE")
    },
    **{
        f"period {freq}": pd.period_range("2001-01-01", periods=42, freq=freq)
        for freq in ("M", "Q", "Y", "W")
    },
}


@pytest.mark.parametrize("name", INDEXES)
def test_every_kind_of_index_gives_the_same_numbers_under_its_own_labels(name):
    index, kept = INDEXES[name], np.delete(np.arange(40), 20)
    plain = edm.simplex(edm.embed(pd.Series(VALUES[kept], kept), E=2), cv=edm.Forward(15))
    fit = edm.simplex(edm.embed(pd.Series(VALUES[kept], index[kept]), E=2), cv=edm.Forward(index[15]))
    np.testing.assert_array_equal(fit.table, plain.table)
    assert list(fit.table.index) == list(index[plain.table.index])
    assert list(fit.forecast(2).index) == list(index[40:])
    assert fit.trace(index[30]).neighbours == list(index[plain.trace(30).neighbours])
    assert edm.plot(fit, steps=1).axes and str(edm.explain(fit, index[30]))


def test_step_and_dates_given_as_text():
    series = pd.Series(VALUES, INDEXES["MS"])
    assert edm.embed(series, E=2).library("2002-03") == edm.embed(series, E=2, step="MS").library(
        "2002-03-01"
    )
    sparse = pd.Series(VALUES, [0, 1, 2, 3, 4, *range(6, 80, 2)])
    with pytest.raises(edm.DataError, match=r"uneven: 1 and 3.*step="):
        edm.embed(sparse, E=1)
    assert edm.embed(sparse, E=1, step=1).usable.sum() == 4


def stocks():
    parts = [
        pd.DataFrame({"stock": name, "N": edm.data.ricker(25, noise=0.1, rng=i)})
        for i, name in enumerate("ab")
    ]
    return pd.concat([parts[0], parts[1].rename(index=lambda t: t + 10)]).sort_index(kind="stable")


def test_groups_share_a_library_and_no_lag_crosses():
    space = edm.embed(stocks(), E=3, group="stock")
    fit = edm.simplex(space)
    assert list(fit.table.index) == [("a", t) for t in range(4, 26)] + [("b", t) for t in range(14, 36)]
    assert set(fit.trace(("a", 24)).excluded.index) & set(space.library(("b", 20))) == {("a", 24)}
    assert ("b", 13) in space.library(("a", 24), cv=edm.LeaveOneOut(10))
    assert list(fit.forecast(2).index) == [("a", 26), ("a", 27), ("b", 36), ("b", 37)]
    assert max(t for _, t in space.library(("a", 20), cv=edm.Forward(15))) == 19
    pairs = edm.Split(library=(("a", 1), ("a", 25)), predict=[(("b", 11), ("b", 35))])
    assert {group for group, _ in space.library(("b", 20), cv=pairs)} == {"a"}
    assert edm.plot(fit, steps=2).axes and edm.explore(fit).current
    with pytest.raises(edm.DataError, match="group="):
        edm.embed(stocks(), target="N", E=2)


def test_split_ranges_and_reasons():
    space = edm.embed(VALUES, E=2)
    cv = edm.Split(library=[(0, 9), (20, 26)], predict=(22, 35))
    assert space.library(22, cv=cv) == [*range(1, 9), 21, 25]
    reasons = edm.simplex(space, cv=cv).trace(22).excluded
    expected = [
        "a lag is missing",
        "outside the library period",
        "the focal point itself",
        "holds the predicted value",
        "outcome unknown",
    ]
    assert reasons[[0, 9, 22, 23, 41]].tolist() == expected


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


def test_scans_score_on_common_times_and_say_that_the_winner_is_flattered():
    scan = edm.scan_E(VALUES, by="mae")
    assert scan.table["n"].tolist() == [36] * 6
    assert scan.best == scan.table["mae"].idxmin()
    assert "nested()" in repr(scan)
    assert edm.scan_E(VALUES, common=False).table["n"].tolist() == [41, 40, 39, 38, 37, 36]
    decay = edm.scan_horizon(edm.data.logistic(200), E=1, horizon=[1, 6, 12]).table["rho"]
    assert decay.is_monotonic_decreasing
