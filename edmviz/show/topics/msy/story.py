"""Maximum sustainable yield: first for a stock whose rule is known, then from its data alone."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Bools, Floats
from edmviz.basics.checks import generator
from edmviz.basics.text import num
from edmviz.data.simulate import ricker_map
from edmviz.fisheries.harvest.fishery import fit_growth
from edmviz.fisheries.harvest.growth import grown
from edmviz.fisheries.harvest.stock import stock_of
from edmviz.show.player.script import Beat, Dial, Layer, Script, Shot
from edmviz.show.player.shapes import (
    CENTRED,
    DOWN_LEFT,
    RIGHT,
    RIGHT_OF,
    UP_RIGHT,
    WHOLE,
    Options,
    Panel,
    Scale,
    Shape,
    boxes,
    by_stop,
)
from edmviz.show.player.words import aside, sub, tint
from edmviz.show.theme import GREEN, GREY, INK, PALE, PURPLE, RED
from edmviz.show.topics.cobweb.story import pen_path

from .story_panels import catch_bar, growth_panel, harvest_line, split_bars, yield_panel

R, K = 1.1, 100.0  # Of the Ricker rule: its growth rate, and the unfished stock.
RATES = [i / 50 for i in range(41)]
YEARS, RECORD, DRAWS = 8, 40, 14
LIMITS = [0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6]  # The hardest fishing that is kept in the data.
GROWTH, YIELD = growth_panel(125), yield_panel(RATES[-1], 54)
ESCAPEMENTS = np.linspace(0, GROWTH.x.high, 64)
STEP = np.arange(2 * YEARS - 1)  # A year's stock appears, and then it is split.


def rule(left: Floats | float) -> Floats:
    """Next year's stock, from what was left to breed."""
    return K * ricker_map(np.asarray(left) / K, R)


def run(grow: Callable[[Floats], Floats], u: Floats | float, years: int) -> Floats:
    """The stock in each year, from unfished, while a share `u` is caught."""
    stocks: list[Floats] = [K + np.zeros(np.shape(u))]
    for _ in range(years - 1):
        stocks.append(grow((1 - u) * stocks[-1]))
    return np.array(stocks)


def long_run_catch(grow: Callable[[Floats], Floats], u: Floats) -> Floats:
    """At each harvest rate, the mean catch once the stock has settled."""
    return u * run(grow, u, 400)[-50:].mean(axis=0)


CATCHES = dict(zip(RATES, long_run_catch(rule, np.array(RATES)).tolist(), strict=True))
BEST = max(CATCHES, key=CATCHES.__getitem__)


def settled(u: float) -> float:
    """The stock in the long run."""
    return CATCHES[u] / u if u else K


@cache
def record() -> pd.DataFrame:
    """Forty noisy years in which the fishing grew steadily harder."""
    rates, stock, rows = np.linspace(0.02, LIMITS[-1], RECORD), K, []
    for u, shock in zip(rates, generator(0).normal(0, 0.07, RECORD), strict=True):
        rows.append((stock, u * stock, u))
        stock = float(rule((1 - u) * stock) * np.exp(shock))
    return pd.DataFrame(rows, columns=["stock", "catch", "u"])


def fished_within(limit: float) -> Bools:
    """Which years of the record were fished no harder than `limit`."""
    return record()["u"].to_numpy() <= limit + 1e-9


@cache
def plausible(limit: float) -> tuple[Floats, Floats]:
    """Rules drawn from the growth model, fitted to the years fished no harder than `limit`, and each one's yield curve."""
    kept = record()[fished_within(limit)]
    stocks = fit_growth(stock_of(kept, "stock", "catch"), q=1).model.draw(DRAWS, generator(0))

    def grow(left: Floats) -> Floats:
        """`left` has a column for each drawn stock."""
        return grown(left, stocks.predict(left.reshape(-1, 1)).reshape(left.shape))

    escapements, rates = (np.tile(by_stop(each), DRAWS) for each in (ESCAPEMENTS, RATES))
    return grow(escapements).T, long_run_catch(grow, rates).T


def from_step(step: int) -> Floats:
    """The opacity, at each step, of a shape that appears at this one."""
    return by_stop(step <= STEP)


