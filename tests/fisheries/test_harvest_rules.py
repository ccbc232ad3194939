"""Harvest rules against a naive loop and the true dynamics, and their mistakes."""

import math

import numpy as np
import pytest

import edmviz as edm

RECORD = edm.data.harvested(100, system="beverton-holt")
COLUMNS = {"index": "index", "catch": "catch"}
QUICK = {"draws": 40, "years": 10, "rng": 0}


@pytest.fixture(scope="module")
def fit():
    return edm.fishery(RECORD, **COLUMNS, model="growth", E=2)


def hockey_stick(index):
    if index < 150:
        return 0
    return 2 * (index - 150)


def test_against_a_naive_loop(fit):
    compared = fit.harvest_rules(catch=320, rate=0.6, escapement=90, own=hockey_stick, limit=160, **QUICK)
    stocks, knots = compared.futures.stocks, np.linspace(0, 1, 65)
    rules = [lambda x: 320, lambda x: 0.6 * x / fit.q, lambda x: max(x - 90, 0) / fit.q, hockey_stick]
    for rule, (_, row) in zip(rules, compared.table.iterrows(), strict=True):
        indices, catches = np.empty((2, 40, 10))
        for i, q in enumerate(stocks.q):
            left = list(RECORD["index"] - q * RECORD["catch"])
            for year in range(10):
                now, before = left[-1] / stocks.usual[i], left[-2] / stocks.usual[i]
                bend = sum(
                    np.interp(e / (1 + e), knots, g)
                    for e, g in zip((now, before), stocks.bends[i], strict=True)
                )
                luck = stocks.noise[i] * compared.futures.shocks[year, i]
                indices[i, year] = x = left[-1] * np.exp(stocks.a[i] - stocks.b[i] * now + bend + luck)
                catches[i, year] = min(rule(x), x / q)
                left.append(max(x - q * rule(x), 0))
        variation = np.sqrt(catches.var(axis=1).mean()) / catches.mean()
        risk = (indices.min(axis=1) < 160).mean()
        np.testing.assert_allclose(
            row, [catches.mean(), *np.quantile(catches.mean(axis=1), [0.05, 0.95]), variation, risk]
        )
    assert 0 < compared.table["risk"].iloc[0] < 1


@pytest.mark.parametrize("model", ["growth", "tsai"])
def test_rules_share_their_draws_even_without_a_seed(model):
    fit = edm.fishery(RECORD, **COLUMNS, model=model)
    table = fit.harvest_rules(rate=0.5, own=lambda index: 0.5 * index / fit.q, draws=20).table
    np.testing.assert_allclose(table.loc["rate 0.5"], table.loc["own rule"])


def test_against_the_true_dynamics(fit):
    compared = fit.harvest_rules(catch=[150, 400], rate=0.5, escapement=100, limit=100, rng=0)
    rules = [
        lambda x: 150,
        lambda x: 400,
        lambda x: 0.5 * x / fit.q,
        lambda x: np.maximum(x - 100, 0) / fit.q,
    ]
    for rule, (_, row) in zip(rules, compared.table.iterrows(), strict=True):
        left, stocks, catches = 2 * RECORD["index"].iloc[-1] - RECORD["catch"].iloc[-1], [], []
        for luck in np.random.default_rng(1).lognormal(0, 0.15, (30, 1000)):
            stocks.append(8 * left / (1 + left / 100) * luck)
            catches.append(np.minimum(rule(stocks[-1] / 2), stocks[-1]))
            left = stocks[-1] - catches[-1]
        assert row["risk"] == pytest.approx((np.min(stocks, axis=0) / 2 < 100).mean(), abs=0.1)
        assert row["lower"] * 0.999 < np.mean(catches) < row["upper"] * 1.001


def test_the_defaults_carry_on_the_last_five_years(fit):
    compared, last = fit.harvest_rules(**QUICK), RECORD.tail(5)
    rate = (fit.q * last["catch"] / last["index"]).mean()
    assert compared.table.index[:2].tolist() == [f"catch {last['catch'].mean():.0f}", f"rate {rate:.3g}"]
    assert compared.limit == pytest.approx(RECORD["index"].max() / 5)


def test_no_fishing_and_total_fishing(fit):
    table = fit.harvest_rules(catch=[0, 1e9], **QUICK).table
    assert table.iloc[0].tolist() == [0] * 5
    assert table["risk"].iloc[1] == 1 and table["variation"].iloc[1] >= 3  # One catch, then nine of nothing.


@pytest.mark.parametrize(
    ("record", "model", "options", "note"),
    [
        (RECORD, "tsai", {}, "cannot be fished out"),
        (RECORD, "growth", {"rate": 0.99}, "outside those in the data"),
        (RECORD, "growth", {"limit": 1000}, "below the limit already"),
        (edm.data.harvested(), "growth", {}, "An escapement rule needs q"),
    ],
)
def test_each_doubt(record, model, options, note):
    with pytest.warns(edm.DataWarning, match=note):
        compared = edm.fishery(record, **COLUMNS, model=model).harvest_rules(**options, **QUICK)
    assert note in " ".join(compared.notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rate": 40}, "rate must be a number, from 0 to 1"),
        ({"catch": -1}, "catch must be"),
        ({"catch": "all"}, "catch must be"),
        ({"catch": []}, "must list"),
        ({"escapement": range(10**9)}, "limited to 200"),
        ({"catch": [100.01, 100.02]}, "More than one rule"),
        ({"limit": np.nan}, "limit must be"),
        ({"years": 10**9}, "years is limited"),
        ({"draws": 10**9}, "draws is limited"),
        ({"own": 3}, "own must be a function"),
        ({"own": lambda index: index - 1e6}, "0 or more"),
        ({"own": lambda index: np.nan}, "gives nan"),
        ({"own": lambda index: None}, "gives None"),
        ({"own": lambda index, year: 1}, "must take one number"),
        ({"own": lambda index: 1 / index}, "may be 0"),
        ({"own": lambda index: abs(math.log(index))}, "failed at an index of 0"),
        ({"quota": 3}, "has no quota="),
    ],
)
def test_mistakes(fit, options, message):
    with pytest.raises(edm.DataError, match=message):
        fit.harvest_rules(**QUICK | options)
