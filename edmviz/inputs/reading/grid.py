"""From a file's bytes to rows of cells."""

import csv
import os
import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise
from typing import Any, NamedTuple

from edmviz.basics.errors import DataError
from edmviz.basics.files import path_of
from edmviz.basics.unclear import Choice, Unclear

from .cells import Row, is_missing, is_number, is_value, mostly, tidy
from .encodings import decode
from .headings import are_units, names_time
from .limits import MOST_BYTES, MOST_CELLS, too_large
from .questions import NOTES, leave_out, note_left_out
from .workbook import rows_of_workbook, unsaved

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
ONE_COLUMN = "\0"  # A separator that no text holds.


class Grid(NamedTuple):
    """A file's non-empty rows, and what else it says about them."""

    rows: list[Row]
    sep: str = ""  # None in a workbook.
    fill: str = ""  # The number that it declares to mean missing.
    caution: str = ""  # A fault that may be the true cause of any later refusal.


def content_of(path: Any) -> bytes:
    """The bytes of a file, given by its name or already open."""
    if hasattr(path, "read"):
        if hasattr(path, "seekable") and path.seekable():
            path.seek(0)  # So that a second try, with other settings, sees it all.
        try:
            content = path.read(MOST_BYTES + 1)
        except UnicodeError:
            raise DataError(
                "The open file has the wrong encoding. Give read_table its name instead."
            ) from None
    elif not isinstance(path, str | os.PathLike):
        raise DataError(
            f"read_table takes a file's name; got a {type(path).__name__}. A DataFrame needs no reading."
        )
    else:
        try:
            with path_of(path).open("rb") as file:
                content = file.read(MOST_BYTES + 1)
        except OSError as error:
            raise DataError(
                f"Cannot open {path}: {error.strerror}. Check the name, and the folder it is in."
            ) from None
    if len(content) > MOST_BYTES:
        raise too_large(f"it is over {MOST_BYTES // 10**6} MB")
    return content.encode() if isinstance(content, str) else content


def grid_of(
    content: bytes,
    skip: Collection[int],
    notes: list[str],
    *,
    sheet: str | None,
    sep: str | None,
    encoding: str | None,
) -> Grid:
    """The cells of a workbook or a text file."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        rows = rows_of_workbook(content, sheet, notes)
        grid = Grid([row for row in rows if any(row.cells)], caution=unsaved(rows))
    else:
        grid = _text(decode(content, encoding, notes), sep, skip, notes)
    if not grid.rows:
        raise DataError(grid.caution or "The file is empty. Check that it is the right one, and was saved.")
    return grid


def _text(text: str, sep: str | None, skip: Collection[int], notes: list[str]) -> Grid:
    lines = re.split(r"\r+\n|[\r\n\x85\u2028]", text.rstrip("\x1a"))
    if declared := re.fullmatch(r'"?sep=(.)"?[\s,;]*', lines[0], re.IGNORECASE):
        lines[0] = ""
        sep = sep or declared[1]
    if sep is not None and (not isinstance(sep, str) or len(sep) != 1 or sep in '"\r\n'):
        raise DataError(f"The separator must be one character, such as ';' or ' '; got {sep!r}.")
    lines, fill = _without_noaa_frame(lines, notes)
    sep = sep or _separator(lines)
    cells = sum(len(line.split()) if sep == " " else line.count(sep) + 1 for line in lines)
    if cells > MOST_CELLS:
        raise too_large(f"it has {cells:,} cells")
    if sep not in (",", ONE_COLUMN):
        notes.append(f"Columns are separated by {SEPARATORS.get(sep, repr(sep))}.")
    if sep == " ":
        return Grid(_aligned(["" if n in skip else line for n, line in enumerate(lines, 1)]), sep, fill)
    return Grid(_split(lines, sep), sep, fill)


def _without_noaa_frame(lines: list[str], notes: list[str]) -> tuple[list[str], str]:
    """NOAA's indices: the first and last year, a line for each year, the fill value, and then remarks."""
    words = [re.findall(r"[^\s,;]+" if "." in line else r"[^\s;]+", line) for line in lines[:1000]]
    spans = [i for i, line in enumerate(lines[:10]) if re.fullmatch(r"\s*\d{4}[\s,;]+\d{4}[\s,;]*", line)]
    filled = [i for i, line in enumerate(words) if line]
    full = [i for i in filled if len(words[i]) == 13]  # As many as a year and its months.
    if not spans or not full or full[0] < spans[0] or full[0] != filled[filled.index(spans[0]) + 1]:
        return lines, ""
    start = end = full[0]
    while end < len(words) and len(words[end]) > 1 and re.fullmatch(r"\d{4}", words[end][0]):
        end += 1
    if end == start or any(i >= end and all(map(is_number, words[i])) for i in full):
        return lines, ""
    note_left_out(NOTES, [i + 1 for i in filled if not start <= i < end], notes)
    fill = ""
    if (after := [i for i in filled if i >= end]) and is_number(words[after[0]][0]):
        fill = words[after[0]][0]
        notes.append(f"Line {after[0] + 1} gives {fill} as the mark of a missing value.")
    return [""] * start + lines[start:end], fill


def _split(lines: list[str], sep: str, check: bool = True) -> list[Row]:
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=sep, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            swallowed = [later for cell in cells if "\n" in cell for later in cell.split("\n")[1:]]
            if check and any(sep in later and is_value(tidy(later.split(sep)[0])) for later in swallowed):
                raise csv.Error
            if any(cells := [*map(tidy, cells)]):
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error:
        if check:
            raise DataError(
                f"A quotation mark opens on line {line} and never closes. Remove or close it."
            ) from None
    return rows


