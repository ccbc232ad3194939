"""Spreadsheets as people save them give the clean file's values, or an error that names the cell and the remedy."""

import datetime
import io
import itertools
import random

import numpy as np
import pandas as pd
import pytest
from sheets import each, lines, read, said, workbook

import edmviz as edm
from edmviz.basics.unclear import Unclear
from edmviz.inputs.reading import limits

pytestmark = pytest.mark.filterwarnings("ignore::edmviz.DataWarning")
NAN = np.nan
YEARS, CATCH, SST = [*range(1998, 2004)], [120, 1340, NAN, 87, 2210, 455], [8.5, 9.25, 7.75, NAN, -0.5, 10]
BODY = "1998,120,8.5\n1999,1340,9.25\n2000,,7.75\n2001,87,\n2002,2210,-0.5\n2003,455,10\n"
CLEAN = "year,catch,sst\n" + BODY
MONTHS = pd.date_range("2019-10-01", periods=16, freq="MS")


def assert_clean(table, names=("catch", "sst")):
    assert list(table.index) == YEARS
    assert list(table) == list(names)
    np.testing.assert_array_equal(table.to_numpy(float).T, [CATCH, SST])


def series(heading, times, sep=";"):
    return lines(f"{heading}{sep}n", *(f"{time}{sep}{7 * i % 11}" for i, time in enumerate(times)))


def numbers(*cells, sep=";"):
    return lines(f"year{sep}n", *(f"{1990 + i}{sep}{cell}" for i, cell in enumerate(cells)))


def test_a_clean_file_needs_no_assumptions(tmp_path):
    (path := tmp_path / "clean.csv").write_text(CLEAN)
    assert_clean(table := edm.read_table(path))
    assert table.attrs["assumed"] == []


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "windows-1252"]
)
def test_encodings_and_line_endings(encoding, ending):
    text = CLEAN.replace("sst", "Süd °C").replace("\n", ending)
    assert_clean(read(text.encode(encoding)), ["catch", "Süd °C"])


