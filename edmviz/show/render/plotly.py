"""Turn a scene into JSON for plotly.js: one plotly figure for each panel. `scene.js` draws it.

Titles, legend and caption stay outside plotly, as page text that wraps and never overlaps a plot. A panel
has one trace for each mark, then one for its leader lines and one for all its labels.
"""

import html
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from edmviz.show import theme
from edmviz.show.scene import Axis, Mark, Panel, Scene

from . import labels, layout

Json = dict[str, Any]
ACROSS, UP = {-1: "left", 0: "center", 1: "right"}, {-1: "bottom", 0: "middle", 1: "top"}  # By side.
HALO = ", ".join(f"{x}px {y}px 1px {theme.PAPER}" for x in (-1, 1) for y in (-1, 1))
COLOURS = [[i / (len(theme.SCALE) - 1), colour] for i, colour in enumerate(theme.SCALE)]


def figure(scene: Scene) -> Json:
    """The whole scene. Each panel's `share` is its part of a row, among the open panels or the folded."""
    on_show = theme.legend([panel for panel in scene.panels if not panel.folded])
    legend = [
        vars(theme.ROLES[mark.role])
        | {"label": label, "kind": mark.kind, "fill": theme.fill_of(mark), "folded": label not in on_show}
        for label, mark in theme.legend(scene.panels).items()
    ]
    drawn = {}
    for folded in (False, True):
        panels = [panel for panel in scene.panels if panel.folded == folded]
        places = layout.arrange(panels, scene.columns, scene.height)
        for panel, place, named in zip(panels, places, labels.wording(panels), strict=True):
            drawn[panel] = _panel(layout.squared(panel), place, named)
    in_order = [drawn[panel] for panel in scene.panels]
    return {"panels": in_order, "legend": legend, "caption": scene.caption, "alt": scene.alt}


def changes(base: Json, new: Json) -> Json:
    """`new`, with null for each trace it shares with `base`; or `new` itself, if their panels do not correspond."""
    if _trace_counts(base) != _trace_counts(new):
        return new
    panels = [
        panel | {"data": [None if a == b else b for a, b in zip(old["data"], panel["data"], strict=True)]}
        for old, panel in zip(base["panels"], new["panels"], strict=True)
    ]
    return new | {"panels": panels}


def _trace_counts(drawn: Json) -> list[int]:
    return [len(panel["data"]) for panel in drawn.get("panels", ())]


def _panel(panel: Panel, place: layout.Place, named: dict[str, Mark]) -> Json:
    """One panel: `data` and `layout` as plotly takes them, with its title and its place in the grid."""
    data = [_trace(mark, panel) for mark in panel.marks]
    data += _label_traces(labels.place(panel, named, layout.plot_size(panel, place)), panel)
    frame = {"height": place.height, "showlegend": False, "hovermode": "closest", "barmode": "overlay"}
    frame["font"] = {"size": theme.LABEL_SIZE, "color": theme.INK, "family": "system-ui, sans-serif"}
    frame |= _solid_frame(panel) if panel.z else _flat_frame(panel)
    grid = {"share": place.share, "folded": panel.folded, "equal": panel.equal}
    return {"title": panel.title, **grid, "data": data, "layout": frame}


def _solid_frame(panel: Panel) -> Json:
    up, around = map(math.radians, panel.view)
    eye = np.array([math.cos(up) * math.cos(around), math.cos(up) * math.sin(around), math.sin(up)])
    x, y, z = (eye * (2.1 / layout.zoom(panel))).tolist()
    camera = {"eye": {"x": x, "y": y, "z": z}, "center": {"x": 0, "y": 0, "z": -0.15}}
    cube: Json = {"camera": camera, "aspectmode": "cube"}
    for name, axis in panel.axes.items():
        cube[f"{name}axis"] = _axis(axis) | {"nticks": 5, "showspikes": False}
    return {"scene": cube, "margin": {"l": 0, "r": 0, "t": 0, "b": 0}, "uirevision": "camera"}


