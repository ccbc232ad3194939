"""Surrogates: series like the data in every way that a null hypothesis says they should be.

1. Take from each group any season and trend that the null keeps.
2. Lay what is left on one calendar, and fill each group's empty times from the other groups.
3. Turn each wave by a random phase: the same in every group and column, so they still move together.
4. Put back the season, the trend and the gaps and, if the null keeps them, the group's own values.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from edmviz.basics.arrays import Floats, Ints, Seed
from edmviz.basics.checks import generator
from edmviz.times.timeline import Columns, Timeline

from .metrics import autocorrelation
from .season import Removal, Smoother
from .state import StateSpace
from .waves import bridged, in_order_of, random_turns, turn, with_mirror, with_waves_of

TREND_DEGREE = 5  # Enough for a trend that levels off, or turns.
WANDERS = 0.8  # The correlation between successive values of a series that is close to a random walk.
KEEPS = {
    "shuffle": "the values, in random order",
    "phase": "the autocorrelation",
    "aaft": "the values and, roughly, the autocorrelation",
    "reflected": "the values and the autocorrelation",
    "seasonal": "the season, and the autocorrelation around it",
}


@dataclass(frozen=True, eq=False)
class Part:
    """One group's known values: their `scores`, on the scale that is randomised, and the `curve` that stays."""

    rows: Ints
    slots: Ints
    values: Floats
    scores: Floats
    curve: Floats
    smooth: Smoother

    @property
    def rest(self) -> Floats:
        """What is randomised."""
        return self.scores - self.curve


@dataclass(frozen=True)
class Null:
    """A kind of surrogate.

    `trend` keeps a smooth trend too, `skewed` makes seasonal ones keep the values, and `logged` works in logs.
    With `apart`, each group is randomised on its own.
    """

    kind: str
    period: int | None = None
    trend: bool = False
    skewed: bool = False
    logged: bool = False
    apart: bool = False

    def __str__(self) -> str:
        return f"{self.kind} surrogates, which keep {self.keeps}"

    @property
    def keeps(self) -> str:
        """What the surrogates share with the data, in words."""
        extra = "the values, " if self.skewed else ""
        if self.trend:
            extra += "the trend, " if self.kind != "phase" else "the trend and "
        return extra + KEEPS[self.kind]

    @property
    def patterns(self) -> list[str]:
        """Which of "season" and "trend" the surrogates keep."""
        return [name for name, kept in (("season", self.period), ("trend", self.trend)) if kept]

    @property
    def reflects(self) -> bool:
        """Whether values and autocorrelation are restored in turn, on the series and its mirror image."""
        return self.kind == "reflected" or self.skewed

    @property
    def keeps_values(self) -> bool:
        """Whether each surrogate is the data in another order."""
        return self.reflects or self.kind in ("shuffle", "aaft")

    def draw(self, timeline: Timeline, columns: Columns, n: int, rng: Seed) -> Columns:
        """`n` surrogates of each column, each (n, rows)."""
        if self.apart:
            random, alone = generator(rng), replace(self, apart=False)
            each = [
                alone.draw(timeline.of_group(span), {name: v[span] for name, v in columns.items()}, n, random)
                for span in timeline.spans()
            ]
            return {name: np.hstack([group[name] for group in each]) for name in columns}
        if self.logged:
            logs = {name: np.log(values) for name, values in columns.items()}
            drawn = replace(self, logged=False).draw(timeline, logs, n, rng)
            return {name: np.exp(values) for name, values in drawn.items()}
        size = timeline.slot.max() + 1
        noise = generator(rng).standard_normal((n, 2 * size if self.reflects else size))
        together = len(columns) > 1 or timeline.groups is not None
        return {name: self._column(timeline, values, noise, together) for name, values in columns.items()}

    def stack(self, space: StateSpace, columns: Iterable[Hashable], n: int, rng: Seed) -> StateSpace:
        """The space with `columns` replaced by `n` surrogates, made after any log and before differencing."""
        drawn = self.draw(space.timeline, {name: space.levels[name] for name in columns}, n, rng)
        return space.on_levels(space.levels | drawn)

    def parts(self, timeline: Timeline, values: Floats) -> list[Part]:
        """The groups that can be randomised. One too short to show its season must stay as it is."""
        removal, parts = Removal(self.period or 1, TREND_DEGREE if self.trend else 0), []
        for rows in timeline.seen(values):
            if len(rows) > 2 and np.ptp(values[rows]) > 0 and removal.repeats(timeline, rows):
                smooth = removal.smoother(timeline, rows) if self.period or self.trend else _mean
                scores = _normal_scores(values[rows], smooth) if self.keeps_values else values[rows]
                parts.append(Part(rows, timeline.slot[rows], values[rows], scores, smooth(scores), smooth))
        return parts

    def _column(self, timeline: Timeline, values: Floats, noise: Floats, together: bool) -> Floats:
        if (shared := _shared(timeline, values)) is not None:  # Such as one climate index for all sites.
            drawn = self._column(timeline.merged, shared, noise, together)[:, timeline.slot]
            return np.where(np.isnan(values), np.nan, drawn)
        drawn = np.tile(values, (len(noise), 1))
        if not (parts := self.parts(timeline, values)):
            return drawn
        slots, shared_rest = _common_movement(parts)
        if self.kind == "shuffle":
            order = np.argsort(noise[:, slots], axis=1)
            for part in parts:
                shuffled = _filled(part, slots, shared_rest)[order[:, np.searchsorted(slots, part.slots)]]
                drawn[:, part.rows] = in_order_of(shuffled, np.sort(part.values))
            return drawn
        turns = random_turns(noise[:, : (2 if self.reflects else 1) * (slots[-1] - slots[0] + 1)])
        if self.reflects and together:
            # Half turns leave a mirrored series mirrored. Restoring the waves of each then keeps them in step.
            turns = np.sign(turns.real)
        for part in parts:
            drawn[:, part.rows] = self._turned(part, _filled(part, slots, shared_rest), slots, turns)
        return drawn

    def _turned(self, part: Part, filled: Floats, slots: Ints, turns: np.ndarray) -> Floats:
        """One group's surrogates. It is `filled` at all the `slots` that any group has."""
        whole, own = bridged(filled, slots), np.searchsorted(slots, part.slots)
        rest = turn(with_mirror(whole) if self.reflects else whole, turns)[:, slots - slots[0]]
        if self.reflects:
            # Putting the values back by rank roughens a series, so values and waves are restored in turn.
            ordered = np.sort(part.scores)
            for _ in range(5):
                level = rest[:, own].mean(axis=1, keepdims=True) - part.rest.mean()
                rest[:, own] = in_order_of(_on_curve(part, rest[:, own]), ordered) - part.curve + level
                rest = with_waves_of(filled, rest, slots)
        drawn = _on_curve(part, rest[:, own])
        if self.trend and not self.keeps_values and autocorrelation(part.values) > WANDERS:
            # Taking the trend out again takes slow waves with it, and a wandering series has little else.
            for _ in range(2):
                drawn = _on_curve(part, with_waves_of(part.rest, drawn - part.curve, part.slots))
        return in_order_of(drawn, np.sort(part.values)) if self.keeps_values else drawn