def bars(u: float, *, alone: bool = False) -> list[Shape]:
    """Year after year: a stock, its catch, and its regrowth. If `alone` on the stage, they are named."""
    years = np.arange(1, YEARS + 1)
    across = Scale("year", 0.4, YEARS + 0.6, {float(year): str(year) for year in years})
    panel = Panel("years", WHOLE if alone else RIGHT, across, Scale("stock", 0, GROWTH.y.high))
    shapes, stocks = panel.axes(), run(rule, u, YEARS)
    for k, (year, stock) in enumerate(zip(years, stocks, strict=True)):
        there, left = 0.85 * from_step(2 * k), (1 - u) * stock
        shapes += split_bars(panel, f"bar {k}", year, stock, left, half=0.27, opacity=there, along="step")
        if k:
            x, y = [year - 0.7, year - 0.3], [(1 - u) * stocks[k - 1], stock]
            look = Options(size=2, arrow=True, opacity=from_step(2 * k - 1), along="step")
            shapes.append(panel.line(f"regrowth {k}", GREEN, x, y, **look))
    if alone:
        shapes += [
            panel.label("caught", RED, 1, K, f"catch {u:.0%}", bold=True, gap=3),
            panel.label("left", INK, 1, 0.08 * K, "left", CENTRED, bold=True),
            panel.label("regrows", GREEN, 2.7, K, "regrows", bold=True, opacity=from_step(3), along="step"),
            panel.handle("harvest", RED, 1, (1 - u) * K, "u", "up"),
        ]
    return shapes


def known_rule() -> list[Shape]:
    return [
        *GROWTH.axes(),
        GROWTH.line("rule", GREEN, ESCAPEMENTS, rule(ESCAPEMENTS), size=3),
        GROWTH.label("rule", GREEN, 124, rule(124), "regrowth", DOWN_LEFT, bold=True, gap=3),
    ]


def cobweb(u: float) -> list[Shape]:
    x, y = pen_path(run(rule, u, YEARS))
    x, now = (1 - u) * x, by_stop(STEP)
    y[0] = K  # The pen starts at the unfished stock, not on the axis.
    arrow = Options(size=1.6, arrow=True, opacity=from_step(1), along="step")
    return [
        GROWTH.line("web", INK, x, y, size=1.6, last=now, along="step"),
        GROWTH.line("first stroke", INK, x[:2], y[:2], **arrow),
        GROWTH.dots("nib", INK, x, y, size=4.5, first=now, last=now, along="step"),
    ]


def balance(u: float) -> list[Shape]:
    stock, left, words = settled(u), (1 - u) * settled(u), f"{CATCHES[u]:.1f}"
    return [
        *split_bars(GROWTH, "settled", left, stock, left, half=2.2, opacity=0.85),
        GROWTH.label("taken", RED, left + 2, (left + stock) / 2, words, RIGHT_OF, bold=True, gap=4),
        GROWTH.dots("balance", INK, left, stock, size=4.5),
    ]


def catch_in_place(u: float) -> list[Shape]:
    left = (1 - u) * settled(u)
    return [GROWTH.area("dropped", RED, *boxes(left - 2.2, left, left + 2.2, settled(u)), opacity=0.85)]


def dropped(u: float) -> list[Shape]:
    words = f"{CATCHES[u]:.1f}" if u != BEST else ""  # The peak has a label of its own.
    return catch_bar(YIELD, u, CATCHES[u], words, gap=12)


def whole_curve() -> list[Shape]:
    collapse, peak = 1 - np.exp(-R), (BEST, CATCHES[BEST])
    return [
        YIELD.line("yield", RED, RATES, list(CATCHES.values()), size=3),
        YIELD.dots("peak", RED, *peak, size=6),
        YIELD.label("peak", RED, *peak, f"MSY = {CATCHES[BEST]:.1f}", bold=True, gap=28, size=16),
        YIELD.label("collapse", INK, collapse, 8, "collapse", RIGHT_OF, bold=True, gap=2),
    ]


