"""The library and scan pictures, and what the lesson on the library and E says of them."""

import json

import numpy as np
import pandas as pd
import pytest

import edmviz as edm
from edmviz.core.library import Reason
from edmviz.exercises import library as exercises
from edmviz.explorers import ChooseE, Library
from edmviz.show.render import plotly
from edmviz.show.topics.library.picture import LINES, matrix_rows
from edmviz.show.topics.scan.picture import overview

N = edm.data.salmon()
GAPPY = edm.data.lynx().drop([1830, 1831, 1900])
STOCKS = pd.concat([edm.data.ricker(30, x0=x0).to_frame().assign(stock=f"s{x0}") for x0 in (0.3, 0.5)])
OWN_DATA = {
    "array": (N.to_numpy(), {}),
    "short": (N.iloc[:12], {}),
    "gaps": (GAPPY, {"transform": "log_diff"}),
    "dates": (edm.data.el_nino().iloc[:120], {"remove": "season"}),
    "groups": (STOCKS, {"group": "stock"}),
    "odd name and units": ((N * 1e9).rename("<b>$cod (t)$"), {"tau": 2, "horizon": 2, "transform": "diff"}),
}


def sizes(explorer):
    return explorer.current.panels[0]["library"].values


def marked(explorer, reason):
    return [explorer.space.timeline.label(row) for row in explorer.current.panels[1][reason].ids]


@pytest.mark.parametrize("T", [25, 50, 100])
def test_counted_sizes_follow_equation_11(T):
    t, E = np.arange(1, T + 1)[:, None], np.arange(1, 11)
    formula = np.where(t <= T - E - 2, T - 2 * (E + 1), t - E)
    np.testing.assert_array_equal(sizes(Library(T=T)), np.where((t >= E) & (t <= T - 2), formula, np.nan))


def test_every_rule_counts_the_library_of_a_really_shorter_series():
    explorer, space = (
        Library(GAPPY, E=3, transform="diff", T=40),
        edm.embed(GAPPY[:38], E=3, transform="diff"),
    )
    for cv in explorer._offered("cv"):
        explorer.set(cv=cv)
        for t in explorer._offered("t"):
            assert sizes(explorer)[t - 1821, 2] == len(space.library(t, cv=cv))


def test_the_matrix_marks_each_row_and_the_predicted_value():
    explorer = Library(N, E=3, transform="diff", T=50, t=20, cv=edm.LeaveOneOut("strict"))
    assert marked(explorer, Reason.NO_LAGS) == [1, 2, 3]
    assert marked(explorer, Reason.FOCAL) == [20]
    assert marked(explorer, Reason.TARGET) == [21, 22, 23]
    assert marked(explorer, Reason.DERIVED) == [24]
    assert marked(explorer, Reason.NO_OUTCOME) == [50]
    matrix = explorer.current.panels[1]
    cells, boxes = matrix["cells"], matrix["truth"]
    text = dict(zip(zip(cells.x, cells.y, strict=True), cells.text, strict=True))
    boxed = [text[round(x), round(y)] for x, y in zip(boxes.x[::6], boxes.y[::6], strict=True)]
    assert boxed == [f"{N[21] - N[20]:.2f}".replace("-", "−")] * 4
    explorer.clicked(24)
    assert explorer.settings["t"] == 25


def test_the_matrix_always_shows_the_focal_row_and_both_ends():
    for T in (5, LINES, LINES + 1, 60):
        for focal in range(T):
            rows = matrix_rows(T, focal)
            assert len(rows) == min(T, LINES) and {0, focal, T - 1} <= set(rows)
            assert (np.diff(rows[rows >= 0]) > 0).all()


@pytest.mark.parametrize("kind", [Library, ChooseE])
@pytest.mark.parametrize("name", OWN_DATA)
def test_own_data_at_the_extremes(kind, name):
    data, options = OWN_DATA[name]
    explorer = kind(data, **options)
    for end in (-1, 0):
        for control in explorer.controls:
            value = explorer._offered(control)[end]
            assert explorer.set(**{control: value}).settings[control] == value
            assert not explorer.message.value
            json.dumps(plotly.figure(explorer.current), allow_nan=False)


