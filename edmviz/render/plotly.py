"""Turn a scene into JSON for plotly.js: one plotly figure for each panel. `scene.js` draws it.

Titles, legend and caption stay outside plotly, as page text that wraps and never overlaps a plot.
"""

import html
import math
from pathlib import Path
from typing import Any

import numpy as np

from .. import theme
from ..scene import Axis, Mark, Panel, Scene, broken

Json = dict[str, Any]
SCRIPT = Path(__file__).with_name("scene.js").read_text(encoding="utf-8")
ANCHORS = {"center": "middle center", "above": "top center", "below": "bottom center"}
ANCHORS |= {"left": "middle left", "right": "middle right"}
COLOURS = [[i / (len(theme.SCALE) - 1), colour] for i, colour in enumerate(theme.SCALE)]


def figure(scene: Scene) -> Json:
    """The whole scene."""
    legend = [
        vars(theme.ROLES[mark.role]) | {"label": label, "kind": mark.kind, "fill": theme.fill_of(mark)}
        for label, mark in theme.legend(scene).items()
    ]
    return {
        "panels": [draw(panel, scene.height) for panel in scene.panels],
        "legend": legend,
        "caption": scene.caption,
        "alt": scene.alt,
        "columns": scene.columns,
    }


def changes(base: Json, new: Json) -> Json | None:
    """`new`, with null for each trace it shares with `base`; None if their panels do not correspond."""
    if [len(panel["data"]) for panel in base.get("panels", ())] != [len(p["data"]) for p in new["panels"]]:
        return None
    panels = [
        panel | {"data": [None if a == b else b for a, b in zip(old["data"], panel["data"], strict=True)]}
        for old, panel in zip(base["panels"], new["panels"], strict=True)
    ]
    return new | {"panels": panels}


def draw(panel: Panel, height: int = 290) -> Json:
    """One panel: `data` and `layout` as plotly takes them, with its title and span."""
    layout: Json = {"height": height, "showlegend": False, "hovermode": "closest", "barmode": "overlay"}
    layout |= {"font": {"size": 12, "color": theme.INK, "family": "system-ui, sans-serif"}}
    if panel.z:
        up, around = map(math.radians, panel.view)
        eye = 2.1 * np.array([math.cos(up) * math.cos(around), math.cos(up) * math.sin(around), math.sin(up)])
        camera = {"eye": dict(zip("xyz", eye.tolist(), strict=True)), "center": {"x": 0, "y": 0, "z": -0.2}}
        axes = {
            f"{name}axis": _axis(axis) | {"nticks": 5, "showspikes": False, "tickfont": {"size": 10}}
            for name, axis in zip("xyz", (panel.x, panel.y, panel.z), strict=True)
        }
        layout |= {"scene": {**axes, "camera": camera, "aspectmode": "cube"}, "uirevision": "camera"}
        layout |= {"margin": {"l": 0, "r": 0, "t": 0, "b": 0}}
    else:
        longest = max(map(len, panel.y.ticks.values()), default=0) if panel.y.ticks is not None else 5
        layout |= {"xaxis": _axis(panel.x), "yaxis": _axis(panel.y)}
        layout |= {"margin": {"l": 28 + 7 * longest, "r": 12, "t": 6, "b": 44}}
        layout |= {"uirevision": f"{panel.x.limits}{panel.y.limits}"}  # Keep a zoom until the axes change.
    data = [_trace(mark, solid=panel.z is not None) for mark in panel.marks]
    return {"title": panel.title, "span": panel.span, "folded": panel.folded, "data": data, "layout": layout}


