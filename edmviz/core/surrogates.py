"""Surrogates: series like the data in every way that a null hypothesis says they should be.

Columns randomised together share their random numbers, and so keep their correlation. Gaps stay where
they are, and each group is randomised on its own.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from edmviz.basics.arrays import Bools, Floats, Seed
from edmviz.basics.checks import generator
from edmviz.times.timeline import Columns, Timeline

from .state import StateSpace
from .transforms import Removal

KEEPS = {
    "shuffle": "the values, in random order",
    "phase": "the autocorrelation",
    "aaft": "the values and, roughly, the autocorrelation",
    "reflected": "the values and the autocorrelation",
    "seasonal": "the season, and the autocorrelation around it",
}


@dataclass(frozen=True)
class Null:
    """A kind of surrogate."""

    kind: str
    period: int | None = None

    def __str__(self) -> str:
        return f"{self.kind} surrogates, which keep {KEEPS[self.kind]}"

    def draw(self, timeline: Timeline, columns: Columns, n: int, rng: Seed) -> Columns:
        """`n` surrogates of each column, each (n, rows)."""
        random, data = generator(rng), np.array(list(columns.values()))
        season = np.array([self._season(timeline, each) for each in data])
        drawn = np.full((len(data), n, len(timeline)), np.nan)
        for span in timeline.spans():
            size = span.stop - span.start
            noise = random.standard_normal((n, 2 * size if self.kind == "reflected" else size))
            for values, out in zip((data - season)[:, span], drawn[:, :, span], strict=True):
                seen = ~np.isnan(values)
                out[:, seen] = (
                    _surrogates_of(self.kind, values[seen], seen, noise) if seen.sum() > 2 else values[seen]
                )
        # The data's residuals average zero in every season, so the surrogates' must too.
        drawn -= np.array([self._season(timeline, each) for each in drawn])
        return dict(zip(columns, drawn + season[:, None], strict=True))

    def _season(self, timeline: Timeline, values: Floats) -> Floats:
        if not self.period:
            return np.zeros(values.shape)
        return Removal(self.period).curve(timeline, values, np.ones(len(timeline), dtype=bool))

    def stack(self, space: StateSpace, columns: Iterable[Hashable], n: int, rng: Seed) -> StateSpace:
        """The space with `columns` replaced by `n` surrogates, made after any log and before differencing."""
        drawn = self.draw(space.timeline, {name: space.levels[name] for name in columns}, n, rng)
        unlogged = {
            name: {"log": None, "log_diff": "diff"}.get(kind or "", kind)
            for name, kind in space.transforms.items()
        }
        return replace(space, values=space.levels | drawn, transforms=unlogged, removal=None)


def linear_twin(space: StateSpace) -> StateSpace:
    """The space on a phase-randomised copy of its data: the same autocorrelation, and nothing nonlinear."""
    drawn = Null("phase").draw(space.timeline, space.levels, 1, 0)
    values = {name: np.exp(each[0]) if space.transform(name).log else each[0] for name, each in drawn.items()}
    return replace(space, values=values, removal=None)


def _surrogates_of(kind: str, values: Floats, seen: Bools, noise: Floats) -> Floats:
    """Surrogates of the values at the `seen` rows, from white `noise` (n, rows)."""
    ordered = np.sort(values)
    if kind == "shuffle":
        return values[np.argsort(noise[:, seen], axis=1)]
    if kind in ("phase", "seasonal"):
        drawn = _turn(values, seen, noise)
        if seen.all() or ordered[0] == ordered[-1]:
            return drawn
        centred = drawn - drawn.mean(axis=1, keepdims=True)  # Bridging the gaps changed the mean and spread.
        return values.mean() + centred * values.std() / drawn.std(axis=1, keepdims=True)
    # Normal scores make the series Gaussian; tied values share the score of their middle rank.
    middle = (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, side="right")) / 2
    scores = ndtri(middle / len(values))
    if kind == "aaft":
        return _in_order_of(_turn(scores, seen, noise), ordered)
    return _in_order_of(_reflected(scores, seen, noise), ordered)


def _reflected(scores: Floats, seen: Bools, noise: Floats) -> Floats:
    """Phase surrogates that mend the two ways in which amplitude adjustment loses autocorrelation.

    A Fourier transform joins the series' end to its start, and the jump there passes for noise; followed by
    its mirror image, the series has no jump. Putting the values back by rank also roughens a series, so
    values and spectrum are restored in turn a few times.
    """
    size, ordered = len(seen), np.sort(scores)
    both, both_seen = _with_mirror(scores), _with_mirror(seen)
    wanted = np.abs(np.fft.rfft(_bridged(both, both_seen)))
    drawn = _turn(both, both_seen, noise)[:, : len(scores)]
    for _ in range(5):
        ranked = _in_order_of(drawn, ordered)
        spectrum = np.fft.rfft(_bridged(_with_mirror(ranked), both_seen))
        drawn = np.fft.irfft(wanted * spectrum / np.maximum(np.abs(spectrum), 1e-12))[:, :size][:, seen]
    return drawn


def _with_mirror(series: np.ndarray) -> np.ndarray:
    """The series, then the same backwards."""
    return np.concatenate([series, np.flip(series, axis=-1)], axis=-1)


def _bridged(values: Floats, seen: Bools) -> Floats:
    """The series with straight lines across its gaps, which serve only to estimate a spectrum."""
    if seen.all():
        return values
    return np.apply_along_axis(
        lambda row: np.interp(np.arange(len(seen)), np.flatnonzero(seen), row), -1, values
    )


def _turn(values: Floats, seen: Bools, noise: Floats) -> Floats:
    """Turn each wave in the series by a random phase. White noise's own phases suit any length."""
    turns = np.exp(1j * np.angle(np.fft.rfft(noise)))
    turns[:, 0] = 1
    return np.fft.irfft(np.fft.rfft(_bridged(values, seen)) * turns, len(seen))[:, seen]


def _in_order_of(pattern: Floats, ordered: Floats) -> Floats:
    """The sorted values, rearranged to rise and fall as each row of `pattern` does."""
    arranged = np.empty(pattern.shape)
    np.put_along_axis(arranged, np.argsort(pattern, axis=1), ordered, axis=1)
    return arranged
