"""The library: which stretches a prediction may learn from, for each E and focal time (Edwards et al. 2024)."""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.core.library import Library
from edmviz.data.simulate import salmon
from edmviz.inputs.cv import DEFAULT, library_of
from edmviz.inputs.embedding import embed
from edmviz.show.player.script import Beat, Dial, Layer, Script, Shot
from edmviz.show.player.shapes import (
    CENTRED,
    LEFT_OF,
    RIGHT_OF,
    UP_LEFT,
    UP_RIGHT,
    Options,
    Panel,
    Place,
    Scale,
    Shape,
    boxes,
    by_stop,
)
from edmviz.show.player.words import aside, sub, tint
from edmviz.show.theme import BLUE, GREEN, GREY, INK, PALE, RED, TEAL

T = 50
DIMENSIONS = list(range(2, 9))
FOCAL_TIMES = list(range(2, T - 1))
FIRST_T, FIRST_E = 20, 3
LANES = DIMENSIONS[-1] + 2  # Brackets this far apart never touch, so they can share a lane.
YEARS = np.arange(1, T + 1)

# One tall panel: the series on top, then its tiles, the focal bracket, and the library's lanes.
EVERYWHERE = Place((-0.03, 1), (0, 1))
YEAR_TICKS = {float(year): str(year) for year in (1, 10, 20, 30, 40, 50)}
BOARD = Panel("board", EVERYWHERE, Scale("year", 0.3, T + 0.7, YEAR_TICKS), Scale("", 0, 100, {}))
UPPER = replace(BOARD, y=Scale("", 53, 100, {}))  # Before there is a library to show.
SERIES, TILES = (78, 101), (69, 75)  # The bottom and the top of each.
BRACKET, TOP_LANE, LANE, FLOOR = 62, 51, 4.5, 3


@cache
def library_for(E: int) -> Library:
    """The paper's library, on the changes from one year to the next."""
    return library_of(embed(salmon(T), E=E, transform="forward_diff"), DEFAULT)


def split(t: int, E: int) -> tuple[Ints, Ints]:
    """The years whose brackets a prediction from year `t` may use, and the others that it may not."""
    library = library_for(E)
    allowed = library.allows(np.array([t - 1]), library.pool)
    return library.pool[allowed] + 1, library.pool[~allowed & (library.pool != t - 1)] + 1


def size(t: int, E: int) -> int | None:
    """How many brackets are in the library; None if `t` has no full bracket of its own."""
    return len(split(t, E)[0]) if t - 1 in library_for(E).focal else None


def bricks(years: Ints, E: int, heights: Floats) -> tuple[Floats, Floats]:
    """A bar under the E years of each bracket. Every year has a slot, so that each bar keeps its own."""
    shown = np.where(np.isin(YEARS, years), YEARS, np.nan)
    return boxes(shown - E + 0.6, heights - 1.3, shown + 0.4, heights + 1.3)


@cache
def series_heights() -> Floats:
    changes = library_for(2).space.modelled["N"]
    return SERIES[0] + (SERIES[1] - SERIES[0]) * (changes - np.nanmin(changes)) / np.ptp(changes[:-1])


def tile(year: Floats | Ints | int) -> tuple[Floats, Floats]:
    return boxes(year - 0.42, TILES[0], year + 0.42, TILES[1])


def tiles(panel: Panel = BOARD) -> list[Shape]:
    heights = series_heights()
    name = "yearly change in salmon" if panel is UPPER else ""
    return [
        *panel.x_axis(),
        panel.line("series", INK, YEARS, heights, size=1.3, opacity=0.7),
        panel.dots("series", INK, YEARS, heights, size=2.3),
        panel.area("tiles", PALE, *tile(YEARS[:-1])),
        panel.line("unknown", PALE, *tile(T), size=1),
        panel.label("series", GREY, 0.5, SERIES[1], name, UP_RIGHT, size=13, gap=2, tick=True),
    ]


def bracket(t: int, E: int, panel: Panel = BOARD) -> list[Shape]:
    slots = np.where((t - E < YEARS) & (t >= YEARS), YEARS, np.nan)
    left, right = max(t - E, -0.2) + 0.58, t + 0.42
    words = f"E = {E}, t* = {t}" if t >= E else "too early: part of the bracket is missing"
    end, side = (left, LEFT_OF) if t > 30 else (right, RIGHT_OF)
    return [
        panel.line("stretch", BLUE, slots, series_heights(), size=3.5),
        panel.area("held", BLUE, *tile(slots)),
        panel.line("bracket", BLUE, [left, left, right, right], BRACKET + np.array([4, 0, 0, 4]), size=3),
        panel.label("bracket", BLUE, end, BRACKET, words, side, bold=True, gap=30),
    ]


def moving(t: int, panel: Panel = BOARD) -> list[Shape]:
    return [panel.handle("t", BLUE, t + 0.42, BRACKET - 2, "t")]


