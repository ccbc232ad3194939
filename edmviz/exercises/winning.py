"""Where EDM wins: one simulated contest, and the map that many of them make.

`python docs/measure/winning.py` runs the contests again, and rewrites the table behind the map.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from edmviz.basics.checks import one_of, whole
from edmviz.basics.errors import quiet
from edmviz.core.smap import SMap
from edmviz.data.simulate import ricker, ricker_map
from edmviz.inputs.cv import LeaveOneOut, Split
from edmviz.inputs.embedding import embed
from edmviz.results.fit import Fit
from edmviz.show.render import mpl
from edmviz.show.scene import Axis, Mark, Panel, Scene

from .scoreboard import Scoreboard

TABLE = Path(__file__).with_name("winning.csv")
DYNAMICS = {"steady": 1.0, "cycling": 2.3, "chaotic": 3.0}  # The Ricker growth rate of each.
TITLES = {"steady": "Steady: no bend", "cycling": "Cycling: a mild bend", "chaotic": "Chaotic: a sharp bend"}
YEARS = (15, 25, 50, 100, 200)
ERRORS = (0.0, 0.1, 0.2, 0.4, 0.6)  # The standard deviation of the error in a log count.
WEATHER = 0.1  # The same, of the shocks to the population itself.
TESTED = 50


def contest(dynamics: str, *, years: int, error: float, rng: int = 0) -> Scoreboard:
    """Learn from `years` of a simulated population, and forecast each of the next 50 from the year before.

    The S-map's scale, E and θ are chosen on the learning years alone.
    """
    one_of("kind of dynamics called", dynamics, DYNAMICS)
    years = whole("years", years, 15, 1000)
    counts = ricker(years + TESTED, r=DYNAMICS[dynamics], noise=WEATHER, obs_noise=error, rng=rng)
    settings = [(scale, E, theta) for scale in (None, "log") for E in (1, 2, 3) for theta in (0, 1, 3, 8)]

    def training_error(setting: tuple[str | None, int, int]) -> float:
        scale, E, theta = setting
        fit = Fit(embed(counts.loc[:years], E=E, transform=scale), LeaveOneOut(), SMap(theta))
        table = fit.table.loc[4:]  # The years that every E can predict.
        return float((table["observed"] - table["predicted"]).abs().mean())

    with quiet():
        scale, E, theta = min(settings, key=training_error)
        later = Split(library=(1, years), predict=(years, years + TESTED - 1))
        return Scoreboard(Fit(embed(counts, E=E, transform=scale), later, SMap(theta)))


def three_rules() -> mpl.Picture:
    """Each kind of population against its own past, with its true rule and the best straight line."""
    panels, ends = [], (0, 3)
    for dynamics, title in TITLES.items():
        counts = ricker(60, r=DYNAMICS[dynamics], x0=0.9, noise=WEATHER).to_numpy()
        before, now = counts[:-1], counts[1:]
        x = np.linspace(before.min(), before.max(), 100)
        line = np.polyval(np.polyfit(before, now, 1), x)
        marks = [
            Mark("line", "rule", x, ricker_map(x, DYNAMICS[dynamics]), in_legend=True),
            Mark("line", "baseline", x, line, label="the best straight line", in_legend=True),
            Mark("points", "data", before, now, label="", size=0.8),
        ]
        panels.append(Panel(title, Axis("last year", ends), Axis("this year", ends), marks, equal=True))
    alt = "Three populations, each against its own past. A line fits the first, nearly fits the second, and misses the third."
    return mpl.figure(Scene(panels, alt=alt, columns=3))


def gains() -> pd.Series:
    """The median share by which EDM's error was below the strongest rival's, in each kind of contest."""
    return pd.read_csv(TABLE, index_col=["dynamics", "years", "error"])["gain"]


def win_map() -> mpl.Picture:
    """Those gains, against the length of the series and its counting error, for each kind of dynamics."""
    lengths = {float(i): str(years) for i, years in enumerate(YEARS)}
    errors = {float(i): f"{error:.0%}" for i, error in enumerate(ERRORS)}
    across = Axis("years of data", (-0.55, len(YEARS) - 0.45), ticks=lengths)
    up = Axis("counting error", (-0.55, len(ERRORS) - 0.45), ticks=errors)
    panels = []
    for dynamics, title in TITLES.items():
        grid = gains().loc[dynamics].unstack("years").to_numpy()
        marks = [mark for (y, x), gain in np.ndenumerate(grid) for mark in _tile(x, y, gain)]
        panels.append(Panel(title, across, up, marks, equal=True))
    alt = (
        "Three grids of EDM's gain over the strongest simple rival. It is large where the population is chaotic and "
        "the counts are accurate, and nil or slightly negative where it is steady."
    )
    caption = "Each number is the percentage by which EDM's error was below the strongest simple rival's."
    return mpl.figure(Scene(panels, alt=alt, caption=caption, columns=3))


def _tile(x: int, y: int, gain: float) -> list[Mark]:
    """A square in the colour of the winner, if there is one, and the gain."""
    percent = round(100 * gain)
    number = Mark("text", "note", x, y, text=[f"{percent:+d}".replace("-", "−") if percent else "0"])
    if percent >= 25:
        role, label = "predicted", "EDM wins by far"
    elif percent >= 5:
        role, label = "interval", "EDM wins"
    elif percent <= -5:
        role, label = "rival", "the rival wins"
    else:
        return [number]
    corners = x + 0.46 * np.array([-1, 1, 1, -1]), y + 0.46 * np.array([-1, -1, 1, 1])
    return [Mark("polygon", role, *corners, label=label, in_legend=True), number]
