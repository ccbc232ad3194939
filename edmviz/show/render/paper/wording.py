"""What a figure for a paper says: formal axis labels, and a key in place of labels among the data."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from edmviz.show import theme
from edmviz.show.marks import whiskers
from edmviz.show.render.layout import with_axes
from edmviz.show.scene import Axis, Mark, Panel

ONE_TO_ONE = "diagonal"  # The key of the mark. A journal's reader knows that line.
ROLE_NAMES = {"destination": "next states", "truth": "observed outcome", "rule": "true rule"}
TIME_AFTER_BRACKET = re.compile(r"\)\((t(?:[−+]\d+)?)\)")  # As in "Biomass (kg)(t−1)".


class Key(NamedTuple):
    """A panel's letter and labels. Most are `listed` above it; marks that look alike can only be named `in_place`."""

    letter: str
    listed: dict[str, list[Mark]]
    in_place: dict[str, Mark]


def formal(panel: Panel) -> Panel:
    """A panel with no asides and nothing hidden."""
    marks = [mark for mark in panel.marks if not mark.aside and np.isfinite(mark.x).any()]
    marks = [replace(mark, label=_label(mark)) for mark in [*marks, *_error_bars(marks)]]
    panel = with_axes(panel, lambda _, axis: _formal(axis))
    return replace(panel, marks=marks, heading=panel.site or panel.heading)


def _label(mark: Mark) -> str | None:
    if mark.key == ONE_TO_ONE:
        return ""
    if mark.formal is not None:
        return mark.formal
    return ROLE_NAMES.get(mark.role) if mark.label is None else mark.label


def _formal(axis: Axis) -> Axis:
    label = TIME_AFTER_BRACKET.sub(r") at \1", axis.formal or axis.label)
    return replace(axis, label=label, ticks=axis.formal_ticks or axis.ticks)


def _error_bars(marks: list[Mark]) -> list[Mark]:
    """The band of a short forecast is a sliver, so each step gets a bar too."""
    bands = [mark for mark in marks if mark.kind == "band" and mark.role == "interval" and len(mark.x) <= 4]
    return [whiskers("prediction", band.x, band.y, size=0.5) for band in bands if not np.ptp(band.y[0])]


def keys(panels: Sequence[Panel]) -> list[Key]:
    """The labels of each panel. A list is left out if earlier panels have said all of it."""
    found: list[Key] = []
    said: set[tuple[str, str, str]] = set()
    for number, panel in enumerate(panels):
        named = theme.by_label(panel.marks)
        alike = Counter((mark.kind, mark.role) for mark in named.values())
        in_place = {label: mark for label, mark in named.items() if alike[mark.kind, mark.role] > 1}
        listed = {label: _drawn_together(named[label], panel) for label in named if label not in in_place}
        saying = {(label, named[label].kind, named[label].role) for label in listed}
        letter = _letter(number) if len(panels) > 1 else ""
        found.append(Key(letter, {} if saying <= said else listed, in_place))
        said |= saying
    return found


def _letter(number: int) -> str:
    """'(a)' to '(z)', then '(aa)', '(bb)' and so on."""
    laps, place = divmod(number, 26)
    return f"({ascii_lowercase[place] * (laps + 1)})"


def _drawn_together(mark: Mark, panel: Panel) -> list[Mark]:
    """The mark, or the line and the dots that it is one of."""
    parts = {mark.kind: mark}
    for other in panel.marks:
        same_name = theme.label_of(other) == theme.label_of(mark)
        same_place = np.array_equal(other.y, mark.y, equal_nan=True)
        if other.role == mark.role and other.kind in ("line", "points") and (same_name or same_place):
            parts.setdefault(other.kind, other)
    return [parts[kind] for kind in sorted(parts)]
