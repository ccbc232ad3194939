"""An analysis's forecast and verdict, as words, as a table of text and as CSV."""

import csv
import io
from collections.abc import Mapping
from decimal import Decimal

import pandas as pd

from edmviz.basics.result import as_text
from edmviz.basics.text import fixed, when
from edmviz.studies.analysis import Analysis

Results = Analysis | Mapping[str, Analysis]  # One analysis, or one for each site, by its name.


def coverage(result: Analysis) -> str:
    """That of its intervals: "90%"."""
    return f"{100 * result.settings['level']:g}%"


def how_far_to_trust(result: Analysis) -> str:
    """What the intervals mean, and how the forecasts have done so far."""
    promise = (
        f"If the future is like the past, {coverage(result)} of such intervals will hold the true value."
    )
    return f"{promise} {result.track_record}"


def finding_and_record(result: Analysis) -> tuple[str, str]:
    """The verdict's first sentence, and the rest."""
    finding, _, record = result.verdict.partition(". ")
    return f"{finding}.", record


def short_finding(result: Analysis) -> str:
    """The finding, to stand beside a site's name."""
    return result.verdict.partition(" here. ")[0]


def forecast_text(forecast: pd.DataFrame) -> pd.DataFrame:
    """A forecast as text. A limit near zero has no more decimals than the rest of its row: 0, and not 0.000559."""
    cells = as_text(forecast)
    for limit, other in (("lower", "upper"), ("upper", "lower")):
        places = cells[["predicted", other]].map(_decimals).max(axis=1)
        cells[limit] = list(map(_no_finer, forecast[limit], cells[limit], places))
    return cells


def _decimals(text: str) -> int:
    if not text[-1].isdigit():
        return 0
    number = Decimal(text.replace("−", "-").replace(",", ""))
    return -int(number.as_tuple().exponent)


def _no_finer(value: float, text: str, places: int) -> str:
    """A value's text, rounded to `places` decimals if it has two more than that."""
    if _decimals(text) <= places + 1:
        return text
    places = max(places, 0)
    return fixed(value, places) if round(value, places) else "0"


def headings(result: Analysis) -> list[str]:
    """The names of a forecast's index: its time, after its site if sites were pooled."""
    return [str(name or "time") for name in result.forecast.index.names]


def forecast_csv(results: Results) -> bytes:
    """The forecast for a spreadsheet."""
    columns = ["series", "predicted", "lower", "upper"]
    rows: list[list[object]]
    if isinstance(results, Analysis):
        rows = [[*headings(results), *columns], *_rows(results)]
    else:
        rows = [["site", *headings(next(iter(results.values()))), *columns]]
        for site, result in results.items():
            rows += [[site, *row] for row in _rows(result)]
    out = io.StringIO()
    csv.writer(out).writerows(map(_cell, row) for row in rows)
    return out.getvalue().encode("utf-8-sig")  # The mark tells Excel that it is UTF-8.


def _rows(result: Analysis) -> list[list[object]]:
    target, rows = str(result.settings["target"]), []
    for index, *values in result.forecast.itertuples():
        site_and_time = index if isinstance(index, tuple) else [index]
        rows.append([*site_and_time, target, *values])
    return rows


def _cell(value: object) -> float | str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if isinstance(value, int | float):
        return value
    text = when(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
