"""The workbench, driven by the words on its page."""

import io
import json
import re
import zipfile

import nbformat
import numpy as np
import pandas as pd
import pytest
from surveys import AMBIGUOUS, MONTHLY, SITES, SURVEY, as_csv, as_workbook, counts

import edmviz as edm
from edmviz.app import answer
from edmviz.app.markup import act

PYTHON = re.compile(r"\b[a-z_]+=|edm\.|pandas|Python")
COD = as_csv(counts(30))


def opened(content, name="data.csv", *presses):
    bench = edm.workbench()
    bench.load(name, content)
    for label in presses:
        bench.press(label)
    return bench


def request(bench, message, buffers=()):
    """What the browser is sent in return for a message; the reply comes last."""
    sent = []
    bench.send = lambda content, buffers=None: sent.append(content)
    bench._receive(None, message, list(buffers))
    return sent


def run_notebook(content):
    notebook = nbformat.reads(content.decode(), 4)
    nbformat.validate(notebook)
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    exec("\n".join(code), scope := {"display": print})
    return scope


def assert_same(result, series, **options):
    np.testing.assert_allclose(result.forecast, edm.analyse(series, **options).forecast)


def test_questions_are_asked_beside_their_rows_and_answers_can_be_undone(tmp_path, monkeypatch):
    bench = opened(AMBIGUOUS, "o'k.csv")
    assert "line 3 01/02/2015" in bench.text and "Analyse" not in bench.text
    bench.press("01/02/2015 is 2 January")
    bench.press("Undo: 01/02/2015 is 2 January")
    bench.press("01/02/2015 is 1 February")
    assert "line 22 01/09/2016 -999" in bench.text and not PYTHON.search(bench.text)
    bench.press("-999 means no value")
    bench.press("Analyse")
    assert_same(bench.result, MONTHLY)
    assert not PYTHON.search(bench.text)

    bench.press("Earlier")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "o'k.csv").write_bytes(AMBIGUOUS)
    *lines, last = bench.code.splitlines()
    exec("\n".join(lines), scope := {})
    pd.testing.assert_frame_equal(scope["result"].forecast, bench.result.forecast)
    assert str(eval(last, scope)) == str(edm.explain(bench.result, pd.Timestamp("2018-11-01")))

    bench.press("Undo: -999 means no value")
    assert "-999 is a real value" in bench.text and "These results are old" in bench.text


def test_a_question_about_the_times_comes_before_the_analysis_and_the_samples_are_drawn():
    series = counts(30)
    bench = opened(as_csv(pd.concat([series, series[-1:] + 10])))
    assert f"2024 {series[2024]:g} 2024 {series[2024] + 10:g}" in bench.text
    assert len(request(bench, {"piece": "series"})[-1]["figure"]["panels"]) == 1
    bench.press("Keep the first of them")
    bench.press("Analyse")
    assert_same(bench.result, series)


def test_many_choices_are_a_menu():
    with pd.ExcelWriter(content := io.BytesIO()) as book:
        for number in range(7):
            counts(22, number, last=2000 + number).to_excel(book, sheet_name=f"Pond {number}")
    bench = opened(content.getvalue(), "ponds.xlsx")
    assert 'aria-label="Your answer"' in bench.page
    bench.press("Read the sheet 'Pond 5'")
    assert "1984 to 2005" in bench.text


@pytest.mark.parametrize("typed", ["-999", "[-999]", "−999", "'-999'; trace", "-888, -999"])
def test_reading_options_take_what_people_type(typed):
    bench = opened(AMBIGUOUS)
    bench.set("Order of dates", "Day first: 31/12")
    bench.set("Codes for a missing value", typed)
    assert "48 rows" in bench.text and "A question" not in bench.text
    with pytest.raises(edm.DataError, match="“Lines to leave out” takes numbers"):
        bench.set("Lines to leave out", "the last")
    bench.set("Codes for a missing value", "")
    assert "-999 means no value" in bench.text


