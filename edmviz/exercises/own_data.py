"""Exercises for the lesson on your own data, and the untidy spreadsheet that it practises on."""

import io

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.data.simulate import ricker

from .question import Question
from .task import Task


def spreadsheet() -> io.StringIO:
    """Twelve simulated years of water fleas, sampled about monthly, as a file saved in much of Europe.

    The density is a noisy Ricker population times a seasonal cycle. The temperature shares the season and
    has no effect of its own. One month has no visit, one has two, and one density is written as -999.
    """
    rng = np.random.default_rng(0)
    months = pd.date_range("2012-01-01", periods=144, freq="MS")
    summer = -np.cos(2 * np.pi * (months.month.to_numpy() - 1) / 12)
    population = ricker(T=144, r=2.8, noise=0.1, obs_noise=0.1).to_numpy()
    visits = pd.DataFrame(
        {
            "Daphnia": 20 * population * np.exp(0.9 * summer),
            "Temperature": 11 + 7 * summer + rng.normal(size=144),
        },
        months + pd.to_timedelta(rng.integers(4, 22, 144), "D"),
    )
    visits.iloc[41, 0] = -999
    visits.loc[pd.Timestamp("2017-08-29")] = visits.iloc[67] * [1.1, 0.95]
    visits = visits.drop(visits.index[25]).sort_index()
    table = visits.to_csv(
        sep=";",
        decimal=",",
        float_format="%.1f",
        date_format="%d.%m.%Y",
        index_label="Date",
        lineterminator="\n",
    )
    return io.StringIO(
        "Mill Pond survey (simulated), animals per litre\n\n" + table.replace("-999,0", "-999")
    )


empty_month = Question(
    "The pond was frozen one February, and nobody took a sample. What should stand in that month?",
    {
        "The average of January and March": (
            "Then February holds half of March's value, and a forecast of March from February has seen its "
            "answer. Filling gaps makes a method look better than it is."
        ),
        "Nothing: close the gap, so that March follows January": (
            "Then one step is sometimes one month and sometimes two, and every state that spans the gap is wrong."
        ),
        "Zero, since no animals were counted": (
            "Nobody looked, which is not the same as finding none. A zero would be a crash that never happened."
        ),
        "A blank that keeps its place": (
            "The few states that need February are left out, and every other lag still means what it says."
        ),
    },
    answer=3,
)

second_try = Question(
    "On your own series, the verdict is that EDM is not clearly better than a simple forecast. What next?",
    {
        "Report that, and use the simple forecast": (
            "It is a result, and a common one. You now have a forecast with a tested error, and a reason not to "
            "use anything more elaborate."
        ),
        "Try other transforms and drivers until the verdict changes": (
            "Each try looks at the held-out years again, so they end up choosing the model. Sooner or later one "
            "try wins by luck. If you do try several, report them all."
        ),
        "Conclude that the population's dynamics are linear": (
            "A short or noisy series can hide nonlinear dynamics. The verdict is about forecasts from these "
            "data, and not about the population."
        ),
    },
    answer=0,
)


def _error_saved(observed: Floats, predicted: Floats, rival: Floats) -> float:
    ours = np.mean(np.abs(predicted - observed))
    theirs = np.mean(np.abs(rival - observed))
    return 1 - ours / theirs


def _mae(a: Floats, b: Floats) -> float:
    return float(np.mean(np.abs(a - b)))


error_saved = Task(
    _error_saved,
    [
        (np.array([10.0, 40, 20, 5]), np.array([12.0, 35, 21, 9]), np.array([20.0, 22, 18, 11])),
        (np.array([3.0, 1, 8]), np.array([6.0, 2, 3]), np.array([4.0, 4, 7])),
    ],
    {
        "Errors above and below are cancelling. Take np.abs before the mean.": (
            lambda observed, predicted, rival: 1 - _mae(predicted, observed) / np.mean(rival - observed)
        ),
        "Take the mean of the rival's errors, not their sum.": (
            lambda observed, predicted, rival: 1 - _mae(predicted, observed) / np.abs(rival - observed).sum()
        ),
        "The two are swapped: ours is the error of predicted, and theirs of rival.": (
            lambda observed, predicted, rival: 1 - _mae(rival, observed) / _mae(predicted, observed)
        ),
        "Compare the rival with what was observed, not with our predictions.": (
            lambda observed, predicted, rival: 1 - _mae(predicted, observed) / _mae(rival, predicted)
        ),
    },
    hint="An error is a forecast less what was observed. theirs is the line for ours, with rival as the forecast.",
    why="It is 0 when the two are level, 1 for a perfect forecast, and negative when the rival wins.",
)