def stretching(t: int, E: int, panel: Panel = BOARD) -> list[Shape]:
    return [panel.handle("E", BLUE, t - E + 0.58, BRACKET - 2, "E")]


def answer(t: int, panel: Panel = BOARD) -> list[Shape]:
    return [
        panel.area("column", GREEN, *boxes(t + 0.5, panel.y.low, t + 1.5, SERIES[1]), opacity=0.14),
        panel.area("answer", GREEN, *tile(t + 1)),
        panel.label("answer", GREEN, t + 1, SERIES[1], "the answer", bold=True, gap=2),
    ]


def lanes(t: int, E: int, *, colour: str = RED, fallen: bool = False) -> list[Shape]:
    """The other brackets. Those that hold the answer are in this `colour`, or have `fallen` away."""
    (kept, barred), heights = split(t, E), TOP_LANE - LANE * (YEARS % LANES)
    count = size(t, E) if fallen else len(kept) + len(barred)
    sequel = np.where(np.isin(YEARS, kept), YEARS + 1, np.nan)
    x, side = (0.5, UP_RIGHT) if t > 25 else (T + 0.5, UP_LEFT)  # Clear of the answer.
    shapes = [
        BOARD.area("kept", GREY, *bricks(kept, E, heights), opacity=0.6),
        BOARD.dots("sequels", GREY, sequel - 0.1, heights, size=2),
        BOARD.line("ghosts", RED, *bricks(barred, E, heights), size=1.2, opacity=1 if fallen else 0),
        BOARD.label("count", INK, x, SERIES[1], f"library: {count or '–'}", side, bold=True, size=18, gap=2),
    ]
    if not fallen:
        opacity = 0.9 if colour == RED else 0.6
        return [*shapes, BOARD.area("barred", colour, *bricks(barred, E, heights), opacity=opacity)]
    words = f"{len(barred)} hold the answer" if len(barred) != 1 else "1 holds the answer"
    return [
        *shapes,
        BOARD.area("barred", RED, *bricks(barred, E, heights - 45), opacity=0),
        BOARD.label("barred", RED, t + 1, FLOOR, words, CENTRED, bold=True),
    ]


GRID_PANEL = Panel(
    "grid",
    Place((0, 1), (0.08, 0.92)),
    Scale("focal year t*", 0.3, T + 0.7, YEAR_TICKS),
    Scale("width of the bracket, E", 1.5, 9.7, {float(E): str(E) for E in DIMENSIONS}),
)
SIZES = range(T - 2 * (DIMENSIONS[-1] + 1), T - DIMENSIONS[0] - 1)


def shade(count: int) -> float:
    return (0.08 + 0.62 * (count - SIZES[0]) / (len(SIZES) - 1)) / 0.7


