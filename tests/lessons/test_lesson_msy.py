"""The MSY pictures and explorers, and what the lesson and the shrimp case study say about them."""

import json

import numpy as np
import pandas as pd
import pytest

import edmviz as edm
from edmviz.core.gp import Posterior
from edmviz.exercises import msy as exercises
from edmviz.fisheries.growth import GrowthPosterior
from edmviz.fisheries.production import Schaefer
from edmviz.show.render import plotly
from edmviz.show.topics.msy import picture as pictures
from edmviz.show.topics.msy import rules_picture, tsai2024

COLUMNS = {"index": "index", "catch": "catch"}
SHRIMP = {"index": "cpue", "catch": "catch"}


@pytest.fixture(scope="module")
def curve():
    return edm.fishery(edm.data.harvested(60, system="prey-predator"), **COLUMNS, E=1).msy(draws=50, rng=0)


def peak(mark):
    return mark.x[mark.y.argmax()], mark.y.max()


def test_schaefer():
    explorer = edm.explorers.Schaefer(u=0.4)
    surplus, yields, stock = explorer.current.panels
    assert (surplus["setting"].x, surplus["setting"].y) == (500, 200)
    assert stock["rival"].y[-1] == pytest.approx(500, rel=1e-3)
    assert peak(yields["path"]) == pytest.approx((0.4, 200))
    assert "This is the peak" in explorer.current.caption
    assert "collapses" in explorer.set(r=0.4).current.caption
    catches = 0.6 * Schaefer(0.8, 1000, 1).run(0.6, 100)[[0, -1]] * [0.5, 1]  # Half as much again, from K/2.
    assert catches[0] > 200 > catches[1] > 0


@pytest.mark.parametrize("model", ["growth", "tsai"])
def test_the_slider_refits_and_projects_nothing(monkeypatch, model):
    explorer = edm.explorers.MSY(model=model)
    monkeypatch.setattr("edmviz.fisheries.escapement.Stock.estimate", None)
    monkeypatch.setattr("edmviz.fisheries.advice.project", None)
    monkeypatch.setattr(Posterior, "__init__", None)
    monkeypatch.setattr(GrowthPosterior, "__init__", None)
    frames = explorer.frames()
    assert len(frames) == 55
    for panels in zip(*(frame.panels for frame in frames), strict=True):
        assert len({(panel.x.limits, panel.y.limits, len(panel.marks)) for panel in panels}) == 1
    assert [len(frame.panels[1]["traced"].x) for frame in frames] == list(range(1, 56))


def test_curves_share_catch_over_index():
    record = edm.data.harvested()
    fit, rival = edm.fishery(record, **COLUMNS, E=1), edm.fisheries.surplus_production(record, **COLUMNS)
    rule, yields, paths = edm.explorers.MSY(model="tsai").current.panels
    pressure = record["catch"] / record["index"]
    assert yields["fished"].x / fit.q == pytest.approx([pressure.min(), pressure.max()])
    assert pressure.max() > 1
    assert peak(yields["rule"]) == pytest.approx((0.915 * fit.q, 0.404), rel=0.01)
    assert peak(yields["rival"]) == pytest.approx((rival.u / rival.q * fit.q, rival.msy), rel=0.01)
    assert peak(yields["mean"]) == pytest.approx((0.56, 0.404), rel=0.02)
    crossing = np.interp(0, rule["mean"].x / 0.44 - rule["mean"].y, rule["mean"].y)
    assert crossing == pytest.approx(paths["prediction"].y[-10:].mean(), rel=0.02)
    own = edm.explore(fit).current.panels[1]
    assert peak(own["rival"])[0] == pytest.approx(rival.u / rival.q * fit.q, rel=0.01)


@pytest.mark.parametrize("history", ["up-down", "rising", "light"])
@pytest.mark.parametrize("system", ["pella-tomlinson", "prey-predator", "ricker"])
@pytest.mark.parametrize("model", ["growth", "tsai"])
def test_the_marker_sits_at_the_sliders_rate_and_stays_on_the_chart(model, system, history):
    explorer = edm.explorers.MSY(system=system, history=history, T=60, model=model, draws=10)
    for u, frame in zip(explorer._offered("u"), explorer.frames(), strict=True):
        yields = frame.panels[1]
        assert yields.x.label == explorer.controls["u"].description and yields["setting"].x == u
        assert yields.x.limits[0] < u < yields.x.limits[1]
        assert yields.y.limits[0] < yields["setting"].y < yields.y.limits[1]
        assert ("off the chart" in yields.title) == (yields["setting"].y < yields["traced"].y[-1])


def test_what_the_lesson_says_of_the_chaotic_stock():
    scene = edm.explorers.MSY(system="ricker").current
    yields, rival = (
        scene.panels[1],
        edm.fisheries.surplus_production(edm.data.harvested(system="ricker"), **COLUMNS),
    )
    where, truth = peak(yields["rule"])
    assert where > yields["fished"].x[1]
    assert peak(yields["mean"])[1] == pytest.approx(truth, rel=0.05)
    assert rival.msy > 1.4 * truth and "No MSY should be quoted" in scene.caption


