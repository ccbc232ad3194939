"""The look that every explorer and figure shares, measured in what is drawn."""

import io
import re
from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import edmviz as edm
from edmviz.show import theme
from edmviz.show.render import mpl, plotly
from edmviz.show.scene import Axis, Mark, Panel, Scene

N = edm.data.salmon()
COORDINATE = re.compile(r"(?!slope on).+\(t(−\d+)?\)")  # The name of an axis such as N(t) or N(t−1).


@cache
def opening_scene(name):
    return getattr(edm.explorers, name)().current


@pytest.fixture(params=edm.explorers.MODULES)
def scene(request):
    if getattr(getattr(edm.explorers, request.param), "needs_data", False):
        request.getfixturevalue("authors_data")
    return opening_scene(request.param)


def drawn_axes(scene):
    picture = mpl.figure(scene)
    picture.draw_without_rendering()
    return picture.axes


def pixels_per_unit(ax, panel):
    return np.abs(ax.transData.transform((panel.x.unit, panel.y.unit)) - ax.transData.transform((0, 0)))


def label_boxes(ax):
    return {text.get_text(): text.get_window_extent() for text in ax.texts if text.get_gid() == "label"}


def live_labels(scene, panel=0):
    words = plotly.figure(scene)["panels"][panel]["data"][-1]
    return dict(
        zip(words["text"], zip(words["x"], words["y"], words["textposition"], strict=True), strict=True)
    )


def trace_counts(scene):
    return [len(panel["data"]) for panel in plotly.figure(scene)["panels"]]


def test_an_explorer_opens_on_one_or_two_panels(scene):
    assert 1 <= len(mpl.figure(scene).axes) <= 2
    assert 1 <= sum(not panel["folded"] for panel in plotly.figure(scene)["panels"]) <= 2


def test_a_legend_has_four_entries_at_most(scene):
    assert len(plotly.figure(scene)["legend"]) <= 4


def test_state_spaces_are_equal_in_both_renderers(scene):
    whole = scene.unfolded()
    for panel, ax, live in zip(whole.panels, drawn_axes(whole), plotly.figure(whole)["panels"], strict=True):
        if all(COORDINATE.fullmatch(axis.label) for axis in panel.axes.values()):
            assert panel.equal, panel.title
        if not panel.equal:
            continue
        layout = live["layout"].get("scene", live["layout"])
        units = [np.ptp(layout[f"{name}axis"]["range"]) / axis.unit for name, axis in panel.axes.items()]
        assert units == pytest.approx([units[0]] * len(units), rel=1e-4)
        if panel.z:
            assert layout["aspectmode"] == "cube" and np.ptp(ax.get_box_aspect()) == 0
        else:
            across, up = pixels_per_unit(ax, panel)
            assert across == pytest.approx(up, rel=0.005)
            assert layout["yaxis"]["scaleanchor"] == "x"
            assert layout["yaxis"]["scaleratio"] == pytest.approx(panel.x.unit / panel.y.unit)


def test_labels_stay_in_their_panel_and_apart(scene):
    for ax in drawn_axes(scene):
        if ax.name == "3d":
            continue
        boxes, frame = label_boxes(ax), ax.get_window_extent().padded(8)
        assert [text for text, box in boxes.items() if frame.count_contains(box.corners()) < 4] == []
        assert [(a, b) for a, b in combinations(boxes, 2) if boxes[a].padded(-1).overlaps(boxes[b])] == []


def test_distances_look_as_the_method_measures_them():
    space = edm.embed(edm.data.driven_stock(), target="recruits", lags={"recruits": [0], "may": [0]})
    fit = edm.simplex(space)
    scene = edm.explain(fit, t=30).scene
    panel, to_pixels = scene.panels[0], drawn_axes(scene)[0].transData.transform
    near, focal = (
        to_pixels(np.column_stack([panel[role].x, panel[role].y])) for role in ("neighbour", "focal")
    )
    scale = np.linalg.norm(near - focal, axis=1) / fit.trace(30).distances
    assert scale == pytest.approx([scale[0]] * 3, rel=0.005)


def test_a_state_space_fills_its_half_of_the_figure():
    assert drawn_axes(opening_scene("Simplex"))[0].get_window_extent().width > 350


def test_folded_panels_can_be_plotted():
    explorer = edm.explore(N)
    assert [len(edm.plot(explorer, panels=panels).axes) for panels in ("open", "all")] == [2, 6]
    with pytest.raises(edm.DataError, match="'open'"):
        edm.plot(explorer, panels=6)


def test_a_label_avoids_the_data():
    x, y = np.random.default_rng(0).uniform([0.5, 0], [1, 1], (1500, 2)).T  # The right half is full.
    marks = [Mark("points", "data", x, y, label=""), Mark("points", "focal", 0.48, 0.5)]
    scene = Scene([Panel("", Axis("", (0, 1)), Axis("", (0, 1)), marks)], alt="A test.")
    (ax,) = drawn_axes(scene)
    assert label_boxes(ax)["focal point"].count_contains(ax.transData.transform(np.column_stack([x, y]))) == 0
    (label,) = ax.texts
    assert live_labels(scene)["focal point"][:2] == pytest.approx(label.get_position())


