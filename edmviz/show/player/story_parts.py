"""Shapes that several stories draw."""

from typing import Unpack

from numpy.typing import ArrayLike

from .shapes import UP_LEFT, Options, Panel, Shape


def beaded(
    panel: Panel,
    key: str,
    colour: str,
    path: tuple[ArrayLike, ArrayLike],
    width: float,
    **options: Unpack[Options],
) -> list[Shape]:
    """A line of this `width` along the path, with a dot of this `size` at each point."""
    line = panel.line(key, colour, *path, **options | {"size": width})
    return [line, panel.dots(key, colour, *path, **options)]


def headline(panel: Panel, key: str, colour: str, text: str, **options: Unpack[Options]) -> Shape:
    """Bold words above a panel, at the right."""
    return panel.label(key, colour, panel.x.high, panel.y.high, text, UP_LEFT, **options | {"bold": True})
