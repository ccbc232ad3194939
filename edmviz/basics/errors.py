"""The error and the warning that users see, and the argument checks that raise them."""

import difflib
import math
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from typing import Any

import numpy as np

from .arrays import Seed


class DataError(ValueError):
    """A problem with the data or the arguments. The message names the cause and a remedy."""


class DataWarning(UserWarning):
    """A result was computed, but something about it should be known before it is trusted."""


def warn(*messages: str) -> None:
    """Issue DataWarnings without a file name and line, which mean nothing in a notebook."""
    for message in messages:
        warnings.warn_explicit(message, DataWarning, "edmviz", 0, module="edmviz")


@contextmanager
def quiet() -> Iterator[None]:
    """Hold back DataWarnings, for a caller that reports the same things its own way."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        yield


def listing(items: Iterable[Any], most: int = 6) -> str:
    """Name a few items: '1, 2 and 3', or '1, 2 and 40 more'."""
    words = [str(item).removesuffix(" 00:00:00") for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def whole(name: str, value: Any, least: int | None = 1) -> int:
    """Return `value` as an int of at least `least`."""
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or (least is not None and int(value) < least)
    ):
        bound = "" if least is None else f", {least} or more"
        raise DataError(f"{name} must be a whole number{bound}; got {value!r}.")
    return int(value)


def number(name: str, value: Any, least: float = 0, most: float = math.inf) -> float:
    """Return `value` as a finite float from `least` to `most`."""
    real = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    if not real or not least <= value <= most:
        bound = f"{least:g} or more" if most == math.inf else f"from {least:g} to {most:g}"
        raise DataError(f"{name} must be a number, {bound}; got {value!r}.")
    return float(value)


def one_of(name: str, value: Any, choices: Collection[Any]) -> Any:
    """Return `value` if it is among `choices`; otherwise list them, with a guess at a misspelling."""
    options = list(choices)
    if not isinstance(value, list | dict | set | np.ndarray) and value in options:
        return value
    spelt = {str(option).lower(): option for option in options}
    close = difflib.get_close_matches(str(value).lower(), spelt, n=1)
    guess = f" Did you mean {spelt[close[0]]!r}?" if close else ""
    raise DataError(f"There is no {name} {value!r}.{guess} Choose from {listing(map(repr, options), 20)}.")


def generator(rng: Seed) -> np.random.Generator:
    """The random generator for an `rng=` argument."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise DataError(
            f"rng must be a whole number, 0 or more, or a numpy Generator; got {rng!r}."
        ) from None
