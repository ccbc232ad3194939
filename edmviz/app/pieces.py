"""The slow or large parts of the page, which are made only when the browser asks for them."""

import re
from dataclasses import replace

import pandas as pd

from edmviz.basics.errors import DataError, quiet
from edmviz.basics.references import cited_in
from edmviz.basics.result import prose
from edmviz.basics.text import when
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.sites import ACROSS, MOST_OPEN, tiled
from edmviz.show.topics.analysis.picture import overview
from edmviz.show.topics.attractor.series_picture import series
from edmviz.show.verbs import animate, explain
from edmviz.studies.analysis import Analysis

from .markup import div, paragraph
from .methods import methods
from .sections import SECTIONS
from .session import OnShow, Session
from .sites import by_site


def make(name: str, session: Session) -> Scene | str:
    """A picture, or some HTML. One that cannot be made says why."""
    try:
        with quiet():
            if name == "series":
                return "" if session.table is None else series_of(session)
            return "" if session.shown is None else _of_result(name, session.shown)
    except DataError as error:
        return paragraph(session.say(error), "wb-quiet")


def series_of(session: Session) -> Scene:
    """The chosen column, at the chosen sites."""
    try:
        return series(session.series())
    except DataError:  # The times repeat or are uneven, or the values never change.
        return _samples(session)


def _samples(session: Session) -> Scene:
    """The chosen column as dots at their own times, which need not be fit for an analysis."""
    table = session.series()
    times, label = _as_numbers(table.index)
    table = table.set_axis(times.astype(float))
    across, panels = Axis(label, limits(table.index, pad=0.02)), []
    sites = by_site(table) or {"": table}
    for name, rows in list(sites.items())[:MOST_OPEN]:
        values = rows[session.target].to_numpy(float)
        dots = Mark("points", "data", rows.index.to_numpy(), values, label="")
        panels.append(Panel(name, across, Axis(str(session.target), limits(values)), [dots], heading=name))
    height = 250 if len(panels) == 1 else 165
    return Scene(tiled(panels), alt=f"{session.target} against {label}.", columns=ACROSS, height=height)


def _as_numbers(times: pd.Index) -> tuple[pd.Index, str]:
    """Times as places along an axis, and its label. Dates become years or, for a short series, days."""
    if isinstance(times, pd.PeriodIndex):
        times = times.to_timestamp()
    if not isinstance(times, pd.DatetimeIndex):
        return times, str(times.name or "time")
    days = (times - times.min()) / pd.Timedelta(1, "D")
    if days.max() > 3 * 365:
        return times.year + (times.day_of_year - 1) / 365.25, "year"
    return days, f"days since {when(times.min())}"


def _forecast(result: Analysis) -> Scene:
    """The picture of the forecast. A legend fits any screen, and the page gives the numbers just above."""
    scene, panels = overview(result), []
    for panel in scene.panels:
        title = panel.title if len(scene.panels) > 1 else ""  # Several titles name the sites.
        marks = [replace(mark, in_legend=True) for mark in panel.marks]
        panels.append(replace(panel, title=title, marks=marks))
    return replace(scene, panels=panels)


def _story(shown: OnShow) -> str:
    """The series in its own units, on a log scale if the analysis chose one."""
    table, options = shown.outcome.table, shown.outcome.recipe.options
    values = by_site(table).get(shown.story_site, table)[options["target"]]
    logged = "log" in str(shown.result.settings["transform"]) and values.min() > 0
    return animate(values, transform="log" if logged else None, step=options.get("step"))._repr_html_()


def _of_result(name: str, shown: OnShow) -> Scene | str:
    if name == "forecast":
        return _forecast(shown.result)
    if name == "story":
        return _story(shown)
    if name == "prediction":
        return _framed(explain(shown.result, shown.times[shown.focal])._repr_html_())
    if name == "methods":
        said = methods(shown.result)
        return prose(said) + div("wb-quiet", prose(*cited_in(said)))
    return _framed(SECTIONS[name](shown.result))


def _framed(markup: str) -> str:
    """Each picture in a frame of its own, in which a narrow screen can slide it."""
    return re.sub("<img [^>]*>", r'<div class="wb-frame">\g<0></div>', markup)
