"""The fishery engine: true yields, the published fits, the projection, the caveats and bad input."""

import numpy as np
import pandas as pd
import pytest

import edmviz as edm
from edmviz.data import fished
from edmviz.fisheries.harvest.production import Schaefer
from edmviz.fisheries.harvest.stock import stock_of
from edmviz.fisheries.harvest.tsai import TsaiPosterior

COLUMNS = {"index": "index", "catch": "catch"}
TRANSFORMS = [None, "log", "type1", "type2"]
QUICK = {"draws": 20, "rng": 0}


@pytest.fixture
def record():
    return edm.data.harvested(system="ricker")


def fit_of(record, E=1, **options):
    return edm.fishery(record, **COLUMNS, E=E, **options)


@pytest.mark.parametrize(
    ("system", "msy", "s"),
    [("pella-tomlinson", 0.404, 0.915), ("prey-predator", 0.972, 1.357), ("ricker", 4777.4, 3.047)],
)
def test_true_msy(system, msy, s):
    yields, model = edm.data.true_yield(system)["yield"], fished.SYSTEMS[system]
    assert yields.max() == pytest.approx(msy, rel=5e-4)
    assert yields.idxmax() == pytest.approx(s, abs=0.002)
    process = model.noise * np.random.default_rng(0).standard_normal((40_000, 2))
    index, catch = model.run(np.full(len(process), s), process)
    assert catch[100:].mean() == pytest.approx(msy, rel=0.005)
    at_peak = edm.data.true_yield(system).loc[yields.idxmax()]
    assert catch[-1] / index[-1] == pytest.approx(at_peak["pressure"], rel=0.002)


@pytest.mark.parametrize(("system", "printed"), [("prey-predator", 1.361), ("ricker", 5020.83)])
def test_the_papers_formula_is_the_whole_stock(system, printed):
    whole_stock = edm.data.true_yield(system)["index"].max() / fished.SYSTEMS[system].q
    assert whole_stock == pytest.approx(printed, rel=1e-3)


def test_table_1(authors_data):
    options = {"index": "cpue", "catch": "catch", "as_published": True}
    ours = edm.fisheries.compare_fisheries(edm.data.brown_shrimp(), E=[3, 4, 5], **options)
    paper = edm.data.printed("tsai2024", "table1").set_index(["E", "transform"])
    assert ours["R2"].idxmax() == paper["R2"].idxmax() == (4, "type1")
    best = ours.loc[4, "type1"]
    assert 0.69 <= best["R2"] <= 0.71
    assert best["RMSE"] == pytest.approx(0.206, abs=0.002)
    assert best["q"] == pytest.approx(1.19, abs=0.02)
    criteria, skill = ["LL", "AIC", "BIC"], ["MAE", "RMSE"]
    for E in (4, 5):
        np.testing.assert_allclose(
            ours.loc[(E, "type1"), criteria], paper.loc[(E, "type1"), criteria], atol=0.5
        )
    for E in (3, 4, 5):  # The paper's first two rows are swapped.
        np.testing.assert_allclose(
            ours.loc[(E, "none"), criteria], paper.loc[(E, "log"), criteria], atol=0.06
        )
        for mine, theirs in (("none", "log"), ("log", "none")):
            np.testing.assert_allclose(ours.loc[(E, mine), skill], paper.loc[(E, theirs), skill], atol=0.003)


@pytest.mark.parametrize("transform", ["none", "log", "type2"])
def test_against_gpedm(reference, transform):
    import rdata

    table = rdata.read_rda(reference / "gpedm" / "RickerHarvest.rda")["RickerHarvest"]
    region = table[table["Region"] == "A"].astype({"Time": int}).set_index("Time")
    results = pd.read_csv(reference / "gpedm" / "gpedm_reference.csv").set_index(["source", "transform"])
    fit = edm.fishery(region, index="CPUE_index", catch="Catch", E=1, transform=transform)
    explained = 1 - fit.skill.rmse**2 / fit.pairs()[0].var()
    assert fit.q == pytest.approx(results.loc[("GPEDM", transform), "q"], rel=1e-3)
    assert explained == pytest.approx(results.loc[("GPEDM", transform), "loo_R2"], abs=0.0011)
    assert fit.phi.iloc[0] == pytest.approx(results.loc[("oracle", transform), "phi"], rel=0.01)


@pytest.mark.parametrize("as_published", [False, True])
@pytest.mark.parametrize("transform", TRANSFORMS)
def test_derivative_by_q(transform, as_published):
    record = edm.data.harvested(system="prey-predator")
    stock = stock_of(record, "index", "catch", 2, transform=transform, as_published=as_published)
    objective = TsaiPosterior(stock).objective
    free, q, step = np.array([-0.5, -1.5, 0.3, -1]), 0.6 * stock.q_max, 1e-6
    numerical = (objective(free, q + step)[0] - objective(free, q - step)[0]) / (2 * step)
    assert objective(free, q)[2] == pytest.approx(numerical, rel=1e-5)


