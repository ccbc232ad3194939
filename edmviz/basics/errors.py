"""The error and the warning that users see."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_QUIET = ContextVar("quiet", default=False)  # Each thread has its own, as an explorer's callbacks may.


class DataError(ValueError):
    """A problem with the data or the arguments. The message names the cause and a remedy."""


class DataWarning(UserWarning):
    """A result was computed, but something about it should be known before it is trusted."""


def warn(*messages: str) -> None:
    """Issue DataWarnings without a file name and line, which mean nothing in a notebook."""
    if _QUIET.get():
        return
    for message in messages:
        warnings.warn_explicit(message, DataWarning, "edmviz", 0, module="edmviz")


@contextmanager
def quiet() -> Iterator[None]:
    """Hold back DataWarnings, for a caller that reports the same things its own way."""
    before = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(before)


def listing(items: Iterable[object], most: int = 6) -> str:
    """Name a few items: '1, 2 and 3', or '1, 2 and 40 more'."""
    words = [str(item).removesuffix(" 00:00:00") for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"
