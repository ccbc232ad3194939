"""Figures for a paper, measured as they will be printed."""

import io
import pickle
import re
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import dates
from matplotlib.figure import Figure
from PIL import Image
from results.test_alike import KINDS, made
from show.printed import faults, written

import edmviz as edm
from edmviz.show.scene import Axis, Mark, Panel, Scene

BIOMASS = "Biomass (kg/ha)"
LONG = "Mean density of juvenile Oncorhynchus_nerka <age 2 ($ per 1000 m², in 2020 $)"
VALUES = edm.data.ricker(60, noise=0.2).to_numpy()
# Each has the same picture as a kind that is measured.
REPEATS = {"wide space", "smap", "gp", "nested", "multiview", "sites", "fishery", "growth", "nested returns"}
REPEATS |= {"growth's yield curve", "published lyapunov", "scan of horizon"}


def dated(step, name=BIOMASS, values=VALUES):
    return pd.Series(values, pd.date_range("2020-11-01", periods=len(values), freq=step), name=name)


def sites(count):
    each = {f"Station {i}": dated("QS", values=VALUES[i : i + 30] * 3**i) for i in range(count)}
    return pd.concat(each, names=["site"])


def words(figure):
    return [text for text, _, _ in written(figure)]


def saved(figure, kind):
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind)
    return buffer.getvalue()


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in REPEATS])
def test_every_kind_of_result_is_legible_in_one_column(kind):
    figure = edm.plot(made(kind), style="paper")
    assert faults(figure) == []
    assert figure.get_figwidth() * 25.4 == pytest.approx(85)
    assert figure.get_figheight() * 25.4 <= 225.1
    lettered = [text for text in words(figure) if re.fullmatch(r"\([a-s]\)", text)]
    assert lettered == ([f"({letter})" for letter in "abcd"[: len(figure.axes)]] if figure.axes[1:] else [])


AWKWARD = {
    "a long name on days": lambda: (edm.simplex(edm.embed(dated("D", LONG) * 1e-5, E=2)), {}),
    "an attractor": lambda: (edm.embed(dated("MS") * 4e6, E=3), {}),
    "a neighbourhood": lambda: (edm.simplex(edm.embed(edm.data.lynx(), E=2)), {"t": 1900}),
    "sites": lambda: (edm.simplex(edm.embed(sites(5), E=2, group="site")), {"steps": 2}),
}


@pytest.mark.parametrize("millimetres", [85, 170])
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_data_are_legible_at_both_widths(case, millimetres):
    subject, options = AWKWARD[case]()
    assert faults(edm.plot(subject, style="paper", figsize=(millimetres / 25.4, None), **options)) == []


def test_the_measure_finds_each_kind_of_fault():
    figure = Figure(figsize=(2, 2))
    ax = figure.subplots()
    ax.plot([0, 1], color="#d55e00", label="one")
    ax.plot([1, 0], color="#0b93a8")
    ax.legend()
    ax.text(0.5, 0.5, "small", fontsize=6)
    ax.text(0.5, 0.5, "far too long to fit on this page")
    found = " ".join(faults(figure))
    for fault in ("is 6.0 pt", "overlaps", "cut off", "a key lies", "only in hue"):
        assert fault in found


@pytest.mark.parametrize(
    ("step", "expected"),
    [("YS", {"2030", "year"}), ("MS", {"2022"}), ("W", {"Jan", "2021", "date"}), ("h", {"2 Nov 2020"})],
)
def test_axes_carry_names_and_real_dates(step, expected):
    series = dated(step)
    figure = edm.plot(series, style="paper")
    assert faults(figure) == []
    assert {BIOMASS, *expected} <= set(words(figure))
    assert figure.axes[0].lines[0].get_xdata() == pytest.approx(dates.date2num(series.index), abs=1e-6)


