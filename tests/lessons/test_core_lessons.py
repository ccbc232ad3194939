"""What the tour and the core lessons say, where no cell prints it."""

import numpy as np
import pandas as pd
import pytest

import edmviz as edm
from edmviz.exercises import winning
from edmviz.exercises.scoreboard import scoreboard

LYNX = edm.data.lynx()


def gain(series, cv=None, **options):
    return scoreboard(edm.simplex(edm.embed(series, **options), cv=cv or edm.Forward())).gain


@pytest.mark.parametrize("transform", [None, "sqrt", "log"])
@pytest.mark.parametrize("E", [2, 3, 4])
def test_simplex_wins_on_the_lynx_three_years_ahead_and_loses_one_year_ahead(E, transform):
    assert gain(LYNX, E=E, transform=transform, horizon=3) > 0.05
    assert gain(LYNX, E=E, transform=transform) < -0.05


def test_the_neighbours_of_1886_follow_peaks_and_1904_is_out_of_reach():
    fit = edm.simplex(edm.embed(LYNX, E=2), cv=edm.Forward())
    assert all(LYNX[year] < LYNX[year - 1] > 2500 for year in fit.trace(1886).neighbours)
    assert max(fit.trace(1886).neighbours) < 1866
    peak, quiet = fit.trace(1903), fit.trace(1910)
    assert peak.outcomes.max() < LYNX[1904] == LYNX.max()
    assert quiet.distances[0] < peak.distances[0] / 3
    assert abs(quiet.predicted - quiet.observed) < abs(peak.predicted - peak.observed) / 3


@pytest.mark.usefixtures("authors_data")
def test_simplex_leads_in_two_cages_of_blowflies_and_trails_in_two():
    gains = {
        cage: gain(edm.data.blowflies(cage), E=4, tau=2, transform="sqrt", horizon=4) for cage in range(1, 5)
    }
    assert gains[3] > gains[2] > 0.05 and max(gains[1], gains[4]) < -0.2


def test_a_gap_in_the_chaotic_population_grows_tenfold_in_five_years():
    values = edm.data.logistic(T=20_000, r=3.9, x0=0.2).to_numpy()
    growth = np.exp(np.log(np.abs(3.9 * (1 - 2 * values))).mean())
    assert round(growth, 1) == 1.6 and 9 < growth**5 < 13


def test_the_scoreboard_against_a_loop_of_regressions():
    """The best regression can be no worse than any one of them, and the other two rivals are exact."""
    board = scoreboard(edm.simplex(edm.embed(LYNX, E=2), cv=edm.Forward(1880)))
    years = range(1880, 1934)
    for forward, back in [(lambda x: x, lambda x: x), (np.sqrt, np.square), (np.log, np.exp)]:
        x, misses = forward(LYNX), []
        for year in years:
            rows = [[1, x[t], x[t - 1]] for t in range(1822, year)]
            slopes = np.linalg.lstsq(rows, x.loc[1823:year])[0]
            misses.append(abs(back(slopes @ [1, x[year], x[year - 1]]) - LYNX[year + 1]))
        assert board.errors["best regression"] <= np.mean(misses) + 1e-6
    assert board.errors["last value"] == pytest.approx(np.mean([abs(LYNX[t + 1] - LYNX[t]) for t in years]))
    assert board.gain == pytest.approx(1 - board.fit.skill.mae / min(board.errors.values()))


@pytest.mark.parametrize(
    ("series", "finding", "title"),
    [
        (edm.data.logistic(r=2), "Simplex ties with the", "A tie"),
        (edm.data.logistic(r=3.2), "Simplex ties with the best regression", "A tie"),
        (np.arange(60.0), "Simplex misses, and the best regression is exact", "Simplex loses"),
    ],
)
def test_the_scoreboard_takes_no_share_of_an_error_that_is_only_rounding(series, finding, title):
    board = scoreboard(edm.simplex(edm.embed(series, E=1), cv=edm.Forward()))
    assert repr(board).startswith(finding) and board.scene.panels[1].title == title


def test_the_scoreboard_lets_the_regression_know_the_season():
    months = pd.period_range("1990-01", periods=96, freq="M")
    season = np.tile(np.random.default_rng(0).normal(0, 5, 12), 8)
    series = pd.Series(season + edm.data.linear(96, ar=0, noise=0.1).to_numpy(), months)
    board = scoreboard(edm.simplex(edm.embed(series, E=2), cv=edm.Forward()))
    assert board.errors["best regression"] < 0.15 < board.fit.baselines["mae"].min()


def test_a_cell_of_the_map_is_what_its_contests_give():
    gains = [winning.contest("cycling", years=25, error=0.1, rng=i).gain for i in range(40)]
    assert np.median(gains) == pytest.approx(winning.gains()["cycling", 25, 0.1], abs=0.002)


def test_what_the_lesson_reads_from_the_map():
    gains = winning.gains()
    assert len(gains) * 40 == 3000
    assert gains["steady"].between(-0.1, 0).all()
    clear = gains["cycling"][gains["cycling"] >= 0.05].reset_index()
    assert clear["years"].min() == 25 and clear["error"].max() == 0.1
    assert gains["chaotic", 15, 0.2] > 0.25 and gains["chaotic", 200, 0.6] < gains["chaotic", 25, 0.0]
    assert gains["chaotic"].xs(0.6, level="error").is_monotonic_increasing
