"""A Gaussian process: its curve and band, the curves it finds plausible, and what each coordinate is worth."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from edmviz.basics.arrays import Bools, Floats, Ints
from edmviz.basics.text import fixed, num, when
from edmviz.core.gp import Posterior
from edmviz.core.hierarchical import GroupPosterior
from edmviz.core.metrics import score
from edmviz.core.state import StateSpace
from edmviz.results.gp_fit import GPFit, GPTrace
from edmviz.results.responses import Z
from edmviz.show.marks import best_baseline, bundle, hover, lag_names, some, thin
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits

GRID, DRAWS = 160, 5
FLAT = 0.005  # A relevance below this rounds to zero.


@dataclass(frozen=True, eq=False)
class Slice:
    """A process that has seen `rows`, along one coordinate, with the others held as at row `through`."""

    space: StateSpace
    model: Posterior
    rows: Ints
    along: int
    through: int

    @cached_property
    def x(self) -> Floats:
        """A grid that runs past the data, though not below zero if they never do."""
        values = self.space.modelled[self.space.coordinates[self.along].column]
        low, high = limits(values, pad=0.25)
        if np.nanmin(values) >= 0:
            low = max(low, -0.015 * high)
        return np.linspace(low, high, GRID)

    @cached_property
    def states(self) -> Floats:
        """The state at each point of the grid."""
        states = np.tile(self.space.X[self.through], (GRID, 1))
        states[:, self.along] = self.x
        return states

    @cached_property
    def curve(self) -> tuple[Floats, Floats]:
        """The mean along the grid, and the standard deviation of a new observation."""
        if len(self.rows):
            return self.model.mean_and_sd(self.states)
        mean, sd = prior(self.model)
        return np.full(GRID, mean), np.full(GRID, sd)

    def draws(self) -> Floats:
        """Curves from the process, less its noise. They share random numbers, so they bend and never jump."""
        model, signal = self.model, self.model.hyper.signal
        covariance = signal * model.correlation(self.states, self.states)
        if len(self.rows):
            near = signal * model.correlation(self.states)
            covariance -= near @ model.inverse @ near.T
        values, vectors = np.linalg.eigh(covariance)
        root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
        shocks = np.random.default_rng(0).standard_normal((DRAWS, GRID))
        return self.curve[0] + model.units.size[-1] * shocks @ root

    def nearness(self) -> Floats:
        """Each row's correlation with the nearest state on the slice."""
        beside = self.model.X.copy()
        beside[:, self.along] = self.space.X[self.through, self.along]
        return self.model.correlation(self.space.X[[self.through]], beside)[0]


def prior(model: Posterior) -> tuple[float, float]:
    """The mean and standard deviation of an observation before any data."""
    return model.units.centre[-1], model.units.size[-1] * np.sqrt(model.hyper.signal + model.hyper.noise)


def relevance(model: Posterior) -> Floats:
    """φ for standardised coordinates, whether or not the fit standardised them."""
    if isinstance(model, GroupPosterior):
        return model.hyper.phi
    return model.hyper.phi * model.units.X(model.X).var(axis=0, ddof=1)


def noise_sd(model: Posterior) -> float:
    """The standard deviation of the noise, in the outcome's units."""
    return float(model.units.size[-1] * np.sqrt(model.hyper.noise))


def one_prediction(trace: GPTrace) -> Scene:
    """The curve, the weights and, with several coordinates, the relevances behind one prediction."""
    space, model, phi = trace.library.space, trace.posterior, relevance(trace.posterior)
    view = Slice(space, model, trace.rows, int(phi.argmax()), trace.row)
    here, (mean, sd) = space.X[trace.row, view.along], view.curve
    heights = limits(space.y, mean - Z * sd, mean + Z * sd, pad=0.08)
    marks = [
        *_curve(view),
        *_focal(view, heights, trace.prediction),
        Mark("points", "truth", here, space.y[trace.row]).hidden(not space.usable[trace.row]),
        Mark("points", "prediction", here, trace.prediction),
    ]
    subject = "This slice" if space.E > 1 else "The curve"
    title = f"{subject} predicts {num(trace.prediction)} ± {num(Z * trace.sd, 2)}"
    panels = [_panel(title, view, heights, marks), weight_panel(trace)]
    if space.E > 1:
        panels.append(replace(relevance_panel(space, phi, view.along, 30), folded=True))
    alt = (
        f"The Gaussian process's prediction from focal time {when(trace.focal)}: its curve and 90% band, and "
        "each library point's weight against its distance."
    )
    return Scene(panels, alt=alt, height=350)


