"""The top of the page: the file, the series, and the settings."""

from edmviz.basics.text import escape, when
from edmviz.basics.unclear import Unclear

from .fields import READING
from .markup import act, button, div, fold, items, menu, named, only_if, paragraph, piece, section, setting
from .questions import answers, first_rows, question
from .session import MOST_BYTES, Session
from .sites import Scope, number_columns

EXAMPLES = {"Canada lynx": "lynx.csv", "Sunspots": "sunspots.csv", "El Niño": "el_nino.csv"}
POOLED, EACH, ONE = "pooled", "each", "site "  # The values of the menu of sites.
ICON = (
    '<svg class="wb-icon" viewBox="0 0 132 56" aria-hidden="true"><path class="wb-fan" d="M92 30L130 6V44Z"/>'
    '<path class="wb-past" d="M3 42L14 34L24 9L34 38L44 48L54 36L64 13L74 41L83 46L92 30"/>'
    '<path class="wb-future" d="M92 30L104 19L116 30L128 24"/></svg>'
)


def file_step(session: Session) -> str:
    """Where a file is dropped or chosen, and what is to be settled about it."""
    if session.name:
        about = f"<div><b>{escape(session.name)}</b><small>{escape(_extent(session))}</small></div>"
        body = div("wb-drop wb-filled", about, _chooser("Choose another file"))
    else:
        needs = f"It needs a column of times, and at least 20 values. Up to {MOST_BYTES // 10**6} MB."
        invitation = f"{ICON}<b>Drop a CSV or Excel file here</b><small>{needs}</small>"
        body = div("wb-drop", invitation, _chooser("Choose a file", "wb-primary"))
    examples = [button(label, act("example", label), "wb-chip") for label in EXAMPLES]
    body += div("wb-examples", "<span>Or try an example</span>", *examples)
    if session.table is None:
        body += answers(session) + question(session)
        if session.content is not None:
            body += _reading_options(session)
    return section("Your file", body, number=1)


def _chooser(words: str, kind: str = "") -> str:
    chooser = f'<input type="file" aria-label="Your file" data-limit="{MOST_BYTES}">'
    return f'<label class="wb-button {kind}" data-key="chooser">{words}{chooser}</label>'


def _extent(session: Session) -> str:
    table = session.table
    if table is None:
        return "Not read yet" if isinstance(session.problem, Unclear) else "Not read"
    facts = [f"{len(table):,} {'row' if len(table) == 1 else 'rows'}"]
    facts.append(f"{when(table.index.min())} to {when(table.index.max())}")
    if len(session.sites) > 1:
        facts.append(f"{len(session.sites):,} sites")
    return " · ".join(facts)


def series_step(session: Session, edition: int) -> str:
    """The series as it was read, and what to forecast."""
    table = session.table
    if table is None:
        return ""
    picture = piece("series", edition, "Drawing your series", "wb-picture")
    assumed = [session.say(note) for note in table.attrs["assumed"]]
    body = div("wb-card", picture, _assumed(assumed)) + answers(session)
    body += fold("The first rows", first_rows(table), "as they were read") + _reading_options(session)
    columns = number_columns(table)
    settings = question(session) + _main_settings(session, columns) + _more_settings(session, columns)
    return section("Your series", body, number=2) + section("What to forecast", settings, number=3)


def _assumed(notes: list[str]) -> str:
    if not any(notes):
        return paragraph("Nothing had to be assumed in reading the file.", "wb-assumed")
    return div("wb-assumed", "<h3>What was assumed</h3>", items(notes))


def _main_settings(session: Session, columns: list[str]) -> str:
    targets = {name: name for name in columns}
    controls = menu("Column to forecast", act("target"), targets, str(session.target))
    if len(session.sites) > 1:
        ways = {POOLED: f"All {len(session.sites)} pooled", EACH: "Each on its own"}
        ways |= {ONE + name: f"Only {name}" for name in session.sites}
        controls += menu("Sites", act("sites"), ways, _way(session.scope))
    controls += setting("steps", session.settings["steps"])
    controls += button("Analyse", act("analyse"), "wb-primary wb-go")
    return div("wb-controls", controls, key="controls")


def _more_settings(session: Session, columns: list[str]) -> str:
    fields = [setting(name, value) for name, value in session.settings.items() if name != "steps"]
    body = div("wb-fields", *fields) + _drivers(session, columns)
    return fold("More settings", body, "drivers, interval, transform, season")


def _way(scope: Scope) -> str:
    if scope.site is not None:
        return ONE + scope.site
    return EACH if scope.each else POOLED


def scope_of(way: str) -> Scope:
    """What a value of the menu of sites stands for."""
    return Scope(way.removeprefix(ONE)) if way.startswith(ONE) else Scope(each=way == EACH)


def _drivers(session: Session, columns: list[str]) -> str:
    boxes = ""
    for name in columns:
        if name != session.target:
            box = f'<input type="checkbox" {act("driver", name)} {named(name)}{only_if(name in session.drivers, "checked")}>'
            boxes += f'<label class="wb-button wb-chip">{box}{escape(name)}</label>'
    legend = "Possible drivers <small>One is used only if it helps by more than chance.</small>"
    return f'<fieldset class="wb-drivers"><legend>{legend}</legend>{boxes}</fieldset>' if boxes else ""


def _reading_options(session: Session) -> str:
    """Folded away, unless the problem in hand names one of them."""
    recipe = session.recipe
    values = recipe.reading | recipe.binning | recipe.options
    fields = [setting(name, values.get(name)) for name in READING]
    advice = "What you leave empty is worked out from the file. Put a semicolon between items."
    body = paragraph(advice, "wb-quiet") + div("wb-fields", *fields)
    trouble = session.say(session.problem or "")
    needed = any(f"“{each.label}”" in trouble for each in READING.values())
    return fold("Reading options", body, "if the file was misread", opened=needed)
