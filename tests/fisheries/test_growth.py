"""The growth model against the textbook GP, its yield curve, its advice, and `cv=` for both models."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import edmviz as edm
from edmviz.fisheries.harvest import growth

COLUMNS = {"index": "index", "catch": "catch"}
QUICK = {"draws": 100, "rng": 0}
RECORD = edm.data.harvested(40, system="beverton-holt")


def fit_of(record=RECORD, **options):
    return edm.fishery(record, **COLUMNS, **{"model": "growth"} | options)


def textbook(model, state):
    """Each setting's weight and prediction, from full kernel matrices and a numerical integral over b."""
    E, n = model.X.shape[1] // 2, len(model.y)
    states, found = np.vstack([model.X, state]), []
    for size in growth.SIZES:
        for phi in growth.PHIS:
            for q in model.q:
                left = np.exp(states[:, :E]) - q * states[:, E:]
                relative = left / left[:n, 0].mean()
                z = relative / (1 + relative)
                K = size**2 * sum(0.25**j * np.exp(-phi * (z[:, j, None] - z[:, j]) ** 2) for j in range(E))
                H, y = np.c_[np.ones(n + 1), -relative[:, 0]], model.y - np.log(left[:n, 0])
                inverse = np.linalg.inv(K[:n, :n] + np.eye(n))
                spread = np.linalg.inv(H[:n].T @ inverse @ H[:n])
                trend = spread @ H[:n].T @ inverse @ y
                rss = (y - H[:n] @ trend) @ inverse @ (y - H[:n] @ trend)
                of_b = stats.t(n - 2, trend[1], np.sqrt(rss / (n - 2) * spread[1, 1]))
                weight = (
                    np.sqrt(np.linalg.det(inverse) * np.linalg.det(spread)) * rss ** (1 - n / 2) * of_b.sf(0)
                )
                b = of_b.ppf(of_b.cdf(0) + of_b.sf(0) * (np.arange(2000) + 0.5) / 2000).mean()
                trend = trend + spread[:, 1] / spread[1, 1] * (b - trend[1])
                found.append(
                    (weight, np.log(left[n, 0]) + H[n] @ trend + K[n, :n] @ inverse @ (y - H[:n] @ trend))
                )
    weights, predictions = np.transpose(found)
    return weights / weights.sum(), predictions


@pytest.mark.parametrize("E", [1, 2])
def test_against_the_textbook_gp(E):
    fit = fit_of(RECORD.iloc[:16], E=E)
    model, state = growth.GrowthPosterior(fit.model.X, fit.model.y, fit.model.q[::5]), fit.space.X[-1:]
    weights, predictions = textbook(model, state)
    np.testing.assert_allclose(model.weights.ravel(), weights, rtol=0.05, atol=1e-5)
    assert model.predict(state)[0] == pytest.approx(weights @ predictions, abs=1e-3)


@pytest.mark.parametrize("E", [1, 3])
def test_drawn_stocks_average_to_the_prediction(E):
    fit = fit_of(RECORD.iloc[:14], E=E)
    stocks, state = fit.model.draw(20_000, np.random.default_rng(0)), fit.space.X[-1:]
    left = np.exp(state[:, :E]) - stocks.q[:, None] * state[:, E:]
    drawn = np.log(left[:, 0]) + stocks.predict(left)
    assert drawn.mean() == pytest.approx(fit.model.predict(state)[0], abs=4 * drawn.std() / 20_000**0.5)
    assert (stocks.b > 0).all() and (left > 0).all()


def test_draws_hold_the_truth_as_often_as_they_say():
    held, random = [], np.random.default_rng(0)
    for _ in range(200):
        left = random.uniform(0.2, 2, 12)
        after = np.log(left) + 1 - 0.8 * left + 0.2 * random.standard_normal(12)
        model = growth.Growth(q=1).train(np.c_[np.log(left[1:]), np.zeros(11)], after[1:])
        _, low, high = growth.regrowth(model, left[:1], draws=400)[:, 0]
        held.append(low < np.exp(after[0]) < high)
    assert 0.85 < np.mean(held) < 0.96


