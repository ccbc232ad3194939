"""Exercises for the lesson on your own data, and the untidy spreadsheets that it practises on."""

import io

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.data.simulate import logistic, ricker

from .question import Question, Right
from .task import Task

MONTHS = 144


def spreadsheet() -> io.StringIO:
    """Twelve simulated years of water fleas, sampled about monthly, as a file saved in much of Europe.

    The density is a noisy Ricker population times a seasonal cycle. The temperature shares the season and
    has no effect of its own. The first release's lesson reads this file.
    """
    population = ricker(T=MONTHS, r=2.8, noise=0.1, obs_noise=0.1).to_numpy()
    return _untidy(20 * population * np.exp(0.9 * _summer(MONTHS)))


def pond_file(seed: int = 0) -> io.StringIO:
    """The same kind of file, for a chaotic population that is counted with 8% error."""
    return _untidy(_pond(seed).to_numpy()[:MONTHS])


def later_counts(seed: int = 0) -> pd.Series:
    """What was counted in the three months after `pond_file` ends."""
    return _pond(seed).iloc[MONTHS:].round(1)


def crab_file() -> io.StringIO:
    """A made-up table with a column for each month, and two sites."""
    return io.StringIO(
        "Site,Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Total\n"
        "North,2022,3,4,6,9,14,19,22,20,15,9,5,3,129\n"
        "North,2023,2,3,7,11,15,21,25,19,13,8,4,4,132\n"
        "South,2022,8,9,12,17,26,33,38,35,27,18,11,8,242\n"
        "South,2023,7,9,14,20,28,36,41,33,25,16,10,9,248\n"
    )


def _summer(months: int) -> Floats:
    """From −1 in January to 1 in July."""
    return -np.cos(2 * np.pi * (np.arange(months) % 12) / 12)


def _pond(seed: int) -> pd.Series:
    months = pd.period_range("2012-01", periods=MONTHS + 3, freq="M", name="Date")
    population = logistic(len(months), r=3.8, noise=0.01, obs_noise=0.08, rng=seed).to_numpy()
    return pd.Series(40 * population * np.exp(0.6 * _summer(len(months))), months, name="counted")


def _untidy(daphnia: Floats) -> io.StringIO:
    """Monthly densities as a survey's file. One month has no visit, one has two, and one is written as -999."""
    rng = np.random.default_rng(0)
    months = pd.date_range("2012-01-01", periods=MONTHS, freq="MS")
    visits = pd.DataFrame(
        {"Daphnia": daphnia, "Temperature": 11 + 7 * _summer(MONTHS) + rng.normal(size=MONTHS)},
        months + pd.to_timedelta(rng.integers(4, 22, MONTHS), "D"),
    )
    visits.iloc[41, 0] = -999
    visits.loc[pd.Timestamp("2017-08-29")] = visits.iloc[67] * [1.1, 0.95]
    visits = visits.drop(visits.index[25]).sort_index()
    visits.index = pd.DatetimeIndex(visits.index).strftime("%d.%m.%Y").rename("Date")
    table = visits.to_csv(sep=";", decimal=",", float_format="%.1f", lineterminator="\n")
    title = "Mill Pond survey (simulated), animals per litre"
    return io.StringIO(f"{title}\n\n{table.replace('-999,0', '-999')}")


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
        "A blank that keeps its place": Right(
            "The few states that need February are left out, and every other lag still means what it says."
        ),
    },
)

pond_odds = Question(
    "Judging by the check-up, what would EDM have to do to earn its keep on this pond?",
    {
        "Get a high ρ": "The calendar alone would get that. Anyone can forecast more water fleas in July than in January.",
        "Beat the average, and the last value": "Those are too easy here. Neither knows what month it is.",
        "Foresee the zigzag around the season": Right(
            "That is the part that a calendar cannot give. If the zigzag has a bend in it, EDM can win."
        ),
    },
)

second_try = Question(
    "On your own series, the verdict is that EDM is not clearly better than a simple forecast. What next?",
    {
        "Report that, and pass on the forecast with its interval": Right(
            "It is a result, and a common one. You still have a forecast with a tested error. You just cannot "
            "claim that it needed EDM."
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