@pytest.mark.parametrize("transform", [None, "log", "type2"])
def test_units_change_only_the_units(transform):
    record = edm.data.harvested(60, system="prey-predator")
    scaled = record * [1e-3, 1e6]
    one, other = (fit_of(each, transform=transform) for each in (record, scaled))
    assert other.q == pytest.approx(one.q * 1e-9, rel=1e-4)
    a, b = (fit.project(rates=[0.4, 0.6, 0.7], **QUICK).table for fit in (one, other))
    np.testing.assert_allclose(b[["yield", "abundance"]], a[["yield", "abundance"]] * [1e6, 1e-3], rtol=1e-3)


def test_schaefer_recovers_itself_in_any_units():
    rates, biomass = 0.3 + 0.25 * np.sin(np.arange(30) / 3), [1000.0]
    for u in rates[:-1]:
        biomass.append(biomass[-1] * (1 + 0.8 * (1 - biomass[-1] / 1000) - u))
    record = pd.DataFrame({"index": 0.02 * np.array(biomass), "catch": rates * biomass})
    for index, catch in ((1, 1), (1e4, 1e-3)):
        model = edm.fisheries.surplus_production(record * [index, catch], **COLUMNS)
        assert (model.r, model.msy, model.q) == pytest.approx(
            (0.8, 200 * catch, 0.02 * index / catch), rel=1e-4
        )


@pytest.mark.parametrize("harvest_first", [False, True])
def test_schaefer_settles_on_its_yield_curve(harvest_first):
    model = Schaefer(0.8, 1000, 1, harvest_first)
    for u in (0.1, model.u, 0.42, 0.9):
        assert u * model.run(u, 500)[-1] == pytest.approx(model.yields(u), abs=1e-4)
    assert model.yields(model.u) == pytest.approx(model.msy)


@pytest.mark.parametrize("transform", TRANSFORMS)
def test_projection_against_a_naive_loop(transform):
    record, rates, years, draws = edm.data.harvested(system="prey-predator"), [0.2, 0.7], 8, 5
    fit = fit_of(record, E=3, transform=transform, q=0.8)
    found = fit.project(rates=rates, years=years, draws=draws, rng=3)
    shocks = np.random.default_rng(3).standard_normal((years, draws))
    for row, u in enumerate(rates):
        paths = np.empty((years, draws))
        for draw in range(draws):
            x, escaped = record["index"].iloc[-1], list(record["index"] - 0.8 * record["catch"])
            for year in range(years):
                mean, sd = fit.posterior.mean_and_sd(np.array([escaped[:-4:-1]]))
                y = mean.item() + sd.item() * shocks[year, draw]
                x = {
                    None: max(y, 0),
                    "log": np.exp(y),
                    "type1": x * np.exp(y),
                    "type2": escaped[-1] * np.exp(y),
                }[transform]
                paths[year, draw] = x
                escaped.append((1 - u) * x)
        yields = u * paths[-2:].mean(axis=0) / 0.8
        np.testing.assert_allclose(found.paths[row], paths, rtol=1e-8)
        np.testing.assert_allclose(found.settled[row], paths[-2:].mean(axis=0))
        np.testing.assert_allclose(
            found.table.loc[u, ["yield", "lower", "upper"]].astype(float),
            [yields.mean(), *np.quantile(yields, [0.05, 0.95])],
        )


def test_type_1_is_refused(record):
    fit = fit_of(record, transform="type1")
    with pytest.raises(edm.DataError, match="no maximum"):
        fit.msy(**QUICK)
    table = fit.project(**QUICK).table
    assert np.isfinite(table["yield"]).all()
    np.testing.assert_allclose(table["yield"], table.index * table["abundance"] / fit.q)


@pytest.mark.parametrize(
    ("doubt", "simulation", "options"),
    [
        ("the peak is an extrapolation", {"system": "ricker"}, {}),
        ("yield is still rising", {"system": "ricker"}, {}),
        ("yield is still rising", {"system": "prey-predator", "history": "light", "T": 60}, {}),
        ("it lies at the edge", {"system": "prey-predator", "history": "light"}, {}),
        ("q is poorly known", {}, {}),
        ("q is at a bound", {}, {}),
        ("type II is unreliable", {"system": "ricker"}, {"transform": "type2"}),
        ("the model has no skill", {"system": "prey-predator"}, {}),
        ("no rate tried was fished", {"system": "ricker"}, {"q": 0.001}),
        ("the projection explodes", {"system": "prey-predator"}, {"transform": "type2", "q": 1}),
    ],
)
def test_each_caveat(doubt, simulation, options):
    fit = fit_of(edm.data.harvested(**simulation), **options)
    with pytest.warns(edm.DataWarning, match="Do not quote"):
        curve = fit.msy(**QUICK)
    assert curve.doubts[doubt] in curve.caveats
    if not doubt.startswith("q "):
        assert curve.advice is None and doubt in curve.reason
    assert all("".join(caveat.split()) in "".join(repr(curve).split()) for caveat in curve.caveats)