def test_step_and_encoding_have_fields():
    table = counts(30).set_axis(pd.RangeIndex(1960, 2020, 2, name="rok")).rename("počet ťuhýků")
    bench = opened(table.to_csv().encode("cp1250"))
    bench.set("Text encoding", "Central European")
    bench.set("Time step", "2")
    bench.press("Analyse")
    assert "Forecast of počet ťuhýků 2020" in bench.text and "step=2" in bench.code


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"\x89PNG\x00\x01\x02", "not a text or Excel file"),
        (None, "too large to upload"),
        (b"", "could not be read"),
    ],
)
def test_a_failed_upload_leaves_nothing_of_the_last_file(content, said):
    bench = opened(COD, "cod.csv", "Analyse")
    bench.load("photo.png", content)
    assert said in bench.text and "cod" not in bench.text.split() and not PYTHON.search(bench.text)
    assert bench.result is None and bench.code == ""
    with pytest.raises(edm.DataError, match="no button"):
        bench.press("Analyse")


def test_an_upload_that_did_not_arrive_is_never_taken_from_the_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cod.csv").write_bytes(COD)
    bench = opened(None, "cod.csv")
    request(
        bench, {"act": ["set", "header", "1"]}
    )  # Sent by a box of the last file's page, as it loses the focus.
    assert "too large to upload" in bench.text and "30 rows" not in bench.text


def test_a_new_file_starts_clean():
    bench = opened(COD)
    bench.set("Lines to leave out", "2")
    bench.set("Steps ahead", "6")
    assert "29 rows" in bench.text
    bench.load("data.csv", COD)
    assert bench.text == opened(COD).text and "30 rows" in bench.text
    bench.press("Analyse")
    assert len(bench.result.forecast) == 3


def test_a_changed_setting_marks_the_results_as_old_until_it_is_changed_back():
    bench = opened(as_csv(counts(30).to_frame().assign(temp=counts(30, 9))), "data.csv", "Analyse")
    changes = [
        ("Interval", "80%", "90%"),
        ("Column to forecast", "temp", "cod"),
        ("Transform", "None", "Work it out"),
        ("Lines to leave out", "5", ""),
    ]
    for label, new, as_before in changes:
        bench.set(label, new)
        assert "These results are old" in bench.text and "Forecast of cod" in bench.text
        with pytest.raises(edm.DataError, match="Press Analyse"):
            bench.download("report")
        bench.set(label, as_before)
        assert "These results are old" not in bench.text
    bench.press("temp")
    bench.press("Analyse again")
    assert list(bench.result.drivers.table.index) == ["temp"] and "are old" not in bench.text


def test_sites_are_pooled_or_analysed_one_or_each(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "survey.xlsx").write_bytes(content := as_workbook(SURVEY))
    bench = opened(content, "survey.xlsx", "Analyse")
    assert "(Gully, New reef and North Bank) were pooled" in bench.text
    assert_same(bench.result, SURVEY, group="site")

    bench.set("Sites", "Only North Bank")
    bench.press("Analyse")
    assert "Only North Bank was analysed, of the 3 sites" in bench.text
    assert_same(bench.result, SITES["North Bank"])
    assert_same(run_notebook(bench.download("notebook")[1])["result"], SITES["North Bank"])

    bench.set("Sites", "Each on its own")
    progress = request(bench, {"act": ["analyse"]})[:-1]
    assert [each["share"] for each in progress] == [0, 1 / 3, 2 / 3] and "New reef" in progress[1]["doing"]
    assert "New reef was not analysed: 'cod' has 9 values" in bench.text and not PYTHON.search(bench.text)
    assert_same(bench.result, SITES["Gully"])
    bench.press("North Bank")
    assert "Forecast of cod at North Bank" in bench.text and "results['North Bank']" in bench.code
    forecast = pd.read_csv(io.BytesIO(bench.download("forecast")[1]), index_col=[0, 1])
    np.testing.assert_allclose(forecast.loc["North Bank"].iloc[:, 1:], bench.result.forecast)


