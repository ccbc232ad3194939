"""From a file's bytes to rows of cells."""

import codecs
import csv
import datetime
import io
import re
import warnings
import zipfile
from collections import Counter

import pandas as pd

from edmviz.basics.checks import one_of
from edmviz.basics.errors import DataError, listing

from .cells import Exact, Row, is_missing, is_number, is_value, tidy
from .headings import names_time

MOST_BYTES = 20_000_000
MOST_CELLS = 2_000_000
SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
ONE_COLUMN = "\0"  # A separator that no text holds.


def too_large(what: str) -> DataError:
    """The refusal of a file beyond the limits."""
    return DataError(
        f"The file is too large: {what}. The limits are {MOST_BYTES // 10**6} MB and {MOST_CELLS:,} cells. "
        "Save only the rows and columns you need, or load it with pandas."
    )


def rows_of(
    content: bytes, sheet: str | None, sep: str | None, encoding: str | None, notes: list[str]
) -> tuple[list[Row], str]:
    """The file's non-empty rows, and its separator ("" for a workbook)."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        rows, sep = _workbook(content, sheet, notes), ""
    else:
        lines = re.split(r"\r+\n|[\r\n\x85\u2028]", _decode(content, encoding, notes).rstrip("\x1a"))
        if declared := re.fullmatch(r'"?sep=(.)"?[\s,;]*', lines[0], re.IGNORECASE):
            lines[0] = ""
            sep = sep or declared[1]
        if sep is not None and (not isinstance(sep, str) or len(sep) != 1 or sep in '"\r\n'):
            raise DataError(f"sep must be one character, such as ';' or ' '; got {sep!r}.")
        sep = sep or _separator(lines)
        cells = sum(len(line.split()) if sep == " " else line.count(sep) + 1 for line in lines)
        if cells > MOST_CELLS:
            raise too_large(f"it has {cells:,} cells")
        if sep not in (",", ONE_COLUMN):
            notes.append(f"Columns are separated by {SEPARATORS.get(sep, repr(sep))}.")
        rows = _aligned(lines) if sep == " " else _split(lines, sep)
    if not rows:
        raise DataError("The file is empty. Check that it is the right one, and was saved.")
    return rows, sep


def _decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    start = content[:400]
    if encoding is None and start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif encoding is None and start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif encoding is None and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    for attempt in [encoding] if encoding else ["utf-8", "windows-1252"]:
        try:
            text = content.decode(attempt).lstrip("\ufeff").rstrip("\0")
        except (UnicodeError, LookupError):
            continue
        if not re.search(r"[\x00-\x08]", text):
            if attempt != "utf-8":
                notes.append(f"The text is encoded as {attempt}.")
            return text
    raise DataError(
        "This is not a text or Excel file that can be read. Save it as CSV or .xlsx, or give encoding=."
    )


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
        split = [cells for cells in rows if len(cells) > 1 and any(map(is_value, cells))]
        if len(split) > sum(any(map(is_value, cells)) for cells in rows) / 2:
            cells = [cell for cells in rows for cell in cells if not (is_value(cell) or is_missing(cell))]
            scores[sep] = sum(len(cell.replace(" ", "")) for cell in cells)
    if not scores or _is_one_column([tidy(line) for line in lines[:200]]):
        return ONE_COLUMN
    return min(scores, key=lambda sep: scores[sep] * (1.5 if sep == " " else 1))


def _is_one_column(lines: list[str]) -> bool:
    """Whether lines such as 3,5 or 1 200 are single numbers. The header decides, or else a run of years."""
    found = [i for i, line in enumerate(lines) if is_number(line)]
    if not found or 2 * len(found) <= sum(not is_missing(line) for line in lines[found[0] : found[-1] + 1]):
        return False
    if found[0] > len(lines) / 2 or found[-1] < len(lines) / 2 - 1:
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
    above = [row for row in rows if row.line < data[0].line][-1:]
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
        if len(widths) == 1:
            return rows
        odd = next(row for row in data if len(row.cells) != widths.most_common(1)[0][0])
        raise DataError(
            f"Line {odd.line} has {len(odd.cells)} values, unlike the others, and spaces do not show which is "
            "missing. Write NA in empty cells, or save the file as CSV."
        )
    spans = list(zip(starts, [*starts[1:], None], strict=True))
    inside = {row.line for row in block}
    return [
        Row(line, [tidy(lines[line - 1][a:b]) for a, b in spans] if line in inside else [" ".join(cells)])
        for line, cells in rows
    ]


def _starts(header: list[str], body: list[str]) -> list[int]:
    """Where each aligned column begins. A word with nothing beneath it belongs to the heading beside it."""
    marks: dict[int, str] = {}  # "#" where the body has a letter, and "-" where only the header has.
    for mark, lines in (("-", header), ("#", body)):
        marks |= {i: mark for line in lines for i, letter in enumerate(line) if letter != " "}
    outline = "".join(marks.get(i, " ") for i in range(max(marks) + 1))
    return [found.start() for found in re.finditer(r"(-+ )*\S+( -+(?!\S))*", outline)]


def _workbook(content: bytes, sheet: str | None, notes: list[str]) -> list[Row]:
    try:
        if content.startswith(b"PK"):
            unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
            if unpacked > 4 * MOST_BYTES:
                raise too_large(f"it unpacks to {unpacked // 10**6} MB")
        with warnings.catch_warnings(), pd.ExcelFile(io.BytesIO(content)) as book:
            warnings.filterwarnings("ignore", module="openpyxl")  # About styles, which do not matter here.
            names = book.sheet_names if sheet is None else [one_of("sheet", sheet, book.sheet_names)]
            frames = {
                name: pd.read_excel(book, name, header=None, dtype=object, na_filter=False) for name in names
            }
    except DataError:
        raise
    except Exception as error:  # Each Excel reader has errors of its own.
        raise DataError(f"This workbook cannot be read ({error}). Save it again as .xlsx or CSV.") from None
    if sum(frame.size for frame in frames.values()) > MOST_CELLS:
        raise too_large("it has too many cells")
    sheets = {}
    for name, frame in frames.items():
        found = [Row(line, [*map(_text, values)]) for line, values in enumerate(frame.to_numpy(), 1)]
        sheets[name] = [row for row in found if any(row.cells)]
    tables = [
        name for name, rows in sheets.items() if sum(any(map(is_value, row.cells)) for row in rows[:99]) > 2
    ]
    if len(tables) > 1:
        raise DataError(
            f"Several sheets hold data: {listing(map(repr, tables), 20)}. Choose one with sheet=."
        )
    chosen = tables[0] if tables else names[0]
    if len(names) > 1:
        notes.append(f"The data are on sheet {chosen!r}.")
    return sheets[chosen]


def _text(value: object) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return "" if pd.isna(value) else Exact(repr(value))
    return tidy(str(value))
