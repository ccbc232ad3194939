"""The three simulated fisheries of Tsai et al. (2024), a fourth, and their true yield curves.

Each year's index is the stock before the harvest, and its catch is what that harvest took. The paper's
yield for its last two systems, e^s·B, is the whole stock; the catch is (e^s − 1)·B.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats, Seed
from edmviz.basics.checks import generator, one_of, whole

from .simulate import index, portable, shocks

YEARS = 100
SHAPE = 1.478  # Of Pella and Tomlinson's production curve.
GROWTH = 0.404 * SHAPE ** (SHAPE / (SHAPE - 1)) / (SHAPE - 1)
HISTORIES = {
    "rising": np.linspace(0.3, 1.6, YEARS),
    "up-down": np.r_[np.linspace(0.3, 1.6, YEARS // 2), np.linspace(1.6, 0.3, YEARS // 2)],
    "light": np.linspace(0.2, 0.5, YEARS),
}


@dataclass(frozen=True)
class System:
    """A stock B, with a predator P in one system, under fishing pressure s."""

    step: Callable[[float, float, float], tuple[float, float]]  # (B, P, s) to the next (B, P).
    settled: Callable[[Floats], Floats]  # The long-run mean of B.
    collapse: float  # The s at which that is zero.
    first: float  # The B that it starts from.
    noise: float
    q: float = 1  # The index for each unit of stock.
    exponential: bool = True  # Fishing multiplies B by exp(−s); otherwise it takes s·B.

    def records(self, B: Floats, s: Floats) -> tuple[Floats, Floats]:
        """The index and the catch. With exponential fishing, B is what the harvest left."""
        if self.exponential:
            return self.q * B * np.exp(s), B * np.expm1(s)
        return self.q * B, s * B

    def run(self, pressure: Floats, process: Floats) -> tuple[Floats, Floats]:
        """The index and catch in each year."""
        B, P = self.first, 0.5
        stock = [B]
        for s, (luck_B, luck_P) in zip(pressure.tolist(), process.tolist(), strict=True):
            B, P = self.step(B, P, s)
            B, P = portable(B * math.exp(luck_B)), portable(P * math.exp(luck_P))
            stock.append(B)
        return self.records(np.array(stock[1:] if self.exponential else stock[:-1]), pressure)


SYSTEMS = {
    "pella-tomlinson": System(
        step=lambda B, P, s: (max(B + GROWTH * (B - B**SHAPE) - s * B, 1e-3), P),
        settled=lambda s: (1 - s / GROWTH) ** (1 / (SHAPE - 1)),
        collapse=GROWTH, first=1, noise=0.1, exponential=False,
    ),
    "prey-predator": System(
        step=lambda B, P, s: (B * math.exp(2.2 * (1 - B) - 0.1 * P - s), P * math.exp(1.8 * (1 - P) + 0.1 * B)),
        settled=lambda s: 1.8 * (2.1 - s) / (0.1**2 + 2.2 * 1.8),
        collapse=2.1, first=0.5, noise=0.1,
    ),
    "ricker": System(
        step=lambda B, P, s: (B * math.exp(4 * (1 - B / 1000) - s), P),
        settled=lambda s: 1000 * (1 - s / 4),
        collapse=4, first=500, noise=0.05, q=0.9,
    ),
    "beverton-holt": System(
        step=lambda B, P, s: (8 * B / (1 + B / 100) * math.exp(-s), P),
        settled=lambda s: np.maximum(100 * (8 * np.exp(-s) - 1), 0),  # Without noise, which adds about 1%.
        collapse=math.log(8), first=500, noise=0.15, q=0.5,
    ),
}  # fmt: skip


@checks_names
def harvested(
    T: int = 32,
    *,
    system: str = "pella-tomlinson",
    history: str = "up-down",
    noise: float | None = None,
    obs_noise: float = 0,
    rng: Seed = 0,
) -> pd.DataFrame:
    """A simulated fishery's `index` and `catch`, over a random window of `T` years out of 100.

    Args:
        system: "pella-tomlinson", "prey-predator" (the predator is unseen), "ricker" (chaotic) or
            "beverton-holt" (calm, and not in the paper).
        history: Fishing pressure "rising" from 0.3 to 1.6, going "up-down" between them, or staying "light".
        noise: Lognormal process noise; by default the paper's. `obs_noise` blurs the index.
    """
    model = SYSTEMS[one_of("system", system, SYSTEMS)]
    random = generator(rng)
    whole("T", T, 1, YEARS)
    process, blur = shocks(random, (YEARS, 2), model.noise if noise is None else noise, obs_noise)
    seen, catch = model.run(HISTORIES[one_of("history", history, HISTORIES)], process)
    start = int(random.random() * (YEARS - T + 1))
    table = np.column_stack([seen * np.exp(blur[:, 0]), catch])[start : start + T]
    return pd.DataFrame(table, index(T), ["index", "catch"])


@checks_names
def true_yield(system: str = "pella-tomlinson") -> pd.DataFrame:
    """The long-run `yield` and `index` at each fishing pressure s. The largest yield is the true MSY.

    `pressure` is catch over index: times a fit's q, it is the harvest rate on that fit's yield curve.
    """
    model = SYSTEMS[one_of("system", system, SYSTEMS)]
    s = np.linspace(0, model.collapse, 2001)
    seen, catch = model.records(model.settled(s), s)
    seen_of_one, catch_of_one = model.records(np.ones(len(s)), s)  # Defined even at collapse.
    per_index = catch_of_one / seen_of_one
    return pd.DataFrame({"yield": catch, "index": seen, "pressure": per_index}, pd.Index(s, name="s"))
