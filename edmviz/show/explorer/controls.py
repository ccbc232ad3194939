"""Labelled controls that work from the keyboard."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any, TypeAlias

import ipywidgets as widgets
import pandas as pd

from edmviz.basics.errors import DataError
from edmviz.basics.text import when

Choices: TypeAlias = Iterable[object] | Mapping[str, object]  # Values, or label → value.
Control: TypeAlias = widgets.ValueWidget
STYLE = {"description_width": "initial"}
FIRST = object()  # Whatever a menu lists first. None will not do, since it may be on the list.


def _label(value: object) -> str:
    return f"{value:g}".replace("-", "−") if isinstance(value, float) else when(value)


def _options(values: Choices, show: Callable[[Any], str]) -> list[tuple[str, object]]:
    return list(values.items()) if isinstance(values, Mapping) else [(show(value), value) for value in values]


def slider(
    description: str,
    values: Choices,
    value: object = None,
    *,
    live: bool = True,
    show: Callable[[Any], str] = _label,
) -> widgets.SelectionSlider:
    """A slider over `values`. Without `live`, it acts only on release: for slow work."""
    options = _options(values, show)
    pixels = 400 if len(options) > 30 else 200 + 6 * len(description)
    return widgets.SelectionSlider(
        options=options,
        value=options[0][1] if value is None else value,
        description=description,
        continuous_update=live,
        style=STYLE,
        layout={"width": "auto", "flex": f"1 1 {pixels}px", "max_width": "560px"},
    )


def menu(description: str, values: Choices, value: object = FIRST) -> widgets.Dropdown:
    """A drop-down list of `values`, set to `value` if one is given."""
    options = _options(values, _label)
    index = 0 if value is FIRST else [each for _, each in options].index(value)
    return widgets.Dropdown(
        options=options, index=index, description=description, style=STYLE, layout={"width": "auto"}
    )


def tick(description: str, value: bool = False) -> widgets.Checkbox:
    """A tick box."""
    return widgets.Checkbox(value, description=description, indent=False, layout={"width": "auto"})


def offer(control: Control, values: Choices) -> None:
    """Give a slider or menu new values, keeping its setting if it can.

    If it cannot, a slider goes to the nearest value. A menu has no nearest, so it refuses: set it first to
    something that stays on offer.
    """
    options = _options(values, _label)
    if options == list(control.options):
        return
    plain = [value for _, value in options]
    if control.value in plain:
        index = plain.index(control.value)
    elif isinstance(control, widgets.Dropdown):
        raise DataError(
            f"'{control.label}' does not go with the other settings. Choose again under '{control.description}'."
        )
    else:
        index = _nearest(plain, control.value, min(control.index, len(plain) - 1))
    with control.hold_sync():
        control.options = options
        control.index = index


def _nearest(values: list[object], wanted: object, otherwise: int) -> int:
    """The position of the value nearest to `wanted`, or `otherwise` if there is no telling."""
    distances = {}
    for position, value in enumerate(values):
        with suppress(TypeError, ValueError):
            distances[position] = _distance(value, wanted)
    return min(distances, key=distances.__getitem__, default=otherwise)


def _distance(a: Any, b: Any) -> Any:
    if isinstance(a, tuple) and isinstance(b, tuple) and a[0] == b[0]:  # Two times at one site.
        return abs(a[-1] - b[-1])
    if isinstance(a, pd.Period) and isinstance(b, pd.Period):
        return abs(a.start_time - b.start_time)
    return abs(a - b)
