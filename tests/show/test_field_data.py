"""What is shown of field data: sites, closed seasons, zeros, and the transforms that suit them."""

import math
import re

import numpy as np
import pandas as pd
import pytest

import edmviz as edm
from edmviz.app import sections
from edmviz.app.methods import methods
from edmviz.show.player.axes import about_the_data, is_logged
from edmviz.show.topics.analysis import checkup_picture
from edmviz.show.topics.fit import picture as fit_picture
from edmviz.show.topics.scan.picture import LINEAR, baseline_curves, overview

SCALES = [
    {"transform": "log1p"},
    {"transform": "sqrt"},
    {"transform": "log", "zeros": 0.5},
    {"scale": "group"},
    {"scale": "group", "transform": "sqrt", "remove": "season"},
    {"scale": "group", "transform": "log_diff", "zeros": 0.5},
]


def sites(names=("big", "mid", "small")):
    """Five years of monthly counts, with zeros, at sites of unequal size. The group travels with the table."""
    random, dates = np.random.default_rng(0), pd.date_range("2010-01-01", periods=60, freq="MS")
    season = np.sin(np.arange(60) * np.pi / 6)
    tables = [
        pd.DataFrame({"site": name, "n": random.poisson(np.exp(season) * 40 / (1 + 4 * i**2))}, dates)
        for i, name in enumerate(names)
    ]
    table = pd.concat(tables)
    table["temp"] = random.normal(size=len(table))
    table.attrs["group"] = "site"
    return table


def summers():
    """May to October of twelve years, with one July missed."""
    dates = pd.date_range("2000-01-01", periods=144, freq="MS")
    series = pd.Series(np.random.default_rng(0).uniform(1, 2, 144), dates, name="chl")
    return series[dates.month.isin(range(5, 11))].drop(pd.Timestamp("2003-07-01"))


def worked_out(line):
    """The value of the arithmetic in 'name = arithmetic = answer', and the answer."""
    _, arithmetic, answer = line.replace("−", "-").replace(",", "").split(" = ")
    python = arithmetic.replace("×", "*").replace("²", "**2").replace(";", ",")
    return eval(python, {"exp": math.exp}), float(answer)


@pytest.mark.parametrize("options", SCALES)
@pytest.mark.parametrize("method", [edm.simplex, edm.gp])
def test_the_way_back_to_the_users_units_adds_up(options, method):
    fit, t = method(edm.embed(sites(), target="n", E=2, **options)), ("mid", "2013-03-01")
    page = edm.explain(fit, t)
    (step,) = (each for each in page.equations if each.name == "Your units")
    assert worked_out(step.lines[0]) == pytest.approx([fit.trace(t).predicted] * 2, rel=3e-3)
    assert ("× the group’s SD + its" in step.formula) == ("scale" in options)
    assert ("a zero counts as 0.5" in page.words) == ("zeros" in options)
    assert "Back in your own units" in page.words


@pytest.mark.parametrize("transform", ["sqrt", "log1p"])
def test_a_prediction_below_zero_is_a_count_of_none(transform):
    page = edm.explain(edm.smap(edm.embed([9, 0] * 9 + [30], E=1, transform=transform), theta=0))
    assert worked_out(page.equations[-1].lines[0]) == (0, 0) and "max(0; " in page.equations[-1].formula


def test_times_closed_in_other_groups_are_explained_and_marked():
    space, t = edm.embed(sites(), target="n", E=2), ("big", "2010-06-01")
    assert "6 more go from the same times in the others" in edm.explain(edm.simplex(space), t).words
    short = edm.embed(sites().groupby("site").head(7), target="n", E=1)
    scene = edm.explorers.Library(short, t=("big", "2010-03-01")).current
    assert scene.panels[1]["a closed time, in another group"].ids == [9, 10, 16, 17]


@pytest.mark.parametrize("options", SCALES)
def test_baselines_on_the_modelled_scale(options):
    scan = edm.scan_E(sites(), target="n", E=[2], on="transformed", **options)
    space, focal = scan.fit.space, scan.fit.library.focal
    curves = baseline_curves(scan, "mae")
    if "remove" in options:
        assert curves["season alone"] == pytest.approx([np.abs(space.y[focal]).mean()], rel=1e-2)
    else:
        latest = 0 if "diff" in options.get("transform", "") else space.X[focal, 0]
        assert curves["last value"] == pytest.approx([np.abs(space.y[focal] - latest).mean()])
    assert len(edm.explore(scan).current.panels) == 4


def test_a_scan_of_tau_and_the_better_autoregression():
    scan = edm.scan_tau(edm.data.lynx(), transform="log", tau=[1, 2, 3], common=False)
    errors = overview(scan).panels[1]
    assert errors.x.label.startswith("τ") and errors["skill"].y.tolist() == scan.table["mae"].tolist()
    better = [fit.baselines["mae"][["linear AR", "best-order AR"]].min() for fit in scan.fits.values()]
    assert errors[LINEAR].y == pytest.approx(better)
    assert edm.explore(scan).set(tau=3).current.caption.startswith("At τ = 3 ")