def test_the_stock_that_cannot_die():
    explorer = edm.explorers.MSY(system="prey-predator", T=60, model="tsai", u=0.99, draws=50)
    yields = explorer.current.panels[1]
    assert peak(yields["mean"])[0] == yields["setting"].x > yields["rule"].x.max()
    assert yields["interval"].y[-1, 0] > 0.8
    assert "No MSY should be quoted" in explorer.current.caption
    yields = explorer.set(model="growth").current.panels[1]
    assert yields["interval"].y[-1, 1] < 1e-6 and "may be quoted" in explorer.current.caption
    assert peak(yields["mean"]) == pytest.approx(peak(yields["rule"]), rel=0.03)
    yields = explorer.set(history="light", T=100).current.panels[1]
    assert peak(yields["rule"])[0] > yields["fished"].x[1] and "No MSY" in explorer.current.caption


def test_no_msy_without_its_caveats(curve):
    assert list(curve.doubts) == ["the peak is an extrapolation", "it lies at the edge", "q is poorly known"]
    assert all(caveat in pictures.overview(curve).caption for caveat in curve.caveats)
    for scene in (edm.explore(curve).current, pictures.compared({"a": {"b": curve}})):
        assert all(doubt in scene.caption for doubt in curve.doubts)
    marks = pictures.overview(curve).panels[1]
    assert (marks["peak"].y, marks["capped"].y) == (curve.msy, curve.msy_capped)


def test_axes_survive_an_exploding_curve():
    record = edm.data.harvested(system="prey-predator")
    wild = edm.fishery(record, **COLUMNS, E=1, transform="type2", q=1).msy(draws=20, rng=0)
    assert wild.msy > 1000
    simulated = edm.explorers.MSY(
        system="ricker", history="light", T=60, model="tsai", u=0.9, draws=20
    ).current
    assert simulated.panels[1].y.limits[1] < 10_000 and "off the chart" in simulated.caption
    for scene in (pictures.overview(wild), edm.explore(wild).current, pictures.compared({"a": {"b": wild}})):
        assert "off the chart" in scene.caption
        assert all(panel.y.limits[1] < 10 for panel in scene.panels)
        json.dumps(plotly.figure(scene), allow_nan=False)