def _flat_frame(panel: Panel) -> Json:
    across, up = _axis(panel.x), _axis(panel.y)
    if panel.equal:
        across.update(constrain="domain", constraintoward="left")
        up.update(constrain="domain", constraintoward="top")
        up.update(scaleanchor="x", scaleratio=panel.x.unit / panel.y.unit)
    if layout.is_matrix(panel):
        across["showgrid"] = up["showgrid"] = False
    longest = 4 if panel.y.ticks is None else max(map(len, panel.y.ticks.values()), default=0)
    margin = {"l": 30 + 7 * longest, "r": 12, "t": 6, "b": 44}
    revision = f"{panel.x.limits}{panel.y.limits}"  # A zoom is kept until this changes.
    return {"xaxis": across, "yaxis": up, "margin": margin, "uirevision": revision}


def _label_traces(placed: list[labels.Label], panel: Panel) -> list[Json]:
    """The leader lines and the labels: two traces however many there are, so that a redraw stays quick."""
    nowhere = np.full(len(panel.axes), np.nan)  # plotly cannot animate to or from an empty trace.
    ends = [end for label in placed if label.leader is not None for end in (label.at, label.leader, nowhere)]
    lines: Json = {"mode": "lines", "line": {"color": theme.GREY, "width": 2.5 if panel.z else 0.8}}
    font: Json = {"size": theme.LABEL_SIZE, "color": [label.colour for label in placed] or [theme.INK]}
    words: Json = {
        "mode": "text",
        "text": [_safe(label.text) for label in placed] or [""],
        "textposition": [_position(label.side) for label in placed] or ["middle center"],
        "textfont": font,
    }
    if not panel.z:
        font["shadow"], words["cliponaxis"] = HALO, False
    for trace, points in ((lines, ends), (words, [label.at for label in placed])):
        trace |= {"type": "scatter3d" if panel.z else "scatter", "hoverinfo": "skip"}
        trace |= dict(zip(panel.axes, _numbers(np.transpose(points or [nowhere])), strict=True))
    return [lines, words]


def _position(side: tuple[int, int]) -> str:
    return f"{UP[side[1]]} {ACROSS[side[0]]}"


def _key(mark: Mark) -> Json:
    title = {"text": _safe(mark.values_label), "side": "right", "font": {"size": theme.AXIS_SIZE}}
    bar = {"title": title, "thickness": 10, "len": 0.7, "outlinewidth": 0, "xpad": 4, "nticks": 5}
    return {"showscale": True, "colorbar": bar | {"tickfont": {"size": theme.TICK_SIZE, "color": theme.GREY}}}


