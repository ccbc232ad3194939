"""The numbers behind the attractor story: pins slide along a series, and their heights are coordinates."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.core.fast.neighbours import nearest
from edmviz.core.state import Coordinate, StateSpace
from edmviz.inputs.cv import LeaveOneOut, library_of
from edmviz.inputs.embedding import own_lags
from edmviz.show.marks import counted, evenly
from edmviz.show.player.axes import MOST_DOTS, Strip, name_of, read_off, time_names, unit, value_scales

SMOOTH = 0.075  # With a shorter stride than this, only the path is drawn.
JUMPY = 0.35  # With a longer one, hardly any of it is.
MOST_ROWS = 400  # That the pins travel over.


def travelled(space: StateSpace) -> Ints:
    """The rows that the pins travel over: the latest of the group with the most complete states."""
    span = max(space.timeline.spans(), key=lambda span: space.complete[span].sum())
    end = span.start + np.flatnonzero(space.complete[span])[-1] + 1
    return np.arange(max(span.start, end - MOST_ROWS), end)


class Fold:
    """A space's first two or three coordinates, with the pins `tau` apart: one of the gaps `taus` on offer.

    The dial `t` counts along `rows`. The only gap is None where the space's own lags must be kept.
    """

    def __init__(self, space: StateSpace, tau: int | None, taus: Sequence[int | None]) -> None:
        self.space, self.tau, self.taus = space, tau, taus
        self.count, self.rows = min(3, space.E), travelled(space)
        self.steps, self.times = np.arange(len(self.rows)), time_names(space.timeline, self.rows)
        self.others = evenly(np.setdiff1d(np.flatnonzero(space.complete), self.rows), MOST_DOTS)
        self.strip, self.unit = Strip(space.timeline, self.rows), unit(space.timeline)
        self.coordinates = self._coordinates(tau)
        self.columns = [column for column, _ in self.coordinates]
        self.several = len(set(self.columns)) > 1
        self.scales = value_scales(space, self.columns)
        self.heights = self._heights(tau)
        self.complete = np.flatnonzero(~np.isnan(self.heights[:, self.rows]).any(axis=0))  # Stops of `t`.
        stride = self.stride(taus[0])
        self.smooth, self.jumpy = stride < SMOOTH, stride > JUMPY

        # Close up, the paper scrolls one way while the pins cross the panel the other.
        last, reach = self.steps[-1], max(lag for _, lag in self._coordinates(taus[-1]))
        self.visible = min(last, max(22, 3 * reach))
        gone = np.clip((self.steps - reach) / max(1, last - reach), 0, 1)
        self.scroll = -gone * (last - self.visible)

    @cached_property
    def at_each_gap(self) -> list["Fold"]:
        """The stops of the dial `fold`, from the narrowest gap to the widest."""
        return [self if tau == self.tau else Fold(self.space, tau, self.taus) for tau in self.taus]

    def _coordinates(self, tau: int | None) -> tuple[Coordinate, ...]:
        if tau is None:
            return self.space.coordinates[: self.count]
        return own_lags(self.space.target, self.count, tau)

    def _heights(self, tau: int | None) -> Floats:
        """Each coordinate at every row of the timeline, as a share of its axis: (coordinates, rows)."""
        shift, modelled = self.space.timeline.shift, self.space.modelled
        values = [shift(modelled[column], -lag) for column, lag in self._coordinates(tau)]
        return np.array([scale.share(each) for scale, each in zip(self.scales, values, strict=True)])

    def stride(self, tau: int | None) -> float:
        """How far the point typically moves in a step, as a share of an axis."""
        moves = np.linalg.norm(np.diff(self._heights(tau)[:2, self.rows]), axis=0)
        return float(np.nanmean(moves)) if np.isfinite(moves).any() else 1.0

    def pin(self, j: int) -> tuple[Floats, Floats]:
        """Where pin `j` stands on the scrolling paper at each stop of `t`, and how high."""
        x = self.steps + self.scroll - self.coordinates[j].lag
        return x, np.where(x >= 0, self.heights[j, self.rows], np.nan)

    def pin_name(self, j: int) -> str:
        """'now', or '2 years ago', with the column's name if there are several."""
        column, lag = self.coordinates[j]
        moment = f"{counted(lag, self.unit)} ago" if lag else "now"
        return f"{name_of(self.space, column)} {moment}" if self.several else moment

    def reading(self, j: int, t: int) -> str:
        """The value under pin `j`."""
        return read_off(self.space, self.columns[j], self.scales[j].at(self.heights[j, self.rows[t]]))

    def states(self, count: int, rows: Ints | None = None) -> tuple[Floats, Floats, Floats]:
        """Each row's point: across, up and deep. With two pins, it lies on the back wall."""
        heights = self.heights[:, self.rows if rows is None else rows]
        return heights[1], heights[0], heights[2] if count == 3 else np.zeros(heights.shape[1])

    def telling_moment(self) -> int:
        """An early stop of `t`, part way along a slope, at which both pins stand tall and differ."""
        early = self.complete[1 : max(3, min(len(self.complete) // 2, self.visible))]
        now, before = self.heights[:2, self.rows[early]]
        slope = np.abs(np.diff(now, prepend=now[0]))
        score = np.minimum(now, before) + np.abs(now - before) + 0.5 * slope / max(slope.max(), 1e-9)
        return int(early[np.argmax(score + 0.3 * early / early[-1])])

    def false_neighbours(self) -> list[int]:
        """The two stops of `t` that two pins confuse most, and the third best tells apart."""
        x, y, z = self.states(3, self.rows[self.complete])
        on_the_wall = np.hypot(x[:, None] - x, y[:, None] - y)
        score = np.abs(z[:, None] - z) - 8 * on_the_wall
        score[np.triu_indices(len(x))] = -np.inf  # Each pair once, the later first.
        return [int(self.complete[i]) for i in np.unravel_index(score.argmax(), score.shape)]

    def nearest(self, count: int) -> Ints:
        """For each stop of `t`, the rows of its nearest states, leaving aside its own lap; −1 if it has none."""
        space = replace(self.space, coordinates=self.coordinates)
        library = library_of(space, LeaveOneOut(self.visible // 8))
        found = np.full((len(space.timeline), count), -1)
        found[library.focal] = nearest(library, count)[0]
        return found[self.rows]
