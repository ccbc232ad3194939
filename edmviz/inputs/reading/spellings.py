"""The ways that people write a time in one cell, and the words they use for the parts of a year."""

import re
import unicodedata
from functools import cache, lru_cache

from babel.dates import get_month_names

Parts = dict[str, str]  # Of one time, as written: "year", "month", "day" and so on.

# Of month names. Any column may use the first few; the rest are believed only of a whole row of headings.
COMMON = "en de de_AT fr es pt it nl sv da nb"
RARER = "is fi et lv lt pl cs sk sl hr hu ro tr el ru uk bg ca id"
SEASONS = {
    "winter": "winter win wint hiver invierno inverno vinter talvi",
    "spring": "spring spr fruhling fruehling fruhjahr printemps primavera lente voorjaar var forar kevat",
    "summer": "summer sum summ sommer ete verano verao estate zomer sommar kesa",
    "autumn": "autumn aut fall fal herbst automne otono outono autunno herfst najaar host efterar syksy",
    "wet": "wet rainy humide lluvias lluviosa humeda chuvosa",
    "dry": "dry seche seca secas",
}
SEASON_OF = {word: season for season, words in SEASONS.items() for word in words.split()}
HALVES = {1: "1 i a early first 1st", 2: "2 ii b late second 2nd"}
HALF_OF = {word: half for half, words in HALVES.items() for word in words.split()}
INITIALS = "jfmamjjasond" * 2
# A run of months, such as DJF, stands at its middle month.
RUNS = {INITIALS[i : i + n]: (i + n // 2) % 12 + 1 for n in (2, 3, 4) for i in range(12)}

FOOTNOTE = re.compile(
    r"(?<=\d) ?(?:[*†‡§#¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜ]+|[(\[](?:\w|est|prov|prelim)\.?[)\]]|[a-fpr]/?|(?<= )\d/)$"
)
KIND_OF_YEAR = re.compile(r"^[BCFW]Y ?(?=\d{4}$)")  # Brood, calendar, fishing or water.
ZONE = r"(?P<zone>(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?|Z|UTC|[A-Z]{1,4}T|MES?Z)"
CLOCK = rf"(?:[ T_,:]+(?P<clock>\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m)?|\d\d? ?[ap]m) ?{ZONE}?)?"
WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
NAME, DAY = r"(?P<name>[^\W\d_]{3,10})\.?", r"(?P<day>\d\d?)(?:st|nd|rd|th|er|\.)?"
YEAR, ANY_YEAR, GAP = r"(?P<year>\d{4})", r"'?(?P<year>\d{4}|\d\d)", r"(?:[-/_.,: ]*| de )"
QUARTER, WEEK = r"(?:q|qtr|quarter|quartal|t|trim|k|kv)\.? ?", r"(?:w|wk|week|kw|sem|se|ew|v|uke)\.? ?"
ROMAN = r"(?P<roman>[ivx]{1,4})"
SPELLINGS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{YEAR}[-/._年] ?(?P<month>\d\d?)[-/._月] ?(?P<day>\d\d?)[日.]?{CLOCK}",
        rf"(?P<a>\d\d?)(?P<mark>[-/.]) ?(?P<b>\d\d?)(?P=mark) ?{ANY_YEAR}{CLOCK}",
        rf"{YEAR}(?P<month>\d\d)(?P<day>\d\d)[T _](?P<clock>\d\d:?\d\d(?::?\d\d)?){ZONE}?",
        rf"{WEEKDAY}{DAY}{GAP}{NAME}{GAP}{ANY_YEAR}{CLOCK}",
        rf"{WEEKDAY}{NAME}[-/ ]{DAY}[-/, ]+{ANY_YEAR}{CLOCK}",
        rf"{WEEKDAY}{NAME} {DAY}{CLOCK} {YEAR}",
        rf"{DAY}[-/. ]+{ROMAN}[-/. ]+{ANY_YEAR}",
        rf"{YEAR}{GAP}{NAME}(?:[-/ ]{DAY}{CLOCK})?",
        rf"{NAME}{GAP}{ANY_YEAR}",
        rf"{NAME}{GAP}{YEAR}[-/–](?P<until>\d{{4}}|\d\d)",
        rf"{YEAR}[-/_ ](?:(?P<month>\d\d?)|{NAME})[-/_ ]?(?P<half>early|late|ii?)",
        rf"(?P<half>early|late)[- ]{NAME}{GAP}{YEAR}",
        rf"{YEAR}{GAP}[m年](?P<month>\d\d?)月?",
        rf"(?:(?:FY|WY) ?)?{YEAR} ?[-/_–—:] ?(?P<n>\d{{1,4}})",
        rf"(?P<n>\d\d?)[-/]{YEAR}",
        rf"{ANY_YEAR}{GAP}{QUARTER}(?P<quarter>[1-4])",
        rf"{QUARTER}(?P<quarter>[1-4]){GAP}{ANY_YEAR}",
        rf"(?P<quarter>[1-4])(?:st|nd|rd|th|er|e|\.)? ?{QUARTER}{GAP}{ANY_YEAR}",
        rf"{YEAR}{GAP}{WEEK}(?P<week>\d\d?)(?:-?(?P<weekday>[1-7]))?",
        rf"{WEEK}(?P<week>\d\d?)[-/_., ]+{YEAR}",
        rf"{YEAR}{GAP}[hs](?P<half>[12])",
        rf"h(?P<half>[12]){GAP}{YEAR}",
    )
]
TWO_PAIRS = re.compile(r"'?(?P<year>\d\d) ?[-/_–] ?'?(?P<n>\d\d)")  # 80/81. It could be a class of sizes.
ROMANS = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]


