"""The settings of the page: what each is called, and how what is typed becomes an argument."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from edmviz.basics.errors import DataError
from edmviz.basics.unclear import Choice, Function
from edmviz.times.bins import PERIODS

from .wording import NO_VALUE, Voice

NONE = "none"  # Typed for a column that the file does not have.


def _word(text: str) -> str:
    """Text without any quotes that were copied from Python."""
    return re.sub(r"""^(['"])(.*)\1$""", r"\2", text.strip())


def _items(text: str, between: str = ";") -> list[str]:
    """The items of a list, with or without Python's brackets."""
    inside = re.sub(r"^\[(.*)\]$", r"\1", text.strip())
    return [word for word in map(_word, re.split(between, inside)) if word]


def _columns(text: str) -> str | list[str] | Literal[False]:
    if text.strip().lower() in (NONE, "false"):
        return False
    names = _items(text)
    return names[0] if len(names) == 1 else names


def _codes(text: str) -> list[str]:
    return _items(text.replace("−", "-"), ";|, ")


def _numbers(text: str) -> list[float]:
    return [float(code.replace(",", ".")) for code in _codes(text)]


def _lines(text: str) -> list[int]:
    return [int(line) for line in _items(text, "[;, ]")]


def step_of(text: str) -> int | float | str:
    """A time step: a number, or a spacing such as "7D" or "7 days"."""
    text = _word(text)
    if days := re.fullmatch(r"(\d+) ?days?", text):
        return f"{days[1]}D"
    if re.fullmatch(r"\d*\.\d+|[\d.]+e-\d+", text):
        return float(text)
    return int(text) if text.isdecimal() else text


@dataclass(frozen=True)
class Field:
    """A box to type in, or with `menu` (words to values) a menu. Left empty, it is worked out from the file."""

    label: str
    example: str = ""
    parse: Callable[[str], object] = _word
    menu: Mapping[str, object] = field(default_factory=dict)
    function: Function = "read_table"

    def value_of(self, text: str) -> object:
        """The argument that some text stands for; None to leave it out."""
        if text in self.menu:
            return self.menu[text]
        try:
            return self.parse(text) if text.strip() else None
        except ValueError:
            problem = f"“{self.label}” takes numbers, such as {self.example}, and not {text!r}."
            raise DataError(problem) from None

    def text_of(self, value: object) -> str:
        """The reverse."""
        for words, each in self.menu.items():
            if each == value:
                return words
        if isinstance(value, list | tuple):
            return "; ".join(map(self.text_of, value))
        if isinstance(value, float):
            return repr(float(value)).removesuffix(".0")
        if value is False:
            return NONE
        return "" if value is None else str(value)


# Menus: the words of each line, and the argument that they stand for.
DETECT = {"Work it out": None}
CENSORED = {
    "Ask me": None,
    "Half the limit": "half",
    "The limit": "limit",
    "Zero": "zero",
    "Missing": "missing",
}
DATE_ORDERS = DETECT | {"Day first: 31/12": True, "Month first: 12/31": False}
TIME_FORMS = DETECT | {
    "Year and quarter: 2001-2": "year-quarter",
    "Year and month: 2001-02": "year-month",
    "Year and week: 2001-02": "year-week",
    "Year and day: 2001-002": "year-day",
    "Split year: 2001/02": "split-year",
    "Year named by its end: Oct 2001 is in 2002": "year-ending",
    "Year first: 01-02-03": "year-month-day",
    "Plain number: 2001.02": "number",
}
DECIMAL_MARKS = DETECT | {"Point: 1.5": ".", "Comma: 1,5": ","}
SEPARATORS = DETECT | {"Comma": ",", "Semicolon": ";", "Tab": "\t", "Spaces": " ", "Bar": "|"}
ENCODINGS = DETECT | {
    "Unicode (UTF-8)": "utf-8",
    "Unicode (UTF-16)": "utf-16",
    "Western European": "cp1252",
    "Western European (old Mac)": "mac_roman",
    "Central European": "cp1250",
    "Baltic": "cp1257",
    "Cyrillic": "cp1251",
    "Greek": "cp1253",
    "Turkish": "cp1254",
    "Chinese (simplified)": "gb18030",
    "Chinese (traditional)": "cp950",
    "Japanese": "cp932",
    "Korean": "cp949",
}
BINS = {"Do not merge": None} | {name.capitalize(): name for name in PERIODS}
MERGERS = {
    "Mean": None,
    "Median": "median",
    "Sum": "sum",
    "Smallest": "min",
    "Largest": "max",
    "First": "first",
    "Last": "last",
}
TRANSFORMS = {
    "Work it out": "auto",
    "None": None,
    "Log": "log",
    "Log of 1 + value": "log1p",
    "Square root": "sqrt",
    "Changes": "diff",
    "Changes in the log": "log_diff",
}

READING = {
    "sheet": Field("Sheet", "Counts"),
    "time": Field("Time column", f"year; month (or {NONE})", _columns),
    "group": Field("Site column", "lake; depth", _columns),
    "columns": Field("Columns to read", "count; temperature", _items),
    "header": Field("Line of the headings", "3", int),
    "skip": Field("Lines to leave out", "3; 7", _lines),
    "missing": Field("Codes for a missing value", "-999; trace", _codes),
    "keep": Field("Odd values that are real", "999", _numbers),
    "censored": Field("Values such as <0.5", menu=CENSORED),
    "dayfirst": Field("Order of dates", menu=DATE_ORDERS),
    "time_as": Field("How times are written", menu=TIME_FORMS),
    "century": Field("Century of the first year", "1900, for 35 as 1935", int),
    "decimal": Field("Decimal mark", menu=DECIMAL_MARKS),
    "sep": Field("Column separator", menu=SEPARATORS),
    "encoding": Field("Text encoding", menu=ENCODINGS),
    "step": Field("Time step", "2, or 7 days", step_of, function="analyse"),
    "every": Field("Merge samples by", parse=step_of, menu=BINS, function="regularise"),
    "how": Field("Merged value", menu=MERGERS, function="regularise"),
}
ANALYSIS = {
    "steps": Field("Steps ahead", parse=int, menu={str(n): n for n in (*range(1, 13), 18, 24)}),
    "level": Field("Interval", parse=float, menu={"80%": 0.8, "90%": 0.9, "95%": 0.95}),
    "transform": Field("Transform", menu=TRANSFORMS),
    "period": Field("Steps in a seasonal cycle", "12", int),
    "method": Field("Forecast by", menu={"An ensemble of models": "ensemble", "One EDM model": "single"}),
}
DEFAULTS = {"steps": 3, "level": 0.9, "transform": "auto", "period": None, "method": "ensemble"}
FIELDS = READING | ANALYSIS | {"target": Field("Column to forecast"), "drivers": Field("Possible drivers")}


def as_choice(name: str, value: object) -> Choice:
    """A reading option that was set by hand, in the same form as the answer to a question."""
    each = READING[name]
    return Choice(f"{each.label}: {each.text_of(value)}", {name: value}, each.function)


class PageVoice(Voice):
    """Names an option by the label of its field."""

    def option(self, name: str, value: object) -> str | None:
        return _field_at(name, value, "set to") if name in FIELDS else None

    def order(self, name: str, value: object) -> str | None:
        return f"set {_field_at(name, value, 'to')}" if name in FIELDS else None


def _field_at(name: str, value: object, link: str) -> str:
    label = f"“{FIELDS[name].label}”"
    return label if value is NO_VALUE else f"{label} {link} “{FIELDS[name].text_of(value)}”"


PAGE = PageVoice()
