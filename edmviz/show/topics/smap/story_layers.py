"""The S-map story's layers: one scatter, weighted and fitted at every θ and from every place."""

from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.text import num
from edmviz.core.fast.neighbours import distances
from edmviz.core.fast.regression import relative_distances, weights_of
from edmviz.results.smap import SMapFit
from edmviz.show.marks import evenly
from edmviz.show.player.axes import is_logged, name_of, unit
from edmviz.show.player.shapes import (
    ABOVE,
    BELOW,
    DOWN_LEFT,
    UP_LEFT,
    UP_RIGHT,
    WHOLE,
    Motion,
    Panel,
    Place,
    Scale,
    Shape,
    segments,
)
from edmviz.show.player.story_parts import headline
from edmviz.show.player.words import aside, short, tint
from edmviz.show.scene import limits
from edmviz.show.theme import BLUE, GOLD, GREEN, INK, ORANGE, PALE, PURPLE

MOST_SCORED, MOST_PLACES = 120, 30  # Points that are drawn, and those that the focal point can stand at.
HILL = 0.2  # Its share of the panel's height.
BESIDE = Place((0.56, 1), (0.56, 1))
SCATTER = Place((0, 0.56), (0, 0.56))


class Sweep:
    """One S-map at every θ. The dial `place` counts through some of its focal points, from left to right."""

    def __init__(self, fit: SMapFit, thetas: list[float], name: str = "", colour: str = PURPLE) -> None:
        self.thetas, self.name, self.colour = thetas, name, colour
        self.space = space = fit.library.space

        # The points that are predicted, from left to right.
        rows = evenly(fit.library.focal, MOST_SCORED)
        self.library = library = replace(fit.library, focal=rows[np.argsort(space.X[rows, 0], kind="stable")])
        self.x, self.y = space.X[library.focal, 0], space.y[library.focal]
        self.places = evenly(np.arange(len(rows)), MOST_PLACES)

        predicted, fits = fit.method.sweep(library, thetas)
        self.predicted = dict(zip(thetas, predicted, strict=True))
        self.slopes = dict(zip(thetas, fits[:, :, 1], strict=True))
        self.errors = np.abs(predicted - self.y).mean(axis=1)
        self.shares = 100 * self.errors / max(self.errors[0], 1e-300)  # As percentages of the error at θ = 0.
        self.best = thetas[int(self.errors.argmin())]

        # The library's dots that are drawn, and how far each lies from each point predicted.
        drawn = np.isin(library.pool, np.union1d(rows, evenly(library.pool, MOST_SCORED)))
        self.dots = space.X[library.pool[drawn], 0], space.y[library.pool[drawn]]
        apart = distances(library)
        self.relative = relative_distances(apart)[:, drawn]
        self.mean_distance = apart.mean(axis=1, where=np.isfinite(apart))

        self.narrow = self._scatter()
        up = self.narrow.y  # The wide panel has room beneath for the hill of weights.
        up = replace(up, low=up.low - (up.high - up.low) * HILL / (1 - HILL), ticks=up.marked())
        self.wide = replace(self.narrow, place=WHOLE, y=up)

    def _scatter(self) -> Panel:
        """The outcome against the first coordinate."""
        space, (column, lag) = self.space, self.space.coordinates[0]
        across, up = short(space.names[0]), short(space.outcome_name)
        if lag == 0 and space.horizon == 1:
            across = f"{name_of(space, column)} now"
            up = f"{name_of(space, space.target)} next {unit(space.timeline)}"
        ends = limits(self.dots[0], self.x, pad=0.04)
        x = Scale(self.name + across, *ends, logged=is_logged(space, column) and lag == 0)
        y = Scale(
            up, *limits(self.dots[1], self.y), logged=is_logged(space, space.target) and space.horizon == 1
        )
        return Panel("scatter", SCATTER, x, y)

    def most_changed(self, theta: float) -> int:
        """The place, away from the edges, at which this θ most moves and tilts the line."""
        moved, tilted = self.predicted[theta] - self.predicted[0], self.slopes[theta] - self.slopes[0]
        inside = np.abs(self.wide.x.share(self.x) - 0.5) < 0.41
        return int(np.argmax(np.where(inside, np.abs(moved * tilted), 0)[self.places]))

    def cloud(self, panel: Panel, colour: str = INK) -> list[Shape]:
        """The points, all alike."""
        size = 2.4 if colour == PALE else 3.4
        return [*panel.axes(), panel.dots("cloud", colour, *self.dots, size=size, opacity=0.8)]

    def ordinary(self, place: int) -> list[Shape]:
        """The line at θ = 0."""
        panel = self.wide
        x, y = self._line(0, self.places[place])
        in_view = np.flatnonzero((y > panel.y.at(HILL)) & (y < panel.y.at(0.9)))
        named = min(in_view[-7:], default=0)
        at, side = (x[named], y[named]), UP_LEFT if y[-1] > y[0] else UP_RIGHT
        return [
            panel.line("ordinary", GOLD, x[[0, -1]], y[[0, -1]], size=2.5, clip=True),
            panel.label("ordinary", GOLD, *at, "ordinary regression", side, bold=True, gap=4, tick=True),
        ]

    def _line(self, theta: float, i: int) -> tuple[Floats, Floats]:
        x = self.wide.x.at(np.linspace(0, 1, 21))
        return x, self.predicted[theta][i] + self.slopes[theta][i] * (x - self.x[i])

    def missing(self, theta: float, place: int, colour: str = PURPLE) -> list[Shape]:
        """The prediction at the focal point, and how far it is from what happened."""
        panel, i = self.wide, self.places[place]
        x, said = self.x[i], self.predicted[theta][i]
        words = f"the line misses by {num(abs(said - self.y[i]), 2)}"
        return [
            panel.line("miss", colour, x, [said, self.y[i]], size=3),
            headline(panel, "miss", colour, words, size=15, gap=9),
            panel.dots("said", colour, x, said, size=6.5),
        ]

    def focal(self, place: int) -> list[Shape]:
        """The point to be predicted."""
        panel, i = self.wide, self.places[place]
        x, y, floor = self.x[i], self.y[i], panel.y.low
        return [
            panel.line("focal", BLUE, x, [floor, y], size=1),
            panel.dots("focal", GREEN, x, y, size=7, hollow=True),
            panel.label("present", BLUE, x, floor, "the present", BELOW, bold=True, gap=14, tick=True),
            panel.handle("place", BLUE, x, floor, "place"),
        ]

    def weighted(self, theta: float, place: int) -> list[Shape]:
        """The hill of weights, each point sized by its weight, and the line that they give."""
        panel, i = self.wide, self.places[place]
        weight, x = weights_of(self.relative[i], theta), self.x[i]
        offsets = (panel.x.high - panel.x.low) * np.linspace(-1, 1, 41) ** 3
        across = np.clip(x + offsets, panel.x.low, panel.x.high)
        hill = self._hill(across, theta, i)
        ends, heights = (values[[0, -1]] for values in self._line(theta, i))
        outline = np.r_[across, across[-1], across[0]], np.r_[hill, panel.y.low, panel.y.low]
        sizes = np.round(np.where(weight > 0.01, 10 + 18 * weight**0.8, 0)) / 4
        return [
            panel.area("hill", ORANGE, *outline, opacity=0.16),
            panel.line("hill", ORANGE, across, hill, size=2),
            panel.dots("weighted", ORANGE, *self.dots, size=sizes, opacity=0.85),
            panel.line("local", PURPLE, ends, heights, size=2, opacity=0.8, clip=True),
        ]

    def _hill(self, x: Floats, theta: float, i: int) -> Floats:
        """The weight of a point that differs from focal point `i` in the first coordinate alone."""
        relative = np.abs(x - self.x[i]) / self.library.spread[i, 0] / max(self.mean_distance[i], 1e-300)
        return self.wide.y.at(0.9 * HILL * weights_of(relative, theta))

    def pinch(self, theta: float, place: int) -> list[Shape]:
        """A handle on the hill's flank, which comes nearer as θ grows."""
        panel, i = self.wide, self.places[place]
        side = 1 if panel.x.share(self.x[i]) < 0.5 else -1
        reach = 0.04 + 0.38 * (1 - self.thetas.index(theta) / (len(self.thetas) - 1)) ** 1.7
        x = np.array(self.x[i] + side * reach * (panel.x.high - panel.x.low))
        y = self._hill(x, theta, i)
        return [
            panel.handle("theta", ORANGE, x, y, "theta"),
            panel.label("theta", ORANGE, x, y, f"weights: θ = {theta:g}", (side, 0.8), bold=True, gap=14),
        ]

    def curve(self, panel: Panel, theta: float, *, painted: bool = False) -> list[Shape]:
        """Every prediction; if `painted`, only as far as the focal point."""
        reach = Motion(last=self.places[:, None] if painted else len(self.x) - 1, along="place", clip=True)
        if self.space.E > 1:
            return [panel.dots("curve", self.colour, self.x, self.predicted[theta], size=3, **reach)]
        return [panel.line("curve", self.colour, self.x, self.predicted[theta], size=3.5, **reach)]

    def scored(self, theta: float) -> list[Shape]:
        """On the narrow panel, a stroke from each point to its prediction."""
        x, y = segments(self.x, self.y, self.x, self.predicted[theta])
        misses = self.narrow.line("misses", self.colour, x, y, size=1, opacity=0.55, clip=True)
        return [misses, *self.curve(self.narrow, theta)]

    def prediction(self, theta: float, place: int) -> str:
        """The line on show, in numbers."""
        i = self.places[place]
        said, slope = self.predicted[theta][i], self.slopes[theta][i]
        x = f"({num(self.x[i])})" if self.x[i] < 0 else num(self.x[i])
        product = f"{'−' if slope < 0 else '+'} {num(abs(slope))} × {tint(BLUE, x)}"
        answer = tint(PURPLE if theta else GOLD, num(said))
        remark = aside(f"What happened: {num(self.y[i])}.")
        return f"ŷ = {num(said - slope * self.x[i])} {product} = {answer}{remark}"

    def weight(self, theta: float, place: int) -> str:
        """The hill on show, in numbers."""
        mean = num(self.mean_distance[self.places[place]])
        formula = f"{tint(ORANGE, 'w')} = exp(−θ d / d̄) = exp(−{tint(ORANGE, f'{theta:g}')} × d / {mean})"
        return formula + aside("d is a point’s distance, and d̄ the mean distance.")

    def error(self, theta: float) -> str:
        """The mean miss, in numbers."""
        j = self.thetas.index(theta)
        local, ordinary = tint(self.colour, num(self.errors[j])), tint(GOLD, num(self.errors[0]))
        return f"mean |y − ŷ| = {local} at θ = {theta:g}: {self.shares[j]:.0f}% of {ordinary}"


