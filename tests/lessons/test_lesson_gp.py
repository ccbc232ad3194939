"""The Gaussian process's explanation, pictures and explorers, and what the lesson says about them."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import edmviz as edm
from edmviz.exercises import gp as exercises
from edmviz.exercises.question import Right
from edmviz.exercises.scoreboard import scoreboard
from edmviz.explorers import GaussianProcess, ThreeMethods
from edmviz.show.render import plotly
from edmviz.show.topics.gp import picture as pictures

pytestmark = pytest.mark.filterwarnings("ignore::edmviz.DataWarning")
N = edm.data.ricker(T=40, noise=0.1)
SPACE = edm.embed(N, E=1)


def worked(line):
    """The value of the middle of 'name = arithmetic = answer'."""
    text = line.split(" = ")[1].translate(str.maketrans({"×": "*", "−": "-", ",": "", "[": "(", "]": ")"}))
    return eval(text.replace("√", "sqrt"), {"sqrt": np.sqrt, "exp": np.exp})


def check_page(fit, t):
    page, trace = edm.explain(fit, t=t), fit.trace(t)
    steps = {equation.name: equation.lines for equation in page.equations}
    assert worked(steps["Prediction"][0]) == pytest.approx(trace.prediction, rel=2e-3, abs=2e-3)
    assert worked(steps["Uncertainty"][0]) == pytest.approx(trace.sd, rel=2e-3)
    if "Your units" in steps:
        assert worked(steps["Your units"][0]) == pytest.approx(trace.predicted, rel=3e-3)
    (phi, signal, noise), X = trace.posterior.hyper, fit.space.X / trace.posterior.units.size[:-1]
    C = np.exp(-((X[trace.rows, None] - X[trace.rows]) ** 2) @ phi)
    k = np.exp(-((X[trace.rows] - X[trace.row]) ** 2) @ phi)
    np.testing.assert_allclose(
        np.linalg.solve(C + np.eye(len(k)) * noise / signal, k), trace.weights, atol=1e-7
    )
    curve, star = page.scene.panels[0]["mean"], page.scene.panels[0]["prediction"]
    assert np.interp(star.x, curve.x, curve.y) == pytest.approx(
        trace.prediction, abs=0.01 * np.nanstd(fit.space.y)
    )


def errors(explorer, **settings):
    """ThreeMethods' bars: simplex, S-map, GP, mean, last value, linear AR."""
    return explorer.set(**settings).current.panels[-1]["note"].y


@pytest.mark.parametrize("cv", [edm.LeaveOneOut(), edm.Forward()], ids=str)
def test_the_stated_equations_give_the_prediction(cv):
    fit = edm.gp(edm.embed(N, E=3, transform="log_diff"), cv=cv)
    check_page(fit, 30)
    assert "not been observed" in str(edm.explain(fit))


@pytest.mark.parametrize("as_published", [False, True])
@pytest.mark.parametrize("transform", [None, "log", "type1", "type2"])
def test_a_fishery_opens(transform, as_published):
    data = edm.data.harvested(system="prey-predator")
    fit = edm.fishery(data, index="index", catch="catch", E=2, transform=transform, as_published=as_published)
    check_page(fit, 20)
    assert ("starts from zero" in str(edm.explain(fit))) == as_published


def test_from_the_prior_to_the_fit():
    fit = edm.gp(SPACE)
    explorer = edm.explore(fit, points=0)
    panel = explorer.current.panels[0]
    assert not panel["data"].x.size and panel["mean"].y == pytest.approx(N.iloc[1:].mean())
    width = np.ptp(panel["interval"].y, axis=1)
    for points in (1, 3, 39):
        after = explorer.set(points=points).current.panels[0]
        assert after["data"].x.tolist() == N.iloc[:points].tolist()
        assert (after.x, after.y) == (panel.x, panel.y)
        assert (np.ptp(after["interval"].y, axis=1) <= width + 1e-9).all()
        width = np.ptp(after["interval"].y, axis=1)
    mean, sd = fit.posterior.mean_and_sd(after["mean"].x[:, None])
    np.testing.assert_allclose(after["interval"].y.T, [mean - 1.64485 * sd, mean + 1.64485 * sd], atol=1e-4)
    assert width[-1] > 5 * width.min() and mean[-1] > mean.min() + 0.5
    assert fit.posterior.mean_and_sd(np.array([[3 * N.max()]]))[0] == pytest.approx(
        N.iloc[1:].mean(), abs=0.01
    )


