"""What the user has told the reader, and what the reader says and asks in return."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from edmviz.basics.checks import one_of, several, whole
from edmviz.basics.errors import DataError, listing
from edmviz.basics.unclear import Choice, Unclear

from .cells import Column, Row, tidy

SHOWN = 6  # Lines of the file, beside a question.
NOTES, TOTALS = "titles or notes", "totals"  # Why a line is left out.
# The ways of writing a time that say what its second number is, as in 2001-02.
SECOND_NUMBER = ("year-quarter", "year-month", "year-week", "year-day", "split-year")
TIME_AS = ("year-month-day", *SECOND_NUMBER, "number", "year-ending")


@dataclass(frozen=True)
class Told:
    """What the user has said about the columns and the times, as in `read_table`; and the notes to add to."""

    time: str | Sequence[str] | Literal[False] | None = None
    group: str | Sequence[str] | Literal[False] | None = None
    columns: Sequence[str] | None = None
    dayfirst: bool | None = None
    time_as: str | None = None
    century: int | None = None
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        one_of("dayfirst setting", self.dayfirst, [None, True, False])
        one_of("way to write the time called", self.time_as, [None, *TIME_AS])
        if self.century is not None and whole("century", self.century, 0, 2100) % 100:
            raise DataError(f"century is a year such as 1900 or 2000; got {self.century!r}.")

    def is_group(self, column: Column) -> bool:
        """Whether the user has named it as a group."""
        return column.name.lower() in lowered(self.group)


def lowered(names: object) -> set[str]:
    """The names that the user gave, fit to compare with a heading in lower case."""
    return {tidy(str(name)).lower() for name in several(names) if name is not False}


def as_option(columns: list[Column]) -> str | list[str] | None:
    """Columns as `group=` and `time=` take them."""
    names = [column.name for column in columns]
    return names if len(names) > 1 else next(iter(names), None)


def named(columns: Iterable[Column], most: int = 6) -> str:
    """The names of some columns, for a message."""
    return listing((repr(column.name) for column in columns), most)


def quoted(cells: Iterable[str]) -> str:
    """Some cells, for a message."""
    return listing(repr(cell[:40]) for cell in cells)


def note_left_out(why: str, lines: Collection[int], notes: list[str]) -> None:
    """Say which lines were left out, if any were."""
    if lines:
        notes.append(f"Left out as {why}: line {listing(sorted(lines))}.")


def note_timeless(columns: list[Column], notes: list[str]) -> None:
    """Say which columns had no place in a table that was turned, if any."""
    if columns:
        notes.append(f"Left out, as belonging to no one time: column {named(columns)}.")


def ask(column: Column, i: int, doubt: str, *choices: Choice) -> Unclear:
    """The question about a cell that could mean two things."""
    return Unclear(f"{column.at(i)} {doubt}.", list(choices), [column.lines[i]])


def leave_out(cause: str, lines: list[int], rows: dict[int, list[str]] | None = None) -> Unclear:
    """The question for lines that cannot be used."""
    label = f"Leave out line {lines[0]}" if len(lines) == 1 else f"Leave out these {len(lines)} lines"
    return Unclear(cause, [Choice(label, {"skip": lines})], lines, rows or {})


def completed(asked: Unclear, rows: list[Row], heading: list[int], given: dict[str, list[Any]]) -> Unclear:
    """A question gains the rows concerned, and its lists gain what was already given, so no answer undoes another."""
    choices = []
    for choice in asked.choices:
        lists = given.keys() & choice.options.keys()
        whole_lists = {name: list(dict.fromkeys([*given[name], *choice.options[name]])) for name in lists}
        choices.append(replace(choice, options=choice.options | whole_lists))
    lines = list(dict.fromkeys(asked.lines))
    first_few = [row.line for row in rows if row.line > max(heading, default=0)]
    wanted = {*heading, *(lines or first_few)[:SHOWN]}
    shown = {row.line: [*map(str, row.cells[:100])] for row in rows if row.line in wanted}
    return Unclear(asked.cause, choices, lines, asked.rows or shown)
