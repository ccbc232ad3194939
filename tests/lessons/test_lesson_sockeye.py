"""What the lesson on equations and EDM and the sockeye case study claim, and their explorers."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import edmviz as edm
from edmviz.data import authors, temperature_stock
from edmviz.exercises.contest import chinook_table, three_stocks
from edmviz.exercises.sockeye import saved_run
from edmviz.fisheries import forecast_returns, search_returns, ye2015
from edmviz.fisheries.salmon.contest import contest
from edmviz.show.topics.multiview import selection_picture as selection
from edmviz.show.topics.salmon import picture as returns
from edmviz.show.topics.salmon.contest_explorer import NOISES
from edmviz.show.topics.salmon.explorer import GIVEN, NESTED, NOTHING, SCORED

X = edm.explorers


def errors(explorer):
    """The MAE that a Sockeye explorer shows for each model."""
    panel = explorer.current.panels[1]
    return dict(zip(panel.y.ticks.values(), panel["stalks"].x[1::3], strict=True))


def wins(interaction, noise):
    table = contest(interaction, noise)
    return (table["edm"] < table["ricker"]).groupby("length").sum()


@pytest.fixture
def broods():
    return temperature_stock(40).assign(**{"$flow <m³>": np.random.default_rng(0).normal(size=40)})


def test_the_simulator_is_the_extended_ricker_without_an_interaction():
    table = temperature_stock(interaction=0, noise=0)
    growth = np.log((table["age4"] + table["age5"]) / table["spawners"])
    assert_allclose(growth, 1.6 - 0.8 * table["spawners"] - 0.3 * (table["temperature"] - 10), atol=1e-8)


def test_warmth_harms_small_broods_and_not_large_ones():
    table = temperature_stock(500)
    growth = np.log((table["age4"] + table["age5"]) / table["spawners"]) + 0.8 * table["spawners"]
    small, large = (
        np.polyfit(table["temperature"][rows], growth[rows], 1)[0]
        for rows in (table["spawners"] < 0.6, table["spawners"] > 1.4)
    )
    assert small < -0.6 and large > 0


def test_the_simulator_is_seeded_and_checks_its_arguments():
    pd.testing.assert_frame_equal(temperature_stock(20), temperature_stock(90).head(20))
    assert not temperature_stock(rng=1).equals(temperature_stock())
    blurred = temperature_stock(500, obs_noise=0.3) / temperature_stock(500)
    assert_allclose(np.log(blurred).std(), [0.3, 0.3, 0.3, 0], atol=0.03)
    wild = temperature_stock(interaction=1, noise=5)
    assert np.isfinite(wild).all().all()
    assert (wild["spawners"].min(), wild["spawners"].max()) == (0.01, 5)
    for bad in ({"T": 0}, {"interaction": 2}, {"noise": -1}, {"rng": "a"}):
        with pytest.raises(edm.DataError):
            temperature_stock(**bad)


def test_who_wins_the_contest():
    assert all(wins(0, noise).sum() == 0 for noise in NOISES)
    assert (wins(0.4, 0.2)[60], wins(0.4, 0.5)[60]) == (12, 0)
    between = wins(0.4, 0.3)
    assert between.loc[:40].between(5, 7).all() and (between.loc[60:] >= 10).all()
    assert "EDM wins in 12 of 12" in X.EquationOrEDM().current.panels[1].title


def test_a_search_on_decoys_usually_flatters_itself():
    table, gaps = temperature_stock().eval("recruits = age4 + age5"), []
    for seed in range(8):
        table[[*"abcdefghijk"]] = np.random.default_rng(seed).normal(size=(60, 11))
        search = edm.select(
            table, target="recruits", base={"spawners": [0]}, candidates=[*"abcdefghijk"], horizon=0
        )
        base, winner, nested = selection.overview(search).panels[1]["path"].x[1::3]
        assert winner == pytest.approx(search.fit.skill.rho) and winner > base
        gaps.append(winner - nested)
    assert np.median(gaps) > 0.15


def test_the_selection_picture_follows_the_measure():
    search = edm.select(edm.data.driven_stock(), target="recruits", candidates=["jan", "may"], by="mae")
    ranking, verdict = selection.overview(search, top=1, nested=False).panels
    assert list(ranking.y.ticks.values()) == ["may(t)", "nothing"]
    assert "MAE" in verdict.x.label and len(verdict.y.ticks) == 2


def test_an_s_map_of_growth_starts_as_the_extended_ricker():
    stock = three_stocks()["C"]
    space = edm.embed(stock, target="growth", lags={"spawners": [0], "temperature": [0]}, horizon=0)
    fit = edm.smap(space, theta=0, cv=edm.Split(library=(1, 40), predict=(41, 60)))
    inputs = np.column_stack([np.ones(60), stock["spawners"], stock["temperature"]])
    slopes = np.linalg.lstsq(inputs[:40], stock["growth"].iloc[:40], rcond=None)[0]
    assert_allclose(fit.table["predicted"], inputs[40:] @ slopes, atol=1e-8)


@pytest.mark.parametrize(("interaction", "noise", "low", "high"), [(0.4, 0.5, 0, 1), (0, 0.2, 0.97, 1.03)])
def test_an_s_map_beats_the_wrong_equation_in_noise_and_ties_with_the_right_one(
    interaction, noise, low, high
):
    later = edm.Split(library=(1, 60), predict=(61, 210))
    for seed in range(12):
        stock = temperature_stock(210, interaction=interaction, noise=noise, rng=seed)
        stock["growth"] = np.log((stock["age4"] + stock["age5"]) / stock["spawners"])
        space = edm.embed(stock, target="growth", lags={"spawners": [0], "temperature": [0]}, horizon=0)
        equation, bent = (edm.smap(space, theta=theta, cv=later).skill.mae for theta in (0, 1))
        assert low < bent / equation < high


def test_a_regression_on_siblings_beats_edm_on_them():
    options = {"spawners": "Esc", "siblings": True, "cycle": 1, "cv": edm.Forward()}
    regression, smap = (forecast_returns(chinook_table(), model=m, **options) for m in ("sibling", "edm"))
    assert regression.skill.mae < 0.9 * smap.skill.mae


def test_the_explorer_opens_on_the_worst_forecast(broods):
    fit = forecast_returns(broods, variables=["temperature"], cycle=1, cv=edm.Forward())
    misses = (fit.table["predicted"] - fit.table["observed"]).abs()
    assert edm.explore(fit).settings["year"] == misses.idxmax()


def test_what_the_case_study_says_of_its_saved_runs():
    ratios = saved_run("harder_test").set_index(["test", "model"]).loc["and only the past used"]
    models = ratios.drop(["cycle mean", "last cycle"])
    assert (models["ratio"] > 1).all() and models.loc["multivariate_edm", "lower"] < 1
    assert (models["ratio"].idxmin(), models["ratio"].idxmax()) == ("multivariate_edm", "extended_ricker")
    assert saved_run("table_s2")["p"].min() > 0.05


def test_samples_of_the_saved_runs_come_out_the_same_today(authors_data):
    """If not, run docs/measure/sockeye.py. The whole of it takes too long for a test."""
    saved = saved_run("harder_test").set_index(["test", "model"])["rho"]
    published = ye2015.table1(as_published=True).groupby("model")["rho"].mean()
    assert_allclose(saved["as published"][published.index], published, atol=1e-5)
    past = edm.Forward(ye2015.FORWARD_FROM)
    forward = [forecast_returns(edm.data.sockeye(stock), cv=past).skill.rho for stock in ye2015.STOCKS]
    assert saved["and only the past used", "simple_edm"] == pytest.approx(np.mean(forward), abs=1e-5)
    first = ye2015.shuffled_search(n=1, rng=0)
    assert_allclose(saved_run("shuffled_search")["mean rho"].head(1), first, atol=1e-5)


def test_as_published_edm_leads_in_eight_stocks_of_nine(authors_data):
    rho = ye2015.table1(as_published=True).pivot(index="stock", columns="model", values="rho")
    assert (rho["simple_edm"] > rho["ricker"]).sum() == 8
    assert (rho["multivariate_edm"] > rho["extended_ricker"]).sum() == 8


def test_a_click_opens_that_years_neighbours(broods):
    fit = forecast_returns(broods, variables=["temperature"])
    explorer = edm.explore(fit)
    explorer.clicked(20)
    explorer.clicked(-1)
    time, _, states = explorer.current.panels
    assert explorer.settings["year"] == time["focal"].x[0] == 20
    assert (time["neighbour"].x - 4).tolist() == fit.trace(20)[4].neighbours
    apart = np.hypot(states["neighbour"].x - states["focal"].x, states["neighbour"].y - states["focal"].y)
    assert_allclose(apart, fit.trace(20)[4].distances)
    assert errors(explorer)["multivariate EDM"] == pytest.approx(fit.skill.mae)


def test_the_broods_fill_their_state_space(authors_data):
    explorer = X.Sockeye(stock="Quesnel").set(first="D_may")
    for year in (1960, 1985, 2009):
        states = explorer.set(year=year).current.panels[2]
        drawn = np.r_[states["library"].x, states["focal"].x]
        assert states.equal and np.ptp(drawn) > 0.8 * np.ptp(states.x.limits)


def test_error_labels_stand_clear_of_their_markers(broods):
    panel = X.Sockeye(broods).current.panels[1]
    gaps = (panel["note"].x - panel["stalks"].x[1::3]) / np.ptp(panel.x.limits)
    assert (gaps > 0.02).all()
    assert all(text == text.strip() for text in panel["note"].text), "a browser drops leading spaces"


def test_no_coordinate_comes_in_unasked(broods):
    explorer = X.Sockeye(broods).set(first="temperature", second="$flow <m³>")
    assert explorer.set(first="$flow <m³>").settings["second"] == NOTHING


def test_every_choice_of_variable_survives_or_clears_on_another_stock(authors_data):
    explorer = X.Sockeye(stock="Chilko")
    for variable in explorer._offered("first")[-3:]:
        explorer.set(stock="Chilko", first="D_max", second=variable)
        assert explorer.set(stock="Weaver").settings["second"] in (variable, NOTHING)
        explorer.set(stock="Chilko", first=variable)
        assert explorer.set(stock="Weaver").settings["first"] in (variable, NOTHING)


def test_it_says_when_variables_were_chosen_on_the_scored_years(broods):
    warning, explorer = "chosen on the years that are scored", X.Sockeye(broods)
    assert explorer.settings["first"] == NESTED and warning not in explorer.current.caption
    assert warning in explorer.set(first=SCORED).current.caption
    assert (
        "choosing on the scored years"
        in explorer.set(first="temperature", second="$flow <m³>").current.caption
    )
    assert explorer.current.panels[2].z.label == "$flow <m³> (scaled)"
    for model in ("edm", "ricker"):
        fit = search_returns(broods, candidates=["temperature"], model=model, nested=False)
        assert warning in returns.overview(fit).caption
        given = X.Sockeye(fit)
        assert given.settings["first"] == GIVEN and warning in given.current.caption
        assert warning in given.set(as_published=True).current.caption


@pytest.mark.parametrize(
    "change",
    [
        lambda t: t.drop([9, 23]),
        lambda t: t[["spawners", "age4"]],
        lambda t: t.assign(note="ok", flat=1),
        lambda t: t.assign(age4=t["age4"].mask(t.index == 9, 0), age5=t["age5"].mask(t.index == 9, 0)),
        lambda t: t.assign(temperature=t["temperature"].mask(t.index % 9 == 0)),
        lambda t: t.rename(columns={"age4": "age2"}).drop(columns="age5").set_axis(range(1941, 2021, 2)),
    ],
    ids=["gaps", "bare", "odd columns", "a failed brood", "gaps in a variable", "pink salmon"],
)
def test_sockeye_takes_a_users_table(broods, change):
    explorer = X.Sockeye(change(broods))
    for first in explorer._offered("first"):
        explorer.set(first=first)
        year = explorer._offered("year")[0]
        assert explorer.set(year=year).settings["first"] == first
        assert explorer.current.panels[0].title.startswith(f"For {year} EDM forecast")
        assert not explorer.message.value and "nan" not in explorer.current.caption.split()
    assert "multivariate EDM" not in errors(explorer.set(first=NOTHING))


def test_surfaces_take_a_users_table(broods):
    ricker, simplex, cut, _ = X.RecruitmentSurfaces(broods).set(cut=5).current.panels
    assert ricker.z == simplex.z and ricker.y.label == "temperature"
    assert simplex["predicted"].z.max() <= simplex["data"].z.max()
    assert_allclose(cut["predicted"].y, simplex["predicted"].z[4])
    with pytest.raises(edm.DataError, match="align"):
        X.RecruitmentSurfaces(broods[["spawners", "age4"]])


@pytest.mark.parametrize("name", ["Sockeye", "RecruitmentSurfaces"])
def test_no_data_is_an_error_and_never_a_substitute(name, monkeypatch):
    def missing(_):
        raise edm.DataError("Run edmviz fetch.")

    monkeypatch.setattr(authors, "path", missing)
    assert getattr(X, name).needs_data
    with pytest.raises(edm.DataError, match="fetch"):
        getattr(X, name)()
    with pytest.raises(edm.DataError, match="brood table"):
        getattr(X, name)(edm.data.lynx())


def test_seymour_and_quesnel(authors_data):
    explorer = X.Sockeye(as_published=True)
    shown = errors(explorer)
    assert shown["multivariate EDM"] == pytest.approx(shown["cycle mean"], rel=0.01)
    assert shown["multivariate EDM"] < min(shown["Ricker"], shown["extended Ricker"])
    shown = errors(explorer.set(stock="Quesnel"))
    assert_allclose([shown["multivariate EDM"], shown["last cycle"]], [0.73, 0.71], atol=0.005)
    assert shown["multivariate EDM"] / shown["extended Ricker"] == pytest.approx(1 / 3, abs=0.02)
    assert errors(explorer.set(first=NESTED))["multivariate EDM"] == pytest.approx(1.20, abs=0.005)