def _safe(text: str) -> str:
    """Plotly reads some HTML and $…$ in its labels."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("\n", "<br>")


def _numbers(values: Any) -> Any:
    """Seven significant figures, which is finer than any screen, with null for NaN."""
    values = np.asarray(values, dtype=float)
    finite = np.isfinite(values)
    size = np.where(finite & (np.abs(values) > 1e-290), np.abs(values), 1)
    unit = 10.0 ** (6 - np.floor(np.log10(size)))
    rounded = np.round(values * unit) / unit
    return rounded.tolist() if finite.all() else np.where(finite, rounded, np.array(None)).tolist()


def _axis(axis: Axis) -> Json:
    drawn: Json = {"title": {"text": _safe(axis.label), "standoff": 6, "font": {"size": 12}}}
    drawn |= {"gridcolor": theme.GRID, "zeroline": False, "showline": True, "linecolor": theme.GREY}
    drawn |= {"type": "log" if axis.log else "linear", "tickfont": {"size": 11}, "automargin": True}
    if axis.limits:
        drawn["range"] = _numbers(np.log10(axis.limits) if axis.log else axis.limits)
    if axis.ticks is not None:
        drawn |= {"tickvals": _numbers(list(axis.ticks)), "ticktext": [*map(_safe, axis.ticks.values())]}
    elif axis.log:
        drawn["dtick"] = "D2" if axis.limits and axis.limits[1] < 100 * axis.limits[0] else 1
    return drawn


def _trace(mark: Mark, *, solid: bool) -> Json:
    style, kind = theme.ROLES[mark.role], mark.kind
    at = {"x": mark.x, "y": mark.y} | ({"z": mark.z} if solid else {})
    fill = f"{style.colour}{round(255 * theme.fill_of(mark)):02x}"
    trace: Json = {"type": "scatter3d" if solid else "scatter", "mode": "lines", "hoverinfo": "skip"}
    if mark.text is not None and kind != "text":
        trace |= {"hovertext": [*map(_safe, mark.text)], "hoverinfo": "text"}
    if mark.ids is not None:
        trace |= {
            "customdata": [*map(int, mark.ids)],
            "hoverinfo": "text" if mark.text is not None else "none",
        }
    if kind in ("line", "arrows"):
        trace["line"] = {
            "color": style.colour,
            "width": style.width * mark.size * (1 + solid),
            "dash": style.dash,
        }
    if kind == "points":
        trace |= {"mode": "markers", "marker": _marker(mark, solid)}
    elif kind == "arrows":
        at = {name: broken(values) for name, values in at.items()}
        if not solid:
            head = {
                "symbol": "arrow",
                "angleref": "previous",
                "color": style.colour,
                "standoff": 4,
                "opacity": 1,
            }
            trace |= {"mode": "lines+markers", "marker": head | {"size": [0, 10, 0] * len(mark.x)}}
    elif kind in ("band", "polygon"):
        if kind == "band" and mark.x.size:
            at = {"x": np.r_[mark.x, mark.x[::-1]], "y": np.r_[mark.y[:, 0], mark.y[::-1, 1]]}
        else:
            at = {name: np.r_[values, values[:1]] for name, values in at.items()}
        trace |= {
            "fill": "toself",
            "fillcolor": fill,
            "line": {"color": style.colour, "width": int(kind != "band")},
        }
    elif kind == "text":
        trace |= {
            "mode": "text",
            "text": [*map(_safe, mark.text or ())],
            "textposition": ANCHORS[mark.anchor],
        }
        trace |= {"textfont": {"color": style.colour, "size": 11 * mark.size}}
    elif kind != "line":
        del trace["mode"]
        if kind == "bars":
            trace |= {"type": "bar", "width": float(mark.width), "marker": {"color": fill}}
        elif kind == "surface":
            trace |= {
                "type": "surface",
                "colorscale": [[0, style.colour], [1, style.colour]],
                "showscale": False,
            }
            mesh = {"show": True, "color": "white", "highlight": False}
            trace |= {
                "opacity": theme.fill_of(mark),
                "contours": {"x": mesh, "y": mesh, "z": {"highlight": False}},
            }
        else:
            trace |= {"type": "heatmap", "colorscale": COLOURS, "showscale": False, "hoverongaps": False}
            trace |= {"z": _numbers(() if mark.values is None else mark.values)}
            trace |= {"hoverinfo": "x+y+z"} | dict(
                zip(("zmin", "zmax"), _numbers(mark.limits or ()), strict=False)
            )
    if (
        trace["type"] in ("scatter", "bar") and not mark.x.size
    ):  # plotly cannot animate to or from an empty trace.
        at = dict.fromkeys(at, np.array([np.nan]))
    return trace | {name: _numbers(values) for name, values in at.items()}


def _marker(mark: Mark, solid: bool) -> Json:
    style = theme.ROLES[mark.role]
    symbol, size = style.symbol, style.size * np.asarray(mark.size)
    if solid:  # plotly has fewer symbols in 3-D, and draws them larger.
        symbol = {"star": "cross", "triangle-up": "square", "triangle-down": "square"}.get(symbol, symbol)
        size = size * (0.3 if symbol == "x" else 0.5) * (2 if size.ndim else 1)
    marker: Json = {"symbol": symbol + "-open" * style.open, "size": _numbers(size), "color": style.colour}
    marker |= {"opacity": 1, "line": {"width": 2 * style.open, "color": style.colour}}
    if mark.values is not None:
        marker |= {
            "color": _numbers(mark.values),
            "colorscale": COLOURS,
            "line": {"width": 0.5, "color": theme.GREY},
        }
        marker |= dict(zip(("cmin", "cmax"), _numbers(mark.limits or ()), strict=False))
    return marker
