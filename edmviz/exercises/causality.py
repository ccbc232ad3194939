"""Exercises for the lesson on causality."""

import numpy as np
import pandas as pd
from scipy import stats

from edmviz.basics.arrays import Floats
from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError
from edmviz.core.linear import Linear
from edmviz.data.interacting import food_web as food_web
from edmviz.inputs.embedding import embed

from .question import Question, Right
from .task import Task


def granger(data: pd.DataFrame, *, cause: str, effect: str, E: int = 2) -> float:
    """Granger's p-value: do `E` values of the cause improve a regression of the effect on `E` of its own?"""
    if cause == effect:
        raise DataError(f"cause and effect are both {cause!r}. Give two different columns.")
    lags = list(range(whole("E", E, 1, most=50)))
    space = embed(data, target=effect, lags={effect: lags, cause: lags})
    complete = np.isfinite(space.X).all(axis=1) & np.isfinite(space.y)
    own, both, outcome = space.X[complete, :E], space.X[complete], space.y[complete]
    spare = len(outcome) - 2 * E - 1
    if spare < 1:
        raise DataError(f"{len(outcome)} complete rows are too few for E={E}. Give a smaller E.")
    without, with_cause = _squared_misses(own, outcome), _squared_misses(both, outcome)
    F = ((without - with_cause) / E) / (with_cause / spare)
    return float(stats.f.sf(F, E, spare))


def _squared_misses(columns: Floats, outcome: Floats) -> float:
    fitted = Linear().train(columns, outcome).predict(columns)
    return float(np.sum((outcome - fitted) ** 2))


which_way = Question(
    "Temperature drives a fish stock, and the fish do not affect temperature. Which cross map should work?",
    {
        "The history of the fish recovers temperature": Right(
            "The fish carry a record of the temperatures they lived through. Estimates run from effect to cause."
        ),
        "The history of temperature recovers the fish": (
            "That is the direction of a regression. But the fish have dynamics of their own, and temperature "
            "holds no record of those."
        ),
        "Both equally, since a link is a link": (
            "Correlation is the same both ways. Cross mapping is not: only one series is marked by the other."
        ),
        "Neither, unless the two are correlated": (
            "Cross mapping needs similar states to go with similar values, and that can happen with no correlation."
        ),
    },
)

read_the_lags = Question(
    "Both cross maps have skill. Look at where each curve peaks on the right. What is the best reading?",
    {
        "Each drives the other": (
            "Skill alone would say so. But the teal curve peaks in the grey, where its cause would have to "
            "come after its effect."
        ),
        "Krill drive herring, and the herring only follow": Right(
            "The purple curve peaks with the cause first. The teal one peaks with its supposed cause later: "
            "the krill are merely forecasting the herring."
        ),
        "Herring drive krill, and the krill only follow": (
            "That is the teal curve's question, and it peaks on the wrong side of zero."
        ),
    },
)

shared_season = Question(
    "Two unconnected series both follow the seasons. We compare their cross map with ones in "
    "which the cause is shuffled into a random order. What will that test say?",
    {
        "No link, because the skill will be near zero": (
            "The history of one tells you the month, and the month tells you much about the other."
        ),
        "No link, because shuffles allow for chance": (
            "They allow for one kind of chance: values in no order at all. A seasonal series is far from that."
        ),
        "A link, because shuffling destroys the season": Right(
            "The real series has a season and the shuffles do not, so it wins with no causal link at all."
        ),
    },
)


def _cross_map(cause: Floats, effect: Floats, t: int) -> float:
    times = np.arange(1, len(effect))
    times = times[times != t]
    now = effect[times] - effect[t]
    before = effect[times - 1] - effect[t - 1]
    nearest = times[np.argmin(now**2 + before**2)]
    looked_up = cause
    return looked_up[nearest]


_CAUSE = np.array([0.31, 0.82, 0.57, 0.93, 0.24, 0.69, 0.81, 0.58, 0.92, 0.27])
_EFFECT = np.array([0.40, 0.83, 0.47, 0.86, 0.38, 0.80, 0.52, 0.84, 0.46, 0.10])


def _no_lag(cause: Floats, effect: Floats, t: int) -> float:
    times = np.delete(np.arange(1, len(effect)), t - 1)
    return cause[times[np.argmin(np.abs(effect[times] - effect[t]))]]


cross_map = Task(
    _cross_map,
    [(_CAUSE, _EFFECT, t) for t in (1, 2, 3, 4, 7)],
    {
        "That searches the history of the cause. The record is in the effect, so find the neighbour there.": (
            lambda cause, effect, t: _cross_map(cause, cause, t)
        ),
        "That is the direction of a regression. Find the neighbour in the effect, then read off the cause.": (
            lambda cause, effect, t: _cross_map(effect, cause, t)
        ),
        "The neighbour is right, but that is its effect. Read off the cause at that time.": (
            lambda cause, effect, t: _cross_map(effect, effect, t)
        ),
        "That is where the cause went next, as in a forecast. Here we want it at the neighbour's own time.": (
            lambda cause, effect, t: _cross_map(np.roll(cause, -1), effect, t)
        ),
        "Both coordinates are the same. The second should look one step back, at times - 1 and t - 1.": _no_lag,
    },
    hint="Both differences use effect, the second one step earlier. The series looked up is the other one.",
    why="The effect alone chooses the neighbour. The cause is only looked up, so any skill comes from the effect's record.",
)
