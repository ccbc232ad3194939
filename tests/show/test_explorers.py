"""Every explorer, with every control driven to its extremes."""

import gzip
import io
import json

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import edmviz as edm
from edmviz.show.explorer import base
from edmviz.show.explorer.controls import menu, offer, slider
from edmviz.show.render import mpl, plotly

MONTHS = pd.period_range("2000-01", periods=5, freq="M").tolist()
DAYS = pd.date_range("2000-01-01", periods=5).tolist()


def extremes(explorer, name):
    offered = explorer._offered(name)
    return offered if len(offered) <= 4 else [offered[0], offered[-1]]


def check(explorer):
    scene = explorer.current
    assert scene.alt and scene.panels
    assert all(panel.x.limits and panel.y.limits for panel in scene.panels), "axes without limits jump"
    assert "nan" not in scene.caption.lower().split()
    json.dumps(plotly.figure(scene), allow_nan=False)
    if explorer.message.value:  # A setting may be refused, but with a remedy.
        assert "." in explorer.message.value


@pytest.mark.parametrize("name", edm.explorers.MODULES)
def test_controls_at_their_extremes(name, request):
    if getattr(getattr(edm.explorers, name), "needs_data", False):
        request.getfixturevalue("authors_data")
    explorer = getattr(edm.explorers, name)()
    first, picture = explorer.settings, plotly.figure(explorer.current)
    data, metadata = explorer._repr_mimebundle_()
    assert Image.open(io.BytesIO(data["image/png"])).width == 960
    assert metadata["image/png"]["alt"] == explorer.current.alt != ""
    assert data["text/plain"] == f"<{name} explorer: run this cell to use its controls>"
    for control, widget in explorer.controls.items():
        assert widget.description
        seen = set()
        for value in extremes(explorer, control):
            explorer.set(**{control: value})
            check(explorer)
            assert not explorer.message.value
            seen.add(json.dumps(plotly.figure(explorer.current)))
        assert len(seen) > 1 or len(explorer._offered(control)) == 1, f"{control} changes nothing"
        explorer.reset()
    for end in (0, -1):
        for control in explorer.controls:
            explorer.set(**{control: explorer._offered(control)[end]})
        check(explorer)
        assert mpl.figure(explorer.current).image(dpi=30).width == 288
    explorer.reset()
    assert explorer.settings == first
    assert plotly.figure(explorer.current) == picture


def test_both_renderers_get_the_same_coordinates():
    scene = edm.explorers.Simplex(t=39).current
    panel, axes = plotly.figure(scene)["panels"][0], mpl.figure(scene).axes[0]
    live = [trace for trace in panel["data"] if trace["mode"] == "markers"]
    assert len(live) == len(axes.collections) == 7
    for trace, collection in zip(live, axes.collections, strict=True):
        np.testing.assert_allclose(
            np.column_stack([trace["x"], trace["y"]]), collection.get_offsets(), rtol=1e-6
        )


def test_saving_an_animation(tmp_path):
    explorer = edm.explorers.Simplex(t=39)
    path = explorer.save(tmp_path / "a.gif", values=[1, 3, 7])
    with Image.open(path) as gif:
        assert gif.n_frames == 3
    assert explorer.settings["step"] == 7
    before = path.read_bytes()
    with pytest.raises(edm.DataError, match="already exists"):
        explorer.save(path, values=[1])
    assert path.read_bytes() == before
    with pytest.raises(edm.DataError, match=r"\.gif or \.html"):
        explorer.save(tmp_path / "a.mp4")


