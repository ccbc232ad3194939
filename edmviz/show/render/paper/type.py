"""Measure and wrap text as it will be printed."""

from functools import lru_cache

from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

SMALL, NORMAL = 7, 8  # Ticks and keys; axis labels and headings.
RULE = 0.6  # The width of an axis line.
LONGEST_NAME = 72  # Of a tick, on one line.
LEADING = 1.25  # The height of a line, in font sizes.
SPARE = 1.04  # Letters fitted to pixels come out a little wider.


def in_points(pixels: float, ax: Axes) -> float:
    """A length that was measured on these axes."""
    return pixels * 72 / ax.figure.dpi


def width_of(text: str, size: float = SMALL) -> float:
    """The width of the longest line."""
    font = FontProperties(size=size)
    return SPARE * max(_width(line, font) for line in text.split("\n"))


@lru_cache(4096)
def _width(line: str, font: FontProperties) -> float:
    return text_to_path.get_text_width_height_descent(line, font, ismath=False)[0] if line else 0


def height_of(text: str, size: float = SMALL) -> float:
    """The height of all the lines."""
    return LEADING * size * (text.count("\n") + 1)


def wrapped(text: str, room: float, size: float = SMALL) -> str:
    """The text in as few lines as fit, and those of even length. A word is broken only if it cannot fit."""
    lines = _lines(text, room, size)
    longest_word = max((width_of(word, size) for word in text.split()), default=0)
    while len(lines) > 1 and 0.9 * room >= longest_word:
        room *= 0.9
        shorter = _lines(text, room, size)
        if len(shorter) > len(lines):
            break
        lines = shorter
    return "\n".join(lines)


def _lines(text: str, room: float, size: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and width_of(f"{lines[-1]} {word}", size) <= room:
            lines[-1] += f" {word}"
            continue
        while len(word) > 1 and width_of(word, size) > room:
            cut = _place_to_break(word, most=max(1, int(len(word) * room / width_of(word, size)) - 1))
            lines.append(word[:cut])
            word = word[cut:]
        lines.append(word)
    return lines


def _place_to_break(word: str, most: int) -> int:
    """Before a bracket, or else after a joint such as _, or else after the `most` letters that fit."""
    bracket = word.rfind("(", 1, most + 1)
    if bracket > 0:
        return bracket
    joint = max(word.rfind(sign, most // 2, most) for sign in "_-/.")
    return joint + 1 if joint >= 0 else most
