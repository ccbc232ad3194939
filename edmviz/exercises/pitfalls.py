"""Exercises for the lesson on fooling yourself, and its simulated data, in which there is nothing to find."""

import warnings
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from edmviz.basics.checks import generator, whole
from edmviz.basics.errors import DataWarning
from edmviz.data.simulate import linear, salmon

from .question import Question
from .task import Task


def salmon_run(seed: int = 0) -> pd.Series:
    """The course's simulated salmon, with its years shuffled."""
    counts = salmon()
    return pd.Series(generator(seed).permutation(counts.to_numpy()), counts.index, name=counts.name)


def three_rivers(seed: int = 0) -> pd.DataFrame:
    """Thirty years from each of three rivers: independent draws around three different levels."""
    random = generator(seed)
    years = pd.RangeIndex(1991, 2021, name="year")
    return pd.concat(
        pd.DataFrame({"river": river, "trout": np.round(level * random.lognormal(0, 0.2, len(years)))}, years)
        for river, level in {"Ash": 200, "Birch": 1000, "Cedar": 4000}.items()
    )


def daily_oxygen(seed: int = 0) -> pd.Series:
    """A year of a smooth linear process, which remembers little of a month ago."""
    oxygen = 9 + linear(365, ar=[1.8, -0.81], noise=0.05, rng=seed)
    return oxygen.rename("oxygen").rename_axis("day")


def survey(seed: int = 0) -> pd.DataFrame:
    """Sixty independent draws."""
    return (100 + 15 * linear(60, ar=0, rng=seed)).to_frame("catch").rename_axis("year")


def recruits_and_climate(seed: int = 0) -> pd.DataFrame:
    """Thirty years of recruits and of 30 climate indices, all independent draws."""
    names = ["recruits", *(f"index {i}" for i in range(1, 31))]
    table = pd.DataFrame(generator(seed).standard_normal((30, 31)), pd.RangeIndex(1991, 2021), names)
    return table.assign(recruits=50 + 10 * table["recruits"]).rename_axis("year")


def seals_and_cod(seed: int = 0) -> pd.DataFrame:
    """Sixty years of two unconnected series: a rising line and a falling one, each with its own noise."""
    random = generator(seed)
    years = np.arange(60)
    seals, cod = (4 * linear(60, ar=0.3, rng=random) for _ in range(2))
    return pd.DataFrame({"seals": 30 + years + seals, "cod": 100 - years + cod}).rename_axis("year")


def many_times(experiment: Callable[[int], Mapping[str, float]], times: int = 50) -> pd.DataFrame:
    """The average of what `experiment(seed)` returns over many seeds. For True and False, the share True."""
    with warnings.catch_warnings():  # Not `quiet`: the learner's own code may warn too.
        warnings.simplefilter("ignore", DataWarning)
        results = pd.DataFrame([experiment(seed) for seed in range(whole("times", times))])
    return results.astype(float).mean().round(2).to_frame(f"average of {times}")


changes = Question(
    "Simplex predicts this run's rises and falls quite well. Where does that skill come from?",
    {
        "Density dependence: big runs cause small ones.": (
            "That would give this result, but so would no dynamics at all. A score on changes cannot tell."
        ),
        "A high year is usually followed by a lower one, even in noise.": (
            "This year's count is part of next year's change, with a minus sign, and the model knows it. "
            "This is regression to the mean."
        ),
        "Each point was allowed to be its own neighbour.": (
            "That would give a perfect score, and a warning. These predictions were properly held out."
        ),
    },
    answer=1,
)

pooling = Question(
    "Three rivers together give a splendid ρ, and beat every baseline. Why?",
    {
        "Three times the data gives much nearer neighbours.": (
            "Pooling can help in that way, when the stocks share a rule. Look at the right-hand panel: is there "
            "any slope within a cluster?"
        ),
        "Lags run from the end of one river into the next.": (
            "They do, and it is a mistake. But it touches just four rows, too few to explain this score."
        ),
        "Simplex has learnt which river it is in.": (
            "Big rivers stay big. Most of the variance is between rivers, and ρ gives credit for that."
        ),
    },
    answer=2,
)

