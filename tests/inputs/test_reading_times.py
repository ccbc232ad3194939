"""Time as people write it gives the true times, with no false gap; or a question whose answers lead there."""

import io
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from time_files import CASES
from time_spellings import spelt_times

import edmviz as edm
from edmviz.basics.text import when
from edmviz.basics.unclear import Unclear

FILES = Path(__file__).parents[1] / "files"
pytestmark = pytest.mark.filterwarnings("ignore::edmviz.DataWarning")


def file_of(heading, cells):
    values = np.random.default_rng(0).integers(5, 400, len(cells))
    rows = (f"{cell};{value}" for cell, value in zip(cells, values, strict=True))
    return io.StringIO("\n".join([f"{heading};count", *rows]))


def answered(file, *answers, target="count"):
    """The table and its state space, after following the choices with these labels. Every answer must be used."""
    options, left = {"read_table": {}, "regularise": {}, "analyse": {}}, list(answers)
    while True:
        try:
            table = edm.read_table(file, **options["read_table"])
            if options["regularise"]:
                table = edm.regularise(table, **options["regularise"])
            space = edm.embed(table, target=target, E=1, **options["analyse"])
        except Unclear as question:
            assert left, f"Nothing more should be asked: {question}"
            assert "=" not in question.cause
            choice = {choice.label: choice for choice in question.choices}[left.pop(0)]
            options[choice.function] |= choice.options
        else:
            assert not left
            return table, space


def each(cases):
    return pytest.mark.parametrize("case", cases.values(), ids=cases)


def dates(first, n, every):
    return pd.date_range(first, periods=n, freq=every)


def by_year(parts, years=range(1995, 2005)):
    return [f"{year};{part}" for year in years for part in parts]


def jittered(times, most, unit="D"):
    return times + pd.to_timedelta(np.random.default_rng(1).integers(-most, most + 1, len(times)), unit)


@pytest.mark.parametrize("name", CASES)
def test_files(name):
    case = CASES[name]
    table, space = answered(FILES / name, *case["answers"], target=case["target"])
    assert (len(table), table.attrs["group"]) == (case["rows"], case["group"])
    assert (when(table.index[0]), when(table.index[-1])) == (case["first"], case["last"])
    assert list(space.timeline.labels()) == list(table.index)
    analysis = edm.analyse(table, target=case["target"], n=1, steps=1, method="single")
    assert when(analysis.forecast.index[0]) == case["next"]


def test_random_spellings_read_back():
    for seed in range(200):
        spelt = spelt_times(np.random.default_rng(seed))
        rows = [";".join(row) for row in zip(*spelt.columns.values(), strict=True)]
        table, space = answered(file_of(";".join(spelt.columns), rows[::-1] if seed % 3 == 0 else rows))
        assert list(table.index) == spelt.times == list(space.timeline.labels()), seed
        assert space.timeline.label(len(table) - 1, 1) == spelt.after, seed


