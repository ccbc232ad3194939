"""One look for each role, everywhere. A colour has one meaning, and symbols differ too, for any eye."""

from dataclasses import dataclass

from .scene import Mark, Scene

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
    "data": Style("observed", INK, size=5, width=1.2, fill=0.7),
    "path": Style("", PALE, size=3, width=1),
    "library": Style("library", GREY, size=6, width=1, fill=0.6),
    "focal": Style("focal point", BLUE, "diamond", 13, 3, fill=0.85),
    "excluded": Style("excluded", INK, "x", 9),
    "derived": Style("computed from the predicted observation", GOLD, "cross", 9),
    "unusable": Style("lag or outcome unknown", PALE, "square", 7, fill=0.6),
    "neighbour": Style("neighbours", ORANGE, "circle", 10, 2, fill=0.85),
    "simplex": Style("their simplex", ORANGE, width=1, fill=0.15),
    "destination": Style("where they went", PURPLE, "triangle-up", 10, 1.5),
    "prediction": Style("prediction", BLUE, "star", 16, 1.8, fill=0.2),
    "predicted": Style("predicted", BLUE, "star", 8, 1.6, fill=0.85),
    "truth": Style("what happened", GREEN, "square", 13, 2.2, open=True),
    "interval": Style("interval", TEAL, fill=0.35),
    "baseline": Style("baseline", GOLD, "triangle-down", 8, dash="dash", fill=0.85),
    "null": Style("surrogates", GREY, size=5, width=1.2, fill=0.5),
    "highlight": Style("", ORANGE, "circle", 12, 2.4, fill=0.85),
    "guide": Style("", GREY, width=1, dash="dot", fill=0.12),
    "note": Style("", INK),
    # For telling a few things apart when none of the roles above fits.
    "first": Style("", BLUE, "circle", fill=0.85),
    "second": Style("", GOLD, "square", dash="dash", fill=0.85),
    "third": Style("", GREEN, "triangle-up", 8, dash="dashdot", fill=0.85),
    "fourth": Style("", PURPLE, "diamond", 8, dash="dot", fill=0.85),
    "fifth": Style("", TEAL, "triangle-down", 8, fill=0.85),
}


def fill_of(mark: Mark) -> float:
    """The opacity of a filled mark. Bars are near solid; whatever lies over data is see-through."""
    fill = ROLES[mark.role].fill
    return max(fill, 0.5) if mark.kind == "bars" else 0.6 if mark.kind == "surface" else min(fill, 0.35)


def legend(scene: Scene) -> dict[str, Mark]:
    """The mark that stands for each label: its points, if it has any."""
    entries: dict[str, Mark] = {}
    for mark in (mark for panel in scene.panels for mark in panel.marks):
        label = ROLES[mark.role].label if mark.label is None else mark.label
        if not label or not mark.x.size or mark.kind in ("text", "heatmap"):
            continue
        if label not in entries or (mark.kind == "points" and entries[label].kind != "points"):
            entries[label] = mark
    return entries
