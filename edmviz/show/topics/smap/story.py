"""The S-map: a regression line that learns to look only nearby."""

from dataclasses import replace
from functools import partial

from edmviz.basics.text import num
from edmviz.core.smap import SMap
from edmviz.data.simulate import ricker
from edmviz.inputs.cv import DEFAULT
from edmviz.inputs.embedding import embed
from edmviz.results.smap import SMapFit
from edmviz.show.player.axes import about_the_data, unit
from edmviz.show.player.script import Beat, Dial, Layer, Script, Shot
from edmviz.show.player.words import as_text, sub, sup, tint
from edmviz.show.theme import BLUE, GOLD, GREEN, ORANGE, PALE, PINK, PURPLE
from edmviz.show.views import STORIES
from edmviz.studies.nulls import linear_twin

from .story_layers import Sweep, error_curves

STOPS = [0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20]


def _finding(sweep: Sweep) -> str:
    gain = 100 - sweep.shares.min()
    if gain < 5:
        return "Here they hardly shrink: the ordinary line does about as well as any local one."
    at_end = ", the last tried" if sweep.best == sweep.thetas[-1] else ""
    return f"Here they shrink to {100 - gain:.0f}% of the ordinary line’s, at θ = {sweep.best:g}{at_end}."


def of_noisy_ricker() -> Script:
    """A simulated stock."""
    stock = ricker(noise=0.1).rename("population").rename_axis("year")
    script = of_fit(SMapFit(embed(stock, E=1), DEFAULT, SMap(8.0)))
    return replace(script, notes=["Simulated with a Ricker rule and noise.", *script.notes])


@STORIES.of(SMap)
def of_fit(fit: SMapFit) -> Script:
    """The fit's θ, among others."""
    thetas = sorted({*map(float, STOPS), fit.method.theta})
    own, twin = Sweep(fit, thetas), Sweep(replace(fit, space=linear_twin(fit.space)), thetas, "twin: ", PINK)
    pinched = fit.method.theta or 4.0
    place, values = own.most_changed(pinched), [num(each) for each in own.x[own.places]]
    dials = {
        "theta": Dial("θ", thetas, 0, [f"{each:g}" for each in thetas]),
        "place": Dial("The present", range(len(values)), place, values),
    }
    return Script(
        "How the S-map bends a straight line",
        dials,
        [*bending(own, pinched, place), *scoring(own, twin)],
        alt="A scatter of each value against the next. Points near the present are drawn large, over a hill of weights, "
        "and a line fitted to them slopes differently from the ordinary regression.",
        poster=2,
        notes=_notes(fit, own),
    )


def bending(own: Sweep, pinched: float, place: int) -> list[Beat]:
    """One line for everything becomes a line for each point, as θ rises to `pinched`."""
    last, faded, curve = len(own.places) - 1, own.cloud(own.wide, PALE), partial(own.curve, own.wide)
    opening: list[Layer] = [
        own.cloud(own.wide),
        own.ordinary,
        partial(own.missing, theta=0, colour=GOLD),
        own.focal,
    ]
    on_top: list[Layer] = [own.missing, own.focal, own.pinch]
    local: list[Layer] = [faded, own.ordinary, own.weighted, *on_top]
    painting: list[Layer] = [faded, own.weighted, partial(curve, painted=True), *on_top]
    painted: list[Layer] = [faded, curve, own.weighted, *on_top]
    squares = f"choose a and b to make Σ [{tint(ORANGE, 'w' + sub('i'))} (y{sub('i')} − a − b x{sub('i')})]{sup(2)} smallest"
    return [
        Beat(
            "One line for everything",
            f"Each dot is one {unit(own.space.timeline)} against the next. {tint(GOLD, 'An ordinary regression')} must fit "
            f"them all with one line. We test it on {tint(GREEN, 'the ringed dot')}, which is left out of the fit.",
            ["ŷ = a + b x", partial(own.prediction, theta=0)],
            [Shot(opening, 2, end={"place": last * 3 // 4}), Shot(opening, 2, end={"place": place}, glide=0)],
            "Drag the present along.",
        ),
        Beat(
            "Let nearby dots count for more",
            f"The S-map gives each dot {tint(ORANGE, 'a weight')}, read off the orange hill. The closer its value is to "
            f"{tint(BLUE, 'the present one')}, the bigger it is drawn, "
            f"and the harder it pulls on {tint(PURPLE, 'the weighted line')}.",
            [own.weight, squares],
            [
                Shot(local, 1.5, start={"theta": 0, "place": place}),
                Shot(local, 2.5, end={"theta": 1.5}, glide=0),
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
            "follow whatever curve the dots make. It is jagged because each one leaves out its own dot.",
            [own.weight, own.prediction],
            [
                Shot(local, 1.2, end={"place": 0}, glide=0),
                Shot(painting, 7, end={"place": last}, glide=0.4, steady=True),
                Shot(painted, 2, end={"place": last // 2}, glide=0.1),
            ],
            "Drag either handle.",
        ),
    ]


def scoring(own: Sweep, twin: Sweep) -> list[Beat]:
    """The error against θ, for the series and then for its twin."""
    scored: list[Layer] = [own.cloud(own.narrow), own.scored]
    twinned: list[Layer] = [twin.cloud(twin.narrow), twin.scored, partial(error_curves, [own, twin])]
    growing, luck = partial(error_curves, [own], growing=True), 100 - twin.shares.min()
    twin_finding = "only chases noise" if luck < 5 else f"gains {luck:.0f}% by luck alone"
    return [
        Beat(
            "Does looking nearby help?",
            f"Predict each dot with that dot hidden, and measure {tint(PURPLE, 'the misses')}. {_finding(own)}",
            [own.error],
            [
                Shot([*scored, growing], 1.4, start={"theta": 0}, glide=1.4),
                Shot([*scored, growing], 6, end={"theta": own.thetas[-1]}, glide=0, steady=True),
                Shot([*scored, partial(error_curves, [own])], 1.5, end={"theta": own.best}, glide=0),
            ],
            "Drag θ.",
        ),
        Beat(
            "The same test on a linear twin",
            f"{tint(PINK, 'This made-up twin')} has the same mean, spread and autocorrelation, but a straight-line rule. There a "
            f"narrow hill {twin_finding}. So a clear gain from θ is a sign of nonlinear dynamics.",
            [twin.error],
            [
                Shot(twinned, 2, start={"theta": 0}, glide=1.6),
                Shot(twinned, 5, end={"theta": own.thetas[-1]}, glide=0),
            ],
            "Drag θ.",
        ),
    ]


def _notes(fit: SMapFit, sweep: Sweep) -> list[str]:
    space = fit.space
    notes = about_the_data(space)
    notes.append("A dot that stays grey at any θ is barred from that prediction’s library.")
    if space.E > 1:
        notes.append(
            f"Only {as_text(space.names[0])}, of {space.E} coordinates, is drawn. The others count too: the line is a slice "
            "through the fit, the hill is the most that a dot can weigh, and the predictions do not make one curve."
        )
    if len(sweep.x) < len(fit.library.focal):
        notes.append(f"{len(sweep.x)} of the {len(fit.library.focal):,} predictions are drawn and scored.")
    twin = "The twin in the last step is random, and may go below zero. A real test compares many twins."
    return [*notes, twin]