def grid() -> list[Shape]:
    """Figure 4 of the paper, on its side. A row appears once the dial `rows` has reached it."""
    panel, (_grid_lines, *side) = GRID_PANEL, GRID_PANEL.y_axis()
    shapes = panel.x_axis() + side
    for E in DIMENSIONS:
        counts = np.array([size(t, E) or 0 for t in FOCAL_TIMES])
        shown = by_stop(np.array(DIMENSIONS) >= E)
        for count in np.unique(counts[counts > 0]).tolist():
            years = np.array(FOCAL_TIMES)[counts == count]
            cells = boxes(years - 0.46, E - 0.46, years + 0.46, E + 0.46)
            tone = np.where(shown, shade(count), 0)
            shapes.append(panel.area(f"cells {E} {count}", TEAL, *cells, opacity=tone, along="rows"))
        look = Options(bold=True, size=17, opacity=shown, along="rows")
        shapes.append(panel.label(f"usual {E}", INK, 14, E, str(size(T // 2, E)), CENTRED, **look))
    return shapes + colour_key(panel, left=29)


def colour_key(panel: Panel, left: float) -> list[Shape]:
    shapes = []
    for k, count in enumerate(SIZES):
        swatch = boxes(left + k, 9.1, left + k + 1, 9.45)
        shapes.append(panel.area(f"key {count}", TEAL, *swatch, opacity=shade(count)))
    meaning = f"brackets in the library, from {SIZES[0]}"
    return [
        *shapes,
        panel.label("key low", INK, left, 9.27, meaning, LEFT_OF, size=13),
        panel.label("key high", INK, left + len(SIZES), 9.27, f"to {SIZES[-1]}", RIGHT_OF, size=13),
    ]


def cell(t: int, E: int) -> list[Shape]:
    words = f"here: {size(t, E)}" if size(t, E) else "too early"
    return [
        GRID_PANEL.handle("cell", BLUE, t, E, ("t", "E"), "freely"),
        GRID_PANEL.label("cell", INK, t, E, words, bold=True, size=17, gap=11),
    ]


def state(t: int, E: int) -> str:
    terms = [f"Y{sub(year)}" for year in range(t, t - E, -1)]
    if E > 4:
        terms = [*terms[:2], "…", terms[-1]]
    return f"𝐱{sub(t)} = {tint(BLUE, '(' + ', '.join(terms) + ')')}" + aside("Y is a year’s change.")


def predicted(t: int) -> str:
    remark = aside("The bracket predicts the tile after it.")
    return f"{tint(BLUE, '𝐱' + sub(t))} → {tint(GREEN, 'Y' + sub(t + 1))}{remark}"


def count(t: int, E: int) -> str:
    if size(t, E) is None:
        return f"t* = {t} is before year E = {E}, so there is no prediction."
    kept, barred = split(t, E)
    return (
        f"{len(library_for(E).pool)} brackets − {tint(BLUE, '1 focal')} − "
        f"{tint(RED, f'{len(barred)} with the answer')} = {len(kept)}"
    )


def paper_formula(t: int, E: int) -> str:
    if size(t, E) is None:
        return "C is undefined here."
    if t <= T - E - 2:
        return f"C = T − 2(E + 1) = {T} − 2({tint(BLUE, E)} + 1) = {size(t, E)}"
    remark = aside("Near the end of the series.")
    return f"C = t* − E = {tint(BLUE, t)} − {tint(BLUE, E)} = {size(t, E)}{remark}"


def of_salmon() -> Script:
    """Fifty years of the simulated salmon."""
    focal: list[Layer] = [tiles, bracket, answer]
    fallen = partial(lanes, fallen=True)
    opening: list[Layer] = [partial(layer, panel=UPPER) for layer in (tiles, bracket, stretching)]
    hiding: list[Layer] = [*opening[:2], partial(answer, panel=UPPER), partial(moving, panel=UPPER)]
    both: list[Layer] = [*focal, fallen, moving, stretching]
    beats = [
        Beat(
            "Fifty years, and a bracket",
            f"Each tile is one year. To say what the stock is doing in year t*, we read "
            f"{tint(BLUE, 'a bracket of E tiles')} in a row.",
            [state],
            [Shot(opening, 2, end={"E": 6}), Shot(opening, 1.5, end={"E": FIRST_E}, glide=0)],
            "Drag its end to stretch it.",
        ),
        Beat(
            "The next tile is the answer",
            f"The bracket ends at {tint(BLUE, 'the focal year t*')}. "
            f"We pretend not to know {tint(GREEN, 'the tile after it')}, and try to predict it.",
            [state, predicted],
            [Shot(hiding, 1), Shot(hiding, 2.5, end={"t": 26}, glide=0)],
            "Drag t* along.",
        ),
        Beat(
            "The other brackets are the library",
            "All the other brackets, earlier or later, could be neighbours; the dots are their next years. But a few "
            f"{tint(RED, 'contain the answer')}. Using them would be cheating, so they fall away.",
            [count],
            [
                Shot([*focal, partial(lanes, colour=GREY), moving], 3, glide=1.2),
                Shot([*focal, lanes, moving], 2),
                Shot([*focal, fallen, moving], 2.4, glide=2),
            ],
            "Drag t* along.",
        ),
        Beat(
            "Each extra tile costs two brackets",
            f"Widen the bracket, and one fewer fits at the start, while {tint(RED, 'one more holds the answer')}.",
            [count, paper_formula],
            [Shot(both, 5, start={"t": 26}, end={"E": 7}, glide=0.4, steady=True)],
            "Drag either end.",
        ),
        Beat(
            "Near the end, fewer hold the answer",
            "The brackets that hold the answer reach into later years. Push t* towards the end, and some have no "
            "next year, so were never in the library. Fewer fall away, so the library grows.",
            [count, paper_formula],
            [Shot(both, 6, end={"t": 46}, glide=0)],
            "Drag either end.",
        ),
        Beat(
            "Every count, on one map",
            "The library’s size for each t* and E. Wider brackets leave fewer neighbours to choose from. This "
            "is Figure 4 of Edwards et al. (2024), on its side.",
            [count, paper_formula],
            [
                Shot([grid], 1, start={"rows": DIMENSIONS[0]}),
                Shot([grid], 3, end={"rows": DIMENSIONS[-1]}, glide=0, steady=True),
                Shot([grid, cell], 0.6),
            ],
            "Drag the ring anywhere.",
        ),
    ]
    dials = {
        "t": Dial("Focal year t*", FOCAL_TIMES, FIRST_T),
        "E": Dial("Width of the bracket, E", DIMENSIONS, FIRST_E),
        "rows": Dial("Rows counted", DIMENSIONS, DIMENSIONS[0]),
    }
    return Script(
        "What a prediction may learn from",
        dials,
        beats,
        alt="Fifty year-tiles above rows of brackets. The brackets that overlap the year being predicted have fallen out.",
        poster=2,
        notes=[
            "Simulated salmon. Year 50 has no change yet, so its tile is empty.",
            "Any series this long has libraries of these sizes.",
        ],
    )
