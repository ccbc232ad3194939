"""Simulated systems of several variables, in which it is known what drives what."""

import math

import numpy as np
import pandas as pd
import scipy

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats, Seed
from edmviz.basics.checks import generator, number, one_of, whole

from .simulate import BURN_IN, index, portable, shocks, with_burn_in

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def red_noise(white: Floats, memory: float, axis: int = 0) -> Floats:
    """AR(1) noise with the same variance as `white`, once its first values are past."""
    return scipy.signal.lfilter([math.sqrt(1 - memory**2)], [1, -memory], white, axis=axis)


@checks_names
def coupled(
    T: int = 300,
    *,
    x_on_y: float = 0.1,
    y_on_x: float = 0,
    noise: float = 0,
    obs_noise: float = 0,
    rng: Seed = 0,
) -> pd.DataFrame:
    """Two competing species, after Sugihara et al. (2012). By default x drives y, and y does not drive x.

    x′ = x·(3.8 − 3.8·x − y_on_x·y) and y′ = y·(3.5 − 3.5·y − x_on_y·x). `rng` also draws the starting
    values. Both noises are lognormal, and neither species may leave 0.001 to 0.999.
    """
    random = generator(rng)
    x_on_y, y_on_x = number("x_on_y", x_on_y, 0, 1), number("y_on_x", y_on_x, 0, 1)
    x, y = random.uniform(0.2, 0.8, 2).tolist()
    states = []
    process, blur = shocks(random, (with_burn_in(T), 2), noise, obs_noise)
    for dx, dy in process.tolist():
        next_x = x * (3.8 - 3.8 * x - y_on_x * y) * math.exp(dx)
        next_y = y * (3.5 - 3.5 * y - x_on_y * x) * math.exp(dy)
        x, y = portable(next_x, 0.001, 0.999), portable(next_y, 0.001, 0.999)
        states.append((x, y))
    return pd.DataFrame((np.array(states) * np.exp(blur))[BURN_IN:], index(T), ["x", "y"])


@checks_names
def food_web(
    T: int = 200, *, strength: float = 0.15, noise: float = 0.01, obs_noise: float = 0.02, rng: Seed = 0
) -> pd.DataFrame:
    """Six species in a pond, each chaotic on its own, with four one-way links.

    Algae feed daphnia and snails, daphnia feed perch, and perch eat mayflies. Mussels keep to themselves.
    Each follows N′ = N·exp(r·(1 − N) ± strength·(M − 1)), where M is the species that drives it. Both noises
    are lognormal.
    """
    rates = {"algae": 3.0, "daphnia": 2.8, "perch": 2.85, "mayflies": 2.75, "snails": 2.9, "mussels": 2.95}
    links = {
        ("algae", "daphnia"): 1,
        ("algae", "snails"): 1,
        ("daphnia", "perch"): 1,
        ("perch", "mayflies"): -1,
    }
    signs = np.array([[links.get((cause, effect), 0) for cause in rates] for effect in rates])
    pushes, growth = number("strength", strength, 0, 1) * signs, np.array(list(rates.values()))
    random = generator(rng)
    states = [random.uniform(0.5, 1.5, len(rates))]
    process, blur = shocks(random, (with_burn_in(T), len(rates)), noise, obs_noise)
    for shock in process[1:]:
        now = states[-1]
        grown = now * np.exp(growth * (1 - now) + pushes @ (now - 1) + shock)
        states.append(np.array([portable(value, 1e-4, 20) for value in grown]))
    return pd.DataFrame((np.array(states) * np.exp(blur))[BURN_IN:], index(T), list(rates))


def food_chain() -> pd.DataFrame:
    """Plants, hares and lynx in the model of Blasius, Huppert and Stone (1999), sampled about 36 times a cycle.

    The cycle keeps an even rhythm, while the heights of its peaks are chaotic.
    """

    def slope(_: float, state: Floats) -> list[float]:
        plants, hares, lynx = state
        grazed, caught = 0.2 * plants * hares / (1 + 0.05 * plants), hares * lynx
        return [plants - grazed, grazed - hares - caught, caught - 10 * (lynx - 0.006)]

    times = 40 + 0.18 * np.arange(400)
    path = scipy.integrate.odeint(slope, [8, 6, 0.1], np.r_[0, times], tfirst=True, rtol=1e-9, mxstep=10**5)
    return pd.DataFrame(path[1:], index(len(times)), ["plants", "hares", "lynx"])