def test_a_scan_of_horizons_on_both_sides_of_zero():
    assert len(baseline_curves(edm.scan_horizon(edm.data.lynx(), E=2, horizon=[-3, 1]), "mae")[LINEAR]) == 2


@pytest.mark.parametrize(
    ("options", "notes"),
    [
        ({"transform": "sqrt"}, ["√n is the square root of n."]),
        ({"transform": "log1p"}, ["log(1+n) is the log of 1 plus n."]),
        (
            {"transform": "log", "zeros": 0.5},
            ["Values are on a log scale.", "A zero counts as 0.500 before the log."],
        ),
        ({"scale": "group"}, ["n′ is n, standardised in each group."]),
    ],
)
def test_stories_say_what_was_done(options, notes):
    space = edm.embed(sites(), target="n", E=2, **options)
    assert about_the_data(space) == notes
    for subject in (space, edm.simplex(space)):
        assert set(notes) <= set(edm.animate(subject).notes)


def test_standardised_logs_are_not_drawn_as_counts():
    assert not is_logged(edm.embed(sites(), target="n", E=2, transform="log", zeros=1, scale="group"), "n")


def test_the_check_up_knows_a_closed_season_from_a_gap():
    record, *_, season = checkup_picture.overview(edm.checkup(summers())).panels
    assert record["excluded"].x == pytest.approx([2003.5], abs=0.01)
    months = season["data"].x[~np.isnan(season["data"].y)]
    assert months == pytest.approx(summers().index.month) and season.x.ticks[7] == "Jul"


def test_the_check_up_folds_by_date():
    dates = pd.date_range("2000-03-01", periods=240, freq="30D")
    series = pd.Series(np.random.default_rng(0).normal(size=240), dates)
    season = checkup_picture.overview(edm.checkup(series)).panels[-1]
    assert (season["data"].x - 1) / 12 == pytest.approx((dates.day_of_year - 1) / 365.25, abs=0.005)


@pytest.mark.parametrize("steps", [1, 7])
def test_forecasts_stand_at_their_real_times(steps):
    fit = edm.simplex(edm.embed(summers(), E=1))
    table, panel = fit.forecast(steps), fit_picture.overview(fit, steps=steps).panels[0]
    assert panel["prediction"].x == pytest.approx(table.index.year + (table.index.month - 1) / 12, abs=0.01)
    assert panel["prediction"].y.tolist() == table["predicted"].tolist()
    bands = [mark.x for mark in panel.marks if mark.kind == "band"]
    assert all(2012.25 < x.min() < x.max() < min(x.min() + 0.5, panel.x.limits[1]) for x in bands)


def test_each_group_has_its_own_forecast_panel():
    fit = edm.simplex(edm.embed(sites("abcdefg"), target="n", E=2, scale="group"))
    scene, table = fit_picture.overview(fit, steps=2), fit.forecast(2)
    for name, panel in zip("abcdefg", scene.panels, strict=False):
        assert panel.title.startswith(f"{name}: ") and panel.folded == (name == "g")
        assert panel["prediction"].y.tolist() == table.loc[name, "predicted"].tolist()
        assert panel["prediction"].x == pytest.approx([2015, 2015 + 1 / 12], abs=0.01)
    assert scene.caption.endswith("The first 6 of 7 groups are shown.")


def test_explorers_take_a_time_column_and_a_travelling_group():
    table = sites().rename_axis("visit").reset_index()
    explorer = edm.explorers.CrossMapping(table, time="visit", samples=5)
    assert explorer.fit().skill.n == 3 * 59 and explorer.current.caption.startswith("Could n drive temp?")
    assert len(edm.explorers.ShadowManifold(table, time="visit").timeline.groups) == 3
    with pytest.raises(edm.DataError, match="one stock or site"):
        edm.explorers.Mirage(table, time="visit")
    one = table[table["site"] == "big"].sample(frac=1, random_state=0).reset_index(drop=True)
    assert edm.explorers.Mirage(one, time="visit").settings["t"] in sites().index
    assert edm.explorers.DataCobweb(one, target="n", time="visit").settings["t"] == pd.Timestamp("2014-11-01")


def test_the_report_says_what_was_done_and_how_each_group_fared():
    result = edm.analyse(sites(), target="n", transform="sqrt", n=19)
    said = methods(result)
    assert "square-root-transformed, seasonally adjusted and standardised within each group." in said
    assert f"against 19 {result.nonlinearity.kind} (p" in said and "3 groups (site)" in said
    cells = re.findall(r">([^<>]+)</t[hd]>", sections.SECTIONS["Held-out skill"](result))
    row = cells[cells.index("small") :]
    assert float(row[2]) == pytest.approx(result.fit.by_group.loc["small", "mae"], rel=5e-3)


def test_the_report_says_what_a_zero_counted_as():
    lynx = edm.data.lynx().astype(float)
    lynx.iloc[5] = 0
    assert "log-transformed (with zeros counted as 22.5)" in methods(edm.analyse(lynx, n=19))
