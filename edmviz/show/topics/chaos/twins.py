"""Imagined twins of the record: each starts a little apart, and the fitted slopes say what becomes of the gap."""

from typing import NamedTuple

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.studies.lyapunov.cautious import Cautious
from edmviz.studies.lyapunov.nudges import push
from edmviz.studies.lyapunov.published import Published

FEWEST_STEPS, MOST_STEPS = 6, 24
CHANGE = 40  # A stretch is long enough, if it can be, for the gap to grow or shrink so many times.
OFFSETS = np.linspace(-1, 1, 14)  # Each twin's gap, as a share of the widest.


class Stretch(NamedTuple):
    """A run of rows, τ apart, and the gap at each. The widest is 1."""

    rows: Ints
    gaps: Floats


def steps_to_show(found: Cautious | Published) -> int:
    """How many steps of the model it takes to see the exponent at work."""
    pace = max(abs(found.exponent) * found.form.tau, 1e-9)
    return int(np.clip(round(np.log(CHANGE) / pace), FEWEST_STEPS, MOST_STEPS))


def runs(found: Cautious | Published) -> Ints:
    """Every unbroken run of that many states, or of as many as there are, as positions in `found.rows`."""
    steps = steps_to_show(found)
    while True:
        wanted = found.rows[:, None] + found.form.tau * np.arange(steps)
        whole = np.isin(wanted, found.rows).all(axis=1)
        if whole.any():
            return np.searchsorted(found.rows, wanted[whole])
        steps -= 1


def log_sizes(found: Cautious | Published, places: Ints) -> Floats:
    """Along each run, the log of the gap's size, which starts at 1."""
    _, growth = found.followed
    return np.column_stack([np.zeros(len(places)), np.cumsum(growth[places] * found.form.tau, axis=1)])


def typical(found: Cautious | Published) -> Stretch:
    """The stretch over which a gap keeps closest to the pace of the exponent."""
    places, tau = runs(found), found.form.tau
    directions, _ = found.followed
    sizes = log_sizes(found, places)
    strays = sizes - found.exponent * tau * np.arange(sizes.shape[1])
    # A gap that lies in the older lags cannot be seen, so the ends should have theirs in the newest.
    hidden = np.log(np.abs(directions[places[:, [0, -1]], 0]) + 1e-9)
    run = places[np.argmin((strays**2).mean(axis=1) + strays[:, -1] ** 2 + (hidden**2).mean(axis=1))]
    state = directions[run[0]]
    gaps = [state[0]]
    for slopes in found.slopes[run]:
        state = push(slopes, state)
        gaps.append(state[0])
    rows = np.append(found.rows[run], found.rows[run[-1]] + tau)
    return Stretch(rows, np.array(gaps) / (np.abs(gaps).max() or 1))
