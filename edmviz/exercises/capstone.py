"""The exercises of the capstone."""

import numpy as np

from edmviz.basics.arrays import Floats

from .diagnosis import evidence as evidence
from .diagnosis import forecast_as as forecast_as
from .diagnosis import trial as trial
from .mystery import mysteries as mysteries
from .question import Question, Right
from .task import Task

fading_skill = Question(
    "A series has irregular cycles. Simplex predicts it well one year ahead, and its skill fades with the "
    "horizon. What is it?",
    {
        "Chaotic: fading skill is the mark of chaos.": (
            "Skill does fade in chaos, but it also fades in a linear system, as new noise piles up."
        ),
        "Linear: chaos has no cycles.": (
            "Chaos is often nearly periodic for a while. The look of a series settles very little."
        ),
        "Noise: a real rule would hold at any horizon.": (
            "Noise cannot be predicted even one year ahead, so it has no skill to lose."
        ),
        "It could be linear, chaotic or driven.": Right(
            "Only noise is ruled out. It takes the driver test and the nonlinearity test to separate the rest."
        ),
    },
)

read_the_evidence = Question(
    "What is your diagnosis of series D?",
    {
        "Noise": "Its own past says little, but noise could not be forecast from the weather either.",
        "Linear": (
            "Alone it could pass for that. Weather comes in runs, so whatever follows the weather has runs too. "
            "That is why the first question comes first."
        ),
        "Chaotic": "Then its own past would forecast it well, and looking nearby would help.",
        "Driven": Right("One kind of weather helps by more than luck, and that settles it."),
    },
)

lucky_win = Question(
    "On the noise series, a classmate's simplex forecast beat all three baselines. What does that show?",
    {
        "The series has structure that the tests missed.": (
            "With real data you might wonder. Here we know that every year was an independent draw."
        ),
        "Nothing: over five years, a worse method often wins.": Right(
            "Five errors are a tiny sample. The many held-out predictions of the known years are a far better "
            "guide to which method to use."
        ),
        "Simplex is the safer choice, whatever the series.": (
            "On noise, simplex averages a few random values where the mean averages a hundred. In the long "
            "run it loses."
        ),
    },
)


def _saving(observed: Floats, forecast: Floats, baseline: Floats) -> float:
    yours = np.abs(forecast - observed).mean()
    theirs = np.abs(baseline - observed).mean()
    return 1 - yours / theirs


_OBSERVED, _CLOSE, _FLAT = np.array([[10.0, 14, 9, 12, 20], [11, 12, 9, 15, 17], [12, 12, 12, 12, 12]])
saving = Task(
    _saving,
    cases=[(_OBSERVED, _CLOSE, _FLAT), (_OBSERVED, _FLAT, _CLOSE)],
    mistakes={
        "Misses above and below are cancelling out. Take np.abs before the mean.": (
            lambda o, f, b: 1 - (f - o).mean() / (b - o).mean()
        ),
        "That is the RMSE. The scorer uses the mean of the absolute errors.": (
            lambda o, f, b: 1 - np.sqrt(((f - o) ** 2).mean() / ((b - o) ** 2).mean())
        ),
        "That is the share of the error that remains. The saving is 1 minus that.": (
            lambda o, f, b: np.abs(f - o).mean() / np.abs(b - o).mean()
        ),
        "The ratio is upside down. Divide your error by the baseline's.": (
            lambda o, f, b: 1 - np.abs(b - o).mean() / np.abs(f - o).mean()
        ),
        "That is the saving in the series' units. Divide it by the baseline's error to make it a share.": (
            lambda o, f, b: np.abs(b - o).mean() - np.abs(f - o).mean()
        ),
    },
    hint="np.abs(forecast - observed) holds the size of each miss, and .mean() averages them.",
    why="A ratio of errors has no units, so it can be compared between tonnes and nests. Below 0, you lost.",
)
