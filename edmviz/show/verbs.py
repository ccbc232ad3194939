"""The public functions that show things. Each finds the view for the class of what it is given."""

import inspect
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from edmviz.basics.arguments import FOR_EMBED, UnknownArgument, checks_names
from edmviz.basics.checks import number, one_of
from edmviz.basics.errors import DataError, listing, warn
from edmviz.results.fit import Fit
from edmviz.results.forecast import horizons, starts

from .panels import chosen
from .scene import Scene
from .topics import view_of
from .views import EXPLANATIONS, EXPLORERS, PICTURES, SERIES, STORIES

if TYPE_CHECKING:
    from .explanation import Explanation
    from .explorer.base import Explorer
    from .player.story import Story
    from .render.mpl import Picture

FOR_ANY_PLOT = ["panels", "panel", "ax", "figsize", "style"]


def _fit_in(subject: object) -> object:
    """The fit that a scan, a test or an analysis holds; anything else as it is."""
    if isinstance(subject, (Fit, *SERIES)):
        return subject
    return getattr(subject, "fit", subject)


def _cannot(verb: str, subject: object) -> DataError:
    return DataError(
        f"Cannot {verb} an object of type {type(subject).__name__}. Give a series, a state space or a fit."
    )


def _check_options(
    verb: str, subject: object, view: Callable[..., Any] | None, options: dict[str, Any]
) -> None:
    """Refuse any option that the view of this subject does not take. With no view, there are none."""
    parameters = [] if view is None else list(inspect.signature(view).parameters.values())[1:]
    known = [each.name for each in parameters if each.kind != each.VAR_KEYWORD]
    unknown = [name for name in options if name not in known]
    if not unknown or len(known) < len(parameters):  # The view passes the rest on to be checked.
        return
    kind = "series" if subject is None or isinstance(subject, SERIES) else type(subject).__name__
    if verb == "plot":
        known += ["t", *FOR_ANY_PLOT] if isinstance(_fit_in(subject), Fit) else FOR_ANY_PLOT
    takes = listing((f"{name}=" for name in known), 20) or "no options"
    message = f"{listing(f'{name}=' for name in unknown)} would have no effect here. For this {kind}, {verb} takes {takes}."
    if kind != "series":
        message += f" Give any other setting where the {kind} is made."
    elif set(unknown) & set(FOR_EMBED):
        message += f" For the options of edm.embed, write edm.{verb}(edm.embed(data, ...))."
    raise UnknownArgument(message)


@overload
def plot(subject: object, *, ax: None = None, **options: Any) -> "Picture": ...
@overload
def plot(subject: object, *, ax: Any, **options: Any) -> Any: ...
@checks_names
def plot(
    subject: object,
    *,
    panels: str = "open",
    panel: int | str | Sequence[int | str] | None = None,
    ax: Any = None,
    figsize: tuple[float | None, float | None] | None = None,
    style: str = "default",
    **options: Any,
) -> Any:
    """A static matplotlib figure of a series, a state space, a result, or an explorer as it stands.

    For a fit, `t=` draws the prediction from that focal time, or `steps=` adds a forecast, which
    `iterate=True` or `drivers=` draws as a fan of paths. `level=` sets its interval, and alone means one step.

    Args:
        subject: What to draw.
        panels: "all" adds the panels that are folded away at first.
        panel: Only this panel, or these: by name, or by number, counting from 1.
        ax: Your own matplotlib axes to draw on: one for each panel. Without `panel`, they take the first panels.
        figsize: Width and height in inches. Give None for a height that suits the panels.
        style: "paper" makes a figure for a journal, 85 mm wide unless `figsize` says otherwise. It reads in
            greyscale, has no type under 7 pt, and keeps text as text in a PDF or SVG.

    Returns:
        The figure, which a notebook shows by itself; elsewhere, call its `savefig`. With `ax`, those axes.
    """
    from .render import mpl, own_axes, paper

    one_of("panels of", panels, ["open", "all"])
    one_of("style", style, ["default", "paper"])
    if ax is not None and figsize is not None:
        raise DataError("With ax=, the size is that of your own figure. Give figsize= where you make it.")
    size = _inches(figsize)
    scene = _scene(subject, options)
    if panel is not None:
        scene = chosen(scene, panel)
    elif panels == "all":
        scene = scene.unfolded()
    if ax is not None:
        own_axes.draw(scene, ax, paper=style == "paper", all_wanted=panel is not None or panels == "all")
        return ax
    return paper.figure(scene, size) if style == "paper" else mpl.figure(scene, size=size)


