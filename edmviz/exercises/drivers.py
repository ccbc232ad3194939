"""Exercises for the lesson on many variables and drivers."""

import numpy as np

from edmviz.basics.arrays import Floats

from .question import Question, Right
from .task import Task

useless_coordinate = Question(
    "You add an axis that has nothing to do with the stock. What usually happens to simplex's skill?",
    {
        "It rises a little: an extra variable can only improve a fit": (
            "That is true of a regression scored on its own data. These predictions are held out."
        ),
        "It stays the same: simplex learns to ignore that axis": (
            "Simplex fits no coefficients, so it cannot ignore anything. Every axis counts in the distance."
        ),
        "It falls to zero: one bad axis ruins the state space": (
            "The useful axes still count, so the neighbours are worse but not random."
        ),
        "It falls: neighbours are now chosen partly for an irrelevant likeness": Right(
            "Good neighbours are passed over because they differ in something that does not matter."
        ),
    },
)

what_to_report = Question(
    "Nobody named a month in advance. What would you report for this stock?",
    {
        "Two drivers, since two teal squares are left of the line": (
            "A teal square is a raw p-value, which forgets the other eleven tries. Read the black dots."
        ),
        "September alone": Right(
            "Only its gain is beyond what the luckiest of twelve useless months would reach."
        ),
        "No driver, since most months make the forecast worse": (
            "A useless month usually does. That makes a month with a large gain all the more striking."
        ),
    },
)

twelve_months = Question(
    "A stock has no driver at all. You test 12 months, each at p < 0.10. How often will at least one pass?",
    {
        "About one time in ten": "That is the chance for one month named in advance. You gave luck twelve tries.",
        "More often than not": Right(
            "Twelve independent tries would give 1 − 0.9¹², or 72%. Correlated months give a little less."
        ),
        "Always, since 12 × 10% is more than 100%": (
            "Adding the chances counts twice the stocks in which two months pass. Some stocks have none."
        ),
        "Almost never, since the predictions are held out": (
            "Holding out protects each model's score. It does not protect the best score of twelve."
        ),
    },
)


def _adjusted_p(gain: float, null: Floats) -> float:
    best = null.max(axis=1)
    as_good = best >= gain
    return (1 + np.sum(as_good)) / (1 + len(best))


_GAINS = np.array(
    [[0.1, -0.2, 0.3], [0.0, 0.25, -0.1], [-0.3, -0.1, 0.05], [0.4, 0.35, 0.1], [0.2, 0.0, -0.2]]
)

adjusted_p = Task(
    _adjusted_p,
    [(0.15, _GAINS), (0.3, _GAINS), (0.5, _GAINS[:4])],
    {
        "That finds each month's best round. You need each round's best month: use axis=1.": (
            lambda gain, null: (1 + np.sum(null.max(axis=0) >= gain)) / (1 + null.shape[1])
        ),
        "That compares the gain with an average month. You picked the best month, so chance must too.": (
            lambda gain, null: (1 + np.sum(null.mean(axis=1) >= gain)) / (1 + len(null))
        ),
        "That counts the rounds that did worse. Count those that did at least as well.": (
            lambda gain, null: (1 + np.sum(null.max(axis=1) <= gain)) / (1 + len(null))
        ),
        "A round that ties with the real gain counts too: use >=.": (
            lambda gain, null: (1 + np.sum(null.max(axis=1) > gain)) / (1 + len(null))
        ),
    },
    hint="null.max(axis=1) gives the largest value in each row. Then compare them all with gain, using >=.",
    why="Chance gets the same advantage that you took: in every round, it keeps its best month.",
)
