"""An unknown argument is a mistake like any other: say what it is called here, or what there is."""

import difflib
import functools
import inspect
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from .errors import DataError, listing

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

ELSEWHERE = {  # What pyEDM and rEDM call things, and what to write here.
    "Tp": "horizon=; in ccm, lag=, which is −Tp",
    "lib": "cv=edm.Split(library=(first, last), predict=(first, last))",
    "pred": "cv=edm.Split(library=(first, last), predict=(first, last))",
    "columns": "target=, with E= or lags=; in ccm, effect=",
    "dataFrame": "the table first, with no name",
    "knn": "k= in edm.simplex",
    "exclusionRadius": "cv=edm.LeaveOneOut(exclude=radius)",
    "libSizes": "sizes=",
    "sample": "samples=",
    "seed": "rng=",
    "embedded": "lags={'x': [0], 'y': [0]}",
    "maxE": "E=range(1, 11)",
    "maxTp": "horizon=range(1, 11)",
    "noTime": "time=False",
    "validLib": "cv=edm.Split(library=[(first, last), …], predict=(first, last))",
    "showPlot": "edm.plot(result)",
    "numProcess": "executor=",
    "numThreads": "executor=",
    "generateSteps": "fit.forecast(steps)",
}
FOR_EMBED = ("E", "tau", "horizon", "target", "lags", "transform", "scale", "time", "group", "remove")


def checks_names(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Make a function raise a `DataError` with a remedy for an argument that it does not take."""
    signature = inspect.signature(function)
    parameters = signature.parameters.values()
    known = [each.name for each in parameters if each.kind != each.VAR_KEYWORD and each.name != "self"]
    passes_on = any(each.kind == each.VAR_KEYWORD for each in parameters)  # `embed` checks the rest.
    called = function.__qualname__.removesuffix(".__init__").rpartition(".")[2]

    @functools.wraps(function)
    def checked(*arguments: Arguments.args, **options: Arguments.kwargs) -> Answer:
        for name in options:
            if name not in known and (name in ELSEWHERE or not passes_on):
                raise UnknownArgument(f"{called} has no {name}=. {_remedy(name, known)}")
        try:
            return function(*arguments, **options)
        except TypeError as error:
            if error.__traceback__ and error.__traceback__.tb_next:  # From further in than this call.
                raise
            problem = str(error).partition("() ")[2]
            raise UnknownArgument(f"{called}() {problem}. Give each option by its name, as in E=2.") from None

    return checked


class UnknownArgument(DataError, TypeError):
    """A `DataError` that is also the `TypeError` that Python itself would raise."""


def _remedy(name: str, known: list[str]) -> str:
    if name in FOR_EMBED and "space" in known:
        return "Give it to edm.embed, which makes the state space."
    if name in ELSEWHERE:
        return f"That is pyEDM's name: here, write {ELSEWHERE[name]}."
    if close := difflib.get_close_matches(name, known, n=1):
        return f"Did you mean {close[0]}=?"
    return f"It takes {listing(known, 20)}."
