"""Maximum sustainable yield, on the reader's own fishery."""

from functools import partial

import numpy as np

from edmviz.basics.errors import quiet
from edmviz.basics.text import num
from edmviz.fisheries.harvest.advice import Fishery
from edmviz.fisheries.harvest.msy import YieldCurve
from edmviz.fisheries.harvest.stock_fit import StockFit
from edmviz.show.player.axes import Strip, time_names
from edmviz.show.player.script import Beat, Dial, Layer, Script, Shot
from edmviz.show.player.shapes import BELOW, WHOLE, Panel, Scale, Shape, band, boxes, by_stop
from edmviz.show.player.words import as_text, aside, short, sub, tint
from edmviz.show.theme import BLUE, GREY, INK, PURPLE, RED
from edmviz.show.views import STORIES

from .story_panels import catch_bar, growth_panel, harvest_line, split_bars, yield_panel

MOST_YEARS = 120  # Drawn as bars.


@STORIES.of(Fishery)
def of_fishery(fit: Fishery) -> Script:
    """The story of a quick yield curve."""
    with quiet():  # The story states the caveats itself.
        return of_curve(fit.msy(draws=200, rng=0))


@STORIES.of(YieldCurve)
def of_curve(curve: YieldCurve) -> Script:
    """The data, the model fitted to them, and the yield curve that it gives."""
    fit, stock, rates = curve.fit, curve.fit.stock, curve.table.index.tolist()
    timeline, top = stock.data.timeline, 1.15 * float(np.nanmax(stock.index))
    strip = Strip(timeline, np.arange(len(timeline))[-MOST_YEARS:])
    years = strip.rows[~np.isnan(fit.escapement[strip.rows])].tolist()
    names = dict(zip(years, time_names(timeline, np.array(years)), strict=True))
    usual = min(rates, key=lambda u: abs(u - fit.q * np.nanmedian(stock.pressure)))
    notes = ["The bands hold 90% of the years, and of the simulated futures.", *curve.caveats]
    if stock.E > 1:
        notes.append(
            f"The model uses {stock.E} years of escapement. The curve is drawn with all of them equal."
        )
    if len(years) < len(timeline):
        notes.append(f"The bars show {len(years)} of the {len(timeline)} years.")
    dials = {
        "year": Dial("Year", years, years[0], list(names.values())),
        "u": Dial("Share caught", rates, usual, [f"{each:.0%}" for each in rates]),
    }
    return Script(
        f"How much {as_text(stock.catch_name)} can be taken, year after year",
        dials,
        [catches(fit, strip, names, top), *harvesting(curve, top, usual)],
        alt="A fitted regrowth curve crossed by a harvest line, beside the long-run catch at each harvest rate.",
        poster=2,
        notes=notes,
    )


def catches(fit: StockFit, strip: Strip, names: dict[int, str], top: float) -> Beat:
    """A bar for each of the rows that `names` names, on an axis that reaches `top`."""
    stock, years, index, left = fit.stock, list(names), fit.stock.index, fit.escapement
    record = Panel("years", WHOLE, strip.scale(beyond=1), Scale(short(stock.data.target), 0, top))
    kept = np.maximum(left[years], 0)
    bars = split_bars(record, "bars", strip.x[years], index[years], kept, half=0.38, opacity=0.8)

    def one_year(year: int) -> list[Shape]:
        x, words = strip.x[year], f"{names[year]}: {fit.q * stock.pressure[year]:.0%} caught"
        return [
            record.line("year", BLUE, x, [index[year], 0.985 * top], size=1),
            record.label("year", BLUE, x, top, words, bold=True, gap=0),
            record.handle("year", BLUE, x, 0, "year"),
        ]

    def escapement(year: int) -> str:
        taken = tint(RED, f"{num(fit.q)} × {num(stock.catch[year])}")
        return f"S{sub(names[year])} = {num(index[year])} − {taken} = {num(left[year])}"

    formula = f"S = B − {tint(RED, 'q × catch')}" + aside("q turns a catch into the units of the index, B.")
    return Beat(
        "What was caught, and what was left",
        f"Each bar is one year’s {as_text(stock.data.target)}, split into {tint(RED, 'the catch')} and what was left to breed.",
        [formula, escapement],
        [Shot([record.axes(), bars, one_year], 4, end={"year": years[-1]})],
        "Drag along the years.",
    )