@pytest.mark.parametrize("system", ["pella-tomlinson", "prey-predator", "ricker", "beverton-holt"])
def test_a_century_finds_the_msy_and_the_stock_can_be_fished_out(system):
    fit, truth = fit_of(edm.data.harvested(100, system=system)), edm.data.true_yield(system)["yield"].max()
    curve = fit.msy(**QUICK)
    assert curve.msy == pytest.approx(truth, rel=0.1) and curve.interval[0] < truth < curve.interval[1]
    assert curve.advice == (None if system == "ricker" else curve.msy)  # Its peak was never fished.
    assert fit.project(rates=[0.999], **QUICK).table["upper"].item() < 1e-6 * truth


def test_hake_and_albacore_stand_beside_schaefer(reference):
    import rdata

    stocks = rdata.read_rda(reference / "stocks" / "pol.rda")["pol"]
    for name in ("hake", "albacore"):
        record = pd.DataFrame({"index": stocks[name]["obsI"], "catch": stocks[name]["obsC"]})
        rival = edm.fisheries.surplus_production(record, **COLUMNS)
        assert fit_of(record).msy(rng=0).advice == pytest.approx(rival.msy, rel=0.2)
        assert fit_of(record, model="tsai").msy(**QUICK).advice is None


def test_light_fishing_gives_no_advice():
    with pytest.warns(edm.DataWarning, match="yield is still rising"):
        curve = fit_of(edm.data.harvested(60, system="prey-predator", history="light")).msy(**QUICK)
    assert curve.advice is None and "yield is still rising" in curve.reason
    assert repr(curve).startswith("No MSY should be quoted")


def test_noise_gives_no_advice():
    for seed in range(5):
        noise = pd.DataFrame(np.random.default_rng(seed).lognormal(0, 0.3, (30, 2)), columns=list(COLUMNS))
        assert fit_of(noise).msy(**QUICK).advice is None


@pytest.mark.parametrize("units", [(1e6, 1), (1, 1e6), (1e-6, 1e6)])
def test_units_change_only_the_units(units):
    one, other = fit_of(), fit_of(RECORD * list(units))
    assert other.q == pytest.approx(one.q * units[0] / units[1])
    np.testing.assert_allclose(other.baselines["mae"], one.baselines["mae"] * units[0], rtol=1e-6)
    np.testing.assert_allclose(other.forecast(2), one.forecast(2) * units[0], rtol=1e-6)
    assert other.msy(**QUICK).advice == pytest.approx(one.msy(**QUICK).advice * units[1])
    a, b = (fit.harvest_rules(**QUICK).table.to_numpy() for fit in (one, other))
    np.testing.assert_allclose(b, a * [*[units[1]] * 3, 1, 1], rtol=1e-5)


def test_gaps_closures_and_dates():
    record = RECORD.set_axis(pd.date_range("1980", periods=40, freq="YS"))
    record.iloc[[5, 6], 1], record.iloc[12, 0], record.iloc[-1, 1] = 0, np.nan, np.nan
    with pytest.warns(edm.DataWarning, match="missing at 1992"):
        fit = fit_of(record.drop(record.index[20]), E=2)
    assert fit.skill.n == 38 - 6 and fit.fished[0] == 0
    assert (fit.forecast(2) > 0).all(axis=None) and np.isfinite(fit.msy(**QUICK).table).all(axis=None)
    by_year = fit_of(record.drop(record.index[20]).rename(index=lambda date: date.year), E=2)
    np.testing.assert_allclose(fit.forecast(2), by_year.forecast(2))
    pd.testing.assert_frame_equal(fit.msy(**QUICK).table, by_year.msy(**QUICK).table)
    assert "after 2018" in " ".join(repr(fit.harvest_rules(**QUICK)).split())
    assert "forecast" in edm.plot(fit, steps=2).alt


def test_a_constant_quota():
    quota = RECORD.assign(catch=100)
    fit = fit_of(quota)
    assert "never changes" in " ".join(fit.notes) and np.isfinite(fit.baselines).all(axis=None)
    assert fit.q_range[1] > 3 * fit.q_range[0] and fit.forecast(2).shape == (2, 3)
    assert fit.baselines.loc["last value", "mae"] == pytest.approx(quota["index"].diff().abs().mean())
    assert fit.fished == pytest.approx(fit.q * 100 / quota["index"].agg(["max", "min"]).to_numpy())
    assert "q is arbitrary" in fit_of(quota, model="tsai").msy(**QUICK).reason


