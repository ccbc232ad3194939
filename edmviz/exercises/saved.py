"""Let a lesson teach from its saved results when its data have not been downloaded."""

import json
from collections.abc import Callable
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import HTML, display

from edmviz import course
from edmviz.basics.errors import DataError
from edmviz.basics.text import escape
from edmviz.show import theme

from .question import card

ABSENT = (
    "Until then, carry on: the cells below will show the results that were saved with the lesson. "
    "Once you have the data, run this cell again."
)
SAVED = "<small>A saved result, since the data are not on this computer.</small>"


def code_after_need(lesson: str) -> list[dict[str, Any]]:
    """The lesson's cells that rest on its data: all after `need`, but for the questions and the tasks."""
    notebook = json.loads((course.folder() / f"{lesson}.ipynb").read_text(encoding="utf-8"))
    code = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    cells = [cell | {"source": "".join(cell["source"])} for cell in code]
    start = next(i for i, cell in enumerate(cells) if f'need("{lesson}"' in cell["source"])
    return [cell for cell in cells[start + 1 :] if "exercises." not in cell["source"]]


def show(lesson: str, place: int) -> None:
    """Display what a cell displayed when the lesson was saved."""
    outputs = code_after_need(lesson)[place]["outputs"]
    for output in outputs:
        if output["output_type"] == "stream":
            print("".join(output["text"]), end="")
        else:
            data = {kind: "".join(content) for kind, content in output["data"].items()}
            display(data, metadata=output["metadata"], raw=True)
    if outputs:
        display(HTML(SAVED))


class Replay:
    """Swaps each unedited cell of a lesson, as it is run, for one that shows its saved result."""

    def __init__(self, lesson: str) -> None:
        self.lesson = lesson
        self.sources = [cell["source"].strip() for cell in code_after_need(lesson)]

    def __call__(self, lines: list[str]) -> list[str]:
        source = "".join(lines).strip()
        if source not in self.sources:
            return lines
        return [f"import {__name__}\n", f"{__name__}.show({self.lesson!r}, {self.sources.index(source)})\n"]


def need(lesson: str, *loaders: Callable[[], object]) -> None:
    """Fetch a lesson's data. If that fails, say how to get them, and go on with the lesson's saved results."""
    shell = get_ipython()
    if shell is None:
        return
    swaps = shell.input_transformers_cleanup
    swaps[:] = [each for each in swaps if not isinstance(each, Replay)]
    try:
        for load in loaders:
            load()
    except DataError as error:
        swaps.append(Replay(lesson))
        display(HTML(card(f"<p>{escape(str(error))}</p><p>{ABSENT}</p>", theme.GOLD)))