def data(limit: float) -> list[Shape]:
    years = record()
    left, after = (years["stock"] - years["catch"]).to_numpy()[:-1], years["stock"].to_numpy()[1:]
    kept = fished_within(limit)[1:]
    return [
        *GROWTH.axes(),
        GROWTH.dots("deleted", PALE, left, after, size=np.where(kept, 0, 3), hollow=True),
        GROWTH.label(
            "deleted", GREY, 2, 112, "" if kept.all() else "hollow: deleted years", RIGHT_OF, size=13
        ),
        GROWTH.line("rule", GREEN, ESCAPEMENTS, rule(ESCAPEMENTS), size=2, dashed=True),
        GROWTH.dots("years", INK, left, after, size=np.where(kept, 3.4, 0)),
    ]


def draws(limit: float) -> list[Shape]:
    rules, catches = plausible(limit)
    reached = by_stop(np.arange(1, DRAWS + 1))
    peaks = np.array(RATES)[catches.argmax(axis=1)], np.minimum(catches.max(axis=1), YIELD.y.high)
    shapes = [
        YIELD.line("yield", GREEN, RATES, list(CATCHES.values()), size=2, dashed=True),
        YIELD.label("truth", GREEN, 0.62, CATCHES[0.62], "the truth", UP_RIGHT, bold=True, gap=7),
        YIELD.dots("peaks", PURPLE, *peaks, size=4.5, last=reached - 1, along="drawn"),
        YIELD.label("peaks", PURPLE, 0, YIELD.y.at(0.95), f"MSY: {_peak_range(limit)}", RIGHT_OF, bold=True),
    ]
    for k in range(DRAWS):
        faint = Options(size=1.2, opacity=0.45 * (reached > k), clip=True, along="drawn")
        shapes.append(GROWTH.line(f"draw {k}", PURPLE, ESCAPEMENTS, rules[k], **faint))
        shapes.append(YIELD.line(f"its yield {k}", PURPLE, RATES, catches[k], **faint))
    return shapes


def _peak_range(limit: float) -> str:
    peaks = plausible(limit)[1].max(axis=1)
    return f"{peaks.min():.0f} to {peaks.max():.0f}"


def fished_range(limit: float) -> list[Shape]:
    middle = (limit + YIELD.x.high) / 2
    return [
        YIELD.area("unseen", GREY, *boxes(limit, 0, YIELD.x.high, YIELD.y.high), opacity=0.12),
        YIELD.label("unseen", GREY, middle, YIELD.y.high, "never tried", size=13, gap=3),
        YIELD.handle("limit", GREY, limit, 0, "limit"),
    ]


def first_year(u: float) -> str:
    left = (1 - u) * K
    return f"{K:g} − {tint(RED, f'{u:.2f} × {K:g}')} = {left:.0f} left, which regrows to {tint(GREEN, f'{rule(left):.1f}')}"


def at_rest(u: float) -> str:
    return f"{tint(GREEN, 'f')}((1 − {tint(RED, f'{u:.2f}')}) × B) = B  when  B = {settled(u):.1f}"


def yield_in_numbers(u: float) -> str:
    return f"Y = u × B = {tint(RED, f'{u:.2f}')} × {settled(u):.1f} = {tint(RED, f'{CATCHES[u]:.1f}')}"


def spread_of_peaks(limit: float) -> str:
    years, truth = fished_within(limit).sum(), tint(GREEN, num(CATCHES[BEST]))
    return f"From {years} years, fished at up to {limit:.0%}: MSY = {tint(PURPLE, _peak_range(limit))}, against a true {truth}"


