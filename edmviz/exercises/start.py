"""Exercises for the opening tour."""

import numpy as np

from edmviz.basics.arrays import Floats

from .question import Question, Right
from .task import Task

after_a_boom = Question(
    "A boom year has just been counted. Which years are the best guide to what comes next?",
    {
        "The last few years, because they are the most recent": (
            "The years just before a boom were mostly low, so they say little about what follows one."
        ),
        "Other boom years, however long ago": Right(
            "Similar states tend to have similar futures. EDM looks for years that are alike, not years "
            "that are close together."
        ),
        "All the years equally, to use as much data as possible": (
            "That gives the long-run mean. It is a useful baseline, but it ignores the state the stock is in."
        ),
    },
)


def _mean_absolute_error(observed: Floats, predicted: Floats) -> np.floating:
    misses = np.abs(observed - predicted)
    return np.mean(misses)


mae = Task(
    _mean_absolute_error,
    [(np.array([1.0, 4, 2]), np.array([2.0, 1, 2.5])), (np.array([0.5, 3]), np.array([4.0, 2]))],
    {
        "Errors above and below are cancelling. Drop their signs with np.abs before averaging.": (
            lambda observed, predicted: np.mean(observed - predicted)
        ),
        "Drop the signs first and average afterwards, or errors above and below will cancel.": (
            lambda observed, predicted: np.abs(np.mean(observed - predicted))
        ),
        "That is the total error. Use np.mean for the error of a typical year.": (
            lambda observed, predicted: np.sum(np.abs(observed - predicted))
        ),
    },
    hint="observed - predicted gives every year's error, and np.abs drops the signs of what is in its brackets.",
    why="Without their signs, misses in opposite directions cannot cancel.",
)