def test_dates_gaps_odd_names_and_own_rates():
    record = edm.data.harvested(system="ricker").set_axis(["$kg/tow", 7], axis=1)
    record.index = pd.date_range("1980", periods=32, freq="YS")
    record.iloc[[9, -1], 1] = np.nan
    fit = edm.fishery(record, index="$kg/tow", catch=7, E=2, transform="log")
    curve = fit.msy(rates=[0.55], years=4, draws=1, rng=0)
    assert curve.msy == pytest.approx(0.55 * curve.table.loc[0.55, "abundance"] / fit.q)
    assert pictures.overview(curve).panels[1]["peak"].y == curve.msy
    assert "yield against harvest rate" in edm.plot(curve).alt
    for explorer in (edm.explore(curve), edm.explorers.MSY(fit, draws=5, rng=np.random.default_rng(0))):
        assert "crossed by a harvest line" in edm.plot(explorer).alt


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"subject": [1, 2]}, "needs a fitted fishery"),
        ({"system": "cod"}, "no system"),
        ({"model": "ricker"}, "no model"),
        ({"T": 5}, "too short"),
        ({"T": 500}, "T is limited to 100"),
        ({"u": 2}, "u must be"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(edm.DataError, match=message):
        edm.explorers.MSY(**options)


def test_refusals(curve):
    with pytest.raises(edm.DataError, match="Leave out E"):
        edm.explorers.MSY(curve, E=2)
    with pytest.raises(edm.DataError, match="no maximum"):
        edm.explore(edm.fishery(edm.data.harvested(), **COLUMNS, E=1, transform="type1"))


@pytest.fixture(scope="module")
def growth():
    return edm.fishery(edm.data.harvested(60, system="beverton-holt"), **COLUMNS, model="growth")


def test_the_rule_explorer_shows_what_harvest_rules_finds(growth):
    options = {"limit": 150, "years": 12, "draws": 60, "rng": 4}
    compared = growth.harvest_rules(own={"half": lambda index: index / 2}, **options)
    explorer = edm.explore(compared).set(rule="catch", level=30)
    rule, trade, _ = explorer.current.panels
    quota = 30 / 40 * growth.stock.catch.max()
    row = growth.harvest_rules(catch=quota, **options).table.iloc[0]
    assert rule["harvest"].y == pytest.approx(quota) and explorer.controls["level"].label == f"{quota:.0f}"
    assert (trade["setting"].x, trade["setting"].y) == pytest.approx((row["risk"], row["mean catch"]))
    assert trade["fourth"].y == compared.table.loc["half", "mean catch"]
    assert 0 < explorer.set(limit=explorer._offered("limit")[0]).current.panels[1]["setting"].x <= row["risk"]
    assert explorer.set(rule="rate").controls["level"].label.startswith("0.")
    for frame in explorer.frames():
        trade = frame.panels[1]
        assert trade.y.limits[0] < trade["setting"].y < trade.y.limits[1]
    with pytest.raises(edm.DataError, match="Leave out limit"):
        edm.explorers.HarvestRules(compared, limit=3)


@pytest.fixture(scope="module")
def counted():
    return edm.fishery(exercises.counted_stock(), index="stock", catch="catch", model="growth", q=1)


def test_only_the_varied_record_has_dots_on_both_sides_of_the_peak():
    truth = edm.data.true_yield("beverton-holt")
    best = truth.loc[truth["yield"].idxmax()]
    escapement = best["index"] / exercises.CATCHABILITY - best["yield"]
    gentle, varied = (
        exercises.counted_stock(*each).eval("stock - catch") for each in [(100, "light"), (60,)]
    )
    assert varied.min() < escapement < min(varied.max(), gentle.min())


def test_the_counted_stock_is_in_the_units_of_its_catch():
    record = exercises.counted_stock(100, "rising")
    pressure = -np.log(1 - record["catch"] / record["stock"])
    np.testing.assert_allclose(pressure, np.linspace(0.3, 1.6, 100))


def test_what_the_lesson_says_of_the_rules(counted):
    trade = edm.explorers.HarvestRules(counted, limit=300).current.panels[1]
    safe = {kind: trade[kind].y[trade[kind].x <= 0.1].max() for kind in ("catch", "rate", "escapement")}
    assert safe["catch"] < 0.8 * min(safe["rate"], safe["escapement"])


@pytest.mark.parametrize("rules", [{}, {"catch": 0}, {"catch": 1e9}, {"rate": np.linspace(0, 1, 11)}])
def test_the_picture_of_rules_holds_their_table(growth, rules):
    compared = growth.harvest_rules(**rules, draws=30, rng=0)
    scene = rules_picture.overview(compared)
    trade = scene.panels[1]
    points = np.array([(mark.x[0], mark.y[0]) for mark in trade.marks if mark.kind == "points"])
    np.testing.assert_allclose(points, compared.table[["risk", "mean catch"]])
    assert (points < [trade.x.limits[1], trade.y.limits[1]]).all()
    json.dumps(plotly.figure(scene), allow_nan=False)
    assert "against its risk" in edm.plot(compared, panels="all").alt


def test_the_papers_figures(authors_data):
    shrimp = edm.data.brown_shrimp()
    best = edm.fishery(shrimp, **SHRIMP, E=4, transform="type1", as_published=True)
    table = edm.fisheries.compare_fisheries(shrimp, **SHRIMP, E=[1, 4], transforms="type1", as_published=True)
    series, _, _, skill = tsai2024.figure3(best, table).panels
    assert series["predicted"].x.tolist() == best.table.index.tolist()
    assert skill["predicted"].y[0] < 0.1 and skill["predicted"].y[1] > 0.69
    assert best.notes == ["With q = 1.19, the catch exceeds the stock at 1988."]
    projection = best.project(rates=[0, 0.72, 0.9, 0.98], rng=0)
    at_their_rate = projection.table.loc[0.72]
    assert at_their_rate["yield"] > 6 * 225.35 and at_their_rate["lower"] > 225.35
    assert projection.table["yield"].is_monotonic_increasing
    yields = tsai2024.figure4(best, projection, (0.72, 376.94, 225.35)).panels[1]
    assert yields["predicted"].y == pytest.approx(projection.table["yield"].iloc[1:].to_numpy())
    assert yields["rival"].y == 225.35


def test_what_the_case_study_says_of_the_default_fit(authors_data):
    shrimp = edm.data.brown_shrimp()
    curve = edm.fishery(shrimp, **SHRIMP, E=4).msy(draws=200, rng=0)
    rates = (curve.fit.q * shrimp["catch"] / shrimp["cpue"]).sort_values()
    assert rates.index[-1] == 1988 and rates.iloc[-2] == pytest.approx(0.7, abs=0.02)
    assert curve.u == 0.98 and curve.msy == pytest.approx(180, abs=5)
    lower = curve.table.loc[:0.8, "yield"]
    assert lower.idxmax() == 0.64 and lower.max() > 2 * shrimp["catch"].mean()
    assert 0.36 * curve.table.loc[0.64, "abundance"] == pytest.approx(100, abs=15)
    rule, yields, _ = edm.explore(curve).current.panels
    assert rule["data"].x.min() > 5 * 0.02 * curve.abundance  # No points near the crossing at u = 0.98.
    assert (np.diff(yields["rival"].y) > 0).all()