def harvesting(curve: YieldCurve, top: float, usual: float) -> list[Beat]:
    """The regrowth curve, up to a stock of `top`, with the `usual` harvest rate and then with every other."""
    fit, table, rates = curve.fit, curve.table, curve.table.index.tolist()
    (lightest, hardest), growth = fit.fished, growth_panel(top, short(fit.stock.data.target))
    supported = table.loc[~table["extrapolated"], "upper"].to_numpy()
    highest = max(supported.max(initial=0), np.nanmax(fit.stock.catch))
    yields = yield_panel(max(rates[-1], 0.2), 1.15 * float(max(highest, min(curve.msy, 3 * highest))))

    def regrowth() -> list[Shape]:
        x, rows = np.linspace(top / 200, top, 80), np.flatnonzero(fit.space.usable)
        middle, low, high = fit.regrown(x)
        return [
            *growth.axes(),
            growth.area("band", PURPLE, *band(x, low, high), opacity=0.13, clip=True),
            growth.line("rule", PURPLE, x, middle, size=3, clip=True),
            growth.dots("years", INK, fit.escapement[rows], fit.space.observed[rows], size=3.2, clip=True),
        ]

    def dropped(u: float) -> list[Shape]:
        catch = table["yield"].loc[u]
        return yields.axes() + catch_bar(yields, u, min(catch, yields.y.high), num(catch))

    def whole_curve() -> list[Shape]:
        spread = band(rates, table["lower"].to_numpy(), table["upper"].to_numpy())
        edge = min(hardest, yields.x.high)
        unseen = boxes([0, edge], 0, [min(lightest, edge), yields.x.high], yields.y.high)
        middle = lightest / 2 if lightest > yields.x.high - edge else (edge + yields.x.high) / 2
        return [
            yields.area("unseen", GREY, *unseen, opacity=0.12),
            yields.label("unseen", GREY, middle, yields.y.high, "never tried", BELOW, size=13, gap=3),
            yields.area("spread", PURPLE, *spread, opacity=0.13, clip=True),
            yields.line("yield", PURPLE, rates, table["yield"], size=3, clip=True),
        ]

    def yield_in_numbers(u: float) -> str:
        catch, abundance = table["yield"].loc[u], table["abundance"].loc[u]
        if fit.carries_doubt:  # Each plausible stock has a q of its own.
            low, high = num(table["lower"].loc[u]), num(table["upper"].loc[u])
            return f"At u = {u:.2f}, 90% of plausible stocks yield {low} to {high}. Their median is {tint(RED, num(catch))}"
        return f"Y = u × B / q = {tint(RED, f'{u:.2f}')} × {num(abundance)} / {num(fit.q)} = {tint(RED, num(catch))}"

    peak = f"The highest long-run catch is {num(curve.msy)}, at {curve.u:.0%}."
    if curve.reason:
        peak += f" Do not quote it: {'; '.join(curve.doubts)}."
    elif curve.doubts:
        peak += f" Do not quote it without its caveats: {'; '.join(curve.doubts)}."
    reached = by_stop(np.arange(len(rates)))
    so_far = yields.line("yield", PURPLE, rates, table["yield"], size=3, clip=True, last=reached, along="u")
    measuring: list[Layer] = [regrowth, partial(harvest_line, growth), dropped]
    return [
        Beat(
            "The data draw the regrowth curve",
            f"Each dot is what was left one year against the stock the next. A Gaussian process puts {tint(PURPLE, 'a curve')} "
            f"through them. Near where {tint(RED, 'the harvest line')} crosses it, the stock would settle.",
            [yield_in_numbers],
            [Shot(measuring, 2.5, start={"u": usual})],
            "Tilt the harvest line.",
        ),
        Beat(
            "Try every share",
            f"Run the model forward at each share, and plot {tint(PURPLE, 'the average catch')}. {peak}",
            [yield_in_numbers],
            [
                Shot(measuring, 1.2, end={"u": rates[0]}, glide=0),
                Shot([*measuring, [so_far]], 6, end={"u": rates[-1]}, glide=0.1, steady=True),
                Shot([*measuring, whole_curve], 2, end={"u": curve.u}),
            ],
            "Drag either handle.",
        ),
    ]
