"""The rest of the page: the forecast and the verdict, the downloads, the story, and the working."""

import pandas as pd

from edmviz.basics.result import as_text, html_table
from edmviz.basics.text import escape, when

from .downloads import DOWNLOADS
from .forecasts import coverage, finding_and_record, forecast_text, how_far_to_trust, short_finding
from .markup import act, button, div, fold, items, labelled, named, only_if, paragraph, piece, section
from .session import OnShow, Session

MOST_TILES = 4  # A longer forecast is a table.
MOST_OPEN_ROWS = 12
WORKING = {
    "Held-out skill": "how the forecasts did on values they had not seen",
    "Check-up": "gaps, trend, season and skew",
    "Choosing E": "how many past values matter",
    "Nonlinearity": "whether the rule changes with the state",
    "Drivers": "whether another column helps",
}


def results(session: Session, edition: int) -> str:
    """Everything that follows from an analysis, if there has been one."""
    shown = session.shown
    if shown is None:
        return ""
    story = piece("story", edition, "Folding your series into its shape")
    if site := shown.story_site:
        story = paragraph(f"This is the series at {site}.", "wb-scope") + story
    parts = [
        section("The answer", _scope(session, shown) + _card(session, shown, edition), "wb-answer", number=4),
        section("Take it with you", _downloads(enabled=not session.old)),
        section("The story of your series", story),
        section("The working", _working(shown, edition)),
    ]
    if not session.old:
        return div("wb-results", div("", *parts, key="all"), key="results")
    said = "<span><b>These results are old.</b> A setting has changed since they were made.</span>"
    again = button("Analyse again", act("analyse"), "wb-primary", enabled=session.table is not None)
    warning = div("wb-stale", said, again, key="stale", role="status")
    return div("wb-results", warning, div("wb-old", *parts, key="all"), key="results")


def _scope(session: Session, shown: OnShow) -> str:
    """Which sites were analysed, which were not, and a tab for each if they were analysed apart."""
    outcome = shown.outcome
    said = paragraph(outcome.summary, "wb-scope")
    if outcome.failures:
        said += div("wb-notes", items(outcome.left_out(session.say)), key="left out")
    if outcome.recipe.scope.each:
        said += _tabs(shown)
    return said


def _card(session: Session, shown: OnShow, edition: int) -> str:
    """The forecast, the verdict and the picture."""
    result = shown.result
    title = f"Forecast of {result.settings['target']}"
    if shown.site:
        title += f" at {shown.site}"
    finding, record = finding_and_record(result)
    look = "wb-verdict wb-win" if result.favours_edm else "wb-verdict"
    parts = [
        f'<h3 class="wb-title">{escape(title)}</h3>',
        _numbers(result.forecast, coverage(result)),
        div(look, f"<h3>{escape(finding)}</h3>", paragraph(record)),
        piece("forecast", edition, "Drawing the forecast", "wb-picture"),
        paragraph(how_far_to_trust(result), "wb-quiet"),
    ]
    notes = [session.say(note) for note in result.notes]
    if any(notes):
        parts.append(div("wb-notes", "<h3>Before you rely on it</h3>", items(notes)))
    return div("wb-card", *parts, key="card")


def _numbers(forecast: pd.DataFrame, level: str) -> str:
    """The forecast: a tile for each time, or a table of several sites."""
    cells = forecast_text(forecast)
    if forecast.index.nlevels > 1:
        return _site_table(cells, level)
    tiles = [
        f'<div class="wb-tile"><span>{escape(time)}</span><b>{predicted}</b>'
        f"<small>{level} interval <span>{lower} to {upper}</span></small></div>"
        for time, predicted, lower, upper in cells.itertuples()
    ]
    if len(tiles) <= MOST_TILES:
        return div("wb-tiles", *tiles)
    whole = fold(f"All {len(tiles)} steps", html_table(cells, "time"))
    return div("wb-tiles", *tiles[: MOST_TILES - 1]) + whole


def _site_table(cells: pd.DataFrame, level: str) -> str:
    """A row for each site, and a column for each step."""
    sites = list(cells.groupby(level=0, sort=False, observed=True))
    times = {tuple(steps.index.get_level_values(-1)) for _, steps in sites}
    shared, rows = len(times) == 1, []
    if shared:  # Otherwise each cell names its own time.
        headings = "".join(f'<th scope="col">{escape(time)}</th>' for time in times.pop())
        rows.append(f"<tr><td></td>{headings}</tr>")
    for site, steps in sites:
        line = ""
        for (_, time), predicted, lower, upper in steps.itertuples():
            date = "" if shared else f"<small>{escape(time)}</small>"
            line += f"<td>{date}<b>{predicted}</b><small>{lower} to {upper}</small></td>"
        rows.append(f'<tr><th scope="row">{escape(site)}</th>{line}</tr>')
    kind, said = "", f"Under each forecast is its {level} interval."
    if len(sites) > MOST_OPEN_ROWS:
        kind, said = "wb-long", f"{said} Scroll the table to see all {len(sites)} sites."
    table = f'<div class="wb-sites {kind}" tabindex="0"><table>{"".join(rows)}</table></div>'
    return table + paragraph(said, "wb-quiet")


def _tabs(shown: OnShow) -> str:
    """Each site's next value and verdict. Pressing one puts it on show."""
    tabs = []
    for site, result in shown.outcome.results.items():
        time, predicted, *_ = next(as_text(result.forecast).itertuples())
        pressed = "true" if site == shown.site else "false"
        tabs.append(
            f'<button type="button" class="wb-tab" {act("show", site)} {named(site)} aria-pressed="{pressed}">'
            f"<b>{escape(site)}</b><span>{predicted} in {escape(time)}</span>"
            f"<small>{escape(short_finding(result))}</small></button>"
        )
    return div("wb-tabs", *tabs, key="tabs")


def _downloads(enabled: bool) -> str:
    buttons = [
        f'<button type="button" class="wb-download" data-download="{name}" aria-label="Download the {name}"'
        f"{only_if(not enabled, 'disabled')}><b>Download the {name}</b><small>{each.about}</small></button>"
        for name, each in DOWNLOADS.items()
    ]
    return div("wb-downloads", *buttons)


def _working(shown: OnShow, edition: int) -> str:
    folds = ""
    for name, hint in WORKING.items():
        folds += fold(name, piece(name, edition, "Drawing", "wb-working"), hint)
    folds += fold("Open a prediction", _prediction(shown, edition), "one forecast, step by step")
    methods = piece("methods", edition, "Writing", "wb-working")
    return folds + fold("Methods", methods, "a paragraph to adapt for a paper")


def _prediction(shown: OnShow, edition: int) -> str:
    """One prediction's working, under the controls that choose it."""
    times = shown.times
    place, last = shown.focal % len(times), len(times) - 1
    slider = f'<input type="range" {act("open")} min="0" max="{last}" value="{place}">'
    chosen = labelled("The prediction made from", slider) + f"<b>{escape(when(times[place]))}</b>"
    earlier = button("Earlier", act("open", place - 1), enabled=place > 0)
    later = button("Later", act("open", place + 1), enabled=place < last)
    working = piece("prediction", f"{edition}.{place}", "Drawing", "wb-working")
    return div("wb-slider", chosen, earlier, later) + working
