"""The live plot: one small anywidget that draws with plotly.js.

plotly's own FigureWidget sends 5 MB for each figure and does not survive a page reload. Here plotly.js
crosses once a page, compressed, from the installed package, so no network is needed.
"""

import gzip
import json
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise

import anywidget
import ipywidgets as widgets
import traitlets

from edmviz.show.scene import Scene

from . import plotly, still
from .plotly import Json
from .script import script

# A saved notebook keeps a widget's output but not the widget, and JupyterLab shows an error in its place.
# This hides the output just above a still unless an explorer is in it.
HIDE_LOST_WIDGET = (
    "<style>.jp-OutputArea-child:has(> .lm-Panel.jp-OutputArea-output):has(+ * .edm-still)"
    ":not(:has(.edm-explorer)) { display: none !important; }</style>"
)


@cache
def zipped_plotly() -> bytes:
    """The answer to `askForPlotly` in kernel.js."""
    from plotly.offline import get_plotlyjs

    return gzip.compress(get_plotlyjs().encode(), 6)


class Canvas(anywidget.AnyWidget):
    """Runs `widget.js` for the `Plot` whose model id it holds.

    It is told nothing once open: if a browser takes 2 s to start an anywidget, that widget drops every
    later message. So the picture and the messages belong to the `Plot`, which is an ordinary widget.
    """

    _esm = script("kernel.js", "widget.js")
    plot = traitlets.Unicode().tag(sync=True)


class Plot(widgets.Box):
    """Shows a scene. A move sends only the traces that differ from the first one shown."""

    base = traitlets.Dict().tag(sync=True)
    patch = traitlets.Dict().tag(sync=True)
    slider = traitlets.Unicode().tag(sync=True)  # The model id of the slider that Play moves.
    resets = traitlets.Int().tag(sync=True)  # Each one more stops Play, and undoes any zoom or turn.

    def __init__(self, listener: Callable[[Json], None], slider: str = "") -> None:
        super().__init__(slider=slider, layout={"width": "100%"})
        self.children = [Canvas(plot=self.model_id, layout={"width": "100%"})]
        self._listener = listener
        self.on_msg(self._receive)

    def show(self, scene: Scene, player: Json | None = None) -> None:
        """Draw `scene`; with `player`, the buttons that step through frames too."""
        figure = plotly.figure(scene) | {"player": player}
        patch = plotly.changes(self.base, figure)
        with self.hold_sync():
            if patch is figure:
                self.base, patch = figure, {}
            self.patch = patch

    def send_frames(self, batch: str, figures: Sequence[Json | None], player: Json | None) -> None:
        """Answer a request for frames. Each is sent as its changes from the one before."""
        patches = [plotly.changes(old or {}, new) if new else None for old, new in pairwise([None, *figures])]
        content = json.dumps({"player": player, "patches": patches}, separators=(",", ":"))
        self.send({"batch": batch}, [gzip.compress(content.encode(), 6)])

    def stand_in(self, png: bytes, alt: str) -> str:
        """HTML for the output after this widget's. It shows whenever the widget does not, and only then."""
        shown = still.with_note(png, alt, "Run this cell, after those above it, to use the controls.")
        return f'<div class="edm-still-of-{self.model_id}">{HIDE_LOST_WIDGET}{shown}</div>'

    def _receive(self, _: object, message: Json, buffers: object) -> None:
        if message.get("plotly"):
            self.send({"plotly": True}, [zipped_plotly()])
        else:
            self._listener(message)
