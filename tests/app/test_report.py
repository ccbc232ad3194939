"""The report: what it says, and how it lies on a phone and on paper."""

import html
import io
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from browser import CHROMIUM, chromium

import edmviz as edm
from edmviz.app import report
from edmviz.app.forecasts import forecast_csv, forecast_text
from edmviz.app.methods import methods
from edmviz.app.recipe import Origin
from edmviz.app.sections import SECTIONS, in_words
from edmviz.app.wording import REPORT
from edmviz.basics.references import REFERENCES, cited_in

CODE = re.compile(r"\w=|edm\.|\w\(\)")
LONG_CODE = f"data = edm.read_table({'a_long_name_' * 12 + '.csv'!r}, missing=[-999])  # The end"


def words(page):
    return html.unescape(re.sub(r"<style.*?</style>|<[^>]*>", " ", page, flags=re.DOTALL))


def yearly(seed):
    return edm.data.ricker(40, noise=0.1, rng=seed).set_axis(pd.RangeIndex(1980, 2020, name="year"))


@pytest.fixture(scope="module")
def each():
    narrow, plain = 35 + yearly(0) / 50, 1000 * yearly(1)
    return {"<Sea>": edm.analyse(narrow, n=19), "=Lake": edm.analyse(plain, n=9, method="single")}


@pytest.fixture(scope="module")
def page(each):
    return report.page(
        each, Origin(["Time is in the column year."], LONG_CODE, "Two of five sites, each alone.")
    )


@pytest.fixture(scope="module")
def pooled():
    sites = pd.concat([yearly(i).to_frame().assign(site=f"s{i}", rain=yearly(i + 5)) for i in range(2)])
    return edm.analyse(sites, target="N", group="site", drivers=["rain"], n=19, method="single")


def test_sites_open_with_one_table_of_verdicts_and_forecasts(each, page):
    opening, *sites = page.split("<article>")
    assert opening.count("<table") == 1 and "Two of five sites, each alone." in opening
    assert "<Sea>" not in page and page.count(">References<") == 1
    bodies = re.findall("<tbody>.*?</tbody>", opening)
    for (name, result), body, site in zip(each.items(), bodies, sites, strict=True):
        assert name in words(body) and result.verdict.partition(" here")[0] in words(body)
        shown = np.array(
            [float(cell.replace(",", "").replace("−", "-")) for cell in re.findall("<td>(.*?)</td>", body)]
        )
        width = (result.forecast["upper"] - result.forecast["lower"]).median()
        np.testing.assert_allclose(shown.reshape(3, 4), result.forecast.reset_index(), atol=width / 20)
        assert site.index("The forecast of N for 2020") < site.index('"verdict"') < site.index("Check-up")


def test_the_csv_has_every_site_in_full(each):
    table = pd.read_csv(io.BytesIO(forecast_csv(each)))
    assert list(table) == ["site", "year", "series", "predicted", "lower", "upper"]
    assert list(table["site"]) == 3 * ["<Sea>"] + 3 * ["'=Lake"] and table["year"].dtype == int
    np.testing.assert_allclose(table.iloc[:, 3:], pd.concat(result.forecast for result in each.values()))


def test_no_sites_is_an_error(tmp_path):
    with pytest.raises(edm.DataError, match="No site was analysed"):
        report.save({}, tmp_path / "r.html")


def test_a_narrow_series_is_not_rounded_flat(each):
    result = each["<Sea>"]
    for text in (str(result), str(edm.explain(result)), words(report.forecast_in_full(result))):
        shown = np.array(re.findall(r"35\.\d{3,}", text), dtype=float)
        assert np.abs(shown - result.forecast["predicted"].iloc[0]).min() <= 0.0005
        assert not re.search(r"35\.0\b", text)


def test_pooling_is_always_stated(pooled):
    opening = words(report.page(pooled, Origin(scope="From the north shore.")).split("</header>")[0])
    assert "From the north shore. The 2 groups (site) were pooled" in opening


