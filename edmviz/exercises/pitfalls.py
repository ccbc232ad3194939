"""Exercises for the lesson on fooling yourself."""

import warnings
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from edmviz.basics.checks import whole
from edmviz.basics.errors import DataWarning
from edmviz.show.render import mpl
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits

from .manuscripts import (  # noqa: F401  The notebooks reach these through this module.
    algae_and_daylight,
    daily_oxygen,
    five_lakes,
    moths,
    rain_and_flow,
    rare_whales,
    recruits_and_climate,
    salmon_run,
    seals_and_cod,
    summer_algae,
    survey,
    three_rivers,
)
from .question import Question, Right
from .task import Task


def among_surrogates(name: str, lead: float, others: pd.Series) -> mpl.Picture:
    """A bar for the data's lead over its best rival, after a bar for each surrogate's."""
    percents, last = 100 * np.sort(others), len(others) + 5
    marks = [
        Mark("bars", "null", np.arange(len(others)), percents, label=""),
        Mark("bars", "predicted", last, 100 * lead, label="", width=2.5),
        Mark("text", "note", last, 100 * lead, text=[f"{lead:.0%}"], anchor="above"),
    ]
    across = Axis("", (-1, last + 3), ticks={last / 2: "surrogates, from worst to best", last: name})
    up = Axis("error saved (%)", limits(percents, [0, 100 * lead], pad=0.15))
    finding = f"{(others >= lead).sum()} of {len(others)} surrogates do as well as the {name}"
    alt = f"The error that EDM saves, for the data and for each surrogate. {finding}."
    return mpl.figure(Scene([Panel(finding, across, up, marks)], alt=alt, columns=1, height=260))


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
        "A high year is usually followed by a lower one, even in noise.": Right(
            "This year's count is part of next year's change, with a minus sign, and the model knows it. "
            "This is regression to the mean."
        ),
        "Each point was allowed to be its own neighbour.": (
            "That would give a perfect score, and a warning. These predictions were properly held out."
        ),
    },
)

pooling = Question(
    "Three rivers together give a splendid ρ. Why?",
    {
        "Three times the data gives much nearer neighbours.": (
            "Pooling can help in that way, when the stocks share a rule. Look at the right-hand panel: is there "
            "any slope within a cluster?"
        ),
        "Lags run from the end of one river into the next.": (
            "They do, and it is a mistake. But it touches just four rows, too few to explain this score."
        ),
        "Simplex has learnt which river it is in.": Right(
            "Big rivers stay big. Most of the variance is between rivers, and ρ gives credit for that."
        ),
    },
)

