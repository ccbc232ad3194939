"""Sentences and equations in the marks' colours.

A style is marked with characters from Unicode's private range, so no HTML or TeX is ever interpreted.
"""

import re
import textwrap
from collections.abc import Iterator
from itertools import groupby

OPEN, THEN, CLOSE = "\ue000", "\ue001", "\ue002"
COMMA = ",\u2002"  # Wide, between numbers that have commas of their own.
STYLE = re.compile(f"({OPEN}[^{THEN}]*{THEN}|{CLOSE})")  # The start of one, or the end.
LONGEST_LABEL = 30


def tint(colour: str, text: object) -> str:
    """`text` in one of the theme's colours."""
    return f"{OPEN}{colour}{THEN}{text}{CLOSE}"


def sub(text: object) -> str:
    """A subscript."""
    return f"{OPEN}sub{THEN}{text}{CLOSE}"


def sup(text: object) -> str:
    """A superscript."""
    return f"{OPEN}sup{THEN}{text}{CLOSE}"


def aside(text: object) -> str:
    """A remark beside an equation, in small upright type."""
    return f"{OPEN}aside{THEN}{text}{CLOSE}"


def as_text(name: object) -> str:
    """A user's name for something, on one line and free of our marks."""
    return re.sub(f"[{OPEN}{THEN}{CLOSE}\\s]+", " ", str(name))


def short(name: object) -> str:
    """A user's name for something, cut to fit beside an axis."""
    text = as_text(name)
    if len(text) > LONGEST_LABEL:
        return text[: LONGEST_LABEL - 1] + "…"
    return text


def plain(text: str) -> str:
    """The words alone."""
    return STYLE.sub("", text)


def coloured_lines(text: str, width: int) -> Iterator[list[tuple[str, str | None]]]:
    """`text` wrapped at `width` letters. Each line is a list of runs, with each run's colour if it has one."""
    colours: list[str | None] = []
    open_styles: list[str | None] = [None]
    for piece in STYLE.split(text):
        if piece.startswith(OPEN):
            style = piece[1:-1]
            open_styles.append(style if style.startswith("#") else open_styles[-1])
        elif piece == CLOSE:
            open_styles.pop()
        else:
            colours += [open_styles[-1]] * len(piece)
    words, at = plain(text), 0
    for line in textwrap.wrap(words, width):
        at = words.index(line, at)
        runs = groupby(range(at, at + len(line)), key=lambda place: colours[place])
        yield [("".join(words[place] for place in places), colour) for colour, places in runs]
