"""Cobwebs: a rule for next year, followed with a pen, and then taken away."""

from functools import cache, partial

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.text import fixed
from edmviz.data.simulate import logistic_map
from edmviz.show.player.script import Beat, Dial, Layer, Script, Shot
from edmviz.show.player.shapes import LEFT_SQUARE, RIGHT, UP_LEFT, Motion, Panel, Scale, Shape, by_stop
from edmviz.show.player.story_parts import beaded
from edmviz.show.player.words import aside, sub, tint
from edmviz.show.theme import BLUE, GREEN, GREY, INK, PINK, PURPLE

YEARS = 30
TIMES = np.arange(YEARS + 1)
STARTS = [round(0.06 + 0.04 * i, 2) for i in range(23)]
RATES = [round(2.4 + 0.05 * i, 2) for i in range(32)]
START, CALM, CYCLING, CHAOTIC = 0.1, 2.9, 3.25, 3.9
NUDGES = np.linspace(-0.001, 0.001, 7)  # How far each start in the bundle lies from the middle one.
TICKS = {0: "0", 0.5: "0.5", 1: "1"}

WEB = Panel(
    "web",
    LEFT_SQUARE,
    Scale("this year, as a share of the most possible", 0, 1.04, TICKS),
    Scale("next year", 0, 1.04, TICKS),
)
SERIES = Panel("series", RIGHT, Scale("year", -0.8, YEARS + 0.5), Scale("population", 0, 1.04, TICKS))


def run(start: float | Floats, r: float, years: int = YEARS) -> Floats:
    """The population in each year. With several starts, a row for each."""
    values = [np.asarray(start, dtype=float)]
    for _ in range(years):
        values.append(logistic_map(values[-1], r))
    return np.array(values).T


def pen_path(values: Floats) -> tuple[Floats, Floats]:
    """From the axis up to the curve, across to the diagonal, and so on: two strokes a year."""
    doubled = np.repeat(values, 2, axis=-1)
    heights = doubled[..., 1:].copy()
    heights[..., 0] = 0
    return doubled[..., :-1], heights


@cache
def long_run(r: float) -> str:
    """What the population does in the end, found by running the rule."""
    late = run(0.4, r, 3000)[-200:]
    for period in range(1, 17):
        if np.abs(late[period:] - late[:-period]).max() < 1e-3:
            return "it settles down" if period == 1 else f"it repeats every {period} years"
    return "chaos: never an exact repeat"


