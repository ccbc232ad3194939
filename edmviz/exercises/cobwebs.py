"""Exercises for the lesson on hidden rules."""

import pandas as pd

from edmviz.data.simulate import logistic

from .question import Question, Right
from .task import Task

twins = Question(
    "Two populations follow the same chaotic rule, with no noise. One starts at 0.100 and the other at "
    "0.101. How do they compare over 40 years?",
    {
        "They agree for some years, then bear no resemblance": Right(
            "The gap grows by a roughly constant factor on average, until it is as large as the swings "
            "themselves. Chaos allows short forecasts and forbids long ones."
        ),
        "They stay about 0.001 apart, since the rule is the same": (
            "The same rule gives the same future only from exactly the same state. A steep rule magnifies gaps."
        ),
        "They are unrelated from the second year, since chaos is random": (
            "Nothing here is random. Close states have close next states, so the gap takes time to grow."
        ),
        "They merge, since both are drawn to the same attractor": (
            "They do share an attractor, but a chaotic one is a wide range of values, which they visit at "
            "different times. They would merge at a stable equilibrium."
        ),
    },
)

shuffled = Question(
    "Shuffle the salmon counts into a random order, then take their changes. What happens to the cobweb?",
    {
        "It turns either way at random": (
            "Above the 1:1 line the next move is always to the right, and below it always to the left. That "
            "comes from how the picture is drawn, so it holds for any series."
        ),
        "It still turns clockwise, but the arms vanish": (
            "A lone large count still makes a large rise and then a large fall, wherever it lands."
        ),
        "It still turns clockwise, and it still has arms": Right(
            "The turning comes from the drawing, and arms come from differencing a spiky series. Neither "
            "shows that the counts can be predicted."
        ),
    },
)


def _trajectory(x: float, r: float, steps: int) -> list[float]:
    values = [x]
    for _ in range(steps):
        x = r * x * (1 - x)
        values.append(x)
    return values


def _without_crowding(x: float, r: float, steps: int) -> list[float]:
    return [x * r**step for step in range(steps + 1)]


trajectory = Task(
    _trajectory,
    [(0.1, 3.8, 3), (0.4, 2.8, 5)],
    {
        "Every step starts from the first value. Feed each result back in as the new x.": (
            lambda x, r, steps: [x] + [r * x * (1 - x)] * steps
        ),
        "This population grows without limit. Multiply by the crowding term, (1 - x).": _without_crowding,
        "The starting value is missing. The list should begin with it.": (
            lambda x, r, steps: _trajectory(x, r, steps)[1:]
        ),
    },
    hint="Python needs a * for every multiplication. The new x is r times x times (1 - x).",
    why="Assigning the result to x is the move across to the 1:1 line: this year's output is next year's input.",
)


def two_populations() -> tuple[pd.Series, pd.Series]:
    """Sixty years of a chaotic population: shuffled, and in their true order."""
    ordered = logistic(T=60, r=3.9, x0=0.2).rename("N")
    return ordered.sample(frac=1, random_state=0).set_axis(ordered.index), ordered


which_has_a_rule = Question(
    "One of these populations can be forecast almost perfectly, a year ahead. The other cannot be forecast at all. "
    "What would tell you which is which?",
    {
        "See which has the smaller swings": "They hold the very same numbers, in a different order.",
        "See which has a trend or a regular cycle": (
            "Neither has. Trends and cycles are the patterns that our eyes look for, but they are not the only ones."
        ),
        "See whether years that look alike are followed by years that look alike": Right(
            "That is the whole idea of this course. The next picture shows how."
        ),
    },
)

read_the_curve = Question(
    "Use the hump. This year the population is halfway along the bottom. What do you forecast?",
    {
        "Halfway again next year": (
            "That repeats the last value. Go straight up from halfway: the dots there are at the very top."
        ),
        "A peak next year, and a crash the year after": Right(
            "Up from halfway is the top of the hump. Start again from the far right, and the dots are at the bottom."
        ),
        "A peak next year, and another peak the year after": (
            "The first step is right. For the second, start from the far right of the picture, where the hump is low."
        ),
        "There is no telling, because the population is chaotic": (
            "Chaos spoils forecasts many years ahead. One or two years ahead, the dots leave no doubt."
        ),
    },
)
