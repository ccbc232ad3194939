"""One look for each role, everywhere. A colour has one meaning, and symbols differ too, for any eye.

Choose a mark's role by what the mark means, never for its colour:

======================  ====================================================================================
What was observed       data; highlight (the one observed value that matters, such as a test's statistic)
Context                 path, library, unusable, null, guide (a 1:1 line, a zero line), note (text)
Now                     focal (the focal point or latest value), setting (where a slider stands)
Neighbours              neighbour, simplex
EDM's predictions       prediction (one), predicted (many, or their skill), destination, interval
The truth               truth (what happened), rule (the curve behind a simulation)
Rivals                  rival (an equation), baseline, baseline 2, baseline 3
What is taken out       excluded, derived, outside (rows barred from a library), harvest
No meaning              first … fifth, to tell apart series, variables or directions
Text on a heat map      on light, on dark
======================  ====================================================================================

Roles that may appear in 3-D use only the symbols that plotly has there, so a mark keeps its shape.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from .scene import Mark, Panel

PAPER = "#ffffff"
INK = "#1f2430"  # What was observed.
GREY = "#6f7682"  # The library, surrogates, axes.
PALE = "#c4c8ce"  # Context.
GRID = "#eceef1"
BLUE = "#0b6bcb"  # Now: the focal point, or the setting on show.
ORANGE = "#d55e00"  # Neighbours, and their weights.
PURPLE = "#8a43c8"  # What EDM predicts, and the futures that it predicts from.
GREEN = "#00875f"  # The truth: what happened, or the rule behind a simulation.
GOLD = "#a67c00"  # A rival: a baseline, an equation, the reader's guess.
RED = "#cc2452"  # What is taken out: a catch, or a row barred from the library.
TEAL = "#0b93a8"  # A second lag, variable or series.
PINK = "#d2459e"  # A third.
ON_DARK = {  # What stands in for each colour on a dark page.
    PAPER: "#14171c",
    INK: "#e9ebef",
    GREY: "#9aa2ae",
    PALE: "#4d5561",
    GRID: "#262b33",
    BLUE: "#62b0ff",
    ORANGE: "#ff9a52",
    PURPLE: "#c79bff",
    GREEN: "#4cd4a0",
    GOLD: "#e6c04d",
    RED: "#ff7591",
    TEAL: "#4fd3e3",
    PINK: "#ff8ad4",
}
SCALE = ("#fdf3c4", "#b9dcae", "#6ec0c0", "#3f93c6", "#3b5ba9")  # Light to dark, for `values`.
TITLE_SIZE, LABEL_SIZE, AXIS_SIZE, TICK_SIZE = 13.5, 12.5, 12.5, 11  # Of type, in pixels.


@dataclass(frozen=True)
class Style:
    """How a role is drawn. Sizes are in pixels; `fill` is the opacity of bands, bars and surfaces."""

    label: str
    colour: str
    symbol: str = "circle"
    size: float = 7
    width: float = 1.6
    dash: str = "solid"
    open: bool = False
    fill: float = 0.25


ROLES = {
    "data": Style("observed", INK, size=5, width=1.3, fill=0.7),
    "highlight": Style("", INK, "circle", 12, 2.4, fill=0.85),
    "path": Style("", PALE, size=3, width=1),
    "library": Style("library", GREY, size=6, width=1, fill=0.6),
    "unusable": Style("lag or outcome unknown", PALE, "square", 7, fill=0.6),
    "null": Style("surrogates", GREY, size=5, width=1.2, fill=0.5),
    "guide": Style("", GREY, width=1, dash="dot", fill=0.12),
    "note": Style("", INK),
    "focal": Style("focal point", BLUE, "diamond", 13, 3, fill=0.85),
    "setting": Style("", BLUE, "circle", 13, 2, fill=0.85),
    "neighbour": Style("neighbours", ORANGE, "circle", 10, 2, fill=0.85),
    "simplex": Style("", ORANGE, width=1, fill=0.15),
    "destination": Style("where they went", PURPLE, "square", 7, 1.3),
    "prediction": Style("prediction", PURPLE, "cross", 15, 2, fill=0.2),
    "predicted": Style("predicted", PURPLE, "circle", 6.5, 2, fill=0.85),
    "interval": Style("interval", PURPLE, fill=0.18),
    "truth": Style("what happened", GREEN, "circle", 15, 2.2, open=True),
    "rule": Style("the true rule", GREEN, width=2.4),
    "rival": Style("", GOLD, "square", 7, 2, fill=0.85),
    "baseline": Style("baseline", GOLD, "triangle-down", 8, dash="dash", fill=0.85),
    "baseline 2": Style("", GOLD, "triangle-up", 8, dash="dot", fill=0.6),
    "baseline 3": Style("", GOLD, "diamond", 8, dash="dashdot", fill=0.5),
    "excluded": Style("excluded", RED, "x", 9),
    "derived": Style("computed from the predicted observation", RED, "diamond", 8, open=True),
    "outside": Style("", RED, "square", 7, open=True),
    "harvest": Style("harvest", RED, "circle", 10, 2, fill=0.85),
    "first": Style("", INK, "circle", width=2, fill=0.85),
    "second": Style("", TEAL, "square", width=2, fill=0.85),
    "third": Style("", PINK, "diamond", 8, 2, fill=0.85),
    "fourth": Style("", GREY, "circle", 7, dash="dash", open=True, fill=0.6),
    "fifth": Style("", TEAL, "diamond", 8, dash="dot", open=True, fill=0.5),
    # A heat map keeps its colours on a dark page, so these two have no stand-ins.
    "on light": Style("", "#10141c"),
    "on dark": Style("", "#fdfdfd"),
}
# In a paper, roles that share a panel must differ with no hue to help: by symbol, dash or lightness.
PRINTED = ROLES | {
    "data": replace(ROLES["data"], width=1.2, size=4.5),
    "path": replace(ROLES["path"], colour="#bcc0c6"),
    "library": replace(ROLES["library"], colour="#8d939d", size=5, fill=0.75),
    "null": replace(ROLES["null"], colour="#8d939d", fill=0.75),
    "setting": replace(ROLES["setting"], open=True, symbol="square"),
    "neighbour": replace(ROLES["neighbour"], colour="#e2740f", symbol="triangle-up"),
    "simplex": replace(ROLES["simplex"], colour="#e2740f"),
    "predicted": replace(ROLES["predicted"], open=True, size=5.5, fill=0.9),
    "prediction": replace(ROLES["prediction"], size=13, width=2.2),
    "rival": replace(ROLES["rival"], colour="#c9a227", size=5.5, fill=0.1),
    "baseline": replace(ROLES["baseline"], fill=0.3),
    "guide": replace(ROLES["guide"], fill=0.09),
    "truth": replace(ROLES["truth"], symbol="square", size=13),
    "rule": replace(ROLES["rule"], dash="long dash"),
    "harvest": replace(ROLES["harvest"], dash="dashdot"),
    "second": replace(ROLES["second"], size=5.5, dash="dash", fill=0.12),
    "third": replace(ROLES["third"], symbol="triangle-up", open=True, size=7, dash="dashdot"),
    "fourth": replace(ROLES["fourth"], symbol="diamond", dash="long dash"),
    "fifth": replace(ROLES["fifth"], symbol="triangle-down"),
}


def fill_of(mark: Mark, roles: Mapping[str, Style] = ROLES) -> float:
    """The opacity of a filled mark. Bars are near solid; whatever lies over data is see-through."""
    fill = roles[mark.role].fill
    if mark.kind == "surface":
        return 0.45
    return max(fill, 0.5) if mark.kind == "bars" else min(fill, 0.35)


def symbol_of(mark: Mark, roles: Mapping[str, Style] = ROLES) -> str:
    """The symbol of a mark's points. On a screen, there are no triangles in 3-D."""
    symbol = roles[mark.role].symbol
    return "square" if roles is ROLES and mark.z is not None and symbol.startswith("triangle") else symbol


def has_rim(mark: Mark) -> bool:
    """Whether a mark's points get a rim of the page's colour. It lifts large ones off whatever lies beneath."""
    style = ROLES[mark.role]
    return style.size >= 10 and not style.open and mark.z is None


def label_of(mark: Mark) -> str:
    """What a mark is called, or "" if it goes unnamed."""
    if mark.kind in ("text", "heatmap"):
        return ""
    return ROLES[mark.role].label if mark.label is None else mark.label


def text_colour(mark: Mark) -> str:
    """The colour of a mark's label: its own, unless that is too pale to read."""
    colour = ROLES[mark.role].colour
    return GREY if colour == PALE else colour


def by_label(marks: Iterable[Mark]) -> dict[str, Mark]:
    """The mark that stands for each label: its points, if it has any."""
    entries: dict[str, Mark] = {}
    for mark in marks:
        if label := label_of(mark):
            first = entries.setdefault(label, mark)
            if mark.kind == "points" and first.kind != "points":
                entries[label] = mark
    return entries


def legend(panels: Sequence[Panel]) -> dict[str, Mark]:
    """The labels that are `in_legend`, and their marks."""
    return by_label(mark for panel in panels for mark in panel.marks if mark.in_legend and mark.x.size)
