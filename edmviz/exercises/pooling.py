"""Exercises for the lesson on pooling short series."""

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Bools, Floats
from edmviz.data.ponds import ponds as ponds
from edmviz.show.render import mpl
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits

from .question import Question, Right
from .task import Task


def pieces(table: pd.DataFrame) -> mpl.Picture:
    """Next year against this year, on the same axes: two of the `ponds` alone, and then all of them."""
    counts = table.pivot(columns="pond", values="N")
    now, next_year = counts.iloc[:-1], counts.iloc[1:]
    across, up = Axis("this year's count", limits(0, table["N"])), Axis("next year's", limits(0, table["N"]))
    groups = {"Pond A": ["pond A"], "Pond F": ["pond F"], "All the ponds": list(counts)}
    panels = []
    for title, names in groups.items():
        dots = Mark("points", "data", np.ravel(now[names]), np.ravel(next_year[names]), label="")
        panels.append(Panel(title, across, up, [dots]))
    alt = "Next year's count against this year's. One pond gives a few dots, and all together draw a hump."
    return mpl.figure(Scene(panels, alt=alt, columns=3, height=280))


def weather_ponds() -> pd.DataFrame:
    """Eight ponds with no dynamics at all: 20 years of one random weather, each with a little noise of its own."""
    rng = np.random.default_rng(0)
    weather, years = rng.normal(size=20), pd.RangeIndex(1, 21, name="year")
    series = {}
    for name in "ABCDEFGH":
        series[f"pond {name}"] = pd.Series(5 + weather + 0.3 * rng.normal(size=20), years, name="N")
    return pd.concat(series, names=["pond"]).reset_index("pond")


stocked = Question(
    "Pond A is stocked up to 2, far above anything in its own record. The ponds have proved much alike. What "
    "does the hierarchical GP forecast for pond A next year?",
    {
        "An average year, since pond A has never been there": (
            "That is what a GP would say from pond A's record alone. But other ponds have been there, and it "
            "listens to them."
        ),
        "A crash, as in the other ponds when they were that full": Right(
            "Pond A has no dots near that state, so the other ponds' dots decide. It is less sure "
            "than if those dots were pond A's own."
        ),
        "Whatever the other ponds do next year": (
            "It borrows their rule, not their numbers. What counts is what they did from a similar state, in "
            "whichever year that was."
        ),
    },
)

same_weather = Question(
    "These ponds have no rule at all: each simply follows the same random weather. You hold out one year of "
    "one pond, and forecast it from all the rest. How does the test come out?",
    {
        "No skill, since random weather cannot be forecast": (
            "It cannot be forecast, but this test is no forecast. Think about what the other seven ponds have "
            "left in the library."
        ),
        "Real skill, since eight ponds give eight times the data": (
            "Eight copies of one series hold little more than one does. And no amount of data can forecast "
            "random numbers."
        ),
        "False skill, since the other ponds give away that year's answer": Right(
            "In that very year they were in nearly the same state, and had nearly the same outcome. They are "
            "the nearest neighbours, and no real forecaster would have them."
        ),
    },
)


def _likeness(distance: Floats, same_pond: Bools, phi: float, similarity: float) -> Floats:
    nearness = np.exp(-phi * distance**2)
    discount = np.where(same_pond, 1, similarity)
    return nearness * discount


likeness = Task(
    _likeness,
    [
        (np.array([0.0, 0.0, 1.0, 1.0]), np.array([True, False, True, False]), 1.0, 0.8),
        (np.array([0.5, -2.0]), np.array([False, True]), 0.3, 0.25),
    ],
    {
        "That discounts the pond's own points. They count in full, and the others are discounted.": (
            lambda distance, same_pond, phi, similarity: _likeness(distance, ~same_pond, phi, similarity)
        ),
        "That ignores the other ponds, which is right only when the similarity is 0.": (
            lambda distance, same_pond, phi, similarity: _likeness(distance, same_pond, phi, 0)
        ),
        "That treats every pond as the same, which is right only when the similarity is 1.": (
            lambda distance, same_pond, phi, similarity: _likeness(distance, same_pond, phi, 1)
        ),
        "The more similar the ponds, the more their points should count. Use similarity, not 1 - similarity.": (
            lambda distance, same_pond, phi, similarity: _likeness(distance, same_pond, phi, 1 - similarity)
        ),
    },
    hint="A point from the same pond keeps all of its nearness. One from another pond keeps only a share of it.",
    why="That one factor is all that separates the hierarchical GP from the plain one.",
)
