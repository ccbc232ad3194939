"""Simulated single systems. Each is indexed 1 to T, and gives the same series until `rng` is changed.

`noise` is process noise, which feeds back into the dynamics; `obs_noise` only blurs the record. T is at most
a million.
"""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
import pandas as pd
import scipy

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats, Seed
from edmviz.basics.checks import generator, number, whole
from edmviz.basics.errors import DataError

BURN_IN = 100
MOST_TIMES = 1_000_000
MOST_SPAN = 150_000  # Of a Lorenz series: ten million Runge–Kutta steps.
Size = TypeVar("Size", float, Floats)  # One population, or several.


def index(T: int) -> pd.RangeIndex:
    """The times 1 to T."""
    return pd.RangeIndex(1, whole("T", T, 1, MOST_TIMES) + 1, name="t")


def with_burn_in(T: int) -> int:
    """The steps to simulate, so that T are left once the start has been forgotten."""
    return len(index(T)) + BURN_IN


def portable(value: float, least: float = -math.inf, most: float = math.inf) -> float:
    """A value, kept within bounds, less its last digits: there `exp` differs between machines, and chaos magnifies it."""
    return float(f"{min(max(value, least), most):.10g}")


def shocks(rng: Seed, shape: tuple[int, ...], noise: float, obs_noise: float) -> tuple[Floats, Floats]:
    """Process and observation noise. A longer series starts with the same draws as a shorter one."""
    draws = generator(rng).standard_normal((*shape, 2))
    return number("noise", noise, 0, 5) * draws[..., 0], number("obs_noise", obs_noise) * draws[..., 1]


def logistic_map(x: Size, r: float) -> Size:
    """r·x·(1 − x)."""
    return r * x * (1 - x)


def ricker_map(x: Size, r: float) -> Size:
    """x·exp(r·(1 − x))."""
    return x * np.exp(r * (1 - x))


def _iterate(rule: Callable[[float], float], x: float, process: Floats, most: float = math.inf) -> Floats:
    values = []
    for shock in process.tolist():
        values.append(x)
        x = portable(rule(x) * math.exp(shock), most=most)
    return np.array(values)


@checks_names
def logistic(
    T: int = 100, *, r: float = 3.8, x0: float = 0.4, noise: float = 0, obs_noise: float = 0, rng: Seed = 0
) -> pd.Series:
    """The logistic map x′ = r·x·(1 − x), chaotic at the default r. Both noises are lognormal.

    Process noise never lifts x above 0.999, past which the population would die out.
    """
    process, blur = shocks(rng, (len(index(T)),), noise, obs_noise)
    r = number("r", r, 0, 4)
    most = 0.999 if noise else 1 - 1e-10
    values = _iterate(lambda x: logistic_map(x, r), number("x0", x0, 0, 1), process, most)
    return pd.Series(values * np.exp(blur), index(T), name="x")


@checks_names
def ricker(
    T: int = 100, *, r: float = 3.0, x0: float = 0.4, noise: float = 0, obs_noise: float = 0, rng: Seed = 0
) -> pd.Series:
    """The Ricker map N′ = N·exp(r·(1 − N)), chaotic at the default r. Both noises are lognormal."""
    process, blur = shocks(rng, (len(index(T)),), noise, obs_noise)
    r = number("r", r, 0, 6)
    values = _iterate(lambda x: ricker_map(x, r), number("x0", x0), process)
    return pd.Series(values * np.exp(blur), index(T), name="N")


