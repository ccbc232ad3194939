"""The one update loop that every explorer shares."""

import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, Self

import ipywidgets as widgets
import numpy as np
from IPython.display import display

from edmviz.basics.checks import one_of, several
from edmviz.basics.errors import DataError
from edmviz.basics.text import escape
from edmviz.show.marks import evenly
from edmviz.show.render import animation, mpl, plotly
from edmviz.show.render.plotly import Json
from edmviz.show.render.widget import Plot
from edmviz.show.scene import Scene

from .controls import Control

VIEW = "application/vnd.jupyter.widget-view+json"
BATCH_SECONDS = 0.15  # How long to work on frames for Play before sending them, and hearing the controls.
MOST_STOPS = 150  # Play strides over a slider that has many more.
STEP_BY_STEP = 500  # From this `interval` up, each frame is meant to be read. Below it, Play is a sweep.
UNSEEN_BOX = {"display": "contents"}
WRAPPING_ROW = {"flex_flow": "row wrap", "grid_gap": "0 12px"}


def alert(message: object) -> str:
    """A message that reads on a light or a dark page."""
    look = "background:#fdf0e6;color:#222;border-left:4px solid #d55e00;padding:6px 10px;line-height:1.4"
    return f'<div role="alert" style="{look}">{escape(message)}</div>'