@pytest.mark.parametrize(
    ("make", "pictured", "kind"),
    [
        (lambda data: data["y"].to_numpy(), "x against time", "Attractor"),
        (lambda data: edm.embed(data["y"], E=3), "y(t+1) from y(t)", "Library"),
        (
            lambda data: edm.simplex(
                edm.embed(data, target="y", lags={"y": [0], "x": [0]}), cv=edm.Forward()
            ),
            "predicted y through time",
            "Simplex",
        ),
        (lambda data: edm.smap(edm.embed(data["y"], E=2), theta=2), "predicted y through time", "SMap"),
        (lambda data: edm.gp(edm.embed(data["y"], E=2)), "predicted y through time", "GaussianProcess"),
        (lambda data: edm.multiview(data, target="y", E=2), "predicted y through time", "Prediction"),
        (lambda data: edm.scan_E(data["y"]), "against E", "ChooseE"),
        (lambda data: edm.select(data, target="y", candidates=["x"]), "sets of coordinates", "Simplex"),
        (lambda data: edm.nonlinearity_test(edm.embed(data["y"], E=2), n=19), "against θ", "Surrogates"),
        (
            lambda data: edm.driver_test(data, target="y", drivers=["x"], E=1, n=19),
            "driver's gain",
            "Simplex",
        ),
        (
            lambda data: edm.ccm(data, cause="x", effect="y", E=2, n=19, samples=5),
            "could x drive y?",
            "CrossMapping",
        ),
        (lambda data: edm.analyse(data["y"], n=19), "with a forecast", "Simplex"),
    ],
)
def test_every_result_can_be_plotted_and_explored(make, pictured, kind):
    result = make(edm.data.coupled(50, obs_noise=0.02))
    assert pictured in edm.plot(result).alt
    explorer = edm.explore(result)
    assert type(explorer) is getattr(edm.explorers, kind)
    check(explorer)


@pytest.mark.parametrize(
    ("before", "value", "after", "nearest"),
    [
        ([1, 2, 3, 4, 5], 2, [3, 4, 5], 3),
        ([("a", 1), ("b", 1), ("b", 2)], ("b", 1), [("a", 1), ("a", 2), ("b", 2), ("b", 3)], ("b", 2)),
        (MONTHS, MONTHS[1], MONTHS[2:], MONTHS[2]),
        (DAYS, DAYS[1], DAYS[2:], DAYS[2]),
        ([1, 2, 3], 2, DAYS, DAYS[1]),
    ],
)
def test_a_slider_that_loses_its_value_goes_to_the_nearest(before, value, after, nearest):
    control = slider("t", before, value)
    offer(control, after)
    assert control.value == nearest


def test_a_menu_never_chooses_for_the_reader():
    control = menu("driver", ["rain", "wind", "sun"], "wind")
    offer(control, ["wind", "snow"])
    with pytest.raises(edm.DataError, match="'wind' does not go"):
        offer(control, ["rain", "snow"])
    assert control.value == "wind"


def test_frames_sent_ahead_are_the_sliders_own_and_move_nothing(monkeypatch):
    explorer, sent = edm.explorers.Simplex(t=39), []
    monkeypatch.setattr(base, "BATCH_SECONDS", 1e9)
    monkeypatch.setattr(explorer.plot, "send_frames", lambda *answer: sent.append(answer))
    for control in explorer.controls.values():
        monkeypatch.setattr(control, "_send", lambda *_, **__: pytest.fail("the browser saw a control move"))
    settings = explorer.settings
    explorer._heard({"frames": [0, 3], "batch": "a"})
    assert explorer.settings == settings
    monkeypatch.undo()
    ((_, figures, player),) = sent
    for position, figure in zip([0, 3], figures, strict=True):
        explorer.controls["step"].index = position
        assert figure == plotly.figure(explorer.current)
    assert explorer._player()["edition"] == player["edition"]
    explorer.controls["t"].index += 1
    assert explorer._player()["edition"] > player["edition"]


def test_each_frame_is_sent_as_its_changes_from_the_one_before(monkeypatch):
    explorer, sent = edm.explorers.Simplex(t=39), []
    first, second = map(plotly.figure, explorer.frames(values=[1, 7]))
    monkeypatch.setattr(explorer.plot, "send", lambda _, buffers: sent.extend(buffers))
    explorer.plot.send_frames("a", [first, second, None], None)
    whole, patch, failed = json.loads(gzip.decompress(sent[0]))["patches"]
    assert whole == first and failed is None
    before, changed, after = (figure["panels"][0]["data"] for figure in (first, patch, second))
    assert 0 < changed.count(None) < len(changed)
    assert [new or old for old, new in zip(before, changed, strict=True)] == after