def test_revealing_a_mark_moves_no_label_and_adds_no_trace():
    frames = edm.explorers.Simplex(t=33).frames()
    last = live_labels(frames[-1])
    assert len(live_labels(frames[0])) < len(last) == 5
    for frame in frames:
        assert trace_counts(frame) == trace_counts(frames[0])
        for text, (x, y, side) in live_labels(frame).items():
            assert (x, y) == pytest.approx(last[text][:2], abs=0.15) and side == last[text][2]


def test_a_label_at_the_edge_stays_near_its_mark():
    scene = edm.explore(edm.simplex(edm.embed(N, E=2, transform="log")), t=79).current
    ax, truth = drawn_axes(scene)[0], scene.panels[0]["truth"]
    (label,) = (text for text in ax.texts if "happened" in text.get_text())
    words, mark = ax.transData.transform([label.get_position(), (truth.x[0], truth.y[0])])
    assert np.linalg.norm(words - mark) < 35


def test_square_panels_with_wide_ticks_keep_their_titles():
    data = edm.data.coupled(120).set_axis(["sea temperature", "anchovy landings"], axis=1) * [10, 4000]
    for ax in drawn_axes(edm.explorers.CrossMapping(data, samples=5).current):
        assert ax.get_tightbbox().y1 <= ax.figure.bbox.y1


def test_a_still_keeps_the_colour_of_every_pale_fill():
    picture = edm.plot(opening_scene("MSY"))
    still = Image.open(io.BytesIO(picture.png())).convert("RGB")
    counted = picture.image().getcolors(10**6)
    fills = {colour: count for count, colour in counted if count > 1000 and min(colour) > 180}
    assert len(fills) >= 4  # The paper, the shading, and the band over each.
    kept = {colour: count for count, colour in still.getcolors() if colour in fills}
    assert kept == pytest.approx(fills, rel=0.1)


def test_explorers_start_at_their_first_step():
    assert edm.explorers.Simplex().settings["step"] == edm.explorers.Cobweb().settings["step"] == 1
    assert edm.explorers.Simplex(t=39).settings["step"] == 7


def test_a_heat_map_has_a_key():
    scene = opening_scene("Library")
    assert drawn_axes(scene)[0].child_axes[0].get_ylabel() == "rows in the library"
    assert plotly.figure(scene)["panels"][0]["data"][0]["colorbar"]["title"]["text"] == "rows in the library"


def test_each_colour_keeps_its_meaning():
    meanings = {
        theme.BLUE: {"focal", "setting"},
        theme.ORANGE: {"neighbour", "simplex"},
        theme.PURPLE: {"destination", "prediction", "predicted", "interval"},
        theme.GREEN: {"truth", "rule"},
        theme.GOLD: {"rival", "baseline", "baseline 2", "baseline 3"},
        theme.RED: {"excluded", "derived", "outside", "harvest"},
    }
    for colour, roles in meanings.items():
        assert {role for role, style in theme.ROLES.items() if style.colour == colour} == roles


@pytest.mark.parametrize(
    ("thetas", "flagged"), [([0, 1, 2], True), ([0, 1, 2, 4, 10, 50], False), ([50, 80], True)]
)
def test_a_best_theta_at_the_end_of_the_scan_is_flagged(thetas, flagged):
    space = edm.embed(edm.data.ricker(40, noise=0.1, obs_noise=0.3), E=1)
    scan = edm.scan_theta(space, theta=thetas, by="mae")
    scene = edm.explore(scan).current
    assert ("end of the scan" in scene.caption) == flagged
    assert ("best, at the scan's end" in live_labels(scene)) == flagged


def test_the_sweep_and_the_surrogate_test_flag_it_too():
    space = edm.embed(edm.data.ricker(60), E=1)
    for explorer in (edm.explorers.SMap(space, theta=10), edm.explorers.Surrogates(space, n=19)):
        assert "The best θ, 10, is at the end of the scan" in explorer.current.caption


def test_groups_are_named_and_each_has_room_for_its_forecast():
    sites = pd.concat(
        [edm.data.ricker(30, noise=0.1, rng=i).to_frame().assign(site=s) for i, s in enumerate("AB")]
    )
    fit = edm.simplex(edm.embed(sites, group="site", E=1))
    assert [ax.get_title("left") for ax in edm.plot(fit).axes] == ["A", "B"]
    for ax, name in zip(edm.plot(fit, steps=3).axes, "AB", strict=True):
        observed, forecast = (line.get_xdata() for line in ax.lines[:2])
        assert ax.get_title("left").startswith(f"{name}: ")
        assert observed[-1] == 30 and list(forecast) == [30, 31, 32, 33] and ax.get_xlim()[1] > 33
