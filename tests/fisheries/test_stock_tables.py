"""Years in a column, several stocks in one table, and a constant quota."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import edmviz as edm
from edmviz.fisheries import align, compare_fisheries, forecast_returns, search_returns, surplus_production

COLUMNS = {"index": "index", "catch": "catch"}
CATCHES = edm.data.harvested().set_axis(pd.Index(np.arange(1980, 2012), name="year"))
BROODS = edm.data.temperature_stock().set_axis(pd.Index(np.arange(1950, 2010), name="year"))
MODELS = {
    "fishery": (CATCHES, lambda data, **time: edm.fishery(data, **COLUMNS, E=1, **time).table),
    "compare": (
        CATCHES,
        lambda data, **time: compare_fisheries(data, **COLUMNS, E=1, transforms="log", **time),
    ),
    "schaefer": (
        CATCHES,
        lambda data, **time: pd.DataFrame([surplus_production(data, **COLUMNS, **time).msy]),
    ),
    "returns": (BROODS, lambda data, **time: forecast_returns(data, variables="temperature", **time).table),
    "search": (BROODS, lambda data, **time: search_returns(data, candidates="temperature", **time).table),
}


def shuffled(table, name="year"):
    """The years in a column, and rows in no order."""
    return table.rename_axis(name).reset_index().sample(frac=1, random_state=0).reset_index(drop=True)


@pytest.mark.parametrize("model", MODELS)
def test_years_in_a_column_give_what_an_index_gives(model):
    table, run = MODELS[model]
    table = table.drop(index=1990)
    assert_frame_equal(run(shuffled(table)), run(table))
    assert_frame_equal(run(shuffled(table, "when"), time="when"), run(table), check_names=False)


def test_brood_years_come_from_their_column_or_from_dates():
    right = forecast_returns(BROODS).table
    assert_frame_equal(forecast_returns(BROODS.rename_axis("brood year").reset_index()).table, right)
    dated = BROODS.reset_index(drop=True).assign(
        date=pd.to_datetime([f"{year}-09-01" for year in BROODS.index])
    )
    assert_frame_equal(forecast_returns(dated).table, right)


def test_the_year_is_not_offered_as_a_variable():
    for table, time in [(shuffled(BROODS), None), (shuffled(BROODS, "when"), "when")]:
        surfaces = edm.explorers.RecruitmentSurfaces(table, time=time)
        assert [name for _, name in surfaces.controls["variable"].options] == ["temperature"]
        assert edm.explorers.Sockeye(table, time=time, year=1990).settings["year"] == 1990


@pytest.mark.parametrize("model", MODELS)
def test_several_stocks_are_not_pooled(model):
    table, run = MODELS[model]
    twice = pd.concat([table.assign(stock="A"), table.assign(stock="B")])
    in_turn = table.assign(stock=np.where(table.index < 1995, "A", "B"))
    in_turn.attrs["group"] = "stock"
    for data in (twice, twice.reset_index(), twice.set_index("stock", append=True), in_turn):
        with pytest.raises(edm.DataError, match="one stock at a time"):
            run(data)
    twice.attrs["group"] = "stock"
    assert_frame_equal(run(twice[twice["stock"] == "B"]), run(table))


def test_align_takes_years_from_columns():
    sea = pd.DataFrame({"sst": np.arange(70.0)}, pd.Index(np.arange(1945, 2015), name="year"))
    right = align(BROODS, sea, after=2)
    assert right.loc[1950, "sst"] == 7
    assert_frame_equal(align(BROODS.reset_index(), shuffled(sea), after=2), right)
    assert_frame_equal(align(BROODS, shuffled(sea, "when"), after=2, time="when"), right)


def test_a_constant_quota():
    quota = CATCHES.assign(catch=0.05)
    quota.loc[1990, "catch"] = np.nan
    fit = edm.fishery(quota, **COLUMNS, E=1, q=1)
    np.testing.assert_allclose(fit.space.X[:, 0], quota["index"] - quota["catch"])
    assert "never changes" not in " ".join(fit.notes)
    assert "every q fits alike" in " ".join(edm.fishery(quota, **COLUMNS, E=1).msy(draws=20, rng=0).notes)


def test_schaefer_is_recovered_under_a_constant_quota():
    biomass = [200.0]
    for _ in range(19):
        biomass.append(biomass[-1] + 0.6 * biomass[-1] * (1 - biomass[-1] / 1000) - 60)
    found = surplus_production(pd.DataFrame({"index": np.array(biomass) / 100, "catch": 60}), **COLUMNS)
    assert found.yields(60 / biomass[-1]) == pytest.approx(60, rel=0.1)