def learning(fit: GPFit, fitted: Posterior, points: int, along: int, row: int | None) -> Scene:
    """A fit's process after its first `points` points, through the state at `row`. `fitted` sets the axes."""
    space, model, rows = fit.space, fit.posterior, np.flatnonzero(fit.space.usable)
    seen = replace(model, X=model.X[:points], y=model.y[:points])
    view = Slice(space, seen, rows[:points], along, int(rows[0]) if row is None else row)
    centre, sd = prior(fitted)
    heights, newest = limits(space.y, centre - Z * sd, centre + Z * sd), view.rows[-1:]
    band, *rest = _curve(view)
    curves = bundle("destination", view.x, view.draws(), label="plausible curves", size=0.55)
    latest = Mark("points", "setting", space.X[newest, along], space.y[newest], label="newest", size=0.8)
    marks = [band, curves, *rest, latest.hidden(points in (0, len(rows)))]
    if row is not None:
        marks += _focal(view, heights, heights[1])
    surest, vaguest = (num(Z * sd, 2) for sd in (view.curve[1].min(), view.curve[1].max()))
    if not points:
        title = f"The prior, before any points, has a band of ± {vaguest} everywhere"
    else:
        title = f"After {points} of {len(rows)} points, the band runs from ± {surest} to ± {vaguest}"
    said = f"With a noise SD of {num(noise_sd(model), 2)} and {_errors(fit)}"
    if space.E == 1:
        side = replace(kernel_panel(view), folded=True)
    else:
        side = relevance_panel(space, relevance(fitted), along, 26)
        said = (
            f"This slice holds the other coordinates as at t = {when(space.timeline.label(view.through))}, and "
            f"small points lie far off it. {said}"
        )
    alt = (
        f"A Gaussian process for {space.outcome_name} against {space.names[along]}, with its 90% band and five "
        f"plausible curves, beside {'its kernel' if space.E == 1 else 'the relevance of each coordinate'}."
    )
    panels = [replace(_panel(title, view, heights, marks), span=2), side]
    return Scene(panels, alt=alt, caption=said, columns=3, height=410)


def _errors(fit: GPFit) -> str:
    model, rows, observed = fit.posterior, fit.library.focal, fit.pairs()[0]
    own = model.y - model.units.size[-1] * model.hyper.noise * model.alpha  # The curve at its own points.
    best, its_error = best_baseline(fit)
    return (
        f"all {len(rows)} points, the error (MAE of {fit.space.target}) is "
        f"{num(score(observed, fit.space.restore(own, rows)).mae)} on the points fitted and {num(fit.skill.mae)} "
        f"when each is left out; the best baseline's ({best}) is {num(its_error)}."
    )


def _panel(title: str, view: Slice, heights: tuple[float, float], marks: list[Mark]) -> Panel:
    across = Axis(view.space.names[view.along], (view.x[0], view.x[-1]))
    return Panel(title, across, Axis(view.space.outcome_name, heights), marks, name="curve")


def _curve(view: Slice) -> list[Mark]:
    """The band, the mean and the points seen."""
    space, (mean, sd), rows = view.space, view.curve, view.rows
    text, size = hover(space.timeline, rows), 1.4 if len(rows) < 300 else 0.9
    points = Mark("points", "data", space.X[rows, view.along], space.y[rows], text=text, size=size)
    if space.E > 1:
        points = replace(points, size=size * (0.45 + view.nearness() ** 4), ids=rows.tolist())
    dots = [points]
    if isinstance(view.model, GroupPosterior):
        own, name = view.model.member == view.model.group, when(space.timeline.label(view.through)[0])
        dots = _by_group(points, own, name, "other groups", shrink=0.6)
    return [
        Mark("band", "interval", view.x, np.column_stack([mean - Z * sd, mean + Z * sd]), label="90% band"),
        Mark("line", "prediction", view.x, mean, label="mean curve", key="mean", size=1.5),
        *dots,
    ]