def _safe(text: str) -> str:
    """Plotly reads some HTML and $…$ in its labels."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("\n", "<br>")


def _numbers(values: ArrayLike) -> Any:
    """Seven significant figures, which is finer than any screen, with null for NaN."""
    values = np.asarray(values, dtype=float)
    finite = np.isfinite(values)
    size = np.where(finite & (np.abs(values) > 1e-290), np.abs(values), 1)
    unit = 10.0 ** (6 - np.floor(np.log10(size)))
    rounded = np.round(values * unit) / unit
    return rounded.tolist() if finite.all() else np.where(finite, rounded, np.array(None)).tolist()


def _axis(axis: Axis) -> Json:
    drawn: Json = {"title": {"text": _safe(axis.label), "standoff": 6, "font": {"size": theme.AXIS_SIZE}}}
    drawn |= {"gridcolor": theme.GRID, "zeroline": False, "showline": True, "linecolor": theme.PALE}
    drawn |= {"tickfont": {"size": theme.TICK_SIZE, "color": theme.GREY}, "nticks": 7}
    drawn |= {"type": "log" if axis.log else "linear", "automargin": True}
    if axis.limits:
        drawn["range"] = _numbers(np.log10(axis.limits) if axis.log else axis.limits)
    if axis.ticks is not None:
        drawn |= {"tickvals": _numbers(list(axis.ticks)), "ticktext": [*map(_safe, axis.ticks.values())]}
    elif axis.log:
        drawn["dtick"] = "D2" if axis.limits and axis.limits[1] < 100 * axis.limits[0] else 1
    return drawn


def _trace(mark: Mark, panel: Panel) -> Json:
    solid = panel.z is not None
    trace: Json = {"type": "scatter3d" if solid else "scatter", "hoverinfo": "skip"}
    if mark.ids is not None:
        trace |= {"customdata": [*map(int, mark.ids)], "hoverinfo": "none"}
    if mark.text is not None and mark.kind != "text":
        trace |= {"hovertext": [*map(_safe, mark.text)], "hoverinfo": "text"}
    trace |= _look(mark, solid)
    if mark is layout.colour_key(panel):
        trace.get("marker", trace).update(_key(mark))
    at = layout.coordinates(mark)
    if not mark.x.size and trace["type"] in ("scatter", "bar"):
        at = [np.array([np.nan]) for _ in at]  # plotly cannot animate to or from an empty trace.
    elif mark.kind in ("arrows", "polygon"):
        at = labels.traced(mark)
    elif mark.kind == "band":
        at = [np.r_[mark.x, np.flip(mark.x)], np.r_[mark.y[:, 0], np.flip(mark.y[:, 1])]]
    return trace | dict(zip(panel.axes, map(_numbers, at), strict=False))


def _look(mark: Mark, solid: bool) -> Json:
    """How a mark of each kind is drawn."""
    style, kind = theme.ROLES[mark.role], mark.kind
    fill = f"{style.colour}{round(255 * theme.fill_of(mark)):02x}"
    if kind == "points":
        return {"mode": "markers", "marker": _marker(mark, solid)}
    if kind in ("line", "arrows"):
        width = style.width * mark.size * (2 if solid else 1)
        line = {"color": style.colour, "width": width, "dash": style.dash}
        if kind == "line" or solid:
            return {"mode": "lines", "line": line}
        head = {"symbol": "arrow", "angleref": "previous", "color": style.colour, "standoff": 4, "opacity": 1}
        return {"mode": "lines+markers", "line": line, "marker": head | {"size": [0, 10, 0] * len(mark.x)}}
    if kind in ("band", "polygon"):
        edge = {"color": style.colour, "width": 0 if kind == "band" else 1}
        return {"mode": "lines", "fill": "toself", "fillcolor": fill, "line": edge}
    if kind == "text":
        font = {"color": theme.text_colour(mark), "size": theme.LABEL_SIZE * mark.size}
        texts, side = [*map(_safe, mark.text or ())], _position(labels.TEXT_SIDES[mark.anchor])
        return {"mode": "text", "text": texts, "textposition": side, "textfont": font}
    if kind == "bars":
        return {"type": "bar", "width": float(mark.width), "marker": {"color": fill}}
    if kind == "surface":
        mesh = {"show": True, "color": "white", "highlight": False}
        return {
            "type": "surface",
            "colorscale": [[0, style.colour], [1, style.colour]],
            "showscale": False,
            "opacity": theme.fill_of(mark),
            "contours": {"x": mesh, "y": mesh, "z": {"highlight": False}},
        }
    cells: Json = {"type": "heatmap", "colorscale": COLOURS, "showscale": False, "hoverongaps": False}
    cells |= {"z": _numbers(() if mark.values is None else mark.values), "hoverinfo": "x+y+z"}
    if mark.limits:
        cells["zmin"], cells["zmax"] = _numbers(mark.limits)
    return cells


def _marker(mark: Mark, solid: bool) -> Json:
    style = theme.ROLES[mark.role]
    symbol, size = theme.symbol_of(mark), style.size * np.asarray(mark.size)
    if solid:  # plotly draws them larger in 3-D, but halves any sizes that come as a list.
        size = size * (0.3 if symbol == "x" else 0.5)
        if size.ndim:
            size = 2 * size
    marker: Json = {"size": _numbers(size), "color": style.colour, "opacity": 1}
    marker["symbol"] = f"{symbol}-open" if style.open else symbol
    if mark.values is not None:
        marker |= {"color": _numbers(mark.values), "colorscale": COLOURS}
        if mark.limits:
            marker["cmin"], marker["cmax"] = _numbers(mark.limits)
        marker["line"] = {"width": 0.5, "color": theme.GREY}
    elif theme.has_rim(mark):
        marker["line"] = {"width": 1, "color": theme.PAPER}
    elif solid and symbol == "cross":  # There it is only a hairline.
        marker["line"] = {"width": 3, "color": style.colour}
    else:
        marker["line"] = {"width": 2 if style.open else 0, "color": style.colour}
    return marker
