"""The capstone's series: one each of noise, linear, chaotic and driven, drawn from a seed."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.random import Generator

from edmviz.basics.arrays import Floats
from edmviz.data.simulate import linear, ricker

KINDS = ("noise", "linear", "chaotic", "driven")
TARGET = "abundance"
DRIVERS = {"temperature": (11, 0.8), "rainfall": (900, 110), "wind": (6, 0.7)}  # Mean and standard deviation.
UNITS = {"tonnes": 3000, "spawners": 40000, "kg per haul": 200, "nests": 900}  # With a typical level.
PAST, FUTURE = range(1921, 2021), range(2021, 2026)
KNOWN, HIDDEN = len(PAST), len(FUTURE)
BURN_IN = 50

Drawn = tuple[Floats | pd.Series, str]  # A series, and its rule in words.


@dataclass(frozen=True, eq=False, repr=False)
class Secret:
    """The truth about one series. Its `table` includes the hidden years."""

    kind: str
    rule: str
    units: str
    table: pd.DataFrame


def four_secrets(seed: int) -> dict[str, Secret]:
    """Series A to D, with their kinds and units in a random order."""
    random = np.random.default_rng(seed)
    kinds, units = random.permutation(KINDS).tolist(), random.permutation(list(UNITS)).tolist()
    return {name: _secret(kind, unit, random) for name, kind, unit in zip("ABCD", kinds, units, strict=True)}


def _secret(kind: str, units: str, random: Generator) -> Secret:
    """Every kind gets its level, spread and candidate drivers in the same way, so that those are no clue."""
    level, spread = UNITS[units] * random.uniform(0.5, 2), random.uniform(0.1, 0.18)
    weather = {}
    for name in DRIVERS:  # From a year before the record starts.
        weather[name] = _standard(linear(KNOWN + HIDDEN + 1, ar=random.uniform(0.4, 0.8), rng=random))
    if kind == "driven":
        values, rule = _driven(random, weather)
    else:
        values, rule = {"noise": _noise, "linear": _linear, "chaotic": _chaotic}[kind](random)
    columns = {TARGET: (level * (1 + spread * _standard(values))).round(1)}
    columns |= {name: (mean + sd * weather[name][1:]).round(2) for name, (mean, sd) in DRIVERS.items()}
    return Secret(
        kind, rule, units, pd.DataFrame(columns, pd.RangeIndex(PAST.start, FUTURE.stop, name="year"))
    )


def _standard(values: Floats | pd.Series) -> Floats:
    """Centred and scaled by the known years alone, so that they give away nothing of the rest."""
    values = np.asarray(values)
    return (values - values[:KNOWN].mean()) / values[:KNOWN].std()


def _noise(random: Generator) -> Drawn:
    rule = "Each year is an independent draw, so nothing can predict it."
    return random.standard_normal(KNOWN + HIDDEN), rule


def _linear(random: Generator) -> Drawn:
    period, damping = random.uniform(5, 10), random.uniform(0.7, 0.88)
    ar = [round(2 * damping * math.cos(2 * math.pi / period), 2), round(-(damping**2), 2)]
    return linear(KNOWN + HIDDEN, ar=ar, rng=random), (
        f"Next year's departure from the mean is {ar[0]} times this year's, less {-ar[1]} times last "
        f"year's, plus noise. That makes rough cycles of about {period:.0f} years."
    )


def _chaotic(random: Generator) -> Drawn:
    r, start = round(random.uniform(2.8, 3.05), 2), round(random.uniform(0.2, 0.8), 2)
    error = int(random.integers(5, 16))
    counts = ricker(BURN_IN + KNOWN + HIDDEN, r=r, x0=start, noise=0.02, obs_noise=error / 100, rng=random)
    return counts.iloc[BURN_IN:], f"It is a Ricker map with r = {r}, counted with about {error}% error."


def _driven(random: Generator, weather: dict[str, Floats]) -> Drawn:
    driver = list(weather)[random.integers(len(weather))]
    share = random.uniform(0.5, 0.8)
    sign, verb = (-1, "lowers") if random.integers(2) else (1, "raises")
    year_before, luck = weather[driver][:-1], random.standard_normal(KNOWN + HIDDEN)
    return sign * math.sqrt(share) * year_before + math.sqrt(1 - share) * luck, (
        f"High {driver} {verb} the next year's {TARGET}, and accounts for about {share:.0%} of its variance. "
        "The rest is noise."
    )