def test_a_stock_with_no_noise():
    fit = fit_of(edm.data.harvested(system="ricker", noise=0))
    assert fit.q == pytest.approx(0.9, rel=0.01)
    assert fit.msy(**QUICK).msy == pytest.approx(4777, rel=0.02)


@pytest.mark.parametrize(
    ("record", "options", "message"),
    [
        (RECORD, {"model": "grwoth"}, "Did you mean 'growth'"),
        (RECORD, {"transform": "log"}, "belong to Tsai's model"),
        (RECORD, {"as_published": True}, "belong to Tsai's model"),
        (RECORD, {"E": 11}, "limited to 10"),
        (RECORD, {"q": 5}, "whole stock"),
        (RECORD, {"cv": "forward"}, "cv must be"),
        (RECORD, {"cv": edm.Forward(3)}, "start Forward later"),
        (RECORD, {"cv": edm.Forward(6), "model": "tsai"}, "leaves 5 rows"),
        (RECORD.iloc[:7], {}, "too short"),
        (RECORD.replace(RECORD["index"][9], 0), {}, "zero or negative at 9"),
        (pd.concat({"north": RECORD, "south": RECORD}), {}, "one stock at a time"),
    ],
)
def test_refusals(record, options, message):
    with pytest.raises(edm.DataError, match=message):
        fit_of(record, **options)


@pytest.mark.parametrize("model", ["growth", "tsai"])
@pytest.mark.parametrize("verb", ["msy", "project", "harvest_rules"])
def test_a_two_step_fit_is_not_iterated_yearly(model, verb):
    with pytest.raises(edm.DataError, match="2 steps ahead"):
        getattr(fit_of(model=model).ahead(2), verb)()


MODELS = [
    {},
    {"model": "tsai"},
    {"model": "tsai", "transform": "type2"},
    {"model": "tsai", "as_published": True},
]


@pytest.mark.parametrize("options", MODELS)
@pytest.mark.parametrize("horizon", [1, 2])
def test_forward_sees_no_future(options, horizon):
    changed = RECORD.copy()
    changed.loc[31:] *= [0.5, 1.7]  # Enough to move the bound on q.
    one, other = (
        fit_of(each, E=2, cv=edm.Forward(28), **options).ahead(horizon)
        for each in (RECORD.loc[:35], changed.loc[:35])
    )
    before = one.table.index <= 30 + horizon
    pairs = [(one.pairs()[1], other.pairs()[1]), *zip(one.naive.values(), other.naive.values(), strict=True)]
    for a, b in pairs:
        np.testing.assert_allclose(a[before], b[before], rtol=1e-9)
    assert not np.allclose(one.pairs()[1], other.pairs()[1])


@pytest.mark.parametrize("options", MODELS)
def test_forward_is_a_refit_on_the_past(options):
    fit = fit_of(cv=edm.Forward(30), **options)
    refit = fit_of(RECORD.loc[:30], **options).forecast()["predicted"]
    assert fit.table["predicted"][31] == pytest.approx(refit[31], rel=1e-3)
    assert fit.trace(33).predicted == pytest.approx(fit.table["predicted"][34])


@pytest.mark.parametrize("model", ["growth", "tsai"])
def test_leave_one_out_drops_the_rows_that_hold_the_answer(model):
    excluded = fit_of(model=model, E=2, cv=edm.LeaveOneOut()).trace(20).excluded
    assert excluded.index[excluded == "holds the predicted value"].tolist() == [21, 22]


def test_a_prediction_opens():
    fit = fit_of(E=2)
    trace, opened = fit.trace(20), edm.explain(fit, t=20)
    assert trace.weights.sum() == pytest.approx(1)
    assert opened.scene.panels[0]["prediction"].y == pytest.approx(fit.table["predicted"][21])
    assert edm.explain(fit).scene.panels[0]["prediction"].y == pytest.approx(fit.forecast()["predicted"][41])
    assert "ln e + (a − b e) + g(e)" in opened._repr_html_()
