"""No false verdicts on field data. docs/measure/field.py measures the error rates in full."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from field_cases import CASES, DIRECTED, Case, from_r, shrimp_zones

import edmviz as edm
from edmviz.core.metrics import autocorrelation
from edmviz.core.simplex import Simplex
from edmviz.studies.convergence import Scorer, null_skill

FILES = Path(__file__).parents[1] / "files"
QUICK = {"n": 19, "samples": 5, "rng": 0}
pytestmark = pytest.mark.filterwarnings("ignore::edmviz.DataWarning")


def draws(case, count, **options):
    return [case.draw(np.random.default_rng([5, i]), **options) for i in range(count)]


def p_values(data, options):
    space = edm.embed(data, target="y", E=2, **options)
    return [
        edm.nonlinearity_test(space, n=19, theta=[1, 4], rng=0).p_value,
        edm.driver_test(data, target="y", drivers="x", E=2, n=19, rng=0, **options).table["p_value"].item(),
        edm.ccm(data, cause="x", effect="y", E=2, sizes=30, **QUICK, **options).p_value,
    ]


@pytest.mark.parametrize(
    "name", ["5 sites, one shared index", "Season, every 30 days", "Season, March to November", "Trends"]
)
def test_unlinked_field_data_seldom_pass_a_test(name):
    """At a true rate of 5%, more than 4 of 15 happens once in 1,600 tries."""
    alarms = np.array([p_values(data, CASES[name].options) for data in draws(CASES[name], 15)]) <= 0.05
    assert (alarms.sum(axis=0) <= 4).all()


# Replicates


def test_synchronous_noise_has_no_skill_unless_other_sites_may_show_the_answer():
    spaces = [
        edm.embed(data, target="y", group="site", E=3)
        for data in draws(CASES["5 sites of white noise, correlated 0.95"], 10)
    ]
    rho = [
        np.mean([edm.simplex(s, cv=edm.LeaveOneOut(groups=g)).skill.rho for s in spaces])
        for g in ("all", "own")
    ]
    assert abs(rho[0]) < 0.12 and rho[1] > 0.5


@pytest.mark.parametrize(
    "cv", [edm.LeaveOneOut(), edm.LeaveOneOut("strict"), edm.LeaveOneOut(3), edm.KFold(3)], ids=str
)
def test_a_time_closed_in_one_group_is_closed_in_all(cv):
    (data,) = draws(Case(30, sites=3, unequal=True, gaps=0.05), 1)
    library = edm.simplex(edm.embed(data, target="y", group="site", E=2), cv=cv).library
    clock, values = library.space.timeline.clock, np.random.default_rng(0).normal(size=(len(library.pool), 1))
    for place, row in enumerate(library.focal):
        allowed = library.allows(row, library.pool)
        assert not set(clock[library.pool[allowed]]) & {
            *clock[library.pool[~allowed]],
            clock[row],
            clock[row] + 1,
        }
        assert library.totals(values)[place, 0] == pytest.approx(values[allowed].sum())


def test_sites_sampled_in_turn_close_each_other_s_nearest_visit():
    fit = edm.simplex(edm.embed(edm.read_table(FILES / "alternate_weeks.csv"), E=1))
    excluded = fit.trace(("A", "2015-06-08")).excluded
    assert (excluded == "a closed time, in another group").sum() == 2


@pytest.mark.parametrize("null", ["shuffle", "phase", "aaft", "reflected"])
def test_surrogates_keep_synchrony_and_a_shared_variable_stays_shared(null):
    (data,) = draws(Case(80, sites=3, unequal=True, shared_cause=True, together=0.9), 1)
    x, y = (edm.surrogates(data, target=name, group="site", null=null, n=20, rng=0) for name in "xy")
    assert x.groupby(level="year").std().max().max() < 1e-12
    assert np.mean([y[i].unstack("site").corr().iloc[0, 1] for i in y]) > 0.7


def test_scaling_by_group_makes_each_site_s_units_irrelevant():
    (data,) = draws(Case(40, sites=3), 1, nonlinear=True)
    size = data["site"].map({"site 0": 1, "site 1": 100, "site 2": 0.01}).to_numpy()
    plain, sized = (
        edm.smap(edm.embed(each, target="y", group="site", scale="group", E=2), theta=2, cv=edm.Forward())
        for each in (data, data.assign(y=(data["y"] + 7) * size))
    )
    np.testing.assert_allclose(
        sized.forecast(2) / np.repeat([[1], [100], [0.01]], 2, axis=0) - 7, plain.forecast(2)
    )
    np.testing.assert_allclose(sized.by_group["rho"], plain.by_group["rho"])


@pytest.mark.parametrize("options", [{}, {"remove": "season", "period": 4}])
def test_a_late_site_s_scaling_leaks_nothing_from_the_future(options):
    (data,) = draws(Case(60, sites=2), 1, nonlinear=True)
    data = data[(data["site"] == "site 0") | (data.index >= 1985)]
    for year in (1987, 2000):
        before, after = (
            edm.simplex(
                edm.embed(each, target="y", group="site", scale="group", E=2, **options), cv=edm.Forward(1975)
            )
            for each in (data, data.assign(y=data["y"] + 9.0 * (data.index >= year)))
        )
        early = before.table.index.get_level_values("year") <= year
        assert before.skill.n > 45 and early.any()
        np.testing.assert_allclose(after.predictions[early], before.predictions[early])
        for name, naive in before.naive.items():
            np.testing.assert_allclose(after.naive[name][early], naive[early])


def test_site_means_earn_no_credit():
    (data,) = draws(Case(60, sites=4, together=0, memory=0), 1)
    level = data["site"].str[-1].astype(int) * 20
    data = data.assign(x=data["x"] + level, y=data["y"] + level)
    fit = edm.simplex(edm.embed(data, target="y", group="site", E=2))
    assert (
        fit.skill.rho > 0.99
        and "means make up 100%" in fit.notes[0]
        and "in no group" in fit.verdict().lower()
    )
    assert abs(edm.ccm(data, cause="x", effect="y", group="site", E=2, n=0).rho) < 0.2


def test_unequal_sites_get_intervals_of_their_own_size():
    result = edm.analyse(edm.read_table(FILES / "unequal_sites.xlsx"), target="Daphnia (per L)", steps=1, n=1)
    ends = result.forecast.droplevel(1)
    assert ends.loc["Small", "upper"] < 9.9 and ends.loc["Big", "upper"] > 100 and not result.favours_edm


def test_a_late_site_and_a_late_driver_are_ordinary():
    sites = edm.analyse(edm.read_table(FILES / "late_site.xlsx"), target="Daphnia (per L)", steps=1, n=1)
    assert len(sites.forecast) == len(sites.fit.by_group) == 3
    table = edm.read_table(FILES / "late_driver.csv")
    assert (
        "sst had too few values up to 1999" in edm.analyse(table, target="a", drivers="sst", n=19).notes[-1]
    )
    assert edm.driver_test(table, target="a", drivers="sst", n=19, rng=0).fit.skill.n > 10


def test_400_short_sites_are_analysed():
    (data,) = draws(Case(30, sites=400, together=0.2), 1, nonlinear=True)
    result = edm.analyse(data, target="y", group="site", steps=1, n=1)
    assert result.favours_edm and len(result.forecast) == 400


def test_on_the_shrimp_zones_random_numbers_neither_drive_nor_are_driven(authors_data):
    zones, verdicts = shrimp_zones(), []
    for seed in range(10):
        years = zones.index.unique()
        data = zones.assign(x=pd.Series(np.random.default_rng(seed).normal(size=len(years)), years))
        verdicts += [
            edm.ccm(data, cause=a, effect=b, group="zone", E=2, **QUICK).evidence for a, b in ("xy", "yx")
        ]
    assert verdicts.count("unsupported") >= 17


# Seasons


@pytest.mark.parametrize(("every", "period"), [("7D", 52), ("15D", 24), ("30D", 12), ("MS", 12), ("D", 365)])
def test_the_season_is_read_from_the_date_at_any_step(every, period):
    dates = pd.date_range("1995", "2019-12-31", freq=every)
    dates = dates[(dates.month >= 3) & (dates.month <= 11)]
    noise = np.random.default_rng(0).normal(size=len(dates))
    series = pd.Series(10 * np.sin(2 * np.pi * dates.day_of_year / 365.25) + noise, dates)
    check = edm.checkup(series)
    assert check.period == period and check.season > 0.95 and not check.table.loc["gaps", "advice"]
    left = edm.embed(series, E=1, remove="season").table.iloc[:, 0].dropna()
    assert np.corrcoef(left, noise)[0, 1] > np.sqrt(1 - 30 / len(left))  # What the curve's 26 numbers absorb.
    drawn = edm.surrogates(series, period=period, n=1, rng=0)[0].dropna()
    assert (drawn - series + noise).std() == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("remove", [None, "season"])
def test_months_that_are_never_sampled_are_not_forecast(remove):
    (data,) = draws(CASES["Season, March to November"], 1)
    fit = edm.simplex(edm.embed(data.iloc[:-1], target="y", E=1, remove=remove))
    assert fit.forecast(3).index.strftime("%Y-%m").tolist() == ["2019-11", "2020-03", "2020-04"]
    whole_year = edm.simplex(edm.embed(data, target="y", E=1, remove=remove))
    assert "y at 2020-03-01 is" in str(edm.explain(whole_year))


def test_with_few_summers_next_summer_is_forecast_by_its_season():
    (data,) = draws(Case(209, every="7D", months=(5, 9)), 1)
    data["y"] = 20 - data.index.day_of_year / 20 + 0.1 * data["y"]
    result = edm.analyse(data, target="y", n=19)
    assert result.forecast.index.strftime("%Y-%m").tolist() == ["2004-05"] * 3
    assert result.forecast["predicted"].to_numpy() == pytest.approx(
        20 - result.forecast.index.day_of_year / 20, abs=0.5
    )
    assert any("usual value for the time of year" in note for note in result.notes)


def test_a_site_with_too_few_values_is_named_and_the_rest_are_forecast():
    (data,) = draws(Case(40, sites=3), 1)
    fit = edm.simplex(edm.embed(data.iloc[:-38], target="y", group="site", E=3))
    with pytest.warns(edm.DataWarning, match="no forecast for site 2"):
        assert fit.forecast().index.tolist() == [("site 0", 1990), ("site 1", 1990)]


def test_a_field_season_gives_no_false_win():
    results = [edm.analyse(data, target="y", n=1) for data in draws(CASES["Season, March to November"], 8)]
    assert all(each.settings["season removed"] == 12 and not each.favours_edm for each in results)


def test_a_month_sampled_once_does_not_predict_itself():
    (data,) = draws(CASES["Season, March to November"], 1)
    data.loc[pd.Timestamp("2005-12-01")] = 50.0
    left = edm.embed(data, target="y", E=1, remove="season").table.iloc[:, 0]
    assert left["2005-12-01"] > 10


def test_a_period_that_no_null_uses_is_not_ignored_in_silence():
    with pytest.warns(edm.DataWarning, match="period= has no effect on phase"):
        edm.surrogates(edm.data.logistic(48), null="phase", period=12)


# Ties and zeros


def test_ties_make_no_skill_unless_pyedm_s_rule_is_asked_for():
    table = edm.read_table(FILES / "rare_species.csv")
    link = {"cause": "temp", "effect": "rare", "E": 2, "sizes": 30, "samples": 1}
    assert edm.ccm(table, **link, n=0, ties="time").rho == pytest.approx(0.48, abs=0.01)
    drawn = edm.ccm(table, **link, n=400, rng=0)
    assert drawn.evidence == "unsupported" and abs(drawn.null.mean()) < 0.05  # The surrogates are noise too.


def test_the_lottery_takes_only_equally_near_rows_and_favours_no_time():
    series = pd.Series(np.random.default_rng(0).poisson(0.1, 600))
    drawn, timed = (edm.simplex(edm.embed(series, E=2, ties=ties)) for ties in ("lottery", "time"))
    times = drawn.table.index[::3] - 1
    traces = [drawn.trace(t) for t in times]
    assert all(
        np.array_equal(each.distances, timed.trace(t).distances)
        for each, t in zip(traces, times, strict=True)
    )
    apart = np.abs(np.array([each.neighbours for each in traces]) - times.to_numpy()[:, None])
    assert apart.mean() == pytest.approx(200, rel=0.1)  # A third of the length, as for two random times.


def test_the_default_null_keeps_bursts_of_zeros():
    (data,) = draws(CASES["Bursts of zeros"], 1)
    result = edm.ccm(data, cause="x", effect="y", E=2, **QUICK)
    (drawn,) = result.kind.draw(result.fit.space.timeline, {"x": data["x"].to_numpy()}, 30, 0).values()
    assert sorted(drawn[0]) == sorted(data["x"])
    memory = np.mean([autocorrelation(1.0 * (each > 0)) for each in drawn])
    assert memory == pytest.approx(autocorrelation(1.0 * (data["x"].to_numpy() > 0)), abs=0.1)


@pytest.mark.parametrize(
    ("options", "there", "back"),
    [
        ({"transform": "log1p"}, np.log1p, lambda v: np.expm1(np.maximum(v, 0))),
        ({"transform": "sqrt"}, np.sqrt, lambda v: np.maximum(v, 0) ** 2),
        ({"transform": "log", "zeros": 0.5}, lambda v: np.log(np.maximum(v, 0.5)), np.exp),
    ],
)
def test_transforms_for_counts_equal_doing_it_by_hand(options, there, back):
    counts = draws(CASES["Bursts of zeros"], 1)[0]["y"]
    fit, by_hand = (
        edm.smap(s, theta=1) for s in (edm.embed(counts, E=2, **options), edm.embed(there(counts), E=2))
    )
    np.testing.assert_allclose(fit.table["predicted"], back(by_hand.table["predicted"]))
    np.testing.assert_allclose(fit.forecast(2), back(by_hand.forecast(2)))


@pytest.mark.parametrize("month", [10, 100, 200, 380, 431])
def test_one_zero_hardly_changes_the_analysis_of_measles(authors_data, month):
    table = from_r("LondonYorke.rda").query("town == 'New York' and disease == 'measles' and year < 1964")
    cases = pd.Series(
        table["cases"].to_numpy(dtype=float), pd.date_range("1928", periods=len(table), freq="MS")
    )
    whole, holed = (
        edm.analyse(each, n=1) for each in (cases, cases.where(cases.index != cases.index[month], 0))
    )
    assert holed.settings["transform"] == "log" and holed.favours_edm == whole.favours_edm
    assert holed.comparison["mae"].min() == pytest.approx(whole.comparison["mae"].min(), rel=0.05)


# The verdict of a cross map


@pytest.mark.parametrize("E", [2, None])
@pytest.mark.parametrize("name", DIRECTED)
def test_a_link_is_supported_and_its_reverse_is_not(name, E):
    draw, lag = DIRECTED[name]
    data = draw(np.random.default_rng(0))
    assert edm.ccm(data, cause="x", effect="y", E=E, lag=lag, **QUICK).evidence == "supported"
    assert edm.ccm(data, cause="y", effect="x", E=E, **QUICK).evidence in ("doubtful", "unsupported")


def test_same_day_forcing_is_not_read_backwards():
    result = edm.ccm(
        edm.read_table(FILES / "same_day_forcing.csv"), cause="calls", effect="heat", E=2, **QUICK
    )
    assert (result.p_value, result.evidence) == (0.05, "doubtful") and "Plain correlation" in result.sentence


@pytest.mark.parametrize("E", [3, None])
def test_paramecium_and_didinium_drive_each_other(authors_data, E):
    data = from_r("paramecium_didinium.rda")
    for cause, effect in (("paramecium", "didinium"), ("didinium", "paramecium")):
        assert edm.ccm(data, cause=cause, effect=effect, E=E, rng=0).evidence == "supported"


@pytest.mark.parametrize("every", ["MS", "30D"])
def test_a_cause_that_is_only_a_season_is_untestable(every):
    (data,) = draws(Case(120, every=every), 1)
    data["x"] = np.sin(2 * np.pi * data.index.day_of_year / 365.25)
    result = edm.ccm(data, cause="x", effect="y", E=2, **QUICK)
    assert result.evidence == "untestable" and "almost nothing but its season" in result.sentence


def test_a_test_that_finds_nothing_says_when_a_season_has_weakened_it():
    (data,) = draws(CASES["Season, every 30 days"], 1)
    left, removed = (edm.ccm(data, cause="x", effect="y", E=2, remove=r, **QUICK) for r in (None, "season"))
    assert left.evidence == "unsupported" and left.sentence.endswith("try remove='season'.")
    assert "remove=" not in removed.sentence


def test_without_enough_surrogates_there_is_no_verdict():
    verdicts = [
        edm.ccm(edm.data.coupled(), cause="x", effect="y", n=n, samples=5).evidence for n in (0, 18, 19)
    ]
    assert verdicts == ["untestable", "untestable", "supported"]


def test_each_surrogate_cause_takes_its_own_best_E_and_tau():
    data = edm.data.coupled(80)
    link = {"cause": "y", "effect": "x", "samples": 1, "sizes": 20, "n": 19, "rng": 0}
    chosen = edm.ccm(data, E=[2, 3], tau=[1, 2], **link)
    each = [edm.ccm(data, E=E, tau=tau, **link) for E, tau in chosen.tried.index]
    assert (
        chosen.tried.tolist() == [one.rho for one in each]
        and chosen.rho == chosen.tried[chosen.E, chosen.tau]
    )
    stack = chosen.kind.stack(chosen.fit.space, ["y"], 3, 0)
    by_hand = [
        max(edm.ccm(data.assign(y=y), E=E, tau=tau, **link | {"n": 0}).rho for E, tau in chosen.tried.index)
        for y in stack.values["y"]
    ]
    scorers = [Scorer(Simplex(), one.fit.library) for one in each]
    np.testing.assert_allclose(null_skill(scorers, chosen.kind, 3, 0), by_hand)


def test_the_reverse_is_the_other_cross_map():
    there, back = (edm.ccm(edm.data.coupled(), cause=a, effect=b, E=3, lag=1, n=0) for a, b in ("xy", "yx"))
    assert there.reverse.rho == back.rho and there.reverse.cause == "y"


# Choosing


def test_each_surrogate_series_takes_its_own_best_E():
    series = edm.data.ricker(60, noise=0.3, obs_noise=0.2)
    scan = edm.scan_E(series)
    test = edm.nonlinearity_test(edm.embed(series, E=scan.best), n=19, rng=0)
    for i in range(5):
        mae = edm.scan_theta(edm.scan_E(test.surrogate(i)).fit.space).table["mae"]
        assert test.chosen[i] == pytest.approx(mae[0] - mae.min(), abs=1e-9)
    assert "allowing for the choice of E" in test.evidence
    np.testing.assert_array_equal(edm.nonlinearity_test(scan, n=19, rng=0).chosen, test.chosen)
    assert not len(edm.nonlinearity_test(edm.embed(series, E=scan.best + 1), n=19, rng=0).chosen)


def test_scan_tau_finds_the_delay_that_matters():
    values = list(np.random.default_rng(0).uniform(0.2, 0.8, 4))
    for _ in range(300):
        values.append(3.8 * values[-4] * (1 - values[-4]))  # The next value follows from x(t − 3).
    scan = edm.scan_tau(values, common=False)
    assert scan.best == 3 and scan.table.index.tolist() == list(range(1, 11))
    assert scan.table.loc[5, "rho"] == edm.simplex(edm.embed(values, E=2, tau=5)).skill.rho
    assert set(scan.nested().choices) == {3}


# The fair rival


@pytest.mark.parametrize("cv", [edm.LeaveOneOut("strict"), edm.Forward()], ids=str)
def test_the_best_order_rival_against_a_plain_loop(cv):
    x = edm.data.linear(90, ar=(0.3, 0.2, -0.6)).to_numpy()
    fit = edm.simplex(edm.embed(x, E=1), cv=cv)
    most = int(np.sqrt(fit.library.sizes().min()))

    def regression(t, order, deepest):
        rows = [
            s
            for s in range(deepest - 1, len(x) - 1)
            if s < t or (s > t + deepest and not fit.library.past_only)
        ]
        design = np.array([[1, *x[s - np.arange(order)]] for s in rows])
        slopes, squares, *_ = np.linalg.lstsq(design, x[np.array(rows) + 1], rcond=None)
        return slopes, len(rows) * np.log(squares[0]) + order * np.log(len(rows))

    for t, found in zip(fit.library.focal, fit.naive["best-order AR"], strict=True):
        order = min(t + 1, min(range(1, most + 1), key=lambda p, t=t: regression(t, p, most)[1]))
        assert found == pytest.approx(regression(t, order, order)[0] @ [1, *x[t - np.arange(order)]])


def test_multiview_does_not_beat_a_fair_rival():
    fit = edm.multiview(edm.data.driven_stock(), target="recruits", E=2)
    assert fit.baselines.loc["best-order AR", "mae"] < fit.skill.mae < fit.baselines.loc["linear AR", "mae"]


def test_unscaled_sites_each_get_a_rival_of_their_own():
    (data,) = draws(Case(80, sites=3, together=0), 1)
    data["y"] += 30 * data["site"].str[-1].astype(int)
    errors = edm.simplex(edm.embed(data, target="y", group="site", E=2)).baselines["mae"]
    assert errors["best-order AR"] < 0.95 * errors["linear AR"]
