"""The S-map: a regression line that learns to look only nearby."""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ..core.arrays import Floats
from ..core.neighbours import distances
from ..core.regression import relative_distances, weights
from ..core.smap import SMapFit
from ..core.surrogates import linear_twin
from ..core.text import num
from ..player.script import Beat, Dial, Layer, Script, Shot
from ..player.shapes import ABOVE, BELOW, WHOLE, Panel, Place, Scale, Shape, segments
from ..player.words import as_text, aside, short, sub, sup, tint
from ..scene import limits
from ..theme import BLUE, GOLD, INK, ORANGE, PALE, PINK, PURPLE
from .common import about_the_data, evenly, is_logged, name_of, unit

THETAS = [0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20]
MOST_SCORED, MOST_PLACES = 120, 30  # Points that are drawn, and those that the focal point can stand at.
HILL = 0.2  # Its share of the panel's height.
BESIDE = Place((0.56, 1), (0.56, 1))
SCATTER = Place((0, 0.56), (0, 0.56))


class Sweep:
    """One S-map at every θ. The dial `place` counts through some of its focal points, from left to right."""

    def __init__(self, fit: SMapFit, thetas: list[float], name: str) -> None:
        self.space, self.thetas, self.name = fit.library.space, thetas, name
        space, rows = self.space, evenly(fit.library.focal, MOST_SCORED)
        self.library = library = replace(fit.library, focal=rows[np.argsort(space.X[rows, 0], kind="stable")])
        predicted, fits = fit.method.sweep(library, thetas)
        self.predicted = dict(zip(thetas, predicted[:, 0], strict=True))
        self.slopes = dict(zip(thetas, fits[:, 0, :, 1], strict=True))
        self.x, self.y = space.X[library.focal, 0], space.y[library.focal]
        self.errors = np.abs(predicted[:, 0] - self.y).mean(axis=1)
        self.shares = 100 * self.errors / max(self.errors[0], 1e-300)
        self.best = thetas[int(self.errors.argmin())]
        self.places = evenly(np.arange(len(rows)), MOST_PLACES)
        apart = distances(library)
        self.dots = np.isin(library.pool, np.union1d(rows, evenly(library.pool, MOST_SCORED)))
        self.relative = relative_distances(apart)[:, self.dots]
        self.mean_distance = apart.mean(axis=1, where=np.isfinite(apart))
        self.dot_x, self.dot_y = space.X[library.pool[self.dots], 0], space.y[library.pool[self.dots]]

    def panel(self, where: Place) -> Panel:
        """The outcome against the first coordinate, with room beneath for the hill of weights."""
        space, (low, high) = self.space, limits(self.dot_y, self.y)
        column, lag = space.coordinates[0]
        if lag == 0 and space.horizon == 1:
            across, up = (
                f"{name_of(space, column)} now",
                f"{name_of(space, space.target)} next {unit(space.timeline)}",
            )
        else:
            across, up = short(space.names[0]), short(space.outcome_name)
        x = Scale(
            self.name + across,
            *limits(self.dot_x, self.x, pad=0.04),
            logged=is_logged(space, column) and lag == 0,
        )
        y = Scale(up, low, high, logged=is_logged(space, space.target) and space.horizon == 1)
        if where == WHOLE:
            y = replace(y, low=low - (high - low) * HILL / (1 - HILL), ticks=y.marked())
        return Panel("scatter", where, x, y)

    def most_changed(self, theta: float) -> int:
        """The place, away from the edges, at which this θ most moves and tilts the line."""
        moved, tilted = self.predicted[theta] - self.predicted[0], self.slopes[theta] - self.slopes[0]
        inside = np.abs(self.wide.x.share(self.x) - 0.5) < 0.41
        return int(np.argmax((np.abs(moved * tilted) * inside)[self.places]))

    def cloud(self, where: Place, colour: str = INK) -> Layer:
        """The points, all alike."""
        panel = self.panel(where)
        return lambda: [
            *panel.axes(),
            panel.dots("cloud", colour, self.dot_x, self.dot_y, size=3.4, opacity=0.8),
        ]

    def ordinary(self, where: Place) -> Layer:
        """The line at θ = 0."""
        panel = self.panel(where)

        def layer(place: int) -> list[Shape]:
            x, y = self._line(panel, 0, self.places[place])
            start = max(np.flatnonzero((y > panel.y.at(HILL)) & (y < panel.y.at(0.9)))[-7:][:1], default=0)
            return [
                panel.line("ordinary", GOLD, x[[0, -1]], y[[0, -1]], size=2.5, clip=True),
                panel.label(
                    "ordinary",
                    GOLD,
                    x[start],
                    y[start],
                    "ordinary regression",
                    (-1 if y[-1] > y[0] else 1, 1),
                    bold=True,
                    gap=4,
                ),
            ]

        return layer

    def _line(self, panel: Panel, theta: float, i: int) -> tuple[Floats, Floats]:
        x = panel.x.at(np.linspace(0, 1, 21))
        return x, self.predicted[theta][i] + self.slopes[theta][i] * (x - self.x[i])

    def asking(self, place: int) -> list[Shape]:
        """The ordinary line's prediction at the focal point, and its miss."""
        panel, i = self.wide, self.places[place]
        x, said = self.x[i], self.predicted[0][i]
        return [
            panel.line("miss", GOLD, x, [said, self.y[i]], size=2, dashed=True),
            panel.label(
                "miss",
                GOLD,
                x,
                (said + self.y[i]) / 2,
                f"misses by {num(abs(said - self.y[i]), 2)}",
                (1, 0),
                bold=True,
            ),
            panel.dots("said", GOLD, x, said, size=6),
        ]

    def focal(self, place: int) -> list[Shape]:
        """The point to be predicted."""
        panel, i = self.wide, self.places[place]
        return [
            panel.line("focal", BLUE, self.x[i], [panel.y.low, self.y[i]], size=1),
            panel.dots("focal", BLUE, self.x[i], self.y[i], size=6, hollow=True),
            panel.handle("place", BLUE, self.x[i], panel.y.low, "place"),
        ]

    def weighted(self, theta: float, place: int) -> list[Shape]:
        """The hill of weights, each point sized by its weight, and the line that they give."""
        panel, i = self.wide, self.places[place]
        weight, x = weights(self.relative[i], theta), self.x[i]
        offsets = (panel.x.high - panel.x.low) * np.linspace(-1, 1, 41) ** 3
        across = np.clip(x + offsets, panel.x.low, panel.x.high)
        hill = self._hill(across, theta, i)
        ends, heights = (values[[0, -1]] for values in self._line(panel, theta, i))
        return [
            panel.area(
                "hill",
                ORANGE,
                np.r_[across, across[[-1, 0]]],
                np.r_[hill, panel.y.low, panel.y.low],
                opacity=0.16,
            ),
            panel.line("hill", ORANGE, across, hill, size=2),
            panel.dots(
                "weighted", ORANGE, self.dot_x, self.dot_y, size=np.round(28 * weight**0.7) / 4, opacity=0.85
            ),
            panel.line("local", PURPLE, ends, heights, size=2, opacity=0.8, clip=True),
            panel.dots("said", PURPLE, x, self.predicted[theta][i], size=6.5),
        ]

    def _hill(self, x: Floats, theta: float, i: int) -> Floats:
        """The weight of a point that differs from focal point `i` in the first coordinate alone."""
        relative = np.abs(x - self.x[i]) / self.library.spread[i, 0] / max(self.mean_distance[i], 1e-300)
        return self.wide.y.at(0.9 * HILL * weights(relative, theta))

    def pinch(self, theta: float, place: int) -> list[Shape]:
        """A handle on the hill's flank, which comes nearer as θ grows."""
        panel, i = self.wide, self.places[place]
        side = 1 if panel.x.share(self.x[i]) < 0.5 else -1
        reach = 0.04 + 0.38 * (1 - self.thetas.index(theta) / (len(self.thetas) - 1)) ** 1.7
        x = np.array(self.x[i] + side * reach * (panel.x.high - panel.x.low))
        y = self._hill(x, theta, i)
        return [
            panel.handle("theta", ORANGE, x, y, "theta"),
            panel.label("theta", ORANGE, x, y, f"weights, θ = {theta:g}", (side, 0.8), bold=True, gap=14),
        ]

    def curve(self, where: Place, *, painted: bool = False) -> Layer:
        """Every prediction; if `painted`, only as far as the focal point."""
        panel = self.panel(where)
        reached = self.places[:, None] if painted else len(self.x) - 1

        def layer(theta: float) -> list[Shape]:
            y = np.clip(self.predicted[theta], panel.y.low, panel.y.high)
            if self.space.E > 1:
                return [panel.dots("curve", PURPLE, self.x, y, size=3, last=reached, along="place")]
            return [panel.line("curve", PURPLE, self.x, y, size=3.5, last=reached, along="place")]

        return layer

    def misses(self, theta: float) -> list[Shape]:
        """From each point to its prediction."""
        panel = self.panel(SCATTER)
        x, y = segments(self.x, self.y, self.x, self.predicted[theta])
        return [panel.line("misses", PURPLE, x, y, size=1, opacity=0.55, clip=True)]

    @cached_property
    def wide(self) -> Panel:
        """The panel across the whole stage."""
        return self.panel(WHOLE)

    def prediction(self, theta: float, place: int) -> str:
        """The line on show, in numbers."""
        i = self.places[place]
        said, slope = self.predicted[theta][i], self.slopes[theta][i]
        product = f"{'−' if slope < 0 else '+'} {num(abs(slope))} × {tint(BLUE, f'({num(self.x[i])})' if self.x[i] < 0 else num(self.x[i]))}"
        answer = tint(PURPLE if theta else GOLD, num(said))
        return f"ŷ = {num(said - slope * self.x[i])} {product} = {answer}" + aside(
            f"What happened: {num(self.y[i])}."
        )

    def weight(self, theta: float, place: int) -> str:
        """The hill on show, in numbers."""
        mean = num(self.mean_distance[self.places[place]])
        formula = f"{tint(ORANGE, 'w')} = exp(−θ d / d̄) = exp(−{tint(ORANGE, f'{theta:g}')} × d / {mean})"
        return formula + aside("d is a point’s distance, and d̄ the mean distance.")

    def error(self, theta: float, colour: str) -> str:
        """The mean miss, in numbers."""
        j = self.thetas.index(theta)
        return f"mean |y − ŷ| = {tint(colour, num(self.errors[j]))} at θ = {theta:g}: {self.shares[j]:.0f}% of {tint(GOLD, num(self.errors[0]))}"


