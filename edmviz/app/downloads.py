"""What can be taken away from the workbench: the report, the forecast, the figures and a notebook."""

import json
import re
from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from . import figures, report
from .forecasts import forecast_csv
from .recipe import Progress
from .session import OnShow, Session
from .sites import file_name

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def _report(session: Session, shown: OnShow, progress: Progress) -> bytes:
    progress("Writing the report", None)
    origin = shown.outcome.origin(session.say)
    answers = [f"You answered: {answer.label}." for answer in session.answers]
    return report.page(shown.outcome.reported, origin._replace(assumed=[*origin.assumed, *answers])).encode()


def _forecast(session: Session, shown: OnShow, progress: Progress) -> bytes:
    return forecast_csv(shown.outcome.reported)


def _notebook(session: Session, shown: OnShow, progress: Progress) -> bytes:
    recipe, scope = shown.outcome.recipe, shown.outcome.origin(session.say).scope
    analysis = recipe.analysis_code(shown.outcome.table)
    opening = (
        f"# Forecast of {_literally(recipe.options['target'])}\n\n"
        f"This notebook repeats an analysis made in the edmviz workbench. Put it in the same folder as "
        f"{_literally(recipe.file)}, open it in JupyterLab, and choose **Run All Cells** from the Run menu. "
        "It needs nothing else but edmviz."
    )
    cells = [_prose(opening), _prose("## Read the file"), _code(f"{recipe.reading_code()}\ndata")]
    cells.append(_prose(f"## Analyse it\n\n{_literally(scope)}".strip()))
    if recipe.scope.each:
        cells.append(_code(analysis))
        cells.append(_code("for site, result in results.items():\n    print(site)\n    display(result)"))
        cells.append(_prose("To look at another site, change the name."))
        cells.append(_code(f"result = results[{shown.site!r}]"))
    else:
        cells.append(_code(f"{analysis}\nresult"))
    cells += [_prose("## Draw the forecast"), _code("edm.plot(result)")]
    cells += [_prose("## Open a prediction"), _code(shown.opening_code)]
    cells = [cell | {"id": f"cell-{number}"} for number, cell in enumerate(cells)]
    notebook = {"cells": cells, "metadata": {"kernelspec": KERNEL}, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode()


def _prose(source: str) -> dict[str, object]:
    return {"cell_type": "markdown", "metadata": {}, "source": source}


def _code(source: str) -> dict[str, object]:
    return {"cell_type": "code", "metadata": {}, "source": source, "execution_count": None, "outputs": []}


def _literally(text: str) -> str:
    """Text that neither Markdown nor MathJax will interpret."""
    text = re.sub(r"[<>&*_`\[\]#|~$\\]", lambda found: f"&#{ord(found[0])};", " ".join(text.split()))
    return re.sub("&#36;|&#92;", r"<span>\g<0></span>", text)


class Download(NamedTuple):
    """What it holds, how its name ends, and what makes it."""

    about: str
    ending: str
    make: Callable[[Session, OnShow, Progress], bytes]

    def name(self, session: Session) -> str:
        """After the data file, and the site if only one was analysed."""
        parts = [PurePath(session.name).stem, session.scope.site]
        return "-".join([*(file_name(part) for part in parts if part), self.ending])


DOWNLOADS = {
    "report": Download("One page to read, print or send", "report.html", _report),
    "forecast": Download("A table for a spreadsheet", "forecast.csv", _forecast),
    "figures": Download("PDF, SVG and PNG, sized for a journal", "figures.zip", figures.archive),
    "notebook": Download("Repeats all this, beside your file", "notebook.ipynb", _notebook),
}
