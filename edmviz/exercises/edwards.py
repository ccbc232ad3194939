"""Exercises for the case study of Edwards et al. (2024)."""

import numpy as np

from .library import cost_of_a_lag as cost_of_a_lag
from .question import Question, Right
from .task import Task

three_arms = Question(
    "Put the hundred counts in a random order, so that no year has anything to do with the last. What becomes "
    "of the three arms?",
    {
        "They melt into a round cloud": (
            "Follow one lone boom, wherever it lands: a big rise, then a big fall, then hardly any change. That "
            "is one dot on each arm."
        ),
        "They are still there": Right(
            "Every lone boom makes a big rise, a big fall and a small change, whatever the order of the years."
        ),
        "They remain, but the path goes round the other way": (
            "Each dot's height becomes the next dot's position across, so every cobweb turns clockwise."
        ),
    },
)

shuffled_years = Question(
    "Shuffle the years, which destroys the dynamics, and run the same analysis. What happens to ρ?",
    {
        "It falls to about zero, for both the changes Y and the abundance N.": (
            "For N it does. But after a high value the next change is usually downwards, even in a shuffled "
            "series, and simplex learns that."
        ),
        "It falls to about zero for N, but stays well above zero for Y.": Right(
            "Successive changes share a value of N with opposite signs, so they are correlated whatever the "
            "order of the years. Skill on Y comes partly free."
        ),
        "It hardly changes, since simplex ignores the order of time.": (
            "Neighbours may come from any time, but each point is built from consecutive years. Shuffling "
            "makes new points, with no dynamics behind them."
        ),
    },
)


def _library_times(T: int, E: int, t_star: int) -> np.ndarray:
    times = np.arange(E, T - 1)
    keep = (times < t_star) | (times > t_star + E)
    return times[keep]


def _without(times: np.ndarray, first: int, last: int) -> np.ndarray:
    return times[(times < first) | (times > last)]


equation_seven = Task(
    _library_times,
    cases=[(12, 2, 5), (50, 8, 45), (20, 3, 3)],
    mistakes={
        "That leaves out only the focal row, as rEDM does. The next E rows hold Y(t*+1) too.": (
            lambda T, E, t: _without(np.arange(E, T - 1), t, t)
        ),
        "Row t* + E still holds Y(t*+1), as its oldest lag. Leave it out too.": (
            lambda T, E, t: _without(np.arange(E, T - 1), t, t + E - 1)
        ),
        "The focal row cannot be its own neighbour. Use < rather than <=.": (
            lambda T, E, t: _without(np.arange(E, T - 1), t + 1, t + E)
        ),
        "Rows before t* do not hold Y(t*+1) as a coordinate, so the paper keeps them.": (
            lambda T, E, t: _without(np.arange(E, T - 1), t - E, t + E)
        ),
        "np.arange stops before its second number, so T - 2 is missing. Give it T - 1.": (
            lambda T, E, t: _without(np.arange(E, T - 2), t, t + E)
        ),
        "Row T − 1 has no known outcome, so the library ends at T − 2.": (
            lambda T, E, t: _without(np.arange(E, T), t, t + E)
        ),
    },
    hint="np.arange(2, 5) is 2, 3 and 4. Keep the times before t_star, and those after t_star + E.",
    why="Rows E to T − 2 have all their lags and an outcome; of those, t* to t* + E are left out.",
)
