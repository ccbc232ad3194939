"""Questions about the file, on the page: each beside the rows concerned, and the answers so far."""

import re

import pandas as pd

from edmviz.basics.text import escape, when
from edmviz.basics.unclear import Unclear

from .markup import act, button, div, menu, paragraph
from .session import Session

MOST_BUTTONS = 5  # More choices than this go in a menu.
MOST_ROWS, MOST_COLUMNS, MOST_LETTERS = 8, 12, 40  # Of a glimpse of the file.
TIME = re.compile(r"\d[\w:-]*(?:\.\d+)?(?: \d\d:[\d:]+)?")  # As a message writes one.


def answers(session: Session) -> str:
    """What the reader has said about the file, each with a way to take it back."""
    lines = ""
    for place, answer in enumerate(session.answers):
        undo = button("Undo", act("undo", place), "wb-link", name=f"Undo: {answer.label}")
        lines += f"<li><span>{escape(answer.label)}</span>{undo}</li>"
    return div("wb-answers", f"<h3>Your answers</h3><ul>{lines}</ul>", key="answers") if lines else ""


def question(session: Session) -> str:
    """What stands in the way: a question with its choices and its rows, or a problem with its remedy."""
    problem = session.problem
    if problem is None:
        return ""
    if not isinstance(problem, Unclear):
        title = "This file could not be read" if session.table is None else "This needs putting right"
        said = f"<h3>{title}</h3>{paragraph(session.say(problem))}"
        return div("wb-problem", said, key="problem", role="alert")
    asked = f"<h3>A question about your file</h3>{paragraph(problem.cause)}"
    rows = _written_rows(problem) if problem.rows else _rows_named(problem, session.table)
    beside = div("wb-beside", rows, div("wb-choices", _choices(problem)))
    return div("wb-question", asked, beside, key="question", role="alert")


def _choices(asked: Unclear) -> str:
    labels = [choice.label for choice in asked.choices]
    if len(labels) > MOST_BUTTONS:
        return menu("Your answer", act("answer"), {"": "Choose…"} | {label: label for label in labels}, "")
    return "".join(button(label, act("answer", label), "wb-choice") for label in labels)


def _written_rows(asked: Unclear) -> str:
    """The lines concerned, as they stand in the file."""
    lines = sorted(asked.rows)[:MOST_ROWS]
    return _glimpse([_row(f"line {line}", asked.rows[line], line in asked.lines) for line in lines])


def _rows_named(asked: Unclear, table: pd.DataFrame | None) -> str:
    """The rows of the table whose times the question names, or else its first. Their lines are no longer known."""
    if table is None:
        return ""
    times = set(TIME.findall(re.sub(r"\(line .*?\)", "", asked.cause)))
    rows = table[[when(time) in times for time in table.index]]
    return first_rows(table) if rows.empty else first_rows(rows, concerned=True)


def first_rows(table: pd.DataFrame, concerned: bool = False) -> str:
    """The first rows of a table, with every digit that was read."""
    headings = [table.index.name or "time", *table.columns[:MOST_COLUMNS]]
    rows = [f"<tr>{''.join(f'<th>{escape(name)}</th>' for name in headings)}</tr>"]
    for time, *values in table.head(MOST_ROWS).itertuples(name=None):
        rows.append(_row(when(time), [_as_read(value) for value in values], concerned))
    return _glimpse(rows)


def _as_read(value: float | str) -> str:
    if pd.isna(value):
        return ""
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _row(heading: str, cells: list[str], concerned: bool) -> str:
    line = f'<th scope="row">{escape(heading)}</th>'
    for cell in cells[:MOST_COLUMNS]:
        short = cell if len(cell) <= MOST_LETTERS else f"{cell[:MOST_LETTERS]}…"
        line += f"<td>{escape(short)}</td>"
    return f'<tr class="{"wb-concerned" if concerned else ""}">{line}</tr>'


def _glimpse(rows: list[str]) -> str:
    return div("wb-rows", f"<table>{''.join(rows)}</table>")
