"""Times, groups and their labels."""

import numpy as np
import pandas as pd
import pytest

import edmviz as edm
from edmviz.basics.text import when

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
    assert "with a forecast" in edm.plot(fit, steps=1).alt
    assert f"We stand at {when(index[30]).removesuffix('.0')}, " in str(edm.explain(fit, index[30]))


def test_step_and_dates_given_as_text():
    series = pd.Series(VALUES, INDEXES["MS"])
    assert edm.embed(series, E=2).library("2002-03") == edm.embed(series, E=2, step="MS").library(
        "2002-03-01"
    )
    sparse = pd.Series(VALUES, [0, 1, 2, 3, 4, *range(6, 80, 2)])
    with pytest.raises(edm.DataError, match=r"uneven: 1 and 3.*step="):
        edm.embed(sparse, E=1)
    assert edm.embed(sparse, E=1, step=1).usable.sum() == 4


@pytest.mark.parametrize("name", ["MS", "W", "summer time"])
def test_pythons_own_dates_are_dates(name):
    index = INDEXES[name].tz_localize(None)
    for own in (index.date, index.to_pydatetime()):
        series = pd.Series(VALUES, pd.Index(own, dtype=object))
        assert list(edm.embed(series, E=2).timeline.labels()) == list(index)
        assert list(edm.simplex(edm.embed(series.iloc[:40], E=2)).forecast(2).index) == list(index[40:])


@pytest.mark.parametrize("start", ["2020-03-22", "2020-10-18"])
@pytest.mark.parametrize("freq, per_year", [("D", 365), ("2D", 183), ("7D", 52)])
def test_a_change_of_the_clocks_in_the_first_days_does_not_alter_the_season(start, freq, per_year):
    dates = pd.date_range(start, periods=3 * per_year, freq=freq)
    values = np.sin(2 * np.pi * dates.day_of_year / 365) + edm.data.ricker(len(dates), noise=0.1).to_numpy()
    plain, zoned = (
        edm.embed(pd.Series(values, index), E=2, remove="season")
        for index in (dates, dates.tz_localize("Europe/Oslo"))
    )
    assert zoned.timeline.per_year == per_year
    np.testing.assert_array_equal(zoned.X, plain.X)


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
    own = edm.LeaveOneOut(groups="own")
    closed = set(edm.simplex(space, cv=own).trace(("a", 24)).excluded.index)
    assert closed & set(space.library(("b", 20), cv=own)) == {("a", 24)}
    assert ("b", 14) in space.library(("a", 24), cv=edm.LeaveOneOut(10, groups="own"))
    assert [t for group, t in space.library(("a", 24), cv=edm.LeaveOneOut(10)) if group == "b"] == [13]
    assert list(fit.forecast(2).index) == [("a", 26), ("a", 27), ("b", 36), ("b", 37)]
    assert max(t for _, t in space.library(("a", 20), cv=edm.Forward(15))) == 19
    pairs = edm.Split(library=(("a", 1), ("a", 25)), predict=[(("b", 11), ("b", 35))])
    assert {group for group, _ in space.library(("b", 20), cv=pairs)} == {"a"}
    assert "predicted N through time, with a forecast" in edm.plot(fit, steps=2).alt
    assert edm.explore(fit).set(t=("b", 20)).settings["t"] == ("b", 20)
    with pytest.raises(edm.DataError, match="group="):
        edm.embed(stocks(), target="N", E=2)
