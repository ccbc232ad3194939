"""An analysis as one self-contained web page, with its forecast as CSV beside it."""

import html
import platform
import re
from collections.abc import Mapping
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from edmviz.basics.errors import DataError
from edmviz.basics.files import OVERWRITE, check_writable, path_of, write_all
from edmviz.basics.references import cited_in
from edmviz.basics.result import NOTE, html_table, prose
from edmviz.basics.text import apart, escape, when
from edmviz.basics.version import __version__
from edmviz.show.explanation import image
from edmviz.show.render import mpl, still
from edmviz.show.topics.analysis.picture import overview
from edmviz.show.verbs import explain
from edmviz.studies.analysis import Analysis

from . import forecasts
from .forecasts import Results, coverage, forecast_csv, forecast_text
from .methods import group_count, methods, settings_table
from .recipe import Origin
from .sections import SECTIONS, in_words

PHONE = 4.2  # Inches.
LISTING = "font-family:monospace;line-height:1.4;white-space:pre-wrap"
NO_FILE = Origin()  # That of an analysis made in Python.


def page(results: Results, origin: Origin = NO_FILE) -> str:
    """The report, of one analysis or of one for each site."""
    assumed, code, scope = origin
    if isinstance(results, Analysis):
        analyses = [results]
        if group_count(results) > 1 and "pooled" not in scope.lower():
            scope = f"{scope} {_pooling(results)}".strip()
        parts = [_answer(results, 2), _working(results, 2)]
    else:
        analyses = list(results.values())
        if not analyses:
            raise DataError("No site was analysed, so there is nothing to report. Choose at least one.")
        scope = scope or "Each site was analysed alone."
        parts = [_all_sites(results), *(_site(name, result) for name, result in results.items())]

    works = cited_in(" ".join(map(methods, analyses)))
    parts.append(_section("References", f'<div class="references">{prose(*works)}</div>'))
    if assumed:
        parts.append(_section("How the file was read", prose(*assumed)))
    if code:
        parts.append(_section("To repeat it", f'<pre style="{LISTING}">{html.escape(code)}</pre>'))
    title = f"Forecast of {analyses[0].settings['target']}"
    style = files("edmviz.app").joinpath("report.css").read_text(encoding="utf-8")
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{html.escape(title)}</title><style>{style}</style></head><body>"
        f"<header><h1>{escape(title)}</h1>{prose(scope)}</header>"
        f"<main>{''.join(parts)}</main><footer>{prose(_versions())}</footer></body></html>\n"
    )


def _section(title: str, body: str, level: int = 2) -> str:
    # A figure gets a frame of its own, in which a narrow screen can slide it.
    body = re.sub("<img style[^>]*>", r"<figure>\g<0></figure>", body)
    return f"\n<section><h{level}>{escape(title)}</h{level}>{body}</section>"


def _pooling(result: Analysis) -> str:
    return (
        f"The {group_count(result)} groups ({result.settings['group']}) were pooled: one analysis learned from "
        "them all, each on its own scale."
    )


def _answer(result: Analysis, level: int) -> str:
    """The next value and the verdict, then the forecast in full."""
    finding, record = forecasts.finding_and_record(result)
    lead = f'<div class="lead">{prose(_next_value(result))}</div>'
    verdict = f'<div class="verdict"><b>{escape(finding)}</b> {escape(record)}</div>'
    forecast = _section("Forecast", _for_a_phone(result) + forecast_in_full(result), level)
    return f'<div class="answer">{lead}{verdict}</div><div class="forecast">{forecast}</div>'


def _next_value(result: Analysis) -> str:
    """The first forecast, in a sentence. Pooled sites have no single one."""
    index = result.forecast.index
    if index.nlevels > 1 and len(index.unique(0)) > 1:
        return ""
    predicted, lower, upper = forecast_text(result.forecast.head(1)).iloc[0]
    return (
        f"The forecast of {result.settings['target']} for {when(index[0])} is {predicted}, with "
        f"{coverage(result)} limits of {lower} and {upper}."
    )


