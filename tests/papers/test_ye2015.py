"""Ye et al. (2015) against its printed tables, and the engine behind it on simulated stocks."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import edmviz as edm
from edmviz.data.fraser import STOCKS, VARIABLES
from edmviz.fisheries import align, forecast_returns, search_returns, ye2015
from edmviz.fisheries.salmon import compare
from edmviz.fisheries.salmon.surfaces import ricker_by_period, surfaces

paper = pytest.mark.usefixtures("authors_data")
DIGITS = 0.0006  # Three printed decimals.
FISH = ["spawners", "age4", "age5"]


def both(name, keys, **options):
    """The printed table and ours, with the same rows."""
    ours = getattr(ye2015, name)(as_published=True, **options)
    tables = []
    for table in (edm.data.printed("ye2015", name), ours):
        if "predictors" in table:
            table["predictors"] = ["+".join(sorted(each.split("+"))) for each in table["predictors"]]
        tables.append(table.set_index(keys))
    return tables[0], tables[1].loc[tables[0].index]


@paper
def test_table_1():
    printed, ours = both("table1", ["model", "stock"])
    assert ours["n"].tolist() == printed["n"].tolist()
    assert ours.index[ours["predictors"] != printed["predictors"]].tolist() == [
        ("multivariate_edm", "Weaver")
    ]
    a, b = (table.loc["multivariate_edm"] for table in (ours, printed))
    assert_allclose(a[["rho", "mae"]], b[["rho", "mae"]], atol=DIGITS, rtol=0)
    c, d = (table.loc["extended_ricker"] for table in (ours, printed))
    assert_allclose(c["rho"], d["rho"], atol=0.005, rtol=0)
    assert_allclose(c["mae"], d["mae"], rtol=0.03)
    assert b.index[b["rho"] < d["rho"]].tolist() == ["Chilko"]
    assert b.index[b["mae"] > d["mae"]].tolist() == ["Birkenhead", "Chilko"]


@paper
def test_weavers_variables_are_misprinted():
    weaver = edm.data.sockeye("Weaver", as_published=True)
    for name, rho in {"D_may": 0.373, "D_max": 0.573}.items():
        fit = forecast_returns(weaver, variables=["D_apr", name], as_published=True)
        assert fit.skill.rho == pytest.approx(rho, abs=DIGITS)


@paper
def test_table_s1():
    """With 1,000 shuffles, our P has a standard error of about a quarter of its tolerance."""
    printed, ours = both("table_s1", "stock", n=1000, rng=0)
    assert ours["theta"].tolist() == printed["theta"].tolist()
    assert_allclose(ours["delta_mae"], printed["delta_mae"], atol=DIGITS, rtol=0)
    assert ((ours["p"] - printed["p"]).abs() <= np.where(printed["p"] > 0.1, 0.07, 0.03)).all()
    assert ((ours["p"] <= 0.1) == (printed["significant_at_0_10"] == "yes")).all()
    assert ours["E_found"][ours["E_found"] != printed["E"]].to_dict() == {"Late Shuswap": 6}


@paper
def test_figure_s2():
    test = ye2015.pooled_nonlinearity(as_published=True, n=19, rng=0)
    assert (test.scan.fit.space.E, test.scan.best) == (4, 2)
    assert test.statistic > 2 * test.null.max()


@paper
def test_table_s2():
    printed, ours = both("table_s2", ["versus", "model", "measure"])
    assert ours["df"].tolist() == printed["df"].tolist()
    assert_allclose(ours["t"], printed["t"], atol=0.2, rtol=0)
    assert_allclose(ours["t"].iloc[-2:], printed["t"].iloc[-2:], atol=0.005, rtol=0)  # EDM against EDM.
    assert ((ours["p"] < 0.05) == (printed["p"] < 0.05)).all()


@paper
def test_true_z_scores_change_two_verdicts(monkeypatch):
    before, pooled = ye2015.table_s2(as_published=True), compare.pooled
    monkeypatch.setattr(compare, "pooled", lambda *tables, **_: pooled(*tables, as_published=False))
    after = ye2015.table_s2(as_published=True)
    changed = after[(after["p"] < 0.05) != (before["p"] < 0.05)].round(2)
    assert changed[["model", "measure", "p"]].to_numpy().tolist() == [
        ["simple_edm", "mae", 0.16],
        ["extended_ricker", "rho", 0.04],
    ]


@paper
@pytest.mark.parametrize(
    ("name", "key", "rows"), [("table_s3", "variable", 108), ("table_s4", "predictors", 194)]
)
def test_tables_s3_and_s4(name, key, rows):
    printed, ours = both(name, ["stock", key])
    assert_allclose(ours[printed.columns], printed, atol=DIGITS, rtol=0)
    ours = getattr(ye2015, name)(as_published=True)
    assert len(ours) == rows
    assert ye2015.beside(name, ours).verdict.startswith(f"{rows} of {rows} rows")


@paper
def test_smolts():
    table = ye2015.smolts(as_published=True)
    assert table["predictors"].tolist() == ["S+smolts+ET_may+PDO_win", *["S+ET_may+PDO_win"] * 2]
    expected = [[54, 0.445, 0.737], [57, 0.373, 0.841], [54, 0.420, 0.814]]
    assert_allclose(table[["n", "rho", "mae"]], expected, atol=DIGITS, rtol=0)


@paper
def test_figure_1():
    found = surfaces(edm.data.sockeye("Seymour"), "PT_apr")
    assert_allclose(
        [found.ricker.max(), found.edm.max(), found.data["recruits"].max()], [1.65, 0.80, 0.82], atol=0.005
    )
    assert found.ricker[0, -1] == found.ricker.max()
    assert list(ricker_by_period(found.data, found.spawners)) == [(1948, 1976), (1977, 2005), (1948, 2005)]


@paper
def test_standard_errors_cover_under_half():
    shuswap = edm.data.sockeye("Late Shuswap", as_published=True)
    table = forecast_returns(shuswap, variables=["D_may", "PT_jul"], as_published=True).table
    assert (((table["observed"] - table["predicted"]).abs() <= table["se"]).sum(), len(table)) == (27, 57)


@paper
def test_the_missing_value_code_changes_three_winners():
    assert edm.data.fraser_environment(as_published=True).loc[2009, "PT_jul"] == 99.9
    assert np.isnan(edm.data.fraser_environment().loc[2009, "PT_jul"])
    changed = []
    for stock in STOCKS:
        table = edm.data.sockeye(stock, as_published=True)
        kept, cleaned = (
            search_returns(each, candidates=list(VARIABLES), as_published=True).variables
            for each in (table, table.replace({"PT_jul": {99.9: np.nan}}))
        )
        changed += [stock] * (kept != cleaned)
    assert changed == ["Late Shuswap", "Late Stuart", "Seymour"]


def test_the_loader_blanks_the_code_unless_asked(tmp_path, monkeypatch):
    table = pd.DataFrame(10.0, pd.RangeIndex(2007, 2014, name="year"), list(VARIABLES))
    table.loc[2009, "PT_jul"] = 99.9
    table.to_csv(tmp_path / "sea.csv")
    monkeypatch.setattr(edm.data.authors, "path", lambda _: tmp_path / "sea.csv")
    clean, published = edm.data.fraser_environment(), edm.data.fraser_environment(as_published=True)
    assert (clean.isna().sum().sum(), clean.max().max(), clean.index[-1]) == (1, 10, 2013)
    assert (published.max().max(), published.index[-1]) == (99.9, 2011)


def test_beside_notices_a_wrong_digit_and_a_missing_row():
    ours = edm.data.printed("ye2015", "table_s4")
    ours.loc[3, "rho"] += 0.001
    result = ye2015.beside("table_s4", ours.iloc[:-1])
    assert result.verdict.startswith("192 of 194")
    assert result.table["differs"].iloc[[0, 3, -1]].tolist() == ["", "rho", "n, rho, mae"]
    assert "<details>" in result._repr_html_()


@pytest.fixture
def broods():
    table = edm.data.temperature_stock(40, obs_noise=0.2, rng=3)
    return table.assign(decoy=np.random.default_rng(0).normal(size=40))


def naive_loop(table, model, as_published):
    """Fourfold forecasts of returns, one brood at a time."""
    by_age = pd.DataFrame(np.nan, table.index, ["age4", "age5"])
    for held in np.split(table.index.to_numpy(), 4):
        train = table.drop(held)
        known = table if as_published else train
        lines = known[FISH].groupby(known.index % 4)
        mean, sd = (each.loc[table.index % 4].set_axis(table.index) for each in (lines.mean(), lines.std()))
        z = ((table[FISH] - mean) / sd).assign(U=table["temperature"] / known["temperature"].std())
        design = np.column_stack([np.ones(len(train)), train["spawners"], train["temperature"]])
        growth = np.log((train["age4"] + train["age5"]) / train["spawners"])
        a, b, c = np.linalg.lstsq(design, growth, rcond=None)[0]
        share = (known["age4"] / (known["age4"] + known["age5"])).mean()
        for year in held:
            if model == "ricker":
                S, U = table.loc[year, ["spawners", "temperature"]]
                by_age.loc[year] = S * np.exp(a + b * S + c * U) * np.array([share, 1 - share])
                continue
            gaps = z.drop(held) - z.loc[year]
            d = np.hypot(gaps["spawners"], gaps["U"]).nsmallest(3)
            for age in by_age:
                scaled = np.average(z.loc[d.index, age], weights=np.exp(-d / d.min()))
                by_age.loc[year, age] = mean.loc[year, age] + sd.loc[year, age] * scaled
    return (by_age["age4"] + by_age["age5"].shift()).dropna().rename(lambda year: year + 4)


@pytest.mark.parametrize("as_published", [False, True])
@pytest.mark.parametrize("model", ["edm", "ricker"])
def test_agrees_with_a_naive_loop(broods, model, as_published):
    fit = forecast_returns(broods, model=model, variables=["temperature"], as_published=as_published)
    expected = naive_loop(broods, model, as_published)
    assert fit.table.index.tolist() == expected.index.tolist()
    assert_allclose(fit.table["predicted"], expected)
    assert_allclose(fit.table["observed"], (broods["age4"] + broods["age5"].shift()).dropna())


@pytest.mark.parametrize("model", ["edm", "ricker", "cycle mean"])
def test_units_and_row_order_do_not_matter(broods, model):
    other = (broods[FISH] * 1e6).assign(temperature=32 + 1.8 * broods["temperature"]).iloc[::-1]
    a, b = (forecast_returns(each, model=model, variables=["temperature"]).table for each in (broods, other))
    assert_allclose(a * 1e6, b, rtol=1e-8)


def test_an_absent_year_is_a_blank_one(broods):
    blank = broods.copy()
    blank.loc[17] = np.nan
    a, b = (forecast_returns(each, variables=["temperature"]).table for each in (broods.drop(17), blank))
    pd.testing.assert_frame_equal(a, b)
    assert not {21, 22} & set(a.index)


def searched(table, years, **options):
    fit = search_returns(table, candidates=["temperature", "decoy"], **options)
    return fit.table[["predicted", "se"]].join(fit.naive["cycle mean"]).loc[years]


@pytest.mark.parametrize("model", ["edm", "ricker"])
def test_a_fold_never_sees_its_own_recruits_unless_as_published(broods, model):
    changed, years = broods.copy(), slice(16, 24)  # The returns that come wholly from broods 11 to 20.
    changed.loc[11:20, ["age4", "age5"]] *= np.random.default_rng(1).uniform(0.1, 9, (10, 2))
    assert_allclose(*(searched(each, years, model=model) for each in (broods, changed)))
    assert not np.allclose(
        *(searched(each, years, model=model, as_published=True) for each in (broods, changed))
    )


@pytest.mark.parametrize("model", ["edm", "ricker"])
def test_forward_sees_no_fish_that_are_not_back(broods, model):
    changed = broods.copy()  # Everything that is counted from the year 40 on, and the later broods.
    changed.loc[36:, "age4"] *= 7
    changed.loc[35:, "age5"] *= 3
    changed.loc[37:, ["spawners", "temperature", "decoy"]] *= 2
    a, b = (searched(each, slice(None), model=model, cv=edm.Forward(33)) for each in (broods, changed))
    assert len(a.loc[:40]) == 3
    assert_allclose(a.loc[:40], b.loc[:40])
    assert not np.allclose(a.loc[41:], b.loc[41:])


def test_a_trace_adds_up_to_the_forecast(broods):
    fit, total = forecast_returns(broods, variables=["temperature"], cycle=1), 0
    for age, trace in fit.trace(25).items():
        assert trace.focal == 25 - age
        total += trace.weights @ broods.loc[trace.neighbours, f"age{age}"]
    assert total == pytest.approx(fit.table.loc[25, "predicted"])


def test_the_true_equation_forecasts_a_noiseless_stock_exactly():
    truth = edm.data.temperature_stock(interaction=0, noise=0)
    known = truth.assign(age4=truth["age4"].loc[:57], age5=truth["age5"].loc[:56])
    fit = forecast_returns(known, model="ricker", variables=["temperature"], cycle=1)
    assert fit.skill.mae < 1e-7
    assert fit.forecast().index.tolist() == [62, 63, 64]
    assert_allclose(fit.forecast()["predicted"], (truth["age4"] + truth["age5"].shift()).loc[58:], rtol=1e-6)


def test_redone_repeats_the_way_of_choosing(broods):
    options = {"candidates": ["temperature", "decoy"]}
    for nested in (False, True):
        again = search_returns(broods, nested=nested, **options).redone("ricker", True)
        direct = search_returns(broods, nested=nested, model="ricker", as_published=True, **options)
        assert repr(again) == repr(direct) != repr(replace(direct, model="edm"))


def test_align():
    sea = pd.DataFrame({"sst": [1.0, 2, 3], "pdo": [4.0, 5, 6]}, [2001, 2002, 2003])
    table = pd.DataFrame({"spawners": [1, 1]}, [2000, 2002])
    assert_allclose(align(table, sea, after={"sst": 2, "pdo": 1}), [[1, 2, 4], [1, np.nan, 6]])
    with pytest.raises(edm.DataError, match="pdo"):
        align(table, sea, after={"sst": 2})
    with pytest.raises(edm.DataError, match="one row for each year"):
        align(table, pd.concat([sea, sea]), after=2)


@pytest.mark.parametrize(
    ("spoil", "options", "message"),
    [
        (lambda t: t.rename(columns={"spawners": "S"}), {}, "rename"),
        (lambda t: t.drop(columns=["age4", "age5"]), {}, "age4"),
        (lambda t: t["spawners"], {}, "brood table"),
        (lambda t: t.set_axis(pd.date_range("1980", periods=40, freq="MS")), {}, "brood year as its index"),
        (lambda t: pd.concat([t, t.loc[[7]]]), {}, "7"),
        (lambda t: t.assign(age5=t["age5"].mask(t.index == 9, -99)), {}, "negative in 9"),
        (lambda t: t.assign(spawners=t["spawners"].mask(t.index == 9, 0)), {"model": "ricker"}, "zero in 9"),
        (lambda t: t.assign(age4="many"), {}, "age4"),
        (lambda t: t.assign(age5=np.nan), {}, "age5"),
        (lambda t: t.head(8), {}, "cycle=1"),
        (lambda t: t, {"variables": ["temprature"]}, "Did you mean 'temperature'"),
        (lambda t: t, {"variables": ["age5"]}, "is the answer"),
        (lambda t: t, {"model": "larkin"}, "ricker"),
        (lambda t: t, {"cycle": 0}, "cycle"),
        (lambda t: t, {"cv": 4}, "KFold"),
    ],
)
def test_bad_brood_tables(broods, spoil, options, message):
    with pytest.raises(edm.DataError, match=message):
        forecast_returns(spoil(broods), **options)


def test_nothing_to_forecast(broods):
    with pytest.raises(edm.DataError, match="still at sea"):
        forecast_returns(broods).forecast()


def test_four_models_takes_the_options_of_a_search(authors_data):
    broods = edm.data.sockeye("Late Shuswap", as_published=True)
    chosen = [
        ye2015.four_models(broods, most=most, as_published=True)["multivariate_edm"].variables
        for most in (1, 2)
    ]
    assert len(chosen[0]) == 1 and set(chosen[0]) < set(chosen[1]) == {"D_may", "PT_jul"}