EPIDEMIC = [f"{year};{week}" for year in range(2013, 2018) for week in range(1, 53 + (year == 2014))]
SPELLINGS = {
    "local midnights": ("date", dates("2020-01-01", 400, "D").tz_localize("Europe/Oslo"), dates("2020", 400, "D")),
    "noon and midnight through summer time": (
        "date", dates("2020", 400, "12h").tz_localize("Europe/Oslo"), dates("2020", 400, "12h"),
    ),
    "the hour that comes twice": (
        "date", dates("2020-10-24 00:00+01:00", 72, "h").tz_convert("Europe/Oslo"), dates("2020-10-24", 72, "h"),
    ),
    "a day that ends at 24:00": (
        "date", [f"2020-01-0{day} {hour}:00" for day in (1, 2, 3) for hour in (12, 24)], dates("2020-01-01 12:00", 6, "12h"),
    ),
    "seconds since 1970": ("timestamp", range(1577836800, 1577880000, 3600), dates("2020", 12, "h")),
    "a buoy": ("YY;MM;DD;hh;mm", dates("2015", 90, "30min").strftime("%Y;%m;%d;%H;%M"), dates("2015", 90, "30min")),
    "weeks from Sunday": ("year;week", EPIDEMIC, dates("2012-12-30", 261, "7D")),
    "ISO weeks beside calendar years": (
        "year;week", [f"{t.year};{t.week}" for t in dates("2014-01-06", 200, "7D")], dates("2014-01-06", 200, "7D"),
    ),
    "winter last": ("year;season", by_year(["spring", "summer", "fall", "winter"]), dates("1995-03", 40, "3MS")),
    "two surveys": ("year;season", by_year(["SPRING", "FALL"]), dates("1995-04", 20, "6MS")),
    "wet and dry": ("year;season", by_year(["Dry", "Wet"]), dates("1995", 20, "6MS")),
    "water years": ("water year;month", by_year([10, 11, 12, *range(1, 10)]), dates("1994-10", 120, "MS")),
    "months of split years": (
        "season;month",
        [f"{t.year - (t.month < 7)}/{t.year + (t.month > 6)};{t:%b}" for t in dates("1995-07", 48, "MS")],
        dates("1995-07", 48, "MS"),
    ),
    "years that look like months": ("time", [f"{y}-{y % 100 + 1:02}" for y in range(2001, 2012)], range(2001, 2012)),
    "months that look like years": ("time", dates("2001-02", 12, "MS").strftime("%Y-%m"), dates("2001-02", 12, "MS")),
    "years beside a count of them": ("YEAR;TIME", [f"{1950 + t};{t}" for t in range(1, 20)], range(1951, 1970)),
    "one century": ("year", range(50, 96), range(1950, 1996)),
    "the year first": ("date", dates("1995", 90, "7D").strftime("%y-%m-%d"), dates("1995", 90, "7D")),
    "a date and its year": ("year;date", dates("2001", 90, "7D").strftime("%Y;%Y-%m-%d"), dates("2001", 90, "7D")),
}  # fmt: skip


@each(SPELLINGS)
def test_spellings(case):
    heading, cells, times = case
    assert list(answered(file_of(heading, cells))[1].timeline.labels()) == list(times)


@pytest.mark.parametrize(
    ("heading", "cells", "per_year", "then"),
    [
        ("year;week", by_year(range(1, 53)), 52, "2005-01-01"),
        ("year;week", by_year(range(1, 54)), 53, "2005-01-01"),
        ("year;month;day", by_year([f"{m};{d}" for m in range(1, 13) for d in (1, 15)]), 24, "2005-01-01"),
        (
            "year;month;day",
            by_year([f"{m};{d}" for m in range(1, 13) for d in (1, 11, 21)]),
            36,
            "2005-01-01",
        ),
        ("date", dates("2010", 47, "SME").date, 24, "2011-12-31"),
        ("time", [f"{1990 + k / 52:.3f}" for k in range(260)], 52, "1995-01-01"),
        ("time", [f"{1990 + k / 365:.4f}" for k in range(1095)], 365, "1992-12-31"),
    ],
)
def test_steps_that_divide_the_year_have_no_gap_at_its_end(heading, cells, per_year, then):
    timeline = answered(file_of(heading, cells))[1].timeline
    assert (len(timeline), timeline.per_year) == (len(cells), per_year)
    assert abs(timeline.label(len(cells) - 1, 1) - pd.Timestamp(then)) <= pd.Timedelta(days=1)


@pytest.mark.parametrize(
    "name", ["iso_weeks.csv", "twice_monthly_YMD.csv", "rounded_day_grid.csv", "elapsed_years.csv"]
)
def test_a_true_gap_stays_a_gap(name):
    whole = edm.read_table(FILES / name)[CASES[name]["target"]]
    absent = [10, 11, 30, len(whole) - 17]  # The last is 2020-W53, in the file of weeks.
    space = edm.embed(whole.drop(whole.index[absent]), E=1)
    assert np.flatnonzero(np.isnan(space.values[whole.name])).tolist() == absent


@pytest.mark.parametrize("name", ["twice_monthly_YMD.csv", "rounded_day_grid.csv", "elapsed_years.csv"])
def test_loose_steps_give_the_numbers_of_plain_steps(name):
    series = edm.read_table(FILES / name)[CASES[name]["target"]]
    fit = edm.simplex(edm.embed(series, E=2), cv=edm.Forward(series.index[30]))
    plain = edm.simplex(edm.embed(series.reset_index(drop=True), E=2), cv=edm.Forward(30))
    np.testing.assert_array_equal(fit.table, plain.table)
    assert list(fit.table.index) == list(series.index[plain.table.index])
    assert list(pickle.loads(pickle.dumps(fit)).forecast(2).index) == list(fit.forecast(2).index)
    assert "with a forecast" in edm.plot(fit, steps=1).alt
    early = edm.simplex(edm.embed(series.iloc[:-4], E=2))
    early_plain = edm.simplex(edm.embed(series.reset_index(drop=True).iloc[:-4], E=2))
    expected = early_plain.predict(series.reset_index(drop=True).iloc[-4:])
    np.testing.assert_array_equal(early.predict(series.iloc[-4:]), expected)