@checks_names
def linear(
    T: int = 100, *, ar: float | Sequence[float] = 0.7, noise: float = 1, obs_noise: float = 0, rng: Seed = 0
) -> pd.Series:
    """A linear autoregression with coefficients `ar`: 0 gives white noise, and 1 a random walk.

    There may be up to 400 coefficients.
    """
    if (len(ar) if isinstance(ar, Sequence) else np.size(ar)) > 400:
        raise DataError("ar is limited to 400 coefficients. Give fewer.")
    process, blur = shocks(rng, (with_burn_in(T),), noise, obs_noise)
    coefficients = [number("ar", each, -10, 10) for each in np.ravel(np.asarray(ar, dtype=object))]
    polynomial = [1, *np.negative(coefficients)]
    if (np.abs(np.roots(polynomial)) > 1 + 1e-6).any():
        raise DataError(f"With ar={ar!r} the series explodes. Use smaller coefficients, such as 0.7.")
    return pd.Series((scipy.signal.lfilter([1], polynomial, process) + blur)[BURN_IN:], index(T), name="x")


@checks_names
def lorenz(
    T: int = 1500, *, dt: float = 0.03, noise: float = 0, obs_noise: float = 0, rng: Seed = 0
) -> pd.DataFrame:
    """Lorenz's (1963) system, columns x, y and z, sampled every `dt`.

    Both noises are added, in the variables' own units (x has a standard deviation near 8); process noise
    is per square root of time. T × dt is at most 150,000.
    """
    pieces = math.ceil(number("dt", dt, 1e-4, 10) / 0.015)
    if len(index(T)) * dt > MOST_SPAN:
        raise DataError(f"T × dt is limited to {MOST_SPAN:,}; got {T * dt:,.0f}. Lower either.")
    process, blur = shocks(rng, (T, 3), noise, obs_noise)
    x, y, z = -5.8, -8.2, 20.1
    states = []
    for kick_x, kick_y, kick_z in (process * math.sqrt(dt)).tolist():
        states.append((x, y, z))
        for _ in range(pieces):
            x, y, z = _lorenz_step(x, y, z, dt / pieces)
        x, y, z = x + kick_x, y + kick_y, z + kick_z
    return pd.DataFrame(np.array(states) + blur, index(T), ["x", "y", "z"])


def _lorenz_slope(x: float, y: float, z: float) -> tuple[float, float, float]:
    return 10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z


def _lorenz_step(x: float, y: float, z: float, h: float) -> list[float]:
    """One Runge–Kutta step of length h. Fixed steps in plain floats give every machine the same path."""
    a = _lorenz_slope(x, y, z)
    b = _lorenz_slope(x + h / 2 * a[0], y + h / 2 * a[1], z + h / 2 * a[2])
    c = _lorenz_slope(x + h / 2 * b[0], y + h / 2 * b[1], z + h / 2 * b[2])
    d = _lorenz_slope(x + h * c[0], y + h * c[1], z + h * c[2])
    return [now + h / 6 * (a[i] + 2 * b[i] + 2 * c[i] + d[i]) for i, now in enumerate((x, y, z))]


@checks_names
def salmon(T: int = 100, *, noise: float = 0.8, obs_noise: float = 0, rng: Seed = 2) -> pd.Series:
    """A simulated salmon stock (spawners, in 100,000s): mostly low, with sudden booms and crashes.

    It follows a Larkin model. With S in millions, log recruits per spawner are 2 − 8·S(t) − 6·S(t−1) −
    4·S(t−2) − 2·S(t−3) + noise. Fish return at ages 3, 4 and 5 in shares 0.003, 0.917 and 0.08, and a
    fifth are caught. Both noises are lognormal. The default draw is one whose phase plane shows the three
    arms of Edwards et al. (2024) clearly.
    """
    process, blur = shocks(rng, (with_burn_in(T),), noise, obs_noise)
    spawners, recruits = [0.01, 0.3, 0.05, 0.01], [0.01, 0.01, 0.3, 0.05, 0.01]
    for shock in process.tolist():
        spawners.append(portable(0.8 * (0.003 * recruits[-3] + 0.917 * recruits[-4] + 0.08 * recruits[-5])))
        crowding = 8 * spawners[-1] + 6 * spawners[-2] + 4 * spawners[-3] + 2 * spawners[-4]
        recruits.append(spawners[-1] * math.exp(2 - crowding + shock))
    return pd.Series(10 * np.array(spawners[-T:]) * np.exp(blur[-T:]), index(T), name="N")
