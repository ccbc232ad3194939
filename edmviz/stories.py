"""Stories: pictures that move, each telling one idea. They need no arguments, no kernel and no network."""

import inspect
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from . import data
from .basics.errors import DataError, listing, one_of, quiet
from .core.library import DEFAULT, Forward
from .core.state import Space
from .fisheries.fishery import FisheryFit
from .fisheries.msy import YieldCurve
from .inputs.embedding import embed
from .results.fit import Fit
from .results.simplex import Simplex
from .results.smap import SMap, SMapFit
from .show.player.story import Story
from .show.topics.attractor import story as _attractor
from .show.topics.cobweb import story as _cobweb
from .show.topics.library import story as _library
from .show.topics.msy import fishery_story as _fishery
from .show.topics.msy import story as _msy
from .show.topics.simplex import story as _simplex
from .show.topics.smap import story as _smap

__all__ = ["attractor", "cobweb", "library", "msy", "simplex", "smap"]
TOLD = "a series, a state space from edm.embed, or the result of edm.simplex, edm.smap or edm.fishery"


def attractor(series: Any = None, **embed_options: Any) -> Story:
    """A series folds into its attractor.

    With no arguments it is a simulated food chain, whose true shape is known. Given a series, with options
    for `embed`, or a state space, it is that series, which then forecasts itself.
    """
    if series is None:
        _refuse(embed_options, "Give the series too, or leave them out.")
        return Story(_attractor.of_food_chain())
    if isinstance(series, Space):
        _refuse(embed_options, "This is already a state space: give them to edm.embed.")
        return Story(_attractor.of_space(series))
    for name in embed_options:
        one_of("option", name, list(inspect.signature(embed).parameters)[1:])
    if "lags" not in embed_options:
        embed_options.setdefault("E", 2)
        if "tau" not in embed_options:
            embed_options["tau"] = _attractor.natural_spacing(embed(series, **embed_options))
    return Story(_attractor.of_space(embed(series, **embed_options)))


def cobweb() -> Story:
    """A rule makes a series, from calm to chaos; then the series gives back the rule."""
    return Story(_cobweb.script())


def simplex() -> Story:
    """Guess next year's lynx, and watch three neighbours forecast it."""
    fit = Fit(embed(data.lynx(), E=2), Forward(1865), Simplex())
    script = _simplex.script(fit, 1907)  # A year whose neighbours lie far enough apart to see.
    return Story(replace(script, notes=["Lynx trapped in Canada (Elton and Nicholson 1942).", *script.notes]))


def library() -> Story:
    """Which stretches of a series a prediction may learn from, for each E and focal time."""
    return Story(_library.script())


def smap() -> Story:
    """A regression line looks ever more locally, as θ grows."""
    stock = data.ricker(noise=0.1).rename("population").rename_axis("year")
    script = _smap.script(SMapFit(embed(stock, E=1), DEFAULT, SMap(8.0)))
    return Story(replace(script, notes=["Simulated with a Ricker rule and noise.", *script.notes]))


def msy() -> Story:
    """From one year's catch to the maximum sustainable yield, and how little data can say of it."""
    return Story(_msy.script())


def story_of(subject: Any, options: dict[str, Any]) -> Story:
    """The story that `edm.animate` tells."""
    if isinstance(subject, Space | pd.Series | pd.DataFrame | np.ndarray | list | tuple | dict | range):
        return attractor(subject, **options)
    if isinstance(subject, FisheryFit | YieldCurve):
        _refuse(options, "Give them to .msy(), and animate its result.")
        with quiet():  # The story states the caveats itself.
            return Story(
                _fishery.script(subject.msy(draws=200, rng=0) if isinstance(subject, Fit) else subject)
            )
    fit = getattr(subject, "fit", subject)  # A scan, a selection or an analysis has one.
    if not isinstance(fit, Fit) or not isinstance(fit.method, Simplex | SMap) or fit.space.horizon < 1:
        raise DataError(f"There is no story for this {type(subject).__name__}. Give {TOLD}.")
    if isinstance(fit.method, SMap):
        _refuse(options, "Give them to edm.embed or edm.smap.")
        return Story(_smap.script(SMapFit(fit.space, fit.cv, fit.method)))
    t = options.pop("t", None)
    _refuse(options, "Only t= applies to a simplex fit: give the rest to edm.embed or edm.simplex.")
    return Story(_simplex.script(fit, t))


def _refuse(options: dict[str, Any], remedy: str) -> None:
    if options:
        raise DataError(f"{listing(f'{name}=' for name in options)} would have no effect here. {remedy}")