oversampling = Question(
    "Oxygen is predicted a month ahead, and every baseline is left far behind. How?",
    {
        "The neighbours are yesterday and tomorrow.": Right(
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
)

smoothing = Question(
    "With the smoothed catch, simplex is skilful and a regression is perfect. What has happened?",
    {
        "Smoothing removed the noise and uncovered the dynamics.": (
            "The target is still the raw catch, noise and all. Nothing honest can predict that exactly."
        ),
        "The dynamics are linear, so a linear model is exact.": (
            "Even a truly linear stock has noise. An error of zero means that the answer was in the question."
        ),
        "Leave-one-out lets later years into the library.": (
            "It does, but the result would survive a library of past years alone. Look at what is in the state."
        ),
        "This year's smoothed value contains next year's catch.": Right(
            "A centred mean of three years uses last year, this year and next year."
        ),
    },
)

searching = Question(
    "The winning model predicts recruitment well, and every prediction was held out. What is wrong?",
    {
        "Nothing: cross-validation guards against overfitting.": (
            "It guards one model that was fixed in advance. Here it was used to pick the model."
        ),
        "The years that scored the winner also chose it.": Right(
            "Try enough sets of coordinates, and one will suit these particular years by luck."
        ),
        "The indices should have been put on the same scale first.": (
            "They were: several columns are standardised by default. No scaling would cure this."
        ),
    },
)

trending = Question(
    "The history of cod recovers seals, and beats the surrogates. What does that show?",
    {
        "Seals drive cod.": "A cause would give this result. So would anything else that rose for 60 years.",
        "Cod drive seals: the cross map was read backwards.": (
            "It was read correctly: the effect's history recovers the cause. Swap them and it works as well."
        ),
        "Both series reveal roughly what year it is.": Right(
            "Years with similar cod are close in time, and so have similar seals. No link is needed."
        ),
    },
)

together = Question(
    "The five lakes rise and fall together, and simplex beats every baseline. How?",
    {
        "Five lakes make a library five times as rich.": (
            "They would if each had its own history. These are one history, told five times."
        ),
        "The neighbours are the other lakes, in the very same year.": Right(
            "Their states match, and their outcomes are nearly the answer. In a real forecast, next year has not "
            "happened in any lake."
        ),
        "Perch move between the lakes, and simplex has found that out.": (
            "Each state holds one lake's counts alone, so simplex could not see it if they did."
        ),
    },
)

blooming = Question(
    "Simplex follows every bloom, and is far ahead of a regression. What has it learnt?",
    {
        "That a bloom uses up its nutrients, and so must crash.": (
            "That would be a bend worth finding. But would you need this month's count to guess next month's?"
        ),
        "Nothing: the winter gaps have let the answer leak in.": (
            "A gap only costs a few states. These forecasts were made from the past alone."
        ),
        "The time of year.": Right(
            "Low and rising means spring, and after spring comes summer. The lags are serving as a calendar."
        ),
    },
)

one_zero = Question(
    "Every forecast used the past alone, and the lead is large. What would you ask the authors for?",
    {
        "A regression on the logs.": Right(
            "Populations multiply, so their logs often lie on a line. One zero has denied the rival its best scale."
        ),
        "The same analysis, with the zero deleted.": (
            "An empty trap is a real count. And on the raw scale, one value hardly changes either score."
        ),
        "Nothing: both methods had the same counts, so the contest was fair.": (
            "It was equal, but a win counts only against the best simple forecast that someone could make."
        ),
    },
)

crowded = Question(
    "Simplex is well ahead of a regression on the same ten columns. What is wrong?",
    {
        "Nothing: the indices must act in a nonlinear way.": "First ask whether it is ahead of the plain average.",
        "That regression has too many slopes to learn.": Right(
            "With ten slopes and under thirty years it fits the noise, and almost anything can beat it."
        ),
        "Ten columns leak the answer.": "All ten were known in the year of the forecast.",
    },
)

shuffling = Question(
    "A series of counts gains more from looking nearby than its own shuffles do. What has been ruled out?",
    {
        "That it is linear.": "A shuffle is only one kind of linear series: the kind with no memory.",
        "That it is chaotic.": "Chaos would pass this test easily. So would much else.",
        "That its years are independent.": Right(
            "That is all that a shuffle stands for, and nobody believed it."
        ),
    },
)

narrow = Question(
    "An interval is drawn from the spread of three neighbours' outcomes. How often will it hold the truth?",
    {
        "90% of the time, if it is drawn for 90%.": "Only if three values told you the spread exactly.",
        "Much less often than it promises.": Right(
            "Three values often agree by chance, and the truth then falls outside."
        ),
        "More often, since the neighbours are only roughly alike.": (
            "That does widen it a little, but not enough to make up for having only three."
        ),
    },
)

tied = Question(
    "Most days have no whales, yet their history recovers the temperature. How?",
    {
        "Even an absence says something about the water.": "It might. But the same absence cannot mean both warm and cold.",
        "Most states tie, and the nearest in time are taken as neighbours.": Right(
            "So today's temperature is estimated from yesterday's and tomorrow's. The whales play no part."
        ),
        "A few sightings fell on very warm days.": "A handful of days could not give so high a ρ over all the rest.",
    },
)

backwards = Question(
    "The history of rain recovers the flow, far beyond luck. What does that show?",
    {
        "The river makes rain, perhaps by evaporation.": "That is the usual reading of a cross map. Look for a duller one first.",
        "Nothing: it is the one false alarm in twenty.": "It happens every time. The link is real.",
        "Rain drives the flow, after a delay.": Right(
            "The rain of two days ago is in the state, and the flow is a copy of it. A history can hold a cause too."
        ),
    },
)

untestable = Question(
    "Daylight does not beat surrogates that keep its season. What follows?",
    {
        "Daylight does not drive the algae.": "The test would look the same if it did, so this is no evidence.",
        "Nothing: these surrogates are daylight itself.": Right(
            "Keep the season of daylight, and there is nothing left to scramble."
        ),
        "Try shuffles, which have more power.": "Against shuffles, anything with a season would pass for the cause.",
    },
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
