"""The library: its size for each E and focal time, and the lag matrix with each excluded row's reason."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Bools, Floats, Ints
from edmviz.basics.text import fixed, when
from edmviz.core.library import Library, Reason
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import library_at
from edmviz.show.marks import column_names, only_own_lags, thin, time_scale
from edmviz.show.scene import Axis, Mark, Panel, Scene, broken

# Each reason's role, and the note beside the first of a run of rows. The notes are short, to fit on a phone.
LOOKS = {
    "": ("library", "in the library"),
    Reason.FOCAL: ("focal", "focal point"),
    Reason.NO_LAGS: ("unusable", "lag missing"),
    Reason.NO_OUTCOME: ("unusable", "no outcome"),
    Reason.TARGET: ("excluded", "holds answer"),
    Reason.WINDOW: ("excluded", "close in time"),
    Reason.SAME_TIME: ("excluded", "same time"),
    Reason.FUTURE: ("excluded", "in the future"),
    Reason.DERIVED: ("derived", "uses answer"),
    Reason.OUTSIDE: ("outside", "out of period"),
    Reason.FOLD: ("outside", "same fold"),
}
BOX_X, BOX_Y = np.array([-1, 1, 1, -1, -1]), np.array([-1, -1, 1, 1, -1])  # Once round a square.
LINES = 22  # Of the lag matrix, counting those that stand for skipped rows.


def library_scene(libraries: Mapping[int, Library], E: int, row: int, T: int) -> Scene:
    """Library sizes over the first `T` rows, beside the lag matrix for dimension `E` and one focal row."""
    time = libraries[E].space.timeline.label(row)
    library = library_at(libraries[E], time)
    reasons = library.reasons()[:T]
    counts = [f"{reason} ({(reasons == reason).sum()})" for reason in Reason if (reasons == reason).any()]
    caption = f"With E = {E} and t* = {when(time)}, the library holds {(reasons == '').sum()} of {T} rows."
    return Scene(
        [size_panel(libraries, T, E, row), matrix_panel(library, reasons)],
        alt="The size of the library for each E and focal time, beside the lag matrix for one of them, in "
        "which each excluded row is marked with its reason.",
        caption=f"{caption} Left out: {'; '.join(counts) or 'none'}.",
        columns=5,
        height=440,
    )


def size_grid(libraries: Mapping[int, Library], T: int) -> Floats:
    """The library's size, (focal row, E); NaN where the row cannot be focal."""
    grid = np.full((T, len(libraries)), np.nan)
    for column, library in enumerate(libraries.values()):
        grid[library.focal, column] = library.sizes()
    return grid


def size_panel(libraries: Mapping[int, Library], T: int, E: int, row: int) -> Panel:
    """Figure 4 of Edwards et al. (2024), counted from real libraries. Time runs down, as in the matrix."""
    grid, time = size_grid(libraries, T), time_scale(libraries[E].space.timeline)
    x, rows = np.array(list(libraries), dtype=float), thin(np.arange(T), 200)
    low, high = float(np.nanmin(grid)), float(np.nanmax(grid))
    i, j = _numbered(grid)
    margin = time.step * max(0.5, T / 100)  # Room for the last row's numbers.
    top, bottom = time.x[0] - margin, time.x[T - 1] + margin
    half = max(time.step / 2, (bottom - top) / 120)
    box = E + 0.5 * BOX_X, time.x[row] + half * BOX_Y
    numbers = np.array([f"{size:.0f}" if high < 1000 else "" for size in grid[i, j]])  # 4 digits do not fit.
    scale = (low, max(high, low + 1))
    heights = time.x[i]
    if T > 60:  # The last row is thinner than its numbers, so lift them on to the colour.
        heights = np.minimum(heights, heights.max() - (bottom - top) / 80)
    dark = grid[i, j] > scale[0] + 0.7 * (scale[1] - scale[0])
    key = "rows in the library"
    marks = [
        Mark("heatmap", "library", x, time.x[rows], values=grid[rows], limits=scale, values_label=key),
        Mark("line", "on dark", *box, size=3.5),  # A pale edge, so that the box shows on any colour.
        Mark("line", "focal", *box, label="", size=0.7),
    ]
    for role, cells in (("on light", ~dark), ("on dark", dark)):
        marks.append(Mark("text", role, x[j[cells]], heights[cells], text=numbers[cells].tolist(), size=0.75))
    ticks = {float(each): str(each) for each in thin(np.array(list(libraries)), 12)}
    across = Axis("embedding dimension E", (x[0] - 0.5, x[-1] + 0.5), ticks=ticks)
    down = Axis(_focal_time(libraries[E].space, time.label), (bottom, top), ticks=time.ticks)
    title = f"This library holds {grid[row, list(libraries).index(E)]:.0f} rows"
    return Panel(title, across, down, marks, span=2)


def _focal_time(space: StateSpace, unit: str) -> str:
    if space.timeline.groups is not None:
        return "focal time t*, group by group"
    return "focal time t*" if unit == "time" else f"focal time t* ({unit})"


