"""Ordinary tables are read as written, and agencies' files as their publishers mean them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sheets import answered, csv, each, lines, read, said

import edmviz as edm
from edmviz.basics.unclear import Unclear

pytestmark = pytest.mark.filterwarnings("ignore::edmviz.DataWarning")
YEARS = [*range(1990, 2010)]
VALUES = np.random.default_rng(0).integers(1, 500, (20, 14))
COUNTS = [*VALUES[:, 0] % 20]
NAMES = pd.date_range("2001", periods=12, freq="MS").strftime("%b").tolist()
MONTHS = pd.date_range("1990", periods=240, freq="MS")


def yearly(headings, values=VALUES, year="year"):
    return csv(
        [[year, *headings], *([y, *row[: len(headings)]] for y, row in zip(YEARS, values, strict=True))]
    )


AS_WRITTEN = {
    "numbers at age": (range(1, 13), (1000 + VALUES) * 2 ** np.arange(14)[::-1]),
    "weights at age": ([f"X{age}" for age in range(1, 13)], VALUES + 500 * np.arange(14)),
    "ages beside a total stock": (["ssb", *range(1, 13)], VALUES),
    "monthly drivers": (["recruits", *NAMES], VALUES),
    "drivers of a population": ([*(f"sst_{name}" for name in NAMES), "population"], VALUES),
    "a spring's conditions": (NAMES[3:6], VALUES),
}


@each(AS_WRITTEN)
def test_a_yearly_table_keeps_every_column(case):
    headings, values = case
    table = read(yearly(headings, values))
    assert list(table.index) == YEARS and list(table) == [*map(str, headings)]
    assert_array_equal(table, values[:, : len(headings)])
    assert "time=['year', 'month']" in said(table)
    assert read(yearly(headings, values), time=["year", "month"]).shape[1] == 1


def test_twelve_numbered_columns_are_asked_about_unless_something_tells():
    text = yearly(range(1, 13))
    assert answered(text, "ages").shape == (20, 12)
    for table in (
        answered(text, "months"),
        read(f"Monthly catch\n{text}"),
        read(yearly(range(1, 13), VALUES - 250)),
    ):
        assert list(table.index) == list(MONTHS)


def test_summaries_of_the_months_do_not_stop_a_matrix_from_turning():
    assert list(read(yearly([*NAMES, "J-D", "DJF"])).index) == list(MONTHS)
    summed = np.c_[VALUES[:, :12], VALUES[:, :12].sum(axis=1)]
    assert list(read(yearly([*NAMES, "Yhteensä"], summed)).index) == list(MONTHS)


@pytest.mark.parametrize(
    ("year", "answers", "shift"),
    [("Year", ["runs on"], 9), ("Year", ["year before"], -3), ("Water Year", [], -3), ("WY", [], -3)],
)
def test_october_to_september(year, answers, shift):
    table = answered(yearly(NAMES[9:] + NAMES[:9], year=year), *answers)
    assert table["value"].to_dict() == dict(zip(MONTHS.shift(shift), VALUES[:, :12].ravel(), strict=True))


def test_sites_that_take_turns_through_a_water_year():
    rows = [(y, site, (m + 9) % 12 + 1, m) for y in YEARS for site in "AB" for m in range(12)]
    table = read(csv([("water year", "site", "month", "n"), *rows]))
    assert list(table.index) == list(MONTHS.shift(-3)) * 2 and list(table["n"]) == [*range(12)] * 40


@pytest.mark.parametrize(
    ("heading", "labels"),
    [
        ("site", "W1 W2 W6"),
        ("trt", "T1 T2 T3"),
        ("quadrat", "Q1 Q2 Q3 Q4"),
        ("run", "Spring Fall"),
        ("habitat", "wet dry"),
    ],
)
def test_sites_may_be_named_like_parts_of_a_year(heading, labels):
    rows = [
        (y, label, n + k)
        for k, label in enumerate(labels.split())
        for y, n in zip(YEARS, COUNTS, strict=True)
    ]
    table = read(csv([("year", heading, "n"), *rows]))
    assert table.attrs["group"] == heading and list(table.index) == YEARS * len(labels.split())


MEASURED = {
    "letters": {"M": VALUES[:, 0] % 12 + 1, "D": VALUES[:, 1] % 28 + 1},
    "a peak": {"peak": [NAMES[n % 12] for n in COUNTS]},
    "an arrival": {"arrival": [f"{n + 1}-Apr" for n in COUNTS]},
    "the weather": {"rainfall": [["wet", "dry"][n % 2] for n in COUNTS]},
}


@each(MEASURED)
@pytest.mark.parametrize("group", [None, "stk"])
def test_with_a_row_a_year_at_each_site_the_rest_is_data(case, group):
    frame = pd.concat(pd.DataFrame({"stk": stock, "year": YEARS, **case, "n": COUNTS}) for stock in "AB")
    table = read(frame.to_csv(index=False), group=group)
    assert list(table.index) == YEARS * 2 and list(table) == ["stk", *case, "n"]


@pytest.mark.parametrize(("time", "times"), [("t", range(20)), ("date", MONTHS[:20].date)])
def test_variables_called_y_m_and_d(time, times):
    table = read(csv([(time, *"YMD"), *((t, *row[:3]) for t, row in zip(times, VALUES, strict=True))]))
    assert list(table) == [*"YMD"] and table.index.name == time


HONEST = {
    "a frost": ("tmin", [-1, *COUNTS[1:]]),
    "two declines": ("change", [-2, -2, *COUNTS[2:]]),
    "three states": ("state", [n % 3 - 1 for n in COUNTS]),
    "an outbreak": ("n", [25_000, *COUNTS[1:]]),
    "a closed season": ("days fished", [0, *(350 + n for n in COUNTS[1:])]),
    "the log of a floor": ("x", [-6.908, -6.908, *(2 + n / 8 for n in COUNTS[2:])]),
}


@each(HONEST)
def test_honest_extremes_are_not_questioned(case):
    name, values = case
    assert list(read(yearly([name], [[value] for value in values]))[name]) == values


def test_one_site_may_be_far_from_the_others():
    sites = dict(zip("ABCDEF", (1, 2, 3, 5, 8, 400), strict=True))
    rows = [(site, y, size, n) for site, size in sites.items() for y, n in zip(YEARS, COUNTS, strict=True)]
    assert read(csv([("site", "year", "km2", "n"), *rows]))["km2"].max() == 400


@pytest.mark.parametrize(
    ("start", "write", "answers"),
    [
        ("1995", lambda t: f"{t:%y-%b}", []),
        ("1999", lambda t: f"{t:%b-%y}" if t.year < 2001 else f"{t.year % 100}-{t:%b}", []),
        ("2005", lambda t: f"{t.year % 100}-{t:%b}", ["5 is the year"]),
    ],
)
def test_a_short_year_before_its_month(start, write, answers):
    months = pd.date_range(start, periods=96, freq="MS")
    table = answered(csv([("when", "n"), *((write(t), t.month) for t in months)]), *answers)
    assert list(table.index) == list(months)


def test_days_with_their_year_in_another_column_or_in_none():
    days = pd.date_range("2001-04-02", periods=90, freq="7D")
    assert list(
        read(csv([("year", "date", "n"), *((t.year, f"{t:%d-%b}", t.day) for t in days)])).index
    ) == list(days)
    for heading, spelling in (("date", "%d-%b"), ("month,day", "%m,%d")):
        rows = [(t.strftime(spelling), t.day) for t in pd.date_range("2001-05", periods=61)]
        assert list(answered(csv([(heading, "n"), *rows]), "number")["n"]) == [n for _, n in rows]


def test_a_time_of_day_is_not_sorted_across_days():
    rows = [(346 + hour // 24, hour % 24 * 100, hour) for hour in range(9, 30)]
    assert list(answered(csv([("day", "time", "n"), *rows]), "number")["n"]) == [*range(9, 30)]


def test_a_season_and_the_year_that_it_ends_in_are_two_times():
    text = csv([("year", "season", "n"), *((y, f"{y - 1}/{y % 100:02}", y % 7) for y in YEARS)])
    assert list(answered(text, "is 'year'").index) == YEARS


UNITS = {
    "a logger": (
        ["TOA5,CR1000,12345,Hourly", "TIMESTAMP,AirT,RH,Rain", "TS,Deg C,%,mm", ",Avg,Smp,Tot"], "{:%F},{},{},{}",
    ),
    "a buoy": (["#YY MM DD AirT RH Rain", "#yr mm dd degC % mm"], "{:%Y %m %d} {} {} {}"),
    "sea ice": (["Year,Month,Day,AirT,RH,Rain", "YYYY,MM,DD,10^6 km,10^6 km,mm"], "{:%Y,%m,%d},{},{},{}"),
    "a weather station": (
        ["Lerwick", "yyyy  mm  AirT    RH  Rain", "          degC     %    mm"], "{:%Y  %m}{:6}{:6}{:6}",
    ),
}  # fmt: skip


@each(UNITS)
def test_units_are_not_taken_for_the_headings(case):
    top, spelling = case
    table = read(lines(*top, *(spelling.format(t, *row) for t, row in zip(MONTHS[:20], VALUES, strict=True))))
    assert list(table) == ["AirT", "RH", "Rain"] and list(table.index) == list(MONTHS[:20])
    assert_array_equal(table, VALUES[:, :3])


def test_a_number_with_a_footnote_keeps_its_value():
    table = read(yearly(["n"], [["345*"], ["***"], *([n] for n in COUNTS[2:])]))
    assert_array_equal(table["n"], [345, np.nan, *COUNTS[2:]])
    assert "mark was ignored on line 2" in said(table)


def test_labels_beside_years_are_kept_or_named():
    rows = [(k + 1, f"species {k}", *VALUES[:, k]) for k in range(4)]
    table = read(csv([("ID", "Binomial", *YEARS), *rows]))
    assert list(table) == ["ID", "Binomial", "value"] and list(table["value"]) == list(
        VALUES[:, :4].T.ravel()
    )
    rows = [(name, name[:3], "tonnes", *VALUES[:, k]) for k, name in enumerate(["Chile", "Peru"])]
    assert "column 'Code' and 'Unit'" in said(read(csv([("Country", "Code", "Unit", *YEARS), *rows])))


def test_of_a_sites_code_and_name_the_first_is_the_group():
    rows = [(y, 40 + k, name, y % 7 + k) for k, name in enumerate(["Erie", "Huron"]) for y in YEARS]
    assert read(csv([("year", "lake id", "lake", "n"), *rows])).attrs["group"] == "lake id"


@pytest.mark.parametrize("name", [
    "Plzeň", "Přerov", "Gdańsk", "Płock", "Győr", "Dębki", "Świna", "Peć", "Poreč", "Lučko", "Bečva", "Ełk", "Řeka",
    "střevle", "Dyjě", "Śniardwy", "Częstochowa", "Kętrzyn", "Brăila", "Dunăre",
])  # fmt: skip
def test_central_european_names_are_asked_about(name):
    content = yearly([name]).encode("cp1250")
    assert list(answered(content, repr(name))) == [name]


@pytest.mark.parametrize("name", [
    "Tromsø", "Røye", "Ærø", "Niccolò", "Logroño", "Pêche", "œufs", "Sertões", "Rivière", "Genève", "oxygène", "Forlì",
    "hêtre", "guêpe", "Covilhã", "São João", "m³s-1", "øer",
])  # fmt: skip
def test_western_names_are_not(name):
    assert list(read(yearly([name]).encode("cp1252"))) == [name]


@pytest.mark.parametrize(
    ("times", "odd", "where", "found"),
    [
        (YEARS, 1994, "1994 at 'B' (line 26 and 27)", [26, 27]),
        (range(0, 140, 7), 37, "37 at 'B' (line 27)", [27]),
        (MONTHS[:20].date, "1990-06-09", "1990-06-09 at 'B' (line 27)", [27]),
    ],
)
def test_a_question_about_times_names_the_site_and_the_lines(times, odd, where, found):
    rows = [(site, t, n) for site in "AB" for t, n in zip(times, COUNTS, strict=True)]
    table = read(csv([("site", "time", "n"), *rows[:25], ("B", odd, 3), *rows[26:]]))
    with pytest.raises(Unclear) as asked:
        edm.embed(table, E=1)
    assert where in asked.value.cause and asked.value.lines == found
    assert "lines" not in read(csv([("site", "time", "n"), *rows[:5], *rows[7:]])).attrs


@pytest.mark.parametrize("name", ["T", "week"])
def test_regularise_takes_no_measurement_for_the_time(name):
    frame = pd.DataFrame({name: VALUES[:, 1], "n": COUNTS})
    assert_array_equal(edm.regularise(frame, every=2), frame.groupby(frame.index // 2).mean())