oversampling = Question(
    "Oxygen is predicted a month ahead, and every baseline is left far behind. How?",
    {
        "The neighbours are yesterday and tomorrow.": (
            "Tomorrow's state is nearly today's, and its outcome is nearly the answer. In a real forecast "
            "that outcome would still be a month away."
        ),
        "The lake is nonlinear, which the baselines cannot capture.": (
            "Beating a linear model suggests that only if the test is fair. Which days were the neighbours?"
        ),
        "365 values make a much better library than we usually have.": (
            "Count the rises and falls, not the dots. Measuring a few swings more often adds no new swings."
        ),
    },
    answer=0,
)

smoothing = Question(
    "The smoothed catch makes simplex skilful, and the linear AR perfect. What has happened?",
    {
        "Smoothing removed the noise and uncovered the dynamics.": (
            "The target is still the raw catch, noise and all. Nothing honest can predict that exactly."
        ),
        "The dynamics are linear, so a linear model is exact.": (
            "Even a truly linear stock has noise. An error of zero means that the answer was in the question."
        ),
        "Leave-one-out lets later years into the library.": (
            "It does, but the result would survive a library of past years alone. Look at the coordinates."
        ),
        "This year's smoothed value contains next year's catch.": (
            "A centred mean of three years uses last year, this year and next year."
        ),
    },
    answer=3,
)

searching = Question(
    "The winning model predicts recruitment well, and every prediction was held out. What is wrong?",
    {
        "Nothing: cross-validation guards against overfitting.": (
            "It guards one model that was fixed in advance. Here it was used to pick the model."
        ),
        "The years that scored the winner also chose it.": (
            "Try enough sets of coordinates, and one will suit these particular years by luck."
        ),
        "The indices should have been put on the same scale first.": (
            "They were: several columns are standardised by default. No scaling would cure this."
        ),
    },
    answer=1,
)

trending = Question(
    "The history of cod recovers seals, and beats the surrogates. What does that show?",
    {
        "Seals drive cod.": "A cause would give this result. So would anything else that rose for 60 years.",
        "Cod drive seals: the cross map was read backwards.": (
            "It was read correctly: the effect's history recovers the cause. Swap them and it works as well."
        ),
        "Both series reveal roughly what year it is.": (
            "Years with similar cod are close in time, and so have similar seals. No link is needed."
        ),
    },
    answer=2,
)


def _within_rho(observed: pd.Series, predicted: pd.Series, river: pd.Series) -> float:
    usual = observed.groupby(river).transform("mean")
    return (observed - usual).corr(predicted - usual)


within_rho = Task(
    _within_rho,
    cases=[
        (
            pd.Series([2.0, 4, 3, 7, 20, 26, 21, 29]),
            pd.Series([3.0, 3, 6, 5, 25, 21, 22, 24]),
            pd.Series([*"AAAABBBB"]),
        )
    ],
    mistakes={
        "That is the pooled ρ again. Subtract usual from both before correlating.": (
            lambda o, p, river: o.corr(p)
        ),
        "The predictions still hold each river's level. Subtract usual from them too.": (
            lambda o, p, river: (o - o.groupby(river).transform("mean")).corr(p)
        ),
        "The observations still hold each river's level. Subtract usual from them too.": (
            lambda o, p, river: o.corr(p - o.groupby(river).transform("mean"))
        ),
    },
    hint="Measure the predictions from the same level as the observations.",
    why="With each river's mean taken away, the only credit left is for telling its good years from its bad.",
)


def _smooth_safely(catch: pd.Series) -> pd.Series:
    return (catch + catch.shift(1) + catch.shift(2)) / 3


smooth_safely = Task(
    _smooth_safely,
    cases=[(pd.Series([3.0, 9, 6, 15, 0, 12, 21]),)],
    mistakes={
        "That is the centred mean again: shift(-1) is next year.": lambda x: x.rolling(3, center=True).mean(),
        "Negative shifts look ahead, so that uses two future years.": lambda x: x.rolling(3).mean().shift(-2),
        "That is safe, but it leaves out this year, which is known.": lambda x: x.rolling(3).mean().shift(1),
        "That is the total. Divide by 3, with brackets round the sum.": lambda x: x.rolling(3).sum(),
    },
    hint="catch.shift(1) puts last year's catch on this year's row. What gives the year before that?",
    why="Each value now uses only what was known in its own year. catch.rolling(3).mean() does the same.",
)
