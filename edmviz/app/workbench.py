"""The guided analysis as one page. This is the widget: it carries the page to the browser, and its events back."""

import json
from collections.abc import Callable
from importlib.resources import files
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets
from IPython.display import display

from edmviz.basics.checks import one_of
from edmviz.basics.errors import DataError, quiet
from edmviz.show.explorer.base import VIEW
from edmviz.show.render import plotly
from edmviz.show.render.script import script
from edmviz.show.render.widget import HIDE_LOST_WIDGET, zipped_plotly
from edmviz.show.scene import Scene
from edmviz.studies.analysis import Analysis

from . import answer, pieces, steps
from .controls import Controls
from .downloads import DOWNLOADS
from .session import Session

FAULT = "Something went wrong in edmviz itself, not in your file. Please report it, with this: {}: {}"
STAND_IN = (
    f'<div class="edm-still wb-still">{HIDE_LOST_WIDGET}<style>[data-voila] .wb-still {{ display: none; }}</style>'
    "<p><b>The workbench appears here when it is running.</b> Run this cell in Jupyter, or type "
    "<code>edmviz app</code> in a terminal.</p><ol><li>Give it a spreadsheet, and see your series drawn.</li>"
    "<li>Answer any question about the file, choose a column, and press Analyse.</li>"
    "<li>Read the forecast and the verdict, and play the story of your series.</li>"
    "<li>Download the report, the forecast, figures for a journal, and a notebook that repeats it all.</li></ol></div>"
)


def _source(name: str) -> str:
    return files("edmviz.app").joinpath(name).read_text(encoding="utf-8")


class Screen(anywidget.AnyWidget):
    """Runs `workbench.js` for the `Workbench` whose model id it holds. Like a plot's `Canvas`, it is told nothing more."""

    _esm = f"{script('kernel.js')}\nconst LOOK = {json.dumps(_source('workbench.css'))};\n{_source('workbench.js')}"
    bench = traitlets.Unicode().tag(sync=True)


class Edition:
    """Counts the changes to what some pieces are made from. A new number has the browser ask for them again."""

    def __init__(self) -> None:
        self.number = 0
        self.sources: tuple[object, ...] = ()

    def of(self, *sources: object) -> int:
        """The number for these sources, which is the last one only if they are the very same objects."""
        if any(new is not old for new, old in zip(sources, self.sources, strict=False)):
            self.number += 1
        self.sources = sources
        return self.number


class Workbench(widgets.Box):
    """The guided analysis with no code. `edmviz app` serves it as a page of its own.

    A program can use it as a reader does, by the words on the page:

    >>> bench = Workbench()
    >>> bench.press("Canada lynx")
    >>> bench.set("Steps ahead", "2")
    >>> bench.press("Analyse")
    >>> list(bench.result.forecast.index), "Forecast of lynx" in bench.text
    ([1935, 1936], True)
    """

    page = traitlets.Unicode().tag(sync=True)

    def __init__(self) -> None:
        super().__init__(layout={"width": "100%", "overflow": "visible"})
        self._session = Session()
        self._series_edition, self._results_edition = Edition(), Edition()
        self.children = [Screen(bench=self.model_id, layout={"width": "100%"})]
        self.add_class("edm-explorer")  # A live one, which HIDE_LOST_WIDGET must spare.
        self.on_msg(self._receive)
        self._draw()

    @property
    def result(self) -> Analysis | None:
        """The analysis on screen, or None."""
        shown = self._session.shown
        return shown.result if shown else None

    @property
    def code(self) -> str:
        """Python that reproduces what is on screen, run beside the file."""
        shown = self._session.shown
        return f"{shown.outcome.code(shown.site)}\n{shown.opening_code}" if shown else ""

    @property
    def text(self) -> str:
        """The words on the page, apart from its pictures and its working."""
        return Controls(self.page).text

    def load(self, name: str, content: bytes | None) -> None:
        """Start afresh with a file. The content is None if it was too large to send."""
        self._session = Session(name, content)
        try:
            self._progress("Reading the file", None)
            self._session.read()
        finally:
            self._draw()

    def press(self, label: str) -> None:
        """Press the button, or pick the answer, with this label."""
        self._act(*Controls(self.page).pressed(label))

    def set(self, label: str, text: str) -> None:
        """Type in the box with this label, or pick these words from its menu."""
        self._act(*Controls(self.page).changed(label, text))

    def download(self, name: str) -> tuple[str, bytes]:
        """The file name and content of the "report", the "forecast", the "figures" or the "notebook"."""
        session = self._session
        if session.shown is None or session.old:
            raise DataError("There are no results for these settings yet. Press Analyse.")
        download = DOWNLOADS[one_of("download", name, DOWNLOADS)]
        with quiet():
            return download.name(session), download.make(session, session.shown, self._progress)

    def _act(self, action: str, *given: object) -> None:
        """Do what a control asks, and redraw the page whatever happens. `markup.act` says what is given."""
        session = self._session
        actions: dict[str, Callable[..., None]] = {
            "example": self._load_example,
            "answer": session.answer,
            "undo": session.undo,
            "set": session.set,
            "target": lambda name: session.choose(target=name),
            "sites": lambda way: session.choose(scope=steps.scope_of(way)),
            "driver": session.toggle_driver,
            "analyse": lambda: session.analyse(self._progress),
            "show": session.show,
            "open": session.open,
        }
        try:
            actions[action](*given)
        finally:
            self._draw()

    def _load_example(self, label: str) -> None:
        name = steps.EXAMPLES[label]
        self.load(name, files("edmviz.data").joinpath(name).read_bytes())

    def _draw(self) -> None:
        session = self._session
        series = self._series_edition.of(session.table, session.target, session.scope.site)
        results = self._results_edition.of(self.result)
        self.page = (
            steps.file_step(session) + steps.series_step(session, series) + answer.results(session, results)
        )

    def _progress(self, doing: str, share: float | None) -> None:
        self.send({"doing": doing, "share": share})

    def _receive(self, _: object, message: dict[str, Any], buffers: list[memoryview]) -> None:
        """Every request is answered, with its ticket, so that the browser never waits for ever."""
        if message.get("plotly"):
            self.send({"plotly": True}, [zipped_plotly()])
            return
        reply: dict[str, Any] = {"ticket": message.get("ticket")}
        attached: list[bytes] = []
        try:
            if "file" in message:
                self.load(str(message["file"]), None if message.get("large") else b"".join(buffers))
            elif "act" in message:
                self._act(*message["act"])
            elif "piece" in message:
                made = pieces.make(message["piece"], self._session)
                reply |= {"figure": plotly.figure(made)} if isinstance(made, Scene) else {"html": made}
            elif "download" in message:
                reply["name"], content = self.download(message["download"])
                attached.append(content)
        except DataError as error:
            reply["fault"] = self._session.say(error)
        except Exception as error:
            reply["fault"] = FAULT.format(type(error).__name__, error)
            raise
        finally:
            self.send(reply, attached)

    def _ipython_display_(self) -> None:
        """The widget, then a note that shows only where the widget cannot, as in a saved notebook."""
        display({VIEW: self._repr_mimebundle_()[VIEW]}, raw=True)
        display({"text/plain": repr(self), "text/html": STAND_IN}, raw=True)

    def __repr__(self) -> str:
        return "<Workbench: run this cell to upload a file and analyse it>"