@pytest.mark.filterwarnings("error:Do not quote")
def test_a_sound_estimate_keeps_one_caveat():
    curve = fit_of(edm.data.harvested(100, system="prey-predator", history="rising")).msy(draws=100, rng=0)
    assert len(curve.caveats) == 1 and curve.advice == curve.msy_capped == pytest.approx(0.972, rel=0.05)
    low, high = curve.fit.fished
    assert curve.table["extrapolated"].tolist() == [not low <= u <= high for u in curve.table.index]


def test_a_given_q_is_not_doubted():
    assert not any(
        doubt.startswith("q ") for doubt in fit_of(edm.data.harvested(), q=0.5).msy(**QUICK).doubts
    )


def test_catch_above_the_stock(record):
    worst = (record["catch"] / record["index"]).idxmax()
    q = 1.001 * record["index"][worst] / record["catch"][worst]
    with pytest.raises(edm.DataError, match=f"whole stock, or more, at {worst}"):
        fit_of(record, q=q)
    with pytest.warns(edm.DataWarning, match=f"exceeds the stock at {worst}"):
        fit_of(record, q=q, as_published=True)
    record.loc[5, "catch"] = 100 * record.loc[5, "index"]
    assert fit_of(record).q < 0.01


@pytest.mark.parametrize(("column", "value"), [("index", 0), ("index", -1), ("catch", -1)])
def test_impossible_values(record, column, value):
    record.loc[7, column] = value
    with pytest.raises(edm.DataError, match=f"'{column}' is .*negative at 7"):
        fit_of(record)


def test_a_constant_index_is_refused(record):
    with pytest.raises(edm.DataError, match=r"'index' is constant \(3\)"):
        fit_of(record.assign(index=3))


def test_a_closed_year_is_fine(record):
    record.loc[7, "catch"] = 0
    assert fit_of(record).fished[0] == 0


def test_missing_years(record):
    blank = record.copy()
    blank.loc[[10, 11]] = np.nan
    with pytest.warns(edm.DataWarning, match="missing at 10 and 11"):
        absent = fit_of(record.drop([10, 11]), E=2)
    pd.testing.assert_frame_equal(absent.table, fit_of(blank, E=2).table)
    assert absent.skill.n == 30 - 4


def test_mismatched_series(record):
    late = pd.DataFrame({"index": record["index"], "catch": record["catch"].loc[4:30]})
    with pytest.warns(edm.DataWarning, match="missing at 1, 2, 3, 31 and 32"):
        msy = fit_of(late).msy(**QUICK).msy
    # Year 31's index is the last outcome that a known catch leads to.
    assert msy == pytest.approx(fit_of(record.loc[4:31]).msy(**QUICK).msy, rel=1e-4)
    apart = pd.DataFrame({"index": record["index"].loc[:16], "catch": record["catch"].loc[17:]})
    with pytest.raises(edm.DataError, match="years match"):
        fit_of(apart)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"E": 20}, "too short"),
        ({"E": 0}, "E must be"),
        ({"q": 0}, "above 0"),
        ({"q": -1}, "q must be"),
        ({"transform": "type3"}, "no transform"),
        ({"catch": "landings"}, "landings"),
        ({"catch": "index"}, "column of its own"),
    ],
)
def test_bad_arguments(record, options, message):
    with pytest.raises(edm.DataError, match=message):
        edm.fishery(record, **(COLUMNS | {"E": 1} | options))


def test_warnings_suggest_only_what_fishery_offers():
    notes = " ".join(
        fit_of(edm.data.harvested()).notes
        + fit_of(edm.data.harvested(system="ricker", history="light")).notes
    )
    assert "changes slowly" in notes and "negative" in notes
    assert "cv=edm.Forward()" in notes and "log_diff" not in notes and "tau" not in notes


def test_forecast_is_in_the_units_of_the_index(record):
    for transform in TRANSFORMS:
        fit = fit_of(record, transform=transform)
        one_year = fit.project(rates=[0.5], years=4, draws=20, rng=0).paths[0, 0]
        forecast = fit.forecast(2)["predicted"]
        assert np.isfinite(forecast).all() and one_year.min() <= forecast.iloc[0] <= one_year.max()


@pytest.mark.parametrize(
    ("transform", "equation"),
    [("log", "exp(ŷ)"), ("type1", "exp(ŷ + latest log index)"), ("type2", "exp(ŷ + latest log escapement)")],
)
def test_an_explanation_undoes_each_transform(record, transform, equation):
    assert (
        f"predicted index = {equation}"
        in edm.explain(fit_of(record, transform=transform), t=20)._repr_html_()
    )