R_BODY = BODY.replace(",,", ",NA,").replace(",\n", ",NA\n").split()
SAME = {
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "bars": CLEAN.replace(",", "|"),
    "spaces round cells": CLEAN.replace(",", " , "),
    "all quoted": lines(*('"' + row.replace(",", '","') + '"' for row in CLEAN.split())),
    "empty columns": lines(*("," + row.replace(",", ",,", 1) + ",," for row in CLEAN.split())),
    "trailing commas in the body": "year,catch,sst\n" + BODY.replace("\n", ",\n"),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "a row of NA": CLEAN + "NA,NA,NA\n",
    "title with commas": "Herring, cod, and sprat\n" + CLEAN,
    "title with numbers": "Table 3, 1998, 2003\n" + CLEAN,
    "title that names time": "Catch by year, North Sea, area 4\n" + CLEAN,
    "title that is a year": "2004\n" + CLEAN,
    "metadata": "Station:,12\nLatitude:,54.2\nLongitude:,3.1\nYear:,2004\n\n" + CLEAN,
    "metadata without colons": "Station,12\nLatitude,54.2\nLongitude,3.1\nDepth,40\n\n" + CLEAN,
    "title with a lone quote": 'Caught with 2" mesh\n' + CLEAN,
    "comments": "# made 2020-01-01\n# 1,2,3\n" + CLEAN.replace("2001", "# new gear,1,2\n2001"),
    "commented header": "# " + CLEAN,
    "units in brackets": "year,catch,sst\n,(t),(°C)\n" + BODY,
    "bare units": "year,catch,sst\nyr,tonnes,deg C\n" + BODY,
    "units with numbers": "year,catch,sst\n,1000 t,0-10 m\n" + BODY,
    "header repeated": CLEAN.replace("2001", "year,catch,sst\n2001"),
    "note among the rows": CLEAN.replace("2001", "New vessel from here\n2001"),
    "footnote with a year": CLEAN + "Source: Smith et al., 2005\n",
    "footnote with values": CLEAN + "\nRevised in March, 2005, 2006\n",
    "numbered footnotes": CLEAN + "1 Estimated from logbooks\n2,Taken at the surface\n* provisional\n",
    "totals": CLEAN
    + "Total,4212,35\nMean,842.4,7\nSD,1,1\nn,5,5\nMinimum,87,-0.5\nMax,2210,10\nMedian,1,1\n",
    "subtotal": CLEAN.replace("2001", "Subtotal,1460,\n2001"),
    "newest first": lines("year,catch,sst", *BODY.split()[::-1]),
    "shuffled": lines("year,catch,sst", *(BODY.split()[i] for i in (3, 0, 5, 1, 4, 2))),
    "write.csv": lines('"","year","catch","sst"', *(f'"{i}",{row}' for i, row in enumerate(R_BODY, 1))),
    "write.csv of a subset": lines(
        '"","year","catch","sst"', *(f'"{3 * i + 7}",{r}' for i, r in enumerate(R_BODY))
    ),
    "write.csv with years as row names": lines('"","catch","sst"', *R_BODY),
    "write.table": lines('"year" "catch" "sst"', *(f'"{i}" {r}' for i, r in enumerate(R_BODY, 1))).replace(
        ",", " "
    ),
    "write.table of a subset": lines(
        "year,catch,sst", *(f"{i},{r}" for i, r in enumerate(R_BODY, 41))
    ).replace(",", "\t"),
    "write.table with years as row names": lines('"catch" "sst"', *R_BODY).replace(",", " "),
    "pandas' index": lines(",year,catch,sst", *(f"{i},{row}" for i, row in enumerate(BODY.split()))),
    "thousands": CLEAN.replace("1340", '"1,340"').replace("2210", '"2,210"'),
    "German thousands": CLEAN.replace(",", ";")
    .replace(".", ",")
    .replace("1340", "1.340")
    .replace("2210", "2.210"),
    "French thousands": CLEAN.replace(",", ";").replace(".", ",").replace("1340", "1\u202f340"),
    "quoted decimal commas": CLEAN.replace("8.5", '"8,5"')
    .replace("9.25", '"9,25"')
    .replace("7.75", '"7,75"')
    .replace("-0.5", '"−0,5"'),
    "years formatted as numbers": lines(
        "year;catch;sst", *(f"{r[0]},{r[1:].replace(',', ';')}" for r in BODY.split())
    ),
}


@each(SAME)
def test_layouts(case):
    assert_clean(read(case))


