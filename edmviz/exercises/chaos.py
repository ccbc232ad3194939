"""Exercises for the case study of chaos in nature."""

import numpy as np

from edmviz.basics.arrays import Floats

from .question import Question, Right
from .task import Task

wild_swings = Question(
    "Two populations both swing wildly from year to year. One follows a fixed rule with no randomness. The other "
    "is knocked about by the weather. You add a few animals to each. What would mark the first as chaotic?",
    {
        "Its swings are larger than the other's": (
            "Weather can make swings of any size, and chaos can be confined to a narrow band. Ask what becomes "
            "of the animals that you added."
        ),
        "The difference that you made grows, year upon year": Right(
            "That is chaos: the rule itself magnifies small differences. How wild the record looks is beside the "
            "point."
        ),
        "Next year's count cannot be predicted": (
            "A chaotic rule can be predicted very well one step ahead. It is the distant future that is lost, "
            "as small errors grow."
        ),
    },
)

other_units = Question(
    "You take a perfect, noise-free record of a chaotic population, and measure gaps in log abundance in place "
    "of animals. What happens to the exponent of a long record?",
    {
        "It stays the same": Right(
            "A change of scale stretches the first gap and the last by limited amounts, and over a long record "
            "those count for nothing beside steady doubling. So if two scales disagree, something else is at work."
        ),
        "It falls, because logs flatten the peaks": (
            "Logs shrink gaps at the peaks and widen them in the troughs. What a gap loses on the way up, it "
            "regains on the way down."
        ),
        "It becomes the log of the old exponent": (
            "The exponent is a rate at which gaps grow, and not an abundance. A gap that doubles in animals "
            "doubles as a percentage too."
        ),
    },
)

what_to_write = Question(
    "For your 40 years of counts, the published recipe says chaotic, and the default finds no clear sign. What do "
    "you write?",
    {
        "The population is stable": (
            "Failing to find chaos is not finding its absence. The default missed much of the chaos that we "
            "ourselves had put into noisy records."
        ),
        "The population is chaotic, since that recipe was peer reviewed": (
            "It reproduces perfectly, and it also found chaos in our skewed noise. Reproducing a result does not "
            "test what it means."
        ),
        "The evidence for chaos depends on the method, and this record cannot settle it": Right(
            "Give both exponents. One recipe often cries wolf on skewed counts, and the other often misses chaos "
            "in a short, noisy record."
        ),
    },
)


def _exponent(slopes: Floats) -> np.floating:
    return np.mean(np.log(np.abs(slopes)))


exponent = Task(
    _exponent,
    [(np.array([-3.0, 0.5, -2, 0.8]),), (np.array([4.0, 0.1, 1.5]),)],
    {
        "That is the log of the mean. Gaps are multiplied step by step, so take each log first.": (
            lambda slopes: np.log(np.mean(np.abs(slopes)))
        ),
        "A negative slope has no log. It only swaps the twins over, so drop its sign.": (
            lambda slopes: np.mean(np.log(slopes))
        ),
        "That is the growth over the whole record. The exponent is the growth per step.": (
            lambda slopes: np.sum(np.log(np.abs(slopes)))
        ),
        "Slopes of 4 and 0.1 average above 1, yet together they shrink a gap. Average their logs.": (
            lambda slopes: np.mean(np.abs(slopes))
        ),
    },
    hint="Work from the inside out: the size of each slope, then its log, then the mean.",
    why="Logs turn a product of slopes into a sum, and the mean makes that a rate per step.",
)
