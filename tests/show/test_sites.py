"""Several sites are drawn as named panels on their real times."""

import numpy as np
import pandas as pd
import pytest

import edmviz as edm
from edmviz.show.topics import view_of
from edmviz.show.views import PICTURES


def scene_of(subject, **options):
    return view_of(PICTURES, subject)(subject, **options)


def ponds(starts, end=2020):
    rng = np.random.default_rng(1)
    parts = [
        pd.DataFrame({"pond": name, "count": rng.gamma(5, size=end - start)}, range(start, end))
        for name, start in starts.items()
    ]
    return pd.concat(parts).rename_axis("year")


SUBJECTS = {
    "table": lambda table: scene_of(table, group="pond"),
    "space": lambda table: scene_of(edm.embed(table, group="pond", E=2)),
    "fit": lambda table: scene_of(edm.simplex(edm.embed(table, group="pond", E=2))),
    "ensemble": lambda table: scene_of(edm.ensemble(table, group="pond")),
    "check-up": lambda table: scene_of(edm.checkup(table, group="pond")),
}


@pytest.mark.parametrize("subject", SUBJECTS)
def test_each_site_has_a_named_panel_with_its_own_years_and_values(subject):
    table = ponds({"Alder": 1980, "Birch": 1995, "Cress": 1985})
    panels = {panel.title: panel for panel in SUBJECTS[subject](table).panels if not panel.folded}
    for name, own in table.groupby("pond"):
        line = panels[name].marks[0]
        np.testing.assert_array_equal(line.x, own.index)
        np.testing.assert_array_equal(line.y, own["count"])
        assert panels[name].x == panels["Alder"].x and panels[name].x.label == "year"


def test_sites_sampled_in_turn_keep_their_own_dates():
    days = pd.date_range("2020-01-06", periods=40, freq="7D")
    table = pd.DataFrame({"site": ["A", "B"] * 20, "count": np.arange(40.0) % 7}, days)
    a, b = (panel.marks[0].x for panel in scene_of(table, group="site").panels)
    np.testing.assert_allclose(b[:-1], (a[:-1] + a[1:]) / 2, atol=0.05 * (a[1] - a[0]))


def test_numbered_sites_are_named_by_their_column_and_those_left_out_are_counted():
    scene = scene_of(ponds(dict.fromkeys(range(1, 101), 2000)), group="pond")
    assert [panel.title for panel in scene.panels if not panel.folded] == [f"pond {i}" for i in range(1, 13)]
    assert scene.caption == "The first 12 of 100 groups are shown."


def test_a_value_between_two_gaps_is_drawn_in_a_long_series():
    values = np.sin(np.arange(500.0))
    values[[99, 101]] = np.nan
    assert scene_of(values).panels[0].marks[1].y.tolist() == [np.sin(100)]


@pytest.mark.parametrize("count", [3, 20])
def test_an_explanation_lays_sites_apart_with_each_neighbour_in_its_own_site_and_year(count):
    table = ponds({number: 1980 + number for number in range(1, count + 1)})
    fit, t = edm.simplex(edm.embed(table, group="pond", E=2)), (count, 2010)
    panel, trace = edm.explain(fit, t).scene.panels[2], fit.trace(t)
    middles = {name: height for height, name in panel.y.ticks.items()}
    assert panel.x.label == "year" and len(middles) == min(count, 6)
    assert panel.title.endswith("(6 of 20 groups)") == (count == 20)

    *neighbours, _, focal = panel.marks[-5:]
    middle = (table["count"].min() + table["count"].max()) / 2
    for dot, (pond, year) in zip([*neighbours, focal], [*trace.neighbours, t], strict=True):
        value = table.loc[table["pond"] == pond, "count"][year]
        assert (dot.x[0], dot.y[0] - middles[f"pond {pond}"]) == pytest.approx((year, value - middle))
    assert panel["prediction"].y[0] - middles[f"pond {count}"] == pytest.approx(trace.prediction - middle)


@pytest.mark.filterwarnings("ignore::edmviz.DataWarning")
@pytest.mark.parametrize("others", [["Birch"], ["Birch", "Cress"]])
def test_a_site_that_has_no_forecast_is_left_out_of_the_picture(others):
    table = ponds(dict.fromkeys(["Alder", *others], 1985))
    table.loc[(table["pond"] == "Alder") & (table.index % 4 > 1), "count"] = np.nan  # Never three in a row.
    fit = edm.simplex(edm.embed(table, group="pond", E=3))
    panels = [panel for panel in scene_of(fit, steps=2).panels if not panel.folded]
    assert [panel.site for panel in panels] == others
    for panel in panels:
        np.testing.assert_array_equal(panel["data"].y, table["count"][table["pond"] == panel.site])
        np.testing.assert_array_equal(panel["prediction"].y, fit.forecast(2).loc[panel.site, "predicted"])


@pytest.mark.filterwarnings("ignore::edmviz.DataWarning")
def test_explanations_show_the_focal_site_alone_on_its_own_years():
    table = ponds({"Alder": 1980, "Birch": 1995, "Cress": 1985})
    own, t = table["count"][table["pond"] == "Birch"], ("Birch", 2012)
    views = edm.multiview(table, target="count", group="pond", E=2, depth=3, top=2)
    panel, neighbours = edm.explain(views, t).scene.panels[1], views.trace(t).neighbours
    years = [year for pond, year in neighbours if pond == "Birch"]
    assert panel.title == f"Birch has {len(years)} of their {len(neighbours)} neighbours"
    assert (panel["path"].x.tolist(), panel["path"].y.tolist()) == (own.index.tolist(), own.tolist())
    assert years and panel["neighbour"].x.tolist() == years
    assert panel["neighbour"].y.tolist() == own[years].tolist()
    weights = edm.explain(edm.ensemble(table, group="pond"), t).scene.panels[1]
    assert panel["focal"].x == weights["focal"].x == 2012
    assert panel.x.label == weights.x.label == "year"


def test_the_library_explorer_names_each_site_down_its_axis():
    space = edm.embed(ponds({"upper": 2000, "lower": 1990}), group="pond", E=2)
    down = edm.explorers.Library(space).current.panels[0].y
    assert down.label == "focal time t*, group by group"
    assert down.ticks == {15.5: "lower", 40.5: "upper"}  # The middles of rows 1 to 30, and 31 to 50.