def test_new_times_between_rounded_steps_are_refused():
    series = edm.read_table(FILES / "elapsed_years.csv")["Density"]
    with pytest.raises(edm.DataError, match="same steps"):
        edm.simplex(edm.embed(series, E=1)).predict(series.iloc[-3:].rename(lambda t: t + 0.04))


def test_a_season_is_found_and_removed_by_the_half_month():
    halves = dates("2000", 240, "SMS")
    days = halves + pd.to_timedelta(np.where(halves.day > 1, 2, 0) + np.arange(240) * 7 % 11, "D")
    season = 10 * np.sin(2 * np.pi * np.arange(242) / 24)
    series = pd.Series(season[:240] + np.random.default_rng(0).normal(0, 0.3, 240), days)
    analysis = edm.analyse(series, n=1, steps=2, method="single")
    assert analysis.settings["season removed"] == 24
    assert list(map(when, analysis.forecast.index)) == ["2010-01-01", "2010-01-16"]
    np.testing.assert_allclose(analysis.forecast.iloc[:, 0], season[240:], atol=0.7)


WEEKS, MONTHS, QUARTERS = dates("2015", 40, "7D"), dates("2001", 36, "MS"), dates("2001", 36, "QS")
LYNX = [f"{year % 100:02}" for year in range(1821, 1935)]
FISCAL = by_year([10, 11, 12, *range(1, 10)])
QUESTIONS = {
    "day first": ("date", MONTHS.strftime("%d.%m.%Y"), "01.02.2001 is 1 February", MONTHS),
    "month first": ("date", MONTHS.strftime("%m.%d.%Y"), "02.01.2001 is 1 February", MONTHS),
    "year first": ("date", WEEKS.strftime("%y%m%d"), "150101 is 1 January of the year 15", WEEKS),
    "the earlier century": ("year", LYNX, "The years run from 1821 to 1934", range(1821, 1935)),
    "the later century": ("year", LYNX, "The years run from 1921 to 2034", range(1921, 2035)),
    "quarters": ("time", [f"{t.year}-{t.quarter}" for t in QUARTERS], "2001-2 is the second quarter", QUARTERS),
    "year.month": ("time", MONTHS.strftime("%Y.%m"), "2001.01 is a year and a month", MONTHS),
    "year.month, unpadded": ("time", [f"{t.year}.{t.month}" for t in MONTHS], "2001.1 is a year and a month", MONTHS),
    "year.quarter": ("time", [f"{t.year}.{t.quarter}" for t in QUARTERS], "2001.1 is a year and a quarter", QUARTERS),
    "years that run on": ("year;month", FISCAL, "Each year runs on into the next, from month 10", dates("1995-10", 120, "MS")),
    "years that do not": ("year;month", FISCAL, "They are calendar years, with the rows out of order", dates("1995", 120, "MS")),
    "two times": (
        "brood year;return year", [f"{y};{y + 4}" for y in range(1990, 2000)], "The time is 'return year'", range(1994, 2004),
    ),
    "no time": ("depth", [5, 9, 2, 7, 1, 30], "The rows are in order and evenly spaced, so number them", range(1, 7)),
    "an unknown heading": ("census", range(3, 12), "The time is 'census'", range(3, 12)),
    "a stray year": ("year", [*range(1980, 2000), 2109], "Leave out line 22", range(1980, 2000)),
    "a stray date": ("date", [*MONTHS.date, "2104-01-01"], "Leave out line 38", MONTHS),
    "no such dates": ("date", [*MONTHS.date, "2004-02-30", "2004-13-01"], "Leave out these 2 lines", MONTHS),
}  # fmt: skip


@each(QUESTIONS)
def test_questions_about_the_file(case):
    heading, cells, label, times = case
    with pytest.raises(Unclear) as asked:
        edm.read_table(file_of(heading, cells))
    assert asked.value.lines and set(asked.value.lines) <= set(asked.value.rows)
    assert list(answered(file_of(heading, cells), label)[1].timeline.labels()) == list(times)