def test_the_methods_are_those_that_were_run(each, pooled):
    combined, single, together = map(methods, [*each.values(), pooled])
    assert "(40 values, 1980 to 2019)" in combined and "from 1980 to 2003" in combined
    assert f"E = {each['<Sea>'].scan.best}," in combined and "forecast 16 later values" in combined
    assert "weighted median" in combined and "weighted median" not in single and "against 9 " in single
    assert "screened rain" in together and not re.search("screened|pooled", combined)
    authors = [work.partition(",")[0] for work in cited_in(together)]
    assert authors == ["Diebold", "Edwards", "Harford", "Hsieh", "Sugihara", "Sugihara", "Theiler"]
    for text in (combined, together):
        cited = re.findall(r"[A-Z]\w+(?: et al\.| and [A-Z]\w+)? (?:19|20)\d\d", text)
        assert len(cited) == len(cited_in(text)) and set(cited) <= set(REFERENCES)


def test_nothing_but_the_listing_is_python(each, page):
    assert not CODE.search(words(page.partition("To repeat it")[0]))
    assert "With 9 surrogates, p cannot fall below 0.1" in page
    months = pd.date_range("2000", periods=120, freq="MS")
    smooth = pd.Series(np.exp(np.arange(120) / 25 + np.sin(np.arange(120) * np.pi / 6)), months)
    awkward = [smooth, smooth.mask(smooth < 0.5, 0), smooth.mask(smooth < 9, 0), yearly(0)[:25]]
    for series in awkward:
        check = edm.checkup(series)
        assert CODE.search(" ".join(check.notes))
        assert all(map(REPORT.say, check.notes))
        assert not CODE.search(words(SECTIONS["Check-up"](replace(each["=Lake"], checkup=check))))


def test_notes_keep_the_users_names(each):
    result = each["=Lake"]
    named = replace(result, settings=result.settings | {"target": "edm.cv=2"})
    assert in_words(named, "edm.cv=2 is skewed. Try edm.checkup(data).") == "edm.cv=2 is skewed."


def test_a_limit_near_zero_has_no_needless_digits():
    rows = [[48.2, 0.000559, 382], [48.2, 5.59, 382], [0.0021, 0.000559, 0.00382], [-40.1, -382, -0.0004]]
    cells = forecast_text(pd.DataFrame(rows, columns=["predicted", "lower", "upper"]))
    assert list(cells["lower"]) == ["0", "5.59", "0.000559", "−382"]
    assert list(cells["upper"]) == ["382", "382", "0.00382", "0"]


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH, or set CHROMIUM")
def test_nothing_spills_from_a_phone_or_a_sheet(page):
    spills = """[...document.querySelectorAll('html, div, pre, table')]
        .filter(each => each.scrollWidth > each.clientWidth + 1).map(each => each.innerText.slice(0, 40))"""
    with chromium(390, 800) as tab:
        tab.set_content(page)
        assert tab.evaluate(spills) == []
        tab.emulate_media(media="print")
        tab.set_viewport_size({"width": 657, "height": 900})  # A4, less its margins.
        assert tab.evaluate(spills) == []
        assert tab.evaluate("Math.max(...[...document.images].map(each => each.height))") < 860


@pytest.mark.skipif(not (CHROMIUM and shutil.which("pdftotext")), reason="needs Chromium and pdftotext")
def test_no_printed_page_ends_in_a_heading(page):
    headings = {*map(html.unescape, re.findall("<h[23]>(.*?)</h", page)), "In equations."}
    with chromium() as tab:
        tab.set_content(page)
        printed = [tab.pdf(format=paper) for paper in ("A4", "Letter")]
    for pdf in printed:
        text = subprocess.run(
            ["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True
        ).stdout.decode()
        assert "The end" in " ".join(text.split())
        for sheet in text.split("\f")[:-1]:
            lines = [line.strip() for line in re.sub(r"\d+ of \d+\s*$", "", sheet).strip().splitlines()]
            assert not lines or lines[-1] not in headings