@checks_names
def seasonal_pair(
    T: int = 120,
    *,
    period: int = 12,
    season: float = 1,
    x_on_y: float = 0,
    noise: float = 0.5,
    obs_noise: float = 0,
    rng: Seed = 0,
) -> pd.DataFrame:
    """Two series forced by one season, of amplitude `season`. By default neither affects the other.

    Each has AR(0.6) anomalies of its own, with standard deviation `noise`. `x_on_y` times x's anomaly
    is added to y's next one. `period` is at most 100,000.
    """
    process, blur = shocks(rng, (with_burn_in(T), 2), noise, obs_noise)
    anomalies = red_noise(process, 0.6)
    strength = number("x_on_y", x_on_y, -10, 10)
    anomalies[:, 1] += scipy.signal.lfilter([0, strength], [1, -0.6], anomalies[:, 0])
    angle = 2 * np.pi * index(T).to_numpy()[:, None] / whole("period", period, 2, 100_000) - [0, 0.8]
    cycle = number("season", season) * np.sin(angle)
    return pd.DataFrame(cycle + (anomalies + blur)[BURN_IN:], index(T), ["x", "y"])


@checks_names
def driven_stock(
    T: int = 60,
    *,
    month: str = "may",
    effect: float = 0.5,
    memory: float = 0.5,
    noise: float = 0.2,
    obs_noise: float = 0,
    rng: Seed = 0,
) -> pd.DataFrame:
    """Yearly `recruits`, and each month's sea temperature (°C, columns "jan" to "dec").

    R′ = R·exp(2.2·(1 − R) + effect·z + noise), where z is this year's standardised anomaly in `month`.
    With `effect=0` there is no driver. Neighbouring months correlate by 0.5, and the same month in
    successive years by `memory`.
    """
    random = generator(rng)
    column = MONTHS.index(one_of("month", month, MONTHS))
    process, blur = shocks(int(random.integers(2**32)), (with_burn_in(T),), noise, obs_noise)
    white = red_noise(random.standard_normal((len(process), 24)), 0.5, axis=1)[:, 12:]  # After a burn-in.
    anomaly = red_noise(white, number("memory", memory, 0, 0.99))
    recruits = [0.8]
    pushes = number("effect", effect, -2, 2) * anomaly[:-1, column] + process[1:]
    for push in pushes.tolist():
        now = recruits[-1]
        recruits.append(portable(now * math.exp(2.2 * (1 - now) + push), least=1e-4))
    normal = 17 - 4 * np.cos(2 * np.pi * (np.arange(12) - 1) / 12)
    table = np.column_stack([recruits * np.exp(blur), normal + 0.8 * anomaly])[BURN_IN:]
    return pd.DataFrame(table, index(T), ["recruits", *MONTHS])


def lake(years: int = 150, rng: int = 0) -> pd.DataFrame:
    """Young `perch` (thousands) and the summer's `warmth` (°C). Warmth speeds growth, and sharpens hunger too.

    perch′ = perch·exp[(1.6 + 0.35·(warmth − 18))·(1 − perch/50) + noise]
    """
    draws = np.random.default_rng(rng).standard_normal((years + BURN_IN, 2))
    warmth, perch = 18 + 1.2 * draws[:, 0], [30.0]
    for degrees, shock in zip(warmth[:-1].tolist(), draws[:-1, 1].tolist(), strict=True):
        perch.append(portable(next_perch(perch[-1], degrees) * math.exp(0.2 * shock)))
    table = pd.DataFrame({"perch": perch, "warmth": warmth}).iloc[BURN_IN:]
    return table.set_axis(pd.RangeIndex(2021 - years, 2021, name="year"))


def next_perch(perch: float, warmth: float) -> float:
    """The lake's own rule, with no noise."""
    return perch * math.exp((1.6 + 0.35 * (warmth - 18)) * (1 - perch / 50))
