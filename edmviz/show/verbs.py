"""The public functions that show things. Each finds the view for the class of what it is given."""

import inspect
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any

from edmviz.basics.checks import one_of
from edmviz.basics.errors import DataError, listing
from edmviz.results.fit import Fit
from edmviz.results.forecast import starts

from .scene import Scene
from .topics import view_of
from .views import EXPLANATIONS, EXPLORERS, PICTURES, SERIES, STORIES, Views

if TYPE_CHECKING:
    from .explanation import Explanation
    from .explorer.base import Explorer
    from .player.story import Story
    from .render.mpl import Picture


def _fit_in(subject: object) -> object:
    """The fit that a scan, a test or an analysis holds; anything else as it is."""
    if isinstance(subject, (Fit, *SERIES)):
        return subject
    return getattr(subject, "fit", subject)


def _find(views: Views, verb: str, subject: object) -> Callable[..., Any]:
    view = view_of(views, subject)
    if view is None:
        raise DataError(
            f"Cannot {verb} an object of type {type(subject).__name__}. Give a series, a state space or a fit."
        )
    return view


def plot(subject: object, *, panels: str = "open", **options: Any) -> "Picture":
    """A static matplotlib figure of a series, a state space, a result, or an explorer as it stands.

    For a fit, `t=` draws the prediction from that focal time, and `steps=` adds a forecast.
    `panels="all"` adds the panels that are folded away at first. A notebook shows the figure by itself;
    elsewhere, call its `savefig`.
    """
    from .render import mpl

    if "t" in options:
        subject = explain(subject, **options)
    scene = subject
    if not isinstance(subject, SERIES):  # An explorer or an explanation holds its scene.
        scene = getattr(subject, "current", None) or getattr(subject, "scene", subject)
    if not isinstance(scene, Scene):
        scene = _find(PICTURES, "plot", subject)(subject, **options)
    if one_of("panels of", panels, ["open", "all"]) == "all":
        scene = scene.unfolded()
    return mpl.figure(scene)


def explore(subject: object = None, **options: Any) -> "Explorer":
    """The same picture as a widget with controls. With no argument, the simulated salmon's attractor."""
    if subject is None:
        return _find(EXPLORERS, "explore", [])(None, **options)
    if view_of(EXPLORERS, subject) is None:
        subject = _fit_in(subject)
    return _find(EXPLORERS, "explore", subject)(subject, **options)


def animate(subject: object, **options: Any) -> "Story":
    """The story of your own data: a moving picture that needs no kernel, and can be saved.

    A series (with options for `embed`) or a state space folds into its attractor. A simplex fit shows one
    prediction, from focal time `t=` if given. An S-map fit sweeps θ, and a fishery finds its yield curve.
    """
    from .player.story import Story

    name, tell = type(subject).__name__, view_of(STORIES, subject)
    if tell is None and isinstance(fit := _fit_in(subject), Fit) and fit.space.horizon > 0:
        subject, tell = fit, view_of(STORIES, fit.method)
    if tell is None:
        raise DataError(
            f"There is no story for this {name}. Give a series, a state space from edm.embed, or the result "
            "of edm.simplex, edm.smap or edm.fishery."
        )
    try:
        inspect.signature(tell).bind(subject, **options)
    except TypeError:
        given = listing(f"{option}=" for option in options)
        raise DataError(f"{given} would have no effect here. Give it where the {name} is made.") from None
    return Story(tell(subject, **options))


def explain(fit: object, t: Hashable = None, *, horizon: int | None = None) -> "Explanation":
    """One prediction in words, in a picture and in equations, with its own numbers.

    Args:
        fit: The result of `simplex`, `smap`, `gp`, `multiview` or `fishery`.
        t: The focal time that the prediction is made from. By default, the start of the forecast.
        horizon: Open this step of the forecast, if not the fit's own horizon.
    """
    fit = _fit_in(fit)
    if not isinstance(fit, Fit):
        raise DataError(f"explain opens a fit, such as edm.simplex(space); got a {type(fit).__name__}.")
    if horizon is not None:
        fit = fit.ahead(horizon)
    if t is None:
        t = fit.space.timeline.label(starts(fit.space)[-1][0])
    trace = fit.trace(t)
    view = view_of(EXPLANATIONS, trace)
    if view is None:
        raise DataError(
            f"{fit.method} has no explanation. Its .trace(t) gives the numbers, and edm.plot the fit."
        )
    return view(trace)
