"""What a column's heading says about it."""

import re

ROLES = {
    "year": "year years yr yyyy yy jahr année annee año ano anno år aar jaar rok vuosi ár season saison temporada",
    "month": "month yearmon yearmonth yyyymm mon mo mm mth monat mois mes mês mese maand måned månad miesiąc kuukausi",
    "quarter": "quarter qtr yearqtr quartal trimestre kvartal kwartaal",
    "half": "half semester semestre halbjahr quincena quinzaine",
    "week": "week wk epiweek isoweek yearweek woche kw semaine semana settimana uke uge vecka",
    "day": "day dd dy doy yday jday julian yearday dayofyear tag jour día dia giorno dag",
    "hour": "hour hr hh stunde heure hora",
    "minute": "minute",
    "date": "date yyyymmdd datum fecha dato datetime timestamp",
    "time": "time t step timestep period generation zeit temps tiempo tempo tid uhrzeit",
}
ROLE_OF = {word: kind for kind, known in ROLES.items() for word in known.split()}
PARTS_OF_YEAR = {"month": 12, "quarter": 4, "week": 53, "day": 366}  # And the most that a year has of each.
DURATIONS = {"seconds", "minutes", "hours", "days", "weeks", "months", "yrs"}  # Time elapsed, or else effort.
GROUP = re.compile(
    r"site|stock|station|region|area|population|species|lake|river|plot|group|id"
    r"|rep|replicate|jar|tank|pond|transect|quadrat|location"
)
SUMS = "tot|totals?|totale|totaal|sum|summe|gesamt|mean|mittel|mittelwert|moyenne|media|average|avg"
STATISTICS = "median|sd|se|std|stdev|min|minimum|max|maximum"
# The heading of a total; and the start of a row beneath a table, such as "Mean (1990–2020)".
TOTAL = re.compile(
    rf"(grand |sub-?|annual |yearly )?({SUMS}|ann|annual|anual|annuel|jahr|year|all( sites)?)\.?( \(.*\))?",
    re.IGNORECASE,
)
SUMMARY = re.compile(rf"(grand |sub-?)?({SUMS}|{STATISTICS}|count|n|all|overall)([ :.(=].*)?", re.IGNORECASE)
ROW_NAMES = {"", "x", "...1", "unnamed: 0", "rownames", "row.names"}
UNIT = re.compile(
    r"[(\[].*|.*[/%°^].*|units?|yr|y+|yyyy.*|mm|dd|-|t|tonnes|tons|k?g|mg|c?m|km|ha|psu|ppt|deg ?[cft]|hpa|no\.|ind\.?",
    re.IGNORECASE,
)


def words(name: str) -> list[str]:
    """The words of a heading, in lower case."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def role(name: str) -> str | None:
    """The part of time that a heading names. "Brood year" is a year; "generation time" and "rain (mm)" are none."""
    parts = words(name)
    if parts in (["day", "of", "year"], ["julian", "day"], ["year", "day"], ["ordinal", "day"]):
        return "day"
    if len(parts) > 1 and "year" in parts and (finer := {"week", "quarter"} & set(parts)):
        return min(finer)  # "Week of year" and "year_quarter".
    if set(parts) - {"iso", "epi", "mmwr", "stat", "statistical", "calendar", "no", "number"} == {"week"}:
        return "week"
    if "per" in parts or re.search(r"/ ?y(ea)?r", name.lower()):
        return None
    kinds = [ROLE_OF.get(word) for word in parts]
    for kind in ("date", "year", "month"):
        if kind in kinds and parts[-1] != "mm":
            return kind
    if len(parts) == 1 or parts[:1] == ["time"]:
        return kinds[0]
    is_elapsed = "elapsed" in parts or (parts[1:2] == ["since"] and parts[0] in {*ROLE_OF, *DURATIONS})
    return "time" if is_elapsed else None


def names_time(cell: str) -> bool:
    """Whether a cell could be the heading of a time column."""
    return role(cell) is not None and len(words(cell)) <= 3 and not re.search(r":|\d{4}", cell)


def names_group(name: str) -> bool:
    """Whether a heading suggests sites or stocks."""
    return any(map(GROUP.fullmatch, words(name)))


def named_by_end(name: str) -> bool:
    """Whether a heading suggests years that begin in the calendar year before."""
    return not {"water", "wy", "fiscal", "fy", "hydrological"}.isdisjoint(words(name))


def is_unit(cell: str) -> bool:
    """Whether a cell could belong to a row of units."""
    return UNIT.fullmatch(cell) is not None


def are_units(cells: list[str]) -> bool:
    """Whether a row holds several units, enough to be a row of them."""
    return sum(map(is_unit, cells)) >= max(3, sum(map(bool, cells)) / 2)