def test_plausible_curves_have_the_posteriors_spread(monkeypatch):
    monkeypatch.setattr(pictures, "DRAWS", 4000)
    model = edm.gp(SPACE).posterior
    view = pictures.Slice(SPACE, model, np.arange(39), 0, 0)
    spread = np.sqrt(view.curve[1] ** 2 - pictures.noise_sd(model) ** 2)
    np.testing.assert_allclose(view.draws().std(axis=0), spread, rtol=0.05)


def test_what_the_sliders_do():
    explorer, fit = GaussianProcess(), edm.gp(SPACE)

    def said(**settings):
        found = re.findall(r"\d\.\d+", explorer.set(**settings).current.caption)
        return [round(float(each), 2) for each in found]

    assert said() == [0.2, 0.11, 0.14, 0.52] and explorer.current.panels[1].title.endswith("scale of 0.66")
    assert said(length=0.1, noise=0.1) == [0.02, 0.03, 0.56, 0.52]
    assert said(length=10, noise=1)[2] > 0.5
    assert N.iloc[:-1].std() / np.sqrt(fit.phi.item()) == pytest.approx(0.66, abs=0.005)
    error, predicted = (fit.table["observed"] - fit.table["predicted"]).abs() / fit.sd, fit.table["predicted"]
    assert error[predicted < 0.2].max() < 0.5 and (error[predicted > 2] > pictures.Z).mean() > 0.3
    assert (edm.gp(edm.embed(N, E=4, transform="log")).phi > 0.01).tolist() == [True, False, False, False]
    assert edm.gp(edm.embed(N, E=4)).phi.iloc[1] > 0.1


def test_a_slice_passes_through_its_state():
    fit = edm.gp(edm.embed(edm.data.salmon(), E=6, transform="log"))
    explorer = edm.explore(fit)
    before = explorer.current.panels[0]
    assert before.x.label == "log N(t−3)"
    explorer.clicked(49)
    panel, state = explorer.current.panels[0], fit.space.X[[49]]
    assert explorer.settings["t"] == 50 and np.abs(panel["mean"].y - before["mean"].y).max() > 0.2
    on_curve = np.interp(state[0, 3], panel["mean"].x, panel["mean"].y)
    assert on_curve == pytest.approx(fit.posterior.mean_and_sd(state)[0].item(), abs=0.01)
    assert panel["data"].ids[panel["data"].size.argmax()] == 49
    np.testing.assert_allclose(explorer.current.panels[1]["note"].y, fit.phi)
    for along in (1, 2):
        assert np.ptp(explorer.set(along=along).current.panels[0]["mean"].y) < 1e-3


def test_on_past_data_alone_the_salmon_fit_just_loses():
    fit = edm.gp(edm.embed(edm.data.salmon(), E=6, transform="log"), cv=edm.Forward())
    assert 1 < fit.skill.mae / fit.baselines.loc["linear AR", "mae"] < 1.05
    flattered = edm.gp(fit.space)
    assert flattered.skill.mae < flattered.baselines["mae"].min()