UNEVEN = {
    "week": ("date", jittered(dates("2010-01-06", 40, "7D"), 2).date),
    "7 days": ("date", jittered(dates("2010-01-04", 40, "7D"), 2).date),
    "14 days": ("date", jittered(dates("2010-01-04", 40, "14D"), 3).date),
    "month": ("date", jittered(dates("2010", 40, "MS") + pd.Timedelta(days=14), 9).date),
    "quarter": ("date", jittered(dates("2010", 40, "QS") + pd.Timedelta(days=44), 30).date),
    "year": ("date", jittered(dates("1980", 40, "YS") + pd.Timedelta(days=150), 40).date),
    "day": ("date", jittered(dates("2010-01-01 12:00", 40, "D"), 200, "min")),
    "step of 0.5": (
        "time",
        np.round(1 + np.arange(40) / 2 + np.random.default_rng(0).uniform(-0.1, 0.1, 40), 2),
    ),
}
SITES = {
    None: ("", [""]),
    "site": ("site;", ["A;", "B;"]),
    ("lake", "station"): ("lake;station;", ["A;x;", "A;y;", "B;x;", "B;y;"]),
}


@pytest.mark.parametrize("group", SITES, ids=str)
@pytest.mark.parametrize("width", UNEVEN)
def test_uneven_samples_are_offered_bins_that_keep_every_value_and_group_and_add_no_gap(width, group):
    (heading, times), (names, sites) = UNEVEN[width], SITES[group]
    file = file_of(names + heading, [f"{site}{time}" for site in sites for time in times])
    table, space = answered(file, f"Average the samples in each {width}")
    assert list(table["count"]) == list(edm.read_table(file)["count"])
    assert len(space.timeline) == 40 * len(sites)
    assert len(space.timeline.spans()) == len(sites)


@pytest.mark.parametrize("group", SITES, ids=str)
@pytest.mark.parametrize(
    ("label", "merge"),
    [
        ("Average the values that share a time", np.mean),
        ("Add them up", sum),
        ("Keep the last of them", lambda v: v[-1]),
    ],
)
@pytest.mark.parametrize(
    "times", [range(1951, 2011, 2), MONTHS[:30].date, np.arange(30) / 2], ids=["2 years", "months", "halves"]
)
def test_repeated_times_are_merged_as_chosen(times, label, merge, group):
    names, sites = SITES[group]
    file = file_of(
        f"{names}time", [f"{site}{time}" for site in sites for time in times] + [f"{sites[0]}{times[3]}"]
    )
    values = [float(line.split(";")[-1]) for line in file.getvalue().split()[1:]]
    with pytest.raises(Unclear) as asked:
        edm.analyse(edm.read_table(file), target="count")
    assert asked.value.lines == [5, len(values) + 1]
    values[3] = merge([values[3], values.pop()])
    table, space = answered(file, label)
    assert list(table["count"]) == values == list(space.values["count"])
    assert len(space.timeline.spans()) == len(sites)


def test_a_short_field_season_is_not_merged_into_years():
    weeks = [day for year in range(2010, 2016) for day in dates(f"{year}-06", 10, "W-TUE").date]
    table, _ = answered(file_of("date", [*weeks, weeks[3]]), "Add them up")
    assert table["count"].count() == len(weeks)


def test_numbering_the_rows_keeps_the_sites_apart():
    label = "The rows are in order and evenly spaced, so number them, with a series for each 'site'"
    _, space = answered(file_of("site", [*"A" * 20, *"B" * 20]), label)
    assert space.timeline.spans() == [slice(0, 20), slice(20, 40)]


def test_a_finer_step_keeps_every_time():
    days = pd.Timestamp("2020-01-01") + pd.to_timedelta([0, 7, 14, 21, *range(28, 400, 14)], "D")
    _, space = answered(
        file_of("date", days.date), "Keep every time as it is, with a shorter step and gaps between"
    )
    assert list(space.timeline.labels()) == list(pd.date_range(days[0], days[-1], freq="7D"))


def test_one_late_sample_is_not_taken_for_rounding():
    days = dates("2020", 40, "7D").to_series()
    days.iloc[20] += pd.Timedelta(days=1)
    with pytest.raises(Unclear, match=r"uneven: 2020-05-21 \(line 22\) falls"):
        edm.embed(edm.read_table(file_of("date", days.dt.date)), E=1)


