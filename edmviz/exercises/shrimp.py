"""Exercises for the brown shrimp case study."""

import numpy as np

from edmviz.basics.arrays import Floats

from .question import Question, Right
from .task import Task

which_choice = Question(
    "You have money for one new study. Going by these three panels, which would do most to pin down the MSY?",
    {
        "A wider search for the best E": "The curves for each E already lie almost on top of one another.",
        "A tagging study, to measure what share of the shrimp is caught": Right(
            "That gives q, and the curves for different q lie furthest apart. The survey and the landings alone "
            "cannot choose among them."
        ),
        "A faster computer, to simulate more futures": (
            "Each curve would be smoother, and just as far from the others."
        ),
    },
)

more_paths = Question(
    "An MSY is the mean of 1,000 simulated paths, quoted ± its standard error. You run 100,000 paths from "
    "the same fit. What happens?",
    {
        "The ± shrinks tenfold, and we know no more about the shrimp": Right(
            "A standard error falls with the square root of the number of paths. It measures the precision "
            "of the simulation, and the data are the same 33 years."
        ),
        "The ± shrinks tenfold, so the true MSY is known ten times better": (
            "The model's own answer is known better. Whether that model is right has not been tested at all."
        ),
        "The ± stays the same, since it reflects the noise in the data": (
            "That is true of the spread of the paths. The standard error divides that spread by the square "
            "root of their number."
        ),
    },
)


def _largest_q(index: Floats, catch: Floats) -> float:
    return np.min(index / catch)


largest_q = Task(
    _largest_q,
    [
        (np.array([200.0, 90, 150, 300]), np.array([50.0, 60, 75, 80])),
        (np.array([4.0, 9, 5]), np.array([10.0, 30, 8])),
    ],
    {
        "That q suits only the most lightly fished year. Every year must keep some escapement.": (
            lambda index, catch: np.max(index / catch)
        ),
        "The ratio is upside down. Solve index - q * catch = 0 for q.": (
            lambda index, catch: np.min(catch / index)
        ),
        "You have the right year, but its ratio is upside down.": lambda index, catch: np.max(catch / index),
        "An average would leave the hardest-fished years with negative escapement.": (
            lambda index, catch: np.mean(index / catch)
        ),
    },
    hint="Each year's escapement reaches zero at its own q. Which year gets there first?",
    why="One year, the one with the least index for its catch, sets the limit for the whole series.",
)