def test_three_methods_on_the_stock():
    explorer, cv = ThreeMethods(), edm.Forward(22)
    space = edm.embed(N, E=4)
    fits = edm.simplex(space, cv=cv), edm.scan_theta(space, by="mae").nested(cv=cv), edm.gp(space, cv=cv)
    np.testing.assert_allclose(
        errors(explorer), [*(fit.skill.mae for fit in fits), *fits[0].baselines["mae"]]
    )
    few, many = errors(explorer, E=1), errors(explorer, E=6)
    assert few[4] == many[4], "every E is scored on the same times"
    assert few[:3].argmax() == 2 and many[:3].argmin() == 2
    assert np.round(many[:3] / few[:3]).tolist() == [4, 3, 1]
    for E in range(1, 7):
        assert (errors(explorer, E=E, test="leave-one-out") < errors(explorer, test="past data only"))[
            :3
        ].all()


def test_no_prediction_leaves_its_panel():
    explorer = ThreeMethods()
    for test in explorer._offered("test"):
        for E in explorer._offered("E"):
            *misses, _ = explorer.set(E=E, test=test).current.panels
            assert len({panel.y.limits for panel in misses}) == 1
            for panel in misses:
                for mark in (panel["data"], panel["predicted"]):
                    assert panel.x.limits[0] < mark.x.min() and mark.x.max() < panel.x.limits[1]
                    assert panel.y.limits[0] < mark.y.min() and mark.y.max() < panel.y.limits[1]


def test_the_curve_that_fits_best_is_not_the_one_that_forecasts_best():
    fitted, held_out = {}, {}
    for name in exercises.CURVES:
        _, fitted[name], held_out[name], _ = map(
            float, re.findall(r"\d\.\d+", exercises.candidate(name).caption)
        )
    assert min(fitted, key=fitted.get) == "A" and min(held_out, key=held_out.get) == "C"
    choices = exercises.which_curve.choices.items()
    assert [text[0] for text, feedback in choices if isinstance(feedback, Right)] == ["C"]


def test_the_lynx_win_has_too_few_cycles_to_rule_out_luck():
    fit = edm.gp(edm.embed(edm.data.lynx(), E=6, transform="log"), cv=edm.Forward())
    assert scoreboard(fit.ahead(3)).p_value > 0.05


OWN = {
    "array": (N.to_numpy(), {"E": 2}),
    "short": (N.iloc[:10], {"E": 1}),
    "gaps": (N.drop([5, 11]), {"E": 2, "transform": "diff"}),
    "dates": (edm.data.el_nino().iloc[:40], {"E": 2}),
    "groups": (
        pd.concat([N.iloc[:18].to_frame().assign(g="a"), N.iloc[18:].to_frame().assign(g="b")]),
        {"E": 2, "group": "g"},
    ),
    "drivers": (
        pd.DataFrame({"$a <b>": N, "sst": edm.data.linear(T=40)}),
        {"target": "$a <b>", "lags": {"$a <b>": [0], "sst": [0, 1]}},
    ),
}


@pytest.mark.parametrize("kind", [GaussianProcess, ThreeMethods])
@pytest.mark.parametrize("name", OWN)
def test_a_series_of_your_own(kind, name):
    data, options = OWN[name]
    scene = kind(data, **options).current
    json.dumps(plotly.figure(scene), allow_nan=False)
    outcomes = edm.embed(data, **options).table.dropna().iloc[:, -1]
    drawn = scene.panels[0]["data"].y
    if kind is GaussianProcess:
        np.testing.assert_allclose(np.sort(drawn), np.sort(outcomes))
    else:
        assert scene.caption.startswith(f"{len(drawn)} predictions")
        assert np.isin(drawn, outcomes).all()


@pytest.mark.parametrize("kind", [GaussianProcess, ThreeMethods])
def test_bad_input(kind):
    with pytest.raises(edm.DataError, match="too short"):
        kind(N.iloc[:6], E=2)
    with pytest.raises(edm.DataError, match="limited to 2,000"):
        kind(edm.data.linear(T=2100), E=1)
    with pytest.raises(edm.DataError, match="already embedded"):
        kind(SPACE, E=2)
