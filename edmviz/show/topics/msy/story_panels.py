"""What both MSY stories draw: a year's stock in two parts, the harvest line, and the yield plot."""

from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from edmviz.show.player.shapes import DOWN_RIGHT, LEFT_SQUARE, RIGHT, Options, Panel, Scale, Shape, boxes
from edmviz.show.theme import GREY, PALE, RED


def growth_panel(top: float, stock: str = "stock") -> Panel:
    """Next year's stock against this year's escapement, on equal axes."""
    up = Scale(f"{stock} before the catch", 0, top)
    return Panel("growth", LEFT_SQUARE, Scale("left to breed", 0, top), up)


def yield_panel(highest_rate: float, top: float) -> Panel:
    """The long-run catch against the harvest rate."""
    ticks = {share / 100: f"{share}%" for share in range(0, int(100 * highest_rate) + 1, 20)}
    across = Scale("share caught each year, u", 0, 1.03 * highest_rate, ticks)
    return Panel("yield", RIGHT, across, Scale("long-run catch a year", 0, top))


def split_bars(
    panel: Panel,
    key: str,
    x: ArrayLike,
    stock: ArrayLike,
    left: ArrayLike,
    half: float,
    **options: Unpack[Options],
) -> list[Shape]:
    """Bars of stock: what is left to breed, with the catch on top."""
    x = np.asarray(x)
    return [
        panel.area(f"{key} left", PALE, *boxes(x - half, 0, x + half, left), **options),
        panel.area(f"{key} catch", RED, *boxes(x - half, left, x + half, stock), **options),
    ]


def harvest_line(panel: Panel, u: float) -> list[Shape]:
    """The line that takes a stock across to what is left of it, with a handle to tilt it."""
    top = 0.97 * panel.y.high
    x = (1 - u) * top
    part_way, side = 0.42 * top, (1 if u > 0.4 else -1, 0)
    return [
        panel.line("no catch", GREY, [0, top], [0, top], size=1, dashed=True),
        panel.label(
            "no catch", GREY, part_way, part_way, "no harvest", DOWN_RIGHT, size=13, gap=2, tick=True
        ),
        panel.line("harvest", RED, [0, x], [0, top], size=2.2),
        panel.handle("harvest", RED, x, top, "u"),
        panel.label("harvest", RED, x, top, f"harvest: {u:.0%}", side, bold=True, gap=17),
    ]


def catch_bar(panel: Panel, u: float, catch: float, words: str, gap: float = 7) -> list[Shape]:
    """The long-run catch at one harvest rate, with a handle to change the rate."""
    return [
        panel.area("dropped", RED, *boxes(u - 0.012, 0, u + 0.012, catch), opacity=0.85),
        panel.label("dropped", RED, u, catch, words, bold=True, gap=gap),
        panel.handle("rate", RED, u, 0, "u"),
    ]
