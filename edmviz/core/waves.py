"""The Fourier steps behind surrogates. Time runs along the last axis."""

import numpy as np

from edmviz.basics.arrays import Floats, Ints


def random_turns(noise: Floats) -> np.ndarray:
    """A random phase for each wave. White noise's own phases suit a series of any length."""
    waves = np.fft.rfft(noise)
    waves[:, 0] = 1  # The mean stays.
    return waves / np.abs(waves)


def turn(series: Floats, turns: np.ndarray) -> Floats:
    """The series with each wave turned, once for each row of `turns`."""
    return np.fft.irfft(np.fft.rfft(series) * turns, len(series))


def with_mirror(series: Floats) -> Floats:
    """The series, then the same backwards.

    A Fourier transform joins a series' end to its start, and the jump there passes for noise. Followed by
    its mirror image, the series has no jump.
    """
    return np.concatenate([series, np.flip(series, axis=-1)], axis=-1)


def bridged(values: Floats, slots: Ints) -> Floats:
    """Values known at `slots`, with straight lines across the gaps. These serve only to estimate a spectrum."""
    if len(slots) > slots[-1] - slots[0]:
        return values
    place = np.interp(np.arange(slots[0], slots[-1] + 1), slots, np.arange(len(slots)))
    before, after = np.floor(place).astype(int), np.ceil(place).astype(int)
    return values[..., before] + (place - before) * (values[..., after] - values[..., before])


def with_waves_of(model: Floats, series: Floats, slots: Ints) -> Floats:
    """Each series with its own phases, and with waves as large as those of `model`. Both are mirrored."""
    wanted = np.abs(np.fft.rfft(with_mirror(bridged(model, slots))))
    waves = np.fft.rfft(with_mirror(bridged(series, slots)))
    return np.fft.irfft(wanted * waves / np.maximum(np.abs(waves), 1e-12))[:, slots - slots[0]]


def in_order_of(pattern: Floats, ordered: Floats) -> Floats:
    """The sorted values, rearranged to rise and fall as each row of `pattern` does."""
    arranged = np.empty(pattern.shape)
    np.put_along_axis(arranged, np.argsort(pattern, axis=1), ordered, axis=1)
    return arranged