def error_curve(sweeps: list[Sweep], *, growing: bool = False) -> Layer:
    """Each sweep's error against θ, as a share of the ordinary line's. The handle is on the last."""
    thetas = sweeps[0].thetas
    top = min(200, max(118, *(1.1 * each.shares.max() for each in sweeps)))
    across = Scale(
        "θ: how local the line is",
        -0.1,
        np.sqrt(thetas[-1]) * 1.03,
        {each**0.5: str(each) for each in (0, 1, 4, 10, 20)},
    )
    up = Scale("average miss", 0, top, {share: f"{share}%" for share in (0, 50, 100, 150) if share < top})
    panel, x = Panel("errors", BESIDE, across, up), np.sqrt(thetas)

    def layer(theta: float) -> list[Shape]:
        j = thetas.index(theta)
        shapes = [
            *panel.axes(),
            panel.line("level", GOLD, [across.low, across.high], 100, size=2),
            panel.label("level", GOLD, 0, 100, "ordinary regression", (1, 1), bold=True, gap=4, tick=True),
        ]
        for sweep, colour in zip(sweeps, (PURPLE, PINK), strict=False):
            y = np.minimum(sweep.shares, top)
            shapes.append(
                panel.line(f"error {sweep.name}", colour, x, y, size=3, last=j if growing else len(x) - 1)
            )
        words = f"θ = {theta:g}: {sweeps[-1].shares[j]:.0f}%"
        if len(sweeps) > 1:
            share = min(100, sweeps[0].shares[-5:].min())
            side = ABOVE if share < 40 else BELOW
            shapes.append(
                panel.label("own", PURPLE, x[-4], share, "the series itself", side, bold=True, gap=14)
            )
        return [
            *shapes,
            panel.handle("theta", ORANGE, x[j], y[j], "theta"),
            panel.label("theta", colour, x[j], y[j], words, ABOVE, bold=True, gap=17),
        ]

    return layer


