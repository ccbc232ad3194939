"""The attractor and shadow manifold explorers, and what their lesson claims."""

import json

import numpy as np
import pandas as pd
import pytest

import edmviz as edm
from edmviz.explorers import Attractor, DataCobweb, ShadowManifold
from edmviz.show.render import plotly

N = edm.data.salmon()
AWKWARD = {
    "array": N.to_numpy(),
    "short": [3, 1, 4, 1, 5, 9, 2],
    "gaps": N.drop([5, 6, 40]).mask(lambda n: n.index == 98),
    "months": edm.data.el_nino().iloc[:90],
    "dates": pd.Series(N.to_numpy(), pd.date_range("2001-01-01", periods=100), name="<b>$Y$"),
    "long": edm.data.linear(6000),
}


@pytest.mark.parametrize("series", AWKWARD.values(), ids=AWKWARD)
@pytest.mark.parametrize("kind", [Attractor, DataCobweb, ShadowManifold])
def test_any_series(kind, series):
    explorer = kind(series)
    for end in (0, -1):
        for name in explorer.controls:
            value = explorer._offered(name)[end]
            assert explorer.set(**{name: value}).settings[name] == value
        assert not explorer.message.value
        assert "nan" not in explorer.current.caption
        assert max(mark.x.size for panel in explorer.current.panels for mark in panel.marks) <= 2000
        json.dumps(plotly.figure(explorer.current), allow_nan=False)


@pytest.mark.parametrize("series", [[1, 2], [4] * 20, ["a", "b", "c", "d"], "file.csv", []])
@pytest.mark.parametrize("kind", [Attractor, DataCobweb, ShadowManifold])
def test_bad_series(kind, series):
    with pytest.raises(edm.DataError):
        kind(series)


def test_panels_show_only_what_is_known():
    a, b, c, d, e, _ = Attractor(N, t=34).current.panels
    Y = N.shift(-1) - N
    np.testing.assert_allclose(a["data"].y, N.loc[:34])
    np.testing.assert_allclose(c["column"].y, Y.loc[:33])
    np.testing.assert_allclose([b["focal"].x, b["focal"].y], [[N[33]], [N[34]]])
    np.testing.assert_allclose([e["focal"].x, e["focal"].y, e["focal"].z], [[Y[31]], [Y[32]], [Y[33]]])
    np.testing.assert_allclose([d["move"].x, d["move"].y], [Y[[31, 32, 32]], Y[[32, 32, 33]]])


def test_a_move_sends_only_what_moved():
    explorer = Attractor()
    explorer.clicked(49)
    assert explorer.settings["t"] == 50
    assert not any(explorer.plot.patch["panels"][5]["data"])
    assert len(json.dumps(explorer.plot.patch)) < 30_000


def test_no_path_joins_two_groups():
    frame = pd.concat([N.iloc[:20].to_frame().assign(stock=name) for name in "AB"])
    a, b, *_ = Attractor(frame, group="stock", t=("B", 2)).current.panels
    assert np.isnan(a["data"].y[20])
    assert np.isfinite(b["move"].x + b["move"].y).sum() == 1


def test_panel_f_is_the_fit_on_forward_differences():
    panel = Attractor().current.panels[5]
    assert panel.title == "(f) For E = 2, 3, 4, 5, 6: ρ = 0.37, 0.46, 0.61, 0.58, 0.60"
    assert panel["predicted"].label == "E = 4"
    with pytest.warns(edm.DataWarning):
        table = edm.simplex(edm.embed(N, E=3, transform="forward_diff")).transformed.table
    np.testing.assert_allclose(np.column_stack([panel["E=3"].x, panel["E=3"].y]), table)


def test_the_empty_corner_and_the_lone_point():
    points = Attractor().current.panels[3]["data"]
    assert not ((points.x < -1.5) & (points.y < -1.5)).any()
    assert ((points.x > 3) & (points.y > 0)).sum() == 1


@pytest.mark.parametrize(
    ("settings", "share"), [({}, 11), ({"E": 1}, 37), ({"noise": 0.3}, 23), ({"noise": 0.3, "tau": 1}, 39)]
)
def test_true_distance_of_the_shadows_neighbours(settings, share):
    assert f" {share}% as far" in ShadowManifold(t=400).set(**settings).current.caption


def test_z_cannot_tell_the_wings_apart():
    explorer = ShadowManifold(variable="z", t=400)
    for E in (1, 2, 3):
        for tau in (1, 4, 10, 40):
            x = explorer.set(E=E, tau=tau).current.panels[0]["neighbour"].x
            assert x.min() < 0 < x.max()


def test_lynx_errors():
    fits = [edm.simplex(edm.embed(edm.data.lynx(), E=E)) for E in (1, 2)]
    assert [round(fit.skill.mae) for fit in fits] == [812, 580]
    assert [round(fit.baselines["mae"]["linear AR"]) for fit in fits] == [823, 657]
    assert round(fits[1].baselines["mae"]["best-order AR"]) == 658
    assert round(fits[0].baselines["mae"]["last value"]) == 831
    assert fits[1].baselines["rmse"]["linear AR"] < fits[1].skill.rmse


def test_the_boom_of_year_14_leaves_the_usual_route():
    explorer = Attractor()
    points = [explorer.set(t=t).current.panels[3]["focal"] for t in (14, 15, 16)]
    (_, rise), (across, up), (_, fall) = ((point.x[0], point.y[0]) for point in points)
    assert rise == across > 3 and up > 1.5 and fall < -4


def test_marks_are_empty_before_the_first_change():
    changes = Attractor(t=1).current.panels[3]
    assert not any(changes[name].x.size for name in ("data", "move", "earlier", "focal"))