def test_files_have_the_exact_width_and_real_text_whatever_the_settings():
    theirs = {"savefig.bbox": "tight", "pdf.fonttype": 3, "svg.fonttype": "path", "font.size": 22}
    theirs |= {"figure.autolayout": True, "axes.facecolor": "pink", "axes.grid": True}
    with matplotlib.rc_context(theirs):
        before = matplotlib.rcParams.copy()
        figure = pickle.loads(pickle.dumps(edm.plot(dated("MS", "$a_b$ <c"), style="paper")))
        pdf, svg, png = (saved(figure, kind) for kind in ("pdf", "svg", "png"))
        assert matplotlib.rcParams.copy() == before
    assert float(re.search(rb"/MediaBox \[ 0 0 (\S+)", pdf)[1]) == pytest.approx(85 / 25.4 * 72)
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    drawing = ElementTree.fromstring(svg)
    assert float(drawing.get("width").removesuffix("pt")) == pytest.approx(85 / 25.4 * 72)
    assert "$a_b$ <c" in [text.text for text in drawing.iter("{http://www.w3.org/2000/svg}text")]
    assert Image.open(io.BytesIO(png)).width == int(85 / 25.4 * 600)


def test_sites_are_named_and_none_is_left_out_in_silence():
    with pytest.warns(edm.DataWarning, match="first 3 groups"):
        figure = edm.plot(edm.embed(sites(4), E=2, group="site"), style="paper")
    assert {"Station 0", "Station 1", "Station 2"} <= set(words(figure))


def test_a_panel_is_picked_by_number_or_name():
    fit = made("simplex")
    for panel in (2, "scatter"):
        (ax,) = edm.plot(fit, panel=panel).axes
        assert np.array_equal(ax.collections[0].get_offsets(), np.column_stack(fit.pairs()))
    errors, series = edm.plot(fit, panel=["errors", 1]).axes
    assert errors.patches[0].get_height() == fit.skill.mae and series.get_xlabel() == "time"
    last = edm.plot(AWKWARD["sites"]()[0], steps=2, panel="Station 4", style="paper")
    assert {"Station 4", "forecast", "90% interval"} <= set(words(last))


@pytest.mark.parametrize("style", ["default", "paper"])
def test_figsize_is_in_inches(style):
    assert edm.plot(made("simplex"), figsize=(7, 3), style=style).get_size_inches().tolist() == [7, 3]


@pytest.mark.parametrize("style", ["default", "paper"])
def test_it_joins_what_the_user_has_drawn_and_leaves_the_rest_alone(style):
    figure, series = Figure(figsize=(7, 3), layout="constrained"), dated("MS", "$a$")
    ax, other = (part.subplots() for part in figure.subfigures(1, 2))
    (theirs,) = ax.plot(pd.to_datetime(["2015-01-01", "2016-01-01"]), [-5, 9], label="theirs")
    ax.set(xlabel="their label", title="their title")
    legend, engine, settings = ax.legend(), figure.get_layout_engine(), matplotlib.rcParams.copy()
    before = [*other.get_children(), other.get_xlim(), other.get_position().bounds]

    assert edm.plot(edm.simplex(edm.embed(series, E=2)), ax=ax, style=style) is ax
    assert [*other.get_children(), other.get_xlim(), other.get_position().bounds] == before
    assert figure.get_layout_engine() is engine and matplotlib.rcParams.copy() == settings
    assert ax.get_legend() is legend and ax.get_legend_handles_labels() == ([theirs], ["theirs"])
    assert ax.lines[1].get_xdata() == pytest.approx(dates.date2num(series.index))
    assert (
        ax.get_xlim()[0] < dates.datestr2num("2015-01-01") and ax.get_xlim()[1] > ax.lines[1].get_xdata()[-1]
    )
    assert ax.get_ylim()[0] < -5 and ax.get_ylim()[1] > 9
    assert {"their label", "their title", "$a$"} <= set(words(figure))
    assert not [fault for fault in faults(figure) if "their title" in fault]
    assert ax.plot([], [])[0].get_color() == matplotlib.rcParams["axes.prop_cycle"].by_key()["color"][1]