def test_forms_in_combination():
    choose = random.Random(0).choice
    for (sep, mark), _ in itertools.product(
        [(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", ".")], range(40)
    ):
        blank, pad = choose(["", "NA", "n/a", "-", "#N/A", "."]), choose(["", " "])
        body = [[cell.replace(".", mark) or blank for cell in row.split(",")] for row in BODY.split()]
        rows = [
            *choose([[], [["Survey 12, North Sea"], []], [["Année:", "2004"], ["By A. N. Other"]]]),
            ["Year", "catch", "sst"],
            *choose([[], [["", "t", "°C"]]]),
            *body[:: choose([1, -1])],
            *choose([[], [["Total", "4212", ""]]]),
            *choose([[], [[], ["Source: annual reports, 1998 to 2003"]]]),
        ]
        margin, square = choose([[], [""]]), choose([0, 4])
        rows = [margin + row + [""] * (square - len(row)) for row in rows]
        text = choose(["\n", "\r\n", "\r"]).join(f"{sep}{pad}".join(row) for row in rows)
        try:
            assert_clean(read(text.encode(choose(["utf-8-sig", "utf-16", "windows-1252"]))))
        except (AssertionError, edm.DataError) as error:
            pytest.fail(f"{text!r}: {error}")


@pytest.mark.parametrize("align", "<>")
@pytest.mark.parametrize("blank", ["", "NA"])
@pytest.mark.parametrize("names", [("catch", "sst"), ("total catch", "sea temp")])
@pytest.mark.parametrize(
    ("title", "footnote"), [("", ""), ("Herring in area 4\n\n", "\nSource: report 12\n")]
)
def test_aligned_spaces(align, blank, names, title, footnote):
    rows = [["year", *names], *(row.split(",") for row in BODY.split())]
    text = lines(*("".join(f"{cell or blank:{align}14}" for cell in row).rstrip() for row in rows))
    assert_clean(read(title + text + footnote), names)


def test_rows_left_out_are_reported():
    with pytest.warns(edm.DataWarning, match=r"notes: line 1 and 10\. Left out as totals: line 9\."):
        read("Herring\n" + CLEAN + "Total,4212,\nSource: a report\n")


FORMS = (
    "%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d-%b-%y", "%d %B %Y", "%B %d, %Y", "%b %Y", "%b-%y", "%Y-%m", "%m/%Y",
    "%YM%m", "%Y%m", "%Y%m%d", "%Y-%m-%d 00:00:00", "%Y-%m-%dT00:00:00Z", "%d%b%Y", "%A, %d %B %Y",
)  # fmt: skip
DATES = {
    **{form: series("date", MONTHS.strftime(form)) for form in FORMS},
    "year and month": series("Year;Month", (f"{t.year};{t.month}" for t in MONTHS)),
    "month and year": series("month;year", MONTHS.strftime("%m;%Y")),
    "yyyy and mm": series("YYYY;MM", MONTHS.strftime("%Y;%m")),
    "longer headings": series("Sample year;Sample month", MONTHS.strftime("%Y;%m")),
    "month names": series("year;month", MONTHS.strftime("%Y;%B")),
    "month names first": series("Month;Year", MONTHS.strftime("%b;%Y").str.upper()),
    "year, month and day": series("day;month;year", MONTHS.strftime("%d;%m;%Y")),
    "day of the year": series("year;day of year", MONTHS.strftime("%Y;%j")),
    "decimal years": series("time", (f"{t.year + (t.month - 1) / 12:.3f}" for t in MONTHS)),
    "decimal years, mid-month": series(
        "year", (f"{t.year + (t.month - 0.5) / 12:.2f}".replace(".", ",") for t in MONTHS)
    ),
    "decimal years with thousands": series("time", (f"{t.year + (t.month - 1) / 12:,.3f}" for t in MONTHS)),
    "numpy's savetxt": series("time", (f"{t.year + (t.month - 1) / 12:.18e}" for t in MONTHS)),
    "Excel's day numbers": series("Date", (MONTHS - pd.Timestamp("1899-12-30")).days),
    "spaces": series("year month", MONTHS.strftime("%Y %b"), " "),
}


@each(DATES)
def test_months_however_written(case):
    table = read(case)
    assert list(table.index) == list(MONTHS)
    assert table.to_dict("list") == {"n": [7 * i % 11 for i in range(16)]}


TIMES = {
    "seasons": ("season", ["1998/99", "1999/00", "2000/01"], [1998, 1999, 2000]),
    "two-digit years": ("year", ["98", "99", "00", "01"], [1998, 1999, 2000, 2001]),
    "years of an experiment": ("year", range(100), range(100)),
    "steps": ("t", [0, 2, 4, 6], [0, 2, 4, 6]),
    "days": ("Day", [1, 3, 5, 9], [1, 3, 5, 9]),
    "an unknown heading": ("vuosi", YEARS, YEARS),
    "quarters": (
        "year;quarter",
        ["2019;Q4", "2020;Q1", "2020;Q2"],
        ["2019-10-01", "2020-01-01", "2020-04-01"],
    ),
    "weeks": ("year;week", ["2020;52", "2020;53", "2021;1"], ["2020-12-21", "2020-12-28", "2021-01-04"]),
    "day first": ("date", ["03/04/2020", "13/04/2020"], ["2020-04-03", "2020-04-13"]),
    "month first": ("date", ["3/4/20", "3/14/20"], ["2020-03-04", "2020-03-14"]),
    "German months": ("Datum", ["3. März 2020", "1. Okt. 2020"], ["2020-03-03", "2020-10-01"]),
    "clock times": (
        "when",
        ["2020-01-01 06:00", "2020-01-01 6:30 PM"],
        ["2020-01-01 06:00", "2020-01-01 18:30"],
    ),
}


@each(TIMES)
def test_other_times(case):
    heading, cells, times = case
    assert list(read(series(heading, cells)).index) == [
        pd.Timestamp(t) if isinstance(t, str) else t for t in times
    ]


@pytest.mark.parametrize(
    "name",
    ["T", "mm", "month", "day", "time", "time spent", "generation time", "age (years)", "years", "season", "Julian date", "week"],
)  # fmt: skip
def test_columns_named_like_time_that_are_not(name):
    values = [5, 3, 11, 4, 4, 9]
    table = read(
        series(f"{name};year", (f"{value};{year}" for value, year in zip(values, YEARS, strict=True)))
    )
    assert list(table.index) == YEARS
    assert list(table[name]) == values
    if name not in ("season", "years"):
        with pytest.raises(edm.DataError, match="No column looks like time"):
            read(series(name, values))


@pytest.mark.parametrize("name", ["catch per year", "t/yr", "year 1 fish"])
def test_counts_that_look_like_years(name):
    cells = (f"{year};{n}" for year, n in zip(YEARS, [1200, 1900, 1350, 2010, 1100, 1500], strict=True))
    assert list(read(series(f"year;{name}", cells)).index) == YEARS


@pytest.mark.parametrize(
    "name", ["<script>", "$x$", "=SUM(A1)", 'the "big" one', "it's", "a, b; c", "1", "2020", "#", "NA", "total", "%", "鮭"]
)  # fmt: skip
@pytest.mark.parametrize("title", ["", "A title\n"])
def test_odd_names_stay_as_they_are(name, title):
    quoted = '"' + name.replace('"', '""') + '"'
    assert_clean(read(f"{title}year,{quoted},sst\n{BODY}"), [name, "sst"])


def test_headings_that_are_all_numbers_or_span_lines():
    assert_clean(read("Catch at age\nyear,1,2\n" + BODY), ["1", "2"])
    assert_clean(read('year,"catch\n(t)",sst\n' + BODY), ["catch (t)", "sst"])


ONE_COLUMN = {
    "plain": ("n\n3\n5\n4\n", [3, 5, 4]),
    "thousands": ("spawners in all\n1 200\n950\n2 310\n", [1200, 950, 2310]),
    "no header": ("3\n5\n4\n", [3, 5, 4]),
    "NA keeps its place": ("count\nNA\n3\nNA\n5\n4\nNA\n", [NAN, 3, NAN, 5, 4, NAN]),
    "so does an empty line": ('n\n3\n\n5\n""\n4\n6\n\n', [3, NAN, 5, NAN, 4, 6]),
    "double-spaced": ("n\n\n3\n\n5\n\n4\n", [3, 5, 4]),
    "decimal commas": ("n\n3,5\n5,25\n4,1\n", [3.5, 5.25, 4.1]),
    "decimal commas and a title": (
        "My voles\n\nvoles per trap\n3,5\n5,25\n4,1\n7,2\n",
        [3.5, 5.25, 4.1, 7.2],
    ),
    "values like years": ("n\n1200\n1201\n1202\n1203\n", [1200, 1201, 1202, 1203]),
    "called x": ("x\n1\n2\n3\n", [1, 2, 3]),
    "write.csv": ('"","x"\n"1",3\n"2",NA\n"3",4\n', [3, NAN, 4]),
    "write.table": ('"x"\n"1" 3\n"2" NA\n"3" 4\n', [3, NAN, 4]),
}


@each(ONE_COLUMN)
def test_one_column(case):
    table = read(case[0])
    np.testing.assert_array_equal(table.to_numpy().T, [case[1]])
    assert list(table.index) == [*range(1, len(table) + 1)]


@pytest.mark.parametrize("text", [BODY, "Herring\n" + BODY, BODY.replace(",", "\t")])
def test_no_header(text):
    assert_clean(read(text), ["column 2", "column 3"])


@pytest.mark.parametrize(
    "sites", [("A", "B"), ("#1", "#2"), ("1", "2"), ("All Saints", "Total"), ("NA", "SA"), ("Loch of the Lowes", "Zone: B")]
)  # fmt: skip
@pytest.mark.parametrize("by_year", [False, True])
def test_long_format(sites, by_year):
    rows = [(site, row) for site in sites for row in BODY.split()]
    rows = sorted(rows, key=lambda row: row[1]) if by_year else rows
    table = read(
        lines(
            "Latitude:,54.2,,",
            "Longitude,3.1,,",
            "Depth,40,,",
            "Site,year,catch,sst",
            *map(",".join, rows),
            "Total,,8424,",
            "Data from Smith et al., 2005",
        )
    )
    assert table.attrs["group"] == "Site"
    for site in sites:
        assert_clean(table[table["Site"] == site].drop(columns="Site"))


def test_sites_differing_in_case_are_one():
    table = read("year,lake,n\n1,Erie,1\n2,Erie,2\n3,erie ,3\n1,Huron,4\n2,Huron,5\n3,Huron,6\n")
    assert list(table["lake"]) == ["Erie"] * 3 + ["Huron"] * 3


def test_sites_that_hardly_overlap():
    rows = [
        f"{site},{year},5" for site, first in (("A", 1980), ("B", 1989)) for year in range(first, first + 10)
    ]
    assert "each 'site' (A and B)" in said(read(lines("site,year,n", *rows)))
    assert "read as one series" in said(read(lines("site,year,n", *rows[:9], *rows[10:])))


def test_without_times_a_missing_value_keeps_its_place():
    table = read("sample,n\nS1,NA\nS2,3\nS3,\nS4,6\nS5,2\nS6,lost\n", time=False, missing="lost")
    np.testing.assert_array_equal(table["n"], [NAN, 3, NAN, 6, 2, NAN])


def test_dates_and_hours_in_two_columns():
    hours = pd.date_range("2020-01-13 06:00", periods=6, freq="12h")
    assert list(read(series("Date;Time", hours.strftime("%d/%m/%Y;%H:%M"))).index) == list(hours)


def test_repeated_times_are_kept_and_reported():
    table = read(CLEAN + "2003,1,1\n")
    assert len(table) == 7
    assert "appear twice (2003)" in said(table)


def test_a_column_of_remarks_costs_no_rows():
    remarks = ["", "all nets lost", "Total guess: see log", "year of the flood", "12", "mean of two"]
    table = read(lines("year,catch,sst,notes", *map(",".join, zip(BODY.split(), remarks, strict=True))))
    assert_clean(table.drop(columns="notes"))


ROWS = [["year", "catch", "sst"], *zip(YEARS, CATCH, SST, strict=True)]


def test_excel():
    untidy = [["Herring, 1998–2003"], [], *([None, *row] for row in ROWS), [None, "Total", 4212]]
    assert_clean(read(workbook(About=[["Made in", 2004]], Empty=[], Data=untidy)))
    two = workbook(North=ROWS, South=ROWS[:5])
    with pytest.raises(edm.DataError, match=r"'North' and 'South'.*sheet='North'"):
        read(two)
    assert_clean(read(two, sheet="North"))
    with pytest.raises(edm.DataError, match="Did you mean 'North'"):
        read(two, sheet="Nroth")


def test_excel_dates_and_numbers_are_not_in_doubt():
    dates = [datetime.datetime(2020, month, 4) for month in (1, 2, 3, 4)]
    table = read(workbook(a=[["date", "n"], *zip(dates, [1.234, "2.5", "#DIV/0!", 1e-7], strict=True)]))
    assert list(table.index) == dates
    np.testing.assert_array_equal(table["n"], [1.234, 2.5, NAN, 1e-7])


SETTLED = {
    "1,234": (numbers("1,234", "2,345"), "'1,234' in column 'n', line 2", {"decimal": "."}, [1234, 2345]),
    "1,234 again": (
        numbers("1,234", "2,345"),
        "a little over 1.*decimal=','",
        {"decimal": ","},
        [1.234, 2.345],
    ),
    "1.012 beside 987": (numbers(987, "1.012", sep="\t"), "line 3", {"decimal": ","}, [987, 1012]),
    "limit": (numbers(2, "<0.5"), "'<0.5' in column 'n', line 3.*censored=", {"censored": "half"}, [2, 0.25]),
    "upper limit": (
        numbers(2, ">10"),
        "value. Read[^.]*'limit'. Read[^.]*'missing'.$",
        {"censored": "limit"},
        [2, 10],
    ),
    "-999": (numbers(2, -999, 5), r"line 3.*missing=\[-999\]", {"missing": [-999]}, [2, NAN, 5]),
    "−999,0": (numbers("2,5", "−999,0", 5), "line 3", {"missing": -999}, [2.5, NAN, 5]),
    "-9 among counts": (numbers(2, -9, 500), "line 3", {"missing": ["-9"]}, [2, NAN, 500]),
    "-99 among frosts": (numbers(-35, -99, 35), "line 3", {"missing": [-99.0]}, [-35, NAN, 35]),
    "a real 999": (numbers(2, 999, 5), r"keep=\[999\]", {"keep": [999]}, [2, 999, 5]),
    "a word": (numbers(2, "Trace", 5), r"missing=\['Trace'\]", {"missing": ["trace"]}, [2, NAN, 5]),
    "a word in one column": ("n\n2\n3\nlost\n5\n", "'lost'.*line 4", {"missing": ["lost"]}, [2, 3, NAN, 5]),
    "a word in the last row": (numbers(2, 5, "not done"), "line 4", {"missing": ["not done"]}, [2, 5, NAN]),
    "03/04/2020": (
        series("date", ["03/04/2020", "04/03/2020"]),
        "line 2.*dayfirst=",
        {"dayfirst": True},
        [7, 0],
    ),
    "two times": (
        "brood year,return year,n\n1990,1994,3\n1991,1995,4\n",
        "time='brood year'.*time='return year'",
        {"time": "Brood Year"},
        [3, 4],
    ),
    "no time": ("a,n\n5,3\n9,4\n2,1\n", "time=False", {"time": False}, [3, 4, 1]),
    "unknown month heading": (
        "v,kk,n\n2020,12,3\n2021,1,4\n2020,11,5\n",
        "time=",
        {"time": ["v", "kk"]},
        [5, 3, 4],
    ),
    "unlabelled total": (numbers(2, 5) + ";7\n", r"skip=\[4\]", {"skip": [4]}, [2, 5]),
    "a time of n/a": (numbers(2, 5) + "n/a;7\n", r"skip=\[4\]", {"skip": 4}, [2, 5]),
    "a vague year": (numbers(2, 5) + "ca. 1995 (est);7\n", r"skip=\[4\]", {"skip": 4}, [2, 5]),
    "words at step 4": (
        "t,n\n1,4\n2,5\n3,6\n4,not done yet\n",
        "line 5",
        {"missing": "not done yet"},
        [4, 5, 6, NAN],
    ),
    "provisional year": (numbers(2, 5) + "1992 (to end June);7\n", r"skip=\[4\]", {"skip": 4}, [2, 5]),
    "mistyped first year": (
        "year,n\nl990,1\n1991,2\n1992,3\n1993,4\n",
        r"skip=\[2\]",
        {"skip": 2},
        [2, 3, 4],
    ),
    "a year with a digit lost": (numbers(2, 5) + "199;7\n", r"skip=\[4\]", {"skip": 4}, [2, 5]),
    "another column's fault": (
        "year,n,m\n1990,1,<1\n1991,2,3\n",
        "censored=",
        {"columns": ["year", "N"]},
        [1, 2],
    ),
}


@each(SETTLED)
def test_doubts_name_the_argument_that_settles_them(case):
    text, message, options, values = case
    file = io.BytesIO(text.encode())
    with pytest.raises(edm.DataError, match=message):
        edm.read_table(file)
    np.testing.assert_array_equal(edm.read_table(file, **options)["n"], values)


REFUSED = {
    "empty": ("\n\n", "empty"),
    "only a header": ("year,n\n", "No numbers"),
    "only times": ("year,site\n1990,a\n1991,b\n", "holds numbers"),
    "a picture": (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text or Excel"),
    "a broken workbook": (b"PK\x03\x04 and no more", "cannot be read"),
    "unquoted thousands": ("year,n\n1990,1,234\n1991,2,345\n", "Line 2 has more cells"),
    "unquoted decimal commas": ("t,n\n1,7,5\n2,3,25\n3,9,1\n4,2,2\n", "Line 2 has more cells"),
    "an open quote": (CLEAN.replace("1340", '"1340'), "line 3"),
    "mixed marks": (numbers("1.5", "2,5"), "decimal point"),
    "mixed dates": (series("date", ["13/01/2020", "01/14/2020"]), "one way"),
    "no such day": (series("date", ["2021-02-28", "2021-02-30"]), "line 3, is not a time"),
    "no such packed day": (series("date", [20210101, 20210201, 20211301]), "line 4, is not a time"),
    "year first, in two digits": (
        series("date", (MONTHS + pd.to_timedelta([3, 20] * 8, "D")).strftime("%y-%m-%d")),
        "year first",
    ),
    "half converted by Excel": (
        series("date", ["2020-03-01", "17/01/2020", "2020-04-02", "19/02/2020", "2020-05-03", "20/03/2020"]),
        "swapped",
    ),
    "year.month": (series("time", MONTHS.strftime("%Y.%m")), "year.month"),
    "year.month without zeros": (series("year", (f"{t.year}.{t.month}" for t in MONTHS)), "year.month"),
    "a second table": (CLEAN + "\nyear,sst,catch\n2004,8.5,120\n2005,9,130\n", "line 9"),
}


@each(REFUSED)
def test_refusals(case):
    with pytest.raises(edm.DataError, match=case[1]):
        read(case[0])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time": "yaer"}, "no column 'yaer'. Did you mean 'year'"),
        ({"time": True}, "no column True"),
        ({"time": ["year", "catch", "sst", "year"]}, "'catch' is blank on line 4"),
        ({"group": "x"}, "no column 'x'"),
        ({"columns": []}, "holds numbers to analyse"),
        ({"header": "2"}, "header must be a whole number"),
        ({"header": 99}, "Line 99 cannot be the header"),
        ({"header": 7}, "no rows of data below the header"),
        ({"skip": ["a"]}, "Each line in skip must be a whole number"),
        ({"skip": range(1, 9)}, "No numbers were found"),
        ({"sep": ";;"}, "separator must be one character"),
        ({"sep": '"'}, "separator must be one character"),
        ({"sep": "\n"}, "separator must be one character"),
        ({"encoding": "nope"}, "cannot be read in the encoding 'nope'"),
        ({"decimal": ","}, "'8.5' in column 'sst', line 2, does not have ',' as its decimal mark"),
        ({"keep": ["a"]}, "Each value in keep must be a number"),
        ({"censored": 0.5}, "no reading of limits called 0.5"),
    ],
    ids=str,
)
def test_bad_arguments(options, message):
    with pytest.raises(edm.DataError, match=message):
        read(CLEAN, **options)


def test_what_is_not_a_file(tmp_path):
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(edm.DataError, match="Check the name, and the folder"):
            edm.read_table(path)
    for thing in (pd.DataFrame(), None):
        with pytest.raises(edm.DataError, match=f"takes a file's name; got a {type(thing).__name__}"):
            edm.read_table(thing)


def test_damaged_files_raise_nothing_but_data_errors():
    rng, texts = random.Random(0), [*SAME.values(), *DATES.values()]
    refused = 0
    for _ in range(500):
        text = rng.choice(texts)
        for _ in range(rng.randint(1, 4)):
            i = rng.randrange(len(text) + 1)
            text = (
                text[:i]
                + rng.choice([*',;\t\n" .-/#09²', "NA", "e999", ""])
                + text[i + rng.choice([0, 1, 9, 99]) :]
            )
        try:
            try:
                table = read(text)
            except Unclear as asked:  # Nor may an answer lead to anything worse.
                table = read(text, **asked.choices[0].options)
        except edm.DataError:
            refused += 1
            continue
        assert table.attrs["group"] or table.index.is_monotonic_increasing
        assert not table.index.hasnans
        assert not np.isinf(table.select_dtypes("number")).any(axis=None)
    assert 100 < refused < 400  # The damage is neither always harmless nor always fatal.


def test_size_limits():
    for content in (
        b"1" * (limits.MOST_BYTES + 1),
        b"1,2,3,4\n" * (limits.MOST_CELLS // 4 + 1),
        b"1 2 3 4\n" * (limits.MOST_CELLS // 4 + 1),
    ):
        with pytest.raises(edm.DataError, match=r"too large.*20 MB and 2,000,000 cells"):
            read(content)


SAMPLES = pd.Series(
    [1, 3, 5, NAN, 8],
    pd.to_datetime(["2020-01-03", "2020-01-30", "2020-02-14", "2020-04-02", "2020-05-09"]),
    name="n",
)


@pytest.mark.parametrize(("how", "january"), [("mean", 2), ("sum", 4), ("max", 3), ("first", 1)])
def test_regularise_merges_and_invents_nothing(how, january):
    with pytest.warns(edm.DataWarning, match="2 samples in 2020-01.*no sample: 2020-03"):
        monthly = edm.regularise(SAMPLES[::-1], every="month", how=how)
    np.testing.assert_array_equal(monthly, [january, 5, NAN, NAN, 8])
    assert list(monthly.index) == list(pd.period_range("2020-01", "2020-05", freq="M"))
    assert (monthly.name, monthly.attrs["merged"]) == ("n", {"2020-01": 2})


def test_regularise_other_indexes():
    for index in (
        SAMPLES.index.date,
        SAMPLES.index.tz_localize("Pacific/Auckland"),
        SAMPLES.index.to_period("D"),
    ):
        assert list(edm.regularise(SAMPLES.set_axis(index), every="quarter")) == [3, 8]
    np.testing.assert_array_equal(edm.regularise(SAMPLES, every=40), [2, 5, NAN, 8])
    assert edm.regularise(pd.Series([1, 2, 6], [0.5, 1.9, 2]), every=2).to_dict() == {0: 1.5, 2: 6}


def test_regularise_keeps_the_sites_of_a_long_file_apart():
    rows = [
        f"{site},2020-0{month}-1{month},{month * scale}"
        for site, scale in (("A", 1), ("B", 10))
        for month in (1, 2, 3)
    ]
    monthly = edm.regularise(read(lines("site,date,n", *rows)), every="month")
    assert monthly.to_dict("list") == {"site": [*"AAABBB"], "n": [1, 2, 3, 10, 20, 30]}


def test_sites_sampled_on_different_days_are_not_merged_unawares():
    rows = [
        f"{site},2020-0{month}-{day},{month}" for site, day in (("A", 10), ("B", 11)) for month in (1, 2, 3)
    ]
    table = read(lines("site,date,n", *rows))
    assert table.attrs["group"] == "site"
    assert edm.regularise(table, every="month").attrs["merged"] == {}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"every": "monthly"}, "no bin 'monthly'. Did you mean 'month'"),
        ({"every": 0}, "every must be a whole number, 1 or more; got 0"),
        ({"every": 1.5}, "every must be a whole number, 1 or more; got 1.5"),
        ({"every": None}, "every must be a whole number, 1 or more; got None"),
        ({"every": "month", "how": "interpolate"}, "no way to merge called 'interpolate'"),
        ({"every": "month", "group": "site"}, "no column 'site'"),
    ],
    ids=str,
)
def test_regularise_refusals(options, message):
    with pytest.raises(edm.DataError, match=message):
        edm.regularise(SAMPLES, **options)


@pytest.mark.parametrize(
    "text",
    ["t n\n1 120\n2 340\n3 560\n", "t,n\n1,120\n2,340\n3,560\n", "Voles\n1991,120\n1992,340\n1993,560\n"],
)
def test_two_columns_that_look_like_one_number(text):
    assert list(read(text).iloc[:, 0]) == [120, 340, 560]


@pytest.mark.parametrize("header", [None, 0, 1])
def test_a_table_of_words_is_refused_wherever_its_header_is(header):
    with pytest.raises(edm.DataError, match="No rows of numbers were found"):
        read("site,state\n" + "north,dry\n" * 9 + "south,1\n", header=header)