def plain(word: str) -> str:
    """In lower case, with no accents and no final stop."""
    letters = unicodedata.normalize("NFD", word.lower().replace("ø", "o").rstrip("."))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@cache
def month_names(languages: str) -> dict[str, int]:
    """Each plain name of a month in these languages, and each way to cut it short that could mean no other."""
    meanings: dict[str, set[int]] = {"maerz": {3}, "mrz": {3}}
    for language in languages.split():
        for width in ("wide", "abbreviated"):
            for context in ("format", "stand-alone"):
                for month, name in get_month_names(width, context, language).items():
                    for end in range(3, len(plain(name)) + 1):
                        meanings.setdefault(plain(name)[:end], set()).add(month)
    return {name: min(months) for name, months in meanings.items() if len(months) == 1}


def month_of(name: str) -> int | None:
    """The month that a name or its abbreviation stands for."""
    return month_names(COMMON).get(plain(name))


def number_and_month(cell: str) -> tuple[str, str] | None:
    """The two parts of 12-Apr or 95-Jan. Only in the column that tells the time is that a date."""
    found = re.fullmatch(rf"(\d\d?)[-/ ]{NAME}", cell)
    return (found[1], found[2]) if found and month_of(found[2]) else None


@lru_cache(maxsize=2**12)
def named_part(word: str) -> tuple[str, str] | None:
    """The part of a year that a word names, and which one: ("month", "3"), ("season", "winter") and so on."""
    word = plain(word).removesuffix(" season")
    if month := month_of(word) or RUNS.get(word):
        return "month", str(month)
    if word in SEASON_OF:
        return "season", SEASON_OF[word]
    if found := re.fullmatch(rf"{QUARTER}([1-4])|([1-4])(?:st|nd|rd|th)? ?{QUARTER}", word):
        return "quarter", found[1] or found[2]
    found = re.fullmatch(rf"{WEEK}(\d\d?)", word)
    return ("week", found[1]) if found else None


def unmarked(cell: str) -> str:
    """Without a footnote's mark, as in 2010* or 2010 (p), or the kind of year, as in FY2010."""
    cell = KIND_OF_YEAR.sub("", cell)
    return cell if cell[-1:].isdecimal() else FOOTNOTE.sub("", cell)


def parts_in(found: re.Match[str] | None) -> Parts:
    """The parts that a spelling has found, if any."""
    return {part: text for part, text in found.groupdict().items() if text} if found else {}


def date_parts(cell: str) -> Parts | None:
    """The parts of a date. `a` and `b` are a day and a month, and `n` some part of a year, not yet known which."""
    cell = unmarked(cell)
    if len(cell) >= 60 or not re.search(r"\d\d", cell):
        return None
    for pattern in SPELLINGS:
        if found := pattern.fullmatch(cell):
            parts = parts_in(found)
            if (roman := parts.pop("roman", "").lower()) in ROMANS:
                return parts | {"month": str(ROMANS.index(roman) + 1)}
            if (name := parts.pop("name", "")) and (part := named_part(name)):
                return parts | {part[0]: part[1]}
            if not name and not roman and (len(parts.get("n", "")) < 4 or is_split_year(parts)):
                return parts
    return None


def is_split_year(parts: Parts) -> bool:
    """Whether its second number could be the year after its first, as in 1980/81."""
    return len(parts.get("n", "")) in (2, 4) and (int(parts["n"]) - int(parts["year"])) % 100 == 1
