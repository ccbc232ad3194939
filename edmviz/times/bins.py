"""Sort uneven times into even bins."""

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.checks import number, one_of, whole
from edmviz.basics.errors import DataError

from .calendar import as_dates

PERIODS = {"hour": "h", "day": "D", "week": "W", "half-month": "M", "month": "M", "quarter": "Q", "year": "Y"}
MOST_BINS = 1_000_000  # Over all groups.


def bins_of(index: pd.Index, groups: Ints, every: str | float) -> tuple[Ints, pd.Index]:
    """The number of each time's bin, and the label of every bin from the first to the last."""
    index = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else as_dates(index)
    if isinstance(every, float) and index.dtype.kind == "f" and every > 0:
        number("every", every)
    elif not isinstance(every, str):
        whole("every", every)
    if isinstance(index, pd.DatetimeIndex):
        dates = index.tz_localize(None)
        if isinstance(every, str):
            return _calendar_bins(dates, one_of("bin", every, PERIODS))
        midnight = dates.min().normalize()
        bins, days = _even_bins((dates - midnight).days.to_numpy(dtype=float), groups, every)
        return bins, midnight + pd.to_timedelta(days, unit="D")
    if index.dtype.kind not in "iuf" or isinstance(every, str) or np.isinf(index).any():
        raise DataError(
            f"every={every!r} does not suit this index. Bin dates by name ('month'), and numbers by a number. "
            "If the time is in a column, name it with time=."
        )
    first = int(np.floor(index.min())) if every % 1 == 0 else index.min() // every * every
    bins, edges = _even_bins((index - first).to_numpy(dtype=float), groups, every)
    return bins, pd.Index(np.round(first + edges, 12))


def _calendar_bins(dates: pd.DatetimeIndex, every: str) -> tuple[Ints, pd.Index]:
    periods = dates.to_period(PERIODS[every])
    bins = periods.asi8 - periods.asi8.min()
    check_size(bins.max() + 1, every)
    grid = pd.period_range(periods.min(), periods.max())
    if every != "half-month":
        return bins, grid
    halves = grid.to_timestamp().repeat(2) + pd.to_timedelta(np.tile([0, 15], len(grid)), unit="D")
    return 2 * bins + (dates.day > 15), halves


def _even_bins(elapsed: Floats, groups: Ints, every: float) -> tuple[Ints, Floats]:
    """Bins start at zero. If their edges would cut through evenly spaced visits, they are centred on those."""
    check_size(elapsed.max() // every + 1, every)
    bins, start = np.floor(elapsed / every + 1e-9).astype(int), 0.0
    if merged(bins, groups):
        usual = np.angle(np.exp(2j * np.pi * elapsed / every).sum()) / (2 * np.pi) * every
        centred = np.round((elapsed - usual) / every).astype(int)
        if not merged(centred, groups):
            bins, start = centred - centred.min(), usual + centred.min() * every
    start = round(start) if every % 1 == 0 else round(start / every) * every
    return bins, start + np.arange(bins.max() + 1) * every


def merged(bins: Ints, groups: Ints) -> int:
    """How many samples fall in a bin that already holds one of their group."""
    return len(bins) - len(np.unique(groups * (np.ptp(bins) + 1) + bins))


def spanned(bins: Ints, groups: Ints) -> int:
    """How many bins there are from each group's first sample to its last."""
    own = pd.Series(bins).groupby(groups)
    return int((own.max() - own.min() + 1).sum())


def check_size(bins: float, every: str | float) -> None:
    """Refuse more bins than there is room for."""
    if bins > MOST_BINS:
        raise DataError(
            f"regularise is limited to {MOST_BINS:,} bins, and every={every!r} would make over a million. "
            "Use wider ones, or look for a mistyped time."
        )
