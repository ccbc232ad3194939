"""A picture as plain data. `render.mpl` and `render.plotly` draw the same `Scene`.

All text is plain Unicode, never markup, so users' column names are safe anywhere.

The look, which `tests/show/test_look.py` holds every explorer to:

- One or two panels on first sight. Mark the others `folded=True`.
- A state space, or any panel with a 1:1 line, is `equal=True`.
- A mark is named beside itself, by its `label`. Name only what the reader needs, in a word or three.
- A role, and so a colour, has one meaning: see `theme.ROLES`.
- A title says the finding, and a caption is a sentence or two.
"""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import datetime
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from edmviz.basics.arrays import Floats

Kind = Literal["points", "line", "arrows", "band", "polygon", "bars", "text", "heatmap", "surface"]
Anchor = Literal["center", "above", "below", "left", "right"]
Time = Literal["steps", "years"] | datetime  # Whole numbers; dates as decimal years; or days since this date.


@dataclass(frozen=True, eq=False)
class Mark:
    """One thing drawn. Its `role` picks colour, symbol and usual label from `theme.ROLES`.

    ========  ===========================================================================================
    points    At (x, y), or (x, y, z) in a 3-D panel.
    line      Through those points; NaN breaks it.
    arrows    x, y (and z) have shape (n, 2): from and to. In 3-D they have no heads.
    band      y has shape (n, 2): lower and upper.
    polygon   Filled, through (x, y).
    bars      Centred on x, from 0 to y, `width` wide.
    text      `text` beside (x, y), on the side that `anchor` names.
    heatmap   `values[i, j]` at (x[j], y[i]); NaN is left blank.
    surface   Height `z[i, j]` over (x[j], y[i]), in a 3-D panel.
    ========  ===========================================================================================

    A label is drawn beside its mark, in its colour, where it covers least (see `render.labels`). Marks of one
    panel that share a label are named once. A role's usual label is drawn only in the first panel that has
    it; one given here is drawn in every panel where it is given. If a label wanders as an explorer plays,
    or lands in a poor place, tie it down with `label_at`.
    """

    kind: Kind
    role: str
    x: Any = ()
    y: Any = ()
    z: Any = None
    _: KW_ONLY
    label: str | None = None  # None takes the role's label, and "" leaves it out.
    label_at: tuple[float, ...] | None = None  # The label goes by the part of the mark nearest this point.
    in_legend: bool = False  # The last resort, for marks too mingled to be named in place. Four at most.
    key: str = ""  # A name to find it by, if the role is not enough.
    text: Sequence[str] | None = None  # Shown on hover; drawn, for the "text" kind.
    ids: Sequence[int] | None = None  # What a click on each point sends to the explorer.
    size: Any = 1.0  # Times the role's marker size (one number, or one a point) or line width.
    values: Any = None  # Colour points or cells by these, on a scale from limits[0] to limits[1].
    limits: tuple[float, float] | None = None
    values_label: str = ""  # The title of the colour key. Points have a key only if this is given.
    width: float = 0.8
    anchor: Anchor = "center"
    formal: str | None = None  # The label in a figure for a paper, if that differs.
    aside: bool = False  # It speaks to a learner, so a figure for a paper leaves it out.
    hides: "Mark | None" = field(default=None, repr=False)  # Set by `hidden`.

    def __post_init__(self) -> None:
        for name in ("x", "y", "z", "values"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, np.atleast_1d(np.asarray(value, dtype=float)))

    def hidden(self, hide: bool = True) -> "Mark":
        """The same mark with nothing in it.

        Keeping a panel's marks in place lets it update quickly, and labels keep clear of what is to come.
        """
        if not hide:
            return self
        empty = Mark(self.kind, self.role, z=None if self.z is None else (), hides=self.revealed)
        return replace(empty, label=self.label, key=self.key, in_legend=self.in_legend)

    @property
    def revealed(self) -> "Mark":
        """The mark as it is when not hidden."""
        return self.hides or self