def test_a_table_whose_times_repeat_is_offered_its_column_of_sites():
    table = pd.DataFrame(
        {"year": [*range(1990, 2020)] * 2, "pond": np.repeat([1, 2], 30), "n": np.arange(60.0) % 7}
    )
    with pytest.raises(Unclear) as asked:
        edm.embed(table, target="n", E=1)
    assert asked.value.choices[0].options == {"group": "pond"}


def test_seasons_can_still_be_series_of_their_own():
    table = edm.read_table(file_of("year;season", by_year(["spring", "fall"])), group="season")
    assert list(table.index) == [*range(1995, 2005)] * 2


@pytest.mark.parametrize("heading", ["days", "weeks", "M", "size"])
def test_measurements_and_classes_are_not_taken_for_parts_of_the_year(heading):
    values = [f"{n}-{n + 1}" if heading == "size" else n for n in (10, 11)]
    table = edm.read_table(file_of(f"year;site;{heading}", by_year([f"A;{values[0]}", f"B;{values[1]}"])))
    assert list(table.index) == [*range(1995, 2005)] * 2


@pytest.mark.parametrize(
    "name", ["twice_monthly_YMD.csv", "elapsed_years.csv", "year_quarter.csv", "time_zone.csv"]
)
def test_a_dataframe_is_read_as_its_file_is(name):
    target = CASES[name]["target"]
    shuffled = pd.read_csv(FILES / name).sample(frac=1, random_state=0).drop(columns="tag", errors="ignore")
    time = "Time" if "Time" in shuffled else None
    timeline = edm.embed(shuffled.reset_index(drop=True), target=target, time=time, E=1).timeline
    assert list(timeline.labels()) == list(edm.read_table(FILES / name).index)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"century": 19}, "century is a year such as 1900"),
        ({"century": "1900"}, "century must be a whole number"),
        ({"time_as": "quarterly"}, "Did you mean 'year-quarter'"),
    ],
    ids=str,
)
def test_bad_answers(options, message):
    with pytest.raises(edm.DataError, match=message):
        edm.read_table(FILES / "two_digit_years.csv", **options)


@pytest.mark.parametrize("kind", ["FY", "BY ", "WY"])
def test_a_year_may_say_what_kind_it_is(kind):
    text = "year,catch\n" + "".join(f"{kind}{year},{year % 7}\n" for year in range(1985, 2015))
    assert edm.read_table(io.StringIO(text)).index.tolist() == list(range(1985, 2015))


SHORT_MONTHS = {
    "headed": ("month", "{t.month}/{t:%y}"),
    "padded": ("date", "{t:%m/%y}"),
    "with no telling heading": ("sample", "{t.month}/{t:%y}"),
    "beside row numbers": (";sample", "{row};{t.month}/{t:%y}"),
    "named, beside row numbers": (";sample", "{row};{t:%y-%b}"),
}


@each(SHORT_MONTHS)
@pytest.mark.parametrize("first", ["1986-01", "1998-10"])
def test_months_with_two_digit_years(case, first):
    (heading, spelling), times = case, dates(first, 40, "MS")
    cells = [spelling.format(t=t, row=row) for row, t in enumerate(times, 1)]
    assert list(answered(file_of(heading, cells))[0].index) == list(times)


def test_short_months_that_could_be_days_are_asked_about():
    table, _ = answered(file_of("month", MONTHS.shift(48).strftime("%m/%y")), "In 01/05, 5 is the year")
    assert list(table.index) == list(dates("2005", 36, "MS"))


def test_tallies_and_split_years_are_not_short_months():
    tallies = [f"{row};{n}/40" for row, n in enumerate([3, 9, 4, 12, 1, 7, 8, 2], 1)]
    assert list(answered(file_of(";infected", tallies))[0].index) == list(range(1, 9))
    seasons = [f"{year:02}/{year + 1:02}" for year in range(1, 12)]
    assert list(answered(file_of("season", seasons))[0].index) == list(range(2001, 2012))


def test_no_column_named_as_the_time_is_dropped():
    file = file_of("a;b;c", ["2001;3;5", "2001;4;6"])
    assert list(edm.read_table(file, time=["a", "b", "c"]).index) == list(
        pd.to_datetime(["2001-03-05", "2001-04-06"])
    )
    with pytest.raises(edm.DataError, match="The time is one column; or"):
        edm.read_table(file, time=["a", "b", "c"], time_as="year-day")