def test_two_columns_can_name_the_sites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pairs = [(lake, depth) for lake in ("Erie", "Huron") for depth in ("deep", "shallow")]
    parts = [counts(24, seed).to_frame().assign(lake=a, depth=b) for seed, (a, b) in enumerate(pairs)]
    (tmp_path / "data.csv").write_bytes(content := as_csv(pd.concat(parts)))
    bench = opened(content)
    bench.set("Sites", "Only Huron / deep")
    bench.press("Analyse")
    exec(bench.code, scope := {})
    assert_same(bench.result, counts(24, 2))
    pd.testing.assert_frame_equal(scope["result"].forecast, bench.result.forecast)


def test_a_long_analysis_tells_the_page_how_far_it_has_got(monkeypatch):
    monkeypatch.setattr("edmviz.studies.repeat.PATIENCE", 0)
    first, *later, _ = request(opened(COD), {"act": ["analyse"]})
    assert first["doing"] == "Analysing cod" and later and all(0 < each["share"] < 1 for each in later)


def test_numbers_have_the_digits_they_need_and_years_no_commas():
    bench = opened(as_csv((35 + counts(30) / 10_000).rename("salinity")), "data.csv", "Analyse")
    shown = re.search(r"2025 (\S+) 90% interval (\S+) to (\S+)", bench.text).groups()
    assert len(set(shown)) == 3 and not re.search(r"\b[12],\d{3}\b", bench.text)
    np.testing.assert_allclose([*map(float, shown)], bench.result.forecast.iloc[0], atol=0.001)


def test_every_part_and_download_keeps_names_as_text_and_has_no_python(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name, file = '<img src=x onerror="alert(1)"> $x$', "<b>cod [1].csv"
    content = as_csv((counts(30) ** 2).rename(name))
    bench = opened(content, file, "Analyse")
    assert f"Forecast of {name}" in bench.text and file in bench.text and "<img" not in bench.page
    for part in [*answer.WORKING, "prediction", "methods", "story"]:
        markup = request(bench, {"piece": part})[-1]["html"]
        assert f'data-piece="{part}"' in bench.page and "<img src=x" not in markup
        words = re.sub(r"<script>.*?</script>|<[^>]*>", " ", markup, flags=re.DOTALL)
        assert len(words.split()) > 10 and not PYTHON.search(words.replace("src=x onerror=", ""))

    with pytest.raises(edm.DataError, match=r"no download 'figure'\. Did you mean 'figures'"):
        bench.download("figure")
    saved_as, archive = bench.download("figures")
    figures = zipfile.ZipFile(io.BytesIO(archive))
    assert saved_as == "b-cod-1-figures.zip"
    for ending, mark in {"pdf": b"%PDF", "svg": b"<text", "png": b"PNG"}.items():
        assert mark in figures.read(f"forecast.{ending}") and mark in figures.read(f"series.{ending}")
    assert b"<img src=x" not in bench.download("report")[1]
    opening = json.loads(bench.download("notebook")[1])["cells"][0]["source"]
    assert "same folder" in opening and "<img" not in opening and "<b>" not in opening


def test_a_fault_of_our_own_is_answered_and_leaves_no_file_in_force(monkeypatch):
    bench, sent = opened(COD, "cod.csv"), []
    monkeypatch.setattr("edmviz.app.recipe.read_table", lambda *_: 1 / 0)
    bench.send = lambda content, buffers=None: sent.append(content)
    with pytest.raises(ZeroDivisionError):
        bench._receive(None, {"file": "other.csv", "ticket": "t"}, [memoryview(COD)])
    assert sent[-1]["ticket"] == "t" and "in edmviz itself" in sent[-1]["fault"]
    assert act("analyse") not in bench.page and "cod.csv" not in bench.text