def forecast_in_full(result: Analysis) -> str:
    """Its picture, its table, and what to know before trusting it."""
    table = html_table(forecast_text(result.forecast), "time")
    said = [in_words(result, note) for note in result.notes]
    notes = "".join(f'<p style="{NOTE}"><b>Note:</b> {escape(note)}</p>' for note in said if note)
    return image(overview(result)) + table + prose(forecasts.how_far_to_trust(result)) + notes


def _for_a_phone(result: Analysis) -> str:
    """The forecast, drawn narrow. The style sheet shows it in place of the wide one."""
    scene = overview(result)
    source = still.address(mpl.figure(scene, size=(PHONE, None)).png())
    return f'<img class="phone" alt="{html.escape(scene.alt)}" src="{source}">'


def _working(result: Analysis, level: int) -> str:
    """The evidence for the verdict, and what a paper would need."""
    parts = {title: write(result) for title, write in SECTIONS.items()}
    if result.drivers is None:
        del parts["Drivers"]
    parts["How the first forecast was made"] = explain(result)._repr_html_()
    parts["Methods"] = prose(methods(result))
    parts["Settings"] = html_table(settings_table(result), "Setting")
    return "".join(_section(title, body, level) for title, body in parts.items())


def _site(name: str, result: Analysis) -> str:
    return f"\n<article><h2>{escape(name)}</h2>{_answer(result, 3)}{_working(result, 3)}</article>"


def _all_sites(results: Mapping[str, Analysis]) -> str:
    """One table, with each site's verdict above its forecasts."""
    first = next(iter(results.values()))
    head = "".join(f"<th>{escape(name)}</th>" for name in [*forecasts.headings(first), *first.forecast])
    body = "".join(_site_rows(site, result) for site, result in results.items())
    table = f'<table class="sites"><thead><tr>{head}</tr></thead>{body}</table>'
    said = f"Lower and upper are {coverage(first)} limits. Each site's pictures and working follow."
    return _section("Verdicts and forecasts", prose(said) + table)


def _site_rows(site: str, result: Analysis) -> str:
    own, rival = apart(result.fit.skill.mae, result.comparison["mae"].min())
    verdict = f"{forecasts.short_finding(result)}: its mean error was {own}, and the best rival's {rival}."
    if result.notes:
        verdict += " Read this site's notes."
    rows = [f'<th colspan="4" scope="rowgroup">{escape(site)} <span>{escape(verdict)}</span></th>']
    for cells in forecast_text(result.forecast).itertuples():
        rows.append("".join(f"<td>{escape(cell)}</td>" for cell in cells))
    return f"<tbody><tr>{'</tr><tr>'.join(rows)}</tr></tbody>"


def _versions() -> str:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas", "matplotlib"))
    return f"Made with edmviz {__version__}, Python {platform.python_version()}, {libraries}."


def destinations(path: str | Path, overwrite: bool, remedy: str = OVERWRITE) -> tuple[Path, Path]:
    """Where the page and its CSV go, once it is known that both may be written."""
    path = path_of(path)
    if path.suffix.lower() not in (".html", ".htm"):
        raise DataError(f"A report is a web page, so its name must end in .html; got {path.name!r}.")
    both = path, path.with_name(f"{path.stem}-forecast.csv")
    for each in both:
        check_writable(each, overwrite, remedy)
    return both


def save(
    results: Results, path: str | Path, origin: Origin = NO_FILE, *, overwrite: bool = False
) -> tuple[Path, Path]:
    """Write the report and its CSV, both or neither; return both paths."""
    page_path, csv_path = destinations(path, overwrite)
    text, forecast = page(results, origin), forecast_csv(results)
    write_all({csv_path: forecast, page_path: text.encode()}, overwrite=overwrite)
    return page_path, csv_path
