"""The returns still to come, by age and in total, with intervals that stay above zero."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.errors import listing
from edmviz.core.metrics import correlation
from edmviz.results.intervals import half_width

from .broods import Broods

TOTAL = "total"
# Misses grow with the size of a run, so they are ranked as roots: the fourth, or one that is nearly a log.
ROOT, NEARLY_LOG = 1 / 4, 1 / 20


class Outlook(NamedTuple):
    """`predicted`, `lower` and `upper` by year and age, with each year's total last; and what to know of them."""

    table: pd.DataFrame
    notes: list[str]


def outlook(broods: Broods, coming: Floats, held_out: Floats, rows: Ints, level: float) -> Outlook:
    """Put intervals on the forecasts for `rows`. `coming` and `held_out` are predicted recruits, (ages, broods)."""
    observed, coming, held_out = (broods.by_return(each) for each in (broods.recruits, coming, held_out))
    coming, notes = coming[:, rows], []
    if len(negative := np.flatnonzero((coming < 0).any(axis=1))):
        notes.append(
            f"The model's forecast is negative at age {listing(broods.ages[i] for i in negative)}, so it was "
            "raised to half the smallest return at that age."
        )
    least = np.array([[_very_few(counts)] for counts in broods.recruits])
    coming, held_out = (np.where(each <= 0, least, each) for each in (coming, held_out))

    total, too_few = _interval(
        coming.sum(axis=0), broods.observed, held_out.sum(axis=0), level, (ROOT, NEARLY_LOG)
    )
    parts = {broods.reading.label(age): np.zeros_like(total) for age in broods.reading.ages}
    for i, age in enumerate(broods.ages):
        ends, _ = _interval(coming[i], observed[i], held_out[i], level, (ROOT,))
        parts[broods.reading.label(age)] = np.minimum(ends, total[:, [2]])  # No age exceeds the whole run.
    parts[TOTAL] = total
    index = pd.MultiIndex.from_product([broods.return_years[rows], list(parts)], names=["year", "age"])
    table = np.stack(list(parts.values()), axis=1).reshape(-1, 3)
    return Outlook(pd.DataFrame(table, index, ["predicted", "lower", "upper"]), too_few + notes)


def _interval(
    predicted: Floats, observed: Floats, held_out: Floats, level: float, powers: tuple[float, ...]
) -> tuple[Floats, list[str]]:
    """Each forecast with its lower and upper bound, (years, 3); and a note if there are too few misses."""
    both = ~np.isnan(observed + held_out)
    if not observed[both].all():  # A year with no fish would be an endless miss on logs.
        powers = (ROOT,)
    misses = {power: np.abs(observed[both] ** power - held_out[both] ** power) for power in powers}
    # Take the root on which large and small forecasts miss most alike.
    power = min(powers, key=lambda power: abs(correlation(misses[power], np.log(held_out[both]))))
    width, too_few = half_width(misses[power], level)
    lower = np.maximum(predicted**power - width, 0) ** (1 / power)
    upper = (predicted**power + width) ** (1 / power)
    floor = np.minimum(_very_few(observed), predicted / 2)
    return np.column_stack([predicted, np.maximum(lower, floor), upper]), too_few


def _very_few(counts: Floats) -> float:
    """Half the smallest return that was not zero."""
    return float(counts[counts > 0].min(initial=np.inf)) / 2
