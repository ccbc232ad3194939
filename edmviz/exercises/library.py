"""Exercises for the lesson on the library, choosing E, and intervals."""

import numpy as np

from edmviz.basics.arrays import Floats

from .question import Question, Right
from .task import Task

cost_of_a_lag = Question(
    "With 50 years of counts, differenced, and E = 2, a library usually holds 44 rows. How many with E = 8?",
    {
        "Still 44: the data are the same.": (
            "The data are the same, but each row now needs eight values, and the first few years lack them."
        ),
        "38: each extra lag loses one row at the start.": (
            "That is half the cost. Each extra lag also puts the predicted value into one more row, and that "
            "row is left out too."
        ),
        "32: each extra lag loses two rows.": Right(
            "One goes at the start, for want of a lag. One goes just after the focal time, because it holds "
            "the value being predicted."
        ),
    },
)

winner_on_noise = Question(
    "You scan E from 1 to 6 on pure noise and report the highest held-out ρ. On average, what do you report?",
    {
        "A ρ above zero, though nothing can be predicted.": Right(
            "Each ρ is partly luck, and you kept the luckiest of six. That is the winner's curse."
        ),
        "Zero or less, since every prediction was held out.": (
            "Each prediction was held out, but the choice of E was not. It saw all the answers."
        ),
        "Nearly 1, since a large E can fit anything.": (
            "That happens when a flexible model is scored on the data it was fitted to. Here no point may be "
            "its own neighbour, so extra lags cannot memorise the answer."
        ),
    },
)


def _half_width(errors: Floats, level: float) -> float:
    ranked = np.sort(np.abs(errors))
    place = int(np.ceil(level * (len(errors) + 1)))
    return ranked[place - 1]


def _place(errors: Floats, level: float) -> int:
    """The right place in the ranking, counting from 1."""
    return int(np.ceil(level * (len(errors) + 1)))


_ERRORS = np.array([0.3, -2.5, 1.1, -0.2, 0.7, -1.6, 0.1, 3.4, -0.9, 0.5, -4.2, 1.3])
ranked_errors = Task(
    _half_width,
    cases=[(_ERRORS, 0.75), (_ERRORS, 0.5), (-_ERRORS[:9], 0.25)],
    mistakes={
        "An error of −2 is as large as one of 2. Take np.abs before sorting.": (
            lambda e, level: np.sort(e)[_place(e, level) - 1]
        ),
        "The errors are still in time order. Sort them.": (lambda e, level: np.abs(e)[_place(e, level) - 1]),
        "Take the sizes first and sort afterwards: np.sort(np.abs(errors)).": (
            lambda e, level: np.abs(np.sort(e))[_place(e, level) - 1]
        ),
        "That is one place too low. Count the new error too, with len(errors) + 1, and round up.": (
            lambda e, level: np.sort(np.abs(e))[int(np.ceil(level * len(e))) - 1]
        ),
        "That is one place too high. Python counts from 0, so the third smallest is ranked[2].": (
            lambda e, level: np.sort(np.abs(e))[_place(e, level)]
        ),
    },
    hint="np.abs drops the signs and np.sort ranks. len(errors) is n, and int(np.ceil(x)) rounds x up.",
    why="A new error is equally likely to take any of the n + 1 places among the n that we have ranked.",
)
