"""Pieces that the pictures of a fishery's yield share."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from edmviz.basics.arrays import Floats
from edmviz.fisheries.stock_fit import StockFit
from edmviz.show.marks import aside, shading
from edmviz.show.scene import Axis, Mark

RATE = Axis("harvest rate u", (-0.02, 1.02))
ROOM = 4  # An axis reaches at most this many times the largest value that the data or the truth support.


def banded(
    x: ArrayLike, mean: ArrayLike, band: ArrayLike, top: float, label: str, size: float = 1
) -> list[Mark]:
    """The model's average, called `label`, in its 90% band."""
    short, _, _ = label.partition(",")
    return [
        Mark("band", "interval", x, capped(band, top), label="", formal="90% band"),
        Mark("line", "prediction", x, capped(mean, top), label=label, size=size, key="mean", formal=short),
    ]


def yield_band(
    fit: StockFit, table: pd.DataFrame, top: float, label: str = "", size: float = 1
) -> list[Mark]:
    """A table's yields in their band, over the rates that have been fished."""
    return [
        *fished_band(fit, top),
        *banded(table.index, table["yield"], table[["lower", "upper"]], top, label, size),
    ]


def fished_band(fit: StockFit, top: float) -> list[Mark]:
    """Shading over the harvest rates that the stock has known."""
    low, high = fit.fished
    middle = np.clip((low + min(high, 1)) / 2, 0.12, 0.88)
    return [
        shading([low, high], (0, 1.04 * top), "rates fished", key="fished"),
        aside("guide", middle, 1.03 * top, "rates fished", "below"),
    ]


def axis_top(projected: ArrayLike, observed: ArrayLike) -> float:
    """The top of an axis: all that was observed, and as much of the projection as leaves that readable."""
    most = float(np.nanmax(np.asarray(observed, dtype=float)))
    return float(np.clip(np.max(np.asarray(projected, dtype=float)), most, ROOM * most))


def yield_top(fit: StockFit, table: pd.DataFrame) -> float:
    """The greatest yield to show, of those in a table."""
    return 1.1 * axis_top(table["upper"], fit.stock.catch)


def capped(values: ArrayLike, top: float) -> Floats:
    """Values cut off far above the axis, where an exploding curve cannot upset a renderer."""
    return np.minimum(np.asarray(values, dtype=float), 1000 * top)


def upward(label: str, top: float) -> Axis:
    """An axis from zero to `top`, with margins."""
    return Axis(label, (-0.02 * top, 1.04 * top))


def model_name(fit: StockFit) -> str:
    """What a fit's model is called beside its curve."""
    return "growth model" if fit.carries_doubt else "Tsai's GP"


def average_name(fit: StockFit) -> str:
    """How a projection averages its paths."""
    return "median" if fit.carries_doubt else "mean"


def yield_name(fit: StockFit) -> str:
    """What a yield axis is called."""
    return f"long-run {fit.stock.catch_name}"
