"""The public functions that show things, and the tables of what each shows for each kind of result."""

import importlib
from typing import TYPE_CHECKING, Any

from edmviz.basics.errors import DataError, one_of

if TYPE_CHECKING:
    from pathlib import Path

    from edmviz.app.workbench import Workbench
    from edmviz.show.explorer.base import Explorer
    from edmviz.show.player.story import Story
    from edmviz.show.render.mpl import Picture
    from edmviz.studies.analysis import Analysis

    from .explanation import Explanation

# Class name → "module:name", loaded on first use so that `import edmviz` draws nothing.
SERIES = ("Series", "DataFrame", "ndarray", "list", "tuple")
PICTURES = {
    **dict.fromkeys(SERIES, "series:series"),
    "Space": "series:state_space",
    "Fit": "fit:overview",
    "Scan": "scan:overview",
    "SurrogateTest": "surrogates:overview",
    "DriverTest": "drivers:overview",
    "CrossMap": "ccm:overview",
    "Selection": "selection:overview",
    "ReturnsFit": "returns:overview",
    "YieldCurve": "msy:overview",
    "Checkup": "checkup:overview",
    "Analysis": "analysis:overview",
}
EXPLORERS = {
    **dict.fromkeys(SERIES, "attractor:Attractor"),
    "Space": "library:Library",
    "Fit": "prediction:Prediction",
    "SimplexFit": "simplex:Simplex",
    "SMapFit": "smap:SMap",
    "GPFit": "gp:GaussianProcess",
    "FisheryFit": "msy:MSY",
    "YieldCurve": "msy:MSY",
    "Scan": "choose:for_scan",
    "SurrogateTest": "surrogates:Surrogates",
    "CrossMap": "ccm:CrossMapping",
    "ReturnsFit": "sockeye:Sockeye",
}
EXPLANATIONS = {  # By the class of the trace.
    "Trace": "simplex:explain",
    "AverageTrace": "average:explain",
    "SMapTrace": "smap:explain",
    "GPTrace": "gp:explain",
}


def look_up(package: str, table: dict[str, str], subject: Any, verb: str) -> Any:
    """The function that `table` gives for the most specific class of `subject`."""
    for kind in type(subject).__mro__:
        if kind.__name__ in table:
            module, name = table[kind.__name__].split(":")
            return getattr(importlib.import_module(f"edmviz.{package}.{module}"), name)
    raise DataError(
        f"Cannot {verb} an object of type {type(subject).__name__}. Give a series, a state space or a fit."
    )


def plot(subject: Any, *, panels: str = "open", **options: Any) -> "Picture":
    """A static matplotlib figure of a series, a state space, a result, or an explorer as it stands.

    For a fit, `t=` draws the prediction from that focal time, and `steps=` adds a forecast.
    `panels="all"` adds the panels that are folded away at first. A notebook shows the figure by itself;
    elsewhere, call its `savefig`.
    """
    from .render import mpl
    from .scene import Scene

    if "t" in options:
        subject = explain(subject, **options)
    scene = subject
    if type(subject).__name__ not in SERIES:  # An explorer or an explanation holds its scene.
        scene = getattr(subject, "current", None) or getattr(subject, "scene", subject)
    if not isinstance(scene, Scene):
        scene = look_up("pictures", PICTURES, subject, "plot")(subject, **options)
    if one_of("panels of", panels, ["open", "all"]) == "all":
        scene = scene.unfolded()
    return mpl.figure(scene)


def explore(subject: Any = None, **options: Any) -> "Explorer":
    """The same picture as a widget with controls. With no argument, the simulated salmon's attractor."""
    if type(subject).__name__ in ("Analysis", "DriverTest", "Selection"):
        subject = subject.fit
    return look_up("explorers", EXPLORERS, [] if subject is None else subject, "explore")(subject, **options)


def animate(subject: Any, **options: Any) -> "Story":
    """The story of your own data: a moving picture that needs no kernel, and can be saved.

    A series (with options for `embed`) or a state space folds into its attractor. A simplex fit shows one
    prediction, from focal time `t=` if given. An S-map fit sweeps θ, and a fishery finds its yield curve.
    """
    from edmviz.stories import story_of

    return story_of(subject, options)


def explain(fit: Any, t: Any = None, *, horizon: int | None = None) -> "Explanation":
    """One prediction in words, in a picture and in equations, with its own numbers.

    Args:
        fit: The result of `simplex`, `smap`, `gp`, `multiview` or `fishery`.
        t: The focal time that the prediction is made from. By default, the start of the forecast.
        horizon: Open this step of the forecast, if not the fit's own horizon.
    """
    from edmviz.results.fit import Fit
    from edmviz.results.forecast import starts

    fit = (
        fit if isinstance(fit, Fit) else getattr(fit, "fit", fit)
    )  # A scan, a cross map or an analysis has one.
    if not isinstance(fit, Fit):
        raise DataError(f"explain opens a fit, such as edm.simplex(space); got a {type(fit).__name__}.")
    fit = fit if horizon is None else fit.ahead(horizon)
    trace = fit.trace(fit.space.timeline.label(starts(fit.space)[-1][0]) if t is None else t)
    return look_up("explanations", EXPLANATIONS, trace, "explain")(trace)


def workbench() -> "Workbench":
    """The guided analysis with no code: upload a file, pick columns, step through and download."""
    from edmviz.app.workbench import Workbench

    return Workbench()


def report(result: "Analysis", path: "str | Path", *, overwrite: bool = False) -> "tuple[Path, Path]":
    """Save the result of `analyse` as a self-contained web page, and its forecast as CSV; return both paths."""
    from edmviz.app.report import save
    from edmviz.studies.analysis import Analysis

    if not isinstance(result, Analysis):
        raise DataError(f"report saves the result of edm.analyse(data); got a {type(result).__name__}.")
    return save(result, path, overwrite=overwrite)
