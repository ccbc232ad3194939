"""Exercises for the lesson on the S-map and nonlinearity."""

import numpy as np

from edmviz.basics.arrays import Floats

from .question import Question, Right
from .task import Task

local_on_linear = Question(
    "A series really is linear, with noise. As θ rises and the fits become very local, what happens to the "
    "error of its forecasts?",
    {
        "It falls, because a more flexible model always fits better": (
            "Flexibility helps on the points that were fitted. A forecast is of a new point, and following the "
            "noise in its neighbours does not help to predict it."
        ),
        "It stays exactly the same, because every local line is the same line": (
            "It would with no noise. With noise, a line through a few nearby points is a shakier estimate of "
            "that one true line."
        ),
        "It tends to rise, because each line rests on fewer points": Right(
            "There is no curve to follow, so going local only throws data away."
        ),
    },
)

skewed = Question(
    "Log abundance follows a linear rule with noise, and you test the raw counts, which are skewed. At the "
    "0.05 level, how often will a test against shuffles call such a series nonlinear?",
    {
        "One time in twenty, since that is what the level means": (
            "That holds only if the null is true. The shuffle null says that the years are independent, and "
            "these are not."
        ),
        "Much more often than one time in twenty": Right(
            "Skewed counts with a memory give local fits something to follow. Shuffles have no memory, so the "
            "data beat them too easily."
        ),
        "Never, since the rule underneath is linear": (
            "Any test rejects sometimes by chance. And the S-map sees only the counts, not the logs behind them."
        ),
    },
)


def _local_prediction(x: Floats, y: Floats, focal: float, theta: float) -> float:
    d = np.abs(x - focal)
    w = np.exp(-theta * d / d.mean())
    slope, intercept = np.polyfit(x, y, 1, w=w)
    return intercept + slope * focal


def _line(x: Floats, y: Floats, focal: float, exponent: Floats) -> float:
    return float(np.polyval(np.polyfit(x, y, 1, w=np.exp(exponent)), focal))


_X, _Y = np.array([0.1, 0.3, 0.6, 1.0, 1.5, 2.4]), np.array([1.4, 2.5, 2.0, 1.1, 0.3, 0.1])

local_prediction = Task(
    _local_prediction,
    [(_X, _Y, 0.4, 2.0), (10 * _X, 10 * _Y, 12.0, 0.5)],
    {
        "Divide the distances by their mean, or θ will depend on the units of the data.": (
            lambda x, y, focal, theta: _line(x, y, focal, -theta * np.abs(x - focal))
        ),
        "The farthest points count most. The exponent needs a minus sign.": (
            lambda x, y, focal, theta: _local_prediction(x, y, focal, -theta)
        ),
        "Dividing by the smallest distance is simplex's rule. The S-map divides by the mean.": (
            lambda x, y, focal, theta: _line(x, y, focal, -theta * abs(x - focal) / abs(x - focal).min())
        ),
        "θ is missing from the weights, so every fit is equally local.": (
            lambda x, y, focal, theta: _local_prediction(x, y, focal, 1)
        ),
        "Some of your distances are negative. Wrap the difference in np.abs.": (
            lambda x, y, focal, theta: _line(x, y, focal, -theta * (x - focal) / (x - focal).mean())
        ),
    },
    hint="A distance is the size of x - focal, whatever its sign. Then copy the formula for w, minus sign and all.",
    why="The weights make the line follow the points near the focal one, and that is the only place it is used.",
)
