"""Exercises for the lesson on Gaussian processes."""

from dataclasses import replace

import numpy as np

from edmviz import data
from edmviz.basics.arrays import Floats
from edmviz.explorers import GaussianProcess
from edmviz.show.render import mpl
from edmviz.show.scene import Scene

from .question import Question, Right
from .task import Task

# Each curve's length scale and noise, as multiples of the fitted ones.
CURVES = {"A": (0.2, 0.2), "B": (10, 1), "C": (1, 1)}


def candidate(name: str) -> Scene:
    """One of the `CURVES`, through 30 years of a new stock."""
    length, noise = CURVES[name]
    explorer = GaussianProcess(data.ricker(30, noise=0.2, rng=1), E=1)
    return explorer.set(length=length, noise=noise).current


def three_curves() -> mpl.Picture:
    """The same dots, under a curve that is too supple, one that is too stiff, and the fitted one."""
    panels = []
    for name in CURVES:
        panel = candidate(name).panels[0]
        marks = [replace(panel[role], label="") for role in ("interval", "mean", "data")]
        panels.append(replace(panel, title=f"Curve {name}", marks=marks, span=1))
    alt = "Three curves through the same dots. A wriggles, B is nearly straight, and C is one smooth hump."
    return mpl.figure(Scene(panels, alt=alt, columns=3, height=280))


which_curve = Question(
    "Which curve would you trust to forecast the next ten years?",
    {
        "A, which passes closest to the dots": (
            "Its length scale and noise are too small, so it has learnt each year's luck. Next year's will differ."
        ),
        "B, which is the simplest": "Its length scale is too long. It misses the hump, and so will its forecasts.",
        "C, which follows the hump but not every dot": Right(
            "These are the settings that the GP chose for itself. It has the smallest error on held-out years."
        ),
    },
)

beyond_the_data = Question(
    "In your records, the largest stocks all crashed the next year. What does a Gaussian process forecast for "
    "a stock three times larger than any of them?",
    {
        "An even deeper crash, continuing the trend": (
            "A straight line would do that, and so would the S-map. A Gaussian process follows a trend for only "
            "a length scale or so past the last point."
        ),
        "An average year, with a very wide band": Right(
            "No point is similar to that state, so it falls back on what it believed before seeing any. The "
            "width is the real answer: it does not know."
        ),
        "The same crash as for the largest stocks on record": (
            "That is simplex, which uses the nearest points however far away they are. In a Gaussian process, "
            "distant points lose their say altogether."
        ),
    },
)

pure_noise = Question(
    "You give a Gaussian process six lags of 30 years of pure noise. What does it make of them?",
    {
        "It often finds some lags relevant, and leave-one-out skill may seem to agree": Right(
            "Six lags give chance many ways to make a pattern, and the relevances were tuned on the very years "
            "that are then left out."
        ),
        "It switches every lag off, since none of them is relevant": (
            "The fit is pushed that way, but only gently. In a short series a chance pattern can outweigh the push."
        ),
        "It may find relevant lags, but leave-one-out will always expose them": (
            "Each year is left out of its own prediction, but not out of the choice of relevances. That leak "
            "matters when there are many lags and few years."
        ),
    },
)


def _gp_prediction(x: Floats, y: Floats, focal: float, phi: float, noise: float) -> float:
    k = np.exp(-phi * (x - focal) ** 2)
    C = np.exp(-phi * np.subtract.outer(x, x) ** 2)
    w = np.linalg.solve(C + noise * np.eye(len(x)), k)
    return y.mean() + np.sum(w * (y - y.mean()))


def _weights(x: Floats, k: Floats, phi: float, noise: float) -> Floats:
    C = np.exp(-phi * np.subtract.outer(x, x) ** 2)
    return np.linalg.solve(C + noise * np.eye(len(x)), k)


def _with_exponent(x: Floats, y: Floats, exponent: Floats, phi: float, noise: float) -> float:
    """The solution, but for the exponent in its k."""
    return float(y.mean() + _weights(x, np.exp(exponent), phi, noise) @ (y - y.mean()))


def _uncentred(x: Floats, y: Floats, focal: float, phi: float, noise: float) -> float:
    """The right weights, on the outcomes themselves."""
    return float(_weights(x, np.exp(-phi * (x - focal) ** 2), phi, noise) @ y)


_X, _Y = np.array([0.1, 0.3, 0.6, 1.0, 1.5, 2.4]), np.array([1.4, 2.5, 2.0, 1.1, 0.3, 0.1])

gp_prediction = Task(
    _gp_prediction,
    [(_X, _Y, 0.4, 2.0, 0.05), (_X, _Y, 3.0, 0.5, 0.2)],
    {
        "Square the gap between x and focal, as the line for C does.": (
            lambda x, y, focal, phi, noise: _with_exponent(x, y, -phi * np.abs(x - focal), phi, noise)
        ),
        "The farthest points come out as most similar. The exponent needs a minus sign.": (
            lambda x, y, focal, phi, noise: _with_exponent(x, y, phi * (x - focal) ** 2, phi, noise)
        ),
        "phi is missing from k, so k and C have different length scales.": (
            lambda x, y, focal, phi, noise: _with_exponent(x, y, -((x - focal) ** 2), phi, noise)
        ),
        "Weight each outcome's departure from the mean, y - y.mean(), or the mean is counted twice.": (
            lambda x, y, focal, phi, noise: y.mean() + _uncentred(x, y, focal, phi, noise)
        ),
        "These weights need not sum to 1, so far from the data yours sinks to zero. Start from y.mean().": _uncentred,
    },
    hint="k is the line for C with x - focal as the gap. The last blank is each y less the mean of y.",
    why="Far from the data every k is near 0, so every weight is too, and only the mean is left.",
)
