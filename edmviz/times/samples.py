"""The step between samples, and the grid of rows that it makes."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Ints, runs_of
from edmviz.basics.errors import DataError, listing

from .calendar import DAY, Calendar


class Samples(NamedTuple):
    """The tick and the group number of each sample, sorted by group and then by time."""

    ticks: Ints
    groups: Ints

    def gaps(self) -> Ints:
        """From each sample to the next in its group."""
        return np.diff(self.ticks)[np.diff(self.groups) == 0]

    def commonest_gap(self) -> int:
        """The step, unless the user gives another."""
        gaps, counts = np.unique(self.gaps(), return_counts=True)
        return int(gaps[counts.argmax()]) if len(gaps) else 1

    def finer_step(self, calendar: Calendar) -> int | str | None:
        """The longest step that every time falls on, unless it would leave most steps empty."""
        step = int(np.gcd.reduce(self.gaps()))
        is_loose = calendar.written is not None and calendar.like.dtype.kind != "f"
        if is_loose or self.gaps().mean() > 2.5 * step:
            return None
        if calendar.kind != "date":
            return step
        return f"{step // DAY}D" if step % DAY == 0 else f"{step / 10**6:g}s"

    def off_grid(self, step: int) -> Ints:
        """Positions of the times out of phase with most of their group."""
        phase, groups = self.ticks % step, self.groups
        off = np.zeros(len(phase), dtype=bool)
        for group in np.unique(groups[1:][(np.diff(phase) != 0) & (np.diff(groups) == 0)]):
            phases, counts = np.unique(phase[groups == group], return_counts=True)
            off |= (groups == group) & (phase != phases[counts.argmax()])
        return np.flatnonzero(off)

    def grid(self, step: int, labels: pd.Index) -> tuple[Ints, Ints, Ints]:
        """The tick and the group of every row, from each group's first sample to its last; and each sample's row."""
        present, starts, counts = np.unique(self.groups, return_index=True, return_counts=True)
        first = self.ticks[starts]
        lengths = (self.ticks[starts + counts - 1] - first) // step + 1
        if lengths.sum() > max(100_000, 20 * len(labels)):
            widest = int(np.diff(self.ticks).argmax())
            raise DataError(
                f"Almost every time step is empty: the longest gap lies between "
                f"{listing(labels[widest : widest + 2])}. Look for a mistyped time, or give step=."
            )
        group, place = runs_of(lengths)
        clock = first[group] + place * step
        offsets = np.cumsum(lengths) - lengths
        rows = np.repeat(offsets, counts) + (self.ticks - np.repeat(first, counts)) // step
        return clock, present[group], rows
