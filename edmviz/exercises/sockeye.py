"""Exercises for the case study of Fraser River sockeye, and the results that are too slow to work out in a class.

`python docs/measure/sockeye.py` works those out again.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints

from .question import Question, Right
from .task import Task

RUNS = Path(__file__).with_name("sockeye_runs.json")

shuffled_sea = Question(
    "Shuffle the years of the environment, so that it can say nothing about any brood, and repeat the paper's "
    "search. Spawners alone give a mean ρ of 0.47, and the real environment 0.63. What will the shuffled one give?",
    {
        "About 0, since the variables are now noise": (
            "Spawners and the four-year cycle are still there, and the search may always keep spawners alone."
        ),
        "About 0.47, since the search will turn every variable down": (
            "It turns a variable down only if the score falls. Of twelve useless ones, some raise it by luck."
        ),
        "About 0.6, nearly as much as the real one": Right(
            "Picking the best of two dozen tries on a few large years gains nearly that much by luck alone."
        ),
    },
)


def _cycle_mean(years: Ints, returns: Floats, year: int) -> float:
    same_line = years % 4 == year % 4
    past = years < year
    return returns[same_line & past].mean()


_YEARS = np.arange(1990, 2006)
_RETURNS = np.array([9, 1, 0.5, 2, 6, 1.5, 0.2, 3, 14, 0.8, 0.4, 1, 3, 2, 0.1, 5])

cycle_mean = Task(
    _cycle_mean,
    [(_YEARS, _RETURNS, 1998), (_YEARS, _RETURNS, 2001)],
    {
        "The year being forecast is in its own mean. Use < and not <=.": (
            lambda years, returns, year: _cycle_mean(years - 4, returns, year)
        ),
        "Later years are in the mean, and no forecaster has those. Keep only the earlier ones.": (
            lambda years, returns, year: returns[(years % 4 == year % 4) & (years != year)].mean()
        ),
        "That is the mean of the future. Turn the comparison round.": (
            lambda years, returns, year: returns[(years % 4 == year % 4) & (years > year)].mean()
        ),
        "That is always the line of 1992 and 1996. Compare with the remainder of year itself.": (
            lambda years, returns, year: returns[(years % 4 == 0) & (years < year)].mean()
        ),
    },
    hint="Two years share a cycle line if they leave the same remainder when divided by 4.",
    why="It uses the cycle and nothing else, and only years that a forecaster would have had.",
)


def chinook_table() -> pd.DataFrame:
    """A simulated brood table as known after the run of 2024, with no cycle and much luck at sea."""
    random, years = np.random.default_rng(0), np.arange(1980, 2025)
    ages, shares = {"1.1": 3, "1.2": 4, "1.3": 5, "2.2": 5, "1.4": 6}, [0.05, 0.28, 0.42, 0.05, 0.2]
    spawners = random.lognormal(np.log(15_000), 0.4, len(years))
    recruits = spawners * np.exp(1.4 - spawners / 20_000 + random.normal(0, 0.7, len(years)))
    fish = np.outer(recruits, shares) * random.lognormal(0, 0.2, (len(years), len(ages)))
    back = np.add.outer(years, list(ages.values())) <= years[-1]
    table = pd.DataFrame(fish, columns=list(ages)).where(back).round()
    return pd.concat([pd.DataFrame({"BY": years, "Esc": spawners.round()}), table], axis=1)


def saved_run(name: str) -> pd.DataFrame:
    """The table that the function of this name in `fisheries.ye2015` gave."""
    return pd.DataFrame(json.loads(RUNS.read_text(encoding="utf-8"))[name])


which_forecast = Question(
    "Look at step 4, the only one made of true forecasts. What should a manager be told?",
    {
        "Use multivariate EDM: it is the best of the four models": (
            "It is, but the four are not the only choices. The cycle mean, the level line, does at least as well."
        ),
        "None of the four has been shown to beat the cycle mean": Right(
            "All four lie above the level line. The bar for multivariate EDM crosses it, so that one may be a tie."
        ),
        "The sea has no effect on sockeye": (
            "A search among twelve variables, in so short a record, could easily miss a real effect."
        ),
    },
)