def _inches(figsize: object) -> tuple[float | None, float | None]:
    if figsize is None:
        return None, None
    if not isinstance(figsize, tuple | list | np.ndarray) or len(figsize) != 2:
        raise DataError(f"figsize is a width and a height in inches, such as (6.7, 4); got {figsize!r}.")
    width, height = (
        None if side is None else number("Each side of figsize, in inches (25.4 mm),", side, 1, 40)
        for side in figsize
    )
    return width, height


def _scene(subject: object, options: dict[str, Any]) -> Scene:
    """The picture of anything that `plot` takes."""
    if "t" in options and isinstance(_fit_in(subject), Fit):
        if others := [f"{name}=" for name in options if name not in ("t", "horizon")]:
            raise UnknownArgument(
                f"t= draws one prediction, so {listing(others)} would have no effect. Leave out one or the other. "
                "For a prediction further ahead, give t= with horizon=."
            )
        return explain(subject, **options).scene
    draw = view_of(PICTURES, subject)
    if draw is None:
        scene = _scene_in(subject)
        _check_options("plot", subject, None, options)
        return scene
    _check_options("plot", subject, draw, options)
    if isinstance(subject, Fit) and "level" in options and "steps" not in options:
        try:
            return draw(subject, steps=1, **options)
        except DataError as error:
            warn(f"level= has no effect, since no forecast is drawn. {error}")
    return draw(subject, **options)


def _scene_in(subject: object) -> Scene:
    """The scene that an explorer or an explanation holds, or that of a trace's explanation."""
    if explanation := view_of(EXPLANATIONS, subject):
        return explanation(subject).scene
    scene = getattr(subject, "current", None) or getattr(subject, "scene", subject)
    if not isinstance(scene, Scene):
        raise _cannot("plot", subject)
    return scene


@checks_names
def explore(subject: object = None, **options: Any) -> "Explorer":
    """The same picture as a widget with controls. With no argument, the simulated salmon's attractor."""
    if view_of(EXPLORERS, subject) is None:
        subject = _fit_in(subject)
    explorer = view_of(EXPLORERS, [] if subject is None else subject)  # Nothing is opened as a series is.
    if explorer is None:
        raise _cannot("explore", subject)
    _check_options("explore", subject, explorer, options)
    return explorer(subject, **options)


@checks_names
def animate(subject: object, **options: Any) -> "Story":
    """The story of your own data: a moving picture that needs no kernel, and can be saved.

    A series (with options for `embed`) or a state space folds into its attractor. A simplex fit shows one
    prediction, from focal time `t=` if given. An S-map fit sweeps θ, and a fishery finds its yield curve.
    A result of `ccm` carries neighbours from one series' shape to the other's, and ends on its verdict.
    """
    from .player.story import Story

    name, tell = type(subject).__name__, view_of(STORIES, subject)
    if tell is None and isinstance(fit := _fit_in(subject), Fit) and fit.space.horizon > 0:
        subject, tell = fit, view_of(STORIES, fit.method)
    if tell is None:
        raise DataError(
            f"There is no story for this {name}. Give a series, a state space from edm.embed, or the result "
            "of edm.simplex, edm.smap, edm.ccm or edm.fishery."
        )
    _check_options("animate", subject, tell, options)
    return Story(tell(subject, **options))


@checks_names
def explain(fit: object, t: Hashable = None, *, horizon: int | None = None) -> "Explanation":
    """One prediction in words, in a picture and in equations, with its own numbers.

    Args:
        fit: The result of `simplex`, `smap`, `gp`, `multiview`, `ensemble`, `analyse` or `fishery`.
        t: The focal time that the prediction is made from. By default, the start of the forecast.
        horizon: Open this step of the forecast, if not the fit's own horizon.
    """
    fit = _fit_in(getattr(fit, "forecaster", fit))  # Of an analysis, it is the forecast that is explained.
    if not isinstance(fit, Fit):
        raise DataError(f"explain opens a fit, such as edm.simplex(space); got a {type(fit).__name__}.")
    if horizon is not None:
        fit = fit.ahead(horizon)
    if t is None:
        row, _ = starts(fit.space)[-1]
        t = fit.space.timeline.label(row)
        if horizon is None and fit.space.horizon == 1:
            with suppress(DataError):  # The next time may lie in a season that is never sampled.
                fit = fit.ahead(horizons(fit.space, [(row, 0)], 1)[row][0])
    trace = fit.trace(t)
    view = view_of(EXPLANATIONS, trace)
    if view is None:
        raise DataError(
            f"{fit.method} has no explanation. Its .trace(t) gives the numbers, and edm.plot the fit."
        )
    return view(trace)
