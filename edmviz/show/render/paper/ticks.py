"""As many ticks as there is room for."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axis import Axis as Ruler
from matplotlib.axis import YAxis
from matplotlib.ticker import FixedLocator, Formatter, NullFormatter, NullLocator

from edmviz.basics.arrays import Floats
from edmviz.show.render.dates import has_dates, mark_dates
from edmviz.show.render.pen import PLAIN, round_ticks
from edmviz.show.scene import Axis

from .type import LEADING, LONGEST_NAME, SMALL, height_of, width_of, wrapped

GAP = 5  # Between labels along the foot.
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Numbers(Formatter):
    """Plain numbers with no commas or offset, all to the same decimal place."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        """The labels of a row of ticks."""
        largest = max(map(abs, values), default=0)
        if 0 < largest < 1e-4 or largest >= 1e6:
            return [_with_power(value) if abs(value) > 1e-9 * np.ptp(values) else "0" for value in values]
        slack = 1e-6 * (np.ptp(values) if len(values) > 1 else 1e-3)
        places = next((n for n in range(12) if np.allclose(np.round(values, n), values, 0, slack)), 12)
        return [f"{value:.{places}f}".replace("-", "−") if abs(value) > slack else "0" for value in values]


def _with_power(value: float) -> str:
    digits, power = f"{value:.11e}".split("e")
    return f"{float(digits):.12g}×10{str(int(power)).translate(RAISED)}".replace("-", "−")


def _restyled(texts: list[str]) -> list[str]:
    """Ticks that a picture has worded. If they are numbers, they lose commas, and 1e+07 becomes a power."""
    bare = [text.replace(",", "") for text in texts]
    try:
        values = [float(text) for text in bare]
    except ValueError:
        return texts
    if any("e" in text for text in texts):
        return [_with_power(value).removeprefix("1×") for value in values]
    return bare


def are_names(axis: Axis) -> bool:
    """Whether the ticks name things, so that none can be spared. Numbers and dates can be."""
    return not all(re.fullmatch(r"[−×#]?\d[-+\d.,:%e ]*", text) for text in (axis.ticks or {}).values())


def mark(ruler: Ruler, axis: Axis, length: float) -> None:
    """Put ticks along an axis of this length."""
    if axis.ticks is not None:
        _mark_given(ruler, axis, length)
    elif axis.log:
        ruler.set_major_formatter("{x:g}")
        ruler.set_minor_formatter(NullFormatter())
    else:
        _mark_round(ruler, axis, length)


def _mark_round(ruler: Ruler, axis: Axis, length: float) -> None:
    """Round numbers or dates, fewer and fewer until they fit."""
    upright = isinstance(ruler, YAxis)
    dated = has_dates(axis) and not upright
    apart = 16 if upright and length < 140 else 22
    for most in range(int(np.clip(length // apart, 4, 7)), 0, -1):
        if dated:
            mark_dates(ruler, most)
        else:
            ruler.set_major_locator(round_ticks(most, whole=axis.counts or axis.time == "steps"))
            ruler.set_major_formatter(Numbers())
        at = ruler.get_majorticklocs().tolist()
        if _fit(_along(ruler, at, length), ruler.get_major_formatter().format_ticks(at), stacked=upright):
            break
    if dated and len(_in_view(ruler, at)) < 2:  # One date gives no scale.
        mark_dates(ruler, 8)
        closer = _in_view(ruler, ruler.get_majorticklocs())
        ruler.set_major_locator(FixedLocator(sorted({*closer[:1], *closer[-1:]})))


def _mark_given(ruler: Ruler, axis: Axis, length: float) -> None:
    """Names along the foot are wrapped, or else turned. Whatever still does not fit is thinned."""
    assert axis.ticks is not None
    at, upright, turned = _in_view(ruler, axis.ticks), isinstance(ruler, YAxis), False
    places, texts = _along(ruler, at, length), [axis.ticks[value] for value in at]
    if not are_names(axis):
        texts = _restyled(texts)
    elif not upright and not _fit(places, texts, stacked=False):
        room = np.abs(np.diff(places)).min() - GAP
        turned = any(width_of(word) > room for text in texts for word in text.split())
        if turned:
            room = LONGEST_NAME if room > 2 * LEADING * SMALL else 200
        texts = [wrapped(text, room) for text in texts]
    every = 1
    while not _fit(places[::every], texts[::every], stacked=upright or turned):
        every += 1
    ruler.set_minor_locator(NullLocator())
    ruler.set_ticks(at[::every], texts[::every], rotation=90 if turned else 0, **PLAIN)


def _in_view(ruler: Ruler, values: Iterable[float]) -> list[float]:
    low, high = sorted(ruler.get_view_interval())
    return sorted(value for value in values if low <= value <= high)


def _along(ruler: Ruler, values: list[float], length: float) -> Floats:
    """How far along the axis these values lie."""
    scale = ruler.get_transform().transform
    start, end = scale(np.array(ruler.get_view_interval()))
    return length * (scale(np.array(values, dtype=float)) - start) / (end - start)


def _fit(places: Floats, texts: list[str], *, stacked: bool) -> bool:
    sizes = np.array([height_of(text) - 1.5 if stacked else width_of(text) + GAP for text in texts])
    return bool((np.abs(np.diff(places)) >= (sizes[1:] + sizes[:-1]) / 2 - 0.01).all())