@dataclass(frozen=True)
class Axis:
    """One axis. Give `limits` in an explorer, so that it does not jump; high to low reverses it."""

    label: str = ""
    limits: tuple[float, float] | None = None
    _: KW_ONLY
    ticks: dict[float, str] | None = None
    log: bool = False
    unit: float = 1  # In an `equal` panel, how much of this axis counts as one unit of distance.
    formal: str = ""  # The label in a figure for a paper, if that differs.
    formal_ticks: dict[float, str] | None = None  # Likewise. A paper finds room for names in full.
    time: Time | None = None
    counts: bool = False  # Only whole numbers make sense.


@dataclass(frozen=True, eq=False)
class Panel:
    """One set of axes, 3-D if it has `z`. Marks are drawn in order.

    An `equal` panel is a square (or a cube), in which one `Axis.unit` is as long on every axis; the shorter
    limits are widened to make it so. Where a method standardises its coordinates, or they are in different
    units, give each axis its standard deviation as `unit`, as `marks.state_axes` does. The row
    grows tall enough for the square to fill its width, up to 430 pixels.

    A `folded` panel is behind "More panels" in an explorer. A still leaves it out, unless it is drawn by
    `edm.plot(..., panels="all")`.

    A figure for a paper has no titles. It prints a panel's `site`, or a `heading` of a few words: a statistic,
    or whatever tells this panel from the next.
    """

    title: str
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    _: KW_ONLY
    z: Axis | None = None
    span: int = 1  # Columns of the scene's grid.
    equal: bool = False
    folded: bool = False
    view: tuple[float, float] = (22, -55)  # The first camera in 3-D: elevation and azimuth, in degrees.
    name: str = ""  # What `edm.plot(..., panel=)` calls it, if not by its site or its upright axis.
    site: str = ""
    heading: str = ""
    depth: float = 0  # The height in pixels that a panel which can be `resized` asks of a paper.
    resized: "Callable[[float, float], Panel] | None" = None  # Lays it out again for so many pixels.

    @property
    def axes(self) -> dict[str, Axis]:
        """The two or three axes, by name."""
        return {"x": self.x, "y": self.y} | ({"z": self.z} if self.z else {})

    def __getitem__(self, name: str) -> Mark:
        """The mark with this key or, failing that, the last with this role."""
        found = [m for m in self.marks if m.key == name] or [m for m in self.marks if m.role == name]
        if not found:
            raise KeyError(name)
        return found[-1]


@dataclass(frozen=True, eq=False)
class Scene:
    """Panels on a grid, filled row by row.

    The open panels are laid out by themselves, and so are the folded ones. Each lot is stretched to the full
    width: two open panels of span 1 take half each, even if `columns` is 3.

    `alt` describes the picture to someone who cannot see it; `caption` says what this moment of it shows.
    """

    panels: Sequence[Panel]
    _: KW_ONLY
    alt: str
    caption: str = ""
    columns: int = 2
    height: int = 290  # Of each row, in pixels. A row with an `equal` or 3-D panel may be taller.

    def unfolded(self) -> "Scene":
        """The same scene with every panel on show."""
        return replace(self, panels=[replace(panel, folded=False) for panel in self.panels])


def limits(*values: ArrayLike, pad: float = 0.06) -> tuple[float, float]:
    """Axis limits that hold all the finite `values`, with a margin."""
    joined: Floats = np.concatenate([np.ravel(np.asarray(each, dtype=float)) for each in values])
    joined = joined[np.isfinite(joined)]
    low, high = (float(joined.min()), float(joined.max())) if len(joined) else (0.0, 1.0)
    margin = pad * (high - low)
    if high == low:
        margin = 0.1 * abs(high) or 0.5
    return low - margin, high + margin


def broken(pieces: ArrayLike) -> Floats:
    """The rows of `pieces` end to end with NaN between, so that one line mark draws them all."""
    rows = np.asarray(pieces, dtype=float)
    return np.column_stack([rows, np.full(len(rows), np.nan)]).ravel() if rows.size else np.empty(0)