STROKES = np.arange(2 * YEARS + 1)
STROKE, YEAR = by_stop(STROKES), by_stop((STROKES + 1) // 2)
FRESH = Motion(first=STROKE - 2, last=STROKE, along="stroke")  # The pen's last two strokes.
NIB = Motion(first=STROKE, last=STROKE, along="stroke")
SO_FAR = Motion(last=YEAR, along="stroke")  # The series, up to the pen's year.
THIS_YEAR = Motion(first=YEAR, last=YEAR, along="stroke")


AXES = WEB.axes() + SERIES.axes()
DIAGONAL = [
    WEB.line("diagonal", GREY, [0, 1.02], [0, 1.02], size=1.2, dashed=True),
    WEB.label("diagonal", GREY, 1.03, 1.02, "next = this", UP_LEFT, size=13, gap=2),
]


def rule(r: float) -> list[Shape]:
    x = np.linspace(0, 1, 61)
    return [
        WEB.line("rule", GREEN, x, logistic_map(x, r), size=3),
        WEB.label("rule", GREEN, 0.27, logistic_map(0.27, r), "the rule", UP_LEFT, bold=True, gap=4),
    ]


def first_step(start: float, r: float) -> list[Shape]:
    after = logistic_map(start, r)
    rise = 0.6 if after > start else -0.6  # The two labels lean apart.
    return [
        WEB.line("up", BLUE, start, [0, after], size=3),
        WEB.line("across", BLUE, [start, 1.04], after, size=1.2, dashed=True),
        WEB.dots("pen", BLUE, start, after, size=6),
        SERIES.line("across again", BLUE, [-0.8, 1], after, size=1.2, dashed=True),
        SERIES.line("first step", INK, [0, 1], [start, after], size=1.7),
        SERIES.dots("first value", INK, 0, start, size=4),
        SERIES.dots("latest", BLUE, 1, after, size=6),
        SERIES.label("first value", INK, 0, start, f"this year: {start:.2f}", (1, -rise), gap=9),
        SERIES.label("next", BLUE, 1, after, f"next year: {after:.2f}", (1, rise), bold=True, gap=9),
    ]


def pen(start: float, r: float, history: float = 0.55) -> list[Shape]:
    values = run(start, r)
    x, y = pen_path(values)
    return [
        WEB.line("web", INK, x, y, size=1.2, opacity=history, last=STROKE, along="stroke"),
        WEB.line("fresh", BLUE, x, y, size=3, **FRESH),
        WEB.dots("nib", BLUE, x, y, size=6, **NIB),
        *beaded(SERIES, "series", INK, (TIMES, values), width=1.7, **SO_FAR),
        SERIES.dots("nib again", BLUE, TIMES, values, size=6, **THIS_YEAR),
    ]


def start_handle(start: float) -> list[Shape]:
    return [WEB.handle("start", BLUE, start, 0, "start")]


def hump_handle(r: float) -> list[Shape]:
    top = logistic_map(0.5, r)
    return [
        WEB.handle("hump", GREEN, 0.5, top, "r", "up"),
        WEB.label("hump", GREEN, 0.5, top, f"r = {r:.2f}", gap=16, size=13),
    ]


def outcome(r: float) -> list[Shape]:
    return [SERIES.label("outcome", INK, YEARS, 1.04, long_run(r), UP_LEFT, bold=True, size=16)]


def bundle(r: float) -> list[Shape]:
    values = run(START + NUDGES, r)
    x, y = pen_path(values)
    shapes = []
    for k in np.flatnonzero(NUDGES):
        shapes += [
            WEB.line(f"web {k}", PINK, x[k], y[k], opacity=0.7, **FRESH),
            WEB.dots(f"nib {k}", PINK, x[k], y[k], size=4, **NIB),
            SERIES.line(f"twin {k}", PINK, TIMES, values[k], size=1.2, opacity=0.7, **SO_FAR),
            SERIES.dots(f"twin {k}", PINK, TIMES, values[k], size=4, **THIS_YEAR),
        ]
    words = "six more starts, within 0.001"
    return [*shapes, SERIES.label("twins", PINK, YEARS, 1.04, words, UP_LEFT, bold=True)]


def series_alone(r: float) -> list[Shape]:
    return beaded(SERIES, "series", INK, (TIMES, run(START, r)), width=1.7)


def dots_on_series(r: float) -> list[Shape]:
    return [SERIES.dots("pairs", PURPLE, TIMES[1:], run(START, r)[1:])]


def dots_on_rule(r: float) -> list[Shape]:
    values = run(START, r)
    return [WEB.dots("pairs", PURPLE, values[:-1], values[1:], size=4.5)]


def one_pair(r: float, year: int) -> list[Shape]:
    now, after = run(START, r)[year : year + 2]
    words = f"{now:.2f}, then {after:.2f}"
    return [
        WEB.line("pair", BLUE, now, [0, after], size=1.2, dashed=True),
        WEB.dots("pair", BLUE, now, after, size=7),
        WEB.label("pair", BLUE, now, min(after, 0.25) / 2, words, (1 if now < 0.5 else -1, 0), bold=True),
        *beaded(SERIES, "pair again", BLUE, ([year, year + 1], [now, after]), width=4, size=5),
        SERIES.line("year", BLUE, year, [0, now], size=1.2, dashed=True),
        SERIES.handle("year", BLUE, year, 0, "year"),
    ]


def rule_in_numbers(start: float, r: float, stroke: int) -> str:
    year = max(0, (stroke - 1) // 2)
    now, after = run(start, r, year + 1)[-2:]
    return f"N{sub(year + 1)} = {tint(GREEN, f'{r:.2f}')} × {now:.3f} × (1 − {now:.3f}) = {tint(BLUE, f'{after:.3f}')}"


def steepness(r: float) -> str:
    verdict = "Gentler than −1, so a wobble dies away." if r < 3 else "−1 or steeper, so a wobble lasts."
    slope = f"2 − {tint(GREEN, f'{r:.2f}')} = {fixed(2 - r)}"
    return f"slope where the rule meets the diagonal = {slope}{aside(verdict)}"


def width_of_bundle(r: float, stroke: int) -> str:
    year = (stroke + 1) // 2
    width = np.ptp(run(START + NUDGES, r, year)[:, -1])
    return f"largest − smallest = {np.ptp(NUDGES):.3f} at the start, and {tint(PINK, f'{width:.3f}')} in year {year}"


def pair_in_numbers(r: float, year: int) -> str:
    now, after = run(START, r)[year : year + 2]
    return f"(N{sub(year)}, N{sub(year + 1)}) = {tint(BLUE, f'({now:.2f}, {after:.2f})')}"


def of_logistic_map() -> Script:
    """The logistic map."""
    formula = f"{tint(BLUE, 'N' + sub('t+1'))} = {tint(GREEN, 'r')} × N{sub('t')} × (1 − N{sub('t')})"
    formula += aside("N is a share of the most that the habitat could hold.")
    last = int(STROKES[-1])
    opening: list[Layer] = [AXES, rule, first_step, start_handle]
    drawing: list[Layer] = [AXES, DIAGONAL, rule, pen, start_handle]
    tuning: list[Layer] = [AXES, DIAGONAL, rule, pen, outcome, hump_handle]
    spreading: list[Layer] = [AXES, DIAGONAL, rule, bundle, partial(pen, history=0.1), hump_handle]
    beats = [
        Beat(
            "A rule for next year",
            f"Start at this year’s population and go up to {tint(GREEN, 'the rule')}: its height is "
            f"{tint(BLUE, 'next year’s')}. A small population grows, and a crowded one crashes.",
            [formula, partial(rule_in_numbers, stroke=1)],
            [Shot(opening, 2.5, end={"start": 0.9}), Shot(opening, 2.5, end={"start": START}, glide=0)],
            "Drag the start along the axis.",
        ),
        Beat(
            "Up, across, and again",
            "Going across to the diagonal turns next year into this year. Then go up or down to the rule again. "
            "Each turn of this cobweb adds a year to the series.",
            [formula, partial(rule_in_numbers, r=CALM)],
            [
                Shot(drawing, 6, start={"stroke": 1, "r": CALM}, end={"stroke": 9}, glide=0.5, steady=True),
                Shot(drawing, 3.5, end={"stroke": last}, glide=0, steady=True),
            ],
            "Drag the start.",
        ),
        Beat(
            "A higher hump, a wilder series",
            f"Raise {tint(GREEN, 'the growth rate r')}. The inward spiral opens into a box, which is a two-year cycle, "
            "and then into chaos. Nothing here is random.",
            [formula, steepness],
            [
                Shot(tuning, 0.8, start={"stroke": last}),
                Shot(tuning, 2, end={"r": CYCLING}, glide=0),
                Shot(tuning, 1.5, glide=0),
                Shot(tuning, 3.5, end={"r": CHAOTIC}, glide=0),
            ],
            "Drag the top of the hump.",
        ),
        Beat(
            "Chaos pulls close starts apart",
            f"{tint(PINK, 'Nearly equal starts')} keep together for some years, and then go their own ways. So in chaos "
            "next year can be forecast well, and the far future not at all.",
            [width_of_bundle],
            [
                Shot(spreading, 0.8, start={"stroke": 1, "start": START, "r": CHAOTIC}),
                Shot(spreading, 7, end={"stroke": 2 * 22}, glide=0, steady=True),
            ],
            "Drag the hump down to calm them.",
        ),
        Beat(
            "Erase the rule: the dots remain",
            "Plot each year against the year before, and the series draws the rule by itself. That is EDM: to forecast, "
            "it reads the height of the nearest dots, and never needs the equation.",
            [pair_in_numbers],
            [
                Shot([AXES, rule, series_alone, dots_on_series], 1, start={"r": CHAOTIC}),
                Shot([AXES, rule, series_alone, dots_on_rule], 3, glide=2.2),
                Shot([AXES, series_alone, dots_on_rule], 1.8, glide=1.5),
                Shot([AXES, series_alone, dots_on_rule, one_pair], 0.7),
            ],
            "Drag along the years.",
        ),
    ]
    dials = {
        "start": Dial("Starting population", STARTS, START),
        "r": Dial("Growth rate r", RATES, CALM),
        "stroke": Dial("Strokes of the pen", STROKES.tolist(), 1),
        "year": Dial("Year", range(YEARS), 9),
    }
    return Script(
        "From a rule to a series, and back",
        dials,
        beats,
        alt="A cobweb path between a hump-shaped rule and the diagonal, beside the chaotic series that it makes.",
        poster=2,
        notes=["Simulated with the logistic map, without noise."],
    )
