"""Numbers, times and tables as short plain text."""

import html
import math
import textwrap

import pandas as pd


def num(value: float, digits: int = 3) -> str:
    """`digits` significant figures, with a true minus sign and no exponent at everyday sizes."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    power = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    text = f"{value:,.{max(0, digits - 1 - power)}f}" if -5 < power < 9 else f"{value:.{digits}g}"
    return text.replace("-", "−")


def fixed(value: float, places: int = 2) -> str:
    """A correlation or a probability, to `places` decimals."""
    return "–" if math.isnan(value) else f"{round(value, places) + 0.0:.{places}f}".replace("-", "−")


def when(time: object) -> str:
    """A time label for a sentence: 1987, 2004-03-01, or 'Chilko 1987' with groups."""
    return " ".join(map(when, time)) if isinstance(time, tuple) else str(time).removesuffix(" 00:00:00")


def paragraphs(*parts: str | pd.DataFrame) -> str:
    """A printout: wrapped sentences, with tables set off by blank lines."""
    blocks = [
        textwrap.fill(part, 92) if isinstance(part, str) else f"\n{part.to_string(float_format=num)}\n"
        for part in parts
    ]
    return "\n".join(filter(None, blocks)).strip("\n")


def escape(text: object) -> str:
    """Text for a web page, where neither HTML nor MathJax will interpret it."""
    safe = html.escape(str(text))
    return safe.replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def capital(text: str) -> str:
    """Text as the start of a sentence. Unlike `str.capitalize`, it leaves the other letters alone."""
    return text[:1].upper() + text[1:]