def _finding(sweep: Sweep) -> str:
    gain = 100 - sweep.shares.min()
    if gain < 5:
        return "Here they hardly shrink: the ordinary line does about as well as any local one."
    at_end = ", the last tried" if sweep.best == sweep.thetas[-1] else ""
    return f"Here they are smallest at θ = {sweep.best:g}{at_end}, {gain:.0f}% below the ordinary line’s."


def script(fit: SMapFit) -> Script:
    """The fit's θ, among others."""
    thetas = sorted({*map(float, THETAS), fit.method.theta})
    own = Sweep(fit, thetas, "")
    twin = Sweep(replace(fit, space=linear_twin(fit.space)), thetas, "twin: ")
    pinched, last = fit.method.theta or 4.0, len(own.places) - 1
    place = own.most_changed(pinched)

    ordinary, faded = own.ordinary(WHOLE), own.cloud(WHOLE, PALE)
    opening = [own.cloud(WHOLE), ordinary, own.asking, own.focal]
    local = [faded, ordinary, own.weighted, own.focal, own.pinch]
    painting = [faded, own.weighted, own.curve(WHOLE, painted=True), own.focal, own.pinch]
    scored = [own.cloud(SCATTER), own.misses, own.curve(SCATTER)]
    twinned = [twin.cloud(SCATTER, PINK), twin.misses, twin.curve(SCATTER), error_curve([own, twin])]
    squares = f"choose a and b to make Σ [{tint(ORANGE, 'w' + sub('i'))} (y{sub('i')} − a − b x{sub('i')})]{sup(2)} smallest"
    twin_finding = (
        "only chases noise"
        if twin.shares.min() > 95
        else f"gains {100 - twin.shares.min():.0f}% by luck alone"
    )
    beats = [
        Beat(
            "One line for everything",
            f"Each dot is one {unit(own.space.timeline)} against the next. {tint(GOLD, 'An ordinary regression')} must fit "
            f"them all with one straight line, wherever {tint(BLUE, 'the present')} happens to be.",
            ["ŷ = a + b x", partial(own.prediction, theta=0)],
            [Shot(opening, 2, end={"place": last * 3 // 4}), Shot(opening, 2, end={"place": place}, glide=0)],
            "Drag the present along.",
        ),
        Beat(
            "Let nearby dots count for more",
            f"The S-map gives each dot {tint(ORANGE, 'a weight')}, read off the hill beneath it. The nearer a dot is to "
            f"{tint(BLUE, 'the present')}, the bigger it is drawn, and the harder it pulls on {tint(PURPLE, 'the line')}.",
            [own.weight, squares],
            [
                Shot(local, 1.5, start={"theta": 0, "place": place}),
                Shot(local, 2.5, end={"theta": 1}, glide=0),
            ],
            "Drag the hill’s side.",
        ),
        Beat(
            "Pinch the hill",
            f"{tint(ORANGE, 'θ (theta)')} sets how narrow the hill is. Far dots fade away, and {tint(PURPLE, 'the line')} "
            "pivots to follow the near ones. At θ = 0 it is the ordinary regression.",
            [own.weight, own.prediction],
            [Shot(local, 4.5, end={"theta": pinched}, glide=0)],
            "Drag the hill’s side.",
        ),
        Beat(
            "A new line at every point",
            f"Move the present, and the line is fitted afresh. Each one is straight, yet {tint(PURPLE, 'their predictions')} "
            "follow whatever curve the dots make.",
            [own.weight, own.prediction],
            [
                Shot(local, 1.2, end={"place": 0}, glide=0),
                Shot(painting, 7, end={"place": last}, glide=0.4, steady=True),
                Shot(
                    [faded, own.curve(WHOLE), own.weighted, own.focal, own.pinch],
                    2,
                    end={"place": last // 2},
                    glide=0.1,
                ),
            ],
            "Drag either handle.",
        ),
        Beat(
            "Does looking nearby help?",
            f"Predict each dot with that dot hidden, and measure {tint(PURPLE, 'the misses')}. {_finding(own)}",
            [partial(own.error, colour=PURPLE)],
            [
                Shot(
                    [*scored, growing := error_curve([own], growing=True)], 1.4, start={"theta": 0}, glide=1.4
                ),
                Shot([*scored, growing], 6, end={"theta": thetas[-1]}, glide=0, steady=True),
                Shot([*scored, error_curve([own])], 1.5, end={"theta": own.best}, glide=0),
            ],
            "Drag θ.",
        ),
        Beat(
            "The same test on a linear twin",
            f"{tint(PINK, 'This made-up twin')} has the same ups and downs, but a straight-line rule and noise. Here a "
            f"narrow hill {twin_finding}. So a clear gain from θ is a sign of nonlinear dynamics.",
            [partial(twin.error, colour=PINK)],
            [
                Shot(twinned, 2, start={"theta": 0}, glide=1.6),
                Shot(twinned, 5, end={"theta": thetas[-1]}, glide=0),
            ],
            "Drag θ.",
        ),
    ]
    dials = {
        "theta": Dial("θ", thetas, 0, [f"{each:g}" for each in thetas]),
        "place": Dial("The present", list(range(last + 1)), place, [num(each) for each in own.x[own.places]]),
    }
    return Script(
        "How the S-map bends a straight line",
        dials,
        beats,
        alt="A scatter of each value against the next. Points near the present are drawn large, over a hill of weights, "
        "and a line fitted to them slopes differently from the ordinary regression.",
        poster=2,
        notes=_notes(fit, own),
    )


def _notes(fit: SMapFit, sweep: Sweep) -> list[str]:
    space = fit.space
    notes = about_the_data(space)
    if space.E > 1:
        notes.append(
            f"Only {as_text(space.names[0])}, of {space.E} coordinates, is drawn. The others count too: the line is a slice "
            "through the fit, the hill is the most that a dot can weigh, and the predictions do not make one curve."
        )
    if len(sweep.x) < len(fit.library.focal):
        notes.append(f"{len(sweep.x)} of the {len(fit.library.focal):,} predictions are drawn and scored.")
    return [*notes, "One twin is an illustration; nonlinearity_test compares many."]
