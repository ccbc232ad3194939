"""Several sites as small named panels, all on one axis of real times."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from edmviz.basics.arrays import Floats
from edmviz.times.timeline import Timeline

from .marks import TimeScale, time_scale
from .scene import Panel

MOST_OPEN = 12  # Panels on show at first.
MOST_SITES = 60  # With the folded ones.
ACROSS = 6  # Columns of the grid, so that a row holds one, two or three panels.


class Site(NamedTuple):
    """A group's name, its rows, and the place of each on the time axis."""

    name: str
    rows: slice
    x: Floats


def shared_time(timeline: Timeline) -> TimeScale:
    """The time axis that holds every group's record."""
    return time_scale(timeline.merged)


def real_times(timeline: Timeline) -> Floats:
    """Each row's place on `shared_time`. Groups that are sampled in turn keep their own dates."""
    scale, slot = shared_time(timeline), timeline.slot
    steps_late = (timeline.clock - timeline.merged.clock[slot]) / timeline.step
    return scale.x[slot] + steps_late * scale.step


def site_name(timeline: Timeline, row: int) -> str:
    """The name of a row's group: 'North', 'jar 3', or with two grouping columns 'North, deep'."""
    assert timeline.groups is not None
    group, column = timeline.groups[timeline.group[row]], timeline.groups.name
    if isinstance(group, tuple):
        return ", ".join(map(str, group))
    if isinstance(group, float) and group.is_integer():
        group = int(group)
    if isinstance(column, str) and str(group).isdigit():
        return f"{column} {group}"
    return str(group)


def sites(timeline: Timeline) -> list[Site]:
    """The groups, as many as a picture can hold."""
    x = real_times(timeline)
    return [Site(site_name(timeline, rows.start), rows, x[rows]) for rows in timeline.spans()[:MOST_SITES]]


def span_of(timeline: Timeline, row: int) -> slice:
    """The rows of the group that `row` is in."""
    return next(span for span in timeline.spans() if span.start <= row < span.stop)


def tiled(panels: Sequence[Panel], most: int = MOST_OPEN, *, wide: bool = False) -> list[Panel]:
    """Panels for a grid that is `ACROSS` wide, in full rows. Any after the first `most` are folded.

    A short last row is stretched. But `wide` panels go in pairs, and an odd one has the first row to itself.
    """
    shown = min(len(panels), most)
    in_a_row = 2 if wide or shown in (2, 4) else 3
    spare = shown % in_a_row
    stretched = range(spare) if wide else range(shown - spare, shown)
    return [
        replace(panel, span=ACROSS // (spare if place in stretched else in_a_row), folded=place >= shown)
        for place, panel in enumerate(panels)
    ]


def left_out(timeline: Timeline, shown: int) -> str:
    """What to say if only the first few groups are on show."""
    count = len(timeline.spans())
    return f"The first {shown} of {count:,} groups are shown." if shown < count else ""
