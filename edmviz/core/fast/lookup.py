"""Finding and summing rows by a whole number, such as their time, without comparing every pair.

`Library.allows` on every pair of rows is the plain twin of what the library does with these.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from edmviz.basics.arrays import Bools, Floats, Ints, runs_of


class Lookup:
    """Rows, sorted once by their `keys`."""

    def __init__(self, keys: Ints) -> None:
        self.order = np.argsort(keys, kind="stable")
        self.keys = keys[self.order]

    def matches(self, wanted: Ints) -> tuple[Ints, Ints]:
        """Every pair of a line of `wanted`, (lines, keys), and a row that has one of the line's keys."""
        keys = wanted.ravel()
        first = np.searchsorted(self.keys, keys)
        counts = np.searchsorted(self.keys, keys, side="right") - first
        each, among_equals = runs_of(counts)
        return each // max(1, wanted.shape[1]), self.order[first[each] + among_equals]

    @cached_property
    def _starts(self) -> Ints:
        """Where each different key first stands."""
        return np.flatnonzero(np.diff(self.keys, prepend=self.keys[0] - 1))

    def sums_at(self, values: Floats, wanted: Iterable[Ints]) -> Iterator[tuple[Bools, Ints, Floats]]:
        """For each array of keys: which are found, a row that has each, and the sum of `values` over its rows."""
        keys, examples = self.keys[self._starts], self.order[self._starts]
        sums = values.take(self.order, axis=0)
        if len(keys) < len(self.keys):  # Some rows share a key.
            sums = np.add.reduceat(sums, self._starts, axis=0)
        for each in wanted:
            place = np.minimum(np.searchsorted(keys, each), len(keys) - 1)
            yield keys[place] == each, examples[place], sums.take(place, axis=0)

    def sums_outside(self, values: Floats, since: Ints, until: Ints) -> Floats:
        """For each stretch, the sum of `values` over the rows with a key below `since`, or from `until` on."""
        ordered = values[self.order]
        before, after = np.zeros((2, len(values) + 1, values.shape[1]))
        np.cumsum(ordered, axis=0, out=before[1:])
        np.cumsum(np.flipud(ordered), axis=0, out=np.flipud(after[:-1]))
        return before[np.searchsorted(self.keys, since)] + after[np.searchsorted(self.keys, until)]
