"""Exercises for the lesson on equations and EDM."""

import numpy as np

from edmviz.basics.arrays import Floats

from .question import Question
from .task import Task

wrong_equation = Question(
    "The extended Ricker model is the wrong equation for a stock: temperature's effect changes with abundance. "
    "Which forecasts it better from 60 broods, that equation or EDM?",
    {
        "EDM, since a wrong equation cannot win": (
            "A wrong equation can still be steady. It averages the noise of every brood, while simplex here "
            "averages three."
        ),
        "It depends on how wrong the equation is, and on the noise": (
            "The equation pays for its wrong shape, and EDM pays for copying the luck of a few neighbours. The "
            "smaller bill wins."
        ),
        "The equation, since EDM needs hundreds of years": (
            "With two coordinates and little noise, a few dozen broods already give useful neighbours."
        ),
    },
    answer=1,
)

decoys = Question(
    "You offer a search eleven columns of random numbers. It keeps those that raise the cross-validated ρ most. "
    "How will the winner's ρ compare with that of spawners alone?",
    {
        "Usually higher, although the columns are useless": (
            "Each try is another ticket in a lottery, and you report the best. The test years did not fit the "
            "model, but they did choose it."
        ),
        "The same, because cross-validation protects against overfitting": (
            "It protects one model, settled beforehand. It does not protect the best of many scored on the same years."
        ),
        "Lower, because useless coordinates spoil the neighbours": (
            "They do spoil new forecasts. But the search keeps a column only if the score rises, so its own score "
            "cannot fall."
        ),
    },
    answer=0,
)


def _returns_by_year(age4: Floats, age5: Floats) -> Floats:
    younger = age4[1:]
    older = age5[:-1]
    return younger + older


returns_by_year = Task(
    _returns_by_year,
    [(np.array([8.0, 2.0, 5.0, 9.0]), np.array([1.0, 0.3, 0.7, 2.0]))],
    {
        "Those are each brood's recruits. Its two ages come back in different years.": (
            lambda age4, age5: age4 + age5
        ),
        "Both ages come from the same brood. The five-year-olds should come from the brood before.": (
            lambda age4, age5: age4[1:] + age5[1:]
        ),
        "Both ages come from the same brood. The four-year-olds should come from the brood after.": (
            lambda age4, age5: age4[:-1] + age5[:-1]
        ),
        "The shift runs the wrong way. Older fish were spawned earlier.": (
            lambda age4, age5: age4[:-1] + age5[1:]
        ),
    },
    hint="The second brood's four-year-olds come back with the first brood's five-year-olds.",
    why="A year's returns are one brood's four-year-olds and the previous brood's five-year-olds.",
)