def error_curves(sweeps: list[Sweep], theta: float, *, growing: bool = False) -> list[Shape]:
    """Each sweep's error against θ, as a share of the ordinary line's. The handle is on the last."""
    own, latest = sweeps[0], sweeps[-1]
    x, j = np.sqrt(own.thetas), own.thetas.index(theta)
    top = min(200, max(118, *(1.15 * each.shares.max() for each in sweeps)))
    roots = {each**0.5: str(each) for each in (0, 1, 4, 10, 20)}
    percentages = {float(share): f"{share}%" for share in (0, 50, 100, 150) if share < top}
    across = Scale("θ, on a square-root scale", -0.1, x[-1] * 1.03, roots)
    panel = Panel(
        "errors", BESIDE, across, Scale("average miss, as % of the ordinary line’s", 0, top, percentages)
    )
    shapes = [
        *panel.axes(),
        panel.line("level", GOLD, [across.low, across.high], 100, size=2),
        panel.label("level", GOLD, across.high, 100, "ordinary", DOWN_LEFT, bold=True, gap=4, tick=True),
    ]
    for sweep in sweeps:
        y, last = np.minimum(sweep.shares, top), j if growing else len(x) - 1
        shapes.append(panel.line(f"error {sweep.name}", sweep.colour, x, y, size=3, last=last))
    if latest is not own:
        share = min(100, own.shares[-5:].min())
        side = ABOVE if share < 40 else BELOW
        shapes.append(panel.label("own", PURPLE, x[-4], share, "original series", side, bold=True, gap=14))
    words = f"{latest.name}{latest.shares[j]:.0f}% at θ = {theta:g}"
    return [
        *shapes,
        panel.handle("theta", ORANGE, x[j], y[j], "theta"),
        panel.label("theta", latest.colour, x[j], y[j], words, bold=True, gap=17),
    ]
