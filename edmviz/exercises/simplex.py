"""Exercises for the lesson on simplex forecasts."""

import numpy as np

from edmviz.basics.arrays import Floats

from .question import Question, Right
from .task import Task

nearest_share = Question(
    "Year 33 has three neighbours. Two are nearly four times as far away as the nearest. How much of the "
    "prediction comes from the nearest?",
    {
        "A third, since the three are averaged.": (
            "That is a plain average. Simplex trusts a close match more than a poor one."
        ),
        "About nine tenths.": Right(
            "Weights fall away exponentially with distance, so one close match all but decides the prediction."
        ),
        "About two thirds, since four times as far means a quarter of the weight.": (
            "That would hold if the weight were 1 ÷ distance. Simplex's weights fall away much faster."
        ),
        "All of it, since only the best match counts.": (
            "That happens only when the match is exact. Otherwise every neighbour has some say."
        ),
    },
)

record_boom = Question(
    "Next year's rise will be twice as large as any on record. How large a rise can simplex predict?",
    {
        "The full rise, if the last few years were climbing steeply enough.": (
            "A regression can extend a slope. Simplex has no slope to extend: it only averages outcomes."
        ),
        "Any size, as long as the nearest neighbour is very close.": (
            "A very close neighbour takes nearly all the weight, so the prediction is that neighbour's own "
            "outcome, and no more."
        ),
        "No more than the largest rise in its library.": Right(
            "The weights are positive and their shares sum to 1, so a prediction lies between the smallest "
            "and the largest of its neighbours' outcomes. Simplex cannot predict a record change."
        ),
    },
)


def _predict(distances: Floats, outcomes: Floats) -> float:
    weights = np.exp(-distances / distances.min())
    return (weights * outcomes).sum() / weights.sum()


weighted_average = Task(
    _predict,
    cases=[
        (np.array([0.5, 1.0, 2.0]), np.array([4.0, -1.0, 2.0])),
        (np.array([20.0, 25.0, 30.0, 70.0]), np.array([100.0, 300.0, 200.0, 50.0])),
    ],
    mistakes={
        "These weights do not sum to 1, so the prediction shrinks. Divide by weights.sum().": (
            lambda d, y: (np.exp(-d / d.min()) * y).sum()
        ),
        "You divided by the number of neighbours. Divide by the sum of the weights.": (
            lambda d, y: (np.exp(-d / d.min()) * y).mean()
        ),
        "Divide the distances by the smallest first, or the answer depends on the units.": (
            lambda d, y: np.average(y, weights=np.exp(-d))
        ),
        "The minus sign is missing, so the farthest neighbour counts most.": (
            lambda d, y: np.average(y, weights=np.exp(d / d.min()))
        ),
        "Simplex divides by the smallest distance, not the mean distance.": (
            lambda d, y: np.average(y, weights=np.exp(-d / d.mean()))
        ),
        "That is the plain mean. Nearer neighbours should count for more.": lambda d, y: y.mean(),
    },
    hint="np.exp works on a whole array at once. distances.min() is d₁, and weights.sum() adds the weights.",
    why="Dividing by d₁ removes the units, and dividing by the total turns the weights into shares.",
)


record_year = Question(
    "Next year's catch will be twice the largest on record. What is the most that simplex can forecast?",
    {
        "The full amount, if the last few years were climbing steeply enough": (
            "A regression can extend a slope. Simplex has no slope to extend: it only averages what it has seen."
        ),
        "Any amount, as long as one neighbour is very close": (
            "A very close neighbour takes nearly all the vote, so the forecast is that neighbour's own outcome."
        ),
        "The largest catch in its library": Right(
            "An average lies between the smallest and the largest of its parts. Simplex can never forecast a record."
        ),
    },
)