def _mean(values: Floats) -> Floats:
    return np.broadcast_to(values.mean(axis=-1, keepdims=True), values.shape)


def _on_curve(part: Part, rest: Floats) -> Floats:
    """The curve plus `rest`, made like the data's own: of the same spread, with no season or trend left."""
    rest = rest - part.smooth(rest)
    spread = rest.std(axis=-1, keepdims=True)
    return part.curve + rest * (part.rest.std() / np.where(spread > 0, spread, 1))


def _normal_scores(values: Floats, smooth: Smoother) -> Floats:
    """The values on a scale where they are a curve plus Gaussian noise. Ties share their middle rank's score."""
    ordered = np.sort(values)
    share = (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right")) / 2 / len(values)
    scores, noise = scipy.special.ndtri(share), scipy.special.ndtri((np.arange(25) + 0.5) / 25)
    for _ in range(0 if smooth is _mean else 8):
        curve = smooth(scores)
        possible = np.sort((curve[:, None] + (scores - curve).std() * noise).ravel())
        scores = possible[(share * len(possible)).astype(int)]
    return scores


def _shared(timeline: Timeline, values: Floats) -> Floats | None:
    """The one series, if every group holds the same values at the same times."""
    if timeline.groups is None:
        return None
    seen = ~np.isnan(values)
    merged = np.full(timeline.slot.max() + 1, np.nan)
    merged[timeline.slot[seen]] = values[seen]
    overlaps = seen.sum() > (~np.isnan(merged)).sum()
    return merged if overlaps and np.array_equal(merged[timeline.slot[seen]], values[seen]) else None


def _common_movement(parts: list[Part]) -> tuple[Ints, Floats]:
    """The times that any group has, and the movement that the groups share: least-squares time effects."""
    if len(parts) == 1:
        return parts[0].slots, parts[0].rest
    slots, time = np.unique(np.concatenate([part.slots for part in parts]), return_inverse=True)
    group = np.repeat(np.arange(len(parts)), [len(part.rows) for part in parts])
    standard = np.concatenate([part.rest / (part.rest.std() or 1) for part in parts])
    by_group = np.zeros(len(parts))
    for _ in range(20):
        by_time = np.bincount(time, standard - by_group[group]) / np.bincount(time)
        by_group = np.bincount(group, standard - by_time[time]) / np.bincount(group)
    return slots, by_time


def _filled(part: Part, slots: Ints, common: Floats) -> Floats:
    """A group's own rest where it has one, and elsewhere the common movement at the group's level and size."""
    own = np.searchsorted(slots, part.slots)
    filled = (common - common[own].mean()) * part.rest.std() + part.rest.mean()
    filled[own] = part.rest
    return filled