def _by_group(points: Mark, own: Bools, name: str, others: str, shrink: float) -> list[Mark]:
    """The other groups' points in grey, and the focal group's `own` enlarged."""
    points = replace(points, size=points.size * np.where(own, 1.2, shrink))
    return [some(points, ~own, role="library", label=others), some(points, own, label=name)]


def _focal(view: Slice, heights: tuple[float, float], top: float) -> list[Mark]:
    here, floor = view.space.X[view.through, view.along], heights[0] + 0.035 * (heights[1] - heights[0])
    return [Mark("line", "guide", [here, here], [floor, top]), Mark("points", "focal", here, floor)]


def kernel_panel(view: Slice) -> Panel:
    """How alike the curve's heights at two states are expected to be, against the gap between them."""
    model, gaps = view.model, view.x - view.x[0]
    with np.errstate(divide="ignore"):  # The gap at which correlation falls to 1/e.
        length = float(model.units.size[view.along] / np.sqrt(model.hyper.phi[view.along]))
    alike = model.correlation(view.states[:1], view.states)[0]
    marks = [
        Mark("line", "guide", [0, length, length], [np.exp(-1), np.exp(-1), 0]).hidden(length > gaps[-1]),
        Mark("line", "data", gaps, alike, label="", key="kernel", size=1.6),
    ]
    across = Axis(f"gap between two values of {view.space.names[view.along]}", (0, gaps[-1]))
    title = f"Likeness fades over a length scale of {num(length, 2)}"
    return Panel(title, across, Axis("correlation", (0, 1.05)), marks)


def relevance_panel(space: StateSpace, phi: Floats, along: int, letters: int) -> Panel:
    """A bar for each coordinate's φ, with the sliced one in colour. Names share `letters` characters."""
    x = np.arange(space.E)
    text = ["0" if value < FLAT else fixed(value, 2 if value < 10 else 0) for value in phi]
    marks = [
        Mark("bars", "library", np.delete(x, along), np.delete(phi, along), label="", width=0.6),
        Mark("bars", "setting", along, phi[along], label="", width=0.6),
        Mark("text", "note", x, phi, text=text, anchor="above").hidden(space.E > 6),
    ]
    title = f"Most relevant: {space.names[int(phi.argmax())]}" if phi.max() >= FLAT else "None is relevant"
    up = Axis("φ (0 is ignored)", (0, 1.15 * max(phi.max(), 0.05)), formal="relevance φ")
    return Panel(title, _coordinates_axis(space, letters // space.E), up, marks, name="relevance")


def _coordinates_axis(space: StateSpace, room: int) -> Axis:
    """The coordinates in a row, each named in about `room` letters."""
    names, label, in_full = lag_names(space.names), "", None
    if len({column for column, _ in space.coordinates}) > 1:
        columns = [name.rpartition("(")[0] for name in space.names]
        columns = [each if len(each) <= room else each[: max(1, room - 1)] + "…" for each in columns]
        names = [f"{column}\n{time}" for column, time in zip(columns, names, strict=True)]
        in_full = {float(j): name for j, name in enumerate(space.names)}
    elif max(map(len, names)) <= room:
        label = f"time of {space.symbol(space.coordinates[0].column)}"
    else:
        names, label = [str(lag) for _, lag in space.coordinates], "lag (steps before t)"
    ticks = {float(j): names[j] for j in range(0, space.E, 1 + space.E // 13)}
    return Axis(label, (-0.6, space.E - 0.4), ticks=ticks, formal_ticks=in_full)


def weight_panel(trace: GPTrace) -> Panel:
    """Each library point's weight, against its distance from the focal point."""
    places, ends = thin(np.arange(len(trace.rows))), limits(0, trace.distances)
    text = hover(trace.library.space.timeline, trace.rows[places])
    x, y = trace.distances[places], trace.weights[places]
    dots = [Mark("points", "neighbour", x, y, label="", text=text, size=0.65)]
    if isinstance(model := trace.posterior, GroupPosterior):
        dots = _by_group(dots[0], model.member[places] == model.group, when(trace.focal[0]), "", shrink=1)
    marks = [Mark("line", "guide", ends, [0, 0]), *dots]
    across = Axis("distance, in length scales", ends)
    title = f"The weights: {(trace.weights < 0).sum()} of {len(trace.weights)} are negative"
    return Panel(title, across, Axis("weight", limits(0, trace.weights)), marks, name="weights")