def of_ricker_stock() -> Script:
    """A Ricker stock, harvested at a constant rate."""
    growth, harvest = f"{tint(GREEN, 'f')}(S{sub('t')})", f"(1 − {tint(RED, 'u')}) B{sub('t')}"
    formula = f"B{sub('t+1')} = {growth},  S{sub('t')} = {harvest}"
    formula += aside("B is the stock, u the share caught and S the escapement.")
    learnt = f"{tint(PURPLE, 'f')}(S) = S × exp(a − bS + g(S))"
    learnt += aside("Crowding slows growth, and a Gaussian process, g, bends that trend.")
    last = int(STEP[-1])
    tilted = partial(harvest_line, GROWTH)
    reached = by_stop(np.arange(len(RATES)))
    curve_so_far = [YIELD.line("yield", RED, RATES, list(CATCHES.values()), size=3, last=reached, along="u")]
    settling: list[Layer] = [known_rule, tilted, cobweb, bars]
    rule_side: list[Layer] = [known_rule, tilted, balance]
    measuring: list[Layer] = [*rule_side, YIELD.axes, dropped]
    uncertain: list[Layer] = [data, YIELD.axes, draws, fished_range]
    beats = [
        Beat(
            "Catch some, and leave the rest",
            f"Each year {tint(RED, 'a share of the stock is caught')}. What is left, the escapement, breeds and "
            f"{tint(GREEN, 'regrows')}. How big a share gives the most fish, year after year?",
            [formula, first_year],
            [Shot([partial(bars, alone=True)], 4, start={"step": 2}, end={"step": last}, steady=True)],
            "Drag the share.",
        ),
        Beat(
            "The stock settles where the lines cross",
            f"Now fish harder. Go to {tint(GREEN, 'the regrowth curve')} for next year’s stock, and across to "
            f"{tint(RED, 'the harvest line')} for what is left of it. The path homes in on their crossing.",
            [formula, at_rest],
            [
                Shot(settling, 1.5, start={"step": 0, "u": 0.56}, glide=1.3),
                Shot(settling, 6, end={"step": last}, glide=0, steady=True),
            ],
            "Tilt the harvest line.",
        ),
        Beat(
            "That catch can be taken for ever",
            f"At the crossing, regrowth just replaces {tint(RED, 'the catch')}. Lift that piece out, and plot it "
            "against the share caught.",
            [at_rest, yield_in_numbers],
            [Shot([*rule_side, catch_in_place, YIELD.axes], 1.6), Shot(measuring, 2.4, glide=1.8)],
            "Drag either handle.",
        ),
        Beat(
            "Try every share",
            f"Fish harder and the catch rises, until too few are left to breed. {tint(RED, 'The peak')} is the maximum "
            "sustainable yield, or MSY. Not far beyond it, the stock collapses.",
            [yield_in_numbers],
            [
                Shot(measuring, 1.3, end={"u": 0}, glide=0),
                Shot([*measuring, curve_so_far], 6.5, end={"u": RATES[-1]}, glide=0.1, steady=True),
                Shot([*measuring, whole_curve], 2, end={"u": BEST}),
            ],
            "Drag either handle.",
        ),
        Beat(
            "In real life there are only dots",
            f"The growth model draws {tint(PURPLE, 'many regrowth curves that fit them')}. Each gives a catch curve with "
            "its own peak. These agree, since the stock was fished both lightly and hard.",
            [learnt, spread_of_peaks],
            [
                Shot([data, YIELD.axes], 1.5, start={"limit": LIMITS[-1], "drawn": 1}),
                Shot(uncertain, 5, end={"drawn": DRAWS}),
            ],
        ),
        Beat(
            "No hard fishing, no answer",
            f"Delete the years of heavy fishing, and {tint(PURPLE, 'the peaks')} scatter, most of them far from "
            f"{tint(GREEN, 'the truth')}. These data never show how fast a small stock regrows, and the model does not "
            "pretend to know.",
            [learnt, spread_of_peaks],
            [Shot(uncertain, 6, end={"limit": LIMITS[1]}, glide=0)],
            "Drag the edge of what was tried.",
        ),
    ]
    dials = {
        "u": Dial("Share caught", RATES, 0.4, [f"{each:.0%}" for each in RATES]),
        "step": Dial("Half-years shown", STEP.tolist(), 2),
        "limit": Dial("Hardest fishing in the data", LIMITS, LIMITS[-1], [f"{each:.0%}" for each in LIMITS]),
        "drawn": Dial("Curves drawn", range(1, DRAWS + 1), 1),
    }
    return Script(
        "How much can be caught, year after year",
        dials,
        beats,
        alt="A regrowth curve crossed by a harvest line, beside the long-run catch at each harvest rate: "
        "a hump whose peak is the MSY.",
        poster=3,
        notes=[
            "Simulated with a Ricker rule.",
            "In the last two steps the stock is counted without error, so q is known to be 1.",
        ],
    )
