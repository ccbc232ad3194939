"""Exercises for the lesson on maximum sustainable yield."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from edmviz.data.fished import harvested, true_yield
from edmviz.fisheries.msy import YieldCurve
from edmviz.show.render import mpl
from edmviz.show.scene import Axis, Mark, Panel, Scene
from edmviz.show.topics.msy.picture import overview

from .question import Question, Right
from .task import Task

harder = Question(
    "A stock has long been fished at the rate that gives its largest sustainable catch. The fleet now raises "
    "that rate by half, and keeps it there. What happens to the catch?",
    {
        "It rises by half, and stays there": (
            "Only in the first year. After that the larger share is taken from a smaller stock."
        ),
        "It jumps, and then settles below where it was": Right(
            "The extra catch comes out of the stock itself, and the smaller stock then produces less."
        ),
        "It must fall to zero, since anything beyond the maximum is unsustainable": (
            "A fixed tonnage above the maximum would end that way. A fixed share takes less as the stock "
            "shrinks, so it can settle at a lower level."
        ),
    },
)

nothing_left = Question(
    "In all your data, at least a fifth of the stock escaped the nets. What does a plain GP predict for "
    "the year after a harvest that leaves almost nothing?",
    {
        "Almost nothing: no parents, no young": (
            "You know that, and so does Schaefer's equation. The GP knows only its data, and nothing makes "
            "its curve pass through zero."
        ),
        "It refuses, since it has no data there": (
            "A GP gives an answer everywhere. Only its wider band hints that the answer is a guess."
        ),
        "Often a healthy stock, not far from the average": Right(
            "Away from its data a GP drifts back to the average, so the stock seems to survive any harvest."
        ),
    },
)


def _long_run_yield(u: float, q: float) -> float:
    x = 100.0
    for _year in range(40):
        escapement = (1 - u) * x
        x = 3 * escapement / (1 + escapement / 100)
    return u * x / q


def _settled(kept: float) -> float:
    """The long-run stock, if this share of it escapes each year."""
    return _long_run_yield(1 - kept, 1 - kept)


long_run_yield = Task(
    _long_run_yield,
    [(0.4, 0.5), (0.25, 2.0)],
    {
        "That is in the units of the index. Divide by q to make it a catch.": (
            lambda u, q: _long_run_yield(u, 1)
        ),
        "q turns a catch into index units. To go the other way, divide by it.": (
            lambda u, q: _long_run_yield(u, 1 / q)
        ),
        "u is the share that is caught. The share that escapes is 1 - u.": lambda u, q: u * _settled(u) / q,
        "The catch is a share of the stock before the harvest, x, and not of the escapement.": (
            lambda u, q: (1 - u) * _long_run_yield(u, q)
        ),
        "That is the whole stock. Only the share u is caught.": lambda u, q: _settled(1 - u) / q,
    },
    hint="If the share u of x is caught, what share is left? The catch is u times x, in the wrong units.",
    why="Harvest, grow, and repeat until it settles. GP-EDM does the same with a rule learnt from the data.",
)


CATCHABILITY = 0.5  # Of the simulated Beverton–Holt fishery's survey.


def counted_stock(years: int = 60, history: str = "up-down") -> pd.DataFrame:
    """A simulated fishery whose `stock` is known exactly, in the same units as its `catch`."""
    record = harvested(years, system="beverton-holt", history=history)
    stock = record["index"] / CATCHABILITY
    return pd.DataFrame({"stock": stock, "catch": record["catch"]}).rename_axis("year")


def regrowth(records: Mapping[str, pd.DataFrame]) -> mpl.Picture:
    """For each named record, next year's stock against what this year's catch left."""
    most = 1.05 * max(record["stock"].max() for record in records.values())
    across, up = Axis("escapement: left to breed", (0, most)), Axis("next year's stock", (0, most))
    panels = []
    for name, record in records.items():
        left = record["stock"] - record["catch"]
        marks = [
            Mark("line", "guide", [0, most], [0, most], label="no surplus"),
            Mark("points", "data", left.iloc[:-1], record["stock"].iloc[1:], label=""),
        ]
        panels.append(Panel(name, across, up, marks))
    alt = "For each record, next year's stock against this year's escapement."
    return mpl.figure(Scene(panels, alt=alt, columns=len(panels), height=340))


def with_truth(curve: YieldCurve) -> mpl.Picture:
    """The yield curve fitted to a `counted_stock`, beside the simulation's own."""
    truth, fitted = true_yield("beverton-holt"), overview(curve).panels[1]
    true_curve = Mark("line", "rule", CATCHABILITY * truth["pressure"], truth["yield"], label="truth")
    panel = replace(fitted, marks=[*fitted.marks, true_curve])
    caption = f"{curve.verdict()} The truth is {truth['yield'].max():.0f}."
    alt = f"Long-run catch against harvest rate, fitted and true. {caption}"
    return mpl.figure(Scene([panel], alt=alt, caption=caption, columns=1, height=360))


which_record = Question(
    "Both records come from the same kind of fish. Which can tell you the MSY?",
    {
        "A, because it is longer": (
            "A century of the same gentle fishing repeats one part of the curve. It never shows how a thinned "
            "stock regrows."
        ),
        "B, because the stock was sometimes fished hard": Right(
            "The MSY is where the dots stand highest above the line. Only B has dots on both sides of that place."
        ),
        "Either, because the rule is the same": (
            "The rule is the same, but EDM knows it only where there are dots."
        ),
    },
)

fixed_catch = Question(
    "You know the MSY exactly, and allow that many tonnes to be caught every year. Good years and bad years "
    "come at random. What happens?",
    {
        "The stock holds steady, since that catch is sustainable": (
            "It would in a world with no bad years. But the MSY is the most that the stock can replace, so "
            "nothing is spare to repair a loss."
        ),
        "The stock wobbles, but good years make up for bad ones": (
            "After a bad year the same tonnage is a larger share of a smaller stock, which then replaces less. "
            "The loss feeds on itself."
        ),
        "Sooner or later the stock collapses": Right(
            "A run of bad years leaves a stock that cannot replace the catch, and each year's catch then digs "
            "the hole deeper."
        ),
    },
)