class Explorer(widgets.VBox):
    """Controls above a live picture.

    Attributes:
        controls: The widgets, by name.
        current: The scene on show.
    """

    # A subclass hands its controls to `__init__`, and defines `scene` with one argument for each.
    plays: str | None = None  # The slider that Play, Back and Next move.
    interval = 150  # Milliseconds from one frame to the next, when they cut. A sweep that glides takes half.

    def __init__(self, **controls: Control) -> None:
        self.controls = controls
        self._paused = True
        self._lock = threading.RLock()  # A kernel may hear the controls and run cells on different threads.
        self._edition = 0  # One more whenever the frames that the browser holds go out of date.
        self._ticket = ""  # From the browser's last word on where Play stands.
        self.plot = Plot(self._heard, controls[self.plays].model_id if self.plays else "")
        self.message = widgets.HTML(layout={"display": "none"})
        reset = widgets.Button(description="Reset", layout={"width": "70px"})
        reset.on_click(lambda _: self.reset())
        self._slots = {name: widgets.Box([each], layout=UNSEEN_BOX) for name, each in controls.items()}
        row = widgets.HBox([*self._slots.values(), reset], layout=WRAPPING_ROW)
        super().__init__([row, self.message, self.plot], layout={"max_width": "1100px"})
        row.add_class("edm-controls")
        self.add_class("edm-explorer")
        self.adjust()
        self._first = self.settings
        self._stops = {name: len(self._offered(name)) for name in controls}
        self._others = self._other_settings()
        self._show(self.scene(**self.settings))
        self._paused = False
        for control in controls.values():
            control.observe(self._changed, "value")

    def scene(self, *args: Any, **settings: Any) -> Scene:
        """The picture for these settings of the controls."""
        raise NotImplementedError

    def adjust(self) -> None:
        """Fit the range of one control to the setting of another. It runs before each picture."""

    def clicked(self, point: int) -> None:
        """Act on a click on the point with this id."""

    @property
    def settings(self) -> dict[str, Any]:
        """The value of each control."""
        with self._lock:
            return {name: control.value for name, control in self.controls.items()}

    def set(self, **settings: object) -> Self:
        """Move controls from code, in the order given, and redraw once."""
        with self._quietly():
            for name, value in settings.items():
                self._move(name, value)
        self._changed()
        return self

    def reset(self) -> None:
        """Put the controls back as they began, stop Play, and undo any zoom or turn."""
        with self._quietly():
            for _ in range(2):  # Twice, since one control may decide what another offers.
                for name, value in self._first.items():
                    if value in self._offered(name) or not hasattr(self.controls[name], "options"):
                        self._move(name, value)
        with self.plot.hold_sync():
            self.plot.resets += 1
            self._changed()

    def frames(self, over: str | None = None, values: Iterable[object] | None = None) -> list[Scene]:
        """The scene for each value of the control `over`; by default, up to 100 of the one that plays."""
        name = one_of("control", over or self.plays or next(iter(self.controls)), self.controls)
        if values is None:
            offered = self._offered(name)
            values = [offered[i] for i in evenly(np.arange(len(offered)), 100)]
        scenes = []
        with self._rehearsing(name):
            for value in several(values, "An animation", 1000):
                self._move(name, value)
                scenes.append(self.scene(**self.settings))
        if not scenes:
            raise DataError("An animation needs at least one frame. Give some values, or leave values= out.")
        return scenes

    def save(
        self,
        path: str | Path,
        *,
        over: str | None = None,
        values: Iterable[object] | None = None,
        fps: float | None = None,
        overwrite: bool = False,
    ) -> Path:
        """Save the animation as a .gif, or as a self-contained .html page. See `frames`."""
        speed = 1000 / self.interval if fps is None else fps
        return animation.save(self.frames(over, values), path, fps=speed, overwrite=overwrite)

    def _offered(self, name: str) -> list[Any]:
        control = self.controls[name]
        return [value for _, value in control.options] if hasattr(control, "options") else [False, True]

    def _move(self, name: str, value: object) -> None:
        control = self.controls[one_of("control", name, self.controls)]
        if hasattr(control, "options"):
            control.index = self._offered(name).index(one_of(f"{name} of", value, self._offered(name)))
        else:
            control.value = value
        with suppress(DataError):  # `_redraw` meets the same error, and shows it.
            self.adjust()

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """Move controls without redrawing."""
        with self._lock:
            was, self._paused = self._paused, True
            try:
                yield
            finally:
                self._paused = was

    @contextmanager
    def _rehearsing(self, name: str) -> Iterator[None]:
        """Move the control `name` unseen by the browser, and put every control back afterwards."""
        with self._quietly(), ExitStack() as held:
            before = self.settings
            for control in self.controls.values():
                held.enter_context(control.hold_sync())
            try:
                yield
            finally:
                for key in (name, *before):
                    self._move(key, before[key])
                for control in self.controls.values():
                    control._states_to_send.clear()  # Even an old value would jerk a slider that is moving.

    def _changed(self, change: Any = None) -> None:
        with self._lock:
            if not self._paused:
                self._redraw(only_played=bool(change) and change.owner is self.controls.get(self.plays or ""))

    def _other_settings(self) -> dict[str, Any]:
        return {name: value for name, value in self.settings.items() if name != self.plays}

    def _redraw(self, *, only_played: bool) -> None:
        try:
            with self._quietly():
                self.adjust()
            scene, problem = self.scene(**self.settings), None
        except DataError as error:  # A setting that the data cannot support: keep the last picture.
            scene, problem = self.current, error
        if not only_played or self._other_settings() != self._others:
            self._edition, self._others = self._edition + 1, self._other_settings()
        self._show(scene, problem)
        for name, slot in self._slots.items():  # A slider on the page keeps its first range, so draw it anew.
            if (stops := len(self._offered(name))) != self._stops[name]:
                self._stops[name], slot.children = stops, ()
                slot.children = (self.controls[name],)

    def _show(self, scene: Scene, problem: DataError | None = None) -> None:
        self.current = scene
        self.message.value = alert(problem) if problem else ""
        self.message.layout.display = None if problem else "none"
        self.plot.show(scene, self._player())

    def _player(self) -> Json | None:
        """What `player.js` needs to know."""
        if self.plays is None:
            return None
        control = self.controls[self.plays]
        count = len(control.options)
        return {
            "at": control.index,
            "count": count,
            "stride": max(1, count // MOST_STOPS),
            "interval": self.interval if self.interval >= STEP_BY_STEP else self.interval // 2,
            "edition": self._edition,
            "answers": self._ticket,
        }

    def _heard(self, message: Json) -> None:
        with self._lock:
            if "click" in message:
                self.clicked(int(message["click"]))
            elif self.plays and "frames" in message:
                self._send_ahead(self.plays, message["frames"], message["batch"])
            elif self.plays:
                control, self._ticket = self.controls[self.plays], message.get("ticket", "")
                with self._quietly():
                    control.index = min(int(message["frame"]), len(control.options) - 1)
                self._redraw(only_played=True)

    def _send_ahead(self, name: str, positions: list[int], batch: str) -> None:
        """Send the frames at the first few of these positions of the slider, with None for any that fails."""
        offered, deadline = self._offered(name), time.monotonic() + BATCH_SECONDS
        figures: list[Json | None] = []
        try:
            with self._rehearsing(name):
                for position in positions:
                    self._move(name, offered[min(position, len(offered) - 1)])
                    figures.append(plotly.figure(self.scene(**self.settings)))
                    if time.monotonic() > deadline:
                        break
        except Exception:  # Play stops on that frame. Drawing it then shows the error in the usual way.
            figures.append(None)
        self.plot.send_frames(batch, figures, self._player())

    def __repr__(self) -> str:
        return f"<{type(self).__name__} explorer: run this cell to use its controls>"

    def _repr_mimebundle_(self, **options: object) -> tuple[Json, Json]:
        """The widget, and a still for readers with no kernel."""
        png, alt = mpl.figure(self.current).png(), self.current.alt
        data = {"text/plain": repr(self), "image/png": png, "text/html": self.plot.stand_in(png, alt)}
        return super()._repr_mimebundle_(**options) | data, {"image/png": {"alt": alt}}

    def _ipython_display_(self) -> None:
        """Two outputs, since JupyterLab prefers even a lost widget to a picture in the same output."""
        data, metadata = self._repr_mimebundle_()
        display({VIEW: data.pop(VIEW)}, raw=True)
        display(data, metadata=metadata, raw=True)