def _separator(lines: list[str]) -> str:
    """The separator that leaves least of the text unreadable as numbers and dates."""
    lines = [line for line in lines[:2000] if line.strip()]
    start = len(lines) // 4  # Past any titles.
    sample = lines[start : start + 60]
    scores = {}
    for sep in SEPARATORS:
        rows = [row.cells for row in _split([line.strip(" ") for line in sample], sep, check=False)]
        if mostly([len(cells) > 1 for cells in rows if any(map(is_value, cells))]):
            words = [cell for cells in rows for cell in cells if not (is_value(cell) or is_missing(cell))]
            scores[sep] = sum(len(word.replace(" ", "")) for word in words)
    if not scores:
        _ask_separator(lines)
    if not scores or _is_one_column([tidy(line) for line in lines[:200]]):
        return ONE_COLUMN
    return min(scores, key=lambda sep: scores[sep] * (1.5 if sep == " " else 1))


def _ask_separator(lines: list[str]) -> None:
    """Offer a rare separator, if it alone turns the lines into numbers."""
    last = [tidy(line) for line in lines[-20:]]
    for sep in ":~^!@&\\/_":
        split = [line for line in last if not is_value(line) and sum(map(is_value, line.split(sep))) > 1]
        if 2 * len(split) > len(last):
            raise Unclear(
                f"No commas, semicolons, tabs or spaces divide lines such as {split[0][:40]!r} into numbers.",
                [Choice(f"Columns are separated by {sep!r}", {"sep": sep})],
            )


def _is_one_column(lines: list[str]) -> bool:
    """Whether lines such as 3,5 or 1 200 are single numbers. The header decides, or else a run of years."""
    found = [i for i, line in enumerate(lines) if is_number(line)]
    if not found or found[0] > len(lines) / 2 or found[-1] < len(lines) / 2 - 1:
        return False
    if not mostly([is_number(line) for line in lines[found[0] : found[-1] + 1] if not is_missing(line)]):
        return False
    headings = [cell.strip('" ') for line in lines[: found[0]] for cell in line.split(",") if "," in line]
    header = lines[max(found[0] - 1, 0)]
    spaced = " " in header and names_time(header.split()[0]) and all(" " in lines[i] for i in found)
    years = all(re.match(r"(1[6-9]|20)\d\d,", lines[i]) for i in found)
    return not (spaced or years or re.search(r"[,;|]", header) or any(map(names_time, headings)))


def _aligned(lines: list[str]) -> list[Row]:
    """Columns separated by spaces. Where names hold spaces or cells are blank, go by their alignment."""
    rows = _split([line.strip() for line in lines], " ")
    data = [row for row in rows if sum(map(is_value, row.cells)) * 2 >= len(row.cells)]
    if not data:
        return rows
    widths = Counter(len(row.cells) for row in data)
    above = [row for row in rows if row.line < data[0].line][-2:]
    if above and not (names_time(above[0].cells[0]) and are_units(above[-1].cells)):
        above = above[-1:]  # The heading alone, with no line of units.
    # R quotes its headings, and gives none to its row names.
    if len(widths) == 1 and all(len(row.cells) in widths or lines[row.line - 1][0] == '"' for row in above):
        return rows
    wide = [Row(row.line, [*map(tidy, re.split(r"\s{2,}", lines[row.line - 1].strip()))]) for row in rows]
    block = [row for row in wide if (above or data)[0].line <= row.line <= data[-1].line]
    if len({len(row.cells) for row in block}) == 1 and len(block[0].cells) > 1:
        return wide
    texts = [lines[row.line - 1] for row in block]
    starts = _starts(texts[: len(above)], texts[len(above) :])
    if len(starts) < max(widths):
        _check_even(above, data)
        return rows
    spans = list(pairwise([*starts, None]))
    cut = {row.line: [tidy(lines[row.line - 1][a:b]) for a, b in spans] for row in block}
    return [Row(line, cut.get(line, [" ".join(cells)])) for line, cells in rows]


def _check_even(header: list[Row], data: list[Row]) -> None:
    """Where columns are not aligned, only a last year that is still under way may lack some values."""
    widths = Counter(len(row.cells) for row in data)
    odd = [row for row in data if len(row.cells) != widths.most_common(1)[0][0]]
    under_way = odd == data[-1:] and max(widths) > max(12, len(odd[0].cells))
    if odd and not under_way:
        raise leave_out(
            f"Line {odd[0].line} has {len(odd[0].cells)} values, unlike the others, and spaces do not show which "
            "is missing. Write NA in the file's empty cells, or save it as CSV.",
            [row.line for row in odd],
            {row.line: row.cells for row in sorted([*header, data[0], *odd[:5]])},
        )


def _starts(header: list[str], body: list[str]) -> list[int]:
    """Where each aligned column begins. A word with nothing beneath it belongs to the heading beside it."""
    marks: dict[int, str] = {}  # "#" where the body has a letter, and "-" where only the header has.
    for mark, lines in (("-", header), ("#", body)):
        marks |= {i: mark for line in lines for i, letter in enumerate(line) if letter != " "}
    outline = "".join(marks.get(i, " ") for i in range(max(marks) + 1))
    return [found.start() for found in re.finditer(r"(-+ )*\S+( -+(?!\S))*", outline)]
