"""Pick some of a scene's panels, by number or by name."""

from dataclasses import replace
from numbers import Integral

import numpy as np

from edmviz.basics.errors import DataError, listing

from .scene import Panel, Scene


def name_of(panel: Panel) -> str:
    """What a panel is called."""
    return panel.name or panel.site or panel.y.label or panel.title


def chosen(scene: Scene, wanted: object) -> Scene:
    """A scene of the panels wanted, in that order. They are numbered from 1, with the folded ones last."""
    panels = sorted(scene.panels, key=lambda panel: panel.folded)
    if isinstance(wanted, list | tuple | range | np.ndarray) and len(wanted):
        places = [_place(panels, each) for each in wanted]
    else:
        places = [_place(panels, wanted)]
    if len(set(places)) < len(places):
        raise DataError(f"panel={wanted!r} asks for the same panel twice. Give each once.")
    picked = [replace(panels[place], folded=False, span=1) for place in places]
    if 0 not in places:
        picked[0] = _with_labels_of(panels[0], picked[0])
    alt = f"{listing(name_of(panel) for panel in picked)}, from this picture: {scene.alt}"
    # The caption speaks of the whole picture.
    return replace(scene, panels=picked, alt=alt, caption="", columns=min(2, scene.columns, len(picked)))


def _place(panels: list[Panel], wanted: object) -> int:
    names = [name_of(panel) for panel in panels]
    if isinstance(wanted, Integral) and not isinstance(wanted, bool) and 1 <= int(wanted) <= len(panels):
        return int(wanted) - 1
    if isinstance(wanted, str):
        places = [place for place, name in enumerate(names) if name == wanted]
        if len(places) == 1:
            return places[0]
        if places:
            numbers = listing(str(place + 1) for place in places)
            raise DataError(f"Panels {numbers} are all called {wanted!r}. Give the number of one.")
    choices = listing((f"{number} or {name!r}" for number, name in enumerate(names, 1)), 30)
    raise DataError(f"There is no panel {wanted!r}. Choose by number or name: {choices}.")


def _with_labels_of(first: Panel, panel: Panel) -> Panel:
    """Among panels that are alike, only the first names its marks. One taken from among them needs the names."""
    if [(mark.kind, mark.role) for mark in first.marks] != [(mark.kind, mark.role) for mark in panel.marks]:
        return panel
    pairs = zip(first.marks, panel.marks, strict=True)
    marks = [replace(mark, label=named.label) if mark.label == "" else mark for named, mark in pairs]
    return replace(panel, marks=marks)