@pytest.mark.parametrize("style", ["default", "paper"])
def test_several_axes_take_a_panel_each(style):
    figure, space = Figure(figsize=(7, 3)), edm.embed(dated("MS"), E=3)
    flat, solid = figure.add_subplot(121), figure.add_subplot(122, projection="3d")
    with pytest.raises(edm.DataError, match='projection="3d"'):
        edm.plot(space, ax=flat, panel="attractor", style=style)
    with pytest.raises(edm.DataError, match="is flat"):
        edm.plot(space, ax=[solid, flat], style=style)
    assert not flat.has_data()
    edm.plot(space, ax=[flat, solid], style=style)
    assert np.array_equal(flat.lines[0].get_ydata(), VALUES)
    assert np.array_equal(solid.lines[0].get_data_3d()[2], space.X[:, 0], equal_nan=True)


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"panel": 0}, "1 or 'series', 2 or 'scatter'"),
        ({"panel": "skill"}, "3 or 'errors'"),
        ({"panel": []}, "There is no panel"),
        ({"panel": [1, "series"]}, "same panel twice"),
        ({"style": "papr"}, "Did you mean 'paper'"),
        ({"figsize": 85}, "a width and a height"),
        ({"figsize": (85, 60)}, "in inches"),
        ({"figsize": (3, 1), "style": "paper"}, "too small"),
        ({"ax": Figure()}, "takes matplotlib axes"),
        ({"ax": Figure().subplots(), "figsize": (3, 3)}, "your own figure"),
        ({"ax": Figure().subplots(), "panel": [1, 2]}, "1 axes for 2 panels"),
    ],
)
def test_a_mistake_names_its_remedy(options, says):
    with pytest.raises(edm.DataError, match=says):
        edm.plot(made("simplex"), **options)


def test_axes_that_count_time_in_another_way_are_refused():
    by_pandas, by_date = Figure().subplots(2)
    dated("MS").plot(ax=by_pandas)
    by_date.plot(dated("MS"))
    with pytest.raises(edm.DataError, match="x_compat=True"):
        edm.plot(dated("MS"), ax=by_pandas)
    with pytest.raises(edm.DataError, match="dates along the foot"):
        edm.plot(VALUES, ax=by_date)


def test_on_dates_too_revealing_a_mark_moves_no_label():
    def place_of_label(hide):
        marks = [
            Mark("line", "rule", [2000, 2010], [0.5, 0.5], label="to come", label_at=(2005, 0.5)).hidden(
                hide
            ),
            Mark("line", "data", [2000, 2010], [0.5, 0.5], label="on show", label_at=(2005, 0.5)),
        ]
        panel = Panel("", Axis("year", (2000, 2010), time="years"), Axis("", (0, 1)), marks)
        ax = edm.plot(Scene([panel], alt="Two lines."), ax=Figure().subplots())
        return ax.texts[-1].get_position()

    assert place_of_label(hide=True) == place_of_label(hide=False)


def test_a_level_alone_draws_the_next_forecast_or_says_why_not():
    fit = made("simplex")
    band = edm.plot(fit, level=0.5).axes[0].collections[1]
    heights = band.get_paths()[0].vertices[:, 1]
    assert np.isin(fit.forecast(1, level=0.5)[["lower", "upper"]], heights).all()
    with pytest.warns(edm.DataWarning, match="level= has no effect"):
        edm.plot(fit, level=90)


def test_an_smaps_weights_lie_on_their_curve():
    (ax,) = edm.plot(made("smap trace"), panel="weights").axes
    distances, weights = np.array(ax.collections[0].get_offsets()).T
    assert np.interp(distances, *ax.lines[0].get_data()) == pytest.approx(weights, abs=0.005)