def _numbered(grid: Floats) -> Ints:
    """The rows and columns of the cells to write on: as many as fit, or else a few in each column."""
    T, cells = len(grid), []
    for j, sizes in enumerate(grid.T):
        rows = np.flatnonzero(~np.isnan(sizes))
        if T <= 30:
            chosen = rows
        elif T <= 60:  # Every other row from the last, but not the same number again and again.
            spaced = rows[::-2]
            chosen = spaced[(np.abs(sizes[spaced] - sizes[spaced - 1]) > 0) | (spaced // 2 == T // 4)]
        else:
            chosen = np.r_[np.intersect1d(rows[:-1], np.arange(1, 5) * T // 5), rows[-1]]
        cells += [(i, j) for i in chosen]
    return np.array(cells, dtype=int).reshape(-1, 2).T


def matrix_rows(T: int, focal: int) -> Ints:
    """The first rows, the last and those around the focal one, with −1 for each stretch that is skipped."""
    if T <= LINES:
        return np.arange(T)
    head, tail = np.arange(3), np.arange(T - 3, T)
    room = LINES - 8
    start = focal - 2
    if start <= 4:
        return np.r_[np.arange(LINES - 4), -1, tail]
    if start + room >= T - 4:
        return np.r_[head, -1, np.arange(T - LINES + 4, T)]
    return np.r_[head, -1, np.arange(start, start + room), -1, tail]


def matrix_panel(library: Library, reasons: np.ndarray) -> Panel:
    """The lag matrix and its outcomes. Each row's symbol says why it is in or out, and can be clicked."""
    space, focal, width = library.space, int(library.focal[0]), library.space.E + 1
    rows = matrix_rows(len(reasons), focal)
    lines, skips = np.flatnonzero(rows >= 0), np.flatnonzero(rows < 0)
    rows, table = rows[lines], np.column_stack([space.X, space.y])[: len(reasons)]
    times = [when(time) for time in space.timeline.labels(rows).tolist()]

    i, j = np.nonzero(_hold_the_answer(space, rows, focal))
    boxes = broken(j[:, None] + 0.46 * BOX_X), broken(lines[i, None] + 0.46 * BOX_Y)
    cells = [text for column in table.T for text in _written(column, rows)] + ["⋮"] * (len(skips) * width)
    x = np.r_[np.repeat(np.arange(width), len(rows)), np.repeat(np.arange(width), len(skips))]
    y = np.r_[np.tile(lines, width), np.tile(skips, width)]
    line = lines[rows == focal][0]
    marks = [
        Mark("band", "setting", [-0.5, width - 0.5], [[line - 0.5, line + 0.5]] * 2, label=""),
        Mark("line", "guide", [width - 1.5] * 2, [-0.5, lines[-1] + 0.5]),
        Mark("line", "truth", *boxes, label="", size=0.7),
        *_symbols(reasons[rows], rows, lines, times, width),
        Mark("text", "note", x, y, text=cells, size=min(1, 6.8 / width), key="cells"),
    ]
    names, label = column_names(space, range(space.E)), "coordinates, then the outcome"
    if only_own_lags(space):
        label = f"{space.symbol(space.target)}: {label}"
    edge = width - 0.5 + 0.6 * width  # With room for the symbols and their notes.
    across = Axis(label, (-0.5, edge), ticks={float(k): name for k, name in enumerate(names)})
    down = Axis("time t", (lines[-1] + 0.6, -0.6), ticks=dict(zip(map(float, lines), times, strict=True)))
    return Panel("The lag matrix: green boxes hold the answer", across, down, marks, span=3)


def _hold_the_answer(space: StateSpace, rows: Ints, focal: int) -> Bools:
    """Which cells of these rows of the lag matrix are the focal row's outcome."""
    steps = [-lag if name == space.target else np.nan for name, lag in space.coordinates]
    holds = rows[:, None] + np.array([*steps, space.horizon]) == focal + space.horizon
    holds &= (space.timeline.group[rows] == space.timeline.group[focal])[:, None]
    if space.transform(space.target).difference and space.horizon > 1:  # No one lag is the whole change.
        holds[:, :-1] = False
    return holds


def _symbols(reasons: np.ndarray, rows: Ints, lines: Ints, times: list[str], width: int) -> Iterator[Mark]:
    """To the right of a matrix of this `width`, each row's symbol, with a note where the reason changes."""
    x = np.full(len(rows), width - 0.5 + 0.04 * width)
    changed = np.r_[True, reasons[1:] != reasons[:-1]]
    for reason, (role, note) in LOOKS.items():
        here = np.flatnonzero(reasons == reason)
        hints = [f"t = {times[k]}: {reason or 'in the library'}" for k in here]
        symbol = Mark("points", role, x[here], lines[here], label="", key=str(reason), text=hints)
        yield replace(symbol, ids=rows[here].tolist(), size=0.85 if role == "focal" else 1.15)
        noted = here[changed[here]]
        beside = x[noted] + 0.05 * width
        yield Mark("text", role, beside, lines[noted], text=[note] * len(noted), anchor="right", size=0.9)


def _written(column: Floats, rows: Ints) -> list[str]:
    """Some of a column's values, all to the same decimal place."""
    power = int(np.floor(np.log10(np.nanmax(np.abs(column)) or 1)))
    if -3 < power < 5:
        return [fixed(value, max(0, 2 - power)) for value in column[rows]]
    scaled = column[rows] / 10.0**power
    return [f"{fixed(value, 1)}e{power}" if np.isfinite(value) else fixed(value) for value in scaled]