def test_a_space_of_several_columns_has_no_E_to_vary():
    space = edm.embed(edm.data.lorenz(60), target="x", lags={"x": [0, 1], "y": [0]})
    explorer = edm.explore(space, cv=edm.KFold(4))
    assert "E" not in explorer.controls and sizes(explorer).shape == (60, 1)
    assert Reason.FOLD in explorer.current.caption


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Library(T=500), "T must be from"),
        (lambda: Library(t=1), "cannot be a focal time"),
        (lambda: Library(t=49), "Try t=48"),
        (lambda: Library(cv="strict"), "cv must be"),
        (lambda: Library(edm.embed(N, E=2), E=3), "already a state space"),
        (lambda: ChooseE(edm.scan_E(N), E=3), "already a scan"),
        (lambda: ChooseE(edm.embed(N, E=2)), "Give the series"),
        (lambda: ChooseE([1.0] * 20), "constant"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(edm.DataError, match=message):
        make()


def test_a_scan_is_drawn_with_baselines_on_its_own_times():
    scan = edm.scan_E(N, transform="diff", common=False)
    rho, mae = overview(scan).panels
    np.testing.assert_allclose(rho["skill"].y, scan.table["rho"])
    for name in ("mean", "last value"):
        np.testing.assert_allclose(mae[name].y, [fit.baselines["mae"][name] for fit in scan.fits.values()])
    assert "mean" not in [mark.key for mark in rho.marks]


def test_baselines_on_the_modelled_scale():
    scan = edm.scan_E(N, E=2, transform="log_diff", on="transformed")
    no_change = scan.fit.transformed.table["observed"].abs().mean()
    assert overview(scan).panels[1]["last value"].y == pytest.approx([no_change])


def test_choosing_E_keeps_its_axes_and_follows_a_click():
    explorer = ChooseE()
    axes = [(panel.x, panel.y) for panel in explorer.current.panels]
    explorer.clicked(0)
    assert explorer.settings["E"] == 1 and explorer.current.panels[1].title.startswith("E = 1:")
    assert [(panel.x, panel.y) for panel in explorer.current.panels] == axes


def test_what_the_lesson_says_of_library_sizes():
    explorer = Library(N, E=3, transform="diff", T=50, t=20)
    assert list(sizes(explorer)[19, [1, 2, 7]]) == [44, 42, 32]
    assert np.nanmin(sizes(explorer.set(T=25))[:, 7]) == 7


def test_what_the_lesson_says_of_skill():
    explorer = ChooseE()
    changes = explorer.current.panels[2]
    assert 0 < changes["skill"].y[3] - changes["mean"].y[3] < 0.05
    errors = explorer.set(by="mae").current.panels[0]
    best = np.min([errors[name].y for name in ("mean", "last value", "best linear AR")], axis=0)
    assert list(errors["skill"].x[errors["skill"].y < best]) == [4]

    errors = edm.explore(edm.scan_horizon(edm.data.logistic(), E=1)).set(by="mae").current.panels[0]
    assert 0.85 < errors["skill"].y[-1] / errors["mean"].y[-1] < 1

    lynx = edm.scan_E(edm.data.lynx(), transform="log")
    assert lynx.best == 10 and np.ptp(lynx.table["rho"].loc[3:]) < 0.03
    nested = lynx.nested()
    assert (round(nested.skill.mae), round(nested.baselines["mae"]["linear AR"])) == (596, 522)


def test_the_exercise_gives_the_interval_that_forecast_does():
    fit = edm.simplex(edm.embed(N, E=4))
    errors, forecast = (fit.table["predicted"] - fit.table["observed"]).to_numpy(), fit.forecast().iloc[0]
    assert exercises.ranked_errors.solution(errors, 0.9) == pytest.approx(forecast.upper - forecast.predicted)


def test_a_scan_of_theta_is_drawn_and_explored():
    scan = edm.scan_theta(edm.embed(edm.data.ricker(50), E=1))
    assert overview(scan).panels[0].x.label.startswith("θ")
    explorer = edm.explore(scan).set(theta=0)
    assert list(explorer.controls) == ["theta", "by"]
    assert explorer.current.panels[1].title.startswith("θ = 0:")
