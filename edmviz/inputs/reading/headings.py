"""What a column's heading says about it."""

import re

ROLES = {
    "year": "year years yr yyyy jahr année annee año ano anno år jaar season",
    "month": "month mon mo mm monat mois mes",
    "quarter": "quarter qtr",
    "week": "week wk woche semaine semana",
    "day": "day dd doy yday jday tag jour día dia",
    "date": "date datum fecha datetime timestamp",
    "time": "time t step timestep period generation zeit",
}
ROLE_OF = {word: kind for kind, known in ROLES.items() for word in known.split()}
GROUP = re.compile(r"site|stock|station|region|area|population|species|lake|river|plot|group|id")
ROW_NAMES = {"", "x", "...1", "unnamed: 0", "rownames", "row.names"}
UNIT = re.compile(
    r"[(\[].*|.*[/%°].*|units?|yr|y+|yyyy.*|mm|dd|-|t|tonnes|tons|k?g|mg|c?m|km|ha|psu|ppt|deg ?c|no\.|ind\.?",
    re.IGNORECASE,
)


def words(name: str) -> list[str]:
    """The words of a heading, in lower case."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def role(name: str) -> str | None:
    """The part of time that a heading names. "Brood year" is a year; "generation time" and "rain (mm)" are none."""
    parts = words(name)
    if parts in (["day", "of", "year"], ["julian", "day"]):
        return "day"
    if "per" in parts or re.search(r"/ ?y(ea)?r", name.lower()):
        return None
    kinds = [ROLE_OF.get(word) for word in parts]
    for kind in ("date", "year", "month"):
        if kind in kinds and parts[-1] != "mm":
            return kind
    return kinds[0] if len(parts) == 1 or parts[:1] == ["time"] else None


def names_time(cell: str) -> bool:
    """Whether a cell could be the heading of a time column."""
    return role(cell) is not None and len(words(cell)) <= 3 and not re.search(r":|\d{4}", cell)


def names_group(name: str) -> bool:
    """Whether a heading suggests sites or stocks."""
    return any(map(GROUP.fullmatch, words(name)))


def is_unit(cell: str) -> bool:
    """Whether a cell could belong to a row of units."""
    return UNIT.fullmatch(cell) is not None
