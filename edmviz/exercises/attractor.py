"""Exercises for the lesson on attractors."""

import numpy as np

from edmviz.basics.arrays import Floats

from .question import Question, Right
from .task import Task

empty_corner = Question(
    "Plot each change in the salmon against the change before it. Which region will be empty?",
    {
        "None: the series is erratic, so the points will be everywhere": (
            "A series can look erratic against time and still keep to a small part of its state space."
        ),
        "Bottom right: a large rise, then a large fall": (
            "That is a boom and its crash, the most striking habit of this stock. It makes an arm of its own."
        ),
        "Bottom left: a large fall, then another large fall": Right(
            "After one crash there are too few fish left for a second."
        ),
        "The middle: a small change, then another small change": (
            "The booms catch the eye, but most years are quiet. The middle is the most crowded part."
        ),
    },
)


def _lag_matrix(x: Floats, tau: int) -> Floats:
    now = x[tau:]
    before = x[:-tau]
    return np.column_stack([now, before])


lag_matrix = Task(
    _lag_matrix,
    [(np.array([3.0, 1, 4, 1, 5, 9]), 1), (np.array([2.0, 7, 1, 8, 2, 8, 3]), 2)],
    {
        "The columns are swapped, so the lag looks into the future. The first column holds the later value.": (
            lambda x, tau: np.column_stack([x[:-tau], x[tau:]])
        ),
        "That works only for a lag of one step. Use tau in both slices.": (
            lambda x, tau: np.column_stack([x[1:], x[:-1]])
        ),
        "The end of the series has wrapped round to the start. The first tau times have no past: drop them.": (
            lambda x, tau: np.column_stack([x, np.roll(x, tau)])
        ),
    },
    hint="x[2:] drops the first two values and x[:-2] drops the last two. Which of them starts later?",
    why="Both slices are tau shorter than x, and each value in the first is tau steps later than its partner.",
)


two_thousand_lynx = Question(
    "Two years each have about 2,100 lynx. What else in the record best says whether numbers will rise or fall?",
    {
        "Nothing: we would need to have counted the hares": (
            "Counts of hares would help. But lynx that were well fed last year have been increasing, and that shows."
        ),
        "The count of the year before": Right(
            "It says whether 2,100 was reached on the way up or on the way down."
        ),
        "The long-run average": "That is the same for both years, so it cannot tell them apart.",
    },
)

match_the_shapes = Question(
    "Each shape is one of the series above it, drawn against its own earlier values. Which is which?",
    {
        "A is 1, B is 2, C is 3": (
            "Shape 1 has a hole in the middle. That needs a series which passes through middling values quickly, "
            "on its way up or down, and never stays there."
        ),
        "A is 2, B is 3, C is 1": Right(
            "A leaps about, yet each value fixes the next: a curve. B drifts, so each value is like the last: a "
            "leaning cloud. C rises and falls in turn: a loop."
        ),
        "A is 3, B is 2, C is 1": (
            "C is the loop. But the wildest series need not make the vaguest shape, as the last lesson showed."
        ),
        "A is 2, B is 1, C is 3": (
            "A is the curve. But B has no steady cycle to make a loop: it is only ever close to its last value."
        ),
    },
)
